"""The one table of what a column of activities, arcs or links can hold.

The words that head each field are in `reading/values/words/`, under the field's name.
"""

from __future__ import annotations

from enum import Flag, auto
from typing import Literal, NamedTuple


class Trait(Flag):
    NONE = 0
    PHRASED = auto()
    """It is known among the other words of a header. Of two such fields, the earlier in the table wins."""
    TELLING = auto()
    """Its word means one thing in any company, which cannot be said of "name" or "time"."""
    MISSPELT = auto()
    """Its word is known when it is nearly right."""
    NUMBERED = auto()
    """Its header may carry a number, as "Pred 2" does."""
    MAPPABLE = auto()
    """`--column` can name its column."""
    TAKEN = auto()
    """Its header alone decides that a column is used."""
    SHARED = auto()
    """A cell that is merged across several rows counts for each of them."""
    SEVERAL = auto()
    """Several columns of one table may be read for it."""
    DORMANT = auto()
    """An empty column is passed over, and is read as soon as something is typed in it."""
    INERT = auto()
    """No date depends on it."""
    PROGRESS = auto()
    """It reports what has been done, and moves dates only where there is a status date."""


class Field(NamedTuple):
    name: str
    traits: Trait = Trait.NONE
    holds: Literal["moment", "calendar", "money", "answer", "date"] | None = None
    """How its cells are read. What a `TAKEN` field holds goes to the `Activity` attribute of its name."""
    called: str = ""
    """Its name in `--column` and in the JSON, where that is another."""


_WORD = Trait.PHRASED | Trait.TELLING | Trait.MISSPELT
_OWN = Trait.PHRASED | Trait.MAPPABLE | Trait.TAKEN
_OF_LINK = Trait.PHRASED | Trait.MAPPABLE | Trait.SEVERAL
_REPORTED = Trait.MAPPABLE | Trait.PROGRESS

FIELDS = (
    Field("percent", _WORD | _REPORTED),
    Field("actual", _WORD),
    Field("optimistic", _WORD | Trait.MAPPABLE),
    Field("likely", _WORD | Trait.MAPPABLE),
    Field("pessimistic", _WORD | Trait.MAPPABLE),
    Field("max_lag", _OF_LINK),
    Field("lag", _OF_LINK | Trait.NUMBERED | Trait.SHARED),
    Field("link_type", _OF_LINK | Trait.NUMBERED | Trait.SHARED, called="type"),
    Field("predecessors", _OF_LINK | _WORD | Trait.NUMBERED),
    Field("successors", _OF_LINK | _WORD | Trait.NUMBERED),
    Field("constraint_date", Trait.PHRASED | Trait.MAPPABLE, "date"),
    Field("constraint", Trait.PHRASED | Trait.MAPPABLE),
    Field("not_before", _OWN | Trait.SHARED, "moment"),
    Field("deadline", _OWN | Trait.MISSPELT | Trait.SHARED, "moment"),
    Field("from", Trait.PHRASED | Trait.MAPPABLE),
    Field("to", Trait.PHRASED | Trait.MAPPABLE),
    Field("cost", _OWN | Trait.INERT, "money"),
    Field("calendar", _OWN | Trait.MISSPELT | Trait.SHARED, "calendar"),
    Field("duration", _WORD | Trait.MAPPABLE | Trait.SHARED | Trait.DORMANT),
    Field("choice", Trait.MAPPABLE | Trait.TAKEN | Trait.SHARED),
    Field("level", _OWN),
    Field("wbs", Trait.PHRASED | Trait.MAPPABLE),
    Field("id", Trait.PHRASED | Trait.MAPPABLE),
    Field("number", Trait.PHRASED),
    Field("name", Trait.PHRASED | Trait.MISSPELT | Trait.MAPPABLE | Trait.INERT),
    Field("time", Trait.PHRASED | Trait.DORMANT),
    Field("task", Trait.PHRASED | Trait.MISSPELT),
    Field("chosen", Trait.MAPPABLE | Trait.INERT),
    Field("active", Trait.MAPPABLE | Trait.DORMANT, "answer"),
    Field("milestone", Trait.DORMANT, "answer"),
    Field("summary", Trait.DORMANT, "answer"),
    Field("type", Trait.DORMANT),
    Field("depth", Trait.SEVERAL),
    Field("predecessor_details", Trait.SEVERAL),
    Field("successor_details", Trait.SEVERAL),
    Field("start", Trait.MAPPABLE, "date"),
    Field("finish", Trait.MAPPABLE, "date"),
    Field("early_start", holds="date"),
    Field("actual_start", _REPORTED, "date"),
    Field("actual_finish", _REPORTED, "date"),
    Field("actual_cost", _REPORTED | Trait.INERT),
    Field("remaining", _REPORTED),
    Field("status", _REPORTED),
    Field("baseline_start", Trait.MAPPABLE | Trait.INERT, "date"),
    Field("baseline_finish", Trait.MAPPABLE | Trait.INERT, "date"),
    Field("baseline_duration", Trait.MAPPABLE | Trait.INERT),
    Field("baseline_cost", Trait.MAPPABLE | Trait.INERT),
    Field("resources", Trait.MAPPABLE | Trait.INERT),
    Field("crash_duration", Trait.MAPPABLE | Trait.INERT),
    Field("crash_cost", Trait.MAPPABLE | Trait.INERT),
    Field("cost_per_day", Trait.MAPPABLE | Trait.INERT),
    Field("resume", _REPORTED, "date"),
    Field("scheduled_as", Trait.MAPPABLE | Trait.TAKEN),
    Field("manual_start", Trait.MAPPABLE, "date"),
    Field("manual_finish", Trait.MAPPABLE, "date"),
    Field("levelling_delay", Trait.MAPPABLE | Trait.TAKEN),
    Field("secondary_constraint", Trait.MAPPABLE),
    Field("secondary_constraint_date", Trait.MAPPABLE, "date"),
)

ESTIMATES = ("optimistic", "likely", "pessimistic")
LINK_FIELDS = ("predecessors", "successors")
STARTS = ("start", "baseline_start", "actual_start")
FINISHES = ("finish", "baseline_finish", "actual_finish")
"""The columns that may give the plan its dates, the likeliest first."""
KEY_FIELDS = ("id", "number", "uid", "task", "wbs", "name")
"""The columns whose values may be what the links name, the likeliest first."""

CALLED = {field.name: field.called for field in FIELDS if field.called}
CALLED_IN_ARCS = {"duration": "time", "choice": "set"}
"""An event network has the papers' words for two of the fields."""


def having(trait: Trait) -> tuple[str, ...]:
    return tuple(field.name for field in FIELDS if trait in field.traits)


def holding(*kinds: str) -> tuple[str, ...]:
    return tuple(field.name for field in FIELDS if field.holds in kinds)

"""The parts of a project. Each knows the cell that it came from, so that a message can name it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from typing import Literal, NamedTuple

from xlcpm.common.cells import Cell, Value
from xlcpm.common.exact import Number, exact
from xlcpm.model.actuals import Actuals, Baseline, State, TypedDates
from xlcpm.model.crashing import Crash
from xlcpm.model.resources import Demand

LinkType = Literal["FS", "SS", "FF", "SF"]
ConstraintType = Literal[
    "not_before",
    "deadline",
    "start_by",
    "finish_by",
    "finish_not_before",
    "start_on",
    "finish_on",
    "must_start",
    "must_finish",
    "as_late_as_possible",
]
"""`not_before` binds the start, and `deadline` the finish. Those with `must` break links. `finish_by` is a
deadline that `Rules.constraints_break_links` applies to."""

ActivityKind = Literal["start_milestone", "finish_milestone", "level_of_effort", "manual"]
"""A start milestone waits for the next working moment, and a finish milestone belongs to the work before it.
A level of effort spans what it is linked to, and drives nothing. A manual task keeps its typed dates."""

Moment = Number | date
"""A date, perhaps with a time of day, or a number of working days on the default calendar."""

Shifts = tuple[tuple[int, int], ...]
"""When the work of a day begins and ends, in minutes from midnight. A night shift ends after 1440."""

ELAPSED = "Elapsed"
"""The built-in calendar that works every day; the default where there is no start date."""

STANDARD = "Standard"
"""Monday to Friday; the default where there is a start date. A project may define it anew."""


class Estimates(NamedTuple):
    """Three estimates of one duration."""

    optimistic: Number
    likely: Number
    pessimistic: Number

    @property
    def mean(self) -> Number:
        """The duration to schedule with, as PERT weighs them.

        >>> Estimates(2, 3, 10).mean
        4
        """
        return exact(Fraction(exact(self.optimistic + 4 * self.likely + self.pessimistic), 6))


class Constraint(NamedTuple):
    """A date that binds an activity, or all the activities of a summary."""

    type: ConstraintType
    when: Moment | None = None
    """Only `as_late_as_possible` has none."""
    cell: Cell | None = None
    applied: bool = False
    """Whether the activities' `not_before` and `deadline` hold it already. Those then have the last word."""


@dataclass(slots=True)
class Activity:
    """A piece of work. With a duration of 0 it is a milestone."""

    id: str
    duration: Number
    name: str = ""
    calendar: str | None = None
    """None means the project's default."""
    not_before: Moment | None = None
    deadline: Moment | None = None
    cost: Number = 0
    choice: str | None = None
    """Activities with the same choice are alternatives to each other."""
    chosen: bool = False
    level: int = 0
    """How many summary rows or headings it lies under."""
    extras: Sequence[Value] = ()
    """Its values under `Table.extra_headers`."""
    cell: Cell | None = None
    """The cell of its ID."""
    estimates: Estimates | None = None
    """The range of its duration, which is their mean unless it was given beside them."""
    constraints: Sequence[Constraint] = ()
    typed: TypedDates | None = None
    """They place a manual task, and stand in for missing actual dates. All else that follows from them is in
    `duration` and `not_before`."""
    actuals: Actuals | None = None
    baseline: Baseline | None = None
    demands: Sequence[Demand] = ()
    kind: ActivityKind | None = None
    delay: Number = 0
    """A levelling delay: it starts this much elapsed time later than its links allow."""
    crash: Crash | None = None
    resume: date | None = None
    """Once it has started, the rest of it begins no earlier."""

    @property
    def state(self) -> State:
        if self.actuals is None:
            return "not_started"
        is_passed_milestone = self.actuals.start and not (self.duration or self.actuals.remaining)
        return "finished" if is_passed_milestone else self.actuals.state

    @property
    def remaining(self) -> Number:
        """The part of the duration that is left: as reported, else the share that is not done.

        >>> Activity("Dig", 8, actuals=Actuals(percent=25)).remaining
        6
        """
        if self.actuals is None:
            return exact(self.duration)
        if self.state == "finished":
            return 0
        if self.actuals.remaining is not None:
            return exact(self.actuals.remaining)
        return exact(Fraction(exact(self.duration) * (100 - exact(self.actuals.percent or 0)), 100))

    @property
    def percent(self) -> Number:
        """How much is done, from 0 to 100: as reported, else the share that does not remain."""
        if self.actuals is None or self.state != "started":
            return 100 if self.state == "finished" else 0
        if self.actuals.percent is not None:
            return exact(self.actuals.percent)
        done = exact(self.duration) - self.remaining
        return exact(Fraction(100 * done, exact(self.duration))) if done > 0 else 0


@dataclass(slots=True)
class Link:
    """Demands `lag <= working time from one end of the predecessor to one of the successor <= max_lag`.

    Each end is the ID of an activity or a summary, or the name of a choice. The fields from `name` to
    `estimates` belong to the arcs of an event network.
    """

    predecessor: str
    successor: str
    type: LinkType = "FS"
    lag: Number = 0
    max_lag: Number | None = None
    calendar: str | None = None
    """None leaves it to `Rules.lag_calendar`, which as a rule takes the successor's."""
    cell: Cell | None = None
    share: Number | None = None
    """For the record only: the `lag_share` from which `lag` has been worked out."""
    name: str = ""
    cost: Number = 0
    choice: str | None = None
    """The arc's alternating set."""
    chosen: bool = False
    estimates: Estimates | None = None
    lag_share: Number | None = None
    """The lag as a share of the predecessor's duration, in place of `lag`: 1/2 for 50%."""
    max_lag_share: Number | None = None
    crash: Crash | None = None
    """How far an arc of an event network can be shortened."""

    @property
    def label(self) -> str:
        return self.name or f"{self.predecessor}→{self.successor}"

    @property
    def has_maximum(self) -> bool:
        """Whether it has a maximum lag, as a time or as a share."""
        return self.max_lag is not None or self.max_lag_share is not None


@dataclass(frozen=True)
class Calendar:
    """Which days are worked: by `pattern` if there is one, else by `weekdays`."""

    name: str
    weekdays: frozenset[int] = frozenset(range(5))
    """Monday is 0."""
    pattern: str | None = None
    """Such as `11110000`, where 1 is work. It begins on the project's first day and repeats."""
    country: str | None = None
    """Such as `US` or `DE-BY`: its public holidays are days off."""
    days_off: frozenset[date] = frozenset()
    extra_days: frozenset[date] = frozenset()
    """Worked whatever the other fields say."""
    cell: Cell | None = None
    hours: Shifts = ()
    """Those of its usual working day, which is a day of duration. With none it works whole days."""
    other_hours: Mapping[int | date, Shifts] = field(default_factory=dict, hash=False)
    """By weekday or by date, the hours of the working days that differ from the usual one."""


@dataclass(frozen=True)
class Group:
    """A summary row, which spans its members, or a heading, which has none. Neither is an activity."""

    id: str
    name: str = ""
    cell: Cell | None = None
    """Its row places it among the activities. With no cell it stands above its first member."""
    level: int = 0
    members: Sequence[str] = ()
    """The IDs of the activities under it, at any depth."""
    constraints: Sequence[Constraint] = ()
    typed: TypedDates | None = None
    extras: Sequence[Value] = ()
    demands: Sequence[Demand] = ()
    """Both are only shown. A summary holds no resource."""

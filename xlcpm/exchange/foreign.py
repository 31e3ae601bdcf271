"""A plan as P6 and MS Project see it. Each format is read into these records, and written from them.

They hold the model's own activities and links, but every length of time is in minutes and every date has its
time of day.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import count
from typing import NamedTuple, TypeVar

from xlcpm.common import wording
from xlcpm.common.exact import Number
from xlcpm.exchange.rotas import Rota
from xlcpm.model import ELAPSED, Activity, Constraint, ConstraintType, Link
from xlcpm.model.rules import Rules

K = TypeVar("K")
V = TypeVar("V")

ON_THE_FINISH = ("must_finish", "finish_on", "finish_not_before", "finish_by", "deadline")
"""The types of constraint that bind a finish."""

_SIGNS_IN_RESOURCES = str.maketrans("[],;、，；", "()     ")


class StoredDates(NamedTuple):
    """The dates that a file keeps for a row. They are shown and compared, and never scheduled from."""

    start: datetime | None = None
    finish: datetime | None = None
    late_start: datetime | None = None
    late_finish: datetime | None = None


STORED_HEADERS = ("Stored start", "Stored finish", "Stored late start", "Stored late finish")


class ForeignRow(NamedTuple):
    activity: Activity
    dates: StoredDates = StoredDates()
    is_summary: bool = False
    """A summary spans the rows of a deeper level that follow it."""


class ForeignResource(NamedTuple):
    name: str
    capacity: Number = 1


@dataclass
class ForeignPlan:
    name: str
    start: datetime
    rules: Rules
    calendar: str
    calendars: dict[str, Rota]
    """By name."""
    rows: list[ForeignRow] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    resources: list[ForeignResource] = field(default_factory=list)
    status_date: datetime | None = None
    deadline: datetime | None = None
    remarks: list[str] = field(default_factory=list)
    """Sentences on what was left behind on the way in or out."""
    held: list[str] = field(default_factory=list)
    """The activities that were given a constraint on the way out, so that they keep their dates."""
    elapsed_minute: Number = 1
    """How long a minute on `Elapsed` is by the clock: longer where whole days were given office hours."""

    def rota(self, name: str | None) -> Rota:
        return self.calendars[name or self.calendar]

    def lag_calendar(self, predecessor: Activity, successor: Activity) -> str:
        """The calendar on which a lag between these two counts, if its link names none."""
        by_rule = {"successor": successor.calendar, "predecessor": predecessor.calendar, "elapsed": ELAPSED}
        return by_rule.get(self.rules.lag_calendar) or self.calendar

    def remark(self, what: str, ids: Iterable[str]) -> None:
        """Adds a sentence that ends by naming these activities, if there are any."""
        if named := list(dict.fromkeys(ids)):
            self.remarks.append(f"{what}: {wording.listing(named, most=5)}.")


def timed(when: object) -> datetime | None:
    """The model allows plain dates and numbers too, but these records hold none."""
    return when if isinstance(when, datetime) else None


def time_of(constraint: Constraint) -> datetime | None:
    return timed(constraint.when)


def tightest(activity: Activity, kind: ConstraintType) -> Constraint:
    """Of an activity's constraints of one type, the one that binds most. It has no date if there is none."""
    dates = filter(None, (time_of(each) for each in activity.constraints if each.type == kind))
    return Constraint(kind, (max if kind.endswith("not_before") else min)(dates, default=None))


def inverse(codes: Mapping[K, V]) -> dict[V, K]:
    return {meaning: code for code, meaning in codes.items()}


def under(rows: Sequence[ForeignRow], place: int) -> Iterator[ForeignRow]:
    """The activities that the summary at this place spans."""
    for later in range(place + 1, len(rows)):
        if rows[later].activity.level <= rows[place].activity.level:
            return
        if not rows[later].is_summary:
            yield rows[later]


def without_empty_summaries(rows: Sequence[ForeignRow]) -> list[ForeignRow]:
    return [row for place, row in enumerate(rows) if not row.is_summary or any(under(rows, place))]


class UniqueNames:
    """Hands out names that differ in more than case and spacing.

    >>> names = UniqueNames(["Elapsed"])
    >>> names.claim("elapsed"), names.claim(" Day  shift"), names.claim("Day shift")
    ('elapsed (2)', 'Day shift', 'Day shift (2)')
    """

    def __init__(self, taken: Iterable[str] = (), longest: int = 200) -> None:
        self._taken, self._longest = {name.casefold() for name in taken}, longest
        self._numbers: dict[str, Iterator[int]] = {}

    def claim(self, wanted: str) -> str:
        name = base = " ".join(wanted.split())[: self._longest].rstrip()
        while name.casefold() in self._taken:
            suffix = f" ({next(self._numbers.setdefault(base, count(2)))})"
            name = base[: self._longest - len(suffix)] + suffix
        self._taken.add(name.casefold())
        return name


def resource_name(name: str) -> str:
    """The name without the signs that part the entries of a Resources cell.

    >>> resource_name("Smith, J & Son [day]")
    'Smith J and Son (day)'
    """
    words = name.translate(_SIGNS_IN_RESOURCES).split()
    return " ".join("and" if word in ("&", "&&", "+", "/") else word for word in words)

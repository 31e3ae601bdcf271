"""A project as plain data. Each part knows the cell that it came from, so that a message can name it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from xlcpm.common.cells import Cell, Value
from xlcpm.common.errors import Problem
from xlcpm.common.exact import Number

LinkType = Literal["FS", "SS", "FF", "SF"]

Moment = Number | date
"""A date, or a number of working days on the default calendar."""

ELAPSED = "Elapsed"
"""The built-in calendar that works every day; the default where there is no start date."""

STANDARD = "Standard"
"""Monday to Friday; the default where there is a start date. A project may define it anew."""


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


@dataclass(slots=True)
class Link:
    """Demands `lag <= working time from one end of the predecessor to one of the successor <= max_lag`.

    Both are IDs of activities: a link that names a choice or a summary row is read as one link for each
    activity that it stands for. The last four fields belong to the arcs of an event network.
    """

    predecessor: str
    successor: str
    type: LinkType = "FS"
    lag: Number = 0
    max_lag: Number | None = None
    calendar: str | None = None
    """None means the successor's."""
    cell: Cell | None = None
    share: Number | None = None
    """Where the lag was given as a share of the predecessor's duration, that share: 1/2 for 50%."""
    name: str = ""
    cost: Number = 0
    choice: str | None = None
    """The arc's alternating set."""
    chosen: bool = False

    @property
    def label(self) -> str:
        return self.name or f"{self.predecessor}→{self.successor}"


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


@dataclass(frozen=True)
class Group:
    """A summary row, which spans its members, or a heading, which has none. Neither is an activity."""

    id: str
    name: str
    cell: Cell
    """Its row places it among the activities."""
    level: int = 0
    members: Sequence[str] = ()
    """The IDs of the activities under it, at any depth."""


@dataclass(frozen=True)
class Table:
    """Where the main table was found."""

    sheet: str
    header_row: int
    """The last row of the header."""
    last_row: int
    columns: Mapping[str, int]
    """The column of each field in use, by the names that `--column` takes: `id`, `duration`, ..."""
    headers: Mapping[str, str]
    """The user's own header for each of those fields."""
    extra_headers: Sequence[str] = ()
    """The other columns, which are carried along."""


@dataclass
class Project:
    """All that a schedule depends on. Times are days, or the user's own unit where there are no dates."""

    activities: Sequence[Activity]
    links: Sequence[Link] = ()
    start: date | None = None
    calendars: Sequence[Calendar] = ()
    calendar: str | None = None
    """The name of the default calendar."""
    deadline: Moment | None = None
    budget: Number | None = None
    horizon: Moment | None = None
    """No schedule may end later."""
    hours_per_day: Number = 8
    """For the record only: durations and lags are in days already."""
    unit: str = "day"
    """What times count where there are no dates, if the Duration header names it: `hour`, `week`, ..."""
    event_network: bool = False
    """True for an `Arcs` table: the activities are its events, as milestones, and the links its arcs."""
    groups: Sequence[Group] = ()
    table: Table | None = None
    inputs: Mapping[str, Cell] = field(default_factory=dict)
    """The cell of each setting that came from a sheet and not from a flag: `start`, `deadline`, ..."""
    other_tables: Mapping[str, Table] = field(default_factory=dict)
    """The `links`, `calendars`, `holidays` and `settings` tables that were read."""
    warnings: Sequence[Problem] = ()

    @property
    def default_calendar(self) -> str:
        return self.calendar or (STANDARD if self.start else ELAPSED)

    @property
    def has_choices(self) -> bool:
        return any(part.choice for part in (self.links if self.event_network else self.activities))

    def cell_of(self, activity: Activity, column: str) -> Cell | None:
        """The cell in the activity's row that holds a field, or else the cell of its ID."""
        if activity.cell and self.table and column in self.table.columns:
            return activity.cell._replace(column=self.table.columns[column])
        return activity.cell

"""A project as the planner stated it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

from xlcpm.common.cells import Cell
from xlcpm.common.errors import Problem
from xlcpm.common.exact import Number, exact
from xlcpm.model.deferred import Deferred, column, of_columns, snapshot
from xlcpm.model.joins import Members, has_shares, join_links, spell_out
from xlcpm.model.origin import Account, Table
from xlcpm.model.records import ELAPSED, STANDARD, Activity, Calendar, Group, Link, Moment
from xlcpm.model.resources import Resource, ResourceFindings
from xlcpm.model.risks import Reservations, Risk, Sampling
from xlcpm.model.rules import Rules
from xlcpm.model.units_of_time import working_days_in


@dataclass
class Project:
    """All that a schedule depends on. Times are days, or the user's own unit where there are no dates."""

    activities: Sequence[Activity]
    links: Sequence[Link] = ()
    """A project that was read has one for each pair of activities. See `stated_links` for what was typed."""
    start: date | None = None
    calendars: Sequence[Calendar] = ()
    calendar: str | None = None
    """The name of the default calendar."""
    deadline: Moment | None = None
    budget: Number | None = None
    horizon: Moment | None = None
    """No schedule may end later."""
    hours_per_day: Number = 8
    """The length of the day on a calendar without hours, where others have them."""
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
    side_sheets: Sequence[str] = ()
    """The names of the sheets on which `other_tables` were looked for, whether they exist or not."""
    name: str = ""
    status_date: date | None = None
    """Progress is known up to the end of this day, or up to its time if it has one."""
    rules: Rules = field(default_factory=Rules)
    start_is_inferred: bool = False
    """Whether `start` is only the earliest date in the table. Times then count working time, in `unit`."""
    unit_days: Number = 1
    """Where the start is inferred, how many working days one `unit` is: 5 for a week, 1/8 for an hour."""
    account: Account = field(default_factory=Account)
    overhead: Number = 0
    """What each working day of the project adds to the cost of a variant."""
    resources: Sequence[Resource] = ()
    """Only levelling heeds them."""
    resource_findings: ResourceFindings = field(default_factory=ResourceFindings)
    risks: Sequence[Risk] = ()
    sampling: Sampling = field(default_factory=Sampling)
    reservations: Reservations = field(default_factory=Reservations)

    @classmethod
    def from_columns(
        cls, activities: Mapping[str, Iterable[Any]], links: Mapping[str, Iterable[Any]], **others: Any
    ) -> Project:
        """A project from a list for each field. A large one is scheduled much faster in this way.

        >>> Project.from_columns({"id": ["Dig", "Pour"], "duration": [2, 3]}, {}).activities[1].duration
        3
        """
        return cls(of_columns(Activity, activities), of_columns(Link, links), **others)

    @property
    def stated_links(self) -> Sequence[Link]:
        """The links as they were typed: to summaries and choices too, and with lags as shares.

        Once a program has changed `links`, or anything that they were worked out from, `links` counts.
        """
        links = self.links
        if (
            isinstance(links, Deferred)
            and isinstance(links.recipe, _Statement)
            and links.recipe.holds(self, links)
        ):
            return links.recipe.links
        return links

    @property
    def default_calendar(self) -> str:
        return self.calendar or (STANDARD if self.start else ELAPSED)

    @property
    def working_days_in_a_unit(self) -> Number:
        if self.start:
            return exact(self.unit_days) if self.start_is_inferred else 1
        return working_days_in(self.unit, self.hours_per_day)

    @property
    def follows_progress(self) -> bool:
        """Whether progress moves dates, and is not only shown."""
        return self.status_date is not None or self.rules.remaining_work == "after_work_done"

    @property
    def has_hours(self) -> bool:
        """Whether times of day count."""
        return any(calendar.hours or calendar.other_hours for calendar in self.calendars)

    @property
    def has_choices(self) -> bool:
        return any(column(self.links if self.event_network else self.activities, "choice"))

    @property
    def has_crash_durations(self) -> bool:
        return any(column(self.links if self.event_network else self.activities, "crash"))

    def cell_of(self, activity: Activity, column: str) -> Cell | None:
        """The cell in the activity's row that holds a field, or else the cell of its ID."""
        if activity.cell and self.table and column in self.table.columns:
            return activity.cell._replace(column=self.table.columns[column])
        return activity.cell

    def with_links(self, links: Sequence[Link]) -> Project:
        """The project with these as its `stated_links`. Its `links` are spelt out when they are looked at."""
        return replace(self, links=Deferred(recipe=_Statement(self, links)))

    def snapshot(self) -> Project:
        """A copy that no later change to this project reaches."""
        links = self.stated_links
        taken = replace(
            self,
            activities=snapshot(Activity, self.activities),
            links=snapshot(Link, links),
            calendars=list(self.calendars),
            groups=[replace(group, members=list(group.members)) for group in self.groups],
            resources=list(self.resources),
            inputs=dict(self.inputs),
            warnings=list(self.warnings),
            risks=list(self.risks),
        )
        return taken if links is self.links else taken.with_links(taken.links)


class _Statement:
    """The links of a project as they were typed, and the recipe for spelling them out."""

    def __init__(self, project: Project, links: Sequence[Link]) -> None:
        self.links = links
        self._activities, self._groups = snapshot(Activity, project.activities), list(project.groups)
        self._members = Members.of(project.activities, project.groups)
        self._as_made: Sequence[Link] = ()

    def make(self) -> list[Link]:
        links = list(spell_out(join_links(self._activities, self._groups, self.links)))
        self._as_made = snapshot(Link, links)
        return links

    def holds(self, project: Project, links: Deferred[Link]) -> bool:
        """Whether the statement still says the same as the project's `links`."""
        is_unchanged = not links.is_made or links == self._as_made
        if has_shares(self.links):
            is_unchanged &= column(project.activities, "duration") == column(self._activities, "duration")
        return is_unchanged and Members.of(project.activities, project.groups) == self._members

"""Reads a table with one row for each activity."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from xlcpm.common.errors import InputError
from xlcpm.common.exact import Number
from xlcpm.common.wording import count
from xlcpm.model import Activity, Group, Link, Project
from xlcpm.model.fields import CALLED, LINK_FIELDS
from xlcpm.model.joins import Join, join_links, linked
from xlcpm.model.origin import Account
from xlcpm.reading.tables.columns import choose_columns, link_columns
from xlcpm.reading.tables.formatting import with_merged_cells
from xlcpm.reading.tasks import amounts, kept_dates
from xlcpm.reading.tasks.activities import read_activities, unplanned_rows
from xlcpm.reading.tasks.calendars import Calendars
from xlcpm.reading.tasks.crash_columns import CRASH_FIELDS, CrashColumns, choose_crash_columns
from xlcpm.reading.tasks.date_links import (
    Places,
    links_in_formulas,
    suggest_predecessors,
    with_handovers,
    with_morning_milestones,
)
from xlcpm.reading.tasks.dating import Dating
from xlcpm.reading.tasks.footprint import describe
from xlcpm.reading.tasks.kept_dates import Ruler
from xlcpm.reading.tasks.link_tables import CALLED_IN_LINKS, link_grids
from xlcpm.reading.tasks.linking import Linking
from xlcpm.reading.tasks.links import LinkReader, run_over
from xlcpm.reading.tasks.reported import BASELINE, REPORTS, choose_reports
from xlcpm.reading.tasks.roster import Roster
from xlcpm.reading.values.relations import Lag
from xlcpm.reading.values.text import text_of

_CARRIED = {*REPORTS, *BASELINE, *CRASH_FIELDS, "resources"}
"""These columns are read, and shown beside the results all the same."""


class TaskList:
    """Making one reads the table. What it learns on the way is kept for the checks."""

    def __init__(self, dating: Dating, calendars: Calendars) -> None:
        self.dating, self._calendars = dating, calendars
        grid = choose_crash_columns(choose_reports(choose_columns(dating.grid), dating.basis))
        self._sides = [link_columns(grid, field) for field in LINK_FIELDS]
        self.roster = roster = Roster(with_merged_cells(grid, self.link_columns), self.link_columns, dating)
        self.grid = grid = roster.grid
        typed = dating.typed
        self.basis = dating.basis.from_the_table(typed.first_day(roster.activities) if typed else None)
        self._ruler = Ruler(typed, self.basis, calendars) if typed else None
        if typed:
            kept_dates.report_faults(roster, typed)

        shown = {column for field, column in grid.columns.items() if field not in _CARRIED}
        self._extras = amounts.extra_columns(grid, {*shown, *self.link_columns})
        dated = kept_dates.rows_with_both_ends(roster)
        stated = amounts.rows_with_time(grid)
        rows = [row for row in roster.activities if stated[row] and row not in dated]
        self._durations = amounts.read_durations(grid, self.basis, rows)
        self._crash = CrashColumns(grid, self.basis, roster.activities)
        self.activities, self.groups = read_activities(
            roster, self.basis, calendars, self._durations, self._extras, self._ruler, self._crash.crashes
        )
        self.links = self._read_links()
        self.joined: Sequence[Link | Join] = self.links
        with grid.findings.noting():
            self.joined = join_links(self.activities, self.groups, self.links)

    @property
    def link_columns(self) -> list[int]:
        return [column for columns in self._sides for column in columns]

    def project(self) -> Project:
        roster, grid = self.roster, self.grid
        activities, links, account = self.activities, self.links, Account(self.dating.rule)
        if self._ruler and not grid.findings.has_errors:
            activities, links, account = self._with_typed_dates(self._ruler)
        account = replace(account, crash_faults=self._crash.faults)
        order_matters = roster.has_continued_rows or roster.is_outlined_by_order or "id" not in grid
        rests_on = [*self.link_columns, *self._telling_names()]
        table = describe(grid, self.basis, self._durations, CALLED, self._extras, rests_on, order_matters)
        table = replace(
            table, dated_rows={grid.numbers[row] for row in kept_dates.rows_with_both_ends(roster)}
        )
        others = {"links": self.link_grids[0].table(CALLED_IN_LINKS)} if self.link_grids else {}
        project = Project(
            activities, links, groups=self.groups, table=table, other_tables=others, account=account
        )
        return project if self.joined is self.links else project.with_links(links)

    def _read_links(self) -> list[Link]:
        roster = self.roster
        reader = LinkReader(
            Linking(roster, self.activities, self.groups, self._lag_on), self.basis, self._calendars
        )
        self._names = reader.names
        self.syntax = reader.syntax(self.grid, min(self.grid.layout.headers))
        for columns in self._sides:
            columns += run_over(roster, self.syntax, max(columns)) if columns else []
        self.link_grids = link_grids(self._calendars.survey, reader)
        predecessors, successors = self._sides
        reader.read_all(predecessors, successors, self.link_grids)
        return reader.linking.finish()

    def _lag_on(self, lag: Lag, calendar: str | None) -> Number:
        day = self._calendars.hours_per_day(calendar) if lag.in_hours else None
        return self.basis.scale.on_a_day_of(day, lag.amount, lag.in_hours)

    def _with_typed_dates(self, ruler: Ruler) -> tuple[Sequence[Activity], list[Link], Account]:
        roster, rule = self.roster, self.dating.rule
        places = Places(roster, ruler, self.activities)
        implied = links_in_formulas(places) if rule == "keep" else []
        free = linked(implied if rule == "keep" else self.joined)[1]
        activities: Sequence[Activity] = kept_dates.held(roster, ruler, self.activities, free)
        if (
            rule == "links"
            and self.joined is not self.links
            and not _can_join(activities, self.groups, self.links)
        ):
            activities = self.activities
        if rule == "links" and not self.basis.has_hours:
            activities = with_morning_milestones(places, activities, self.links)
        if implied:
            self.grid.findings.note(
                f"{count(len(implied), 'link was', 'links were')} read from the formulas under Start."
            )
        links = [*(with_handovers(places, self.links) if rule == "keep" else self.links), *implied]
        if rule == "keep" and not links:
            kept_dates.tell_of_undated(roster)
        suggestions = {} if links else suggest_predecessors(places)
        return (
            activities,
            links,
            Account(
                rule,
                (),
                suggestions,
                unplanned_rows(roster) if rule == "keep" else {},
                first_period=ruler.typed.first_period,
            ),
        )

    def _telling_names(self) -> Iterator[int]:
        """The columns of names by which links call activities, or whose indentation may make the outline."""
        grid = self.grid
        for column in grid.layout.columns("name", "task"):
            may_be_indented = column == grid.columns.get("name") and "level" not in grid
            is_outline = may_be_indented and self.roster.is_outlined_by_order
            if is_outline or self._names.any_was_used(map(text_of, grid.peek(column))):
                yield column


def _can_join(activities: Sequence[Activity], groups: Sequence[Group], links: Sequence[Link]) -> bool:
    """A link from the start of a summary needs its first activities to start together."""
    try:
        join_links(activities, groups, links)
    except InputError:
        return False
    return True

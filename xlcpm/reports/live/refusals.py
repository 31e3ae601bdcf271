"""The plans that formulas cannot follow rightly, each refused with the command that can."""

from __future__ import annotations

from collections.abc import Iterator

from xlcpm.common.cells import Cell
from xlcpm.common.errors import InputError, Problem
from xlcpm.engine.calendar.timeline import Timeline
from xlcpm.engine.cpm.expansion import expand
from xlcpm.model import ELAPSED, Activity, Link, Project, Table
from xlcpm.reports.live.ranges import holds

MOST_ROWS = 2000
"""Each row searches the user's table, so the work of a full recalculation grows with the square of this."""
MOST_LINKS = 20_000

USE_SCHEDULE = 'Use "xlcpm schedule".'
USE_LOOPS = 'Use "xlcpm loops" or "xlcpm schedule".'


def check(stated: Project) -> None:
    """Raises an InputError with each reason for which the project can have no live sheet."""
    project = expand(stated)
    problems = [
        *_size(stated, project),
        *_typed_dates(project),
        *_under_way(project),
        *_choices(project),
        *_maximum_lags(project),
        *_calendars(project),
        *_stray_links(project),
    ]
    if problems:
        raise InputError(*problems)


def main_table(project: Project) -> Table:
    if project.table is None:
        raise InputError(f"A live sheet needs a table to look its durations up in. {USE_SCHEDULE}")
    return project.table


def _size(stated: Project, project: Project) -> Iterator[Problem]:
    rows = project.links if project.event_network else stated.activities
    noun = "arcs" if project.event_network else "activities"
    for parts, most, name in ((rows, MOST_ROWS, noun), (project.links, MOST_LINKS, "links")):
        if len(parts) > most:
            message = f"a live sheet holds up to {most:,} {name}, and this plan has {len(parts):,}."
            yield Problem(f"{message} {USE_SCHEDULE}", parts[most].cell)


def _typed_dates(project: Project) -> Iterator[Problem]:
    table = main_table(project)
    if table.dated_rows or not table.times:
        message = "a live sheet follows durations, and these rows take theirs from Start and Finish."
        remedy = f'{USE_SCHEDULE} Or give each row a Duration, and set "Typed dates" to links.'
        row = min(table.dated_rows, default=table.header_row)
        yield Problem(f"{message} {remedy}", Cell(table.sheet, row, table.columns.get("finish", 1)))


def _under_way(project: Project) -> Iterator[Problem]:
    """Its formulas know durations, links and two kinds of limit, in whole working days."""
    if project.follows_progress:
        message = "a live sheet cannot follow progress, and would show the plan as if nothing had begun."
        yield Problem(
            f'{message} Use "xlcpm track", or leave out the status date.', project.inputs.get("status_date")
        )
    for calendar in (each for each in project.calendars if each.hours or each.other_hours):
        yield Problem(
            f"a live sheet counts whole days, and this calendar has hours. {USE_SCHEDULE}", calendar.cell
        )
    for activity in project.activities:
        others = [each.cell for each in activity.constraints if each.type not in ("not_before", "deadline")]
        if others or activity.kind or activity.delay:
            message = "a live sheet follows Not before and Deadline, but no other constraint."
            yield Problem(f"{message} {USE_SCHEDULE}", others[0] if others else activity.cell)
            return
    if project.rules.deadline_is_end and project.deadline is not None:
        yield Problem(
            f"a live sheet does not count late dates back from a deadline that is met. {USE_SCHEDULE}"
        )
    if project.rules.total_float != "members" and any(group.members for group in project.groups):
        yield Problem(
            f"a live sheet gives a summary the least float of its members, and no other. {USE_SCHEDULE}"
        )


def _choices(project: Project) -> Iterator[Problem]:
    cells = [project.cell_of(activity, "choice") for activity in project.activities if activity.choice]
    cells += [link.cell for link in project.links if link.choice]
    if cells:
        message = 'a live sheet cannot choose between alternatives. Use "xlcpm variants" or "xlcpm schedule".'
        yield Problem(message, cells[0])


def _maximum_lags(project: Project) -> Iterator[Problem]:
    for link in project.links:
        if link.max_lag is not None or (project.event_network and link.lag < 0):
            message = f"{link.label} sets a maximum lag, which would make a live sheet's formulas circular."
            yield Problem(f"{message} {USE_LOOPS}", link.cell)
            return


def _stray_links(project: Project) -> Iterator[Problem]:
    tables = [main_table(project), *project.other_tables.values()]
    for link in project.links:
        if link.cell and not any(holds(table, link.cell) for table in tables):
            message = "a live sheet can watch one table of links, and this is a second. Join them."
            yield Problem(f"{message} {USE_SCHEDULE}", link.cell)
            return


def _calendars(project: Project) -> Iterator[Problem]:
    """Calendars that work the same days are one, whatever they are called."""
    timeline = Timeline(project)
    default = timeline.work_days()
    parts: list[Activity | Link] = [*project.activities, *project.links]
    uses = {part.calendar: part for part in reversed(parts)}
    if project.rules.lag_calendar == "elapsed":
        for link in (link for link in project.links if link.lag and not link.calendar):
            uses.setdefault(ELAPSED, link)
    for name, part in uses.items():
        cell = project.cell_of(part, "calendar") if isinstance(part, Activity) else part.cell
        days = timeline.work_days(name, cell)
        if (days.pattern, days.changes) != (default.pattern, default.changes) and not (
            days.every_day and default.every_day
        ):
            message = (
                f'a live sheet has one calendar, "{project.default_calendar}", and this counts on "{name}".'
            )
            yield Problem(f"{message} {USE_SCHEDULE}", cell)

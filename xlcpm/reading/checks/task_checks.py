"""Runs the checks of a task list that has been read."""

from __future__ import annotations

from xlcpm.reading.checks import odd_times, unused, unused_links
from xlcpm.reading.checks.lost_logic import warn_of_lost_summaries
from xlcpm.reading.tasks.calendars import Calendars
from xlcpm.reading.tasks.task_list import TaskList


def check_task_list(tasks: TaskList, calendars: Calendars, has_no_links: bool) -> None:
    """`has_no_links` tells that the user has said so, where none are found."""
    roster, grid = tasks.roster, tasks.grid
    in_use = {*grid.columns.values(), *tasks.link_columns}
    has_links = bool(tasks.link_columns or tasks.link_grids)
    unused_links.check_for_shifts(roster, tasks.syntax)
    unused_links.warn_of_spills(roster, in_use)
    unused_links.warn_of_lone_lags(grid, tasks.link_columns)
    if has_links or not has_no_links:
        unused_links.check_for_links(roster, tasks.syntax, in_use, has_links)
    unused.warn_of_ignored(grid, tasks.basis)
    if not tasks.dating.has_set_dates_aside:
        unused.warn_of_unused_dates(grid, tasks.basis)
    for links in tasks.link_grids:
        unused.warn_of_unused_numbers(links)
    if not grid.findings.has_errors:
        odd_times.warn_of_swapped_dates(roster)
        unused_links.warn_of_direction(roster, tasks.links)
        warn_of_lost_summaries(roster, tasks.activities, tasks.joined)
        odd_times.warn_of_stray_dates(roster)
        if tasks.basis.status_date:
            unused.warn_of_progress_of_summaries(grid, tasks.activities, tasks.groups)
        odd_times.warn_of_odd_weeks(roster, tasks.basis, calendars, tasks.activities)

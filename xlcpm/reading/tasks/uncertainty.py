"""Reads what only a simulation uses. Its faults are kept for that, and stop no other job."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any, get_args

from xlcpm.common.cells import Value
from xlcpm.common.exact import Number
from xlcpm.model import ELAPSED, Activity, Link, Project
from xlcpm.model.fields import ESTIMATES
from xlcpm.model.risks import MOST_RUNS, Distribution, Reservations, Sampling
from xlcpm.reading.tables.basis import TimeBasis
from xlcpm.reading.tables.grid import Grid
from xlcpm.reading.tables.settings import Settings
from xlcpm.reading.tasks.calendars import Calendars
from xlcpm.reading.tasks.ranges_of_time import RangeReader
from xlcpm.reading.tasks.risk_register import read_risks
from xlcpm.reading.values.findings import BadValueError, Findings
from xlcpm.reading.values.shares import plain_number, read_share, read_spread
from xlcpm.reading.values.text import quoted, text_of

_THOUSANDS = re.compile(r"\d{1,3}([,.\s_]\d{3})+")


def with_uncertainty(
    project: Project, grid: Grid, basis: TimeBasis, calendars: Calendars, settings: Settings
) -> Project:
    """The project with its risks, its sampling, and the estimates that stand beside its durations."""
    findings, sampling = Findings(), Sampling(confidence=settings.read("confidence", read_share))
    with findings.noting():
        sampling = _read_sampling(replace(settings, findings=findings), sampling)
        project = _with_estimates(
            project, Grid(grid.book, grid.layout, grid.numbers, findings), basis, calendars
        )
        project = replace(project, risks=read_risks(project, grid.layout, calendars.survey, basis, findings))
    errors = findings.as_error().problems if findings.has_errors else ()
    return replace(project, sampling=sampling, reservations=Reservations(errors, findings.warnings))


def _read_sampling(settings: Settings, usual: Sampling) -> Sampling:
    given: dict[str, Any] = {
        "runs": settings.read("runs", _runs),
        "seed": settings.read("seed", _seed),
        "distribution": settings.choice("distribution", get_args(Distribution)),
        "spread": settings.read("spread", read_spread),
        "correlation": settings.read("correlation", _correlation),
    }
    return replace(usual, **{name: value for name, value in given.items() if value is not None})


def _runs(value: Value) -> int:
    is_grouped = isinstance(value, str) and _THOUSANDS.fullmatch(value)
    runs = plain_number(re.sub(r"\D", "", text_of(value)) if is_grouped else value)
    if not (isinstance(runs, int) and 1 <= runs <= MOST_RUNS):
        raise BadValueError(f"there cannot be {quoted(value)} runs. Ask for 1 to {MOST_RUNS:,}.")
    return runs


def _seed(value: Value) -> int:
    text = text_of(value)
    if not (text.isdecimal() and len(text) <= 30):
        raise BadValueError(f"{quoted(value)} is not a seed. Write a whole number, such as 1.")
    return int(text)


def _correlation(value: Value) -> Number:
    try:
        return read_share(value, is_percent=False)
    except BadValueError:
        raise BadValueError(f"{quoted(value)} is not a correlation. Write 0 to 1, such as 0.5.") from None


def _with_estimates(project: Project, grid: Grid, basis: TimeBasis, calendars: Calendars) -> Project:
    """Where the three estimates take the place of a duration, they have been read already."""
    layout = grid.layout
    rows: Any = project.links if project.event_network else project.activities
    if not layout.fields & {"optimistic", "pessimistic"}:
        return project
    grid, table = grid.using(*ESTIMATES), project.table
    is_read = table and "likely" in table.columns
    if is_read or (table is None and all(row.estimates for row in rows)):
        return project
    reader, columns = RangeReader(grid, basis), range(1, max(layout.headers) + 1)
    places = {grid.cell(row, column): row for row in range(len(grid)) for column in columns}

    def estimated(work: Activity | Link) -> Activity | Link:
        planned = work.duration if isinstance(work, Activity) else work.lag
        if work.cell not in places or planned < 0:
            return work
        hours = calendars.hours_per_day(work.calendar) if basis.has_hours else None
        estimates = reader.read(places[work.cell], planned, work.calendar == ELAPSED, hours)
        return replace(work, estimates=estimates) if estimates else work

    rows = list(map(estimated, rows))
    ranged = {row.id for row in rows if row.estimates} if project.groups else set()
    for group in project.groups:
        if group.members and group.cell in places and ranged.isdisjoint(group.members):
            reader.pass_over_summary(places[group.cell])
    return replace(project, links=rows) if project.event_network else replace(project, activities=rows)

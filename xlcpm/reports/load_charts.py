"""The charts on `CPM Resources`: the load of each resource before and after levelling, and its capacity."""

from __future__ import annotations

import math
from collections.abc import Sequence
from datetime import datetime, time, timedelta

from xlcpm.analysis.levelling.level import Levelling
from xlcpm.analysis.levelling.usage import Crew, LoadStep, load, peak
from xlcpm.common import fitting
from xlcpm.common.exact import Number, exact, plain
from xlcpm.common.sheets import Axis, Chart, Constant, Row, Series, Sheet
from xlcpm.engine import Schedule
from xlcpm.engine.calendar.clocks import work
from xlcpm.reports import style

_WIDTH, _HEIGHT = 560, 190
_ROWS_FOR_A_CHART = math.ceil(_HEIGHT / fitting.LINE_HEIGHT) + 1
_MOST_STEPS = 400
_BEFORE = "9AA5B1"

_Corner = tuple[Constant, Number]


def leave_room(sheet: Sheet, charts: int) -> list[str]:
    """Appends empty rows for so many charts, and returns the cell under the top left corner of each."""
    first = len(sheet.rows) + 1
    sheet.rows += [Row(height=fitting.LINE_HEIGHT)] * (charts * _ROWS_FOR_A_CHART)
    return [f"A{row}" for row in range(first, len(sheet.rows), _ROWS_FOR_A_CHART)]


def add_chart(sheet: Sheet, anchor: str, levelling: Levelling, before: Crew, after: Crew) -> None:
    """A chart takes its points from cells, so those are appended to the sheet."""
    schedule, name, capacity = levelling.schedule, after.resource.name, exact(after.resource.capacity)
    old, new = _steps(levelling.unlevelled, before), _steps(schedule, after)
    ends = [
        (_when(schedule, moment), capacity) for moment in (schedule.times.bounds.origin, schedule.times.end)
    ]
    series = [
        _add_line(sheet, name, "Before", _BEFORE, _corners(levelling.unlevelled, old)),
        _add_line(sheet, name, "After", style.NAVY, _corners(schedule, new)),
        _add_line(sheet, name, "Capacity", style.RED, ends)._replace(line="dashed"),
    ]
    x = (
        Axis("", number_format="d mmm")
        if schedule.start_date
        else Axis(f"{schedule.project.unit.capitalize()}s", 0)
    )
    y = Axis("In use", 0, math.floor(max(capacity, peak(old)) * 11 / 10) + 1)
    sheet.charts.append(Chart(name, x, y, series, anchor, _WIDTH, _HEIGHT))


def _steps(schedule: Schedule, crew: Crew) -> list[LoadStep]:
    """The load with no dips for time off. A long one is coarsened, and keeps its peaks."""
    clocks = {schedule.times.network.clocks[v] for v in crew.amounts}
    steps = [
        step for step in load(schedule.times, crew) if any(work(c, step.since, step.until) for c in clocks)
    ]
    size = len(steps) // _MOST_STEPS + 1
    runs = [steps[first : first + size] for first in range(0, len(steps), size)]
    untils = [*(run[0].since for run in runs[1:]), *(step.until for step in steps[-1:])]
    return [LoadStep(run[0].since, until, peak(run)) for run, until in zip(runs, untils, strict=True)]


def _corners(schedule: Schedule, steps: Sequence[LoadStep]) -> list[_Corner]:
    corners = [
        (_when(schedule, moment), step.amount) for step in steps for moment in (step.since, step.until)
    ]
    return [(corners[0][0], 0), *corners, (corners[-1][0], 0)] if corners else [(None, 0)]


def _when(schedule: Schedule, moment: int) -> Constant:
    timeline = schedule.times.network.timeline
    if timeline.start is None:
        return plain(timeline.days(moment))
    return datetime.combine(timeline.start, time()) + timedelta(moment / timeline.ticks)


def _add_line(sheet: Sheet, resource: str, name: str, color: str, corners: Sequence[_Corner]) -> Series:
    when = style.LABEL._replace(number_format="d mmm yy" if isinstance(corners[0][0], datetime) else None)
    looks = (style.LABEL, style.LABEL, when, style.LABEL)
    first = len(sheet.rows) + 1
    sheet.rows += [Row([resource, name, x, plain(exact(y))], looks) for x, y in corners]
    last = len(sheet.rows)
    return Series(name, f"C{first}:C{last}", f"D{first}:D{last}", color, marker=None, line="solid")

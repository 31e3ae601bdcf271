"""The charts on `CPM Resources`: the load of each resource before and after levelling, and its capacity."""

from __future__ import annotations

import math
from collections.abc import Sequence
from datetime import timedelta
from typing import NamedTuple

from xlcpm.analysis.levelling.level import Levelling
from xlcpm.analysis.levelling.usage import Crew, load
from xlcpm.common import wording
from xlcpm.common.exact import Number, exact, plain
from xlcpm.common.sheets import Axis, Chart, Constant, Row, Series, Sheet
from xlcpm.engine import Schedule
from xlcpm.engine.calendar.clocks import work
from xlcpm.engine.cpm.network import START, end_of
from xlcpm.reports import style

WIDTH, HEIGHT = 505, 175
_MOST_STEPS = 6
_MOST_PERIODS = 45
_AFTER = "8FB2D9"


class Periods(NamedTuple):
    """The stretches of time that all charts have a column for, in elapsed days."""

    firsts: Sequence[int]
    length: int


def periods(levelling: Levelling, crews: Sequence[Crew]) -> Periods:
    """Single days, without the days off. A long plan has several at a time: whole weeks if it is dated."""
    times = levelling.schedule.times
    timeline, holders = times.network.timeline, {v for crew in crews for v in crew.amounts}
    ticks = timeline.ticks
    opening = min(times.early[end_of(v, START)] for v in holders)
    if not levelling.schedule.project.follows_progress:
        opening = min(opening, timeline.origin)
    days = range(opening // ticks, -(-times.end // ticks))
    if len(days) <= _MOST_PERIODS:
        clocks = {timeline.default, *(times.network.clocks[v] for v in holders)}
        return Periods(
            [day for day in days if any(work(c, day * ticks, (day + 1) * ticks) for c in clocks)], 1
        )
    least = 7 if timeline.start else 1
    length = least * math.ceil(len(days) / _MOST_PERIODS / least)
    return Periods(days[::length], length)


def explanation(levelling: Levelling, shown: Periods) -> str:
    unit = "day" if levelling.schedule.start_date else levelling.schedule.project.unit
    period = unit if shown.length == 1 else f"stretch of {wording.count(shown.length, unit)}"
    return f"The charts show the most that is in use at once in each {period}."


def add_chart(
    sheet: Sheet, anchor: str, levelling: Levelling, shown: Periods, pair: tuple[Crew, Crew]
) -> None:
    """A chart takes its points from cells, so those are appended to the sheet."""
    schedule, resource = levelling.schedule, pair[1].resource
    before, after = _peaks(levelling.unlevelled, pair[0], shown), _peaks(schedule, pair[1], shown)
    start, capacity = schedule.times.network.timeline.start, exact(resource.capacity)
    labels: list[Constant] = [start + timedelta(day) if start else day + 1 for day in shown.firsts]
    code = "General" if not start else "d mmm" if len(labels) * shown.length < 365 else "d mmm yy"

    figure = style.LABEL._replace(align="right")
    sheet.rows += [
        Row(),
        Row([resource.name, "From", "Before", "After", "Capacity"], [style.LABEL, *[figure] * 4]),
    ]
    first, looks = len(sheet.rows) + 1, [None, figure._replace(number_format=code), figure, figure, figure]
    for label, *amounts in zip(labels, before, after, strict=True):
        sheet.rows.append(Row([None, label, *(plain(exact(each)) for each in (*amounts, capacity))], looks))
    x, old, new, limit = (f"{letter}{first}:{letter}{len(sheet.rows)}" for letter in "BCDE")
    series = [
        Series("After", x, new, _AFTER, marker=None),
        Series("Before", x, old, style.NAVY, marker_size=4, line="solid"),
        Series("Capacity", x, limit, style.RED, marker=None, line="dashed"),
    ]
    # A line among columns has an axis of its own. Both get the same scale.
    top = math.floor(max(capacity, *before) * 11 / 10) + 1
    across = Axis("" if start else schedule.project.unit.capitalize(), number_format=code)
    up, right = Axis("In use", 0, top, step=math.ceil(top / _MOST_STEPS)), Axis("", 0, top, ";;;")
    sheet.charts.append(Chart(resource.name, across, up, series, anchor, WIDTH, HEIGHT, "columns", right))


def _peaks(schedule: Schedule, crew: Crew, shown: Periods) -> list[Number]:
    """The most that is held in each period, while any holder is at work."""
    network = schedule.times.network
    ticks, clocks = network.timeline.ticks, {network.clocks[v] for v in crew.amounts}
    steps, peaks = load(schedule.times, crew), []
    for first in shown.firsts:
        since, until = first * ticks, (first + shown.length) * ticks
        within = (step for step in steps if step.since < until and since < step.until)
        amounts = (
            step.amount
            for step in within
            if any(work(clock, max(since, step.since), min(until, step.until)) for clock in clocks)
        )
        peaks.append(max(amounts, default=0))
    return peaks

"""All that the page knows of a plan. It holds nothing that the page does not show, such as costs.

Times are days from the project's beginning, and rows are named by their places in `rows`.
"""

from __future__ import annotations

import math
from typing import Any

from xlcpm.engine import Schedule
from xlcpm.engine.calendar.clocks import work
from xlcpm.engine.results.timings import Timing
from xlcpm.reports import nesting, style
from xlcpm.reports.gantt.content import Bar, Gantt
from xlcpm.reports.gantt.to_scale import in_words
from xlcpm.reports.lettering import one_line

_MOST_SHADED_DAYS = 4000
"""A longer plan cannot be drawn so large that a day off would show."""


def payload(result: Schedule, chart: Gantt) -> dict[str, Any]:
    schedule, scale = result.on_the_calendar, chart.scale
    timings = [line.timing for line in schedule.outline]
    calendars = list(dict.fromkeys([None, *(timing.activity.calendar for timing in schedule.work)]))
    rows = []
    for bar, timing, parent, (drivers, are_all) in zip(
        chart.bars, timings, nesting.parents(schedule), chart.ties.driving_rows(), strict=True
    ):
        row = _row(bar) | {
            "parent": parent,
            "drivers": drivers or None,
            "hasMoreDrivers": not are_all or None,
        }
        if timing:
            row["calendar"] = calendars.index(timing.activity.calendar) or None
            row["anchor"] = None if drivers else _anchor(schedule, timing)
        rows.append({name: value for name, value in row.items() if value is not None})
    return {
        "origin": schedule.start_date and schedule.start_date.isoformat(),
        "first": scale.edges[0],
        "last": scale.edges[-1],
        "units": scale.upper[0].text,
        "firstPeriod": schedule.project.account.first_period,
        "deadline": chart.deadline,
        "status": chart.status,
        "hasLogic": chart.has_logic,
        "hasAllLinks": chart.ties.are_few,
        "nouns": ["arc", "arcs"] if schedule.project.event_network else ["activity", "activities"],
        "criticalMark": style.CRITICAL_MARK,
        "notPlanned": style.NOT_PLANNED,
        "textHeaders": chart.text_headers,
        "headers": chart.headers,
        "daysOff": [_days_off(schedule, name, scale.edges[0], scale.edges[-1]) for name in calendars],
        "rows": rows,
        "links": [
            (t.before, t.after, t.type, t.driving, t.critical, t.has_maximum) for t in chart.ties.drawn
        ],
    }


def _row(bar: Bar) -> dict[str, Any]:
    row: dict[str, Any] = {"kind": bar.kind, "id": one_line(bar.id), "name": one_line(bar.name)}
    if not bar.figures:
        return row
    return row | {
        "figures": [one_line(in_words(figure)) for figure in bar.figures],
        "critical": bar.critical or None,
        "start": bar.start,
        "finish": bar.finish,
        "lateFinish": bar.late_finish if bar.late_finish > bar.finish else None,
        "deadline": bar.deadline,
        "pause": bar.pause,
        "baseline": bar.baseline,
    }


def _anchor(schedule: Schedule, timing: Timing) -> str:
    """What holds a row in place that no link drives. `panel.js` has the words for each answer."""
    if timing.state != "not_started":
        return timing.state
    if timing.activity.kind == "level_of_effort":
        return "effort"
    timeline, status = schedule.times.network.timeline, schedule.times.facts.status
    clock, start = timeline.clock(timing.activity.calendar), int(timing.es * timeline.ticks)
    if not work(clock, 0, start):
        return "start"
    return "status" if status is not None and not work(clock, status, start) else "date"


def _days_off(schedule: Schedule, calendar: str | None, first: float, last: float) -> list[int]:
    days = schedule.times.network.timeline.work_days(calendar)
    if days.every_day or not schedule.start_date or last - first > _MOST_SHADED_DAYS:
        return []
    return [day for day in range(math.floor(first), math.ceil(last)) if not days.works(day)]

"""What a Gantt chart shows, wherever it is drawn. Times are days from the project's beginning."""

from __future__ import annotations

import math
from collections.abc import Iterator
from datetime import date
from fractions import Fraction
from typing import Literal, NamedTuple

from xlcpm.common import wording
from xlcpm.common.exact import Number, plain, show
from xlcpm.engine import Schedule
from xlcpm.engine.cpm.network import FINISH, end_of
from xlcpm.engine.results.timings import OutlineRow, Timing
from xlcpm.model import Moment
from xlcpm.reports import summary
from xlcpm.reports.timescale import MOST_COLUMNS, time_scale

TITLE = "Gantt chart"

BarKind = Literal["heading", "unplanned", "summary", "activity", "milestone"]
Figure = Number | date | None

_FARTHEST_DEADLINE = Fraction(3, 2)
"""The scale stretches to show a deadline, but not so far that the bars would be squeezed."""


class Bar(NamedTuple):
    kind: BarKind
    id: str
    name: str
    level: int
    figures: tuple[Figure, ...] = ()
    """One figure stands under each of `Gantt.headers`."""
    critical: bool = False
    start: float = 0
    finish: float = 0
    late_finish: float = 0
    deadline: float | None = None
    """It is None also where the deadline lies off the scale."""
    calendar: int = 0
    """This is the calendar's place in `Gantt.days_off`."""
    morning: bool = False
    """Whether it is a milestone of the day that begins with it, and not of the one that ends."""

    @property
    def is_group(self) -> bool:
        return self.kind in ("heading", "summary")


class Gantt:
    def __init__(self, schedule: Schedule, most_columns: int = MOST_COLUMNS) -> None:
        self._schedule = schedule = schedule.on_the_calendar
        self.has_logic = summary.has_logic(schedule)
        """A plan with no links shows neither floats nor a critical path."""
        self._timeline = schedule.times.network.timeline
        project, times = schedule.project, schedule.times
        self._first_period = project.account.first_period
        limits = {*times.deadlines.values(), times.deadline} - {None}
        fortnight = 14 * self._timeline.ticks if project.start else 0
        farthest = max(int(times.end * _FARTHEST_DEADLINE), times.end + fortnight)
        end = max([times.end, *(limit for limit in limits if limit and limit <= farthest)])
        self.scale = time_scale(
            self._timeline.days(end),
            schedule.start_date,
            self._timeline.ticks == 1,
            most_columns,
            project.unit,
            self._first_period,
        )
        self.deadline = self._on_scale(project.deadline)
        """This is the deadline of the whole project."""

        self._has_deadlines = bool(times.deadlines) and not project.event_network
        self.headers = ["Duration", "Start", "Finish"]
        self.headers += ["Float"] * self.has_logic + ["Deadline"] * self._has_deadlines

        names = dict.fromkeys([None, *(timing.activity.calendar for timing in schedule.work)])
        days_off = {name: self._days_off(name) for name in names}
        self.days_off = list(dict.fromkeys(days_off.values()))
        """The columns that each calendar does not work, the default calendar first."""
        self._calendars = {name: self.days_off.index(columns) for name, columns in days_off.items()}
        self.bars = list(self._bars())
        titles = ["Arc", "Events"] if project.event_network else ["ID", "Name"]
        self.text_headers = titles if any(bar.name for bar in self.bars) else titles[:1]

    def texts(self, bar: Bar) -> tuple[str, ...]:
        """Gives what stands under `text_headers` in a bar's row."""
        return (bar.id, bar.name)[: len(self.text_headers)]

    def figures(self, place: int) -> set[Figure]:
        """Gives all that stands under one of `headers`."""
        return {bar.figures[place] for bar in self.bars if bar.figures}

    @property
    def subtitle(self) -> str:
        schedule, deadline = self._schedule, self._schedule.project.deadline
        sentences = [summary.headline(schedule)]
        if deadline is not None:
            unit = schedule.project.unit
            when = wording.day(deadline) if isinstance(deadline, date) else f"{unit} {show(deadline)}"
            missed = schedule.times.end > self._timeline.ending(deadline)
            sentences.append(f"The deadline, {when}, is {'missed' if missed else 'met'}.")
        early, limits = schedule.times.early, schedule.times.deadlines
        if late := sum(early[end_of(number, FINISH)] > limit for number, limit in limits.items()):
            endings = "activity misses its deadline.", "activities miss their deadlines."
            sentences.append(wording.count(late, *endings))
        return " ".join(sentences)

    def _days_off(self, calendar: str | None) -> frozenset[int]:
        days = self._timeline.work_days(calendar)
        if days.every_day or not self.scale.shows_days:
            return frozenset()
        return frozenset(
            c for c, edge in enumerate(self.scale.edges[:-1]) if not days.works(math.floor(edge))
        )

    def _on_scale(self, deadline: Moment | None) -> float | None:
        if deadline is None:
            return None
        time = self._timeline.ending(deadline) / self._timeline.ticks
        return time if self.scale.edges[0] <= time <= self.scale.edges[-1] else None

    def _bars(self) -> Iterator[Bar]:
        project = self._schedule.project
        if not project.event_network:
            yield from map(self._bar, self._schedule.outline)
            return
        arcs = (link for link in project.links if link.lag >= 0)
        for arc, timing in zip(arcs, self._schedule.work, strict=True):
            yield self._bar(OutlineRow(timing))._replace(
                name=f"{arc.predecessor} → {arc.successor}" * bool(arc.name)
            )

    def _bar(self, line: OutlineRow) -> Bar:
        timing, group = line
        if timing is None:
            row, unplanned = line.subject, self._schedule.project.account.unplanned
            return Bar("unplanned" if row.cell in unplanned else "heading", row.id, row.name, row.level)
        activity, start, finish = timing.activity, plain(timing.es), plain(timing.ef)
        figures: tuple[Figure, ...] = (
            activity.duration,
            timing.start_date or timing.es + self._first_period,
            timing.finish_date or timing.ef,
            *[timing.total_float] * self.has_logic,
        )
        return Bar(
            "summary" if group else "activity" if finish > start else "milestone",
            activity.id,
            activity.name,
            activity.level,
            (*figures, activity.deadline) if self._has_deadlines else figures,
            timing.critical and self.has_logic,
            start,
            finish,
            finish if group or timing.critical or not self.has_logic else plain(timing.lf),
            self._on_scale(activity.deadline),
            self._calendars[activity.calendar],
            finish == start and self._is_morning(timing),
        )

    def _is_morning(self, timing: Timing) -> bool:
        origin, day = self._schedule.start_date, timing.start_date
        return bool(day and origin and timing.es == (day - origin).days)

"""What a Gantt chart shows, wherever it is drawn. Times are days from the project's beginning."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from fractions import Fraction
from typing import Literal, NamedTuple

from xlcpm.common import wording
from xlcpm.common.exact import Number, plain, show
from xlcpm.engine import Schedule
from xlcpm.engine.cpm.network import FINISH, START, end_of
from xlcpm.engine.results.timings import OutlineRow
from xlcpm.model import Moment
from xlcpm.reports import nesting, summary
from xlcpm.reports.gantt import standing
from xlcpm.reports.gantt.standing import TimeSpan
from xlcpm.reports.gantt.ties import Ties
from xlcpm.reports.timescale import MOST_COLUMNS, TimeScale, time_scale

MARK_PIXELS = 16
"""This is the width of a mark, such as that of a milestone, in a cell."""

BarKind = Literal["heading", "unplanned", "summary", "activity", "effort", "milestone"]
GROUPS = ("heading", "summary")


class Share(float):
    """A figure that is shown as per cent."""


Figure = Number | Share | date | str | None

_FARTHEST = Fraction(1, 2)
"""The scale stretches by this share to show a deadline or a baseline. More would squeeze the bars."""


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
    pause: TimeSpan | None = None
    """The bar is done up to its start, and goes on at its finish. It is None where work has not begun."""
    baseline: TimeSpan | None = None
    """This is the part of the baseline that lies on the scale."""

    @property
    def is_group(self) -> bool:
        return self.kind in GROUPS


class Gantt:
    def __init__(self, schedule: Schedule, most_columns: int = MOST_COLUMNS) -> None:
        self._schedule = schedule = schedule.on_the_calendar
        self.has_logic = summary.has_logic(schedule)
        """A plan with no links shows neither floats nor a critical path."""
        self.title = summary.title(schedule, "Gantt chart")
        self._timeline = schedule.times.network.timeline
        project, times = schedule.project, schedule.times
        self._first_period = project.account.first_period
        baselines = standing.baselines(schedule)
        self.scale = self._time_scale(baselines, most_columns)
        self.deadline = self._on_scale(project.deadline)
        """This is the deadline of the whole project."""

        self.status = self._on_scale(project.status_date)
        self.marks_on_the_line = self.scale.unit == "numbers" and self.scale.pixels >= MARK_PIXELS
        """In cells, a mark belongs in the middle of a date, but on the line where the scale is of numbers."""

        self._has_progress = any(timing.state != "not_started" for timing in schedule.work)
        self._has_owners = any(timing.activity.demands for timing in schedule.work)
        self._has_deadlines = bool(times.deadlines) and not project.event_network
        self.headers = ["Duration", "Start", "Finish"]
        self.headers += ["Float"] * self.has_logic + ["Deadline"] * self._has_deadlines
        self.headers += ["Done"] * self._has_progress + ["Owner"] * self._has_owners

        names = dict.fromkeys([None, *(timing.activity.calendar for timing in schedule.work)])
        days_off = {name: self._days_off(name) for name in names}
        self.days_off = list(dict.fromkeys(days_off.values()))
        """The columns that each calendar does not work, the default calendar first."""
        self._calendars = {name: self.days_off.index(columns) for name, columns in days_off.items()}
        self.bars = list(self._bars(baselines))
        self.depths = nesting.depths(schedule)
        self.ties = Ties(schedule)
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
        if status_date := schedule.project.status_date:
            sentences.append(f"Status date: {wording.day(status_date)}.")
        early, limits = schedule.times.early, schedule.times.deadlines
        if late := sum(early[end_of(number, FINISH)] > limit for number, limit in limits.items()):
            endings = "activity misses its deadline.", "activities miss their deadlines."
            sentences.append(wording.count(late, *endings))
        return " ".join(sentences)

    def _time_scale(self, baselines: Sequence[TimeSpan | None], most_columns: int) -> TimeScale:
        """Spans all the work, and the deadlines, baselines and status date that are not too far off."""
        schedule, timeline = self._schedule, self._timeline
        times, ticks = schedule.times, timeline.ticks
        shown = times.shown_early[: end_of(times.network.size, START)]
        first, last = min(0, *shown), max(times.end, *shown)
        reach = max(int((last - first) * _FARTHEST), 14 * ticks if timeline.start else 0)
        deadlines = (limit for limit in (*times.deadlines.values(), times.deadline) if limit is not None)
        wanted = {max(0, limit) for limit in deadlines} | {times.facts.status or 0}
        wanted.update(round(time * ticks) for stretch in baselines if stretch for time in stretch)
        near = [first, last, *(moment for moment in wanted if first - reach <= moment <= last + reach)]
        lead = -(min(near) // ticks)
        scale = time_scale(
            timeline.days(max(near)) + lead,
            timeline.start and timeline.start - timedelta(lead),
            ticks == 1,
            most_columns,
            schedule.project.unit,
            self._first_period - lead,
        )
        return scale._replace(edges=[edge - lead for edge in scale.edges])

    def _clipped(self, stretch: TimeSpan | None) -> TimeSpan | None:
        first, last = self.scale.edges[0], self.scale.edges[-1]
        if stretch is None or stretch.start == stretch.finish:
            return stretch if stretch and first <= stretch.start < last else None
        start, finish = max(first, stretch.start), min(last, stretch.finish)
        return TimeSpan(start, finish) if start < finish else None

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

    def _bars(self, baselines: Sequence[TimeSpan | None]) -> Iterator[Bar]:
        project = self._schedule.project
        if not project.event_network:
            yield from map(self._bar, self._schedule.outline, baselines)
            return
        arcs = (link for link in project.links if link.lag >= 0)
        for arc, timing in zip(arcs, self._schedule.work, strict=True):
            yield self._bar(OutlineRow(timing), None)._replace(
                name=f"{arc.predecessor} → {arc.successor}" * bool(arc.name)
            )

    def _bar(self, line: OutlineRow, baseline: TimeSpan | None) -> Bar:
        timing, group = line
        if timing is None:
            row, unplanned = line.subject, self._schedule.project.account.unplanned
            return Bar("unplanned" if row.cell in unplanned else "heading", row.id, row.name, row.level)
        activity, start, finish = timing.activity, plain(timing.es), plain(timing.ef)
        figures: list[Figure] = [
            activity.duration,
            timing.start_date or timing.es + self._first_period,
            timing.finish_date or timing.ef,
        ]
        if self.has_logic:
            figures.append(timing.total_float if timing.has_float else None)
        if self._has_deadlines:
            figures.append(activity.deadline)
        if self._has_progress:
            figures.append(Share(timing.percent / 100) if timing.state != "not_started" else None)
        if self._has_owners:
            figures.append(", ".join(demand.resource for demand in (group or activity).demands) or None)
        critical = timing.critical and self.has_logic
        has_tail = (
            self.has_logic and timing.has_float and not (group or critical or timing.state == "finished")
        )
        work: BarKind = "effort" if activity.kind == "level_of_effort" else "activity"
        return Bar(
            "summary" if group else work if finish > start or activity.duration else "milestone",
            activity.id,
            activity.name,
            activity.level,
            tuple(figures),
            critical,
            start,
            finish,
            min(plain(timing.lf), self.scale.edges[-1]) if has_tail else finish,
            self._on_scale(activity.deadline),
            self._calendars[activity.calendar],
            finish == start and standing.is_morning(self._schedule, timing),
            standing.pause(self._schedule, timing) if self._has_progress else None,
            baseline and self._clipped(baseline),
        )

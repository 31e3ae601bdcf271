"""A schedule's times as both programs need them: to the minute, on calendars that have hours.

A plan that counts whole days is given office hours. Every one of its calendars gets the same hours, `Elapsed`
too, so that each date keeps its day.
"""

from __future__ import annotations

from collections import Counter
from datetime import date, datetime, time, timedelta
from fractions import Fraction

from xlcpm.common.exact import Number, exact
from xlcpm.engine import Schedule
from xlcpm.engine.calendar.working_time import ShiftTime, assumed_hours
from xlcpm.engine.results.timings import Timing
from xlcpm.exchange.foreign import StoredDates
from xlcpm.exchange.reproduced import dates_of, remaining_start
from xlcpm.exchange.rotas import MIDNIGHT, OFFICE_HOURS, ROUND_THE_CLOCK, Rota, minutes_in
from xlcpm.model import Moment
from xlcpm.model.records import Shifts

_SPARE_DAYS = 2 * 365
"""Holidays and shift patterns are spelt out for so long before and after the plan."""
_SAMPLE_WEEKS = 53


class Timetabler:
    def __init__(self, schedule: Schedule) -> None:
        assert schedule.start_date
        self._start, self._timeline = schedule.start_date, schedule.times.network.timeline
        hours = assumed_hours(schedule.project.hours_per_day, [])
        self._hours = OFFICE_HOURS if minutes_in(hours) == minutes_in(OFFICE_HOURS) else hours
        self._day = MIDNIGHT if self._timeline.has_hours else minutes_in(self._hours)
        """How many minutes a day of the engine's time comes to."""
        moments, ticks = (*schedule.times.shown_early, *schedule.times.shown_late), self._timeline.ticks
        self._days = min(moments) // ticks - _SPARE_DAYS, max(moments) // ticks + _SPARE_DAYS

    def minutes(self, amount: Number, calendar: str | None) -> int:
        timeline = self._timeline
        return round(
            Fraction(exact(amount)) / timeline.amount(timeline.ticks, timeline.clock(calendar)) * self._day
        )

    @property
    def elapsed_minute(self) -> Number:
        return exact(Fraction(MIDNIGHT, self._day))

    def opening(self, when: Moment, calendar: str | None) -> datetime:
        return self.moment(self._timeline.opening(when, self._timeline.clock(calendar)), is_finish=False)

    def closing(self, when: Moment, calendar: str | None) -> datetime:
        return self.moment(self._timeline.closing(when, self._timeline.clock(calendar)), is_finish=True)

    def moment(self, ticks: int, is_finish: bool) -> datetime:
        day = self._timeline.date_of(ticks - is_finish)
        return self._on(day, self._timeline.days(ticks), is_finish)

    def dates(self, timing: Timing) -> StoredDates:
        """The timing must be one that counts calendar days."""
        if self._timeline.has_hours:
            return dates_of(timing)
        days = timing.start_date, timing.finish_date, timing.late_start_date, timing.late_finish_date
        is_milestone = timing.es == timing.ef
        ends = zip(days, (timing.es, timing.ef, timing.ls, timing.lf), (is_milestone, True) * 2, strict=True)
        return StoredDates(*(self._on(day, at, is_finish) if day else None for day, at, is_finish in ends))

    def resumes(self, timing: Timing) -> datetime | None:
        if self._timeline.has_hours or not timing.remaining_start_date:
            return remaining_start(timing)
        return self._on(timing.remaining_start_date, timing.remaining_start or 0, is_finish=False)

    def rota(self, calendar: str) -> Rota:
        """Its week is the usual one after its last dated exception. Whatever differs from that is dated."""
        if self._timeline.has_hours and self._timeline.clock(calendar) is None:
            return ROUND_THE_CLOCK
        dated = self._timeline.work_days(calendar).dated
        first, last = min(self._days[0], dated[0]), max(self._days[1], dated[1] + 1)
        uses: list[Counter[Shifts]] = [Counter() for _ in range(7)]
        for day in range(last, last + 7 * _SAMPLE_WEEKS):
            uses[(self._start.weekday() + day) % 7][self._shifts(calendar, day)] += 1
        week = [each.most_common(1)[0][0] for each in uses]
        if not any(week):
            week = [max(each, key=minutes_in) for each in uses]
        days = range(max(first, (date(1900, 1, 1) - self._start).days), last)
        return Rota.of(week, {self._start + timedelta(day): self._shifts(calendar, day) for day in days})

    def _shifts(self, calendar: str, day: int) -> Shifts:
        clock, ticks = self._timeline.clock(calendar), self._timeline.ticks
        if clock and isinstance(clock.time, ShiftTime):
            return tuple((b * MIDNIGHT // ticks, e * MIDNIGHT // ticks) for b, e in clock.time.spells_of(day))
        return self._hours if self._timeline.work_days(calendar).works(day) else ()

    def _on(self, day: date, days: Number, is_finish: bool) -> datetime:
        """The time on a day that lies nearest to a moment, which is so many days from the project's start."""
        midnight = datetime.combine(day, time())
        minutes = min(max(0, round((days - (day - self._start).days) * self._day)), self._day)
        if self._timeline.has_hours:
            return midnight + timedelta(minutes=minutes)
        daily = Rota((self._hours,) * 7, {})
        if minutes == self._day or (is_finish and minutes):
            return daily.after(midnight, minutes)
        return daily.next_start(daily.after(midnight, minutes))

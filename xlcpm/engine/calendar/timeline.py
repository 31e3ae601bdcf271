"""A project's grid of ticks, its calendars on that grid, and its dates.

A *moment* is a number of ticks from the midnight at which the project's first day begins. An *amount* is a
duration, a lag or a float in the project's own unit, which on each calendar is some number of ticks.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from functools import cache
from typing import TypeGuard, cast

from xlcpm.common import wording
from xlcpm.common.cells import Cell
from xlcpm.common.errors import InputError, Problem
from xlcpm.common.exact import Number, exact, ratio
from xlcpm.engine.calendar.clocks import Clock, later, sooner, work
from xlcpm.engine.calendar.working_time import (
    MINUTES_A_DAY,
    ShiftTime,
    WorkingTime,
    assumed_hours,
    length_of,
)
from xlcpm.model import ELAPSED, STANDARD, Calendar, Moment, Project
from xlcpm.model.deferred import column
from xlcpm.model.workdays import WorkDays

LEAST_TICKS_WITH_HOURS = MINUTES_A_DAY

_ELAPSED = Calendar(ELAPSED, frozenset(range(7)))
_ELAPSED_DAYS: dict[str, Number] = {
    "second": Fraction(1, 60 * MINUTES_A_DAY),
    "minute": Fraction(1, MINUTES_A_DAY),
    "hour": Fraction(1, 24),
    "week": 7,
    "month": 30,
    "year": 365,
}


class Timeline:
    def __init__(self, project: Project) -> None:
        self.start = project.start and date.fromordinal(project.start.toordinal())
        self.unit, self._default = project.unit, project.default_calendar
        self.has_hours = project.has_hours
        """Without hours, every time of day is passed over."""
        self.counts_work = bool(self.start and project.start_is_inferred)
        """Whether people are shown times as working time, although there are dates."""
        self._calendars = _calendars(project)
        self._units = {name: self._unit_in_days(project, each) for name, each in self._calendars.items()}

        units = {*self._units.values(), self._unit_in_days(project, _ELAPSED)}
        self.has_one_unit = len(units) == 1
        """Whether an amount is the same number of ticks on every calendar."""
        steps = {(exact(number) * unit).denominator for number in _amounts(project) for unit in units}
        self.ticks = math.lcm(LEAST_TICKS_WITH_HOURS if self.has_hours else 1, *steps)
        """To the day: the fewest that make every duration, lag and constraint whole."""
        self._elapsed_unit = exact(self._unit_in_days(project, _ELAPSED) * self.ticks)

        self._days: dict[str, WorkDays] = {}
        self._clocks: dict[str, Clock | None] = {}
        self.default = self.clock(None, project.inputs.get("calendar"))
        self.origin = self.beginning(project.start) if project.start else 0
        """The moment at which the project opens. It is 0 unless the start has a time of day."""

    def work_days(self, name: str | None = None, cell: Cell | None = None) -> WorkDays:
        """The days of a calendar, or of the default one. `cell` is where it was asked for."""
        name = name or self._default
        if name not in self._days:
            if name not in self._calendars:
                raise InputError(Problem(f'no calendar "{name}". Define it, or leave it out.', cell))
            self._days[name] = WorkDays.of(self._calendars[name], self.start)
        return self._days[name]

    def clock(self, name: str | None, cell: Cell | None = None) -> Clock | None:
        """The clock of a calendar, or of the default one. It is None where that is just elapsed time."""
        name = name or self._default
        if name not in self._clocks:
            self._clocks[name] = self._make_clock(name, self.work_days(name, cell))
        return self._clocks[name]

    def ticks_in(self, amount: Number, clock: Clock | None) -> int:
        return int(exact(amount) * (clock.unit if clock else self._elapsed_unit))

    def amount(self, ticks: int, clock: Clock | None) -> Number:
        unit = clock.unit if clock else self._elapsed_unit
        return ratio(ticks * unit.denominator, unit.numerator)

    def to_ticks(self, amounts: Sequence[Number], clock: Clock | None) -> list[int]:
        table = {amount: self.ticks_in(amount, clock) for amount in set(amounts)}
        return [0] * len(amounts) if table.keys() == {0} else list(map(table.__getitem__, amounts))

    def to_amounts(self, ticks: Sequence[int], clocks: Sequence[Clock | None]) -> Sequence[Number]:
        """Each length of working time as an amount on its own calendar."""
        if self.has_one_unit and self._elapsed_unit == 1:
            return ticks
        return list(map(cache(self.amount), ticks, clocks))

    def length(self, ticks: int, clock: Clock | None = None) -> str:
        """A length of time in words."""
        return wording.count(self.amount(ticks, clock), f"working {self.unit}" if clock else self.unit)

    def days(self, moment: int) -> Number:
        """A moment in elapsed days."""
        return ratio(moment, self.ticks)

    def working_days(self, moment: int) -> Number:
        """The amount of work on the default calendar from the project's start to a moment."""
        return self.amount(work(self.default, self.origin, moment), self.default)

    def beginning(self, when: Moment, cell: Cell | None = None) -> int:
        """The moment at which a day begins, or at which work goes on after an amount of it."""
        if not isinstance(when, date):
            return sooner(self.default, self.origin, -self.ticks_in(when, self.default))
        if self.start is None:
            raise InputError(Problem(f"{when} is a date, so the project needs a start date too.", cell))
        midnight = (when.toordinal() - self.start.toordinal()) * self.ticks
        if self._has_time(when):
            return midnight + (60 * when.hour + when.minute) * self.ticks // MINUTES_A_DAY
        return midnight

    def ending(self, when: Moment, cell: Cell | None = None) -> int:
        """The last moment of a day, or the last at which no more than an amount has been worked."""
        return self.beginning(when, cell) + (self.ticks if self.is_whole_day(when) else 0)

    def opening(self, when: Moment, clock: Clock | None, cell: Cell | None = None) -> int:
        """As `beginning`, but a day that has working hours begins with those."""
        moment = self.beginning(when, cell)
        if clock and self.is_whole_day(when) and clock.next_start(moment) < moment + self.ticks:
            return clock.next_start(moment)
        return moment

    def closing(self, when: Moment, clock: Clock | None, cell: Cell | None = None) -> int:
        """As `ending`, but a day that has working hours ends with those, and an amount with its work."""
        moment = self.ending(when, cell)
        if not isinstance(when, date):
            return later(self.default, moment, 0)
        if clock and self.is_whole_day(when) and clock.last_finish(moment) > moment - self.ticks:
            return clock.last_finish(moment)
        return moment

    def last_days_start(self, moment: int, clock: Clock | None) -> int:
        """When work began on the last working day before a moment."""
        if clock is None:
            return self.midnight(moment - 1)
        return clock.next_start(self.midnight(clock.last_finish(moment) - 1))

    def next_days_finish(self, moment: int, clock: Clock | None) -> int:
        """When work ends on the first working day from a moment on."""
        if clock is None:
            return self.midnight(moment) + self.ticks
        return clock.last_finish(self.midnight(clock.next_start(moment)) + self.ticks)

    def is_whole_day(self, when: Moment) -> bool:
        return isinstance(when, date) and not self._has_time(when)

    def midnight(self, moment: int) -> int:
        """The beginning of the day in which a moment lies."""
        return moment - moment % self.ticks

    def date_of(self, moment: int) -> date:
        """The day in which a moment lies. A finish belongs to the day of the tick before it."""
        return cast(date, self.start) + timedelta(moment // self.ticks)

    def time_of(self, moment: int, is_finish: bool = False) -> time:
        """The time of day, to the minute. A finish at midnight is `time.max` of the day that it ends."""
        if is_finish and not moment % self.ticks:
            return time.max
        return time(*divmod(moment % self.ticks * MINUTES_A_DAY // self.ticks, 60))

    def _has_time(self, when: Moment) -> TypeGuard[datetime]:
        return self.has_hours and isinstance(when, datetime)

    def _unit_in_days(self, project: Project, calendar: Calendar) -> Number:
        """How much working time a duration of 1 is on a calendar, in days of 24 hours."""
        days = exact(project.unit_days) if self.counts_work else 1
        if self.counts_work and calendar is _ELAPSED and self._default != ELAPSED:
            return _ELAPSED_DAYS.get(self.unit, days)
        return days * Fraction(length_of(calendar.hours), MINUTES_A_DAY) if calendar.hours else days

    def _make_clock(self, name: str, days: WorkDays) -> Clock | None:
        calendar, unit = self._calendars[name], exact(self._units[name] * self.ticks)
        if calendar.hours:
            if self.start is None:
                message = f'calendar "{name}" has hours. Give the project a start date.'
                raise InputError(Problem(message, calendar.cell))
            return Clock(ShiftTime(calendar, days, self.start, self.ticks), unit)
        if days.every_day and unit == self._elapsed_unit:
            return None
        return Clock(WorkingTime(days, self.ticks), unit)


def _calendars(project: Project) -> dict[str, Calendar]:
    """All by their names. Where one has hours, all but `Elapsed` are given some."""
    calendars = {each.name: each for each in (_ELAPSED, Calendar(STANDARD), *project.calendars)}
    if not project.has_hours:
        return calendars
    default_first = sorted(project.calendars, key=lambda each: each.name != project.default_calendar)
    hours = assumed_hours(project.hours_per_day, default_first)
    return {
        name: each if each.hours or each is _ELAPSED else replace(each, hours=hours)
        for name, each in calendars.items()
    }


def _amounts(project: Project) -> list[Number]:
    activities, links = project.activities, project.links
    given: set[Moment | None] = {project.deadline, project.horizon}
    given.update(*(column(activities, name) for name in ("duration", "not_before", "deadline", "delay")))
    given.update(each.when for stated in filter(None, column(activities, "constraints")) for each in stated)
    if project.follows_progress:
        reported = [activity for activity in activities if activity.actuals]
        given.update(activity.remaining for activity in reported)
        given.update(when for activity in reported for when in activity.typed or ())
    given.update(*(column(links, name) for name in ("lag", "max_lag")))
    return [number for number in given if number is not None and not isinstance(number, date)]

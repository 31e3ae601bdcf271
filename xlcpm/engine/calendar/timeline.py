"""A project's grid of ticks, its calendars on that grid, and its dates."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import cast

from xlcpm.common import wording
from xlcpm.common.cells import Cell
from xlcpm.common.errors import InputError, Problem
from xlcpm.common.exact import Number, exact, ratio
from xlcpm.engine.calendar.clocks import Clock, work
from xlcpm.model import ELAPSED, STANDARD, Calendar, Moment, Project
from xlcpm.model.deferred import column
from xlcpm.model.workdays import WorkDays

_BUILT_IN = (Calendar(ELAPSED, frozenset(range(7))), Calendar(STANDARD))


class Timeline:
    def __init__(self, project: Project) -> None:
        self.start, self.unit = project.start, project.unit
        self.ticks = math.lcm(*(exact(number).denominator for number in _numbers(project)))
        """To the day: the fewest that make every duration, lag and constraint whole."""
        self._calendars = {calendar.name: calendar for calendar in (*_BUILT_IN, *project.calendars)}
        self._default = project.default_calendar
        self._days: dict[str, WorkDays] = {}
        self._clocks: dict[WorkDays, Clock] = {}
        self.default = self.clock(None, project.inputs.get("calendar"))

    def work_days(self, name: str | None = None, cell: Cell | None = None) -> WorkDays:
        """The days of a calendar, or of the default one. `cell` is where it was asked for."""
        name = name or self._default
        if name not in self._days:
            if name not in self._calendars:
                raise InputError(Problem(f'no calendar "{name}". Define it, or leave it out.', cell))
            self._days[name] = WorkDays.of(self._calendars[name], self.start)
        return self._days[name]

    def clock(self, name: str | None, cell: Cell | None = None) -> Clock | None:
        days = self.work_days(name, cell)
        if days not in self._clocks and not days.every_day:
            self._clocks[days] = Clock(days, self.ticks)
        return self._clocks.get(days)

    @property
    def clocks(self) -> list[Clock | None]:
        """All that have been asked for, and None, which stands for working every day."""
        return [None, *self._clocks.values()]

    def to_ticks(self, days: Sequence[Number]) -> list[int]:
        table = {number: int(exact(number) * self.ticks) for number in set(days)}
        return [0] * len(days) if table.keys() == {0} else list(map(table.__getitem__, days))

    def to_days(self, ticks: Sequence[int]) -> Sequence[Number]:
        if self.ticks == 1:
            return ticks
        table = {number: self.days(number) for number in set(ticks)}
        return [table[number] for number in ticks]

    def days(self, ticks: int) -> Number:
        return ratio(ticks, self.ticks)

    def length(self, ticks: int, clock: Clock | None = None) -> str:
        """A length of time in words."""
        return wording.count(self.days(ticks), f"working {self.unit}" if clock else self.unit)

    def working_days(self, moment: int) -> Number:
        """The working time on the default calendar from 0 to a moment."""
        return self.days(work(self.default, 0, moment))

    def beginning(self, when: Moment, cell: Cell | None = None) -> int:
        """The moment at which a day begins, or at which work goes on after a number of working days."""
        if not isinstance(when, date):
            [ticks] = self.to_ticks([when])
            return self.default.last[ticks] if self.default else ticks
        if self.start is None:
            raise InputError(Problem(f"{when} is a date, so the project needs a start date too.", cell))
        return (when.toordinal() - self.start.toordinal()) * self.ticks

    def ending(self, when: Moment, cell: Cell | None = None) -> int:
        """The last moment of a day, or the last at which no more than a number of days has been worked."""
        return self.beginning(when, cell) + (self.ticks if isinstance(when, date) else 0)

    def date_of(self, moment: int) -> date:
        """The day in which a moment lies. A finish belongs to the day of the tick before it."""
        return cast(date, self.start) + timedelta(moment // self.ticks)


def _numbers(project: Project) -> Iterator[Number]:
    activities, links = project.activities, project.links
    given: set[Moment | None] = {project.deadline, project.horizon}
    given.update(*(column(activities, name) for name in ("duration", "not_before", "deadline")))
    given.update(*(column(links, name) for name in ("lag", "max_lag")))
    return (number for number in given if number is not None and not isinstance(number, date))

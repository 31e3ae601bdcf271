"""When a calendar works, in ticks and in closed form: for whole days, or in shifts."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from datetime import date
from itertools import accumulate, pairwise

from xlcpm.common.errors import InputError, Problem
from xlcpm.common.exact import Number
from xlcpm.model.records import Calendar, Shifts
from xlcpm.model.workdays import WorkDays

MINUTES_A_DAY = 24 * 60
_USUAL_START = 8 * 60

_Spells = list[tuple[int, int]]
"""The work between one midnight and the next, in ticks."""


class WorkingTime:
    """That of a calendar which works each of its days from midnight to midnight."""

    def __init__(self, days: WorkDays, ticks: int) -> None:
        self.days, self.ticks = days, ticks
        self.period, self.dated = days.period, days.dated
        self.edges = {0}
        """The times of day at which work may begin or end."""

    def worked(self, moment: int) -> int:
        """The working time from 0 to a moment."""
        day, part = divmod(moment, self.ticks)
        return self.days.before(day) * self.ticks + (part if part and self.days.works(day) else 0)

    def last(self, work: int) -> int:
        """The moment at which work goes on after so much of it."""
        days, part = divmod(work, self.ticks)
        return self.days.nth(days) * self.ticks + part


class ShiftTime(WorkingTime):
    """That of a calendar with hours. A night shift is worked whole if the day on which it begins is worked.

    >>> nights, monday = Calendar("Nights", hours=((22 * 60, 30 * 60),)), date(2027, 3, 1)
    >>> hours = ShiftTime(nights, WorkDays.of(nights, monday), monday, ticks=24)
    >>> hours.worked(24), hours.worked(7 * 24), hours.last(8)
    (2, 40, 46)
    """

    def __init__(self, calendar: Calendar, days: WorkDays, start: date, ticks: int) -> None:
        super().__init__(days, ticks)
        self._calendar, self._first_weekday = calendar, start.weekday()
        self._by_day = {
            when.toordinal() - start.toordinal(): shifts
            for when, shifts in calendar.other_hours.items()
            if isinstance(when, date) and when not in calendar.days_off
        }
        if any(isinstance(when, int) for when in calendar.other_hours):
            self.period = math.lcm(days.period, 7)
        dated = [*days.dated, *self._by_day]
        self.dated = (min(dated), max(dated) + 2)

        self._usual = [self._spells(self._as_a_rule(d - 1), self._as_a_rule(d)) for d in range(self.period)]
        self._counts = [0, *accumulate(map(length_of, self._usual))]
        if not self._counts[-1]:
            raise _flaw(calendar, "has no working hours. Give it some")
        self._odd_days = sorted({day + later for day in (*days.changes, *self._by_day) for later in (0, 1)})
        self._odd = {day: self._spells(self._on(day - 1), self._on(day)) for day in self._odd_days}
        gains = (length_of(self._odd[d]) - length_of(self._usual[d % self.period]) for d in self._odd_days)
        gained = [0, *accumulate(gains)]
        until_day_0 = gained[bisect_left(self._odd_days, 0)]
        self._gained = [gain - until_day_0 for gain in gained]
        self._through = [self._before(day + 1) for day in self._odd_days]
        every_spell = (spell for spells in (*self._usual, *self._odd.values()) for spell in spells)
        self.edges.update(edge % ticks for spell in every_spell for edge in spell)

    def worked(self, moment: int) -> int:
        day, part = divmod(moment, self.ticks)
        today = sum(min(part, end) - begin for begin, end in self.spells_of(day) if begin < part)
        return self._before(day) + today

    def last(self, work: int) -> int:
        passed = bisect_right(self._through, work)
        if passed < len(self._odd_days) and self._before(self._odd_days[passed]) <= work:
            day = self._odd_days[passed]
        else:
            periods, rest = divmod(work - self._gained[passed], self._counts[-1])
            day = periods * self.period + bisect_right(self._counts, rest) - 1
        left = work - self._before(day)
        for begin, end in self.spells_of(day):
            if left < end - begin:
                break
            left -= end - begin
        return day * self.ticks + begin + left

    def _before(self, day: int) -> int:
        periods, rest = divmod(day, self.period)
        regular = periods * self._counts[-1] + self._counts[rest]
        return regular + self._gained[bisect_left(self._odd_days, day)]

    def spells_of(self, day: int) -> _Spells:
        return self._odd[day] if day in self._odd else self._usual[day % self.period]

    def _by_weekday(self, day: int) -> Shifts:
        return self._calendar.other_hours.get((self._first_weekday + day) % 7, self._calendar.hours)

    def _as_a_rule(self, day: int) -> Shifts:
        return self._by_weekday(day) if self.days.pattern[day % self.days.period] else ()

    def _on(self, day: int) -> Shifts:
        return self._by_day.get(day, self._by_weekday(day) if self.days.works(day) else ())

    def _spells(self, yesterday: Shifts, today: Shifts) -> _Spells:
        if not all(0 <= begin < end <= 2 * MINUTES_A_DAY for begin, end in today):
            raise _flaw(self._calendar, "has a shift that does not end after it begins. Correct its hours")
        shifts = [*((begin - MINUTES_A_DAY, end - MINUTES_A_DAY) for begin, end in yesterday), *today]
        clipped = ((max(begin, 0), min(end, MINUTES_A_DAY)) for begin, end in shifts)
        spells = sorted((begin, end) for begin, end in clipped if begin < end)
        if any(begin < end for (_, end), (begin, _) in pairwise(spells)):
            raise _flaw(self._calendar, "has hours that overlap. Let each shift end before the next begins")
        return [(b * self.ticks // MINUTES_A_DAY, e * self.ticks // MINUTES_A_DAY) for b, e in spells]


def length_of(shifts: Iterable[tuple[int, int]]) -> int:
    return sum(end - begin for begin, end in shifts)


def assumed_hours(hours_per_day: Number, others: Iterable[Calendar]) -> Shifts:
    """The hours of a calendar that has none, among others that have.

    They are those of the first whose day is as long. Else they run from 08:00, or up to midnight.

    >>> assumed_hours(8, []), assumed_hours(20, [])
    (((480, 960),), ((240, 1440),))
    """
    length = min(round(hours_per_day * 60), MINUTES_A_DAY)
    begin = min(_USUAL_START, MINUTES_A_DAY - length)
    return next((c.hours for c in others if length_of(c.hours) == length), ((begin, begin + length),))


def _flaw(calendar: Calendar, words: str) -> InputError:
    return InputError(Problem(f'calendar "{calendar.name}" {words}.', calendar.cell))

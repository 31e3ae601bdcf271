"""Which days a calendar works, counted in closed form: a repeating pattern, and exceptions to it."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from datetime import date
from itertools import accumulate

from xlcpm.common.errors import InputError, Problem
from xlcpm.model.public_holidays import public_holidays, working_weekends
from xlcpm.model.records import Calendar


class WorkDays:
    """Days are numbered from 0, the project's first. The pattern also runs backwards from there.

    >>> week = WorkDays([1, 1, 1, 1, 1, 0, 0], {8: False})
    >>> week.before(10), week.nth(6)
    (7, 9)
    """

    def __init__(
        self,
        pattern: Sequence[int],
        exceptions: Mapping[int, bool],
        public: Mapping[int, bool] | None = None,
    ) -> None:
        self.period = len(pattern)
        self.dated = (min(exceptions, default=0), max(exceptions, default=0) + 1)
        """Outside these days only the pattern and the public holidays count."""
        self.has_public_holidays = public is not None

        self.pattern = pattern
        """1 for each day of the period that is worked."""
        self._offsets = [day for day, works in enumerate(pattern) if works]
        self._counts = [0, *accumulate(pattern)]
        self.changes = {
            day: works
            for day, works in {**(public or {}), **exceptions}.items()
            if works != bool(pattern[day % self.period])
        }
        """The days that differ from the pattern, and whether each is worked."""
        self._days = sorted(self.changes)
        self._gained = [0, *accumulate(1 if self.changes[day] else -1 for day in self._days)]
        self._shift = self._gained[bisect_left(self._days, 0)]
        self._through = [self.before(day + 1) for day in self._days]

    @classmethod
    def of(cls, calendar: Calendar, start: date | None) -> WorkDays:
        """The calendar as seen from a project's first day."""
        every_day = len(calendar.weekdays) == 7
        dated = calendar.days_off or calendar.extra_days or calendar.country
        if start is None and (dated or not (calendar.pattern or every_day)):
            message = f'calendar "{calendar.name}" goes by dates or weekdays. Give the project a start date.'
            raise InputError(Problem(message, calendar.cell))
        start = start or date.min
        if calendar.pattern:
            pattern = [int(day == "1") for day in calendar.pattern]
        else:
            pattern = [int((start.weekday() + day) % 7 in calendar.weekdays) for day in range(7)]
        if not any(pattern):
            message = f'calendar "{calendar.name}" has no working day. Give it at least one.'
            raise InputError(Problem(message, calendar.cell))
        exceptions = dict.fromkeys(calendar.days_off, False) | dict.fromkeys(calendar.extra_days, True)
        if not calendar.country:
            return cls(pattern, _numbered(exceptions, start))
        public = dict.fromkeys(public_holidays(calendar, start), False)
        public |= dict.fromkeys(working_weekends(calendar, start), True)
        return cls(pattern, _numbered(exceptions, start), _numbered(public, start))

    @property
    def every_day(self) -> bool:
        return all(self.pattern) and not self.changes

    def works(self, day: int) -> bool:
        return self.changes.get(day, bool(self.pattern[day % self.period]))

    def before(self, day: int) -> int:
        """How many days are worked from day 0 up to, and not including, this one; negative before 0."""
        periods, rest = divmod(day, self.period)
        regular = periods * len(self._offsets) + self._counts[rest]
        return regular + self._gained[bisect_left(self._days, day)] - self._shift

    def between(self, since: int, until: int) -> int:
        """How many days are worked from one day up to, and not including, another."""
        return self.before(until) - self.before(since)

    def nth(self, number: int) -> int:
        """The working day that has `number` working days between day 0 and itself."""
        passed = bisect_right(self._through, number)
        if passed < len(self._days) and self._through[passed] == number + 1:
            day = self._days[passed]
            if self.changes[day]:
                return day
        periods, rest = divmod(number - self._gained[passed] + self._shift, len(self._offsets))
        return periods * self.period + self._offsets[rest]


def _numbered(days: Mapping[date, bool], start: date) -> dict[int, bool]:
    return {(day - start).days: works for day, works in days.items()}

"""Working time on the grid. All times in the engine are whole ticks, a fixed number to the day."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import NamedTuple

from xlcpm.model.workdays import WorkDays

HOLIDAY_YEARS = 10
"""Public holidays never repeat exactly, so a loop is tried for this long."""
LONGEST_YEARS = 100
"""And for this long where patterns take even longer to fall into step."""


class _Remembered(dict[int, int]):
    """A function as a table that fills itself: a project asks for the same few times again and again."""

    def __init__(self, function: Callable[[int], int]) -> None:
        self._function = function

    def __missing__(self, key: int) -> int:
        value = self[key] = self._function(key)
        return value


class Clock:
    """Converts between moments and the working time that lies between 0 and them.

    Over days off one amount of work belongs to many moments. `first` is where work that amounts to it
    ends, on Friday night; `last` is where the next work begins, on Monday morning.
    Where a clock is None, every day is worked and moments and working time are the same.
    """

    def __init__(self, days: WorkDays, ticks: int, reverse: bool = False) -> None:
        self.days, self.ticks, self.reverse = days, ticks, reverse
        if reverse:
            self.worked = _Remembered(lambda moment: -self._worked(-moment))
            self.first = _Remembered(lambda work: -self._last(-work))
            self.last = _Remembered(lambda work: -self._first(-work))
        else:
            self.worked, self.first, self.last = map(_Remembered, (self._worked, self._first, self._last))

    @cached_property
    def mirror(self) -> Clock:
        """The same calendar with time running the other way."""
        return Clock(self.days, self.ticks, not self.reverse)

    def _worked(self, moment: int) -> int:
        day, part = divmod(moment, self.ticks)
        return self.days.before(day) * self.ticks + (part if part and self.days.works(day) else 0)

    def _last(self, work: int) -> int:
        days, part = divmod(work, self.ticks)
        return self.days.nth(days) * self.ticks + part

    def _first(self, work: int) -> int:
        return self._last(work - 1) + 1


def work(clock: Clock | None, since: int, until: int) -> int:
    """The working time between two moments; negative where `until` is the earlier."""
    return until - since if clock is None else clock.worked[until] - clock.worked[since]


class Rhythm(NamedTuple):
    """From when on some calendars repeat together, and how often."""

    since: int
    period: int
    years: int | None
    """Set where they do not truly repeat, and `period` is just these years: as far as a search goes."""

    @classmethod
    def of(cls, clocks: Iterable[Clock | None], ticks: int) -> Rhythm:
        used = {clock for clock in clocks if clock}
        since = max((-c.days.dated[0] if c.reverse else c.days.dated[1] for c in used), default=0)
        period = math.lcm(*(clock.days.period for clock in used))
        years = None
        if any(clock.days.has_public_holidays for clock in used):
            years = HOLIDAY_YEARS
        elif period > 366 * LONGEST_YEARS:
            years = LONGEST_YEARS
        return cls(since * ticks, (366 * years if years else period) * ticks, years)

"""Working time on the grid. All times in the engine are whole ticks, a fixed number to the day."""

from __future__ import annotations

import math
from bisect import bisect
from collections.abc import Callable, Iterable
from copy import copy
from functools import cached_property
from typing import NamedTuple

from xlcpm.common.exact import Number
from xlcpm.engine.calendar.working_time import WorkingTime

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

    def __init__(self, time: WorkingTime, unit: Number) -> None:
        self.time = time
        self.unit = unit
        """The working time in a duration of 1."""
        self._tabulate(reverse=False)

    @cached_property
    def mirror(self) -> Clock:
        """The same calendar with time running the other way."""
        twin = copy(self)
        twin._tabulate(not self.reverse)
        return twin

    def next_start(self, moment: int) -> int:
        """The first moment, from this one on, at which work can begin."""
        return self.last[self.worked[moment]]

    def last_finish(self, moment: int) -> int:
        """The last moment, up to this one, at which work can end."""
        return self.first[self.worked[moment]]

    def _tabulate(self, reverse: bool) -> None:
        self.reverse = reverse
        self.worked, self.first, self.last = map(_Remembered, (self._worked, self._first, self._last))

    def _worked(self, moment: int) -> int:
        return -self.time.worked(-moment) if self.reverse else self.time.worked(moment)

    def _last(self, work: int) -> int:
        return -self.time.last(-work - 1) - 1 if self.reverse else self.time.last(work)

    def _first(self, work: int) -> int:
        return -self.time.last(-work) if self.reverse else self.time.last(work - 1) + 1


def later(clock: Clock | None, moment: int, length: int) -> int:
    """The first moment by which so much has been worked since `moment`."""
    return clock.first[clock.worked[moment] + length] if clock else moment + length


def sooner(clock: Clock | None, moment: int, length: int) -> int:
    """The last moment from which so much is worked until `moment`."""
    return clock.last[clock.worked[moment] - length] if clock else moment - length


def work(clock: Clock | None, since: int, until: int) -> int:
    """The working time between two moments; negative where `until` is the earlier."""
    return until - since if clock is None else clock.worked[until] - clock.worked[since]


class Rhythm(NamedTuple):
    """From when on some calendars repeat together, and how often."""

    since: int
    period: int
    years: int | None
    """Set where they do not truly repeat, and `period` is just these years: as far as a search goes."""
    edges: list[int]
    """The times of day at which any of them begins or ends work, in order. The last is midnight."""

    @classmethod
    def of(cls, clocks: Iterable[Clock | None], ticks: int) -> Rhythm:
        used = {clock for clock in clocks if clock}
        since = max((-c.time.dated[0] if c.reverse else c.time.dated[1] for c in used), default=0)
        period = math.lcm(*(clock.time.period for clock in used))
        years = None
        if any(clock.time.days.has_public_holidays for clock in used):
            years = HOLIDAY_YEARS
        elif period > 366 * LONGEST_YEARS:
            years = LONGEST_YEARS
        edges = {(-edge if c.reverse else edge) % ticks for c in used for edge in c.time.edges}
        return cls(since * ticks, (366 * years if years else period) * ticks, years, [*sorted(edges), ticks])

    def steady_for(self, moment: int) -> int:
        """How far a moment can move on before it comes to an edge."""
        part = moment % self.edges[-1]
        return self.edges[bisect(self.edges, part)] - 1 - part

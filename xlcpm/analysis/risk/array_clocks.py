"""The engine's clocks for a whole array of moments at once."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from xlcpm.common.errors import InputError
from xlcpm.engine.calendar.clocks import Clock
from xlcpm.engine.calendar.special_clocks import LagClock, StartMilestoneClock
from xlcpm.engine.calendar.working_time import WorkingTime

Ticks = NDArray[np.int64]
"""A moment, or a length of time, for each run."""

_LEAST_GROWTH = 32
_MOST_DAYS = 1_000_000


class _Pieces:
    """A function that rises evenly, or not at all, from each of its knots to the next."""

    def __init__(self, knots: Ticks, values: Ticks, slopes: Ticks | None = None) -> None:
        """It holds up to the last knot. Without `slopes`, it rises throughout."""
        self.begins, self.ends = int(knots[0]), int(knots[-1])
        self._knots, self._slopes = knots, slopes
        self._offsets = values - knots[:-1] * (1 if slopes is None else slopes)
        widths = np.unique(np.diff(knots))
        self._width = int(widths[0]) if len(widths) == 1 else None

    def __call__(self, points: Ticks) -> Ticks:
        if self._width:  # Whole days are all alike, and to divide is much quicker than to search.
            pieces = (points - self.begins) // self._width
        else:
            pieces = self._knots.searchsorted(points, "right") - 1
        values: Ticks = self._offsets.take(pieces)
        values += points if self._slopes is None else self._slopes.take(pieces) * points
        return values


class _Timetable:
    """A calendar's `WorkingTime` as tables, which grow to cover whatever they are asked for."""

    def __init__(self, time: WorkingTime) -> None:
        self._time = time
        self._days = range(0)
        self._knots: list[int] = []
        self._done: list[int] = []
        self._cover(0, time.last(0))

    def worked(self, moments: Ticks) -> Ticks:
        least, most = int(moments.min()), int(moments.max())
        if least < self._worked.begins or most >= self._worked.ends:
            self._cover(least, most)
        return self._worked(moments)

    def last(self, work: Ticks) -> Ticks:
        least, most = int(work.min()), int(work.max())
        if least < self._last.begins or most >= self._last.ends:
            self._cover(self._time.last(least), self._time.last(most))
        return self._last(work)

    def _cover(self, since: int, until: int) -> None:
        known, ticks = self._days, self._time.ticks
        margin = max(_LEAST_GROWTH, len(known) // 4)
        before = range(since // ticks - margin, known.start) if since // ticks <= known.start else range(0)
        after = range(known.stop, until // ticks + margin) if until // ticks >= known.stop - 1 else range(0)
        self._days = range(known.start - len(before), known.stop + len(after))
        if len(self._days) > _MOST_DAYS:
            raise InputError("Some runs take many centuries. Check the estimates and the dates for a slip.")
        edges = sorted(self._time.edges)
        earlier, later = ([day * ticks + edge for day in days for edge in edges] for days in (before, after))
        self._knots = [*earlier, *self._knots, *later]
        self._done = [*map(self._time.worked, earlier), *self._done, *map(self._time.worked, later)]

        knots, done = np.array(self._knots, np.int64), np.array(self._done, np.int64)
        works = np.diff(done) > 0
        self._worked = _Pieces(knots, done[:-1], works.astype(np.int64))
        self._last = _Pieces(np.append(done[:-1][works], done[-1]), knots[:-1][works])


class ArrayClock:
    """Has the `worked`, `first` and `last` of a `Clock`, as functions of arrays."""

    def __init__(self, timetable: _Timetable, reverse: bool) -> None:
        self._timetable, self._reverse = timetable, reverse

    def worked(self, moments: Ticks) -> Ticks:
        return -self._timetable.worked(-moments) if self._reverse else self._timetable.worked(moments)

    def first(self, work: Ticks) -> Ticks:
        return -self._timetable.last(-work) if self._reverse else self._timetable.last(work - 1) + 1

    def last(self, work: Ticks) -> Ticks:
        return -self._timetable.last(-work - 1) - 1 if self._reverse else self._timetable.last(work)

    def next_start(self, moments: Ticks) -> Ticks:
        return self.last(self.worked(moments))

    def last_finish(self, moments: Ticks) -> Ticks:
        return self.first(self.worked(moments))


class _ArrayMilestoneClock(ArrayClock):
    """A milestone has no work to count. So `worked` gives the moment at which it may lie instead."""

    def __init__(self, calendar: ArrayClock, reverse: bool) -> None:
        self._calendar, self._reverse = calendar, reverse

    def last(self, work: Ticks) -> Ticks:
        return work

    first = last


class _ArrayStartMilestoneClock(_ArrayMilestoneClock):
    def worked(self, moments: Ticks) -> Ticks:
        if not self._reverse:
            return self._calendar.next_start(moments)
        can_start = self._calendar.next_start(-moments) == -moments
        return np.where(can_start, moments, -self._calendar.last_finish(-moments))


class ArrayFinishMilestoneClock(_ArrayMilestoneClock):
    """The mirror of a `FinishMilestoneClock`, with an early time for each run."""

    def __init__(self, calendar: ArrayClock, early: Ticks) -> None:
        super().__init__(calendar, reverse=True)
        self._early = early

    def worked(self, moments: Ticks) -> Ticks:
        stop = self._calendar.last_finish(-moments)
        return -np.where(-moments >= self._early, np.maximum(stop, self._early), stop)


class _ArrayLagClock(ArrayClock):
    def __init__(self, timetable: _Timetable, clock: LagClock, finishing: ArrayClock | None) -> None:
        super().__init__(timetable, clock.reverse)
        self._finishing, self._delay = finishing, clock.delay

    def worked(self, moments: Ticks) -> Ticks:
        if not self._reverse:
            return super().worked(moments)
        heads = -moments - self._delay
        return super().worked(-(self._finishing.next_start(heads) if self._finishing else heads))

    def first(self, work: Ticks) -> Ticks:
        moments = super().first(work)
        if self._reverse:
            return moments
        return (self._finishing.last_finish(moments) if self._finishing else moments) + self._delay


class ArrayClocks(dict[Clock, ArrayClock]):
    """The twin of each of the engine's clocks, made when it is first asked for."""

    def __init__(self) -> None:
        self._timetables: dict[WorkingTime, _Timetable] = {}

    def __missing__(self, clock: Clock) -> ArrayClock:
        if clock.time not in self._timetables:
            self._timetables[clock.time] = _Timetable(clock.time)
        timetable = self._timetables[clock.time]
        if isinstance(clock, LagClock):
            self[clock] = _ArrayLagClock(timetable, clock, self.twin(clock._finishing))
        elif isinstance(clock, StartMilestoneClock):
            self[clock] = _ArrayStartMilestoneClock(ArrayClock(timetable, reverse=False), clock.reverse)
        else:
            assert type(clock) is Clock, "Each kind of clock needs its twin."
            self[clock] = ArrayClock(timetable, clock.reverse)
        return self[clock]

    def twin(self, clock: Clock | None) -> ArrayClock | None:
        return self[clock] if clock else None

    def worked(self, clock: Clock | None, moments: Ticks) -> Ticks:
        """The working time from 0 to each moment."""
        return self[clock].worked(moments) if clock else moments

    def later(self, clock: Clock | None, moments: Ticks, length: Ticks | int) -> Ticks:
        """The first moment by which so much has been worked since each."""
        return self[clock].first(self[clock].worked(moments) + length) if clock else moments + length

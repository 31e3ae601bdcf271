"""Clocks that carry a rule of P6 or MS Project into the passes, which need not know of it."""

from __future__ import annotations

from xlcpm.engine.calendar.clocks import Clock


class _MilestoneClock(Clock):
    """A milestone has no work to count. So `worked` gives the moment at which it may lie instead."""

    def __init__(self, calendar: Clock) -> None:
        self._calendar = calendar
        super().__init__(calendar.time, calendar.unit)

    def _worked(self, moment: int) -> int:
        return -self._latest(-moment) if self.reverse else self._earliest(moment)

    def _last(self, work: int) -> int:
        return work

    _first = _last

    def _earliest(self, moment: int) -> int:
        return moment

    def _latest(self, moment: int) -> int:
        return self._calendar.last_finish(moment)


class StartMilestoneClock(_MilestoneClock):
    """Keeps a milestone out of time off. Early, it waits for the next working moment."""

    def _earliest(self, moment: int) -> int:
        return self._calendar.next_start(moment)

    def _latest(self, moment: int) -> int:
        return moment if self._earliest(moment) == moment else super()._latest(moment)


class FinishMilestoneClock(_MilestoneClock):
    """Late, a milestone goes back to where work stopped, though that never takes it past its early time."""

    def __init__(self, calendar: Clock, early: int) -> None:
        self._early = early
        super().__init__(calendar)

    def _latest(self, moment: int) -> int:
        return max(super()._latest(moment), self._early) if moment >= self._early else super()._latest(moment)


class LagClock(Clock):
    """Counts a lag on one calendar, and then adjusts the moment at which it ends.

    That moment goes back over any time off of `finishing`, the calendar of a finish that the link holds.
    Then it goes on by `delay`, which is elapsed time.
    """

    def __init__(self, calendar: Clock, finishing: Clock | None, delay: int) -> None:
        self.calendar, self._finishing, self.delay = calendar, finishing, delay
        super().__init__(calendar.time, calendar.unit)

    def _worked(self, moment: int) -> int:
        if not self.reverse:
            return super()._worked(moment)
        head = -moment - self.delay
        return super()._worked(-(self._finishing.next_start(head) if self._finishing else head))

    def _first(self, work: int) -> int:
        moment = super()._first(work)
        if self.reverse:
            return moment
        return (self._finishing.last_finish(moment) if self._finishing else moment) + self.delay

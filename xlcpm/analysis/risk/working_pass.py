"""A quicker `ArrayPass`. Turning moments into working time and back is most of the cost of a calendar.

Most links lead from work to the beginning of other work on the same calendar. For such work, this pass keeps
only how much has been worked when it begins, and turns that into moments where somebody asks for them.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, reduce

import numpy as np

from xlcpm.analysis.risk.array_clocks import Ticks
from xlcpm.analysis.risk.array_pass import ArrayPass
from xlcpm.analysis.risk.batch import Mask
from xlcpm.engine.calendar.clocks import Clock
from xlcpm.engine.cpm.network import activity_at, end_of, side_of
from xlcpm.engine.cpm.stages import Stage


class WorkingPass(ArrayPass):
    """Call `settle` once, and read the times after that."""

    @cached_property
    def _done(self) -> dict[int, Ticks]:
        """For each plain activity, the work on its calendar up to its beginning."""
        return {}

    def __getitem__(self, end: int) -> Ticks:
        if (v := activity_at(end)) not in self._done:
            return super().__getitem__(end)
        if end not in self._times:
            clock = self._clocks[self._plain[v]]
            convert = clock.last if side_of(end) == self.network.side else clock.first
            self._times[end] = convert(self.worked(end))
        return self._times[end]

    def worked(self, end: int) -> Ticks:
        if (done := self._done.get(v := activity_at(end))) is None:
            return super().worked(end)
        if side_of(end) == self.network.side:
            return done
        return done + self._batch.durations.get(v, self.network.durations[v])

    def latest(self, ends: Iterable[int]) -> list[Ticks]:
        by_clock: defaultdict[Clock | None, list[int]] = defaultdict(list)
        for end in ends:
            by_clock[self._plain.get(activity_at(end))].append(end)
        found = super().latest(by_clock.pop(None, ()))
        for clock, own in by_clock.items():
            assert clock
            found.append(self._clocks[clock].first(reduce(np.maximum, map(self.worked, own))))
        return found

    def hold(self, end: int, bound: Ticks) -> None:
        if (v := activity_at(end)) in self._done:
            self._hold_work(v, self._clocks.worked(self._plain[v], bound))
        else:
            super().hold(end, bound)

    def settle(self, stages: Sequence[Stage], skipped: Mapping[int, Mask] | None = None) -> None:
        self._plain = self._plain_activities(stages)
        known: dict[tuple[Clock, int], tuple[Ticks, Ticks]] = {}
        for v, clock in self._plain.items():
            bound = self._bounds.pop(end_of(v, self.network.side))
            if (clock, id(bound)) not in known:  # Nearly all share the origin.
                known[clock, id(bound)] = bound, self._clocks.worked(clock, bound)
            self._done[v] = known[clock, id(bound)][1]
        super().settle(stages, skipped)

    def _plain_activities(self, stages: Sequence[Stage]) -> dict[int, Clock]:
        """The work on a calendar that lies in no loop, has no cap, and is held only where it begins."""
        network = self.network
        others = {activity_at(end) for end in (*network.heads, *self._bounds) if side_of(end) != network.side}
        others.update(self._caps, self._batch.clocks, *(stage.members for stage in stages if stage.is_loop))
        clocks = enumerate(network.clocks)
        return {v: clock for v, clock in clocks if clock and network.durations[v] and v not in others}

    def _follow(self, arc: int) -> None:
        network, batch = self.network, self._batch
        clock, lag = self._plain.get(network.targets[arc]), batch.lags.get(arc, network.lags[arc])
        has_lag = arc in batch.lags or network.lags[arc]
        is_alike = network.lag_clocks[arc] is clock or not (network.lag_clocks[arc] or has_lag)
        if clock and is_alike and self._plain.get(network.sources[arc]) is clock and arc not in self._skipped:
            done = self.worked(network.tails[arc])
            self._hold_work(network.targets[arc], done + lag if has_lag else done)
        else:
            super()._follow(arc)

    def _hold_work(self, v: int, done: Ticks) -> None:
        self._done[v] = np.maximum(self._done[v], done)
        self._times.pop(end_of(v, self.network.side), None)

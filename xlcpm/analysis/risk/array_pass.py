"""The engine's pass for many runs at once: each time is an array, with one number for each run.

It follows `engine/cpm/passes.py` and `Network.place` step by step, and property tests hold it to them.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence

import numpy as np

from xlcpm.analysis.risk.array_clocks import ArrayClock, ArrayClocks, Ticks
from xlcpm.analysis.risk.batch import Batch, Mask, Placement
from xlcpm.analysis.risk.single_runs import SingleRuns
from xlcpm.engine.cpm.network import FINISH, Network, activity_at, end_of, side_of
from xlcpm.engine.cpm.settling import PATIENCE, NeverAgree, NeverFits
from xlcpm.engine.cpm.stages import Stage

_SWEEPS = 2 * PATIENCE
"""After so many, the runs in which a loop still moves go to the engine, which can hurry it along."""


class ArrayPass:
    def __init__(
        self,
        network: Network,
        batch: Batch,
        clocks: ArrayClocks,
        origin: Ticks | int,
        floors: Mapping[int, Ticks | int],
        caps: Mapping[int, Ticks | int],
        special: Mapping[int, ArrayClock] | None = None,
    ) -> None:
        """The origin, the floors and the caps are those of a `Pass`.

        `special` are clocks of activities outside loops, which take the place of the network's.
        """
        self._special = special or {}
        self.network, self._batch, self._clocks = network, batch, clocks
        self.failed: Mask = np.zeros(batch.size, bool)
        """The runs in which a loop cannot settle. Their times mean nothing."""
        self.failed_loops: list[Stage] = []
        self.to_give_up: Callable[[Collection[int]], int | None] = lambda arcs: None
        """Of arcs that cannot all hold in a run, it names one to leave out. With None the run fails."""
        self.given_up: dict[int, Mask] = {}
        """In which runs each arc was left out for that reason."""
        self._skipped: dict[int, Mask] = {}
        self._times: dict[int, Ticks] = {}
        self._caps: dict[int, Placement] = {}
        origin, activities = self._for_each_run(origin), range(len(network.durations))
        self._bounds = {end_of(v, network.side): origin for v in activities}
        """What each end has been asked to keep. Placement is dear, so it waits until a time is needed."""
        self._bounds.update({end: self._for_each_run(floor) for end, floor in floors.items()})
        latest = {
            end: _later(self.place(end, self._for_each_run(cap)), self._placing(activity_at(end)))
            for end, cap in caps.items()
        }
        for end, placing in latest.items():
            v = activity_at(end)
            self._caps[v] = _earlier(placing, self._caps.get(v, placing))

    def __getitem__(self, end: int) -> Ticks:
        """The moment of an end in each run."""
        if end in self._bounds or end_of(activity_at(end), 1 - side_of(end)) in self._bounds:
            self._follow_bounds(activity_at(end))
        return self._times[end]

    def worked(self, end: int) -> Ticks:
        """The work on its activity's calendar up to an end. In a mirror it is negated, as the times are."""
        calendar = self.network.calendars[activity_at(end)]
        return self._clocks.worked(
            calendar and (calendar.mirror if self.network.side == FINISH else calendar), self[end]
        )

    def latest(self, ends: Iterable[int]) -> list[Ticks]:
        """Some moments for each run, of which the latest is that of the last of these finishes."""
        return [self[end] for end in ends]

    def hold(self, end: int, bound: Ticks) -> None:
        """Lets an end lie no earlier than this."""
        known = self._bounds.get(end)
        self._bounds[end] = bound if known is None else np.maximum(known, bound)

    def put(self, end: int, moments: Ticks) -> None:
        """Sets the time of an end, whatever has been asked of it."""
        self._bounds.pop(end, None)
        self._times[end] = moments

    def reach(self, arc: int) -> Ticks:
        """The earliest moment that an arc allows its head."""
        network, later = self.network, self._clocks.later
        tail, clock, lag = self[network.tails[arc]], network.lag_clocks[arc], network.lags[arc]
        if not (clock or lag or arc in self._batch.lags):
            return tail
        length = self._batch.lags.get(arc, lag)
        if switch := self._batch.lag_clocks.get(arc):
            return np.where(switch.runs, later(switch.clock, tail, length), later(clock, tail, length))
        return later(clock, tail, length)

    def settle(self, stages: Sequence[Stage], skipped: Mapping[int, Mask] | None = None) -> None:
        """`skipped` tells in which runs each of some arcs does not count."""
        self._skipped = dict(skipped or {})
        for stage in stages:
            if stage.is_loop:
                self._settle_loop(stage)
            else:
                self._sweep(stage.arcs)

    def _sweep(self, arcs: Sequence[int]) -> None:
        for arc in arcs:
            self._follow(arc)

    def _follow(self, arc: int) -> None:
        head, bound = self.network.heads[arc], self.reach(arc)
        self.hold(head, np.where(self._skipped[arc], self[head], bound) if arc in self._skipped else bound)

    def _settle_loop(self, loop: Stage) -> None:
        ends = [end_of(v, side) for v in loop.members for side in (0, 1)]
        first = after = [self[end] for end in ends]
        for _ in range(_SWEEPS):
            self._sweep(loop.arcs)
            before, after = after, [self[end] for end in ends]
            moving = np.not_equal(before, after).any(axis=0) & ~self.failed
            if not moving.any():
                return
        settled = np.array(after)
        single = SingleRuns(self.network, loop, self._batch, self._caps, self._skipped)
        for run in np.flatnonzero(moving).tolist():
            moments = settled[:, run].tolist()
            while not self.failed[run]:
                try:
                    settled[:, run] = single.settle(run, dict(zip(ends, moments, strict=True)))
                    break
                except (NeverFits, NeverAgree) as failure:
                    self._give_up(run, failure.arcs)
                    moments = [int(each[run]) for each in first]
        if self.failed[moving].any():
            self.failed_loops.append(loop)
        self._times.update(zip(ends, settled, strict=True))

    def _give_up(self, run: int, arcs: Collection[int]) -> None:
        """Leaves one of these arcs out of a run, or else lets the run fail."""
        if (arc := self.to_give_up(arcs)) is None:
            self.failed[run] = True
            return
        for masks in (self.given_up, self._skipped):
            masks.setdefault(arc, np.zeros_like(self.failed))[run] = True

    def _follow_bounds(self, v: int) -> None:
        begins, ends = end_of(v, self.network.side), end_of(v, 1 - self.network.side)
        for end in (begins, ends):
            if (bound := self._bounds.pop(end, None)) is not None:
                placing = self.place(end, bound)
                if v in self._caps:
                    placing = _earlier(placing, self._caps[v])
                if begins in self._times:
                    placing = _later(placing, (self._times[begins], self._times[ends]))
                self._times[begins], self._times[ends] = placing

    def _placing(self, v: int) -> Placement:
        return self[end_of(v, self.network.side)], self[end_of(v, 1 - self.network.side)]

    def place(self, end: int, bound: Ticks) -> Placement:
        """When an activity begins and ends at the earliest, if the given end may not lie before `bound`."""
        network, clocks, v = self.network, self._clocks, activity_at(end)
        clock, switch = network.clocks[v], self._batch.clocks.get(v)
        duration = self._batch.durations.get(v, network.durations[v])
        as_usual = 0 if switch and not network.durations[v] else duration
        usual = self._place_on(self._special.get(v) or clocks.twin(clock), end, bound, as_usual)
        if not switch:
            return usual
        other = self._place_on(clocks.twin(switch.clock), end, bound, duration)
        return np.where(switch.runs, other[0], usual[0]), np.where(switch.runs, other[1], usual[1])

    def _place_on(self, clock: ArrayClock | None, end: int, bound: Ticks, duration: Ticks | int) -> Placement:
        network = self.network
        begins_there = side_of(end) == network.side
        if clock is None:
            return (bound, bound + duration) if begins_there else (bound - duration, bound)
        if begins_there or not np.any(duration):
            done = clock.worked(bound)
        elif network.side == FINISH and network.timeline.has_hours:
            done = clock.worked(bound)
            return clock.last(done - duration), np.where(bound == clock.first(done), bound, clock.last(done))
        else:
            done = clock.worked(bound - 1) + 1 - duration
        return clock.last(done), clock.first(done + duration)

    def _for_each_run(self, moment: Ticks | int) -> Ticks:
        return moment if isinstance(moment, np.ndarray) else np.full(self._batch.size, moment, np.int64)


def _later(one: Placement, other: Placement) -> Placement:
    return np.maximum(one[0], other[0]), np.maximum(one[1], other[1])


def _earlier(one: Placement, other: Placement) -> Placement:
    return np.minimum(one[0], other[0]), np.minimum(one[1], other[1])

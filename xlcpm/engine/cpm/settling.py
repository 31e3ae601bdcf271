"""Runs a pass stage by stage: once through each loop-free set, and round each loop until it settles."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import count

from xlcpm.engine.calendar.clocks import Rhythm
from xlcpm.engine.cpm.cycles import Cycle
from xlcpm.engine.cpm.graphs import circles
from xlcpm.engine.cpm.network import end_of
from xlcpm.engine.cpm.passes import Pass
from xlcpm.engine.cpm.stages import Stage

PATIENCE = 8
"""Most loops settle within so many sweeps. Only the others are worth a closer look."""


class NeverFits(Exception):
    """One cycle fits at no time from `moment` on."""

    def __init__(self, cycle: Cycle, moment: int) -> None:
        self.cycle, self.moment, self.arcs = cycle, moment, cycle.arcs


class NeverAgree(Exception):
    """Some arcs push each other on for ever, though no cycle among them was seen to fail alone."""

    def __init__(self, arcs: list[int], rhythm: Rhythm) -> None:
        self.arcs, self.rhythm = arcs, rhythm


def settle(
    state: Pass,
    stages: Iterable[Stage],
    patience: int = PATIENCE,
    after_sweep: Callable[[Stage], None] = lambda stage: None,
) -> None:
    for stage in stages:
        watch = None
        for sweeps in count(1):
            moved = state.sweep(stage.arcs)
            after_sweep(stage)
            if not (moved and stage.is_loop):
                break
            if sweeps >= patience:
                watch = watch or _Watch(state, stage)
                watch.look()


class _Watch:
    """Hurries a slow loop along, and notices when it can never settle.

    Take the members that have moved since some sweep. If each has gained a whole period of the calendars,
    and all lay beyond the last dated exception, then the same moves follow again and again.
    """

    def __init__(self, state: Pass, stage: Stage) -> None:
        network = state.network
        self.state, self.members = state, stage.members
        clocks = [network.lag_clocks[arc] for arc in stage.arcs] + [network.clocks[v] for v in self.members]
        self.rhythm = Rhythm.of(clocks, network.timeline.ticks)
        self.looks = 0
        self.previous = self.marked = self._begins()
        self.moving: set[int] = set()
        self.causes: set[int] = set()

    def look(self) -> None:
        network, causes = self.state.network, self.state.causes
        now = self._begins()
        moved = [v for v in self.members if now[v] != self.previous[v]]
        self.previous = now
        self.looks += 1
        # Members that stop moving would hide the rest, so begin afresh at ever longer intervals.
        if self.looks.bit_count() == 1:
            self.marked, self.moving, self.causes = now, set(), set()
        self.moving.update(moved)
        self.causes.update(causes[v] for v in moved if causes[v] >= 0)

        # A cap stops a loop sooner or later, so nothing follows from how a capped member moves.
        caps = self.state.caps
        parents = {v: network.sources[causes[v]] for v in self.members if causes[v] >= 0 and v not in caps}
        for circle in circles(parents):
            self._jump(Cycle(network, [causes[v] for v in circle]))
        since, period = self.rhythm.since, self.rhythm.period
        repeats = (v not in caps and since < self.marked[v] <= now[v] - period for v in self.moving)
        if self.looks > 1 and all(repeats):
            raise NeverAgree(sorted(self.causes), self.rhythm)

    def _jump(self, cycle: Cycle) -> None:
        moment = self.state.times[cycle.end]
        fit = cycle.first_fit(moment)
        self.state.count(cycle.evaluations)
        if fit is None:
            raise NeverFits(cycle, moment)
        if fit > moment:
            self.state.hold(cycle.end, fit)
            self.moving.update(cycle.network.targets[arc] for arc in cycle.arcs)
            self.causes.update(cycle.arcs)

    def _begins(self) -> dict[int, int]:
        times, side = self.state.times, self.state.network.side
        return {v: times[end_of(v, side)] for v in self.members}

"""One cycle of arcs on its own: the first moment at which it fits, if there is any."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

from xlcpm.engine.calendar.clocks import Clock, Rhythm
from xlcpm.engine.cpm.network import Network, activity_at, side_of


class Cycle:
    def __init__(self, network: Network, arcs: list[int]) -> None:
        self.network, self.arcs = network, arcs
        self.end = network.tails[arcs[0]]
        """The end by whose time the cycle's place is told."""
        self.evaluations = 0
        self._exits = [network.tails[arc] for arc in (*arcs[1:], arcs[0])]

    @cached_property
    def _steps(self) -> list[tuple[int, Clock | None]]:
        """The lags and durations along the way that are not 0, with the calendar of each."""
        network = self.network
        steps = []
        for arc, leave in zip(self.arcs, self._exits, strict=True):
            steps.append((network.lags[arc], network.lag_clocks[arc]))
            if leave != network.heads[arc]:
                duration = network.durations[activity_at(leave)]
                steps.append(
                    (
                        -duration if side_of(leave) == network.side else duration,
                        network.clocks[activity_at(leave)],
                    )
                )
        return [step for step in steps if step[0]]

    @cached_property
    def rhythm(self) -> Rhythm:
        clocks = [self.network.lag_clocks[arc] for arc in self.arcs]
        clocks += [self.network.clocks[activity_at(end)] for end in self._exits]
        return Rhythm.of(clocks, self.network.timeline.ticks)

    @property
    def only_leads_on(self) -> bool:
        """Whether it takes time and never gives any back, like a circle of plain predecessors."""
        return bool(self._steps) and all(length > 0 for length, _ in self._steps)

    @cached_property
    def excess(self) -> int:
        """By how much it is too long wherever it lies; 0 if that depends on the date, or if it fits."""
        clocks = {clock for _, clock in self._steps}
        # A lag of 0 that counts in working time lets time slip back over that calendar's days off.
        clocks.update(filter(None, (self.network.lag_clocks[arc] for arc in self.arcs)))
        return max(0, sum(length for length, _ in self._steps)) if len(clocks) == 1 else 0

    def first_fit(self, moment: int) -> int | None:
        """The earliest time of `end`, from `moment` on, that the way round the cycle does not push later."""
        if self.excess:
            return None
        rhythm = self.rhythm
        give_up = None
        while True:
            trace = self._trace(moment)
            if trace[-1] <= moment:
                return moment
            if give_up is None and min(trace) > rhythm.since:
                give_up = moment + rhythm.period
            if give_up is not None and moment >= give_up:
                return None
            # Until work begins or ends for some point, all that moves in step misses by the same amount.
            room = min(map(rhythm.steady_for, trace))
            if room > trace[-1] - moment and self._trace(moment + room) == [point + room for point in trace]:
                moment = trace[-1] + room
            else:
                moment = trace[-1]

    def shortfall(self, arc: int, moment: int) -> int:
        """By how much one of its arcs must be eased for a cycle that never fits to fit."""
        if self.excess:
            return self.excess
        lags = list(self.network.lags)
        network = replace(self.network, lags=lags)

        def fits(easing: int) -> bool:
            lags[arc] = self.network.lags[arc] - easing
            return Cycle(network, self.arcs).first_fit(moment) is not None

        too_little, enough = 0, 1
        while not fits(enough):
            too_little, enough = enough, 16 * enough
        while enough - too_little > 1:
            middle = (too_little + enough) // 2
            too_little, enough = (too_little, middle) if fits(middle) else (middle, enough)
        return enough

    def _trace(self, moment: int) -> list[int]:
        """Every moment on the way round, from `end` to `end`."""
        network = self.network
        points = [moment]
        for arc, leave in zip(self.arcs, self._exits, strict=True):
            bound = network.reach(arc, points[-1])
            points += bound, network.place(network.heads[arc], bound)[side_of(leave) != network.side]
        self.evaluations += len(self.arcs)
        return points

"""The one pass of the scheduler: times only ever move later, until every arc holds.

Run on a network's mirror, the same pass yields the late times.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from xlcpm.engine.cpm.network import Network, activity_at, end_of


class Pass:
    def __init__(self, network: Network, origin: int, bounds: Iterable[tuple[int, int]] = ()) -> None:
        """Begins every activity at the origin, or at its own bound where `bounds` has a later one."""
        self.network = network
        self.times = [origin] * (2 * len(network.durations))
        """The moment of each end of each activity."""
        self.causes = [-1] * len(network.durations)
        """The arc that last moved each activity."""
        self.evaluations = 0

        side, clocks = network.side, network.clocks
        done = {clock: clock.worked[origin] for clock in set(clocks) if clock}
        if done:
            begins = {clock: clock.last[work] for clock, work in done.items()}
            self.times[side::2] = [begins[clock] if clock else origin for clock in clocks]
        self.times[1 - side :: 2] = [
            clock.first[done[clock] + duration] if clock else origin + duration
            for clock, duration in zip(clocks, network.durations, strict=True)
        ]
        for activity, bound in bounds:
            self.hold(end_of(activity, side), bound)

    def hold(self, end: int, bound: int) -> None:
        """Moves an activity as little as it takes for the given end not to lie before `bound`."""
        if bound > self.times[end]:
            activity, side = activity_at(end), self.network.side
            begins, ends = self.network.place(end, bound)
            self.times[end_of(activity, side)], self.times[end_of(activity, 1 - side)] = begins, ends

    def count(self, evaluations: int) -> None:
        """Adds evaluations of arcs that were made on this pass's behalf."""
        self.evaluations += evaluations

    def sweep(self, arcs: Sequence[int], source: list[int] | None = None) -> bool:
        """Evaluates each arc once and in order, and tells whether anything moved.

        With a `source`, the tails are taken from those times, so that no move has any further effect.
        """
        network, times, causes = self.network, self.times, self.causes
        tails, heads, lags, clocks = network.tails, network.heads, network.lags, network.lag_clocks
        place, side, durations, own_clocks = network.place, network.side, network.durations, network.clocks
        source = source or times
        moved = False
        # This is `Network.reach` and the usual case of `hold` written out, as the calls would be slow.
        # For the same reason `>> 1` is `activity_at`, `& 1` is `side_of`, and `^ 1` gives the other end.
        for arc in arcs:
            clock = clocks[arc]
            if clock is None:
                bound = source[tails[arc]] + lags[arc]
            else:
                bound = clock.first[clock.worked[source[tails[arc]]] + lags[arc]]
            head = heads[arc]
            if bound > times[head]:
                activity = head >> 1
                if head & 1 != side:
                    times[head ^ 1], times[head] = place(head, bound)
                elif clock := own_clocks[activity]:
                    done = clock.worked[bound]
                    times[head], times[head ^ 1] = clock.last[done], clock.first[done + durations[activity]]
                else:
                    times[head], times[head ^ 1] = bound, bound + durations[activity]
                causes[activity] = arc
                moved = True
        self.evaluations += len(arcs)
        return moved

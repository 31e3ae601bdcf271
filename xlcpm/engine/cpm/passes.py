"""The one pass of the scheduler: times only ever move later, until every arc holds.

Run on a network's mirror, the same pass yields the late times.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from xlcpm.engine.cpm.network import Network, activity_at, end_of, side_of

Ends = Mapping[int, int]
"""A moment for each of some ends."""
_NONE: Ends = {}


class Pass:
    def __init__(self, network: Network, origin: int, floors: Ends = _NONE, caps: Ends = _NONE) -> None:
        """Begins every activity at the origin, and then lets no end lie before its floor.

        The floor of the end at which work begins takes the place of the origin, even if it is earlier.
        No arc moves an end beyond its cap, which must be a moment at which that end can lie.
        """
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
        for end, floor in floors.items():
            if side_of(end) == side:
                self._put(activity_at(end), network.place(end, floor))
        for end, floor in floors.items():
            self.hold(end, floor)
        self.caps: dict[int, tuple[int, int]] = {}
        """When each capped activity begins and ends at the latest."""
        for end, cap in caps.items():
            latest = max(network.place(end, cap), self._placing(activity_at(end)))
            self.caps[activity_at(end)] = min(latest, self.caps.get(activity_at(end), latest))

    def hold(self, end: int, bound: int) -> None:
        """Moves an activity as little as it takes for the given end not to lie before `bound`."""
        if bound > self.times[end]:
            self._put(activity_at(end), self.network.place(end, bound))

    def take(self, times: Sequence[int], but: Iterable[int]) -> None:
        """Takes over these times, for all activities but some."""
        own = {activity: self._placing(activity) for activity in but}
        self.times[:] = times
        for activity, placing in own.items():
            self._put(activity, placing)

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
        source, caps = source or times, self.caps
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
                if activity in caps:
                    placing = min(place(head, bound), caps[activity])
                    if placing <= self._placing(activity):
                        continue
                    self._put(activity, placing)
                elif head & 1 != side:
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

    def _placing(self, activity: int) -> tuple[int, int]:
        side = self.network.side
        return self.times[end_of(activity, side)], self.times[end_of(activity, 1 - side)]

    def _put(self, activity: int, placing: tuple[int, int]) -> None:
        side = self.network.side
        self.times[end_of(activity, side)], self.times[end_of(activity, 1 - side)] = placing

"""Critical paths: chains of driving links, traced back from the latest finishes."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Collection, Iterator

from xlcpm.engine.cpm.network import FINISH, START, end_of, side_of
from xlcpm.engine.cpm.times import Times


class Driving:
    """The arcs that on their own put their head where it is, as far as they lead to a latest finish."""

    def __init__(self, times: Times, holding_back: Collection[int]) -> None:
        """A maximum lag inside a loop is followed only if it is in `holding_back`, and not just tight."""
        self._network, self._early = network, early = times.network, times.early
        in_loops = (arc for stage in times.stages if stage.is_loop for arc in stage.arcs)
        self._just_tight = {arc for arc in in_loops if network.is_maximum(arc) and arc not in holding_back}
        self._passive = times.passive
        history = {v for v in times.facts.finished if times.forward.causes[v] < 0}
        self._entering: dict[int, list[int]] = {v: [] for v in range(network.size, len(network.ids))}
        for arc, target in enumerate(network.targets):
            if network.sources[arc] not in history:
                self._entering.setdefault(target, []).append(arc)
        for junction in range(network.size, len(network.ids)):
            self._entering[junction].sort(key=lambda arc: -early[network.tails[arc]])

        self.arcs: dict[int, list[int]] = {}
        """For each activity on a critical path, the arcs that drive it.

        It also holds the finished activities through which such a path leads."""
        self.ends: set[int] = set()
        """A latest finish that drives another lies on that one's paths, and is no end of its own."""
        self._followed: dict[int, int] = {}
        """For each junction, how many of the arcs into it have been traced."""
        for last in reversed(range(network.size)):
            if (
                early[end_of(last, FINISH)] == times.end
                and last not in self.arcs
                and last not in self._passive
            ):
                self._trace(last)

    def drives(self, arc: int, predecessor: int) -> bool:
        """Whether an activity drives another by this arc, which may leave a junction that it leads into."""
        network = self._network
        if arc not in self.arcs.get(network.targets[arc], ()):
            return False
        if predecessor in self._passive or network.targets[arc] in self._passive:
            return False
        if network.sources[arc] < network.size:
            return True
        side = side_of(network.tails[self._entering[network.sources[arc]][0]])
        return self._is_tight(arc, end_of(predecessor, side))

    def _trace(self, last: int) -> None:
        network, pending = self._network, [last]
        while pending:
            activity = pending.pop()
            self.ends.discard(activity)
            if activity in self.arcs:
                continue
            self.arcs[activity] = [
                arc
                for arc in self._entering.get(activity, ())
                if arc not in self._just_tight and self._is_tight(arc, network.tails[arc])
            ]
            for arc in self.arcs[activity]:
                source = network.sources[arc]
                if source < network.size:
                    pending.append(source)
                else:
                    fresh = self._behind(arc, skip=self._followed.setdefault(source, 0))
                    self._followed[source] += len(fresh)
                    pending += fresh
        self.ends.add(last)

    def _is_tight(self, arc: int, tail: int) -> bool:
        """Whether the arc, if it left that end, would on its own put its head where it is."""
        network, early = self._network, self._early
        return network.begins_by(arc, early[tail]) == early[end_of(network.targets[arc], START)]

    def _behind(self, arc: int, skip: int = 0) -> list[int]:
        """The activities that drive by an arc. Of those before a junction, it is the ones that come last."""
        network = self._network
        if network.sources[arc] < network.size:
            return [network.sources[arc]]
        feeding = self._entering[network.sources[arc]]
        count = bisect(feeding, False, skip, key=lambda each: not self._is_tight(arc, network.tails[each]))
        return [network.sources[each] for each in feeding[skip:count]]

    def drivers(self, activity: int) -> Iterator[int]:
        return iter(sorted({driver for arc in self.arcs[activity] for driver in self._behind(arc)}))

    def paths(self) -> Iterator[list[int]]:
        """Each chain that cannot be traced further without visiting something twice, first activity first."""
        for last in sorted(self.ends):
            path, on_path = [last], {last}
            options = [self.drivers(last)]
            grew = True
            while path:
                driver = next((node for node in options[-1] if node not in on_path), None)
                if driver is None:
                    if grew:
                        yield [v for v in reversed(path) if v not in self._passive]
                    on_path.remove(path.pop())
                    options.pop()
                else:
                    path.append(driver)
                    on_path.add(driver)
                    options.append(self.drivers(driver))
                grew = driver is not None

"""Critical paths: chains of driving links, traced back from the latest finishes."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from xlcpm.engine.cpm.times import Times


class Driving:
    """The arcs that on their own put their head where it is, as far as they lead to a latest finish."""

    def __init__(self, times: Times, holding_back: Collection[int]) -> None:
        """A limit inside a loop is followed only if it is among `holding_back`: else it is just tight."""
        network, early = times.network, times.early
        in_loops = (arc for stage in times.stages if stage.is_loop for arc in stage.arcs)
        just_tight = {arc for arc in in_loops if network.is_limit(arc) and arc not in holding_back}
        entering: dict[int, list[int]] = {}
        for arc, head in enumerate(network.heads):
            entering.setdefault(head >> 1, []).append(arc)

        self.arcs: set[int] = set()
        self.drivers: dict[int, list[int]] = {}
        self.ends: set[int] = set()
        """A latest finish that drives another lies on that one's paths, and is no end of its own."""
        for last in reversed(range(len(network.durations))):
            if early[2 * last + 1] != times.end or last in self.drivers:
                continue
            pending = [last]
            while pending:
                node = pending.pop()
                self.ends.discard(node)
                if node not in self.drivers:
                    driving = [
                        arc
                        for arc in entering.get(node, ())
                        if arc not in just_tight and network.begins_by(arc, early) == early[2 * node]
                    ]
                    self.arcs.update(driving)
                    self.drivers[node] = sorted({network.tails[arc] >> 1 for arc in driving})
                    pending += self.drivers[node]
            self.ends.add(last)

    def paths(self) -> Iterator[list[int]]:
        """Each chain that cannot be traced further without visiting something twice, first activity first."""
        for last in sorted(self.ends):
            path, on_path = [last], {last}
            options = [iter(self.drivers[last])]
            grew = True
            while path:
                driver = next((node for node in options[-1] if node not in on_path), None)
                if driver is None:
                    if grew:
                        yield path[::-1]
                    on_path.remove(path.pop())
                    options.pop()
                else:
                    path.append(driver)
                    on_path.add(driver)
                    options.append(iter(self.drivers[driver]))
                grew = driver is not None

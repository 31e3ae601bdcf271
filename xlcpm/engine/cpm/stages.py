"""The loop finder: a network as loop-free sets and aggregated loops in turn, W1, Q1, W2, ... (Csordas, 2012).

Loops are the strongly connected components, which are found in linear time and not by the paper's matrix.
"""

from __future__ import annotations

import operator
from array import array
from collections.abc import Callable, Sequence
from typing import NamedTuple

from xlcpm.engine.cpm.graphs import components
from xlcpm.engine.cpm.network import Network


class Stage(NamedTuple):
    members: list[int]
    arcs: list[int]
    """For a loop, the arcs inside it. For a loop-free set, those that leave it or the loop before it:
    each after all that lead to its tail."""
    is_loop: bool

    def mirror(self) -> Stage:
        return Stage(self.members[::-1], self.arcs[::-1], self.is_loop)

    def only(self, wanted: Callable[[int], bool]) -> Stage:
        """The stage with some of its arcs."""
        return self._replace(arcs=list(filter(wanted, self.arcs)))


def find_stages(network: Network) -> list[Stage]:
    """The stages in topological order. They alternate, so a loop-free set may be empty."""
    size = len(network.durations)
    if all(map(operator.lt, network.sources, network.targets)):
        # Predecessors come first, as in most tables. Keeping to that order also keeps to the memory's.
        return [
            Stage(list(range(size)), sorted(range(len(network.lags)), key=network.targets.__getitem__), False)
        ]

    first, following = _chains(network)
    targets = array("i", network.targets)  # The order below jumps about, and a list would cost a second jump.
    waiting = [0] * size
    for target in targets:
        waiting[target] += 1

    # Kahn's method takes all that lies before the first loop, which in most projects is everything.
    members = [node for node in range(size) if not waiting[node]]
    arcs: list[int] = []
    for node in members:
        arc = first[node]
        while arc >= 0:
            arcs.append(arc)
            target = targets[arc]
            waiting[target] -= 1
            if not waiting[target]:
                members.append(target)
            arc = following[arc]
    stages = [Stage(members, arcs, False)]

    rest = [node for node in range(size) if waiting[node]]
    leaving: dict[int, list[int]] = {node: [] for node in rest}
    for arc, source in enumerate(network.sources if rest else ()):
        if source in leaving:
            leaving[source].append(arc)
    successors = {node: [targets[arc] for arc in leaving[node]] for node in rest}
    # The search emits its first root last, so this keeps independent loops in the user's order.
    for component in components(reversed(rest), successors):
        node = component[0]
        if len(component) == 1 and node not in successors[node]:
            stages[-1].members.append(node)
            stages[-1].arcs.extend(leaving[node])
        else:
            inside = set(component)
            inner = {node: [arc for arc in leaving[node] if targets[arc] in inside] for node in component}
            exits = [arc for node in component for arc in leaving[node] if targets[arc] not in inside]
            stages += [_loop(network, inner, targets), Stage([], exits, False)]
    return stages


def _chains(network: Network) -> tuple[array[int], array[int]]:
    """The first arc that leaves each activity, and the next after each arc, or -1. Lists would be slower."""
    first, following = array("i", [-1]) * len(network.durations), array("i", [-1]) * len(network.tails)
    for arc, node in zip(reversed(range(len(following))), reversed(network.sources), strict=True):
        following[arc], first[node] = first[node], arc
    return first, following


def _loop(network: Network, inner: dict[int, list[int]], targets: Sequence[int]) -> Stage:
    """Orders a loop so that one sweep runs down every link and back up every maximum lag (Yen, 1970)."""
    onward = {
        node: [targets[arc] for arc in arcs if not network.is_maximum(arc)] for node, arcs in inner.items()
    }
    members = [node for component in components(sorted(inner), onward) for node in component]
    rank = {node: position for position, node in enumerate(members)}
    down = [arc for node in members for arc in inner[node] if rank[targets[arc]] > rank[node]]
    up = [arc for node in reversed(members) for arc in inner[node] if rank[targets[arc]] <= rank[node]]
    return Stage(members, down + up, True)

"""Graph algorithms on numbered nodes. None recurses, so a chain may be as long as memory allows."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from heapq import heappop, heappush

Successors = Sequence[Sequence[int]] | Mapping[int, Sequence[int]]


def components(roots: Iterable[int], successors: Successors) -> list[list[int]]:
    """The strongly connected components that the roots reach, in topological order (Tarjan, 1972).

    >>> components([0], [[1], [2], [1, 3], []])
    [[0], [1, 2], [3]]
    """
    found: list[list[int]] = []
    open_nodes: list[int] = []
    low: dict[int, float] = {}
    for root in roots:
        if root in low:
            continue
        low[root] = 0
        open_nodes.append(root)
        trail = [(root, 0, iter(successors[root]))]
        while trail:
            node, position, rest = trail[-1]
            for successor in rest:
                if successor not in low:
                    low[successor] = len(open_nodes)
                    trail.append((successor, len(open_nodes), iter(successors[successor])))
                    open_nodes.append(successor)
                    break
                if low[successor] < low[node]:
                    low[node] = low[successor]
            else:
                trail.pop()
                if low[node] == position:
                    found.append(open_nodes[position:])
                    del open_nodes[position:]
                    low.update(dict.fromkeys(found[-1], float("inf")))
                elif low[node] < low[trail[-1][0]]:
                    low[trail[-1][0]] = low[node]
    return found[::-1]


def predecessor_order(size: int, edges: Iterable[tuple[int, int]]) -> list[int]:
    """Nodes with their predecessors first, and otherwise by number. Nodes on or after a circle are left out.

    >>> predecessor_order(4, [(2, 0), (0, 3)])
    [1, 2, 0, 3]
    """
    successors: list[list[int]] = [[] for _ in range(size)]
    waiting = [0] * size
    for tail, head in edges:
        successors[tail].append(head)
        waiting[head] += 1
    ready = [node for node in range(size) if not waiting[node]]
    order = []
    while ready:
        order.append(heappop(ready))
        for head in successors[order[-1]]:
            waiting[head] -= 1
            if not waiting[head]:
                heappush(ready, head)
    return order


def circles(parents: Mapping[int, int]) -> Iterator[list[int]]:
    """The circles where each node has at most one parent, each listed with parents before children.

    >>> list(circles({0: 1, 1: 2, 2: 3, 3: 1, 4: 9}))
    [[3, 2, 1]]
    """
    visited_from: dict[int, int] = {}
    for origin in parents:
        trail, node = [], origin
        while node in parents and node not in visited_from:
            visited_from[node] = origin
            trail.append(node)
            node = parents[node]
        if trail and visited_from.get(node) == origin:
            yield trail[trail.index(node) :][::-1]

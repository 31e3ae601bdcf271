"""Sorts a graph into layers, so that every edge runs from left to right (Sugiyama, Tagawa and Toda, 1981)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from xlcpm.engine.cpm.graphs import components

_LONE_NODES_IN_A_ROW = 5


class Edge(NamedTuple):
    tail: int
    head: int
    weight: float = 1
    """How much it matters that the edge is straight."""
    labelled: bool = False


class Layering(NamedTuple):
    layers: list[int]
    """Each node lies in one of these layers."""
    edges: list[Edge]
    """The edges keep their order, but are turned round where they closed a circle."""
    label_layers: dict[int, int]
    """This gives each edge with a label the layer in which the label stands."""
    parts: list[list[int]]
    """The nodes of each connected part. The lone nodes come last, as one part."""


def layering(size: int, edges: Sequence[Edge]) -> Layering:
    """Nodes are numbered from 0. Within a circle the lower numbers go left. No edge may be a self-link."""
    successors = _neighbours(size, edges, both_ways=False)
    order = [node for circle in components(range(size), successors) for node in sorted(circle)]
    place = {node: number for number, node in enumerate(order)}
    onward = [e if place[e.tail] < place[e.head] else e._replace(tail=e.head, head=e.tail) for e in edges]
    layers = _ranks(order, onward)

    connected = sorted(map(sorted, components(range(size), _neighbours(size, edges, both_ways=True))))
    parts = sorted((part for part in connected if len(part) > 1), key=len, reverse=True)
    if lone := [part[0] for part in connected if len(part) == 1]:
        in_a_row = max(max(layers) + 1, _LONE_NODES_IN_A_ROW)
        for number, node in enumerate(lone):
            layers[node] = number % in_a_row
        parts.append(lone)
    layers = _with_room_for_labels(layers, onward)
    labels = {n: (layers[e.tail] + layers[e.head]) // 2 for n, e in enumerate(onward) if e.labelled}
    return Layering(layers, onward, labels, parts)


def _neighbours(size: int, edges: Sequence[Edge], both_ways: bool) -> list[list[int]]:
    neighbours: list[list[int]] = [[] for _ in range(size)]
    for edge in edges:
        neighbours[edge.tail].append(edge.head)
        if both_ways:
            neighbours[edge.head].append(edge.tail)
    return neighbours


def _ranks(order: Sequence[int], edges: Sequence[Edge]) -> list[int]:
    """Each node goes as far left as it can, and then right again where that shortens its edges."""
    successors = _neighbours(len(order), edges, both_ways=False)
    entering = Counter(edge.head for edge in edges)
    ranks = [0] * len(order)
    for node in order:
        for successor in successors[node]:
            ranks[successor] = max(ranks[successor], ranks[node] + 1)
    for node in reversed(order):
        if len(successors[node]) > entering[node]:
            ranks[node] = min(ranks[successor] for successor in successors[node]) - 1
    return ranks


def _with_room_for_labels(ranks: Sequence[int], edges: Sequence[Edge]) -> list[int]:
    """Adds a layer without nodes wherever neighbours are joined by a labelled edge, or by several edges."""
    uses = Counter(edge[:2] for edge in edges)
    crowded = {
        ranks[edge.tail]
        for edge in edges
        if ranks[edge.head] == ranks[edge.tail] + 1 and (edge.labelled or uses[edge[:2]] > 1)
    }
    return [rank + sum(gap < rank for gap in crowded) for rank in ranks]

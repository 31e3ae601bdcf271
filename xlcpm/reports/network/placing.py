"""Gives each node and each bend its height on the page, so that edges run level and nothing overlaps."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from xlcpm.reports.network.layers import Layering
from xlcpm.reports.network.ordering import Neighbours, ordered

LABEL_HEIGHT = 13
"""A label stands on its edge."""

_AROUND_A_NODE, _AROUND_AN_EDGE, _BETWEEN_PARTS = 9, 5, 14
_FIRST_SCREEN = 150
"""A part is turned upside down if it would begin so far below its top that the sheet opened empty."""
_SQUEEZE = 3
"""How much closer than usual an edge may come to its neighbours, to spare it a bend."""
_FEWEST_ROUNDS, _MOST_ROUNDS = 2, 64
_LONG_EDGE = 4
"""How much more it matters to keep the middle of an edge level than its ends."""

_Pull = tuple[float, float]
"""A height that a slot is drawn to, and how strongly."""


class Size(NamedTuple):
    height: float
    reach: float
    """Edges meet a node at the middle of its side, or up to this far above or below."""
    ports: int
    """How many places there are above the middle, and how many below."""


class Route(NamedTuple):
    heights: list[float]
    """The edge has one height in each layer, from its tail to its head."""
    leaves: float
    enters: float
    """Both say how far below its middle the edge meets a node, as a share of the node's reach."""


class Placing(NamedTuple):
    nodes: list[float]
    """These are the heights of the nodes' middles."""
    routes: list[Route]
    extents: list[tuple[float, float]]
    """These are the top and the bottom of each layer."""


def placing(layering: Layering, sizes: Sequence[Size], effort: float) -> Placing:
    """The connected parts stand one below the other.

    `effort` bounds the time: it is how many slots and edges may be visited in the search for a good order.
    """
    slots, top = _Slots(layering, sizes), 0.0
    rounds = min(_MOST_ROUNDS, max(_FEWEST_ROUNDS, int(effort) // (len(slots.y) + len(layering.edges))))
    for part in layering.parts:
        layers = ordered(slots.layers_of(part), slots.before, slots.after, rounds)
        bottom = slots.place(layers, top, rounds)
        if min(slots.y[slot] for slot in layers[0]) > max((top + bottom) / 2, top + _FIRST_SCREEN):
            bottom = slots.place([layer[::-1] for layer in layers], top, rounds)
        top = bottom + _BETWEEN_PARTS
    ports = list(zip(slots.ports(0, 1), slots.ports(-1, -2), strict=True))
    routes = []
    for _ in range(2):  # an edge that has moved may have made room for one before it
        routes = [slots.straighten(chain, *ends) for chain, ends in zip(slots.chains, ports, strict=True)]
    return Placing(slots.y[: len(sizes)], routes, slots.extents())


class _Slots:
    """The nodes, and after them a slot wherever an edge passes through a layer."""

    def __init__(self, layering: Layering, sizes: Sequence[Size]) -> None:
        self._sizes = sizes
        self._layer = list(layering.layers)
        self.chains: list[list[int]] = []
        """A chain holds the slots of one edge, with its two nodes."""
        for edge in layering.edges:
            first = len(self._layer)
            self._layer += range(self._layer[edge.tail] + 1, self._layer[edge.head])
            self.chains.append([edge.tail, *range(first, len(self._layer)), edge.head])

        self._below = [size.height / 2 + _AROUND_A_NODE for size in sizes]
        self._below += [_AROUND_AN_EDGE] * (len(self._layer) - len(sizes))
        self._above = list(self._below)
        for number, layer in layering.label_layers.items():
            chain = self.chains[number]
            self._above[chain[layer - self._layer[chain[0]]]] += LABEL_HEIGHT

        self.y = [0.0] * len(self._layer)
        self._beside: dict[int, tuple[int | None, int | None]] = {}
        self._limits = [(0.0, 0.0)] * len(self.y)
        self.before: list[list[int]] = [[] for _ in self.y]
        self.after: list[list[int]] = [[] for _ in self.y]
        self._weights: dict[tuple[int, int], float] = {}
        for edge, chain in zip(layering.edges, self.chains, strict=True):
            for left, right in pairwise(chain):
                self.after[left].append(right)
                self.before[right].append(left)
                weight = edge.weight * (_LONG_EDGE if min(left, right) >= len(sizes) else 1)
                self._weights[left, right] = self._weights[right, left] = weight

    def layers_of(self, nodes: Sequence[int]) -> list[list[int]]:
        """Fills the layers by a depth-first walk, which keeps chains together and the heaviest on top."""
        layers: list[list[int]] = [[] for _ in range(max(self._layer[node] for node in nodes) + 1)]
        seen, pending = set(), sorted(nodes, key=self._layer.__getitem__)[::-1]
        while pending:
            if (slot := pending.pop()) not in seen:
                seen.add(slot)
                layers[self._layer[slot]].append(slot)
                heavy_first = sorted(self.after[slot], key=lambda head: -self._weights[slot, head])
                pending += reversed([*heavy_first, *self.before[slot]])
        return [layer for layer in layers if layer]

    def place(self, layers: Sequence[Sequence[int]], top: float, rounds: int) -> float:
        """Places one part below `top`, and gives its bottom."""
        for layer in layers:
            for slot, y in zip(layer, self._packed(layer), strict=True):
                self.y[slot] = y
            self._beside.update(
                zip(layer, zip([None, *layer[:-1]], [*layer[1:], None], strict=True), strict=True)
            )
        before, after = self.before, self.after
        for sides in [(before,), (after,), (before,), *[(before, after)] * min(rounds // 3, 6)]:
            for layer in reversed(layers) if sides[0] is after else layers:
                self._settle(layer, sides)
        slots = [slot for layer in layers for slot in layer]
        shift = top - min(self.y[slot] - self._above[slot] for slot in slots)
        bottom = max(self.y[slot] + self._below[slot] for slot in slots) + shift
        for slot in slots:
            self.y[slot] += shift
            self._limits[slot] = top, bottom
        return bottom

    def extents(self) -> list[tuple[float, float]]:
        found = [(math.inf, -math.inf)] * (max(self._layer) + 1)
        for layer, y, above, below in zip(self._layer, self.y, self._above, self._below, strict=True):
            found[layer] = min(found[layer][0], y - above), max(found[layer][1], y + below)
        return found

    def ports(self, end: int, beside: int) -> list[float]:
        """Where each edge meets the node at one of its ends: in order, and the most level in the middle."""
        meeting: dict[int, list[tuple[float, int]]] = {}
        for number, chain in enumerate(self.chains):
            meeting.setdefault(chain[end], []).append((self.y[chain[beside]] - self.y[chain[end]], number))
        levels = [0.0] * len(self.chains)
        for node, rises in meeting.items():
            middle = min(rises, key=lambda rise: abs(rise[0]))
            if abs(middle[0]) > self._sizes[node].reach / 2 and min(rises)[0] < 0 < max(rises)[0]:
                middle = (0, -1)
            above = sorted((rise for rise in rises if rise < middle), reverse=True)
            for sign, others in ((-1, above), (1, sorted(rise for rise in rises if rise > middle))):
                ports = self._sizes[node].ports
                for place, (_, number) in enumerate(others, 1):
                    levels[number] = sign * min(place, ports) / min(ports, max(len(others), 1.5))
        return levels

    def straighten(self, chain: Sequence[int], leaves: float, enters: float) -> Route:
        """Makes each stretch of an edge level for as long as the slots above and below it allow."""
        tail, *bends, head = chain
        start = self.y[tail] + leaves * self._sizes[tail].reach
        end = self.y[head] + enters * self._sizes[head].reach
        runs: list[tuple[float, float, list[int]]] = []
        for slot in bends:
            high, low = self._corridor(slot)
            if runs and max(high, runs[-1][0]) <= min(low, runs[-1][1]):
                earlier_high, earlier_low, run = runs.pop()
                high, low = max(high, earlier_high), min(low, earlier_low)
            else:
                run = []
            run.append(slot)
            runs.append((high, low, run))
        for high, low, run in runs:
            ends = [start] * (run[0] == bends[0]) + [end] * (run[-1] == bends[-1])
            usual = min(max(self.y[run[len(run) // 2]], high), low)
            level = next((y for y in ends if high <= y <= low), usual)
            for slot in run:
                self.y[slot] = level
        return Route([start, *(self.y[slot] for slot in bends), end], leaves, enters)

    def _corridor(self, slot: int) -> tuple[float, float]:
        """The highest and the lowest place that are free for a slot."""
        top, bottom = self._limits[slot]
        upper, lower = self._beside[slot]
        if upper is not None:
            top = self.y[upper] + self._below[upper]
        if lower is not None:
            bottom = self.y[lower] - self._above[lower]
        return top + self._above[slot] - _SQUEEZE, bottom - self._below[slot] + _SQUEEZE

    def _packed(self, layer: Sequence[int]) -> list[float]:
        return list(accumulate((self._below[a] + self._above[b] for a, b in pairwise(layer)), initial=0))

    def _settle(self, layer: Sequence[int], sides: Sequence[Neighbours]) -> None:
        """Moves each slot to the median of its neighbours. Slots that would collide move as one block."""
        offsets = self._packed(layer)
        blocks: list[tuple[float, int, list[_Pull]]] = []
        for slot, offset in zip(layer, offsets, strict=True):
            pulls: list[_Pull] = [
                (self.y[n] - offset, self._weights[slot, n]) for side in sides for n in side[slot]
            ]
            pulls = pulls or [(self.y[slot] - offset, 1 / 64)]
            height, size = _median(pulls), 1
            while blocks and blocks[-1][0] > height:
                _, more, others = blocks.pop()
                pulls, size = others + pulls, size + more
                height = _median(pulls)
            blocks.append((height, size, pulls))
        heights = (height for height, size, _ in blocks for _ in range(size))
        for slot, offset, height in zip(layer, offsets, heights, strict=True):
            self.y[slot] = height + offset


def _median(pulls: list[_Pull]) -> float:
    """Where the pulls above and below balance over a stretch, its middle."""
    pulls.sort()
    rest = math.fsum([weight for _, weight in pulls]) / 2
    for (height, weight), (following, _) in pairwise(pulls):
        rest -= weight
        if rest <= 0:
            return height if rest else (height + following) / 2
    return pulls[-1][0]

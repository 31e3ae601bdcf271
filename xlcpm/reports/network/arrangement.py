"""Arranges nodes and arrows within the width of a page.

Nodes and labels stand in layers. Within a layer an arrow runs level, in room of its own, and it slants only
in the gaps between layers, so no arrow can pass through a node.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from xlcpm.common.shapes import Box, Cluster, Line, Point, Text
from xlcpm.reports import style
from xlcpm.reports.lettering import shortened, width_of
from xlcpm.reports.network.folding import Reach, folded
from xlcpm.reports.network.layers import Edge, layering
from xlcpm.reports.network.nodes import Node
from xlcpm.reports.network.placing import LABEL_HEIGHT, placing
from xlcpm.reports.network.selection import Arrow

MARGIN = 12
PLAIN, DOUBLE = Line((), style.MUTED, 1, arrow=True), Line((), style.RED, 3, double=True, arrow=True)

_NARROWEST_GAP, _NARROWEST_GAP_AT_A_LABEL, _WIDEST_GAP = 32, 22, 200
_GAP_PER_RISE = 0.4
_STUB = 6
"""An arrow that is not glued to its node runs level this far outside the layer, to seat its head."""
_WIDEST_LABEL, _ABOVE_ITS_ARROW = 170, 1.5
_CRITICAL_WEIGHT, _SIGNPOST_WEIGHT = 50, 1 / 8
_MOST_LANES = 8
"""The eye cannot follow more arrows than these from one band to the next."""


class ArrangedGraph:
    def __init__(self, nodes: Sequence[Node], arrows: Sequence[Arrow], width: float, effort: float) -> None:
        """Only the sizes of the nodes count here. `placing` tells what `effort` is."""
        self._arrows, self._layering = arrows, layering(len(nodes), list(map(_edge, arrows)))
        self._labels = {number: _label(arrow) for number, arrow in enumerate(arrows) if arrow.label}
        layers = self._layering.layers
        self._heights, self._routes, extents = placing(self._layering, [node.size for node in nodes], effort)
        gaps: list[dict[int, Point]] = [{} for _ in extents]
        for number, (edge, route) in enumerate(zip(self._layering.edges, self._routes, strict=True)):
            for layer, heights in enumerate(pairwise(route.heights), layers[edge.tail]):
                gaps[layer][number] = heights
        self._folding = folded(self._side_by_side(nodes, gaps), extents, gaps, width - MARGIN)
        self.width, self.height = self._folding.right + MARGIN, self._folding.bottom
        self.is_folded = self._folding.lanes > 0

    def fits(self, width: float, height: float) -> bool:
        return self.width <= width and self.height <= height and self._folding.lanes <= _MOST_LANES

    def shapes(self, nodes: Sequence[Node], top: float) -> Iterator[Box | Line | Cluster]:
        spans, drops = self._folding.spans, self._folding.drops
        placed = [
            node.at(sum(spans[layer]) / 2, top + y + drops[layer])
            for node, layer, y in zip(nodes, self._layering.layers, self._heights, strict=True)
        ]
        yield from (node.group for node in placed)
        for number in sorted(range(len(self._arrows)), key=lambda number: self._arrows[number].critical):
            yield self._line(number, placed, top)
        for number, text in self._labels.items():
            layer = self._layering.label_layers[number]
            first = self._layering.layers[self._layering.edges[number].tail]
            x, width = sum(spans[layer]) / 2, width_of(text)
            y = top + self._routes[number].heights[layer - first] + drops[layer] - _ABOVE_ITS_ARROW
            yield Box(x - width / 2, y - LABEL_HEIGHT, width, LABEL_HEIGHT, [text])

    def _side_by_side(self, nodes: Sequence[Node], gaps: Sequence[Mapping[int, Point]]) -> list[Reach]:
        """A gap is the wider the more an arrow climbs in it."""
        with_nodes = set(self._layering.layers)
        widths = [0.0] * len(gaps)
        for node, layer in zip(nodes, self._layering.layers, strict=True):
            widths[layer] = max(widths[layer], node.width)
        for number, layer in self._layering.label_layers.items():
            widths[layer] = max(widths[layer], math.ceil(width_of(self._labels[number])))
        spans, x = [], float(MARGIN)
        for layer, (width, gap) in enumerate(zip(widths, gaps, strict=True)):
            spans.append((x, x + width))
            rise = max((abs(right - left) for left, right in gap.values()), default=0)
            least = _NARROWEST_GAP if {layer, layer + 1} <= with_nodes else _NARROWEST_GAP_AT_A_LABEL
            x += width + min(_WIDEST_GAP, max(least, math.ceil(rise * _GAP_PER_RISE)))
        return spans

    def _line(self, number: int, nodes: Sequence[Node], top: float) -> Line:
        arrow, edge, route = self._arrows[number], self._layering.edges[number], self._routes[number]
        leaving, start = nodes[edge.tail].port("right", route.leaves)
        entering, end = nodes[edge.head].port("left", route.enters)
        folding = self._folding
        way: list[Point] = []
        for layer, y in enumerate(route.heights, self._layering.layers[edge.tail]):
            way += [(x, y + folding.drops[layer]) for x in folding.spans[layer]]
            way += folding.detours.get((number, layer), ())
        way = [(x, y + top) for x, y in way]
        if not start:
            way[1] = way[1][0] + _STUB, way[1][1]
        if not end:
            way[-2] = way[-2][0] - _STUB, way[-2][1]
        points = _without_needless_bends([leaving, *way[1:-1], entering])
        if edge.tail != arrow.tail:
            points, start, end = points[::-1], end, start
        look = DOUBLE if arrow.critical else PLAIN
        return look._replace(points=points, dashed=arrow.dashed, start=start, end=end, name=arrow.name)


def _label(arrow: Arrow) -> Text:
    """A long name is cut, but never the time that follows it."""
    text = Text(arrow.label, style.RED if arrow.critical else style.INK)
    name, colon, time = arrow.label.rpartition(": ")
    return text._replace(text=shortened(text._replace(text=name), _WIDEST_LABEL, 1).text + colon + time)


def _without_needless_bends(points: Sequence[Point]) -> list[Point]:
    distinct = [points[0], *(point for before, point in pairwise(points) if math.dist(before, point) > 0.01)]
    triples = zip(distinct, distinct[1:], distinct[2:], strict=False)
    bends = (b for a, b, c in triples if not (math.isclose(a[1], b[1]) and math.isclose(b[1], c[1])))
    return [points[0], *bends, points[-1]]


def _edge(arrow: Arrow) -> Edge:
    ends = (arrow.head, arrow.tail) if arrow.backward else (arrow.tail, arrow.head)
    weight = _CRITICAL_WEIGHT if arrow.critical and not arrow.backward else 1
    return Edge(*ends, weight * (_SIGNPOST_WEIGHT if arrow.is_signposted else 1), labelled=bool(arrow.label))

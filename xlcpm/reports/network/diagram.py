"""The network diagram as shapes.

Nodes and labels stand in layers. Within a layer an arrow runs level, in room of its own, and it slants only
in the gaps between layers, so no arrow can pass through a node.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from xlcpm.common.shapes import ROW_HEIGHT, Box, Cluster, Line, Point, Text
from xlcpm.engine import Schedule
from xlcpm.reports import style, summary
from xlcpm.reports.lettering import shortened, width_of
from xlcpm.reports.network.folding import Reach, folded
from xlcpm.reports.network.nodes import Node, nodes
from xlcpm.reports.network.placing import LABEL_HEIGHT, placing
from xlcpm.reports.network.selection import Arrow, Selection, select

TITLE = "Network diagram"
MARGIN = 12

_NOTE_SIZE = 11
_NARROWEST_GAP, _NARROWEST_GAP_AT_A_LABEL, _WIDEST_GAP = 32, 22, 200
_GAP_PER_RISE = 0.4
_STUB = 6
"""An arrow that meets a circle off its middle runs level this far outside the layer, to seat its head."""
_WIDEST_LABEL, _ABOVE_ITS_ARROW = 170, 1.5
_EVENT_KEY = "event", "Arc, with its time. An event shows its early and late time.", "Maximal constraint."
_ACTIVITY_KEY = (
    "activity",
    "Link: finish to start, unless it shows a type and lag.",
    "Link with a maximum lag.",
)
_PLAIN, _DOUBLE = Line((), style.MUTED, 1, arrow=True), Line((), style.RED, 3, double=True, arrow=True)


class Diagram(NamedTuple):
    notes: list[str]
    """Each note has a row under the title, which takes two rows. The shapes leave room for them."""
    shapes: list[Box | Line | Cluster]
    cuts: list[float] | None
    """Page breaks at these places cut no node. It is None if the diagram was folded to fit one page."""
    width: float
    height: float


def diagram(schedule: Schedule) -> Diagram:
    selection = select(schedule)
    boxes, sample = nodes(schedule, selection.nodes)
    notes = [summary.headline(schedule), *filter(None, [selection.note])]
    top = (len(notes) + 2) * ROW_HEIGHT + 8
    key, key_right = _key(sample, top, selection, schedule.project.event_network)
    graph = _Graph(selection, boxes, top + sample.size.height + 14)

    longest_note = max(width_of(Text(note, style.MUTED, _NOTE_SIZE)) for note in notes)
    width = math.ceil(max(graph.right, key_right, MARGIN + longest_note)) + MARGIN
    cuts = [(right + left) / 2 for (_, right), (left, _) in pairwise(graph.spans)]
    return Diagram(notes, [*key, *graph.shapes()], None if graph.is_folded else cuts, width, graph.bottom)


class _Graph:
    def __init__(self, selection: Selection, boxes: Sequence[Node], top: float) -> None:
        self._arrows, self._layering = selection.arrows, selection.layering
        self._labels = {number: _label(arrow) for number, arrow in enumerate(self._arrows) if arrow.label}
        layers = self._layering.layers
        placed = placing(self._layering, [box.size for box in boxes], top)
        self._routes = placed.routes
        gaps: list[dict[int, Point]] = [{} for _ in range(max(layers) + 1)]
        for number, (edge, route) in enumerate(zip(self._layering.edges, self._routes, strict=True)):
            for layer, heights in enumerate(pairwise(route.heights), layers[edge.tail]):
                gaps[layer][number] = heights

        spans = self._side_by_side(boxes[0].width, gaps)
        self.spans, self._drops, self._detours, self.right = folded(spans, top, placed.bottom, gaps)
        self.is_folded = self._drops[-1] > 0
        self.bottom = placed.bottom + self._drops[-1]
        self._nodes = [
            box.at(sum(self.spans[layer]) / 2, y + self._drops[layer])
            for box, layer, y in zip(boxes, layers, placed.nodes, strict=True)
        ]

    def shapes(self) -> Iterator[Box | Line | Cluster]:
        yield from (node.group for node in self._nodes)
        for number in sorted(range(len(self._arrows)), key=lambda number: self._arrows[number].critical):
            yield self._line(number)
        for number, text in self._labels.items():
            layer = self._layering.label_layers[number]
            first = self._layering.layers[self._layering.edges[number].tail]
            x, width = sum(self.spans[layer]) / 2, width_of(text)
            y = self._routes[number].heights[layer - first] + self._drops[layer] - _ABOVE_ITS_ARROW
            yield Box(x - width / 2, y - LABEL_HEIGHT, width, LABEL_HEIGHT, [text])

    def _side_by_side(self, node_width: float, gaps: Sequence[Mapping[int, Point]]) -> list[Reach]:
        """A gap is the wider the more an arrow climbs in it."""
        with_nodes = set(self._layering.layers)
        widths = [node_width * (layer in with_nodes) for layer in range(len(gaps))]
        for number, layer in self._layering.label_layers.items():
            widths[layer] = max(widths[layer], math.ceil(width_of(self._labels[number])))
        spans, x = [], float(MARGIN)
        for layer, (width, gap) in enumerate(zip(widths, gaps, strict=True)):
            spans.append((x, x + width))
            rise = max((abs(right - left) for left, right in gap.values()), default=0)
            least = _NARROWEST_GAP if {layer, layer + 1} <= with_nodes else _NARROWEST_GAP_AT_A_LABEL
            x += width + min(_WIDEST_GAP, max(least, math.ceil(rise * _GAP_PER_RISE)))
        return spans

    def _line(self, number: int) -> Line:
        arrow, edge, route = self._arrows[number], self._layering.edges[number], self._routes[number]
        leaving, start = self._nodes[edge.tail].port("right", route.leaves)
        entering, end = self._nodes[edge.head].port("left", route.enters)
        way: list[Point] = []
        for layer, y in enumerate(route.heights, self._layering.layers[edge.tail]):
            way += [(x, y + self._drops[layer]) for x in self.spans[layer]]
            way += self._detours.get((number, layer), ())
        if not start:
            way[1] = way[1][0] + _STUB, way[1][1]
        if not end:
            way[-2] = way[-2][0] - _STUB, way[-2][1]
        points = _without_needless_bends([leaving, *way[1:-1], entering])
        if edge.tail != arrow.tail:
            points, start, end = points[::-1], end, start
        name = f"{arrow.link.predecessor} → {arrow.link.successor}"
        look = _DOUBLE if arrow.critical else _PLAIN
        return look._replace(points=points, dashed=arrow.dashed, start=start, end=end, name=name)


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


def _key(
    sample: Node, top: float, selection: Selection, events: bool
) -> tuple[list[Box | Line | Cluster], float]:
    """The shapes of the key, and how far to the right they reach."""
    noun, usual, dashed = _EVENT_KEY if events else _ACTIVITY_KEY
    entries = [(_DOUBLE, f"Critical path. {style.CRITICAL_MARK} marks a critical {noun}."), (_PLAIN, usual)]
    if any(arrow.dashed for arrow in selection.arrows):
        entries.append((_PLAIN._replace(dashed=True), dashed))
    node = sample.at(MARGIN + sample.width / 2, top + sample.size.height / 2)
    shapes: list[Box | Line | Cluster] = [node.group._replace(name="Key", description="")]
    x, right = MARGIN + sample.width + 20, 0.0
    for row, (line, words) in enumerate(entries):
        y, text = top + sample.size.height / 2 + (row - (len(entries) - 1) / 2) * 17, Text(words, style.MUTED)
        shapes.append(line._replace(points=[(x, y), (x + 36, y)], name="Key"))
        shapes.append(Box(x + 40, y - LABEL_HEIGHT / 2, width_of(text), LABEL_HEIGHT, [text], align="left"))
        right = max(right, x + 40 + width_of(text))
    return shapes, right

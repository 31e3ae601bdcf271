"""Folds a long diagram into bands, as text is wrapped, so that it fits the width of a page."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from xlcpm.common.shapes import Point

Reach = tuple[float, float]
"""A reach is the left and the right edge of a layer, or its top and its bottom."""

_Gaps = Sequence[Mapping[int, Point]]
"""For each layer, the edges that leave it, with their heights in it and in the next."""

_LANE, _CLEARANCE = 7, 16


class Folding(NamedTuple):
    spans: list[Reach]
    drops: list[float]
    """How far each layer has moved down."""
    detours: dict[tuple[int, int], list[Point]]
    """The way of an edge from a layer that ends a band to the next band, by edge and layer."""
    right: float
    bottom: float
    lanes: int
    """The most edges that run from one band to the next."""


def folded(spans: Sequence[Reach], extents: Sequence[Reach], gaps: _Gaps, width: float) -> Folding:
    margin = spans[0][0]
    moved: list[Reach] = []
    drops: list[float] = []
    detours = {}
    bottom, reach, most_lanes = 0.0, 0.0, 0
    for band, shift in _bands(spans, gaps, width):
        arriving = gaps[band.start - 1] if band.start else {}
        drop = bottom + len(arriving) * _LANE - min(extents[layer][0] for layer in band)
        # The edges travel side by side, so they cross no more than they did.
        for lane, edge in enumerate(sorted(arriving, key=arriving.__getitem__, reverse=True)):
            leaves, enters = arriving[edge]
            out, back, y = (start + lane * _LANE for start in (moved[-1][1] + _CLEARANCE, margin, bottom))
            way = [(out, leaves + drops[-1]), (out, y), (back, y), (back, enters + drop)]
            detours[edge, band.start - 1], reach = way, max(reach, out)
        moved += [(spans[layer][0] - shift, spans[layer][1] - shift) for layer in band]
        drops += [drop] * len(band)
        bottom = drop + max(extents[layer][1] for layer in band)
        reach, most_lanes = max(reach, moved[-1][1]), max(most_lanes, len(arriving))
    return Folding(moved, drops, detours, reach, bottom, most_lanes)


def _bands(spans: Sequence[Reach], gaps: _Gaps, width: float) -> Iterator[tuple[range, float]]:
    """The layers of each band, and how far they move to the left."""

    def lanes_after(layer: int) -> float:
        return _CLEARANCE + len(gaps[layer]) * _LANE if layer >= 0 and gaps[layer] else 0

    first = 0
    while first < len(spans):
        shift = spans[first][0] - spans[0][0] - lanes_after(first - 1)
        layers = range(first, len(spans))
        last = max((n for n in layers if spans[n][1] - shift + lanes_after(n) <= width), default=first)
        yield range(first, last + 1), shift
        first = last + 1

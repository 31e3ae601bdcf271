"""Folds a long, thin diagram into bands, as text is wrapped, so that it fits a screen and a page."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from xlcpm.common.shapes import Point

Reach = tuple[float, float]
"""A reach is the left and the right edge of a layer."""

_WIDEST_UNFOLDED, _TALLEST_FOLDED = 1440, 400
_NARROWEST_BAND, _PAGE_SHAPE = 1200, 1.45
_LANE, _CLEARANCE = 7, 16


class Folding(NamedTuple):
    spans: list[Reach]
    drops: list[float]
    """How far each layer has moved down."""
    detours: dict[tuple[int, int], list[Point]]
    """The way of an edge from a layer that ends a band to the next band, by edge and layer."""
    right: float


def folded(spans: Sequence[Reach], top: float, bottom: float, gaps: Sequence[Mapping[int, Point]]) -> Folding:
    """`gaps` has, for each layer, the edges that leave it, with their heights in it and in the next."""
    margin, width, height = spans[0][0], spans[-1][1], bottom - top
    if width <= _WIDEST_UNFOLDED or height > _TALLEST_FOLDED:
        return Folding(list(spans), [0] * len(spans), {}, width)
    band = max(_NARROWEST_BAND, math.sqrt(width * (height + 2 * _CLEARANCE) * _PAGE_SHAPE))
    band = width / math.ceil(width / band) + max(right - left for left, right in spans) + 2 * _CLEARANCE

    moved, drops, detours = [spans[0]], [0.0], {}
    shift = drop = reach = 0.0
    for layer, (left, right) in enumerate(spans[1:]):
        if right - shift > band:
            # The edges travel side by side, so they cross no more than they did.
            edges = sorted(gaps[layer], key=gaps[layer].__getitem__, reverse=True)
            lanes = len(edges) * _LANE
            for lane, edge in enumerate(edges):
                leaves, enters = gaps[layer][edge]
                out, back, y = (
                    moved[-1][1] + _CLEARANCE + lane * _LANE,
                    margin + lane * _LANE,
                    bottom + lane * _LANE,
                )
                way = [(out, leaves), (out, y), (back, y), (back, enters + height + lanes)]
                detours[edge, layer] = [(x, y + drop) for x, y in way]
                reach = max(reach, out)
            shift, drop = left - margin - lanes - _CLEARANCE, drop + height + lanes
        moved.append((left - shift, right - shift))
        drops.append(drop)
    return Folding(moved, drops, detours, max(reach, *(right for _, right in moved)))

"""Shapes described as data, to be drawn on a sheet or as SVG.

Lengths are points from the top left corner of the picture, which on a sheet is that of A1.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

FONT = "Calibri"
INSET = 3
"""Between the side of a box and its text."""
LEADING = 1.22
"""The height of a line of text, as a share of its size."""
ROW_HEIGHT = 15
"""Of the rows under a sheet's shapes."""
POINTS_PER_CHARACTER = 5.25
"""Columns are measured in characters of this width."""

Point = tuple[float, float]


class Text(NamedTuple):
    """A paragraph."""

    text: str
    color: str
    size: float = 9
    bold: bool = False


class Box(NamedTuple):
    """An outline, a patch of colour or a text, or all three. The text is centred from top to bottom."""

    x: float
    y: float
    width: float
    height: float
    texts: Sequence[Text] = ()
    fill: str | None = None
    outline: str | None = None
    weight: float = 0.75
    form: Literal["rectangle", "ellipse", "diamond", "pointer"] = "rectangle"
    """A pointer is a triangle that points down."""
    align: Literal["left", "center", "right"] = "center"
    wrap: bool = False


class Glue(NamedTuple):
    """Holds the end of a line to a box, so that it follows when the box is dragged."""

    box: Box
    side: Literal["left", "right"]


class Line(NamedTuple):
    points: Sequence[Point]
    color: str
    weight: float = 1
    dashed: bool = False
    double: bool = False
    arrow: bool = False
    """At the last point."""
    start: Glue | None = None
    end: Glue | None = None
    name: str = ""
    small_head: bool = False
    """Whether the arrowhead is to fit between two rows."""


class Cluster(NamedTuple):
    """Boxes that move as one."""

    name: str
    boxes: Sequence[Box]
    description: str = ""
    """For screen readers, and as a tooltip."""


class Pinned(NamedTuple):
    """Shapes that keep to a sheet's columns, whose true widths differ from one machine to the next."""

    lefts: Sequence[float]
    """Where each column is meant to begin."""
    shapes: Sequence[Box | Line | Cluster]
    first_row: float = ROW_HEIGHT
    """The height of the first row, which may hold a title."""
    tops: Sequence[float] = ()
    """Where each row begins, if they differ in height. It takes the place of `first_row`."""


Shape = Box | Line | Cluster | Pinned


def bounds(shape: Box | Line | Cluster) -> Box:
    """The least rectangle around a shape."""
    if isinstance(shape, Box):
        return shape
    if isinstance(shape, Line):
        corners = shape.points
    else:
        corners = [p for b in shape.boxes for p in ((b.x, b.y), (b.x + b.width, b.y + b.height))]
    xs, ys = zip(*corners, strict=True)
    return Box(min(xs), min(ys), max(xs) - min(xs), max(ys) - min(ys))


def cut_short(points: Sequence[Point], length: float) -> list[Point]:
    """A line without its last stretch, which is where an arrowhead goes.

    >>> cut_short([(0, 0), (10, 0), (10, 2)], 5)
    [(0, 0), (7.0, 0.0)]
    """
    *kept, (x, y) = points
    before_x, before_y = kept[-1]
    last_leg = abs(complex(x - before_x, y - before_y))
    if last_leg <= length:
        return cut_short(kept, length - last_leg) if len(kept) > 1 else [kept[0], kept[0]]
    share = length / last_leg
    return [*kept, (x + (before_x - x) * share, y + (before_y - y) * share)]

"""Draws shapes as SVG."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from html import escape

from xlcpm.common.shapes import FONT, INSET, LEADING, Box, Cluster, Line, Point, cut_short
from xlcpm.reports.lettering import lines_of, one_line
from xlcpm.reports.style import WHITE

_FONTS = f"{FONT}, Carlito, 'Segoe UI', Helvetica, Arial, sans-serif"
_PIXELS_PER_POINT = 4 / 3
_SMALL_HEAD = 4
_BASELINE = 0.94
"""The baseline lies this far below the top of a line of text, as a share of the type's size."""


def document(title: str, width: float, height: float, shapes: Iterable[Box | Line | Cluster]) -> str:
    """A picture on white, so that it reads on a dark page too. Later shapes cover earlier ones."""
    size = f'width="{round(width * _PIXELS_PER_POINT)}" height="{round(height * _PIXELS_PER_POINT)}"'
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {_n(width)} {_n(height)}" '
            f'font-family="{_FONTS}" role="img">',
            f"<title>{_safe(title)}</title>",
            _box(Box(0, 0, width, height, fill=WHITE)),
            *map(_shape, shapes),
            "</svg>\n",
        ]
    )


def _shape(shape: Box | Line | Cluster) -> str:
    if isinstance(shape, Cluster):
        return (
            f"<g><title>{_safe(shape.description or shape.name)}</title>{''.join(map(_box, shape.boxes))}</g>"
        )
    return _box(shape) if isinstance(shape, Box) else _line(shape)


def _box(box: Box) -> str:
    return (_form(box) if box.fill or box.outline else "") + "".join(_texts(box))


def _form(box: Box) -> str:
    paint = f'fill="#{box.fill}"' if box.fill else 'fill="none"'
    if box.outline:
        paint += f' stroke="#{box.outline}" stroke-width="{_n(box.weight)}"'
    left, top, width, height = box[:4]
    if box.form == "rectangle":
        return f'<rect x="{_n(left)}" y="{_n(top)}" width="{_n(width)}" height="{_n(height)}" {paint}/>'
    x, y, right, bottom = left + width / 2, top + height / 2, left + width, top + height
    if box.form == "ellipse":
        return f'<ellipse cx="{_n(x)}" cy="{_n(y)}" rx="{_n(width / 2)}" ry="{_n(height / 2)}" {paint}/>'
    upper = [(left, y), (x, top), (right, y)] if box.form == "diamond" else [(left, top), (right, top)]
    return f'<polygon points="{_points([*upper, (x, bottom)])}" {paint}/>'


def _texts(box: Box) -> Iterator[str]:
    lines = [(line, t) for t in box.texts for line in (lines_of(t, box.width) if box.wrap else [t.text])]
    x, anchor = {
        "left": (box.x + INSET, ""),
        "center": (box.x + box.width / 2, ' text-anchor="middle"'),
        "right": (box.x + box.width - INSET, ' text-anchor="end"'),
    }[box.align]
    top = box.y + (box.height - sum(text.size * LEADING for _, text in lines)) / 2
    for line, text in lines:
        weight = ' font-weight="bold"' * text.bold
        yield (
            f'<text x="{_n(x)}" y="{_n(top + text.size * _BASELINE)}" font-size="{_n(text.size)}" '
            f'fill="#{text.color}"{weight}{anchor}>{_safe(line)}</text>'
        )
        top += text.size * LEADING


def _line(line: Line) -> str:
    head_length = _SMALL_HEAD if line.small_head else max(6.5 * min(line.weight, 1), 2.8 * line.weight)
    points = cut_short(line.points, head_length) if line.arrow else line.points
    dashes = ' stroke-dasharray="5 3"' * line.dashed
    strokes = [_stroke(points, line.color, line.weight, dashes)]
    if line.double:
        strokes.append(_stroke(points, WHITE, line.weight / 3))
    if line.arrow:
        tip, base = complex(*line.points[-1]), complex(*points[-1])
        corners = (tip, base + (tip - base) * 0.45j, base - (tip - base) * 0.45j)
        strokes.append(
            f'<polygon points="{_points([(c.real, c.imag) for c in corners])}" fill="#{line.color}"/>'
        )
    return "".join(strokes)


def _stroke(points: Sequence[Point], color: str, weight: float, extras: str = "") -> str:
    join = ' stroke-linejoin="round"' * (len(points) > 2)
    pen = f'stroke="#{color}" stroke-width="{_n(weight)}"{join}{extras}'
    return f'<polyline points="{_points(points)}" fill="none" {pen}/>'


def _points(points: Sequence[Point]) -> str:
    return " ".join(f"{_n(x)},{_n(y)}" for x, y in points)


def _n(number: float) -> str:
    return f"{number:.2f}".rstrip("0").rstrip(".")


def _safe(text: str) -> str:
    return escape(one_line(text), quote=False)

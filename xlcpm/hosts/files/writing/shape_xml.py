"""Draws shapes in DrawingML, so that they are Excel's own: users can move, restyle and copy them."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import count

from xlcpm.common.shapes import (
    FONT,
    INSET,
    ROW_HEIGHT,
    Box,
    Cluster,
    Glue,
    Line,
    Pinned,
    Shape,
    Text,
    bounds,
    cut_short,
)
from xlcpm.hosts.files.markup import escape, printable, quoted

_EMU_PER_POINT = 12_700
_PRESETS = {"rectangle": "rect", "ellipse": "ellipse", "diamond": "diamond", "pointer": "flowChartMerge"}
_ALIGNMENTS = {"left": "l", "center": "ctr", "right": "r"}


def anchors(shapes: Sequence[Shape], first_id: int) -> str:
    """Gives the shapes as anchors of a drawing part, with IDs from `first_id` on."""
    drawing = _Drawing(first_id)
    return "".join(
        anchor
        for shape in shapes
        for anchor in (
            drawing.anchors(shape.shapes, shape)
            if isinstance(shape, Pinned)
            else drawing.anchors([shape], None)
        )
    )


class _Drawing:
    """A line can be glued only to a box that was drawn before it."""

    def __init__(self, first_id: int) -> None:
        self._numbers = count(first_id)
        self._ids: dict[Box, int] = {}

    def anchors(self, shapes: Sequence[Box | Line | Cluster], grid: Pinned | None) -> Iterator[str]:
        for shape in shapes:
            if isinstance(shape, Line):
                for piece in _pieces(shape):
                    yield _anchor(self._line(piece), bounds(piece), grid)
            else:
                xml = self._box(shape) if isinstance(shape, Box) else self._group(shape)
                yield _anchor(xml, bounds(shape), grid)

    def _identity(self, name: str, description: str = "") -> tuple[int, str]:
        number = next(self._numbers)
        described = f" descr={quoted(description)}" if description else ""
        return number, f'<xdr:cNvPr id="{number}" name={quoted(name[:200])}{described}/>'

    def _group(self, group: Cluster) -> str:
        _, identity = self._identity(group.name, group.description)
        frame = bounds(group)
        return (
            f"<xdr:grpSp><xdr:nvGrpSpPr>{identity}<xdr:cNvGrpSpPr/></xdr:nvGrpSpPr>"
            f"<xdr:grpSpPr><a:xfrm>{_frame(frame)}{_frame(frame, 'a:chOff', 'a:chExt')}</a:xfrm>"
            f"</xdr:grpSpPr>{''.join(map(self._box, group.boxes))}</xdr:grpSp>"
        )

    def _box(self, box: Box) -> str:
        self._ids[box._replace(texts=())], identity = self._identity("Text" if box.texts else "Shape")
        outline = f'<a:ln w="{emu(box.weight)}">{_fill(box.outline)}</a:ln>'
        return _shape(identity, box, _preset(_PRESETS[box.form]) + _fill(box.fill) + outline)

    def _line(self, line: Line) -> str:
        _, identity = self._identity(line.name or "Line")
        frame = bounds(line)
        if len(line.points) > 2 or not (line.start or line.end):
            return _shape(identity, frame, _path(line, frame) + _fill(None) + _pen(line))
        (from_x, from_y), (to_x, to_y) = line.points
        flips = ' flipH="1"' * (to_x < from_x) + ' flipV="1"' * (to_y < from_y)
        glue = self._glue("stCxn", line.start) + self._glue("endCxn", line.end)
        return (
            f'<xdr:cxnSp macro=""><xdr:nvCxnSpPr>{identity}<xdr:cNvCxnSpPr>{glue}</xdr:cNvCxnSpPr>'
            f"</xdr:nvCxnSpPr><xdr:spPr><a:xfrm{flips}>{_frame(frame)}</a:xfrm>"
            f"{_preset('straightConnector1')}{_pen(line)}</xdr:spPr></xdr:cxnSp>"
        )

    def _glue(self, tag: str, glue: Glue | None) -> str:
        """A shape's sites are numbered anticlockwise from its top. An ellipse has eight, the others four."""
        if glue is None:
            return ""
        site = (1 if glue.side == "left" else 3) * (2 if glue.box.form == "ellipse" else 1)
        return f'<a:{tag} id="{self._ids[glue.box._replace(texts=())]}" idx="{site}"/>'


def _shape(identity: str, box: Box, looks: str) -> str:
    return (
        f'<xdr:sp macro="" textlink=""><xdr:nvSpPr>{identity}<xdr:cNvSpPr/></xdr:nvSpPr>'
        f"<xdr:spPr><a:xfrm>{_frame(box)}</a:xfrm>{looks}</xdr:spPr>{_text_body(box)}</xdr:sp>"
    )


def _pieces(line: Line) -> Iterator[Line]:
    legs = list(_legs(line))
    yield from legs
    # LibreOffice draws a compound line as one thick stroke, so a pale one is laid along its middle.
    # A white one would wipe out the whole line where a PDF is shown small, with one pixel for both.
    for leg in legs if line.double else ():
        core = cut_short(leg.points, 3 * leg.weight) if leg.arrow else leg.points
        yield Line(core, _paler(leg.color), leg.weight / 3, name=leg.name)


def _paler(color: str) -> str:
    """Half way to white.

    >>> _paler("C0272D")
    'DF9396'
    """
    return bytes((part + 255) // 2 for part in bytes.fromhex(color)).hex().upper()


def _legs(line: Line) -> Iterator[Line]:
    """Only a straight line can be glued, so the glued legs of a bent one are shapes of their own."""
    rest = line
    if line.start and len(rest.points) > 2:
        yield line._replace(points=line.points[:2], arrow=False, end=None)
        rest = rest._replace(points=rest.points[1:], start=None)
    if line.end and len(rest.points) > 2:
        yield rest._replace(points=rest.points[:-1], arrow=False, end=None)
        rest = rest._replace(points=rest.points[-2:])
    yield rest


def _anchor(xml: str, frame: Box, grid: Pinned | None) -> str:
    if grid is None:
        place = _frame(frame, "xdr:pos", "xdr:ext")
        return f"<xdr:absoluteAnchor>{place}{xml}<xdr:clientData/></xdr:absoluteAnchor>"
    return (
        f"<xdr:twoCellAnchor><xdr:from>{_marker(frame.x, frame.y, grid)}</xdr:from>"
        f"<xdr:to>{_marker(frame.x + frame.width, frame.y + frame.height, grid)}</xdr:to>"
        f"{xml}<xdr:clientData/></xdr:twoCellAnchor>"
    )


def _marker(x: float, y: float, grid: Pinned) -> str:
    column = bisect_right(grid.lefts, x) - 1
    row, below = divmod(emu(y - grid.first_row + ROW_HEIGHT), emu(ROW_HEIGHT))
    if grid.tops:
        row = bisect_right(grid.tops, y) - 1
        below = emu(y - grid.tops[row])
    elif y < grid.first_row:
        row, below = 0, emu(y)
    return (
        f"<xdr:col>{column}</xdr:col><xdr:colOff>{emu(x - grid.lefts[column])}</xdr:colOff>"
        f"<xdr:row>{row}</xdr:row><xdr:rowOff>{below}</xdr:rowOff>"
    )


def emu(points: float) -> int:
    """Gives a length in the unit of DrawingML."""
    return round(points * _EMU_PER_POINT)


def _frame(box: Box, corner: str = "a:off", size: str = "a:ext") -> str:
    x, y, width, height = map(emu, (box.x, box.y, box.width, box.height))
    return f'<{corner} x="{x}" y="{y}"/><{size} cx="{width}" cy="{height}"/>'


def _preset(name: str) -> str:
    return f'<a:prstGeom prst="{name}"><a:avLst/></a:prstGeom>'


def _fill(color: str | None) -> str:
    return f'<a:solidFill><a:srgbClr val="{color}"/></a:solidFill>' if color else "<a:noFill/>"


def _path(line: Line, frame: Box) -> str:
    first, *others = (f'<a:pt x="{emu(x - frame.x)}" y="{emu(y - frame.y)}"/>' for x, y in line.points)
    steps = f"<a:moveTo>{first}</a:moveTo>" + "".join(f"<a:lnTo>{point}</a:lnTo>" for point in others)
    size = f'w="{emu(frame.width) or 1}" h="{emu(frame.height) or 1}"'
    return (
        '<a:custGeom><a:avLst/><a:gdLst/><a:ahLst/><a:cxnLst/><a:rect l="0" t="0" r="r" b="b"/>'
        f'<a:pathLst><a:path {size} fill="none">{steps}</a:path></a:pathLst></a:custGeom>'
    )


def _pen(line: Line) -> str:
    compound = ' cmpd="dbl"' * line.double
    dashes = f'<a:prstDash val="{"sysDash" if line.double else "dash"}"/>' * line.dashed
    size = ' w="sm" len="sm"' * line.small_head
    head = f'<a:tailEnd type="triangle"{size}/>' * line.arrow
    return f'<a:ln w="{emu(line.weight)}"{compound}>{_fill(line.color)}{dashes}<a:round/>{head}</a:ln>'


def _text_body(box: Box) -> str:
    if not box.texts:
        return ""
    inset = emu(INSET) if box.wrap or box.align != "center" else 0
    paragraphs = "".join(_paragraph(text, _ALIGNMENTS[box.align]) for text in box.texts)
    wrap = "square" if box.wrap else "none"
    return (
        f'<xdr:txBody><a:bodyPr vertOverflow="overflow" horzOverflow="overflow" wrap="{wrap}" '
        f'lIns="{inset}" tIns="0" rIns="{inset}" bIns="0" anchor="ctr"/>'
        f"<a:lstStyle/>{paragraphs}</xdr:txBody>"
    )


def _paragraph(text: Text, align: str) -> str:
    return (
        f'<a:p><a:pPr algn="{align}"/><a:r><a:rPr sz="{round(100 * text.size)}" b="{int(text.bold)}">'
        f'{_fill(text.color)}<a:latin typeface="{FONT}"/></a:rPr>'
        f"<a:t>{escape(printable(text.text))}</a:t></a:r></a:p>"
    )

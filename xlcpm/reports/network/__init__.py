"""The network diagram, as the sheet `CPM Network` and as SVG. Both draw the same shapes."""

from __future__ import annotations

import math
from itertools import pairwise

from xlcpm.common.cells import column_letters
from xlcpm.common.shapes import POINTS_PER_CHARACTER, ROW_HEIGHT, Box, Pinned, Text
from xlcpm.common.sheets import Column, Page, Row, Sheet
from xlcpm.engine import Schedule
from xlcpm.reports import style
from xlcpm.reports.network.diagram import MARGIN, TITLE, Diagram, diagram
from xlcpm.reports.svg import document

__all__ = ["sheet", "svg"]

NAME = "CPM Network"

_PAGE_WIDTH, _PAGE_HEIGHT = 720, 500
"""What can be printed on A4 and Letter alike."""
_SMALLEST_ACROSS, _SMALLEST_DOWN = 0.5, 0.3
"""These are scales of print. A break across falls between layers, but one down the page may cut a node."""
_NARROW_COLUMN = 21


def sheet(schedule: Schedule) -> Sheet:
    picture = diagram(schedule)
    lefts = range(0, int(picture.width), _NARROW_COLUMN) if picture.cuts is None else [0, *picture.cuts]
    columns = [
        Column((right - left) / POINTS_PER_CHARACTER) for left, right in pairwise([*lefts, picture.width])
    ]
    rows = [Row([TITLE], [style.TITLE._replace(indent=1)], 2 * ROW_HEIGHT)]
    rows += [Row([note], [style.LABEL._replace(indent=1)], ROW_HEIGHT) for note in picture.notes]
    return Sheet(
        NAME,
        rows=rows,
        columns=columns,
        shapes=[Pinned(lefts, picture.shapes, 2 * ROW_HEIGHT)],
        tab_color=style.BLUE,
        page=_page(picture, len(columns)),
    )


def svg(schedule: Schedule) -> str:
    picture = diagram(schedule)
    width = picture.width - MARGIN
    head = [Box(MARGIN - 3, 6, width, 24, [Text(TITLE, style.NAVY, 15, bold=True)], align="left")]
    for row, note in enumerate(picture.notes, 2):
        head.append(
            Box(MARGIN - 3, row * ROW_HEIGHT, width, ROW_HEIGHT, [Text(note, style.MUTED, 10)], align="left")
        )
    return document(TITLE, picture.width, picture.height, [*head, *picture.shapes])


def _page(picture: Diagram, columns: int) -> Page:
    area = f"A1:{column_letters(columns)}{math.ceil(picture.height / ROW_HEIGHT)}"
    if picture.cuts is None:
        return Page(pages_tall=1, area=area)
    return Page(
        landscape=picture.width > 0.8 * picture.height,
        pages_wide=math.ceil(picture.width * _SMALLEST_ACROSS / _PAGE_WIDTH),
        pages_tall=math.ceil(picture.height * _SMALLEST_DOWN / _PAGE_HEIGHT),
        area=area,
    )

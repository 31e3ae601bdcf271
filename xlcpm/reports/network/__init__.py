"""The network diagram, as the sheet `CPM Network` and as SVG. Both draw the same shapes."""

from __future__ import annotations

import math
from itertools import pairwise

from xlcpm.common.cells import column_letters
from xlcpm.common.shapes import POINTS_PER_CHARACTER, ROW_HEIGHT, Box, Pinned, Text
from xlcpm.common.sheets import Column, Page, Row, Sheet
from xlcpm.engine import Schedule
from xlcpm.reports import style
from xlcpm.reports.network.arrangement import MARGIN
from xlcpm.reports.network.diagram import Diagram, diagram
from xlcpm.reports.svg import document

__all__ = ["sheet", "svg"]

NAME = "CPM Network"

_NARROW_COLUMN = 21


def sheet(schedule: Schedule) -> Sheet:
    picture = diagram(schedule)
    lefts = range(0, int(picture.width), _NARROW_COLUMN)
    columns = [
        Column((right - left) / POINTS_PER_CHARACTER) for left, right in pairwise([*lefts, picture.width])
    ]
    rows = [Row([picture.title], [style.TITLE._replace(indent=1)], 2 * ROW_HEIGHT)]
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
    head = [Box(MARGIN - 3, 6, width, 24, [Text(picture.title, style.NAVY, 15, bold=True)], align="left")]
    for row, note in enumerate(picture.notes, 2):
        head.append(
            Box(MARGIN - 3, row * ROW_HEIGHT, width, ROW_HEIGHT, [Text(note, style.MUTED, 10)], align="left")
        )
    return document(picture.title, picture.width, picture.height, [*head, *picture.shapes])


def _page(picture: Diagram, columns: int) -> Page:
    def row_at(height: float) -> int:
        """The first row, with the title, is twice as tall as the others."""
        return math.ceil(height / ROW_HEIGHT) - 1

    area = f"A1:{column_letters(columns)}{row_at(picture.height) + 1}"
    if picture.cuts:
        return Page(area=area, breaks=list(map(row_at, picture.cuts)))
    return Page(landscape=picture.width > 0.8 * picture.height, pages_tall=1, area=area)

"""A sheet that reads from the top down: sentences, and small tables under headings, on shared columns."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache
from itertools import zip_longest
from typing import NamedTuple

from xlcpm.common import fitting
from xlcpm.common.cells import column_letters
from xlcpm.common.shapes import POINTS_PER_CHARACTER
from xlcpm.common.sheets import Column, Content, Formula, Page, Row, Sheet, Style
from xlcpm.reports import style

MOST_ROWS = 500
"""A longer table is cut short, as nobody reads it there."""

_PAPER_WIDTH, _PAPER_HEIGHT = 540, 685
"""The points inside the margins of Letter, with a little to spare. A4 holds more rows."""
_LEAST_OF_A_TABLE = 1 / 5
"""A table begins on the next page, unless all of it fits on this one, or this share of a page does."""
_MOST_ON_ONE_PAGE = 1.15
"""In pages. A sheet up to this length is shrunk to one, so that a few lines do not take a second."""


class Caption(NamedTuple):
    """The head of one column of a table. A column with no number format holds words, which wrap."""

    text: str
    number_format: str | None = None
    columns: int = 1
    """How many of the sheet's columns it takes."""
    is_link: bool = False


class Sections:
    """It ends its own printed pages, so that none cuts a chart or parts a heading from what it heads."""

    def __init__(self, name: str, title: str, widths: Sequence[float]) -> None:
        self.sheet = Sheet(name, [style.title(title)], list(map(Column, widths)), tab_color=style.NAVY)
        self._widths = widths
        self._page_height = _PAPER_HEIGHT * max(1, sum(widths) * POINTS_PER_CHARACTER / _PAPER_WIDTH)
        self._breaks: list[int] = []
        self._above_heading: int | None = None
        """How many rows lie above the latest heading."""
        self._is_finished = self._repeats_a_header = False

    def heading(self, words: str) -> None:
        self.sheet.rows += style.section(words)
        self._above_heading = len(self.sheet.rows) - 1

    def sentence(self, words: str, look: Style = style.TEXT) -> None:
        fitting.add_text(self.sheet, words, look, len(self._widths))
        self._make_room(0, above=len(self.sheet.rows) - 1)

    def room_for_chart(self, height: float) -> str:
        """Adds empty rows for a chart of so many points, and gives the cell of its top left corner."""
        # The thin row keeps the chart's frame from showing at the foot of the page before.
        rows = [Row(height=3), *[Row(height=fitting.LINE_HEIGHT)] * math.ceil(height / fitting.LINE_HEIGHT)]
        self._make_room(_height(rows))
        anchor = f"A{len(self.sheet.rows) + 2}"
        self.sheet.rows += rows
        return anchor

    def table(
        self,
        captions: Sequence[Caption],
        rows: Sequence[Sequence[Content]],
        last: Style | None = None,
        most: int = MOST_ROWS,
        looks: Sequence[Style] = (),
    ) -> None:
        """A last column of words takes the room that is left. The header is repeated on each printed page.

        `last` is the look of a row of totals, and `looks` gives each row one of its own.
        """
        if not captions[-1].number_format:
            taken = sum(caption.columns for caption in captions[:-1])
            captions = [*captions[:-1], captions[-1]._replace(columns=len(self._widths) - taken)]
        headers = [caption._replace(is_link=False) for caption in captions]
        header = self._row(headers, [caption.text for caption in captions], style.HEADER)
        looks = looks or [style.BODY] * len(rows)
        shown = rows[: most - 1] if len(rows) > most else rows[:-1]
        body = [self._row(captions, values, look) for values, look in zip(shown, looks, strict=False)]
        body += [self._row(captions, values, last or looks[-1]) for values in rows[-1:]]

        least = max(self._page_height * _LEAST_OF_A_TABLE, _height([header, *body[:1]]))
        self._make_room(min(_height([header, *body]), least))
        self._add(captions, header)
        for row in body:
            if row is body[-1] and (left_out := len(rows) - len(body)):
                self.sentence(f"{left_out:,} more rows are left out here.", style.NOTE)
            if not self._fits(_height([row])):
                self._breaks.append(len(self.sheet.rows))
                self._repeats_a_header = True
                self._add(captions, header)
            self._add(captions, row)

    def finished(self) -> Sheet:
        """The sheet, set up to print these columns. What is added later is not printed."""
        area = f"A1:{column_letters(len(self._widths))}{len(self.sheet.rows)}"
        if self._repeats_a_header or _height(self.sheet.rows) > _MOST_ON_ONE_PAGE * self._page_height:
            self.sheet.page = Page(landscape=False, area=area, breaks=self._breaks)
        else:
            self.sheet.page = Page(landscape=False, area=area, pages_tall=1)
        self._is_finished = True
        return self.sheet

    @property
    def _above_page(self) -> int:
        return self._breaks[-1] if self._breaks else 0

    def _fits(self, height: float) -> bool:
        return self._is_finished or _height(self.sheet.rows[self._above_page :]) + height <= self._page_height

    def _make_room(self, height: float, above: int | None = None) -> None:
        """Ends the page after the rows `above`, or after all, unless so many points more fit on it.

        A heading goes along to the next page, and so does a single sentence under it.
        """
        if self._fits(height):
            return
        above = len(self.sheet.rows) if above is None else above
        if self._above_heading is not None and above - self._above_heading <= 2:
            above = self._above_heading
        if above > self._above_page:
            self._breaks.append(above)

    def _row(self, captions: Sequence[Caption], values: Sequence[Content], base: Style) -> Row:
        height = float(fitting.LINE_HEIGHT)
        cells: list[Content] = []
        looks: list[Style] = []
        for caption, value in zip_longest(captions, values[: len(captions)]):
            width = sum(self._widths[len(cells) : len(cells) + caption.columns])
            cells += [value, *[None] * (caption.columns - 1)]
            looks += [_look(caption, base)] * caption.columns
            if isinstance(text := value.value if isinstance(value, Formula) else value, str):
                height = max(height, fitting.wrapped_height(text, width - 1.5))
        return Row(cells, looks, height + 2)

    def _add(self, captions: Sequence[Caption], row: Row) -> None:
        self.sheet.rows.append(row)
        number, last = len(self.sheet.rows), 0
        for caption in captions:
            first, last = last + 1, last + caption.columns
            if last > first:
                self.sheet.merged.append(f"{column_letters(first)}{number}:{column_letters(last)}{number}")


def _height(rows: Sequence[Row]) -> float:
    return sum(row.height or fitting.LINE_HEIGHT for row in rows)


@cache
def _look(caption: Caption, base: Style) -> Style:
    if caption.number_format:
        return base._replace(number_format=caption.number_format, align="right")
    return base._replace(
        align="left", wrap=True, indent=1, color=style.BLUE if caption.is_link else base.color
    )

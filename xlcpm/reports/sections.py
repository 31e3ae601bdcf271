"""A sheet that reads from the top down: sentences, and small tables under headings, on shared columns."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import zip_longest
from typing import NamedTuple

from xlcpm.common import fitting
from xlcpm.common.cells import column_letters
from xlcpm.common.sheets import Column, Content, Formula, Page, Row, Sheet, Style
from xlcpm.reports import style

MOST_ROWS = 500
"""A longer table is cut short, as nobody reads it there."""


class Caption(NamedTuple):
    """The head of one column of a table. A column with no number format holds words, which wrap."""

    text: str
    number_format: str | None = None
    columns: int = 1
    """How many of the sheet's columns it takes."""
    is_link: bool = False


class Sections:
    def __init__(self, name: str, title: str, widths: Sequence[float]) -> None:
        self.sheet = Sheet(name, [style.title(title)], list(map(Column, widths)), tab_color=style.NAVY)
        self._widths = widths

    def heading(self, words: str) -> None:
        self.sheet.rows += style.section(words)

    def sentence(self, words: str, look: Style = style.TEXT) -> None:
        fitting.add_text(self.sheet, words, look, len(self._widths))

    def table(
        self,
        captions: Sequence[Caption],
        rows: Sequence[Sequence[Content]],
        last: Style | None = None,
        most: int = MOST_ROWS,
        looks: Sequence[Style] = (),
    ) -> None:
        """A last column of words takes the room that is left.

        `last` is the look of a row of totals, and `looks` gives each row one of its own.
        """
        if not captions[-1].number_format:
            taken = sum(caption.columns for caption in captions[:-1])
            captions = [*captions[:-1], captions[-1]._replace(columns=len(self._widths) - taken)]
        headers = [caption._replace(is_link=False) for caption in captions]
        self._row(headers, [caption.text for caption in captions], style.HEADER)
        looks = looks or [style.BODY] * len(rows)
        shown = rows[: most - 1] if len(rows) > most else rows[:-1]
        for values, look in zip(shown, looks, strict=False):
            self._row(captions, values, look)
        if (left_out := len(rows) - len(shown) - 1) > 0:
            self.sentence(f"{left_out:,} more rows are left out here.", style.NOTE)
        for values in rows[-1:]:
            self._row(captions, values, last or looks[-1])

    def finished(self, landscape: bool = False) -> Sheet:
        """The sheet, set up to print these columns."""
        area = f"A1:{column_letters(len(self._widths))}{len(self.sheet.rows)}"
        self.sheet.page = Page(landscape, area=area)
        return self.sheet

    def _row(self, captions: Sequence[Caption], values: Sequence[Content], base: Style) -> None:
        number, height = len(self.sheet.rows) + 1, float(fitting.LINE_HEIGHT)
        cells: list[Content] = []
        looks: list[Style] = []
        for caption, value in zip_longest(captions, values[: len(captions)]):
            first, last = len(cells), len(cells) + caption.columns
            cells += [value, *[None] * (caption.columns - 1)]
            looks += [_look(caption, base)] * caption.columns
            if caption.columns > 1:
                self.sheet.merged.append(
                    f"{column_letters(first + 1)}{number}:{column_letters(last)}{number}"
                )
            if isinstance(text := value.value if isinstance(value, Formula) else value, str):
                height = max(height, fitting.wrapped_height(text, sum(self._widths[first:last]) - 1.5))
        self.sheet.rows.append(Row(cells, looks, height + 2))


@cache
def _look(caption: Caption, base: Style) -> Style:
    if caption.number_format:
        return base._replace(number_format=caption.number_format, align="right")
    return base._replace(
        align="left", wrap=True, indent=1, color=style.BLUE if caption.is_link else base.color
    )

"""A sheet that reads from the top down: sentences, and small tables under headings, on shared columns."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from xlcpm.common import fitting
from xlcpm.common.cells import column_letters
from xlcpm.common.sheets import Column, Content, Page, Row, Sheet, Style
from xlcpm.reports import style

MOST_ROWS = 500
"""A longer table is cut short, as nobody reads it there."""


class Caption(NamedTuple):
    """The head of one column of a table. A column with no number format holds words, which wrap."""

    text: str
    number_format: str | None = None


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
    ) -> None:
        """A last column of words takes the room that is left. `last` is the look of a row of totals."""
        self._row(captions, [caption.text for caption in captions], style.HEADER)
        shown = rows[: most - 1] if len(rows) > most else rows[:-1]
        for values in shown:
            self._row(captions, values, style.BODY)
        if (left_out := len(rows) - len(shown) - 1) > 0:
            self.sentence(f"{left_out:,} more rows are left out here.", style.NOTE)
        for values in rows[-1:]:
            self._row(captions, values, last or style.BODY)

    def finished(self) -> Sheet:
        """The sheet, set up to print these columns."""
        self.sheet.page = Page(
            landscape=False, area=f"A1:{column_letters(len(self._widths))}{len(self.sheet.rows)}"
        )
        return self.sheet

    def _row(self, captions: Sequence[Caption], values: Sequence[Content], base: Style) -> None:
        count, number = len(captions), len(self.sheet.rows) + 1
        is_wide = count < len(self._widths) and not captions[-1].number_format
        widths = [
            *self._widths[: count - 1],
            sum(self._widths[count - 1 :]) if is_wide else self._widths[count - 1],
        ]
        looks = [
            base._replace(number_format=code, align="right")
            if code
            else base._replace(align="left", wrap=True, indent=1)
            for _, code in captions
        ]
        texts = (
            (value, width) for value, width in zip(values, widths, strict=False) if isinstance(value, str)
        )
        height = max((fitting.wrapped_height(text, width - 1.5) for text, width in texts), default=0)
        if is_wide:
            looks += looks[-1:] * (len(self._widths) - count)
            self.sheet.merged.append(
                f"{column_letters(count)}{number}:{column_letters(len(self._widths))}{number}"
            )
        self.sheet.rows.append(Row(values, looks, max(height, fitting.LINE_HEIGHT) + 2))

"""Fits text into cells. Neither a file nor a merged cell sizes itself, so reports do it here."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache

from xlcpm.common.cells import column_letters
from xlcpm.common.exact import Number
from xlcpm.common.sheets import Content, Row, Sheet, Style

LINE_HEIGHT = 15
"""Of one line in the default font, in points."""
INDENT_WIDTH = 1.3
"""Of one step of indent, in characters."""

_TALLEST_ROW = 409  # Excel's limit
_PADDING = 2
_BOLD_WIDTH, _WIDEST_LETTER = 1.05, 2.1
_NARROW = frozenset(" .,:;!'|()[]ijlItf-")
_WIDE = frozenset("mwMW@%→")


def text_width(text: str) -> float:
    """Roughly the room that a text takes, in the digit widths that Excel measures columns in.

    >>> text_width("Dig in"), round(text_width("Dig → in"), 2)
    (5.09, 7.39)
    """
    if text.isascii():
        return sum(text.encode().translate(_ASCII_WIDTHS)) / 100
    return sum(map(_letter_width, text))


@cache
def _letter_width(letter: str) -> float:
    if letter in _NARROW:
        return 0.6
    if letter in _WIDE:
        return 1.7
    if letter.isascii():
        return 1.25 if letter.isupper() else 1.02
    return _WIDEST_LETTER if unicodedata.east_asian_width(letter) in "WF" else 1.2


_ASCII_WIDTHS = bytes(round(100 * _letter_width(chr(code))) for code in range(128)).ljust(256)
"""In hundredths, as a table for `bytes.translate`, which measures a text many times as fast as a loop."""


def column_width(texts: Iterable[str], least: float = 6, most: float = 60) -> float:
    """A width that fits the texts, within bounds. Only the longest are measured, as there may be many."""
    longest = sorted(dict.fromkeys(texts), key=len)[-200:]
    return min(most, max([least, *(math.ceil(text_width(text)) + _PADDING for text in longest)]))


def wrapped_height(text: str, width: float) -> float:
    """The height of a row in which the text wraps at that width."""
    room = max(width - _PADDING, 1)
    lines = 0
    for paragraph in text.split("\n"):
        used = math.inf
        for word in paragraph.split(" "):
            length = text_width(word)
            if used + length <= room:
                used += length
            else:
                whole_lines, used = divmod(length, room)
                lines += int(whole_lines) + 1
            used += _letter_width(" ")
    return min(_TALLEST_ROW, lines * LINE_HEIGHT + 1)


def wrapped_rows(
    texts: Sequence[object], width: float, levels: Sequence[int], bold: Sequence[bool]
) -> Iterator[tuple[int, float]]:
    """The place of each text in a column that takes more than one line, with the height that it needs.

    >>> list(wrapped_rows(["Dig", None, "Pour the slab", "Pour the slab"], 14, [0, 0, 0, 2], [False] * 4))
    [(3, 31)]
    """
    surely_fits = (width - _PADDING - INDENT_WIDTH * max(levels, default=0)) / _BOLD_WIDTH / _WIDEST_LETTER
    for place, text in enumerate(texts):
        if isinstance(text, str) and (len(text) > surely_fits or "\n" in text):
            room = (width - _PADDING - INDENT_WIDTH * levels[place]) / (
                _BOLD_WIDTH if bold[place] else 1
            ) + 0.5
            if "\n" in text or text_width(text) > room:
                yield place, wrapped_height(text, room + _PADDING)


def number_format(numbers: Iterable[Number]) -> str:
    """A format with the few decimals that a column of numbers needs."""
    denominators = {number.denominator for number in numbers}
    if denominators <= {1}:
        return "0"
    if all(10 % denominator == 0 for denominator in denominators):
        return "0.0"
    return "0.000" if any(100 % d and not 1000 % d for d in denominators) else "0.00"


def number_width(numbers: Collection[Number]) -> int:
    """The digits that the widest of them takes in their `number_format`."""
    ends = min(numbers, default=0), max(numbers, default=0)
    return max(len(str(int(number))) for number in ends) + len(number_format(numbers))


def add_text(
    sheet: Sheet,
    text: str,
    style: Style,
    last: int,
    before: Sequence[tuple[Content, Style | None]] = (),
) -> None:
    """Appends a row whose text wraps across the columns up to `last`, after the cells `before` it.

    The widths of the sheet's columns must be set first.
    """
    first, row = len(before) + 1, len(sheet.rows) + 1
    width = sum(column.width or 0 for column in sheet.columns[first - 1 : last] if not column.hidden)
    values = [*(value for value, _ in before), text]
    styles = [*(cell_style for _, cell_style in before), style._replace(wrap=True, vertical="top")]
    sheet.rows.append(Row(values, styles, wrapped_height(text, width / (1.08 if style.bold else 1))))
    if last > first:
        sheet.merged.append(f"{column_letters(first)}{row}:{column_letters(last)}{row}")

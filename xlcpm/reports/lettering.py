"""Fits text into shapes. No font is at hand, so widths are estimates that err on the wide side."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import date

from xlcpm.common.fitting import text_width
from xlcpm.common.shapes import INSET, LEADING, Text
from xlcpm.common.wording import MONTHS

_DIGIT_WIDTH = 0.53
"""This is a share of the type's size. Calibri's is 0.507, but an SVG may be shown in a wider font."""
_BOLD_WIDTH = 1.05
_WIDEST_LETTER = text_width("工")
_BLANKS = re.compile(r"[\s\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]+")


def one_line(text: str) -> str:
    r"""A text with a space for each run of line breaks, and of characters that cannot be shown.

    >>> one_line("Pour\r\nslab\x07")
    'Pour slab'
    """
    return _BLANKS.sub(" ", text).strip()


def short_date(day: date) -> str:
    """A date in little room.

    >>> short_date(date(2027, 3, 8))
    '8 Mar 27'
    """
    return f"{day.day} {MONTHS[day.month - 1]} {day.year % 100:02}"


def width_of(text: Text) -> float:
    """Gives the width of a box that holds the text on one line."""
    return text_width(text.text) * _digit(text) + 2 * INSET


def height_of(texts: Sequence[Text], width: float) -> float:
    """Gives the height of the paragraphs, wrapped in a box of that width."""
    return sum(len(lines_of(text, width)) * text.size * LEADING for text in texts)


def lines_of(text: Text, width: float) -> list[str]:
    """The lines of a paragraph in a box of that width. A word that fills a line is broken anywhere.

    >>> lines_of(Text("Pour the slab", "000000"), 50)
    ['Pour the', 'slab']
    """
    room = (width - 2 * INSET) / _digit(text) + 1e-6
    if len(text.text) * _WIDEST_LETTER <= room or text_width(text.text) <= room:
        return [text.text]
    lines = [""]
    for word in text.text.split(" "):
        if lines[-1] and text_width(joined := f"{lines[-1]} {word}") <= room:
            lines[-1] = joined
            continue
        lines += [""] * bool(lines[-1])
        for letter in word:
            lines += [""] * bool(lines[-1] and text_width(lines[-1] + letter) > room)
            lines[-1] += letter
    return lines


def shortened(text: Text, width: float, most_lines: int) -> Text:
    """The paragraph on so many lines at most, with an ellipsis where it had to be cut.

    >>> shortened(Text("Pour the ground floor slab", "000000"), 50, 2).text
    'Pour the ground f…'
    """
    words = one_line(text.text)
    kept = words[: int(most_lines * width / _digit(text) * 2)]
    fitted = text._replace(text=kept if kept == words else kept + "…")
    while kept and len(lines := lines_of(fitted, width)) > most_lines:
        kept = kept[: -max(1, len("".join(lines[most_lines:])) - 1)].rstrip()
        fitted = text._replace(text=kept + "…")
    return fitted


def _digit(text: Text) -> float:
    return text.size * _DIGIT_WIDTH * (_BOLD_WIDTH if text.bold else 1)

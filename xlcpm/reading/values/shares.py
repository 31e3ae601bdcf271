"""Shares and percentages, as the cells and the flags of a simulation give them."""

from __future__ import annotations

import re
from fractions import Fraction

from xlcpm.common.cells import Value
from xlcpm.common.exact import Number, exact
from xlcpm.reading.values import numbers
from xlcpm.reading.values.findings import BadValueError
from xlcpm.reading.values.text import narrow, quoted, text_of

_PERCENT = r"([+-]?) *(\d+(?:[.,]\d+)?) *%?"
_SPREAD = re.compile(rf"{_PERCENT} *(?:\.{{2,3}}|to|/|;) *{_PERCENT}")


def plain_number(value: Value) -> Number | None:
    """The number in a cell that has no sign and no unit, or else None."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return numbers.from_cell(value) if value >= 0 else None
    text = narrow(text_of(value))
    return numbers.from_text(text, "," if "," in text else ".")


def read_share(value: Value, is_percent: bool | None = None) -> Number:
    """A share from 0 to 1. Unless `is_percent` tells, a bare number is a percentage if it is above 1.

    >>> read_share("30%"), read_share(0.3), read_share(30), read_share(1, is_percent=True)
    (Fraction(3, 10), Fraction(3, 10), Fraction(3, 10), Fraction(1, 100))
    """
    text = narrow(text_of(value))
    number = plain_number(text.strip("% ") if "%" in text else value)
    if number is not None and ("%" in text or (number > 1 if is_percent is None else is_percent)):
        number = exact(Fraction(number) / 100)
    if number is None or number > 1:
        shown = quoted(value if number is None else f"{float(100 * number):g}%")
        raise BadValueError(f"{shown} is not a chance. Write 0% to 100%.")
    return number


def read_spread(value: Value) -> tuple[Number, Number]:
    """By what percentages work may be shorter and longer.

    >>> read_spread("-10..30"), read_spread("-10% to +30%")
    ((-10, 30), (-10, 30))
    """
    if parts := _SPREAD.fullmatch(narrow(text_of(value)[:60])):
        less, more = (exact(Fraction((parts[n] + parts[n + 1]).replace(",", "."))) for n in (1, 3))
        if -100 <= less <= 0 <= more:
            return less, more
    raise BadValueError(
        f"{quoted(value)} is not a spread. Write by how many per cent work may be shorter (-100 to 0) "
        "and longer (0 or more), as in -10..30."
    )

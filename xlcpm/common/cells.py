"""A cell's address, and the values that a cell can hold."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, time, timedelta
from typing import NamedTuple

# Names that Excel would take for a number or a cell address need quotes, too.
_BARE_SHEET_NAME = re.compile(r"(?![A-Za-z]{1,3}\d+$|[RrCc]$|[Rr]\d*[Cc]\d*$)[^\W\d]\w*")


def column_letters(column: int) -> str:
    """The letters of a column, counted from 1.

    >>> column_letters(1), column_letters(28)
    ('A', 'AB')
    """
    letters = ""
    while column:
        column, digit = divmod(column - 1, 26)
        letters = chr(ord("A") + digit) + letters
    return letters


def quote_sheet(name: str) -> str:
    """A sheet's name as it stands before the `!` of a reference."""
    return name if _BARE_SHEET_NAME.fullmatch(name) else "'" + name.replace("'", "''") + "'"


class Cell(NamedTuple):
    """Where a value came from. Rows and columns count from 1."""

    sheet: str
    row: int
    column: int

    @property
    def address(self) -> str:
        return f"{column_letters(self.column)}{self.row}"

    def __str__(self) -> str:
        return f"{quote_sheet(self.sheet)}!{self.address}"


@dataclass(frozen=True, slots=True)
class Unreadable:
    """A cell that holds something but has no value, and so must never pass for a blank."""

    error: str | None
    """Excel's error, such as `#REF!`; None for a formula that was saved without its result."""


Value = str | int | float | bool | date | time | timedelta | Unreadable | None
Rows = Sequence[Sequence[Value]]
"""A sheet's values from A1 on. Rows may differ in length; an empty cell is None or ""."""

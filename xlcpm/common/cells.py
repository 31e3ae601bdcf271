"""A workbook as the readers see it: named sheets of plain values, whichever host supplies them."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from typing import TYPE_CHECKING, NamedTuple, Protocol, runtime_checkable

if TYPE_CHECKING:
    from xlcpm.common.errors import Problem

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


class SheetInfo(NamedTuple):
    name: str
    hidden: bool = False
    stamp: str | None = None
    """The `Sheet.stamp` of a sheet that xlcpm wrote or copied; None for the user's own sheets."""


class Book(Protocol):
    """Read access to a workbook. Hosts fetch a sheet when it is first asked for, and once only."""

    @property
    def sheets(self) -> Sequence[SheetInfo]: ...

    @property
    def active(self) -> str | None:
        """The sheet that the user has in front of them in Excel. A file has none."""

    @property
    def warnings(self) -> Sequence[Problem]:
        """What the host had to guess to get at the cells, such as a CSV file's code page."""

    def rows(self, sheet: str) -> Rows: ...

    def number_format(self, cell: Cell) -> str | None:
        """The cell's format code, or None if the host cannot tell. May be slow: ask only in doubt."""


@runtime_checkable
class FormattedBook(Protocol):
    """A book whose host can tell how it looks. Each answer goes by row number, and lists no plain rows."""

    def row_levels(self, sheet: str) -> Mapping[int, int]:
        """In how many groups a row lies."""

    def indents(self, sheet: str, column: int) -> Mapping[int, int]: ...

    def merged(self, sheet: str, column: int) -> Mapping[int, int]:
        """For a cell that is merged with others below it, their last row."""


@dataclass
class MemoryBook:
    """A book of values that are already at hand, such as the arguments of a worksheet formula."""

    tables: Mapping[str, Rows]
    stamps: Mapping[str, str] = field(default_factory=dict)
    active: str | None = None
    warnings: Sequence[Problem] = ()

    @property
    def sheets(self) -> Sequence[SheetInfo]:
        return [SheetInfo(name, stamp=self.stamps.get(name)) for name in self.tables]

    def rows(self, sheet: str) -> Rows:
        return self.tables[sheet]

    def number_format(self, cell: Cell) -> str | None:
        return None

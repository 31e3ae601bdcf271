"""A workbook as the readers see it: named sheets of plain values, whichever host supplies them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol, runtime_checkable

from xlcpm.common.cells import Cell, Rows
from xlcpm.common.errors import Problem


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


@runtime_checkable
class BookWithFormulas(Protocol):
    def column_formulas(self, sheet: str, column: int) -> Mapping[int, str]:
        """By row number, each formula in a column as that cell shows it in English Excel: `=F9+1`."""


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

"""What the readers of all formats share."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import ClassVar, Literal

from xlcpm.common.books import SheetInfo
from xlcpm.common.cells import Cell, Rows, Unreadable, Value
from xlcpm.common.errors import Problem
from xlcpm.common.sheets import Sheet, stamp_in_force
from xlcpm.hosts.files import sizes
from xlcpm.hosts.files.faults import DamagedError
from xlcpm.hosts.files.number_formats import GENERAL

Format = Literal["xlsx", "xlsb", "xls", "ods", "text", "plan"]

ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
"""The keys are the codes that the binary formats store."""

_NOT_IN_SHEET_NAME = re.compile(r"[\\/?*\[\]:\x00-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass
class Looks:
    """What a sheet says besides its values. Plain rows are not listed."""

    row_levels: dict[int, int] = field(default_factory=dict)
    """This tells in how many groups a row lies."""
    merged: dict[int, dict[int, int]] = field(default_factory=dict)
    """For each column, this holds the first and the last row of cells that are merged downwards."""

    def merge(self, column: int, top: int, bottom: int) -> None:
        if bottom > top:
            self.merged.setdefault(column, {})[top] = bottom


class Source(ABC):
    format: ClassVar[Format]

    def __init__(self) -> None:
        self.sheets: list[SheetInfo] = []
        self.other_tabs: list[str] = []
        """These are the names of chart sheets and the like, where the result will have them too."""
        self.warnings: list[Problem] = []
        self.budget = sizes.CellBudget()

    def add_sheet(self, name: str, hidden: bool = False, stamp: str | None = None) -> None:
        self.sheets.append(SheetInfo(name, hidden, stamp_in_force(name, stamp)))

    @abstractmethod
    def rows(self, sheet: str) -> Rows: ...

    @abstractmethod
    def number_format(self, cell: Cell) -> str | None: ...

    def drawn(self, sheet: str) -> Sheet | None:
        """Gives the sheet as it should look in a workbook, where its cells were made and not read."""
        return None

    def looks(self, sheet: str) -> Looks:
        return Looks()

    def indents(self, sheet: str, column: int) -> dict[int, int]:
        """Gives the indents by row, for the cells that have one."""
        return {}

    def formulas(self, sheet: str) -> dict[tuple[int, int], str]:
        """Gives the formulas by row and column, where the format shows them."""
        return {}

    def column_formulas(self, sheet: str, column: int) -> dict[int, str]:
        """Gives them by row, each as its cell shows it in English Excel, where the format has them so."""
        return {}

    def has_comments(self, sheet: str) -> bool:
        return False


class SheetValues:
    """A sheet that is filled cell by cell. Each row is only as long as its last value."""

    def __init__(self, sheet: str, budget: sizes.CellBudget) -> None:
        self.extent = sizes.Extent(sheet, budget)
        self.rows: list[list[Value]] = []
        self.formats: dict[int, dict[int, str | None]] = {}

    def put(self, row: int, column: int, value: Value, number_format: str | None = GENERAL) -> None:
        if value is None or value == "":
            return
        if row < 1 or column < 1:
            raise DamagedError
        self.extent.include(row, column)
        while len(self.rows) < row:
            self.rows.append([])
        cells = self.rows[row - 1]
        if len(cells) < column:
            cells += [None] * (column - len(cells))
        cells[column - 1] = value
        if number_format != GENERAL and not isinstance(value, str):
            self.formats.setdefault(row, {})[column] = number_format

    def repeat_last_row(self, times: int) -> None:
        last = len(self.rows)
        self.rows += self.rows[-1:] * times
        if last in self.formats:
            self.formats.update(dict.fromkeys(range(last + 1, last + 1 + times), self.formats[last]))


class OnePassSource(Source):
    """A format whose values and number formats come in one pass."""

    def __init__(self) -> None:
        super().__init__()
        self._grids: dict[str, SheetValues] = {}

    @abstractmethod
    def fill(self, sheet: str, grid: SheetValues) -> None: ...

    def rows(self, sheet: str) -> Rows:
        return self._grid(sheet).rows

    def number_format(self, cell: Cell) -> str | None:
        return self._grid(cell.sheet).formats.get(cell.row, {}).get(cell.column, GENERAL)

    def _grid(self, sheet: str) -> SheetValues:
        if sheet not in self._grids:
            self.fill(sheet, grid := SheetValues(sheet, self.budget))
            self._grids[sheet] = grid
        return self._grids[sheet]


def error_of(code: int) -> Unreadable:
    return Unreadable(ERRORS.get(code, "#N/A"))


def legal_sheet_name(wanted: str, taken: Collection[str] = ()) -> str:
    """Gives the nearest name that Excel accepts, and that differs from those `taken` in more than case.

    >>> legal_sheet_name("plan [v2]"), legal_sheet_name("Plan", ["plan"])
    ('plan _v2_', 'Plan (2)')
    """
    base = _NOT_IN_SHEET_NAME.sub("_", wanted)
    used = {"history", *(name.casefold() for name in taken)}  # Excel keeps "History" for itself.
    name, number = _cut(base, sizes.SHEET_NAME), 1
    while name.casefold() in used:
        number += 1
        name = _cut(base, sizes.SHEET_NAME - len(f" ({number})")) + f" ({number})"
    return name


def _cut(name: str, length: int) -> str:
    return name.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore").strip("'") or "Sheet"

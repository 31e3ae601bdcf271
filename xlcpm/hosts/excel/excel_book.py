"""An open workbook, with its unsaved edits, as a `cells.FormattedBook` and a `typed_over.EditedBook`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from xlcpm.common.books import SheetInfo
from xlcpm.common.cells import Cell, Rows
from xlcpm.common.errors import Problem
from xlcpm.common.sheets import STAMP_NAME, stamp_in_force
from xlcpm.hosts.excel.cell_values import Area, from_shim
from xlcpm.hosts.excel.connection import Excel


class Tab(NamedTuple):
    """A sheet of any kind, as the shim's `Survey` tells of it."""

    name: str
    hidden: bool
    has_cells: bool
    protected: bool
    has_tables: bool
    has_comments: bool
    stamp: str
    """What the stamp's name refers to, such as `="result"`; empty if there is none."""

    @property
    def info(self) -> SheetInfo:
        stored = self.stamp[2:-1] if self.stamp.startswith('="') else None
        return SheetInfo(self.name, self.hidden, stamp_in_force(self.name, stored))


class ExcelBook:
    """Costs one call into Excel, one each for a sheet's values, its formulas and a column's looks."""

    warnings: Sequence[Problem] = ()

    def __init__(self, excel: Excel, name: str) -> None:
        self.excel = excel
        self.name = name
        survey = excel.run("Survey", name, STAMP_NAME)
        self.tabs = [Tab(**facts) for facts in survey["sheets"]]
        self.active: str | None = survey["active"]
        self.date1904: bool = survey["date1904"]
        self.protected: bool = survey["protected"]
        self.old_format: bool = survey["old_format"]
        self._read: dict[str, tuple[Area, Rows]] = {}
        self._formulas: dict[str, Mapping[tuple[int, int], str]] = {}

    @property
    def sheets(self) -> Sequence[SheetInfo]:
        return [tab.info for tab in self.tabs if tab.has_cells]

    def rows(self, sheet: str) -> Rows:
        return self._fetch(sheet)[1]

    def number_format(self, cell: Cell) -> str | None:
        return self._fetch(cell.sheet)[0].number_format(cell.row, cell.column)

    def formulas(self, sheet: str) -> Mapping[tuple[int, int], str]:
        return {(row, column): text for row, column, text in self.excel.run("ReadFormulas", self.name, sheet)}

    def column_formulas(self, sheet: str, column: int) -> Mapping[int, str]:
        if sheet not in self._formulas:
            self._formulas[sheet] = self.formulas(sheet)
        return {row: text for (row, at), text in self._formulas[sheet].items() if at == column}

    def has_comments(self, sheet: str) -> bool:
        return any(tab.has_comments for tab in self.tabs if tab.name == sheet)

    def row_levels(self, sheet: str) -> Mapping[int, int]:
        return self._looks("level", sheet, 1)

    def indents(self, sheet: str, column: int) -> Mapping[int, int]:
        return self._looks("indent", sheet, column)

    def merged(self, sheet: str, column: int) -> Mapping[int, int]:
        return self._looks("merged", sheet, column)

    def _looks(self, kind: str, sheet: str, column: int) -> dict[int, int]:
        return dict(
            self.excel.run("ReadLooks", self.name, sheet, kind, str(column), str(len(self.rows(sheet))))
        )

    def _fetch(self, sheet: str) -> tuple[Area, Rows]:
        if sheet not in self._read:
            read = self.excel.run("ReadSheet", self.name, sheet)
            area = Area(read["area"], self.date1904)
            self._read[sheet] = area, area.placed(area.block(read["rows"], from_shim))
        return self._read[sheet]

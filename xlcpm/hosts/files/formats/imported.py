"""A file of P6 or MS Project, as the ordinary tables that it comes to."""

from __future__ import annotations

from xlcpm import exchange
from xlcpm.common.cells import Cell, Rows
from xlcpm.common.errors import Problem
from xlcpm.common.sheets import Sheet
from xlcpm.exchange.as_sheets import number_format, table_sheet
from xlcpm.exchange.as_tables import tables
from xlcpm.hosts.files import sizes
from xlcpm.hosts.files.faults import FileError
from xlcpm.hosts.files.formats.source import Source
from xlcpm.hosts.files.number_formats import GENERAL


class ImportedSource(Source):
    format = "plan"

    def __init__(
        self, data: bytes, format: exchange.PlanFormat, project: str | None, encoding: str | None
    ) -> None:
        super().__init__()
        if format != "mpp" and len(data) > sizes.TEXT_FILE_BYTES:
            raise FileError(
                f"is too large: the limit is {sizes.TEXT_FILE_BYTES // sizes.MEGABYTE:,} MB. "
                "Export one project at a time, or a part of it."
            )
        plan = exchange.load(data, format, project, encoding)
        self._tables = tables(plan)
        self.warnings += map(Problem, plan.remarks)
        for name, rows in self._tables.items():
            self.budget.claim(Cell(name, len(rows), len(rows[0])), len(rows), len(rows[0]))
            self.add_sheet(name)

    def rows(self, sheet: str) -> Rows:
        return self._tables[sheet]

    def number_format(self, cell: Cell) -> str | None:
        headers = self._tables[cell.sheet][0]
        return (cell.column <= len(headers) and number_format(str(headers[cell.column - 1]))) or GENERAL

    def drawn(self, sheet: str) -> Sheet:
        return table_sheet(sheet, self._tables[sheet])

"""Reads .xls with xlrd, which unlike calamine shows error cells and number formats."""

from __future__ import annotations

import io

import xlrd
from xlrd.biffh import XLRDError
from xlrd.formatting import std_format_strings

from xlcpm.common.cells import Value
from xlcpm.common.sheets import STAMP_NAME
from xlcpm.hosts.files.faults import EncryptedError
from xlcpm.hosts.files.formats.source import Looks, OnePassSource, SheetValues, error_of
from xlcpm.hosts.files.formats.xls_records import needed_records
from xlcpm.hosts.files.number_formats import format_codes
from xlcpm.hosts.files.serials import from_serial


class XlsSource(OnePassSource):
    format = "xls"

    def __init__(self, data: bytes) -> None:
        super().__init__()
        self._book = book = _open(data)
        custom = {
            number: entry.format_str
            for number, entry in book.format_map.items()
            if entry.format_str and entry.format_str != std_format_strings.get(number)
        }
        self._formats = format_codes((xf.format_key for xf in book.xf_list), custom)
        stamps: dict[int, str] = {
            name.scope: name.result.value
            for name in book.name_obj_list
            if name.name == STAMP_NAME and name.result and isinstance(name.result.value, str)
        }
        # The public way to ask would load every sheet.
        hidden = book._sheet_visibility  # type: ignore[attr-defined]
        for number, name in enumerate(book.sheet_names()):
            self.add_sheet(name, bool(hidden[number]), stamps.get(number))

    def fill(self, sheet: str, grid: SheetValues) -> None:
        source = self._book.sheet_by_name(sheet)
        for row in range(source.nrows):
            for column, cell in enumerate(source.row(row)):
                code = self._formats[cell.xf_index or 0]
                grid.put(row + 1, column + 1, self._value(cell, code), code)

    def looks(self, sheet: str) -> Looks:
        source = self._book.sheet_by_name(sheet)
        rows = source.rowinfo_map.items()
        looks = Looks({row + 1: info.outline_level for row, info in rows if info.outline_level})
        for top, below, column, _ in source.merged_cells:
            looks.merge(column + 1, top + 1, below)
        return looks

    def indents(self, sheet: str, column: int) -> dict[int, int]:
        source = self._book.sheet_by_name(sheet)
        of_style = {xf.xf_index: xf.alignment.indent_level for xf in self._book.xf_list if xf.alignment}
        rows = (row for row in range(source.nrows) if column <= source.row_len(row))
        indents = ((row + 1, of_style.get(source.cell_xf_index(row, column - 1))) for row in rows)
        return {row: indent for row, indent in indents if indent}

    def _value(self, cell: xlrd.sheet.Cell, code: str) -> Value:
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            return from_serial(float(cell.value), code, bool(self._book.datemode))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return error_of(int(cell.value))
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value


def _open(data: bytes) -> xlrd.Book:
    try:
        return xlrd.open_workbook(
            file_contents=needed_records(data),
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
    except XLRDError as error:
        if "encrypted" in str(error):
            raise EncryptedError from error
        raise

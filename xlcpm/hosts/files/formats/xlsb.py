"""Reads .xlsb, by the records of Microsoft's [MS-XLSB].

Every record must be visited to find the errors and number formats that calamine hides, and the values
are in the same records.
"""

from __future__ import annotations

import struct
from collections.abc import Iterator, Mapping
from functools import cached_property

from xlcpm.common.cells import Value
from xlcpm.common.sheets import STAMP_NAME
from xlcpm.hosts.files.faults import DamagedError
from xlcpm.hosts.files.formats.source import OnePassSource, SheetValues, error_of
from xlcpm.hosts.files.number_formats import format_codes
from xlcpm.hosts.files.package import Package
from xlcpm.hosts.files.serials import from_serial
from xlcpm.hosts.files.workbook import workbook_part

_ROW, _BLANK, _RK, _ERROR, _BOOL, _REAL, _TEXT, _SHARED = range(8)
_RICH_TEXT = 62
_FORMULAS = {8: _TEXT, 9: _REAL, 10: _BOOL, 11: _ERROR}
_SHORT_CELLS = range(12, 19)  # As _BLANK to _SHARED, in the column after the last.
_STRING_ITEM, _NAME, _FORMAT, _XF = 19, 39, 44, 47
_END_OF_ROWS, _PROPERTIES, _SHEET, _BEGIN_CELL_XFS, _END_CELL_XFS = 146, 153, 156, 617, 618
_STRING_TOKEN = b"\x17"


class XlsbSource(OnePassSource):
    format = "xlsb"

    def __init__(self, package: Package) -> None:
        super().__init__()
        self._package = package
        self._workbook = workbook_part(package)
        self._parts: dict[str, str] = {}
        records = list(_records(package.read(self._workbook)))
        self._date1904 = any(kind == _PROPERTIES and body[0] & 1 for kind, body in records)
        stamps = dict(
            _stamp(body) for kind, body in records if kind == _NAME and _text(body, 9) == STAMP_NAME
        )
        parts = {
            link.id: link.part for link in package.relationships(self._workbook) if link.kind == "worksheet"
        }
        for number, body in enumerate(body for kind, body in records if kind == _SHEET):
            link = _text(body, 8)
            if link in parts:
                name = _text(body, 12 + 2 * len(link))
                self._parts[name] = parts[link]
                self.add_sheet(name, bool(_unsigned(body, 0)), stamps.get(number))

    def fill(self, sheet: str, grid: SheetValues) -> None:
        row = column = 0
        for kind, body in _records(self._package.read(self._parts[sheet])):
            if kind == _END_OF_ROWS:
                return
            if kind == _ROW:
                row, column = _unsigned(body, 0) + 1, 0
            elif kind in _SHORT_CELLS:
                column += 1
                grid.put(row, column, *self._cell(kind - _SHORT_CELLS.start + _BLANK, body))
            elif kind < _SHORT_CELLS.start or kind == _RICH_TEXT:
                column = _unsigned(body, 0) + 1
                grid.put(row, column, *self._cell(_FORMULAS.get(kind, kind), body[4:]))
        raise DamagedError

    def _cell(self, kind: int, body: bytes) -> tuple[Value, str]:
        """Reads the value and the number format from a cell's record after its column."""
        code = self._formats[_unsigned(body, 0, 3)]
        value: Value = None
        if kind in (_RK, _REAL):
            number = _packed_number(body, 4) if kind == _RK else struct.unpack_from("<d", body, 4)[0]
            value = from_serial(number, code, self._date1904)
        elif kind == _SHARED:
            value = self._strings[_unsigned(body, 4)]
        elif kind in (_TEXT, _RICH_TEXT):
            value = _text(body, 4 if kind == _TEXT else 5)
        elif kind == _BOOL:
            value = bool(body[4])
        elif kind == _ERROR:
            value = error_of(body[4])
        return value, code

    def _related(self, kind: str) -> Iterator[tuple[int, bytes]]:
        part = self._package.related(self._workbook, kind)
        return _records(self._package.read(part) if part else b"")

    @cached_property
    def _strings(self) -> list[str]:
        return [_text(body, 1) for kind, body in self._related("sharedStrings") if kind == _STRING_ITEM]

    @cached_property
    def _formats(self) -> Mapping[int, str]:
        numbers, custom, of_cells = [], {}, False
        for kind, body in self._related("styles"):
            if kind == _FORMAT:
                custom[_unsigned(body, 0, 2)] = _text(body, 2)
            elif kind == _XF and of_cells:
                numbers.append(_unsigned(body, 2, 2))
            elif kind in (_BEGIN_CELL_XFS, _END_CELL_XFS):
                of_cells = kind == _BEGIN_CELL_XFS
        return format_codes(numbers, custom)


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(data):
        kind, at = _seven_bit_number(data, at)
        size, at = _seven_bit_number(data, at)
        yield kind, data[at : at + size]
        at += size


def _seven_bit_number(data: bytes, at: int) -> tuple[int, int]:
    """Gives the number, and the place after it."""
    number = 0
    for shift in (0, 7, 14, 21):
        byte, at = data[at], at + 1
        number |= (byte & 0x7F) << shift
        if byte < 0x80:
            break
    return number, at


def _unsigned(body: bytes, at: int, size: int = 4) -> int:
    return int.from_bytes(body[at : at + size], "little")


def _text(body: bytes, at: int, counter: int = 4) -> str:
    start = at + counter
    return body[start : start + 2 * _unsigned(body, at, counter)].decode("utf-16-le", "replace")


def _packed_number(body: bytes, at: int) -> float:
    """Reads an RkNumber: 30 bits of an integer or of a float, perhaps in hundredths."""
    (bits,) = struct.unpack_from("<i", body, at)
    number: float = bits >> 2 if bits & 2 else struct.unpack("<d", struct.pack("<ii", 0, bits & ~3))[0]
    return number / 100 if bits & 1 else float(number)


def _stamp(body: bytes) -> tuple[int, str | None]:
    """Gives the sheet that a name belongs to, and the string constant that it stands for."""
    formula = body[9 + 4 + 2 * len(STAMP_NAME) + 4 :]
    return _unsigned(body, 5), _text(formula, 1, counter=2) if formula.startswith(_STRING_TOKEN) else None

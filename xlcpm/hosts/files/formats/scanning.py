"""Looks through the XML of a worksheet for what calamine hides or cannot bear.

calamine gives a blank for an error and for a formula that has no saved value, and knows no number
formats. It misreads a number that fits no date, or panics. It makes room for the whole rectangle of a
sheet and copies a shared string into each cell that uses it, and ends the process if memory runs out.
"""

from __future__ import annotations

import re
from array import array
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import chain, takewhile
from typing import IO

from xlcpm.common.cells import Unreadable
from xlcpm.hosts.files import sizes
from xlcpm.hosts.files.faults import DamagedError
from xlcpm.hosts.files.markup import Element, local_name, stream

_DIGITS = "0123456789"
_NO_VALUE = Unreadable(None)

_USUAL_ROOT = re.compile(rb"<worksheet\s")
_ADDRESS = re.compile(rb'<c r="([A-Z]{1,3})([1-9][0-9]{0,6})"')
_FORMULA = re.compile(rb"<f[\s/>]")
_ERROR = rb""" t=["']e["']"""
_FORMULA_WITHOUT_VALUE = rb"<(?:/f|f\b[^<>]*/)>(?!<v>[^<])"
_NO_DATE = rb' s="(?:%b)"[^<>]*>(?:<f[^<>]*>(?:[^<]*</f>)?)?<v>(?:-|\d{8}|[\d.]+[eE]\+?\d)'


@dataclass
class SheetScan:
    extent: sizes.Extent
    unreadable: dict[tuple[int, int], Unreadable] = field(default_factory=dict)
    dated: list[tuple[int, int, int]] = field(default_factory=list)
    """This lists the row, column and style of each cell that is formatted as a date or a time."""
    _styles: dict[int, array[int]] = field(default_factory=dict)

    def style(self, row: int, column: int) -> int:
        styles = self._styles.get(row, ())
        return styles[column - 1] if column <= len(styles) else 0

    def set_style(self, row: int, column: int, style: int) -> None:
        if (styles := self._styles.get(row)) is None:
            styles = self._styles[row] = array("I")
        if column > len(styles):
            styles.extend([0] * (column - len(styles)))
        styles[column - 1] = style


@dataclass
class Scanner:
    """Knows what the sheets of one workbook have in common."""

    budget: sizes.CellBudget
    string_lengths: Sequence[int]
    date_styles: Collection[int]
    never_calculated: bool
    """This is so where a library such as XlsxWriter has saved 0 as the value of every formula."""

    def is_plain(self, xml: IO[bytes], sheet: str) -> bool:
        """Takes a quick look, and passes only a sheet that needs no survey and has Excel's spelling."""
        reach, text = _Extremes(), 0
        longest, signs = max(self.string_lengths, default=0), self._warning_signs()
        for number, chunk in enumerate(whole_cells(xml)):
            if (number == 0 and not _USUAL_ROOT.search(chunk)) or any(sign.search(chunk) for sign in signs):
                return False
            text += longest * chunk.count(b"<v>")
            if not reach.extend(chunk) or text > 2 * sizes.SHEET_BYTES:
                return False
        return self.budget.allows(sheet, int(reach.row), column_number(reach.column))

    def _warning_signs(self) -> list[re.Pattern[bytes]]:
        signs = [_ERROR, _FORMULA_WITHOUT_VALUE]
        if self.never_calculated:
            signs.append(rb"</f><v>0</v>")
        if self.date_styles:
            signs.append(_NO_DATE % b"|".join(b"%d" % style for style in self.date_styles))
        return [re.compile(sign) for sign in signs]

    def survey(self, xml: IO[bytes], sheet: str) -> SheetScan:
        """Visits every filled cell."""
        found, text = SheetScan(sizes.Extent(sheet, self.budget)), 0
        zeros, calculated = [], not self.never_calculated
        for row, column, cell in _filled_cells(xml):
            found.extent.include(row, column)
            if style := int(cell.get("s", 0)):
                found.set_style(row, column, style)
            if style in self.date_styles:
                found.dated.append((row, column, style))
            kind, parts = cell.get("t"), {local_name(part): part.text or "" for part in cell}
            value = parts.get("v")
            if kind == "e":
                found.unreadable[row, column] = Unreadable(value or None)
            elif kind == "s" and value:
                text += self.string_lengths[int(value)]
            elif "f" in parts and not _has_result(kind, parts):
                found.unreadable[row, column] = _NO_VALUE
            elif "f" in parts and not calculated:
                zeros.append((row, column))
                calculated = value != "0"
        sizes.check_size(text, sizes.SHEET_BYTES, f'the text of the sheet "{sheet}" comes to')
        if not calculated:
            found.unreadable.update(dict.fromkeys(zeros, _NO_VALUE))
        return found


def style_near_top(xml: IO[bytes], row: int, column: int) -> int:
    """Gives the style of one cell, read no further than to its row."""
    for at_row, at_column, cell in takewhile(lambda found: found[0] <= row, _filled_cells(xml)):
        if (at_row, at_column) == (row, column):
            return int(cell.get("s", 0))
    return 0


def has_formulas(xml: IO[bytes]) -> bool:
    """Takes a quick look, which says yes to a sheet that is not spelled as Excel spells it."""
    chunks = whole_cells(xml)
    first = next(chunks)
    return not _USUAL_ROOT.search(first) or any(map(_FORMULA.search, chain([first], chunks)))


def find_formulas(xml: IO[bytes]) -> dict[tuple[int, int], str]:
    """Gives them by row and column. Cells that share a formula each get it as the first of them has it."""
    found: dict[tuple[int, int], str] = {}
    shared: dict[str | None, str] = {}
    for row, column, cell in _filled_cells(xml):
        for formula in cell.iterchildren("{*}f"):
            text = formula.text or ""
            found[row, column] = shared.setdefault(formula.get("si"), text) if formula.get("si") else text
    return found


def _has_result(kind: str | None, parts: Mapping[str, str]) -> bool:
    """Only a formula that gives text can have an empty result."""
    return bool(parts.get("v")) or "is" in parts or (kind == "str" and "v" in parts)


class _Extremes:
    """A row and a column that no cell lies beyond. Rounding them up lets one search pass most cells."""

    def __init__(self) -> None:
        self.row, self.column = "9", "A"

    def extend(self, chunk: bytes) -> bool:
        """Takes in the cells of a chunk. It gives False if one does not begin with its address."""
        at = 0
        while beyond := self._beyond().search(chunk, at):
            address = _ADDRESS.match(chunk, at := beyond.start())
            if address is None:
                return False
            column, row = address[1].decode(), address[2].decode()
            self.row = max(self.row, row[0].ljust(len(row), "9"), key=int)
            self.column = max(self.column, column[0].ljust(len(column), "Z"), key=column_number)
        return True

    def _beyond(self) -> re.Pattern[bytes]:
        column, row = _up_to(self.column, "A", "A-Z"), _up_to(self.row, "1", "0-9")
        return re.compile(rf'<c(?=[\s>])(?! r="{column}{row}")'.encode())


def _up_to(highest: str, lowest: str, symbols: str) -> str:
    """Gives a pattern for what is shorter than `highest`, or as long and begins no higher."""
    rest = len(highest) - 1
    shorter = f"[{symbols}]{{1,{rest}}}+|" if rest else ""
    return f"(?:{shorter}[{lowest}-{highest[0]}][{symbols}]{{{rest}}})"


def whole_cells(xml: IO[bytes]) -> Iterator[bytes]:
    """Gives the XML in pieces that end where a cell begins or, failing that, any tag."""
    rest = b""
    while chunk := xml.read(sizes.MEGABYTE):
        chunk = rest + chunk
        end = cell if (cell := max(chunk.rfind(b"<c "), chunk.rfind(b"<x:c "))) > 0 else chunk.rfind(b"<")
        chunk, rest = (chunk[:end], chunk[end:]) if end > 0 else (chunk, b"")
        yield chunk
    yield rest


def _filled_cells(xml: IO[bytes]) -> Iterator[tuple[int, int, Element]]:
    """Rows and cells need not give their addresses, and then follow on from the one before."""
    line = 0
    for element in stream(xml, "{*}row"):
        line, column = int(element.get("r", line + 1)), 0
        if line > sizes.ROWS and not len(element):
            raise DamagedError
        for cell in element.iterchildren("{*}c"):
            row, column = line, column + 1
            if address := cell.get("r"):
                letters = address.rstrip(_DIGITS)
                row, column = int(address[len(letters) :]), column_number(letters)
            if row < 1:
                raise DamagedError
            if len(cell):
                yield row, column, cell


@cache
def column_number(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise DamagedError
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(letters.upper()[::-1]))

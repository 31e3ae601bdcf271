"""Reads .xlsx and its kin. calamine supplies the values; a survey of the XML adds what it hides."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import cached_property
from typing import cast

from python_calamine import CalamineWorkbook

from xlcpm.common.cells import Cell, Rows, Value
from xlcpm.hosts.files.faults import DamagedError
from xlcpm.hosts.files.formats.calamine_copy import open_calamine
from xlcpm.hosts.files.formats.column_formulas import find_column_formulas
from xlcpm.hosts.files.formats.looks import find_indents, find_looks
from xlcpm.hosts.files.formats.scanning import Scanner, SheetScan, find_formulas, has_formulas, style_near_top
from xlcpm.hosts.files.formats.source import Looks, Source
from xlcpm.hosts.files.markup import MAIN, child, entries, is_on, parse, whole
from xlcpm.hosts.files.number_formats import GENERAL, LOCAL_DATES, format_codes, meaning
from xlcpm.hosts.files.package import Package
from xlcpm.hosts.files.serials import from_serial
from xlcpm.hosts.files.workbook import beside_workbook, slots, uses_1904, workbook_part

_SHARED_STRING = re.compile(rb"<(?:\w+:)?si[\s/>]")
_TEXT_BOX_OR_PICTURE = re.compile(rb'<(?:\w+:)?(?:cNvSpPr [^>]*txBox="(?:1|true)"|pic[\s>])')
_NO_STYLES = f'<styleSheet xmlns="{MAIN}"></styleSheet>'.encode()
_CALCULATOR_OF_LIBRARIES = "124519"
# Every run asks for the format of its first duration, which is not worth a survey of the whole sheet.
_QUICK_LOOKS = 3
_NEAR_THE_TOP = 100


class XlsxSource(Source):
    format = "xlsx"

    def __init__(self, package: Package, data: bytes) -> None:
        super().__init__()
        self._package = package
        self._data = data
        self._workbook = workbook_part(package)
        self._slots = {slot.name: slot for slot in slots(package) if slot.kind == "worksheet"}
        for slot in self._slots.values():
            if slot.part not in package:
                raise DamagedError
            self.add_sheet(slot.name, slot.hidden, slot.stamp)
        self.other_tabs = [slot.name for slot in slots(package) if slot.kind != "worksheet"]
        self._strings = package.related(self._workbook, "sharedStrings")
        self._indents: dict[int, int] = {}
        """This holds the indent of each style that has one."""
        self._formats, self._calamine_knows_formats = self._read_styles()
        self._surveys: dict[str, SheetScan] = {}
        self._quick_looks_left = _QUICK_LOOKS

    def rows(self, sheet: str) -> Rows:
        with self._package.open(self._slots[sheet].part) as xml:
            plain = self._calamine_knows_formats and self._surveyor.is_plain(xml, sheet)
        if not plain:
            return self._surveyed_rows(sheet)
        rows = self._values(self._with_dates, sheet)
        width = max(map(len, rows), default=0)
        self.budget.claim(Cell(sheet, len(rows), width), len(rows), width)
        return rows

    def number_format(self, cell: Cell) -> str | None:
        if set(self._formats.values()) <= {GENERAL}:
            return GENERAL
        if self._quick_looks_left and cell.row <= _NEAR_THE_TOP and cell.sheet not in self._surveys:
            self._quick_looks_left -= 1
            with self._package.open(self._slots[cell.sheet].part) as xml:
                style = style_near_top(xml, cell.row, cell.column)
        else:
            style = self._survey(cell.sheet).style(cell.row, cell.column)
        return self._formats[style]

    def looks(self, sheet: str) -> Looks:
        with self._package.open(self._slots[sheet].part) as xml:
            return find_looks(xml)

    def indents(self, sheet: str, column: int) -> dict[int, int]:
        if not self._indents:
            return {}
        with self._package.open(self._slots[sheet].part) as xml:
            return find_indents(xml, column, self._indents)

    def formulas(self, sheet: str) -> dict[tuple[int, int], str]:
        part = self._slots[sheet].part
        with self._package.open(part) as glance, self._package.open(part) as xml:
            return find_formulas(xml) if has_formulas(glance) else {}

    def column_formulas(self, sheet: str, column: int) -> dict[int, str]:
        with self._package.open(self._slots[sheet].part) as xml:
            return find_column_formulas(xml, column)

    def has_comments(self, sheet: str) -> bool:
        """Text boxes and pictures count too. Excel saves a threaded comment as a plain one as well."""
        part = self._slots[sheet].part
        drawing = self._package.related(part, "drawing")
        is_drawn_on = drawing and _TEXT_BOX_OR_PICTURE.search(self._package.read(drawing))
        return bool(is_drawn_on or self._package.related(part, "comments"))

    def _surveyed_rows(self, sheet: str) -> Rows:
        found = self._survey(sheet)
        rows = self._values(self._with_bare_numbers, sheet)
        rows += ([] for _ in range(found.extent.rows - len(rows)))
        date1904 = uses_1904(self._package.xml(self._workbook))
        for row, column, style in found.dated:
            cells = rows[row - 1]
            if column <= len(cells) and isinstance(number := cells[column - 1], float):
                cells[column - 1] = from_serial(number, self._formats[style], date1904)
        for (row, column), value in found.unreadable.items():
            rows[row - 1] += [None] * (column - len(rows[row - 1]))
            rows[row - 1][column - 1] = value
        while rows and not rows[-1]:
            rows.pop()
        return rows

    def _values(self, calamine: CalamineWorkbook, sheet: str) -> list[list[Value]]:
        rows = calamine.get_sheet_by_index(list(self._slots).index(sheet)).to_python(skip_empty_area=False)
        return cast(list[list[Value]], [[] if row.count("") == len(row) else row for row in rows])

    def _survey(self, sheet: str) -> SheetScan:
        if sheet not in self._surveys:
            with self._package.open(self._slots[sheet].part) as xml:
                self._surveys[sheet] = self._surveyor.survey(xml, sheet)
        return self._surveys[sheet]

    @cached_property
    def _surveyor(self) -> Scanner:
        strings = _SHARED_STRING.split(self._package.read(self._strings))[1:] if self._strings else []
        settings = child(self._package.xml(self._workbook), "calcPr")
        calculator = None if settings is None else settings.get("calcId")
        return Scanner(
            self.budget,
            string_lengths=list(map(len, strings)),
            date_styles={style for style, code in self._formats.items() if meaning(code) != "number"},
            never_calculated=calculator == _CALCULATOR_OF_LIBRARIES and is_on(settings, "fullCalcOnLoad"),
        )

    def _read_styles(self) -> tuple[Mapping[int, str], bool]:
        """Gives the format of each style, and whether calamine will tell the dates among them."""
        part = self._package.related(self._workbook, "styles")
        styles = self._package.xml(part) if part else parse(_NO_STYLES)
        custom = {whole(f, "numFmtId"): f.get("formatCode", "") for f in entries(styles, "numFmts")}
        numbers = []
        for style, xf in enumerate(entries(styles, "cellXfs")):
            numbers.append(whole(xf, "numFmtId"))
            if (alignment := child(xf, "alignment")) is not None and (indent := whole(alignment, "indent")):
                self._indents[style] = indent
        known = part in (None, self._usual("styles")) and LOCAL_DATES.keys().isdisjoint(numbers)
        # calamine counts both forms of a style that has two.
        miscounted = child(styles, "cellXfs", "AlternateContent") is not None
        return format_codes(numbers, custom), known and not miscounted

    def _usual(self, kind: str) -> str:
        """Gives the only name under which calamine looks for a part."""
        return beside_workbook(self._package, f"{kind}.xml")

    @cached_property
    def _with_dates(self) -> CalamineWorkbook:
        return self._open_calamine({})

    @cached_property
    def _with_bare_numbers(self) -> CalamineWorkbook:
        return self._open_calamine({self._usual("styles"): _NO_STYLES})

    def _open_calamine(self, substitutes: dict[str, bytes]) -> CalamineWorkbook:
        if self._strings and self._strings != (usual := self._usual("sharedStrings")):
            substitutes[usual] = self._package.read(self._strings)
        return open_calamine(self._data, substitutes)

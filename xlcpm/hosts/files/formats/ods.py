"""Reads .ods. calamine would unfold every repeated row before its size could be checked, and hides errors."""

from __future__ import annotations

import re
from datetime import datetime, timedelta

from xlcpm.common.cells import Unreadable, Value
from xlcpm.common.sheets import STAMP_NAME
from xlcpm.hosts.files.faults import DamagedError, EncryptedError, NotAWorkbookError
from xlcpm.hosts.files.formats.source import ERRORS, OnePassSource, SheetValues, legal_sheet_name
from xlcpm.hosts.files.markup import Element, stream
from xlcpm.hosts.files.number_formats import GENERAL
from xlcpm.hosts.files.package import Package
from xlcpm.hosts.files.serials import without_midnight

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_CELLS = (_TABLE + "table-cell", _TABLE + "covered-table-cell")
_SPACES = {_TEXT + "s": " ", _TEXT + "tab": "\t", _TEXT + "line-break": "\n"}
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_SHOWN_NUMBER = re.compile(r"-?(\d+)(?:[.,](\d+))?\s?(%?)")

_Run = tuple[int, int, Value, str | None]
"""A run is equal cells side by side: their first and last column, their value and its format."""


class OdsSource(OnePassSource):
    """All sheets are in one part, so they are read at once, but repeats are unfolded only on demand."""

    format = "ods"

    def __init__(self, package: Package) -> None:
        super().__init__()
        manifest = package.xml("META-INF/manifest.xml")
        if manifest.find(".//{*}encryption-data") is not None:
            raise EncryptedError
        if not any("spreadsheet" in str(value) for entry in manifest for value in entry.values()):
            raise NotAWorkbookError
        self._runs: dict[str, list[tuple[int, int, list[_Run]]]] = {}
        self._formulas: dict[str, dict[tuple[int, int], str]] = {}
        self._read(package)

    def fill(self, sheet: str, grid: SheetValues) -> None:
        for _, bottom, runs in self._runs[sheet]:
            grid.extent.include(bottom, runs[-1][1])
        for top, bottom, runs in self._runs[sheet]:
            for first, last, value, code in runs:
                for column in range(first, last + 1):
                    grid.put(top, column, value, code)
            grid.repeat_last_row(bottom - top)

    def formulas(self, sheet: str) -> dict[tuple[int, int], str]:
        return self._formulas[sheet]

    def _read(self, package: Package) -> None:
        formulas: dict[tuple[int, int], str] = {}
        hidden_styles, rows, bottom, stamp = set(), [], 0, None
        tags = (_TABLE + "table-row", _TABLE + "table", _TABLE + "named-expression", _STYLE + "style")
        with package.open("content.xml") as xml:
            for element in stream(xml, *tags):
                if element.tag == _TABLE + "table-row":
                    top, bottom = bottom + 1, bottom + _repeats(element, "rows")
                    if runs := _read_row(element, top, formulas):
                        rows.append((top, bottom, runs))
                elif element.tag == _TABLE + "table":
                    name = legal_sheet_name(element.get(_TABLE + "name", ""), self._runs)
                    self.add_sheet(name, element.get(_TABLE + "style-name") in hidden_styles, stamp)
                    self._runs[name], rows, bottom, stamp = rows, [], 0, None
                    self._formulas[name], formulas = formulas, {}
                elif element.get(_TABLE + "name") == STAMP_NAME:
                    stamp = element.get(_TABLE + "expression", "").partition('"')[2].rstrip('"') or None
                elif any(part.get(_TABLE + "display") == "false" for part in element):
                    hidden_styles.add(element.get(_STYLE + "name"))


def _repeats(element: Element, what: str) -> int:
    if (times := int(element.get(f"{_TABLE}number-{what}-repeated", 1))) < 1:
        raise DamagedError
    return times


def _read_row(row: Element, number: int, formulas: dict[tuple[int, int], str]) -> list[_Run]:
    """Gives the row's values, and adds its formulas. A cell with a formula is not stored as a repeat."""
    runs, last = [], 0
    for cell in row.iterchildren(*_CELLS):
        first, last = last + 1, last + _repeats(cell, "columns")
        value, code = _content(cell)
        if value != "":
            runs.append((first, last, value, code))
        if text := cell.get(_TABLE + "formula"):
            formulas[number, first] = text.removeprefix("of:")
    return runs


def _content(cell: Element) -> tuple[Value, str | None]:
    kind = cell.get(_OFFICE + "value-type")
    paragraphs = [_text(paragraph) for paragraph in cell.iterchildren(_TEXT + "p")]
    shown = "\n".join(paragraphs)
    if cell.get(_TABLE + "formula"):
        if cell.get(_CALC + "value-type") == "error" or shown in ERRORS.values():
            return Unreadable(shown or None), GENERAL
        if kind is None and not paragraphs:
            return Unreadable(None), GENERAL
    if kind in ("float", "percentage", "currency"):
        number = cell.get(_OFFICE + "value")
        return (float(number), _format_shown(shown, number)) if number else (Unreadable(None), GENERAL)
    if kind == "date":
        return _date(cell.get(_OFFICE + "date-value", "")), None
    if kind == "time":
        return _time(cell.get(_OFFICE + "time-value", "")), None
    if kind == "boolean":
        return cell.get(_OFFICE + "boolean-value") == "true", GENERAL
    return cell.get(_OFFICE + "string-value") or shown, GENERAL


def _text(element: Element) -> str:
    if space := _SPACES.get(element.tag):
        return space * min(int(element.get(_TEXT + "c", 1)), 255)
    return (element.text or "") + "".join(_text(part) + (part.tail or "") for part in element)


def _format_shown(shown: str, stored: str) -> str:
    """Tells a number's format from its text: 1.1 that is shown as `1.10` has the format `0.00`."""
    match = _SHOWN_NUMBER.fullmatch(shown)
    if not match or shown.replace(",", ".") == stored:
        return GENERAL
    whole, decimals, percent = match.groups("")
    if not percent and float(f"{whole}.{decimals}") != abs(float(stored)):
        return GENERAL
    padding = "0" * len(whole) if whole.startswith("0") else "0"
    return padding + ("." + "0" * len(decimals) if decimals else "") + percent


def _date(text: str) -> Value:
    try:
        return without_midnight(datetime.fromisoformat(text).replace(tzinfo=None))
    except ValueError:
        return text or Unreadable(None)


def _time(text: str) -> Value:
    match = _DURATION.fullmatch(text)
    if not match:
        return text or Unreadable(None)
    days, hours, minutes, seconds = map(float, match.groups("0")[1:])
    try:
        span = timedelta(days, seconds, minutes=minutes, hours=hours) * (-1 if match[1] else 1)
    except OverflowError:
        return text
    return (datetime.min + span).time() if span.days == 0 else span

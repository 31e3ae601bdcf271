"""Writes the rows of a sheet directly as XML, which is ten times as fast as openpyxl's cells."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from functools import cache
from itertools import zip_longest
from typing import NamedTuple

from xlcpm.common.cells import Unreadable, column_letters
from xlcpm.common.sheets import MOST_DEPTH, Constant, Content, Formula, Row, Sheet, Style
from xlcpm.hosts.files.formats.source import ERRORS
from xlcpm.hosts.files.markup import encode_text, escape, printable
from xlcpm.hosts.files.number_formats import GENERAL
from xlcpm.hosts.files.serials import to_serial
from xlcpm.hosts.files.sizes import CELL_TEXT
from xlcpm.hosts.files.writing.styles import StyleTable

_CELLS_IN_A_CHUNK = 20_000
_SPECIAL = re.compile(r"[&<>_\x00-\x1f\ud800-\udfff\ufffe-\U0010ffff]")
_TIME_FORMATS = {date: "yyyy-mm-dd", datetime: "yyyy-mm-dd hh:mm", time: "hh:mm", timedelta: "[h]:mm"}
_TALLEST = 409
_TEXT = ' t="str"'


class _Place(NamedTuple):
    """A column in one style, with the XML that all its cells share."""

    start: str
    """This is the XML up to the row's number."""
    styled: str
    """This goes on from there to the end of the style."""
    shows_blank: bool
    style: Style
    dates: dict[date, str]
    """This holds what follows the row's number, for each date that has been written."""


class RowWriter:
    def __init__(self, sheet: Sheet, styles: StyleTable, date1904: bool) -> None:
        self._sheet = sheet
        self._styles = styles
        self._date1904 = date1904
        self.width = max((max(len(row.values), len(row.styles)) for row in sheet.rows), default=0)
        self._places: dict[tuple[int, Style | None], _Place] = {}
        self._layouts: dict[int, list[_Place]] = {}
        self._stored_date = cache(self._stored)

    def chunks(self) -> Iterator[bytes]:
        out: list[str] = []
        for number, row in enumerate(self._sheet.rows, 1):
            if row.values or row.styles or row.height is not None or row.depth:
                self._write_row(out, str(number), row)
            if len(out) > _CELLS_IN_A_CHUNK:
                yield "".join(out).encode()
                out.clear()
                # Rows that share no styles would otherwise each leave one behind.
                self._layouts.clear()
        yield "".join(out).encode()

    def _write_row(self, out: list[str], number: str, row: Row) -> None:
        """The commonest values are spelled out here, as a call for each cell would double the time."""
        values, styles, height, depth = row
        places = self._layouts.get(id(styles))
        if places is None or len(places) < len(values):
            places = self._layouts[id(styles)] = self._layout(styles, len(values))
        write, special = out.append, _SPECIAL.search
        sized = "" if height is None else f' ht="{min(height, _TALLEST):g}" customHeight="1"'
        grouped = f' outlineLevel="{min(depth, MOST_DEPTH)}"' if depth else ""
        write(f'<row r="{number}"{sized}{grouped}>')
        for place, value in zip_longest(places, values):
            if type(value) is int:
                write(f"{place[0]}{number}{place[1]}><v>{value}</v></c>")
            elif value is None or value == "":
                if place[2]:
                    write(f"{place[0]}{number}{place[1]}/>")
            elif type(value) is str and not special(value) and len(value.strip()) == len(value) <= CELL_TEXT:
                write(f'{place[0]}{number}{place[1]} t="inlineStr"><is><t>{value}</t></is></c>')
            elif type(value) is float and math.isfinite(value):
                write(f"{place[0]}{number}{place[1]}><v>{repr(value).removesuffix('.0')}</v></c>")
            elif type(value) is date or type(value) is datetime:
                if value not in place.dates:
                    place.dates[value] = self._ending(place, value)
                write(f"{place[0]}{number}{place.dates[value]}")
            else:
                write(f"{place[0]}{number}{self._ending(place, value)}")
        write("</row>")

    def _layout(self, styles: Sequence[Style | None], values: int) -> list[_Place]:
        padded = [*styles, *[None] * (values - len(styles))]
        return [self._places.get(key) or self._new_place(*key) for key in enumerate(padded)]

    def _new_place(self, index: int, own: Style | None) -> _Place:
        columns = self._sheet.columns
        style = own or (columns[index].style if index < len(columns) else None) or Style()
        place = _Place(f'<c r="{column_letters(index + 1)}', self._styled(style), own is not None, style, {})
        self._places[index, own] = place
        return place

    def _styled(self, style: Style) -> str:
        number = self._styles.cell(style)
        return f'" s="{number}"' if number else '"'

    def _ending(self, place: _Place, content: Content) -> str:
        """Gives all of a cell's XML that follows its address."""
        value = content.value if isinstance(content, Formula) else content
        styled = place.styled
        if type(value) in _TIME_FORMATS and place.style.number_format in (None, GENERAL, "@"):
            styled = self._styled(place.style._replace(number_format=_TIME_FORMATS[type(value)]))
        kind, stored = self._stored_date(value) if isinstance(value, date) else self._stored(value)
        if isinstance(content, Formula):
            saved = "" if value is None else f"<v>{stored}</v>"
            return f"{styled}{kind}><f>{escape(printable(content.text))}</f>{saved}</c>"
        if kind == _TEXT:
            return f'{styled} t="inlineStr"><is><t xml:space="preserve">{stored}</t></is></c>'
        return f"{styled}{kind}><v>{stored}</v></c>"

    def _stored(self, value: Constant | Unreadable) -> tuple[str, str]:
        """Gives the `t` attribute of a value's cell, and the text that stands for the value."""
        if value is None:
            return "", ""
        if isinstance(value, str):
            return _TEXT, escape(encode_text(value))
        if isinstance(value, bool):
            return ' t="b"', str(int(value))
        if isinstance(value, Unreadable):
            return ' t="e"', value.error if value.error and value.error in ERRORS.values() else "#N/A"
        if isinstance(value, date | time | timedelta):
            serial = to_serial(value, self._date1904)
            return self._stored(str(value) if serial is None else serial)
        number = float(value)
        return ("", repr(number).removesuffix(".0")) if math.isfinite(number) else (' t="e"', "#NUM!")

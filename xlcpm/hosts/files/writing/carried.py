"""Carries the user's tables into a new workbook, where their file's format cannot take our sheets."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Sequence
from datetime import date, datetime
from functools import cache
from itertools import zip_longest
from typing import cast

from xlcpm.common.cells import Cell, Rows, Value
from xlcpm.common.fitting import column_width
from xlcpm.common.sheets import Column, Content, Row, Sheet, Style
from xlcpm.hosts.files.faults import NameTakenError
from xlcpm.hosts.files.file_book import FileBook
from xlcpm.hosts.files.markup import printable
from xlcpm.hosts.files.number_formats import GENERAL

_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,14}")
# Three decimals may be a thousands group, and a last zero would be lost.
_DECIMAL = re.compile(r"(?!.{17})-?(?:0|[1-9][0-9]*)\.(?![0-9]{3}$)[0-9]*[1-9]")
_DOTTED = re.compile(r"[0-9]+(?:\.[0-9]+)+")
_ROWS_MEASURED = 2000


def carried_sheets(book: FileBook, results: Collection[Sheet]) -> list[Sheet]:
    """Gives the book's values at their present addresses, but for earlier results that are replaced."""
    replaced = {sheet.name.casefold(): sheet for sheet in results}
    sheets = []
    for name, _, stamp in book.sheets:
        if name.casefold() not in replaced:
            sheets.append(carried_sheet(book, name, name, stamp))
        elif stamp is None and not replaced[name.casefold()].replaces_own:
            raise NameTakenError(name)
    return sheets


def carried_sheet(book: FileBook, sheet: str, new_name: str, stamp: str | None) -> Sheet:
    if drawn := book.drawn(sheet):
        return drawn
    rows = _typed(book.rows(sheet)) if book.format == "text" else _formatted(book, sheet)
    return Sheet(new_name, rows, _columns(book.rows(sheet)), stamp, gridlines=True)


def _formatted(book: FileBook, sheet: str) -> list[Row]:
    @cache
    def styles(*codes: str | None) -> list[Style | None]:
        return [
            None if code is None or code == GENERAL else Style(number_format=printable(code))
            for code in codes
        ]

    rows = []
    for number, row in enumerate(book.rows(sheet), 1):
        codes = (book.number_format(Cell(sheet, number, column + 1)) for column in range(len(row)))
        rows.append(Row(_contents(row), styles(*codes)))
    return rows


def _typed(rows: Rows) -> list[Row]:
    """Makes numbers of the texts that lose nothing by it.

    A column of IDs such as 1.2 stays text, as does one that refers to them: as a number, 1.2 might be the
    `1,2` of a list. They are known by having decimals in common, or by holding the like of 1.10 or 1.2.1.
    """
    texts = [{value for value in column if isinstance(value, str)} for column in zip_longest(*rows)]
    dotted = [set(filter(_DOTTED.fullmatch, column)) for column in texts]
    uses = Counter(text for column in dotted for text in column)
    numbers: list[dict[Value, Value]] = []
    for column, with_dots in zip(texts, dotted, strict=True):
        numbers.append({text: int(text) for text in filter(_WHOLE.fullmatch, column)})
        if all(uses[text] == 1 and _DECIMAL.fullmatch(text) for text in with_dots):
            numbers[-1].update({text: float(text) for text in filter(_DECIMAL.fullmatch, column)})
    return [Row(_contents(list(map(dict.get, numbers, row, row)))) for row in rows]


def _contents(values: Sequence[Value]) -> Sequence[Content]:
    """No report holds an error cell, but the writer of rows keeps one as it is."""
    return cast(Sequence[Content], values)


def _columns(rows: Rows) -> list[Column]:
    """A title that is alone in its row may run on over its neighbours."""
    table = [row for row in rows[:_ROWS_MEASURED] if sum(value not in (None, "") for value in row) > 1]
    return [Column(column_width(map(_shown, column), least=9, most=80)) for column in zip_longest(*table)]


def _shown(value: Value) -> str:
    """Gives a text about as wide as the value, in any usual format."""
    if isinstance(value, date):
        return "Wed 30 Sep 2027 00:00" if isinstance(value, datetime) else "Wed 30 Sep 2027"
    return f"{value:,.2f} $" if isinstance(value, float) else str(value or "")

"""The user's tables as formulas see them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence

from xlcpm.common.books import Book
from xlcpm.common.cells import Cell, Unreadable, Value, column_letters, quote_sheet
from xlcpm.common.sheets import Constant
from xlcpm.model import Table

_DECIMAL = re.compile(r"-?\d+\.\d+")


class Ranges:
    """One table. Its ranges begin at the header and end a row past the last, so that they outlive any row."""

    def __init__(self, book: Book, table: Table) -> None:
        self.book, self.table = book, table
        self.rows = book.rows(table.sheet)
        self.numbers = range(max(1, table.header_row), table.last_row + 2)
        self._prefix = quote_sheet(table.sheet) + "!"

    def row(self, number: int) -> Sequence[Value]:
        return self.rows[number - 1] if 0 < number <= len(self.rows) else ()

    def value(self, row: int, column: int) -> Constant:
        values = self.row(row)
        value = values[column - 1] if column <= len(values) else None
        return None if isinstance(value, Unreadable) or value == "" else value

    def values(self, column: int) -> list[Constant]:
        return [self.value(row, column) for row in self.numbers]

    def text(self, row: int, column: int) -> str:
        value = self.value(row, column)
        return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value).strip()

    def range(self, column: int) -> str:
        letters = column_letters(column)
        return f"{self._prefix}${letters}${self.numbers[0]}:${letters}${self.numbers[-1]}"

    def at(self, column: int, position: str) -> str:
        """Refers to the cell of a column that has this place in its range."""
        return f"INDEX({self.range(column)},{position})"

    def cell(self, row: int, column: int) -> str:
        return f"{self._prefix}${column_letters(column)}${row}"

    def filled(self, column: int) -> tuple[str, int]:
        """A formula that counts what a column holds from its header down, and that count now."""
        letters, top = column_letters(column), self.table.header_row if self.table.headers else 1
        whole = f"{self._prefix}${letters}:${letters}"
        cells = f"{self.cell(top, column)}:INDEX({whole},ROWS({whole}))" if self.table.headers else whole
        return counting(cells), count(row[column - 1] for row in self.rows[top - 1 :] if column <= len(row))

    def row_is_as_full(self, number: int) -> str:
        """Gives the condition that a row holds as many cells as it does now."""
        return f"{counting(f'{self._prefix}${number}:${number}')}={count(self.row(number))}"


def same(values: Iterable[Constant]) -> Callable[[str, str], str]:
    """How to compare the cells of a column: letter for letter, where MATCH ignores case and heeds `*`.

    A number equals its digits as text. Where the column has the like of "1.5" that has to hold in every
    locale, as a text file's cell may have become a number in the workbook.
    """
    has_decimals = any(isinstance(value, str) and _DECIMAL.fullmatch(value) for value in values)
    spelt = 'SUBSTITUTE({0}&"",REPT(MID(1/2,2,1),1*ISNUMBER({0})),".")' if has_decimals else '{0}&""'
    return lambda now, was: f"EXACT({spelt.format(now)},{spelt.format(was)})"


def holds(table: Table, cell: Cell) -> bool:
    """Whether a cell lies in the table's rows, and not to the left of it. Lists may run over to the right."""
    in_rows = cell.sheet == table.sheet and table.header_row < cell.row <= table.last_row
    return in_rows and cell.column >= min(table.columns.values())


def counting(cells: str) -> str:
    """Not COUNTA, which counts a formula that shows nothing, and so would miss its coming to life."""
    return f"ROWS({cells})*COLUMNS({cells})-COUNTBLANK({cells})"


def count(values: Iterable[Value]) -> int:
    return sum(value not in (None, "") for value in values)

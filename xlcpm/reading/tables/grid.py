"""The body of a table, column by column, with the cell of each value at hand."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from copy import copy
from functools import reduce
from typing import TypeVar

from xlcpm.common.books import Book
from xlcpm.common.cells import Cell, Unreadable, Value
from xlcpm.model import Table
from xlcpm.reading.tables.layout import Layout
from xlcpm.reading.values import ceilings, vocabulary
from xlcpm.reading.values.findings import BadValueError, Findings
from xlcpm.reading.values.text import clean_all, fault_of, quoted, text_of

T = TypeVar("T")


def read_yes_or_no(value: Value) -> bool:
    answer = vocabulary.yes_or_no(value)
    if answer is None:
        raise BadValueError(
            f"{quoted(value)} is neither yes nor no. Write one of them, or leave the cell empty."
        )
    return answer


class Grid:
    """A row is known by its index in `numbers`, which holds its number on the sheet.

    A grid never changes. What is learnt about its columns makes a new one, which shares the cells.
    """

    def __init__(self, book: Book, layout: Layout, numbers: Sequence[int], findings: Findings) -> None:
        self.book = book
        self.layout = layout
        self.numbers = numbers
        self.findings = findings
        self.columns: Mapping[str, int] = {}
        """The column that each field is read from."""
        self.merged: Mapping[int, Mapping[int, int]] = {}
        """By column and by number on the sheet, the row from whose merged cell a row has its value."""
        self.rows = [layout.rows[number - 1] for number in numbers]
        self._width = max(map(len, self.rows), default=0)
        self._cleaned: dict[int, list[Value]] = {}
        self._checked: set[int] = set()

    def __len__(self) -> int:
        return len(self.numbers)

    def __contains__(self, field: str) -> bool:
        return field in self.columns

    def with_columns(self, columns: Mapping[str, int | None]) -> Grid:
        """The grid with these fields too. One that has no column is left out."""
        grid = copy(self)
        grid.columns = {**self.columns, **{field: column for field, column in columns.items() if column}}
        return grid

    def without(self, columns: Container[int]) -> Grid:
        """The grid in which these columns are only carried along, whatever their headers say."""
        grid = copy(self)
        grid.layout = self.layout.without(columns)
        return grid

    def using(self, *fields: str) -> Grid:
        """The grid with each of these fields read from the surest column that is headed with it."""
        return reduce(lambda grid, field: grid.using_as(field, field), fields, self)

    def using_as(self, field: str, *headed: str) -> Grid:
        """The grid with a field read from the surest free column that is headed with one of these."""
        free = (column for column in self.layout.columns(*headed) if column not in self.columns.values())
        return self.with_columns({field: next(free, None)})

    def with_blanks(self, field: str, rows: Container[int]) -> Grid:
        """The grid in which these rows say nothing under a field."""
        grid, column = copy(self), self.columns[field]
        values = [None if row in rows else value for row, value in enumerate(self.peek(column))]
        grid._cleaned = {**self._cleaned, column: values}
        return grid

    def with_merged(self, column: int, tops: Mapping[int, int]) -> Grid:
        """The grid in which each of these rows has the value of another row in that column."""
        grid, values = copy(self), self.peek(column)
        grid._cleaned = {**self._cleaned, column: [values[tops.get(row, row)] for row in range(len(self))]}
        grid.merged = {
            **self.merged,
            column: {self.numbers[row]: self.numbers[top] for row, top in tops.items()},
        }
        return grid

    def cell(self, row: int, field: str | int) -> Cell:
        return self.layout.cell(self.numbers[row], self.columns[field] if isinstance(field, str) else field)

    def header_cell(self, column: int) -> Cell:
        return self.layout.cell(self.layout.bottom, column)

    def raw(self, column: int) -> list[Value]:
        index = column - 1
        if index >= self._width:
            return [None] * len(self)
        return [row[index] if index < len(row) else None for row in self.rows]

    def peek(self, column: int) -> list[Value]:
        """The clean values of a column that may turn out to be none of our business."""
        if column not in self._cleaned:
            self._cleaned[column] = clean_all(self.raw(column))
        return self._cleaned[column]

    def is_filled(self, column: int) -> bool:
        return any(value is not None for value in self.peek(column))

    def values(self, field: str | int) -> list[Value]:
        """The clean values of a column that is in use, where an unreadable cell is an error."""
        column = self.columns.get(field) if isinstance(field, str) else field
        if column is None:
            return [None] * len(self)
        values = self.peek(column)
        if column not in self._checked:
            self._checked.add(column)
            for row, value in enumerate(values):
                too_long = type(value) is str and len(value) > ceilings.CELL_LENGTH
                if (too_long or type(value) is Unreadable) and (fault := fault_of(value)):
                    self.findings.unreadable(fault, self.cell(row, column))
                    values[row] = Unreadable(None) if too_long else value
        return values

    def texts(self, field: str | int) -> list[str]:
        return [value if type(value) is str else text_of(value) for value in self.values(field)]

    def read(
        self, field: str | int, parse: Callable[[Value], T], rows: Iterable[int] | None = None
    ) -> list[T | None]:
        """A column through `parse`, once for each distinct value. Blank, bad and unasked rows give None."""
        results: list[T | None] = [None] * len(self)
        if isinstance(field, str) and field not in self:
            return results
        values = self.values(field)
        known: dict[Value, T | None] = {None: None}
        for row in range(len(self)) if rows is None else rows:
            value = values[row]
            if value not in known:
                try:
                    known[value] = parse(value)
                except BadValueError as bad:
                    self.findings.error(str(bad), self.cell(row, field))
                    continue
            results[row] = known[value]
        return results

    def table(self, names: Mapping[str, str] | None = None, extras: Sequence[int] = ()) -> Table:
        """`names` gives the public name of each field that this kind of table calls otherwise."""
        columns = {(names or {}).get(field, field): column for field, column in self.columns.items()}
        return Table(
            sheet=self.layout.sheet,
            header_row=self.layout.bottom,
            last_row=self.numbers[-1] if self.numbers else self.layout.bottom,
            columns=columns,
            headers={field: self.layout.label(column) for field, column in columns.items()},
            extra_headers=[self.layout.label(column) for column in extras],
            header_height=self.layout.bottom - self.layout.top + 1,
        )

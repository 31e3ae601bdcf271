"""What a sheet says besides its values: grouped rows, indents, merged cells and formulas."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from xlcpm.common.books import BookWithFormulas, FormattedBook
from xlcpm.model.fields import Trait, having
from xlcpm.reading.tables.grid import Grid


def row_levels(grid: Grid) -> list[int]:
    """For each row of the grid; empty if none is grouped."""
    book = _formatted(grid)
    return _by_row(grid, book.row_levels(grid.layout.sheet)) if book else []


def indents(grid: Grid, column: int) -> list[int]:
    """For each row of the grid; empty if none is indented."""
    book = _formatted(grid)
    return _by_row(grid, book.indents(grid.layout.sheet, column)) if book else []


def formulas(grid: Grid, field: str) -> Mapping[int, str]:
    """The formulas under a field, by number on the sheet."""
    if field in grid and isinstance(grid.book, BookWithFormulas) and not grid.layout.origin:
        return grid.book.column_formulas(grid.layout.sheet, grid.columns[field])
    return {}


def with_merged_cells(grid: Grid, link_columns: Iterable[int]) -> Grid:
    """A cell that is merged across several activities shows for each, but is stored for the first alone."""
    book, key = _formatted(grid), grid.columns.get("id") or grid.columns.get("name")
    if not book or not key:
        return grid
    for column in sorted({*link_columns, *(grid.columns[f] for f in having(Trait.SHARED) if f in grid)}):
        merged = book.merged(grid.layout.sheet, column)
        values, top, bottom, tops = grid.peek(column), 0, 0, {}
        for row, number in enumerate(grid.numbers) if merged else ():
            if number in merged:
                top, bottom = row, merged[number]
            elif number <= bottom and values[top] is not None and grid.peek(key)[row] is not None:
                tops[row] = top
                message = "this merged cell is read for each of the rows that it covers."
                grid.findings.warn(message, grid.cell(top, column), kind="Rows under a merged cell")
        grid = grid.with_merged(column, tops) if tops else grid
    return grid


def _formatted(grid: Grid) -> FormattedBook | None:
    return grid.book if isinstance(grid.book, FormattedBook) and not grid.layout.origin else None


def _by_row(grid: Grid, by_number: Mapping[int, int]) -> list[int]:
    return [by_number.get(number, 0) for number in grid.numbers] if by_number else []

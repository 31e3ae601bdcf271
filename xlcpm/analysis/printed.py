"""What the matrix paper's macro computes, faults and all, for teachers and for checking old workbooks."""

from __future__ import annotations

from typing import NamedTuple

from xlcpm.analysis.matrix import Matrix, MatrixCells
from xlcpm.common.cells import column_letters
from xlcpm.common.errors import InputError
from xlcpm.common.exact import Number


class Slip(NamedTuple):
    """A diagonal cell that the macro gets wrong. Row and column count from 0."""

    row: int
    column: int
    printed: Number | None
    right: Number

    @property
    def address(self) -> str:
        return f"{column_letters(self.column + 1)}{self.row + 1}"


def as_printed(matrix: Matrix) -> MatrixCells:
    """The cells after one run of the macro on the bare marks. Like VBA, it reads an empty cell as 0."""
    if not matrix.plain:
        raise InputError(
            "The paper's macro knows only marks and durations: no link types, lags, calendars or deadlines. "
            "Leave out --as-printed."
        )
    grid, durations, last = matrix.marks(diagonals=False), matrix.durations, matrix.size - 1

    def value(row: int, column: int) -> Number:
        return grid[row][column] or 0

    for v in range(1, last + 1):
        lower = [value(v, u) * value(u, u) + durations[u] for u in range(v)]
        # First fault: cells with no mark take part in the maximum.
        grid[v][: v + 1] = [*lower, max(lower)]
    grid[last][last + 1] = end = value(last, last)
    # Second fault: the way back stops short of the first two rows.
    for u in range(last - 1, 1, -1):
        upper = [value(u, v + 1) * value(v, v + 1) - durations[u] for v in range(u + 1, last + 1)]
        # Third fault: to pass over cells with no mark, it passes over every value of 1 or less.
        grid[u][u + 1 :] = [min([end, *(cell for cell in upper if cell > 1)]), *upper]
    return grid


def slips(matrix: Matrix, printed: MatrixCells) -> list[Slip]:
    return [
        Slip(k, column, printed[k][column], right)
        for k in range(matrix.size)
        for column, right in ((k, matrix.es[k]), (k + 1, matrix.ls[k]))
        if (printed[k][column] or 0) != right
    ]

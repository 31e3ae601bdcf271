"""How large a file may be. Each limit is checked before the room that it guards is taken."""

from __future__ import annotations

from xlcpm.common.cells import Cell, column_letters
from xlcpm.common.errors import InputError, Problem
from xlcpm.hosts.files.faults import FileError

MEGABYTE = 2**20

FILE_BYTES = 256 * MEGABYTE
TEXT_FILE_BYTES = 128 * MEGABYTE
UNPACKED_BYTES = 2048 * MEGABYTE
PACKING_RATIO = 200
"""Real workbooks unpack to some ten times their size."""
SHEET_BYTES = 512 * MEGABYTE
"""This limits the XML of one sheet that is read, and also the text of its cells."""
TREE_BYTES = 32 * MEGABYTE
"""This limits a part that is parsed whole, such as the styles. A tree is many times larger than its text."""
CELLS = 25_000_000
"""Cells are counted in the rectangle from A1 to the last filled one, over all the sheets that are read."""

# These limits are Excel's own.
ROWS = 1_048_576
COLUMNS = 16_384
CELL_TEXT = 32_767
SHEET_NAME = 31


def check_size(size: int, most: int, what: str) -> None:
    if size > most:
        raise FileError(
            f"is too large: {what} {-(-size // MEGABYTE):,} MB, and the limit is {most // MEGABYTE:,} MB. "
            "Copy the task list into a new workbook."
        )


def long_text(cell: Cell) -> InputError:
    return InputError(
        Problem(f"the text is longer than the limit of {CELL_TEXT:,} characters. Cut it.", cell)
    )


class CellBudget:
    """Counts the cells of one book, so that a stray cell is refused before room is made for it."""

    def __init__(self) -> None:
        self._taken: dict[str, int] = {}
        self._total = 0

    def allows(self, sheet: str, rows: int, columns: int) -> bool:
        others = self._total - self._taken.get(sheet, 0)
        return others + rows * columns <= CELLS and rows <= ROWS and columns <= COLUMNS

    def release(self, sheet: str) -> None:
        self._total -= self._taken.pop(sheet, 0)

    def claim(self, last: Cell, rows: int, columns: int) -> None:
        """Raises, naming the cell that was found `last`, unless its sheet may reach that far."""
        if not self.allows(last.sheet, rows, columns):
            message = (
                f"the sheet reaches row {rows:,} and column {column_letters(columns)}, which is past the "
                f"limit of {ROWS:,} rows, {COLUMNS:,} columns or {CELLS:,} cells counted from A1. "
                "Delete any stray cells below the table and to its right."
            )
            raise InputError(Problem(message, last))
        self._total += rows * columns - self._taken.get(last.sheet, 0)
        self._taken[last.sheet] = rows * columns


class Extent:
    """How far the filled cells of one sheet reach, while they are being found."""

    def __init__(self, sheet: str, budget: CellBudget) -> None:
        self._sheet = sheet
        self._budget = budget
        self.rows = self.columns = 0

    def include(self, row: int, column: int) -> None:
        if row > self.rows or column > self.columns:
            self.rows, self.columns = max(row, self.rows), max(column, self.columns)
            self._budget.claim(Cell(self._sheet, row, column), self.rows, self.columns)

"""Opens a file of any format as a book of cells."""

from __future__ import annotations

import os
import stat
from collections.abc import Mapping
from pathlib import Path

from xlcpm.common.cells import Cell, Rows
from xlcpm.common.errors import InputError
from xlcpm.hosts.files import sizes
from xlcpm.hosts.files.faults import FileError, parsing
from xlcpm.hosts.files.formats import open_source
from xlcpm.hosts.files.formats.source import Looks


class FileBook:
    """A `typed_over.EditedBook` over the file as it was when it was opened. It keeps no hold on the file."""

    active: str | None = None

    def __init__(self, path: Path, encoding: str | None = None, project: str | None = None) -> None:
        self.path = path
        with parsing(path):
            self.data = _read(path)
            self._source = open_source(self.data, path, encoding, project)
        self.drawn = self._source.drawn
        self.format = self._source.format
        self.sheets = self._source.sheets
        self.tab_names = [*(info.name for info in self.sheets), *self._source.other_tabs]
        self.warnings = self._source.warnings
        """They tell what had to be guessed to read the file."""
        self._rows: dict[str, Rows] = {}
        self._looks: dict[str, Looks] = {}
        self._formulas: dict[tuple[str, int], Mapping[int, str]] = {}

    def rows(self, sheet: str) -> Rows:
        if sheet not in self._rows:
            if all(info.name != sheet for info in self.sheets):
                raise KeyError(sheet)
            self._forget_results()
            with parsing(self.path):
                self._rows[sheet] = _checked(sheet, self._source.rows(sheet))
        return self._rows[sheet]

    def number_format(self, cell: Cell) -> str | None:
        with parsing(self.path):
            return self._source.number_format(cell)

    def row_levels(self, sheet: str) -> Mapping[int, int]:
        return self._looks_of(sheet).row_levels

    def merged(self, sheet: str, column: int) -> Mapping[int, int]:
        return self._looks_of(sheet).merged.get(column, {})

    def indents(self, sheet: str, column: int) -> Mapping[int, int]:
        with parsing(self.path):
            return self._source.indents(sheet, column)

    def formulas(self, sheet: str) -> Mapping[tuple[int, int], str]:
        with parsing(self.path):
            return self._source.formulas(sheet)

    def column_formulas(self, sheet: str, column: int) -> Mapping[int, str]:
        if (sheet, column) not in self._formulas:
            with parsing(self.path):
                self._formulas[sheet, column] = self._source.column_formulas(sheet, column)
        return self._formulas[sheet, column]

    def has_comments(self, sheet: str) -> bool:
        with parsing(self.path):
            return self._source.has_comments(sheet)

    def _forget_results(self) -> None:
        """A large plan's results may pass the limit of cells together, but are needed only one at a time."""
        for name, _, stamp in self.sheets if self.format == "xlsx" else ():
            if stamp and self._rows.pop(name, None):
                self._source.budget.release(name)

    def _looks_of(self, sheet: str) -> Looks:
        if sheet not in self._looks:
            with parsing(self.path):
                self._looks[sheet] = self._source.looks(sheet)
        return self._looks[sheet]


def open_book(
    path: str | os.PathLike[str], encoding: str | None = None, project: str | None = None
) -> FileBook:
    """Opens a file, going by its content. `encoding` is for text files only, and `project` for XER files."""
    return FileBook(Path(path), encoding, project)


def _read(path: Path) -> bytes:
    try:
        if stat.S_ISDIR(path.stat().st_mode):
            raise FileError("is a folder. Name the workbook or the CSV file in it.")
        sizes.check_size(size := path.stat().st_size, sizes.FILE_BYTES, "it has")
        with path.open("rb") as stream:
            # A pipe has no size, and may have no end.
            data = stream.read(size or sizes.FILE_BYTES + 1)
    except (FileNotFoundError, NotADirectoryError, ValueError) as error:
        raise FileError("does not exist. Check the name and the folder.") from error
    except PermissionError as error:
        raise FileError(
            "cannot be read: another program has locked it, or it is not yours to open."
        ) from error
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    if not data:
        raise FileError("is empty.")
    sizes.check_size(len(data), sizes.FILE_BYTES, "it has at least")
    return data


def _checked(sheet: str, rows: Rows) -> Rows:
    most = sizes.CELL_TEXT
    for number, row in enumerate(rows, 1):
        for value in row:
            if type(value) is str and len(value) > most:
                raise sizes.long_text(Cell(sheet, number, row.index(value) + 1))
    return rows

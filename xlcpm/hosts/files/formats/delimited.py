"""Reads CSV and its kin as one sheet of strings."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import pairwise
from pathlib import Path

from xlcpm.common.cells import Cell, Rows, Unreadable
from xlcpm.common.errors import InputError, Problem
from xlcpm.common.sheets import RESULT_PREFIX
from xlcpm.hosts.files import sizes
from xlcpm.hosts.files.faults import FileError, NotAWorkbookError
from xlcpm.hosts.files.formats.encodings import decode
from xlcpm.hosts.files.formats.source import ERRORS, Source, legal_sheet_name

_SEPARATORS = "\t;,|"  # The earlier wins a tie, being the less likely to stand inside a cell.
_LIKE_A_SEPARATOR = re.compile(r"[\t;|]|(?<!\d),(?! )|,(?![\d ])|\([^()]*$")
_BRACKETS = re.compile(r"\([^()]*\)")
_DECLARED = re.compile(r'"?sep=([^"\n])"?\W*', re.IGNORECASE)
_MARKUP = re.compile(r"\s*(?:<(?:\?xml|!doctype|html|table|head|meta|style|workbook)|mime-version:)", re.I)
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xltx", ".xltm", ".xlsb", ".xls", ".ods")
_SAMPLE_LINES = 200
_UNREADABLE = {error: Unreadable(error) for error in (*ERRORS.values(), "#SPILL!", "#CALC!")}


class TextSource(Source):
    format = "text"

    def __init__(self, data: bytes, path: Path, encoding: str | None) -> None:
        super().__init__()
        sizes.check_size(len(data), sizes.TEXT_FILE_BYTES, "it has")
        self._name = _sheet_name(path.stem)
        self.add_sheet(self._name)
        text, guess = decode(data, encoding)
        self.warnings += [Problem(guess)] if guess else []
        if _MARKUP.match(text):
            raise FileError(
                "is a web page or XML, and not a workbook. Open it in Excel and save it as .xlsx."
            )
        lines = _lines(text)
        if declared := _DECLARED.fullmatch(lines[0]):
            del lines[0]
        self._separator = declared[1] if declared else _find_separator(lines[:_SAMPLE_LINES])
        if self._separator not in text and path.suffix.lower() in _WORKBOOK_SUFFIXES:
            raise NotAWorkbookError
        if text.count(self._separator) > sizes.CELLS:
            raise FileError(f"is too large: the limit is {sizes.CELLS:,} cells. Leave out some columns.")
        # Spaces after a separator are kept, as they may indent a name, unless a quote follows them.
        skip_spaces = f'{self._separator} "' in text
        self._reader = partial(csv.reader, delimiter=self._separator, skipinitialspace=skip_spaces)
        records = list(self._records(lines))
        self._rows: Rows = records
        if any(error in text for error in _UNREADABLE):  # Excel saves an error as its text.
            self._rows = [[_UNREADABLE.get(field, field) for field in row] for row in records]

    def rows(self, sheet: str) -> Rows:
        return self._rows

    def number_format(self, cell: Cell) -> str | None:
        return None

    def _records(self, lines: Sequence[str]) -> Iterator[list[str]]:
        """Forgives a stray quote inside a line, but not one that would swallow the lines after it."""
        reader = self._reader(lines)
        extent = sizes.Extent(self._name, self.budget)
        row = done = 0
        try:
            for row, fields in enumerate(reader, 1):
                if reader.line_num > done + 1 or (fields and fields[-1].endswith("\n")):
                    self._check_quotes(lines[done : reader.line_num], row, extent.columns)
                done = reader.line_num
                while len(fields) > extent.columns and not fields[-1]:
                    fields.pop()
                if len(fields) > extent.columns or done == len(lines):
                    extent.include(row, max(1, len(fields)))
                yield fields
        except csv.Error as error:
            # A cell has outgrown what the csv module allows.
            if len(lines[done]) > sizes.CELL_TEXT:
                raise sizes.long_text(self._last_cell(lines[done], row + 1)) from error
            raise self._unclosed(lines[done], row + 1) from error

    def _check_quotes(self, lines: Sequence[str], row: int, width: int) -> None:
        try:
            next(self._reader(lines, strict=True))
        except csv.Error as error:
            raise self._unclosed(lines[0], row) from error
        if width > 1 and len(lines) > 1 and all(line.count(self._separator) >= width - 1 for line in lines):
            message = (
                f"quotes join {len(lines)} lines that look like rows into this one cell. "
                'If they are rows, remove the stray quote (") or double it.'
            )
            self.warnings.append(Problem(message, self._last_cell(lines[0], row)))

    def _unclosed(self, line: str, row: int) -> InputError:
        message = 'the quote (") that opens this cell is not closed, and would hide the rows below. '
        return InputError(Problem(message + "Close it or remove it.", self._last_cell(line, row)))

    def _last_cell(self, line: str, row: int) -> Cell:
        fields = next(self._reader([line[: sizes.CELL_TEXT]]))
        return Cell(self._name, row, len(fields))


def _sheet_name(stem: str) -> str:
    """The name is never one that a result could need."""
    name = legal_sheet_name(stem)
    return name.replace(" ", "_", 1) if name.upper().startswith(RESULT_PREFIX) else name


def _lines(text: str) -> list[str]:
    """Each line ends in one line feed. Scripts on Windows often write a second carriage return."""
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\n")
    if not text or text.isspace():
        raise FileError("is empty.")
    if text.count("\n") > 2 * sizes.ROWS:
        raise FileError(f"is too large: the limit is {sizes.ROWS:,} rows.")
    return [line + "\n" for line in text.split("\n")]


def _find_separator(lines: Sequence[str]) -> str:
    return max(_SEPARATORS, key=lambda separator: _fit(lines, separator))


def _fit(lines: Sequence[str], separator: str) -> float:
    """The true separator gives rows of one length, and comes before the others in a line.

    Titles, decimal commas and lists of predecessors each upset one of these signs, but seldom both.
    """
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows.extend(row for row in csv.reader(lines, delimiter=separator, skipinitialspace=True) if row)
    split = [pair for pair in pairwise(map(len, rows)) if min(pair) > 1]
    evenness = sum(1 if above == below else 0.5 for above, below in split)
    firsts = (_BRACKETS.sub("", row[0]) for row in rows if len(row) > 1)
    return evenness + sum(-1 if _LIKE_A_SEPARATOR.search(first) else 1 for first in firsts)

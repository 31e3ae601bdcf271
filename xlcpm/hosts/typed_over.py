"""Notices what a user has typed on a result sheet, so that the next run keeps a copy before it replaces it.

Each result's stamp ends in a digest of its cells. The digest leaves out what changes with no typing: the
order of the rows, their looks, the last digits of numbers, and the results and references of formulas.

A host supplies an `EditedBook`, reports stamps through `sheets.stamp_in_force`, and then does this:

1. It passes the fresh sheets through `stamped`, and later draws those.
2. Before it changes anything, it asks `copies` which of the sheets that they replace need a copy.
3. It copies each whole, under the name `Copy.name` and with the stamp `KEPT_STAMP`. That stamp is what stops
   a later run from taking the copy for the task list. References from other sheets stay with the original,
   which is then replaced as usual. If a copy cannot be made, nothing may be replaced.
4. It shows the user `sentences`.
"""

from __future__ import annotations

import hashlib
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from itertools import count, zip_longest
from types import NoneType
from typing import Any, NamedTuple, Protocol

from xlcpm.common.books import Book
from xlcpm.common.cells import Value
from xlcpm.common.errors import InputError
from xlcpm.common.sheets import BEFORE_DIGEST, RESULT_PREFIX, TYPED_STAMP, Formula, Sheet
from xlcpm.common.wording import listing

_Cells = Sequence[Sequence[Value | Formula]]

_WITH_FORMULAS = "-formulas"
_LONGEST_NAME = 31
_LONGEST_TEXT = 16_000
"""A cell cuts a longer text short, at a place that depends on its letters."""
_ROWS_AT_A_TIME = 500
_DAY_ZERO = datetime(1899, 12, 30)
_FIRST_YEAR = 1904
"""An earlier date is written as text, or as a date, according to the workbook's date system."""
_UNSEEN = re.compile(r"[\s\x00-\x1f\ud800-\udfff\ufffd-\uffff]+")
_CONSTANTS = ("TRUE()", "FALSE()")
"""LibreOffice saves a plain TRUE or FALSE as a formula."""
_FORMULA_PIECE = re.compile(
    r"""(?P<text>"[^"]*") | '[^']*' | \[[^]]*] | \$?\d+:\$?\d+ | TRUE\(\) | FALSE\(\)
    | (?P<number>\d+\.?\d*(?:E[-+]?\d+)?)(?![\w!]) | (?P<function>\w+\() | [\w$]+ | (?P<sign>[-+*/^&<>=])""",
    re.VERBOSE | re.IGNORECASE,
)


class EditedBook(Book, Protocol):
    """A book that can tell more of a result sheet than its values."""

    def formulas(self, sheet: str) -> Mapping[tuple[int, int], str]:
        """Gives them in English, by row and column, with or without the `=`, or none if it cannot tell."""

    def has_comments(self, sheet: str) -> bool:
        """Tells whether a cell has a note or a comment, which xlcpm never writes."""


class Copy(NamedTuple):
    sheet: str
    name: str
    """The name that the copy is to have."""
    certain: bool
    """This is False where typing can be neither shown nor ruled out, as on a sheet from version 0.1."""


def stamped(sheets: Iterable[Sheet]) -> list[Sheet]:
    """Gives the sheets, each result with the digest of its cells at the end of its stamp."""
    return [
        replace(sheet, stamp=f"{sheet.stamp}{BEFORE_DIGEST}{_digest([row.values for row in sheet.rows])}")
        if sheet.stamp
        else sheet
        for sheet in sheets
    ]


def copies(book: EditedBook, fresh: Sequence[Sheet], taken: Collection[str]) -> list[Copy]:
    """Lists the copies to make before `fresh` is drawn. `taken` names every tab, chart sheets too."""
    earlier = {info.name.casefold(): info for info in book.sheets if info.name.startswith(RESULT_PREFIX)}
    found: list[Copy] = []
    for sheet in fresh:
        info = earlier.get(sheet.name.casefold())
        if info and info.stamp and (typed := _was_typed_on(book, info.name, info.stamp, sheet)) is not False:
            name = _free_name(info.name, [*taken, *(copy.name for copy in found)])
            found.append(Copy(info.name, name, certain=bool(typed)))
    return found


def sentences(made: Sequence[Copy]) -> list[str]:
    """Gives one sentence for the sheets that were typed on, and one for those in doubt.

    >>> sentences([Copy("CPM Gantt", "Kept Gantt", certain=True)])
    ['You had edited CPM Gantt, so it is kept as "Kept Gantt".']
    """
    lines = []
    for certain, opening in ((True, "You had edited"), (False, "xlcpm cannot tell whether you had edited")):
        if group := [copy for copy in made if copy.certain == certain]:
            sheets, names = listing([c.sheet for c in group]), listing([f'"{c.name}"' for c in group])
            lines.append(f"{opening} {sheets}, so {'they are' if group[1:] else 'it is'} kept as {names}.")
    return lines


def _free_name(sheet: str, taken: Collection[str]) -> str:
    base, used = f"Kept {sheet.removeprefix(RESULT_PREFIX)}", {name.casefold() for name in taken}
    endings = (f" {number}" if number > 1 else "" for number in count(1))
    names = (base[: _LONGEST_NAME - len(ending)] + ending for ending in endings)
    return next(name for name in names if name.casefold() not in used)


def _was_typed_on(book: EditedBook, name: str, stamp: str, fresh: Sheet) -> bool | None:
    """Tells whether the sheet holds typing that `fresh` would wipe out, or gives None if it cannot."""
    if book.has_comments(name):
        return True
    try:
        cells = _with_formulas(book, name)
    except InputError:  # It is past a limit of size, which need not stop the run.
        return None
    kind, _, written = stamp.partition(BEFORE_DIGEST)
    if str(fresh.stamp).startswith(TYPED_STAMP):
        return not set(_beside_marks(cells, fresh)) <= set(_beside_marks(_contents(fresh, True), fresh))
    found = _digest(cells)
    if found == written and kind != TYPED_STAMP:
        return False
    has_formulas = found.endswith(_WITH_FORMULAS)
    if found in (_digest([]), _digest(_contents(fresh, has_formulas))):
        return False
    # Some file formats do not show their formulas, and a result that has changed then looks like typing.
    comparable = written and (has_formulas or not written.endswith(_WITH_FORMULAS))
    return True if comparable or kind == TYPED_STAMP else None


def _with_formulas(book: EditedBook, sheet: str) -> _Cells:
    rows: list[Sequence[Value | Formula]] = list(book.rows(sheet))
    by_row: dict[int, dict[int, Value | Formula]] = {}
    for (row, column), text in book.formulas(sheet).items():
        if (text := text.removeprefix("=")) not in _CONSTANTS:
            by_row.setdefault(row, {})[column] = Formula(text)
    rows += [()] * (max(by_row, default=0) - len(rows))
    for row, formulas in by_row.items():
        cells = dict(enumerate(rows[row - 1], 1)) | formulas
        rows[row - 1] = [cells.get(column) for column in range(1, max(cells) + 1)]
    return rows


def _contents(sheet: Sheet, with_formulas: bool) -> _Cells:
    if with_formulas:
        return [row.values for row in sheet.rows]
    return [[cell.value if isinstance(cell, Formula) else cell for cell in row.values] for row in sheet.rows]


def _beside_marks(cells: _Cells, matrix: Sheet) -> Iterator[tuple[int, str]]:
    """Gives a matrix's cells with their columns, but for those that Fill takes over or is to work out.

    With N activities, each row has N + 1 cells for marks, then a duration and a label.
    """
    size = len(matrix.rows[0].values) - 3
    for r, row in enumerate(cells):
        for c, cell in enumerate(row):
            is_note = isinstance(cell, Formula) or (isinstance(cell, str) and c in (r, r + 1))
            if (text := _essence(cell)) and (is_note or r >= size or c > size + 1):
                yield c, text


def _digest(cells: _Cells) -> str:
    """Goes through the cells by columns, as a step of Python for each cell would cost several times more."""
    known = _Essences()
    lines: list[str] = []
    for top in range(0, len(cells), _ROWS_AT_A_TIME):
        columns = map(known.of_column, zip_longest(*cells[top : top + _ROWS_AT_A_TIME]))
        lines += ["\t".join(row).rstrip("\t") for row in zip(*columns, strict=True)]
    text = "\n".join(sorted(filter(None, lines)))
    return hashlib.sha256(text.encode()).hexdigest()[:24] + (_WITH_FORMULAS if "\0" in text else "")


class _Essences(dict[Value | Formula, str]):
    """Remembers the essence of each value, as numbers and dates recur."""

    def __missing__(self, cell: Value | Formula) -> str:
        self[cell] = _essence(cell)
        return self[cell]

    def of_column(self, column: Sequence[Any]) -> Iterable[str]:
        """Texts seldom recur, but a column of ordinary ones loses only its spaces, and can do so at once."""
        if isinstance(next(filter(None, column), None), str) and set(map(type, column)) <= {str, NoneType}:
            texts = [text or "" for text in column]
            whole = "".join(texts)
            if whole.isprintable() and "\ufffd" not in whole and max(map(len, texts)) <= _LONGEST_TEXT:
                return "\t".join(texts).replace(" ", "").split("\t")
        return map(self.__getitem__, column)


def _essence(cell: Value | Formula) -> str:
    """Gives what is left of a cell whichever program saves it. Only a formula's has a zero character."""
    if cell is None:
        return ""
    if isinstance(cell, str):
        return _UNSEEN.sub("", cell[:_LONGEST_TEXT])
    if isinstance(cell, int | float):
        # Spreadsheets keep 15 digits, and do not all round the last of them alike.
        return f"{float(f'{cell:.15g}') + 0.0:.11g}"
    if isinstance(cell, Formula):
        return "\0" + "".join(map(_formula_piece, _FORMULA_PIECE.finditer(cell.text)))
    if isinstance(cell, timedelta):
        return _essence(round(cell.total_seconds()) / timedelta(days=1).total_seconds())
    if isinstance(cell, time):
        return _essence(datetime.combine(_DAY_ZERO, cell, None) - _DAY_ZERO)
    if isinstance(cell, datetime) and cell.year >= _FIRST_YEAR:
        return _essence(cell.replace(tzinfo=None) - _DAY_ZERO)
    if isinstance(cell, date) and cell.year >= _FIRST_YEAR:
        return str(cell.toordinal() - _DAY_ZERO.toordinal())
    return _essence(str(cell))


def _formula_piece(piece: re.Match[str]) -> str:
    """References are left out, as they follow the rows that the user moves on other sheets."""
    if piece["number"]:
        return _essence(float(piece["number"]))
    return _essence(piece["text"] or piece["sign"] or (piece["function"] or "").upper())

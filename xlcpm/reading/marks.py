"""A triangular matrix as input: marks and durations typed into the paper's layout.

With N rows, `Start` first and `Finish` last, the durations are in column N + 2 and the labels in N + 3.
Rows and columns count from 0 here.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterator
from typing import NamedTuple

from xlcpm.common import wording
from xlcpm.common.books import Book, SheetInfo
from xlcpm.common.cells import Cell, Rows, Value, column_letters, quote_sheet
from xlcpm.common.errors import InputError, Problem
from xlcpm.common.sheets import BEFORE_DIGEST, KEPT_STAMP, TYPED_STAMP
from xlcpm.model import Activity, Link, Project
from xlcpm.model.options import Options
from xlcpm.reading.values.durations import read_duration
from xlcpm.reading.values.findings import Findings
from xlcpm.reading.values.text import clean, fault_of, quoted, text_of

_OWN_SHEET = "CPM Matrix"
LEFT_ALONE = (
    f"{_OWN_SHEET} has marks or durations that were typed into it, so it was left alone. "
    "Build Matrix (xlcpm matrix) starts it afresh from the table."
)

_MARKS = frozenset({"1", "X", "TRUE"})
_NO_MARKS = frozenset({"", "0", "FALSE"})
_SMALLEST = 3


class Marks(NamedTuple):
    sheet: str
    project: Project
    after_start: set[str]
    before_finish: set[str]
    edited: bool
    """It is xlcpm's own matrix sheet, changed by hand."""


def read_marks(book: Book, options: Options) -> Marks:
    info = _choose_sheet(book, options.sheet)
    rows, name = book.rows(info.name), quote_sheet(info.name)
    size = _size(rows)
    if size is None:
        raise InputError(
            f"Sheet {name} is not laid out as a matrix. With N rows from Start to Finish, the durations "
            "belong in column N + 2 and the labels in the next. A new activity takes a row and a column."
        )
    if (info.stamp or "").startswith("matrix-lags"):
        raise InputError(
            f"Sheet {name} stands for link types, lags or limits that its marks cannot hold, so filling it "
            "would give another schedule. Change the table, and use Build Matrix (xlcpm matrix)."
        )
    findings = Findings()
    pairs = _pairs(info.name, rows, size, findings)
    activities = _activities(info.name, rows, size, {row for pair in pairs for row in pair}, findings)
    findings.raise_errors()
    if not activities:
        first = Cell(info.name, 2, size + 2)
        raise InputError(Problem("the matrix has no durations yet. Type them from this cell down.", first))
    if info.stamp is None:
        _warn_of_diagonals(info.name, rows, size, findings)
        if was_edited(book):
            findings.warn(f"What was typed into {_OWN_SHEET} is replaced by the marks on {name}.")

    ids = {row: activity.id for row, activity in activities.items()}
    links = [Link(ids[u], ids[v], cell=cell) for (u, v), cell in pairs.items() if u in ids and v in ids]
    return Marks(
        info.name,
        Project(list(activities.values()), links, warnings=findings.warnings),
        after_start={ids[v] for u, v in pairs if u == 0 and v in ids},
        before_finish={ids[u] for u, v in pairs if v == size - 1 and u in ids},
        edited=info == own_sheet(book) and was_edited(book),
    )


def mistaken_for_a_table(book: Book, error: InputError) -> InputError | None:
    """What to say in place of the errors that come of reading a matrix as a task list."""
    blamed = {problem.cell.sheet for problem in error.problems if problem.cell}
    for info in book.sheets:
        if not info.stamp and blamed <= {info.name} and _size(book.rows(info.name)):
            return InputError(
                f"Sheet {quote_sheet(info.name)} is a matrix of marks, and not a task list. "
                "Use Fill ES / LS (xlcpm fill)."
            )
    return None


def own_sheet(book: Book) -> SheetInfo | None:
    """The matrix sheet of an earlier run."""
    return next((info for info in book.sheets if info.stamp and info.name == _OWN_SHEET), None)


def stamp(rows: Rows, size: int, plain: bool) -> str:
    """A digest of the marks and the durations, by which a later run can tell whether they were edited."""
    digest = hashlib.sha256()
    for r, row in enumerate(rows[: size + 1]):
        for c, value in enumerate(row[: size + 2]):
            if value is not None and value != "" and r < size and c not in (r, r + 1):
                digest.update(
                    ascii((r, c, f"{value:.9g}" if isinstance(value, int | float) else value)).encode()
                )
    return f"matrix-{'plain' if plain else 'lags'}-{size}-{digest.hexdigest()[:24]}"


def was_edited(book: Book) -> bool:
    info = own_sheet(book)
    if info is None:
        return False
    written = str(info.stamp).partition(BEFORE_DIGEST)[0]
    match written.split("-"):
        case ["matrix", kind, size, _] if size.isdecimal():
            return stamp(book.rows(info.name), int(size), kind == "plain") != written
    return written == TYPED_STAMP


def _choose_sheet(book: Book, wanted: str | None) -> SheetInfo:
    own = own_sheet(book)
    if wanted:
        for info in book.sheets:
            if info.name.casefold() == wanted.casefold():
                if info.stamp not in (None, KEPT_STAMP) and info != own:
                    raise InputError(f"--sheet: {info.name} is a result with no marks. Fill {_OWN_SHEET}.")
                return info
        names = wording.listing([info.name for info in book.sheets], last="or")
        raise InputError(f'--sheet: no sheet "{wanted}". Choose {names}.')
    if own and own.name == book.active:
        return own
    theirs = [info for info in book.sheets if not (info.stamp or info.hidden) and _size(book.rows(info.name))]
    theirs = [info for info in theirs if info.name == book.active] or theirs
    if len(theirs) > 1:
        names = wording.listing([info.name for info in theirs])
        raise InputError(
            f"{names} are each laid out as a matrix. Select one in Excel, or name it with --sheet."
        )
    if found := (theirs[0] if theirs else own):
        return found
    raise InputError(
        "No sheet is laid out as a matrix: marks from A1 on, then a column of durations, then one of labels. "
        "Start from the matrix template (xlcpm new matrix), or from a table with Build Matrix (xlcpm matrix)."
    )


def _at(rows: Rows, r: int, c: int) -> Value:
    return clean(rows[r][c]) if r < len(rows) and c < len(rows[r]) else None


def _is_number(value: Value) -> bool:
    return text_of(value).lstrip("-").replace(".", "", 1).replace(",", "", 1).isdecimal()


def _size(rows: Rows) -> int | None:
    """N, told by where the first row's label is, or with no labels by where the numbers end."""
    first = [clean(value) for value in rows[0]] if rows else []
    for c, value in enumerate(first):
        if value is not None and not _is_number(value) and text_of(value).upper() not in _MARKS:
            size = c - 2
            labelled = size >= _SMALLEST and _at(rows, size - 1, c) is not None and _at(rows, size, c) is None
            if labelled and _ends_take_no_time(rows, size):
                return size
            if c < _SMALLEST + 2:
                return None
            break
    filled = [
        (r, c) for r, row in enumerate(rows) for c, value in enumerate(row) if value and _is_number(value)
    ]
    size = max((c for _, c in filled), default=0) - 1
    fits = size >= _SMALLEST and all(r <= size for r, _ in filled) and _at(rows, size, size + 1) is None
    has_durations = fits and _at(rows, size - 2, size + 1) is not None
    return size if has_durations and _ends_take_no_time(rows, size) else None


def _ends_take_no_time(rows: Rows, size: int) -> bool:
    return all(text_of(_at(rows, r, size + 1)) in ("", "0") for r in (0, size - 1))


def _pairs(sheet: str, rows: Rows, size: int, findings: Findings) -> dict[tuple[int, int], Cell]:
    """The rows of each link's predecessor and successor, from whichever triangle marks it."""
    pairs: dict[tuple[int, int], Cell] = {}
    for r, c, value in _filled(rows, size):
        cell, text = Cell(sheet, r + 1, c + 1), text_of(value).upper()
        if c in (r, r + 1) or text in _NO_MARKS:
            continue
        if text in _MARKS:
            pairs.setdefault((c, r) if c < r else (r, c - 1), cell)
        else:
            findings.error(fault_of(value) or f"{quoted(value)} is no mark. Type 1, or clear the cell.", cell)
    return dict(sorted(pairs.items()))


def _filled(rows: Rows, size: int) -> Iterator[tuple[int, int, Value]]:
    for r, row in enumerate(rows[:size]):
        yield from (
            (r, c, clean(value)) for c, value in enumerate(row[: size + 1]) if value not in (None, "")
        )


def _activities(
    sheet: str, rows: Rows, size: int, linked: set[int], findings: Findings
) -> dict[int, Activity]:
    activities: dict[int, Activity] = {}
    rows_by_label: dict[str, int] = {}
    unused = []
    for r in range(1, size - 1):
        label = text_of(_at(rows, r, size + 2) or _at(rows, size, r)) or column_letters(r)
        value, cell = _at(rows, r, size + 1), Cell(sheet, r + 1, size + 2)
        label_cell = cell._replace(column=size + 3)
        if value is None and r not in linked:
            unused.append(label)
        elif rows_by_label.setdefault(label, r) != r:
            findings.error(f"row {rows_by_label[label] + 1} is {quoted(label)} too. Rename one.", label_cell)
        else:
            with findings.at(cell):
                activities[r] = Activity(label, read_duration(value), cell=label_cell)
    if unused:
        findings.warn(f"Left out, having no duration and no marks: {wording.listing(unused)}.")
    return activities


def _warn_of_diagonals(sheet: str, rows: Rows, size: int, findings: Findings) -> None:
    """A few 1s on diagonals that are otherwise empty are marks that slipped, and not old results."""
    found = [(r, c, value) for r, c, value in _filled(rows, size) if c in (r, r + 1) and value]
    if all(text_of(value).upper() in _MARKS for _, _, value in found):
        for r, c, _ in found:
            message = (
                "this cell is for an ES or an LS, so its mark makes no link. Move it off the two diagonals."
            )
            findings.warn(message, Cell(sheet, r + 1, c + 1))

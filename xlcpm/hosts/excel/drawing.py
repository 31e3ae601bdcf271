"""Draws sheets into an open workbook, in one call.

The file host draws them into a scratch file, and the shim's `DrawSheets` copies them across: a new sheet
whole, and an earlier one by its cells. What a copy would lose, or leave pointing at the scratch file, goes
with it as a list of steps.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import TypeGuard

from xlcpm.common.addresses import absolute
from xlcpm.common.cells import column_letters, quote_sheet
from xlcpm.common.errors import InputError
from xlcpm.common.sheets import (
    KEPT_STAMP,
    MOST_DEPTH,
    NAME_COMMENT,
    STAMP_NAME,
    Content,
    Formula,
    Page,
    Row,
    Sheet,
)
from xlcpm.hosts import typed_over
from xlcpm.hosts.excel.connection import ExcelError, scratch_file
from xlcpm.hosts.excel.excel_book import ExcelBook
from xlcpm.hosts.files import new_workbook

Instruction = tuple[str, ...]

_UNFINISHED = "unfinished"
"""The stamp of a sheet that is being drawn. If drawing fails, the next run still knows the sheet as ours."""
_TEXT_FILES = (".csv", ".tsv", ".tab", ".txt", ".prn")
"""Saving one writes the sheet in front, which would be a result, over the user's table."""


def check_writable(book: ExcelBook) -> None:
    if book.protected:
        raise InputError("This workbook is protected: turn off Review > Protect Workbook and try again.")
    if book.old_format:
        raise InputError(
            "This workbook is in the old .xls format: save it as .xlsx, reopen it and try again."
        )
    if book.name.lower().endswith(_TEXT_FILES):
        raise InputError("A text file holds only one sheet: save this as an .xlsx workbook and try again.")


def draw(book: ExcelBook, sheets: Sequence[Sheet]) -> list[str]:
    """Adds the sheets, or refills those of an earlier run, and shows the first. Gives sentences to show."""
    check_writable(book)
    new = {sheet.name for sheet in sheets if not _has_earlier(book, sheet)}
    for name in (name for sheet in sheets for name in sheet.book_names):
        if book.excel.run("NameIsTaken", book.name, name, NAME_COMMENT):
            raise InputError(f'The results need your name "{name}": rename it under Formulas > Name Manager.')
    sheets = typed_over.stamped(sheets)
    copies = typed_over.copies(book, sheets, [tab.name for tab in book.tabs])
    # The copies come first, so that nothing is replaced if one of them fails.
    keeping = [("keep", copy.sheet, copy.name, STAMP_NAME, f'="{KEPT_STAMP}"') for copy in copies]
    steps = Sheet("Steps", [Row(step) for step in (*keeping, *_steps(sheets, new))], stamp=None)
    data = new_workbook([*(_to_copy(sheet, sheet.name in new) for sheet in sheets), steps], book.date1904)
    try:
        # Excel cannot open two workbooks of one name.
        with scratch_file(f"xlcpm-{os.urandom(4).hex()}.xlsx", data) as path:
            lacking = book.excel.run("DrawSheets", book.name, path)
    except ExcelError as error:
        whereabouts = (f'What you typed on {c.sheet} is still there, or else on "{c.name}".' for c in copies)
        raise InputError(_open_apart(book, sheets, error.reason), *whereabouts) from error
    lost = (f"Excel left out a picture on {name}, but its cells are complete." for name in lacking)
    return [*typed_over.sentences(copies), *lost]


def _open_apart(book: ExcelBook, sheets: Sequence[Sheet], reason: str) -> str:
    """Opens the results as a new workbook, which asks the least of Excel, and gives the sentence to say."""
    failed = f"Excel failed while drawing the CPM sheets in your workbook ({reason})"
    try:
        with scratch_file("CPM results.xlsx", new_workbook(list(map(_alone, sheets)), book.date1904)) as path:
            book.excel.run("OpenCopy", path)
    except ExcelError:
        return (
            f'{failed}, so they may be incomplete: save it and use the commands, as in "xlcpm schedule FILE".'
        )
    return f"{failed}, so the results have opened as a workbook of their own."


def _alone(sheet: Sheet) -> Sheet:
    """The sheet with values in place of the formulas that read other sheets."""
    return _with_cells(sheet, lambda v: v.value if isinstance(v, Formula) and "!" in v.text else v)


def _with_cells(sheet: Sheet, change: Callable[[Content], Content]) -> Sheet:
    return replace(sheet, rows=[row._replace(values=list(map(change, row.values))) for row in sheet.rows])


def _has_earlier(book: ExcelBook, sheet: Sheet) -> bool:
    tab = next((tab for tab in book.tabs if tab.name.casefold() == sheet.name.casefold()), None)
    if tab is None:
        return False
    if tab.info.stamp is None and not sheet.replaces_own:
        raise InputError(
            f'The results need the name of your own sheet "{tab.name}": rename it and try again.'
        )
    if tab.protected:
        raise InputError(f'"{tab.name}" is protected: use Review > Unprotect Sheet on it and try again.')
    if tab.has_tables:
        raise InputError(f'This run would replace your table on "{tab.name}": move it, or rename the sheet.')
    return True


def _would_link(value: Content, sheet: Sheet) -> TypeGuard[Formula]:
    """Whether it is a formula that, copied across, would still refer to the scratch file."""
    return isinstance(value, Formula) and any(
        word in value.text for word in ("!", *sheet.names, *sheet.book_names)
    )


def _to_copy(sheet: Sheet, whole: bool) -> Sheet:
    """The sheet without what the steps supply."""
    bare = _with_cells(sheet, lambda value: None if _would_link(value, sheet) else value)
    bare = replace(bare, stamp=None, book_names={})
    return bare if whole else replace(bare, names={}, filter=None)


def _steps(sheets: Sequence[Sheet], new: Collection[str]) -> Iterator[Instruction]:
    """All sheets and names exist before the first rule or formula that may refer to them."""
    yield from (("own", sheet.name) for sheet in sheets if sheet.stamp is None)
    for sheet in sheets:
        if sheet.name in new:
            yield "copy", sheet.name
            yield from _stamp(sheet, _UNFINISHED)
        yield "drop names", sheet.name, NAME_COMMENT, "".join(f"({name})" for name in sheet.names)
        for name, cells in sheet.names.items():
            yield "name", sheet.name, name, _reference(sheet, cells), NAME_COMMENT
        for name, cells in sheet.book_names.items():
            yield "book name", sheet.name, name, _reference(sheet, cells), NAME_COMMENT
    for sheet in sheets:
        if sheet.name not in new:
            yield from _stamp(sheet, _UNFINISHED)
            yield from _refilling(sheet)
        yield from _formulas(sheet)
        yield "calculate", sheet.name
        yield from _stamp(sheet, sheet.stamp)
    yield "show", sheets[0].name


def _stamp(sheet: Sheet, stamp: str | None) -> Iterator[Instruction]:
    """A sheet that is to belong to the user gets none."""
    if sheet.stamp:
        yield "stamp", sheet.name, STAMP_NAME, f'="{stamp}"'


def _reference(sheet: Sheet, cells: str) -> str:
    return f"={quote_sheet(sheet.name)}!{absolute(cells)}"


def _formulas(sheet: Sheet) -> Iterator[Instruction]:
    for number, row in enumerate(sheet.rows, 1):
        for column, value in enumerate(row.values, 1):
            if _would_link(value, sheet):
                yield "formula", sheet.name, f"{column_letters(column)}{number}", f"={value.text}"


def _refilling(sheet: Sheet) -> Iterator[Instruction]:
    """The cells, and then what a whole sheet would have brought with it."""
    yield "refill", sheet.name
    for chart_number, chart in enumerate(sheet.charts, 1):
        for number, series in enumerate(chart.series, 1):
            yield (
                "series",
                sheet.name,
                str(chart_number),
                str(number),
                _reference(sheet, series.x),
                _reference(sheet, series.y),
            )
    yield from _groups(sheet)
    if sheet.filter:
        yield "filter", sheet.name, sheet.filter
    yield "window", sheet.name, sheet.freeze or "A1", "gridlines" if sheet.gridlines else "plain"
    yield "page", sheet.name, *_page_details(sheet.page)


def _groups(sheet: Sheet) -> Iterator[Instruction]:
    """Each run of rows that lie equally deep, with its level, which Excel counts from 1."""
    last = 0
    for depth, run in groupby(min(row.depth, MOST_DEPTH) for row in sheet.rows):
        first, last = last + 1, last + len(list(run))
        if depth:
            yield "group", sheet.name, f"{first}:{last}", str(depth + 1)


def _page_details(page: Page) -> Instruction:
    """The arguments of the shim's `SetPage`."""
    return (
        f"{'landscape' if page.landscape else 'portrait'} {page.pages_wide} {page.pages_tall}",
        absolute(page.area) if page.area else "",
        "${}:${}".format(*page.title_rows) if page.title_rows else "",
        "${}:${}".format(*map(column_letters, page.title_columns)) if page.title_columns else "",
    )

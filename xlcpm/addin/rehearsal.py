"""Presses every button and enters every formula in a real Excel, and compares with the headless results."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, timedelta
from datetime import time as time_of_day
from itertools import zip_longest
from pathlib import Path
from typing import Any

from xlcpm.addin.finding import Finding
from xlcpm.addin.shim import CHECK, NEW
from xlcpm.commands.table import COMMANDS, FUNCTIONS
from xlcpm.commands.templates import TEMPLATES, template_path
from xlcpm.common.cells import Cell, Rows, column_letters, quote_sheet
from xlcpm.common.errors import XlcpmError
from xlcpm.common.sheets import KEPT_STAMP, Formula
from xlcpm.hosts import typed_over
from xlcpm.hosts.excel import system
from xlcpm.hosts.excel.connection import Excel
from xlcpm.hosts.excel.excel_book import ExcelBook
from xlcpm.hosts.files import open_book
from xlcpm.hosts.files.serials import to_serial
from xlcpm.model.options import Options

_PATIENCE_SECONDS = 120
_POLL_SECONDS = 0.25
_REMEDY = "Please report this, with all of these lines."


def rehearse(addin: Path) -> list[Finding]:
    findings: list[Finding] = []
    try:
        for finding in _try_all(Excel.loading(addin)):
            findings.append(finding)
    except Exception as error:  # xlwings passes on whatever COM or appscript raises.
        findings.append(
            Finding(
                f"Excel could not be driven ({type(error).__name__}: {error}).",
                "Check that it is installed, shows the CPM tab and has no dialog open.",
            )
        )
    return findings


def _try_all(excel: Excel) -> Iterator[Finding]:
    yield _finding("Check Setup", _press(excel, CHECK))
    for template in TEMPLATES:
        trouble = _press(excel, NEW + template)
        if trouble:
            yield _finding(f"New {template}", trouble)
            continue
        with _new_workbook(excel) as book:
            yield _finding(f"New {template}", _differs_from_template(excel, book, template))
            for button in _buttons(template):
                yield _finding(f"{button} on {template}", _try_button(excel, book, template, button))
            if system.on_windows():
                yield from _try_formulas(excel, book, template)
    if system.on_mac():
        yield Finding("The formulas were left out, as they need Windows.")


def _buttons(template: str) -> list[str]:
    """The first is pressed twice, as a second run refills its sheets and does not add them."""
    names = [command.name for command in COMMANDS.values() if template in command.examples]
    return names[:1] + names


def _finding(what: str, trouble: str) -> Finding:
    return Finding(f"{what}: {trouble}", _REMEDY) if trouble else Finding(f"{what} works in Excel.")


def _press(excel: Excel, button: str) -> str:
    """What went wrong, if anything. On a Mac the macro returns while Python is still at work."""
    verdict: str | None = excel.run("Rehearse", button)
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while verdict is None:
        if time.monotonic() > deadline:
            raise TimeoutError(f"{button} has not answered in {_PATIENCE_SECONDS} seconds")
        time.sleep(_POLL_SECONDS)
        verdict = excel.run("Verdict")
    return verdict


@contextmanager
def _new_workbook(excel: Excel) -> Iterator[str]:
    """The one that New has opened. It is asked for by name, so that none of the user's can be closed."""
    book: str = excel.run("LastCopy")
    try:
        yield book
    finally:
        excel.close(book)


def _differs_from_template(excel: Excel, book: str, template: str) -> str:
    headless, opened = open_book(template_path(template)), ExcelBook(excel, book)
    differences = (_difference(name, headless.rows(name), opened.rows(name)) for name, *_ in headless.sheets)
    return next(filter(None, differences), "")


def _try_button(excel: Excel, book: str, template: str, button: str) -> str:
    before = ExcelBook(excel, book)
    try:
        # Fill reads the matrix that Excel has drawn, which the template does not have.
        source = before if button == "fill" else open_book(template_path(template))
        sheets = typed_over.stamped(COMMANDS[button](source, Options()).sheets())
    except XlcpmError as error:
        return str(error)
    # A button acts on the workbook in front, which must not be one of the user's.
    excel.run("ShowCell", book, before.sheets[0].name, "A1")
    if trouble := _press(excel, button):
        return trouble
    after = ExcelBook(excel, book)
    if kept := next((info.name for info in after.sheets if info.stamp == KEPT_STAMP), None):
        return f"{kept} was kept as if it had been typed on."
    for sheet in sheets:
        if sheet.stamp != next((info.stamp for info in after.sheets if info.name == sheet.name), None):
            return f"{sheet.name} is missing, or not marked as xlcpm's."
        expected = [[v.value if isinstance(v, Formula) else v for v in row.values] for row in sheet.rows]
        if difference := _difference(sheet.name, expected, after.rows(sheet.name)):
            return difference
    return ""


def _try_formulas(excel: Excel, book: str, template: str) -> Iterator[Finding]:
    """Enters them one under another, beside the table."""
    from xlcpm.addin import formulas

    headless = open_book(template_path(template))
    sheet = headless.sheets[0].name
    table = headless.rows(sheet)
    cells = f"{quote_sheet(sheet)}!A1:{column_letters(len(table[0]))}{len(table)}"
    corner = Cell(sheet, 1, len(table[0]) + 2)
    examples = {
        name: each.examples[template] for name, each in FUNCTIONS.items() if template in each.examples
    }
    for name, arguments in examples.items():
        expected = getattr(formulas, name)(table, *([[argument]] for argument in arguments))
        typed = [f'"{value}"' if isinstance(value, str) else f"{value:.0f}" for value in arguments]
        excel.enter_formula(book, sheet, corner.address, f"={name}({','.join([cells, *typed])})")
        rows = ExcelBook(excel, book).rows(sheet)[corner.row - 1 :]
        found = [row[corner.column - 1 :] for row in rows]
        yield _finding(f"{name} on {template}", _difference("result", expected, found))
        corner = corner._replace(row=corner.row + len(expected) + 1)


def _difference(sheet: str, expected: Rows, found: Rows) -> str:
    """The first cell that differs, in words; empty if none does."""
    for r, (ours, theirs) in enumerate(zip_longest(expected, found, fillvalue=()), 1):
        for c, (right, seen) in enumerate(zip_longest(ours, theirs), 1):
            if not _same(_stored(right), _stored(seen)):
                return f"{Cell(sheet, r, c)} holds {seen!r} in Excel, but {right!r} headless."
    return ""


def _stored(value: Any) -> Any:
    """As a cell stores it: a date is a number with a format, and a formula's result has none."""
    if isinstance(value, date | time_of_day | timedelta):
        return to_serial(value, date1904=False)
    return None if value == "" else value


def _same(one: Any, other: Any) -> bool:
    if isinstance(one, int | float) and isinstance(other, int | float):
        return math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-9)
    return bool(one == other)

"""What Import and Export on the ribbon do."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Protocol

from xlcpm.commands import export, inputs
from xlcpm.commands.table import COMMANDS
from xlcpm.common.errors import InputError, XlcpmError
from xlcpm.common.sheets import Sheet
from xlcpm.exchange.flaws import WhichProjectError
from xlcpm.hosts import typed_over
from xlcpm.hosts.excel.connection import Excel, scratch_file
from xlcpm.hosts.excel.excel_book import ExcelBook
from xlcpm.hosts.files import FileBook, new_workbook, open_book
from xlcpm.hosts.files.plan_files import imported_sheets, write_plan
from xlcpm.model.options import Options

_LONGEST_QUESTION = 255  # Excel refuses more characters.
_WHICH_PROGRAM = "Which program is the file for? Type P6, MS Project or browser."
_SUFFIXES = {
    "p6": ".xer",
    "primavera": ".xer",
    "xer": ".xer",
    "msproject": ".xml",
    "project": ".xml",
    "xml": ".xml",
    "browser": ".html",
    "html": ".html",
}


class Dialogue(Protocol):
    """What these buttons need of a click."""

    excel: Excel
    book: str

    def progress(self, message: str) -> None: ...

    def ask(self, question: str) -> str | None: ...

    def choose_file(self, to_save_as: str = "") -> Path: ...

    def tell(self, message: str) -> None: ...


def import_plan(click: Dialogue) -> str:
    """Opens the tables and their schedule as a new workbook. If they have no schedule, they open alone."""
    path = click.choose_file()
    click.progress(f"Opening {path.name}")
    book = _open(path, click)
    tables = imported_sheets(book)
    try:
        outcome = COMMANDS["schedule"](book, Options(), click.progress)
    except XlcpmError as error:
        _show(click.excel, path, tables)
        raise InputError(f"{path.name} is imported, but cannot be scheduled as it is.", str(error)) from error
    _show(click.excel, path, [*tables, *typed_over.stamped(outcome.sheets())])
    stored = [line for line in outcome.summary if line.startswith("Stored dates")]
    click.tell("\n".join([outcome.summary[0], *stored, *(f"Warning: {each}" for each in outcome.warnings)]))
    return outcome.summary[0]


def _open(path: Path, click: Dialogue, project: str | None = None) -> FileBook:
    try:
        return open_book(path, project=project)
    except InputError as error:
        if not isinstance(error.__cause__, WhichProjectError):
            raise
        offered = error.__cause__.offered
    question = f"Which project? Type {offered}."
    if len(question) > _LONGEST_QUESTION:
        click.tell(f"{path.name} holds many projects. You are asked next for one of them: {offered}.")
        question = "Which project? Type its short name, which P6 calls the Project ID."
    return _open(path, click, click.ask(question))


def _show(excel: Excel, source: Path, sheets: Sequence[Sheet]) -> None:
    with scratch_file(f"{source.stem}.xlsx", new_workbook(sheets)) as copy:
        excel.run("OpenCopy", copy)


def export_plan(click: Dialogue) -> str:
    book, options = ExcelBook(click.excel, click.book), Options()
    project = inputs.read(book, options, click.progress)
    target = _with_format(click.choose_file(to_save_as=Path(click.book).stem), click.ask)
    if project.start is None and export.format_of(target) != "html":
        options = replace(
            options, start=click.ask("On which day does the project start? Type it as 2027-03-01.")
        )
        project = inputs.read(book, options, click.progress)
    schedule, notes = inputs.scheduled(project, options, click.progress)
    exported = export.export(schedule, target, click.progress)
    write_plan(target, exported.data)
    click.tell("\n".join([exported.summary(target), *notes, *exported.losses]))
    return exported.summary(target)


def _with_format(path: Path, ask: Callable[[str], str | None]) -> Path:
    """On a Mac the dialog offers only Excel's own types of file, and adds the ending of one."""
    if path.suffix.lower().startswith(".xls"):
        path = path.with_suffix("")
    while path.suffix.lower() not in _SUFFIXES.values():
        answer = "".join((ask(_WHICH_PROGRAM) or "").casefold().split())
        path = path.with_name(path.name + _SUFFIXES.get(answer, ""))
    return path

"""Runs a command on a file: read it, work, write what was asked for, and report."""

from __future__ import annotations

import json as json_format
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from xlcpm.cli import flags, terminal
from xlcpm.commands.outcome import left_over
from xlcpm.commands.table import Command
from xlcpm.common import wording
from xlcpm.common.errors import InputError, NoAnswerError, Problem
from xlcpm.exchange import PAGE_SUFFIXES
from xlcpm.hosts import files, typed_over
from xlcpm.model.options import Options
from xlcpm.reports import data

_MOST_WARNINGS = 20


def run(
    command: Command,
    file: Path,
    output: Path | None,
    in_place: bool,
    json: bool,
    svg: Path | None = None,
    html: str | None = None,
    **others: Any,
) -> None:
    page = None if html is None else _page_path(html, file)
    if output and in_place:
        raise InputError("Give --output or --in-place, not both.")
    options = flags.to_options(others)
    written = []
    copies: list[typed_over.Copy] = []
    with failing_as_json(json), terminal.progress() as progress:
        progress(f"Opening {file.name}")
        with opened(file, options) as book:
            outcome = command(book, options, progress)
        # The pictures come first, so that no workbook is written where their folder is at fault.
        if not outcome.failure and svg:
            written.append(_save_pictures(outcome.pictures(), svg))
        if not outcome.failure and page:
            written.append(_save_page(outcome.page(), page))
        if not outcome.failure and (output or in_place or not json):
            sheets = typed_over.stamped(outcome.sheets())
            copies = typed_over.copies(book, sheets, book.tab_names)
            progress("Writing the workbook")
            target = files.save(book, sheets, output, in_place, copies)
            written.append(f"Wrote {target}: {', '.join(sheet.name for sheet in sheets)}")
            written += [*typed_over.sentences(copies), *left_over(book, sheets)]

    if json:
        saved = {"html": str(page)} if page and not outcome.failure else {}
        _print_json(outcome.json() | _copies_as_json(copies) | saved)
    elif not outcome.failure:
        terminal.say([*outcome.summary, *written])
    if not json:
        warn(outcome.warnings)
    if outcome.failure:
        raise outcome.failure
    if outcome.falls_short:
        raise SystemExit(1)


@contextmanager
def opened(file: Path, options: Options) -> Iterator[files.FileBook]:
    """A file of P6 or MS Project has no cells to correct, so an error that names one says how to get them."""
    book = files.open_book(file, options.encoding, options.project)
    try:
        yield book
    except InputError as error:
        if book.format != "plan" or not error.cell:
            raise
        raise InputError(*error.problems, f'To edit these cells, run "xlcpm import {file}".') from None


@contextmanager
def failing_as_json(json: bool) -> Iterator[None]:
    try:
        yield
    except NoAnswerError as error:
        if json:
            _print_json(data.of_failure(error))
        raise


def warn(problems: Sequence[Problem]) -> None:
    warnings = [f"Warning: {warning}" for warning in problems]
    if len(warnings) > _MOST_WARNINGS:
        warnings[_MOST_WARNINGS:] = [f"And {wording.count(len(warnings) - _MOST_WARNINGS, 'more warning')}."]
    terminal.say(warnings, error=True)


def _copies_as_json(copies: Sequence[typed_over.Copy]) -> dict[str, Any]:
    kept = [{"sheet": c.sheet, "copy": c.name, "message": typed_over.sentences([c])[0]} for c in copies]
    return {"kept": kept} if kept else {}


def _print_json(result: Mapping[str, Any]) -> None:
    print(json_format.dumps(result), flush=True)


def _page_path(typed: str, file: Path) -> Path:
    """With no name, or with that of a folder, the page is named after the input."""
    path = Path(typed) if typed else file.parent
    if path.is_dir():
        path /= f"{file.stem}.html"
    if path.suffix.lower() not in PAGE_SUFFIXES:
        raise InputError(f"--html: the name of a web page must end in .html, as in {file.stem}.html.")
    return path


def _save_page(page: str, path: Path) -> str:
    from xlcpm.hosts.files.plan_files import write_plan

    write_plan(path, page.encode())
    return f"Wrote {path}"


def _save_pictures(pictures: Mapping[str, str], folder: Path) -> str:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"--svg: cannot make the folder {folder}: {error.strerror}.") from None
    for name, picture in pictures.items():
        files.write_new(folder / name, picture.encode(), overwrite=True)
    return f"Wrote {wording.listing([str(folder / name) for name in pictures])}"

"""Writes the workbook that a file of P6 or MS Project comes to, and the files that go back to them."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from xlcpm import exchange
from xlcpm.common.errors import InputError
from xlcpm.common.sheets import Sheet
from xlcpm.hosts.files.disk import write_new
from xlcpm.hosts.files.file_book import FileBook


def imported_sheets(book: FileBook) -> Sequence[Sheet]:
    sheets = list(filter(None, (book.drawn(info.name) for info in book.sheets)))
    if not sheets:
        raise InputError(f"{book.path} is no file of P6 or MS Project. Choose an .xer, .xml or .mpp file.")
    return sheets


def write_plan(target: Path, data: bytes) -> None:
    """An export holds less than the file that the plan came from, and so never takes the place of one."""
    head = b""
    try:
        if target.is_file():
            with target.open("rb") as stream:
                head = stream.read(exchange.HEAD)
    except OSError as error:
        raise InputError(f"Cannot write {target}: {error.strerror}.") from error
    if head and not exchange.is_own(head):
        raise InputError(
            f"{target} was written by another program, so it stays as it is. Choose another name."
        )
    write_new(target, data, overwrite=True)

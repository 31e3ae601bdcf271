"""Where results go, and what may be overwritten."""

from __future__ import annotations

import hashlib
import io
import os
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from xlcpm.common.errors import InputError
from xlcpm.common.sheets import KEPT_STAMP, Sheet
from xlcpm.hosts.files.disk import replacing
from xlcpm.hosts.files.faults import blaming
from xlcpm.hosts.files.file_book import FileBook
from xlcpm.hosts.files.package import Package
from xlcpm.hosts.files.workbook import workbook_part
from xlcpm.hosts.typed_over import Copy

_CONTENT_TYPES = {
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml",
    ".xlsm": "application/vnd.ms-excel.sheet.macroEnabled.main+xml",
    ".xltx": "application/vnd.openxmlformats-officedocument.spreadsheetml.template.main+xml",
    ".xltm": "application/vnd.ms-excel.template.macroEnabled.main+xml",
}
_WITH_MACROS = (".xlsm", ".xltm")
_MACRO_PARTS = ("vbaProject", "xlMacrosheet", "xlIntlMacrosheet")
_OWN = b" own"
"""Follows the seal of a file that holds the only copy of a sheet which belongs to the user."""


def new_workbook(sheets: Sequence[Sheet], date1904: bool = False) -> bytes:
    """Makes an .xlsx file of just these sheets. The same sheets always give the same bytes."""
    from xlcpm.hosts.files.writing.graft import blank_package, graft

    package = blank_package(date1904)
    graft(package, sheets)
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        package.write(archive)
    return stream.getvalue()


def save(
    book: FileBook,
    sheets: Sequence[Sheet],
    target: str | os.PathLike[str] | None = None,
    in_place: bool = False,
    copies: Sequence[Copy] = (),
) -> Path:
    """Writes the book with the sheets in it: to NAME.cpm.xlsx beside it, to `target`, or over itself."""
    with blaming(book.path):
        original = Package(book.data) if book.format == "xlsx" else None
        default = book.path.with_name(f"{book.path.stem}.cpm{_default_suffix(original)}")
        if in_place:
            path = _checked_in_place(book, original, target)
        elif target is None:
            path = _checked_default(default, any(sheet.replaces_own for sheet in sheets))
        else:
            path = _checked_target(book, original, Path(target))
        if _has_macros(original) and path.suffix.lower() not in _WITH_MACROS:
            raise InputError(
                f"Cannot write {path}: {book.path.name} has macros, so the name must end in .xlsm."
            )
        package = _with_sheets(book, original, sheets, copies)
        if content_type := _CONTENT_TYPES.get(path.suffix.lower()):
            package.set_content_type(workbook_part(package), content_type)
        with replacing(path) as stream, zipfile.ZipFile(stream, "w") as archive:
            package.write(archive)
            if os.path.realpath(path) == os.path.realpath(default):
                archive.comment = _seal(archive) + _OWN * any(sheet.stamp is None for sheet in sheets)
    return path


def _with_sheets(
    book: FileBook, original: Package | None, sheets: Sequence[Sheet], copies: Sequence[Copy]
) -> Package:
    from xlcpm.hosts.files.writing.carried import carried_sheet, carried_sheets
    from xlcpm.hosts.files.writing.graft import blank_package, graft, hide

    if original is not None:
        graft(original, sheets, copies=copies)
        return original
    package, carried = blank_package(date1904=False), carried_sheets(book, sheets)
    kept = [carried_sheet(book, copy.sheet, copy.name, KEPT_STAMP) for copy in copies]
    graft(package, [*carried, *sheets, *kept], shown=len(carried) if sheets else 0)
    hide(package, {info.name for info in book.sheets if info.hidden} - {sheet.name for sheet in sheets})
    return package


def _has_macros(package: Package | None) -> bool:
    if package is None:
        return False
    return any(link.kind in _MACRO_PARTS for link in package.relationships(workbook_part(package)))


def _default_suffix(package: Package | None) -> str:
    declared = package and package.content_type(workbook_part(package))
    return ".xlsm" if "macroEnabled" in (declared or "") or _has_macros(package) else ".xlsx"


def _checked_in_place(
    book: FileBook, original: Package | None, target: str | os.PathLike[str] | None
) -> Path:
    if target is not None and not _same_file(Path(target), book.path):
        raise InputError("Give either -o or --in-place, not both.")
    if original is None:
        raise InputError(
            f"{book.path} cannot take the results: --in-place needs an .xlsx or .xlsm workbook. "
            "Leave it out, and the results go to a new workbook."
        )
    with suppress(OSError):  # Writing will fail too, and say why.
        if book.path.read_bytes() != book.data:
            raise InputError(f"{book.path} has changed since it was read. Run the command again.")
    return book.path


def _checked_target(book: FileBook, original: Package | None, path: Path) -> Path:
    if _same_file(path, book.path):
        raise InputError(f"{path} is the input. Choose another name, or use --in-place to write to it.")
    if path.suffix.lower() not in _CONTENT_TYPES:
        suffix = _default_suffix(original)
        raise InputError(f"Cannot write {path}: the result is a workbook, so its name must end in {suffix}.")
    return path


def _checked_default(path: Path, replaces_own: bool) -> Path:
    mark = _after_seal(path) if os.path.isfile(path) else b""  # noqa: PTH113 - Path.is_file can raise
    if mark == _OWN and not replaces_own:
        raise InputError(
            f"{path} holds a sheet of yours that the input lacks, such as a baseline, so it stays as it is. "
            "Go on with that file, or name the file to write with -o."
        )
    if mark not in (b"", _OWN):
        raise InputError(
            f"{path} has been changed since xlcpm wrote it, or is not xlcpm's, so it stays as it is. "
            "Name the file to write with -o, or delete this one."
        )
    return path


def _same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return False


def _seal(archive: zipfile.ZipFile) -> bytes:
    """Gives a digest of all parts, for the zip's comment. Saving the file drops it, or changes a part."""
    parts = sorted((entry.filename, entry.CRC, entry.file_size) for entry in archive.infolist())
    return b"xlcpm " + hashlib.sha256(ascii(parts).encode()).hexdigest().encode()


def _after_seal(path: Path) -> bytes | None:
    """Gives what follows the seal of a file that is as xlcpm wrote it, and None for any other."""
    try:
        with zipfile.ZipFile(path) as archive:
            seal = _seal(archive)
            return archive.comment.removeprefix(seal) if archive.comment.startswith(seal) else None
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return None
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: it is open in another program, or not yours to read."
        ) from error

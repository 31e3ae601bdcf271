"""Faults of a file as a whole, and how they reach the user."""

from __future__ import annotations

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from lxml import etree

from xlcpm.common.errors import InputError, XlcpmError
from xlcpm.exchange.flaws import PlanFileError


class FileError(Exception):
    """Its text goes on from the file's name, which the code that raises it need not know."""


class DamagedError(FileError):
    def __init__(self) -> None:
        super().__init__("is damaged or incomplete. Open it in Excel and save it again, or get a fresh copy.")


class EncryptedError(FileError):
    def __init__(self) -> None:
        super().__init__("is encrypted. Save a copy without the password, and use that.")


class NotAWorkbookError(FileError):
    def __init__(self) -> None:
        super().__init__("is not a workbook or a CSV file. Save the task list as .xlsx or .csv.")


class NameTakenError(FileError):
    def __init__(self, sheet: str) -> None:
        super().__init__(f'has a sheet of your own named "{sheet}". Rename it: the results need that name.')


@contextmanager
def blaming(path: Path) -> Iterator[None]:
    """Turns the faults of a file into an InputError that names it."""
    try:
        yield
    except (FileError, PlanFileError) as error:
        raise InputError(f"{path} {error}") from error
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, etree.XMLSyntaxError) as error:
        raise InputError(f"{path} {DamagedError()}") from error


@contextmanager
def parsing(path: Path) -> Iterator[None]:
    """Does as `blaming` does for parsers, which fail on a damaged file in more ways than can be listed."""
    with blaming(path):
        try:
            yield
        except (FileError, PlanFileError, XlcpmError):
            raise
        except MemoryError as error:
            raise FileError("is too large for the memory that is free. Close other programs.") from error
        except BaseException as error:
            # A panic in Rust arrives as a BaseException, of a class that cannot be imported.
            if isinstance(error, Exception) or type(error).__name__ == "PanicException":
                raise DamagedError from error
            raise

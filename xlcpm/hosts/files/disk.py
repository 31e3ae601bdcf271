"""Writes files so that a failure leaves what was there before."""

from __future__ import annotations

import errno
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from xlcpm.common.errors import InputError
from xlcpm.hosts.files.drafts import draft_of


def write_new(path: str | os.PathLike[str], data: bytes, overwrite: bool = False) -> Path:
    """Writes a whole file or nothing, in a folder that exists."""
    path = Path(path)
    if not overwrite and os.path.lexists(path):
        raise InputError(f"{path} already exists. Choose another name, or delete it first.")
    with replacing(path) as stream:
        stream.write(data)
    return path


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Gives a stream whose bytes take the file's place once all of them are on the disk."""
    try:
        real = Path(os.path.realpath(path))
        _check_replaceable(real, path)
        with draft_of(real) as stream:
            if real.exists() and sys.platform != "win32":
                _copy_permissions(real.stat(), stream.fileno())
            yield stream
    except OSError as error:
        raise InputError(f"Cannot write {path}: {_reason(error, path)}") from error


def _copy_permissions(old: os.stat_result, new: int) -> None:
    """Anyone may set a group that they are in, but only root an owner. Some shared drives allow neither."""
    for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
        with suppress(OSError):
            os.fchown(new, owner, group)
    with suppress(OSError):
        os.fchmod(new, stat.S_IMODE(old.st_mode))


def _check_replaceable(real: Path, shown: Path) -> None:
    """A rename would get past all of these on macOS and Linux."""
    if not real.exists():
        return
    if not real.is_file():
        raise InputError(
            f"Cannot write {shown}: it is {'a folder' if real.is_dir() else 'no ordinary file'}."
        )
    if not real.stat().st_mode & 0o222 or not os.access(real, os.W_OK):
        raise InputError(f"Cannot write {shown}: it is read-only. Allow changes to it, or use another name.")
    if sys.platform == "win32":
        return  # Windows itself refuses to replace a file that is open, and is not misled by leftovers.
    for lock in (real.with_name(f"~${real.name}"), real.with_name(f".~lock.{real.name}#")):
        if os.path.lexists(lock):
            raise InputError(
                f"Cannot write {shown}: it is open in another program. Close it and try again. "
                f"If it is not open, delete the leftover file {lock.name} beside it."
            )


def _reason(error: OSError, path: Path) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return "the disk is full. Make room, or write to another drive."
    if error.errno in (errno.ENOENT, errno.ENOTDIR) and not path.parent.is_dir():
        return f"there is no folder {path.parent}."
    if isinstance(error, PermissionError) or error.errno == errno.EROFS:
        return "it is open in another program, or its folder is read-only. Close it, or write elsewhere."
    return f"{error.strerror or error}."

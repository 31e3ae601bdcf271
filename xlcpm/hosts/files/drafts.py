"""The temporary files in which results are written, and the clearing of those that a killed run has left.

A run holds a lock on its draft. The system lifts it however the run ends, so an unlocked draft is a leftover.
"""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

if sys.platform != "win32":
    import fcntl

_NAME = ".xlcpm-{}.tmp"
_RANDOM_BYTES = 6
_SECONDS_OF_GRACE = 60


@contextmanager
def draft_of(target: Path) -> Iterator[BinaryIO]:
    """Opens a file beside the target. It takes the target's place if all goes well, and is removed if not."""
    with suppress(OSError):
        _remove_leftovers(target.parent)
    while True:
        draft = target.with_name(_NAME.format(os.urandom(_RANDOM_BYTES).hex()))
        try:
            with draft.open("xb") as stream:
                _lock(stream)
                # In the instant before it was locked, another run may have taken it for a leftover.
                if draft.exists():
                    yield stream
                    stream.flush()
                    os.fsync(stream.fileno())
                    if sys.platform == "win32":
                        stream.close()  # Windows renames no file that is open.
                    draft.replace(target)
                    return
        finally:
            with suppress(OSError):
                draft.unlink()


def _lock(stream: BinaryIO) -> None:
    if sys.platform != "win32":
        with suppress(OSError):  # On a drive without locks, no other run can remove it either.
            fcntl.flock(stream, fcntl.LOCK_EX)


def _remove_leftovers(folder: Path) -> None:
    for draft in filter(Path.is_file, folder.glob(_NAME.format("[0-9a-f]" * 2 * _RANDOM_BYTES))):
        with suppress(OSError):
            if sys.platform != "win32":
                with draft.open("rb") as holder:
                    fcntl.flock(holder, fcntl.LOCK_SH | fcntl.LOCK_NB)
                    draft.unlink()
            # Windows removes no file that is open. The grace covers the instant between closing and renaming.
            elif time.time() - draft.stat().st_mtime > _SECONDS_OF_GRACE:
                draft.unlink()

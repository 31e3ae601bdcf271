"""Talks to a terminal or a pipe."""

from __future__ import annotations

import codecs
import errno
import io
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from xlcpm.common.progress import Progress, silent

# A cell's text must not be able to drive the terminal.
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_STAND_INS = {"→": "->", "×": "x", "−": "-"}
_READER_HAS_GONE = (errno.EPIPE, errno.EINVAL if sys.platform == "win32" else errno.ECONNRESET)


class _Stream(io.TextIOWrapper):
    """Standard output or error. Once writing fails it drops the rest, so that the command ends in order."""

    failure: OSError | None = None

    def write(self, text: str) -> int:
        try:
            super().write(text)
            self.flush()
        except OSError as error:
            self.failure = error
            os.dup2(os.open(os.devnull, os.O_WRONLY), self.fileno())
        return len(text)


def prepare() -> None:
    """Makes it safe to print to a stream that is closed or broken, or has a narrow code page."""

    def stand_in(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        return _STAND_INS.get(error.object[error.start], "?"), error.start + 1

    codecs.register_error("xlcpm", stand_in)
    for name in ("stdout", "stderr"):
        if (stream := getattr(sys, name)) is None:
            setattr(sys, name, _Stream(io.FileIO(os.devnull, "w"), errors="xlcpm"))
        elif isinstance(stream, io.TextIOWrapper):
            setattr(sys, name, _Stream(stream.buffer, stream.encoding, errors="xlcpm"))


def lost_output() -> str | None:
    """A sentence, if standard output could not be written. A reader that has had enough needs none."""
    failure = sys.stdout.failure if isinstance(sys.stdout, _Stream) else None
    if failure is None or failure.errno in _READER_HAS_GONE:
        return None
    return f"Cannot write to standard output: {failure.strerror}."


def say(lines: Iterable[object], error: bool = False) -> None:
    for line in lines:
        print(_CONTROL.sub("?", str(line)), file=sys.stderr if error else sys.stdout, flush=True)


@contextmanager
def progress() -> Iterator[Progress]:
    """A spinner with a line of text on a terminal, and nothing in a pipe."""
    if not sys.stderr.isatty():
        yield silent
        return
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status("") as status:
        yield lambda message: status.update(Text(_CONTROL.sub("?", message)))

"""Keeps a line on each of the last clicks, for a bug report.

It names buttons, macros, kinds of error and places in the code. It never takes a message or a summary, as
those quote cells.
"""

from __future__ import annotations

import os
import traceback
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from xlcpm.hosts.excel import system

_KEPT_CLICKS = 20
_SHOWN_FRAMES = 3


def path() -> Path:
    if system.on_mac():
        return Path.home() / "Library" / "Logs" / "xlcpm.log"
    return Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local", "xlcpm.log")


def last(clicks: int) -> list[str]:
    try:
        return path().read_text("utf-8", "replace").splitlines()[-clicks:]
    except OSError:
        return []


def begin(button: str) -> None:
    """A log that cannot be written must not cost the click."""
    lines = [*last(_KEPT_CLICKS - 1), f"{datetime.now():%Y-%m-%d %H:%M:%S} {button}:"]
    with suppress(OSError):
        path().parent.mkdir(parents=True, exist_ok=True)
        path().write_text("\n".join(lines), "utf-8")


def note(words: str) -> None:
    """Writes at once, so that a click that hangs or is killed shows how far it came."""
    with suppress(OSError), path().open("a", encoding="utf-8") as log:
        log.write(f" {words}")


def note_error(error: BaseException) -> None:
    frames = traceback.extract_tb(error.__traceback__)[-_SHOWN_FRAMES:]
    places = ", ".join(f"{Path(frame.filename).name}:{frame.lineno}" for frame in frames)
    note(f"[{type(error).__name__} at {places}]")

"""Every call from Python into Excel.

Each names the code in xlwings 0.37 that carries it out: `_xlwindows.py` through COM, `_xlmac.py` through
Apple events. What the two do differently is left to the macros in `vba_shim`, which are the same on both.
"""

from __future__ import annotations

import atexit
import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from xlcpm.errors import InputError
from xlcpm.hosts.excel import system

_APPLE_EVENT_TIMED_OUT = -1712


class ExcelError(InputError):
    """Excel has refused what a macro asked of it. The text is Excel's own."""


class Excel:
    """A running Excel in which the add-in is loaded."""

    def __init__(self, app: Any, addin: str) -> None:
        self._app = app
        self._prefix = "'" + addin.replace("'", "''") + "'!"

    @classmethod
    def calling(cls) -> Excel:
        """The Excel whose button has started this Python. The shim names the add-in as the calling book."""
        import xlwings

        drop_exit_handlers()
        addin = next(word.removeprefix("--wb=") for word in sys.argv if word.startswith("--wb="))
        # main.Book.caller finds the very instance on Windows, by its window. On a Mac it searches a list
        # of workbooks that leaves add-ins out; Apps.active is the instance in front.
        return cls(xlwings.apps.active if system.on_mac() else xlwings.Book.caller().app, addin)

    @classmethod
    def loading(cls, addin: Path) -> Excel:
        """The Excel that is running, or else a new one. It stays open: App.quit kills hidden ones."""
        import xlwings

        drop_exit_handlers()
        app = xlwings.apps.active or xlwings.App(visible=True)
        # An Excel that COM has started skips XLSTART. On a Mac it loads its add-ins all the same.
        if system.on_windows():
            app.books.open(str(addin))  # main.Books.open: only if Workbooks(name) does not know it
        return cls(app, addin.name)

    def run(self, macro: str, *arguments: str) -> Any:
        """Runs a macro of the shim, and reads the JSON that it answers with."""
        if system.on_mac():
            # _xlmac.App.run, without the limit on how long Excel, or the user in a dialog, may take.
            numbered = {f"arg{number}": value for number, value in enumerate(arguments, 1)}
            reply = self._app.api.run_VB_macro(self._prefix + macro, timeout=-1, **numbered)
        else:
            reply = self._app.macro(self._prefix + macro)(*arguments)  # _xlwindows.App.run
        answer = json.loads(reply, strict=False)
        if isinstance(answer, dict) and "error" in answer:
            raise ExcelError(answer["error"])
        return answer

    def enter_formula(self, book: str, sheet: str, cell: str, formula: str) -> None:
        """Windows only."""
        target = self._app.books[book].sheets[sheet].range(cell)
        target.formula2 = formula  # Range.formula2, which spills
        self._app.calculate()  # App.calculate, in case calculation is manual

    def close(self, book: str) -> None:
        """Discards the workbook's changes."""
        self._app.books[book].close()  # Book.close

    def show_progress(self, message: str) -> None:
        self._app.status_bar = message  # App.status_bar

    def alert(self, message: str, failed: bool) -> None:
        # App.alert. VBA's MsgBox would cut the text short, and show "?" for letters of other scripts.
        try:
            self._app.alert(message, title="xlcpm", mode="critical" if failed else "info")
        except Exception as error:
            # A Mac stops waiting for the click after a while, with an error, and leaves the box up.
            if getattr(error, "errornumber", None) != _APPLE_EVENT_TIMED_OUT:
                self.run("Tell", message)


@contextmanager
def scratch_file(name: str, data: bytes) -> Iterator[str]:
    """A file that Excel can open for as long as the block lasts."""
    parent = system.mac_sandbox() if system.on_mac() else None
    with TemporaryDirectory(prefix="xlcpm-", dir=parent, ignore_cleanup_errors=True) as folder:
        path = Path(folder, name)
        path.write_bytes(data)
        yield str(path)


def load_xlwings() -> None:
    """Raises what is wrong with the library beneath xlwings, which would itself go on without an engine."""
    try:
        for name in ("appscript",) if system.on_mac() else ("pywintypes", "win32api", "win32com.client"):
            import_module(name)
        import_module("xlwings")
    finally:
        drop_exit_handlers()


def drop_exit_handlers() -> None:
    """Keeps xlwings from tidying up, as Python ends, what is not ours.

    `_xlwindows.cleanup` kills every Excel that has no workbook window, such as one that another program
    is using. `_xlmac.cleanup` runs whichever macro is named CleanUp, which may be one of the user's.
    """
    for name in ("xlwings._xlwindows", "xlwings._xlmac"):
        if engine := sys.modules.get(name):
            atexit.unregister(engine.cleanup)

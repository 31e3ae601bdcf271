"""Every call from Python into Excel.

Each names the code in xlwings 0.37 that carries it out: `_xlwindows.py` through COM, `_xlmac.py` through
Apple events. What the two do differently is left to the macros in `vba_shim`, which are the same on both.
"""

from __future__ import annotations

import atexit
import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from xlcpm.common.errors import XlcpmError
from xlcpm.hosts.excel import system

_APPLE_EVENT_TIMED_OUT = -1712
_STEPS = {
    "Survey": "listing the sheets",
    "ReadSheet": 'reading the sheet "{1}"',
    "ReadFormulas": 'reading the formulas of the sheet "{1}"',
    "ReadLooks": 'reading the layout of the sheet "{1}"',
    "NameIsTaken": "looking through the workbook's names",
    "Ask": "asking you a question",
    "DrawSheets": "drawing the results",
    "OpenCopy": "opening a new workbook",
}
"""What each macro does, in the user's words. A number in braces stands for that argument."""

Note = Callable[[str], None]
"""Is told what was asked of Excel and how that ended, in words that hold nothing of the workbook's."""


class ExcelError(XlcpmError):
    """A macro has failed, or its answer has not arrived whole. The workbook's contents are not at fault."""

    def __init__(self, step: str, reason: str) -> None:
        self.reason = reason.rstrip(". ")
        super().__init__(f"Excel failed while {step}: {self.reason}.")


class Excel:
    """A running Excel in which the add-in is loaded."""

    def __init__(self, app: Any, addin: str, note: Note = lambda words: None) -> None:
        self._app = app
        self._note = note
        self._prefix = "'" + addin.replace("'", "''") + "'!"

    @classmethod
    def calling(cls, note: Note) -> Excel:
        """The Excel whose button has started this Python. The shim names the add-in as the calling book."""
        import xlwings

        drop_exit_handlers()
        addin = next(word.removeprefix("--wb=") for word in sys.argv if word.startswith("--wb="))
        # main.Book.caller finds the very instance on Windows, by its window. On a Mac it searches a list
        # of workbooks that leaves add-ins out; Apps.active is the instance in front.
        return cls(xlwings.apps.active if system.on_mac() else xlwings.Book.caller().app, addin, note)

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
        step = _STEPS.get(macro, f"running {macro}").format(*arguments)
        self._note(macro)
        try:
            reply = self._call(macro, arguments)
        except Exception as error:  # xlwings passes on whatever COM or appscript raises.
            self._note(f"({type(error).__name__})")
            raise ExcelError(step, str(error)) from error
        answer = self._parsed(reply, step)
        if isinstance(answer, dict) and "file" in answer:
            answer = self._parsed(_take_filed_reply(answer["file"]), step)
        if isinstance(answer, dict) and "error" in answer:
            self._note(f"(error {answer['number']} {answer['place']}".rstrip() + ")")
            raise ExcelError(step, answer["error"])
        return answer

    def _call(self, macro: str, arguments: tuple[str, ...]) -> object:
        if system.on_mac():
            # _xlmac.App.run, without the limit on how long Excel, or the user in a dialog, may take.
            numbered = {f"arg{number}": value for number, value in enumerate(arguments, 1)}
            return self._app.api.run_VB_macro(self._prefix + macro, timeout=-1, **numbered)
        return self._app.macro(self._prefix + macro)(*arguments)  # _xlwindows.App.run

    def _parsed(self, reply: object, step: str) -> Any:
        text = reply if isinstance(reply, str) else ""  # No answer is None, or on a Mac "missing value".
        try:
            return json.loads(text, strict=False)
        except ValueError:
            fault = f"cut short after {len(text)} characters" if text else "empty"
            self._note(f"({fault})")
            raise ExcelError(step, f"its answer was {fault}") from None

    def enter_formula(self, book: str, sheet: str, cell: str, formula: str) -> None:
        """Windows only."""
        target = self._app.books[book].sheets[sheet].range(cell)
        target.formula2 = formula  # Range.formula2, which spills
        self._app.calculate()  # App.calculate, in case calculation is manual

    def close(self, book: str) -> None:
        """Discards the workbook's changes."""
        self._app.books[book].close()  # Book.close

    def show_progress(self, message: str) -> None:
        # On a Mac the user can keep Excel busy meanwhile, and no result depends on the status bar.
        with suppress(Exception):
            self._app.status_bar = message  # App.status_bar

    def alert(self, message: str, failed: bool) -> None:
        # App.alert. VBA's MsgBox would cut the text short, and show "?" for letters of other scripts.
        try:
            self._app.alert(message, title="xlcpm", mode="critical" if failed else "info")
        except Exception as error:
            # A Mac stops waiting for the click after a while, with an error, and leaves the box up.
            if getattr(error, "errornumber", None) != _APPLE_EVENT_TIMED_OUT:
                self.run("Tell", message)


def _take_filed_reply(name: str) -> str:
    """A long answer on a Mac, as the shim's `Reply` has written it. Empty if the file cannot be read."""
    path = system.mac_sandbox() / name
    try:
        data = path.read_bytes()
        path.unlink()
    except OSError:
        return ""
    return data.decode("utf-16-le", "replace")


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

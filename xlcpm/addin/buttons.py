"""What the ribbon's buttons do. The shim starts a new Python for each click, and calls `press`."""

from __future__ import annotations

import sys
from contextlib import suppress
from pathlib import Path

from xlcpm import __version__
from xlcpm.addin import click_log, configuration
from xlcpm.addin.configuration import REINSTALL
from xlcpm.addin.shim import CHECK, NEW, PROBE, READY
from xlcpm.commands.outcome import left_over
from xlcpm.commands.table import COMMANDS, TRANSFERS, Command
from xlcpm.commands.templates import TEMPLATES, template_path
from xlcpm.common.errors import InputError, XlcpmError
from xlcpm.common.wording import count
from xlcpm.hosts.excel.connection import Excel, ExcelError, load_xlwings, scratch_file
from xlcpm.hosts.excel.excel_book import ExcelBook

_MOST_LINES = 15  # A message box does not scroll.
_LONGEST_STATUS = 250  # Excel refuses more than 255 characters.


class Cancelled(Exception):
    """The user has pressed Cancel."""


class Click:
    """One press of a button, and the user who is waiting for it."""

    def __init__(self, excel: Excel) -> None:
        self.excel = excel
        click = excel.run("LastClick")
        self.book: str = click["book"]
        self.shim_version: str = click["version"]
        self.shim_checksum: str | None = click.get("shim")
        self._unattended: bool = click["unattended"]

    def progress(self, message: str) -> None:
        self.excel.show_progress(_status(message))

    def ask(self, question: str) -> str | None:
        """None if the user leaves the answer empty."""
        typed: str | None = "" if self._unattended else self.excel.run("Ask", question)
        if typed is None:
            raise Cancelled
        return typed.strip() or None

    def choose_file(self, to_save_as: str = "") -> Path:
        """Asks for a file to open or, given a name to suggest, for one to save."""
        chosen: str | None = None if self._unattended else self.excel.run("ChoosePlanFile", to_save_as)
        if chosen is None:
            raise Cancelled
        return Path(chosen)

    def tell(self, message: str, failed: bool = False) -> None:
        lines = message.splitlines()
        if len(lines) > _MOST_LINES + 1:
            lines[_MOST_LINES:] = [f"... and {count(len(lines) - _MOST_LINES, 'more line')}."]
        if not self._unattended:
            self.excel.alert("\n".join(lines), failed)

    def complain(self, error: XlcpmError) -> None:
        if cell := error.cell:
            with suppress(ExcelError):  # Its sheet may be hidden. The message names the cell all the same.
                self.excel.run("ShowCell", self.book, cell.sheet, cell.address)
        self.tell(str(error), failed=True)


def press(button: str) -> None:
    if button == PROBE:
        load_xlwings()
        print(READY, file=sys.stderr)
        return
    click_log.begin(button)
    try:
        _answer(Click(Excel.calling(click_log.note)), button)
    except Exception as error:  # The shim shows what Python leaves on standard error.
        click_log.note_error(error)
        raise SystemExit(f'Python cannot reach Excel ({error}). Run "xlcpm doctor" in a terminal.') from None


def _answer(click: Click, button: str) -> None:
    answer = trouble = ""
    try:
        answer = _act(click, button)
    except Cancelled:
        pass
    except XlcpmError as error:
        click_log.note_error(error)
        trouble = str(error)
        click.complain(error)
    except Exception as error:
        click_log.note_error(error)
        trouble = f"xlcpm has failed ({type(error).__name__}: {error}). Press Check Setup, or report this."
        click.tell(trouble, failed=True)
    finally:
        click.excel.run("Finish", _status(answer), _status(trouble))


def _status(message: str) -> str:
    return message[:_LONGEST_STATUS]


def _act(click: Click, button: str) -> str:
    """Does the button's job, and gives the line for the status bar."""
    if click.shim_version != __version__:
        raise InputError(
            f"The CPM tab is from xlcpm {click.shim_version}, but Python now has {__version__}. {REINSTALL}"
        )
    if click.shim_checksum != configuration.shim_checksum():
        raise InputError(f"The CPM tab is from another build. {REINSTALL}")
    if button == CHECK:
        return _check(click)
    if button.startswith(NEW):
        return _new(click, button.removeprefix(NEW))
    if button in TRANSFERS:
        from xlcpm.addin.transfer_buttons import export_plan, import_plan

        return import_plan(click) if button == "import" else export_plan(click)
    if button not in COMMANDS:
        raise InputError(f'There is no button "{button}".')
    return _command(click, COMMANDS[button])


def _check(click: Click) -> str:
    from xlcpm.addin.doctor import report

    lines, healthy = report()
    if not healthy:
        raise InputError(*lines)
    click.tell("\n".join(lines))
    return ""


def _new(click: Click, template: str) -> str:
    path = template_path(template)
    with scratch_file(path.name, path.read_bytes()) as copy:
        click.excel.run("OpenCopy", copy)
    return TEMPLATES[template]


def _command(click: Click, command: Command) -> str:
    from xlcpm.hosts.excel.drawing import check_writable, draw

    book = ExcelBook(click.excel, click.book)
    check_writable(book)
    outcome = command(book, command.ask(book, click.ask), click.progress)
    if outcome.failure:
        raise outcome.failure
    click.progress("Drawing the results...")
    sheets = outcome.sheets()
    remarks = [*draw(book, sheets), *(f"Warning: {warning}" for warning in outcome.warnings)]
    if remarks:
        click.tell("\n".join([outcome.summary[0], *remarks]))
    return "  |  ".join([outcome.summary[0], *left_over(book, sheets)])

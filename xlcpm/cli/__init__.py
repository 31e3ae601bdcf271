"""The `xlcpm` command. Exit status: 0 done, 1 no answer, 2 bad input or usage, 3 a fault in xlcpm itself."""

from __future__ import annotations

import gc
import os
import sys
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

import click

from xlcpm import __version__
from xlcpm.cli import flags, running, terminal, transfers
from xlcpm.commands import templates
from xlcpm.commands.table import COMMANDS, TRANSFERS, Command
from xlcpm.common.errors import InputError, NoAnswerError, XlcpmError
from xlcpm.hosts import files

_FILE = "FILE is a workbook, a CSV file, or a file of P6 or MS Project."


class _InOrder(click.Group):
    """Lists its commands as they were added, which is the order of a planner's work."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


@click.group(cls=_InOrder, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 120})
@click.version_option(__version__, message="xlcpm %(version)s", help="Show the version.")
def app() -> None:
    """Critical-path scheduling for task lists kept in Excel.

    To begin: xlcpm new building, then xlcpm schedule building.xlsx
    """


@app.command()
@click.argument("template", required=False)
@click.argument("out", type=flags.PATH, required=False)
def new(template: str | None, out: Path | None) -> None:
    """Start a workbook from a template.

    With no TEMPLATE, it lists them. OUT is the file to make: TEMPLATE.xlsx unless given.
    """
    if template is None:
        width = max(map(len, templates.TEMPLATES))
        terminal.say(f"{name:{width}}  {about}" for name, about in templates.TEMPLATES.items())
        return
    source = templates.template_path(template)
    target = out or Path(source.name)
    if target.is_dir():
        target /= source.name
    elif not target.suffix:
        target = target.with_suffix(source.suffix)
    elif target.suffix.lower() != source.suffix:
        raise InputError(
            f"A template is an {source.suffix} workbook. Name it {target.with_suffix(source.suffix)}."
        )
    files.write_new(target, source.read_bytes())
    terminal.say([f"Wrote {target}"])


def _add(
    command: Command, run: Callable[..., None], parameters: Iterable[click.Parameter], about: str
) -> None:
    name, help = command.verb or command.name, f"{command.help}\n\n{about}"
    app.add_command(
        flags.FileCommand(name, callback=run, params=list(parameters), help=help, short_help=command.help)
    )


for each in COMMANDS.values():
    _add(each, partial(running.run, each), flags.of(each), _FILE)
_add(TRANSFERS["import"], transfers.run_import, flags.of_import(), "OUT is NAME.xlsx unless given.")
_add(
    TRANSFERS["export"],
    transfers.run_export,
    flags.of_export(),
    "OUT is NAME.xer for P6, NAME.xml for MS Project, or NAME.html.",
)


@app.command()
@click.option("--excel", is_flag=True, help="Also try every button and formula in Excel.")
def doctor(excel: bool) -> None:
    """Check the add-in's setup, and say how to mend what is wrong."""
    from xlcpm.addin.doctor import report

    lines, healthy = report(excel)
    terminal.say(lines)
    raise SystemExit(0 if healthy else 1)


@app.group()
def addin() -> None:
    """Put the CPM tab and the CPM_ formulas into Excel."""


@addin.command()
def install() -> None:
    """Build the add-in for this Python, and put it where Excel loads it."""
    from xlcpm.addin.install import install

    terminal.say(install())


@addin.command()
def remove() -> None:
    """Take the add-in out of Excel."""
    from xlcpm.addin.install import remove

    terminal.say(remove())


@addin.command()
@click.argument("out", type=flags.PATH)
def build(out: Path) -> None:
    """Make the add-in file OUT, an .xlam, without installing it."""
    from xlcpm.addin.build import build

    terminal.say([f"Wrote {build(out)}"])


def execute(arguments: Sequence[str]) -> int:
    """Runs one command line, and returns its exit status."""
    try:
        # Calling the group itself would leave Ctrl+C to click, which prints a line and exits with 1.
        with app.make_context("xlcpm", list(arguments)) as context:
            app.invoke(context)
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.UsageError as misuse:
        misuse.show()
        return 2
    except SystemExit as done:
        return int(done.code or 0)
    except Exception as fault:
        if _comes_of_ctrl_c(fault):
            return 130
        if isinstance(fault, XlcpmError):
            terminal.say(fault.problems, error=True)
            return 1 if isinstance(fault, NoAnswerError) else 2
        if os.environ.get("XLCPM_DEBUG"):
            raise
        message = f"xlcpm met a fault of its own ({type(fault).__name__}: {fault})."
        terminal.say([message, "Please report it. Set XLCPM_DEBUG=1 to see where it happened."], error=True)
        return 3
    return 0


def _comes_of_ctrl_c(error: BaseException | None) -> bool:
    """An import that is interrupted may fail with another error."""
    while error and not isinstance(error, KeyboardInterrupt):
        error = error.__cause__ or error.__context__
    return error is not None


def main() -> None:
    # A large plan is millions of objects with no cycles among them, so the collector would search in vain.
    gc.set_threshold(1_000_000)
    terminal.prepare()
    status = execute(sys.argv[1:])
    if sentence := terminal.lost_output():
        terminal.say([sentence], error=True)
    sys.exit(2 if sentence else status)

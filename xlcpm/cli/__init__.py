"""The `xlcpm` command. Exit status: 0 done, 1 no answer, 2 bad input or usage, 3 a fault in xlcpm itself."""

from __future__ import annotations

import gc
import os
import sys
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from inspect import Parameter, Signature
from pathlib import Path
from typing import Annotated, Any

import typer

from xlcpm import __version__
from xlcpm.cli import flags, running, terminal, transfers
from xlcpm.commands import templates
from xlcpm.commands.table import COMMANDS, TRANSFERS, Command
from xlcpm.common.errors import InputError, NoAnswerError, XlcpmError
from xlcpm.hosts import files

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
addin = typer.Typer(no_args_is_help=True, help="Put the CPM tab and the CPM_ formulas into Excel.")
app.add_typer(addin, name="addin")


def _show_version(wanted: bool) -> None:
    if wanted:
        terminal.say([f"xlcpm {__version__}"])
        raise typer.Exit


@app.callback(context_settings={"help_option_names": ["-h", "--help"]})
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Critical-path scheduling for task lists kept in Excel.

    To begin: xlcpm new building, then xlcpm schedule building.xlsx
    """


def _add_file_command(command: Command, run: Callable[..., None], flagged: Iterable[Parameter]) -> None:
    def callback(**values: Any) -> None:
        run(**values)

    parameters = list(flagged)
    vars(callback)["__signature__"] = Signature(parameters)
    callback.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    app.command(command.verb or command.name, help=command.help)(callback)


for each in COMMANDS.values():
    _add_file_command(each, partial(running.run, each), flags.of(each))
_add_file_command(TRANSFERS["import"], transfers.run_import, transfers.import_parameters())
_add_file_command(TRANSFERS["export"], transfers.run_export, transfers.export_parameters())


@app.command()
def new(
    template: Annotated[str | None, typer.Argument(help="Leave it out to list them.")] = None,
    out: Annotated[Path | None, typer.Argument(help="The file to make: TEMPLATE.xlsx unless given.")] = None,
) -> None:
    """Start a workbook from a template."""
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


@app.command()
def doctor(
    excel: Annotated[
        bool, typer.Option("--excel", help="Also try every button and formula in Excel.")
    ] = False,
) -> None:
    """Check the add-in's setup, and say how to mend what is wrong."""
    from xlcpm.addin.doctor import report

    lines, healthy = report(excel)
    terminal.say(lines)
    raise typer.Exit(0 if healthy else 1)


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
def build(out: Annotated[Path, typer.Argument(help="The .xlam file to make.")]) -> None:
    """Make the add-in file without installing it."""
    from xlcpm.addin.build import build

    terminal.say([f"Wrote {build(out)}"])


def execute(arguments: Sequence[str]) -> int:
    """Runs one command line, and returns its exit status."""
    try:
        app(list(arguments), prog_name="xlcpm", windows_expand_args=False)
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

"""The command line's options, each described once and shared by the commands that take it."""

from __future__ import annotations

from collections.abc import Sequence
from inspect import Parameter
from pathlib import Path
from typing import Annotated, Any

import typer

from xlcpm.common.errors import InputError
from xlcpm.model.options import MATRIX_LIMIT, TIME_LIMIT, VARIANT_LIMIT, Goal, Method, Options

_LARGEST_MATRIX = 3000


def _flag(
    name: str, kind: Any, default: Any, panel: str, help: str, *spellings: str, **more: Any
) -> Parameter:
    option = typer.Option(
        *spellings or [f"--{name.replace('_', '-')}"], help=help, rich_help_panel=panel, **more
    )
    return Parameter(name, Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, option])


def _text(name: str, panel: str, metavar: str, help: str) -> Parameter:
    return _flag(name, str | None, None, panel, help, metavar=metavar)


def _texts(name: str, panel: str, metavar: str, help: str) -> Parameter:
    return _flag(name, list[str] | None, None, panel, f"{help} May be repeated.", metavar=metavar)


_FILE = Annotated[Path, typer.Argument(metavar="FILE", help="A workbook or a CSV file.", readable=False)]
BASIC = [
    Parameter("file", Parameter.POSITIONAL_OR_KEYWORD, annotation=_FILE),
    _flag(
        "output",
        Path | None,
        None,
        "Output",
        "Write here, not to NAME.cpm.xlsx.",
        "--output",
        "-o",
        readable=False,
    ),
    _flag("in_place", bool, False, "Output", "Add the sheets to FILE itself."),
    _flag("json", bool, False, "Output", "Print the result as JSON, and write no workbook unless asked to."),
    _text("sheet", "Input", "NAME", "The sheet to read."),
    _text("encoding", "Input", "NAME", "The encoding of a CSV file, such as cp1251."),
]
TABLE = [
    _texts("column", "Input", "FIELD=HEADER", "Say what a column holds, such as duration=Tage."),
    _text("date_order", "Input", "dmy|mdy", "How to read a date typed as 03/04/2027."),
    _text("start", "Settings", "DATE", "The project's first day, such as 2027-03-01."),
    _text("deadline", "Settings", "DATE|DAYS", "When the project must be complete."),
    _text("budget", "Settings", "COST", "The most that a variant may cost."),
    _text("horizon", "Settings", "DATE|DAYS", "Give up on a schedule that ends later."),
    _text("hours_per_day", "Settings", "HOURS", "The length of a working day: 8 unless set."),
    _text("calendar", "Calendar", "NAME", "The default calendar."),
    _text("working_days", "Calendar", "DAYS", "Its week, such as Mon-Sat."),
    _text("pattern", "Calendar", "DIGITS", "Its shift pattern, such as 11110000."),
    _text("country", "Calendar", "CODE", "Its public holidays, such as US or DE-BY."),
    _texts("holiday", "Calendar", "DATE", "A day off."),
]
CHOOSE = [_texts("choose", "Input", "ID,ID", "The alternatives to take.")]
PICTURES = [
    _flag(
        "svg",
        Path | None,
        None,
        "Output",
        "Also save the Gantt chart and the network here.",
        metavar="FOLDER",
    )
]
MATRIX_SIZE = [
    _flag(
        "matrix_limit",
        int,
        MATRIX_LIMIT,
        "Output",
        "The most activities in a matrix.",
        min=0,
        max=_LARGEST_MATRIX,
    )
]
AS_PRINTED = [
    _flag("as_printed", bool, False, "Output", "Follow the paper's macro, and flag what it gets wrong.")
]
SEARCH = [
    _flag("goal", Goal | None, None, "Search", "What to look for. The default follows from the limits."),
    _flag("method", Method, "auto", "Search", "The paper's enumeration, or the HiGHS solver."),
    _flag("time_limit", float, TIME_LIMIT, "Search", "Seconds until the best so far is taken.", min=0),
    _flag("limit", int, VARIANT_LIMIT, "Search", "The most variants to list.", min=1),
]


def to_options(
    column: Sequence[str] | None = None,
    holiday: Sequence[str] | None = None,
    choose: Sequence[str] | None = None,
    **same: Any,
) -> Options:
    columns = {}
    for mapping in column or ():
        field, equals, header = mapping.partition("=")
        if not equals:
            raise InputError(f'--column: "{mapping}" lacks its =. Write FIELD=HEADER, such as duration=Tage.')
        columns[field.strip()] = header.strip()
    chosen = [name.strip() for names in choose or () for name in names.split(",") if name.strip()]
    return Options(columns=columns, holidays=holiday or (), choose=chosen, **same)

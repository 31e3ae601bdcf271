"""The flags of a command, made from the table of options."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from inspect import Parameter
from pathlib import Path
from typing import Annotated, Any, get_origin

import typer

from xlcpm.commands.table import Command
from xlcpm.common.books import Book
from xlcpm.common.cells import Value
from xlcpm.common.errors import InputError
from xlcpm.hosts.files import open_book
from xlcpm.model.options import OFFERS, Options

_FILE = Annotated[
    Path,
    typer.Argument(
        metavar="FILE", help="A workbook, a CSV file, or a file of P6 or MS Project.", readable=False
    ),
]
FILE = Parameter("file", Parameter.POSITIONAL_OR_KEYWORD, annotation=_FILE)
_PANELS = {
    "confidence": "risk",
    "levelling": "resources",
    "table": "input",
    "choose": "input",
    "matrix": "output",
    "printed": "output",
}
"""The help shows these topics under another's heading."""
_TYPED_AS = {Value: str | None, Book | None: Path | None}


def of(command: Command) -> Iterator[Parameter]:
    yield FILE
    yield flag("output", Path | None, None, "Write here, not to NAME.cpm.xlsx.", "-o", readable=False)
    yield flag("in_place", bool, False, "Add the sheets to FILE itself.")
    yield flag("json", bool, False, "Print the result as JSON, and write no workbook unless asked to.")
    if command.has_pictures:
        yield flag(
            "svg", Path | None, None, "Also save the Gantt chart and the network here.", metavar="FOLDER"
        )
    yield from of_options(command)


def of_options(command: Command) -> Iterator[Parameter]:
    for name, (kind, offer) in OFFERS.items():
        if offer.topic not in command.topics:
            continue
        more: dict[str, Any] = {
            "panel": offer.topic,
            "metavar": offer.looks_like,
            "min": offer.least,
            "max": offer.most,
        }
        if get_origin(kind) in (Sequence, Mapping):
            yield flag(offer.flag or name, list[str] | None, None, f"{offer.help} May be repeated.", **more)
        else:
            default = getattr(Options, name)
            yield flag(offer.flag or name, _TYPED_AS.get(kind, kind), default, offer.help, **more)


def flag(
    name: str, kind: Any, default: Any, help: str, *short: str, panel: str = "output", **more: Any
) -> Parameter:
    heading = _PANELS.get(panel, panel).capitalize()
    option = typer.Option(f"--{name.replace('_', '-')}", *short, help=help, rich_help_panel=heading, **more)
    return Parameter(name, Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, option])


def to_options(typed: Mapping[str, Any]) -> Options:
    given = {
        name: value
        for name, (_, offer) in OFFERS.items()
        if (value := typed.get(offer.flag or name)) is not None
    }
    given |= {name: open_book(given[name]) for name in given if OFFERS[name][0] == Book | None}
    columns = {}
    for mapping in given.pop("columns", ()):
        field, equals, header = mapping.partition("=")
        if not equals:
            raise InputError(f'--column: "{mapping}" lacks its =. Write FIELD=HEADER, such as duration=Tage.')
        columns[field.strip()] = header.strip()
    chosen = [name.strip() for names in given.pop("choose", ()) for name in names.split(",") if name.strip()]
    return Options(columns=columns, choose=chosen, **given)

"""The flags of a command, made from the table of options."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

import click

from xlcpm.commands.table import TRANSFERS, Command
from xlcpm.common.books import Book
from xlcpm.common.errors import InputError
from xlcpm.hosts.files import open_book
from xlcpm.model.options import OFFERS, Offer, Options

PATH = click.Path(path_type=Path, readable=False)
"""Whoever opens the file says what is wrong with it, in words of our own."""

_HEADINGS = {
    "table": "input",
    "choose": "input",
    "matrix": "output",
    "printed": "output",
    "levelling": "resources",
    "confidence": "risk",
}
"""The help shows these topics under another's heading."""


class Flag(click.Option):
    """An option that the help shows under the heading of its topic."""

    def __init__(self, name: str, help: str, *short: str, topic: str = "output", **more: Any) -> None:
        super().__init__([f"--{name.replace('_', '-')}", *short], help=help, **more)
        self.heading = _HEADINGS.get(topic, topic).capitalize()


class FileCommand(click.Command):
    """A command with too many options for one list."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections = defaultdict(list)
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (line := parameter.get_help_record(ctx)):
                sections[parameter.heading if isinstance(parameter, Flag) else "Help"].append(line)
        for heading, lines in sections.items():
            with formatter.section(heading):
                formatter.write_dl(lines)


def of(command: Command) -> Iterator[click.Parameter]:
    yield click.Argument(["file"], type=PATH)
    yield Flag("output", "Write here, not to NAME.cpm.xlsx.", "-o", type=PATH, metavar="FILE")
    yield Flag("in_place", "Add the sheets to FILE itself.", is_flag=True)
    yield Flag("json", "Print the result as JSON, and write no workbook unless asked to.", is_flag=True)
    if command.has_pictures:
        yield Flag("svg", "Also save the Gantt chart and the network here.", type=PATH, metavar="FOLDER")
        about = "Also save the Gantt chart as a web page: NAME.html unless given."
        yield Flag("html", about, is_flag=False, flag_value="", metavar="[FILE]")
    yield from _of_options(command)


def of_import() -> Iterator[click.Parameter]:
    yield click.Argument(["file"], type=PATH)
    yield click.Argument(["out"], type=PATH, required=False)
    yield from (each for each in _of_options(TRANSFERS["import"]) if each.name != "sheet")


def of_export() -> Iterator[click.Parameter]:
    yield click.Argument(["file"], type=PATH)
    yield click.Argument(["out"], type=PATH)
    yield Flag("json", "Print what was written, and what was left out, as JSON.", is_flag=True)
    yield from _of_options(TRANSFERS["export"])


def _of_options(command: Command) -> Iterator[Flag]:
    for name, (kind, offer) in OFFERS.items():
        if offer.topic not in command.topics:
            continue
        help, more = offer.help, dict[str, Any](topic=offer.topic, metavar=offer.looks_like)
        if get_origin(kind) in (Sequence, Mapping):
            help, more["multiple"] = f"{help} May be repeated.", True
        elif kind is bool:
            more["is_flag"] = True
        else:
            more |= {"type": _type_of(kind, offer), "default": getattr(Options, name), "show_default": True}
            more["metavar"] = "NUMBER" if kind in (int, float) else offer.looks_like
        yield Flag(offer.flag or name, help, **more)


def _type_of(kind: Any, offer: Offer) -> click.ParamType[Any]:
    """All but numbers, files and words from a list stay text, which is then read as a cell would be."""
    if kind in (int, float):
        return (click.IntRange if kind is int else click.FloatRange)(offer.least, offer.most)
    for each in kind, *get_args(kind):
        if get_origin(each) is Literal:
            return click.Choice(get_args(each))
    return PATH if kind == Book | None else click.STRING


def to_options(typed: Mapping[str, Any]) -> Options:
    given = {
        name: value
        for name, (_, offer) in OFFERS.items()
        if (value := typed.get(offer.flag or name)) not in (None, ())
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

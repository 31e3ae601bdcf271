"""The Settings table and the flags that stand in for it. A flag wins."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import NamedTuple, TypeVar

from xlcpm.common.cells import Cell, Value
from xlcpm.common.wording import listing
from xlcpm.model import Table
from xlcpm.model.fields import CALLED, CALLED_IN_ARCS, Trait, having
from xlcpm.model.options import SETTINGS, Options
from xlcpm.reading.tables.layout import value_at
from xlcpm.reading.tables.survey import Survey
from xlcpm.reading.values import vocabulary
from xlcpm.reading.values.findings import BadValueError, Findings, Place
from xlcpm.reading.values.text import clean, fault_of, is_blank, quoted, squash, text_of, words

T = TypeVar("T")

_MAPPABLE = {CALLED.get(name, name): name for name in having(Trait.MAPPABLE)} | {
    called: name for name, called in CALLED_IN_ARCS.items()
}
"""The field that each name in `--column` stands for."""


class Given(NamedTuple):
    value: Value
    place: Place


@dataclass
class Settings:
    findings: Findings
    given: dict[str, Given] = field(default_factory=dict)
    columns: dict[str, Given] = field(default_factory=dict)
    """The header that the user names for a field; a blank one turns the field off."""
    table: Table | None = None

    def read(self, name: str, parse: Callable[[Value], T]) -> T | None:
        """None if the setting is absent, or bad, which is then noted."""
        if name in self.given:
            with self.findings.at(self.given[name].place):
                return parse(self.given[name].value)
        return None

    def choice(self, name: str, choices: Sequence[T]) -> T | None:
        """A setting that is one of a few words."""

        def parse(value: Value) -> T:
            for each in choices:
                if squash(text_of(value)) == squash(str(each)):
                    return each
            offered = listing([str(each) for each in choices], last="or")
            raise BadValueError(f"{quoted(value)} is not a choice here. Write {offered}.")

        return self.read(name, parse)

    def place(self, name: str) -> Place:
        return self.given[name].place if name in self.given else _flag(name)

    @property
    def mapping(self) -> dict[str, str]:
        return {field: text_of(given.value) for field, given in self.columns.items()}

    @property
    def cells(self) -> dict[str, Cell]:
        return {name: given.place for name, given in self.given.items() if isinstance(given.place, Cell)}

    def take(self, label: str, given: Given) -> None:
        if given.value is None:
            return
        name = vocabulary.meaning("settings", label.split("(")[0])
        rest = [word for word in words(label) if vocabulary.meaning("settings", word) != "column"]
        if name in SETTINGS:
            earlier = self.given.setdefault(name, given)
            if earlier.value != given.value:
                message = f"{quoted(label)} is set twice, here and in {earlier.place}. Keep one."
                self.findings.error(message, given.place)
        elif rest and len(rest) < len(words(label)):
            self.map(
                "_".join(rest),
                given._replace(value="") if vocabulary.says_nothing(given.value) else given,
            )
        else:
            close = get_close_matches(
                squash(label[:50]), [squash(name) for name in SETTINGS], n=1, cutoff=0.75
            )
            meant = next((name for name in SETTINGS if [squash(name)] == close), None)
            if meant:
                title = meant.replace("_", " ").capitalize()
                self.findings.error(f'no setting {quoted(label)}. Did you mean "{title}"?', given.place)
            else:
                message = f"{quoted(label)} is not a setting, and has no effect."
                self.findings.warn(message, given.place, kind="Unknown settings")

    def map(self, name: str, given: Given) -> None:
        with self.findings.at(given.place):
            self.columns[_field_called(name)] = given


def read_settings(survey: Survey, options: Options) -> Settings:
    rows, table = _rows(survey)
    settings = Settings(survey.findings, table=table)
    for label, given in rows:
        settings.take(label, given)
    for name in SETTINGS:
        if not is_blank(value := getattr(options, name)):
            settings.given[name] = Given(clean(value), _flag(name))
    for name, header in options.columns.items():
        settings.map(name, Given(header, f"--column {name}"))
    for name, given in list(settings.given.items()):
        if fault := fault_of(given.value):
            settings.findings.error(fault, given.place)
            del settings.given[name]
    return settings


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _rows(survey: Survey) -> tuple[list[tuple[str, Given]], Table | None]:
    """Each label and the value beside it. On a sheet that is called Settings, the header is optional."""
    layout = survey.side_table("settings", [("setting", "value")])
    named = survey.named("settings")
    if layout and layout.fields >= {"setting", "value"}:
        sheet, top = layout.sheet, layout.bottom
        labels, values = layout.columns("setting")[0], layout.columns("value")[0]
        headers = {"setting": layout.label(labels), "value": layout.label(values)}
    elif named and len(survey.sheets) > 1 and (corner := _first_label(survey, named[0])):
        sheet, top, labels, values = corner.sheet, corner.row - 1, corner.column, corner.column + 1
        headers = {}
    else:
        return [], None
    rows, last, found = survey.book.rows(sheet), top, []
    for number in range(top + 1, len(rows) + 1):
        if label := text_of(value_at(rows[number - 1], labels)):
            last = number
            found.append(
                (label, Given(clean(value_at(rows[number - 1], values)), Cell(sheet, number, values)))
            )
        elif sheet not in named:
            break
    return found, Table(sheet, top, last, {"setting": labels, "value": values}, headers)


def _first_label(survey: Survey, sheet: str) -> Cell | None:
    for number, row in enumerate(survey.book.rows(sheet)[:100], 1):
        for column, value in enumerate(row[:50], 1):
            if isinstance(value, str) and vocabulary.meaning("settings", value):
                return Cell(sheet, number, column)
    return None


def _field_called(name: str) -> str:
    for called, own in _MAPPABLE.items():
        if squash(name) == squash(called) or vocabulary.meaning("headers", name) == called:
            return own
    known = listing(sorted(_MAPPABLE), most=len(_MAPPABLE))
    raise BadValueError(f"no field {quoted(name)}. The fields are {known}.")

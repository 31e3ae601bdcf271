"""The field `clndr_data`: nodes of the form `(0||name(key|value|…)(children))`, one within another."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from typing import NamedTuple

from xlcpm.exchange.entries import Entry
from xlcpm.exchange.flaws import bad_calendar
from xlcpm.exchange.rotas import MIDNIGHT, OFFICE, Rota, clock_time, read_shifts
from xlcpm.model.records import Shifts

_DAY_ZERO = date(1899, 12, 30)
_WEEKDAYS = "2345671"
"""The names of the nodes from Monday to Sunday."""
_PADDING = re.compile(r"[\s\x7f]+")
_TOKEN = re.compile(r"\(\d+\|\|([^()]*)\(([^()]*)\)\(|\)\)")


class _Branch(NamedTuple):
    name: str
    values: dict[str, str]
    children: list[_Branch]

    def below(self, name: str) -> list[_Branch]:
        return [each for child in self.children if child.name == name for each in child.children]

    @property
    def shifts(self) -> Shifts:
        return read_shifts((each.values["s"], each.values["f"]) for each in self.children if each.values)


def read_rota(calendar: Entry, calendars: Mapping[str, Entry]) -> Rota:
    """A calendar takes over the exceptions of the one that it is based on, and its week if it has none."""
    base = calendars.get(calendar["base_clndr_id"])
    rota = _over(_over(OFFICE, base) if base else OFFICE, calendar).with_a_week()
    if not rota.usual_day:
        raise bad_calendar(calendar["clndr_name"], "works on no day of the week")
    return rota


def _over(base: Rota, calendar: Entry) -> Rota:
    try:
        data = _parse(calendar["clndr_data"])
        days = {day.name: day.shifts for day in data.below("DaysOfWeek")}
        if days.keys() - set(_WEEKDAYS):
            raise ValueError(days)
        dated = {_DAY_ZERO + timedelta(int(day.values["d"])): day.shifts for day in data.below("Exceptions")}
    except (ValueError, LookupError, OverflowError):
        raise bad_calendar(calendar["clndr_name"]) from None
    week = tuple(days.get(name, ()) for name in _WEEKDAYS) if days else base.week
    return Rota.of(
        week, {day: hours for day, hours in {**base.exceptions, **dated}.items() if 1900 <= day.year < 2200}
    )


def _parse(text: str) -> _Branch:
    text, place = _PADDING.sub("", text), 0
    path = [top := _Branch("", {}, [])]
    while token := _TOKEN.match(text, place):
        place = token.end()
        if token[1] is None:
            path.pop()
        else:
            cells = token[2].split("|")
            path[-1].children.append(_Branch(token[1], dict(zip(cells[::2], cells[1::2], strict=False)), []))
            path.append(path[-1].children[-1])
    if len(path) != 1 or text[place:].strip(")"):
        raise ValueError(text)
    return top.children[0] if top.children else top


def calendar_data(rota: Rota) -> str:
    def node(name: object, values: str = "", children: Iterable[str] = ()) -> str:
        return f"(0||{name}({values})({''.join(children)}))"

    def shifts(hours: Shifts) -> Iterable[str]:
        times = (f"s|{clock_time(begin)}|f|{clock_time(end % MIDNIGHT)}" for begin, end in hours)
        return (node(number, each) for number, each in enumerate(times))

    week = (node(name, "", shifts(hours)) for name, hours in sorted(zip(_WEEKDAYS, rota.week, strict=True)))
    dated = enumerate(sorted(rota.exceptions.items()))
    exceptions = (
        node(number, f"d|{(day - _DAY_ZERO).days}", shifts(hours)) for number, (day, hours) in dated
    )
    parts = node("DaysOfWeek", "", week), node("VIEW", "ShowTotal|Y"), node("Exceptions", "", exceptions)
    return node("CalendarData", "", parts)

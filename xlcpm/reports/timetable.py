"""The columns of the schedule table, for the sheet and for the `CPM_SCHEDULE` formula alike."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date, datetime
from typing import Literal, NamedTuple

from xlcpm.common import fitting, wording
from xlcpm.common.cells import Unreadable
from xlcpm.common.exact import Number, plain, show
from xlcpm.common.sheets import Constant
from xlcpm.engine import Schedule
from xlcpm.engine.results.timings import Timing
from xlcpm.model import ELAPSED, Link
from xlcpm.reports import style

DATES = {
    "Start": "start_date",
    "Finish": "finish_date",
    "Late start": "late_start_date",
    "Late finish": "late_finish_date",
}
_DATE_WIDTH = 18.5
_MOST_PREDECESSORS = 20


class TableColumn(NamedTuple):
    header: str
    values: Sequence[Constant]
    """There is one value for each line of the schedule's outline."""
    width: float
    align: Literal["left", "center", "right"] | None
    number_format: str | None = None
    indented: bool = False
    carried: bool = False
    """It is one of the user's own columns."""


def table(schedule: Schedule) -> list[list[Constant]]:
    """The header and the rows, without the user's own columns."""
    columns = [[field.header, *field.values] for field in fields(schedule) if not field.carried]
    return [list(row) for row in zip(*columns, strict=True)]


def fields(schedule: Schedule) -> list[TableColumn]:
    timings = [line.timing for line in schedule.outline]
    columns = [*_identity(schedule), _numbers("Duration", [t and t.activity.duration for t in timings])]
    if not schedule.project.event_network:
        columns.append(_predecessors(schedule))
    if any(timing and timing.activity.calendar for timing in timings):
        default = schedule.project.default_calendar
        columns.append(_texts("Calendar", [t and (t.activity.calendar or default) for t in timings]))
    if schedule.start_date:
        for header, name in DATES.items():
            dates = [timing and getattr(timing, name) for timing in timings]
            columns.append(TableColumn(header, dates, _DATE_WIDTH, "right", style.DATE_FORMAT))
    for name in ("es", "ef", "ls", "lf"):
        times = [timing and getattr(timing, name) for timing in timings]
        worked = {time: time and schedule.working_days(time) for time in set(times)}
        columns.append(_numbers(name.upper(), [worked[time] for time in times]))
    columns.append(_numbers("Total float", [timing and timing.total_float for timing in timings]))
    columns.append(_numbers("Free float", [timing and timing.free_float for timing in timings]))
    marks = [style.CRITICAL_YES if timing and timing.critical else None for timing in timings]
    columns.append(TableColumn("Critical", marks, 10, "center"))
    return columns + _carried(schedule, timings, {field.header.casefold() for field in columns})


def _identity(schedule: Schedule) -> list[TableColumn]:
    parts = [line.subject for line in schedule.outline]
    ids = _texts("Arc" if schedule.project.event_network else "ID", [part.id for part in parts], 40)
    if schedule.project.event_network:
        arcs = [link for link in schedule.project.links if link.lag >= 0]
        return [
            ids,
            _texts("From", [arc.predecessor for arc in arcs]),
            _texts("To", [arc.successor for arc in arcs]),
        ]
    names = _texts("Name", [part.name for part in parts], 55)
    indent = max(part.level for part in parts)
    if not any(names.values):
        return [ids._replace(indented=True, width=ids.width + 1.5 * indent)]
    return [ids, names._replace(indented=True, width=names.width + 1.5 * indent)]


def _predecessors(schedule: Schedule) -> TableColumn:
    """The links as they were understood, which is how a planner can check them."""
    texts: dict[str, list[str]] = defaultdict(list)
    unlisted: Counter[str] = Counter()
    for each in schedule.expansion.joined:
        if isinstance(each, Link):
            texts[each.successor].append(each.predecessor + _terms(each))
            continue
        first = [name + _terms(each.link) for name in each.predecessors[: _MOST_PREDECESSORS + 1]]
        for successor in each.successors:
            texts[successor] += first
            unlisted[successor] += len(each.predecessors) - len(first)
    joined = {
        name: ", ".join(links)
        if len(links) <= _MOST_PREDECESSORS
        else wording.listing(links, _MOST_PREDECESSORS, total=len(links) + unlisted[name])
        for name, links in texts.items()
    }
    values = [joined.get(timing.id) if timing and not group else None for timing, group in schedule.outline]
    return _texts("Predecessors", values, 28)


def _terms(link: Link) -> str:
    """What follows the predecessor's ID: nothing for the usual link."""
    if link.type == "FS" and not link.lag and link.max_lag is None:
        return ""
    text = f" {link.type}"
    if link.lag or link.max_lag is not None or link.calendar == ELAPSED:
        text += f"{'+' * (link.lag >= 0)}{_digits(link.lag)}"
        text += f"..{_digits(link.max_lag)}" if link.max_lag is not None else ""
        text += "ed" if link.calendar == ELAPSED else ""
    return text


def _digits(number: Number) -> str:
    return show(number).replace(",", "")


def _carried(schedule: Schedule, timings: Sequence[Timing | None], taken: set[str]) -> list[TableColumn]:
    source = schedule.project.table
    rows = [timing.activity.extras if timing else () for timing in timings]
    columns = []
    for position, header in enumerate(source.extra_headers if source else ()):
        cells = (row[position] if position < len(row) else None for row in rows)
        values: list[Constant] = [cell.error if isinstance(cell, Unreadable) else cell for cell in cells]
        distinct = set(values) - {None, ""}
        if not distinct:
            continue
        header = f"{header} (as given)" if header.casefold() in taken else header
        field = _texts(header, values, 40)._replace(align=None, carried=True)
        if all(isinstance(value, date) for value in distinct):
            timed = any(isinstance(value, datetime) and (value.hour or value.minute) for value in distinct)
            number_format = style.DATE_FORMAT + " hh:mm" * timed
            field = field._replace(
                width=max(field.width, _DATE_WIDTH + 6 * timed), number_format=number_format
            )
        columns.append(field)
    return columns


def _texts(header: str, values: Sequence[Constant], most: float = 30) -> TableColumn:
    width = fitting.column_width(map(str, filter(None, values)), _header_width(header), most)
    return TableColumn(header, values, width, "left")


def _numbers(header: str, numbers: Sequence[Number | None]) -> TableColumn:
    distinct = [number for number in set(numbers) if number is not None]
    shown: dict[Number | None, Constant] = {number: plain(number) for number in distinct}
    number_format = fitting.number_format(distinct)
    width = max(_header_width(header), fitting.number_width(distinct) + 3)
    return TableColumn(header, list(map(shown.get, numbers)), width, "right", number_format)


def _header_width(header: str) -> float:
    return fitting.column_width([header], 5, 24) + 1

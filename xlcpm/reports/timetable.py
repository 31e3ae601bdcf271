"""The columns of the schedule table, for the sheet and for the `CPM_SCHEDULE` formula alike."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, time
from typing import Literal, NamedTuple

from xlcpm.common import fitting, wording
from xlcpm.common.cells import Unreadable
from xlcpm.common.exact import Number, plain, show
from xlcpm.common.sheets import Constant
from xlcpm.engine import Schedule
from xlcpm.engine.results.differences import difference, differing
from xlcpm.engine.results.timings import Timing
from xlcpm.model import ELAPSED, Link
from xlcpm.model.actuals import TypedDates
from xlcpm.reports import style, summary

DATES = {
    "Start": "start_date",
    "Finish": "finish_date",
    "Late start": "late_start_date",
    "Late finish": "late_finish_date",
}
SUGGESTIONS = "Suggested predecessors"
CALENDAR_DAYS = '" d"'
"""Ends the number format of a column that counts the days between two dates."""
_DATE_PADDING = 4.5
_MOST_PREDECESSORS = 20

Timings = Sequence[Timing | None]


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


def spills_dates(schedule: Schedule) -> bool:
    """A formula gives dates only where it was given one: a start, or a status date."""
    return schedule.time_basis == "calendar" or schedule.project.status_date is not None


def with_time(day: date | None, hour: time | None) -> date | None:
    """A cell cannot show 24:00, so a finish at midnight is shown a minute early, on its own day."""
    return (
        day if day is None or hour is None else datetime.combine(day, hour.replace(second=0, microsecond=0))
    )


def table(schedule: Schedule) -> list[list[Constant]]:
    """The header and the rows, as a formula spills them."""
    timings = [line.timing for line in schedule.outline]
    columns = [
        *_statement(schedule, timings, with_links=True),
        *(_dates(timings, DATES) if spills_dates(schedule) else ()),
        *_times(schedule, timings, ("es", "ef", "ls", "lf")),
        *_floats(timings),
        *(_progress(timings) if schedule.project.status_date else ()),
    ]
    return [list(row) for row in zip(*([each.header, *each.values] for each in columns), strict=True)]


def fields(schedule: Schedule) -> list[TableColumn]:
    """The columns of the sheet. A plan with no links has nothing late, and no floats."""
    timings, has_logic = [line.timing for line in schedule.outline], summary.has_logic(schedule)
    columns = _statement(schedule, timings, with_links=has_logic)
    if schedule.start_date:
        columns += _dates(timings, DATES if has_logic else list(DATES)[:2])
    columns += _against_typed(schedule)
    first = schedule.project.account.first_period
    if has_logic:
        columns += [*_times(schedule, timings, ("es", "ef", "ls", "lf")), *_floats(timings)]
    else:
        if not schedule.start_date:
            columns.append(_numbers("Start", [timing and timing.es + first for timing in timings]))
            columns.append(_numbers("Finish", [timing and timing.ef for timing in timings]))
        suggestions = schedule.project.account.suggestions
        texts = [
            suggestions.get(timing.id) if timing and not group else None for timing, group in schedule.outline
        ]
        columns.append(_texts(SUGGESTIONS, texts, 45))
    if any(timing and timing.activity.actuals for timing in timings) or schedule.project.status_date:
        columns += _progress(timings)
    columns += _against_baseline(timings)
    if unplanned := schedule.project.account.unplanned:
        marks = [style.NOT_PLANNED if line.subject.cell in unplanned else None for line in schedule.outline]
        columns.append(_texts("Remark", marks))
    return columns + _carried(schedule, {field.header.casefold() for field in columns})


def _statement(schedule: Schedule, timings: Timings, with_links: bool) -> list[TableColumn]:
    columns = [*_identity(schedule), _numbers("Duration", [t and t.activity.duration for t in timings])]
    if with_links and not schedule.project.event_network:
        columns.append(_predecessors(schedule))
    if any(timing and timing.activity.calendar for timing in timings):
        default = schedule.project.default_calendar
        columns.append(_texts("Calendar", [t and (t.activity.calendar or default) for t in timings]))
    return columns


def _dates(timings: Timings, headers: Iterable[str]) -> Iterator[TableColumn]:
    has_hours = any(timing and timing.start_time is not None for timing in timings)
    for header in headers:
        days = [timing and getattr(timing, DATES[header]) for timing in timings]
        if has_hours:
            hours = (timing and getattr(timing, DATES[header].replace("date", "time")) for timing in timings)
            days = list(map(with_time, days, hours))
        yield _days(header, days)


def _days(header: str, dates: Sequence[date | None]) -> TableColumn:
    number_format = style.date_format(set(dates))
    return TableColumn(header, dates, len(number_format) + _DATE_PADDING, "right", number_format)


def _progress(timings: Timings) -> Iterator[TableColumn]:
    yield _texts("State", [timing and timing.state.replace("_", " ") for timing in timings])
    shares: list[Constant] = [timing and float(timing.percent) / 100 for timing in timings]
    yield TableColumn("Done", shares, 9, "right", "0%")
    yield _numbers("Remaining", [timing and timing.remaining for timing in timings])


def _against_baseline(timings: Timings) -> Iterator[TableColumn]:
    agreed = [timing and timing.activity.baseline and timing.activity.baseline.finish for timing in timings]
    if any(agreed):
        yield _days("Baseline finish", agreed)
        finishes = zip((timing and timing.finish_date for timing in timings), agreed, strict=True)
        yield _signed(
            "Later by",
            [now.toordinal() - then.toordinal() if now and then else None for now, then in finishes],
            CALENDAR_DAYS,
        )


def _signed(header: str, numbers: Sequence[Number | None], unit: str) -> TableColumn:
    column = _numbers(header, [number or None for number in numbers])
    return column._replace(number_format=f"+{column.number_format}{unit};-{column.number_format}{unit}")


def _times(schedule: Schedule, timings: Timings, names: Iterable[str]) -> Iterator[TableColumn]:
    for name in names:
        times = [timing and getattr(timing, name) for timing in timings]
        worked = {each: each and schedule.working_days(each) for each in set(times)}
        yield _numbers(name.upper(), [worked[each] for each in times])


def _floats(timings: Timings) -> Iterator[TableColumn]:
    yield _numbers("Total float", [t.total_float if t and t.has_float else None for t in timings])
    yield _numbers("Free float", [t.free_float if t and t.has_float else None for t in timings])
    marks = [style.CRITICAL_YES if timing and timing.critical else None for timing in timings]
    yield TableColumn("Critical", marks, 10, "center")


def _against_typed(schedule: Schedule) -> Iterator[TableColumn]:
    """The typed dates, and how far the schedule is from them, if it differs anywhere."""
    if not differing(schedule):
        return
    typed = [line.subject.typed or TypedDates() for line in schedule.outline]
    are_dates = any(isinstance(end, date) for each in typed for end in each)
    first = schedule.project.account.first_period
    typed = [t._replace(start=t.start + first) if isinstance(t.start, Number) else t for t in typed]
    for header, ends in zip(("Typed start", "Typed finish"), zip(*typed, strict=True), strict=True):
        if any(end is not None for end in ends):
            yield _days(header, ends) if are_dates else _numbers(header, ends)
    yield _signed(
        "Difference", [difference(schedule, line) for line in schedule.outline], CALENDAR_DAYS * are_dates
    )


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
    """The links as they were understood, which is how a planner can check them.

    A link with a summary stands where it was typed. One from a choice names the activity that was chosen.
    """
    summaries = {group.id for timing, group in schedule.outline if timing and group}
    summaries -= {timing.id for timing in schedule.work} if summaries else set()
    texts: dict[str, list[str]] = defaultdict(list)
    for each in schedule.expansion.joined:
        if isinstance(each, Link):
            texts[each.successor].append(each.predecessor + _terms(each))
            continue
        link, before, after = each
        for successor in [link.successor] if link.successor in summaries else after:
            names = [link.predecessor] if link.predecessor in summaries else before
            texts[successor] += (name + _terms(link) for name in names)
    joined = {
        name: ", ".join(links)
        if len(links) <= _MOST_PREDECESSORS
        else wording.listing(links, _MOST_PREDECESSORS)
        for name, links in texts.items()
    }
    values = [
        joined.get(timing.id) if timing and (not group or group.id in summaries) else None
        for timing, group in schedule.outline
    ]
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


def _carried(schedule: Schedule, taken: set[str]) -> list[TableColumn]:
    source = schedule.project.table
    rows = [line.subject.extras for line in schedule.outline]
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
            number_format = style.date_format(distinct)
            width = max(field.width, len(number_format) + _DATE_PADDING)
            field = field._replace(width=width, number_format=number_format)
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

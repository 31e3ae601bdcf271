"""Headers that mean one thing in one table and another in the next. The cells under them tell which."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from xlcpm.common.cells import Value
from xlcpm.model.fields import LINK_FIELDS
from xlcpm.reading.tables.headers import EXACT, MAPPED, PHRASED, Header
from xlcpm.reading.values import vocabulary
from xlcpm.reading.values.contents import filled_sample, holds_dates, period, period_unit
from xlcpm.reading.values.durations import Scale
from xlcpm.reading.values.majorities import most
from xlcpm.reading.values.short_dates import is_a_day

_AS_DATES = {"from": "start", "to": "finish"}
_FIRST_ROWS = 3


def overruled(headers: Mapping[int, Header], cells: Callable[[int], Sequence[Value]]) -> dict[int, Header]:
    """`cells` gives the first values under a header."""
    ends = [column for column, header in headers.items() if header.field in _AS_DATES]
    if any(is_a_day(value) for column in ends for value in cells(column)[:_FIRST_ROWS]):
        headers = {c: h._replace(field=_AS_DATES.get(h.field or "", h.field)) for c, h in headers.items()}
    found = dict(headers)
    for column, header in headers.items():
        if header.rank != MAPPED and (rule := _RULES.get(header.field or "")):
            others = {each.field for other, each in found.items() if other != column and each.field}
            values = filled_sample(cells(column))
            found[column] = rule(header, values, others) if values else header
    return found


def _mostly(values: Sequence[Value], test: Callable[[Value], object]) -> bool:
    return most(sum(bool(test(value)) for value in values), len(values))


def counts_up(header: Header, values: Sequence[Value]) -> bool:
    """Whether a column says in which week each row falls: by "Week 1", "Week 2", or by 1, 2 under "Week"."""
    numbers = [number for value in values if (number := period(value)) is not None]
    if len(numbers) < len(values) or len(set(numbers)) < 2:
        return False
    is_headed_so = vocabulary.meaning("words", header.text) == "one_period"
    return all(map(period_unit, values)) or (is_headed_so and numbers == sorted(numbers) and numbers[0] <= 1)


def _time(header: Header, values: Sequence[Value], others: set[str]) -> Header:
    """A "Completion time" may be a date, and a "Day" a weekday. Links with no Start need lengths."""
    if "start" not in others and not others.isdisjoint((*LINK_FIELDS, "from")):
        return header
    if counts_up(header, values) and others.isdisjoint(LINK_FIELDS):
        return header._replace(field=None, rank=0, is_open=False)
    has_lengths = any(Scale().quietly(value) for value in values if not is_a_day(value))
    if not has_lengths and holds_dates(values, is_headed_so="start" in others):
        field = "finish" if "start" in others and "finish" not in others else "date"
        return header._replace(field=field, rank=PHRASED, unit=None)
    if not has_lengths and others >= {"start", "finish"}:
        return header._replace(field=None, rank=0, unit=None, is_open=False)
    return header


def _percent(header: Header, values: Sequence[Value], others: set[str]) -> Header:
    """A column called "Progress" or "Completed" may hold words, or the days on which work ended."""
    if "actual_finish" not in others and others & {"start", "finish"} and holds_dates(values):
        is_done = "finish" in others or vocabulary.meaning("states", header.text) == "finished"
        return header._replace(field="actual_finish" if is_done else "finish")
    has_begun = any(vocabulary.meaning("states", value) in ("started", "either") for value in values)
    if "status" not in others and has_begun and _mostly(values, lambda v: vocabulary.meaning("states", v)):
        return header._replace(field="status")
    return header


def _finish(header: Header, values: Sequence[Value], others: set[str]) -> Header:
    """Beside another finish, "Completion date" is the actual one, and a word for "done" heads shares."""
    if "finish" in others and vocabulary.meaning("words", header.text) == "completion":
        return header._replace(field="actual_finish") if "actual_finish" not in others else header
    is_done = vocabulary.meaning("states", header.text) == "finished" and not header.text.isascii()
    if is_done and "finish" in others and "percent" not in others and not holds_dates(values, True):
        return header._replace(field="percent")
    return header


def _summary(header: Header, values: Sequence[Value], others: set[str]) -> Header:
    """MS Project marks its summaries with Yes. Jira calls the name of an issue its summary."""
    is_text = _mostly(values, lambda value: vocabulary.yes_or_no(value) is None)
    return header._replace(field="name", rank=EXACT) if is_text and "task" not in others else header


_RULES = {"time": _time, "percent": _percent, "finish": _finish, "summary": _summary}

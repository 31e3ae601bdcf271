"""Gives their year to the dates of a table that are typed without one."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from xlcpm.common.cells import Cell, Value
from xlcpm.common.wording import listing
from xlcpm.model.fields import FINISHES, STARTS
from xlcpm.reading.tables.basis import GIVE_A_START, TimeBasis
from xlcpm.reading.tables.headers import VAGUE
from xlcpm.reading.tables.layout import Layout, value_at
from xlcpm.reading.tables.settings import Settings
from xlcpm.reading.tables.title import cells_above
from xlcpm.reading.values import dates, vocabulary
from xlcpm.reading.values.majorities import most
from xlcpm.reading.values.short_dates import days_and_months, has_weekday, in_year, is_month, lacks_year
from xlcpm.reading.values.text import quoted

_Day = tuple[int, int]
"""A month and a day."""
_NEW_YEAR = (1, 1)
_HALF_A_YEAR = 183
_YEAR = re.compile(r"(?<![\d.,$€£#])20\d\d(?!\d)")
_MONTH_AND_NUMBER = re.compile(r"([^\W\d_]+)\.?[-/']([1-4]\d)")
_YEARS_BETWEEN_LIKE_CALENDARS = 11


class _Anchor(NamedTuple):
    """A day near which the plan lies, and where that was found."""

    when: date
    source: str
    reach: int = 1
    """How many years away from it the plan may lie, if its weekdays say so."""
    is_start: bool = False


def with_years(layout: Layout, basis: TimeBasis, settings: Settings) -> Layout:
    """The table with whole dates in place of those that lack their year. The summary says which it took."""
    columns = [
        column
        for column in layout.columns(*STARTS, *FINISHES)
        if layout.headers[column].rank > VAGUE and any(map(lacks_year, layout.sample(column)))
    ]
    if not columns:
        return layout
    body = [[value_at(row, column) for column in columns] for row in layout.rows[layout.bottom :]]
    rows = [[value for value in row if isinstance(value, str) and lacks_year(value)] for row in body]
    rows = [row for row in rows if row]
    number, place = next((n, c) for n, row in enumerate(body, 1) for c, v in enumerate(row) if lacks_year(v))
    found: Mapping[str, Value] = _as_months({text for row in rows for text in row})
    if found:
        settings.findings.note(f"{quoted(rows[0][0])} and its like are read as a month and a year.")
    else:
        cell = layout.cell(layout.bottom + number, columns[place])
        found = _as_days(layout, rows, basis, settings, cell)
    if not found:
        return layout.without(columns)

    def filled(row: Sequence[Value]) -> list[Value]:
        cells = enumerate(row, 1)
        return [found.get(v, v) if c in columns and isinstance(v, str) else v for c, v in cells]

    return replace(layout, rows=[*layout.rows[: layout.bottom], *map(filled, layout.rows[layout.bottom :])])


def _as_months(texts: Collection[str]) -> dict[str, str]:
    """`Mar-27` is a month where several months share each number, and those numbers follow one another."""
    parts = {text: found for text in texts if (found := _MONTH_AND_NUMBER.fullmatch(text.strip()))}
    years = {int(found[2]) for found in parts.values()}
    months = {vocabulary.meaning("months", found[1]) for found in parts.values()}
    if len(parts) < len(texts) or len(months) <= len(years) or max(years) - min(years) >= len(years):
        return {}
    return {text: f"{found[1]} 20{found[2]}" for text, found in parts.items()}


def _as_days(
    layout: Layout, rows: Sequence[Sequence[str]], basis: TimeBasis, settings: Settings, cell: Cell
) -> Mapping[str, Value]:
    """Empty where they cannot be told, which is an error unless the table has durations to go by."""
    findings, first = settings.findings, quoted(rows[0][0])
    anchor = next(_anchors(layout, rows, basis, settings), None)
    orders = [basis.order] if basis.order in ("dmy", "mdy") else _orders(layout, rows)
    readings = [found for order in orders if anchor and (found := _placed(rows, order, anchor))]
    if anchor and readings and anchor.reach > 1:
        readings = [min(readings, key=lambda found: max(found.values()) - min(found.values()))]
    if anchor and readings and all(found == readings[0] for found in readings):
        years = listing([str(year) for year in sorted({when.year for when in readings[0].values()})])
        findings.note(f"Dates with no year are read as lying in {years}, going by {anchor.source}.")
        return {text: f"{text} {when.year}" if is_month(text) else when for text, when in readings[0].items()}
    if not anchor:
        message = f"{first} has no year. {GIVE_A_START}, or write the year in a title above the table."
    elif readings:
        message = (
            f"{first} could have its day or its month first. Give --date-order dmy or mdy (in Settings, "
            '"Date order").'
        )
    else:
        message = (
            f"the dates that have no year, such as {first}, fit none near {anchor.when.year}. "
            "Check their days and weekdays, or write them as 2027-03-01."
        )
    if layout.has_durations:
        findings.warn(f"{message} These dates are not used.", cell)
        return {}
    findings.error(message, cell)
    raise findings.as_error()


def _orders(layout: Layout, rows: Sequence[Sequence[str]]) -> list[str]:
    """The orders that all the texts allow. Dotted dates are day first, and no row runs for most of a year."""
    texts = {text for row in rows for text in row}
    possible = [order for order in ("dmy", "mdy") if all(_day(text, order) for text in texts)]
    whole = (value for column in layout.columns(*STARTS, *FINISHES) for value in layout.sample(column))
    usual = dates.order_of(whole) or ("dmy" if any(re.search(r"\d\.\d", text) for text in texts) else None)
    usual = usual or ("mdy" if layout.puts_year_first else None)
    if usual in possible:
        return [usual]
    forward = [
        order for order in possible if all(a <= b for row in _days(rows, order) for a, b in pairwise(row))
    ]
    return forward or possible


def _day(text: str, order: str) -> _Day | None:
    found = days_and_months(text)
    return found.get(order, found.get(""))


def _days(rows: Sequence[Sequence[str]], order: str) -> list[list[_Day]]:
    return [[_day(text, order) or _NEW_YEAR for text in row[:2]] for row in rows]


def _anchors(
    layout: Layout, rows: Sequence[Sequence[str]], basis: TimeBasis, settings: Settings
) -> Iterator[_Anchor]:
    """The surest first."""
    if basis.start:
        yield _Anchor(date.fromordinal(basis.start.toordinal()), "the project's start", is_start=True)
    if "status_date" in settings.given:
        yield from (
            _Anchor(day_, "the status date")
            for day_ in dates.readings(settings.given["status_date"].value).values()
        )
    for value in (value for c in layout.columns(*STARTS, *FINISHES) for value in layout.sample(c)):
        if dates.is_date(value):
            yield _Anchor(next(iter(dates.readings(value).values())), "the table's other dates")
    titles = [(value, "the title") for row in cells_above(layout) for value in row]
    for value, source in (*titles, (layout.sheet, "the name of the sheet")):
        if dates.is_date(value):
            yield _Anchor(next(iter(dates.readings(value).values())), "the date above the table")
        elif isinstance(value, str) and "©" not in value and (years := _YEAR.findall(value)):
            # Half way through one year, or where the first of two ends.
            yield _Anchor(date(int(years[0]), *((12, 31) if len(set(years)) > 1 else (7, 1))), source)
    texts = [text for row in rows for text in row]
    if most(sum(map(has_weekday, texts)), len(texts)):
        yield _Anchor(date.today(), "their weekdays", _YEARS_BETWEEN_LIKE_CALENDARS // 2 + 1)


def _placed(rows: Sequence[Sequence[str]], order: str, anchor: _Anchor) -> dict[str, date]:
    """The dates in the years that bring them nearest to the anchor, of those that their weekdays allow."""
    turn, texts = _first_day(_days(rows, order)), {text for row in rows for text in row}
    fitting = []
    for year in range(anchor.when.year - anchor.reach, min(anchor.when.year + anchor.reach, 9998) + 1):
        own = {text: in_year(text, year + ((_day(text, order) or turn) < turn)) for text in texts}
        days = {text: when for text, found in own.items() if (when := found.get(order, found.get("")))}
        fitting += [days] if len(days) == len(texts) else []

    def distance(days: Mapping[str, date]) -> int:
        since, until = min(days.values()), max(days.values())
        middle = since if anchor.is_start else since + (until - since) / 2
        return abs((middle - anchor.when).days)

    return min(fitting, key=distance, default={})


def _first_day(rows: Sequence[Sequence[_Day]]) -> _Day:
    """Where the plan's twelve months begin. A step back of over half a year shows that a new year has."""
    steps = [*((row[0], row[-1]) for row in rows), *pairwise(row[0] for row in rows)]

    def steps_back(turn: _Day) -> list[int]:
        def place(when: _Day) -> int:
            return (date(2000, *when) - date(2000, *turn)).days % 366

        return [max(place(first) - place(second), 0) for first, second in set(steps)]

    if max(steps_back(_NEW_YEAR)) <= _HALF_A_YEAR:
        return _NEW_YEAR
    return min([_NEW_YEAR, *sorted({row[0] for row in rows})], key=lambda turn: sum(steps_back(turn)))

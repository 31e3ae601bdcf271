"""Tables in other shapes: turned, in parts side by side, with two rows to a task, or two dates to a cell."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import takewhile, zip_longest

from xlcpm.common.cells import Rows, Value
from xlcpm.model.fields import ESTIMATES, KEY_FIELDS, LINK_FIELDS
from xlcpm.reading.tables.headers import MAPPED, PHRASED, Header
from xlcpm.reading.tables.ids import event_pair
from xlcpm.reading.tables.layout import Layout, find_layouts, value_at
from xlcpm.reading.tables.overruled import counts_up
from xlcpm.reading.values import dates, vocabulary
from xlcpm.reading.values.contents import filled_sample, holds_dates, period, period_unit
from xlcpm.reading.values.majorities import most
from xlcpm.reading.values.short_dates import completed_range, is_a_day, is_month, lacks_year
from xlcpm.reading.values.text import squash, text_of

_TALLEST_TURNED = 60
_LONGEST_RANGE = 80
_NEAR = 8
_BETWEEN = re.compile(r"->|[-–—~～〜→至]|(?<= )(?P<word>[^\W\d_]+)(?= )")
_PLAINLY_BETWEEN = re.compile(r"[–—~～〜→]| - |^[^\W\d]+\.? \d\d?-\d\d?,? ")
"""What marks a range that could pass for one date. In `Mar 1-5, 2027`, "mar" could be a Spanish Tuesday."""
_DASH = re.compile("[-–—]")
_TIME = re.compile(r"\d\d?:\d\d\D*")


def find_turned(sheet: str, rows: Rows, mapping: Mapping[str, str]) -> list[Layout]:
    """Tables whose headers run down the sheet."""
    found = find_layouts(sheet, list(zip_longest(*rows[:_TALLEST_TURNED])), mapping)
    return [replace(each, origin=lambda row, column: (column, row)) for each in found if _is_network(each)]


def _is_network(layout: Layout) -> bool:
    """Without times that are numbers, an activity called D or T would pass for the header of durations."""

    def texts(*fields: str) -> list[str]:
        columns = layout.columns(*fields)
        return [text_of(value_at(row, column)) for row in layout.rows[layout.bottom :] for column in columns]

    if layout.kind not in ("activities", "arcs"):
        return False
    is_linked = layout.kind == "arcs" or layout.has_links or any(map(event_pair, texts(*KEY_FIELDS)))
    return is_linked and any(text[:1].isdecimal() for text in texts("duration", "time", *ESTIMATES))


def unfold(layout: Layout, neighbours: Sequence[Layout]) -> Layout:
    """A table with the parts that repeat its headers to the right put under it, if their IDs are new."""
    headers = {
        column: header
        for each in (layout, *neighbours)
        if (each.sheet, each.bottom) == (layout.sheet, layout.bottom)
        for column, header in each.headers.items()
        if header.text and column >= min(layout.headers)
    }
    keys = layout.columns(*KEY_FIELDS)
    if not keys or layout.origin or layout.kind != "activities":
        return layout
    texts = {column: squash(header.text) for column, header in headers.items()}
    shifts = [
        column - keys[0]
        for column in sorted(texts)
        if column >= keys[0] and texts[column] == texts.get(keys[0])
    ]
    if len(shifts) < 2:
        return layout
    own = {c: header for c, header in layout.headers.items() if header.text and c < min(headers) + shifts[1]}
    first = replace(layout, headers=own)
    if not first.kind or any(
        texts.get(column + shift) != texts[column] for column in own for shift in shifts
    ):
        return layout
    body = list(takewhile(any, layout.rows[layout.bottom :]))
    stacked = [row[shift : shift + max(own)] for shift in shifts for row in body]
    ids = [id_ for row in stacked if (id_ := text_of(value_at(row, keys[0])))]
    if len(set(ids)) < len(ids) or not body:
        return layout

    def origin(row: int, column: int) -> tuple[int, int]:
        part, place = divmod(row - layout.bottom - 1, len(body))
        return (row, column) if part < 0 else (layout.bottom + 1 + place, column + shifts[part])

    return replace(first, rows=[*layout.rows[: layout.bottom], *stacked], origin=origin)


def join_pairs(layout: Layout) -> Layout:
    """A table that gives each task two rows, marked Plan and Actual, with the second put beside the first."""
    ends = [*layout.date_columns("start")[:1], *layout.date_columns("finish")[:1]]
    if len(ends) < 2 or layout.origin or layout.fields & {"actual_start", "actual_finish"}:
        return layout
    marks = next((c for c in layout.headers if c < ends[0] + _NEAR and _marks_pairs(layout.sample(c))), None)
    if marks is None:
        return layout
    width, reports = max(max(map(len, layout.rows)), max(layout.headers)), layout.columns("percent", "status")
    rows = list(layout.rows)
    for index in range(layout.bottom + 1, len(rows)):
        actual = rows[index]
        if _is_actual(value_at(actual, marks)):
            own = [
                value_at(actual if c in reports and value_at(actual, c) else rows[index - 1], c)
                for c in range(1, width + 1)
            ]
            rows[index - 1 : index + 1] = [*own, *(value_at(actual, column) for column in ends)], ()
    added = {
        width + n: layout.headers[column]._replace(text=f"Actual {end}", field=f"actual_{end}")
        for n, (end, column) in enumerate(zip(("start", "finish"), ends, strict=True), 1)
    }

    def origin(row: int, column: int) -> tuple[int, int]:
        return (row + (row > layout.bottom), ends[column - width - 1]) if column in added else (row, column)

    return replace(layout, rows=rows, headers={**layout.headers, **added}, origin=origin)


def _is_actual(value: Value) -> bool:
    return value == "A" or vocabulary.meaning("headers", value) == "actual"


def _marks_pairs(values: Sequence[Value]) -> bool:
    """Whether a word for "planned" and one for "actual" take turns."""
    marks = filled_sample(values)
    is_planned = len(marks) > 3 and (marks[0] == "P" or vocabulary.meaning("headers", marks[0]) == "filler")
    return is_planned and set(marks[::2]) == {marks[0]} and all(map(_is_actual, marks[1::2]))


def split_ranges(layout: Layout) -> Layout:
    """A table whose Start and Finish share one column, as `1-5 Mar 2027` or weeks `3-6` do."""
    if layout.has_dates or len(layout.headers) < 2:
        return layout
    column = next(_columns_of_ranges(layout), None)
    if column is None:
        return layout
    header, counts_periods = layout.headers[column], _counts_periods(layout, column)
    width = max(max(map(len, layout.rows)), max(layout.headers))

    def split(row: Sequence[Value]) -> Sequence[Value]:
        value = value_at(row, column)
        return [*row, *[None] * (width - len(row)), *(_ends(value, counts_periods) or (value, value))]

    rows = [*layout.rows[: layout.bottom], *(row and split(row) for row in layout.rows[layout.bottom :])]
    ends = {
        width + n: header._replace(field=end, rank=PHRASED) for n, end in enumerate(("start", "finish"), 1)
    }
    headers = {**layout.headers, column: Header("", rank=MAPPED), **ends}
    return replace(
        layout, rows=rows, headers=headers, origin=lambda row, at: (row, column if at > width else at)
    )


def _columns_of_ranges(layout: Layout) -> Iterator[int]:
    """Dates come before periods. Single periods count only where nothing else tells a time."""
    free = (column for column, header in layout.headers.items() if header.field not in (*LINK_FIELDS, "wbs"))
    columns = sorted(free, key=lambda column: _counts_periods(layout, column))
    yield from (column for column in columns if _holds_ranges(layout, column))
    if not (layout.has_durations or layout.has_links or any(holds_dates(layout.sample(c)) for c in columns)):
        yield from (c for c in columns if counts_up(layout.headers[c], filled_sample(layout.sample(c))))


def _counts_periods(layout: Layout, column: int) -> bool:
    header = layout.headers[column]
    return bool(header.unit) and header.field in ("time", None) and not layout.has_links


def _holds_ranges(layout: Layout, column: int) -> bool:
    """Single days may stand among ranges. So may single periods, if they run on as no durations would."""
    values, counts_periods = filled_sample(layout.sample(column)), _counts_periods(layout, column)
    ends = [_ends(value, counts_periods) for value in values]
    singles = [value for value, pair in zip(values, ends, strict=True) if not pair]
    if most(len(values) - len(singles), len(values)):
        return True
    if len(singles) == len(values):
        return False
    if all(map(is_a_day, singles)):
        return True
    firsts = [period(pair[0] if pair else value) for value, pair in zip(values, ends, strict=True)]
    return None not in firsts and firsts == sorted(filter(None, firsts))


def _ends(value: Value, counts_periods: bool) -> tuple[str, str] | None:
    if not isinstance(value, str) or len(value) > _LONGEST_RANGE:
        return None
    if not any(map(str.isdecimal, value)):
        first, *rest = (part.strip() for part in _DASH.split(value))
        return (first, rest[0]) if len(rest) == 1 and is_month(first) and is_month(rest[0]) else None
    if dates.is_date(value) and not _PLAINLY_BETWEEN.search(value):
        return None
    for found in _BETWEEN.finditer(value):
        first, last = value[: found.start()].strip(), value[found.end() :].strip()
        if found["word"] and vocabulary.meaning("words", found["word"]) != "through":
            continue
        if (counts_periods or period_unit(first)) and None not in (period(first), period(last)):
            return first, last
        if (days := completed_range(first, last)) and not lacks_year(value):
            return days
        if dates.is_date(first) and _TIME.fullmatch(last):
            return first, first
    return None

"""Tables in other shapes: one activity to a column, in parts side by side, or with two dates in a cell."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import takewhile, zip_longest

from xlcpm.common.cells import Rows, Value
from xlcpm.model.fields import ESTIMATES, KEY_FIELDS
from xlcpm.reading.tables.headers import MAPPED, PHRASED, Header
from xlcpm.reading.tables.ids import event_pair
from xlcpm.reading.tables.layout import Layout, find_layouts, value_at
from xlcpm.reading.values import dates
from xlcpm.reading.values.contents import period
from xlcpm.reading.values.majorities import most
from xlcpm.reading.values.text import squash, text_of

_TALLEST_TURNED = 60
_LONGEST_RANGE = 80
_BETWEEN = re.compile(r" *(?:->|[-–—~～→]| to ) *")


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


def split_ranges(layout: Layout) -> Layout:
    """A table whose Start and Finish share one column, as `1 Mar 2027 - 5 Mar 2027` or weeks `3-6` do."""
    if not layout.has_key or layout.has_dates:
        return layout
    for column, header in layout.headers.items():
        values = [value for value in layout.sample(column) if value is not None]
        counts_periods = bool(header.unit) and header.field in ("time", None) and not layout.has_links
        if most(sum(_ends(value, counts_periods) is not None for value in values), len(values)):
            break
    else:
        return layout
    width = max(max(map(len, layout.rows)), max(layout.headers))
    cells = ((row, value_at(row, column)) for row in layout.rows)
    rows = [
        [*row, *[None] * (width - len(row)), *(_ends(value, counts_periods) or (value, value))]
        if row
        else row
        for row, value in cells
    ]
    ends = {
        width + n: header._replace(field=end, rank=PHRASED) for n, end in enumerate(("start", "finish"), 1)
    }
    headers = {**layout.headers, column: Header("", rank=MAPPED), **ends}
    return replace(
        layout, rows=rows, headers=headers, origin=lambda row, at: (row, column if at > width else at)
    )


def _ends(value: Value, counts_periods: bool) -> tuple[str, str] | None:
    if not isinstance(value, str) or len(value) > _LONGEST_RANGE:
        return None
    for found in _BETWEEN.finditer(value):
        ends = value[: found.start()], value[found.end() :]
        if all(map(dates.is_date, ends)) or (counts_periods and None not in map(period, ends)):
            return ends
    return None

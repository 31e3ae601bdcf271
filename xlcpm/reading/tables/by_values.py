"""Tells columns by their values, where a header is unknown or missing. Only a sole reading is taken."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from itertools import islice, permutations

from xlcpm.common.cells import Rows, Value
from xlcpm.model.fields import ESTIMATES, FINISHES, KEY_FIELDS, STARTS
from xlcpm.reading.tables.headers import BY_VALUES, MAPPED, VAGUE, Header, read_header
from xlcpm.reading.tables.layout import Layout, likely_header_rows, mapped, row_headers, value_at
from xlcpm.reading.tables.overruled import overruled
from xlcpm.reading.tables.reshaped import split_ranges
from xlcpm.reading.values import dates, vocabulary
from xlcpm.reading.values.contents import holds_dates, is_placeholder, may_take, period
from xlcpm.reading.values.durations import DAY, Scale
from xlcpm.reading.values.majorities import most, nearly_all
from xlcpm.reading.values.predecessors import is_no_link, tokens
from xlcpm.reading.values.short_dates import is_a_day
from xlcpm.reading.values.text import fold, is_blank, text_of

_ROWS_TRIED = 20
_ENDS = 2
_COLUMNS_TRIED = 40
_COLUMNS_FOR_IDS = 3
_OTHER_DATES = (None, "deadline", "early_start", "early_finish")
"""Where nothing else tells how long a task takes, even a known header may stand over its dates."""


def find_by_values(sheet: str, rows: Rows, mapping: Mapping[str, str]) -> list[Layout]:
    """The table on a sheet where the headers alone show none."""
    numbers = list(islice(likely_header_rows(rows), _ROWS_TRIED))
    for number in numbers:
        if 0 < sum(map(dates.is_date, rows[number - 1][:_COLUMNS_TRIED])) <= _ENDS and number > numbers[0]:
            continue  # A date or two belong to a task. More are the time scale of a chart.
        headers = mapped(row_headers(rows[number - 1]), mapping)
        layout = Layout(sheet, rows, number, number, headers)
        layout = replace(layout, headers=overruled(headers, layout.sample))
        table = completed(split_ranges(layout), mapping) if len(headers) > 1 else None
        if table and table.kind == "activities" and _begins_under_its_header(table):
            return [table]
    if not numbers:
        return []
    # With no header, an empty row is put in for one.
    top = numbers[0]
    blank = dict.fromkeys(row_headers(rows[top - 1]), Header(""))
    blank |= dict.fromkeys(range(min(blank, default=1), max(map(len, rows[:_ROWS_TRIED])) + 1), Header(""))
    table = completed(
        Layout(sheet, [(), *rows], top, top, blank, lambda row, column: (max(row - 1, top), column)), mapping
    )
    return [table] if table.kind == "activities" and _begins_under_its_header(table) else []


def completed(layout: Layout, settled: Collection[str]) -> Layout:
    """The table with what it lacks taken from its other columns, unless the user has `settled` that."""
    layout = _as_labelled_above(layout)
    for find in (_dates, _links, _durations, _names):
        if (found := find(layout)) and found.keys().isdisjoint(settled):
            taken = {c: layout.headers[c]._replace(field=f, rank=BY_VALUES) for f, c in found.items()}
            layout = replace(layout, headers={**layout.headers, **taken})
    return layout


def _begins_under_its_header(table: Layout) -> bool:
    column = table.columns("duration", "time", *ESTIMATES, "start", "finish")[:1] or [min(table.headers)]
    first = next((value for value in table.sample(column[0]) if not is_placeholder(value)), None)
    return _is_time(first) and not _is_time(table.header_text(column[0]))


def _is_time(value: Value) -> bool:
    is_when = is_a_day(value) or dates.month_of(value) or period(value)
    return bool(is_when) or (not is_blank(value) and Scale().quietly(value) is not None)


def _as_labelled_above(layout: Layout) -> Layout:
    """A word such as "Actual" above the header tells two columns of one name apart."""
    above = layout.rows[layout.top - 2] if layout.top > 1 else ()
    headers, label = dict(layout.headers), ""
    for column, header in layout.headers.items():
        is_date = header.field in ("start", "finish") and header.rank != MAPPED
        label = (text_of(value_at(above, column)) or label) if is_date else ""
        if label and len(layout.columns(str(header.field))) > 1:
            both = read_header(f"{label} {header.text}")
            headers[column] = header._replace(field=both.field) if both.field and both.known else header
    return replace(layout, headers=headers) if headers != layout.headers else layout


def _unknown(layout: Layout) -> Iterator[int]:
    for column, header in islice(layout.headers.items(), _COLUMNS_TRIED):
        is_bar = header.text[:1].isdecimal() or dates.is_date(header.text)
        if header.is_open and header.rank in (0, VAGUE) and not is_bar:
            yield column


def _dates(layout: Layout) -> dict[str, int]:
    """Start and Finish are two columns of dates, of which one never precedes the other."""
    known = {field: layout.date_columns(field)[:1] for field in ("start", "finish")}
    if all(known.values()) or (layout.has_dates and not any(known.values())):
        return {}
    free = list(dict.fromkeys([*_unknown(layout), *layout.columns("date")]))
    if not _has_lengths(layout):
        free += [c for c, h in layout.headers.items() if not h.is_open and h.field in _OTHER_DATES]
    free = [column for column in free if holds_dates(layout.sample(column))]
    days = {column: _days(layout, column) for column in (*free, *known["start"], *known["finish"])}
    pairs = [
        (start, finish)
        for start, finish in permutations(days, 2)
        if known["start"] in ([], [start]) and known["finish"] in ([], [finish])
        if _are_ends(layout, days[start], days[finish], start < finish)
    ]
    hinted = [p for p in pairs if [layout.headers[c].field for c in p] == ["start", "finish"]]
    if len(hinted or pairs) == 1:
        ends = zip(known, (hinted or pairs)[0], strict=True)
        return {field: column for field, column in ends if not known[field]}
    # One column of dates beside durations holds starts if its header has a word for that, or says no more.
    # Beside tasks or milestones alone, it holds the days on which they are due.
    plain = ("start", "date") if layout.has_durations else ("start", "date", "deadline")
    lone = [c for c in free if layout.headers[c].field in plain]
    is_plain = len(free) == len(lone) == 1 and not layout.has_links and not any(known.values())
    if is_plain and not layout.has_durations:
        return {"finish": lone[0]} if layout.fields & {"task", "milestone"} else {}
    return {"start": lone[0]} if is_plain else {}


def _has_lengths(layout: Layout) -> bool:
    """Hours in a table with no links are effort, if there are two dates to go by."""
    times = [layout.headers[column] for column in layout.columns("duration", "time", *ESTIMATES)]
    return layout.has_durations and (layout.has_links or not all(header.is_effort for header in times))


def _days(layout: Layout, column: int) -> list[dict[str, date]]:
    return [dates.readings(value) if dates.is_date(value) else {} for value in layout.sample(column)]


def _are_ends(
    layout: Layout, starts: Sequence[dict[str, date]], finishes: Sequence[dict[str, date]], in_order: bool
) -> bool:
    """Beside durations, the dates must also be about as far apart as those say."""
    times = layout.columns("duration", "time")[:1]
    scale = Scale(bare=layout.headers[times[0]].unit or DAY) if times else Scale()
    lengths = [scale.quietly(value) for value in layout.sample(times[0])] if times else [None] * len(starts)
    for order in dates.ORDERS:
        rows = [
            ((finish - start).days, length)
            for first, last, length in zip(starts, finishes, lengths, strict=True)
            if (start := first.get(order, first.get(""))) and (finish := last.get(order, last.get("")))
        ]
        if not most(len(rows), sum(map(bool, starts))) or min(days for days, _ in rows) < 0:
            continue
        fitting = sum(bool(span and may_take(days, span.length)) for days, span in rows)
        is_longer = in_order or any(days for days, _ in rows)
        if is_longer and (not _has_lengths(layout) or nearly_all(fitting, len(rows))):
            return True
    return False


def _links(layout: Layout) -> dict[str, int]:
    """Links name the values of another column, and nearly all lead the same way."""
    if layout.has_links or layout.kind in ("arcs", "links"):
        return {}
    unknown = [c for c in _unknown(layout) if vocabulary.meaning("words", layout.label(c)) != "parent"]
    keys = layout.columns(*KEY_FIELDS) or unknown[:_COLUMNS_FOR_IDS]
    found = {
        (field, column): key
        for key in reversed(keys)
        for column in unknown
        if column != key and (field := _direction(layout, key, column))
    }
    # The further columns into which lists have run over are no second reading.
    heads = [(f, c) for f, c in found if layout.header_text(c) or (f, c - 1) not in found]
    if len(heads) != 1:
        return {}
    return dict(heads) | ({} if layout.has_key else {"id": found[heads[0]]})


def _direction(layout: Layout, key: int, column: int) -> str | None:
    rows = {fold(text_of(value)): row for row, value in enumerate(layout.sample(key)) if value is not None}
    cells = layout.sample(column)
    lists = {
        row: {token for token in tokens([cells[row]]) if token in rows or not is_no_link(token)}
        for row in rows.values()
    }
    named = [(row, token) for row, own in lists.items() for token in own]
    steps = [rows[token] - row for row, token in named if token in rows]
    if len(steps) < 2 or not nearly_all(len(steps), len(named)) or 0 in steps or all(lists.values()):
        return None
    if not any(len(own) > 1 for own in lists.values()):
        # A column that names each row's phase repeats itself, and single numbers may count anything.
        if not most(len({token for _, token in named}), len(named)) and layout.kind:
            return None
        if all(token.isdecimal() for _, token in named) and (layout.kind or layout.has_dates):
            return None
    upward = sum(step < 0 for step in steps)
    if nearly_all(upward, len(steps)):
        return "predecessors"
    return "successors" if not upward else None


def _durations(layout: Layout) -> dict[str, int]:
    """The one column of numbers in a table that has links or starts."""
    has_both_ends = layout.date_columns(*STARTS) and layout.date_columns(*FINISHES)
    if layout.has_durations or has_both_ends or layout.fields & set(ESTIMATES):
        return {}
    if not (layout.has_links or layout.date_columns("start")) or layout.kind == "links":
        return {}
    found = [column for column in _unknown(layout) if _holds_lengths(layout, column)]
    return {"duration": found[0]} if len(found) == 1 and (layout.has_key or layout.has_links) else {}


def _holds_lengths(layout: Layout, column: int) -> bool:
    values = layout.sample(column)
    filled = [value for value in values if value is not None]
    spans = [span.length for value in filled if (span := Scale().quietly(value))]
    is_count = spans == list(range(1, len(spans) + 1)) and column == min(layout.headers)
    is_full = most(len(filled), sum(map(any, layout.rows[layout.bottom : layout.bottom + len(values)])))
    return is_full and nearly_all(len(spans), len(filled)) and not is_count


def _names(layout: Layout) -> dict[str, int]:
    """In a plan with dates, the column of words that tells the most rows apart."""
    if layout.fields & {"name", "task"} or not layout.date_columns("start", "finish"):
        return {}

    def variety(column: int) -> int:
        texts = {value for value in layout.sample(column) if isinstance(value, str)}
        return sum(any(map(str.isalpha, text)) and not dates.is_date(text) for text in texts)

    free = [*_unknown(layout), *layout.columns("milestone", "summary")]
    if not layout.has_key:
        free += [
            c
            for c, header in layout.headers.items()
            if header.text and not header.field and header.rank != MAPPED
        ]
    best = max(sorted(free), key=variety, default=None)
    dated = sum(value is not None for value in layout.sample(layout.date_columns("start", "finish")[0]))
    return (
        {"name": best}
        if best and (most(variety(best), dated) or (variety(best) and not layout.has_key))
        else {}
    )

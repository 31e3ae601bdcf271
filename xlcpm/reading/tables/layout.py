"""Finds the rows of a sheet that are headers of activities, arcs or links, and what each column holds."""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, islice
from typing import Literal

from xlcpm.common.cells import Cell, Rows, Value, column_letters
from xlcpm.model.fields import ESTIMATES, FINISHES, KEY_FIELDS, LINK_FIELDS, STARTS
from xlcpm.reading.tables.headers import MAPPED, PHRASED, VAGUE, Header, join, read_header
from xlcpm.reading.tables.overruled import overruled
from xlcpm.reading.values.contents import holds_dates, holds_periods
from xlcpm.reading.values.majorities import half, most
from xlcpm.reading.values.text import clean, fold, is_blank, squash, text_of

TableKind = Literal["activities", "arcs", "links"]

_ROWS_AT_THE_TOP = 60
_ROWS_AFTER_A_GAP = 3
_ROWS_IN_ALL = 400
_WIDEST = 500
_SAMPLE = 200
_EAST_ASIAN = re.compile("[\u3040-\u9fff\uac00-\ud7af]")

# Letters that mean something only when they all stand in one header.
_SYMBOLS: Sequence[Mapping[str, str]] = (
    *(
        dict(zip(letters.split(), ESTIMATES, strict=True))
        for letters in (
            "a m b",
            "o m p",
            "to tm tp",
            "ta tm tb",
            "o ml p",
            "o r p",
            "min likely max",
            "min mode max",
        )
    ),
    {"i": "from", "j": "to"},
)


@dataclass(frozen=True, eq=False, repr=False)
class Layout:
    """A header, and where it stands. Rows and columns count from 1."""

    sheet: str
    rows: Rows
    top: int
    bottom: int
    headers: Mapping[int, Header]
    origin: Callable[[int, int], tuple[int, int]] | None = None
    """Where `rows` are the sheet's own put into another shape, the row and column that a value came from."""

    def cell(self, row: int, column: int) -> Cell:
        if self.origin:
            row, column = self.origin(row, column)
        return Cell(self.sheet, row, column)

    @cached_property
    def fields(self) -> frozenset[str]:
        return frozenset(header.field for header in self.headers.values() if header.field)

    @property
    def corner(self) -> Cell:
        return self.cell(self.bottom, min(self.headers))

    @property
    def has_durations(self) -> bool:
        return bool(self.fields & {"duration", "time"}) or self.fields.issuperset(ESTIMATES)

    @cached_property
    def has_dates(self) -> bool:
        """Whether typed dates, or the numbers of periods, can stand in for durations."""
        starts, finishes = self.date_columns(*STARTS), self.date_columns(*FINISHES)
        if starts and finishes:
            return True
        # Dates with no other end are milestones, unless links show that durations are missing.
        lone = self.date_columns("start", "finish")
        return not self.has_links and any(holds_dates(self.sample(column)) for column in lone)

    def date_columns(self, *fields: str) -> list[int]:
        """Those that are plainly headed so and hold dates; or else those that hold numbers of periods."""
        headed = [column for column in self.columns(*fields) if self.headers[column].rank > VAGUE]
        return [column for column in headed if holds_dates(self.sample(column), is_headed_so=True)] or [
            column for column in headed if holds_periods(self.sample(column))
        ]

    def sample(self, column: int) -> list[Value]:
        """The first values under a header, as the end of the table may not be known yet."""
        return [clean(value_at(row, column)) for row in self.rows[self.bottom : self.bottom + _SAMPLE]]

    @property
    def puts_year_first(self) -> bool:
        """Chinese, Japanese and Korean dates run from the year to the day."""
        return any(
            _EAST_ASIAN.search(self.header_text(column)) for column in self.columns(*STARTS, *FINISHES)
        )

    @property
    def has_links(self) -> bool:
        return bool(self.fields & {*LINK_FIELDS, "predecessor_details", "successor_details"})

    @property
    def has_key(self) -> bool:
        return bool(self.fields.intersection(KEY_FIELDS))

    @property
    def lists_links(self) -> bool:
        """Whether it gives the links of activities whose durations stand elsewhere."""
        return self.has_key and self.has_links and not self.has_durations

    @property
    def kind(self) -> TableKind | None:
        has_ends = self.fields >= {"from", "to"} and not self.has_links
        if has_ends and (self.has_durations or not self.has_dates):
            return "arcs" if self.has_durations else "links"
        has_times = self.has_durations or self.has_dates
        if self.fields.issuperset(LINK_FIELDS) and not (self.has_key and has_times):
            return "links"
        return "activities" if has_times and (self.has_key or self.has_links) else None

    def columns(self, *fields: str) -> list[int]:
        """The columns that hold these fields: by the order of the fields, then the surest first."""
        found = [(column, h) for column, h in self.headers.items() if h.field in fields]
        found.sort(key=lambda pair: (fields.index(pair[1].field or ""), -pair[1].rank))
        return [column for column, _ in found]

    def without(self, columns: Container[int]) -> Layout:
        """The table in which these columns mean nothing."""
        plain = {
            c: Header(h.text, known=True, is_open=False) for c, h in self.headers.items() if c in columns
        }
        return replace(self, headers={**self.headers, **plain}) if plain else self

    def header_text(self, column: int) -> str:
        return self.headers[column].text if column in self.headers else ""

    def label(self, column: int) -> str:
        """What a message, and `--column`, call a column."""
        return " ".join(self.header_text(column).split()) or column_letters(column)


def value_at(row: Sequence[Value], column: int) -> Value:
    return row[column - 1] if column <= len(row) else None


def likely_header_rows(rows: Rows) -> Iterator[int]:
    """The numbers of the rows where a table may begin: near the top, or soon after an empty row."""

    def numbers() -> Iterator[int]:
        allowance = _ROWS_AT_THE_TOP
        for number, is_filled in enumerate(map(any, rows), 1):
            if not is_filled:
                allowance = max(allowance, _ROWS_AFTER_A_GAP)
            elif allowance:
                allowance -= 1
                yield number

    return islice(numbers(), _ROWS_IN_ALL)


def find_layouts(sheet: str, rows: Rows, mapping: Mapping[str, str]) -> list[Layout]:
    """Every run of headers with a field in it, from the top down. `mapping` is that of `--column`."""
    layouts: list[Layout] = []
    taken = 0
    for number in likely_header_rows(rows):
        if number <= taken:
            continue
        headers = row_headers(rows[number - 1])
        below = row_headers(rows[number]) if number < len(rows) and headers else {}
        found = _tables_in(Layout(sheet, rows, number, number, headers), mapping)
        if _is_one_header(found, headers, below, rows[number - 1 : number + 1]):
            both = _tables_in(Layout(sheet, rows, number, number + 1, _joined(headers, below)), mapping)
            if any(layout.kind for layout in both):
                found, taken = both, number + 1
        layouts += found
    return layouts


def row_headers(row: Sequence[Value]) -> dict[int, Header]:
    filled = ((column, value) for column, value in enumerate(row, 1) if not is_blank(value))
    return {column: read_header(text_of(value)) for column, value in islice(filled, _WIDEST)}


def _is_one_header(
    alone: list[Layout], upper: dict[int, Header], lower: dict[int, Header], rows: Rows
) -> bool:
    """Whether two rows are the two halves of a header, and not a title and a header, or a header and data."""
    if not lower or not any(header.known for header in upper.values()):
        return False
    if complete := next((layout for layout in alone if layout.kind), None):
        under = [lower[c] for c in complete.columns("duration", "time", *ESTIMATES) if c in lower]
        keys = [lower[c] for c in complete.columns(*KEY_FIELDS) if c in lower]
        if not under:
            return not keys and all(lower[c].known for c in lower if c in complete.headers)
        return all(h.known or (len(h.text) <= 2 and h.text.isalpha() and not keys) for h in under) and all(
            header.field for header in keys
        )
    if lower.get(min(upper), Header("")).text.isdecimal():
        return False
    if _fills_the_gaps(upper, lower):
        return True
    words_only = all(isinstance(value, str) or value is None for value in rows[0])
    labels = any(header.text.endswith(":") for header in upper.values())
    mostly_known = all(
        half(sum(h.known or len(h.text) == 1 for h in row.values()), len(row)) for row in (upper, lower)
    )
    return words_only and mostly_known and not labels and (len(upper) > 1 or min(upper) > min(lower))


def _fills_the_gaps(upper: dict[int, Header], lower: dict[int, Header]) -> bool:
    """Task is merged down across both rows, and Start and Finish stand under a heading that they share."""
    keys = [column for column, header in upper.items() if header.field in KEY_FIELDS]
    below = {header.field for header in lower.values()}
    return (
        bool(keys)
        and max(keys) < min(lower)
        and below >= {"start", "finish"}
        and below.isdisjoint(KEY_FIELDS)
    )


def _joined(upper: dict[int, Header], lower: dict[int, Header]) -> dict[int, Header]:
    headers: dict[int, Header] = {}
    above = nothing = Header("")
    for column in sorted(upper.keys() | lower.keys()):
        above = upper.get(column, above if column - 1 in headers else nothing)
        headers[column] = join(above, lower.get(column, nothing), spanned=column not in upper)
    return headers


def _tables_in(row: Layout, mapping: Mapping[str, str]) -> list[Layout]:
    """Splits a row of headers into the tables that stand side by side in it."""
    headers = mapped(_with_symbols(row.headers), mapping)
    if not any(header.field for header in headers.values()):
        return []
    sample = row.rows[row.bottom : row.bottom + _SAMPLE]
    tables: list[Layout] = []
    for run in _runs(headers, sample):
        table = replace(row, headers=overruled(run, row.sample))
        if tables and _completes(tables[-1], table):
            table = replace(row, headers={**tables.pop().headers, **table.headers})
        tables.append(table)
    return [table for table in tables if table.fields and not _is_data(table)]


def _is_data(layout: Layout) -> bool:
    """Numbers may follow the headers, as the days of a bar chart do, but do not stand among the first."""
    first, second, *_ = [*sorted(c for c, h in layout.headers.items() if h.field), max(layout.headers) + 1]
    return any(
        header.text[:1].isdecimal() for column, header in layout.headers.items() if first < column < second
    )


def _runs(headers: Mapping[int, Header], sample: Rows) -> Iterator[dict[int, Header]]:
    """Neighbouring columns. One without a header belongs to them if it holds something."""
    first_rows = list(islice((row for row in sample if any(row)), _ROWS_AFTER_A_GAP * 4))
    near = {column + step for column in headers for step in (-1, 1)} - headers.keys() - {0}
    used = {column for column in near if any(not is_blank(value_at(row, column)) for row in first_rows)}
    for _, run in groupby(enumerate(sorted(headers.keys() | used)), key=lambda pair: pair[1] - pair[0]):
        yield {column: headers.get(column, Header("")) for _, column in run}


def _completes(left: Layout, right: Layout) -> bool:
    """Whether the empty column between two runs is only a spacer within one table."""
    if right.kind == "links" or (left.kind and right.kind) or (left.has_key and right.has_key and left.kind):
        return False
    if left.kind and left.has_links and not right.headers[min(right.headers)].field:
        return False
    return bool(left.fields and right.fields) and not left.fields & right.fields


def _with_symbols(headers: Mapping[int, Header]) -> dict[int, Header]:
    named = dict(headers)
    columns = {squash(h.text.split("(")[0]): column for column, h in reversed(named.items())}
    last_words = {
        squash(h.text.split()[-1]): column for column, h in named.items() if h.field in ("duration", "time")
    }
    columns = last_words | columns
    for symbols in _SYMBOLS:
        if columns.keys() >= symbols.keys():
            for symbol, field in symbols.items():
                named[columns[symbol]] = named[columns[symbol]]._replace(field=field, rank=PHRASED)
    outer = sorted(column for column, h in named.items() if h.field in ("optimistic", "pessimistic"))
    middle = named.get(outer[0] + 1) if len(outer) == 2 and outer[1] - outer[0] == 2 else None
    # What stands between two estimates is the third, unless it plainly says otherwise.
    if middle and middle.rank <= VAGUE and all(header.field != "likely" for header in named.values()):
        named[outer[0] + 1] = middle._replace(field="likely", rank=PHRASED)
    if not any(header.field in ("duration", "time", *ESTIMATES) for header in named.values()):
        has_links = any(header.field in (*LINK_FIELDS, "from") for header in named.values())
        for symbol in ("d", "t", "dij", "tij") if has_links else ():
            if symbol in columns:
                named[columns[symbol]] = named[columns[symbol]]._replace(field="time", rank=PHRASED)
    return named


def mapped(headers: dict[int, Header], mapping: Mapping[str, str]) -> dict[int, Header]:
    """The headers as `--column` would have them. Mapping a field to nothing turns it off."""
    if not mapping:
        return headers
    rivals = {
        "duration": ("time", *ESTIMATES),
        "predecessors": ("predecessor_details",),
        "link_type": ("type",),
    }
    overruled = {*mapping, *(rival for field in mapping for rival in rivals.get(field, ()))}
    if overruled.isdisjoint(("duration", "time")) and mapping.keys() >= set(ESTIMATES):
        overruled |= {"duration", "time"}
    named = {
        c: h._replace(field=None, rank=MAPPED) if h.field in overruled else h for c, h in headers.items()
    }
    has_words = most(sum(any(map(str.isalpha, header.text)) for header in headers.values()), len(headers))
    for field, wanted in mapping.items():
        column = column_named(headers, wanted)
        if column is None and has_words:
            column = next((c for c in range(1, max(headers) + 2) if column_letters(c) == wanted), None)
        if column is not None:
            named[column] = named.get(column, Header(""))._replace(field=field, rank=MAPPED, known=True)
    return named


def column_named(headers: Mapping[int, Header], wanted: str) -> int | None:
    """The column with this header, spelt as it is or nearly."""
    for form in (str, fold, squash):
        for column, header in headers.items():
            if form(wanted) and form(header.text) == form(wanted):
                return column
    return None

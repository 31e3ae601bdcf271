"""Which of the rows under a header belong to its table, and which are totals, notes or another table."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from xlcpm.common.books import Book
from xlcpm.common.cells import Unreadable, Value
from xlcpm.common.errors import InputError, Problem
from xlcpm.model.fields import ESTIMATES, FINISHES, KEY_FIELDS, LINK_FIELDS, STARTS
from xlcpm.reading.tables.grid import Grid
from xlcpm.reading.tables.headers import read_header
from xlcpm.reading.tables.layout import Layout, value_at
from xlcpm.reading.values import ceilings, dates, vocabulary
from xlcpm.reading.values.durations import Scale
from xlcpm.reading.values.findings import Findings
from xlcpm.reading.values.majorities import half, most
from xlcpm.reading.values.text import clean, fault_of, fold, is_blank, text_of, words

_TOKEN = re.compile(r"[^\s,;+]+")
_LONGEST_CODE = 3
_MOST_SUMS = 5
_ROWS_AFTER_A_TOTAL = 50
"""A row called "Total" is an activity after all if one of so many rows below it names it in a link."""
_ROUNDING = 0.01
"""A sum may be typed with two decimals."""


@dataclass
class _Block:
    """Rows with no empty row, total or header between them."""

    header: Literal["same", "other"] | None = None
    numbers: list[int] = field(default_factory=list)


def grid_of(book: Book, layout: Layout, findings: Findings) -> Grid:
    """The body of a table. A header that cannot be read may hide the links, where no other names them."""
    grid = Grid(book, layout, _Extent(layout, findings).body(), findings)
    report = (
        findings.warn if layout.has_links or layout.has_dates or layout.kind == "arcs" else findings.error
    )
    # The columns after the last one with a meaning are the days of a bar chart.
    last = max(layout.columns(*layout.fields)) if layout.has_dates else max(layout.headers)
    for column in (column for column in layout.headers if column <= last):
        if fault := fault_of(clean(value_at(layout.rows[layout.bottom - 1], column))):
            report(fault, grid.header_cell(column))
    return grid


def margin_title(layout: Layout, row: Sequence[Value]) -> str:
    """A heading that stands in the column to the left of the headers."""
    first = min(layout.headers)
    value = value_at(row, first)
    return text_of(value) if isinstance(value, str) and not layout.header_text(first) else ""


class _Extent:
    def __init__(self, layout: Layout, findings: Findings) -> None:
        self.layout = layout
        self.rows = layout.rows
        self.findings = findings
        self.is_edge_list = layout.kind in ("arcs", "links")
        ends = layout.columns("from", "to", *LINK_FIELDS, "predecessor_details", "successor_details")
        self.keys = (ends if self.is_edge_list else layout.columns(*KEY_FIELDS)) or [min(layout.headers)]
        self.links = [] if self.is_edge_list else ends
        self.times = layout.columns("duration", "time", *ESTIMATES)
        self.is_dated = layout.kind == "activities" and layout.has_dates
        if self.is_dated:
            self.times += layout.date_columns(*STARTS)[:1] + layout.date_columns(*FINISHES)[:1]
        self.used = [*self.keys, *self.times, *self.links]
        self.kept: list[int] = []
        self._indexed = 0
        self._sums_left = _MOST_SUMS
        self._ids: set[str] = set()
        self._mentioned: set[str] = set()
        self._has_codes, self._only_codes = False, True

    def body(self) -> list[int]:
        unsure: list[_Block] = []  # Headings, if the table goes on after them; else notes.
        ended = False
        for block in self._blocks():
            if not self.kept and block.header != "other":
                self.kept += block.numbers
            elif block.header == "other":
                ended = True
            elif not any(self._has_substance(number) for number in block.numbers):
                unsure += [] if ended else [block]
            elif self._belongs(block, ended):
                self.kept += [number for each in (*unsure, block) for number in each.numbers]
                unsure, ended = [], False
            else:
                ended = True
                self._warn_of(block)
        return self.kept + [n for block in unsure if self._is_mentioned(block) for n in block.numbers]

    def _blocks(self) -> Iterator[_Block]:
        block = _Block()
        key, time = self.keys[0] - 1, (self.times or self.keys)[0] - 1
        link = self.links[0] - 1 if self.links else key
        reach, total = max(key, time, link), 0
        for number in range(self._first_row(), len(self.rows) + 1):
            row = self.rows[number - 1]
            usual = len(row) > reach and _is_digits(row[time]) and row[key] and row[link]
            role = "data" if usual and (link != key or _is_digits(row[key])) else self._role(number, block)
            if role == "data":
                block.numbers.append(number)
                total += 1
                if total > (ceilings.LINKS if self.is_edge_list else ceilings.ACTIVITIES):
                    raise InputError(self._too_long(number, total - 1))
            elif block.numbers or role != "gap":
                if block.numbers:
                    yield block
                block = _Block(None if role == "gap" else role)
        if block.numbers:
            yield block

    def _first_row(self) -> int:
        """Under the header may stand a rule of dashes or, as in Russian forms, the numbers of the columns."""
        below = self.layout.bottom + 1
        columns = list(self.layout.headers)
        texts = list(map(text_of, self._filled(below, columns))) if below <= len(self.rows) else []
        is_rule = all(len(text) > 2 and not text.strip("-=:") for text in texts)
        is_numbering = len(columns) > 3 and texts == [str(n) for n in range(1, len(columns) + 1)]
        # A name that is a number, beside an ID, tells that row from an activity.
        return below + (is_rule or (is_numbering and len(self.keys) > 1 and not self.is_edge_list))

    def _too_long(self, number: int, limit: int) -> Problem:
        message = f"the table goes on past {limit:,} rows, which is the limit. Split the project."
        return Problem(message, self.layout.cell(number, self.keys[0]))

    def _role(self, number: int, block: _Block) -> Literal["data", "gap", "same", "other"]:
        row = self.rows[number - 1]
        if not row or not self._filled(number, self.used):
            return "data" if self.is_dated and margin_title(self.layout, row) else "gap"
        if self._is_total(number, block):
            return "gap"
        times = self._filled(number, self.times)
        if any(map(self._is_time, times)) or not (times or not block.numbers or self.is_edge_list):
            return "data"
        # A table of links has no times to tell its rows by, but few headers have a digit.
        if self.is_edge_list and all(any(map(str.isdecimal, text_of(value_at(row, c)))) for c in self.keys):
            return "data"
        cells = {c: text_of(value_at(row, c)) for c in self.layout.headers}
        if len(self.used) > 2 and all(
            cells.get(c) and cells[c] == self.layout.header_text(c) for c in self.used
        ):
            return "same"
        headers = {column: read_header(text) for column, text in cells.items() if text}
        known = [column for column, header in headers.items() if header.known]
        if (
            len(known) < 2
            or not half(len(known), len(headers))
            or (times and not set(known) & set(self.times))
        ):
            return "data"
        if all(c in headers and headers[c].field == self.layout.headers[c].field for c in self.used):
            return "same"
        return "other" if times or (len(known) > 2 and not block.numbers) else "data"

    def _is_total(self, number: int, block: _Block) -> bool:
        """A row that is labelled as a total, or has no label and holds the sum."""
        labels = [text_of(value) for value in self._filled(number, self.keys)]
        if self.is_edge_list and len(labels) > 1:
            return False
        links = [v for v in self._filled(number, self.links) if not vocabulary.says_nothing(v)]
        if not is_blank(value_at(self.rows[number - 1], self.keys[0])):
            is_total = (
                not links and bool(self.kept or block.numbers) and _is_total_label(labels[0], whole=True)
            )
        elif labels or links:
            is_total = len(labels + links) == 1 and _is_total_label(text_of((labels + links)[0]), whole=False)
        else:
            others = self._filled(number, list(self.layout.headers))
            is_total = any(_is_total_label(text_of(value), whole=False) for value in others)
            has_words = any(isinstance(value, str) and not self._is_time(value) for value in others)
            return is_total or (not (self.is_dated and has_words) and self._holds_sum(number, block))
        return is_total and not (labels and self._is_named_later(labels[0], number))

    def _is_named_later(self, label: str, number: int) -> bool:
        following = range(number + 1, min(number + _ROWS_AFTER_A_TOTAL, len(self.rows)) + 1)
        return any(fold(label) in self._tokens(later) for later in following)

    def _holds_sum(self, number: int, block: _Block) -> bool:
        if not self.times or self._filled(min(number + 1, len(self.rows)), self.keys):
            return False
        if self.is_dated and len(self._filled(number, self.times)) > 2:
            return True  # Both dates and a duration, with no word of what they belong to.
        if not _length(value_at(self.rows[number - 1], self.times[0])):
            return not any(isinstance(value, Unreadable) for value in self._filled(number, self.times))
        self._sums_left -= 1
        if self._sums_left < 0:
            return False
        *above, own = (
            _length(value_at(self.rows[n - 1], self.times[0])) for n in (*self.kept, *block.numbers, number)
        )
        return len(above) > 1 and abs(own - sum(above)) < _ROUNDING

    def _belongs(self, block: _Block, ended: bool) -> bool:
        """Whether rows that follow a gap carry the table on."""
        first = next(number for number in block.numbers if self._has_substance(number))
        times = self._filled(first, self.times)
        label = text_of(next(iter(self._filled(first, self.keys)), None))
        is_aside = label.endswith(":") or vocabulary.meaning("settings", label) not in (None, "start")
        is_aside = is_aside or any(isinstance(v, str | date) and not self._is_time(v) for v in times)
        if self.is_edge_list:
            return not is_aside and (not ended or block.header == "same")
        self._index()
        ids = [self._id(number) for number in block.numbers]
        if (
            len(ids) > 1
            and most(sum(id_ in self._ids for id_ in ids), len(ids))
            and (block.header or ended or is_aside)
        ):
            return False
        if self._is_mentioned(block) or any(self._tokens(number) & self._ids for number in block.numbers):
            return True
        if block.header == "same":
            return True
        has_links = any(self._filled(number, self.links) for number in block.numbers)
        is_unlike = self._has_codes and self._only_codes and not any(map(is_code, ids)) and not has_links
        return not (ended or is_aside or is_unlike)

    def _warn_of(self, block: _Block) -> None:
        if any(
            self._is_time(value) for number in block.numbers for value in self._filled(number, self.times)
        ):
            first, last = block.numbers[0], block.numbers[-1]
            rows = f"row {first} is" if first == last else f"rows {first} to {last} are"
            self.findings.warn(
                f"{rows} not read as part of the table above. If that is wrong, close the gap between them.",
                self.layout.cell(first, self.keys[0]),
                kind="Blocks of rows that are not read",
            )

    def _has_substance(self, number: int) -> bool:
        if self.is_edge_list:
            return len(self._filled(number, self.used)) > 1
        return bool(self._filled(number, [*self.times, *self.links]))

    def _is_mentioned(self, block: _Block) -> bool:
        self._index()
        return any(self._id(number) in self._mentioned for number in block.numbers)

    def _index(self) -> None:
        for number in self.kept[self._indexed :]:
            self._ids.update(fold(text_of(value)) for value in self._filled(number, self.keys))
            self._mentioned |= self._tokens(number)
            if self._only_codes and self._filled(number, self.times):
                self._has_codes, self._only_codes = True, is_code(self._id(number))
        self._indexed = len(self.kept)

    def _id(self, number: int) -> str:
        return fold(text_of(value_at(self.rows[number - 1], self.keys[0])))

    def _tokens(self, number: int) -> set[str]:
        texts = [fold(text_of(value)) for value in self._filled(number, self.links)]
        return {
            token for text in texts for token in (*_TOKEN.findall(text), *map(str.strip, text.split(",")))
        } - {""}

    def _is_time(self, value: Value) -> bool:
        if _is_digits(value) or isinstance(value, Unreadable):
            return True
        return (self.is_dated and dates.is_date(value)) or read_header(text_of(value)).field == "milestone"

    def _filled(self, number: int, columns: list[int]) -> list[Value]:
        row = self.rows[number - 1]
        return [row[column - 1] for column in columns if column <= len(row) and not is_blank(row[column - 1])]


def _is_digits(value: Value) -> bool:
    return type(value) in (float, int) or (type(value) is str and value[:1].isdecimal())


def is_code(id_: str) -> bool:
    return len(id_) <= _LONGEST_CODE or any(map(str.isdecimal, id_))


def _length(value: Value) -> float:
    span = Scale().quietly(value)
    return float(span.length) if span else 0


def _is_total_label(label: str, whole: bool) -> bool:
    """`Total` or `Total duration`; unless the `whole` label must say so, also `Phase 1 total`."""
    spelt = words(label[:80])
    totals = vocabulary.phrases("words")
    for start in range(len(spelt)):
        for end in range(start + 1, min(start + 4, len(spelt)) + 1):
            if totals.get("".join(spelt[start:end])) == "total":
                rest = " ".join(spelt[:start] + spelt[end:])
                return (
                    not rest or read_header(rest).known or (not whole and (start == 0 or end == len(spelt)))
                )
    return False

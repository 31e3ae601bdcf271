"""Looks over a workbook for its tables: by the names of its sheets, else by their headers."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from difflib import get_close_matches

from xlcpm.common.books import Book
from xlcpm.common.cells import Cell, Rows
from xlcpm.common.errors import InputError, Problem
from xlcpm.common.sheets import KEPT_STAMP
from xlcpm.common.wording import listing
from xlcpm.reading.tables.by_values import completed, find_by_values
from xlcpm.reading.tables.headers import EXACT, Header
from xlcpm.reading.tables.layout import Layout, find_layouts, likely_header_rows, row_headers
from xlcpm.reading.tables.reshaped import find_turned, join_pairs, split_ranges, unfold
from xlcpm.reading.tables.risk_table import find_risk_table
from xlcpm.reading.values import vocabulary
from xlcpm.reading.values.contents import holds_dates, is_placeholder, marks_a_time
from xlcpm.reading.values.findings import Findings, NoTableError, Place
from xlcpm.reading.values.majorities import most
from xlcpm.reading.values.text import clean, fault_of, fold, quoted

_MAIN = ("activities", "arcs")
_SIDE = ("holidays", "calendars", "settings", "baseline")
_BARS = 3
"""So many dates side by side are the time scale of a chart."""


def headers_seen(layout: Layout) -> str:
    texts = [quoted(header.text) for header in layout.headers.values() if header.text]
    return f"The headers in row {layout.bottom} are {listing(texts, most=20)}."


def how_to_map(field: str, header: str = "HEADER") -> str:
    """The flag that settles a column, and its twin for the ribbon."""
    flag = f"{field}={header}"
    flag = flag if flag.replace("=", "").isidentifier() else f'"{flag}"'
    return f'--column {flag} (in Settings: "Column {field}")'


def _no_dates(layout: Layout, column: int) -> Problem:
    for number, value in enumerate(layout.sample(column), layout.bottom + 1):
        if not is_placeholder(value):
            message = f"{quoted(value)} is not a date. Write it with its day, month and year, as 1 Mar 2027."
            return Problem(message, layout.cell(number, column))
    return Problem(
        "there are no dates under Start and Finish. Type them, or add a Duration column.", layout.corner
    )


def _with_date_columns(sheet: str, rows: Rows) -> Layout | None:
    """The first row of words that has several columns of dates under it, and no durations."""
    for number in likely_header_rows(rows[:20]):
        layout = Layout(sheet, rows, number, number, row_headers(rows[number - 1]))
        worded = [column for column, header in layout.headers.items() if not marks_a_time(header.text)]
        if sum(holds_dates(layout.sample(column)) for column in worded) > 1:
            return None if layout.has_durations or layout.has_dates else layout
    return None


class Survey:
    def __init__(self, book: Book, findings: Findings) -> None:
        self.book = book
        self.findings = findings
        self.sheets = [sheet for sheet in book.sheets if sheet.stamp is None]
        self._layouts: dict[str, list[Layout]] = {}
        self._rivals: list[Layout] = []
        self._refused: dict[str, InputError] = {}

    def named(self, *roles: str) -> list[str]:
        """The sheets whose names say that they hold one of these tables; the English name comes first."""
        names = [sheet.name for sheet in self.sheets if vocabulary.meaning("sheets", sheet.name) in roles]
        return sorted(names, key=lambda name: fold(name) not in roles)

    def main_table(self, sheet: str | None, place: Place, mapping: Mapping[str, str]) -> Layout:
        """The table of activities or arcs. `sheet` is the one that the user names at `place`, if any."""
        if sheet:
            searched = [self._sheet_called(sheet, place)]
            found = self._tables(searched, mapping)
        else:
            named = self.named(*_MAIN)
            found = self._tables(named, mapping)
            searched = [each.name for each in self.sheets]
            searched = [name for name in searched if not self.risk_table(name)] or searched
            if not found and not any(self._partial(name, mapping) for name in named):
                found = self._tables([name for name in searched if self._rows(name)], mapping)
        found = found or [each for name in searched for each in find_turned(name, self._rows(name), mapping)]
        if all(each.sheet in self.named("baseline") for each in found) and not (sheet and found):
            others = [name for name in searched if sheet or name not in self.named(*_SIDE)]
            found += [each for name in others for each in find_by_values(name, self._rows(name), mapping)]
        if not found:
            raise self._nothing_in(sorted(searched, key=lambda name: name not in self.named(*_MAIN)), mapping)
        chosen = self._choose([each for each in found if each.sheet not in self.named("baseline")] or found)
        table = unfold(chosen, found)
        if table is not chosen:
            self.findings.warn(
                "the parts of this table that stand side by side are read as one.", table.corner
            )
        self._rivals = [
            other
            for other in found
            if other.sheet == table.sheet and other.has_links and other is not chosen
            if table is chosen or other.bottom != table.bottom
        ]
        return join_pairs(completed(table, mapping)) if table.kind == "activities" else table

    def warn_of_rivals(self, main: Layout, last_row: int) -> None:
        """Names the other tables of activities on the sheet. A header repeated within ours is none."""
        for other in self._rivals:
            if not (main.bottom < other.top < last_row and other.headers.keys() & main.headers.keys()):
                message = f"this table is not read, only the one at {main.corner.address}."
                self.findings.warn(message, other.corner, kind="Tables that are not read")

    def link_tables(self, main: Layout) -> Iterator[tuple[Layout, bool]]:
        """Tables of links, each with whether the name of its sheet vouches for it."""
        named = [name for name in self.named("links") if name != main.sheet]
        for name in named:
            layouts = self.layouts(name, {})
            whole = [each for each in layouts if each.kind in ("links", "arcs")] or [
                each for each in layouts if each.lists_links
            ]
            if whole:
                yield whole[0], True
            elif layouts and (fold(name) == "links" or layouts[0].has_links):
                self._refuse_links(layouts[0])
        for name in self._other_sheets(main, named):
            for layout in self.layouts(name, {}):
                if (layout.kind == "links" or layout.lists_links) and layout.corner != main.corner:
                    yield layout, False

    def side_table(
        self,
        role: str,
        signs: Collection[Collection[str]],
        main: Layout | None = None,
        also: Collection[str] = (),
    ) -> Layout | None:
        """The Calendars, Holidays or Settings table.

        On a sheet of that name, any header from `signs` or `also` marks it. Elsewhere it takes one whole
        set of `signs`.
        """
        named = [name for name in self.named(role) if not main or name != main.sheet]
        fields = {field for sign in (*signs, also) for field in sign}
        for name in named:
            for layout in self._side_layouts(name, self.book.rows(name)):
                is_title = len(layout.headers) == 1 and self._has_wider_header(layout, fields)
                if layout.fields & fields and not is_title:
                    return layout
        for name in [] if named else self._other_sheets(main, named):
            for layout in self._side_layouts(name, self._rows(name)):
                is_main = (
                    main
                    and (name, layout.bottom) == (main.sheet, main.bottom)
                    and layout.headers.keys() & main.headers.keys()
                )
                if any(layout.fields >= set(sign) for sign in signs) and not is_main:
                    return layout
        return None

    def risk_table(self, sheet: str) -> Layout | None:
        return find_risk_table(sheet, self._rows(sheet)) if sheet in self.named("risks") else None

    def layouts(self, sheet: str, mapping: Mapping[str, str]) -> list[Layout]:
        if mapping:
            return find_layouts(sheet, self.book.rows(sheet), mapping)
        if sheet not in self._layouts:
            self._layouts[sheet] = find_layouts(sheet, self.book.rows(sheet), {})
        return self._layouts[sheet]

    def _has_wider_header(self, title: Layout, fields: set[str]) -> bool:
        """Whether a lone word such as "Holidays" is a title, with the header further down."""
        layouts = self._side_layouts(title.sheet, title.rows)
        return any(each.bottom > title.bottom and each.fields & fields for each in layouts)

    def _other_sheets(self, main: Layout | None, named: Collection[str]) -> list[str]:
        shown = [each.name for each in self.sheets if not each.hidden or (main and each.name == main.sheet)]
        return [name for name in shown if name not in named and self._rows(name)]

    def _rows(self, sheet: str) -> Rows:
        """The rows of a sheet that may be none of our business, and so must not stop the run."""
        if sheet not in self._refused:
            try:
                return self.book.rows(sheet)
            except InputError as error:
                self._refused[sheet] = error
                self.findings.warn(f"The sheet {quoted(sheet)} was passed over: {error}")
        return []

    @staticmethod
    def _side_layouts(sheet: str, rows: Rows) -> Iterator[Layout]:
        for number in likely_header_rows(rows):
            run: dict[int, Header] = {}
            for column, value in enumerate([*rows[number - 1][:200], None], 1):
                if value:
                    field = vocabulary.meaning("side_headers", value) if isinstance(value, str) else None
                    run[column] = Header(str(value), field, EXACT)
                elif run:
                    is_data = any(header.text[0].isdecimal() for header in run.values())
                    if any(header.field for header in run.values()) and not is_data:
                        yield Layout(sheet, rows, number, number, run)
                    run = {}

    def _tables(self, sheets: list[str], mapping: Mapping[str, str]) -> list[Layout]:
        """A list of holidays has names and dates too, so the name of its sheet speaks against dates alone."""
        side = self.named(*_SIDE) if len(sheets) > 1 else ()
        found = (
            split_ranges(layout) if layout.has_key else layout
            for name in sheets
            for layout in self.layouts(name, mapping)
        )
        return [
            each for each in found if each.kind in _MAIN and (each.has_durations or each.sheet not in side)
        ]

    def _choose(self, found: list[Layout]) -> Layout:
        hidden = {sheet.name for sheet in self.sheets if sheet.hidden}
        has_links_sheet = bool(self.named("links"))

        def merit(layout: Layout) -> tuple[bool, ...]:
            is_network = layout.has_links or layout.kind == "arcs" or has_links_sheet
            return (
                is_network and layout.has_durations,
                layout.sheet == self.book.active,
                fold(layout.sheet) in _MAIN,
                layout.sheet not in hidden,
                is_network,
                layout.has_durations,
                layout.fields >= {"start", "finish"},
            )

        top = max(map(merit, found))
        best = [layout for layout in found if merit(layout) == top]
        if has_links_sheet:
            best = [layout for layout in best if layout.sheet not in self.named("links")] or best
        sheets = list(dict.fromkeys(layout.sheet for layout in best))
        if len(sheets) > 1:
            raise InputError(
                f"The sheets {listing([quoted(name) for name in sheets], most=12)} each hold a table "
                "to schedule. "
                f'Name one with --sheet {quoted(sheets[0])} (in Settings: "Sheet").'
            )
        linked = (layout for layout in best if layout.has_links)
        return next(linked, None) or max(best, key=lambda layout: len(layout.fields))

    def _sheet_called(self, wanted: str, place: Place) -> str:
        names = [sheet.name for sheet in self.book.sheets if sheet.stamp in (None, KEPT_STAMP)]
        for name in sorted(names, key=lambda name: name != wanted):
            if fold(name) == fold(wanted):
                return name
        close = get_close_matches(wanted, names, n=1)
        hint = f" Did you mean {quoted(close[0])}?" if close else ""
        listed = listing([quoted(name) for name in names], most=20) or "none"
        self.findings.error(f"no sheet {quoted(wanted)} of your own. The sheets are {listed}.{hint}", place)
        raise self.findings.as_error()

    def _partial(self, sheet: str, mapping: Mapping[str, str]) -> Layout | None:
        """The header that comes nearest to that of a table of activities or arcs."""
        layouts = [each for each in self.layouts(sheet, mapping) if len(each.headers) > 1]
        telling = [
            each for each in layouts if each.has_links or each.has_durations or each.has_key or each.kind
        ]
        return max(telling, key=lambda each: len(each.fields), default=None)

    def _nothing_in(self, sheets: list[str], mapping: Mapping[str, str]) -> InputError:
        if self._refused:
            return next(iter(self._refused.values()))
        partial = [layout for name in sheets if (layout := self._partial(name, mapping))]
        for name in sheets:
            if layout := _with_date_columns(name, self._rows(name)):
                message = (
                    f"no Duration column, and no Start and Finish that are plain. {headers_seen(layout)} "
                    f"Name the columns with {how_to_map('start')} and {how_to_map('finish')}."
                )
                return InputError(Problem(message, layout.corner))
        is_a_list = any(each.has_links or each.fields & {"duration", "start"} for each in partial)
        if not is_a_list and (scale := next(filter(None, map(self._time_scale, sheets)), None)):
            message = (
                "the bars under these dates are only drawn, and drawn bars are not read: "
                "type each task's dates under the headers Task, Start and Finish."
            )
            return InputError(Problem(message, scale))
        if partial:
            named = self.named(*_MAIN)
            layout = max(
                partial,
                key=lambda each: (each.sheet in named, each.has_key + each.has_links + len(each.fields)),
            )
            is_table = layout.sheet in named or len(layout.fields) > 1
            return (InputError if is_table else NoTableError)(*self._lacks(layout))
        for name in sheets:
            rows = self.book.rows(name)
            widths = {n: len(row_headers(rows[n - 1])) for n in likely_header_rows(rows[:20])}
            if widths:
                number = max(widths, key=widths.__getitem__)
                layout = Layout(name, rows, number, number, row_headers(rows[number - 1]))
                message = (
                    "no table found. It needs a row of headers such as ID, Duration and "
                    "Predecessors, or From, To and "
                    f"Time. {headers_seen(layout)} Rename them, or map each as in {how_to_map('duration')}."
                )
                return NoTableError(*self._unreadable_headers(layout), Problem(message, layout.corner))
        return NoTableError(
            "No table found: there are no cells. Type ID, Duration and Predecessors, and rows below."
        )

    def _time_scale(self, sheet: str) -> Cell | None:
        """Where the dates, weeks or months of a chart begin to run across a sheet."""
        rows = self._rows(sheet)
        for number in likely_header_rows(rows[:20]):
            filled = [(column, value) for column, value in enumerate(rows[number - 1][:200], 1) if value]
            steps = [column for column, value in filled if marks_a_time(value)]
            if len(steps) >= _BARS and most(len(steps), len(filled)):
                return Cell(sheet, number, steps[0])
        return None

    def _lacks(self, layout: Layout) -> Iterator[Problem]:
        yield from self._unreadable_headers(layout)
        if layout.fields >= {"start", "finish"} and layout.has_key and not layout.has_durations:
            yield _no_dates(layout, layout.columns("start")[0])
            return
        if layout.fields & {"from", "to"} and not layout.has_links:
            lacking = [field for field in ("from", "to") if field not in layout.fields]
            lacking += [] if layout.has_durations else ["time"]
        else:
            lacking = [] if layout.has_durations or layout.has_dates else ["duration"]
            lacking += [] if layout.has_key or layout.has_links else ["id"]
        for field in lacking:
            title = "ID" if field == "id" else field.title()
            remedy = f"Add one, or name the column that holds it with {how_to_map(field)}."
            yield Problem(f"no {title} column. {headers_seen(layout)} {remedy}", layout.corner)

    def _unreadable_headers(self, layout: Layout) -> Iterator[Problem]:
        for column, value in enumerate(layout.rows[layout.bottom - 1], 1):
            if column in layout.headers and (fault := fault_of(clean(value))):
                yield Problem(fault, Cell(layout.sheet, layout.bottom, column))

    def _refuse_links(self, layout: Layout) -> None:
        lacking = [name for name in ("Predecessor", "Successor") if f"{name.lower()}s" not in layout.fields]
        if len(lacking) == 2 and not layout.fields & {"from", "to", "lag", "link_type", "type"}:
            self.findings.warn(
                "this sheet has no Predecessor and Successor columns, and is not read.", layout.corner
            )
        else:
            message = f"no {listing(lacking, last='or')} column. {headers_seen(layout)} Add or rename it."
            self.findings.error(message, layout.corner)

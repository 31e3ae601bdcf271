"""The Start and Finish that are typed in a task list, as dates or as the numbers of periods."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cached_property, partial
from itertools import pairwise

from xlcpm.common.cells import Value
from xlcpm.common.errors import Problem
from xlcpm.common.exact import exact
from xlcpm.model import Moment
from xlcpm.model.actuals import TypedDates
from xlcpm.model.fields import FINISHES, STARTS, holding
from xlcpm.reading.tables.basis import TimeBasis
from xlcpm.reading.tables.grid import Grid
from xlcpm.reading.tables.headers import MAPPED
from xlcpm.reading.values import dates, vocabulary
from xlcpm.reading.values.contents import holds_dates, is_placeholder, may_take, period, period_unit
from xlcpm.reading.values.durations import Scale, Unit
from xlcpm.reading.values.findings import BadValueError
from xlcpm.reading.values.majorities import nearly_all
from xlcpm.reading.values.text import fault_of, quoted, words

ENDS = ("start", "finish")
_SAMPLE = 300
_AFTER_DAY_ZERO = date(1900, 2, 1).toordinal()
_ORDER_IN_WORDS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


@dataclass(frozen=True)
class Typed:
    """By row. The numbers of periods are turned into time from 0, so that weeks 3 to 4 run from 2 to 4."""

    starts: Sequence[Moment | None]
    finishes: Sequence[Moment | None]
    period: Unit | None = None
    """What the numbers of periods count, where the table says so."""
    first_period: int = 0
    faults: Mapping[int, Sequence[Problem]] = field(default_factory=dict)
    """What could not be read. Whether that is an error depends on what else the row says."""
    remarks: Mapping[int, Sequence[Problem]] = field(default_factory=dict)
    """The cells that hold only words, such as "Ongoing". No date was meant, so they are no errors."""

    def of(self, row: int) -> TypedDates | None:
        start, finish = self.starts[row], self.finishes[row]
        return None if start is None and finish is None else TypedDates(start, finish)

    @cached_property
    def are_dates(self) -> bool:
        return any(isinstance(each, date) for column in (self.starts, self.finishes) for each in column)

    def span(self, row: int) -> tuple[float, float] | None:
        """From when to when a row runs, on a scale of days or periods that is only good for comparing."""
        ends = [_number(each) for each in (self.starts[row], self.finishes[row]) if each is not None]
        return (ends[0], ends[-1] + self.are_dates) if ends else None

    def a_day_shorter(self) -> Typed:
        """As they are meant where a Finish is the first day on which the work is over."""
        finishes = [
            finish - timedelta(1)
            if isinstance(start, date) and isinstance(finish, date) and start < finish
            else finish
            for start, finish in zip(self.starts, self.finishes, strict=True)
        ]
        return replace(self, finishes=finishes)

    def back_to_back(self) -> Typed:
        """As they would be if each row ran until the next one starts."""
        rows = [(row, start) for row, start in enumerate(self.starts) if isinstance(start, date)]
        ends = {row: later - timedelta(1) for (row, start), (_, later) in pairwise(rows) if start < later}
        return replace(
            self,
            finishes=[ends.get(row) for row in range(len(self.starts))] if len(ends) > 1 else self.finishes,
        )

    def first_day(self, rows: Iterable[int]) -> date | None:
        firsts = (self.starts[row] or self.finishes[row] for row in rows)
        return min((each for each in firsts if isinstance(each, date)), default=None)


def _number(moment: Moment) -> float:
    return moment.toordinal() if isinstance(moment, date) else float(moment)


def choose_ends(grid: Grid, is_complete: bool) -> Grid:
    """The grid with Start and Finish. Planned dates come before baseline dates, and those before actual ones.

    A table that `is_complete` has its links, its durations and its first day, and needs no stand-ins.
    """
    layout = grid.layout
    for start, finish in zip(STARTS[: 1 if is_complete else None], FINISHES, strict=False):
        starts, finishes = layout.date_columns(start), layout.date_columns(finish)
        if starts and not (finishes or layout.has_durations):
            finishes = layout.date_columns(*FINISHES)
        if starts or (finishes and not layout.has_durations):
            found = dict(zip(ENDS, (starts, finishes), strict=True))
            are_dates = {end: _are_dates(grid, columns[0]) for end, columns in found.items() if columns}
            # Where one end has dates and the other numbers, the numbers are something else.
            ends = [end for end in are_dates if are_dates[end] == any(are_dates.values())]
            return grid.with_columns({end: found[end][0] for end in ends})
    return grid.with_columns({end: c for end in ENDS for c in layout.columns(end)[:1] if _is_mapped(grid, c)})


def _is_mapped(grid: Grid, column: int) -> bool:
    return grid.layout.headers[column].rank == MAPPED


def _are_dates(grid: Grid, column: int) -> bool:
    return holds_dates(grid.peek(column), is_headed_so=True)


def read_typed(grid: Grid, basis: TimeBasis) -> Typed | None:
    """None where the table has no such columns, or can do without dates that could be read in two ways."""
    columns = [grid.columns[end] for end in ENDS if end in grid]
    if not columns:
        return None
    cells = [grid.peek(grid.columns[end]) if end in grid else [None] * len(grid) for end in ENDS]
    if not _are_dates(grid, columns[0]):
        return _read_periods(grid, cells)
    cells = [[None if _is_day_zero(value) else value for value in column] for column in cells]
    orders = [basis.order] if basis.order else _orders(grid, cells)
    if len(orders) > 1 and (doubt := _first_doubt(grid, cells)):
        (grid.findings.warn if grid.layout.has_durations else grid.findings.error)(*doubt)
        if grid.layout.has_durations:
            return None
        raise grid.findings.as_error()

    def day(value: Value, end: int) -> date:
        month = dates.month_of(value)
        return month[end] if month else dates.read_date(value, orders[0] if orders else None)

    return _read(grid, cells, [partial(day, end=0), partial(day, end=1)])


def _is_day_zero(value: Value) -> bool:
    """A formula that adds days to an empty Start gives 0 or less, or a day in January 1900."""
    if isinstance(value, date):
        return value.toordinal() < _AFTER_DAY_ZERO
    return isinstance(value, int | float) and value <= 0


def _read_periods(grid: Grid, cells: Sequence[Sequence[Value]]) -> Typed:
    """Periods count from 1, and both ends belong to the row. A start of 0 shows that these are times."""
    first = 0 if any(period(value) == 0 for value in set(cells[0])) else 1

    def time(value: Value, before: int) -> Moment:
        if (number := period(value)) is None or number < before:
            raise BadValueError(f"{quoted(value)} is not the number of a period. Write 1, 2, 3.")
        return exact(exact(number) - before)

    headers = [grid.layout.headers[grid.columns[end]] for end in ENDS if end in grid]
    words = map(period_unit, cells[0][:_SAMPLE])
    unit = next(filter(None, (*(header.unit for header in headers), *words)), None)
    return replace(
        _read(grid, cells, [partial(time, before=first), partial(time, before=0)]),
        period=unit,
        first_period=first,
    )


def _read(
    grid: Grid, cells: Sequence[Sequence[Value]], parsers: Sequence[Callable[[Value], Moment]]
) -> Typed:
    faults: dict[int, list[Problem]] = {}
    remarks: dict[int, list[Problem]] = {}
    ends: list[list[Moment | None]] = []
    for end, values, parse in zip(ENDS, cells, parsers, strict=True):
        known = {value: _one(value, parse) for value in set(values)}
        ends.append([None if isinstance(each := known[value], str) else each for value in values])
        for row, value in enumerate(values):
            if isinstance(fault := known[value], str):
                (remarks if _is_remark(value) else faults).setdefault(row, []).append(
                    Problem(fault, grid.cell(row, end))
                )
    starts, finishes = ends
    for row, (start, finish) in enumerate(zip(starts, finishes, strict=True)):
        if start is not None and finish is not None and _number(finish) < _number(start):
            finishes[row] = None
            if not _has_no_length(grid, row):
                message = (
                    f"the finish {quoted(cells[1][row])} lies before the start, {quoted(cells[0][row])}. "
                    "Correct one of them."
                )
                faults[row] = [Problem(message, grid.cell(row, "finish"))]
    return Typed(starts, finishes, faults=faults, remarks=remarks)


def _is_remark(value: Value) -> bool:
    if not isinstance(value, str) or fault_of(value):
        return False
    return not any(word.isdecimal() or vocabulary.meaning("months", word) for word in words(value))


def _one(value: Value, parse: Callable[[Value], Moment]) -> Moment | str | None:
    """What a cell says, or else what is wrong with it."""
    try:
        return None if is_placeholder(value) else fault_of(value) or parse(value)
    except BadValueError as bad:
        return str(bad)


def _has_no_length(grid: Grid, row: int) -> bool:
    """A formula such as start + days - 1 puts the finish of a milestone before its start."""
    spans = (Scale().quietly(grid.peek(column)[row]) for column in grid.layout.columns("duration", "time"))
    return any(span and not span.length for span in spans)


def _orders(grid: Grid, cells: Sequence[Sequence[Value]]) -> list[str]:
    """The orders of day and month that the texts allow, and that the rows make sense in."""
    texts = {value for column in cells for value in column if isinstance(value, str)}
    others = (value for c in grid.layout.columns(*holding("date", "moment")) for value in grid.peek(c))
    possible = dates.possible_orders(texts)
    if grid.layout.puts_year_first and "ymd" in possible:
        return ["ymd"]
    likely = dates.likely_orders(possible, texts)
    if len(likely) > 1 and (proven := dates.order_of(others)):
        return [proven]
    lengths = [grid.peek(column) for column in grid.layout.columns("duration", "time")[:1]]
    rows = [row[:3] for row in zip(*cells, *lengths, [None] * len(grid), strict=True)][:_SAMPLE]
    sensible = possible
    for makes_sense in (_run_forwards, _match_durations) if len(possible) > 1 else ():
        sensible = [order for order in sensible if makes_sense(list(_spans(rows, order)))] or sensible
    found = dates.likely_orders(sensible, texts)
    if len(found) == 1 and found != likely:
        grid.findings.note(f"The dates are read {_ORDER_IN_WORDS[found[0]]}: only so do the rows make sense.")
    return found


def _spans(rows: Sequence[Sequence[Value]], order: str) -> Iterator[tuple[int, Value]]:
    """For each row with both dates, the days from the one to the other, and its duration."""
    for start, finish, length in rows:
        first, last = (found.get(order, found.get("")) for found in map(dates.readings, (start, finish)))
        if first and last:
            yield (last - first).days, length


def _run_forwards(spans: Sequence[tuple[int, Value]]) -> bool:
    return all(days >= -1 for days, _ in spans)


def _match_durations(spans: Sequence[tuple[int, Value]]) -> bool:
    timed = [(days, span) for days, length in spans if (span := Scale().quietly(length))]
    return bool(timed) and nearly_all(sum(may_take(days, span.length) for days, span in timed), len(timed))


def _first_doubt(grid: Grid, cells: Sequence[Sequence[Value]]) -> Problem | None:
    for row, values in enumerate(zip(*cells, strict=True)):
        for end, value in zip(ENDS, values, strict=True):
            if dates.is_date(value) and isinstance(doubt := _one(value, dates.read_date), str):
                return Problem(doubt, grid.cell(row, end))
    return None

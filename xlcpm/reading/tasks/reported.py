"""The columns that report what has been done, and those that keep the baseline.

With a status date, progress moves dates, so a cell that cannot be read is an error. With none, it only
goes unshown.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date, datetime
from fractions import Fraction
from functools import partial
from typing import Any, cast

from xlcpm.common.cells import Value
from xlcpm.common.errors import Problem
from xlcpm.common.exact import Number, exact, show
from xlcpm.model.actuals import Actuals, Baseline, State
from xlcpm.model.resources import Demand
from xlcpm.reading.tables.basis import TimeBasis
from xlcpm.reading.tables.grid import Grid
from xlcpm.reading.tables.headers import VAGUE
from xlcpm.reading.values import dates, numbers, vocabulary
from xlcpm.reading.values.contents import holds_dates, is_placeholder
from xlcpm.reading.values.demands import read_demands
from xlcpm.reading.values.durations import Span
from xlcpm.reading.values.findings import BadValueError
from xlcpm.reading.values.text import fault_of, narrow, quoted, text_of

REPORTS = ("actual_start", "actual_finish", "percent", "remaining", "status", "actual_cost")
BASELINE = ("baseline_start", "baseline_finish", "baseline_duration", "baseline_cost")
_STATES: Sequence[State] = ("not_started", "started", "finished")


def choose_reports(grid: Grid, basis: TimeBasis) -> Grid:
    """The grid with the columns of progress, of the baseline and of resources that hold what they say."""
    layout, found = grid.layout, {}
    for field in (*REPORTS, *BASELINE, "resources"):
        for column in layout.columns(field):
            header, is_date = layout.headers[column], field.endswith(("start", "finish"))
            is_plain = header.rank > VAGUE or (field == "percent" and "%" in header.text)
            if is_date and not (basis.dated and holds_dates(grid.peek(column), is_headed_so=True)):
                continue
            if is_plain and (is_date or not holds_dates(grid.peek(column))):
                found[field] = column
                break
    return grid.with_columns(found)


class Reports:
    def __init__(
        self, grid: Grid, basis: TimeBasis, rows: Sequence[int], days: Sequence[Number | None] = ()
    ) -> None:
        """`days` gives the hours of each row's working day, where calendars have hours."""
        self._grid, self._basis, self._rows, self._days = grid, basis, rows, days

    def actuals(self) -> list[Actuals | None]:
        basis, grid = self._basis, self._grid
        if not any(field in grid for field in REPORTS):
            return [None] * len(grid)
        is_strict, basis = basis.status_date is not None, self._with_order()
        parsers: Sequence[Callable[[Value], object]] = (
            basis.instant,
            basis.instant,
            partial(read_percent, are_shares=self._holds_shares()),
            partial(self._length, "remaining"),
            read_state,
            self._money("actual_cost"),
        )
        columns = [self._read(field, parse, is_strict) for field, parse in zip(REPORTS, parsers, strict=True)]
        found = [
            Actuals._make(own) if own.count(None) < len(own) else None for own in zip(*columns, strict=True)
        ]
        for row, each in enumerate(found):
            if each and each.start and each.finish and _ends_before(each.finish, each.start):
                report = grid.findings.error if is_strict else grid.findings.warn
                message = "the actual finish lies before the actual start. Correct one of them."
                report(message, grid.cell(row, "actual_finish"))
                found[row] = each._replace(finish=None, status="finished")
        return found

    def baselines(self) -> list[Baseline | None]:
        if not any(field in self._grid for field in BASELINE):
            return [None] * len(self._grid)
        instant = self._basis.instant
        parsers: Sequence[Callable[[Value], object]] = (
            instant,
            instant,
            partial(self._length, "baseline_duration"),
            self._money("baseline_cost"),
        )
        columns = [self._read(field, parse) for field, parse in zip(BASELINE, parsers, strict=True)]
        return [
            Baseline._make(own) if own.count(None) < len(own) else None for own in zip(*columns, strict=True)
        ]

    def demands(self) -> list[Sequence[Demand]]:
        return [each or () for each in self._read("resources", read_demands)]

    def _with_order(self) -> TimeBasis:
        """Actual dates lie between the project's start and the status date, which may show their order."""
        basis, grid = self._basis, self._grid
        if basis.order or not (basis.start and basis.status_date):
            return basis
        cells = {v for field in REPORTS[:2] if field in grid for v in grid.peek(grid.columns[field])}
        window = range(basis.start.toordinal(), basis.status_date.toordinal() + 1)
        fitting = [
            order
            for order in dates.likely_orders(dates.possible_orders(cells), cells)
            if all(
                found[order].toordinal() in window for found in map(dates.readings, cells) if order in found
            )
        ]
        return replace(basis, order=fitting[0]) if len(fitting) == 1 else basis

    def _money(self, field: str) -> Callable[[Value], Number]:
        values = self._grid.peek(self._grid.columns[field]) if field in self._grid else ()
        return partial(numbers.money, mark=numbers.decimal_mark(values))

    def _length(self, field: str, value: Value) -> Span:
        header = self._grid.layout.headers[self._grid.columns[field]]
        return replace(self._basis.scale, bare=header.unit or self._basis.scale.bare).duration(value)

    def _holds_shares(self) -> bool:
        """A column with no number above 1 holds shares, and so does one that Excel shows as per cent."""
        if "percent" not in self._grid:
            return False
        values = self._grid.peek(self._grid.columns["percent"])
        large = next((row for row in self._rows if (_bare_number(values[row]) or 0) > 1), None)
        return large is None or "%" in (
            self._grid.book.number_format(self._grid.cell(large, "percent")) or ""
        )

    def _read(self, field: str, parse: Callable[[Value], object], is_strict: bool = False) -> list[Any]:
        grid = self._grid
        results: list[Any] = [None] * len(grid)
        if field not in grid:
            return results
        values, known, faults = grid.peek(grid.columns[field]), dict[Value, object](), []
        for row in self._rows:
            if (value := values[row]) not in known:
                try:
                    known[value] = None if is_placeholder(value) else parse(_readable(value))
                except BadValueError as bad:
                    faults.append(Problem(str(bad), grid.cell(row, field)))
                    continue
            results[row] = known[value]
            if isinstance(span := known[value], Span):
                day = self._days[row] if self._days else None
                results[row] = self._basis.scale.on_a_day_of(day, span.length, span.in_hours)
        if is_strict and field != "status":
            for fault in faults:
                grid.findings.error(*fault)
        elif faults and (is_strict or field not in ("status", "remaining", "resources")):
            grid.findings.pass_over(faults)
        return results


def _readable(value: Value) -> Value:
    if fault := fault_of(value):
        raise BadValueError(fault)
    return value


def _ends_before(finish: date, start: date) -> bool:
    if isinstance(finish, datetime) and isinstance(start, datetime):
        return finish < start
    return finish.toordinal() < start.toordinal()


def _bare_number(value: Value) -> Number | None:
    try:
        return numbers.from_text(narrow(text_of(value)), "," if "," in text_of(value) else ".")
    except BadValueError:
        return None


def read_percent(value: Value, are_shares: bool) -> Number:
    """How much is done, from 0 to 100. A tick or a word such as Done is all of it.

    >>> read_percent(0.25, are_shares=True), read_percent("25 %", are_shares=True), read_percent("yes", False)
    (25, 25, 100)
    """
    text = narrow(text_of(value))
    number = _bare_number(text.strip("% "))
    if number is None:
        state, answer = vocabulary.meaning("states", value), vocabulary.yes_or_no(value)
        if state not in ("not_started", "finished") and answer is None:
            raise BadValueError(f"{quoted(value)} is not a share of the work. Write 0% to 100%.")
        return 100 if state == "finished" or answer else 0
    percent = exact(round(Fraction(number) * (100 if are_shares and "%" not in text else 1), 6))
    if percent > 100:
        raise BadValueError(f"{show(percent)}% is more than all of the work. Write 100% at most.")
    return percent


def read_state(value: Value) -> State | None:
    """None for a word that tells how things are going, but not whether they have begun."""
    state = vocabulary.meaning("states", value)
    if state is None:
        raise BadValueError(
            f"{quoted(value)} does not tell whether work has begun. Write Not started, In progress or Done."
        )
    return cast(State, state) if state in _STATES else None

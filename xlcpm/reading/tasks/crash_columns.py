"""The columns that say how far work can be shortened, and at what price.

No date of a schedule depends on them. So what is wrong with them is kept for the search for variants.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial

from xlcpm.common.cells import Value
from xlcpm.common.errors import Problem
from xlcpm.common.exact import Number, exact
from xlcpm.model import Crash, Project
from xlcpm.reading.tables.basis import TimeBasis
from xlcpm.reading.tables.grid import Grid
from xlcpm.reading.tables.headers import VAGUE
from xlcpm.reading.tables.settings import Settings
from xlcpm.reading.tables.survey import how_to_map
from xlcpm.reading.tables.units import units_by_row
from xlcpm.reading.tasks import amounts
from xlcpm.reading.values import ceilings, numbers
from xlcpm.reading.values.contents import is_placeholder
from xlcpm.reading.values.durations import Scale, unit_named
from xlcpm.reading.values.findings import BadValueError, Findings
from xlcpm.reading.values.text import fault_of, quoted, words

CRASH_FIELDS = ("crash_duration", "crash_cost", "cost_per_day")


def choose_crash_columns(grid: Grid) -> Grid:
    """The grid with its crash columns. Without a crash duration, a cost per day is only a day rate."""
    headers = grid.layout.headers

    def plain(field: str) -> int | None:
        return next((column for column in grid.layout.columns(field) if headers[column].rank > VAGUE), None)

    if not plain("crash_duration"):
        return grid
    # "Cost/day" beside "Cost" is a cost that names a unit.
    rates = (c for c in grid.layout.columns("cost") if headers[c].unit and c != grid.columns.get("cost"))
    found = {field: plain(field) for field in CRASH_FIELDS}
    return grid.with_columns(found | {"cost_per_day": found["cost_per_day"] or next(rates, None)})


def with_overhead(project: Project, settings: Settings) -> Project:
    if "overhead" not in settings.given:
        return project
    apart = replace(settings, findings=Findings())
    overhead = apart.read("overhead", numbers.money)
    faults = [*project.account.crash_faults, *apart.findings.as_error().problems]
    return replace(project, overhead=overhead or 0, account=replace(project.account, crash_faults=faults))


class CrashColumns:
    def __init__(self, grid: Grid, basis: TimeBasis, rows: Sequence[int]) -> None:
        self._grid, self._basis, self._rows = grid, basis, rows
        self._faults: list[Problem] = []
        self.crashes: list[Crash | None] = [None] * len(grid)
        """By row."""
        if "crash_duration" in grid:
            self._read()
        else:
            self._miss_the_durations()

    @property
    def faults(self) -> list[Problem]:
        return self._faults[: ceilings.ERRORS]

    def _read(self) -> None:
        grid = self._grid
        columns = [grid.columns[field] for field in ("cost", "crash_cost", "cost_per_day") if field in grid]
        mark = amounts.mark_of_costs([grid.peek(column)[row] for column in columns for row in self._rows])
        money, scales, unit_length = partial(numbers.money, mark=mark), self._scales(), self._unit_of_rate()
        for row in self._rows:
            known = len(self._faults)
            duration = self._value(row, "crash_duration", partial(_length, scales[row]))
            cost = self._value(row, "crash_cost", money)
            rate = self._value(row, "cost_per_day", money) if cost is None and duration is not None else None
            # Elsewhere a cost that cannot be read counts as 0.
            normal_cost = None if duration is None and cost is None else self._value(row, "cost", money)
            if len(self._faults) > known:
                continue
            if duration is not None:
                self.crashes[row] = Crash(duration, cost, rate and exact(Fraction(rate, unit_length)))
            elif cost is not None and cost > (normal_cost or 0):
                message = "there is a crash cost but no crash duration. Give one, or empty the crash cost."
                self._faults.append(Problem(message, grid.cell(row, "crash_duration")))
        if "cost" not in grid and any(crash and crash.cost is not None for crash in self.crashes):
            message = "a crash cost is the whole cost of the work, so its normal cost is needed too."
            remedy = f"Add a Cost column, or name it as in {how_to_map('cost', 'HEADER')}."
            self._faults.append(Problem(f"{message} {remedy}", grid.header_cell(grid.columns["crash_cost"])))

    def _value(self, row: int, field: str, parse: Callable[[Value], Number]) -> Number | None:
        grid = self._grid
        if field not in grid or is_placeholder(value := grid.peek(grid.columns[field])[row]):
            return None
        try:
            if not (fault := fault_of(value)):
                return parse(value)
        except BadValueError as bad:
            fault = str(bad)
        self._faults.append(Problem(fault, grid.cell(row, field)))
        return None

    def _scales(self) -> list[Scale]:
        """By row. A crash duration that has no unit of its own has that of the normal duration."""
        grid, scale = self._grid, self._basis.scale_of(self._grid, "crash_duration")
        scales = [scale] * len(grid)
        for field in (*amounts.time_fields(grid)[:1], "crash_duration"):
            column = grid.columns[field]
            if headed := grid.layout.headers[column].unit:
                scales = [replace(scale, bare=headed)] * len(grid)
            for row, unit in enumerate(units_by_row(grid, column)):
                scales[row] = replace(scale, bare=unit) if unit else scales[row]
        return scales

    def _unit_of_rate(self) -> Number:
        """How long the unit is that the header of the rates names, as "Cost per week" does."""
        if "cost_per_day" not in self._grid:
            return 1
        header = self._grid.layout.headers[self._grid.columns["cost_per_day"]]
        named = (unit_named(word) for word in words(header.text) if len(word) > 1)
        unit = header.unit or next(filter(None, named), None)
        return self._basis.scale.one(unit) if unit else 1

    def _miss_the_durations(self) -> None:
        """A table that speaks of crashing is not searched as if it did not."""
        grid = self._grid
        for column in sorted(grid.layout.columns("crash_duration", "crash_cost")):
            if any(map(self._basis.scale.quietly, filter(None, grid.peek(column)))):
                label = quoted(grid.layout.label(column))
                message = f"there is a column {label}, but none that surely holds the shortest durations."
                remedy = 'Head that one "Crash duration", or rename this one if nothing can be shortened.'
                self._faults.append(Problem(f"{message} {remedy}", grid.header_cell(column)))
                return


def _length(scale: Scale, value: Value) -> Number:
    return scale.duration(value).length

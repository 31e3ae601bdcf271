"""Reads three estimates where no schedule rests on them: beside a duration, or of a risk's delay."""

from __future__ import annotations

from dataclasses import replace

from xlcpm.common.cells import Value
from xlcpm.common.exact import Number, show
from xlcpm.model import Estimates
from xlcpm.model.fields import ESTIMATES
from xlcpm.model.risks import disorder
from xlcpm.reading.tables.basis import TimeBasis
from xlcpm.reading.tables.grid import Grid
from xlcpm.reading.tables.units import units_by_row
from xlcpm.reading.values import numbers, vocabulary
from xlcpm.reading.values.durations import Span

_CALLED = ("Optimistic", "Most likely", "Pessimistic")


class RangeReader:
    def __init__(self, grid: Grid, basis: TimeBasis) -> None:
        self._grid, self._basis = grid, basis
        self._fields = [field for field in ESTIMATES if field in grid]
        mark = numbers.decimal_mark(value for field in self._fields for value in grid.values(field))
        self._scales = {f: replace(basis.scale_of(grid, f), decimal_mark=mark) for f in self._fields}
        self._units = {field: units_by_row(grid, grid.columns[field]) for field in self._fields}

    def read(
        self, row: int, planned: Number | None = None, is_elapsed: bool = False, hours: Number | None = None
    ) -> Estimates | None:
        """None where the row has no estimates, or bad ones, which are noted.

        Beside a `planned` duration, that stands in for the most likely. Else the most likely may stand alone.
        `hours` are those of a day on the row's calendar.
        """
        grid = self._grid
        given = {field: grid.values(field)[row] for field in self._fields if self._is_given(row, field)}
        lengths: dict[str, Number] = {} if planned is None else {"likely": planned}
        for field, value in given.items():
            with grid.findings.at(grid.cell(row, field)):
                span = self._span(row, field, value)
                lengths[field] = self._basis.scale.on_a_day_of(hours, span.length, span.in_hours)
                if span.elapsed and not is_elapsed and self._basis.dated:
                    message = "this is elapsed time, but the work counts in working time. Write it so."
                    grid.findings.error(message, grid.cell(row, field))
        if not given or not given.keys() <= lengths.keys():
            return None
        if given.keys() == {"likely"}:
            return Estimates(*[lengths["likely"]] * 3)
        last = grid.cell(row, [*given][-1])
        for field, called in zip(ESTIMATES, _CALLED, strict=True):
            if field not in lengths:
                cell = grid.cell(row, field) if field in grid else last
                grid.findings.error(f"the estimate under {called} is missing. Give all three.", cell)
                return None
        estimates = Estimates(**lengths)
        if fault := disorder(estimates):
            grid.findings.error(fault, grid.cell(row, "likely") if "likely" in given else last)
            return None
        if planned and not estimates.optimistic <= planned <= estimates.pessimistic:
            least, most = show(estimates.optimistic), show(estimates.pessimistic)
            message = f"the duration of {show(planned)} lies outside its estimates, {least} to {most}."
            remedy = "The runs follow the estimates. Check that they are up to date, and their unit."
            grid.findings.warn(f"{message} {remedy}", last, kind="Durations outside their estimates")
        return estimates

    def pass_over_summary(self, row: int) -> None:
        """Warns if the row has estimates, as a summary's are never drawn from."""
        grid = self._grid
        if filled := [f for f in self._fields if grid.values(f)[row] and self._is_given(row, f)]:
            message = "a summary's estimates are not used. Give them to the activities in it."
            grid.findings.warn(message, grid.cell(row, filled[0]), kind="Estimates of summaries")

    def _is_given(self, row: int, field: str) -> bool:
        return not vocabulary.says_nothing(self._grid.values(field)[row])

    def _span(self, row: int, field: str, value: Value) -> Span:
        scale, units = self._scales[field], self._units[field]
        return (replace(scale, bare=unit) if units and (unit := units[row]) else scale).duration(value)

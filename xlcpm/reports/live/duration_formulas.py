"""Reads durations in formulas: numbers, texts such as `4d` or `2 wks`, and three-point estimates.

The formulas read less than `xlcpm.reading` does, but never differently. A cell that is unchanged keeps the
value that the reader gave it, however it is spelt; one that the formulas cannot read gives an error.
"""

from __future__ import annotations

from collections.abc import Iterator
from datetime import time, timedelta

from xlcpm.common.exact import Number, plain
from xlcpm.common.sheets import Constant, Formula
from xlcpm.reports.live.plan import Step
from xlcpm.reports.live.ranges import Ranges, same
from xlcpm.reports.live.workings import Workings, number

_DIGITS = "0123456789"
_DATES_OF_TODAY = (40_000, 60_000)
"""These are the day numbers from about 2010 to 2060."""


class DurationFormulas:
    """The duration of each row, from its one cell or its three."""

    def __init__(self, source: Ranges, workings: Workings) -> None:
        self._source, self._workings = source, workings
        self.columns = [_Column(source, field, workings) for field in source.table.times]

    def read(self, step: Step, position: Formula) -> Formula:
        given = number(step.activity.duration)
        has_three = len(self.columns) > 1 and step.activity.estimates
        lengths = has_three or [step.activity.duration] * len(self.columns)
        terms = [
            column.read(step, position, days).text for column, days in zip(self.columns, lengths, strict=True)
        ]
        if any(column.unit_is_unknown(step) for column in self.columns):
            unchanged = ",".join(column.unchanged(step.row) for column in self.columns)
            return Formula(f"IF(AND({unchanged}),{given.text},NA())", given.value)
        return Formula(terms[0] if len(terms) == 1 else "({}+4*{}+{})/6".format(*terms), given.value)

    def became_a_time(self, step: Step, position: Formula) -> str:
        """Whether a cell was given the like of 16:00 or 1/2, which formulas take for a number of days."""
        tests = [
            column.became_a_time(step.row, position)
            for column in self.columns
            if not isinstance(column.value(step), time | timedelta)
        ]
        return f"OR({','.join(tests)})" if tests else "FALSE"

    def idle(self, position: Formula, source_row: int, namesake: Step | None) -> Iterator[str]:
        """The conditions under which a row that is no activity has not gained a duration of its own.

        Empty cells are watched by counting. A length is a total's, a summary's or an inactive task's, and
        moves nothing.
        """
        for column in self.columns:
            value = self._source.value(source_row, column.column)
            cell = self._source.at(column.column, position.text)
            repeated = namesake and self._source.value(namesake.source_row, column.column)
            if namesake and value is not None and value == repeated:
                yield column.compare(cell, column.typed.address(namesake.row))
            elif isinstance(value, str) and not value.strip()[:1].isdecimal():
                yield column.compare(cell, self._workings.aside(value).text)


class _Column:
    """The duration, or one of the three estimates."""

    def __init__(self, source: Ranges, field: str, workings: Workings) -> None:
        self._source, self._as_read = source, source.table.times[field]
        self.column = source.table.columns[field]
        self.compare = same(source.values(self.column))
        self._mark = self._as_read.decimal_mark
        self.typed, self._was, self._unit, self._days = (
            workings.lane(f"{field.capitalize()} {what}")
            for what in ("now", "at first", "less its digits", "read")
        )
        words = self._as_read.words
        self._words = workings.lane(f"{field.capitalize()} units", (f"1{word}" for word in words)).whole
        self._factors_range = workings.lane("Length of the unit", map(plain, words.values())).whole

    def value(self, step: Step) -> Constant:
        return self._source.value(self._as_read.merged.get(step.source_row, step.source_row), self.column)

    def unit_is_unknown(self, step: Step) -> bool:
        """A number format may name a unit, but is asked for it only while its cell holds a number."""
        units = self._as_read.bare_by_row
        return bool(units) and step.source_row not in units and not isinstance(self.value(step), int | float)

    def unchanged(self, row: int) -> str:
        return self.compare(self.typed.address(row), self._was.address(row))

    def became_a_time(self, row: int, position: Formula) -> str:
        """CELL knows only some formats, and on the web none. A date gives itself away by its size, too."""
        typed, (low, high) = self.typed.address(row), _DATES_OF_TODAY
        formatted = f'IFERROR(LEFT(CELL("format",{self._source.at(self.column, position.text)}))="D",FALSE)'
        is_new_number = f"AND(ISNUMBER({typed}),NOT({self.unchanged(row)}))"
        return f"IF({is_new_number},OR(AND({typed}>{low},{typed}<{high}),{formatted}),FALSE)"

    def read(self, step: Step, position: Formula, length: Number) -> Formula:
        """`length` is what the reader made of the cell."""
        row, value, top = step.row, self.value(step), self._as_read.merged.get(step.source_row)
        cell = self._source.cell(top, self.column) if top else self._source.at(self.column, position.text)
        now = Formula(f'IF(ISBLANK({cell}),"",{cell})', "" if value is None else value)
        typed = self.typed.put(row, now).text
        self._was.put(row, value)
        unit = self._unit.put(row, self._without_digits(typed, value)).text
        bare = self._as_read.bare_by_row.get(top or step.source_row, self._as_read.bare)
        one = self._as_read.clock if isinstance(value, time | timedelta) else bare
        scaled = typed if one == 1 else f"{typed}*{one.numerator}/{one.denominator}"
        parsed = self._parsed(f"TRIM({typed})", unit, bare)
        fresh = f"IF(ISNUMBER({typed}),IF({typed}<0,NA(),{scaled}),{parsed})"
        days = number(length)
        read = Formula(f"IF({self.unchanged(row)},{days.text},{fresh})", days.value)
        return self._days.put(row, read)

    def _without_digits(self, typed: str, value: Constant) -> Formula:
        formula = f'SUBSTITUTE(TRIM({typed}),"{self._mark}","",1)'
        trimmed = " ".join(filter(None, value.split(" "))) if isinstance(value, str) else ""
        rest = trimmed.replace(self._mark, "", 1)
        for digit in _DIGITS:
            formula, rest = f'SUBSTITUTE({formula},"{digit}","")', rest.replace(digit, "")
        return Formula(f'IF(ISTEXT({typed}),{formula},"")', rest)

    def _parsed(self, typed: str, unit: str, bare: Number) -> str:
        """VALUE is given digits alone: what it makes of anything else depends on the locale."""
        digits = f"LEFT({typed},LEN({typed})-LEN({unit}))"
        decimals = f'MAX(0,LEN({digits})-FIND("{self._mark}",{digits}&"{self._mark}"))'
        amount = f'VALUE(SUBSTITUTE({digits},"{self._mark}",""))/10^{decimals}'
        word = f'"1"&LOWER(SUBSTITUTE(SUBSTITUTE({unit}," ",""),"?",""))'
        factor = f"LOOKUP(2,1/EXACT({self._words},{word}),{self._factors_range})"
        factor = f'IF({word}="1",{number(bare).text},{factor})'
        return f'IF(AND({digits}<>"",EXACT(RIGHT({typed},LEN({unit})),{unit})),{amount}*{factor},NA())'

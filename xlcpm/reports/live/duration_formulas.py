"""Reads durations in formulas: numbers, texts such as `4d` or `2 wks`, and three-point estimates.

The formulas read less than `xlcpm.reading` does, but never differently. A cell that is unchanged keeps the
value that the reader gave it, however it is spelt; one that the formulas cannot read gives an error.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import time, timedelta
from functools import lru_cache

from xlcpm.common.cells import FormattedBook
from xlcpm.common.exact import Number, plain
from xlcpm.common.sheets import Constant, Formula
from xlcpm.model import Project
from xlcpm.reading.tables.grid import Grid
from xlcpm.reading.tables.headers import ESTIMATES, read_header
from xlcpm.reading.tables.layout import Layout
from xlcpm.reading.tables.units import units_by_row
from xlcpm.reading.values import numbers, vocabulary
from xlcpm.reading.values.durations import Scale, Unit, unit_named
from xlcpm.reading.values.findings import BadValueError, Findings
from xlcpm.reports.live.plan import Step
from xlcpm.reports.live.ranges import Ranges, same
from xlcpm.reports.live.workings import Workings, number

_WEIGHTS = dict(zip(ESTIMATES, (1, 4, 1), strict=True))
_DIGITS = "0123456789"
_DATES_OF_TODAY = (40_000, 60_000)
"""The day numbers from about 2010 to 2060."""


class Durations:
    """The duration of each row, from its one cell or its three."""

    def __init__(self, project: Project, source: Ranges, steps: Sequence[Step], workings: Workings) -> None:
        self._source, self._workings = source, workings
        columns = source.table.columns
        self._weights = next(({field: 1} for field in ("duration", "time") if field in columns), _WEIGHTS)
        self._cells = [_Cells(source, field) for field in self._weights]
        self._scales = max(_scales(project, source, self._weights), key=lambda each: self._fit(each, steps))
        self.columns = [_Column(*pair, workings) for pair in zip(self._cells, self._scales, strict=True)]

    def read(self, step: Step, position: Formula) -> Formula:
        given = number(step.activity.duration)
        terms = [column.read(step, position).text for column in self.columns]
        if not self._fit(self._scales, [step]):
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
            value, cell = self._source.value(source_row, column.column), column.at(position)
            if (
                value is not None
                and namesake
                and value == self._source.value(namesake.source_row, column.column)
            ):
                yield column.compare(cell, column.typed.address(namesake.row))
            elif isinstance(value, str) and not value.strip()[:1].isdecimal():
                yield column.compare(cell, self._workings.aside(value).text)

    def _fit(self, scales: Sequence[Scale], steps: Sequence[Step]) -> int:
        """How many durations are what their cells say on these scales, and so may follow them."""
        weights = self._weights

        def fits(step: Step) -> bool:
            total: Number = 0
            for cells, weight, scale in zip(self._cells, weights.values(), scales, strict=True):
                value = cells.value(step)
                length = 0 if value is None else _length(cells.scale(step, scale), value)
                if length is None or cells.unit_is_unknown(step):
                    return False
                total += weight * length
            return total == step.activity.duration * sum(weights.values())

        return sum(map(fits, steps))


def _scales(project: Project, source: Ranges, fields: Collection[str]) -> Iterator[list[Scale]]:
    """The scales that the reader may have used, likeliest first: a header in two rows can hide its unit."""
    table, base = source.table, Unit(project.unit)
    values = [value for field in fields for value in source.values(table.columns[field])[1:]]
    scale = Scale(project.hours_per_day, base, base, numbers.decimal_mark(values))
    units = [read_header(table.headers[field]).unit for field in fields]
    for usual in (
        next(filter(None, units), base),
        *map(Unit, sorted({*vocabulary.phrases("units").values()})),
    ):
        yield [replace(scale, bare=unit or usual) for unit in units]


@lru_cache(maxsize=4096, typed=True)
def _length(scale: Scale, value: Constant) -> Number | None:
    try:
        return scale.duration(value).length
    except BadValueError:
        return None


class _Cells:
    """A column as it was read: a cell may be merged over several rows, and a row may have its own unit."""

    def __init__(self, source: Ranges, field: str) -> None:
        self.source, self.field, self.column = source, field, source.table.columns[field]
        book, table = source.book, source.table
        merged = book.merged(table.sheet, self.column) if isinstance(book, FormattedBook) else {}
        rows = range(table.header_row + 1, table.last_row + 1)
        self.tops = {
            row: top
            for top, bottom in merged.items()
            if top in rows
            for row in range(top + 1, min(bottom + 1, rows.stop))
        }
        """For a row that a merged cell covers, the row that holds its value."""
        layout = Layout(table.sheet, source.rows, table.header_row, table.header_row, source.headers())
        units = units_by_row(Grid(book, layout, rows, Findings()), self.column)
        self._units = {row: unit for row, unit in zip(rows, units, strict=False) if unit}

    def value(self, step: Step) -> Constant:
        return self.source.value(self._row(step), self.column)

    def scale(self, step: Step, usual: Scale) -> Scale:
        unit = self._units.get(self._row(step))
        return replace(usual, bare=unit) if unit else usual

    def unit_is_unknown(self, step: Step) -> bool:
        """A number format may name a unit, but is asked for it only while its cell holds a number."""
        has_unit = self._row(step) in self._units
        return bool(self._units) and not has_unit and not isinstance(self.value(step), int | float)

    def _row(self, step: Step) -> int:
        return self.tops.get(step.source_row, step.source_row)


class _Column:
    """The duration, or one of the three estimates."""

    def __init__(self, cells: _Cells, scale: Scale, workings: Workings) -> None:
        source, field = cells.source, cells.field
        self.column, self.value = cells.column, cells.value
        self._source, self._cells, self._scale = source, cells, scale
        self._values = source.values(self.column)
        self.compare = same(self._values)
        self._mark = scale.decimal_mark or "."
        self.typed, self._was, self._unit, self._days = (
            workings.lane(f"{field.capitalize()} {what}")
            for what in ("now", "at first", "less its digits", "read")
        )
        factors = self._factors()
        self._words = workings.lane(f"{field.capitalize()} units", factors).whole
        self._factors_range = workings.lane("Length of the unit", map(plain, factors.values())).whole

    def _factors(self) -> dict[str, Number]:
        """What one of each unit comes to: those of English, and any other that the column uses."""
        used = {"".join(v.lower().split()).lstrip(_DIGITS + ".,") for v in self._values if isinstance(v, str)}
        words = sorted({*vocabulary.by_language("units")["en"], *(word.rstrip("?") for word in used)})
        known = [word for word in words if word != "m" and (unit := unit_named(word)) and not unit.elapsed]
        return {f"1{word}": days for word in known if (days := _length(self._scale, f"1{word}")) is not None}

    def unchanged(self, row: int) -> str:
        return self.compare(self.typed.address(row), self._was.address(row))

    def became_a_time(self, row: int, position: Formula) -> str:
        """CELL knows only some formats, and on the web none. A date gives itself away by its size, too."""
        typed, (low, high) = self.typed.address(row), _DATES_OF_TODAY
        formatted = f'IFERROR(LEFT(CELL("format",{self.at(position)}))="D",FALSE)'
        is_new_number = f"AND(ISNUMBER({typed}),NOT({self.unchanged(row)}))"
        return f"IF({is_new_number},OR(AND({typed}>{low},{typed}<{high}),{formatted}),FALSE)"

    def at(self, position: Formula) -> str:
        return f"INDEX({self._source.range(self.column)},{position.text})"

    def read(self, step: Step, position: Formula) -> Formula:
        row, value, scale = step.row, self.value(step), self._cells.scale(step, self._scale)
        top = self._cells.tops.get(step.source_row)
        cell = self._source.cell(top, self.column) if top else self.at(position)
        now = Formula(f'IF(ISBLANK({cell}),"",{cell})', "" if value is None else value)
        typed = self.typed.put(row, now).text
        self._was.put(row, value)
        unit = self._unit.put(row, self._without_digits(typed, value)).text
        bare = _length(scale, timedelta(1) if isinstance(value, time | timedelta) else 1) or 0
        scaled = typed if bare == 1 else f"{typed}*{bare.numerator}/{bare.denominator}"
        parsed = self._parsed(f"TRIM({typed})", unit, _length(scale, 1) or 0)
        fresh = f"IF(ISNUMBER({typed}),IF({typed}<0,NA(),{scaled}),{parsed})"
        days = number(_length(scale, value) or 0)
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

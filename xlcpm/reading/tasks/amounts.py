"""Columns of durations and of costs, which activities and arcs have alike."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from xlcpm.common.cells import Value
from xlcpm.common.exact import Number, exact, show
from xlcpm.common.wording import listing
from xlcpm.model import Estimates, TimeColumn
from xlcpm.model.fields import ESTIMATES
from xlcpm.reading.tables.basis import TimeBasis
from xlcpm.reading.tables.grid import Grid, read_yes_or_no
from xlcpm.reading.tables.units import units_by_row, warn_of_unread_units
from xlcpm.reading.values import ceilings, numbers, vocabulary
from xlcpm.reading.values.durations import Scale, Span, Unit, unit_named
from xlcpm.reading.values.findings import BadValueError
from xlcpm.reading.values.text import fault_of, fold, quoted, text_of

_TRIPLE = re.compile(r"[(\[]? *([\d.]{1,9}) *([,;/–-]) *([\d.]{1,9}) *\2 *([\d.]{1,9}) *[)\]]?")


def time_fields(grid: Grid) -> tuple[str, ...]:
    """The fields that hold durations. A table with typed dates may have none."""
    return tuple(field for field in ("duration", *ESTIMATES) if field in grid)


def main_time_field(grid: Grid) -> str:
    return next(field for field in ("duration", "likely", "finish", "start") if field in grid)


def rows_with_time(grid: Grid) -> list[bool]:
    """Whether each row says something about its duration, be it readable or not."""
    columns = [grid.peek(grid.columns[field]) for field in time_fields(grid)] or [[None] * len(grid)]
    empty = {v for column in columns for v in set(column) if v is None or _is_dash(v)}
    filled = [[value not in empty for value in column] for column in columns]
    return filled[0] if len(filled) == 1 else [any(row) for row in zip(*filled, strict=True)]


def _is_dash(value: Value) -> bool:
    return isinstance(value, str) and not value[0].isdecimal() and vocabulary.says_nothing(value)


class Durations(NamedTuple):
    """A table's durations by row, and how each of their columns was read."""

    spans: list[Span | None]
    estimates: list[Estimates | None]
    columns: dict[str, TimeColumn]


def read_durations(grid: Grid, basis: TimeBasis, rows: list[int], signed: bool = False) -> Durations:
    durations = Durations([None] * len(grid), [None] * len(grid), {})
    triples = _three_in_a_cell(grid, basis, rows)
    plain = [row for row in rows if row not in triples] if triples else rows
    spans = []
    for field in time_fields(grid):
        scale = basis.scale_of(grid, field)
        if field != "duration":
            mark = numbers.decimal_mark(value for each in ESTIMATES for value in grid.values(each))
            scale = replace(scale, decimal_mark=mark)
        units = units_by_row(grid, grid.columns[field])
        spans.append(_read_column(grid, field, scale, units, plain, signed))
        durations.columns[field] = _as_read(grid, field, scale, units)
    if spans and basis.dated and not basis.is_inferred and "finish" not in grid:
        warn_of_unread_units(grid, grid.columns[main_time_field(grid)])
    if len(spans) == 1:
        durations.spans[:] = spans[0]
    for row, estimates in triples.items():
        durations.estimates[row], durations.spans[row] = estimates, Span(estimates.mean)
    for row in rows if len(spans) > 1 else ():
        a, m, b = (column[row] for column in spans)
        if a and m and b:
            durations.estimates[row] = estimates = Estimates(a.length, m.length, b.length)
            durations.spans[row] = Span(estimates.mean, m.elapsed)
            if not a.length <= m.length <= b.length:
                message = f"the estimates {listing(list(map(show, estimates)))} are not in rising order."
                grid.findings.warn(message, grid.cell(row, "likely"), kind="Estimates out of order")
        for field in ESTIMATES:
            if grid.values(field)[row] is None:
                grid.findings.error("this estimate is missing. Give all three.", grid.cell(row, field))
    return durations


def _three_in_a_cell(grid: Grid, basis: TimeBasis, rows: list[int]) -> dict[int, Estimates]:
    """Three rising numbers in place of a duration, as in `(1, 2, 9)`, are its estimates."""
    if "duration" not in grid:
        return {}
    values, found = grid.peek(grid.columns["duration"]), dict[Value, Estimates]()
    scale = replace(basis.scale_of(grid, "duration"), decimal_mark=None)
    for value in set(values):
        if isinstance(value, str) and (parts := _TRIPLE.fullmatch(value)) and not scale.quietly(value):
            lengths = [span.length for part in parts.group(1, 3, 4) if (span := scale.quietly(part))]
            if len(lengths) == len(ESTIMATES) and lengths == sorted(lengths):
                found[value] = Estimates(*lengths)
    return {row: found[values[row]] for row in rows if values[row] in found} if found else {}


def _read_column(
    grid: Grid, field: str, scale: Scale, units: list[Unit | None], rows: list[int], signed: bool
) -> list[Span | None]:
    parse = Scale.span if signed else Scale.duration
    spans = grid.read(field, partial(parse, scale), rows)
    for unit in filter(None, dict.fromkeys(units)):
        own = [row for row in rows if units[row] == unit]
        converted = grid.read(field, partial(parse, replace(scale, bare=unit)), own)
        for row in own:
            spans[row] = converted[row]
    return spans


def _as_read(grid: Grid, field: str, scale: Scale, units: list[Unit | None]) -> TimeColumn:
    """The words for units are those of English, and any other that the column uses."""
    typed = ("".join(value.lower().split()) for value in set(grid.values(field)) if isinstance(value, str))
    words = {
        *vocabulary.by_language("units")["en"],
        *(text.lstrip("0123456789.,").rstrip("?") for text in typed),
    }
    named = {word: unit for word in sorted(words - {"m"}) if (unit := unit_named(word)) and not unit.elapsed}
    one = cache(scale.one)
    return TimeColumn(
        bare=one(scale.bare),
        bare_by_row={number: one(unit) for number, unit in zip(grid.numbers, units, strict=False) if unit},
        clock=exact(24 * one(Unit("hour"))),
        words={word: one(unit) for word, unit in named.items()},
        decimal_mark=scale.decimal_mark or ".",
        merged=grid.merged.get(grid.columns[field], {}),
    )


def mark_of_costs(values: list[Value]) -> str | None:
    """The decimal mark. A decimal has no need of a zero at its end, so one there speaks for thousands."""
    mark = numbers.decimal_mark(values)
    if mark or not (doubtful := list(filter(numbers.may_be_thousands, values))):
        return mark
    return "," if any(str(value).endswith("0") for value in doubtful) else "."


def read_costs(grid: Grid, rows: list[int]) -> list[Number | None]:
    if "cost" not in grid:
        return [None] * len(grid)
    values = grid.values("cost")
    mark = numbers.decimal_mark(values)
    if not mark and (doubtful := [row for row in rows if numbers.may_be_thousands(values[row])]):
        mark = mark_of_costs([values[row] for row in doubtful])
        first = values[doubtful[0]]
        message = f"{first} is read as {show(numbers.money(first, mark))}, and the other costs alike."
        grid.findings.warn(
            f"{message} If that is wrong, write it with two decimals.", grid.cell(doubtful[0], "cost")
        )
    unread: list[Value] = []

    def cost(value: Value) -> Number:
        try:
            return 0 if _is_dash(value) else numbers.money(value, mark)
        except BadValueError:
            if "choice" in grid:
                raise
            unread.append(value)  # With nothing to choose between, no date depends on a cost.
            return 0

    costs = grid.read("cost", cost, rows)
    if unread:
        message = f"{quoted(unread[0])} is not an amount. It counts as 0, as do any others like it."
        grid.findings.warn(message, grid.cell(values.index(unread[0]), "cost"))
    return costs


def read_choices(grid: Grid, rows: list[int]) -> tuple[list[str | None], list[bool | None]]:
    """The choice that each row belongs to, and whether it is the chosen one."""
    spellings: dict[str, str] = {}

    def choice(value: Value) -> str | None:
        text = text_of(value)
        return spellings.setdefault(fold(text), text) if text.strip("-–— ") else None

    choices, chosen = grid.read("choice", choice, rows), grid.read("chosen", read_yes_or_no, rows)
    taken: dict[str, int] = {}
    for row in rows if "chosen" in grid else ():
        name = choices[row]
        if name and chosen[row] and taken.setdefault(name, row) != row:
            other = grid.cell(taken[name], "chosen").address
            message = f"{quoted(name)} already has a chosen alternative, in {other}. Mark one only."
            grid.findings.error(message, grid.cell(row, "chosen"))
    return choices, chosen


def extra_columns(grid: Grid, in_use: set[int]) -> list[int]:
    """The headed columns that are carried along."""
    return [column for column, header in grid.layout.headers.items() if header.text and column not in in_use]


def read_extras(grid: Grid, columns: list[int]) -> list[tuple[Value, ...]]:
    carried = [grid.raw(column) for column in columns]
    for column, values in zip(columns, carried, strict=True):
        for row, value in enumerate(values):
            if type(value) is str and len(value) > ceilings.CELL_LENGTH and (fault := fault_of(value)):
                grid.findings.error(fault, grid.cell(row, column))
    return list(zip(*carried, strict=True)) if carried else [()] * len(grid)

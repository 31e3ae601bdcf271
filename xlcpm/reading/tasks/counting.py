"""What a table's dates show of how it counts: which days are worked, and what a duration means."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from itertools import islice
from typing import NamedTuple

from xlcpm.model.workdays import WorkDays
from xlcpm.reading.tables.basis import TimeBasis
from xlcpm.reading.tables.grid import Grid
from xlcpm.reading.tables.headers import MAPPED
from xlcpm.reading.tasks.typed import Typed
from xlcpm.reading.values.durations import DAY, Scale, Unit
from xlcpm.reading.values.majorities import most, nearly_all
from xlcpm.reading.values.text import text_of

WEEK = Unit("week")
_SAMPLE = 500
_SATURDAY = 5
_FAR_BEYOND = 100


class Counting(NamedTuple):
    column: int
    """The column of durations."""
    bare: Unit
    every_day: bool


def agreed_counting(
    grid: Grid, typed: Typed, basis: TimeBasis, days: WorkDays, may_vary: bool
) -> Counting | None:
    """The reading of the durations that most rows bear out, if four in five do. Working days win a tie.

    `days` are those of the default calendar. Unless the week `may_vary`, the planner has named it.
    """
    origin = basis.start.toordinal() if basis.start else 0
    both = (
        (row, start.toordinal() - origin, finish.toordinal() - origin + 1)
        for row, (start, finish) in enumerate(zip(typed.starts, typed.finishes, strict=True))
        if isinstance(start, date) and isinstance(finish, date)
    )
    rows = list(islice(both, _SAMPLE))

    def agreement(counting: Counting) -> float:
        scale = replace(basis.scale, bare=counting.bare, base=DAY, every_day=counting.every_day)
        values, fitting, timed = grid.peek(counting.column), 0, 0
        for row, since, until in rows:
            if (span := scale.quietly(values[row])) and span.length:
                worked = until - since if counting.every_day or span.elapsed else days.between(since, until)
                timed += 1
                # A part of a day may reach into one more.
                fitting += 0 <= worked - math.ceil(span.length) <= (span.length % 1 > 0)
        return fitting / timed if timed and nearly_all(fitting, timed) else 0

    merits = {counting: agreement(counting) for counting in _countings(grid, may_vary)}
    return max(merits, key=merits.__getitem__) if any(merits.values()) else None


def _countings(grid: Grid, may_vary: bool) -> Iterator[Counting]:
    units = {column: grid.layout.headers[column].unit for column in grid.layout.columns("duration", "time")}
    for every_day in (False, True) if may_vary else (False,):
        yield from (
            Counting(c, unit or DAY, every_day) for c, unit in units.items() if _suits(unit, every_day)
        )
    yield from (Counting(column, WEEK, False) for column, unit in units.items() if not unit)


def _suits(unit: Unit | None, every_day: bool) -> bool:
    """A column that is headed "calendar days" speaks for working every day, and so must not tie with it."""
    return every_day or not (unit and unit.elapsed)


def efforts(grid: Grid, typed: Typed, has_links: bool) -> list[int]:
    """The columns beside two dates, such as "Estimate", that count something else than how long a row runs.

    Where there are links, only numbers far beyond the dates are set aside, such as Jira's seconds.
    """
    both = (row for row in range(len(grid)) if typed.starts[row] and typed.finishes[row])
    days = {row: span[1] - span[0] for row in islice(both, _SAMPLE) if (span := typed.span(row))}

    def is_effort(column: int) -> bool:
        header, values = grid.layout.headers[column], grid.peek(column)
        if header.rank == MAPPED or (header.unit and not header.is_effort):
            return False
        spans = {row: span for row, value in enumerate(values[:_SAMPLE]) if (span := Scale().quietly(value))}
        compared = [spans[row].length > _FAR_BEYOND * days[row] for row in spans if row in days]
        if has_links or any(compared):
            return most(sum(compared), len(compared))
        if header.is_effort or all(span.in_hours for span in spans.values()):
            return True
        is_needed = any(typed.starts[row] and not typed.finishes[row] for row in spans)
        return not is_needed and not any(sign.isalpha() for row in spans for sign in text_of(values[row]))

    return list(filter(is_effort, grid.layout.columns("time"))) if typed.are_dates and days else []


def touches_weekends(typed: Typed) -> bool:
    ends = {*typed.starts, *typed.finishes}
    return any(isinstance(each, date) and each.weekday() >= _SATURDAY for each in ends)

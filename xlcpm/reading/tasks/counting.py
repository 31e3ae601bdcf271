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
from xlcpm.reading.tasks.typed import Typed
from xlcpm.reading.values.durations import DAY, Unit
from xlcpm.reading.values.majorities import nearly_all

WEEK = Unit("week")
_SAMPLE = 500
_SATURDAY = 5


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


def touches_weekends(typed: Typed) -> bool:
    ends = {*typed.starts, *typed.finishes}
    return any(isinstance(each, date) and each.weekday() >= _SATURDAY for each in ends)

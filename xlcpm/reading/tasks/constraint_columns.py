"""What each row says under Constraint and Constraint date, in the words of MS Project or P6."""

from __future__ import annotations

from operator import add
from typing import cast

from xlcpm.model import Constraint, ConstraintType
from xlcpm.reading.tables.basis import GIVE_A_START, TimeBasis
from xlcpm.reading.tables.grid import Grid
from xlcpm.reading.values import vocabulary
from xlcpm.reading.values.text import quoted

_UNDATED = "as_late_as_possible"


def read_constraints(grid: Grid, basis: TimeBasis, rows: list[int]) -> list[tuple[Constraint, ...]]:
    firsts, seconds = (_read(grid, basis, rows, field) for field in ("constraint", "secondary_constraint"))
    return list(map(add, firsts, seconds))


def _read(grid: Grid, basis: TimeBasis, rows: list[int], field: str) -> list[tuple[Constraint, ...]]:
    dates = f"{field}_date"
    found: list[tuple[Constraint, ...]] = [()] * len(grid)
    if field not in grid:
        return found
    kinds = grid.read(field, lambda value: vocabulary.meaning("constraints", value), rows)
    for row in (row for row in rows if kinds[row] == _UNDATED):
        found[row] = (Constraint("as_late_as_possible", cell=grid.cell(row, field)),)
    bound = [row for row in rows if kinds[row] not in (None, "free", _UNDATED)]
    if bound and not basis.dated:
        message = f"constraints are not used, as the project has no start date. {GIVE_A_START}."
        grid.findings.warn(message, grid.cell(min(bound), field))
        return found
    moments, typed = grid.read(dates, basis.moment, bound), grid.values(dates)
    for row in bound:
        cell = grid.cell(row, dates if dates in grid else field)
        if moments[row] is not None:
            found[row] = (Constraint(cast(ConstraintType, kinds[row]), moments[row], cell),)
        elif vocabulary.says_nothing(typed[row]):
            kind = quoted(grid.values(field)[row])
            grid.findings.error(f"the constraint {kind} has no date. Type one under Constraint date.", cell)
    return found

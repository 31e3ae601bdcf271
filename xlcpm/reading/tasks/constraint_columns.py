"""What each row says under Constraint and Constraint date, in the words of MS Project or P6."""

from __future__ import annotations

from typing import cast

from xlcpm.model import Constraint, ConstraintType
from xlcpm.reading.tables.basis import GIVE_A_START, TimeBasis
from xlcpm.reading.tables.grid import Grid
from xlcpm.reading.values import vocabulary
from xlcpm.reading.values.text import quoted

_UNDATED = "as_late_as_possible"


def read_constraints(grid: Grid, basis: TimeBasis, rows: list[int]) -> list[tuple[Constraint, ...]]:
    found: list[tuple[Constraint, ...]] = [()] * len(grid)
    if "constraint" not in grid:
        return found
    kinds = grid.read("constraint", lambda value: vocabulary.meaning("constraints", value), rows)
    for row in (row for row in rows if kinds[row] == _UNDATED):
        found[row] = (Constraint("as_late_as_possible", cell=grid.cell(row, "constraint")),)
    bound = [row for row in rows if kinds[row] not in (None, "free", _UNDATED)]
    if bound and not basis.dated:
        message = f"constraints are not used, as the project has no start date. {GIVE_A_START}."
        grid.findings.warn(message, grid.cell(min(bound), "constraint"))
        return found
    moments, typed = grid.read("constraint_date", basis.moment, bound), grid.values("constraint_date")
    for row in bound:
        cell = grid.cell(row, "constraint_date" if "constraint_date" in grid else "constraint")
        if moments[row] is not None:
            found[row] = (Constraint(cast(ConstraintType, kinds[row]), moments[row], cell),)
        elif vocabulary.says_nothing(typed[row]):
            kind = quoted(grid.values("constraint")[row])
            grid.findings.error(f"the constraint {kind} has no date. Type one under Constraint date.", cell)
    return found

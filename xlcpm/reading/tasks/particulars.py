"""The columns that say how P6 or MS Project places an activity: its kind, its delay, and dates of its own."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from xlcpm.common.cells import Value
from xlcpm.common.exact import Number
from xlcpm.model.actuals import TypedDates
from xlcpm.reading.tables.basis import TimeBasis
from xlcpm.reading.tables.grid import Grid
from xlcpm.reading.values import vocabulary
from xlcpm.reading.values.durations import Unit
from xlcpm.reading.values.findings import BadValueError
from xlcpm.reading.values.text import quoted

_ELAPSED_DAY = Unit("day", elapsed=True)


def read_particulars(
    grid: Grid, basis: TimeBasis, rows: list[int], typed: Sequence[TypedDates | None]
) -> dict[str, Sequence[Any]]:
    """The values for each row, by the attribute of `Activity` that takes them."""
    found: dict[str, Sequence[Any]] = {}
    if "resume" in grid:
        found["resume"] = grid.read(
            "resume", lambda v: None if vocabulary.says_nothing(v) else basis.instant(v), rows
        )
    if "levelling_delay" in grid:
        scale = replace(basis.scale_of(grid, "levelling_delay"), bare=_ELAPSED_DAY)

        def delay(value: Value) -> Number:
            return 0 if vocabulary.says_nothing(value) else scale.duration(value).length

        found["delay"] = [each or 0 for each in grid.read("levelling_delay", delay, rows)]
    if "scheduled_as" in grid or "manual_start" in grid:
        kinds, dates = grid.read("scheduled_as", _read_kind, rows), list(typed)
        starts, finishes = (
            grid.read(field, basis.moment, rows) for field in ("manual_start", "manual_finish")
        )
        for row in rows:
            if starts[row] is not None:
                kinds[row], dates[row] = "manual", TypedDates(starts[row], finishes[row])
            elif finishes[row] is not None:
                grid.findings.error(
                    "a manual finish needs a manual start. Type one.", grid.cell(row, "manual_start")
                )
        found |= {"kind": kinds, "typed": dates}
    return found


def _read_kind(value: Value) -> str | None:
    kind = vocabulary.meaning("kinds", value)
    if kind is None and not vocabulary.says_nothing(value):
        raise BadValueError(
            f"{quoted(value)} is no kind of activity. "
            "Write Start milestone, Finish milestone or Level of effort."
        )
    return None if kind == "task" else kind

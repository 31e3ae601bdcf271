"""Records what in a table the schedule rests on, so that the live sheet can watch it."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from xlcpm.model import Table
from xlcpm.model.fields import Trait, having
from xlcpm.reading.tables.basis import TimeBasis
from xlcpm.reading.tables.grid import Grid
from xlcpm.reading.tables.units import has_unit_column
from xlcpm.reading.tasks.amounts import Durations
from xlcpm.reading.values import vocabulary


def describe(
    grid: Grid,
    basis: TimeBasis,
    durations: Durations,
    called: Mapping[str, str],
    extras: Sequence[int] = (),
    also: Collection[int] = (),
    order_matters: bool = False,
) -> Table:
    """`also` are further columns that the links or the outline rest on."""
    times = {grid.columns[field] for field in durations.columns}
    idle = having(Trait.INERT) + having(Trait.PROGRESS)
    logic = {column for field, column in grid.columns.items() if field not in idle}
    for column, header in grid.layout.headers.items():
        is_dormant = header.field in having(Trait.DORMANT) and not grid.is_filled(column)
        if (
            is_dormant
            or header.field in having(Trait.SEVERAL)
            or vocabulary.meaning("words", header.text) == "parent"
        ):
            logic.add(column)
    logic.update(also, (column + 1 for column in times if has_unit_column(grid, column)))
    lengths = [field for field in (*durations.columns, "lag", "max_lag") if field in grid]
    return replace(
        grid.table(called, extras),
        units={called.get(field, field): basis.unit_of(grid, field).name for field in lengths},
        times={called.get(field, field): column for field, column in durations.columns.items()},
        logic_columns=sorted(logic - times),
        order_matters=order_matters,
    )

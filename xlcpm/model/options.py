"""What a user can ask of a command besides the workbook. A flag wins over the `Settings` sheet."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from xlcpm.common.cells import Value

Goal = Literal["acceptable", "cheapest", "fastest", "frontier", "all"]
Method = Literal["auto", "enumerate", "solver"]

MATRIX_LIMIT = 500
TIME_LIMIT = 60.0
VARIANT_LIMIT = 1000


@dataclass(frozen=True)
class Options:
    """Values are as typed, and are read like the cells that they stand in for."""

    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    """A header for each field that it names: `{"duration": "Tage"}`."""
    date_order: Value = None
    """`dmy` or `mdy`, for dates typed as text that could be either."""
    encoding: str | None = None
    """Of a CSV file that does not mark its own."""

    start: Value = None
    calendar: Value = None
    hours_per_day: Value = None
    deadline: Value = None
    budget: Value = None
    horizon: Value = None

    working_days: Value = None
    """This and the next three change the default calendar."""
    pattern: Value = None
    country: Value = None
    holidays: Sequence[Value] = ()

    choose: Sequence[str] = ()
    as_printed: bool = False
    matrix_limit: int = MATRIX_LIMIT

    goal: Goal | None = None
    method: Method = "auto"
    time_limit: float = TIME_LIMIT
    limit: int = VARIANT_LIMIT

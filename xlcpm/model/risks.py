"""What may go otherwise than planned, and how a simulation draws it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from xlcpm.common.cells import Cell
from xlcpm.common.errors import Problem
from xlcpm.common.exact import Number, exact, show
from xlcpm.common.wording import listing
from xlcpm.model.records import Estimates

Distribution = Literal["pert", "triangular", "uniform"]

RUNS = 10_000
MOST_RUNS = 1_000_000

_NO_DELAY = Estimates(0, 0, 0)


def disorder(estimates: Estimates) -> str | None:
    """What is wrong with estimates from which nothing can be drawn."""
    if 0 <= estimates.optimistic <= estimates.likely <= estimates.pessimistic:
        return None
    shown = listing([show(exact(each)) for each in estimates])
    return f"the estimates {shown} are out of order. Let them rise: optimistic, most likely, pessimistic."


@dataclass(frozen=True)
class Risk:
    """Something that may happen. If it does, one draw from `delay` is added to each of its activities."""

    name: str
    chance: Number | float
    """From 0 to 1."""
    activities: Sequence[str] = ()
    """Their IDs. It may have none, and then it only costs money."""
    delay: Estimates = _NO_DELAY
    cost: Number = 0
    cell: Cell | None = None


@dataclass(frozen=True)
class Sampling:
    """How a simulation is run. Each field is also an option, and a row of `Settings`."""

    runs: int = RUNS
    seed: int = 0
    distribution: Distribution = "pert"
    spread: tuple[Number | float, Number | float] | None = None
    """By what percentages the work that has no estimates may be shorter and longer: `(-10, 30)`."""
    correlation: Number | float = 0
    """From 0, where each duration is drawn alone, to 1, where all run long together."""
    confidence: Number | float | None = None
    """In what share of its runs a variant must keep the deadline, from 0 to 1."""


@dataclass(frozen=True)
class Reservations:
    """What the reader found in the cells that only a simulation uses. No other job is troubled with it."""

    errors: Sequence[Problem] = ()
    warnings: Sequence[Problem] = ()

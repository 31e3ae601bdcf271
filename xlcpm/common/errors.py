"""What can go wrong, in words meant for the user."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from xlcpm.common.cells import Cell


class Problem(NamedTuple):
    """An error or a warning: what is the matter, the remedy, and where."""

    message: str
    cell: Cell | None = None

    def __str__(self) -> str:
        return f"{self.cell}: {self.message}" if self.cell else self.message


class XlcpmError(Exception):
    """The root of all that xlcpm raises on purpose. Its text has one line for each problem."""

    def __init__(self, *problems: Problem | str) -> None:
        self.problems = tuple(Problem(p) if isinstance(p, str) else p for p in problems)
        super().__init__(*self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))

    @property
    def cell(self) -> Cell | None:
        """The first cell to look at."""
        return next((problem.cell for problem in self.problems if problem.cell), None)


class InputError(XlcpmError):
    """The input, an option or the place to write to is at fault. Commands exit with 2."""


class NoAnswerError(XlcpmError):
    """The input is sound but has no answer. Commands exit with 1."""


class InfeasibleError(NoAnswerError):
    """No schedule keeps every link, or none ends within the horizon."""

    def __init__(self, *problems: Problem | str, cycle: Sequence[str] = ()) -> None:
        super().__init__(*problems)
        self.cycle = list(cycle)
        """The IDs on the links in conflict, in order; empty if only the horizon is in the way."""

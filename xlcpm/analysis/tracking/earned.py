"""Earned value: how much of the budget was to be worked by now, how much has been, and at what cost."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from xlcpm.analysis.tracking.stretches import Stretch

_ROUNDING = 1e-9


class Earned(NamedTuple):
    """A figure is None where what it rests on is missing: a status date, actual costs, or any work done."""

    bac: float
    pv: float | None = None
    ev: float | None = None
    ac: float | None = None

    @property
    def spi(self) -> float | None:
        return self.ev / self.pv if self.pv and self.ev is not None else None

    @property
    def cpi(self) -> float | None:
        return self.ev / self.ac if self.ac and self.ev is not None else None

    @property
    def eac(self) -> float | None:
        """What the project will cost if the rest goes as the work so far has.

        >>> Earned(bac=100, pv=50, ev=40, ac=80).eac
        200.0
        """
        if not self.cpi or self.ac is None or self.ev is None:
            return None
        return self.ac + (self.bac - self.ev) / self.cpi


class Curve:
    """Amounts, each spread evenly over the working time of its stretch, as they add up over time."""

    def __init__(self, amounts: Iterable[tuple[Stretch, float]]) -> None:
        self._amounts: dict[Stretch, float] = defaultdict(float)
        for stretch, amount in amounts:
            self._amounts[stretch] += amount

    def at(self, moment: int) -> float:
        return sum(amount * stretch.share_by(moment) for stretch, amount in self._amounts.items())

    def reaching(self, amount: float, since: int, until: int) -> int:
        """The first moment between these two by which it has come to an amount."""
        return since + bisect_left(range(since, until), amount * (1 - _ROUNDING), key=self.at)

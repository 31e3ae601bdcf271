"""Correlations over more runs than the memory could hold."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from xlcpm.analysis.risk.runner import Amounts


class Correlations:
    """Pearson's correlation of each of several series with one other, from running sums."""

    def __init__(self, count: int) -> None:
        self._runs, self._firsts = 0, np.zeros(count + 1)
        self._sums = np.zeros((3, count + 1))

    def add(self, series: Sequence[Amounts], other: Amounts) -> None:
        if not self._runs:
            self._firsts[:] = [each[0] for each in (*series, other)]
        self._runs += len(other)
        # Counted from its first value, a series that never changes sums to exactly 0.
        against = other - self._firsts[-1]
        for place, each in enumerate((*series, other)):
            own = each - self._firsts[place]
            self._sums[:, place] += own.sum(), np.einsum("i,i", own, own), np.einsum("i,i", own, against)

    def result(self) -> list[float]:
        means, squares, products = self._sums / max(1, self._runs)
        deviations = np.sqrt((squares - means**2).clip(min=0))
        scales, covariances = deviations * deviations[-1], products - means * means[-1]
        found = np.divide(covariances, scales, out=np.zeros_like(scales), where=scales > 0)
        return list(map(float, found[:-1].clip(-1, 1)))

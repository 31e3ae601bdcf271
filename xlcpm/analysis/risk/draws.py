"""Draws the durations of the work and the fate of the risks, run after run.

Each draw begins as a normal *score*, so that scores can share a common part (a Gaussian copula). A table
then gives the duration that is as rare as the score.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from hashlib import blake2b
from typing import NamedTuple

import numpy as np

from xlcpm.analysis.risk.batch import Mask
from xlcpm.analysis.risk.runner import Amounts
from xlcpm.model.risks import Distribution, Risk, Sampling

_FARTHEST, _STEPS = 5.5, 512
"""The table has so many steps, from minus this score to plus it. It errs by less than 0.01% of a range."""
_SCORES = np.linspace(-_FARTHEST, _FARTHEST, _STEPS + 1)
_SHARES: Amounts = np.array([math.erfc(-score / math.sqrt(2)) / 2 for score in _SCORES])
_KNOTS = (1 - np.cos(np.linspace(0, math.pi, 1025))) / 2
"""From 0 to 1, and closest together at the ends, where a density changes fastest."""
_MIDDLES = (_KNOTS[1:] + _KNOTS[:-1]) / 2


class Range(NamedTuple):
    """Three estimates as floats."""

    least: float
    likely: float
    most: float


class Doubt(NamedTuple):
    """A piece of work whose duration may differ from the plan."""

    number: int
    id: str
    range: Range
    risks: Sequence[int]
    """The places of its risks among all that are drawn."""


class Drawn(NamedTuple):
    """What some runs have drawn."""

    lengths: dict[int, Amounts]
    """By the number of the work, with the delays of its risks."""
    strikes: list[Mask]
    delays: list[Amounts]
    """For each risk; 0 where it does not strike."""


class Dice:
    """Each piece of work and each risk has its own stream of numbers, which follows from its name.

    So neither the order of the rows nor the size of a batch changes a result, and two variants of a project
    meet with the same luck.
    """

    def __init__(self, doubts: Sequence[Doubt], risks: Sequence[Risk], sampling: Sampling) -> None:
        self._doubts, self._risks, self._sampling = doubts, risks, sampling
        self._named: set[str] = set()
        self._common = self._stream("common")
        self._of_work = [self._stream(f"work {doubt.id}") for doubt in doubts]
        self._of_risks = [(self._stream(f"risk {r.name}"), self._stream(f"delay {r.name}")) for r in risks]

    def throw(self, size: int) -> Drawn:
        """The draws of the next so many runs."""
        drawn, correlation = Drawn({}, [], []), float(self._sampling.correlation)
        for risk, (whether, how_long) in zip(self._risks, self._of_risks, strict=True):
            strikes = whether.random(size) < float(risk.chance)
            drawn.strikes.append(strikes)
            drawn.delays.append(
                strikes * self._at(how_long.standard_normal(size), Range(*map(float, risk.delay)))
            )
        common = self._common.standard_normal(size) * math.sqrt(correlation)
        for doubt, stream in zip(self._doubts, self._of_work, strict=True):
            scores = stream.standard_normal(size)
            if correlation:
                scores = scores * math.sqrt(1 - correlation) + common
            lengths = self._at(scores, doubt.range)
            for risk_number in doubt.risks:
                lengths += drawn.delays[risk_number]
            drawn.lengths[doubt.number] = lengths
        return drawn

    def _stream(self, name: str) -> np.random.Generator:
        while name in self._named:
            name += "'"
        self._named.add(name)
        digest = blake2b(f"{self._sampling.seed} {name}".encode(errors="replace"), digest_size=16).digest()
        return np.random.default_rng(int.from_bytes(digest))

    def _at(self, scores: Amounts, estimates: Range) -> Amounts:
        least, likely, most = estimates
        if least == most:
            return np.full(len(scores), least)
        bases, slopes = _lines(self._sampling.distribution, (likely - least) / (most - least))
        steps = (scores * (_STEPS / (2 * _FARTHEST)) + _STEPS / 2).astype(np.intp)
        # This is most of the time that a simulation takes, so it makes as few arrays as it can.
        lengths: Amounts = slopes.take(steps, mode="clip")
        lengths *= scores
        lengths += bases.take(steps, mode="clip")
        lengths *= most - least
        lengths += least
        return lengths


@lru_cache(maxsize=8_192)
def _lines(distribution: Distribution, peak: float) -> tuple[Amounts, Amounts]:
    """For each step of the table, the value of its straight line at a score of 0, and its slope."""
    values = _quantiles(distribution, peak)
    slopes = np.diff(values) / np.diff(_SCORES)
    slopes[[0, -1]] = 0  # These two also hold beyond the table, where no value may leave the range.
    return values[:-1] - slopes * _SCORES[:-1], slopes


def _quantiles(distribution: Distribution, peak: float) -> Amounts:
    """For a range from 0 to 1 whose likeliest value is `peak`, the value that belongs to each score."""
    if distribution == "uniform":
        return _SHARES
    if distribution == "triangular":
        rising, falling = np.sqrt(_SHARES * peak), 1 - np.sqrt((1 - _SHARES) * (1 - peak))
        return np.asarray(np.where(peak > _SHARES, rising, falling))
    # PERT is the beta distribution whose mean is (least + 4 likely + most) / 6.
    weights = _MIDDLES ** (4 * peak) * (1 - _MIDDLES) ** (4 - 4 * peak) * np.diff(_KNOTS)
    return np.asarray(np.interp(_SHARES, np.append(0, weights.cumsum() / weights.sum()), _KNOTS))

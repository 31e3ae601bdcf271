"""The variants within some limits as an integer program.

It is a relaxation: each of those variants is a solution, at no more than its true cost and end. Numbers too
fine for the solver's tolerances are rounded down to a coarser unit, which keeps that true.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from xlcpm.analysis.variants.gaps import END, ORIGIN, Bundle
from xlcpm.analysis.variants.highs import Inequality, Program, Terms, Variable
from xlcpm.analysis.variants.parts import Parts
from xlcpm.common.exact import Number, exact

_LARGEST_COEFFICIENT = 1_000_000
_RADIX = 10_000
_TIE_RANGE = 4
"""So many of the latest ends are told apart where costs are equal."""
_WHOLE_TIMES_UP_TO = 5_000
"""Whole times make for stronger cuts, but a wide range of them is slow to narrow down."""


class Measure(NamedTuple):
    """A quantity that is at least `base` and so many units as the terms add up to."""

    terms: Terms
    base: Number = 0
    unit: Number = 1


class Formulation:
    """Variable `v` is 1 where part `v` is performed, or a dearer alternative to it.

    To branch on such a column splits a choice into its cheap and its dear half, which is much better than
    to split off one alternative. Rows are given in terms of the parts themselves, and translated here.
    """

    def __init__(self, parts: Parts) -> None:
        self.parts = parts
        self.program = Program([Variable(0, 1)] * len(parts.rows))
        self._end, self._time_unit, self._weight = -1, 1, 1
        self._dearer: dict[int, int] = {}
        for rivals in parts.groups:
            ladder = sorted(rivals, key=parts.costs.__getitem__)
            self._dearer.update(pairwise(ladder))
            self.program.rows += [Inequality({dear: 1, cheap: -1}, 0) for cheap, dear in pairwise(ladder)]
            if parts.is_certain(rivals):
                self.program.columns[ladder[0]] = Variable(1, 1)
        for part, predecessors in enumerate(parts.predecessors):
            self._add_reach(part, parts.by_rivalry(sorted(predecessors)))

    def performed(self, solution: Sequence[float]) -> frozenset[int]:
        taken = {part for part in range(len(self.parts.rows)) if solution[part] > 0.5}
        return frozenset(part for part in taken if self._dearer.get(part) not in taken)

    def require(self, row: Inequality) -> None:
        self.program.rows.append(Inequality(self._translate(row.terms), row.most))

    def minimise(self, terms: Terms) -> None:
        self.program.objective = self._translate(terms)

    def _translate(self, terms: Terms) -> Terms:
        dearer = ((self._dearer[part], -n) for part, n in terms.items() if part in self._dearer)
        columns = total([*terms.items(), *dearer])
        return {column: coefficient for column, coefficient in columns.items() if coefficient}

    def _add_reach(self, part: int, before: list[list[int]]) -> None:
        parts, rivals = self.parts, self.parts.rivals(part)
        if before and not any(map(parts.is_certain, before)):
            self.require(Inequality(total([(part, 1), *((v, -1) for group in before for v in group)]), 0))
        if not parts.is_certain(rivals):
            for group in before:
                self.require(Inequality(total([*((v, 1) for v in group), *((v, -1) for v in rivals)]), 0))

    def add_cost(self, budget: Number | None, is_objective: bool) -> Measure:
        """Each group of rivals counts by how much it exceeds its least cost."""
        parts = self.parts
        room = None if budget is None else budget - parts.least_cost
        extras: list[tuple[list[int], list[Number]]] = []
        for rivals in parts.groups:
            costs = parts.cost_options(rivals)
            extras.append((rivals, [cost - min(costs) for cost in costs]))
        penny = common_unit(extra for _, group in extras for extra in group if room is None or extra <= room)

        terms: dict[int, int] = {}
        constant = 0
        for rivals, group in extras:
            barred = [room is not None and extra > room for extra in group]
            pennies = [0 if bar else extra // penny for extra, bar in zip(group, barred, strict=True)]
            may_lapse = len(group) > len(rivals)
            if_none = pennies[-1] if may_lapse else 0
            constant += if_none
            terms.update((part, pennies[i] - if_none) for i, part in enumerate(rivals))
            if any(barred):
                none_barred = may_lapse and barred[-1]
                self.require(
                    Inequality({v: barred[i] - none_barred for i, v in enumerate(rivals)}, -none_barred)
                )
        step = _coarsening(max(map(abs, terms.values())))
        if room is not None and room < sum(max(group) for _, group in extras):
            most = max(room // penny, -1) - constant
            if is_objective:
                self.program.cutoff = most // step
            if step > 1:
                self._require_by_digits(Inequality(terms, most))
            elif not is_objective:
                self.require(Inequality(terms, most))
        rounded = {part: pennies // step for part, pennies in terms.items()}
        return Measure(rounded, parts.least_cost + constant * penny, step * penny)

    def _require_by_digits(self, row: Inequality) -> None:
        """A row of large numbers as in long addition: one for each digit, with a column for the carry.

        Were it rounded, variants that miss by pennies would pass, and there may be millions that tie.
        """
        (terms, most), columns = row, self.program.columns
        carried: dict[int, int] = {}
        while max(map(abs, terms.values())) > _RADIX:
            carry = len(columns)
            columns.append(Variable(0, len(self.parts.groups)))
            digits = {part: number % _RADIX for part, number in terms.items()}
            self.require(Inequality(digits | carried | {carry: -_RADIX}, most % _RADIX))
            terms = {part: number // _RADIX for part, number in terms.items()}
            most, carried = most // _RADIX, {carry: 1}
        self.require(Inequality({**terms, **carried}, most))

    def add_times(self, bundles: Sequence[Bundle], latest_end: int | None) -> Measure:
        """Adds a column for each start and one for the end, all on the axis."""
        longest: dict[int, int] = defaultdict(int)
        for tail, _, sides in bundles:
            longest[tail] = max(longest[tail], sum(max(side.values()) for side in sides))
        span = sum(longest.values())  # no path that visits each node once is longer
        span = span if latest_end is None else max(0, min(span, latest_end))
        unit = int(common_unit(n for bundle in bundles for side in bundle.sides for n in side.values()))
        unit *= _coarsening(-(-span // unit))
        span //= unit

        columns = self.program.columns
        column_of = {node: len(columns) + i for i, node in enumerate({END: 0, ORIGIN: 0} | longest)}
        columns += [Variable(0, span, span <= _WHOLE_TIMES_UP_TO)] * len(column_of)
        columns[column_of[ORIGIN]] = Variable(0, 0)
        for tail, head, sides in bundles:
            scaled = [{part: length // unit for part, length in side.items()} for side in sides]
            for tame in _within(scaled, span):
                self._add_gap(column_of[tail], column_of[head], tame, span)
        self._end, self._time_unit = column_of[END], unit
        return Measure({self._end: 1}, 0, unit)

    def favour_early_ends(self) -> None:
        """Makes the end count in an objective of cost, though for less than one unit of that.

        This hardly slows the solver, and mostly spares it a second run to break a tie.
        """
        program, latest = self.program, self.program.columns[self._end]
        program.columns[self._end] = latest._replace(low=max(0, latest.high + 1 - _TIE_RANGE))
        self._weight = _TIE_RANGE
        weighted = {column: n * _TIE_RANGE for column, n in program.objective.items()}
        program.objective = weighted | {self._end: 1}
        if program.cutoff is not None:
            program.cutoff = program.cutoff * _TIE_RANGE + latest.high

    def least_units(self, bound: int, latest_end: int | None) -> int:
        """What a bound on the objective says of its terms, for the solutions that end by then on the axis."""
        if self._weight == 1:
            return bound
        low, high, _ = self.program.columns[self._end]
        end = high if latest_end is None else max(low, min(high, latest_end // self._time_unit))
        return -((end - bound) // self._weight)

    def _add_gap(self, tail: int, head: int, sides: list[dict[int, int]], span: int) -> None:
        relief = span + sum(max(0, *side.values()) for side in sides)
        terms, most = [(tail, 1), (head, -1)], 0
        for side in sides:
            needed = 0 if self.parts.is_certain(side) else relief
            terms += [(part, length + needed) for part, length in side.items()]
            most += needed
        self.require(Inequality(total(terms), most))


def total(terms: Iterable[tuple[int, int]]) -> Terms:
    sums: dict[int, int] = defaultdict(int)
    for column, coefficient in terms:
        sums[column] += coefficient
    return sums


def _within(sides: list[dict[int, int]], span: int) -> list[list[dict[int, int]]]:
    """Gives the same demands with no length far beyond the span, which would only upset the solver."""

    def clipped(side: dict[int, int], offset: int = 0) -> dict[int, int]:
        return {part: max(-span, min(length + offset, span + 1)) for part, length in side.items()}

    if len(sides) == 1:
        return [[clipped(sides[0])]]
    if all(side == clipped(side) for side in sides):
        return [sides]
    return [[clipped(sides[0], offset), {other: 0}] for other, offset in sides[1].items()]


def _coarsening(largest: int) -> int:
    """What to divide numbers by, so that the largest is not too large for the solver."""
    return max(1, -(-largest // _LARGEST_COEFFICIENT))


def common_unit(numbers: Iterable[Number]) -> Number:
    """The greatest number of which they all are multiples.

    >>> common_unit([250, 100]), common_unit([Fraction(1, 2), Fraction(3, 4)]), common_unit([0])
    (50, Fraction(1, 4), 1)
    """
    distinct = set(numbers)
    numerator = math.gcd(*(number.numerator for number in distinct))
    return exact(Fraction(numerator or 1, math.lcm(*(number.denominator for number in distinct))))

"""The variants within some limits as an integer program.

It is a relaxation: each of those variants is a solution, at no more than its true cost and end. Numbers too
fine for the solver's tolerances are rounded down to a coarser unit, which keeps that true.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import partial
from itertools import chain, pairwise
from typing import NamedTuple

from xlcpm.analysis.variants.gaps import END, ORIGIN, Gaps
from xlcpm.analysis.variants.highs import Inequality, Program, Terms, Variable
from xlcpm.analysis.variants.parts import Parts
from xlcpm.analysis.variants.shortening import Steps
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

    A part that can be shortened has a column for the number of its pace. Most rows are linear in that. For
    the others, a key of `Parts.at_least` gets a column when it is first used.
    """

    def __init__(self, parts: Parts) -> None:
        self.parts = parts
        self.program = Program([Variable(0, 1)] * len(parts.rows))
        self._end, self._time_unit, self._weight = -1, 1, 1
        self._tie_range = _TIE_RANGE
        self._end_at: Callable[[Number], int] = int
        """This gives the most that the column of the end needs for a variant that ends by some time."""
        self._dearer: dict[int, int] = {}
        for rivals in parts.groups:
            ladder = sorted(rivals, key=parts.costs.__getitem__)
            self._dearer.update(pairwise(ladder))
            self.program.rows += [Inequality({dear: 1, cheap: -1}, 0) for cheap, dear in pairwise(ladder)]
            if parts.is_certain(rivals):
                self.program.columns[ladder[0]] = Variable(1, 1)
        for part, predecessors in enumerate(parts.predecessors):
            self._add_reach(part, parts.by_rivalry(sorted(predecessors)))
        for part in sorted(parts.ruled_out):
            self.require(Inequality({part: 1}, 0))
        self._marks: dict[int, int] = {}
        self._pace = {part: self.add_column(len(paces) - 1) for part, paces in parts.paces.items()}
        for part, column in self._pace.items():
            if not parts.is_certain([part]):
                self.require(Inequality({column: 1, part: 1 - len(parts.paces[part])}, 0))

    def add_column(self, high: int, low: int = 0, whole: bool = True) -> int:
        self.program.columns.append(Variable(low, high, whole))
        return len(self.program.columns) - 1

    def performed(self, solution: Sequence[float]) -> frozenset[int]:
        taken = {part for part in range(len(self.parts.rows)) if solution[part] > 0.5}
        return frozenset(part for part in taken if self._dearer.get(part) not in taken)

    def steps(self, solution: Sequence[float]) -> Steps:
        paces = ((part, round(solution[column])) for part, column in self._pace.items())
        return tuple((part, pace) for part, pace in paces if pace)

    def require(self, row: Inequality) -> None:
        terms = self._translate(row.terms)
        self.program.rows.append(Inequality(terms, row.most))

    def minimise(self, terms: Terms) -> None:
        self.program.objective = self._translate(terms)

    def _translate(self, terms: Terms) -> Terms:
        dearer = ((self._dearer[part], -n) for part, n in terms.items() if part in self._dearer)
        own = ((key if key >= 0 else self._mark(key), n) for key, n in terms.items())
        return {column: coefficient for column, coefficient in total([*own, *dearer]).items() if coefficient}

    def _mark(self, key: int) -> int:
        """The column that is 1 where a part has some pace or a faster one."""
        if key not in self._marks:
            negated_pace, part = divmod(key, len(self.parts.rows))
            pace, last = -negated_pace, len(self.parts.paces[part]) - 1
            self._marks[key] = mark = self.add_column(1)
            self.require(Inequality({mark: pace, self._pace[part]: -1}, 0))
            self.require(Inequality({self._pace[part]: 1, mark: pace - 1 - last}, pace - 1))
        return self._marks[key]

    def by_pace(self, part: int, values: Sequence[int]) -> dict[int, int]:
        """The terms that come to the value for the part's pace. That for the normal pace must be 0."""
        rises = [faster - slower for slower, faster in pairwise(values)]
        [(usual, _)] = Counter(rises).most_common(1)
        odd = {self.parts.at_least(part, n): rise - usual for n, rise in enumerate(rises, 1) if rise != usual}
        return {self._pace[part]: usual} | odd

    def join_marks(self) -> None:
        """Where every pace of a part has its column, their sum is its pace. That helps the solver much."""
        for part, column in self._pace.items():
            keys = [self.parts.at_least(part, pace) for pace in range(len(self.parts.paces[part]))]
            if len(keys) > 2 and all(key in self._marks for key in keys[1:]):
                for sign in (1, -1):
                    self.require(Inequality(dict.fromkeys(keys[1:], sign) | {column: -sign}, 0))
                for slower, faster in pairwise(keys):
                    self.require(Inequality({faster: 1, slower: -1}, 0))

    def _add_reach(self, part: int, before: list[list[int]]) -> None:
        parts, rivals = self.parts, self.parts.rivals(part)
        if before and not any(map(parts.is_certain, before)):
            self.require(Inequality(total([(part, 1), *((v, -1) for group in before for v in group)]), 0))
        if not parts.is_certain(rivals):
            for group in before:
                self.require(Inequality(total([*((v, 1) for v in group), *((v, -1) for v in rivals)]), 0))

    def add_cost(self, budget: Number | None, is_objective: bool) -> Measure:
        """Each group of rivals counts by how much it exceeds its least cost.

        Where there is an overhead, the times must have been added first.
        """
        parts = self.parts
        room = None if budget is None else budget - parts.least_cost
        extras: list[tuple[list[int], list[Number]]] = []
        for rivals in parts.groups:
            costs = parts.cost_options(rivals)
            extras.append((rivals, [cost - min(costs) for cost in costs]))
        prices = {part: [pace.extra_cost for pace in paces] for part, paces in parts.paces.items()}
        timeline = parts.network.timeline
        overhead = parts.overhead * timeline.amount(self._time_unit, timeline.default)
        within = (extra for _, group in extras for extra in group if room is None or extra <= room)
        penny = common_unit([*within, *chain(*prices.values()), overhead])

        terms: dict[int, int] = {self._end: overhead // penny} if overhead and self._end >= 0 else {}
        for part, own in prices.items():
            terms |= self.by_pace(part, [price // penny for price in own])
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
        dearest = sum(max(group) for _, group in extras) + sum(map(max, prices.values()))
        if room is not None and (overhead or room < dearest):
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
        others = (key for key in terms if not 0 <= key < len(self.parts.rows))
        most_carried = len(self.parts.groups) + sum(1 if key < 0 else columns[key].high for key in others)
        while max(map(abs, terms.values())) > _RADIX:
            carry = self.add_column(most_carried)
            digits = {part: number % _RADIX for part, number in terms.items()}
            self.require(Inequality(digits | carried | {carry: -_RADIX}, most % _RADIX))
            terms = {part: number // _RADIX for part, number in terms.items()}
            most, carried = most // _RADIX, {carry: 1}
        self.require(Inequality({**terms, **carried}, most))

    def add_times(self, gaps: Gaps, latest_end: Number | None) -> Measure:
        """Adds a column for each start and one for the end, all on the axis."""
        bundles, least_end = gaps.bundles(latest_end), gaps.worked(gaps.skeleton.least_end)
        longest: dict[int, int] = defaultdict(int)
        for tail, head, sides, changes in bundles:
            length = sum(max(side.values()) for side in sides) + sum(map(max, changes.values()))
            longest[tail] = max(longest[tail], length)
            longest.setdefault(head, 0)
        span = max(least_end, sum(longest.values()))  # no path that visits each node once is longer
        end = span if latest_end is None else min(span, gaps.on_axis(latest_end) or 0)
        span = end if gaps.skeleton.ends_last else span
        lengths = (
            each for b in bundles for each in (*(side.values() for side in b.sides), *b.changes.values())
        )
        unit = int(common_unit(chain([least_end], *lengths)))
        unit *= _coarsening(-(-span // unit))
        span, end = span // unit, end // unit

        nodes = {END: (min(least_end // unit, end), end), ORIGIN: (0, 0)}
        nodes |= {node: (0, span) for node in longest if node not in nodes}
        whole = span <= _WHOLE_TIMES_UP_TO
        column_of = {node: self.add_column(high, low, whole) for node, (low, high) in nodes.items()}
        for tail, head, sides, changes in bundles:
            scaled = [{part: length // unit for part, length in side.items()} for side in sides]
            by_pace = {part: [change // unit for change in own] for part, own in changes.items()}
            room = span + sum(max(map(abs, own)) for own in by_pace.values())
            terms = [(column_of[tail], 1), (column_of[head], -1)]
            terms += (term for part, own in by_pace.items() for term in self.by_pace(part, own).items())
            for tame in _within(scaled, room):
                self._add_gap(terms, tame, room)
        self._end, self._time_unit = column_of[END], unit
        self._end_at = lambda time: (gaps.on_axis(time) or 0) // unit
        return Measure({self._end: 1}, 0, unit)

    def add_end(self, ends: Sequence[int], marks: Sequence[int]) -> Measure:
        """Adds a column for the end on the axis. Each mark is 1 where it lies at one of these or later."""
        unit = int(common_unit(ends))
        unit *= _coarsening(ends[-1] // unit)
        units = [end // unit for end in ends]
        self._end, self._time_unit = self.add_column(units[-1]), unit
        rises = {mark: late - early for mark, (early, late) in zip(marks, pairwise([0, *units]), strict=True)}
        self.require(Inequality(rises | {self._end: -1}, 0))
        return Measure({self._end: 1}, 0, unit)

    def rank_ends(self, ends: Sequence[Number], marks: Sequence[int]) -> Measure:
        """Adds a column that only counts how many of these ends are reached, for `favour_early_ends`."""
        self._end, self._end_at = self.add_column(len(ends)), partial(bisect_right, ends)
        self._tie_range = len(ends) + 1
        self.require(Inequality(dict.fromkeys(marks, 1) | {self._end: -1}, 0))
        return Measure({self._end: 1})

    def favour_early_ends(self) -> None:
        """Makes the end count in an objective of cost, though for less than one unit of that.

        This hardly slows the solver, and mostly spares it a second run to break a tie.
        """
        program, latest = self.program, self.program.columns[self._end]
        program.columns[self._end] = latest._replace(low=max(0, latest.high + 1 - self._tie_range))
        self._weight = self._tie_range
        weighted = {column: n * self._weight for column, n in program.objective.items()}
        program.objective = weighted | {self._end: 1}
        if program.cutoff is not None:
            program.cutoff = program.cutoff * self._weight + latest.high

    def least_units(self, bound: int, latest_end: Number | None) -> int:
        """What a bound on the objective says of its terms, for the solutions that end by then."""
        if self._weight == 1:
            return bound
        low, high, _ = self.program.columns[self._end]
        end = high if latest_end is None else max(low, min(high, self._end_at(latest_end)))
        return -((end - bound) // self._weight)

    def _add_gap(self, base: list[tuple[int, int]], sides: list[dict[int, int]], span: int) -> None:
        relief = span + sum(max(0, *side.values()) for side in sides)
        terms, most = list(base), 0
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

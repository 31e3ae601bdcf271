"""A calendar inside a CP-SAT model: for a moment that is a variable, the working time up to it."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING

from xlcpm.analysis.levelling.spells import Spell

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel, IntVar


class WorkingAxis:
    """It counts the time within some spells, from the first on."""

    def __init__(self, spells: Iterable[Spell]) -> None:
        self.spells = tuple(spells)
        self.edges = [edge for spell in self.spells for edge in spell]
        """Work begins at those with an even place, and stops at the others."""
        lengths = (0 if place % 2 else end - begin for place, (begin, end) in enumerate(pairwise(self.edges)))
        self._worked = [0, *accumulate(lengths)]

    def worked(self, moment: int) -> int:
        passed = bisect_right(self.edges, moment)
        if not passed:
            return 0
        return self._worked[passed - 1] + (moment - self.edges[passed - 1] if passed % 2 else 0)

    def edges_within(self, low: int, high: int) -> range:
        """The places of the edges that lie between two moments."""
        return range(bisect_right(self.edges, low), bisect_left(self.edges, high))

    def add_to(self, model: CpModel, moment: IntVar, low: int, high: int) -> IntVar:
        """A new variable for the working time up to a moment that lies between `low` and `high`.

        Each edge in between gets a literal that says whether the moment has passed it.
        """
        worked = model.new_int_var(self.worked(low), self.worked(high), "")
        places = self.edges_within(low, high)
        inner = [self.edges[place] for place in places]
        passed = [model.new_bool_var("") for _ in inner]
        for edge, has_passed in zip(inner, passed, strict=True):
            model.add(moment >= edge).only_enforce_if(has_passed)
            model.add(moment < edge).only_enforce_if(~has_passed)
            model.add(worked >= self.worked(edge)).only_enforce_if(has_passed)
            model.add(worked <= self.worked(edge)).only_enforce_if(~has_passed)
        for place, edge in enumerate([low, *inner]):
            if (places.start + place) % 2:
                within = [*passed[max(place - 1, 0) : place], *(~each for each in passed[place : place + 1])]
                model.add(worked == moment - edge + self.worked(edge)).only_enforce_if(within)
        return worked


def teams(axes: Sequence[WorkingAxis]) -> Iterator[tuple[set[int], WorkingAxis]]:
    """Each set of the axes that are ever at work together, by their places, with the axis of when they are.

    >>> week, weekend = WorkingAxis([(0, 6)]), WorkingAxis([(5, 7)])
    >>> [(team, axis.spells) for team, axis in teams([week, weekend])]
    [({0}, ((0, 6),)), ({0, 1}, ((5, 6),)), ({1}, ((5, 7),))]
    """
    steps = list(pairwise(sorted({edge for axis in axes for edge in axis.edges})))
    at_work = [
        frozenset(place for place, axis in enumerate(axes) if axis.worked(end) > axis.worked(begin))
        for begin, end in steps
    ]
    for team in dict.fromkeys(filter(None, at_work)):
        spells: list[Spell] = []
        for (begin, end), working in zip(steps, at_work, strict=True):
            if team <= working:
                spells.append((spells.pop()[0] if spells and spells[-1][1] == begin else begin, end))
        yield set(team), WorkingAxis(spells)

"""A genetic search over the order in which the serial method takes the jobs (Hartmann, 1998).

Each schedule is packed against its end and then against its start again, which often shortens it (Valls,
Ballestín and Quintanilla, 2005). The search is seeded, so it takes the same steps on every run.
"""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from xlcpm.analysis.levelling.serial import SerialPass
from xlcpm.analysis.levelling.workload import Starts, Workload
from xlcpm.engine.cpm.network import FINISH, START

_FIRST_POPULATION = 16
_PATIENCE = 8
"""After so many generations without a better schedule, a population twice as large begins afresh."""
_SHAKE = 0.3
"""By how much of the project's length chance may move a priority in the first generation."""
_MUTATIONS = 2


class Proposal(NamedTuple):
    """A schedule of a workload. Of two, the lesser is the shorter."""

    end: int
    starts: Starts


class Evolution:
    def __init__(self, workload: Workload) -> None:
        self._workload = workload
        self._forward, self._backward = SerialPass(workload), SerialPass(workload.mirror, strict=False)
        self._draw = random.Random(0)
        unhindered = replace(workload.mirror, jobs=[job._replace(needs={}) for job in workload.mirror.jobs])
        late = SerialPass(unhindered, strict=False).run(unhindered.ranking) or []
        self._latest_finishes = [-moment for moment in late[START::2]]

    def proposals(self) -> Iterator[Proposal | None]:
        """One schedule after another without end, or None for an attempt that failed."""
        order = self._forward.order_by(self._latest_finishes)
        yield self._schedule(order)
        yield self._improved(order)
        size = _FIRST_POPULATION
        while True:
            population: list[Proposal] = []
            while len(population) < size:
                fresh = self._improved(self._shaken())
                population += filter(None, [fresh])
                yield fresh
            yield from self._breed(population)
            size *= 2

    def _breed(self, population: list[Proposal]) -> Iterator[Proposal | None]:
        size, record, idle = len(population), min(population).end, 0
        while idle < _PATIENCE:
            orders = [self._forward.order_of(each.starts) for each in population]
            children: list[Proposal] = []
            for _ in range(size):
                child = self._improved(self._mutated(self._crossed(*self._draw.choices(orders, k=2))))
                children += filter(None, [child])
                yield child
            # Among equals the children come first, so that the search drifts on where it cannot improve.
            distinct = {(each.end, sum(each.starts)): each for each in (*children, *population)}
            population = sorted(distinct.values(), key=lambda each: each.end)[:size]
            idle = 0 if population[0].end < record else idle + 1
            record = population[0].end

    def _shaken(self) -> list[int]:
        reach = (1 - min(self._latest_finishes)) * _SHAKE * self._draw.choice((1, 1, 1, 10))
        return self._forward.order_by([late + reach * self._draw.random() for late in self._latest_finishes])

    def _crossed(self, mother: list[int], father: list[int]) -> list[int]:
        """The mother's order, but for a stretch in the middle that follows the father's."""
        first, last = sorted(self._draw.choices(range(len(mother) + 1), k=2))
        child = dict.fromkeys(mother[:first])
        child |= dict.fromkeys([v for v in father if v not in child][: last - first])
        return list(child | dict.fromkeys(mother))

    def _mutated(self, order: list[int]) -> list[int]:
        for _ in range(_MUTATIONS):
            v = order.pop(self._draw.randrange(len(order)))
            order.insert(self._draw.choice(self._forward.places_for(v, order)), v)
        return order

    def _improved(self, order: Sequence[int]) -> Proposal | None:
        """The schedule of an order after it has been packed both ways, unless that makes it longer."""
        if (times := self._forward.run(order)) is None:
            return None
        end, backward = self._workload.end(times), self._backward
        mirrored = backward.run(backward.order_of(_reversed(times)), [-end] * len(order)) or []
        packed = self._schedule(self._forward.order_of(_reversed(mirrored)))
        return packed if packed and packed.end <= end else Proposal(end, times[START::2])

    def _schedule(self, order: Sequence[int]) -> Proposal | None:
        times = self._forward.run(order)
        return None if times is None else Proposal(self._workload.end(times), times[START::2])


def _reversed(times: Sequence[int]) -> list[int]:
    """The starts of a schedule when time runs the other way."""
    return [-finish for finish in times[FINISH::2]]

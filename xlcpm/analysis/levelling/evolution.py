"""A genetic search over the order in which the serial method takes the jobs (Hartmann, 1998).

A child keeps a busy stretch of one parent's schedule, and follows the other elsewhere (Debels and
Vanhoucke, 2007). Each schedule is packed against its end and then against its start again, which often
shortens it (Valls, Ballestín and Quintanilla, 2005). The search is seeded, so it takes the same steps on
every run.
"""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from xlcpm.analysis.levelling.horizons import earliest_times, latest_times
from xlcpm.analysis.levelling.serial import SerialPass
from xlcpm.analysis.levelling.workload import Starts, Workload
from xlcpm.engine.cpm.network import FINISH, START

_SMALLEST_POPULATION, _LARGEST_POPULATION = 10, 60
_JOBS_IN_A_POPULATION = 8000
"""A large plan has time for few schedules, and so begins with a smaller population."""
_PATIENCE = 15
"""After so many generations without a better schedule, a population twice as large begins afresh."""
_SHAKE = 0.3
"""By how much of the project's length chance may move a priority in the first generation."""
_MUTATIONS = 2
_STRETCHES = 4
"""A child keeps the busiest of so many stretches that are drawn at random."""
_FAR = 2**62


class Lineup(NamedTuple):
    """A schedule of a workload. Of two, the lesser is the shorter."""

    end: int
    starts: Starts
    is_packed: bool = False
    """Whether it is known that no job could start earlier on its own."""


class Evolution:
    def __init__(self, workload: Workload) -> None:
        self._workload = workload
        self._forward = SerialPass(workload)
        self._draw = random.Random(0)
        has_dates = any(job.latest is not None for job in workload.jobs)
        last = max(earliest_times(workload)) if has_dates else 0
        self._latest_finishes = latest_times(workload, last)[FINISH::2]
        self._efforts = [
            job.duration * sum(amount / workload.capacities[r] for r, amount in job.needs.items())
            for job in workload.jobs
        ]

    @cached_property
    def _backward(self) -> SerialPass:
        return SerialPass(self._workload.mirror, strict=False)

    def proposals(self) -> Iterator[Lineup | None]:
        """One schedule after another without end, or None for an attempt that failed."""
        order = self._forward.order_by(self._latest_finishes)
        yield self._schedule(order)
        yield self._improved(order)
        size = max(_SMALLEST_POPULATION, min(_LARGEST_POPULATION, _JOBS_IN_A_POPULATION // len(order)))
        while True:
            population: list[Lineup] = []
            while len(population) < size:
                fresh = self._improved(self._shaken())
                population += filter(None, [fresh])
                yield fresh
            yield from self._breed(population)
            size *= 2

    def _breed(self, population: list[Lineup]) -> Iterator[Lineup | None]:
        size, record, idle = len(population), min(population).end, 0
        while idle < _PATIENCE:
            children: list[Lineup] = []
            for mother in population:
                child = self._improved(self._mutated(self._crossed(mother, self._draw.choice(population))))
                children += filter(None, [child])
                yield child
            # Among equals the children come first, so that the search drifts on where it cannot improve.
            distinct = {(each.end, sum(each.starts)): each for each in (*children, *population)}
            population = sorted(distinct.values(), key=lambda each: each.end)[:size]
            idle = 0 if population[0].end < record else idle + 1
            record = population[0].end

    def _shaken(self) -> list[int]:
        reach = (
            (1 + max(self._latest_finishes) - min(self._latest_finishes))
            * _SHAKE
            * self._draw.choice((1, 1, 1, 10))
        )
        return self._forward.order_by([late + reach * self._draw.random() for late in self._latest_finishes])

    def _crossed(self, mother: Lineup, father: Lineup) -> list[int]:
        since, until = self._busy_stretch(mother)
        priorities = [
            his - _FAR if hers < since else hers if hers < until else his + _FAR
            for hers, his in zip(mother.starts, father.starts, strict=True)
        ]
        return self._forward.order_of(priorities)

    def _busy_stretch(self, schedule: Lineup) -> tuple[float, float]:
        first, jobs = min(schedule.starts), list(zip(schedule.starts, self._efforts, strict=True))
        length = (schedule.end - first) * self._draw.uniform(0.25, 0.75)
        drawn = [self._draw.uniform(first, schedule.end - length) for _ in range(_STRETCHES)]
        since = max(drawn, key=lambda at: sum(effort for start, effort in jobs if at <= start < at + length))
        return since, since + length

    def _mutated(self, order: list[int]) -> list[int]:
        for _ in range(_MUTATIONS):
            v = order.pop(self._draw.randrange(len(order)))
            order.insert(self._draw.choice(self._forward.places_for(v, order)), v)
        return order

    def _improved(self, order: Sequence[int]) -> Lineup | None:
        """The schedule of an order after it has been packed both ways, unless that makes it longer."""
        if (times := self._forward.run(order)) is None:
            return None
        end, backward = self._workload.end(times), self._backward
        mirrored = backward.run(backward.order_of(_reversed(times)), [-end] * len(order)) or []
        packed = self._schedule(self._forward.order_of(_reversed(mirrored)))
        return packed if packed and packed.end <= end else self._lineup(times)

    def _schedule(self, order: Sequence[int]) -> Lineup | None:
        times = self._forward.run(order)
        return None if times is None else self._lineup(times)

    def _lineup(self, times: Sequence[int]) -> Lineup:
        return Lineup(self._workload.end(times), times[START::2], is_packed=not self._workload.loops)


def _reversed(times: Sequence[int]) -> list[int]:
    """The starts of a schedule when time runs the other way."""
    return [-finish for finish in times[FINISH::2]]

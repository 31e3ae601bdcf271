"""The problem that the solvers see: jobs in whole units of time, the gaps between them, and what they need.

Jobs are numbered as the engine numbers its activities, and so are their ends. The solvers propose a start
for each job.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import NamedTuple

from xlcpm.engine.calendar.clocks import Clock, later, sooner
from xlcpm.engine.cpm.network import FINISH, START, activity_at, end_of, side_of

Starts = Sequence[int]


class Job(NamedTuple):
    duration: int
    needs: Mapping[int, int] = {}
    """How much it holds of each resource, by the resource's number. A milestone holds nothing."""
    earliest: int = 0
    latest: int | None = None
    """It must start between these two."""
    clock: Clock | None = None
    """A milestone that has one waits for the next working moment."""
    counts: bool = True
    """Whether the project lasts until it is finished."""

    def place(self, side: int, bound: int) -> tuple[int, int]:
        """When it starts and finishes at the earliest, if the given side may not lie before `bound`."""
        clock, duration = self.clock, self.duration
        if clock is None:
            return (bound, bound + duration) if side == START else (bound - duration, bound)
        if not duration:
            return clock.next_start(bound), clock.next_start(bound)
        done = clock.worked[bound] if side == START else clock.worked[bound - 1] + 1 - duration
        return clock.last[done], clock.first[done + duration]

    def effort(self, resource: int) -> int:
        return self.duration * self.needs.get(resource, 0)

    def no_later(self, side: int, bound: int) -> Job:
        """The same job, if the given side may not lie after `bound` either."""
        if side == FINISH:
            bound = sooner(self.clock, bound, self.duration) if self.duration else bound
        if self.place(START, bound)[0] > bound:
            bound = later(self.clock, bound, 0) - 1 if self.duration else bound
        return self._replace(latest=bound if self.latest is None else min(bound, self.latest))


class Precedence(NamedTuple):
    """Demands that the head lie at least `lag` of working time after the tail. Both are ends of jobs."""

    tail: int
    head: int
    lag: int = 0
    clock: Clock | None = None

    @property
    def source(self) -> int:
        return activity_at(self.tail)

    @property
    def target(self) -> int:
        return activity_at(self.head)


@dataclass(frozen=True)
class Workload:
    jobs: Sequence[Job]
    precedences: Sequence[Precedence]
    capacities: Sequence[int]
    ranking: Sequence[int]
    """The jobs in an order in which only maximum lags, and links that close a circle, point back."""
    loops: Sequence[Sequence[int]] = ()
    """The groups of jobs that those tie together."""
    soonest_end: int = 0
    """The project ends no earlier, whatever the jobs do."""

    @cached_property
    def entering(self) -> list[list[Precedence]]:
        entering: list[list[Precedence]] = [[] for _ in self.jobs]
        for precedence in self.precedences:
            entering[precedence.target].append(precedence)
        return entering

    @cached_property
    def _counting(self) -> list[bool]:
        return [job.counts for job in self.jobs]

    @cached_property
    def clocks(self) -> set[Clock]:
        return {each.clock for rows in (self.jobs, self.precedences) for each in rows if each.clock}

    @cached_property
    def holders(self) -> list[list[int]]:
        """The jobs that need each resource."""
        holders: list[list[int]] = [[] for _ in self.capacities]
        for v, job in enumerate(self.jobs):
            for resource in job.needs:
                holders[resource].append(v)
        return holders

    @cached_property
    def mirror(self) -> Workload:
        """The work with time running backwards from 0, and with no bounds on single jobs."""

        def turned(end: int) -> int:
            return end_of(activity_at(end), FINISH if side_of(end) == START else START)

        return replace(
            self,
            jobs=[Job(job.duration, job.needs, clock=job.clock and job.clock.mirror) for job in self.jobs],
            precedences=[
                Precedence(turned(head), turned(tail), lag, clock and clock.mirror)
                for tail, head, lag, clock in self.precedences
            ],
            ranking=self.ranking[::-1],
        )

    def times(self, starts: Starts) -> list[int]:
        """The moment of each end of each job."""
        return [end for job, start in zip(self.jobs, starts, strict=True) for end in job.place(START, start)]

    def end(self, times: Sequence[int]) -> int:
        return max([self.soonest_end, *compress(times[FINISH::2], self._counting)])

    def ready(self, v: int, times: Sequence[int]) -> int:
        """When a job could start if resources were no object, and all others lay at `times`."""
        job = self.jobs[v]
        asked = (
            job.place(side_of(head), later(clock, times[tail], lag))[0]
            for tail, head, lag, clock in self.entering[v]
        )
        return max([job.earliest, *asked])

    def only(self, kept: Collection[int]) -> Workload:
        """The same with these jobs alone, numbered anew in the order in which they are given."""
        number = {v: place for place, v in enumerate(kept)}

        def renumbered(end: int) -> int:
            return end_of(number[activity_at(end)], side_of(end))

        precedences = [
            each._replace(tail=renumbered(each.tail), head=renumbered(each.head))
            for v in kept
            for each in self.entering[v]
            if each.source in number
        ]
        ranking = [number[v] for v in self.ranking if v in number]
        return Workload([self.jobs[v] for v in kept], precedences, self.capacities, ranking)

    def with_one_resource(self, resource: int) -> Workload:
        """The same with no limit on the others."""
        needs = ({r: amount for r, amount in job.needs.items() if r == resource} for job in self.jobs)
        return replace(
            self, jobs=[job._replace(needs=own) for job, own in zip(self.jobs, needs, strict=True)]
        )

    def ends_by_resource(self) -> Iterator[int]:
        """For each resource, when it would be done if it were never idle."""
        for resource, holders in enumerate(self.holders):
            yield self.end_of_effort(resource, sum(self.jobs[v].effort(resource) for v in holders))

    def end_of_effort(self, resource: int, effort: int) -> int:
        jobs = [self.jobs[v] for v in self.holders[resource]]
        clock, *others = {job.clock for job in jobs}
        length = -(-effort // self.capacities[resource])
        return (
            later(None if others else clock, min(job.earliest for job in jobs), length)
            if effort
            else self.soonest_end
        )

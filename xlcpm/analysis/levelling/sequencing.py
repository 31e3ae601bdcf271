"""Turns a proposal into links, so that the engine gives the same dates, and floats that keep the capacities.

Each unit of a resource is handed from one job to the next, and each handover is a link (the chaining of
Policella, Cesta, Oddi and Smith, 2007). No schedule that keeps those links can overload the resource,
unless work on one calendar borrows it while work on another rests.
"""

from __future__ import annotations

from bisect import bisect
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from xlcpm.analysis.levelling.workload import Starts, Workload
from xlcpm.engine.calendar.clocks import later, work
from xlcpm.engine.cpm.network import FINISH, START, side_of


class Handover(NamedTuple):
    """One job has some of a resource from another. As a rule the giver is finished by then.

    But work on one calendar can borrow a resource while work on another rests.
    """

    giver: int
    taker: int


class Hindrance(NamedTuple):
    """Why a job starts later than its links allow: some others hold a resource until then."""

    job: int
    ready: int
    resource: int
    holders: Sequence[int]


class _Lot(NamedTuple):
    """Some units of a resource, and the jobs that their next user must follow."""

    amount: int
    holders: tuple[int, ...] = ()


def _only(v: int) -> int:
    """The set of one job. Sets are integers with a bit for each job, as real ones would take gigabytes."""
    return 1 << v


class Sequencing:
    def __init__(self, workload: Workload, starts: Starts) -> None:
        """No job of the proposal may be able to start earlier on its own."""
        self._workload, self.times = workload, workload.times(starts)
        self._starts, self._finishes = self.times[START::2], self.times[FINISH::2]
        self.handovers: list[Handover] = []
        self.hindrances: list[Hindrance] = []
        self._ancestors = [0] * len(starts)
        """For each job, the set of those that are bound to be finished when it starts."""
        self._lots = [[_Lot(capacity)] for capacity in workload.capacities]
        self._holders: list[list[int]] = [[] for _ in workload.capacities]
        self._latest_finishes: list[list[int]] = [[] for _ in workload.capacities]
        """For each resource, its holders so far, and when each of those and all before it are finished."""
        for v in sorted(workload.ranking, key=self._starts.__getitem__):
            self._add(v)

    def _add(self, v: int) -> None:
        for each in self._workload.entering[v]:
            if side_of(each.head) == START and (each.lag > 0 or (each.lag == 0 and not each.clock)):
                is_finished = side_of(each.tail) == FINISH
                self._ancestors[v] |= self._ancestors[each.source] | (
                    _only(each.source) if is_finished else 0
                )
        givers = set[int]()
        if hindrance := self._hindrance(v):
            self.hindrances.append(hindrance)
            givers.add(min(hindrance.holders, key=self._finishes.__getitem__))
        for resource, amount in self._workload.jobs[v].needs.items():
            givers.update(self._take(v, resource, amount, givers))
            self._holders[resource].append(v)
            latest = self._latest_finishes[resource]
            latest.append(max([self._finishes[v], *latest[-1:]]))
        for giver in sorted(givers, key=lambda each: (-self._finishes[each], each)):
            if not self._follows(v, giver):
                self.handovers.append(Handover(giver, v))
                if self._finishes[giver] <= self._starts[v]:
                    self._ancestors[v] |= self._ancestors[giver] | _only(giver)

    def _follows(self, v: int, other: int) -> bool:
        return bool(self._ancestors[v] & _only(other))

    def _take(self, v: int, resource: int, amount: int, givers: set[int]) -> list[int]:
        """Takes the units that cost the least float, and lists the jobs that had them."""
        start, finishes, lots = self._starts[v], self._finishes, self._lots[resource]

        def reluctance(lot: _Lot) -> tuple[bool, float]:
            unlinked = [each for each in lot.holders if each not in givers and not self._follows(v, each)]
            if unlinked:
                return True, max(finishes[each] for each in unlinked)
            return False, -max((finishes[each] for each in lot.holders), default=-float("inf"))

        lots.sort(key=reluctance, reverse=True)
        handed, taken_from = dict[tuple[int, ...], int](), list[int]()
        while amount:
            lot = lots.pop()
            if lot.amount > amount:
                lots.append(lot._replace(amount=lot.amount - amount))
            holders = (*(each for each in lot.holders if finishes[each] > start), v)
            handed[holders] = handed.get(holders, 0) + min(amount, lot.amount)
            amount -= min(amount, lot.amount)
            taken_from += lot.holders
        lots += [_Lot(units, holders) for holders, units in handed.items()]
        return taken_from

    def _hindrance(self, v: int) -> Hindrance | None:
        """Finds the resource that is short in the last moment of working time before the job's start."""
        workload, job = self._workload, self._workload.jobs[v]
        if not job.needs or (ready := workload.ready(v, self.times)) >= self._starts[v]:
            return None
        moment = later(job.clock, self._starts[v], 0) - 1
        for resource, amount in job.needs.items():
            holders = list(self._at_work(resource, moment))
            if (
                amount + sum(workload.jobs[each].needs[resource] for each in holders)
                > workload.capacities[resource]
            ):
                return Hindrance(v, ready, resource, holders)
        return None

    def _at_work(self, resource: int, moment: int) -> Iterator[int]:
        """Of the holders that started by a moment, only the last few can still be unfinished."""
        holders, latest_finishes = self._holders[resource], self._latest_finishes[resource]
        for v in holders[bisect(latest_finishes, moment) :]:
            is_on = self._starts[v] <= moment < self._finishes[v]
            if is_on and work(self._workload.jobs[v].clock, moment, moment + 1):
                yield v

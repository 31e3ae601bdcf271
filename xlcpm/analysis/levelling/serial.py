"""The serial method: jobs are taken one by one, and each is put as early as those before it allow.

Where a job comes too late for a maximum lag, the job that the lag counts from is put off, and the pass goes
on from there (Franck, Neumann and Schwindt, 2001).
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from xlcpm.analysis.levelling.bookings import Bookings
from xlcpm.analysis.levelling.workload import Precedence, Starts, Workload
from xlcpm.engine.calendar.clocks import later
from xlcpm.engine.cpm.network import FINISH, START, end_of, side_of

_TRIES_BEFORE_OVERTAKING = 2
"""A job that has come too late so often is taken ahead of the others that it need not wait for."""
_MOST_TRIES = 12


class SerialPass:
    def __init__(self, workload: Workload, *, strict: bool = True) -> None:
        """Unless it is `strict`, it keeps only those precedences that lead on."""
        self.workload = workload
        self._bookings = Bookings(workload)
        jobs, rank = workload.jobs, {v: place for place, v in enumerate(workload.ranking)}
        self._pinned = {v for v, job in enumerate(jobs) if job.needs and job.earliest == job.latest}
        self._earliest = [job.earliest for job in jobs]
        self._before: list[list[int]] = [[] for _ in jobs]
        self._after: list[list[int]] = [[] for _ in jobs]
        self._plain: list[list[tuple[int, int]]] = [[] for _ in jobs]
        """For each job, the ends that its start must follow with no calendar involved, each with its lag."""
        self._dated: list[list[Precedence]] = [[] for _ in jobs]
        self._back: list[list[Precedence]] = [[] for _ in jobs]
        """For each job, the precedences that point back and have one of its ends."""
        self._may_start_first = False
        for each in workload.precedences:
            if rank[each.source] < rank[each.target]:
                self._add_onward(each)
            elif strict:
                self._back[each.source].append(each)
                self._back[each.target].append(each)
        self._simple = [
            bool(job.needs) and job.latest is None and not (job.clock or self._dated[v] or self._back[v])
            for v, job in enumerate(jobs)
        ]

    def _add_onward(self, precedence: Precedence) -> None:
        tail, head, lag, clock = precedence
        v, job = precedence.target, self.workload.jobs[precedence.target]
        self._before[v].append(precedence.source)
        self._after[precedence.source].append(v)
        self._may_start_first |= lag < 0 or side_of(head) == FINISH
        if clock or job.clock:
            self._dated[v].append(precedence)
        else:
            self._plain[v].append((tail, lag - job.duration * (side_of(head) == FINISH)))

    def order_by(self, priorities: Sequence[float]) -> list[int]:
        """The jobs, lowest priority first as far as no job comes before a predecessor."""
        ranking, keys = self.workload.ranking, list(priorities)
        for v in ranking:
            for before in self._before[v]:
                if keys[before] > keys[v]:
                    keys[v] = keys[before]
        return sorted(ranking, key=keys.__getitem__)

    def order_of(self, starts: Starts) -> list[int]:
        """The same for the starts of a schedule, which as a rule need no such care."""
        if self._may_start_first:
            return self.order_by(starts)
        return sorted(self.workload.ranking, key=starts.__getitem__)

    def places_for(self, v: int, order: Sequence[int]) -> range:
        """Where a job can be put into an order of the others."""
        first = max(map(order.index, self._before[v]), default=-1) + 1
        return range(first, min(map(order.index, self._after[v]), default=len(order)) + 1)

    def run(self, order: Sequence[int], floors: Starts | None = None) -> list[int] | None:
        """The moments of all ends, or None if this order leads to no schedule.

        `floors` take the place of the jobs' earliest starts.
        """
        if not self._book_pinned():
            return None
        order, earliest = list(order), list(floors or self._earliest)
        times, tries, placed = [0] * (2 * len(order)), Counter[int](), set[int]()
        plain, take, simple = self._plain, self._bookings.take, self._simple
        place, size = 0, len(order)
        while place < size:
            v = order[place]
            place += 1
            start = earliest[v]
            for tail, lag in plain[v]:
                if times[tail] + lag > start:
                    start = times[tail] + lag
            if simple[v]:
                times[2 * v], times[2 * v + 1] = take(v, start)  # This is `end_of` written out.
            elif not self._place(v, start, times, placed):
                return None
            elif put_off := self._put_off(v, times, earliest, placed):
                tries[v] += 1
                if tries[v] > _MOST_TRIES:
                    return None
                first = min(map(order.index, put_off))
                undone = order[first:place]
                self._take_back(undone, times, placed)
                if not tries[v] % _TRIES_BEFORE_OVERTAKING:
                    order[first:place] = self._urgent_first(undone, {v, *put_off})
                place = first
        return times

    def pulled_forward(self, starts: Starts) -> list[int]:
        """The starts of a schedule, after each job has moved as early as all the others let it."""
        workload, bookings, times = self.workload, self._bookings, self.workload.times(starts)
        bookings.clear()
        for v, job in enumerate(workload.jobs):
            if job.needs:
                bookings.book(v, *_ends(times, v))
        before = None
        while before != (before := times[START::2]):
            for v in self.order_of(before):
                if (ready := workload.ready(v, times)) >= before[v]:
                    continue
                placed = workload.jobs[v].place(START, ready)
                if workload.jobs[v].needs:
                    bookings.book(v, *_ends(times, v), times=-1)
                    placed = bookings.take(v, ready)
                times[end_of(v, START)], times[end_of(v, FINISH)] = placed
        return before

    def _book_pinned(self) -> bool:
        """Begins afresh with the jobs that cannot move, and tells whether they fit."""
        self._bookings.clear()
        return all(self._bookings.take(v, self._earliest[v])[0] == self._earliest[v] for v in self._pinned)

    def _place(self, v: int, start: int, times: list[int], placed: set[int]) -> bool:
        """Places any kind of job, and tells whether that is early enough."""
        job = self.workload.jobs[v]
        back = [each for each in self._back[v] if each.target == v and each.source in placed]
        for tail, head, lag, clock in (*self._dated[v], *back):
            start = max(start, job.place(side_of(head), later(clock, times[tail], lag))[0])
        is_booked = v in self._pinned or not job.needs
        start, finish = job.place(START, start) if is_booked else self._bookings.take(v, start)
        times[end_of(v, START)], times[end_of(v, FINISH)] = start, finish
        placed.add(v)
        return job.latest is None or start <= job.latest

    def _put_off(self, v: int, times: Sequence[int], earliest: list[int], placed: set[int]) -> list[int]:
        """Raises the earliest starts of the jobs that now lie too long before this one, and lists them."""
        jobs, put_off = self.workload.jobs, []
        for each in self._back[v]:
            is_due = each.source == v and each.target in placed
            if is_due and (bound := later(each.clock, times[each.tail], each.lag)) > times[each.head]:
                start = jobs[each.target].place(side_of(each.head), bound)[0]
                earliest[each.target] = max(earliest[each.target], start)
                put_off.append(each.target)
        return put_off

    def _take_back(self, undone: Sequence[int], times: Sequence[int], placed: set[int]) -> None:
        placed.difference_update(undone)
        for v in undone:
            if self.workload.jobs[v].needs and v not in self._pinned:
                self._bookings.book(v, *_ends(times, v), times=-1)

    def _urgent_first(self, order: Sequence[int], urgent: set[int]) -> list[int]:
        for v in reversed(order):
            urgent.update(self._before[v] if v in urgent else ())
        return sorted(order, key=lambda v: v not in urgent)


def _ends(times: Sequence[int], v: int) -> tuple[int, int]:
    return times[end_of(v, START)], times[end_of(v, FINISH)]

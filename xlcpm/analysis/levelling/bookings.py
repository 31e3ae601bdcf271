"""What is held of all resources over time, and the search for a free slot. This is the hot loop.

The amounts of all resources are packed into one integer, a field of bits for each. A field begins so that
its top bit turns to 1 exactly when the capacity is exceeded. One addition and one mask then test all
resources at once.
"""

from __future__ import annotations

from bisect import bisect_right
from functools import lru_cache

from xlcpm.analysis.levelling.spells import Spell, spells
from xlcpm.analysis.levelling.workload import Workload
from xlcpm.engine.calendar.clocks import Clock
from xlcpm.engine.cpm.network import START

_FAR = 2**62
_MOST_REMEMBERED = 50_000


class _Elapsed:
    """The working time up to each moment, for a job that never rests."""

    def __getitem__(self, moment: int) -> int:
        return moment


class Bookings:
    def __init__(self, workload: Workload) -> None:
        self._jobs = jobs = workload.jobs
        offsets, self._nothing, self._top_bits, offset = [], 0, 0, 0
        for capacity in workload.capacities:
            top = 1 << capacity.bit_length()
            offsets.append(offset)
            self._nothing += (top - 1 - capacity) << offset
            self._top_bits += top << offset
            offset += top.bit_length()
        self._needs = [sum(amount << offsets[r] for r, amount in job.needs.items()) for job in jobs]
        self._plain_durations = [None if job.clock else job.duration for job in jobs]

        # Where all who share a resource rest together, it does no harm to book it over their time off.
        is_mixed = [len({jobs[v].clock for v in holders}) > 1 for holders in workload.holders]
        self._in_spells = [bool(job.clock) and any(is_mixed[r] for r in job.needs) for job in jobs]
        self._spells = lru_cache(_MOST_REMEMBERED)(_listed_spells)
        self.clear()

    def clear(self) -> None:
        self._moments = [-_FAR, _FAR]
        self._held = [self._nothing, self._nothing]
        """What is held from each of those moments until the next."""

    def take(self, v: int, start: int) -> tuple[int, int]:
        """Books a job at the first time, from `start` on, at which it fits. Returns its start and finish."""
        if (duration := self._plain_durations[v]) is None:
            start, finish = self.first_free(v, start)
            self.book(v, start, finish)
            return start, finish
        # This is the same written out for a job without a calendar, which takes half the time.
        need, moments, held, top_bits = self._needs[v], self._moments, self._held, self._top_bits
        finish = start + duration
        first = step = bisect_right(moments, start) - 1
        while moments[step] < finish:
            step += 1
            if held[step - 1] + need & top_bits:
                first, start = step, moments[step]
                finish = start + duration
        if moments[step] > finish:
            moments.insert(step, finish)
            held.insert(step, held[step - 1])
        if moments[first] < start:
            first, step = first + 1, step + 1
            moments.insert(first, start)
            held.insert(first, held[first - 1])
        while first < step:
            held[first] += need
            first += 1
        return start, finish

    def book(self, v: int, start: int, finish: int, times: int = 1) -> None:
        """With `times` at -1 it takes the booking back."""
        need, moments, held = self._needs[v] * times, self._moments, self._held
        for begin, end in (
            self._spells(self._jobs[v].clock, start, finish) if self._in_spells[v] else ((start, finish),)
        ):
            step = bisect_right(moments, begin) - 1
            if moments[step] < begin:
                step += 1
                moments.insert(step, begin)
                held.insert(step, held[step - 1])
            while moments[step] < end:
                held[step] += need
                step += 1
            if moments[step] > end:
                moments.insert(step, end)
                held.insert(step, held[step - 1] - need)

    def first_free(self, v: int, start: int) -> tuple[int, int]:
        """When a job would start and finish. A shortage during its time off does not hinder it."""
        job, need, moments, held, top_bits = (
            self._jobs[v],
            self._needs[v],
            self._moments,
            self._held,
            self._top_bits,
        )
        worked = job.clock.worked if job.clock else _Elapsed()
        before = worked[start]
        done = before + job.duration
        for step in range(bisect_right(moments, start), len(moments) - 1):
            after = worked[moments[step]]
            if held[step - 1] + need & top_bits and after > before:
                start, done = moments[step], after + job.duration
            elif after >= done:
                break
            before = after
        return job.place(START, start)


def _listed_spells(clock: Clock | None, since: int, until: int) -> list[Spell]:
    return list(spells(clock, since, until))

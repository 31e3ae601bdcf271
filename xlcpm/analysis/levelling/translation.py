"""States the work that remains, as the engine sees it, as a workload for the solvers."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from xlcpm.analysis.levelling.bookings import Bookings
from xlcpm.analysis.levelling.usage import crews
from xlcpm.analysis.levelling.workload import Job, Precedence, Workload
from xlcpm.common.exact import Number, exact
from xlcpm.engine.calendar.clocks import Clock, work
from xlcpm.engine.cpm.network import START, activity_at, end_of, side_of
from xlcpm.engine.cpm.time_bounds import DueDate
from xlcpm.engine.cpm.times import Times


def appointments(times: Times) -> list[DueDate]:
    """The constraints that name the very date of a start or finish. Levelling must not break them."""
    activities = times.network.project.activities
    return [
        due
        for due in times.bounds.due_dates
        if any(
            each.type in ("start_on", "finish_on") for each in activities[activity_at(due.end)].constraints
        )
    ]


class Translation:
    """Where all goes by the default calendar, the workload counts its working time and has no calendars."""

    def __init__(self, times: Times) -> None:
        self.times = times
        """The schedule before levelling."""
        self.crews = crews(times.network)
        self._timeline = times.network.timeline
        self._clock: Clock | None = None
        self._step = 1
        """One unit of the workload is so many ticks of that clock."""
        workload = self._in_ticks()
        if workload.clocks <= {self._timeline.default} and self._needs_no_calendar(workload):
            workload = self._in_working_time(workload)
        self.workload = workload

    def units(self, moment: int) -> int:
        return (self._clock.worked[moment] if self._clock else moment) // self._step

    def units_in(self, other: Times) -> list[int]:
        """The early times of another schedule of the same activities. It may count in finer ticks."""
        ticks, theirs = self._timeline.ticks, other.network.timeline.ticks
        return [self.units(moment * ticks // theirs) for moment in other.early]

    def moment(self, units: int) -> int:
        """The first moment that comes to so many units."""
        ticks = units * self._step
        return max(self._clock.first[ticks], self._timeline.origin) if self._clock else ticks

    def days(self, units: int) -> Number:
        """A time in elapsed days, by which the workloads of different variants can be compared."""
        return self._timeline.days(self.moment(units))

    def units_at(self, days: Number) -> int:
        return self.units(int(days * self._timeline.ticks))

    def duration(self, days: Number) -> Number:
        """How long the project takes in working time, if it ends after so many elapsed days."""
        return self._timeline.working_days(int(days * self._timeline.ticks))

    @property
    def project_clock(self) -> tuple[Clock | None, Number]:
        """The clock by which the project's duration grows in the workload, and by how much for each unit."""
        default = self._timeline.default
        return None if self._clock else default, self._timeline.amount(self._step, default)

    def amount(self, v: int, since: int, until: int) -> Number:
        """How much a job could work between two times of the workload, in the project's unit."""
        ticks = work(self.workload.jobs[v].clock, since, until) * self._step
        return self._timeline.amount(ticks, self.times.network.calendars[v])

    def _in_ticks(self) -> Workload:
        times, network = self.times, self.times.network
        needs: list[dict[int, int]] = [{} for _ in network.ids]
        capacities = []
        for number, (resource, amounts) in enumerate(self.crews):
            capacity = exact(resource.capacity)
            scale = math.lcm(capacity.denominator, *(amount.denominator for amount in amounts.values()))
            capacities.append(int(capacity * scale))
            for v, amount in amounts.items():
                needs[v][number] = int(amount * scale)

        unlinked = times.fresh_pass()
        earliest, caps = unlinked.times[START::2], unlinked.caps
        jobs = [
            Job(
                duration,
                needs[v],
                earliest[v],
                latest=caps[v][0] if v in caps else None,
                clock=clock and network.calendars[v],
                counts=v < network.size and v not in times.passive,
            )
            for v, (duration, clock) in enumerate(zip(network.durations, network.clocks, strict=True))
        ]
        for arc in times.broken_arcs:
            v = network.targets[arc]
            jobs[v] = jobs[v]._replace(earliest=times.early[end_of(v, START)])
        arcs = map(Precedence, network.tails, network.heads, network.lags, network.lag_clocks)
        workload = Workload(
            jobs,
            [each for arc, each in enumerate(arcs) if arc not in times.broken_arcs],
            capacities,
            [v for stage in times.stages for v in stage.members],
            [stage.members for stage in times.stages if stage.is_loop],
            max(times.facts.moments.values(), default=min(times.bounds.origin, times.end)),
        )
        return replace(workload, jobs=self._keeping_promises(workload))

    def _keeping_promises(self, workload: Workload) -> Sequence[Job]:
        """Bounds the jobs that have an appointment, or that a maximum lag ties to an actual date.

        Work under way is pinned too. Where that alone overloads a resource, what began first goes on, and
        the rest must pause.
        """
        times, jobs = self.times, list(workload.jobs)
        for arc, moment in times.remainder.expiries.items():
            end, v = times.planned.tails[arc], times.planned.sources[arc]
            if arc not in times.broken_maxima and end not in times.facts.moments:
                jobs[v] = jobs[v].no_later(side_of(end), moment)
        for end, moment, _ in appointments(times):
            if times.early[end] <= moment:
                jobs[activity_at(end)] = jobs[activity_at(end)].no_later(side_of(end), moment)
        under_way = sorted(times.facts.resumes, key=lambda v: (times.facts.moments[end_of(v, START)], v))
        pinned = [v for v, job in enumerate(jobs) if job.earliest == job.latest]
        bookings = Bookings(workload)
        for v in dict.fromkeys(pinned + under_way):
            start = times.early[end_of(v, START)]
            if jobs[v].needs and start == jobs[v].earliest == (slot := bookings.first_free(v, start))[0]:
                bookings.book(v, *slot)
                jobs[v] = jobs[v]._replace(latest=start)
        return jobs

    def _needs_no_calendar(self, workload: Workload) -> bool:
        lengths = [(job.clock, job.duration) for job in workload.jobs]
        lengths += [(each.clock, each.lag) for each in workload.precedences]
        return all(clock is self._timeline.default for clock, length in lengths if length)

    def _in_working_time(self, workload: Workload) -> Workload:
        self._clock, units = self._timeline.default, self.units
        bounds = [workload.soonest_end, *(job.earliest for job in workload.jobs)]
        lengths = [*(job.duration for job in workload.jobs), *(each.lag for each in workload.precedences)]
        self._step = step = math.gcd(*map(units, bounds), *lengths) or 1
        return replace(
            workload,
            jobs=[
                Job(
                    duration // step,
                    needs,
                    units(earliest),
                    None if latest is None else units(latest),
                    None,
                    counts,
                )
                for duration, needs, earliest, latest, _, counts in workload.jobs
            ],
            precedences=[Precedence(tail, head, lag // step) for tail, head, lag, _ in workload.precedences],
            soonest_end=units(workload.soonest_end),
        )

"""How far ahead the solver must look, and how early and late each job can lie within that."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from xlcpm.analysis.levelling.serial import SerialPass
from xlcpm.analysis.levelling.workload import Workload
from xlcpm.engine.calendar.clocks import Clock, Rhythm, later, work
from xlcpm.engine.cpm.graphs import components
from xlcpm.engine.cpm.network import FINISH, START


class Outlook(NamedTuple):
    """The latest end that one run of the solver considers."""

    horizon: int
    is_widest: bool = True
    """Whether there is no point in looking further."""
    is_enough: bool = True
    """Whether it is certain that looking further would bring nothing."""


def outlook(workload: Workload, bound: float) -> Outlook:
    """How far to look while no schedule is known, and none ends before `bound`.

    A model grows with its horizon, so the first look is only as far as all work and lags take in a row.
    That may not do where calendars must fall in a certain way, so each further look goes twice as far. Once
    the calendars repeat, a whole period in which no job and no lag is running can be cut out of any schedule,
    which sets a limit. Public holidays never repeat, so with them that limit is only a fair guess.
    """
    near = _in_a_row(workload, 0, 0)
    if not workload.clocks:
        return Outlook(near)
    ticks = max(clock.time.ticks for clock in workload.clocks)
    rhythm = Rhythm.of(workload.clocks, ticks)
    since, period = (0, 7 * ticks) if rhythm.years else (rhythm.since, rhythm.period)
    far, first = _in_a_row(workload, since, period), min(job.earliest for job in workload.jobs)
    if not rhythm.years and _is_one_loop(workload):
        far = min(far, _in_one_loop(workload, since, period))
    horizon = near if bound <= near else int(first + 2 * (bound - first))
    if horizon < far:
        return Outlook(horizon, is_widest=False, is_enough=False)
    return Outlook(far, is_enough=not rhythm.years)


def _last_bound(workload: Workload) -> int:
    return max(workload.soonest_end, *(job.latest or job.earliest for job in workload.jobs))


def _is_one_loop(workload: Workload) -> bool:
    sources = [[each.source for each in entering] for entering in workload.entering]
    return len(list(components(range(len(sources)), sources))) == 1


def _in_one_loop(workload: Workload, since: int, period: int) -> int:
    """Such work can begin within one period, and has no moment that no job or maximum lag spans."""

    def longest(clock: Clock | None, length: int) -> int:
        if clock is None:
            return length
        own_period = clock.time.period * clock.time.ticks
        return (length // work(clock, since, since + own_period) + 1) * own_period

    spans = [longest(job.clock, job.duration) for job in workload.jobs]
    spans += [longest(each.clock, -each.lag) for each in workload.precedences if each.lag <= 0]
    return max(since, _last_bound(workload)) + period + sum(spans)


def _in_a_row(workload: Workload, since: int, pause: int) -> int:
    moment = max(since, _last_bound(workload))
    lengths = [(job.clock, job.duration) for job in workload.jobs]
    lengths += [(each.clock, each.lag) for each in workload.precedences if each.lag > 0]
    for clock, length in lengths:
        moment = later(clock, moment, length) + pause * (2 if clock else 1)
    return moment


def last_moment(workload: Workload, horizon: int) -> int:
    """A lag can push a job that the project does not wait for beyond the horizon."""
    last = max(horizon, *(job.earliest for job in workload.jobs))
    for each in workload.precedences:
        if each.lag > 0 and not workload.jobs[each.target].counts:
            last = later(each.clock, last, each.lag)
    return last


def earliest_times(workload: Workload) -> list[int]:
    """For each end of each job, a moment before which the links alone do not let it lie."""
    return _by_links_alone(workload, [job.earliest for job in workload.jobs])


def latest_times(workload: Workload, last: int) -> list[int]:
    """For each end of each job, a moment after which it cannot lie if all is to be over by `last`."""
    finishes = (last if job.latest is None else job.place(START, job.latest)[FINISH] for job in workload.jobs)
    mirrored = _by_links_alone(workload.mirror, [-min(last, finish) for finish in finishes])
    return [-moment for ends in zip(mirrored[FINISH::2], mirrored[START::2], strict=True) for moment in ends]


def _by_links_alone(workload: Workload, floors: list[int]) -> list[int]:
    jobs = [
        job._replace(needs={}, latest=None, clock=job.clock if job.duration else None)
        for job in workload.jobs
    ]
    return SerialPass(replace(workload, jobs=jobs), strict=False).run(workload.ranking, floors) or []

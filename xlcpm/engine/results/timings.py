"""The rows of a schedule: one for each activity, each arc of an event network, and each summary row."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from functools import cache
from typing import NamedTuple

from xlcpm.common.exact import Number
from xlcpm.engine.calendar.clocks import work
from xlcpm.engine.cpm.network import FINISH, START, end_of
from xlcpm.engine.cpm.times import Times
from xlcpm.engine.results.shown_dates import date_columns
from xlcpm.model import Activity, Group

AsNumber = Callable[[int], Number]
"""Gives a moment as the number that people are shown."""


def is_critical(total_float: Number | float) -> bool:
    """Critical means that there is no float, or less than none."""
    return total_float <= 0


class Timing(NamedTuple):
    """Times count as `Schedule.time_basis` says. Floats are working time on the activity's calendar."""

    activity: Activity
    es: Number
    ef: Number
    ls: Number
    lf: Number
    total_float: Number
    free_float: Number
    start_date: date | None = None
    finish_date: date | None = None
    late_start_date: date | None = None
    late_finish_date: date | None = None

    @property
    def id(self) -> str:
        return self.activity.id

    @property
    def critical(self) -> bool:
        return is_critical(self.total_float)


def activity_timings(times: Times, time: AsNumber) -> list[Timing]:
    network, timeline = times.network, times.network.timeline
    moments = (each[side::2] for each in (times.early, times.late) for side in (START, FINISH))
    remembered = cache(time)
    numbers = [
        *(
            each if timeline.ticks == 1 and time == timeline.days else map(remembered, each)
            for each in moments
        ),
        *(timeline.to_amounts(each, network.calendars) for each in (times.total_floats, times.free_floats)),
    ]
    dates = date_columns(times) if timeline.start else ()
    return list(map(Timing, network.project.activities[: network.size], *numbers, *dates))


def arc_timings(times: Times, time: AsNumber, events: Sequence[Timing]) -> list[Timing]:
    """The arcs that are work, each as an activity between its two events. Maximum lags are left out."""
    network, timeline = times.network, times.network.timeline
    timings = []
    for arc, link in enumerate(network.project.links):
        if network.is_maximum(arc):
            continue
        tail, head, length = network.tails[arc], network.heads[arc], network.lags[arc]
        clock = network.link_clock(arc)
        es, lf = times.early[tail], times.late[head]
        ef, ls = es + length, lf - length
        if clock and length:
            es, ef = clock.last[clock.worked[es]], clock.first[clock.worked[es] + length]
            ls, lf = clock.last[clock.worked[lf] - length], clock.first[clock.worked[lf]]
        floats = work(clock, es, ls), work(clock, ef, times.early[head])
        numbers = [*map(time, (es, ef, ls, lf)), *(timeline.amount(room, clock) for room in floats)]
        dates: list[date | None] = []
        if timeline.start and length:
            dates += map(timeline.date_of, (es, ef - 1, ls, lf - 1))
        elif timeline.start:
            dates += [events[network.sources[arc]].start_date] * 2 + [
                events[network.targets[arc]].late_start_date
            ] * 2
        activity = Activity(
            link.label,
            link.lag,
            link.name,
            link.calendar,
            cost=link.cost,
            cell=link.cell,
            estimates=link.estimates,
        )
        timings.append(Timing._make([activity, *numbers, *(dates or [None] * 4)]))
    return timings


def summary_timing(times: Times, time: AsNumber, group: Group, activities: Sequence[Timing]) -> Timing | None:
    """The span of a group's members, with the least of their floats. None if it has none in this schedule."""
    index, timeline = times.network.index, times.network.timeline
    members = [index[name] for name in group.members if name in index]
    if not members:
        return None
    start, finish = (
        min(times.early[end_of(v, START)] for v in members),
        max(times.early[end_of(v, FINISH)] for v in members),
    )
    duration = timeline.amount(work(timeline.default, start, finish), timeline.default)
    rows = [activities[v] for v in members]
    return Timing(
        Activity(group.id, duration, group.name, level=group.level, cell=group.cell),
        es=time(start),
        ef=time(finish),
        ls=min(row.ls for row in rows),
        lf=max(row.lf for row in rows),
        total_float=min(row.total_float for row in rows),
        free_float=min(row.free_float for row in rows),
        start_date=min(_known(row.start_date for row in rows), default=None),
        finish_date=max(_known(row.finish_date for row in rows), default=None),
        late_start_date=min(_known(row.late_start_date for row in rows), default=None),
        late_finish_date=max(_known(row.late_finish_date for row in rows), default=None),
    )


def _known(dates: Iterable[date | None]) -> Iterable[date]:
    return filter(None, dates)

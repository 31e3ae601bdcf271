"""The rows of a schedule: one for each activity, and for each arc of an event network."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from datetime import date, time
from functools import cache
from typing import Any, NamedTuple, cast

from xlcpm.common.exact import Number
from xlcpm.engine.calendar.clocks import later, sooner, work
from xlcpm.engine.cpm.network import FINISH, START, end_of
from xlcpm.engine.cpm.times import Times
from xlcpm.engine.results.shown_dates import ShownDates
from xlcpm.model import Activity, Group, State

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
    start_time: time | None = None
    """There are times of day only where a calendar has hours. A finish at midnight is `time.max`."""
    finish_time: time | None = None
    late_start_time: time | None = None
    late_finish_time: time | None = None
    remaining_start: Number | None = None
    """When the rest begins, for work that is under way and that progress moves. `es` is its actual start."""
    remaining_start_date: date | None = None
    remaining_start_time: time | None = None
    has_float: bool = True
    """False for a level of effort, and for work that is finished by the status date. Their floats are 0."""

    @property
    def id(self) -> str:
        return self.activity.id

    @property
    def critical(self) -> bool:
        return self.has_float and is_critical(self.total_float)

    @property
    def state(self) -> State:
        return self.activity.state

    @property
    def percent(self) -> Number:
        """How much is done, from 0 to 100."""
        return self.activity.percent

    @property
    def remaining(self) -> Number:
        """The duration that is left."""
        return self.activity.remaining


class OutlineRow(NamedTuple):
    """A row of the plan: an activity (no group), a summary row (both) or a heading (no timing)."""

    timing: Timing | None
    group: Group | None = None

    @property
    def subject(self) -> Activity | Group:
        """Whichever the row is about. Both have an ID, a name, a level and a cell."""
        return self.group or cast(Timing, self.timing).activity


def activity_timings(times: Times, as_number: AsNumber) -> list[Timing]:
    network, timeline = times.network, times.network.timeline
    moments = [each[side::2] for each in (times.shown_early, times.shown_late) for side in (START, FINISH)]
    is_plain, remembered = timeline.ticks == 1 and as_number == timeline.days, cache(as_number)
    columns: list[Iterable[Any]] = [each if is_plain else map(remembered, each) for each in moments]
    columns += (
        timeline.to_amounts(each, network.calendars) for each in (times.total_floats, times.free_floats)
    )
    if timeline.start:
        shown = ShownDates(times)
        columns += shown.dates()
        columns += shown.times_of_day() if timeline.has_hours else ()
    timings = list(map(Timing, network.project.activities[: network.size], *columns))
    for v in times.passive:
        timings[v] = timings[v]._replace(has_float=False)
    for v in times.facts.resumes.keys() - times.facts.finished:
        moment = sooner(network.calendars[v], times.early[end_of(v, START)], 0)
        timings[v] = timings[v]._replace(
            remaining_start=as_number(moment),
            remaining_start_date=timeline.start and timeline.date_of(moment),
            remaining_start_time=timeline.time_of(moment) if timeline.has_hours else None,
        )
    return timings


def arc_timings(times: Times, as_number: AsNumber, events: Sequence[Timing]) -> list[Timing]:
    """The arcs that are work, each as an activity between its two events. Maximum lags are left out."""
    network, timeline = times.network, times.network.timeline
    timings = []
    for arc, link in enumerate(network.project.links):
        if network.is_maximum(arc):
            continue
        tail, head, length = network.tails[arc], network.heads[arc], network.lags[arc]
        clock, before, after = (
            network.link_clock(arc),
            events[network.sources[arc]],
            events[network.targets[arc]],
        )
        es, lf = times.early[tail], times.late[head]
        ef, ls = es + length, lf - length
        if clock and length:
            es, ef = clock.next_start(es), later(clock, es, length)
            ls, lf = sooner(clock, lf, length), clock.last_finish(lf)
        floats = work(clock, es, ls), work(clock, ef, times.early[head])
        numbers: list[Any] = [
            *map(as_number, (es, ef, ls, lf)),
            *(timeline.amount(room, clock) for room in floats),
        ]
        dates: list[Any] = []
        if timeline.start and length:
            dates += map(timeline.date_of, (es, ef - 1, ls, lf - 1))
            dates += map(timeline.time_of, (es, ef, ls, lf), (False, True) * 2) if timeline.has_hours else ()
        elif timeline.start:
            dates += [before.start_date] * 2 + [after.late_start_date] * 2
            dates += [before.start_time] * 2 + [after.late_start_time] * 2
        activity = Activity(
            link.label,
            link.lag,
            link.name,
            link.calendar,
            cost=link.cost,
            cell=link.cell,
            estimates=link.estimates,
        )
        timings.append(Timing(activity, *numbers, *dates))
    return timings

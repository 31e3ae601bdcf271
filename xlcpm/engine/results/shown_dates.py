"""The dates that people are shown. They are inclusive: the day on which work begins, and the day it ends."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date, time
from functools import cache
from typing import NamedTuple, TypeVar

from xlcpm.common import wording
from xlcpm.common.errors import InputError, Problem
from xlcpm.engine.calendar.clocks import later, sooner
from xlcpm.engine.cpm.network import FINISH, START, activity_at, end_of, side_of
from xlcpm.engine.cpm.times import Times
from xlcpm.engine.results.link_times import at_link_times

T = TypeVar("T")

FIRST_DATE = date(1900, 1, 1)
LAST_DATE = date(9999, 12, 31)
"""Excel's range."""


def check_range(times: Times) -> None:
    """Refuses a schedule whose dates Excel could not hold."""
    project, timeline = times.network.project, times.network.timeline
    if not project.start:
        return
    last, first = timeline.ending(LAST_DATE), timeline.beginning(FIRST_DATE)
    if times.end > last:
        starts, finishes = times.shown_early[START::2], times.shown_early[FINISH::2]
        _, v = min((starts[v], v) for v in range(times.network.size) if finishes[v] > last)
        activity = project.activities[v]
        message = (
            f"{activity.id} would end after {wording.day(LAST_DATE)}, the last date that Excel has. "
            "Check its duration, its lags and the project's start."
        )
        raise InputError(Problem(message, project.cell_of(activity, "duration")))
    if min(late := times.shown_late) < first:
        activity = project.activities[activity_at(late.index(min(late)))]
        message = (
            f"{activity.id} would have to start before {FIRST_DATE.year}, where Excel's dates begin. "
            "Check the deadlines and the project's start."
        )
        raise InputError(Problem(message, activity.cell))


class _Shown(NamedTuple):
    moment: int
    is_finish: bool
    """Whether it belongs to the time before it. That decides the day of a moment at midnight."""


class ShownDates:
    """Start, finish, late start and late finish of each activity, as four columns."""

    def __init__(self, times: Times) -> None:
        self._times, self._timeline = times, times.network.timeline
        self._has_link_times = times.network.project.rules.show_link_times and self._timeline.has_hours
        self._moments = (
            at_link_times(times) if self._has_link_times else (times.shown_early, times.shown_late)
        )
        early, self._mornings = self._moments[0], _morning_milestones(times)
        self._last = self._timeline.ending(LAST_DATE)
        self._milestones = {
            v: self._milestone(v)
            for v, duration in enumerate(times.network.durations)
            if not duration and early[end_of(v, START)] == early[end_of(v, FINISH)]
        }

    def dates(self) -> list[list[date]]:
        date_of = self._timeline.date_of
        return self._columns(lambda moment, is_finish: date_of(min(moment - is_finish, self._last - 1)))

    def times_of_day(self) -> list[list[time]]:
        return self._columns(self._timeline.time_of)

    def _columns(self, show: Callable[[int, bool], T]) -> list[list[T]]:
        as_start, as_finish = (
            cache(lambda moment: show(moment, False)),
            cache(lambda moment: show(moment, True)),
        )
        columns: list[list[T]] = []
        for place, moments in enumerate(self._moments):
            starts, finishes = (
                list(map(as_start, moments[START::2])),
                list(map(as_finish, moments[FINISH::2])),
            )
            for v, shown in self._milestones.items():
                starts[v] = finishes[v] = show(*shown[place])
            columns += starts, finishes
        return columns

    def _milestone(self, v: int) -> tuple[_Shown, _Shown]:
        """Its early date and its late one, which is the same where it has no float."""
        times, clock = self._times, self._times.network.calendars[v]
        moment, late, room = (
            self._moments[0][end_of(v, START)],
            times.late[end_of(v, START)],
            times.total_floats[v],
        )
        is_at_the_start = moment == self._timeline.origin and (
            v not in times.facts.resumes or end_of(v, FINISH) in times.facts.guessed
        )
        early = _Shown(moment, v not in self._mornings and not is_at_the_start)
        if not early.is_finish and clock:
            work_begins = clock.next_start(moment)
            if moment == times.facts.now or self._timeline.midnight(work_begins) <= moment:
                early = _Shown(work_begins, False)
        if (
            self._has_link_times
            and v not in times.remainder.kinds
            and v not in times.passive
            and late != moment
        ):
            return early, _Shown(
                late, late == later(clock, late, 0)
            ) if room or late > early.moment else early
        if not room:
            return early, early
        if times.remainder.kinds.get(v) == "start_milestone" and sooner(clock, late, 0) == late:
            return early, _Shown(late, False)
        late = later(clock, late, 0)
        return early, early if room > 0 and late <= early.moment else _Shown(late, True)


def _morning_milestones(times: Times) -> set[int]:
    """The milestones that a start drives: they belong to the day after midnight, not the one before."""
    network, early = times.network, times.early
    durations, bounds, kinds = network.durations, times.bounds, times.remainder.kinds
    starts = (end_of(v, START) for v, duration in enumerate(durations) if not duration)
    mornings = {activity_at(end) for end in starts if early[end] in (bounds.origin, bounds.earliest.get(end))}
    mornings.update(v for v, kind in kinds.items() if kind == "start_milestone")
    followers: dict[int, list[int]] = {}
    for arc, target in enumerate(network.targets):
        if (
            not durations[target]
            and not network.lags[arc]
            and early[network.tails[arc]] == early[network.heads[arc]]
        ):
            if not durations[source := network.sources[arc]]:
                followers.setdefault(source, []).append(target)
            elif side_of(network.tails[arc]) == START:
                mornings.add(target)
    pending = list(mornings)
    while pending:
        fresh = set(followers.get(pending.pop(), ())) - mornings
        mornings |= fresh
        pending += fresh
    finishing = {
        v
        for v, kind in kinds.items()
        if kind == "finish_milestone" and early[end_of(v, START)] > bounds.origin
    }
    return mornings - finishing - times.facts.resumes.keys() - set(map(activity_at, times.remainder.typed))

"""The dates that people are shown. They are inclusive: the day on which work begins, and the day it ends."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from functools import cache

from xlcpm.common import wording
from xlcpm.common.errors import InputError, Problem
from xlcpm.engine.cpm.network import FINISH, START, activity_at, end_of, side_of
from xlcpm.engine.cpm.times import Times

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
        starts, finishes = times.early[START::2], times.early[FINISH::2]
        _, v = min((starts[v], v) for v in range(times.network.size) if finishes[v] > last)
        activity = project.activities[v]
        message = (
            f"{activity.id} would end after {wording.day(LAST_DATE)}, the last date that Excel has. "
            "Check its duration, its lags and the project's start."
        )
        raise InputError(Problem(message, project.cell_of(activity, "duration")))
    if min(times.late) < first:
        activity = project.activities[activity_at(times.late.index(min(times.late)))]
        message = (
            f"{activity.id} would have to start before {FIRST_DATE.year}, where Excel's dates begin. "
            "Check the deadlines and the project's start."
        )
        raise InputError(Problem(message, activity.cell))


def date_columns(times: Times) -> list[Sequence[date]]:
    """Start, finish, late start and late finish of each activity."""
    network, early, late = times.network, times.early, times.late
    starts, finishes = early[START::2], [time - 1 for time in early[FINISH::2]]
    late_starts, late_finishes = late[START::2], [time - 1 for time in late[FINISH::2]]
    last = network.timeline.ending(LAST_DATE) - 1
    mornings = _morning_milestones(times)
    for v, duration in enumerate(network.durations):
        if duration:
            continue
        shown = latest = min(early[end_of(v, START)] - (v not in mornings), last)
        if room := times.total_floats[v]:
            clock = network.calendars[v]
            latest = (
                clock.first[clock.worked[late[end_of(v, START)]]] if clock else late[end_of(v, START)]
            ) - 1
            latest = max(latest, shown) if room > 0 else latest
        starts[v] = finishes[v] = shown
        late_starts[v] = late_finishes[v] = latest
    date_of = cache(network.timeline.date_of)
    return [list(map(date_of, column)) for column in (starts, finishes, late_starts, late_finishes)]


def _morning_milestones(times: Times) -> set[int]:
    """The milestones that a start drives: they belong to the day after midnight, not the one before."""
    network, early = times.network, times.early
    durations = network.durations
    mornings = {
        v
        for v, d in enumerate(durations)
        if not d and early[end_of(v, START)] in (0, times.not_before.get(v))
    }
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
    return mornings

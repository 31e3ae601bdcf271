"""A project as arcs between the ends of its activities, in whole ticks and in flat lists for speed.

Activity `v` has two ends, `2v` (its start) and `2v + 1` (its finish). An arc demands that its head lie at
least `lag` of working time after its tail. Link `i` is arc `i`; each maximum lag adds an arc that points
back, with the opposite lag.
"""

from __future__ import annotations

from array import array
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property

from xlcpm.common.errors import InputError, Problem
from xlcpm.engine.calendar.clocks import Clock
from xlcpm.engine.calendar.timeline import Timeline
from xlcpm.model import Link, Project

_TAIL_END = {"FS": 1, "FF": 1, "SS": 0, "SF": 0}
_HEAD_END = {"FS": 0, "SS": 0, "FF": 1, "SF": 1}


@dataclass
class Network:
    project: Project
    timeline: Timeline
    index: dict[str, int]
    durations: list[int]
    calendars: list[Clock | None]
    """Of each activity, for counting its float."""
    clocks: list[Clock | None]
    """The same, but None for a milestone, which may lie at any moment."""
    tails: array[int]
    heads: array[int]
    """Arrays, because a pass jumps about in them, and a list would cost a second jump to each number."""
    lags: list[int]
    lag_clocks: list[Clock | None]
    limited: list[int]
    """The link of each arc that points back."""
    side: int = 0
    """The end at which work begins: 0, or 1 in the mirror."""

    @classmethod
    def of(cls, project: Project) -> Network:
        activities, links = project.activities, project.links
        timeline = Timeline(project)
        index = {activity.id: number for number, activity in enumerate(activities)}
        durations = timeline.to_ticks([activity.duration for activity in activities])
        try:
            tails = array("i", [2 * index[link.predecessor] + _TAIL_END[link.type] for link in links])
            heads = array("i", [2 * index[link.successor] + _HEAD_END[link.type] for link in links])
        except KeyError:
            raise InputError(*_flaws(project)) from None
        if len(index) < len(activities) or min(durations, default=-1) < 0:
            raise InputError(*_flaws(project))

        calendars = [
            timeline.clock(activity.calendar, activity.cell) if activity.calendar else timeline.default
            for activity in activities
        ]
        clocks = [clock if duration else None for clock, duration in zip(calendars, durations, strict=True)]
        lags = timeline.to_ticks([link.lag for link in links])
        network = cls(project, timeline, index, durations, calendars, clocks, tails, heads, lags, [], [])
        # With no lag, a start or a milestone simply may not lie before the tail, whatever the calendar.
        network.lag_clocks = [
            network.link_clock(arc) if lags[arc] or (head & 1 and durations[head >> 1]) else None
            for arc, head in enumerate(heads)
        ]
        network._add_maximum_lags()
        return network

    def _add_maximum_lags(self) -> None:
        limits = {i: link.max_lag for i, link in enumerate(self.project.links) if link.max_lag is not None}
        self.limited = list(limits)
        self.tails.extend(self.heads[link] for link in limits)
        self.heads.extend(self.tails[link] for link in limits)
        self.lags += [-lag for lag in self.timeline.to_ticks(list(limits.values()))]
        self.lag_clocks += [self.link_clock(link) for link in limits]

    @cached_property
    def mirror(self) -> Network:
        """The network with time running backwards. Its early times are this one's late times, negated."""
        return replace(
            self,
            tails=self.heads,
            heads=self.tails,
            clocks=[clock and clock.mirror for clock in self.clocks],
            lag_clocks=[clock and clock.mirror for clock in self.lag_clocks],
            side=1 - self.side,
        )

    def link_clock(self, number: int) -> Clock | None:
        """The calendar on which a link's lags count: its own, else its successor's."""
        link = self.project.links[number]
        if link.calendar:
            return self.timeline.clock(link.calendar, link.cell)
        return self.calendars[self.heads[number] >> 1]

    def link_number(self, arc: int) -> int:
        beyond = arc - len(self.project.links)
        return arc if beyond < 0 else self.limited[beyond]

    def link(self, arc: int) -> Link:
        return self.project.links[self.link_number(arc)]

    def is_limit(self, arc: int) -> bool:
        """Whether the arc is a maximal constraint, as opposed to a link that leads on."""
        return arc >= len(self.project.links) or (self.project.event_network and self.lags[arc] < 0)

    def id_at(self, end: int) -> str:
        return self.project.activities[end >> 1].id

    def reach(self, arc: int, moment: int) -> int:
        """The earliest moment that an arc allows its head, when its tail lies at `moment`."""
        clock = self.lag_clocks[arc]
        return clock.first[clock.worked[moment] + self.lags[arc]] if clock else moment + self.lags[arc]

    def place(self, end: int, bound: int) -> tuple[int, int]:
        """When an activity begins and ends at the earliest, if the given end may not lie before `bound`."""
        duration, clock = self.durations[end >> 1], self.clocks[end >> 1]
        begins_there = end & 1 == self.side
        if clock is None:
            return (bound, bound + duration) if begins_there else (bound - duration, bound)
        done = clock.worked[bound] if begins_there else clock.worked[bound - 1] + 1 - duration
        return clock.last[done], clock.first[done + duration]

    def begins_by(self, arc: int, times: list[int]) -> int:
        """When the activity at an arc's head would begin if that arc alone held it."""
        return self.place(self.heads[arc], self.reach(arc, times[self.tails[arc]]))[0]


def _flaws(project: Project) -> list[Problem]:
    """What is wrong with a project that was made in code. One that was read has been checked already."""
    uses = Counter(activity.id for activity in project.activities)
    flaws = [Problem(f'the ID "{name}" is used {times} times.') for name, times in uses.items() if times > 1]
    if not uses:
        flaws.append(Problem("the project has no activities."))
    flaws += [
        Problem(f'"{a.id}" has a negative duration.', a.cell) for a in project.activities if a.duration < 0
    ]
    for link in project.links:
        unknown = (name for name in (link.predecessor, link.successor) if name not in uses)
        flaws += [Problem(f'no activity "{name}" for the link {link.label}.', link.cell) for name in unknown]
        if link.type not in _TAIL_END:
            flaws.append(Problem(f'"{link.type}" is no link type. Use FS, SS, FF or SF.', link.cell))
    return flaws

"""An expanded project as arcs between the ends of its activities, in whole ticks and in flat lists for speed.

Activities go by their numbers, and each has two ends. An arc demands that its head lie at least `lag` of
working time after its tail. Link `i` is arc `i`; each maximum lag adds an arc that points back, with the
opposite lag.
"""

from __future__ import annotations

from array import array
from bisect import bisect
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from xlcpm.common.errors import InputError, Problem
from xlcpm.engine.calendar.clocks import Clock
from xlcpm.engine.calendar.timeline import Timeline
from xlcpm.engine.cpm.expansion import Junction
from xlcpm.model import Link, Project
from xlcpm.model.deferred import column, stated

START, FINISH = 0, 1
"""The two sides of an activity. In a list of all ends, `[START::2]` are the starts."""

_TAIL_SIDE = {"FS": FINISH, "FF": FINISH, "SS": START, "SF": START}
_HEAD_SIDE = {"FS": START, "SS": START, "FF": FINISH, "SF": FINISH}


def end_of(activity: int, side: int) -> int:
    """The number of one of an activity's ends."""
    return 2 * activity + side


def activity_at(end: int) -> int:
    return end // 2


def side_of(end: int) -> int:
    return end % 2


@dataclass
class Network:
    project: Project
    timeline: Timeline
    ids: list[str]
    index: dict[str, int]
    """The number of each activity, by its ID."""
    durations: list[int]
    calendars: list[Clock | None]
    """The calendar of each activity, on which its float counts."""
    clocks: list[Clock | None]
    """The same, but None for a milestone, which may lie at any moment."""
    sources: list[int]
    targets: list[int]
    """The activity that each arc leaves, and the one that it enters."""
    tails: array[int]
    heads: array[int]
    """The ends that each arc joins. A pass jumps about in these, and a list would cost a second jump."""
    lags: list[int]
    lag_clocks: list[Clock | None]
    with_maximum: list[int]
    """The link of each arc that points back."""
    side: int = START
    """The side at which work begins. In the mirror it is the finish."""

    @classmethod
    def of(cls, project: Project) -> Network:
        activities, links, timeline = project.activities, project.links, Timeline(project)
        ids, types = column(activities, "id"), column(links, "type")
        index = dict(zip(ids, range(len(ids)), strict=True))
        durations = timeline.to_ticks(column(activities, "duration"), timeline.default)
        try:
            sources = list(map(index.__getitem__, column(links, "predecessor")))
            targets = list(map(index.__getitem__, column(links, "successor")))
        except KeyError:
            raise InputError(*_flaws(project)) from None
        kinds = set(types)
        if len(index) < len(ids) or min(durations, default=-1) < 0 or kinds - _TAIL_SIDE.keys():
            raise InputError(*_flaws(project))

        calendars = [timeline.default] * len(ids)
        for v, name in stated(column(activities, "calendar")).items():
            calendars[v] = timeline.clock(name, activities[v].cell)
            if not timeline.has_one_unit:
                durations[v] = timeline.ticks_in(activities[v].duration, calendars[v])
        clocks = [clock if duration else None for clock, duration in zip(calendars, durations, strict=True)]
        lags = timeline.to_ticks(column(links, "lag"), timeline.default)
        # This is `end_of` written out for the usual link, as there may be millions.
        tails, heads = array("i", [2 * v + 1 for v in sources]), array("i", [2 * v for v in targets])
        network = cls(
            project,
            timeline,
            ids,
            index,
            durations,
            calendars,
            clocks,
            sources,
            targets,
            tails,
            heads,
            lags,
            [None] * len(lags),
            [],
        )
        if kinds != {"FS"} or any(lags):
            network._add_types_and_lags(types)
        network._add_maximum_lags()
        return network

    def _add_types_and_lags(self, types: list[str]) -> None:
        for arc, (kind, lag) in enumerate(zip(types, self.lags, strict=True)):
            if kind != "FS":
                self.tails[arc] = end_of(self.sources[arc], _TAIL_SIDE[kind])
                self.heads[arc] = end_of(self.targets[arc], _HEAD_SIDE[kind])
            # With no lag, a start or a milestone simply may not lie before the tail, whatever the calendar.
            if lag or (_HEAD_SIDE[kind] == FINISH and self.durations[self.targets[arc]]):
                self.lag_clocks[arc] = clock = self.link_clock(arc)
                if clock is not self.timeline.default and not self.timeline.has_one_unit:
                    self.lags[arc] = self.timeline.ticks_in(self.link(arc).lag, clock)

    def _add_maximum_lags(self) -> None:
        most = stated(column(self.project.links, "max_lag"))
        for link, lag in most.items():
            self.with_maximum.append(link)
            self.sources.append(self.targets[link])
            self.targets.append(self.sources[link])
            self.tails.append(self.heads[link])
            self.heads.append(self.tails[link])
            self.lag_clocks.append(self.link_clock(link))
            self.lags.append(-self.timeline.ticks_in(lag, self.lag_clocks[-1]))

    @cached_property
    def size(self) -> int:
        """How many of the activities are the planner's. The numbers from here on are those of junctions."""
        return bisect(self.ids, False, key=lambda id_: isinstance(id_, Junction))

    @property
    def link_count(self) -> int:
        return len(self.lags) - len(self.with_maximum)

    @cached_property
    def _link_calendars(self) -> list[str | None]:
        return column(self.project.links, "calendar")

    @cached_property
    def mirror(self) -> Network:
        """The network with time running backwards. Its early times are this one's late times, negated."""
        mirrored = {clock: clock and clock.mirror for clock in {*self.clocks, *self.lag_clocks}}.__getitem__
        return replace(
            self,
            sources=self.targets,
            targets=self.sources,
            tails=self.heads,
            heads=self.tails,
            clocks=list(map(mirrored, self.clocks)),
            lag_clocks=list(map(mirrored, self.lag_clocks)),
            side=FINISH if self.side == START else START,
        )

    def link_clock(self, number: int) -> Clock | None:
        """The calendar on which a link's lags count: its own, else its successor's."""
        if name := self._link_calendars[number]:
            return self.timeline.clock(name, self.project.links[number].cell)
        return self.calendars[self.targets[number]]

    def link_number(self, arc: int) -> int:
        return arc if arc < self.link_count else self.with_maximum[arc - self.link_count]

    def link(self, arc: int) -> Link:
        return self.project.links[self.link_number(arc)]

    def is_maximum(self, arc: int) -> bool:
        """Whether the arc is a maximal constraint, as opposed to a link that leads on."""
        return arc >= self.link_count or (self.project.event_network and self.lags[arc] < 0)

    def names(self, activities: Iterable[int]) -> list[str]:
        """The IDs of these activities in the order of the table, without junctions."""
        return [self.ids[v] for v in sorted(activities) if v < self.size]

    def reach(self, arc: int, moment: int) -> int:
        """The earliest moment that an arc allows its head, when its tail lies at `moment`."""
        clock = self.lag_clocks[arc]
        return clock.first[clock.worked[moment] + self.lags[arc]] if clock else moment + self.lags[arc]

    def place(self, end: int, bound: int) -> tuple[int, int]:
        """When an activity begins and ends at the earliest, if the given end may not lie before `bound`."""
        activity, side = divmod(end, 2)
        duration, clock, begins_there = self.durations[activity], self.clocks[activity], side == self.side
        if clock is None:
            return (bound, bound + duration) if begins_there else (bound - duration, bound)
        done = clock.worked[bound] if begins_there else clock.worked[bound - 1] + 1 - duration
        return clock.last[done], clock.first[done + duration]

    def begins_by(self, arc: int, moment: int) -> int:
        """When the activity at an arc's head would begin, if that arc alone held it and its tail lay then."""
        return self.place(self.heads[arc], self.reach(arc, moment))[0]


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
        if link.type not in _TAIL_SIDE:
            flaws.append(Problem(f'"{link.type}" is no link type. Use FS, SS, FF or SF.', link.cell))
    return flaws

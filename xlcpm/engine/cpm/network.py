"""An expanded project as arcs between the ends of its activities, in whole ticks and in flat lists for speed.

Activities go by their numbers, and each has two ends. An arc demands that its head lie at least `lag` of
working time after its tail. Each link is an arc, and each maximum lag adds one that points back, with the
opposite lag. In `Network.of`, link `i` is arc `i`.
"""

from __future__ import annotations

from array import array
from bisect import bisect
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

from xlcpm.common.errors import InputError, Problem
from xlcpm.engine.calendar.clocks import Clock, later
from xlcpm.engine.calendar.special_clocks import LagClock
from xlcpm.engine.calendar.timeline import Timeline
from xlcpm.engine.cpm.expansion import Junction
from xlcpm.model import ELAPSED, Link, Project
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
    """The clock that places it: the same, but None for a milestone that may lie at any moment."""
    sources: list[int]
    targets: list[int]
    """The activity that each arc leaves, and the one that it enters."""
    tails: array[int]
    heads: array[int]
    """The ends that each arc joins. A pass jumps about in these, and a list would cost a second jump."""
    lags: list[int]
    lag_clocks: list[Clock | None]
    link_numbers: Sequence[int]
    """The link that each arc comes from."""
    link_count: int
    """How many arcs lead on. Those that point back come after them."""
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
            range(len(lags)),
            len(lags),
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
            if lag or _HEAD_SIDE[kind] == FINISH:
                self.lag_clocks[arc] = clock = self.lag_clock(arc, lag, self.durations[self.targets[arc]])
                if clock is not self.timeline.default and not self.timeline.has_one_unit:
                    self.lags[arc] = self.timeline.ticks_in(self.link(arc).lag, clock)

    def _add_maximum_lags(self) -> None:
        most = stated(column(self.project.links, "max_lag"))
        if most:
            self.link_numbers = [*self.link_numbers, *most]
        for link, lag in most.items():
            self.sources.append(self.targets[link])
            self.targets.append(self.sources[link])
            self.tails.append(self.heads[link])
            self.heads.append(self.tails[link])
            self.lag_clocks.append(self.link_clock(link))
            self.lags.append(-self.timeline.ticks_in(lag, self.lag_clocks[-1]))

    def with_arcs(self, kept: Sequence[int]) -> Network:
        """The network with these arcs alone, which must be in ascending order."""
        return replace(
            self,
            sources=[self.sources[arc] for arc in kept],
            targets=[self.targets[arc] for arc in kept],
            tails=array("i", [self.tails[arc] for arc in kept]),
            heads=array("i", [self.heads[arc] for arc in kept]),
            lags=[self.lags[arc] for arc in kept],
            lag_clocks=[self.lag_clocks[arc] for arc in kept],
            link_numbers=[self.link_numbers[arc] for arc in kept],
            link_count=bisect(kept, self.link_count - 1),
        )

    @cached_property
    def size(self) -> int:
        """How many of the activities are the planner's. The numbers from here on are those of junctions."""
        return bisect(self.ids, False, key=lambda id_: isinstance(id_, Junction))

    @cached_property
    def _link_calendars(self) -> list[str | None]:
        return column(self.project.links, "calendar")

    @cached_property
    def _adjusted(self) -> Callable[[Clock, Clock | None, int], Clock]:
        return cache(LagClock)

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

    def link_clock(self, arc: int) -> Clock | None:
        """The calendar on which the lags of an arc's link count. The arc must be one that leads on."""
        if name := self._link_calendars[self.link_numbers[arc]]:
            return self.timeline.clock(name, self.link(arc).cell)
        rule = self.project.rules.lag_calendar
        if rule in ("successor", "predecessor"):
            return self.calendars[self.targets[arc] if rule == "successor" else self.sources[arc]]
        return self.timeline.clock(ELAPSED if rule == "elapsed" else None)

    def lag_clock(self, arc: int, lag: int, duration: int, delay: int = 0) -> Clock | None:
        """The clock that an arc needs for this lag, if its head's activity has that duration and delay."""
        holds_a_finish = duration and side_of(self.heads[arc]) == FINISH
        # With no lag, a start or a milestone simply may not lie before the tail, whatever the calendar.
        if not (lag or holds_a_finish):
            return None
        clock, finishing = self.link_clock(arc), None
        # A finish is compared in its own working time, unless the link names a calendar.
        if holds_a_finish and not self._link_calendars[self.link_numbers[arc]]:
            own = self.calendars[self.targets[arc]]
            clock = clock if lag else own
            finishing = None if clock is own else own
        return self._adjusted(clock, finishing, delay) if clock and (finishing or delay) else clock

    def link_number(self, arc: int) -> int:
        return self.link_numbers[arc]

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
        return later(self.lag_clocks[arc], moment, self.lags[arc])

    def place(self, end: int, bound: int) -> tuple[int, int]:
        """When an activity begins and ends at the earliest, if the given end may not lie before `bound`."""
        activity, side = divmod(end, 2)
        duration, clock, begins_there = self.durations[activity], self.clocks[activity], side == self.side
        if clock is None:
            return (bound, bound + duration) if begins_there else (bound - duration, bound)
        if begins_there or not duration:
            done = clock.worked[bound]
        elif self.side == FINISH and self.timeline.has_hours:
            # A start that must lie before time off is put where work stops, and not a minute earlier.
            done = clock.worked[bound] - duration
            return clock.last[done], bound if bound == clock.last_finish(bound) else clock.next_start(bound)
        else:
            done = clock.worked[bound - 1] + 1 - duration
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

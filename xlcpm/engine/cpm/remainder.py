"""The work that is left, as a plain network with bounds. Progress and the kinds of activity end here.

A started activity is its remaining part. A finished one is a milestone at the status date, which passes on
the dates of any predecessor that it ran ahead of.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cache
from itertools import compress, count

from xlcpm.engine.calendar.clocks import sooner, work
from xlcpm.engine.calendar.special_clocks import StartMilestoneClock
from xlcpm.engine.cpm.facts import Facts
from xlcpm.engine.cpm.network import FINISH, START, Network, end_of, side_of
from xlcpm.engine.cpm.stages import find_stages
from xlcpm.engine.cpm.time_bounds import TimeBounds
from xlcpm.model import TypedDates
from xlcpm.model.deferred import column, stated


class Remainder:
    def __init__(self, planned: Network, facts: Facts, given_up: Collection[int] = ()) -> None:
        """`given_up` are arcs of the planned network, maximum lags that the facts leave no room for."""
        self._planned, self._facts, activities = planned, facts, planned.project.activities
        self.kinds = stated(column(activities, "kind"))
        self.efforts = {v for v, kind in self.kinds.items() if kind == "level_of_effort"}
        """The levels of effort. Here they are milestones without links."""
        self.typed: dict[int, int] = {}
        """The moments of the ends of manual tasks, which may lie outside working time."""
        self.expiries: dict[int, int] = {}
        """For each planned arc of a maximum lag that counts from an actual date, when it runs out."""
        self.overruled: set[int] = set()
        """The planned arcs from actual dates that ask for more than a cap allows."""
        delays = column(activities, "delay")
        self._delays = {
            v: planned.timeline.ticks_in(delays[v], None)
            for v in compress(count(), delays)
            if v not in facts.resumes
        }

        is_as_planned = not (self.kinds or self._delays or facts.remaining)
        self.network = planned if is_as_planned else self._with_remaining_durations()
        self.bounds = TimeBounds(self.network, facts)
        self._add_bounds()
        self.planned_arcs: Sequence[int] = (
            range(len(planned.lags)) if is_as_planned else self._revise_arcs(given_up)
        )
        """The arc of the planned network that each arc comes from."""
        self._all_arcs = self.network
        self._keep_arcs()
        # Nothing can push an actual date, so a link that leaves one closes no loop.
        looping = (self.planned_arcs[arc] for stage in self.stages if stage.is_loop for arc in stage.arcs)
        if loose := {arc for arc in looping if planned.tails[arc] in facts.moments}:
            for arc in loose:
                self._turn_into_bound(arc)
            self.planned_arcs = [arc for arc in self.planned_arcs if arc not in loose]
            self._keep_arcs()

    def to_give_up(self, arcs: Collection[int]) -> int | None:
        """Of arcs that cannot all hold, the maximum lag that yields. One does only to reported progress."""
        network, last = self.network, max(arcs)
        reported = self._facts.remaining.keys() & {network.targets[arc] for arc in arcs}
        has_changed = any(network.durations[v] != self._planned.durations[v] for v in reported)
        return last if has_changed and last >= network.link_count else None

    def _keep_arcs(self) -> None:
        if len(self.planned_arcs) < len(self._planned.lags):
            self.network = self._all_arcs.with_arcs(self.planned_arcs)
        self.stages = find_stages(self.network)

    def _with_remaining_durations(self) -> Network:
        planned, durations = self._planned, list(self._planned.durations)
        for v, ticks in self._facts.remaining.items():
            durations[v] = ticks
        for v, kind in self.kinds.items():
            if kind == "level_of_effort":
                durations[v] = 0
            elif kind == "manual" and v not in self._facts.resumes:
                durations[v] = self._read_typed_dates(v, durations[v])
        clocks = [clock if ticks else None for clock, ticks in zip(planned.calendars, durations, strict=True)]
        waiting = cache(StartMilestoneClock)
        for v, kind in self.kinds.items():
            calendar = planned.calendars[v]
            if kind == "start_milestone" and calendar and not (durations[v] or v in self._facts.finished):
                clocks[v] = waiting(calendar)
        lags, lag_clocks = list(planned.lags), list(planned.lag_clocks)
        return replace(planned, durations=durations, clocks=clocks, lags=lags, lag_clocks=lag_clocks)

    def _read_typed_dates(self, v: int, duration: int) -> int:
        """Notes the dates of a manual task, and returns the duration that they give."""
        timeline, clock = self._planned.timeline, self._planned.calendars[v]
        typed = self._planned.project.activities[v].typed or TypedDates()
        if typed.start is None:
            return duration
        start = timeline.opening(typed.start, clock) if duration else timeline.closing(typed.start, clock)
        self.typed[end_of(v, START)] = start
        if typed.finish is None:
            return duration
        self.typed[end_of(v, FINISH)] = finish = max(start, timeline.closing(typed.finish, clock))
        return work(clock, start, finish)

    def _add_bounds(self) -> None:
        bounds = self.bounds
        for v, delay in self._delays.items():
            start = end_of(v, START)
            if start not in bounds.caps:
                could = self.network.place(start, bounds.earliest.get(start, bounds.origin))[0]
                bounds.no_earlier(start, could + delay)
        for end, moment in self.typed.items():
            if side_of(end) == START:
                bounds.pin(end, moment)

    def _revise_arcs(self, given_up: Collection[int]) -> Sequence[int]:
        planned, changed = self._planned, {*self._facts.remaining, *self.kinds, *self._delays}
        return [
            arc
            for arc, source, target in zip(count(), planned.sources, planned.targets, strict=False)
            if (source not in changed and target not in changed) or self._revise(arc, source, target)
            if arc not in given_up
        ]

    def _revise(self, arc: int, source: int, target: int) -> bool:
        """Gives an arc the lag that is left of it. Returns whether it still binds."""
        planned, network, facts = self._planned, self.network, self._facts
        if source in self.efforts or target in self.efforts:
            return False
        since, has_arrived = facts.moments.get(planned.tails[arc]), planned.heads[arc] in facts.moments
        is_maximum = arc >= planned.link_count
        if has_arrived and is_maximum:
            clock, counts_from = planned.lag_clocks[arc], facts.moments[planned.heads[arc]]
            self.expiries[arc] = sooner(clock, counts_from, planned.lags[arc])
            return False
        if has_arrived and self._is_overridden(source, target):
            return False
        if since is not None and (is_maximum or facts.now is None):
            self._turn_into_bound(arc)
            return False
        if is_maximum:
            return True

        lag = planned.lags[arc]
        if since is not None and lag:
            counts_from = network.place(end_of(source, START), facts.resumes[source])[0]
            lag = max(0, lag - max(0, work(planned.lag_clocks[arc], since, counts_from)))
        delay = self._delays.get(target, 0)
        clock = planned.lag_clock(arc, lag, network.durations[target], delay)
        network.lags[arc], network.lag_clocks[arc] = lag if clock else lag + delay, clock
        return True

    def _is_overridden(self, source: int, target: int) -> bool:
        """Whether a link into an end that has happened no longer counts."""
        overrides, finished = self._planned.project.rules.out_of_sequence == "override", self._facts.finished
        if target in finished:
            return overrides or self._facts.now is None
        return overrides and source not in finished

    def _turn_into_bound(self, arc: int) -> None:
        """Counts an arc's whole lag from the actual date at its tail."""
        planned, network, caps = self._planned, self.network, self.bounds.caps
        tail, head, target = planned.tails[arc], planned.heads[arc], planned.targets[arc]
        bound = planned.reach(arc, self._facts.moments[tail])
        bound += self._delays.get(target, 0) if arc < planned.link_count else 0
        if not network.durations[target] and (side_of(tail) == FINISH or planned.lags[arc]):
            head = end_of(target, FINISH)  # That shows the milestone on the day that ends then.
        for end in (end_of(target, START), end_of(target, FINISH)):
            if end in caps and network.place(end, caps[end]) < network.place(head, bound):
                head, bound = end, caps[end]
                self.overruled.add(arc)
        self.bounds.no_earlier(head, bound)

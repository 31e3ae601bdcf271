"""Early and late times for many runs at once. It is to `ArrayPass` what the engine's `Times` is to `Pass`."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property, reduce

import numpy as np

from xlcpm.analysis.risk.array_clocks import ArrayClock, ArrayClocks, ArrayFinishMilestoneClock, Ticks
from xlcpm.analysis.risk.array_pass import ArrayPass
from xlcpm.analysis.risk.batch import Batch, Mask, Switch
from xlcpm.analysis.risk.working_pass import WorkingPass
from xlcpm.engine.calendar.special_clocks import LagClock
from xlcpm.engine.cpm.network import FINISH, START, activity_at, end_of, side_of
from xlcpm.engine.cpm.remainder import Remainder
from xlcpm.engine.cpm.times import Times

_DAYS_BEYOND_ALL = 366


class Template:
    """What all runs share: the engine's statement of the work that remains."""

    def __init__(self, times: Times) -> None:
        self.plan = times
        # The plan's own bounds hold work that is as late as possible where it lay in the plan.
        is_put_off = times.bounds.as_late_as_possible
        self.remainder = (
            Remainder(times.planned, times.facts, times.broken_maxima) if is_put_off else times.remainder
        )
        self.network, self.bounds = self.remainder.network, self.remainder.bounds
        self.clocks = ArrayClocks()
        self.elapsed_unit = float(1 / Fraction(self.network.timeline.amount(1, None)))
        """The ticks in a duration of 1 that has no calendar."""
        self.stages_back = [stage.mirror() for stage in reversed(self.remainder.stages)]
        milestones = {v for v, kind in self.remainder.kinds.items() if kind == "finish_milestone"}
        loops = (stage.members for stage in self.remainder.stages if stage.is_loop)
        self.finish_milestones = milestones.difference(times.facts.finished, *loops)
        self.junctions = range(self.network.size, len(self.network.ids))
        self.unbound = {
            *times.passive,
            *map(activity_at, self.bounds.fixed),
            *(self.junctions if times.passive else ()),
        }
        """The activities that the project's end does not bind."""


class ArrayTimes:
    """Making one runs the forward pass. The backward pass runs when floats are asked for."""

    def __init__(self, template: Template, batch: Batch) -> None:
        self._template, self._batch = template, batch
        self._network, self._bounds = template.network, template.bounds
        self._floors: dict[int, Ticks | int] = dict(self._bounds.earliest)
        self.failed: Mask = np.zeros(batch.size, bool)
        """The runs that have no schedule."""
        self.given_up: dict[int, Mask] = {}
        """In which runs each maximum lag is left out, as the work that remains does not fit it."""
        self._run_forward()
        if self._bounds.as_late_as_possible:
            self._put_off(self._bounds.as_late_as_possible)

    @cached_property
    def late(self) -> ArrayPass | _Either:
        """The late times, negated. They count back from each run's own end, not from the deadline."""
        return self._backward(self.end)

    def total_float(self, v: int) -> Ticks:
        return -self.late.worked(end_of(v, START)) - self.early.worked(end_of(v, START))

    def arc_float(self, arc: int) -> Ticks:
        """That of an arc of an event network."""
        network, worked = self._network, self._template.clocks.worked
        clock = network.link_clock(arc)
        room = worked(clock, -self.late[network.heads[arc]]) - worked(clock, self.early[network.tails[arc]])
        return room - self._batch.lags.get(arc, network.lags[arc])

    def _run_forward(self) -> None:
        template, bounds, plan = self._template, self._bounds, self._template.plan
        self.early = WorkingPass(
            self._network, self._batch, template.clocks, bounds.origin, self._floors, bounds.caps
        )
        self.early.to_give_up = template.remainder.to_give_up
        self.early.settle(template.remainder.stages, self.given_up)
        self.failed |= self.early.failed
        self.given_up = _together(self.given_up, self.early.given_up)
        self.broken = self._broken_arcs()
        ahead = (v for v in range(self._network.size) if v not in plan.passive)
        finishes = self.early.latest(end_of(v, FINISH) for v in ahead)
        if plan.facts.moments or not finishes:
            finishes.append(np.full(self._batch.size, max(plan.facts.moments.values(), default=plan.end)))
        self.end: Ticks = reduce(np.maximum, finishes)

    def _broken_arcs(self) -> dict[int, Mask]:
        """In which runs each arc gives way to a constraint or a manual task."""
        network, capped = self._network, set(map(activity_at, self._bounds.caps))
        entering = (arc for arc, target in enumerate(network.targets if capped else ()) if target in capped)
        return {
            arc: (self.early.reach(arc) > self.early[network.heads[arc]]) & ~self.given_up.get(arc, np.False_)
            for arc in entering
        }

    def _backward(self, late_end: Ticks) -> ArrayPass | _Either:
        state = self._fresh_backward_pass(WorkingPass, late_end, self._bounds.latest)
        state.settle(self._template.stages_back, self.given_up)
        if not (state.failed & ~self.failed).any():
            return state
        relaxed = self._pass_without_deadlines()
        relaxed.settle(self._template.stages_back, _together(self.broken, self.given_up))
        return _Either(state, relaxed)

    def _pass_without_deadlines(self) -> ArrayPass:
        return self._fresh_backward_pass(
            ArrayPass, self.end, {end: self.early[end] for end in self._bounds.fixed}
        )

    def _fresh_backward_pass(
        self, kind: type[ArrayPass], end: Ticks, deadlines: Mapping[int, Ticks | int]
    ) -> ArrayPass:
        template, plan, latest = self._template, self._template.plan, dict(deadlines)
        last = int(max(end.max(), self.end.max()))
        beyond = 2 * last - min(0, self._bounds.origin) + _DAYS_BEYOND_ALL * self._network.timeline.ticks
        for arc, moment in template.remainder.expiries.items():
            if (due := plan.planned.tails[arc]) not in plan.facts.moments:
                unless_missed = np.where(self.early[due] > moment, beyond, moment)
                latest[due] = np.minimum(latest.get(due, beyond), unless_missed)
        floors: dict[int, Ticks | int] = {end_of(v, FINISH): -beyond for v in template.unbound}
        for each, bound in latest.items():
            floors[each] = np.maximum(-bound, floors.get(each, -end)) if side_of(each) == FINISH else -bound
        caps = {each: floors[each] for each in self._bounds.fixed}
        batch, special = self._way_back()
        state = kind(self._network.mirror, batch, template.clocks, -end, floors, caps, special)
        state.failed |= self.failed
        return state

    def _way_back(self) -> tuple[Batch, dict[int, ArrayClock]]:
        """What the engine's `mirror_of` changes, given the early times of each run."""
        network, template, batch, early = self._network, self._template, self._batch, self.early
        special: dict[int, ArrayClock] = {
            v: ArrayFinishMilestoneClock(template.clocks[calendar], early[end_of(v, FINISH)])
            for v in template.finish_milestones
            if (calendar := network.calendars[v]) and not network.durations[v]
        }
        switches = dict(batch.lag_clocks)
        for arc, clock in enumerate(network.lag_clocks):
            if isinstance(clock, LagClock) and not clock.delay:
                lag = batch.lags.get(arc, network.lags[arc])
                asked = template.clocks.later(clock.calendar, early[network.tails[arc]], lag)
                switches[arc] = Switch(asked <= early[network.heads[arc]], clock.calendar)
        return batch._replace(lag_clocks=switches).mirror(), special

    def _put_off(self, activities: Collection[int]) -> None:
        """Bounds these activities from below by as late a start as the rules give them."""
        network, deadline = self._network, self._template.plan.deadline
        rules, late_end = network.project.rules, self.end
        if deadline is not None:
            late_end = (
                np.full_like(late_end, deadline) if rules.deadline_is_end else late_end.clip(max=deadline)
            )
        uses_total_float = rules.as_late_as_possible == "total_float"
        latest = self._backward(late_end) if uses_total_float else self._giving_way(activities)
        for v in activities:
            start, duration = -latest[end_of(v, START)], self._batch.durations.get(v, network.durations[v])
            start -= self.early.place(end_of(v, START), start)[0] > start
            is_last_milestone = (start >= self.end) & (duration == 0)
            for side, applies in ((START, ~is_last_milestone), (FINISH, is_last_milestone)):
                known = self._floors.get(end_of(v, side), self._bounds.origin)
                if applies.any():
                    self._floors[end_of(v, side)] = np.where(applies, np.maximum(known, start), known)
        self._run_forward()

    def _giving_way(self, activities: Collection[int]) -> ArrayPass:
        """These activities as late as the early times of the others, and their own bounds, allow."""
        template, network, early = self._template, self._network, self.early
        moving = {*activities, *template.plan.facts.finished, *template.junctions}
        state = self._pass_without_deadlines()
        for end, moment in self._bounds.latest.items():
            if activity_at(end) in activities:
                state.hold(end, np.minimum(-moment, -early[end]))
        for end in _ends(v for v in range(len(network.ids)) if v not in moving):
            state.put(end, -early[end])
        for arc, is_broken in self.broken.items():
            if network.sources[arc] in moving:
                for end, moments in [(end, state[end]) for end in _ends([network.sources[arc]])]:
                    state.put(end, np.where(is_broken, -early[end], moments))
        stages = [stage.only(lambda arc: network.sources[arc] in moving) for stage in template.stages_back]
        state.settle(stages, _together(self.broken, self.given_up))
        return state


class _Either:
    """The late times that heed deadlines, but for the runs in which a loop fits at no date so early."""

    def __init__(self, heeding: ArrayPass, relaxed: ArrayPass) -> None:
        self._heeding, self._relaxed = heeding, relaxed

    def __getitem__(self, end: int) -> Ticks:
        return np.where(self._heeding.failed, self._relaxed[end], self._heeding[end])

    def worked(self, end: int) -> Ticks:
        return np.where(self._heeding.failed, self._relaxed.worked(end), self._heeding.worked(end))


def _together(one: Mapping[int, Mask], other: Mapping[int, Mask]) -> dict[int, Mask]:
    return {**one, **{arc: runs | one.get(arc, np.False_) for arc, runs in other.items()}}


def _ends(activities: Iterable[int]) -> Iterator[int]:
    return (end_of(v, side) for v in activities for side in (START, FINISH))

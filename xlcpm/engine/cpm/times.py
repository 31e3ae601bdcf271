"""Early and late times in ticks: the forward pass, the backward pass, and the floats between them."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain

from xlcpm.common.errors import InfeasibleError, Problem
from xlcpm.engine.calendar.clocks import work
from xlcpm.engine.cpm import conflicts
from xlcpm.engine.cpm.efforts import spans
from xlcpm.engine.cpm.facts import Facts
from xlcpm.engine.cpm.network import FINISH, START, Network, activity_at, end_of, side_of
from xlcpm.engine.cpm.passes import Pass
from xlcpm.engine.cpm.remainder import Remainder
from xlcpm.engine.cpm.settling import NeverAgree, NeverFits, settle
from xlcpm.engine.cpm.stages import Stage
from xlcpm.engine.cpm.way_back import mirror_of
from xlcpm.model import Project

_DAYS_BEYOND_ALL = 50 * 365
"""What the project's end does not bind begins the backward pass so long after it."""


class Times:
    """The times of an expanded project. Making one runs the forward pass, and the others run when needed.

    `network`, `bounds` and `stages` state the work that remains, and `early` and `late` are their solution.
    `shown_early` and `shown_late` add actual dates, and whatever else no pass works out.
    """

    def __init__(self, project: Project) -> None:
        self.planned = Network.of(project)
        """The network with no regard to progress."""
        self.facts = Facts(self.planned, self._times_as_planned)
        self._given_up: list[int] = []
        while not self._run_forward():
            pass
        self.end = self._latest_finish()
        self._check_horizon()
        if self.bounds.as_late_as_possible:
            self._put_off(self.bounds.as_late_as_possible)

    def fresh_pass(self) -> Pass:
        """A forward pass that has followed no link yet."""
        return Pass(self.network, self.bounds.origin, self.bounds.earliest, self.bounds.caps)

    def fresh_backward_pass(self, deadlines: bool) -> Pass:
        """A pass on the mirror that has followed no link yet. Deadlines include the constraints."""
        bounds, end = self.bounds, self.late_end if deadlines else self.end
        latest = dict(bounds.latest) if deadlines else {each: self.early[each] for each in bounds.fixed}
        for arc, moment in self.remainder.expiries.items():
            if arc not in self.broken_maxima and (due := self.planned.tails[arc]) not in self.facts.moments:
                latest[due] = min(latest.get(due, moment), moment)
        beyond = (
            max(end, *self.early) + _DAYS_BEYOND_ALL * self.network.timeline.ticks if self._unbound else end
        )
        floors = {end_of(v, FINISH): -beyond for v in self._unbound}
        for each, moment in latest.items():
            floors[each] = max(-moment, floors.get(each, -end)) if side_of(each) == FINISH else -moment
        return Pass(self._mirror, -end, floors, {each: floors[each] for each in bounds.fixed})

    @cached_property
    def deadline(self) -> int | None:
        project = self.network.project
        if project.deadline is None:
            return None
        return self.network.timeline.ending(project.deadline, project.inputs.get("deadline"))

    @property
    def deadlines(self) -> dict[int, int]:
        """The deadline of each unfinished activity that has its own."""
        return self.bounds.deadlines

    @property
    def late_end(self) -> int:
        """A deadline earlier than the end takes its place in the backward pass."""
        if self.deadline is None:
            return self.end
        return self.deadline if self.network.project.rules.deadline_is_end else min(self.end, self.deadline)

    @property
    def early(self) -> list[int]:
        """The earliest moment of each end of each activity."""
        return self.forward.times

    @property
    def late(self) -> list[int]:
        """The latest moment of each end of each activity."""
        return self._backward[0]

    @property
    def heeds_deadlines(self) -> bool:
        """False where a loop fits at no date early enough, so that the late times ignore all deadlines."""
        return self._backward[1]

    @cached_property
    def passive(self) -> set[int]:
        """The activities that have no float and lie on no path: finished ones, and levels of effort."""
        return self.facts.finished | self.remainder.efforts

    @cached_property
    def shown_early(self) -> list[int]:
        return self._shown(self.early, self.remainder.typed | self.facts.moments)

    @cached_property
    def shown_late(self) -> list[int]:
        """A started activity shows the late start of its rest, unless that follows the work done."""
        facts = self.facts
        ends = (end for end in facts.moments if facts.now is None or activity_at(end) in facts.finished)
        return self._shown(self.late, {end: facts.moments[end] for end in ends})

    @cached_property
    def broken_arcs(self) -> set[int]:
        """The arcs that a constraint or a manual task does not keep."""
        network, early, caps = self.network, self.early, self.forward.caps
        entering = (arc for arc, target in enumerate(network.targets if caps else ()) if target in caps)
        return {a for a in entering if network.reach(a, early[network.tails[a]]) > early[network.heads[a]]}

    @cached_property
    def broken_maxima(self) -> set[int]:
        """The planned arcs of the maximum lags that have been dropped, because the facts break them."""
        moments, tails = self.facts.moments, self.planned.tails
        expiries = self.remainder.expiries.items()
        overdue = (arc for arc, due in expiries if moments.get(tails[arc], self.early[tails[arc]]) > due)
        return {*self._given_up, *overdue}

    @cached_property
    def total_floats(self) -> list[int]:
        return self._room(self.late[START::2])

    @cached_property
    def free_floats(self) -> list[int]:
        """Each activity goes as late as the early times of all the others let it."""
        state, others = self.fresh_backward_pass(deadlines=False), self._giving_way(())
        state.sweep(range(len(self.network.lags)), source=others)
        floats = self._room([-time for time in state.times[START::2]])
        return [max(0, room) for room in floats] if self.broken_arcs else floats

    def _times_as_planned(self) -> list[int]:
        project = self.planned.project
        rules = replace(project.rules, remaining_work="after_status_date")
        times = Times(replace(project, status_date=None, horizon=None, rules=rules))
        finer = self.planned.timeline.ticks // times.network.timeline.ticks
        return [moment * finer for moment in times.shown_early]

    def _run_forward(self) -> bool:
        """Returns False after giving up a maximum lag, so that the pass must be run again."""
        self.remainder = remainder = Remainder(self.planned, self.facts, self._given_up)
        self.network, self.bounds, self.stages = remainder.network, remainder.bounds, remainder.stages
        self.forward, network, ahead = self.fresh_pass(), self.network, iter(self.stages)
        try:
            settle(self.forward, ahead)
        except (NeverFits, NeverAgree) as failure:
            if (arc := remainder.to_give_up(failure.arcs)) is None:
                raise conflicts.explain(network, chain([failure], self._failures(ahead))) from None
            self._given_up.append(remainder.planned_arcs[arc])
            return False
        return True

    def _failures(self, stages: Iterable[Stage]) -> Iterator[NeverFits | NeverAgree]:
        """The failures of the loops that cannot settle even if nothing before them holds them up."""
        state = self.fresh_pass()
        for loop in (stage for stage in stages if stage.is_loop):
            try:
                settle(state, [loop])
            except (NeverFits, NeverAgree) as failure:
                yield failure

    def _latest_finish(self) -> int:
        if not self.passive:
            return max(self.early)
        finishes = enumerate(self.early[FINISH : end_of(self.network.size, START) : 2])
        remaining = (moment for v, moment in finishes if v not in self.passive)
        return max(chain(remaining, self.facts.moments.values()), default=self.bounds.origin)

    @cached_property
    def _mirror(self) -> Network:
        return mirror_of(self.remainder, self.early, self.facts.finished)

    @cached_property
    def _unbound(self) -> set[int]:
        """The activities that the project's end does not bind."""
        junctions = range(self.network.size, len(self.network.ids)) if self.passive else ()
        return {*self.passive, *map(activity_at, self.bounds.fixed), *junctions}

    @cached_property
    def _backward(self) -> tuple[list[int], bool]:
        state, heeded = self.fresh_backward_pass(deadlines=True), True
        try:
            settle(state, [stage.mirror() for stage in reversed(self.stages)])
        except (NeverFits, NeverAgree):
            state, heeded = self.fresh_backward_pass(deadlines=False), False
            settle(state, self._stages_back(range(len(self.network.ids))))
        return [-time for time in state.times], heeded

    def _stages_back(self, moving: Collection[int]) -> list[Stage]:
        """The stages of a backward pass that moves only these activities, by the arcs that are kept."""
        sources, broken = self.network.sources, self.broken_arcs
        stages = (stage.mirror() for stage in reversed(self.stages))
        return [stage.only(lambda arc: sources[arc] in moving and arc not in broken) for stage in stages]

    def _giving_way(self, activities: Collection[int]) -> list[int]:
        """The mirrored early times, with these activities as late as the others and their own bounds allow.

        Junctions and finished activities are no work that could be held up, and so always give way too.
        """
        network, mirrored = self.network, [-time for time in self.early]
        moving = {*activities, *self.facts.finished, *range(network.size, len(network.ids))}
        moving -= {network.sources[arc] for arc in self.broken_arcs}
        if not moving:
            return mirrored
        state = self.fresh_backward_pass(deadlines=False)
        for end in (end for end in self.bounds.latest if activity_at(end) in activities):
            state.hold(end, min(-self.bounds.latest[end], mirrored[end]))
        state.take(mirrored, but=moving)
        settle(state, self._stages_back(moving))
        return state.times

    def _put_off(self, activities: Collection[int]) -> None:
        """Bounds these activities from below by as late a start as the rules give them."""
        network = self.network
        if network.project.rules.as_late_as_possible == "total_float":
            latest = self.late
        else:
            latest = [-time for time in self._giving_way(activities)]
        for v in activities:
            start = latest[end_of(v, START)]
            if network.place(end_of(v, START), start)[0] > start:
                start -= 1  # It lies where work stops, and must not slip past the time off.
            is_last_milestone = start >= self.end and not network.durations[v]
            self.bounds.no_earlier(end_of(v, FINISH if is_last_milestone else START), start)
        self.forward = self.fresh_pass()
        settle(self.forward, self.stages)
        for stale in ("_mirror", "broken_arcs", "broken_maxima"):
            vars(self).pop(stale, None)
        self.end = self._latest_finish()

    def _shown(self, times: list[int], stated: Mapping[int, int]) -> list[int]:
        if not (stated or self.passive):
            return times
        shown = list(times)
        for end, moment in stated.items():
            shown[end] = moment
        efforts, remaining = self.remainder.efforts, self.facts.remaining
        for end, moment in spans(self.planned, efforts, shown, self.bounds.origin, remaining):
            shown[end] = stated.get(end, moment)
        return shown

    def _room(self, later_starts: Sequence[int]) -> list[int]:
        starts = zip(self.network.calendars, self.early[START::2], later_starts, strict=True)
        rooms = [
            clock.worked[later] - clock.worked[start] if clock else later - start
            for clock, start, later in starts
        ]
        for v in self.passive:
            rooms[v] = 0
        return rooms

    def _check_horizon(self) -> None:
        project, timeline = self.network.project, self.network.timeline
        if project.horizon is None:
            return
        cell = project.inputs.get("horizon")
        if self.end > timeline.ending(project.horizon, cell):
            needed = timeline.length(work(timeline.default, timeline.origin, self.end), timeline.default)
            last = self.network.ids[activity_at(self.shown_early.index(max(self.shown_early)))]
            message = f"No schedule ends within the horizon: it takes {needed} to complete {last}. "
            raise InfeasibleError(Problem(message + "Extend the horizon, or leave it out.", cell))

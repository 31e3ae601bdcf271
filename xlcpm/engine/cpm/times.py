"""Early and late times in ticks: the forward pass, the backward pass, and the constraints on both."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain

from xlcpm.common.cells import Cell
from xlcpm.common.errors import InfeasibleError, Problem
from xlcpm.engine.calendar.clocks import work
from xlcpm.engine.cpm import conflicts
from xlcpm.engine.cpm.network import START, Network, activity_at, end_of
from xlcpm.engine.cpm.passes import Pass
from xlcpm.engine.cpm.settling import NeverAgree, NeverFits, settle
from xlcpm.engine.cpm.stages import Stage, find_stages
from xlcpm.model import Moment, Project
from xlcpm.model.deferred import column, stated


class Times:
    """The times of an expanded project. Making one runs the forward pass.

    The backward passes run when they are first needed.
    """

    def __init__(self, project: Project) -> None:
        self.network = network = Network.of(project)
        self.stages = find_stages(network)
        self.not_before = self._moments("not_before", network.timeline.beginning)
        self.forward = self.fresh_pass()
        ahead = iter(self.stages)
        try:
            settle(self.forward, ahead)
        except (NeverFits, NeverAgree) as failure:
            raise conflicts.explain(network, chain([failure], self._failures(ahead))) from None
        self.early = self.forward.times
        """The earliest moment of each end of each activity."""
        self.end = max(self.early)
        self._check_horizon()

    def fresh_pass(self) -> Pass:
        """A forward pass that has followed no link yet."""
        return Pass(self.network, self.network.timeline.origin, self.not_before.items())

    @cached_property
    def deadline(self) -> int | None:
        project = self.network.project
        if project.deadline is None:
            return None
        return self.network.timeline.ending(project.deadline, project.inputs.get("deadline"))

    @property
    def late_end(self) -> int:
        """A deadline earlier than the end takes its place in the backward pass."""
        return self.end if self.deadline is None else min(self.end, self.deadline)

    @cached_property
    def deadlines(self) -> dict[int, int]:
        """The deadline of each activity that has its own."""
        return self._moments("deadline", self.network.timeline.ending)

    @property
    def late(self) -> list[int]:
        """The latest moment of each end of each activity."""
        return self._backward[0]

    @property
    def heeds_deadlines(self) -> bool:
        """False where a loop fits at no date early enough, so that the late times ignore all deadlines."""
        return self._backward[1]

    @cached_property
    def _backward(self) -> tuple[list[int], bool]:
        stages = [stage.mirror() for stage in reversed(self.stages)]
        state, heeded = self.fresh_backward_pass(deadlines=True), True
        try:
            settle(state, stages)
        except (NeverFits, NeverAgree):
            state, heeded = self.fresh_backward_pass(deadlines=False), False
            settle(state, stages)
        return [-time for time in state.times], heeded

    def fresh_backward_pass(self, deadlines: bool) -> Pass:
        """A pass on the mirror that has followed no link yet."""
        if not deadlines:
            return Pass(self.network.mirror, -self.end)
        return Pass(self.network.mirror, -self.late_end, ((v, -limit) for v, limit in self.deadlines.items()))

    @cached_property
    def total_floats(self) -> list[int]:
        return self._room(self.late[START::2])

    @cached_property
    def free_floats(self) -> list[int]:
        """Each activity goes as late as the early times of all the others let it."""
        state = self.fresh_backward_pass(deadlines=False)
        network, others = self.network, [-time for time in self.early]
        if (first := end_of(network.size, START)) < len(others):
            # A junction is no activity: it gives way as far as what follows it allows.
            state.sweep([arc for arc, v in enumerate(network.sources) if v >= network.size], source=others)
            others[first:] = state.times[first:]
        state.sweep(range(len(network.lags)), source=others)
        return self._room([-time for time in state.times[START::2]])

    def _moments(self, field: str, moment: Callable[[Moment, Cell | None], int]) -> dict[int, int]:
        """A field of the activities that have it, in ticks."""
        project = self.network.project
        return {
            v: moment(when, project.cell_of(project.activities[v], field))
            for v, when in stated(column(project.activities, field)).items()
        }

    def _failures(self, stages: Iterable[Stage]) -> Iterator[NeverFits | NeverAgree]:
        """The failures of the loops that cannot settle even if nothing before them holds them up."""
        state = self.fresh_pass()
        for loop in (stage for stage in stages if stage.is_loop):
            try:
                settle(state, [loop])
            except (NeverFits, NeverAgree) as failure:
                yield failure

    def _room(self, later_starts: Sequence[int]) -> list[int]:
        return [
            clock.worked[later] - clock.worked[start] if clock else later - start
            for clock, start, later in zip(
                self.network.calendars, self.early[START::2], later_starts, strict=True
            )
        ]

    def _check_horizon(self) -> None:
        project, timeline = self.network.project, self.network.timeline
        if project.horizon is None:
            return
        cell = project.inputs.get("horizon")
        horizon = timeline.ending(project.horizon, cell)
        if self.end > horizon:
            needed = timeline.length(work(timeline.default, timeline.origin, self.end), timeline.default)
            last = self.network.ids[activity_at(self.early.index(self.end))]
            message = f"No schedule ends within the horizon: it takes {needed} to complete {last}. "
            raise InfeasibleError(Problem(message + "Extend the horizon, or leave it out.", cell))

"""Levels a project, and makes an answer of what was found in time."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from xlcpm.analysis.levelling import refusing
from xlcpm.analysis.levelling.candidate import Candidate, ResourceWait, without_delays
from xlcpm.analysis.levelling.selecting import Selecting
from xlcpm.analysis.levelling.stopwatch import Stopwatch, TimeIsUp
from xlcpm.common import wording
from xlcpm.common.errors import InfeasibleError, InputError, NoAnswerError, Problem
from xlcpm.common.exact import Number, exact, show
from xlcpm.common.progress import Progress, silent
from xlcpm.engine import Schedule
from xlcpm.engine.calendar.timeline import Timeline
from xlcpm.model import Link, Project
from xlcpm.model.options import LEVELLING_TIME


@dataclass(frozen=True, repr=False)
class Levelling:
    """A schedule in which no resource is overloaded."""

    schedule: Schedule
    unlevelled: Schedule
    """That of the same work, with no limit on the resources."""
    proven: bool
    """Whether no levelled schedule ends earlier."""
    bound: Number | None
    """No levelled schedule has a shorter duration. It can be unknown where choices meet fixed dates."""
    order: Sequence[Link]
    """The links that levelling has added. Each hands a resource from one activity to the next."""
    waits: Sequence[ResourceWait]
    chosen: Sequence[str]
    dropped: Sequence[str]
    """The alternatives taken, and the other work that drops out with those that were not."""
    cost: Number
    """That of the work that is performed, with any overhead."""
    interrupted: bool = False

    def __repr__(self) -> str:
        proof = "proven" if self.proven else "not proven"
        return f"<Levelling: duration {self.schedule.duration}, {proof}>"


class UndecidedError(NoAnswerError):
    """The search ended with no levelled schedule, and with no proof that there is none."""

    bound: Number | None = None


def level(project: Project, *, time_limit: float = LEVELLING_TIME, progress: Progress = silent) -> Levelling:
    """Finds the earliest finish that keeps all links, calendars, progress and capacities.

    It makes any choices too, within the budget. At the time limit, in seconds, or at Ctrl+C it hands back its
    best so far, with `proven` false. Raises `InfeasibleError` where no such schedule exists, and another
    `NoAnswerError` where none was found in time.

    >>> from xlcpm.model import Activity
    >>> from xlcpm.model.resources import Demand
    >>> lifts = [Activity(name, 2, demands=[Demand("Crane")]) for name in ("Beams", "Roof")]
    >>> level(Project(lifts))
    <Levelling: duration 4, proven>
    """
    if not time_limit >= 0:
        raise InputError(f"the time limit cannot be {time_limit:g}. Give it in seconds, such as 10.")
    if problems := list(refusing.flaws(project)):
        raise InputError(*problems)
    project = without_delays(project.snapshot())
    on_money = project.account.crash_faults if project.has_choices else ()
    project.warnings = [*project.warnings, *project.resource_findings.warnings, *on_money]
    project.account = replace(project.account, suggestions={})  # They would give the unlevelled dates.
    return _Quest(project).run(time_limit, progress)


class _Quest:
    def __init__(self, project: Project) -> None:
        self._project = project
        self._search: Selecting | Candidate | None = None
        self._interrupted = False

    def run(self, time_limit: float, progress: Progress) -> Levelling:
        stopwatch = Stopwatch(time_limit, progress, self._standing)
        search = self._search = (Selecting if self._project.has_choices else Candidate)(self._project)
        try:
            with suppress(TimeIsUp):
                search.run(stopwatch.check)
        except KeyboardInterrupt:
            self._interrupted = True
        if search.bound == math.inf:
            raise (
                refusing.deadlock(search)
                if isinstance(search, Candidate)
                else refusing.no_variant(self._project, search)
            )
        progress("Checking the levelled schedule")
        return self._answer(search.best, search.bound)

    @cached_property
    def _timeline(self) -> Timeline:
        return Timeline(self._project)

    def _duration(self, days: Number | float) -> Number | None:
        return self._timeline.working_days(int(days * self._timeline.ticks)) if math.isfinite(days) else None

    def _standing(self) -> str:
        if self._search is None or self._search.best is None:
            return "Levelling: no schedule yet"
        best, least = (self._duration(days) for days in (self._search.best.end, self._search.bound))
        words = f"Levelling: {wording.count(best or 0, self._project.unit)} so far"
        return words if least is None else f"{words}, and no fewer than {show(least)} will do"

    def _answer(self, best: Candidate | None, bound: Number | float) -> Levelling:
        project, timeline, cell = self._project, self._timeline, self._project.inputs.get("horizon")
        horizon = (
            math.inf if project.horizon is None else timeline.days(timeline.ending(project.horizon, cell))
        )
        if bound > horizon:
            least = timeline.length(
                timeline.ticks_in(self._duration(bound) or 0, timeline.default), timeline.default
            )
            message = f"No levelled schedule ends within the horizon: it takes at least {least}. Extend it."
            raise InfeasibleError(Problem(message, cell))
        checked = best.checked() if best and best.end <= horizon else None
        if not (best and checked):
            raise self._undecided(bound)
        end = exact(checked.schedule.on_the_calendar.end)
        proven = best.translation.days(best.translation.units_at(end)) <= bound
        performed = {activity.id for activity in best.stated.activities}
        return Levelling(
            checked.schedule,
            Schedule(replace(best.stated, horizon=None), copy=False),
            proven,
            checked.schedule.duration if proven else self._duration(bound),
            checked.order,
            checked.waits,
            chosen=[each.id for each in best.stated.activities if each.choice],
            dropped=[each.id for each in project.activities if not each.choice and each.id not in performed],
            cost=best.cost_by(end),
            interrupted=self._interrupted,
        )

    def _undecided(self, bound: Number | float) -> UndecidedError:
        within = " within the horizon" * (self._project.horizon is not None)
        when = " before the search was stopped" * self._interrupted
        error = UndecidedError(
            f"No levelled schedule{within} was found{when}, though one may exist. "
            f"Allow more time with --time-limit, raise a capacity, or {refusing.more_room(self._project)}."
        )
        error.bound = self._duration(bound)
        return error

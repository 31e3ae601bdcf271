"""All the variants of a project in one model for CP-SAT."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

from xlcpm.analysis.levelling.candidate import as_early_as_possible
from xlcpm.analysis.levelling.crew_calendars import on_crew_calendars
from xlcpm.analysis.levelling.horizons import Outlook, outlook
from xlcpm.analysis.levelling.optimism import least_end
from xlcpm.analysis.levelling.sat_model import Menu, SatModel, TooLarge
from xlcpm.analysis.levelling.sat_run import SatRun
from xlcpm.analysis.levelling.translation import Translation, appointments
from xlcpm.analysis.variants.parts import Parts
from xlcpm.common.errors import InfeasibleError
from xlcpm.common.exact import Number, exact
from xlcpm.engine.cpm.graphs import components
from xlcpm.engine.cpm.network import activity_at
from xlcpm.engine.cpm.times import Times
from xlcpm.model import Project

_EFFORT_FOR_TIES = 0.2
_LARGEST_SUM = 2**53
_LARGEST_RATE = 2**36


def _menu(parts: Parts, translation: Translation) -> Menu:
    """The solver takes whole numbers alone, so all money is counted in a coin that is small enough."""
    budget, (clock, length) = parts.project.budget, translation.project_clock
    overhead = 0 if budget is None else exact(parts.project.overhead)
    rate = exact(overhead * length)
    scale = math.lcm(rate.denominator, *(cost.denominator for cost in parts.costs))
    if sum(max(cost, -cost) for cost in parts.costs) * scale > _LARGEST_SUM or rate * scale > _LARGEST_RATE:
        raise TooLarge
    menu = Menu(
        parts.groups,
        {place for place, rivals in enumerate(parts.groups) if parts.is_certain(rivals)},
        parts.predecessors,
        [int(cost * scale) for cost in parts.costs],
    )
    if budget is None:
        return menu
    spent = overhead * translation.duration(translation.days(translation.workload.soonest_end))
    left = max(-2 * _LARGEST_SUM, min(math.floor((exact(budget) - spent) * scale), 2**7 * _LARGEST_SUM))
    return menu._replace(budget=left, overhead=int(rate * scale), overhead_clock=clock)


class JointProblem:
    def __init__(self, parts: Parts, times: Times) -> None:
        self._translation = Translation(times)
        self._names = parts.names
        self._menu = _menu(parts, self._translation)
        certain = [self._menu.groups[place] for place in self._menu.certain]
        self.bound: Number | float = self._translation.days(least_end(self._translation.workload, certain))
        self.starts: dict[str, Number] = {}
        """The last solution: by ID, when each activity that it performs starts. Times are elapsed days."""
        self.is_exhausted = False
        """Whether the model has nothing more to tell."""

    @classmethod
    def of(cls, project: Project) -> JointProblem | None:
        """None where progress or a fixed date would bind the work differently from variant to variant.

        Raises TooLarge where the costs have more digits than the solver can hold.
        """
        parts = Parts(as_early_as_possible(on_crew_calendars(replace(project, horizon=None))))
        try:
            times = Times(parts.project)
        except InfeasibleError:
            return None
        uncertain = [v for v in range(len(parts.rows)) if not parts.is_certain([v])]
        successors: list[list[int]] = [[] for _ in parts.rows]
        for source, target in zip(times.planned.sources, times.planned.targets, strict=True):
            successors[source].append(target)
        affected = {v for component in components(uncertain, successors) for v in component}
        held = {*times.forward.caps, *map(activity_at, times.facts.moments)}
        held.update(times.planned.sources[arc] for arc in times.remainder.expiries)
        held.update(activity_at(due.end) for due in appointments(times))
        has_bound_summary = any(
            not each.applied for group in parts.project.groups for each in group.constraints
        )
        return None if held & affected or has_bound_summary else cls(parts, times)

    def shorten(self, best: Number | float | None, effort: float, meanwhile: Callable[[], None]) -> None:
        """Looks for a schedule that ends before the best so far."""
        translation, workload = self._translation, self._translation.workload
        least = translation.units_at(exact(self.bound))
        view = outlook(workload, least) if best is None else Outlook(translation.units_at(exact(best)) - 1)
        run = SatRun(SatModel(workload, least, view.horizon, meanwhile, self._menu))
        try:
            run.solve(effort, meanwhile)
        finally:
            self._note(run)
            self.is_exhausted = run.is_complete and view.is_widest
            if run.bound == math.inf and best is None and view.is_enough:
                self.bound = math.inf
            else:
                self.bound = translation.days(math.ceil(max(least, min(run.bound, view.horizon + 1))))

    def cheapen(self, end: Number | float) -> None:
        """Looks for the cheapest of the variants that end by then.

        This short search does not heed the time limit, or a proven answer would depend on the clock.
        """
        if any(self._menu.costs):
            horizon = self._translation.units_at(exact(end))
            model = SatModel(self._translation.workload, horizon, horizon, lambda: None, self._menu)
            model.seek_the_cheapest()
            run = SatRun(model)
            try:
                run.solve(_EFFORT_FOR_TIES, lambda: None)
            finally:
                self._note(run)

    def _note(self, run: SatRun) -> None:
        if solution := run.solution:
            performed = (each for each in enumerate(solution.starts) if each[0] not in solution.left_out)
            self.starts = {self._names[v]: self._translation.days(start) for v, start in performed}

"""One round of the solver method: HiGHS proposes, the scheduler judges, and what fails is cut off."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from xlcpm.analysis.variants.cuts import Cuts
from xlcpm.analysis.variants.formulation import Formulation, Measure
from xlcpm.analysis.variants.gaps import Gaps
from xlcpm.analysis.variants.highs import Inequality, SolverRun, Terms
from xlcpm.analysis.variants.judge import Aim, Judge, Limits
from xlcpm.analysis.variants.parts import Trace
from xlcpm.analysis.variants.variant import Variant
from xlcpm.common.exact import Number
from xlcpm.engine.cpm.stages import find_stages


@dataclass
class Inquiry:
    """Some rounds in turn. Their limits only ever tighten, so the rows that one adds hold for the next."""

    aim: Aim | Terms
    rows: list[Inequality] = field(default_factory=list)
    timed: bool = True
    """False lets combinations through that have no schedule."""
    bound: Number | None = None
    """No variant within the limits has a lower cost or end, but for those that have been judged."""
    cost_bound_by: Callable[[Number], Number] | None = None
    """This gives such a bound for the variants that end by some time, within `limits`."""
    limits: Limits = field(default_factory=Limits)
    """These are the limits of the last round."""


class Proposer:
    def __init__(self, judge: Judge) -> None:
        self.judge, self.parts = judge, judge.parts
        self.cuts = Cuts(self.parts)
        self.verdicts: dict[frozenset[int], Variant | None] = {}
        self._gaps = Gaps(self.parts)
        self._has_loops = len(find_stages(self.parts.network)) > 1
        self._horizon = self.parts.ending("horizon")
        self.schedules_may_fail = self._has_loops or self._horizon is not None

    def verdict(self, performed: frozenset[int]) -> Variant | None:
        if performed not in self.verdicts:
            self.verdicts[performed] = self.judge.examine(performed)
        return self.verdicts[performed]

    def propose(self, inquiry: Inquiry, limits: Limits) -> frozenset[int] | None:
        """The parts of the program's best solution, which will not come again. None if it has none left."""
        self.judge.check_time()
        inquiry.limits, inquiry.cost_bound_by = limits, None
        latest_end = min((end for end in (limits.end, self._horizon) if end is not None), default=None)
        formulation, measure = self._formulate(inquiry, limits.cost, latest_end)
        run, met = SolverRun(formulation.program), {}

        def meet(solution: Sequence[float]) -> frozenset[int]:
            performed = formulation.performed(solution)
            met[performed] = adrift = performed - Trace(self.parts, performed).performed
            if not adrift:
                self.verdict(performed)
            return performed

        try:
            solution = run.solve(on_solution=meet, meanwhile=self.judge.check_time)
        finally:
            if run.bound is not None:
                self._learn(inquiry, run.bound, formulation, measure)
        if solution is None:
            return None
        best = meet(solution)
        for performed, adrift in met.items():
            if row := self.cuts.not_adrift(adrift) if adrift else self._if_slow(performed, latest_end):
                inquiry.rows.append(row)
        if not met[best]:
            inquiry.rows.append(self.cuts.not_again(best))
        return best

    def _formulate(
        self, inquiry: Inquiry, budget: Number | None, latest_end: Number | None
    ) -> tuple[Formulation, Measure]:
        formulation, aim = Formulation(self.parts), inquiry.aim
        measure = formulation.add_cost(budget, is_objective=aim == "cost")
        if inquiry.timed and (aim == "end" or latest_end is not None or self._has_loops):
            end = formulation.add_times(self._gaps.bundles(latest_end), self._gaps.on_axis(latest_end))
            measure = end if aim == "end" else measure
        formulation.minimise(measure.terms if isinstance(aim, str) else aim)
        if aim == "cost" and latest_end is not None:
            formulation.favour_early_ends()
        for row in inquiry.rows:
            formulation.require(row)
        return formulation, measure

    def _learn(self, inquiry: Inquiry, bound: int, formulation: Formulation, measure: Measure) -> None:
        def least(latest_end: Number | None = None) -> Number:
            return (
                measure.base + formulation.least_units(bound, self._gaps.on_axis(latest_end)) * measure.unit
            )

        learnt = self._gaps.earliest_moment(int(least())) if inquiry.aim == "end" else least()
        inquiry.bound = learnt if inquiry.bound is None else max(learnt, inquiry.bound)
        inquiry.cost_bound_by = least

    def _if_slow(self, performed: frozenset[int], latest_end: Number | None) -> Inequality | None:
        variant = self.verdicts[performed]
        if not performed or (variant and Limits(end=latest_end).admit(variant)):
            return None
        return self.cuts.not_as_slow(performed, latest_end)

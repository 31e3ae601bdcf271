"""One round of the solver method: HiGHS proposes, the scheduler judges, and what fails is cut off."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from xlcpm.analysis.variants.cuts import Cuts
from xlcpm.analysis.variants.formulation import Formulation, Measure
from xlcpm.analysis.variants.gaps import Gaps
from xlcpm.analysis.variants.highs import Inequality, SolverRun, Terms
from xlcpm.analysis.variants.judge import Aim, Judge, Limits
from xlcpm.analysis.variants.modes import Modes
from xlcpm.analysis.variants.parts import Trace
from xlcpm.analysis.variants.shortening import Steps
from xlcpm.analysis.variants.skeleton import Skeleton
from xlcpm.analysis.variants.time_indexed import TimeIndex
from xlcpm.analysis.variants.variant import Variant
from xlcpm.common.exact import Number
from xlcpm.engine.calendar.clocks import sooner
from xlcpm.engine.cpm.stages import find_stages

_LONGEST_OVERHEAD_DAYS = 10_000
"""A budget that pays for more is no limit worth looking up in a calendar."""


class Combination(NamedTuple):
    performed: frozenset[int]
    steps: Steps = ()


@dataclass
class Inquiry:
    """Some rounds in turn. Their limits only ever tighten, so the rows that one adds hold for the next."""

    aim: Aim | Terms
    rows: list[Inequality] = field(default_factory=list)
    proposed: set[Combination] = field(default_factory=set)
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
        self._skeleton = Skeleton(self.parts)
        self.cuts, self.gaps = Cuts(self._skeleton), Gaps(self._skeleton)
        self.verdicts: dict[Combination, Variant | None] = {}
        self._horizon = self.parts.ending("horizon")
        self.schedules_may_fail = len(find_stages(self.parts.network)) > 1 or self._horizon is not None

    def verdict(self, proposal: Combination) -> Variant | None:
        if proposal not in self.verdicts:
            self.verdicts[proposal] = self.judge.examine(*proposal)
        return self.verdicts[proposal]

    def propose(self, inquiry: Inquiry, limits: Limits) -> Combination | None:
        """The program's best solution, which comes twice at most. None if it has none left."""
        self.judge.check_time()
        inquiry.limits, inquiry.cost_bound_by = limits, None
        latest_end = self._latest_end(limits)
        timeline = self.parts.network.timeline
        if inquiry.timed and latest_end is not None and latest_end < timeline.days(self._skeleton.least_end):
            return None
        formulation, measure = self._formulate(inquiry, limits.cost, latest_end)
        run, met = SolverRun(formulation.program, self.judge.seconds_left), {}

        def meet(solution: Sequence[float]) -> Combination:
            performed = formulation.performed(solution)
            proposal = Combination(performed, formulation.steps(solution))
            met[proposal] = adrift = performed - Trace(self.parts, performed).performed
            if not adrift:
                self.verdict(proposal)
            return proposal

        try:
            solution = run.solve(on_solution=meet, meanwhile=self.judge.check_time)
        finally:
            if run.bound is not None:
                self._learn(inquiry, run.bound, formulation, measure)
        if solution is None:
            return None
        best = meet(solution)
        for proposal, adrift in met.items():
            if row := self.cuts.not_adrift(adrift) if adrift else self._if_slow(proposal, latest_end):
                inquiry.rows.append(row)
        # To rule out a set of paces takes a column for each, and tighter limits mostly do that anyway.
        if not met[best] and (best in inquiry.proposed or not self.parts.paces):
            inquiry.rows.append(self.cuts.not_again(*best))
        inquiry.proposed.add(best)
        return best

    def _latest_end(self, limits: Limits) -> Number | None:
        """Where each day costs an overhead, a limit on the cost is a limit on the end too."""
        parts, timeline, ends = self.parts, self.parts.network.timeline, [limits.end, self._horizon]
        if parts.overhead and limits.cost is not None and self.gaps.is_mixed:
            days = Fraction(max(0, limits.cost - parts.least_cost), parts.overhead)
            if days < _LONGEST_OVERHEAD_DAYS:
                worked = timeline.ticks_in(days, timeline.default)
                ends.append(timeline.days(sooner(timeline.default, timeline.origin, -worked)))
        return min((end for end in ends if end is not None), default=None)

    def _formulate(
        self, inquiry: Inquiry, budget: Number | None, latest_end: Number | None
    ) -> tuple[Formulation, Measure]:
        formulation, aim, overhead = Formulation(self.parts), inquiry.aim, self.parts.overhead
        end_counts = bool(aim == "end" or overhead)
        end = None
        if inquiry.timed and (end_counts or latest_end is not None or self._skeleton.has_loops):
            index = self._time_index(latest_end, end_counts)
            end = (
                index.add_to(formulation, self.gaps)
                if index
                else formulation.add_times(self.gaps, latest_end)
            )
        measure = formulation.add_cost(budget, is_objective=aim == "cost")
        measure = end if end and aim == "end" else measure
        formulation.minimise(measure.terms if isinstance(aim, str) else aim)
        if aim == "cost" and latest_end is not None and not overhead:
            formulation.favour_early_ends()
        for row in inquiry.rows:
            formulation.require(row)
        formulation.join_marks()
        return formulation, measure

    def _time_index(self, latest_end: Number | None, end_counts: bool) -> TimeIndex | None:
        if latest_end is None or not self.gaps.is_mixed or self.parts.project.event_network:
            return None
        return TimeIndex.of(
            self._modes, math.floor(latest_end * self.parts.network.timeline.ticks), end_counts
        )

    @cached_property
    def _modes(self) -> Modes:
        return Modes(self._skeleton)

    def _learn(self, inquiry: Inquiry, bound: int, formulation: Formulation, measure: Measure) -> None:
        def least(latest_end: Number | None = None) -> Number:
            return measure.base + formulation.least_units(bound, latest_end) * measure.unit

        learnt = self.gaps.earliest_moment(int(least())) if inquiry.aim == "end" else least()
        inquiry.bound = learnt if inquiry.bound is None else max(learnt, inquiry.bound)
        inquiry.cost_bound_by = least

    def _if_slow(self, proposal: Combination, latest_end: Number | None) -> Inequality | None:
        variant = self.verdicts[proposal]
        if not proposal.performed or (variant and Limits(end=latest_end).admit(variant)):
            return None
        return self.cuts.not_as_slow(*proposal, latest_end)

"""The search for variants: picks a method, and makes an answer of what was found in time."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Literal

from xlcpm.analysis.variants.enumeration import all_steps, combinations, good_order, table_order
from xlcpm.analysis.variants.gaps import Gaps
from xlcpm.analysis.variants.judge import Aim, Enough, Judge, Limits, OutOfTime
from xlcpm.analysis.variants.parts import Parts
from xlcpm.analysis.variants.shortening import Steps
from xlcpm.analysis.variants.skeleton import Skeleton
from xlcpm.analysis.variants.solver import Solver
from xlcpm.analysis.variants.variant import Miss, Search, Variant
from xlcpm.common.exact import Number
from xlcpm.common.progress import Progress
from xlcpm.model import Project
from xlcpm.model.options import Goal, Method

_QUICK_ENUMERATION = 200_000
"""Up to this many combinations times rows and links take under a second. `all` may have tenfold."""


def search_as_planned(
    project: Project, goal: Goal, method: Method, time_limit: float, limit: int, progress: Progress
) -> Search:
    """Judges each variant by its planned durations."""
    parts = Parts(project.snapshot(), priced_time=True)
    size = len(parts.rows) + len(parts.project.links) + 50
    effort = size * math.prod(map(len, [*table_order(parts), *parts.paces.values()]))
    is_quick = not (parts.choices or parts.paces) or effort <= _QUICK_ENUMERATION * (
        10 if goal == "all" else 1
    )
    use_solver = method == "solver" or (method == "auto" and not is_quick)

    # Where it takes no time to see all variants, `all` lists the best of them and not the first.
    enough = {"acceptable": 1, "all": math.inf if is_quick else limit + 1}.get(goal, 0)
    judge = Judge(parts, time_limit, progress, enough)
    return _Hunt(judge, goal, Solver(judge) if use_solver else None).run(limit)


class _Hunt:
    def __init__(self, judge: Judge, goal: Goal, solver: Solver | None) -> None:
        self.judge, self.goal, self.solver = judge, goal, solver
        self.parts, self.limits = judge.parts, judge.limits
        by_cost = goal == "cheapest" or (goal in ("acceptable", "all") and self.limits.end is not None)
        self.aim: Aim = "cost" if by_cost else "end"

    def run(self, limit: int) -> Search:
        judge = self.judge
        proven = explained = interrupted = False
        try:
            with suppress(OutOfTime, Enough):
                self._search()
                proven = True
                self._explain()
                explained = True
        except KeyboardInterrupt:
            interrupted = True

        variants = self._variants()
        truncated = self.goal == "all" and len(variants) > limit
        variants = variants[:limit] if truncated else variants
        listed = set(variants)
        if self.solver and self.goal != "all":
            variants = list(map(judge.without_needless_steps, variants))
        proven = (proven and not truncated) or (self.goal == "acceptable" and bool(variants))
        return Search(
            self.parts.stated,
            self.goal,
            "solver" if self.solver else "enumerate",
            variants,
            proven,
            judge.examined,
            bound=None if proven else self._bound(),
            nearest=[] if variants else list(self._nearest(explained)),
            obstacles=judge.obstacles() if explained and not judge.front else [],
            others=[variant for variant in judge.front if variant not in listed],
            interrupted=interrupted,
            truncated=truncated,
            can_shorten=bool(self.parts.paces),
        )

    def _search(self) -> None:
        solver, judge = self.solver, self.judge
        if solver is None:
            for performed in combinations(self.parts, good_order(self.parts)):
                for steps in all_steps(self.parts, performed or frozenset()):
                    judge.check_time()
                    judge.examine(performed, steps)
        elif self.goal == "frontier":
            solver.frontier(self.limits)
        elif self.goal == "all":
            solver.all(self.aim)
        elif self.goal == "acceptable":
            solver.least("cost", self.limits)  # until the judge has enough
        else:
            solver.best(self.aim, self.limits)

    def _explain(self) -> None:
        """Where nothing is acceptable, looks for what comes closest. An enumeration has seen it already."""
        solver, judge = self.solver, self.judge
        if solver is None or judge.frontier(self.limits):
            return
        if self.limits == Limits() or not (judge.front or solver.least("cost", Limits())):
            solver.meet_a_conflict()
            return
        for aim, _, limits in self._questions():
            solver.best(aim, limits)

    def _questions(self) -> Iterator[tuple[Aim, Literal["budget", "deadline"] | None, Limits]]:
        """What to ask about each limit. If no variant keeps it, the next question is how close one gets."""
        budget, deadline = self.limits
        if deadline is not None:
            yield "cost", "deadline", Limits(end=deadline)
            if not self.judge.frontier(Limits(end=deadline)):
                yield "end", None, Limits()
        if budget is not None:
            yield "end", "budget", Limits(cost=budget)
            if not self.judge.frontier(Limits(cost=budget)):
                yield "cost", None, Limits()

    def _nearest(self, proven: bool) -> Iterator[Miss]:
        for aim, keeps, limits in self._questions():
            if variant := self.judge.leader(aim, limits):
                variant = self.judge.without_needless_steps(variant)
                yield Miss(variant, "cheapest" if aim == "cost" else "fastest", keeps, proven)

    def _variants(self) -> list[Variant]:
        if self.goal == "frontier":
            return self.judge.frontier(self.limits)
        if self.goal != "all":
            leader = self.judge.leader(self.aim, self.limits)
            return [leader] if leader else []

        def rank(variant: Variant) -> tuple[Number, Number, Number, list[int], Steps]:
            figures = getattr(variant, self.aim), variant.cost, variant.end
            return *figures, sorted(variant.performed), variant.steps

        return sorted(self.judge.acceptable, key=rank)

    def _bound(self) -> Number | None:
        if self.goal not in ("cheapest", "fastest"):
            return None
        parts, timeline = self.parts, self.parts.network.timeline
        bound = Gaps(Skeleton(parts)).least_end() if self.aim == "end" or parts.overhead else 0
        if self.aim == "cost":
            bound = parts.least_cost + parts.overhead_for(timeline.working_days(int(bound * timeline.ticks)))
        if self.solver and (learnt := self.solver.bound(self.aim, self.limits)) is not None:
            bound = max(bound, learnt)
        if leader := self.judge.leader(self.aim, self.limits):
            bound = min(bound, getattr(leader, self.aim))
        return bound if self.aim == "cost" else timeline.working_days(int(bound * timeline.ticks))

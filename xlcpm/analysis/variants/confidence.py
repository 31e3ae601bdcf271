"""The variants that keep the deadline in a given share of their simulated runs.

A slower plan may well be the surer one, so no variant is passed over for its planned finish. The frontier is
simulated first, as it most likely holds a good answer. Then come all the variants that could still beat that.
"""

from __future__ import annotations

import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from xlcpm.analysis.risk import run_simulation
from xlcpm.analysis.risk.doubts import NOTHING_UNCERTAIN, check, states_uncertainty
from xlcpm.analysis.variants.judge import OutOfTime
from xlcpm.analysis.variants.parts import Parts
from xlcpm.analysis.variants.search import search_as_planned
from xlcpm.analysis.variants.variant import Miss, Search, Variant
from xlcpm.common import wording
from xlcpm.common.errors import InputError, Problem
from xlcpm.common.exact import Number, exact
from xlcpm.common.progress import Progress
from xlcpm.engine import Schedule
from xlcpm.model import Project
from xlcpm.model.options import Goal, Method

_MOST_CANDIDATES = 5_000
"""More could not be simulated within the usual time limit."""
_SHARE_FOR_LISTING = 1 / 3
"""A list of candidates may take so much of the time that is left."""


def search_with_confidence(
    project: Project, goal: Goal, method: Method, time_limit: float, limit: int, progress: Progress
) -> Search:
    """The confidence is that of `project.sampling`."""
    _check(project)
    trial = _Trial(Parts(project.snapshot(), priced_time=True), goal, limit, time_limit, progress)
    listing = trial.candidates("frontier", method)
    is_complete, interrupted = False, listing.interrupted
    try:
        with suppress(OutOfTime):
            trial.simulate(listing.variants[:1] if interrupted else listing.variants)
            if listing.variants and not (interrupted or (goal == "acceptable" and trial.sure)):
                listing = trial.candidates("all", method)
                interrupted = listing.interrupted
                trial.simulate(() if interrupted else listing.variants)
            is_complete = listing.proven and not interrupted
    except KeyboardInterrupt:
        interrupted = True

    answer, truncated = trial.answer(), goal == "all" and len(trial.sure) > limit
    return replace(
        listing,
        project=trial.parts.stated,
        goal=goal,
        variants=answer,
        proven=(is_complete and not truncated) or (goal == "acceptable" and bool(answer)),
        nearest=[] if answer else trial.nearest(is_complete) or listing.nearest,
        others=trial.too_unsure(),
        interrupted=interrupted,
        truncated=truncated,
        simulated=len(trial.simulated),
    )


def _check(project: Project) -> None:
    confidence, cell = project.sampling.confidence or 0, project.inputs.get("confidence")
    if not 0 < confidence <= 1:
        message = (
            f"the confidence cannot be {float(confidence):g}. Give a share above 0, such as 0.8 for 80%."
        )
        raise InputError(Problem(message, cell))
    if project.deadline is None:
        message = 'a confidence needs a deadline to keep. Give one with --deadline (in Settings: "Deadline").'
        raise InputError(Problem(message, cell))
    check(project, project.sampling)
    if not states_uncertainty(project):
        raise InputError(*project.reservations.warnings, NOTHING_UNCERTAIN)


class _Trial:
    """Simulates candidates, and keeps each with its chance."""

    def __init__(self, parts: Parts, goal: Goal, limit: int, time_limit: float, progress: Progress) -> None:
        self.parts, self._goal, self._limit, self._progress = parts, goal, limit, progress
        self._expiry = time.monotonic() + time_limit
        self.simulated: set[Variant] = set()
        self.sure: list[Variant] = []

    def candidates(self, goal: Goal, method: Method) -> Search:
        """A search among the variants within the budget that are no worse than the best so far."""
        project, best = replace(self.parts.stated, deadline=None), next(iter(self.answer()), None)
        if best and self._goal == "cheapest":
            project = replace(project, budget=best.cost)
        elif best and self._goal == "fastest":
            project = replace(project, deadline=max(0, best.duration))
        seconds = max(0, self._expiry - time.monotonic()) * _SHARE_FOR_LISTING
        most = max(self._limit + 1, _MOST_CANDIDATES)
        return search_as_planned(project, goal, method, seconds, most, self._progress)

    def simulate(self, candidates: Iterable[Variant]) -> None:
        for variant in sorted(candidates, key=self._rank):
            if variant in self.simulated or not self._could_count(variant):
                continue
            if self.simulated and time.monotonic() >= self._expiry:
                raise OutOfTime
            done = wording.count(len(self.simulated), "variant")
            self._progress(f"Simulated {done}, of which {len(self.sure):,} keep the deadline")
            own = replace(variant, _parts=self.parts)  # which has the planner's own limits
            plan = Schedule(own.project, copy=False)
            own = replace(own, chance=run_simulation(plan, plan.project.sampling, finish_only=True).chance)
            self.simulated.add(own)
            if own.keeps_deadline:
                self.sure.append(own)

    def answer(self) -> list[Variant]:
        ranked = sorted(self.sure, key=self._rank)
        if self._goal != "frontier":
            return ranked[: self._limit if self._goal == "all" else 1]
        front = ranked[:1]
        for variant in ranked:
            if variant.cost < front[-1].cost:
                front.append(variant)
        return front

    def too_unsure(self) -> list[Variant]:
        """Those that fall short, each dearer and surer than the one before."""
        short = (variant for variant in self.simulated if not variant.keeps_deadline)
        rising: list[Variant] = []
        for variant in sorted(short, key=lambda each: (each.cost, -_chance(each), self._rank(each))):
            if not rising or _chance(variant) > _chance(rising[-1]):
                rising.append(variant)
        return rising

    def nearest(self, proven: bool) -> list[Miss]:
        has_budget = self.parts.project.budget is not None
        return [
            Miss(each, "surest", "budget" if has_budget else None, proven) for each in self.too_unsure()[-1:]
        ]

    def _rank(self, variant: Variant) -> tuple[Number, Number, list[int], int]:
        figures = (
            (variant.cost, variant.end) if self._goal in ("cheapest", "all") else (variant.end, variant.cost)
        )
        return *figures, sorted(variant.performed), sum(pace for _, pace in variant.steps)

    def _could_count(self, variant: Variant) -> bool:
        if self._goal == "all":
            return len(self.sure) <= self._limit
        if self._goal == "frontier":
            return not any(each.end <= variant.end and each.cost <= variant.cost for each in self.sure)
        if self._goal == "acceptable":
            return not self.sure
        return all(self._rank(variant)[:2] < self._rank(each)[:2] for each in self.sure)


def _chance(variant: Variant) -> Number:
    return exact(variant.chance or 0)

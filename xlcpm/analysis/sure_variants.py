"""The variants that keep the deadline with a given certainty.

The search for variants lists the candidates, whatever their planned finish. A simulation then judges them,
the most promising first, until no other could be the answer.
"""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

from xlcpm.analysis.variants import Search, Variant, find_variants
from xlcpm.common.errors import InputError, Problem
from xlcpm.common.exact import Number, exact
from xlcpm.common.progress import Progress, silent
from xlcpm.engine import Schedule
from xlcpm.model import Moment, Project
from xlcpm.model.options import TIME_LIMIT, VARIANT_LIMIT, Goal, Method

_LEAST_CANDIDATES = 2_000


@dataclass(frozen=True, repr=False, kw_only=True)
class SureVariant(Variant):
    chance: float
    """That of keeping the deadline."""
    deadline: Moment

    @property
    def project(self) -> Project:
        return replace(super().project, deadline=self.deadline)

    @property
    def keeps_deadline(self) -> bool:
        confidence = super().project.sampling.confidence or 0
        return exact(self.chance) >= exact(confidence)


@dataclass(frozen=True, kw_only=True)
class SureSearch(Search):
    """It is `proven` where all variants were listed, and all that could be the answer were judged."""

    judged: int
    surest: SureVariant | None
    """Of those that were judged."""
    is_listed: bool
    """Whether the candidates were all the variants within the budget."""


def find_sure_variants(
    project: Project,
    confidence: Number | float | None = None,
    *,
    goal: Goal | None = None,
    method: Method = "auto",
    time_limit: float = TIME_LIMIT,
    limit: int = VARIANT_LIMIT,
    progress: Progress = silent,
) -> SureSearch:
    """As `find_variants`, but a variant must keep the deadline in this share of its runs: 0.8 for 80%."""
    expiry, goal = time.monotonic() + time_limit, goal or "cheapest"
    if confidence is not None:
        project = replace(project, sampling=replace(project.sampling, confidence=confidence))
    _check(project)
    free = replace(project, deadline=None)
    how: dict[str, Any] = {"method": method, "time_limit": time_limit / 4, "progress": progress}
    listing = find_variants(free, goal="all", limit=max(limit, _LEAST_CANDIDATES), **how)
    # Of too many to list, the cheapest for each finish are the likeliest to be the answer.
    front = (
        () if listing.proven or listing.interrupted else find_variants(free, goal="frontier", **how).variants
    )
    candidates = sorted(dict.fromkeys([*front, *listing.variants]), key=lambda each: _rank(each, goal))

    judged: list[SureVariant] = []
    sure: list[SureVariant] = []
    interrupted, is_done = listing.interrupted, False
    try:
        for variant in _worth_judging(candidates, goal, sure, limit):
            if judged and (interrupted or time.monotonic() > expiry):
                break
            progress(f"Simulating variant {len(judged) + 1:,} of {len(candidates):,} at most")
            judged.append(_judged(variant, project))
            sure += [each for each in judged[-1:] if each.keeps_deadline]
        else:
            is_done = True
    except KeyboardInterrupt:
        interrupted = True

    sure.sort(key=lambda each: (*_rank(each, goal)[: 2 if goal == "frontier" else 1], -each.chance))
    answer = sure[:limit] if goal in ("all", "frontier") else sure[:1]
    truncated = goal == "all" and len(sure) > limit
    return SureSearch(
        replace(listing.project, deadline=project.deadline),
        goal,
        listing.method,
        answer,
        (listing.proven and is_done and not truncated) or (goal == "acceptable" and bool(answer)),
        listing.examined,
        nearest=listing.nearest,
        obstacles=listing.obstacles,
        interrupted=interrupted,
        truncated=truncated,
        judged=len(judged),
        surest=max(judged, key=lambda each: each.chance, default=None),
        is_listed=listing.proven,
    )


def _check(project: Project) -> None:
    from xlcpm.analysis.risk.doubts import NOTHING_UNCERTAIN, check, states_uncertainty

    confidence, cell = project.sampling.confidence, project.inputs.get("confidence")
    if confidence is None or not 0 <= confidence <= 1:
        raise InputError(f"the confidence cannot be {confidence}. Give a share from 0 to 1, such as 0.8.")
    if project.deadline is None:
        message = 'A confidence needs a deadline to keep. Give one with --deadline (in Settings: "Deadline").'
        raise InputError(Problem(message, cell))
    check(project, project.sampling)
    if not states_uncertainty(project):
        raise InputError(*project.reservations.warnings, NOTHING_UNCERTAIN)


def _rank(variant: Variant, goal: Goal) -> tuple[Number, Number]:
    return (variant.end, variant.cost) if goal in ("fastest", "frontier") else (variant.cost, variant.end)


def _worth_judging(
    candidates: Sequence[Variant], goal: Goal, sure: Sequence[Variant], limit: int
) -> Iterator[Variant]:
    """Those that could still be in the answer, given the `sure` ones, which grow meanwhile."""
    for variant in candidates:
        if not sure:
            yield variant
        elif goal == "frontier":
            if variant.cost < sure[-1].cost:
                yield variant
        elif goal == "all":
            if len(sure) <= limit:
                yield variant
        elif goal != "acceptable" and _rank(variant, goal)[0] == _rank(sure[0], goal)[0]:
            yield variant


def _judged(variant: Variant, project: Project) -> SureVariant:
    from xlcpm.analysis.risk import run_simulation

    assert project.deadline is not None
    own = replace(variant.project, deadline=project.deadline)
    chance = run_simulation(Schedule(own, copy=False), project.sampling, finish_only=True).chance
    as_listed = {each.name: getattr(variant, each.name) for each in fields(variant)}
    return SureVariant(**as_listed, chance=chance, deadline=project.deadline)

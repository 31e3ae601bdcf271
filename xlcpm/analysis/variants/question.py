"""The way into the search for variants: it checks the question, and picks the goal."""

from __future__ import annotations

from dataclasses import replace
from typing import get_args

from xlcpm.analysis.variants.search import search_as_planned
from xlcpm.analysis.variants.variant import Search
from xlcpm.common import wording
from xlcpm.common.errors import InputError
from xlcpm.common.progress import Progress, silent
from xlcpm.model import Project
from xlcpm.model.options import TIME_LIMIT, VARIANT_LIMIT, Goal, Method


def find_variants(
    project: Project,
    *,
    goal: Goal | None = None,
    method: Method = "auto",
    time_limit: float = TIME_LIMIT,
    limit: int = VARIANT_LIMIT,
    progress: Progress = silent,
    confidence: float | None = None,
) -> Search:
    """Searches for the variants that keep the project's budget and deadline.

    The goal is `cheapest` by default where there is a deadline, `fastest` where there is only a budget, and
    otherwise `frontier`. `limit` is the most that `all` lists. At the time limit, in seconds, or at Ctrl+C
    the search hands back its best so far, with `proven` false.

    With a `confidence` such as 0.8, here or in `project.sampling`, a variant must keep the deadline in that
    share of its simulated runs.

    >>> from xlcpm.model import Activity
    >>> ways = [Activity("Ship", 20, cost=1, choice="Way"), Activity("Fly", 2, cost=9, choice="Way")]
    >>> find_variants(Project(ways, deadline=10)).best
    <Variant Fly: cost 9, duration 2>
    """
    _check(goal, method, time_limit, limit)
    if goal is None and project.deadline is not None:
        goal = "cheapest"
    goal = goal or ("frontier" if project.budget is None else "fastest")
    if confidence is not None:
        project = replace(project, sampling=replace(project.sampling, confidence=confidence))
    if project.sampling.confidence is None:
        return search_as_planned(project, goal, method, time_limit, limit, progress)
    from xlcpm.analysis.variants.confidence import search_with_confidence

    return search_with_confidence(project, goal, method, time_limit, limit, progress)


def _check(goal: Goal | None, method: Method, time_limit: float, limit: int) -> None:
    problems = [
        f'"{value}" is no {what}. Use {wording.listing(get_args(kind), last="or")}.'
        for what, value, kind in (("goal", goal or "all", Goal), ("method", method, Method))
        if value not in get_args(kind)
    ]
    if not time_limit >= 0:
        problems.append(f"the time limit cannot be {time_limit:g}. Give it in seconds, such as 60.")
    if limit < 1:
        problems.append(f"the limit cannot be {limit}. Ask for at least one variant.")
    if problems:
        raise InputError(*problems)

"""Says why a project cannot be levelled, in words that lead to the cell."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from xlcpm.analysis.levelling.candidate import Candidate
from xlcpm.analysis.levelling.pursuit import is_hopeless
from xlcpm.analysis.levelling.selecting import Selecting
from xlcpm.analysis.levelling.translation import Translation
from xlcpm.common import wording
from xlcpm.common.errors import InfeasibleError, Problem
from xlcpm.common.exact import Number, exact, show
from xlcpm.model import Activity, Project
from xlcpm.model.resources import Resource, resource_key

_MOST_SUSPECTS = 8
_EFFORT_FOR_BLAME = 0.02


def flaws(project: Project) -> Iterator[Problem]:
    """What must be mended before a search makes sense."""
    yield from project.resource_findings.errors
    if project.event_network:
        yield Problem(
            "an event network has no resources to level. List the work as activities with predecessors."
        )
    listed: dict[str, Resource] = {}
    for resource in project.resources:
        if listed.setdefault(resource_key(resource.name), resource) is not resource:
            yield Problem(
                f"the resource {wording.quote(resource.name)} is listed twice. Keep one.", resource.cell
            )
    if not project.resource_findings.errors:
        yield from _excesses(project, listed)


class _Excess(NamedTuple):
    amount: Number
    name: str
    activity: Activity


def _excesses(project: Project, listed: Mapping[str, Resource]) -> Iterator[Problem]:
    """One for each resource, at the activity that needs most of it: that much capacity mends them all."""
    found = defaultdict[str, list[_Excess]](list)
    for activity in project.activities:
        if not activity.duration or activity.kind == "level_of_effort" or activity.state == "finished":
            continue
        amounts = defaultdict[str, Number](int)
        for name, amount in activity.demands:
            amounts[key := resource_key(name)] += exact(amount)
            if amount < 0:
                message = f"{activity.id} needs less than nothing of {wording.quote(name)}. Correct it."
                yield Problem(message, project.cell_of(activity, "resources"))
            elif amounts[key] > exact(listed.get(key, Resource(name)).capacity):
                found[key].append(_Excess(amounts[key], name, activity))
    for key, excesses in found.items():
        amount, name, activity = max(excesses, key=lambda each: each.amount)
        message = (
            f"{activity.id} needs {show(amount)} of {wording.quote(name)}, but {_shortage(listed.get(key))}"
        )
        if others := dict.fromkeys(each.activity.id for each in excesses if each.activity is not activity):
            message += f" It is also too little for {wording.listing(list(others), most=5)}."
        yield Problem(message, project.cell_of(activity, "resources"))


def _shortage(resource: Resource | None) -> str:
    if resource is None:
        return (
            "a resource that is not listed has a capacity of 1. "
            "Give its capacity on a Resources sheet, or with --capacity."
        )
    where = f" in {resource.cell}" if resource.cell else ""
    return f"its capacity{where} is {show(exact(resource.capacity))}. Raise that, or ask for less."


def deadlock(candidate: Candidate) -> InfeasibleError:
    """For a project that has been proven to have no levelled schedule."""
    translation, group = candidate.translation, candidate.pursuit.deadlock
    network, jobs = translation.times.network, translation.workload.jobs
    involved = set(group or range(len(jobs)))
    lags = [
        network.link(arc)
        for arc, ends in enumerate(zip(network.sources, network.targets, strict=True))
        if network.is_maximum(arc) and involved.issuperset(ends)
    ]
    bounded = [v for v in sorted(involved) if jobs[v].latest is not None]
    what = ["the maximum lags"] * bool(lags or not bounded) + ["the fixed dates"] * bool(bounded)
    ids = network.names(group or bounded)
    short = _scarce(translation, group or range(len(jobs)))
    whose = f" of {wording.listing(ids)}" if ids else ""
    message = (
        f"No levelling keeps {' and '.join(what)}{whose}: there is too little of "
        f"{wording.listing(short, last='or')}. Raise a capacity, or give that work more room."
    )
    first = min(bounded or involved)
    return InfeasibleError(
        Problem(message, lags[0].cell if lags else network.project.activities[first].cell), cycle=ids
    )


def _scarce(translation: Translation, group: Sequence[int]) -> list[str]:
    """One resource that leaves this work no schedule by itself, or else all that could be to blame."""
    workload = translation.workload.only(group)
    suspects = [
        resource
        for resource, holders in enumerate(workload.holders)
        if sum(workload.jobs[v].needs[resource] for v in holders) > workload.capacities[resource]
    ]
    if len(suspects) > 1:
        tried = suspects[:_MOST_SUSPECTS]
        guilty = (each for each in tried if is_hopeless(workload.with_one_resource(each), _EFFORT_FOR_BLAME))
        suspects = list(islice(guilty, 1)) or suspects
    return [translation.crews[resource].resource.name for resource in suspects]


def more_room(project: Project) -> str:
    """What the planner can loosen besides the resources."""
    has_maximum = any(link.has_maximum for link in project.stated_links)
    return "loosen a maximum lag" if has_maximum else "move a date that binds the work"


def no_variant(project: Project, selecting: Selecting) -> InfeasibleError:
    """For a project with choices that has been proven to have no levelled schedule."""
    within = "" if project.budget is None else f" within the budget of {show(exact(project.budget))}"
    if within and not selecting.is_affordable:
        message = f"No variant{within} has a schedule. Raise the budget."
        return InfeasibleError(Problem(message, project.inputs.get("budget")))
    remedy = "Raise a capacity" + " or the budget" * bool(within)
    message = f"No variant{within} keeps all links and capacities. {remedy}, or {more_room(project)}."
    if conflict := selecting.conflict:
        return InfeasibleError(
            f"{message} One has no schedule with any resources:", *conflict.problems, cycle=conflict.cycle
        )
    return InfeasibleError(message)

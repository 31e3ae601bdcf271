"""Says why a project cannot be levelled, in words that lead to the cell."""

from __future__ import annotations

from collections.abc import Iterator

from xlcpm.analysis.levelling.candidate import Candidate
from xlcpm.analysis.levelling.selecting import Selecting
from xlcpm.common import wording
from xlcpm.common.errors import InfeasibleError, Problem
from xlcpm.common.exact import exact, show
from xlcpm.model import Activity, Project
from xlcpm.model.resources import Resource, resource_key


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
    for activity in () if project.resource_findings.errors else project.activities:
        is_over = project.follows_progress and activity.state == "finished"
        if activity.demands and activity.duration and activity.kind != "level_of_effort" and not is_over:
            yield from _excesses(project, activity, listed)


def _excesses(project: Project, activity: Activity, listed: dict[str, Resource]) -> Iterator[Problem]:
    cell = project.cell_of(activity, "resources")
    for key, name in {resource_key(each.resource): each.resource for each in activity.demands}.items():
        amounts = [exact(each.amount) for each in activity.demands if resource_key(each.resource) == key]
        needs = f"{activity.id} needs {show(sum(amounts))} of {wording.quote(name)}"
        if min(amounts) < 0:
            yield Problem(
                f"{activity.id} needs less than nothing of {wording.quote(name)}. Correct it.", cell
            )
        elif (resource := listed.get(key)) is None:
            if sum(amounts) > 1:
                remedy = "Give its capacity on a Resources sheet, or with --capacity."
                yield Problem(
                    f"{needs}, but a resource that is not listed has a capacity of 1. {remedy}", cell
                )
        elif sum(amounts) > (capacity := exact(resource.capacity)):
            where = f" in {resource.cell}" if resource.cell else ""
            yield Problem(
                f"{needs}, but its capacity{where} is {show(capacity)}. Raise that, or ask for less.", cell
            )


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
    what = ["the maximum lags"] * bool(lags or not bounded) + ["the dates that are fixed"] * bool(bounded)
    ids = network.names(group or bounded)
    short = [
        crew.resource.name
        for crew in translation.crews
        if sum(crew.amounts.get(v, 0) for v in involved) > exact(crew.resource.capacity)
    ]
    whose = f" of {wording.listing(ids)}" if ids else ""
    message = (
        f"No levelling keeps {' and '.join(what)}{whose}: there is too little of "
        f"{wording.listing(short, last='or')}. Raise a capacity, or give that work more room."
    )
    first = min(bounded or involved)
    return InfeasibleError(
        Problem(message, lags[0].cell if lags else network.project.activities[first].cell), cycle=ids
    )


def no_variant(project: Project, selecting: Selecting) -> InfeasibleError:
    """For a project with choices that has been proven to have no levelled schedule."""
    within = "" if project.budget is None else f" within the budget of {show(exact(project.budget))}"
    if within and not selecting.is_affordable:
        message = f"No variant{within} has a schedule. Raise the budget."
        return InfeasibleError(Problem(message, project.inputs.get("budget")))
    remedy = "Raise a capacity" + " or the budget" * bool(within)
    message = f"No variant{within} keeps all links and capacities. {remedy}, or loosen a maximum lag."
    if conflict := selecting.conflict:
        return InfeasibleError(
            f"{message} One has no schedule with any resources:", *conflict.problems, cycle=conflict.cycle
        )
    return InfeasibleError(message)

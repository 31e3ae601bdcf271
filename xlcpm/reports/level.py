"""A levelling in sentences and as JSON."""

from __future__ import annotations

from typing import Any

from xlcpm.analysis.levelling.candidate import ResourceWait
from xlcpm.analysis.levelling.level import Levelling, UndecidedError
from xlcpm.analysis.levelling.usage import Crew, crews, load, peak
from xlcpm.analysis.variants.variant import drop_out
from xlcpm.common import wording
from xlcpm.common.exact import Number, exact, plain, show
from xlcpm.model import Activity
from xlcpm.model.resources import resource_key
from xlcpm.reports import summary

_WAITS_IN_A_SUMMARY = 5


def verdict(levelling: Levelling) -> list[str]:
    """What levelling did to the finish, how sure that is, and what was chosen and assumed."""
    schedule, sentences = levelling.schedule, []
    used = [crew.resource for crew in crews(schedule.times.network)]
    if used or levelling.chosen:
        sentences.append(f"{_effect(levelling)} {_assurance(levelling)}")
    else:
        sentences.append("Nothing was levelled: no work that remains names a resource in a Resources column.")
    if levelling.chosen:
        chosen = wording.listing(levelling.chosen)
        sentences.append(f"Took {chosen}, at a cost of {show(levelling.cost)}{drop_out(levelling.dropped)}.")
    if unlisted := [resource.name for resource in used if resource not in schedule.project.resources]:
        sentences.append(f"Not listed, and so taken to have a capacity of 1: {wording.listing(unlisted)}.")
    return sentences


def _effect(levelling: Levelling) -> str:
    schedule, before = levelling.schedule, levelling.unlevelled.duration
    if schedule.duration <= before:
        return "Levelling does not delay the finish."
    added = wording.count(exact(schedule.duration - before), summary.unit(schedule))
    return f"Levelling adds {added} to the {show(before)} that the links allow."


def _assurance(levelling: Levelling) -> str:
    if levelling.proven:
        return "No levelled schedule is shorter."
    words = "The search was stopped, and this" if levelling.interrupted else "This"
    words += " is the best that was found, and is not proven"
    if levelling.bound is None:
        return f"{words}."
    return (
        f"{words}: none takes less than {wording.count(levelling.bound, summary.unit(levelling.schedule))}."
    )


def wait_in_words(levelling: Levelling, wait: ResourceWait) -> str:
    project = levelling.schedule.project
    has_begun = project.follows_progress and wait.activity.state == "started"
    subject = f"The rest of {_name(wait.activity)}" if has_begun else _name(wait.activity)
    holders = wording.listing([_name(holder) for holder in wait.holders], most=3)
    return (
        f"{subject} waits {wording.count(wait.length, project.unit)} for {wait.resource}, busy on {holders}."
    )


def first_waits(levelling: Levelling) -> list[str]:
    lines = [wait_in_words(levelling, wait) for wait in levelling.waits[:_WAITS_IN_A_SUMMARY]]
    rest = len(levelling.waits) - len(lines)
    return [*lines, f"CPM Resources lists {wording.count(rest, 'more wait')}."] if rest else lines


def _name(activity: Activity) -> str:
    return " ".join(activity.name.split()) or activity.id


def before_and_after(levelling: Levelling) -> list[tuple[Crew, Crew]]:
    """Each resource as the unlevelled schedule holds it, and as the levelled one does."""
    before = {resource_key(crew.resource.name): crew for crew in crews(levelling.unlevelled.times.network)}
    after = crews(levelling.schedule.times.network)
    return [(before.get(resource_key(crew.resource.name), crew._replace(amounts={})), crew) for crew in after]


def as_json(levelling: Levelling) -> dict[str, Any]:
    """What is added to the JSON of the schedule."""
    data: dict[str, Any] = {
        "proven": levelling.proven,
        "bound": _plain(levelling.bound),
        "unlevelled_duration": plain(levelling.unlevelled.duration),
    }
    if levelling.chosen:
        data |= {"chosen": levelling.chosen, "dropped": levelling.dropped, "cost": plain(levelling.cost)}
    data["resources"] = [
        {
            "name": after.resource.name,
            "capacity": plain(exact(after.resource.capacity)),
            "unlevelled_peak": _plain(peak(load(levelling.unlevelled.times, before))),
            "peak": _plain(peak(load(levelling.schedule.times, after))),
        }
        for before, after in before_and_after(levelling)
    ]
    data["waits"] = [
        {
            "id": wait.activity.id,
            "length": plain(wait.length),
            "resource": wait.resource,
            "holders": [holder.id for holder in wait.holders],
            "message": wait_in_words(levelling, wait),
        }
        for wait in levelling.waits
    ]
    data["order"] = [[link.predecessor, link.successor] for link in levelling.order]
    return data


def undecided_as_json(error: UndecidedError) -> dict[str, Any]:
    return {"status": "unknown", "proven": False, "bound": _plain(error.bound), "message": str(error)}


def _plain(number: Number | None) -> int | float | None:
    return None if number is None else plain(exact(number))

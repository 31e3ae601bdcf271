"""The one sentence in which a plain schedule mentions resources."""

from __future__ import annotations

from xlcpm.analysis.levelling.usage import crews, load, peak
from xlcpm.common import wording
from xlcpm.common.exact import exact, show
from xlcpm.engine import Schedule
from xlcpm.model.deferred import column


def sentence(schedule: Schedule) -> list[str]:
    """It is left out where nothing is overloaded, or where the resources could not be read.

    Nobody has said that there is only one of a resource that is not listed, so the sentence does not either.
    """
    project, times = schedule.project, schedule.times
    if project.resource_findings.errors or not any(column(project.activities, "demands")):
        return []
    finished = {
        v for v, own in enumerate(column(project.activities, "actuals")) if own and own.state == "finished"
    }
    listed, phrases = set(project.resources), []
    for crew in crews(times.network):
        resource, amounts = crew.resource, {v: each for v, each in crew.amounts.items() if v not in finished}
        most = peak(load(times, crew._replace(amounts=amounts)))
        if resource in listed and most > (capacity := exact(resource.capacity)):
            phrases.append(f"{resource.name} ({show(most)} needed, capacity {show(capacity)})")
        elif resource not in listed and most > max([1, *amounts.values()]):
            phrases.append(f"{resource.name} ({show(most)} at once)")
    return (
        [f"Work piles up on {wording.listing(phrases, most=3)}: Level (xlcpm level) spreads it out."]
        if phrases
        else []
    )

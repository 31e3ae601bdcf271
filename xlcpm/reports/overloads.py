"""The one sentence in which a plain schedule mentions resources."""

from __future__ import annotations

from xlcpm.analysis.levelling.usage import crews, load, peak
from xlcpm.common import wording
from xlcpm.common.exact import exact, show
from xlcpm.engine import Schedule
from xlcpm.model.deferred import column


def sentence(schedule: Schedule) -> list[str]:
    """It is left out where nothing is overloaded, or where the resources could not be read.

    An owner may well look after several things at once, so a mere Owner column gives no sentence. And nobody
    has said that there is only one of a resource that is not listed, so the sentence does not either.
    """
    project, times = schedule.project, schedule.times
    findings = project.resource_findings
    if findings.errors or findings.are_owners or not any(column(project.activities, "demands")):
        return []
    listed, phrases = set(project.resources), []
    for crew in crews(times.network):
        resource, most = crew.resource, peak(load(times, crew))
        if resource in listed and most > (capacity := exact(resource.capacity)):
            phrases.append(f"{resource.name} ({show(most)} needed, capacity {show(capacity)})")
        elif resource not in listed and most > max([1, *crew.amounts.values()]):
            phrases.append(f"{resource.name} ({show(most)} at once)")
    return (
        [f"Work piles up on {wording.listing(phrases, most=3)}: see Level (xlcpm level)."] if phrases else []
    )

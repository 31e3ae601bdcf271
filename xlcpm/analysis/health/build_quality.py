"""The points on how a plan is built: its links, constraints, floats, durations and resources."""

from __future__ import annotations

from collections import defaultdict

from xlcpm.analysis.health.scope import Scope
from xlcpm.analysis.health.verdicts import Measurement, Offender
from xlcpm.analysis.tracking.stretches import planned_duration
from xlcpm.common import wording
from xlcpm.common.exact import Number, show
from xlcpm.engine.results.timings import Timing
from xlcpm.model import Constraint, Link

LONG_DAYS = 44
"""Two months of working days."""

_HARD = {
    "start_on": "Start On",
    "finish_on": "Finish On",
    "must_start": "Mandatory Start",
    "must_finish": "Mandatory Finish",
    "start_by": "Start No Later Than",
    "finish_by": "Finish No Later Than",
    "deadline": "Finish No Later Than",
}


def logic(scope: Scope) -> Measurement:
    links, everything = scope.project.stated_links, scope.schedule.activities
    led = scope.with_members(link.successor for link in links)
    leading = scope.with_members(link.predecessor for link in links)
    # Of those that tie for first or last, a linked one is excused before a loose one, and then a milestone.
    openers = [(t.es, t.id not in leading, t.ef, t.id) for t in everything if t.id not in led]
    closers = [(t.ef, t.id in led, t.es, t.id) for t in everything if t.id not in leading]
    led.update(excused[-1] for excused in sorted(openers)[:1])
    leading.update(excused[-1] for excused in sorted(closers)[-1:])
    offenders = []
    for timing in scope.unfinished:
        sides = {"predecessor": led, "successor": leading}
        if lacking := [f"no {side}" for side, linked in sides.items() if timing.id not in linked]:
            field = "id" if timing.id in led else "predecessors"
            offenders.append(scope.offender(timing, field, f"It has {wording.listing(lacking)}."))
    return scope.share_of_unfinished(offenders)


def leads(scope: Scope) -> Measurement:
    offenders = [_with_lag(scope, link, "lead") for link in scope.links if _lag(link) < 0]
    return scope.share_of_links(len(offenders), offenders)


def lags(scope: Scope) -> Measurement:
    offenders = [_with_lag(scope, link, "lag") for link in scope.links if _lag(link) > 0]
    return scope.share_of_links(len(offenders), offenders)


def link_types(scope: Scope) -> Measurement:
    others = [
        scope.link_offender(link, f"The link from {scope.label(link.predecessor)} is {link.type}.")
        for link in scope.links
        if link.type != "FS"
    ]
    return scope.share_of_links(len(scope.links) - len(others), others)


def hard_constraints(scope: Scope) -> Measurement:
    inherited = defaultdict[str, list[Constraint]](list)
    for group in scope.project.groups:
        for member in group.members if group.constraints else ():
            inherited[member] += group.constraints
    offenders = []
    for timing in scope.unfinished:
        own = timing.activity.constraints
        if hard := next((each for each in (*own, *inherited[timing.id]) if each.type in _HARD), None):
            detail = f"{'It' if hard in own else 'Its summary'} has the constraint {_HARD[hard.type]}."
            offenders.append(scope.offender(timing, "constraint", detail, hard.cell))
    return scope.share_of_unfinished(offenders)


def high_float(scope: Scope) -> Measurement:
    most = scope.in_units(LONG_DAYS)
    return _by_float(scope, [timing for timing in scope.unfinished if timing.total_float > most])


def negative_float(scope: Scope) -> Measurement:
    return _by_float(scope, [timing for timing in scope.unfinished if timing.total_float < 0])


def high_duration(scope: Scope) -> Measurement:
    most, offenders = scope.in_units(LONG_DAYS), []
    for timing in scope.unfinished:
        agreed = planned_duration(scope.schedule, timing)
        duration = timing.activity.duration if agreed is None else agreed
        if duration > most:
            detail = f"It takes {scope.length(duration)}{'' if agreed is None else ' in the baseline'}."
            offenders.append(scope.offender(timing, "duration", detail))
    return scope.share_of_unfinished(offenders)


def resources(scope: Scope) -> Measurement:
    if not any(activity.demands or activity.cost for activity in scope.project.activities):
        return Measurement(None, "No activity has a resource or a cost.")
    bare = (timing for timing in scope.unfinished if not (timing.activity.demands or timing.activity.cost))
    return scope.share_of_unfinished(
        [scope.offender(timing, "resources", "It has no resource and no cost.") for timing in bare]
    )


def _lag(link: Link) -> Number:
    return link.lag if link.lag_share is None else link.lag_share


def _with_lag(scope: Scope, link: Link, word: str) -> Offender:
    size = max(_lag(link), -_lag(link))
    length = scope.length(size) if link.lag_share is None else f"{show(100 * size)}%"
    return scope.link_offender(
        link, f"The link from {scope.label(link.predecessor)} has a {word} of {length}."
    )


def _by_float(scope: Scope, timings: list[Timing]) -> Measurement:
    """The worst come first."""
    timings.sort(key=lambda timing: -abs(float(timing.total_float)))
    return scope.share_of_unfinished(
        [scope.offender(t, "id", f"Its total float is {scope.length(t.total_float)}.") for t in timings]
    )

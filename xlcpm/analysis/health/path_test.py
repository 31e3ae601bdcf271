"""The critical path test: a critical activity is made far longer, and the finish must move as far."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from xlcpm.analysis.health.scope import Scope
from xlcpm.analysis.health.verdicts import Measurement
from xlcpm.common.errors import NoAnswerError
from xlcpm.common.exact import Number, exact
from xlcpm.engine import Schedule
from xlcpm.engine.results.timings import Timing

ADDED_DAYS = 600


def critical_path_test(scope: Scope) -> Measurement:
    """The value is the share of the delay that reaches the finish."""
    if not scope.unfinished:
        return Measurement(None, "No work remains.")
    before, tried, added = scope.schedule, _to_lengthen(scope), scope.in_units(ADDED_DAYS)
    trial = f"{scope.length(added)} more for {scope.label(tried.id)}"
    try:
        after = _lengthened(before, tried, added)
    except NoAnswerError:
        detail = "If it takes that much longer, the maximum lags leave no schedule."
        return Measurement(0, f"{trial} cannot be scheduled", [scope.offender(tried, "id", detail)])
    moved = exact(after.duration - before.duration)
    basis = f"{trial} move the finish by {scope.length(moved)}"
    cannot_count = _has_several_calendars(before) or _can_start_earlier(before, tried)
    if moved >= added or (cannot_count and _is_carried_through(before, after, tried)):
        return Measurement(1, basis)
    detail = "A constraint, a typed date or a missing link keeps its delay from reaching the finish."
    return Measurement(Fraction(max(moved, 0)) / added, basis, [scope.offender(tried, "id", detail)])


def _to_lengthen(scope: Scope) -> Timing:
    """The first task whose finish drives the project. Where there is none, the one with the least float."""
    schedule, chain = scope.schedule, set(scope.schedule.driving_chain)
    by_finish = {link.predecessor for link, drives in schedule.links(chain) if drives and link.type[0] == "F"}
    by_finish.update(schedule.driving_chain[-1:])
    return min(
        scope.unfinished, key=lambda t: (t.id not in by_finish, t.id in by_finish or t.total_float, t.es)
    )


def _lengthened(schedule: Schedule, timing: Timing, added: Number) -> Schedule:
    project, old = schedule.project, timing.activity
    actuals = old.actuals and old.actuals._replace(remaining=old.remaining + added)
    new = replace(old, duration=old.duration + added, actuals=actuals)
    activities = [new if each.id == new.id else each for each in project.activities]
    changed = replace(project, activities=activities, horizon=None)
    return Schedule(changed.with_links(project.stated_links), copy=False)


def _has_several_calendars(schedule: Schedule) -> bool:
    network = schedule.times.network
    clocks = {id(clock) for clock in network.calendars[: network.size]} | {id(network.timeline.default)}
    return len(clocks) > 1 or any(link.calendar for link in schedule.project.stated_links)


def _can_start_earlier(schedule: Schedule, timing: Timing) -> bool:
    """Work that a link holds by its finish takes some of the added days before its present start."""
    return any(link.successor == timing.id and link.type[1] == "F" for link in schedule.project.stated_links)


def _is_carried_through(before: Schedule, after: Schedule, tried: Timing) -> bool:
    """Where the days cannot be counted, as they differ from calendar to calendar, the delay has got through
    if the activity drove the finish, has been delayed, and now drives the same last activity."""
    chain = before.driving_chain
    return (
        tried.id in chain
        and tried.id in after.driving_chain
        and after[chain[-1]].ef == after.end > before.end
    )

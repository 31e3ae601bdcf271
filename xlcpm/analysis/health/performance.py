"""The points on how the work is going. All of them need a status date."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from datetime import date
from fractions import Fraction

from xlcpm.analysis.health.scope import NO_STATUS_DATE, Scope
from xlcpm.analysis.health.verdicts import Measurement, Offender
from xlcpm.analysis.tracking import Tracking
from xlcpm.common import wording
from xlcpm.common.exact import exact, show
from xlcpm.engine.cpm.network import activity_at
from xlcpm.engine.results.timings import Timing
from xlcpm.model import Actuals
from xlcpm.model.actuals import TypedDates


def invalid_dates(scope: Scope) -> Measurement:
    status, everything = scope.schedule.times.facts.status, scope.schedule.activities
    if status is None:
        return NO_STATUS_DATE
    offenders = [first for timing in everything if (first := next(_invalid(scope, timing, status), None))]
    whole = wording.count(len(everything), "activity", "activities")
    return Measurement(Fraction(len(offenders), len(everything)), f"{len(offenders):,} of {whole}", offenders)


def _invalid(scope: Scope, timing: Timing, status: int) -> Iterator[Offender]:
    times = scope.schedule.times
    ending = times.network.timeline.ending
    actuals, typed = timing.activity.actuals or Actuals(), timing.activity.typed or TypedDates()
    for side, actual in ("start", actuals.start), ("finish", actuals.finish):
        if actual and times.facts.is_future(actual):
            detail = f"Its actual {side}, {wording.day(actual)}, is after the status date."
            yield scope.offender(timing, f"actual_{side}", detail)
    to_come = {
        "start": typed.start if timing.state == "not_started" else None,
        "finish": typed.finish if timing.state != "finished" else None,
    }
    for side, forecast in to_come.items():
        if isinstance(forecast, date) and ending(forecast) < status:
            yield scope.offender(timing, side, f"It was to {side} on {wording.day(forecast)}, and has not.")


def missed(scope: Scope) -> Measurement:
    def measure(tracking: Tracking, due: list[Timing]) -> Measurement:
        offenders = []
        for timing in due:
            if (slip := tracking.slip_of(timing.id) or 0) > 0:
                verb = "finished" if timing.state == "finished" else "finishes"
                detail = f"It {verb} {scope.length(slip)} after its baseline."
                offenders.append(scope.offender(timing, "id", detail))
        return Measurement(
            Fraction(len(offenders), len(due)), f"{len(offenders):,} of {len(due):,} due", offenders
        )

    return _against_the_baseline(scope, measure)


def execution_index(scope: Scope) -> Measurement:
    def measure(tracking: Tracking, due: list[Timing]) -> Measurement:
        finished = len(scope.tasks) - len(scope.unfinished)
        overdue = [
            scope.offender(t, "id", "It is due, and not finished.") for t in due if t.state != "finished"
        ]
        return Measurement(Fraction(finished, len(due)), f"{finished:,} finished, {len(due):,} due", overdue)

    return _against_the_baseline(scope, measure)


def _against_the_baseline(
    scope: Scope, measure: Callable[[Tracking, list[Timing]], Measurement]
) -> Measurement:
    """Measures the tasks that the baseline has finished by the status date."""
    if scope.project.status_date is None:
        return NO_STATUS_DATE
    if not any(timing.activity.baseline and timing.activity.baseline.finish for timing in scope.tasks):
        return Measurement(None, "It needs a baseline. Press Set Baseline while the plan stands as agreed.")
    tracking = Tracking(scope.schedule)
    due = [timing for timing in scope.tasks if tracking.is_due(timing.id)]
    return (
        measure(tracking, due)
        if due
        else Measurement(None, "The baseline finishes nothing by the status date.")
    )


def length_index(scope: Scope) -> Measurement:
    times = scope.schedule.times
    if times.facts.status is None:
        return NO_STATUS_DATE
    since_start = times.network.timeline.working_days
    left = exact(since_start(times.end) - since_start(times.facts.status))
    if left <= 0 or not scope.unfinished:
        return Measurement(None, "No work remains.")
    last = {v for v, timing in enumerate(scope.schedule.activities) if timing.ef == scope.schedule.end}
    # Each is the moment of an end, and the moment by which that end is wanted.
    wanted = [(times.early[end], by) for end, by in times.bounds.latest.items() if activity_at(end) in last]
    wanted += [] if times.deadline is None else [(times.end, times.deadline)]
    if not wanted:
        return Measurement(None, 'It needs a date to keep (in Settings: "Deadline").')
    room = exact(min(since_start(by) - since_start(moment) for moment, by in wanted))
    return Measurement(
        Fraction(left + room) / left, f"{scope.length(left)} to go, and a float of {show(room)}"
    )

"""Changes a plan into one that P6 can hold."""

from __future__ import annotations

from dataclasses import replace

from xlcpm.exchange.dialects import keep_constraints, misfits, recount_lags, resumes, span
from xlcpm.exchange.foreign import ForeignPlan, ForeignRow, UniqueNames
from xlcpm.exchange.p6 import xer_codes as codes
from xlcpm.exchange.p6.xer_text import storable
from xlcpm.exchange.rotas import ROUND_THE_CLOCK
from xlcpm.model import ELAPSED, Constraint, ConstraintType

LONGEST_CODE, LONGEST_NAME = 40, 120

_RENAMED: dict[ConstraintType, ConstraintType] = {"finish_by": "deadline"}
_AGAINST_LINKS: dict[ConstraintType, ConstraintType] = {
    **_RENAMED,
    "start_on": "must_start",
    "finish_on": "must_finish",
}


def fit(plan: ForeignPlan) -> None:
    led = {link.successor for link in plan.links}
    work = [row for row in plan.rows if not row.is_summary]
    plan.remark(
        "P6 has no manual tasks, so these have a mandatory start",
        (row.activity.id for row in work if row.activity.kind == "manual"),
    )
    plan.remark("Levelling delays are left out for", (row.activity.id for row in work if row.activity.delay))
    for row in work:
        _fit_activity(plan, row, is_led=row.activity.id in led)
    keep_constraints(plan, len(codes.CONSTRAINT_FIELDS), list(codes.CONSTRAINTS.values()))
    _fit_dates(plan, work)
    _fit_lags(plan)
    if any(row.activity.baseline for row in work):
        plan.remarks.append("The baseline is left out, as P6 keeps one as a project of its own.")
    plan.remark(
        "XER holds short texts on one line and in Western letters, so the ID or the name differs for",
        (
            row.activity.id
            for row, id_ in zip(plan.rows, ids(plan), strict=True)
            if storable(row.activity.name)[:LONGEST_NAME] != row.activity.name or id_ != row.activity.id
        ),
    )


def ids(plan: ForeignPlan) -> list[str]:
    """The activities' codes. A summary becomes an element of the WBS, which is numbered anew."""
    names = UniqueNames(longest=LONGEST_CODE)
    return [
        row.activity.id if row.is_summary else names.claim(storable(row.activity.id)) for row in plan.rows
    ]


def _fit_activity(plan: ForeignPlan, row: ForeignRow, is_led: bool) -> None:
    activity, rota, (start, finish) = row.activity, plan.rota(row.activity.calendar), span(row)
    renamed = _AGAINST_LINKS if plan.rules.constraints_break_links else _RENAMED
    activity.constraints = [c._replace(type=renamed.get(c.type, c.type)) for c in activity.constraints]
    if activity.kind == "manual":
        activity.kind = None
        if activity.state == "not_started":
            activity.duration, activity.constraints = (
                rota.between(start, finish),
                [Constraint("must_start", start)],
            )
    if activity.duration or activity.remaining:
        activity.kind = activity.kind if activity.kind == "level_of_effort" else None
    elif activity.kind is None:
        opens_work = rota.next_start(start) == start and not (is_led and rota.last_finish(start) == start)
        activity.kind = "start_milestone" if opens_work else "finish_milestone"


def _fit_dates(plan: ForeignPlan, work: list[ForeignRow]) -> None:
    """No work remains before P6's data date, and its late dates count back from any deadline."""
    if plan.rules.remaining_work == "after_work_done":
        waiting = (resumes(row) for row in work if row.activity.state != "finished")
        earliest = min(waiting, default=max(span(row)[1] for row in work))
        if plan.status_date and earliest < plan.status_date:
            plan.remarks.append(
                "Work remains before the status date, so the data date is set to where that begins."
            )
        plan.status_date = min(earliest, plan.status_date or earliest)
    is_met = plan.deadline and all(span(row)[1] <= plan.deadline for row in work)
    if is_met and not plan.rules.deadline_is_end:
        plan.deadline = None
        plan.remarks.append(
            "The project's deadline is left out: it is met, and P6 would add the slack to every float."
        )


def _fit_lags(plan: ForeignPlan) -> None:
    """P6 has one rule for the calendars of all lags. This takes the one that suits most."""
    rules = [plan.rules.lag_calendar, *codes.LAG_CALENDARS.values()]
    if plan.calendars.get(ELAPSED) != ROUND_THE_CLOCK and not _has_only_elapsed_lags(plan):
        rules = [rule for rule in rules if rule != "elapsed"]
    trials = (replace(plan, rules=replace(plan.rules, lag_calendar=rule)) for rule in rules)
    plan.rules = min(trials, key=lambda trial: len(misfits(trial))).rules
    recount_lags(plan, misfits(plan))
    for link in plan.links if plan.rules.lag_calendar == "elapsed" else ():
        link.lag *= plan.elapsed_minute


def _has_only_elapsed_lags(plan: ForeignPlan) -> bool:
    return {link.calendar for link in plan.links if link.lag} == {ELAPSED}

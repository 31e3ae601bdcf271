"""Changes a plan into one that MS Project can hold."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from xlcpm.common.errors import InputError
from xlcpm.exchange.dialects import hold, keep_constraints, misfits, recount_lags, resumes, span
from xlcpm.exchange.foreign import ForeignPlan, ForeignRow, time_of
from xlcpm.exchange.msproject import mspdi_codes as codes
from xlcpm.model import ELAPSED, Constraint, ConstraintType

_YEARS = range(codes.FIRST_DAY.year, codes.LAST_DAY.year + 1)
_MANDATORY: dict[ConstraintType, ConstraintType] = {"must_start": "start_on", "must_finish": "finish_on"}


def fit(plan: ForeignPlan) -> None:
    work = [row for row in plan.rows if not row.is_summary]
    if any(when.year not in _YEARS for row in work for when in span(row)):
        raise InputError(
            f"MS Project has only dates from {_YEARS[0]} to {_YEARS[-1]}. Check the project's start."
        )
    _fit_efforts(plan, work)
    for row in work:
        row.activity.constraints = list(_constraints(plan, row))
        if row.activity.state == "not_started":
            row.activity.duration = row.activity.remaining
    if plan.rules.as_late_as_possible != codes.RULES.as_late_as_possible:
        hold(
            plan,
            {
                row.activity.id
                for row in work
                if Constraint("as_late_as_possible") in row.activity.constraints
            },
        )
    _fit_deadline(plan, work)
    keep_constraints(plan, 1, list(codes.CONSTRAINTS.values()))
    plan.rules = replace(plan.rules, lag_calendar=codes.RULES.lag_calendar)
    recount_lags(plan, [(link, calendar) for link, calendar in misfits(plan) if link.calendar != ELAPSED])
    pairs = Counter((link.predecessor, link.successor) for link in plan.links)
    plan.remark(
        "MS Project allows one link between two tasks, and may drop the others between",
        (" and ".join(pair) for pair, links in pairs.items() if links > 1),
    )


def ids(plan: ForeignPlan) -> list[str]:
    return [str(number) for number in range(1, len(plan.rows) + 1)]


def _fit_efforts(plan: ForeignPlan, work: list[ForeignRow]) -> None:
    efforts = {row.activity.id: row for row in work if row.activity.kind == "level_of_effort"}
    for row in efforts.values():
        row.activity.kind = "manual"
        row.activity.duration = plan.rota(row.activity.calendar).between(*span(row))
        if actuals := row.activity.actuals:
            left = plan.rota(row.activity.calendar).between(resumes(row), span(row)[1])
            row.activity.actuals = actuals._replace(remaining=max(0, left))
    plan.links = [
        link for link in plan.links if link.predecessor not in efforts and link.successor not in efforts
    ]
    plan.remark("MS Project has no level of effort, so these are manual tasks without links", efforts)


def _fit_deadline(plan: ForeignPlan, work: list[ForeignRow]) -> None:
    if plan.deadline:
        followed = {link.predecessor for link in plan.links if link.type in ("FS", "FF") and link.lag >= 0}
        for activity in (row.activity for row in work if row.activity.id not in followed):
            activity.constraints = [*activity.constraints, Constraint("deadline", plan.deadline)]
        plan.remarks.append(
            "In MS Project only a task has a deadline, so the project's is given to the last tasks."
        )


def _constraints(plan: ForeignPlan, row: ForeignRow) -> Iterator[Constraint]:
    """A constraint that gives way to links here would break them there, so a missed one changes its type."""
    start, finish = span(row)
    for constraint in row.activity.constraints:
        kind, when = constraint.type, time_of(constraint)
        if kind in _MANDATORY:
            yield Constraint(_MANDATORY[kind], start if kind == "must_start" else finish)
        elif when is None or plan.rules.constraints_break_links:
            yield constraint
        elif kind in ("finish_on", "finish_by") and when < finish:
            yield Constraint("deadline", when)
        elif kind in ("start_on", "start_by") and when < start:
            yield Constraint(
                "deadline", plan.rota(row.activity.calendar).after(when, int(row.activity.duration))
            )
        else:
            yield constraint

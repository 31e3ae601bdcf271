"""Works the constraints of activities and summaries into each activity's `not_before` and `deadline`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import date
from itertools import chain

from xlcpm.common.errors import InputError, Problem
from xlcpm.common.wording import listing, quote
from xlcpm.model.deferred import column
from xlcpm.model.records import Activity, Constraint, Group, Moment

_TIGHTER: dict[str, Callable[..., Moment]] = {"not_before": max, "deadline": min}


def apply_constraints(
    activities: Sequence[Activity], groups: Sequence[Group]
) -> tuple[Sequence[Activity], Sequence[Group]]:
    """Both again, with every constraint applied. Where none is left to apply, they are the very same lists.

    >>> phase = Group("Build", members=["Dig"], constraints=[Constraint("not_before", 5)])
    >>> apply_constraints([Activity("Dig", 2, not_before=3)], [phase])[0][0].not_before
    5
    """
    stated = filter(None, chain(column(activities, "constraints"), column(groups, "constraints")))
    if not _pending(chain.from_iterable(stated)):
        return activities, groups
    binding = {activity.id: _pending(activity.constraints) for activity in activities}
    for group in groups:
        if pending := _pending(group.constraints):
            for member in binding.keys() & set(group.members):
                binding[member] += pending
    problems: list[Problem] = []
    bound = [_bound(each, binding[each.id], problems) if binding[each.id] else each for each in activities]
    if problems:
        raise InputError(*dict.fromkeys(problems))
    return bound, [replace(group, constraints=_marked(group.constraints)) for group in groups]


def _pending(constraints: Iterable[Constraint]) -> list[Constraint]:
    return [constraint for constraint in constraints if not constraint.applied]


def _marked(constraints: Iterable[Constraint]) -> tuple[Constraint, ...]:
    return tuple(constraint._replace(applied=True) for constraint in constraints)


def _bound(activity: Activity, constraints: Iterable[Constraint], problems: list[Problem]) -> Activity:
    bounds = {"not_before": activity.not_before, "deadline": activity.deadline}
    for kind, when, cell, _ in constraints:
        if kind not in bounds or when is None:
            problems.append(
                Problem(f'"{kind}" is no type of constraint. Use {listing(list(bounds), last="or")}.', cell)
            )
        elif (own := bounds[kind]) is None or isinstance(own, date) == isinstance(when, date):
            bounds[kind] = when if own is None else _TIGHTER[kind](own, when)
        else:
            message = f"this and another limit on {quote(activity.id)} mix a date and a number. Use one kind."
            problems.append(Problem(message, cell))
    return replace(
        activity,
        not_before=bounds["not_before"],
        deadline=bounds["deadline"],
        constraints=_marked(activity.constraints),
    )

"""Hands the constraints of summaries down to activities, and works out `not_before` and `deadline`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import date
from itertools import chain
from typing import get_args

from xlcpm.common.errors import InputError, Problem
from xlcpm.common.wording import listing, quote
from xlcpm.model.deferred import column
from xlcpm.model.joins import summary_ends
from xlcpm.model.records import Activity, Constraint, ConstraintType, Group, Link, Moment

_TIGHTER: dict[str, Callable[..., Moment]] = {"not_before": max, "deadline": min}
_SIDE_OF_SUMMARY = {
    **dict.fromkeys(("start_by", "start_on", "must_start"), "S"),
    **dict.fromkeys(("finish_not_before", "finish_on", "must_finish"), "F"),
}
"""These bind only the first or the last activities of a summary. The other types bind each one."""


def apply_constraints(
    activities: Sequence[Activity], groups: Sequence[Group]
) -> tuple[Sequence[Activity], Sequence[Group]]:
    """Both again, with each `not_before` and `deadline` applied. With none left, they are the same lists.

    >>> phase = Group("Build", members=["Dig"], constraints=[Constraint("not_before", 5)])
    >>> apply_constraints([Activity("Dig", 2, not_before=3)], [phase])[0][0].not_before
    5
    """
    lists = filter(None, chain(column(activities, "constraints"), column(groups, "constraints")))
    stated = list(chain.from_iterable(lists))
    if flaws := [Problem(flaw, each.cell) for each in stated if (flaw := _flaw(each))]:
        raise InputError(*flaws)
    if not _pending(stated):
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


def hand_down(
    activities: Sequence[Activity], groups: Sequence[Group], links: Sequence[Link]
) -> Sequence[Activity]:
    """The activities with those constraints of their summaries that `apply_constraints` leaves.

    >>> phase = Group("Build", members=["Dig", "Pour"], constraints=[Constraint("start_by", 5)])
    >>> work = hand_down([Activity("Dig", 2), Activity("Pour", 1)], [phase], [Link("Dig", "Pour")])
    >>> [len(activity.constraints) for activity in work]
    [1, 0]
    """
    stated = [(group, each) for group in groups for each in group.constraints if each.type not in _TIGHTER]
    if not stated:
        return activities
    ends, handed = summary_ends(activities, groups, links), dict[str, list[Constraint]]()
    for group, constraint in stated:
        side = _SIDE_OF_SUMMARY.get(constraint.type)
        for member in ends(group.id, side) if side else group.members:
            handed.setdefault(member, []).append(constraint)
    return [
        replace(each, constraints=(*each.constraints, *handed[each.id])) if each.id in handed else each
        for each in activities
    ]


def _flaw(constraint: Constraint) -> str | None:
    if constraint.type not in (types := get_args(ConstraintType)):
        return f'"{constraint.type}" is no type of constraint. Use {listing(types, len(types), last="or")}.'
    if constraint.when is None and constraint.type != "as_late_as_possible":
        return f'the constraint "{constraint.type}" has no date. Give it one, or remove it.'
    return None


def _pending(constraints: Iterable[Constraint]) -> list[Constraint]:
    return [
        constraint for constraint in constraints if constraint.type in _TIGHTER and not constraint.applied
    ]


def _marked(constraints: Iterable[Constraint]) -> tuple[Constraint, ...]:
    return tuple(constraint._replace(applied=constraint.type in _TIGHTER) for constraint in constraints)


def _bound(activity: Activity, constraints: Iterable[Constraint], problems: list[Problem]) -> Activity:
    bounds = {"not_before": activity.not_before, "deadline": activity.deadline}
    for kind, when, cell, _ in constraints:
        if (own := bounds[kind]) is None or isinstance(own, date) == isinstance(when, date):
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

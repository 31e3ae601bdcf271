"""The durations to which a piece of work can be shortened, and what each adds to its cost."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from xlcpm.common.errors import InputError, Problem
from xlcpm.common.exact import Number, exact, show
from xlcpm.model import Activity, Crash, Estimates, Link, Project

_MOST_PACES = 10_000


class Pace(NamedTuple):
    """One duration that a piece of work may take."""

    duration: Number
    extra_cost: Number


Steps = tuple[tuple[int, int], ...]
"""The parts that are shortened, in order, each with the number of its pace. Pace 0 is the normal one."""


def with_pace(steps: Steps, part: int, pace: int) -> Steps:
    """The same steps, but with another pace for one part.

    >>> with_pace(((1, 2), (4, 1)), part=4, pace=0)
    ((1, 2),)
    """
    return tuple(sorted(step for step in (dict(steps) | {part: pace}).items() if step[1]))


def duration_of(row: Activity | Link) -> Number:
    return exact(row.lag if isinstance(row, Link) else row.duration)


def find_paces(project: Project, rows: Sequence[Activity | Link]) -> Mapping[int, list[Pace]]:
    """By the number of each row that can be shortened, its paces from the normal to the fastest.

    >>> dig = Activity("Dig", 4, cost=2000, crash=Crash(2, cost=2600))
    >>> [tuple(pace) for pace in find_paces(Project([dig]), [dig])[0]]
    [(4, 0), (3, 300), (2, 600)]
    """
    stated = {number: (row, row.crash) for number, row in enumerate(rows) if row.crash}
    problems = [*project.account.crash_faults]
    problems += filter(None, (_flaw(project, *each) for each in stated.values()))
    if project.overhead < 0:
        message = "the overhead is negative. Give what each working day of the project costs."
        problems.append(Problem(message, project.inputs.get("overhead")))
    if problems:
        raise InputError(*problems)
    paces = {number: _paces(*each) for number, each in stated.items()}
    return {number: own for number, own in paces.items() if len(own) > 1}


def shortened_activity(activity: Activity, pace: Pace) -> Activity:
    actuals = activity.actuals
    if actuals and activity.state != "finished":
        saved = duration_of(activity) - pace.duration
        actuals = actuals._replace(remaining=exact(max(0, activity.remaining - saved)))
    cost = exact(exact(activity.cost) + pace.extra_cost)
    estimates = _estimates_at(activity, pace)
    return replace(
        activity, duration=pace.duration, cost=cost, actuals=actuals, estimates=estimates, crash=None
    )


def shortened_arc(arc: Link, pace: Pace) -> Link:
    cost = exact(exact(arc.cost) + pace.extra_cost)
    return replace(arc, lag=pace.duration, cost=cost, estimates=_estimates_at(arc, pace), crash=None)


def _estimates_at(row: Activity | Link, pace: Pace) -> Estimates | None:
    """Haste makes work no surer: its estimates shrink by the same share as its duration."""
    share = Fraction(pace.duration, duration_of(row))
    return row.estimates and Estimates(*(exact(exact(each) * share) for each in row.estimates))


def _paces(row: Activity | Link, crash: Crash) -> list[Pace]:
    """They take the normal duration, the crash duration, and each whole number between the two."""
    normal, shortest = duration_of(row), exact(crash.duration)
    if shortest == normal:
        return []
    per_day: Number = exact(crash.cost_per_day or 0)
    if crash.cost is not None:
        per_day = Fraction(exact(crash.cost) - exact(row.cost), normal - shortest)
    durations = [normal, *range(math.ceil(normal) - 1, math.floor(shortest), -1), shortest]
    if isinstance(row, Activity):
        durations = _still_open(row, durations)
    return [Pace(duration, exact(per_day * (normal - duration))) for duration in durations]


def _still_open(activity: Activity, durations: list[Number]) -> list[Number]:
    """What remains of some work can be shortened by the same share as the whole could."""
    if activity.kind in ("manual", "level_of_effort"):  # Dates or links decide how long these take.
        return []
    if activity.actuals is None:
        return durations
    normal, shortest = durations[0], durations[-1]
    least = normal - (normal - shortest) * Fraction(activity.remaining, normal)
    return [duration for duration in durations if duration >= least and duration > 0]


def _flaw(project: Project, row: Activity | Link, crash: Crash) -> Problem | None:
    def problem(field: str, message: str) -> Problem:
        columns = project.table.columns if project.table else {}
        cell = row.cell._replace(column=columns[field]) if row.cell and field in columns else row.cell
        return Problem(message, cell)

    name, normal = row.label if isinstance(row, Link) else row.id, duration_of(row)
    shortest = exact(crash.duration)
    if shortest == normal:
        return None
    if not 0 <= shortest < normal:
        fault = "negative" if shortest < 0 else f"above its normal duration of {show(normal)}"
        message = f"the crash duration of {name} is {fault}. Give the shortest that it can take, or none."
        return problem("crash_duration", message)
    if normal - shortest > _MOST_PACES:
        message = f"{name} could be shortened in more than {_MOST_PACES:,} steps. Count in a larger unit."
        return problem("crash_duration", message)
    if crash.cost is None and crash.cost_per_day is None:
        message = f"{name} has a crash duration but no price for it. Give its Crash cost or its Cost per day."
        return problem("crash_duration", message)
    if crash.cost is not None and exact(crash.cost) < exact(row.cost):
        message = f"the crash cost of {name} is below its normal cost of {show(exact(row.cost))}."
        return problem("crash_cost", f"{message} Give its whole cost at the crash duration, not the extra.")
    if crash.cost is None and (crash.cost_per_day or 0) < 0:
        return problem("cost_per_day", f"the cost per day of {name} is negative. Give what a day saved adds.")
    return None

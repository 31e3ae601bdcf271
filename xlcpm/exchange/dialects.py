"""What the writers of both formats share: fitting a plan to what the other program can hold."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from datetime import datetime
from typing import NamedTuple

from xlcpm.exchange.foreign import ForeignPlan, ForeignRow, UniqueNames, tightest, timed, under
from xlcpm.model import ELAPSED, Constraint, ConstraintType, Link

_BOUND_LATE_DATES = ("deadline", "start_by", "finish_by")


class Dialect(NamedTuple):
    program: str
    keeps_summary_links: bool
    fit: Callable[[ForeignPlan], None]
    """It changes the plan into one that the format can hold, and remarks on what is lost."""
    write: Callable[[ForeignPlan], bytes]
    ids: Callable[[ForeignPlan], list[str]]
    """The ID that each row has in the file."""


def span(row: ForeignRow) -> tuple[datetime, datetime]:
    start, finish, *_ = row.dates
    assert start and finish
    return start, finish


def resumes(row: ForeignRow) -> datetime:
    """When the work that remains begins."""
    return timed(row.activity.resume) or span(row)[0]


def summary_span(rows: Sequence[ForeignRow], place: int) -> tuple[datetime, datetime]:
    starts, finishes = zip(*map(span, under(rows, place)), strict=True)
    return min(starts), max(finishes)


def calendar_names(plan: ForeignPlan, clean: Callable[[str], str], longest: int) -> dict[str, str]:
    """What each calendar is called in the file, where `Elapsed` is a calendar like any other."""
    names = UniqueNames([ELAPSED], longest)
    return {name: names.claim("Every day" if name == ELAPSED else clean(name)) for name in plan.calendars}


def misfits(plan: ForeignPlan) -> list[tuple[Link, str]]:
    """The links whose lags count on another calendar than the plan's rule gives them, each with that one."""
    activities = {row.activity.id: row.activity for row in plan.rows}
    found = []
    for link in (link for link in plan.links if link.lag):
        ends = activities[link.predecessor], activities[link.successor]
        ruled = plan.lag_calendar(*ends)
        if ruled != link.calendar and plan.calendars.get(ruled) != plan.rota(link.calendar):
            found.append((link, ruled))
    return found


def recount_lags(plan: ForeignPlan, links: Iterable[tuple[Link, str]]) -> None:
    """Gives each lag the length on the other calendar that reaches just as far from where it begins now."""
    spans, labels = {row.activity.id: row for row in plan.rows}, []
    for link, calendar in links:
        since = span(spans[link.predecessor])[link.type[0] == "F"]
        link.lag = plan.rota(calendar).between(since, plan.rota(link.calendar).after(since, int(link.lag)))
        link.calendar = calendar
        labels.append(link.label)
    plan.remark(
        "A link cannot have a calendar of its own, so these lags are recounted for their present dates",
        labels,
    )


def keep_constraints(plan: ForeignPlan, room: int, order: Sequence[ConstraintType]) -> None:
    """Keeps the tightest of each type, and of the types in `order` only as many as there is room for."""
    crowded = []
    for activity in (row.activity for row in plan.rows):
        kinds = {constraint.type for constraint in activity.constraints}
        ranked = [kind for kind in order if kind in kinds]
        crowded += [activity.id] * (len(ranked) > room)
        activity.constraints = [tightest(activity, kind) for kind in (*ranked[:room], *kinds - set(order))]
    plan.remark(
        "Some of the constraints of these activities are left out, as there is no room for them", crowded
    )


def hold(plan: ForeignPlan, ids: Collection[str]) -> None:
    """Keeps these activities from starting earlier, where the format cannot say why they wait."""
    for row in (row for row in plan.rows if row.activity.id in ids):
        others = (each for each in row.activity.constraints if each.type in _BOUND_LATE_DATES)
        row.activity.constraints = [Constraint("not_before", span(row)[0]), *others]
        plan.held.append(row.activity.id)

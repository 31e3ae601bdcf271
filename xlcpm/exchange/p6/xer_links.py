"""The links of a project in an XER file: its own, those to other projects, and those that a WBS implies."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime

from xlcpm.exchange.entries import Entry
from xlcpm.exchange.flaws import missing_activity
from xlcpm.exchange.foreign import ForeignPlan, ForeignRow
from xlcpm.exchange.p6 import xer_codes as codes
from xlcpm.model import Activity, Constraint, ConstraintType, Link

_LONGEST_HOURS = 1_000_000


def minutes_of(entry: Entry, field: str, may_be_negative: bool = False) -> int:
    """P6 stores hours with a few decimals, and schedules to the minute."""
    hours = entry.number(field)
    if not -_LONGEST_HOURS <= hours <= _LONGEST_HOURS:
        raise entry.fault(field, "a likely number of hours")
    return round(60 * hours) if may_be_negative else max(0, round(60 * hours))


def add_links(
    plan: ForeignPlan,
    rows: Mapping[str, ForeignRow],
    tasks: Mapping[str, Entry],
    relations: Sequence[Entry],
    heeds_others: bool,
) -> None:
    """`rows` are the project's activities and `tasks` all that the file has, both by their `task_id`."""
    spanning = {key for key in rows if tasks[key]["task_type"] == "TT_WBS"}
    bound: list[tuple[Activity, Constraint]] = []
    unbound: list[str] = []
    for relation in relations:
        before, after = keys = relation["pred_task_id"], relation["task_id"]
        own = [rows[key].activity for key in keys if key in rows]
        if not own or not spanning.isdisjoint(keys):
            continue
        kind = codes.LINK_TYPES.get(relation["pred_type"][:5])
        if kind is None:
            raise relation.fault("pred_type", "a type of link")
        link = Link(own[0].id, own[-1].id, kind, minutes_of(relation, "lag_hr_cnt", may_be_negative=True))
        if len(own) == 2:
            plan.links.append(link)
        elif other := tasks.get(after if before in rows else before):
            bound += (
                (own[0], each) for each in _across(plan, link, own[0], other, comes_first=before in rows)
            )
        elif relation["proj_id"] != relation["pred_proj_id"]:
            unbound.append(own[0].id)
        else:
            raise missing_activity(own[0].id)
    for key, row in rows.items():
        bound += ((row.activity, each) for each in _left_by_absent_projects(tasks[key]))
    if heeds_others:
        for activity, constraint in bound:
            activity.constraints = [*activity.constraints, constraint]
        held = dict.fromkeys(activity.id for activity, _ in bound)
        plan.remark("Links to other projects have become constraints, at those projects' dates, on", held)
        plan.remark(
            "Links to projects that are not in the file are left out for",
            (i for i in unbound if i not in held),
        )
    plan.links += _spans(plan.rows, {rows[key].activity.id for key in spanning})


def _across(
    plan: ForeignPlan, link: Link, own: Activity, other: Entry, comes_first: bool
) -> Iterator[Constraint]:
    """What a link asks of our end of it, while the other project stays as the file has it."""
    leaves, enters = link.type
    kind: ConstraintType
    moment: datetime | None
    if comes_first:
        kind, lag = "start_by" if leaves == "S" else "deadline", -link.lag
        moment = other.when("late_start_date" if enters == "S" else "late_end_date")
        moment = None if other["status_code"] == "TK_Complete" else moment
    else:
        kind, lag = "not_before" if enters == "S" else "finish_not_before", link.lag
        end = "start" if leaves == "S" else "end"
        moment = other.when(f"act_{end}_date") or other.when(f"early_{end}_date")
    if moment:
        yield Constraint(kind, plan.rota(plan.lag_calendar(own, own)).after(moment, int(lag)))


def _left_by_absent_projects(task: Entry) -> Iterator[Constraint]:
    if when := task.when("external_early_start_date"):
        yield Constraint("not_before", when)
    if when := task.when("external_late_end_date"):
        yield Constraint("deadline", when)


def _spans(rows: Sequence[ForeignRow], spanning: set[str]) -> Iterator[Link]:
    """A WBS summary activity is a level of effort that starts and finishes with the work of its branch."""
    for place, row in enumerate(rows):
        if row.activity.id in spanning:
            for member in _branch(rows, place):
                if not member.is_summary and member.activity.kind != "level_of_effort":
                    yield Link(member.activity.id, row.activity.id, "SS")
                    yield Link(member.activity.id, row.activity.id, "FF")


def _branch(rows: Sequence[ForeignRow], place: int) -> Sequence[ForeignRow]:
    """The rows around this one that lie at its level or deeper."""
    level, first, last = rows[place].activity.level, place, place
    while first and rows[first - 1].activity.level >= level:
        first -= 1
    while last < len(rows) and rows[last].activity.level >= level:
        last += 1
    return rows[first:last]

"""Reads an MS Project XML file."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from fractions import Fraction
from itertools import pairwise

from xlcpm.common.exact import Number, exact
from xlcpm.exchange.entries import Entry
from xlcpm.exchange.flaws import PlanFileError, damaged, missing_activity
from xlcpm.exchange.foreign import (
    ForeignPlan,
    ForeignResource,
    ForeignRow,
    StoredDates,
    UniqueNames,
    resource_name,
    time_of,
    timed,
    under,
    without_empty_summaries,
)
from xlcpm.exchange.msproject import mspdi_codes as codes
from xlcpm.exchange.msproject.mspdi_calendars import TaskCalendars
from xlcpm.exchange.msproject.mspdi_text import duration_of, parse_project
from xlcpm.model import ELAPSED, Activity, Constraint, Link
from xlcpm.model.actuals import Actuals, Baseline, TypedDates
from xlcpm.model.records import LinkType
from xlcpm.model.resources import Demand

_LINK_TYPES: dict[str, LinkType] = {**codes.LINK_TYPES, "": "FS"}
_CONSTRAINTS = codes.CONSTRAINTS | {"": None, "0": None}


def read_mspdi(data: bytes) -> ForeignPlan:
    return _MspdiReader(parse_project(data)).read()


class _MspdiReader:
    def __init__(self, project: Entry) -> None:
        self._project, self._calendars, self._ids = project, TaskCalendars(project), UniqueNames()
        self._all_tasks = project.parts("Tasks", "Task")
        self._tasks = [task for task in self._all_tasks if _takes_part(task) and not _is_inactive(task)]
        self._workers = {each["UID"]: each for each in project.parts("Resources", "Resource") if _works(each)}
        names = UniqueNames()
        self._resources = {
            key: ForeignResource(
                names.claim(resource_name(each["Name"]) or "Resource"), _units(each, "MaxUnits")
            )
            for key, each in self._workers.items()
        }
        self._assignments: dict[str, list[Entry]] = {}
        for assignment in project.parts("Assignments", "Assignment"):
            if assignment["ResourceUID"] in self._workers:
                self._assignments.setdefault(assignment["TaskUID"], []).append(assignment)

    def read(self) -> ForeignPlan:
        project, calendars = self._project, self._calendars
        rows = {
            task["UID"]: self._row(task, level, is_summary) for task, level, is_summary in self._outline()
        }
        if len(rows) < len(self._tasks):
            raise damaged("two of its tasks have the same UID")
        kept = without_empty_summaries(list(rows.values()))
        if not kept:
            raise PlanFileError("holds no tasks. In MS Project, save the whole plan as XML.")
        start = project.when("StartDate") or min(
            filter(None, (row.dates.start for row in kept)), default=None
        )
        if start is None:
            raise project.fault("StartDate", "a date")
        name = project["Title"] or project["Name"].removesuffix(".xml")
        plan = ForeignPlan(name, start, codes.RULES, calendars.default, calendars.rotas, kept)
        plan.status_date, plan.resources = project.when("StatusDate"), list(self._resources.values())
        if project["ScheduleFromStart"] in ("0", "false"):
            plan.deadline, plan.rules = project.when("FinishDate"), replace(plan.rules, deadline_is_end=True)
        if project["SplitsInProgressTasks"] in ("0", "false"):
            plan.rules = replace(plan.rules, out_of_sequence="override")
        self._add_links(plan, rows)
        _make_room_before_the_start(plan)
        self._tell_of_the_unmodelled(plan, rows)
        return plan

    def _outline(self) -> Iterator[tuple[Entry, int, bool]]:
        """Each task in the order of the IDs, with its level from 0 and whether it is a summary."""
        tasks = sorted(self._tasks, key=lambda task: task.number("ID"))
        levels = [max(0, int(task.number("OutlineLevel")) - 1) for task in tasks]
        for task, (level, following) in zip(tasks, pairwise([*levels, 0]), strict=True):
            yield task, level, following > level or (task.is_on("Summary") and not task.is_on("IsSubproject"))

    def _row(self, task: Entry, level: int, is_summary: bool) -> ForeignRow:
        dates = StoredDates(*map(task.when, codes.DATE_FIELDS))
        activity = Activity(
            self._ids.claim(task["ID"] or task["UID"] or "Task"),
            duration_of(task, "Duration"),
            task["Name"],
            level=level,
            constraints=list(_constraints(task)),
        )
        is_manual = task.is_on("Manual") or task.is_on("ExternalTask")
        if is_summary:
            if is_manual and dates.start:
                activity.constraints = [*activity.constraints, Constraint("not_before", dates.start)]
            return ForeignRow(activity, dates, is_summary)
        assignments = self._assignments.get(task["UID"], ())
        activity.calendar, activity.cost = self._calendar(task, assignments), _money(task, "Cost")
        activity.actuals, activity.baseline = _actuals(task), _baseline(task)
        activity.resume = task.when("Resume") if activity.state == "started" else None
        activity.demands = [
            Demand(self._resources[each["ResourceUID"]].name, _units(each, "Units")) for each in assignments
        ]
        activity.delay = max(0, _minutes(task, "LevelingDelay"))
        if is_manual and dates.start:
            activity.kind, activity.typed = "manual", TypedDates(dates.start, dates.finish)
        return ForeignRow(activity, dates)

    def _calendar(self, task: Entry, assignments: Sequence[Entry]) -> str:
        if task.number("DurationFormat") % codes.ESTIMATED in codes.ELAPSED_FORMATS:
            return ELAPSED
        is_own = (
            task.is_on("IgnoreResourceCalendar")
            or task.is_on("Manual")
            or task["Type"] == codes.FIXED_DURATION
        )
        workers = () if is_own else (self._workers[each["ResourceUID"]] for each in assignments)
        return self._calendars.of_task(task["CalendarUID"], (worker["CalendarUID"] for worker in workers))

    def _add_links(self, plan: ForeignPlan, rows: dict[str, ForeignRow]) -> None:
        places = {row.activity.id: place for place, row in enumerate(plan.rows)}
        known, outside, moved = {task["UID"] for task in self._all_tasks}, [], []
        for task in self._tasks:
            after = rows[task["UID"]]
            for entry in task.parts("PredecessorLink") if after.activity.id in places else ():
                before = rows.get(entry["PredecessorUID"])
                if before and before.activity.id in places:
                    link = self._link(entry, before, after, task)
                    if before.is_summary and link.type[0] == "S":
                        moved.append(link.successor)
                        link.predecessor = _first_to_start(under(plan.rows, places[link.predecessor]))
                    plan.links.append(link)
                elif entry.is_on("CrossProject"):
                    outside.append(after.activity.id)
                elif entry["PredecessorUID"] not in known:
                    raise missing_activity(after.activity.id)
        plan.remark("Links from other projects are left out for", outside)
        plan.remark("A link from the start of a summary now leads from its first task, for", moved)

    def _link(self, entry: Entry, before: ForeignRow, after: ForeignRow, task: Entry) -> Link:
        kind = entry.meaning("Type", _LINK_TYPES)
        link = Link(before.activity.id, after.activity.id, kind, _minutes(entry, "LinkLag"))
        form = entry.number("LagFormat") % codes.ESTIMATED
        if form in codes.PERCENT_FORMATS:
            share = exact(Fraction(entry.number("LinkLag"), 100))
            link.lag = exact(round(Fraction(share * before.activity.duration), 1))
            link.share = None if before.is_summary else share
        if link.lag:
            link.calendar = (
                ELAPSED if form in codes.ELAPSED_FORMATS else self._calendars.of_task(task["CalendarUID"])
            )
        return link

    def _tell_of_the_unmodelled(self, plan: ForeignPlan, rows: dict[str, ForeignRow]) -> None:
        plan.remark(
            "Inactive tasks are left out with their links",
            (t["ID"] for t in self._all_tasks if _is_inactive(t)),
        )
        plan.remark(
            "Tasks that stand for other files keep the dates or durations that they have here",
            (t["ID"] for t in self._tasks if t.is_on("ExternalTask") or t.is_on("IsSubproject")),
        )
        if self._project.is_on("MultipleCriticalPaths"):
            plan.remarks.append("MS Project's option to calculate multiple critical paths is not modelled.")


def _make_room_before_the_start(plan: ForeignPlan) -> None:
    """In MS Project, the project's start holds only the tasks that have no link or date to place them.

    Here it holds all. So where a date lies before it, it moves there, and those tasks get a constraint.
    """
    dates = {row.activity.id: _own_start(plan, row.activity) for row in plan.rows}
    first = min(filter(None, dates.values()), default=plan.start)
    if plan.rota(None).between(first, plan.start) <= 0:
        return
    placed = {link.successor for link in plan.links if link.type != "FF"}
    placed.update(id_ for id_, when in dates.items() if when)
    for place, row in enumerate(plan.rows):
        if row.is_summary and row.activity.id in placed:
            placed.update(each.activity.id for each in under(plan.rows, place))
        elif not row.is_summary and row.activity.id not in placed:
            row.activity.constraints = [*row.activity.constraints, Constraint("not_before", plan.start)]
    plan.start = first


def _own_start(plan: ForeignPlan, activity: Activity) -> datetime | None:
    """The start that an actual date, a manual date or a constraint asks for."""
    if given := activity.actuals or activity.typed:
        return timed(given.start)
    for constraint in activity.constraints:
        if (when := time_of(constraint)) and constraint.type in ("not_before", "start_on"):
            return when
        if when and constraint.type in ("finish_not_before", "finish_on") and when < plan.start:
            return plan.rota(activity.calendar).after(when, -int(activity.duration))
    return None


def _takes_part(task: Entry) -> bool:
    """Row 0 sums up the project, though some programs give UID 0 to a real task. A null task is empty."""
    is_top = task["OutlineLevel"] in ("", "0")
    is_row_0 = (task["UID"] == "0" and (is_top or task.is_on("Summary"))) or (task["ID"] == "0" and is_top)
    return not (is_row_0 or task.is_on("IsNull"))


def _is_inactive(task: Entry) -> bool:
    return _takes_part(task) and task["Active"] in ("0", "false")


def _works(resource: Entry) -> bool:
    """Materials and costs are resources too, and UID 0 stands for nobody."""
    is_real = resource["UID"] != "0" and not resource.is_on("IsNull")
    return is_real and resource["Type"] in ("", "1") and not resource.is_on("IsCostResource")


def _units(entry: Entry, field: str) -> Number:
    return max(0, exact(round(Fraction(entry.number(field)), 4))) or 1


def _minutes(entry: Entry, field: str) -> Number:
    return exact(Fraction(round(entry.number(field)), codes.TENTHS))


def _money(entry: Entry, field: str) -> Number:
    return exact(Fraction(round(entry.number(field)), codes.CENTS))


def _constraints(task: Entry) -> Iterator[Constraint]:
    kind = task.meaning("ConstraintType", _CONSTRAINTS)
    if kind == "as_late_as_possible":
        yield Constraint(kind)
    elif kind and (when := task.when("ConstraintDate")):
        yield Constraint(kind, when)
    if when := task.when("Deadline"):
        yield Constraint("deadline", when)


def _actuals(task: Entry) -> Actuals | None:
    start, finish, percent = (
        task.when("ActualStart"),
        task.when("ActualFinish"),
        task.number("PercentComplete"),
    )
    cost = _money(task, "ActualCost") or None
    if finish or percent >= 100:
        return Actuals(
            start or task.when("Start"), finish or task.when("Finish"), status="finished", cost=cost
        )
    if not start and percent <= 0:
        return None
    remaining = duration_of(task, "RemainingDuration") if task["RemainingDuration"] else None
    shown = percent if percent > 0 else None
    return Actuals(start or task.when("Start"), None, shown, remaining, "started", cost)


def _baseline(task: Entry) -> Baseline | None:
    for entry in task.parts("Baseline"):
        if not entry.number("Number"):
            duration = duration_of(entry, "Duration") if entry["Duration"] else None
            return Baseline(
                entry.when("Start"), entry.when("Finish"), duration, _money(entry, "Cost") or None
            )
    return None


def _first_to_start(rows: Iterator[ForeignRow]) -> str:
    return min(rows, key=lambda row: row.dates.start or datetime.max).activity.id

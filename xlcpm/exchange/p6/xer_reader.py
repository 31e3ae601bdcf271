"""Reads one project of an XER file."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from xlcpm.common.wording import quote
from xlcpm.exchange.entries import Entry
from xlcpm.exchange.flaws import PlanFileError, WhichProjectError, bad_calendar, damaged
from xlcpm.exchange.foreign import ForeignPlan, ForeignRow, StoredDates, UniqueNames, without_empty_summaries
from xlcpm.exchange.p6 import xer_codes as codes
from xlcpm.exchange.p6.xer_calendars import read_rota
from xlcpm.exchange.p6.xer_links import add_links, minutes_of
from xlcpm.exchange.p6.xer_resources import Spending
from xlcpm.exchange.p6.xer_text import XerTables, other_code_page
from xlcpm.exchange.p6.xer_unmodelled import tell_of_the_unmodelled
from xlcpm.exchange.rotas import OFFICE, ROUND_THE_CLOCK, Rota
from xlcpm.model import ELAPSED, STANDARD, Activity, Constraint
from xlcpm.model.actuals import Actuals, Baseline, State
from xlcpm.model.records import ActivityKind
from xlcpm.model.rules import Rules

_KINDS: dict[str, ActivityKind | None] = {
    **codes.KINDS,
    "": None,
    "TT_Rsrc": None,
    "TT_WBS": "level_of_effort",
}
_STATES: dict[str, State] = {**codes.STATES, "": "not_started"}
_CONSTRAINTS = codes.CONSTRAINTS | {"": None, "CS_ASAP": None}


def read_xer(data: bytes, project: str | None = None, encoding: str | None = None) -> ForeignPlan:
    """`project` is the short name of the one to read, where the file has several."""
    tables = XerTables(data, encoding)
    guess = None if encoding else other_code_page(data, tables)
    plan = _XerReader(XerTables(data, guess) if guess else tables, project).read()
    if guess:
        plan.remarks.append(
            f"The file does not say how its letters are encoded, and was read as {guess}. "
            "If the names look wrong, name the code page with --encoding."
        )
    return plan


class _XerReader:
    def __init__(self, tables: XerTables, wanted: str | None) -> None:
        self._tables, self._all_tasks = tables, tables.grouped("TASK", "proj_id")
        self._project = _choose(
            [p for p in tables.rows("PROJECT") if p["proj_id"] in self._all_tasks], wanted
        )
        self._key = self._project["proj_id"]
        self._tasks = self._all_tasks[self._key]
        self._options = tables.by("SCHEDOPTIONS", "proj_id").get(self._key, Entry("SCHEDOPTIONS", {}))
        self._calendars = tables.by("CALENDAR", "clndr_id")
        self._rotas: dict[str, Rota] = {ELAPSED: ROUND_THE_CLOCK}
        self._calendar_names: dict[str, str] = {}
        self._unique_calendars, self._ids = UniqueNames([ELAPSED]), UniqueNames()
        self._spending = Spending(tables)
        self._remarks: list[str] = []

    def read(self) -> ForeignPlan:
        project, default = self._project, self._default_calendar()
        data_date = project.when("last_recalc_date")
        start = project.when("plan_start_date") or data_date
        if start is None:
            raise project.fault("plan_start_date", "a date")
        plan = ForeignPlan(project["proj_short_name"], start, self._rules(), default, self._rotas)
        plan.deadline = project.when("plan_end_date")
        rows = {task["task_id"]: self._row(task) for task in self._tasks}
        if len(rows) < len(self._tasks):
            raise damaged("two of its activities have the same task_id")
        if any(row.activity.actuals for row in rows.values()) or (data_date and data_date > start):
            plan.status_date = data_date or start
        self._add_baseline(rows)
        plan.rows = without_empty_summaries(list(self._outline(rows)))
        plan.resources, plan.remarks = self._spending.resources(), self._remarks
        tasks = {task["task_id"]: task for own in self._all_tasks.values() for task in own}
        heeds_others = self._options["sched_outer_depend_type"] != "SD_None"
        add_links(plan, rows, tasks, self._tables.rows("TASKPRED"), heeds_others)
        tell_of_the_unmodelled(
            plan, self._tables, self._options, [(task, rows[task["task_id"]]) for task in self._tasks]
        )
        return plan

    def _rules(self) -> Rules:
        options = self._options
        lag_calendars = codes.LAG_CALENDARS | {"": codes.RULES.lag_calendar}
        return replace(
            codes.RULES,
            out_of_sequence="override" if options.is_on("sched_progress_override") else "retain",
            lag_calendar=options.meaning("sched_calendar_on_relationship_lag", lag_calendars),
        )

    def _default_calendar(self) -> str:
        """An export leaves out the project's own calendar if no activity uses it."""
        keys = (self._project["clndr_id"], *(task["clndr_id"] for task in self._tasks))
        if name := next(filter(None, map(self._calendar, keys)), None):
            return name
        self._remarks.append("The file has no calendar, so work runs from Monday to Friday, 8 hours a day.")
        self._rotas[self._unique_calendars.claim(STANDARD)] = OFFICE
        return STANDARD

    def _calendar(self, key: str) -> str | None:
        """The name of a calendar, which is read when it is first used. None if the file lacks it."""
        if key not in self._calendar_names and (entry := self._calendars.get(key)):
            self._calendar_names[key] = name = self._unique_calendars.claim(entry["clndr_name"] or "Calendar")
            self._rotas[name] = read_rota(entry, self._calendars)
        return self._calendar_names.get(key)

    def _row(self, task: Entry) -> ForeignRow:
        calendar = self._calendar(task["clndr_id"])
        if task["clndr_id"] and self._calendars and not calendar:
            raise bad_calendar(task["clndr_id"], f"activity {quote(task['task_code'])} uses but is missing")
        kind, duration = task.meaning("task_type", _KINDS), minutes_of(task, "target_drtn_hr_cnt")
        activity = Activity(
            self._ids.claim(task["task_code"] or task["task_id"] or "Activity"),
            0 if kind in ("start_milestone", "finish_milestone") else duration,
            task["task_name"],
            calendar,
            cost=self._spending.budget(task),
            constraints=list(_constraints(task)),
            demands=self._spending.demands(task),
            kind=kind,
        )
        activity.actuals = self._actuals(task, activity)
        activity.resume = task.when("resume_date") if activity.state == "started" else None
        is_history = activity.state == "finished"
        return ForeignRow(activity, StoredDates(*map(task.when, () if is_history else codes.DATE_FIELDS)))

    def _actuals(self, task: Entry, activity: Activity) -> Actuals | None:
        state = task.meaning("status_code", _STATES)
        remaining, cost = minutes_of(task, "remain_drtn_hr_cnt"), self._spending.spent(task) or None
        if state == "not_started":
            differs = task["remain_drtn_hr_cnt"] and activity.duration != remaining
            is_milestone = activity.kind in ("start_milestone", "finish_milestone")
            return Actuals(remaining=remaining) if differs and not is_milestone else None
        start, finish = task.when("act_start_date"), task.when("act_end_date")
        if state == "finished":
            return Actuals(start, finish, status=state, cost=cost)
        percent = task.number("phys_complete_pct") if task["complete_pct_type"] == "CP_Phys" else 0
        shown = percent if 0 < percent < 100 else None
        return Actuals(start, None, shown, remaining, state, cost)

    def _add_baseline(self, rows: dict[str, ForeignRow]) -> None:
        """With no baseline project P6 compares with the planned dates, which matter once work has begun."""
        agreed = {
            task["task_code"]: task for task in self._all_tasks.get(self._project["sum_base_proj_id"], ())
        }
        if not agreed and all(row.activity.state == "not_started" for row in rows.values()):
            return
        for task in self._tasks:
            if source := agreed.get(task["task_code"]) if agreed else task:
                rows[task["task_id"]].activity.baseline = Baseline(
                    source.when("target_start_date"),
                    source.when("target_end_date"),
                    minutes_of(source, "target_drtn_hr_cnt"),
                    self._spending.budget(source) or None,
                )

    def _outline(self, rows: dict[str, ForeignRow]) -> Iterator[ForeignRow]:
        """Each element of the WBS, then its activities by their codes, then the elements below it."""
        nodes = self._tables.grouped("PROJWBS", "proj_id").get(self._key, [])
        inner = {
            node["wbs_id"]: node for node in nodes if not node.is_on("proj_node_flag") and node["wbs_id"]
        }
        below: dict[str, list[Entry]] = {}
        for node in sorted(inner.values(), key=lambda node: node.number("seq_num"), reverse=True):
            below.setdefault(node["parent_wbs_id"] if node["parent_wbs_id"] in inner else "", []).append(node)
        members: dict[str, list[ForeignRow]] = {}
        for task in sorted(self._tasks, key=lambda task: task["task_code"]):
            members.setdefault(task["wbs_id"] if task["wbs_id"] in inner else "", []).append(
                rows[task["task_id"]]
            )

        pending = [(Entry("PROJWBS", {}), self._project["proj_short_name"], 0)]
        while pending:
            node, code, depth = pending.pop()
            if depth:
                summary = Activity(self._ids.claim(code), 0, node["wbs_name"], level=depth - 1)
                yield ForeignRow(summary, is_summary=True)
            for row in members.pop(node["wbs_id"], ()):
                row.activity.level = depth
                yield row
            pending += (
                (n, f"{code}.{n['wbs_short_name']}", depth + 1) for n in below.get(node["wbs_id"], ())
            )
        if members:
            raise damaged("an element of its WBS lies under itself")


def _choose(projects: Sequence[Entry], wanted: str | None) -> Entry:
    """A file may also hold baselines, and parts of projects that the exported ones are linked to."""
    if not projects:
        raise PlanFileError(
            "holds no project with activities. In P6, export a project, and not only resources."
        )
    keys = {project["proj_id"] for project in projects}
    current = [project for project in projects if project["orig_proj_id"] not in keys] or projects
    exported = [project for project in current if project["export_flag"] == "Y"] or current
    if wanted is None and len(exported) == 1:
        return exported[0]
    for spelling in (str, str.casefold) if wanted is not None else ():
        for project in (*exported, *projects):
            if spelling(project["proj_short_name"]) == spelling(str(wanted).strip()):
                return project
    names = [project["proj_short_name"] for project in exported]
    raise WhichProjectError(names, wanted)


def _constraints(task: Entry) -> Iterator[Constraint]:
    for type_field, date_field in codes.CONSTRAINT_FIELDS:
        kind = task.meaning(type_field, _CONSTRAINTS)
        if kind == "as_late_as_possible":
            yield Constraint(kind)
        elif kind and (when := task.when(date_field)):
            yield Constraint(kind, when)

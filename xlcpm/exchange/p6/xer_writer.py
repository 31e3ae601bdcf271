"""Writes a plan as an XER file."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction

from xlcpm.common.exact import Number
from xlcpm.exchange import WRITER
from xlcpm.exchange.dialects import Dialect, calendar_names, resumes, span
from xlcpm.exchange.foreign import ForeignPlan, ForeignRow, inverse, time_of
from xlcpm.exchange.p6 import xer_codes as codes
from xlcpm.exchange.p6 import xer_fields, xer_fitting
from xlcpm.exchange.p6.xer_calendars import calendar_data
from xlcpm.exchange.p6.xer_fields import FIELDS, XerRow
from xlcpm.exchange.p6.xer_text import XerValue, storable, xer_bytes
from xlcpm.exchange.rotas import minutes_in

_ONLY = 1
"""The key of the project, of the root of its WBS, of its manager and of its currency."""
_VERSION = "20.12"
_FOR_THE_START = {
    "CS_MEOA": "CS_MSOA",
    "CS_MEOB": "CS_MSOB",
    "CS_MEO": "CS_MSO",
    "CS_MANDFIN": "CS_MANDSTART",
}
_OF_MILESTONES = {"start_milestone": _FOR_THE_START, "finish_milestone": inverse(_FOR_THE_START)}
"""A milestone has only one end, and P6 allows it only the constraints of that end."""


class _XerWriter:
    def __init__(self, plan: ForeignPlan) -> None:
        self._plan, self._tables = plan, {name: list[XerRow]() for name in FIELDS}
        self._calendars = {name: key for key, name in enumerate(plan.calendars, 1)}
        self._resources = {resource.name: key for key, resource in enumerate(plan.resources, 1)}
        self._tasks = {row.activity.id: key for key, row in enumerate(plan.rows, 1)}

    def write(self) -> bytes:
        plan = self._plan
        self._add_project()
        self._add_calendars()
        self._add_resources()
        self._add_outline()
        for link in plan.links:
            ends = {"task_id": self._tasks[link.successor], "pred_task_id": self._tasks[link.predecessor]}
            terms: XerRow = {
                "pred_type": inverse(codes.LINK_TYPES)[link.type],
                "lag_hr_cnt": _hours(link.lag),
            }
            self._add("TASKPRED", "task_pred_id", {**ends, **terms, "proj_id": _ONLY, "pred_proj_id": _ONLY})
        day = (plan.status_date or plan.start).date().isoformat()
        header = (
            "ERMHDR",
            _VERSION,
            day,
            "Project",
            WRITER,
            WRITER,
            "dbxDatabaseNoName",
            "Project Management",
            "USD",
        )
        return xer_bytes(header, ((name, FIELDS[name], rows) for name, rows in self._tables.items()))

    def _add(self, table: str, key_field: str, row: XerRow) -> int:
        key = len(self._tables[table]) + 1
        self._tables[table].append({key_field: key, **row})
        return key

    def _add_project(self) -> None:
        plan, overrides = self._plan, self._plan.rules.out_of_sequence == "override"
        name = " ".join(storable(plan.name).split()) or "Project"
        self._tables["CURRTYPE"].append(xer_fields.CURRENCY)
        self._add("OBS", "obs_id", {"seq_num": 0, "obs_name": "Enterprise"})
        project: XerRow = {
            "proj_short_name": name[: xer_fitting.LONGEST_CODE],
            "clndr_id": self._calendars[plan.calendar],
            "plan_start_date": plan.start,
            "add_date": plan.start,
            "last_recalc_date": plan.status_date or plan.start,
            "plan_end_date": plan.deadline,
            "scd_end_date": max(span(row)[1] for row in plan.rows if not row.is_summary),
        }
        options: XerRow = {
            "sched_retained_logic": _flag(not overrides),
            "sched_progress_override": _flag(overrides),
            "sched_calendar_on_relationship_lag": inverse(codes.LAG_CALENDARS)[plan.rules.lag_calendar],
        }
        self._tables["PROJECT"].append(xer_fields.PROJECT | project)
        self._tables["SCHEDOPTIONS"].append(xer_fields.OPTIONS | options)
        root = {"proj_node_flag": "Y", "wbs_short_name": project["proj_short_name"], "wbs_name": name[:100]}
        self._add("PROJWBS", "wbs_id", {**xer_fields.NODE, **root, "seq_num": 1})

    def _add_calendars(self) -> None:
        """They belong to the project, so that an import changes none of the calendars that P6 has."""
        for own, name in calendar_names(self._plan, storable, longest=255).items():
            rota = self._plan.calendars[own]
            week = _hours(sum(map(minutes_in, rota.week)))
            lengths = {
                "day": _hours(minutes_in(rota.usual_day)),
                "week": week,
                "month": 4 * week,
                "year": 50 * week,
            }
            row: XerRow = {f"{unit}_hr_cnt": hours for unit, hours in lengths.items()}
            row |= {"clndr_name": name, "clndr_data": calendar_data(rota), "proj_id": _ONLY}
            self._add("CALENDAR", "clndr_id", row | xer_fields.CALENDAR)

    def _add_resources(self) -> None:
        for number, (name, capacity) in enumerate(self._plan.resources, 1):
            names: XerRow = {"rsrc_name": name[:255], "rsrc_short_name": name[:255], "rsrc_seq_num": number}
            key = self._add("RSRC", "rsrc_id", xer_fields.RESOURCE | names)
            rate: XerRow = {"max_qty_per_hr": capacity, "cost_per_qty": 0, "start_date": self._plan.start}
            self._add("RSRCRATE", "rsrc_rate_id", {"rsrc_id": key, **rate})

    def _add_outline(self) -> None:
        path, children = [_ONLY], Counter[int]()
        for row, code in zip(self._plan.rows, xer_fitting.ids(self._plan), strict=True):
            del path[row.activity.level + 1 :]
            name = storable(row.activity.name or row.activity.id)[: xer_fitting.LONGEST_NAME]
            if row.is_summary:
                children[parent := path[-1]] += 1
                place: XerRow = {
                    "parent_wbs_id": parent,
                    "seq_num": children[parent],
                    "wbs_short_name": children[parent],
                }
                path.append(
                    self._add("PROJWBS", "wbs_id", {**xer_fields.NODE, **place, "wbs_name": name[:100]})
                )
            else:
                self._add_task(row, {"wbs_id": path[-1], "task_code": code, "task_name": name})

    def _add_task(self, row: ForeignRow, names: XerRow) -> None:
        activity, key, dates = row.activity, self._tasks[row.activity.id], self._dates(row)
        task: XerRow = {
            "task_id": key,
            "clndr_id": self._calendars[activity.calendar or self._plan.calendar],
            "task_type": inverse(codes.KINDS)[activity.kind],
            "status_code": inverse(codes.STATES)[activity.state],
            "complete_pct_type": "CP_Phys" if activity.state == "started" else "CP_Drtn",
            "phys_complete_pct": round(Fraction(activity.percent), 2),
            "target_drtn_hr_cnt": _hours(activity.duration),
            "remain_drtn_hr_cnt": _hours(activity.remaining),
        }
        self._tables["TASK"].append(xer_fields.TASK | names | task | dates | dict(_constraints(row)))
        for resource, amount in activity.demands:
            work, left = _hours(amount * activity.duration), _hours(amount * activity.remaining)
            amounts: XerRow = {"target_qty": work, "remain_qty": left, "act_reg_qty": work - min(work, left)}
            amounts |= {"target_qty_per_hr": amount, "remain_qty_per_hr": amount}
            keys: XerRow = {"task_id": key, "rsrc_id": self._resources[resource]}
            self._add("TASKRSRC", "taskrsrc_id", xer_fields.ASSIGNMENT | keys | amounts | dates)
        spent = (activity.actuals and activity.actuals.cost) or 0
        if activity.cost or spent:
            unspent = 0 if activity.state == "finished" else max(0, activity.cost - spent)
            costs: XerRow = {"target_cost": activity.cost, "cost_per_qty": activity.cost, "act_cost": spent}
            self._add(
                "PROJCOST",
                "cost_item_id",
                {**xer_fields.EXPENSE, **costs, "remain_cost": unspent, "task_id": key},
            )

    def _dates(self, row: ForeignRow) -> XerRow:
        """The early dates are those of the work that remains."""
        activity, (start, finish), (*_, late_start, late_finish) = row.activity, span(row), row.dates
        dates: XerRow = {"target_start_date": start, "target_end_date": finish}
        if activity.state != "not_started":
            dates["act_start_date"] = start
        if activity.state == "finished":
            return dates | {"act_end_date": finish}
        if activity.resume and self._plan.rules.remaining_work == "after_work_done":
            dates |= {
                "suspend_date": max(start, self._plan.status_date or start),
                "resume_date": resumes(row),
            }
        for fields in (
            codes.DATE_FIELDS,
            ("restart_date", "reend_date", "rem_late_start_date", "rem_late_end_date"),
        ):
            dates |= zip(fields, (resumes(row), finish, late_start, late_finish), strict=True)
        slack = self._plan.rota(activity.calendar).between(finish, late_finish or finish)
        return dates | {"total_float_hr_cnt": _hours(slack)}


def _constraints(row: ForeignRow) -> Iterator[tuple[str, XerValue]]:
    allowed = _OF_MILESTONES.get(row.activity.kind or "", {})
    for fields, constraint in zip(codes.CONSTRAINT_FIELDS, row.activity.constraints, strict=False):
        code = inverse(codes.CONSTRAINTS)[constraint.type]
        yield from zip(fields, (allowed.get(code, code), time_of(constraint)), strict=True)


def _hours(minutes: Number) -> Fraction:
    return Fraction(minutes, 60)


def _flag(truth: bool) -> str:
    return "Y" if truth else "N"


DIALECT = Dialect("P6", False, xer_fitting.fit, lambda plan: _XerWriter(plan).write(), xer_fitting.ids)

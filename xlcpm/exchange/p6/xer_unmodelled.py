"""What P6 can do and xlcpm does not. Each is named only where the file shows that it may matter."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import datetime

from xlcpm.exchange.entries import Entry
from xlcpm.exchange.foreign import ForeignPlan, ForeignRow
from xlcpm.exchange.p6.xer_text import XerTables

_Tasks = Sequence[tuple[Entry, ForeignRow]]


def tell_of_the_unmodelled(plan: ForeignPlan, tables: XerTables, options: Entry, tasks: _Tasks) -> None:
    levelled = [row.activity.id for task, row in tasks if _rest_is_put_off(task)]
    if options["level_keep_sched_date_flag"] == "N":
        levelled += _waiting_for_nothing(plan)
    plan.remark(
        "P6's levelling is not followed, so these activities may start earlier than it showed", levelled
    )
    plan.remark(
        "These resource-dependent activities work on their own calendars, and not on their resources'",
        _on_other_calendars(tables, tasks),
    )
    if options["sched_retained_logic"] == options["sched_progress_override"] == "N":
        plan.remarks.append('P6\'s option "Actual Dates" is not modelled. Retained logic takes its place.')
    if options.is_on("sched_open_critical_flag"):
        plan.remarks.append("P6's option to make open-ended activities critical is not modelled.")
    if options["sched_lag_early_start_flag"] == "N" and plan.rules.out_of_sequence == "retain":
        plan.remark(
            "P6's option to count an SS lag from the actual start is not modelled. It may move",
            _led_by_waiting_work(plan),
        )


def _rest_is_put_off(task: Entry) -> bool:
    """As a rule, levelling leaves the early dates as they are, and moves those of the remaining work."""
    is_waiting = task["status_code"] == "TK_NotStart" and task["task_type"] == "TT_Task"
    early_start = task.when("early_start_date") or datetime.max
    return is_waiting and (task.when("restart_date") or datetime.min) > early_start


def _waiting_for_nothing(plan: ForeignPlan) -> Iterator[str]:
    """The activities with a stored start later than their links ask, of those that have only plain links."""
    rows, first = {row.activity.id: row for row in plan.rows}, max(plan.start, plan.status_date or plan.start)
    ready = {id_: first for id_, row in rows.items() if not (row.activity.constraints or row.activity.kind)}
    for link in (link for link in plan.links if link.successor in ready):
        if link.type != "FS" or link.lag:
            del ready[link.successor]
        else:
            ready[link.successor] = max(ready[link.successor], rows[link.predecessor].dates.finish or first)
    for id_, moment in ready.items():
        activity, start = rows[id_].activity, rows[id_].dates.start
        if start and not activity.actuals and plan.rota(activity.calendar).between(moment, start) > 0:
            yield id_


def _on_other_calendars(tables: XerTables, tasks: _Tasks) -> Iterator[str]:
    dependent = [
        (t, row) for t, row in tasks if t["task_type"] == "TT_Rsrc" and row.activity.state != "finished"
    ]
    if not dependent:
        return
    calendars = {resource["rsrc_id"]: resource["clndr_id"] for resource in tables.rows("RSRC")}
    assignments = tables.grouped("TASKRSRC", "task_id")
    for task, row in dependent:
        theirs = {calendars.get(each["rsrc_id"], "") for each in assignments.get(task["task_id"], ())}
        if theirs - {"", task["clndr_id"]}:
            yield row.activity.id


def _led_by_waiting_work(plan: ForeignPlan) -> Iterator[str]:
    """The start-to-start successors of work that began before its own predecessor had finished."""
    states = {row.activity.id: row.activity.state for row in plan.rows}
    waiting = {link.successor for link in plan.links if states[link.predecessor] != "finished"}
    for link in (link for link in plan.links if link.type == "SS" and link.predecessor in waiting):
        if states[link.predecessor] == "started" and states[link.successor] == "not_started":
            yield link.successor

"""A schedule as JSON."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from xlcpm.common import wording
from xlcpm.common.errors import InfeasibleError, NoAnswerError, Problem
from xlcpm.common.exact import exact, plain
from xlcpm.engine import Schedule
from xlcpm.engine.results.timings import Timing
from xlcpm.reports import summary

_NUMBERS = ("es", "ef", "ls", "lf", "total_float", "free_float")
_DATES = ("start_date", "finish_date", "late_start_date", "late_finish_date")
_TIMES = ("start_time", "finish_time", "late_start_time", "late_finish_time")


def of_schedule(schedule: Schedule, warnings: Sequence[Problem]) -> dict[str, Any]:
    project = schedule.project
    data: dict[str, Any] = {
        "status": "ok",
        "duration": plain(schedule.duration),
        "critical_paths": schedule.critical_paths,
    }
    if schedule.start_date:
        data |= {"start_date": str(schedule.start_date), "finish_date": str(schedule.finish_date)}
    if schedule.finish_time is not None:
        data["finish_time"] = wording.hour(schedule.finish_time)
    if project.status_date:
        data["status_date"] = f"{project.status_date:%Y-%m-%d}"
    data["time_basis"] = schedule.time_basis
    data["activities"] = [_timing(timing) for timing in schedule.work]
    if project.groups:
        data["summaries"] = [_timing(timing) for timing, group in schedule.outline if timing and group]
    if project.event_network:
        data["events"] = [_event(timing) for timing in schedule.activities]
    data["loops"] = [
        {"members": loop.members, "critical": loop.critical, "waits": [wait.sentence for wait in loop.waits]}
        for loop in schedule.loops
    ]
    if project.table:
        data["source"] = {"sheet": project.table.sheet, "columns": dict(project.table.headers)}
    if project.account.typed_dates:
        data["typed_dates"] = project.account.typed_dates
    if project.account.suggestions:
        data["suggested_predecessors"] = dict(project.account.suggestions)
    if project.account.unplanned:
        data["unplanned"] = list(project.account.unplanned.values())
    data["notes"] = summary.account(schedule)
    data["warnings"] = [str(warning) for warning in warnings]
    return data


def of_failure(error: NoAnswerError) -> dict[str, Any]:
    if isinstance(error, InfeasibleError):
        return {"status": "infeasible", "cycle": error.cycle, "message": str(error)}
    return {"status": "none", "cycle": [], "message": str(error)}


def _timing(timing: Timing) -> dict[str, Any]:
    activity = timing.activity
    data: dict[str, Any] = {
        "id": activity.id,
        "name": activity.name,
        "duration": plain(exact(activity.duration)),
    }
    data |= {name: plain(getattr(timing, name)) for name in _NUMBERS}
    data |= {"critical": timing.critical, "state": timing.state}
    data |= {"percent": plain(timing.percent), "remaining": plain(timing.remaining)}
    if timing.start_date:
        data |= {name: str(getattr(timing, name)) for name in _DATES}
    if timing.start_time is not None:
        data |= {name: wording.hour(getattr(timing, name)) for name in _TIMES}
    return data


def _event(timing: Timing) -> dict[str, Any]:
    data: dict[str, Any] = {"id": timing.id, "early": plain(timing.es), "late": plain(timing.ls)}
    if timing.start_date:
        data |= {"early_date": str(timing.start_date), "late_date": str(timing.late_start_date)}
    return data

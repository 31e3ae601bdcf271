"""What P6's codes mean, for reading and for writing."""

from __future__ import annotations

from typing import Literal

from xlcpm.model.actuals import State
from xlcpm.model.records import ActivityKind, ConstraintType, LinkType
from xlcpm.model.rules import Rules

RULES = Rules(
    lag_calendar="predecessor",
    deadline_is_end=True,
    total_float="finish",
    waits_for_future_actuals=False,
    show_link_times=True,
)
"""How P6 schedules unless its options say otherwise."""

KINDS: dict[str, ActivityKind | None] = {
    "TT_Task": None,
    "TT_Mile": "start_milestone",
    "TT_FinMile": "finish_milestone",
    "TT_LOE": "level_of_effort",
}
STATES: dict[str, State] = {"TK_NotStart": "not_started", "TK_Active": "started", "TK_Complete": "finished"}
LINK_TYPES: dict[str, LinkType] = {"PR_FS": "FS", "PR_SS": "SS", "PR_FF": "FF", "PR_SF": "SF"}
CONSTRAINTS: dict[str, ConstraintType] = {
    "CS_MANDSTART": "must_start",
    "CS_MANDFIN": "must_finish",
    "CS_MSO": "start_on",
    "CS_MEO": "finish_on",
    "CS_ALAP": "as_late_as_possible",
    "CS_MSOA": "not_before",
    "CS_MEOA": "finish_not_before",
    "CS_MSOB": "start_by",
    "CS_MEOB": "deadline",
}
"""Where an activity has more constraints than P6 holds, the earlier ones here are kept."""
CONSTRAINT_FIELDS = (("cstr_type", "cstr_date"), ("cstr_type2", "cstr_date2"))
LAG_CALENDARS: dict[str, Literal["successor", "predecessor", "project", "elapsed"]] = {
    "rcal_Predecessor": "predecessor",
    "rcal_Successor": "successor",
    "rcal_ProjDefault": "project",
    "rcal_24Hour": "elapsed",
}
DATE_FIELDS = ("early_start_date", "early_end_date", "late_start_date", "late_end_date")

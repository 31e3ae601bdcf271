"""What MS Project's codes mean, for reading and for writing."""

from __future__ import annotations

from datetime import date

from xlcpm.model.records import ConstraintType, LinkType
from xlcpm.model.rules import Rules

RULES = Rules(
    remaining_work="after_work_done",
    constraints_break_links=True,
    as_late_as_possible="total_float",
    total_float="smaller",
    show_link_times=True,
)
"""How MS Project schedules."""

LINK_TYPES: dict[str, LinkType] = {"0": "FF", "1": "FS", "2": "SF", "3": "SS"}
CONSTRAINTS: dict[str, ConstraintType] = {
    "2": "start_on",
    "3": "finish_on",
    "1": "as_late_as_possible",
    "4": "not_before",
    "6": "finish_not_before",
    "5": "start_by",
    "7": "finish_by",
}
"""A task has one constraint. Where an activity has more, the earliest here is kept."""

FIRST_DAY, LAST_DAY = date(1984, 1, 1), date(2149, 12, 31)
"""MS Project knows no dates beyond these."""
FIXED_DURATION = "1"
DAYS, ELAPSED_DAYS = 7, 8
ELAPSED_FORMATS = (4, 6, 8, 10, 12, 20)
PERCENT_FORMATS = (19, 20)
ESTIMATED = 32
"""It is added to the format of a duration that is shown with a question mark."""
TENTHS = 10
"""Lags, slack and delays count tenths of a minute."""
CENTS = 100
WEEKDAYS = "2345671"
"""The values of `DayType` from Monday to Sunday."""
DATE_FIELDS = ("Start", "Finish", "LateStart", "LateFinish")

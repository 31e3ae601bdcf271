"""`CPM Live`: the schedule in ordinary formulas, which follow the durations in the user's table."""

from xlcpm.reports.live.assembly import NAME, sheet
from xlcpm.reports.live.refusals import check

__all__ = ["NAME", "check", "sheet"]

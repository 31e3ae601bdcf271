"""The figures that people read, for activities and summary rows alike."""

from __future__ import annotations

from collections.abc import Sequence

from xlcpm.common.sheets import Formula
from xlcpm.engine.results.timings import is_critical
from xlcpm.model import Group
from xlcpm.reports import style
from xlcpm.reports.live.bars import BarEnds
from xlcpm.reports.live.date_formulas import Dates
from xlcpm.reports.live.pass_formulas import Passes
from xlcpm.reports.live.plan import Step
from xlcpm.reports.live.workings import Lane, Workings, amount, number, plus

DATES = ("Start", "Finish", "Late start", "Late finish")
TIMES = ("ES", "EF", "LS", "LF")
FLOATS = ("Total float", "Free float")
MARK = f"{style.CRITICAL_MARK} yes"


class Figures:
    """The times of a line of the plan. An activity is treated as a summary of itself."""

    def __init__(self, passes: Passes, dates: Dates | None, workings: Workings) -> None:
        self._passes, self._dates, self._workings = passes, dates, workings

    def of(self, line: Step | Group) -> tuple[dict[str, Formula], BarEnds]:
        """By header; and where its bar lies."""
        passes, dates = self._passes, self._dates
        steps = [line] if isinstance(line, Step) else passes.plan.members(line)
        times = self._bounds(steps, (passes.es, passes.ef, passes.ls, passes.lf))
        total = self._workings.extreme("MIN", [plus(passes.ls[s.row], passes.es[s.row], -1) for s in steps])
        free = self._workings.extreme("MIN", [passes.free[step.row] for step in steps])
        figures = dict(zip((*TIMES, *FLOATS), map(passes.rounded, (*times, total, free)), strict=True))
        room = figures["Total float"]
        figures["Critical"] = Formula(
            f'IF({room.text}<=0,"{MARK}","")', MARK if is_critical(amount(room)) else ""
        )
        if isinstance(line, Group):
            figures["Duration"] = passes.rounded(plus(times[1], times[0], -1))
        if not dates:
            return figures, BarEnds(times[0], times[1], times[3])
        days = self._bounds(steps, (dates.start, dates.finish, dates.late_start, dates.late_finish))
        figures.update(zip(DATES, map(dates.date_of, days), strict=True))
        return figures, BarEnds(days[0], plus(days[1], number(1)), plus(days[3], number(1)))

    def _bounds(self, steps: Sequence[Step], lanes: Sequence[Lane]) -> list[Formula]:
        """The lanes are a start, a finish, a start and a finish."""
        return [
            self._workings.extreme("MAX" if place % 2 else "MIN", [lane[step.row] for step in steps])
            for place, lane in enumerate(lanes)
        ]

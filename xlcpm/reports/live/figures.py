"""The figures that people read, for activities and summary rows alike."""

from __future__ import annotations

from xlcpm.common.sheets import Formula
from xlcpm.engine.results.timings import is_critical
from xlcpm.model import Group
from xlcpm.reports.live.bars import BarEnds
from xlcpm.reports.live.date_formulas import Dates
from xlcpm.reports.live.pass_formulas import Passes
from xlcpm.reports.live.plan import Step
from xlcpm.reports.live.workings import Lane, amount, number, plus
from xlcpm.reports.style import CRITICAL_YES
from xlcpm.reports.timetable import DATES

TIMES = ("ES", "EF", "LS", "LF")
FLOATS = ("Total float", "Free float")


def figures_of(line: Step | Group, passes: Passes, dates: Dates | None) -> tuple[dict[str, Formula], BarEnds]:
    """Gives a line's figures by header, and where its bar lies. An activity is a summary of itself."""
    steps, extreme = [line] if isinstance(line, Step) else passes.plan.members(line), passes.workings.extreme

    def bounds(*lanes: Lane) -> list[Formula]:
        """The lanes are a start, a finish, a start and a finish."""
        return [
            extreme("MAX" if place % 2 else "MIN", [lane[step.row] for step in steps])
            for place, lane in enumerate(lanes)
        ]

    times = bounds(passes.es, passes.ef, passes.ls, passes.lf)
    total = extreme("MIN", [plus(passes.ls[step.row], passes.es[step.row], -1) for step in steps])
    free = extreme("MIN", [passes.free[step.row] for step in steps])
    figures = dict(zip((*TIMES, *FLOATS), map(passes.rounded, (*times, total, free)), strict=True))
    room = figures["Total float"]
    mark = CRITICAL_YES if is_critical(amount(room)) else ""
    figures["Critical"] = Formula(f'IF({room.text}<=0,"{CRITICAL_YES}","")', mark)
    if isinstance(line, Group):
        figures["Duration"] = passes.rounded(plus(times[1], times[0], -1))
    if not dates:
        return figures, BarEnds(times[0], times[1], times[3])
    days = bounds(dates.start, dates.finish, dates.late_start, dates.late_finish)
    figures.update(zip(DATES, map(dates.date_of, days), strict=True))
    return figures, BarEnds(days[0], plus(days[1], number(1)), plus(days[3], number(1)))

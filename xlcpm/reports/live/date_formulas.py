"""Working days as dates, by the rules of `engine.results.shown_dates`.

WORKDAY.INTL knows neither shift patterns nor extra working days. So the sheet lists each unbroken run of
working days, with the number of days off before it, and one lookup serves every kind of calendar.
Days are counted from the project's first, which keeps the formulas the same on both of Excel's date systems.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from datetime import date, timedelta

from xlcpm.common import wording
from xlcpm.common.errors import InputError, Problem
from xlcpm.common.sheets import Formula
from xlcpm.engine.results.shown_dates import LAST_DATE
from xlcpm.reports.live.pass_formulas import Passes
from xlcpm.reports.live.plan import Step, Tie
from xlcpm.reports.live.refusals import USE_SCHEDULE
from xlcpm.reports.live.workings import Workings, amount, number, text

FIRST_DATE = date(1904, 1, 8)
"""Both date systems have this day, and the week before it."""
SPARE_YEARS = 10
"""How far the calendar reaches past the plan as it stands."""
MOST_YEARS = 100


class Dates:
    def __init__(self, passes: Passes, workings: Workings, first_day: date) -> None:
        self._passes, self._workings, self._first_day = passes, workings, first_day
        self.origin = workings.single("First day", first_day)
        self._list_runs()
        self.start, self.finish, self.late_start, self.late_finish = (
            workings.lane(f"Day of {name}") for name in ("start", "finish", "late start", "late finish")
        )
        for step in passes.plan.steps:
            self._early(step)
        for step in reversed(passes.plan.steps):
            self._late(step)
        last = max(amount(self.finish[step.row]) for step in passes.plan.steps)
        self.last = workings.single("Last day", Formula(f"MAX({self.finish.whole})", last))

    def date_of(self, day: Formula) -> Formula:
        return Formula(f"{self.origin.text}+{day.text}", self._first_day + timedelta(amount(day)))

    def _list_runs(self) -> None:
        passes, days = self._passes, self._passes.plan.timeline.work_days()
        low, high = self._extent()
        self._runs = [low]
        """Each run is known by the number of its first working day."""
        self._runs += [n for n in range(low + 1, high) if days.nth(n) > days.nth(n - 1) + 1]
        self._gaps = [days.nth(n) - n for n in self._runs]
        self._run_range = self._workings.lane("Run begins", self._runs).whole
        self._gap_range = self._workings.lane("Days off before", self._gaps).whole
        intact = f"COUNT({self._run_range},{self._gap_range})={2 * len(self._runs)}"
        self._workings.demand(intact, text("Cells of this sheet were changed."))
        earliest = passes.rounded(Formula(f"MIN({passes.ls.whole})", 0))
        within = f"AND({earliest.text}>{low},{passes.rounded(passes.end).text}<{high})"
        self._workings.demand(within, text("The plan has outgrown the calendar that this sheet holds."))

    def _extent(self) -> tuple[int, int]:
        """The working days to list. Only a deadline can put late times before the first."""
        passes, project = self._passes, self._passes.plan.project
        days, spare = passes.plan.timeline.work_days(), 366 * SPARE_YEARS
        earliest = math.floor(min(0, *(amount(passes.ls[step.row]) for step in passes.plan.steps))) - 1
        first, last = days.nth(earliest), days.nth(math.ceil(amount(passes.end)) + 1)
        floor, ceiling = ((limit - self._first_day).days for limit in (FIRST_DATE, LAST_DATE))
        if first < floor or last > ceiling or last - first > 366 * MOST_YEARS:
            message = f"a live sheet spans up to {MOST_YEARS} years, from {wording.day(FIRST_DATE)} on."
            raise InputError(Problem(f"{message} {USE_SCHEDULE}", project.inputs.get("start")))
        if project.deadline is not None or any(a.deadline is not None for a in project.activities):
            first = max(floor, first - spare)
        return days.before(first), days.before(min(ceiling, last + spare))

    def _nth(self, count: Formula) -> Formula:
        """The day that has so many working days between the first and itself."""
        gap = self._gaps[bisect_right(self._runs, amount(count)) - 1]
        return Formula(
            f"{count.text}+LOOKUP({count.text},{self._run_range},{self._gap_range})", amount(count) + gap
        )

    def _beginning(self, time: Formula) -> Formula:
        time = self._passes.rounded(time)
        return self._nth(Formula(f"INT({time.text})", math.floor(amount(time))))

    def _ending(self, time: Formula) -> Formula:
        time = self._passes.rounded(time)
        return self._nth(Formula(f"-INT(-{time.text})-1", math.ceil(amount(time)) - 1))

    def _early(self, step: Step) -> None:
        passes, row = self._passes, step.row
        duration = passes.durations[row]
        start = self.start.put(
            row, _unless_zero(duration, self._beginning(passes.es[row]), self._milestone(step))
        )
        self.finish.put(row, _unless_zero(duration, self._ending(passes.ef[row]), start))

    def _milestone(self, step: Step) -> Formula:
        """It shows the day of whatever drives it, and that is the latest day that anything asks for."""
        timeline, not_before = self._passes.plan.timeline, step.activity.not_before
        floor = 0 if not_before is None else max(0, timeline.beginning(not_before) // timeline.ticks)
        direct = (tie for tie in step.before if tie.link.share or not tie.link.lag)
        days = [number(floor), *map(self._day_of_end, direct)]
        if lagged := [self._passes.reach(tie) for tie in step.before if tie.link.lag or tie.link.share]:
            days.append(
                self._ending(self._workings.aside(self._workings.extreme("MAX", [number(0), *lagged])))
            )
        return self._workings.extreme("MAX", days)

    def _day_of_end(self, tie: Tie) -> Formula:
        day = (self.start if tie.from_start else self.finish)[tie.tail.row]
        return _unless_zero(self._passes.durations[tie.tail.row], number(0), day) if tie.link.share else day

    def _late(self, step: Step) -> None:
        passes, row = self._passes, step.row
        duration, ending = passes.durations[row], self._ending(passes.lf[row])
        if passes.plan.project.event_network and not step.is_event:
            milestone = self.late_start[step.after[0].head.row]
        else:
            room, shown = passes.total_float(step), self.start[row]
            moved = _choose(
                f"{room.text}>0", amount(room) > 0, self._workings.extreme("MAX", [ending, shown]), ending
            )
            milestone = _unless_zero(room, moved, shown)
        start = self.late_start.put(row, _unless_zero(duration, self._beginning(passes.ls[row]), milestone))
        self.late_finish.put(row, _unless_zero(duration, ending, start))


def _choose(condition: str, holds: bool, then: Formula, otherwise: Formula) -> Formula:
    return Formula(f"IF({condition},{then.text},{otherwise.text})", (then if holds else otherwise).value)


def _unless_zero(term: Formula, usual: Formula, at_zero: Formula) -> Formula:
    return _choose(f"{term.text}=0", amount(term) == 0, at_zero, usual)

"""The bars: a fixed number of narrow columns, coloured by rules, on a scale that follows the plan."""

from __future__ import annotations

import math
from typing import NamedTuple

from xlcpm.common import wording
from xlcpm.common.cells import column_letters
from xlcpm.common.sheets import Formula, Rule, Style
from xlcpm.reports import style
from xlcpm.reports.gantt import key
from xlcpm.reports.live.date_formulas import Dates
from xlcpm.reports.live.pass_formulas import Passes
from xlcpm.reports.live.workings import TOP, Workings, amount

COLUMNS = 70
WIDTH = 1.8

_STEPS = (1, 2, 5, 10)


class BarEnds(NamedTuple):
    """Each is the moment at which something begins or ends: a time, or days from the project's first."""

    start: Formula
    finish: Formula
    late_finish: Formula


class Bars:
    def __init__(self, passes: Passes, dates: Dates | None, workings: Workings, first_column: int) -> None:
        self._dates, self._workings, self._first = dates, workings, first_column
        self.group = 7 if dates else 5
        """How many columns share a label."""
        self._lead = start.weekday() if (start := passes.plan.first_day) else 0
        """The days from the Monday on which the scale begins."""
        self._days = passes.plan.timeline.work_days()
        self.step = self._whole_days(dates) if dates else self._round_step(passes.rounded(passes.end))
        self._from, self._to, self._tail = (
            workings.lane(f"Bar {end}") for end in ("from", "to", "and float to")
        )
        self._place = f"COLUMN()-COLUMN(${column_letters(first_column)}$1)"

    def _whole_days(self, dates: Dates) -> Formula:
        days = f"{dates.last.text}+{self._lead + 1}"
        step = math.ceil((amount(dates.last) + self._lead + 1) / COLUMNS)
        return self._workings.single("Days to a column", Formula(f"ROUNDUP(({days})/{COLUMNS},0)", step))

    def _round_step(self, end: Formula) -> Formula:
        single = self._workings.single
        least = single(
            "Least step", Formula(f"IF({end.text}>0,{end.text},1)/{COLUMNS}", (amount(end) or 1) / COLUMNS)
        )
        power = 10 ** math.floor(math.log10(amount(least)))
        unit = single("Power of ten", Formula(f"10^INT(LOG10({least.text}))", power))
        step = power * next(times for times in _STEPS if amount(least) <= power * times)
        choice = str(_STEPS[-1])
        for times in reversed(_STEPS[:-1]):
            choice = f"IF({least.text}<={times}*{unit.text},{times},{choice})"
        return single("Days to a column", Formula(f"{unit.text}*{choice}", step))

    def labels(self) -> list[Formula]:
        """Gives one label for each group of columns."""
        offsets = [
            Formula(f"{place}*{self.step.text}", place * amount(self.step))
            for place in range(0, COLUMNS, self.group)
        ]
        if not self._dates:
            return offsets
        return [
            self._dates.date_of(Formula(f"{x.text}-{self._lead}", amount(x) - self._lead)) for x in offsets
        ]

    def weekdays(self) -> list[Formula]:
        """The initial of each column's day, while a column is one day."""
        initials = (wording.WEEKDAYS[place % 7][0] for place in range(COLUMNS))
        return [
            Formula(f'IF({self.step.text}=1,"{x}","")', x if self.step.value == 1 else "") for x in initials
        ]

    def add(self, row: int, span: BarEnds) -> None:
        first = self._column(span.start, ending=False)
        first = self._from.put(
            row, Formula(f"MIN({COLUMNS - 1},{first.text})", min(COLUMNS - 1, amount(first)))
        )
        self._to.put(row, self._workings.extreme("MAX", [first, self._column(span.finish, ending=True)]))
        self._tail.put(row, self._column(span.late_finish, ending=True))

    def diamond(self, row: int, condition: str) -> list[Formula]:
        """The cells of a milestone's row. Rules can colour a cell, but not write in it."""
        first = self._from[row]
        drawn = f'IF({condition},IF({self._place}={first.text},"{key.MILESTONE_MARK}",""),"")'
        return [
            Formula(drawn, key.MILESTONE_MARK if place == first.value else "") for place in range(COLUMNS)
        ]

    def _column(self, time: Formula, ending: bool) -> Formula:
        """A time on the edge between two columns begins the later and ends the earlier."""
        steps = f"ROUND(({time.text}+{self._lead})/{self.step.text},6)"
        value = round((amount(time) + self._lead) / amount(self.step), 6)
        if ending:
            return Formula(f"-INT(-{steps})-1", math.ceil(value) - 1)
        return Formula(f"INT({steps})", math.floor(value))

    def rules(self, last_row: int, valid: str, duration: str, critical: str) -> list[Rule]:
        """The arguments are conditions and cells for the plan's first row."""
        corner = f"{column_letters(self._first)}{TOP}"
        cells = f"{corner}:{column_letters(self._first + COLUMNS - 1)}{last_row}"
        first, last, tail = (lane.address(TOP) for lane in (self._from, self._to, self._tail))
        begun = f"{valid},ISNUMBER({first}),{self._place}>={first}"
        within = f"{begun},{self._place}<={last}"
        # A summary row has no duration of its own, and so is drawn as dark as a milestone.
        rules = [
            (f'AND({corner}="{key.MILESTONE_MARK}",{critical})', Style(color=key.CRITICAL)),
            (f'{corner}="{key.MILESTONE_MARK}"', Style(color=style.INK)),
            (f"AND({within},{duration}=0)", Style(fill=key.SUMMARY)),
            (f"AND({within},{critical})", Style(fill=key.CRITICAL)),
            (f"AND({within})", Style(fill=key.WORK)),
            (f"AND({begun},{self._place}<={tail})", Style(fill=key.FLOAT)),
        ]
        if self._dates:
            worked = "".join(str(int(self._days.works(place - self._lead))) for place in range(COLUMNS))
            day_off = f'AND({self.step.text}=1,MID("{worked}",{self._place}+1,1)="0")'
            rules.append((day_off, Style(fill=key.DAY_OFF)))
        return [Rule(cells, formula, look) for formula, look in rules]

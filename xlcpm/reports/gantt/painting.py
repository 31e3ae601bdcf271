"""How the cells of `CPM Gantt` are painted, by conditional formats that read hidden columns.

No cell of a row holds a colour, so the sheet grows with its rows alone.
"""

from __future__ import annotations

from collections.abc import Iterator

from xlcpm.common.cells import column_letters
from xlcpm.common.sheets import Constant, Rule, Style
from xlcpm.reports import style
from xlcpm.reports.gantt import key
from xlcpm.reports.gantt.content import MARK_PIXELS, Bar, Gantt
from xlcpm.reports.gantt.key import DEADLINE_MARK, MILESTONE_MARK

_Look = tuple[str, Style]
"""A condition, and how a cell looks where it holds."""


def starting(chart: Gantt, time: float) -> int:
    """The chart's columns count from 1 here, as column 0 is a margin for marks at the very beginning."""
    return chart.scale.starting(time) + 1


def ending(chart: Gantt, time: float) -> int:
    return chart.scale.ending(time) + 1


def milestone_column(chart: Gantt, time: float, morning: bool) -> int:
    return starting(chart, time) if morning else ending(chart, time)


def _marks(chart: Gantt, bar: Bar) -> list[Constant]:
    """The cells of a row of the chart, up to its last mark. Marks spill over narrow columns beside them."""
    found = (
        {milestone_column(chart, bar.start, bar.morning): MILESTONE_MARK} if bar.start == bar.finish else {}
    )
    if bar.deadline is not None:
        column = ending(chart, bar.deadline)
        near = next(
            (other for other in found if abs(other - column) * chart.scale.pixels < MARK_PIXELS), None
        )
        if near is None:
            found[column] = DEADLINE_MARK
        else:
            found[near] = (
                DEADLINE_MARK + MILESTONE_MARK if bar.deadline < bar.start else MILESTONE_MARK + DEADLINE_MARK
            )
    cells: list[Constant] = [None] * (max(found) + 1)
    for column, mark in found.items():
        cells[column] = mark
    return cells


class Ground:
    """Shades the days off, under a chart of shapes."""

    def __init__(self, chart: Gantt) -> None:
        self._chart = chart
        self._has_calendars = len(chart.days_off) > 1
        self.headers = ["Calendar"] * self._has_calendars
        """Those of the hidden columns."""

    def values(self, bar: Bar) -> list[Constant]:
        """What stands in a bar's row, from the first hidden column on."""
        return [bar.calendar + 1] * self._has_calendars

    def rules(self, first_hidden: int, days_off_row: int, last_cell: str) -> Iterator[Rule]:
        """All have the same range, as LibreOffice heeds only one of several that overlap."""
        row, left = days_off_row + 1, column_letters(first_hidden + len(self.headers))
        cell = {name: f"${column_letters(n)}{row}" for n, name in enumerate(self.headers, first_hidden)}
        place = f"MAX(1,{cell['Calendar']})" if self._has_calendars else "1"
        day_off = f'MID({left}${days_off_row},{place},1)="x"', Style(fill=key.DAY_OFF)
        for formula, look in self._rules(cell, left, row, day_off):
            yield Rule(f"{left}{row}:{last_cell}", formula, look)

    def _rules(self, cell: dict[str, str], left: str, row: int, day_off: _Look) -> Iterator[_Look]:
        if any(self._chart.days_off):
            yield day_off


class Painting(Ground):
    """Paints the bars too, for a plan too long for shapes. Thin lines are the cells' lower borders."""

    def __init__(self, chart: Gantt) -> None:
        super().__init__(chart)
        self._has_progress = any(bar.pause for bar in chart.bars)
        self._has_efforts = any(bar.kind == "effort" for bar in chart.bars)
        self._has_baselines = any(bar.baseline for bar in chart.bars)
        self.headers = ["First", "Last", "Float to", *self.headers]
        self.headers += ["Done to", "Waits to"] * self._has_progress + ["Effort"] * self._has_efforts
        self.headers += ["Baseline from", "Baseline to"] * self._has_baselines

    def values(self, bar: Bar) -> list[Constant]:
        if not bar.figures:
            return [1, 0, 0] if bar.kind == "unplanned" else []
        has_marks = bar.deadline is not None or bar.start == bar.finish
        return self._workings(bar) + (_marks(self._chart, bar) if has_marks else [])

    def _workings(self, bar: Bar) -> list[Constant]:
        """What stands under `headers`. A summary has no float, which is how the rules know it."""
        chart = self._chart
        first, last = starting(chart, bar.start), ending(chart, bar.finish)
        if bar.start == bar.finish:
            last = milestone_column(chart, bar.start, bar.morning)
            first = last + 1
        tail = ending(chart, bar.late_finish) if bar.late_finish > bar.finish else last
        values: list[Constant] = [first, last, None if bar.kind == "summary" else tail]
        if self._has_calendars:
            values.append(bar.calendar + 1)
        if self._has_progress:
            values += self._progress(bar, first, last)
        if self._has_efforts:
            values.append(1 if bar.kind == "effort" else None)
        if self._has_baselines and bar.baseline:
            end = ending(chart, bar.baseline.finish)
            values += [min(starting(chart, bar.baseline.start), end), end]
        return values + [None] * (len(self.headers) - len(values))

    def _progress(self, bar: Bar, first: int, last: int) -> list[Constant]:
        """The last column of unfinished work is never painted as done, however little is left."""
        if not bar.pause:
            return [None, None]
        if bar.pause.start >= bar.finish:
            return [last, last]
        done = (
            min(ending(self._chart, bar.pause.start), last - 1) if bar.pause.start > bar.start else first - 1
        )
        waits = bar.pause.finish > bar.pause.start
        return [done, starting(self._chart, bar.pause.finish) - 1 if waits else done]

    def _rules(self, cell: dict[str, str], left: str, row: int, day_off: _Look) -> Iterator[_Look]:
        """LibreOffice heeds only the first rule that holds, so each fill is given with each border."""
        corner = f"{left}{row}"
        here = f"COLUMNS(${corner}:{corner})-1"
        looks = [*self._looks(cell, here, corner, f'$A{row}<>""'), day_off]
        lines = [(f"{here}>{cell['Last']},{here}<={cell['Float to']}", key.FLOAT_LINE)]
        if self._has_baselines:
            start, end = cell["Baseline from"], cell["Baseline to"]
            lines.insert(0, (f'{start}<>"",{here}>={start},{here}<={end}', key.BASELINE_BORDER))

        yield f'{cell["First"]}=""', Style(fill=style.GROUP.fill)
        for line, color in lines:
            for test, look in [*looks, ("TRUE", Style())]:
                yield f"AND({line},{test})", look._replace(border="b", border_color=color)
        yield from ((f"AND({test})", look) for test, look in looks)

    def _looks(self, cell: dict[str, str], here: str, corner: str, critical: str) -> Iterator[_Look]:
        """Each look comes with its conditions, which must all hold."""

        def bar(color: str, ink: str = key.DEADLINE_DAY) -> Style:
            return Style(color=ink, fill=color, border="tb", border_color=style.WHITE)

        within, summary = f"{here}>={cell['First']},{here}<={cell['Last']}", f'{cell["Float to"]}=""'
        milestone = f'ISNUMBER(FIND("{MILESTONE_MARK}",{corner}))'
        if self._has_progress:
            yield f"{within},{here}<={cell['Done to']},{summary}", bar(key.SUMMARY_DONE, style.WHITE)
            yield f"{within},{here}<={cell['Done to']}", bar(key.DONE, key.DEADLINE)
            yield f"{within},{here}<={cell['Waits to']}", bar(key.PAUSE, key.DEADLINE)
            yield f'{milestone},{cell["Done to"]}<>""', Style(color=key.DONE)
        if self._has_efforts:
            yield f"{within},{cell['Effort']}=1", bar(key.EFFORT, key.DEADLINE)
        yield f"{within},{summary}", bar(key.SUMMARY, style.WHITE)
        yield f"{within},{critical}", bar(key.CRITICAL)
        yield within, bar(key.WORK)
        yield f"{milestone},{critical}", Style(color=key.CRITICAL)
        yield f'{corner}="{DEADLINE_MARK}"', Style(color=key.DEADLINE)

"""The shapes that lie over the cells of `CPM Gantt`: links, floats, baselines and the status date.

Each is anchored to the cells of its rows, and so moves and shrinks with them when rows are hidden.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from xlcpm.common.shapes import Box, Line
from xlcpm.reports import style
from xlcpm.reports.gantt import key
from xlcpm.reports.gantt.arrows import Berth, arrows
from xlcpm.reports.gantt.content import Bar, Gantt
from xlcpm.reports.gantt.painting import ending, milestone_column, starting
from xlcpm.reports.gantt.to_scale import baseline_mark

MOST_ROWS = 2000
"""A longer plan gets no shapes for its rows, as many thousands of them make a workbook slow."""
BASELINE_ROOM = 6
"""A row with a baseline is this much taller."""

_MARK = 4.5


class Overlay:
    def __init__(self, chart: Gantt, lefts: Sequence[float], tops: Sequence[float]) -> None:
        """`lefts` are the edges of the chart's columns, its margin first, and `tops` those of its rows."""
        self._chart, self._lefts, self._tops = chart, lefts, tops

    def status_line(self) -> Iterator[Line]:
        if self._chart.status is not None:
            x = self._lefts[1] + self._chart.scale.column_points * self._chart.scale.position(
                self._chart.status
            )
            points = [(x, self._tops[0]), (x, self._tops[-1])]
            yield Line(points, key.STATUS, key.STATUS_WEIGHT, name="Status date")

    def of_rows(self) -> Iterator[Box | Line]:
        berths = {}
        for row, bar in enumerate(self._chart.bars):
            if bar.figures:
                top, foot = self._tops[row], self._tops[row + 1] - BASELINE_ROOM * bool(bar.baseline)
                berths[row] = self._berth(bar, top, foot)
                yield from self._strips(bar, berths[row], foot)
        yield from arrows(self._chart, berths, self._lefts[-1])

    def _reach(self, start: float, finish: float, morning: bool) -> tuple[float, float]:
        """The left and the right of the cells that a stretch of time fills, or the place of its mark."""
        chart, lefts = self._chart, self._lefts
        if start < finish:
            return lefts[starting(chart, start)], lefts[ending(chart, finish) + 1]
        column = milestone_column(chart, start, morning)
        left, right = lefts[column : column + 2]
        x = right - _MARK - 1 if chart.marks_on_the_line else (left + right) / 2
        return x, x

    def _berth(self, bar: Bar, top: float, foot: float) -> Berth:
        left, right = self._reach(bar.start, bar.finish, bar.morning)
        if left == right:
            below = BASELINE_ROOM / 2 * bool(bar.baseline)
            return Berth(left - _MARK, right + _MARK, (top + foot) / 2 + below, _MARK, is_mark=True)
        return Berth(left, right, (top + foot) / 2, (foot - top) / 2 - 0.5)

    def _strips(self, bar: Bar, berth: Berth, foot: float) -> Iterator[Box]:
        if bar.baseline:
            if not berth.is_mark:
                # A cell is filled from top to bottom, so its lower part is covered to make room.
                width = berth.right - berth.left
                yield Box(berth.left, foot, width, BASELINE_ROOM - 0.25, fill=style.WHITE)
            yield baseline_mark(*self._reach(*bar.baseline, bar.morning), foot + 1.5)
        if bar.late_finish > bar.finish:
            room = self._lefts[ending(self._chart, bar.late_finish) + 1] - berth.right
            if room > 0:
                y = berth.middle + _MARK - key.FLOAT_WEIGHT
                yield Box(berth.right, y, room, key.FLOAT_WEIGHT, fill=key.FLOAT_LINE)

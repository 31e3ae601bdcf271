"""Draws the bars of a Gantt chart and their time axis to scale, for the sheet, the SVG and the web page."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import pairwise

from xlcpm.common.exact import show
from xlcpm.common.shapes import Box, Cluster, Line, Text
from xlcpm.reports import style
from xlcpm.reports.gantt import key
from xlcpm.reports.gantt.arrows import Berth, arrows
from xlcpm.reports.gantt.content import Bar, Figure, Gantt, Share
from xlcpm.reports.lettering import one_line, short_date
from xlcpm.reports.timescale import HEADING_SIZE

HEAD_ROW = 15

_BAR_HEIGHT, _MARK_SIZE, _SHORTEST_BAR, _OVER_A_BASELINE = 9, 10, 1.5, 1.5


class Painter:
    def __init__(self, chart: Gantt, left: float) -> None:
        self._chart, self.left = chart, left
        self.column = chart.scale.column_points
        self.right = left + self.column * chart.scale.columns

    def x(self, time: float) -> float:
        return self.left + self.column * self._chart.scale.position(time)

    def axis(self, top: float) -> Iterator[Box | Line]:
        """The two rows of headings, for a dark ground."""
        scale = self._chart.scale
        for y, headings, is_upper in ((top, scale.upper, True), (top + HEAD_ROW, scale.lower, False)):
            at_left = is_upper or scale.unit in ("weeks", "numbers")
            for words, first, columns in headings:
                x, text = self.left + first * self.column, Text(words, style.WHITE, HEADING_SIZE, is_upper)
                yield Line([(x, y), (x, y + HEAD_ROW)], style.BLUE, 0.5)
                yield Box(
                    x, y, columns * self.column, HEAD_ROW, [text], align="left" if at_left else "center"
                )

    def rows(self, tops: Sequence[float]) -> Iterator[Line | Cluster]:
        """All that lies on the rows, given their edges. Links pass behind the bars in their way."""
        bars = self._chart.bars
        edges = zip(bars, pairwise(tops), strict=True)
        middles = [(top + bottom) / 2 - _OVER_A_BASELINE * bool(bar.baseline) for bar, (top, bottom) in edges]
        yield from arrows(self._chart, list(map(self.berth, bars, middles)), self.right)
        for bar, middle in zip(bars, middles, strict=True):
            if bar.figures:
                name = one_line(f"{bar.id} {bar.name}")
                start, finish = map(in_words, bar.figures[1:3])
                yield Cluster(name, list(self.marks(bar, middle)), f"{name}: {start} to {finish}")
        yield from self.dates(tops[0], tops[-1])

    def dates(self, top: float, bottom: float) -> Iterator[Line]:
        """The lines at the project's deadline and at the status date."""
        bottom = max(top, bottom - 0.5)  # On the very edge they would belong to the row below the chart.
        if self._chart.deadline is not None:
            x = self.x(self._chart.deadline)
            yield Line([(x, top), (x, bottom)], key.DEADLINE, 1.25, dashed=True, name="Deadline")
        if self._chart.status is not None:
            x = self.x(self._chart.status)
            yield Line([(x, top), (x, bottom)], key.STATUS, key.STATUS_WEIGHT, name="Status date")

    def berth(self, bar: Bar, y: float) -> Berth:
        start = self.x(bar.start)
        if bar.start == bar.finish and bar.kind in ("milestone", "summary"):
            return Berth(start - _MARK_SIZE / 2, start + _MARK_SIZE / 2, y, _MARK_SIZE / 2, is_mark=True)
        return Berth(start, max(self.x(bar.finish), start + _SHORTEST_BAR), y, _BAR_HEIGHT / 2)

    def marks(self, bar: Bar, y: float) -> Iterator[Box]:
        """All that stands in a bar's row, around the height `y`."""
        place, foot = self.berth(bar, y), y + _BAR_HEIGHT / 2
        if bar.baseline:
            yield _baseline(self.x(bar.baseline.start), self.x(bar.baseline.finish), foot + 1)
        if (room := self.x(bar.late_finish) - place.right) > 0:
            yield Box(place.right, foot - key.FLOAT_WEIGHT, room, key.FLOAT_WEIGHT, fill=key.FLOAT_LINE)
        if place.is_mark:
            size, color = _MARK_SIZE, key.DONE if bar.pause else key.color(bar)
            yield Box(place.left, y - size / 2, size, size, fill=color, form="diamond")
        else:
            yield from self._bar(bar, place)
        if bar.deadline is not None:
            yield pointer(self.x(bar.deadline), y + 1)

    def _bar(self, bar: Bar, place: Berth) -> Iterator[Box]:
        is_summary, left, right = bar.kind == "summary", place.left, place.right
        done, rest = (
            [right if t >= bar.finish else self.x(t) for t in bar.pause] if bar.pause else (left, left)
        )
        parts = [
            (left, done, key.SUMMARY_DONE if is_summary else key.DONE),
            (done, rest, key.PAUSE),
            (rest, right, key.color(bar)),
        ]
        parts = [part for part in parts if part[1] > part[0]]
        top, height = place.middle - _BAR_HEIGHT / 2, 5 if is_summary else _BAR_HEIGHT
        yield from (Box(start, top, end - start, height, fill=color) for start, end, color in parts)
        if is_summary:
            yield Box(left, top, _SHORTEST_BAR, _BAR_HEIGHT, fill=parts[0][2])
            yield Box(right - _SHORTEST_BAR, top, _SHORTEST_BAR, _BAR_HEIGHT, fill=parts[-1][2])


def row_height(bar: Bar) -> float:
    """The least that a bar's row needs."""
    return 21 if bar.baseline else 18


def _baseline(left: float, right: float, top: float) -> Box:
    """A strip, or a small diamond where the baseline has no length."""
    if right == left:
        return Box(left - 3, top - 0.5, 6, 6, fill=key.BASELINE, form="diamond")
    return Box(left, top, max(right - left, _SHORTEST_BAR), key.BASELINE_WEIGHT, fill=key.BASELINE)


def pointer(x: float, tip: float) -> Box:
    size = _MARK_SIZE - 1
    box = Box(x - size / 2, tip - size, size, size, form="pointer")
    return box._replace(fill=key.DEADLINE, outline=style.WHITE, weight=0.5)


def in_words(figure: Figure) -> str:
    if figure is None or isinstance(figure, str):
        return figure or ""
    if isinstance(figure, Share):
        return f"{figure:.0%}"
    return short_date(figure) if isinstance(figure, date) else show(figure)

"""Draws the bars of a Gantt chart and their time axis to scale, for the SVG and the web page."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date

from xlcpm.common.exact import show
from xlcpm.common.shapes import Box, Line, Text
from xlcpm.reports import style
from xlcpm.reports.gantt import key
from xlcpm.reports.gantt.arrows import Berth
from xlcpm.reports.gantt.content import Bar, Figure, Gantt, Share
from xlcpm.reports.lettering import short_date
from xlcpm.reports.timescale import HEADING_SIZE

HEAD_ROW = 15

_BAR_HEIGHT, _MARK_SIZE, _SHORTEST_BAR = 9, 10, 1.5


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

    def dates(self, top: float, bottom: float) -> Iterator[Line]:
        """The lines at the project's deadline and at the status date."""
        if self._chart.deadline is not None:
            x = self.x(self._chart.deadline)
            yield Line([(x, top), (x, bottom)], key.DEADLINE, 1.25, dashed=True)
        if self._chart.status is not None:
            x = self.x(self._chart.status)
            yield Line([(x, top), (x, bottom)], key.STATUS, key.STATUS_WEIGHT)

    def berth(self, bar: Bar, y: float) -> Berth:
        start = self.x(bar.start)
        if bar.start == bar.finish:
            return Berth(start - _MARK_SIZE / 2, start + _MARK_SIZE / 2, y, _MARK_SIZE / 2, is_mark=True)
        return Berth(start, max(self.x(bar.finish), start + _SHORTEST_BAR), y, _BAR_HEIGHT / 2)

    def marks(self, bar: Bar, y: float) -> Iterator[Box]:
        """All that stands in a bar's row, around the height `y`."""
        place, foot = self.berth(bar, y), y + _BAR_HEIGHT / 2
        if bar.baseline:
            yield baseline_mark(self.x(bar.baseline.start), self.x(bar.baseline.finish), foot + 1)
        if (room := self.x(bar.late_finish) - place.right) > 0:
            yield Box(place.right, foot - key.FLOAT_WEIGHT, room, key.FLOAT_WEIGHT, fill=key.FLOAT_LINE)
        if place.is_mark:
            size, color = _MARK_SIZE + 2, key.DONE if bar.pause else key.color(bar)
            yield Box(
                place.left - 1, y - size / 2, size, size, fill=color, outline=style.WHITE, form="diamond"
            )
        else:
            yield from self._bar(bar, place)
        if bar.deadline is not None:
            yield pointer(self.x(bar.deadline), y + 1)

    def _bar(self, bar: Bar, place: Berth) -> Iterator[Box]:
        is_summary, left, right = bar.kind == "summary", place.left, place.right
        done, rest = (right if t >= bar.finish else self.x(t) for t in bar.pause or (bar.start, bar.start))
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


def baseline_mark(left: float, right: float, top: float) -> Box:
    """A strip, or a small diamond where the baseline has no length."""
    if right == left:
        return Box(left - 3, top - 2, 6, 6, fill=key.BASELINE, form="diamond")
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

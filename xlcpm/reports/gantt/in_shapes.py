"""The Gantt chart as shapes, with every bar to scale."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import accumulate, groupby, pairwise

from xlcpm.common.shapes import Box, Cluster, Line, Text, bounds
from xlcpm.engine import Schedule
from xlcpm.reports import style
from xlcpm.reports.gantt import key
from xlcpm.reports.gantt.content import Bar, Gantt
from xlcpm.reports.gantt.to_scale import HEAD_ROW, Painter, in_words, pointer, row_height
from xlcpm.reports.lettering import height_of, one_line, shortened, width_of
from xlcpm.reports.svg import document

_MARGIN, _BEFORE_THE_BARS = 14, 10
_WIDEST_ID, _WIDEST_NAME, _WIDEST_OWNER, _MOST_LINES, _INDENT, _MOST_INDENT = 110, 290, 170, 4, 9, 8


def svg(schedule: Schedule) -> str:
    chart = Gantt(schedule)
    drawing = _Picture(chart)
    return document(chart.title, drawing.right + _MARGIN, drawing.tops[-1] + _MARGIN, drawing.shapes())


class _Picture:
    def __init__(self, chart: Gantt) -> None:
        self._chart = chart
        bars = chart.bars
        self._texts = len(chart.text_headers)
        self._headers = [*chart.text_headers, *chart.headers]
        columns = [set(texts) for texts in zip(chart.text_headers, *map(chart.texts, bars), strict=True)]
        columns += [{header, *map(in_words, chart.figures(n))} for n, header in enumerate(chart.headers)]
        widths = [_widest(texts) + 3 for texts in columns]
        widths[: self._texts] = map(min, widths[: self._texts], (_WIDEST_ID, _WIDEST_NAME)[-self._texts :])
        widths[self._texts - 1] += max(map(_indent, bars), default=0)

        self._owners = len(widths) - 1 if chart.headers[-1] == "Owner" else None
        if self._owners:
            widths[-1] = min(widths[-1], _WIDEST_OWNER) + _INDENT

        self._lefts = list(accumulate(widths, initial=_MARGIN + 12))
        self._painter = painter = Painter(chart, self._lefts[-1] + _BEFORE_THE_BARS)
        self._left, self._column, self.right = painter.left, painter.column, painter.right
        self._titles = list(self._title_boxes())
        key_top = self._titles[-1].y + self._titles[-1].height + 5
        self._key = key.key(chart, _MARGIN + 3, key_top, self.right)
        self._head_top = key_top + bounds(self._key).height + 9
        self.tops = list(accumulate(map(self._height, bars), initial=self._head_top + 2 * HEAD_ROW))

    def shapes(self) -> Iterator[Box | Line | Cluster]:
        chart, painter = self._chart, self._painter
        yield from self._titles
        yield self._key
        yield from self._head()
        yield from self._ground()
        for bar, (top, bottom) in zip(chart.bars, pairwise(self.tops), strict=True):
            yield from self._cells(bar, top, bottom - top)
        yield from painter.rows(self.tops)
        if chart.deadline is not None:
            yield pointer(painter.x(chart.deadline), self._head_top)

    def _title_boxes(self) -> Iterator[Box]:
        top, width = 10.0, self.right - _MARGIN
        for text in (
            Text(self._chart.title, style.NAVY, 15, True),
            Text(self._chart.subtitle, style.MUTED, 10),
        ):
            height = height_of([text], width) + 4
            yield Box(_MARGIN, top, width, height, [text], align="left", wrap=True)
            top += height

    def _head(self) -> Iterator[Box | Line]:
        yield Box(_MARGIN, self._head_top, self.right - _MARGIN, 2 * HEAD_ROW, fill=style.NAVY)
        for place, header in enumerate(self._headers):
            yield self._cell(place, Text(header, style.WHITE, bold=True), self._head_top + HEAD_ROW, HEAD_ROW)
        yield from self._painter.axis(self._head_top)

    def _ground(self) -> Iterator[Box | Line]:
        """All that lies behind the bars: days off, the bands of headings, and the grid."""
        chart, tops = self._chart, self.tops
        for calendar, run in groupby(range(len(chart.bars)), lambda row: chart.bars[row].calendar):
            rows = list(run)
            top, height = tops[rows[0]], tops[rows[-1] + 1] - tops[rows[0]]
            for is_off, days in groupby(range(chart.scale.columns), chart.days_off[calendar].__contains__):
                if is_off and (columns := list(days)):
                    x = self._left + columns[0] * self._column
                    yield Box(x, top, len(columns) * self._column, height, fill=key.DAY_OFF)
        for bar, top, bottom in zip(chart.bars, tops, tops[1:], strict=False):
            if bar.is_group:
                right = self.right if bar.kind == "heading" else self._left
                yield Box(_MARGIN, top, right - _MARGIN, bottom - top, fill=style.PALE_GREY)
            yield Line([(_MARGIN, bottom), (self.right, bottom)], style.LINE, 0.5)
        for column in (*(heading.first for heading in chart.scale.lower), chart.scale.columns):
            x = self._left + column * self._column
            yield Line([(x, tops[0]), (x, tops[-1])], style.LINE, 0.5)

    def _cell(self, place: int, text: Text, top: float, height: float, indent: float = 0) -> Box:
        left, right = self._lefts[place] + indent + _INDENT * (place == self._owners), self._lefts[place + 1]
        if place >= self._texts and place != self._owners:
            return Box(left, top, right - left, height, [text], align="right")
        fitted = shortened(text, right - left, _MOST_LINES)
        return Box(left, top, right - left, height, [fitted], align="left", wrap=True)

    def _words(self, bar: Bar, top: float, height: float) -> Iterator[Box]:
        """The cells that may wrap."""
        for place, words in enumerate(self._chart.texts(bar)):
            yield self._cell(place, _text(bar, words), top, height, _indent(bar) * (place + 1 == self._texts))
        if self._owners and bar.figures and bar.figures[-1]:
            yield self._cell(self._owners, _text(bar, in_words(bar.figures[-1])), top, height)

    def _height(self, bar: Bar) -> float:
        return max(row_height(bar), *(height_of(box.texts, box.width) + 5 for box in self._words(bar, 0, 0)))

    def _cells(self, bar: Bar, top: float, height: float) -> Iterator[Box]:
        if bar.critical:
            yield Box(_MARGIN + 4, top + height / 2 - 2.5, 5, 5, fill=style.RED, form="ellipse")
        yield from self._words(bar, top, height)
        if bar.kind == "unplanned":
            left, right = self._lefts[self._texts], self._lefts[-1]
            yield Box(left, top, right - left, height, [Text(style.NOT_PLANNED, style.MUTED)], align="left")
        for place, figure in enumerate(bar.figures, self._texts):
            if figure is not None and place != self._owners:
                yield self._cell(place, _text(bar, in_words(figure)), top, height)


def _text(bar: Bar, words: str) -> Text:
    return Text(words, style.RED if bar.critical and not bar.is_group else style.INK, bold=bar.is_group)


def _indent(bar: Bar) -> float:
    return _INDENT * min(bar.level, _MOST_INDENT)


def _widest(texts: set[str]) -> float:
    return max(width_of(Text(one_line(text[:200]), style.INK, bold=True)) for text in texts)

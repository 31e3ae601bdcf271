"""The Gantt chart as shapes, with every bar to scale."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import accumulate, groupby

from xlcpm.common.exact import show
from xlcpm.common.shapes import Box, Cluster, Line, Text
from xlcpm.engine import Schedule
from xlcpm.reports import style
from xlcpm.reports.gantt import key
from xlcpm.reports.gantt.content import TITLE, Bar, Figure, Gantt
from xlcpm.reports.lettering import height_of, one_line, short_date, shortened, width_of
from xlcpm.reports.svg import document
from xlcpm.reports.timescale import HEADING_SIZE, Heading

_MARGIN = 14
_HEAD_TOP, _HEAD_ROW = 76, 15
_ROW_HEIGHT, _BAR_HEIGHT, _MARK_SIZE, _SHORTEST_BAR = 17, 9, 10, 1.5
_POINTS_PER_PIXEL = 0.75
_WIDEST_ID, _WIDEST_NAME, _MOST_LINES, _INDENT, _MOST_INDENT = 110, 290, 4, 9, 8


def svg(schedule: Schedule) -> str:
    drawing = _Picture(Gantt(schedule))
    return document(TITLE, drawing.right + _MARGIN, drawing.tops[-1] + _MARGIN, drawing.shapes())


class _Picture:
    def __init__(self, chart: Gantt) -> None:
        self._chart = chart
        bars = chart.bars
        self._texts = len(chart.text_headers)
        self._headers = [*chart.text_headers, *chart.headers]
        columns = [set(texts) for texts in zip(chart.text_headers, *map(chart.texts, bars), strict=True)]
        columns += [{header, *map(_shown, chart.figures(n))} for n, header in enumerate(chart.headers)]
        widths = [_widest(texts) + 3 for texts in columns]
        widths[: self._texts] = map(min, widths[: self._texts], (_WIDEST_ID, _WIDEST_NAME)[-self._texts :])
        widths[self._texts - 1] += max(map(_indent, bars), default=0)

        self._lefts = list(accumulate(widths, initial=_MARGIN + 12))
        self._left = self._lefts[-1] + 6
        self._column = chart.scale.pixels * _POINTS_PER_PIXEL
        self.right = self._left + self._column * chart.scale.columns
        self.tops = list(accumulate(map(self._height, bars), initial=_HEAD_TOP + 2 * _HEAD_ROW))

    def shapes(self) -> Iterator[Box | Line | Cluster]:
        chart, width = self._chart, self.right - _MARGIN
        yield Box(_MARGIN, 10, width, 22, [Text(TITLE, style.NAVY, 15, bold=True)], align="left")
        yield Box(_MARGIN, 32, width, 16, [Text(chart.subtitle, style.MUTED, 10)], align="left")
        yield key.key(chart, _MARGIN + 3, 53)
        yield from self._head()
        yield from self._ground()
        for bar, top, bottom in zip(chart.bars, self.tops, self.tops[1:], strict=False):
            yield from self._cells(bar, top, bottom - top)
            if bar.figures:
                yield from self._marks(bar, (top + bottom) / 2)
        if chart.deadline is not None:
            x = self._x(chart.deadline)
            yield Line([(x, self.tops[0]), (x, self.tops[-1])], key.DEADLINE, 1.25, dashed=True)
            yield _pointer(x, _HEAD_TOP)

    def _x(self, time: float) -> float:
        return self._left + self._column * self._chart.scale.position(time)

    def _head(self) -> Iterator[Box | Line]:
        scale, top = self._chart.scale, _HEAD_TOP + _HEAD_ROW
        yield Box(_MARGIN, _HEAD_TOP, self.right - _MARGIN, 2 * _HEAD_ROW, fill=style.NAVY)
        for place, header in enumerate(self._headers):
            yield self._cell(place, Text(header, style.WHITE, bold=True), top, _HEAD_ROW)
        yield from self._headings(scale.upper, _HEAD_TOP, bold=True, centred=False)
        yield from self._headings(
            scale.lower, top, bold=False, centred=scale.unit not in ("weeks", "numbers")
        )

    def _headings(
        self, headings: Sequence[Heading], top: float, bold: bool, centred: bool
    ) -> Iterator[Box | Line]:
        for words, first, columns in headings:
            x, text = self._left + first * self._column, Text(words, style.WHITE, HEADING_SIZE, bold)
            yield Line([(x, top), (x, top + _HEAD_ROW)], style.BLUE, 0.5)
            yield Box(
                x, top, columns * self._column, _HEAD_ROW, [text], align="center" if centred else "left"
            )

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
        left, right = self._lefts[place] + indent, self._lefts[place + 1]
        is_text = place < self._texts
        return Box(
            left, top, right - left, height, [text], align="left" if is_text else "right", wrap=is_text
        )

    def _names(self, bar: Bar, top: float, height: float) -> Iterator[Box]:
        for place, words in enumerate(self._chart.texts(bar)):
            box = self._cell(place, _text(bar, words), top, height, _indent(bar) * (place + 1 == self._texts))
            yield box._replace(texts=[shortened(box.texts[0], box.width, _MOST_LINES)])

    def _height(self, bar: Bar) -> float:
        return max(_ROW_HEIGHT, *(height_of(box.texts, box.width) + 5 for box in self._names(bar, 0, 0)))

    def _cells(self, bar: Bar, top: float, height: float) -> Iterator[Box]:
        if bar.critical:
            yield Box(_MARGIN + 4, top + height / 2 - 2.5, 5, 5, fill=style.RED, form="ellipse")
        yield from self._names(bar, top, height)
        for place, figure in enumerate(bar.figures, self._texts):
            if figure is not None:
                yield self._cell(place, _text(bar, _shown(figure)), top, height)

    def _marks(self, bar: Bar, y: float) -> Iterator[Box]:
        start = self._x(bar.start)
        finish = max(self._x(bar.finish), start + _SHORTEST_BAR)
        if (room := self._x(bar.late_finish) - finish) > 0:
            yield Box(finish, y - _BAR_HEIGHT / 2, room, _BAR_HEIGHT, fill=key.FLOAT)
        if bar.start == bar.finish:
            color, half = key.CRITICAL if bar.critical else style.INK, _MARK_SIZE / 2 + 1
            yield Box(
                start - half, y - half, 2 * half, 2 * half, fill=color, outline=style.WHITE, form="diamond"
            )
        elif bar.kind == "summary":
            yield Box(start, y - 4, finish - start, 4, fill=key.SUMMARY)
            for x in (start, finish - _SHORTEST_BAR):
                yield Box(x, y - 4, _SHORTEST_BAR, _BAR_HEIGHT, fill=key.SUMMARY)
        else:
            color = key.CRITICAL if bar.critical else key.WORK
            yield Box(start, y - _BAR_HEIGHT / 2, finish - start, _BAR_HEIGHT, fill=color)
        if bar.deadline is not None:
            yield _pointer(self._x(bar.deadline), y + 1)


def _pointer(x: float, tip: float) -> Box:
    size = _MARK_SIZE - 1
    box = Box(x - size / 2, tip - size, size, size, form="pointer")
    return box._replace(fill=key.DEADLINE, outline=style.WHITE, weight=0.5)


def _text(bar: Bar, words: str) -> Text:
    return Text(words, style.RED if bar.critical and not bar.is_group else style.INK, bold=bar.is_group)


def _shown(figure: Figure) -> str:
    return "" if figure is None else short_date(figure) if isinstance(figure, date) else show(figure)


def _indent(bar: Bar) -> float:
    return _INDENT * min(bar.level, _MOST_INDENT)


def _widest(texts: set[str]) -> float:
    return max(width_of(Text(one_line(text[:200]), style.INK, bold=True)) for text in texts)

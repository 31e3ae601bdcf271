"""The sheet `CPM Gantt`.

Its table and its time axis are cells. Bars and links are shapes that are tied to the cells, and so fold with
their rows. A plan that is too long for that has its bars painted in the cells, and no links.
"""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from fractions import Fraction
from itertools import accumulate

from xlcpm.common import fitting
from xlcpm.common.cells import column_letters
from xlcpm.common.exact import Number, plain
from xlcpm.common.shapes import POINTS_PER_CHARACTER, Box, Cluster, Line, Pinned, bounds
from xlcpm.common.sheets import Column, Constant, Page, Row, Sheet, Style
from xlcpm.engine import Schedule
from xlcpm.reports import style
from xlcpm.reports.gantt import key
from xlcpm.reports.gantt.content import GROUPS, Bar, BarKind, Figure, Gantt, Share
from xlcpm.reports.gantt.painting import Ground, Painting
from xlcpm.reports.gantt.to_scale import Painter, pointer, row_height
from xlcpm.reports.timescale import HEADING_SIZE, MOST_COLUMNS, Heading

NAME = "CPM Gantt"
MOST_ROWS_OF_SHAPES = 1000
"""Many thousands of shapes make a workbook slow."""

_TITLE_HEIGHT, _AROUND_THE_KEY = 26, 10
_KEY_ROW, _DAYS_OFF_ROW, _FIRST_ROW = 3, 6, 7
_DATE_FORMAT, _DATE_WIDTH = "d mmm yy", 11.5
_WIDEST_ID, _WIDEST_NAME, _WIDEST_OWNER, _MOST_INDENT = 24, 56, 34, 8
_MARGIN_WIDTH = 2.3
_LONG_PLAN, _COLUMNS_OF_A_LONG_PLAN = 20_000, 60
"""A row with a mark lists the empty cells before it, which in a long plan is worth keeping short."""

_HEADER = style.HEADER._replace(wrap=False)
_CHART_CELL = Style(color=style.INK, align="center", vertical="center", border="b", border_color=style.LINE)


def sheet(schedule: Schedule) -> Sheet:
    rows = len(schedule.outline)
    chart = Gantt(schedule, _COLUMNS_OF_A_LONG_PLAN if rows > _LONG_PLAN else MOST_COLUMNS)
    in_shapes = len(chart.bars) <= MOST_ROWS_OF_SHAPES
    painting = Ground(chart) if in_shapes else Painting(chart)
    table = _GanttTable(chart, painting)
    result = Sheet(NAME, columns=[*table.columns, *_chart_columns(chart)], tab_color=style.BLUE)
    lefts = list(accumulate(((c.width or 0) * POINTS_PER_CHARACTER for c in result.columns), initial=0.0))

    _add_titles(result, chart, in_shapes)
    key_top = sum(row.height or 0 for row in result.rows) + 3
    legend = key.key(chart, 4, key_top, lefts[-1], in_shapes)
    height = bounds(legend).height + _AROUND_THE_KEY * (1 if chart.deadline is None else 2)
    result.rows.append(Row([], [style.LABEL] * len(result.columns), height))
    _add_head(result, chart, table)
    result.rows += map(table.row, chart.bars, table.heights(), chart.depths)
    last = f"{column_letters(len(result.columns))}{len(result.rows)}"
    result.rules = list(painting.rules(table.visible + 1, _DAYS_OFF_ROW, last)) if chart.bars else []

    tops = list(accumulate((row.height or 0 for row in result.rows), initial=0.0))
    painter, body = Painter(chart, lefts[len(table.columns) + 1]), tops[_FIRST_ROW - 1 :]
    shapes: list[Box | Line | Cluster] = [
        *(painter.rows(body) if in_shapes else painter.dates(body[0], body[-1]))
    ]
    if chart.deadline is not None:
        shapes.append(pointer(painter.x(chart.deadline), tops[_KEY_ROW] - 0.5))
    result.shapes = [legend, Pinned(lefts, shapes, tops=tops)]
    result.freeze = f"{column_letters(table.frozen + 1)}{_FIRST_ROW}"
    result.page = Page(title_rows=(1, _DAYS_OFF_ROW), area=f"A1:{last}")
    return result


class _GanttTable:
    """The columns to the left of the bars: the critical mark, the texts, the figures and the hidden ones."""

    def __init__(self, chart: Gantt, painting: Ground) -> None:
        self._chart, self._painting = chart, painting
        indent = min(max((bar.level for bar in chart.bars), default=0), _MOST_INDENT)
        words = zip(chart.text_headers, *map(chart.texts, chart.bars), strict=True)
        texts = [
            _text_column(column, widest, indent * (place == len(chart.text_headers)))
            for place, column, widest in zip(
                (1, 2), words, (_WIDEST_ID, _WIDEST_NAME)[-len(chart.text_headers) :], strict=False
            )
        ]
        figures = [_figure_column(header, chart.figures(place)) for place, header in enumerate(chart.headers)]
        hidden = painting.headers
        mark = Column(2.7, style.BODY._replace(color=style.RED, align="center"))

        self.frozen = 1 + len(texts)
        self.visible = self.frozen + len(figures)
        self.columns = [mark, *texts, *figures, *[Column(hidden=True)] * len(hidden)]
        self.headers = [None, *chart.text_headers, *chart.headers, *hidden]
        self._styles: dict[tuple[BarKind, bool, int, tuple[type, ...]], list[Style | None]] = {}

    def row(self, bar: Bar, height: float, depth: int) -> Row:
        values: list[Constant] = [style.CRITICAL_MARK if bar.critical else None, *self._chart.texts(bar)]
        values += [plain(figure) if type(figure) is Fraction else figure for figure in bar.figures]  # type: ignore[misc]
        if bar.kind == "unplanned":
            values.append(style.NOT_PLANNED)
        values += [None] * (self.visible - len(values)) + self._painting.values(bar)
        level = min(bar.level, _MOST_INDENT)
        look = bar.kind, bar.critical, level, tuple(map(type, values[: self.visible]))
        if look not in self._styles:
            self._styles[look] = self._row_styles(*look)
        return Row(values, self._styles[look], height, depth)

    def _row_styles(
        self, kind: BarKind, critical: bool, level: int, types: Sequence[type]
    ) -> list[Style | None]:
        styles = [column.style or style.BODY for column in self.columns[: self.visible]]
        # A whole number is shown without the decimals that others in its column may need.
        styles = [
            look._replace(number_format=style.padded("0")) if type_ is int else look
            for look, type_ in zip(styles, types, strict=True)
        ]
        styles[self.frozen - 1] = styles[self.frozen - 1]._replace(indent=level)
        if kind == "unplanned":
            styles[self.frozen] = style.UNPLANNED._replace(indent=1)
        if kind in GROUPS:
            return [look._replace(bold=True, fill=style.GROUP.fill) for look in styles]
        return [look._replace(color=style.RED) if critical else look for look in styles]

    def heights(self) -> list[float]:
        bars = self._chart.bars
        heights, bold = list(map(row_height, bars)), [bar.is_group for bar in bars]
        *ids, names = [*zip(*map(self._chart.texts, bars), strict=True)] or [()]
        wrapping: list[tuple[Sequence[Figure], int, list[int]]] = [
            *((texts, 1, [0] * len(bars)) for texts in ids),
            (names, self.frozen - 1, [min(bar.level, _MOST_INDENT) for bar in bars]),
            ([bar.figures[-1] if bar.figures else None for bar in bars], self.visible - 1, [1] * len(bars)),
        ]
        for texts, column, levels in wrapping:
            for row, height in fitting.wrapped_rows(texts, self.columns[column].width or 0, levels, bold):
                heights[row] = max(heights[row], height)
        return heights


def _text_column(texts: Sequence[str], most: float, indent: int) -> Column:
    width = fitting.column_width(texts, 5, most) + 1 + fitting.INDENT_WIDTH * indent
    return Column(width, style.BODY._replace(align="left", wrap=True))


def _figure_column(header: str, figures: set[Figure]) -> Column:
    look = style.BODY._replace(align="right")
    if names := [figure for figure in figures if isinstance(figure, str)]:
        column = _text_column([header, *names], _WIDEST_OWNER, 1)
        return column._replace(style=look._replace(align="left", wrap=True, indent=1))
    if any(isinstance(figure, Share) for figure in figures):
        return Column(8, look._replace(number_format=style.padded("0%")))
    numbers = [figure for figure in figures if isinstance(figure, Number)]
    number_format = fitting.number_format(numbers)
    width = max(fitting.text_width(header), fitting.number_width(numbers)) + 3
    if any(isinstance(figure, date) for figure in figures):
        # Deadlines may be dates in some rows and days in others. No plan has dates as early as 1927.
        number_format = f"[<10000]{number_format};{_DATE_FORMAT}" if numbers else _DATE_FORMAT
        width = max(width, _DATE_WIDTH + 1)
    return Column(width, look._replace(number_format=style.padded(number_format)))


def _chart_columns(chart: Gantt) -> list[Column]:
    scale = chart.scale
    plain_look = _CHART_CELL._replace(align="right") if chart.marks_on_the_line else _CHART_CELL
    looks = [plain_look] * (scale.columns + 1)
    for heading in scale.lower:
        looks[heading.first + 1] = plain_look._replace(border="lb")
    return [Column(_MARGIN_WIDTH, looks[0]), *(Column(scale.column_width, look) for look in looks[1:])]


def _add_titles(result: Sheet, chart: Gantt, in_shapes: bool) -> None:
    subtitle = chart.subtitle
    if chart.has_logic and not in_shapes:
        subtitle += f" Links are drawn for up to {MOST_ROWS_OF_SHAPES:,} rows."
    # Styled cells keep the chart's grid out of these rows.
    blank = [style.LABEL] * (len(result.columns) - 1)
    result.rows.append(Row([chart.title], [style.TITLE, *blank], _TITLE_HEIGHT))
    fitting.add_text(result, subtitle, style.LABEL, len(result.columns))


def _add_head(result: Sheet, chart: Gantt, table: _GanttTable) -> None:
    headers = [
        _HEADER._replace(
            align=look.align, indent=look.indent, number_format=look.number_format and style.padded("@")
        )
        if (look := column.style)
        else _HEADER
        for column in table.columns
    ] + [_HEADER]
    scale = chart.scale
    upper = _HEADER._replace(size=HEADING_SIZE, align="left", border="l", border_color=style.BLUE)
    lower = upper._replace(bold=False, align="left" if scale.unit in ("weeks", "numbers") else "center")
    _add_headings(result, Row([None] * len(headers), headers), scale.upper, upper)
    _add_headings(result, Row([*table.headers, None], headers), scale.lower, lower)

    off = ["".join("-x"[column in days] for days in chart.days_off) for column in range(scale.columns)]
    unseen = _HEADER._replace(number_format=";;;", size=1)
    result.rows.append(
        Row([*[None] * len(headers), *off * any(chart.days_off)], [unseen] * len(result.columns), 2.25)
    )


def _add_headings(result: Sheet, left: Row, headings: Sequence[Heading], look: Style) -> None:
    values, number = list(left.values), len(result.rows) + 1
    for text, _, columns in headings:
        if columns > 1:
            first, last = column_letters(len(values) + 1), column_letters(len(values) + columns)
            result.merged.append(f"{first}{number}:{last}{number}")
        values += [text, *[None] * (columns - 1)]
    result.rows.append(Row(values, [*left.styles, *[look] * (len(values) - len(left.styles))], 16))

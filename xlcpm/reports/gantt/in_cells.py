"""The sheet `CPM Gantt`.

No cell holds a bar. Hidden columns say where each bar begins and ends, and conditional formats paint it, so
the sheet grows with its rows alone, and the bars follow when it is filtered.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import date
from fractions import Fraction

from xlcpm.common import fitting
from xlcpm.common.cells import column_letters
from xlcpm.common.exact import plain
from xlcpm.common.sheets import Column, Constant, Page, Row, Rule, Sheet, Style
from xlcpm.engine import Schedule
from xlcpm.reports import style
from xlcpm.reports.gantt import key
from xlcpm.reports.gantt.content import TITLE, Bar, Figure, Gantt
from xlcpm.reports.timescale import HEADING_SIZE, MOST_COLUMNS, Heading

NAME = "CPM Gantt"
MILESTONE = "◆"
DEADLINE = "▼"

_TITLE_HEIGHT, _SUBTITLE_HEIGHT, _KEY_HEIGHT, _ROW_HEIGHT = 26, 16, 24, 18
_UPPER_ROW, _LOWER_ROW, _DAYS_OFF_ROW, _FIRST_ROW = 4, 5, 6, 7
_DATE_FORMAT, _DATE_WIDTH = "d mmm yy", 11.5
_WIDEST_ID, _WIDEST_NAME, _MOST_INDENT, _INDENT_WIDTH = 24, 56, 8, 1.3
_PAD = "_0"
"""In a number format this leaves a digit's room. LibreOffice drops an indent from the right at random."""
_MARK_PIXELS, _MARGIN_WIDTH = 16, 2.3
_LONG_PLAN, _COLUMNS_OF_A_LONG_PLAN = 20_000, 60
"""A row with a mark lists the empty cells before it, which in a long plan is worth keeping short."""

_HEADER = style.HEADER._replace(wrap=False)
_CHART_CELL = Style(color=style.INK, align="center", vertical="center", border="b", border_color=style.LINE)


def sheet(schedule: Schedule) -> Sheet:
    is_long = len(schedule.outline) > _LONG_PLAN
    chart = Gantt(schedule, _COLUMNS_OF_A_LONG_PLAN if is_long else MOST_COLUMNS)
    table = _GanttTable(chart)
    result = Sheet(NAME, columns=[*table.columns, *_chart_columns(chart)], tab_color=style.BLUE)
    _add_head(result, chart, table)
    result.rows += map(table.row, chart.bars)
    last = f"{column_letters(len(result.columns))}{len(result.rows)}"
    result.rules = list(_rules(chart, table, last)) if chart.bars else []
    result.shapes = [key.key(chart, 4, _TITLE_HEIGHT + _SUBTITLE_HEIGHT + 3)]
    result.freeze = f"{column_letters(table.frozen + 1)}{_FIRST_ROW}"
    result.page = Page(title_rows=(_UPPER_ROW, _DAYS_OFF_ROW), area=f"A1:{last}")
    return result


class _GanttTable:
    """The columns to the left of the bars: the critical mark, the texts, the figures and the hidden ones."""

    def __init__(self, chart: Gantt) -> None:
        self._chart = chart
        indent = min(max((bar.level for bar in chart.bars), default=0), _MOST_INDENT)
        words = zip(chart.text_headers, *map(chart.texts, chart.bars), strict=True)
        texts = [
            _text_column(column, widest, indent * (place == len(chart.text_headers)))
            for place, column, widest in zip(
                (1, 2), words, (_WIDEST_ID, _WIDEST_NAME)[-len(chart.text_headers) :], strict=False
            )
        ]
        figures = [_figure_column(header, chart.figures(place)) for place, header in enumerate(chart.headers)]
        self._several_calendars = len(chart.days_off) > 1
        hidden = ["First", "Last", "Float to", *["Calendar"] * self._several_calendars]
        mark = Column(2.7, style.BODY._replace(color=style.RED, align="center"))

        self.frozen = 1 + len(texts)
        self.visible = self.frozen + len(figures)
        self.columns = [mark, *texts, *figures, *[Column(hidden=True)] * len(hidden)]
        self.headers = [None, *chart.text_headers, *chart.headers, *hidden]
        self._room = [(column.width or 0) - 2 for column in texts]
        self._styles: dict[tuple[bool, bool, int, bool], list[Style | None]] = {}

    def row(self, bar: Bar) -> Row:
        texts = self._chart.texts(bar)
        values: list[Constant] = [style.CRITICAL_MARK if bar.critical else None, *texts]
        values += [plain(figure) if type(figure) is Fraction else figure for figure in bar.figures]  # type: ignore[misc]
        if bar.figures:
            values += self._span(bar)
        elif bar.kind == "unplanned":
            values += [*[None] * len(self._chart.headers), 1, 0, 0]
        marked = bar.deadline is not None or (
            bar.kind in ("milestone", "summary") and bar.start == bar.finish
        )
        if marked:
            values += _marks(self._chart, bar)
        level = min(bar.level, _MOST_INDENT)
        look = bar.is_group, bar.critical, level, marked
        if look not in self._styles:
            self._styles[look] = self._row_styles(*look[:3])
        return Row(values, self._styles[look], self._height(texts, level, bold=bar.is_group))

    def _span(self, bar: Bar) -> list[Constant]:
        """A summary has no float, which is how the rules know it."""
        chart = self._chart
        first, last = _starting(chart, bar.start), _ending(chart, bar.finish)
        if bar.start == bar.finish:
            last = _milestone_column(chart, bar)
            first = last + 1
        tail = _ending(chart, bar.late_finish) if bar.late_finish > bar.finish else last
        span: list[Constant] = [first, last, None if bar.kind == "summary" else tail]
        return [*span, bar.calendar + 1] if self._several_calendars else span

    def _row_styles(self, is_group: bool, critical: bool, level: int) -> list[Style | None]:
        styles = [column.style or style.BODY for column in self.columns[: self.visible]]
        styles[self.frozen - 1] = styles[self.frozen - 1]._replace(indent=level)
        if is_group:
            return [look._replace(bold=True, fill=style.GROUP.fill) for look in styles]
        return [look._replace(color=style.RED) if critical else look for look in styles]

    def _height(self, texts: Sequence[str], level: int, bold: bool) -> float:
        height: float = _ROW_HEIGHT
        for place, text in enumerate(texts, 1):
            room = self._room[place - 1] - _INDENT_WIDTH * level * (place == len(texts))
            if "\n" in text or len(text) * (1.3 if text.isascii() else 2.3) > room:
                height = max(height, fitting.wrapped_height(text, room / (1.05 if bold else 1) + 2.5))
        return height


def _text_column(texts: Sequence[str], most: float, indent: int) -> Column:
    width = fitting.column_width(texts, 5, most) + 1 + _INDENT_WIDTH * indent
    return Column(width, style.BODY._replace(align="left", wrap=True))


def _figure_column(header: str, figures: set[Figure]) -> Column:
    look = style.BODY._replace(align="right")
    numbers = [figure for figure in figures if figure is not None and not isinstance(figure, date)]
    number_format = fitting.number_format(numbers)
    width = max(fitting.text_width(header), fitting.number_width(numbers)) + 3
    if any(isinstance(figure, date) for figure in figures):
        # Deadlines may be dates in some rows and days in others. No plan has dates as early as 1927.
        number_format = f"[<10000]{number_format}{_PAD};{_DATE_FORMAT}" if numbers else _DATE_FORMAT
        width = max(width, _DATE_WIDTH + 1)
    return Column(width, look._replace(number_format=number_format + _PAD))


def _starting(chart: Gantt, time: float) -> int:
    """The chart's columns count from 1 here, as column 0 is a margin for marks at the very beginning."""
    return chart.scale.starting(time) + 1


def _ending(chart: Gantt, time: float) -> int:
    return chart.scale.ending(time) + 1


def _milestone_column(chart: Gantt, bar: Bar) -> int:
    return _starting(chart, bar.start) if bar.morning else _ending(chart, bar.start)


def _marks(chart: Gantt, bar: Bar) -> list[Constant]:
    """The cells of a row of the chart, up to its last mark. Marks spill over narrow columns beside them."""
    marks = {_milestone_column(chart, bar): MILESTONE} if bar.start == bar.finish else {}
    if bar.deadline is not None:
        column = _ending(chart, bar.deadline)
        near = next((c for c in marks if abs(c - column) * chart.scale.pixels < _MARK_PIXELS), None)
        if near is None:
            marks[column] = DEADLINE
        else:
            marks[near] = DEADLINE + MILESTONE if bar.deadline < bar.start else MILESTONE + DEADLINE
    cells: list[Constant] = [None] * (max(marks) + 1)
    for column, mark in marks.items():
        cells[column] = mark
    return cells


def _chart_columns(chart: Gantt) -> list[Column]:
    """A mark belongs in the middle of a date, but on the line where the scale is of numbers."""
    scale = chart.scale
    on_the_line = scale.unit == "numbers" and scale.pixels >= _MARK_PIXELS
    plain_look = _CHART_CELL._replace(align="right") if on_the_line else _CHART_CELL
    looks = [plain_look] * (scale.columns + 1)
    for heading in scale.lower:
        looks[heading.first + 1] = plain_look._replace(border="lb")
    return [Column(_MARGIN_WIDTH, looks[0]), *(Column(scale.column_width, look) for look in looks[1:])]


def _add_head(result: Sheet, chart: Gantt, table: _GanttTable) -> None:
    blank = [style.LABEL] * len(result.columns)
    over_deadline: list[Constant] = []
    if chart.deadline is not None:
        over_deadline = [*[None] * (len(table.columns) + _ending(chart, chart.deadline)), DEADLINE]
    result.rows += [
        Row([TITLE], [style.TITLE, *blank[1:]], _TITLE_HEIGHT),
        Row([chart.subtitle], [style.LABEL, *blank[1:]], _SUBTITLE_HEIGHT),
        Row(
            over_deadline,
            [Style(color=key.DEADLINE, align="center", vertical="bottom")] * len(blank),
            _KEY_HEIGHT,
        ),
    ]
    headers = [
        _HEADER._replace(align=look.align, number_format=look.number_format and f"@{_PAD}")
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
    result.rows.append(Row([*[None] * len(headers), *off * any(chart.days_off)], [unseen] * len(blank), 2.25))


def _add_headings(result: Sheet, left: Row, headings: Sequence[Heading], look: Style) -> None:
    values, number = list(left.values), len(result.rows) + 1
    for text, _, columns in headings:
        if columns > 1:
            first, last = column_letters(len(values) + 1), column_letters(len(values) + columns)
            result.merged.append(f"{first}{number}:{last}{number}")
        values += [text, *[None] * (columns - 1)]
    result.rows.append(Row(values, [*left.styles, *[look] * (len(values) - len(left.styles))], 16))


def _rules(chart: Gantt, table: _GanttTable, last_cell: str) -> Iterator[Rule]:
    """All have the same range, as LibreOffice heeds only one of several that overlap."""
    left = column_letters(len(table.columns) + 1)
    corner = f"{left}{_FIRST_ROW}"
    first, last, tail, calendar = (f"${column_letters(table.visible + n)}{_FIRST_ROW}" for n in (1, 2, 3, 4))
    here, critical = f"COLUMNS(${corner}:{corner})-1", f'$A{_FIRST_ROW}<>""'
    within = f"{here}>={first},{here}<={last}"

    def bar(color: str, ink: str | None = None) -> Style:
        return Style(color=ink, fill=color, border="tb", border_color=style.WHITE)

    place = f"MAX(1,{calendar})" if len(chart.days_off) > 1 else "1"
    day_off = f'MID({left}${_DAYS_OFF_ROW},{place},1)="x"'
    rules = [
        (f'{first}=""', Style(fill=style.GROUP.fill)),
        (f'AND({within},{tail}="")', bar(key.SUMMARY, style.WHITE)),
        (f"AND({within},{critical})", bar(key.CRITICAL, key.DEADLINE_DAY)),
        (f"AND({within})", bar(key.WORK, key.DEADLINE_DAY)),
        (f"AND({here}>={first},{here}<={tail},{day_off})", bar(key.FLOAT_ON_A_DAY_OFF)),
        (f"AND({here}>={first},{here}<={tail})", bar(key.FLOAT)),
        (f'AND(ISNUMBER(FIND("{MILESTONE}",{corner})),{critical})', Style(color=key.CRITICAL)),
        (f'{corner}="{DEADLINE}"', Style(color=key.DEADLINE)),
    ]
    if chart.deadline is not None:
        rules.append((f"{here}={_ending(chart, chart.deadline)}", Style(fill=key.DEADLINE_DAY)))
    rules.append((day_off, Style(fill=key.DAY_OFF)))
    return (Rule(f"{corner}:{last_cell}", formula, look) for formula, look in rules)

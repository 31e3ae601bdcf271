"""Builds native charts with openpyxl. They carry their points, for viewers that do not look at cells."""

from __future__ import annotations

import math
from datetime import date, time, timedelta
from typing import Any, TypeVar

from openpyxl.chart._chart import ChartBase
from openpyxl.chart.axis import ChartLines, NumericAxis, TextAxis
from openpyxl.chart.bar_chart import BarChart
from openpyxl.chart.chartspace import ChartContainer, ChartSpace
from openpyxl.chart.data_source import (
    AxDataSource,
    NumData,
    NumDataSource,
    NumFmt,
    NumRef,
    NumVal,
    StrData,
    StrRef,
    StrVal,
)
from openpyxl.chart.legend import Legend
from openpyxl.chart.line_chart import LineChart
from openpyxl.chart.marker import Marker
from openpyxl.chart.plotarea import PlotArea
from openpyxl.chart.scatter_chart import ScatterChart
from openpyxl.chart.series import Series as DrawnSeries
from openpyxl.chart.series import SeriesLabel
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties, RegularTextRun
from openpyxl.utils.cell import absolute_coordinate, coordinate_to_tuple, rows_from_range
from openpyxl.xml.functions import tostring

from xlcpm.common.cells import quote_sheet
from xlcpm.common.sheets import Axis, Chart, Constant, Formula, Series, Sheet
from xlcpm.hosts.files.markup import DECLARATION, printable
from xlcpm.hosts.files.serials import to_serial

DrawnAxis = TypeVar("DrawnAxis", NumericAxis, TextAxis)

_X_AXIS, _Y_AXIS, _HIDDEN_X_AXIS, _RIGHT_AXIS = 10, 20, 30, 40
_MOST_LABELS = 12
_GRID_COLOR = "E4E7EB"
_AXIS_COLOR = "9AA5B1"
_LINE_WIDTH = 19_050  # 1.5 points


def chart_xml(chart: Chart, sheet: Sheet, date1904: bool) -> bytes:
    cells = _ChartCells(sheet, date1904)
    plots = [_scatter(chart, cells)] if chart.kind == "scatter" else _bars_and_lines(chart, cells)
    container = ChartContainer(
        title=_title(chart.title, 12, bold=True),
        autoTitleDeleted=False,
        plotArea=PlotArea(_charts=plots),
        legend=Legend(legendPos="b", overlay=False) if len(chart.series) > 1 else None,
        plotVisOnly=False,
    )
    frame = GraphicalProperties(solidFill="FFFFFF", ln=LineProperties(solidFill=_GRID_COLOR))
    space = ChartSpace(date1904=date1904, roundedCorners=False, chart=container, spPr=frame)
    xml: Any = tostring(space.to_tree())  # Bytes, whatever openpyxl's stubs say.
    return DECLARATION.encode() + bytes(xml)


class _ChartCells:
    """References to cells of a chart's sheet, each with the values that it holds."""

    def __init__(self, sheet: Sheet, date1904: bool) -> None:
        self._sheet, self._date1904 = sheet, date1904

    def numbers(self, cells: str, number_format: str = "General") -> NumRef:
        numbers = list(map(self._number, self.values(cells)))
        points = [NumVal(place, v=number) for place, number in enumerate(numbers) if number is not None]
        return NumRef(
            self._address(cells), NumData(formatCode=number_format, ptCount=len(numbers), pt=points)
        )

    def labels(self, cells: str, number_format: str) -> AxDataSource:
        values = self.values(cells)
        if not any(isinstance(value, str) for value in values):
            return AxDataSource(numRef=self.numbers(cells, number_format))
        points = [
            StrVal(place, printable(str(value))) for place, value in enumerate(values) if value is not None
        ]
        return AxDataSource(strRef=StrRef(self._address(cells), StrData(len(values), points)))

    def _address(self, cells: str) -> str:
        return f"{quote_sheet(self._sheet.name)}!{absolute_coordinate(cells)}"

    def values(self, cells: str) -> list[Constant]:
        return [self._value(address) for row in rows_from_range(cells) for address in row]

    def _value(self, address: str) -> Constant:
        row, column = coordinate_to_tuple(address)
        values = self._sheet.rows[row - 1].values if row <= len(self._sheet.rows) else ()
        content = values[column - 1] if column <= len(values) else None
        return content.value if isinstance(content, Formula) else content

    def _number(self, value: Constant) -> float | None:
        if isinstance(value, date | time | timedelta):
            return to_serial(value, self._date1904)
        return None if isinstance(value, str | bool) else value


def _scatter(chart: Chart, cells: _ChartCells) -> ChartBase:
    plot = ScatterChart(scatterStyle="lineMarker", varyColors=False)
    for number, series in enumerate(chart.series):
        drawn = _as_points(number, series)
        drawn.xVal = AxDataSource(numRef=cells.numbers(series.x))
        drawn.yVal = NumDataSource(numRef=cells.numbers(series.y))
        plot.ser.append(drawn)
    plot.x_axis = _number_axis(chart.x, NumericAxis(axId=_X_AXIS, crossAx=_Y_AXIS, axPos="b"))
    plot.y_axis = _number_axis(chart.y, NumericAxis(axId=_Y_AXIS, crossAx=_X_AXIS, axPos="l"))
    return plot


def _bars_and_lines(chart: Chart, cells: _ChartCells) -> list[ChartBase]:
    """Bars lie on their sides, with the first at the top. Several series of them are stacked."""
    is_upright = chart.kind == "columns"
    bars = BarChart(
        barDir="col" if is_upright else "bar",
        grouping="stacked",
        overlap=100,
        varyColors=False,
        gapWidth=10 if is_upright else 50,
    )
    lines = LineChart(varyColors=False)
    for number, series in enumerate(chart.series):
        drawn = _as_points(number, series) if series.line else _as_bars(number, series)
        drawn.cat = cells.labels(series.x, chart.x.number_format)
        drawn.val = NumDataSource(numRef=cells.numbers(series.y))
        (lines if series.line else bars).ser.append(drawn)

    # Without `auto=False`, Excel would space dates by the calendar.
    labels = TextAxis(axId=_X_AXIS, crossAx=_Y_AXIS, axPos="b" if is_upright else "l", auto=False)
    values = NumericAxis(axId=_Y_AXIS, crossAx=_X_AXIS, axPos="l" if is_upright else "b")
    bars.x_axis, bars.y_axis = _axis(chart.x, labels), _number_axis(chart.y, values)
    labels.crosses, values.crosses, values.crossBetween = "autoZero", "autoZero", "between"
    if is_upright:
        labels.tickLblSkip = math.ceil(len(cells.values(chart.series[0].x)) / _MOST_LABELS)
    else:
        labels.scaling.orientation, labels.tickLblSkip = "maxMin", 1
        values.crosses, values.tickLblPos = "max", "nextTo"
    if not chart.right:
        return [bars]

    lines.x_axis = TextAxis(axId=_HIDDEN_X_AXIS, crossAx=_RIGHT_AXIS, axPos="b", auto=False, delete=True)
    lines.y_axis = right = _axis(
        chart.right, NumericAxis(axId=_RIGHT_AXIS, crossAx=_HIDDEN_X_AXIS, axPos="r")
    )
    right.crosses, right.crossBetween, right.tickLblPos, right.majorGridlines = (
        "max",
        "between",
        "nextTo",
        None,
    )
    return [bars, lines]


def _title(text: str, size: int, bold: bool = False) -> Title:
    font = CharacterProperties(sz=100 * size, b=bold)
    paragraph = Paragraph(pPr=ParagraphProperties(defRPr=font), r=[RegularTextRun(font, printable(text))])
    return Title(tx=Text(rich=RichText(p=[paragraph])), overlay=False)


def _axis(axis: Axis, drawn: DrawnAxis) -> DrawnAxis:
    drawn.title = _title(axis.title, 10) if axis.title else None
    drawn.scaling.min, drawn.scaling.max = axis.low, axis.high
    drawn.numFmt = NumFmt(axis.number_format, sourceLinked=False)
    drawn.spPr = GraphicalProperties(ln=LineProperties(solidFill=_AXIS_COLOR))
    # Excel hides an axis that does not say otherwise.
    drawn.delete, drawn.tickLblPos = False, "low"
    return drawn


def _number_axis(axis: Axis, drawn: NumericAxis) -> NumericAxis:
    drawn.majorGridlines = ChartLines(GraphicalProperties(ln=LineProperties(solidFill=_GRID_COLOR)))
    drawn.crosses, drawn.crossBetween, drawn.majorUnit = "min", "midCat", axis.step
    return _axis(axis, drawn)


def _named(number: int, series: Series, look: GraphicalProperties) -> DrawnSeries:
    return DrawnSeries(idx=number, order=number, tx=SeriesLabel(v=printable(series.name)), spPr=look)


def _as_bars(number: int, series: Series) -> DrawnSeries:
    drawn = _named(
        number, series, GraphicalProperties(solidFill=series.color, ln=LineProperties(noFill=True))
    )
    drawn.invertIfNegative = False
    return drawn


def _as_points(number: int, series: Series) -> DrawnSeries:
    line = LineProperties(noFill=True)
    if series.line:
        line = LineProperties(w=_LINE_WIDTH, solidFill=series.color)
        line.prstDash = "dash" if series.line == "dashed" else "solid"
    paint = GraphicalProperties(solidFill=series.color, ln=LineProperties(solidFill=series.color))
    drawn = _named(number, series, GraphicalProperties(ln=line))
    drawn.marker = Marker(series.marker, series.marker_size, paint) if series.marker else Marker("none")
    drawn.smooth = False
    return drawn

"""Builds native charts with openpyxl. They carry their points, for viewers that do not look at cells."""

from __future__ import annotations

from datetime import date, time, timedelta

from openpyxl.chart.axis import ChartLines, NumericAxis
from openpyxl.chart.chartspace import ChartContainer, ChartSpace
from openpyxl.chart.data_source import AxDataSource, NumData, NumDataSource, NumFmt, NumRef, NumVal
from openpyxl.chart.legend import Legend
from openpyxl.chart.marker import Marker
from openpyxl.chart.plotarea import PlotArea
from openpyxl.chart.scatter_chart import ScatterChart
from openpyxl.chart.series import SeriesLabel, XYSeries
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties, RegularTextRun
from openpyxl.utils.cell import absolute_coordinate, coordinate_to_tuple, rows_from_range

from xlcpm.common.cells import quote_sheet
from xlcpm.common.sheets import Axis, Chart, Formula, Series, Sheet
from xlcpm.hosts.files.markup import DECLARATION, printable
from xlcpm.hosts.files.serials import to_serial
from xlcpm.hosts.files.writing.worksheet import xml_of

_X_AXIS, _Y_AXIS = 10, 20
_GRID_COLOR = "E4E7EB"
_AXIS_COLOR = "9AA5B1"
_LINE_WIDTH = 19_050  # 1.5 points


def chart_xml(chart: Chart, sheet: Sheet, date1904: bool) -> bytes:
    series = [_series(number, entry, sheet, date1904) for number, entry in enumerate(chart.series)]
    scatter = ScatterChart(scatterStyle="lineMarker", varyColors=False, ser=series)
    scatter.x_axis = _axis(chart.x, NumericAxis(axId=_X_AXIS, crossAx=_Y_AXIS, axPos="b"))
    scatter.y_axis = _axis(chart.y, NumericAxis(axId=_Y_AXIS, crossAx=_X_AXIS, axPos="l"))
    container = ChartContainer(
        title=_title(chart.title, 12, bold=True),
        autoTitleDeleted=False,
        plotArea=PlotArea(_charts=[scatter]),
        legend=Legend(legendPos="b", overlay=False) if len(series) > 1 else None,
        plotVisOnly=False,
    )
    frame = GraphicalProperties(solidFill="FFFFFF", ln=LineProperties(solidFill=_GRID_COLOR))
    space = ChartSpace(date1904=date1904, roundedCorners=False, chart=container, spPr=frame)
    return (DECLARATION + xml_of(space)).encode()


def _title(text: str, size: int, bold: bool = False) -> Title:
    font = CharacterProperties(sz=100 * size, b=bold)
    paragraph = Paragraph(pPr=ParagraphProperties(defRPr=font), r=[RegularTextRun(font, printable(text))])
    return Title(tx=Text(rich=RichText(p=[paragraph])), overlay=False)


def _axis(axis: Axis, drawn: NumericAxis) -> NumericAxis:
    drawn.title = _title(axis.title, 10)
    drawn.scaling.min, drawn.scaling.max = axis.low, axis.high
    drawn.numFmt = NumFmt(axis.number_format, sourceLinked=False)
    drawn.majorGridlines = ChartLines(GraphicalProperties(ln=LineProperties(solidFill=_GRID_COLOR)))
    drawn.spPr = GraphicalProperties(ln=LineProperties(solidFill=_AXIS_COLOR))
    # Excel hides an axis that does not say otherwise.
    drawn.delete = False
    drawn.tickLblPos, drawn.crosses, drawn.crossBetween = "low", "min", "midCat"
    return drawn


def _series(number: int, series: Series, sheet: Sheet, date1904: bool) -> XYSeries:
    line = LineProperties(noFill=True)
    if series.line:
        line = LineProperties(w=_LINE_WIDTH, solidFill=series.color)
        line.prstDash = "dash" if series.line == "dashed" else "solid"
    paint = GraphicalProperties(solidFill=series.color, ln=LineProperties(solidFill=series.color))
    return XYSeries(
        idx=number,
        order=number,
        tx=SeriesLabel(v=printable(series.name)),
        spPr=GraphicalProperties(ln=line),
        marker=Marker(series.marker, series.marker_size, paint) if series.marker else Marker("none"),
        xVal=AxDataSource(numRef=_reference(series.x, sheet, date1904)),
        yVal=NumDataSource(numRef=_reference(series.y, sheet, date1904)),
        smooth=False,
    )


def _reference(cells: str, sheet: Sheet, date1904: bool) -> NumRef:
    numbers = [_number(sheet, address, date1904) for row in rows_from_range(cells) for address in row]
    points = [NumVal(place, v=number) for place, number in enumerate(numbers) if number is not None]
    cache = NumData(formatCode="General", ptCount=len(numbers), pt=points)
    return NumRef(f"{quote_sheet(sheet.name)}!{absolute_coordinate(cells)}", cache)


def _number(sheet: Sheet, address: str, date1904: bool) -> float | None:
    row, column = coordinate_to_tuple(address)
    values = sheet.rows[row - 1].values if row <= len(sheet.rows) else ()
    content = values[column - 1] if column <= len(values) else None
    value = content.value if isinstance(content, Formula) else content
    if isinstance(value, date | time | timedelta):
        return to_serial(value, date1904)
    return None if isinstance(value, str | bool) else value

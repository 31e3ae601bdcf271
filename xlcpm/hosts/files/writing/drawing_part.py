"""Builds the drawing part of a sheet, which holds its shapes and the frames of its charts."""

from __future__ import annotations

from xlcpm.common.addresses import row_and_column
from xlcpm.common.sheets import Chart, Sheet
from xlcpm.hosts.files.markup import DECLARATION, RELATIONSHIPS, quoted
from xlcpm.hosts.files.package import Package
from xlcpm.hosts.files.workbook import beside_workbook
from xlcpm.hosts.files.writing.shape_xml import anchors, emu

_DRAWINGML = "http://schemas.openxmlformats.org/drawingml/2006"
_DRAWING_TYPE = "application/vnd.openxmlformats-officedocument.drawing+xml"
_CHART_TYPE = "application/vnd.openxmlformats-officedocument.drawingml.chart+xml"
_FIRST_ID = 2


def add_drawing(package: Package, sheet_part: str, sheet: Sheet, date1904: bool) -> str | None:
    """Gives the ID by which the sheet refers to its drawing, or None if it needs none."""
    if not sheet.shapes and not sheet.charts:
        return None
    part = package.free_name(beside_workbook(package, "drawings/drawing{}.xml"))
    anchored = []
    for number, chart in enumerate(sheet.charts, _FIRST_ID):
        # This imports openpyxl, which takes longer than a small schedule does.
        from xlcpm.hosts.files.writing.charts import chart_xml

        chart_part = package.free_name(beside_workbook(package, "charts/chart{}.xml"))
        package.put(chart_part, _CHART_TYPE, [chart_xml(chart, sheet, date1904)])
        anchored.append(_chart_frame(chart, number, package.relate(part, "chart", chart_part)))
    anchored.append(anchors(sheet.shapes, _FIRST_ID + len(sheet.charts)))
    xml = (
        f'{DECLARATION}<xdr:wsDr xmlns:xdr="{_DRAWINGML}/spreadsheetDrawing" xmlns:a="{_DRAWINGML}/main">'
        f"{''.join(anchored)}</xdr:wsDr>"
    )
    package.put(part, _DRAWING_TYPE, [xml.encode()])
    return package.relate(sheet_part, "drawing", part)


def _chart_frame(chart: Chart, number: int, link_id: str) -> str:
    row, column = row_and_column(chart.anchor)
    size = f'cx="{emu(chart.width)}" cy="{emu(chart.height)}"'
    return (
        f"<xdr:oneCellAnchor><xdr:from><xdr:col>{column - 1}</xdr:col><xdr:colOff>0</xdr:colOff>"
        f"<xdr:row>{row - 1}</xdr:row><xdr:rowOff>0</xdr:rowOff></xdr:from><xdr:ext {size}/>"
        '<xdr:graphicFrame macro=""><xdr:nvGraphicFramePr>'
        f'<xdr:cNvPr id="{number}" name="Chart {number}" descr={quoted(chart.title)}/>'
        "<xdr:cNvGraphicFramePr/></xdr:nvGraphicFramePr>"
        '<xdr:xfrm><a:off x="0" y="0"/><a:ext cx="0" cy="0"/></xdr:xfrm>'
        f'<a:graphic><a:graphicData uri="{_DRAWINGML}/chart">'
        f'<c:chart xmlns:c="{_DRAWINGML}/chart" xmlns:r="{RELATIONSHIPS}" r:id="{link_id}"/>'
        "</a:graphicData></a:graphic></xdr:graphicFrame><xdr:clientData/></xdr:oneCellAnchor>"
    )

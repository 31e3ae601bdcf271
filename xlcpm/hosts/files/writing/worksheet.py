"""Builds a worksheet part: openpyxl draws all that surrounds the rows."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain, groupby
from typing import Any

from openpyxl.descriptors.serialisable import Serialisable
from openpyxl.formatting.formatting import ConditionalFormatting
from openpyxl.formatting.rule import Rule
from openpyxl.utils.cell import coordinate_to_tuple
from openpyxl.worksheet.datavalidation import DataValidation, DataValidationList
from openpyxl.worksheet.dimensions import SheetDimension, SheetFormatProperties
from openpyxl.worksheet.filters import AutoFilter
from openpyxl.worksheet.merge import MergeCell, MergeCells
from openpyxl.worksheet.page import PageMargins, PrintPageSetup
from openpyxl.worksheet.pagebreak import Break, RowBreak
from openpyxl.worksheet.properties import Outline, PageSetupProperties, WorksheetProperties
from openpyxl.worksheet.views import Pane, Selection, SheetView, SheetViewList
from openpyxl.xml.functions import tostring

from xlcpm.common.cells import column_letters
from xlcpm.common.errors import InputError
from xlcpm.common.sheets import MOST_DEPTH, DropDown, Formula, Sheet
from xlcpm.hosts.files import sizes
from xlcpm.hosts.files.markup import DECLARATION, MAIN, RELATIONSHIPS, printable
from xlcpm.hosts.files.writing.rows import RowWriter
from xlcpm.hosts.files.writing.styles import StyleTable

_DEFAULT_WIDTH = 9.140625
_DEFAULT_HEIGHT = 15
_WIDEST = 255
_LONGEST_LIST = 255
_FOOTER = "<headerFooter><oddFooter>&amp;L&amp;A&amp;R&amp;P / &amp;N</oddFooter></headerFooter>"
# IDs such as `12` are text on purpose, and should not each wear Excel's green corner.
_IGNORED_ERRORS = '<ignoredErrors><ignoredError sqref="{}" numberStoredAsText="1"/></ignoredErrors>'


def worksheet_xml(
    sheet: Sheet, styles: StyleTable, date1904: bool, drawing_id: str | None
) -> Iterator[bytes]:
    """Gives the part in chunks. Rows are drawn, and their styles added, only as chunks are asked for."""
    rows = RowWriter(sheet, styles, date1904)
    if len(sheet.rows) > sizes.ROWS or rows.width > sizes.COLUMNS:
        raise InputError(f'The sheet "{sheet.name}" would be larger than Excel allows. Split the project.')
    head = [
        f'{DECLARATION}<worksheet xmlns="{MAIN}" xmlns:r="{RELATIONSHIPS}">',
        *map(xml_of, _before_columns(sheet, rows.width, styles.width_scale)),
        _columns(sheet, styles),
        "<sheetData>",
    ]
    tail = [
        "</sheetData>",
        *map(xml_of, _after_rows(sheet, styles)),
        _FOOTER,
        xml_of(RowBreak(brk=[Break(row) for row in sheet.page.breaks])) if sheet.page.breaks else "",
        _IGNORED_ERRORS.format(_extent(sheet, rows.width)),
        f'<drawing r:id="{drawing_id}"/>' if drawing_id else "",
        "</worksheet>",
    ]
    return chain(["".join(head).encode()], rows.chunks(), ["".join(tail).encode()])


def xml_of(item: Serialisable) -> str:
    xml: Any = tostring(item.to_tree())  # Bytes, whatever openpyxl's stubs say.
    return str(xml, "utf-8")


def _extent(sheet: Sheet, width: int) -> str:
    return f"A1:{column_letters(width or 1)}{len(sheet.rows) or 1}"


def _before_columns(sheet: Sheet, width: int, scale: float) -> Iterator[Serialisable]:
    depth = min(max((row.depth for row in sheet.rows), default=0), MOST_DEPTH)
    yield WorksheetProperties(
        outlinePr=Outline(summaryBelow=False) if depth else None,
        tabColor=sheet.tab_color and "FF" + sheet.tab_color,
        pageSetUpPr=PageSetupProperties(fitToPage=True),
    )
    yield SheetDimension(_extent(sheet, width))
    yield SheetViewList([_view(sheet)])  # type: ignore[arg-type]
    yield SheetFormatProperties(
        defaultColWidth=None if scale == 1 else _DEFAULT_WIDTH * scale,
        defaultRowHeight=_DEFAULT_HEIGHT,
        # Shapes are placed in points, so the rows under them must not follow the user's font.
        customHeight=True if sheet.shapes else None,
        outlineLevelRow=depth or None,
    )


def _view(sheet: Sheet) -> SheetView:
    """No tab is marked as selected: the active one is so anyway, and a second would make a group."""
    view = SheetView(showGridLines=sheet.gridlines, workbookViewId=0)
    if sheet.freeze and sheet.freeze != "A1":
        above, left = (number - 1 for number in coordinate_to_tuple(sheet.freeze))
        view.pane = Pane(left or None, above or None, sheet.freeze, state="frozen")
        view.pane.activePane = "bottomRight" if above and left else "bottomLeft" if above else "topRight"
        view.selection = [Selection(view.pane.activePane, activeCell=sheet.freeze, sqref=sheet.freeze)]
    return view


def _columns(sheet: Sheet, styles: StyleTable) -> str:
    entries, last, scale = [], 0, styles.width_scale
    for (width, style, hidden), run in groupby(sheet.columns):
        first, last = last + 1, last + len(list(run))
        if width is None and style is None and not hidden:
            continue
        scaled = min(_WIDEST, (_DEFAULT_WIDTH if width is None else width) * scale)
        extras = (f' style="{styles.cell(style)}"' if style else "") + (' hidden="1"' if hidden else "")
        entries.append(f'<col min="{first}" max="{last}" width="{scaled:g}" customWidth="1"{extras}/>')
    return f"<cols>{''.join(entries)}</cols>" if entries else ""


def _after_rows(sheet: Sheet, styles: StyleTable) -> Iterator[Serialisable]:
    if sheet.filter:
        yield AutoFilter(sheet.filter)
    if sheet.merged:
        yield MergeCells(mergeCell=[MergeCell(cells) for cells in sheet.merged])
    yield from _conditional_formats(sheet, styles)
    if sheet.drop_downs:
        yield DataValidationList(dataValidation=[_validation(entry) for entry in sheet.drop_downs])
    yield PageMargins(left=0.5, right=0.5, top=0.6, bottom=0.7, header=0.3, footer=0.3)
    yield PrintPageSetup(
        orientation="landscape" if sheet.page.landscape else "portrait",
        fitToWidth=sheet.page.pages_wide,
        fitToHeight=sheet.page.pages_tall,
    )


def _conditional_formats(sheet: Sheet, styles: StyleTable) -> Iterator[ConditionalFormatting]:
    """A range gets one element, as LibreOffice heeds only one of several that cover the same cells."""
    by_range: dict[str, list[Rule]] = {}
    for priority, (cells, formula, style) in enumerate(sheet.rules, 1):
        rule = Rule("expression", dxfId=styles.rule(style), priority=priority, formula=[printable(formula)])
        by_range.setdefault(cells, []).append(rule)
    for cells, rules in by_range.items():
        yield ConditionalFormatting(cells, cfRule=rules)


def _validation(drop_down: DropDown) -> DataValidation:
    choices = drop_down.choices
    return DataValidation(
        type="list",
        sqref=drop_down.cells,
        formula1=choices.text if isinstance(choices, Formula) else _inline_list(choices),
        allowBlank=True,
        showErrorMessage=drop_down.strict,
    )


def _inline_list(choices: Sequence[str]) -> str:
    joined = ",".join(choices)
    if len(joined) > _LONGEST_LIST or any("," in choice for choice in choices):
        raise ValueError(f"Excel cannot hold these choices in a list; put them in cells: {joined}")
    return '"' + printable(joined).replace('"', '""') + '"'

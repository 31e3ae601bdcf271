"""Builds a worksheet part: its rows, and all that surrounds them, in the order of the schema."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain, groupby

from xlcpm.common.addresses import row_and_column
from xlcpm.common.cells import column_letters
from xlcpm.common.errors import InputError
from xlcpm.common.sheets import MOST_DEPTH, DropDown, Formula, Page, Sheet
from xlcpm.hosts.files import sizes
from xlcpm.hosts.files.markup import DECLARATION, MAIN, RELATIONSHIPS, escape, printable, quoted
from xlcpm.hosts.files.writing.rows import RowWriter
from xlcpm.hosts.files.writing.styles import StyleTable

_DEFAULT_WIDTH = 9.140625
_DEFAULT_HEIGHT = 15
_WIDEST = 255
_LONGEST_LIST = 255
_MARGINS = '<pageMargins left="0.5" right="0.5" top="0.6" bottom="0.7" header="0.3" footer="0.3"/>'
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
        *_before_columns(sheet, rows.width, styles.width_scale),
        _columns(sheet, styles),
        "<sheetData>",
    ]
    tail = [
        "</sheetData>",
        *_after_rows(sheet, styles),
        *_printing(sheet.page),
        _IGNORED_ERRORS.format(_extent(sheet, rows.width)),
        f'<drawing r:id="{drawing_id}"/>' if drawing_id else "",
        "</worksheet>",
    ]
    return chain(["".join(head).encode()], rows.chunks(), ["".join(tail).encode()])


def _tag(name: str, content: str = "", /, **attributes: str | float | None) -> str:
    """An element around XML that is already escaped. An attribute that is None is left out."""
    texts = ((key, int(value) if isinstance(value, bool) else value) for key, value in attributes.items())
    opening = name + "".join(f" {key}={quoted(str(text))}" for key, text in texts if text is not None)
    return f"<{opening}>{content}</{name}>" if content else f"<{opening}/>"


def _list(name: str, entries: Sequence[str], **attributes: int) -> str:
    return _tag(name, "".join(entries), count=len(entries), **attributes) if entries else ""


def _extent(sheet: Sheet, width: int) -> str:
    return f"A1:{column_letters(width or 1)}{len(sheet.rows) or 1}"


def _before_columns(sheet: Sheet, width: int, scale: float) -> Iterator[str]:
    depth = min(max((row.depth for row in sheet.rows), default=0), MOST_DEPTH)
    tab = _tag("tabColor", rgb="FF" + sheet.tab_color) if sheet.tab_color else ""
    outline = _tag("outlinePr", summaryBelow=False) if depth else ""
    yield _tag("sheetPr", tab + outline + _tag("pageSetUpPr", fitToPage=True))
    yield _tag("dimension", ref=_extent(sheet, width))
    # No tab is marked as selected: the active one is so anyway, and a second would make a group.
    view = _tag("sheetView", _panes(sheet.freeze), showGridLines=sheet.gridlines, workbookViewId=0)
    yield _tag("sheetViews", view)
    yield _tag(
        "sheetFormatPr",
        baseColWidth=8,
        defaultColWidth=None if scale == 1 else _DEFAULT_WIDTH * scale,
        defaultRowHeight=_DEFAULT_HEIGHT,
        # Shapes are placed in points, so the rows under them must not follow the user's font.
        customHeight=True if sheet.shapes else None,
        outlineLevelRow=depth or None,
    )


def _panes(freeze: str | None) -> str:
    if not freeze or freeze == "A1":
        return _tag("selection", activeCell="A1", sqref="A1")
    above, left = (number - 1 for number in row_and_column(freeze))
    active = "bottomRight" if above and left else "bottomLeft" if above else "topRight"
    pane = _tag(
        "pane",
        xSplit=left or None,
        ySplit=above or None,
        topLeftCell=freeze,
        activePane=active,
        state="frozen",
    )
    return pane + _tag("selection", pane=active, activeCell=freeze, sqref=freeze)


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


def _after_rows(sheet: Sheet, styles: StyleTable) -> Iterator[str]:
    if sheet.filter:
        yield _tag("autoFilter", ref=sheet.filter)
    yield _list("mergeCells", [_tag("mergeCell", ref=cells) for cells in sheet.merged])
    yield from _conditional_formats(sheet, styles)
    yield _list("dataValidations", [_validation(entry) for entry in sheet.drop_downs])


def _printing(page: Page) -> Iterator[str]:
    yield _MARGINS
    orientation = "landscape" if page.landscape else "portrait"
    yield _tag("pageSetup", orientation=orientation, fitToWidth=page.pages_wide, fitToHeight=page.pages_tall)
    yield _FOOTER
    breaks = [_tag("brk", id=row, max=sizes.COLUMNS - 1, man=True) for row in page.breaks]
    yield _list("rowBreaks", breaks, manualBreakCount=len(breaks))


def _conditional_formats(sheet: Sheet, styles: StyleTable) -> Iterator[str]:
    """A range gets one element, as LibreOffice heeds only one of several that cover the same cells."""
    by_range: dict[str, list[str]] = {}
    for priority, (cells, formula, style) in enumerate(sheet.rules, 1):
        test = _tag("formula", escape(printable(formula)))
        rule = _tag("cfRule", test, type="expression", priority=priority, dxfId=styles.rule(style))
        by_range.setdefault(cells, []).append(rule)
    for cells, rules in by_range.items():
        yield _tag("conditionalFormatting", "".join(rules), sqref=cells)


def _validation(drop_down: DropDown) -> str:
    cells, choices, strict = drop_down
    source = _tag("formula1", escape(choices.text if isinstance(choices, Formula) else _inline_list(choices)))
    return _tag("dataValidation", source, type="list", sqref=cells, allowBlank=True, showErrorMessage=strict)


def _inline_list(choices: Sequence[str]) -> str:
    joined = ",".join(choices)
    if len(joined) > _LONGEST_LIST or any("," in choice for choice in choices):
        raise ValueError(f"Excel cannot hold these choices in a list; put them in cells: {joined}")
    return '"' + printable(joined).replace('"', '""') + '"'

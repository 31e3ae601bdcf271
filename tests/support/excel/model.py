"""Adds to pyOpenVBA's model of Excel the members that the shim needs and it lacks.

Each must be in Excel's type library, of which pyOpenVBA has a list. What they do is our reading of
Microsoft's documentation, and errs on the unkind side: a copied chart keeps reading the file it came from,
shapes are left behind unless they are tied to cells, row groups are neither cleared nor copied with cells,
and a formula that names a sheet may not be copied.
"""

import copy
import re
from dataclasses import replace
from pathlib import Path
from unittest import mock

import openpyxl
from pyopenvba._a1 import quote_sheet
from pyopenvba.apps.excel import _model as excel
from pyopenvba.apps.excel._shapes import ShapeObject
from pyopenvba.apps.excel._windows import Window
from pyopenvba.exceptions import VBAUnsupportedError
from pyopenvba.interpreter._inventory import member_exists
from pyopenvba.interpreter._objects import MemberSpec, VBACollection, VBAObject
from pyopenvba.interpreter._values import EMPTY, MISSING, VBAErrorValue, VBAInt, error

from xlcpm.hosts.excel import system

NO_COLOR = -4142
PLACEMENTS = {"twoCellAnchor": 1, "oneCellAnchor": 2, "absoluteAnchor": 3}
SUMMARY_ABOVE, SUMMARY_BELOW = 0, 1
NO_CALLER = VBAErrorValue(2023)
WHOLE_SHEET = (1_048_576, 16_384)
MAC_PROGRAM = "/Applications/Microsoft Excel.app"
WINDOWS_PROGRAM = r"C:\Program Files (x86)\Microsoft Office\root\Office16"
MARGINS = ("Left", "Right", "Top", "Bottom", "Header", "Footer")
BLANK_PAGE = {
    "Orientation": 1,
    "Zoom": 100,
    "FitToPagesWide": 1,
    "FitToPagesTall": 1,
    **dict.fromkeys(["PrintArea", "PrintTitleRows", "PrintTitleColumns"], ""),
    **dict.fromkeys(["LeftFooter", "CenterFooter", "RightFooter"], ""),
    **{f"{side}Margin": 50.4 for side in MARGINS},
}


class Bag(VBAObject):
    """An object of Excel's that has these properties and no others."""

    def __init__(self, kind, **properties):
        assert all(member_exists(kind, name, "excel") for name in properties)
        self.vba_type_name = kind
        self.properties = {name.lower(): value for name, value in properties.items()}

    def vba_get(self, name, args=(), named=None):
        value = self.properties[name.lower()]
        return value(*args) if callable(value) else value

    def vba_set(self, name, value, args=(), named=None, by_ref=False):
        assert name.lower() in self.properties
        self.properties[name.lower()] = value


class Tab(Bag):
    def vba_set(self, name, value, args=(), named=None, by_ref=False):
        color = value if name.lower() == "color" else False
        self.properties = {"color": color, "colorindex": 1 if color else NO_COLOR}


class Page(Bag):
    """Counts the talks with the printer: one for each read, and one for each change that is not held back."""

    def __init__(self, app, **properties):
        super().__init__("PageSetup", **properties)
        self.app = app

    def _talk(self):
        self.app.printer_talks = getattr(self.app, "printer_talks", 0) + 1

    def vba_get(self, name, args=(), named=None):
        self._talk()
        return super().vba_get(name)

    def vba_set(self, name, value, args=(), named=None, by_ref=False):
        if self.app.vba_get("PrintCommunication"):
            self._talk()
        if (
            name.startswith("FitToPages")
            and value is not False
            and not (isinstance(value, int) and value > 0)
        ):
            raise error(1004, f"Unable to set the {name} property of the PageSetup class")
        super().vba_set(name, value)


class Nothing(VBACollection):
    def vba_items(self):
        return []


class Extras:
    """What pyOpenVBA does not keep of a sheet."""

    def __init__(self, app):
        self.page = Page(app, **BLANK_PAGE)
        self.tab = Tab("Tab", Color=False, ColorIndex=NO_COLOR)
        self.rules = []
        self.placements = {}
        self.charts = {}
        self.levels = {}
        self.outline = Bag("Outline", SummaryRow=SUMMARY_BELOW)


def extras(sheet):
    return sheet.__dict__.setdefault("extras", Extras(sheet.book.application))


def load(app, path):
    book = ORIGINAL_OPEN(app.workbooks_, str(path))
    source = openpyxl.load_workbook(path)
    book.date1904 = source.epoch.year == 1904
    for sheet in book.sheets_:
        _read_extras(sheet, source[sheet.name])
    return book


def _read_extras(sheet, source):
    own = extras(sheet)
    setup, footer, fit = source.page_setup, source.oddFooter, source.sheet_properties.pageSetUpPr
    own.page = Page(
        sheet.book.application,
        Orientation=2 if setup.orientation == "landscape" else 1,
        Zoom=False if fit and fit.fitToPage else 100,
        FitToPagesWide=1 if setup.fitToWidth is None else setup.fitToWidth or False,
        FitToPagesTall=1 if setup.fitToHeight is None else setup.fitToHeight or False,
        PrintArea=(source.print_area or "").rpartition("!")[2],
        PrintTitleRows=source.print_title_rows or "",
        PrintTitleColumns=source.print_title_cols or "",
        **{f"{side}Footer": getattr(footer, side.lower()).text or "" for side in ("Left", "Center", "Right")},
        **{f"{side}Margin": 72 * getattr(source.page_margins, side.lower()) for side in MARGINS},
    )
    if color := source.sheet_properties.tabColor:
        own.tab = Tab("Tab", Color=color.rgb, ColorIndex=1)
    own.rules = [
        (str(cells.sqref), rule.formula, repr(rule.dxf))
        for cells in source.conditional_formatting
        for rule in cells.rules
    ]
    own.levels = {number: row.outlineLevel for number, row in source.row_dimensions.items()}
    if (outline := source.sheet_properties.outlinePr) and outline.summaryBelow is False:
        own.outline.vba_set("SummaryRow", SUMMARY_ABOVE)
    own.placements = {
        id(shape): PLACEMENTS[re.match(r"<xdr:(\w+)", shape.source)[1]] for shape in sheet.shapes_
    }
    frames = [shape for shape in sheet.shapes_ if shape.kind == "chart"]
    for frame, chart in zip(frames, source._charts, strict=True):
        own.charts[id(frame)] = [
            Bag("Series", XValues=f"={(x.numRef or x.strRef).f}", Values=f"={y.numRef.f}")
            for plot in chart._charts
            for x, y in ((series.xVal or series.cat, series.yVal or series.val) for series in plot.series)
        ]


def appearance(sheet):
    """All that a user could see of a sheet, to compare it with another."""
    own, view = extras(sheet), sheet.view

    def look(style):
        return style and (style.number_format, style.font, style.fill, style.border, style.alignment)

    return {
        "cells": {
            place: cell.formula or cell.value
            for place, cell in sheet.cells_.items()
            if cell.formula or cell.value is not EMPTY
        },
        "styles": {place: look(cell.style) for place, cell in sheet.cells_.items() if cell.style},
        "heights": {
            number: (row.height, row.hidden) for number, row in sheet.dims.rows.items() if row.height
        },
        "widths": {number: (column.width, column.hidden) for number, column in sheet.dims.columns.items()},
        "groups": {
            number: (level, own.outline.vba_get("SummaryRow"))
            for number, level in own.levels.items()
            if level
        },
        "merged": sorted((area.top, area.left, area.bottom, area.right) for area in sheet.merged_areas),
        "rules": own.rules,
        "drop-downs": len(sheet.validations),
        "shapes": [(s.name, s.text, s.left, s.top, own.placements[id(s)]) for s in sheet.shapes_],
        "charts": [[series.properties for series in chart] for chart in own.charts.values()],
        "filter": sheet.auto_filter and sheet.vba_get("AutoFilter").vba_get("Range").Address(),
        "window": (view.state.removesuffix("Split"), view.rows, view.columns, view.gridlines),
        "page": own.page.properties,
        "tab": own.tab.properties["color"],
        "names": sorted(
            (name.entry.name, name.entry.refers_to, name.entry.visible, name.entry.comment)
            for name in sheet.vba_get("Names").vba_items()
            if not name.entry.name.endswith(("Print_Area", "Print_Titles", "_FilterDatabase"))
        ),
    }


def _define(owner, name, getter, setter=None, parameters=(), kind="property"):
    assert name.lower() in owner._vba_members or member_exists(owner.vba_type_name, name, "excel"), name
    owner._vba_members[name.lower()] = MemberSpec(name, kind, getter, setter, parameters=parameters)


def _attribute(owner, name, default):
    key = name.lower()
    _define(
        owner, name, lambda self: getattr(self, key, default), lambda self, value: setattr(self, key, value)
    )


def _is_whole(cells):
    return (cells.first.rows, cells.first.columns) == WHOLE_SHEET


def _open(books, filename, update_links, read_only):
    assert (update_links, read_only) in [(0, True), (MISSING, MISSING)]
    if any(book.name.casefold() == Path(filename).name.casefold() for book in books.books):
        raise error(1004, "Excel can't open two workbooks with the same name at the same time.")
    return load(books.application, _in_reach(filename))


def _in_reach(filename):
    if system.on_mac() and not Path(filename).is_relative_to(system.mac_sandbox()):
        raise VBAUnsupportedError("Excel on a Mac would ask the user for access to the file")
    return filename


def _add(books, template):
    if template is MISSING:
        return ORIGINAL_ADD(books)
    book = load(books.application, _in_reach(template))
    book.name, book.path = f"{Path(template).stem}1", ""
    return book


def _clear(cells):
    if not _is_whole(cells):
        return ORIGINAL_CLEAR(cells)
    sheet = cells.sheet
    if sheet.protection:
        raise error(1004, "The cell or chart you're trying to change is on a protected sheet.")
    sheet.cells_, sheet.array_formulas, sheet.merged_areas, sheet.validations = {}, {}, [], []
    extras(sheet).rules = []
    sheet.shape_changed()
    return True


def _copy(cells, destination):
    if not _is_whole(cells):
        return ORIGINAL_COPY(cells, destination)
    source, target = cells.sheet, destination.sheet
    assert destination.Address() == "$A$1"
    if any("!" in cell.formula for cell in source.cells_.values()) or any(
        name.visible and "Print_" not in name.name and ("!" not in name.name or source.name in name.name)
        for name in source.book.names_.entries
    ):
        raise VBAUnsupportedError("a copied formula would refer to the workbook that it came from")
    _refuse_linked_rules(source)
    if target.merged_areas:
        raise error(1004, "We can't do that to a merged cell.")
    target.cells_ = {
        place: replace(cell, xf=-1, stale=bool(cell.formula)) for place, cell in source.cells_.items()
    }
    target.dims = source.dims.copied(target)
    target.merged_areas, target.validations = list(source.merged_areas), list(source.validations)
    theirs, ours = extras(source), extras(target)
    ours.rules += theirs.rules
    for shape in source.shapes_:
        if theirs.placements[id(shape)] == 1 and source.book.application.vba_get("CopyObjectsWithCells"):
            target.shapes_.append(twin := copy.copy(shape))
            ours.placements[id(twin)] = theirs.placements[id(shape)]
            if id(shape) in theirs.charts:
                ours.charts[id(twin)] = [_reading(source.book, one) for one in theirs.charts[id(shape)]]
    target.shape_changed()
    return True


def _refuse_linked_rules(sheet):
    texts = [text for _, formulas, _ in extras(sheet).rules for text in formulas]
    if any("!" in text for text in texts + [repr(rule.formula1) for rule in sheet.validations]):
        raise VBAUnsupportedError("a copied rule would refer to the workbook that it came from")


def _copy_sheet(source, after):
    """pyOpenVBA copies cells, names, sizes and panes, and refuses links. The rest is added here."""
    if source.book is not after.book:
        _refuse_linked_rules(source)
    with mock.patch.multiple(source, shapes_=[], validations=[], notes=type(source.notes)(), part_name=""):
        ORIGINAL_COPY_SHEET(source, After=after)
    target = after.book.sheets_[after.book.sheets_.index(after) + 1]
    for cell in target.cells_.values():
        cell.xf = -1
    target.validations, target.notes = list(source.validations), copy.copy(source.notes)
    target.auto_filter = copy.copy(source.auto_filter)
    theirs, ours = extras(source), extras(target)
    ours.page.properties, ours.tab.properties = dict(theirs.page.properties), dict(theirs.tab.properties)
    ours.rules, ours.levels = list(theirs.rules), dict(theirs.levels)
    ours.outline.properties = dict(theirs.outline.properties)
    for shape in source.shapes_:
        target.shapes_.append(twin := copy.copy(shape))
        ours.placements[id(twin)] = theirs.placements[id(shape)]
        if id(shape) in theirs.charts:
            ours.charts[id(twin)] = [
                Bag(
                    "Series",
                    XValues=x.replace(source.name, target.name),
                    Values=y.replace(source.name, target.name),
                )
                for x, y in (series.properties.values() for series in theirs.charts[id(shape)])
            ]
    return EMPTY


def _rename(sheet, name):
    """Defined names follow their sheet. pyOpenVBA leaves them behind, and takes any name."""
    if not 0 < len(name) <= 31 or re.search(r"[][:*?/\\]", name):
        raise error(1004, "You typed an invalid name for a sheet or chart.")
    old, new = (f"{quote_sheet(one)}!" for one in (sheet.name, name))
    ORIGINAL_RENAME(sheet, name)
    for entry in sheet.book.names_.entries:
        entry.name, entry.refers_to = entry.name.replace(old, new), entry.refers_to.replace(old, new)


def _reading(book, series):
    x, y = (f"=[{book.name}]{reference[1:]}" for reference in series.properties.values())
    return Bag("Series", XValues=x, Values=y)


def _delete(shape):
    extras(shape.sheet).charts.pop(id(shape.shape), None)
    return ORIGINAL_DELETE(shape)


def _chart_object(sheet, index):
    if index is MISSING:
        return Bag("ChartObjects", Count=len(extras(sheet).charts))
    series = list(extras(sheet).charts.values())[index - 1]
    return Bag("ChartObject", Chart=Bag("Chart", SeriesCollection=lambda number: series[number - 1]))


def _on_time(app, when, procedure, schedule):
    timer = (when.to_datetime(), procedure)
    if schedule is not False:
        app.timers.append(timer)
    elif timer in app.timers:
        app.timers.remove(timer)
    else:
        raise error(1004, "Method 'OnTime' of object '_Application' failed")


def _input_box(app, prompt, title, kind):
    assert kind == 2 and len(prompt) <= 255
    app.questions.append(prompt)
    return app.answers.pop(0)


def _file_dialog(app, suggestion, filters):
    """The filters are pairs of a title and its patterns. Excel for Mac fails on them."""
    if filters is not MISSING:
        if system.on_mac():
            raise error(1004, "Method of object '_Application' failed")
        assert re.fullmatch(r"(?:[^,]+,\*\.\w+(?:;\*\.\w+)*(?:,|$))+", filters) and len(filters) <= 255
    app.file_dialogs.append((suggestion, None if filters is MISSING else filters))
    return app.answers.pop(0)


def _open_dialog(app, filters):
    chosen = _file_dialog(app, None, filters)
    assert chosen is False or Path(chosen).is_file(), "this dialog gives only a file that exists"
    return chosen


def _macro_options(app, macro, description, category, arguments):
    addin = app.vba_get("ThisWorkbook")
    if addin.vba_get("IsAddin") or not addin.vba_get("Windows", [1]).vba_get("Visible"):
        raise error(1004, "Cannot edit a macro on a hidden workbook.")
    app.__dict__.setdefault("wizard", {})[macro] = (description, category, list(arguments.elements()))


def _set_is_addin(book, hidden):
    """An add-in that stops being one gets a window, in front. When it goes, any other may come forward."""
    book.isaddin, app = hidden, book.application
    if hidden:
        app.workbooks_.books.remove(book)
    else:
        app.workbooks_.books.append(book)
    if app.workbooks_.books:
        (app.workbooks_.books[0] if hidden else book).Activate()
    else:
        app.active_book = None


def _set_status_bar(app, text):
    if text and len(text) > 255:
        raise error(1004, "Method 'StatusBar' of object '_Application' failed")
    app.status_bar = text
    app.__dict__.setdefault("statuses", []).append(text)


def _threaded_comments(sheet):
    """Unless a test says how many there are, this is an Excel from before they existed."""
    if not hasattr(sheet, "threads"):
        raise error(438)
    return Bag("CommentsThreaded", Count=sheet.threads)


def _outline_level(row):
    assert (row.first.rows, row.first.columns) == (1, WHOLE_SHEET[1])
    return VBAInt(1 + extras(row.sheet).levels.get(row.first.top, 0), "Long")


def _set_outline_level(rows, level):
    assert rows.first.columns == WHOLE_SHEET[1]
    if not 1 <= level <= 8:
        raise error(1004, "Unable to set the OutlineLevel property of the Range class")
    extras(rows.sheet).levels |= dict.fromkeys(range(rows.first.top, rows.first.bottom + 1), level - 1)


def _clear_outline(cells):
    assert _is_whole(cells)
    extras(cells.sheet).levels = {}


def _set_placement(shape, value):
    extras(shape.sheet).placements[id(shape.shape)] = value


ORIGINAL_OPEN, ORIGINAL_ADD = excel.Workbooks.Open, excel.Workbooks.Add
ORIGINAL_CLEAR, ORIGINAL_COPY, ORIGINAL_DELETE = excel.Range.Clear, excel.Range.Copy, ShapeObject.Delete
ORIGINAL_COPY_SHEET, ORIGINAL_RENAME = excel.Worksheet.Copy, excel.Worksheet._set_name

# pyOpenVBA cuts a range's values down to the cells in use. Excel does not, but whole columns would be slow.
_used_part = excel.Range.bounded
excel.Range.bounded = lambda cells: (
    cells.first if cells.first.rows * cells.first.columns < 10**5 else _used_part(cells)
)

_attribute(excel.Application, "CopyObjectsWithCells", True)
_attribute(excel.Application, "EnableCancelKey", 1)
_attribute(excel.Application, "Caller", NO_CALLER)
_attribute(excel.Application, "Hwnd", VBAInt(4242, "Long"))
_attribute(excel.Application, "PrintCommunication", True)
_attribute(excel.Workbook, "Date1904", False)
_define(
    excel.Workbook,
    "IsAddin",
    lambda book: getattr(book, "isaddin", book.name.endswith(".xlam")),
    _set_is_addin,
)
_define(
    Window,
    "Visible",
    lambda window: getattr(window.book, "shown", True),
    lambda window, shown: setattr(window.book, "shown", shown),
)
_define(excel.Worksheet, "Copy", _copy_sheet, None, ("After",), "method")
_attribute(excel.Workbook, "Excel8CompatibilityMode", False)
_define(excel.Application, "StatusBar", lambda app: app.status_bar, _set_status_bar)
_define(excel.Application, "Path", lambda app: MAC_PROGRAM if system.on_mac() else WINDOWS_PROGRAM)
_define(excel.Application, "OnTime", _on_time, None, ("EarliestTime", "Procedure", "Schedule"), "method")
_define(excel.Application, "InputBox", _input_box, None, ("Prompt", "Title", "Type"), "method")
_define(excel.Application, "GetOpenFilename", _open_dialog, None, ("FileFilter",), "method")
_define(
    excel.Application, "GetSaveAsFilename", _file_dialog, None, ("InitialFilename", "FileFilter"), "method"
)
_WIZARD = ("Macro", "Description", "Category", "ArgumentDescriptions")
_define(excel.Application, "MacroOptions", _macro_options, None, _WIZARD, "method")
_define(excel.Workbooks, "Open", _open, None, ("Filename", "UpdateLinks", "ReadOnly"), "method")
_define(excel.Workbooks, "Add", _add, None, ("Template",), "method")
_define(excel.Worksheet, "PageSetup", lambda sheet: extras(sheet).page)
_define(excel.Worksheet, "CommentsThreaded", _threaded_comments)
_define(excel.Worksheet, "Name", lambda sheet: sheet.name, _rename)
_define(excel.Worksheet, "Tab", lambda sheet: extras(sheet).tab)
_define(excel.Worksheet, "PivotTables", lambda sheet: Nothing(), kind="method")
_define(excel.Worksheet, "ChartObjects", _chart_object, None, ("Index",), "method")
_define(excel.Worksheet, "Outline", lambda sheet: extras(sheet).outline)
_define(excel.Range, "OutlineLevel", _outline_level, _set_outline_level)
_define(excel.Range, "ClearOutline", _clear_outline, kind="method")
_define(excel.Range, "Clear", _clear, kind="method")
_define(excel.Range, "Copy", _copy, None, ("Destination",), "method")
_define(ShapeObject, "Delete", _delete, kind="method")
_define(
    ShapeObject, "Placement", lambda shape: extras(shape.sheet).placements[id(shape.shape)], _set_placement
)

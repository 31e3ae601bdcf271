"""Puts sheets into a workbook's package. Of the user's parts, only the lists that must name them change."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from xlcpm.common.sheets import RESULT_PREFIX, Sheet
from xlcpm.hosts.files import sizes
from xlcpm.hosts.files.faults import FileError, NameTakenError
from xlcpm.hosts.files.markup import (
    MAIN,
    RELATIONSHIPS,
    Element,
    add,
    child,
    encode_text,
    ensure,
    is_on,
    whole,
)
from xlcpm.hosts.files.package import ROOT, Package
from xlcpm.hosts.files.workbook import WORKSHEET_TYPE, Slot, beside_workbook, slots, uses_1904, workbook_part
from xlcpm.hosts.files.writing.defined_names import set_names
from xlcpm.hosts.files.writing.drawing_part import add_drawing
from xlcpm.hosts.files.writing.keeping import SELECTED, keep
from xlcpm.hosts.files.writing.styles import StyleTable
from xlcpm.hosts.files.writing.theme import theme_xml
from xlcpm.hosts.files.writing.worksheet import worksheet_xml
from xlcpm.hosts.typed_over import Copy

_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.{}+xml"
_THEME = "xl/theme/theme1.xml"
_ORDER = (
    "fileVersion",
    "fileSharing",
    "workbookPr",
    "AlternateContent",
    "revisionPtr",
    "workbookProtection",
    "bookViews",
    "sheets",
    "functionGroups",
    "externalReferences",
    "definedNames",
    "calcPr",
)
# Other parts of the workbook refer to these, and would be left pointing at nothing.
_ENTANGLED = {"table": "table", "pivotTable": "PivotTable", "slicer": "slicer", "timeline": "timeline"}
_HEAD_BYTES = 16_384


def blank_package(date1904: bool) -> Package:
    """Makes a workbook that has no sheets yet."""
    package, part = Package(), "xl/workbook.xml"
    workbook = package.edit(part, f'<workbook xmlns="{MAIN}" xmlns:r="{RELATIONSHIPS}"/>')
    add(workbook, "workbookPr", date1904=str(int(date1904)))
    package.set_content_type(part, _TYPE.format("sheet.main"))
    package.relate(ROOT, "officeDocument", part)
    package.put(_THEME, "application/vnd.openxmlformats-officedocument.theme+xml", [theme_xml()])
    package.relate(part, "theme", _THEME)
    return package


def graft(package: Package, sheets: Sequence[Sheet], shown: int = 0, copies: Sequence[Copy] = ()) -> None:
    """Adds the sheets at the end, or replaces those of an earlier run where they are. Copies come last."""
    part = workbook_part(package)
    workbook = package.edit(part)
    _check_changeable(package, workbook)
    present = slots(package)
    earlier = [_earlier_result(package, present, sheet) for sheet in sheets]
    if (copies or None in earlier) and is_on(child(workbook, "workbookProtection"), "lockStructure"):
        raise FileError("is protected against new sheets. Turn off Review > Protect Workbook, and save it.")
    if any(earlier):
        package.unrelate(part, "calcChain")

    styles = StyleTable(_styles(package, part))
    names = ensure(workbook, "definedNames", _ORDER)
    date1904 = uses_1904(workbook)
    places = [
        slot or _add_slot(package, part, sheet.name) for sheet, slot in zip(sheets, earlier, strict=True)
    ]
    for copy in copies:
        original = next(slot for slot in places if slot.name == copy.sheet)
        keep(package, names, original, _add_slot(package, part, copy.name))
    for sheet, slot in zip(sheets, places, strict=True):
        package.unrelate(slot.part)
        drawing_id = add_drawing(package, slot.part, sheet, date1904)
        package.put(slot.part, WORKSHEET_TYPE, worksheet_xml(sheet, styles, date1904, drawing_id))
        set_names(names, sheet, slot.number, present)
    if not len(names):
        workbook.remove(names)

    # The saved values of formulas that point at our sheets are stale now.
    ensure(workbook, "calcPr", _ORDER).set("fullCalcOnLoad", "1")
    if places:
        _show(package, workbook, places[shown].number, [slot for slot in present if slot not in earlier])


def hide(package: Package, names: Collection[str]) -> None:
    tabs = ensure(package.edit(workbook_part(package)), "sheets", _ORDER)
    for slot in slots(package):
        if slot.name in names:
            tabs[slot.number].set("state", "hidden")


def _check_changeable(package: Package, workbook: Element) -> None:
    if workbook.tag != f"{{{MAIN}}}workbook":
        raise FileError('is a Strict Open XML workbook. Save it in Excel as an ordinary "Excel Workbook".')
    if package.related(ROOT, "origin"):
        raise FileError(
            "is digitally signed, and new sheets would break the signature. Use an unsigned copy."
        )
    if package.related(workbook_part(package), "revisionHeaders"):
        raise FileError(
            "is a shared workbook that tracks changes. Use Review > Unshare Workbook, and save it."
        )


def _earlier_result(package: Package, present: Sequence[Slot], sheet: Sheet) -> Slot | None:
    slot = next((slot for slot in present if slot.name.casefold() == sheet.name.casefold()), None)
    if slot is None:
        return None
    is_ours = slot.stamp is not None and slot.name.startswith(RESULT_PREFIX)
    if not (is_ours or sheet.replaces_own) or slot.kind != "worksheet":
        raise NameTakenError(slot.name)
    for link in package.relationships(slot.part):
        if link.kind in _ENTANGLED:
            raise FileError(
                f'has a {_ENTANGLED[link.kind]} of yours on "{slot.name}", which this run would replace. '
                'Remove it, or keep the sheet under a name that does not begin with "CPM".'
            )
    return slot


def _styles(package: Package, workbook: str) -> Element:
    part = package.related(workbook, "styles")
    if part is None:
        package.unrelate(workbook, "styles")
        part = beside_workbook(package, "styles.xml")
        package.relate(workbook, "styles", part)
        package.set_content_type(part, _TYPE.format("styles"))
    return package.edit(part, f'<styleSheet xmlns="{MAIN}"/>')


def _add_slot(package: Package, workbook: str, name: str) -> Slot:
    part = package.free_name(beside_workbook(package, "worksheets/sheet{}.xml"))
    tabs = ensure(package.edit(workbook), "sheets", _ORDER)
    sheet_id = max((whole(tab, "sheetId") for tab in tabs), default=0) + 1
    tab = add(tabs, "sheet", name=encode_text(name), sheetId=str(sheet_id))
    tab.set(f"{{{RELATIONSHIPS}}}id", package.relate(workbook, "worksheet", part))
    package.put(part, WORKSHEET_TYPE, [])
    return Slot(len(tabs) - 1, name, hidden=False, kind="worksheet", part=part, stamp=None)


def _show(package: Package, workbook: Element, number: int, kept: Sequence[Slot]) -> None:
    """Makes a sheet the active one, unless a sheet that is kept says in its own part that it is selected.

    Excel would open the two as a group, and whatever was typed on ours would overwrite the user's cells.
    """
    ensure(workbook, "sheets", _ORDER)[number].attrib.pop("state", "")
    view = ensure(ensure(workbook, "bookViews", _ORDER), "workbookView", ["workbookView"])
    if not any(_is_selected(package, slot.part) for slot in kept if slot.part in package):
        view.set("activeTab", str(number))
        if whole(view, "firstSheet") > number:
            view.set("firstSheet", str(number))
    if "tabRatio" not in view.attrib and not kept:
        view.set("tabRatio", "800")


def _is_selected(package: Package, part: str) -> bool:
    with package.open(part, sizes.UNPACKED_BYTES) as stream:
        # Without its zero bytes, markup in UTF-16 reads as ASCII.
        return bool(SELECTED.search(stream.read(_HEAD_BYTES).replace(b"\0", b"")))

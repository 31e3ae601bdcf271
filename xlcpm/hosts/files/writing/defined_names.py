"""Keeps the defined names of our sheets current, and leaves the user's alone."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from xlcpm.common.addresses import absolute
from xlcpm.common.cells import column_letters, quote_sheet
from xlcpm.common.sheets import NAME_COMMENT, STAMP_NAME, Sheet
from xlcpm.hosts.files.faults import FileError
from xlcpm.hosts.files.markup import Element, add, decode_text, encode_text
from xlcpm.hosts.files.workbook import Slot

_FILTER = "_xlnm._FilterDatabase"
_PRINT_AREA = "_xlnm.Print_Area"
_PRINT_TITLES = "_xlnm.Print_Titles"


def set_names(names: Element, sheet: Sheet, number: int, slots: Sequence[Slot]) -> None:
    """Defines, in `definedNames`, the names of the sheet that is at that place among the tabs."""
    own = _sheet_names(sheet)
    _clear_sheet_names(names, number, [*own, STAMP_NAME, _FILTER, _PRINT_AREA, _PRINT_TITLES])
    _clear_book_names(names, number, sheet.book_names, slots)
    for name, formula in own.items():
        entry = _define(names, name, formula, commented=name in sheet.names)
        entry.set("localSheetId", str(number))
        if name in (STAMP_NAME, _FILTER):
            entry.set("hidden", "1")
    for name, cells in sheet.book_names.items():
        _define(names, name, _on(sheet, cells), commented=True)


def _clear_sheet_names(names: Element, number: int, needed: Iterable[str]) -> None:
    wanted = {name.casefold() for name in needed}
    for entry in _scoped(names, str(number)):
        if _name(entry) in wanted or entry.get("comment") == NAME_COMMENT:
            names.remove(entry)


def _clear_book_names(names: Element, number: int, needed: Iterable[str], slots: Sequence[Slot]) -> None:
    wanted, by_name = {name.casefold() for name in needed}, {slot.name: slot for slot in slots}
    for entry in _scoped(names, None):
        home = by_name.get(_sheet_of(entry))
        if (
            home
            and home.number == number
            and (_name(entry) in wanted or entry.get("comment") == NAME_COMMENT)
        ):
            names.remove(entry)
        elif _name(entry) in wanted:
            _make_way(names, entry, home)


def _define(names: Element, name: str, formula: str, commented: bool) -> Element:
    entry = add(names, "definedName", name=name)
    entry.text = encode_text(formula)
    if commented:
        entry.set("comment", NAME_COMMENT)
    return entry


def _sheet_of(entry: Element) -> str:
    sheet = decode_text(entry.text or "").rpartition("!")[0]
    return sheet[1:-1].replace("''", "'") if sheet.startswith("'") else sheet


def _scoped(names: Element, scope: str | None) -> list[Element]:
    return [entry for entry in names if entry.get("localSheetId") == scope]


def _name(entry: Element) -> str:
    return entry.get("name", "").casefold()


def _on(sheet: Sheet, cells: str) -> str:
    return f"{quote_sheet(sheet.name)}!{cells}"


def _sheet_names(sheet: Sheet) -> dict[str, str]:
    names = {name: _on(sheet, cells) for name, cells in sheet.names.items()}
    if sheet.stamp is not None:
        names[STAMP_NAME] = f'"{sheet.stamp}"'
    if sheet.filter:
        names[_FILTER] = _on(sheet, absolute(sheet.filter))
    if sheet.page.area:
        parts = sheet.page.parts or [sheet.page.area]
        names[_PRINT_AREA] = ",".join(_on(sheet, absolute(part)) for part in parts)
    titles = []
    if columns := sheet.page.title_columns:
        titles.append(_on(sheet, "${}:${}".format(*map(column_letters, columns))))
    if rows := sheet.page.title_rows:
        titles.append(_on(sheet, "${}:${}".format(*rows)))
    if titles:
        names[_PRINT_TITLES] = ",".join(titles)
    return names


def _make_way(names: Element, entry: Element, home: Slot | None) -> None:
    """Frees a workbook-wide name that an earlier run defined. The user's own is not ours to move."""
    if "#REF!" in (entry.text or ""):
        names.remove(entry)
    elif home is None or home.stamp is None:
        raise FileError(
            f'already uses the name "{entry.get("name")}", which the results need. '
            "Rename yours under Formulas > Name Manager."
        )
    elif _name(entry) in map(_name, _scoped(names, str(home.number))):
        names.remove(entry)
    else:
        # The user has renamed an old result to keep it. Its own formulas go on seeing its own cells.
        entry.set("localSheetId", str(home.number))

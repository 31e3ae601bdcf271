"""What the workbook part of an .xlsx file says of its sheets."""

from __future__ import annotations

import posixpath
import re
from typing import NamedTuple

from xlcpm.common.sheets import STAMP_NAME
from xlcpm.hosts.files.faults import DamagedError
from xlcpm.hosts.files.markup import Element, child, children, decode_text, is_on
from xlcpm.hosts.files.package import ROOT, Package

WORKSHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"

_STRING_CONSTANT = re.compile(r'\s*=?"([^"]*)"\s*')


class Slot(NamedTuple):
    """A place in the row of tabs."""

    number: int
    """It counts from 0, as `localSheetId` does."""
    name: str
    hidden: bool
    kind: str
    """It is `worksheet`, `chartsheet` or the like."""
    part: str
    stamp: str | None
    """It is given whether or not the sheet still has the name of a result."""


def workbook_part(package: Package) -> str:
    if part := package.related(ROOT, "officeDocument"):
        return part
    raise DamagedError


def beside_workbook(package: Package, name: str) -> str:
    """Gives a part's name in the workbook's own folder, which is nearly always `xl`."""
    return posixpath.join(posixpath.dirname(workbook_part(package)), name)


def slots(package: Package) -> list[Slot]:
    part = workbook_part(package)
    workbook = package.xml(part)
    links = {link.id: link for link in package.relationships(part)}
    stamps = _stamps(workbook)
    found = []
    for number, sheet in enumerate(children(workbook, "sheets", "sheet")):
        link = links.get(next((str(v) for key, v in sheet.items() if str(key).endswith("}id")), ""))
        kind, target = (link.kind, link.part) if link else ("", "")
        name, hidden = decode_text(sheet.get("name", "")), sheet.get("state", "visible") != "visible"
        found.append(Slot(number, name, hidden, kind, target, stamps.get(str(number))))
    return found


def uses_1904(workbook: Element) -> bool:
    return is_on(child(workbook, "workbookPr"), "date1904")


def _stamps(workbook: Element) -> dict[str | None, str]:
    return {
        name.get("localSheetId"): constant[1]
        for name in children(workbook, "definedNames", "definedName")
        if name.get("name") == STAMP_NAME and (constant := _STRING_CONSTANT.fullmatch(name.text or ""))
    }

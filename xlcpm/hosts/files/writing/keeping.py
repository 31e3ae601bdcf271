"""Keeps an earlier result under another name, with all that belongs to it, and frees its tab."""

from __future__ import annotations

import copy
import re

from xlcpm.common.cells import quote_sheet
from xlcpm.common.sheets import KEPT_STAMP, STAMP_NAME
from xlcpm.hosts.files.markup import Element, escape
from xlcpm.hosts.files.package import Package
from xlcpm.hosts.files.workbook import WORKSHEET_TYPE, Slot

_FORMULA = re.compile(rb"<(?:\w+:)?(?:f|formula[12]?)(?:\s[^<>]*)?>[^<]+")
SELECTED = re.compile(rb"""(<[\w.:-]*sheetView\b[^>]*?)\stabSelected\s*=\s*["'](?:1|true)["']""")


def keep(package: Package, names: Element, earlier: Slot, kept: Slot) -> None:
    """Fills the new tab `kept` from `earlier`. Other sheets go on pointing at the tab of `earlier`."""
    old, new = (f"{quote_sheet(slot.name)}!" for slot in (earlier, kept))
    for entry in list(names):
        if entry.get("localSheetId") == str(earlier.number):
            names.append(twin := copy.deepcopy(entry))
            twin.set("localSheetId", str(kept.number))
            pointed = (twin.text or "").replace(old, new)
            twin.text = f'"{KEPT_STAMP}"' if twin.get("name") == STAMP_NAME else pointed

    def repointed(formula: re.Match[bytes]) -> bytes:
        return formula[0].replace(b"&apos;", b"'").replace(escape(old).encode(), escape(new).encode())

    # Were the copy selected too, Excel would group it with the fresh sheet, and typing would go to both.
    xml = SELECTED.sub(rb"\1", package.read(earlier.part), count=1)
    package.put(kept.part, WORKSHEET_TYPE, [_FORMULA.sub(repointed, xml)])
    package.hand_over_relationships(earlier.part, kept.part)
    drawing = package.related(kept.part, "drawing")
    for link in package.relationships(drawing) if drawing else ():
        if link.kind == "chart" and link.part in package:
            for formula in package.edit(link.part).iter("{*}f"):
                formula.text = (formula.text or "").replace(old, new)

"""Keeps from xlrd the records of an .xls file that xlcpm has no use for.

xlrd parses every record that it knows, and gives up on the whole file if one comment, hyperlink or
defined name is not as it expects. The records are those of [MS-XLS], section 2.3.
"""

from __future__ import annotations

import io
import struct

from xlrd import biffh, compdoc

from xlcpm.common.sheets import STAMP_NAME
from xlcpm.hosts.files.faults import NotAWorkbookError

_HEAD = struct.Struct("<HH")
"""A record begins with its kind and its length."""
_UNKNOWN_KIND = 0x7FFF
_UNUSED = {
    *(biffh.XL_NOTE, biffh.XL_OBJ, biffh.XL_TXO, biffh.XL_MSO_DRAWING, biffh.XL_HLINK, biffh.XL_QUICKTIP),
    *(biffh.XL_CONDFMT, biffh.XL_CF, biffh.XL_FEAT11, biffh.XL_LABELRANGES, biffh.XL_PANE),
    *(biffh.XL_HORIZONTALPAGEBREAKS, biffh.XL_VERTICALPAGEBREAKS),
    *(biffh.XL_STYLE, biffh.XL_PALETTE, biffh.XL_WRITEACCESS, biffh.XL_EXTERNNAME),
}
_STAMPS = (STAMP_NAME.encode(), STAMP_NAME.encode("utf-16-le"))


def needed_records(data: bytes) -> bytes:
    """Gives the workbook's records. Those of no use stay where they are, as a kind that xlrd passes over."""
    records = bytearray(_workbook_stream(data))
    at = depth = 0
    while at + _HEAD.size <= len(records):
        kind, length = _HEAD.unpack_from(records, at)
        end = at + _HEAD.size + length
        if kind in biffh.bofcodes:
            depth += 1
        elif not depth:
            break  # What follows the last sheet is padding.
        elif kind == biffh.XL_EOF:
            depth -= 1
        elif kind in _UNUSED or (kind == biffh.XL_NAME and not any(s in records[at:end] for s in _STAMPS)):
            _HEAD.pack_into(records, at, _UNKNOWN_KIND, length)
        at = end
    return bytes(records)


def _workbook_stream(data: bytes) -> bytes:
    if not data.startswith(compdoc.SIGNATURE):
        return data
    container = compdoc.CompDoc(data, logfile=io.StringIO())
    for name in ("Workbook", "Book"):
        memory, start, length = container.locate_named_stream(name)
        if memory:
            return bytes(memory[start : start + length])
    raise NotAWorkbookError

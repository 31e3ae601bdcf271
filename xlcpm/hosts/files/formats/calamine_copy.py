"""Opens a workbook in calamine, which refuses the whole file for an oddity in a part that holds no cells."""

from __future__ import annotations

import io
import struct
import zipfile
from collections.abc import Mapping

from python_calamine import CalamineWorkbook

from xlcpm.hosts.files.markup import child, children, local_name, serialise
from xlcpm.hosts.files.package import Package
from xlcpm.hosts.files.workbook import slots, workbook_part

_TWO_NUMBERS = struct.Struct("<HH")
_LENGTHS_AT = 26
"""Where the header of a part gives the lengths of its name and of its extra fields."""
_PADDING = 0xFFFF
"""A kind of extra field that means nothing."""


def open_calamine(data: bytes, substitutes: Mapping[str, bytes]) -> CalamineWorkbook:
    """Opens a copy with those parts replaced, and with no tabs but the worksheets."""
    package, stream = Package(data), io.BytesIO(data)
    with zipfile.ZipFile(stream, "a") as archive:
        for entry in archive.filelist:
            _drop_extra_fields(stream, entry)
        for name, content in {**substitutes, workbook_part(package): _only_worksheets(package)}.items():
            if earlier := archive.NameToInfo.pop(name, None):
                archive.filelist.remove(earlier)
            archive.writestr(name, content)
    stream.seek(0)
    return CalamineWorkbook.from_filelike(stream)


def _drop_extra_fields(stream: io.BytesIO, entry: zipfile.ZipInfo) -> None:
    """Hancom Office writes faulty time stamps there. They stand in the zip's directory and at each part."""
    entry.extra = b""
    with stream.getbuffer() as zipped:
        name_length, length = _TWO_NUMBERS.unpack_from(zipped, entry.header_offset + _LENGTHS_AT)
        if length >= _TWO_NUMBERS.size:
            at = entry.header_offset + _LENGTHS_AT + _TWO_NUMBERS.size + name_length
            _TWO_NUMBERS.pack_into(zipped, at, _PADDING, length - _TWO_NUMBERS.size)


def _only_worksheets(package: Package) -> bytes:
    """Gives the workbook part without defined names, and without tabs such as Excel 95's macro modules."""
    workbook = package.xml(workbook_part(package))
    workbook[:] = [each for each in workbook if local_name(each) in ("workbookPr", "sheets")]
    if (tabs := child(workbook, "sheets")) is not None:
        listed = zip(children(tabs, "sheet"), slots(package), strict=True)
        tabs[:] = [tab for tab, slot in listed if slot.kind == "worksheet"]
    return serialise(workbook)

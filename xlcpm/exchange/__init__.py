"""The files of Primavera P6 and MS Project: into ordinary tables, and out of a schedule.

The readers and writers are imported where they are used, as every file that is opened is first shown to
`recognise`.
"""

from __future__ import annotations

import codecs
import re
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from xlcpm.exchange.foreign import ForeignPlan

PlanFormat = Literal["xer", "xml", "mpp"]

HEAD = 4096
"""So many bytes of a text file tell what it is."""
WRITER = "xlcpm"
"""Stands near the top of each file that is written, so that such a file can be told from an original."""
PAGE_SUFFIXES = (".html", ".htm")
"""A file with such a name gets the schedule as a web page."""

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_MPP_MARKS = (b"MSProject.MPP", b"MSProject.MPT")
_ROOT = re.compile(r"<(?:\w+:)?(?:Project|APIBusinessObjects)[\s>]")
"""The second is the root of P6's own XML, which is recognised only to be refused in the right words."""


def recognise(data: bytes) -> PlanFormat | None:
    r"""The format that a file's content shows, if it is one of these.

    >>> recognise(b"ERMHDR\t20.12"), recognise(b'<?xml version="1.0"?><Project>'), recognise(b"ID,Days")
    ('xer', 'xml', None)
    """
    if data.startswith(_COMPOUND_FILE):
        is_workbook = "Workbook\0".encode("utf-16-le") in data and "Props".encode("utf-16-le") not in data
        return "mpp" if not is_workbook and any(mark in data for mark in _MPP_MARKS) else None
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    head = data[:HEAD].decode("utf-16" if is_wide else "utf-8-sig", "replace").lstrip()
    if head.startswith("ERMHDR"):
        return "xer"
    return "xml" if head.startswith("<") and _ROOT.search(head) else None


def is_own(head: bytes) -> bool:
    """Whether a file is as xlcpm wrote it. MS Project keeps the category, but adds when it saved the file."""
    marks = (f"\t{WRITER}\t", f"<Category>{WRITER}<", f'name="generator" content="{WRITER}"')
    is_marked = any(mark.encode() in head for mark in marks)
    return is_marked and b"<LastSaved>" not in head


def load(
    data: bytes, format: PlanFormat, project: str | None = None, encoding: str | None = None
) -> ForeignPlan:
    """Raises a `PlanFileError`. Only an XER file has a choice of projects and of encodings."""
    if format == "xer":
        from xlcpm.exchange.p6.xer_reader import read_xer

        return read_xer(data, project, encoding)
    from xlcpm.exchange.msproject import mpp, mspdi_reader

    return mspdi_reader.read_mspdi(mpp.as_xml(data) if format == "mpp" else data)

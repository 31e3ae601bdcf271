"""What a built add-in knows of its Python. It keeps this on its only sheet, where any letter can stand."""

from __future__ import annotations

import sys
import zipfile
import zlib
from importlib import metadata
from pathlib import Path
from xml.etree import ElementTree
from xml.sax.saxutils import escape

from xlcpm import __version__
from xlcpm.addin import shim

REINSTALL = 'Close Excel and run "xlcpm addin install".'
"""The remedy for an add-in that does not match its Python."""

SHEET_PART = "xl/worksheets/sheet1.xml"
_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"


def current() -> dict[str, str]:
    """The settings of an add-in that is built now. The names without a version are xlwings' own."""
    return {
        "INTERPRETER_WIN": sys.executable,
        "INTERPRETER_MAC": sys.executable,
        "ADD_WORKBOOK_TO_PYTHONPATH": "false",
        "SHOW CONSOLE": "0",
        "USE UDF SERVER": "0",
        "DEBUG UDFS": "0",
        "XLCPM_VERSION": __version__,
        "XLWINGS_VERSION": metadata.version("xlwings"),
        "XLCPM_SHIM": shim_checksum(),
    }


def shim_checksum() -> str:
    """Tells apart two builds of one version whose macros differ, and so expect different things of Python."""
    sources = "".join(shim.modules().values()).encode() + shim.ribbon()
    return f"crc-{zlib.crc32(sources):08x}"


def sheet_data(settings: dict[str, str]) -> str:
    rows = (
        f'<row r="{number}">{_cell(f"A{number}", key)}{_cell(f"B{number}", value)}</row>'
        for number, (key, value) in enumerate(settings.items(), 1)
    )
    return f"<sheetData>{''.join(rows)}</sheetData>"


def _cell(address: str, text: str) -> str:
    return f'<c r="{address}" t="inlineStr"><is><t>{escape(text)}</t></is></c>'


def stored(addin: Path) -> dict[str, str]:
    """Empty if the file is missing, damaged or not ours."""
    try:
        with zipfile.ZipFile(addin) as archive:
            sheet = ElementTree.fromstring(archive.read(SHEET_PART))
    except (OSError, KeyError, zipfile.BadZipFile, ElementTree.ParseError):
        return {}
    texts = [text.text or "" for text in sheet.iter(f"{{{_MAIN}}}t")]
    return dict(zip(texts[::2], texts[1::2], strict=False))

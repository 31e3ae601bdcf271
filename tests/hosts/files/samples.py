"""Small files for the tests, made without the code under test."""

import io
import struct
import zipfile

import openpyxl
import pytest

from xlcpm.common.errors import InputError
from xlcpm.common.sheets import STAMP_NAME, Row, Sheet
from xlcpm.hosts.files import open_book

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
SHEET = "xl/worksheets/sheet1.xml"
TABLE = [["ID", "Duration", "Predecessors"], ["A", 3, None], ["B", 2.5, "A"]]


def result(name="CPM Schedule", value=44, **features):
    return Sheet(name, [Row(["Duration", value])], **features)


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def pack(path, contents):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in contents.items():
            archive.writestr(name, content)
    return path


def patch(path, part, old, new):
    contents = parts(path)
    assert old.encode() in contents[part]
    return pack(path, {**contents, part: contents[part].replace(old.encode(), new.encode(), 1)})


def rename(path, old, new):
    """Replaces a text in the name and the content of every part."""
    moved = {n.replace(old, new): c.replace(old.encode(), new.encode()) for n, c in parts(path).items()}
    return pack(path, moved)


def relationships(*links):
    entries = "".join(
        f'<Relationship Id="x{number}" Type="{RELATIONSHIPS}/{kind}" Target="{target}"/>'
        for number, (kind, target) in enumerate(links)
    )
    return f'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{entries}</Relationships>'


def link(path, part, kind, target):
    """Adds a relationship to a part that lists some already."""
    entry = f'<Relationship Id="added" Type="{RELATIONSHIPS}/{kind}" Target="{target}"/>'
    return patch(path, part, "</Relationships>", entry + "</Relationships>")


def workbook(path, rows=TABLE, change=None):
    book = openpyxl.Workbook()
    book.active.title = "Activities"
    for row in rows:
        book.active.append(row)
    if change:
        change(book)
    book.save(path)
    return path


def with_rows(path, xml, formats=()):
    """A workbook whose `sheetData` is that XML. Style n has the nth of the formats, counted from 1."""

    def add_formats(book):
        for column, code in enumerate(formats, 1):
            book.active.cell(1, column).number_format = code

    sheet = f'<worksheet xmlns="{MAIN}"><sheetData>{xml}</sheetData></worksheet>'
    return pack(path, {**parts(workbook(path, change=add_formats)), SHEET: sheet})


def load(data):
    return openpyxl.load_workbook(io.BytesIO(data))


def values(path, sheet=None):
    """A sheet's rows, with None for each blank and no blanks at their ends."""
    book = open_book(path)
    rows = [
        [None if value == "" else value for value in row] for row in book.rows(sheet or book.sheets[0].name)
    ]
    for row in rows:
        while row and row[-1] is None:
            row.pop()
    return rows


def refusal(action, *arguments, **options):
    with pytest.raises(InputError) as caught:
        action(*arguments, **options)
    assert len(caught.value.problems) == 1
    return str(caught.value)


def ods(path, rows, manifest=""):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="Plan">{rows}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    listing = f'<manifest><file-entry media-type="{kind}">{manifest}</file-entry></manifest>'
    return pack(path, {"mimetype": kind, "META-INF/manifest.xml": listing, "content.xml": content})


def record(kind, body=b""):
    def number(value):
        return bytes([value]) if value < 0x80 else bytes([value & 0x7F | 0x80]) + number(value >> 7)

    return number(kind) + number(len(body)) + body


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def xlsb_row(row):
    return record(0, struct.pack("<I", row - 1) + bytes(13))


def xlsb_cell(kind, column, body, style=0):
    return record(kind, struct.pack("<II", column - 1, style) + body)


def xlsb(path, cells, date1904=False):
    """Has the string "shared", and the styles 1 for `0.000` and 2 for dates. Its second sheet is a result."""
    stamp = b"\x17\x06\x00" + "result".encode("utf-16-le")
    book = [
        record(131),
        record(153, struct.pack("<II", date1904, 0) + wide("")),
        record(143),
        record(156, struct.pack("<II", 0, 1) + wide("x0") + wide("Plan")),
        record(156, struct.pack("<II", 1, 2) + wide("x1") + wide("CPM Gantt")),
        record(144),
        record(
            39,
            struct.pack("<IBI", 1, 0, 1)
            + wide(STAMP_NAME)
            + struct.pack("<I", len(stamp))
            + stamp
            + bytes(8),
        ),
        record(132),
    ]
    styles = [
        record(615, struct.pack("<I", 1)),
        record(44, struct.pack("<H", 164) + wide("0.000")),
        record(616),
        record(617, struct.pack("<I", 3)),
        *(record(47, struct.pack("<HH", 0, number) + bytes(12)) for number in (0, 164, 14)),
        record(618),
    ]
    start = record(129) + record(148, bytes(16)) + record(145)
    links = [("worksheet", f"worksheets/sheet{number}.bin") for number in (1, 2)]
    links += [("styles", "styles.bin"), ("sharedStrings", "sharedStrings.bin")]
    contents = {
        "_rels/.rels": relationships(("officeDocument", "xl/workbook.bin")),
        "xl/workbook.bin": b"".join(book),
        "xl/_rels/workbook.bin.rels": relationships(*links),
        "xl/styles.bin": b"".join(styles),
        "xl/sharedStrings.bin": record(159, struct.pack("<II", 1, 1)) + record(19, b"\0" + wide("shared")),
        "xl/worksheets/sheet1.bin": start + b"".join(cells) + record(146) + record(130),
        "xl/worksheets/sheet2.bin": start + record(146) + record(130),
    }
    return pack(path, contents)

"""An oddity in a part that holds no cells does not make a workbook damaged."""

import struct
import zipfile
from datetime import date

import pytest

import xlcpm
from tests.hosts.files import samples
from tests.hosts.files.samples import TABLE, parts, patch, refusal, result, values
from tests.support.audit import assert_sound
from tests.support.data import PUBLIC, needs_public_data
from xlcpm.hosts.files import open_book, save

DAY = date(2027, 3, 1)
ROWS = [[*row, start] for row, start in zip(TABLE, ["Not before", DAY, DAY], strict=True)]


def faulty_time_stamps(path):
    contents = parts(path)
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in contents.items():
            entry = zipfile.ZipInfo(name)
            entry.extra = struct.pack("<HHB", 0x5455, 13, 2) + bytes(12)
            archive.writestr(entry, content)


def macro_module(path):
    patch(
        path,
        "xl/workbook.xml",
        "<sheets>",
        f'<sheets><sheet xmlns:r="{samples.RELATIONSHIPS}" name="M" sheetId="9" r:id=""/>',
    )


def styles_in_two_forms(path):
    plain = '<xf numFmtId="0" fontId="0" fillId="0" borderId="0" pivotButton="0" quotePrefix="0" xfId="0"/>'
    both = (
        '<mc:AlternateContent xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006">'
        f'<mc:Choice xmlns:hs="urn:other" Requires="hs">{plain}</mc:Choice>'
        f"<mc:Fallback>{plain}</mc:Fallback></mc:AlternateContent>"
    )
    patch(path, "xl/styles.xml", plain, both)


@pytest.mark.parametrize("oddity", [faulty_time_stamps, macro_module, styles_in_two_forms])
def test_an_odd_xlsx_is_read_and_written(tmp_path, oddity):
    oddity(path := samples.workbook(tmp_path / "a.xlsx", ROWS))
    assert values(path) == ROWS
    written = save(open_book(path), [result()])
    assert_sound(written, path)
    assert (values(written), values(written, "CPM Schedule")) == (ROWS, [["Duration", 44]])


def old_workbook(in_globals=b"", in_sheet=b""):
    """The records of an Excel 97 workbook with 7 in A1, and those that are given."""

    def beginning(kind):
        return record(0x809, struct.pack("<HHHHII", 0x600, kind, 0, 1997, 0, 0))

    def front(sheet_at):
        tab = record(0x85, struct.pack("<IHBB", sheet_at, 0, 4, 0) + b"Plan")
        return (
            beginning(5)
            + record(0xE0, struct.pack("<HHH", 0, 0, 0xFFF4) + bytes(14)) * 16
            + tab
            + in_globals
            + record(10)
        )

    number = record(0x203, struct.pack("<HHHd", 0, 0, 15, 7))
    return front(len(front(0))) + beginning(16) + number + in_sheet + record(10)


def record(kind, body=b""):
    return struct.pack("<HH", kind, len(body)) + body


RELATIVE_NAME = record(0x18, struct.pack("<HBBHHH4x", 0, 0, 1, 9, 0, 0) + b"\0n\x2d" + bytes(8))
PADDED_COMMENT = record(0x1C, struct.pack("<HHHHHB", 0, 0, 0, 1, 1, 0) + b"A" + bytes(5))
SHORT_HYPERLINK = record(0x1B8, bytes(32))


@pytest.mark.parametrize(
    "odd", [{"in_globals": RELATIVE_NAME}, {"in_sheet": PADDED_COMMENT}, {"in_sheet": SHORT_HYPERLINK}]
)
def test_an_odd_xls_is_read(tmp_path, odd):
    (path := tmp_path / "a.xls").write_bytes(old_workbook(**odd))
    assert values(path) == [[7]]


def test_an_xls_that_is_cut_short_is_still_damaged(tmp_path):
    (path := tmp_path / "a.xls").write_bytes(old_workbook()[:-9])
    assert "is damaged" in refusal(values, path)


@needs_public_data
@pytest.mark.parametrize("name", ["comment.xls", "defined-name.xls", "hancom.xlsx", "module-sheet.xlsx"])
def test_public_workbooks_only_lack_a_table(name):
    book = open_book(PUBLIC / "formats" / name)
    assert any(book.rows(sheet.name) for sheet in book.sheets) == (name != "module-sheet.xlsx")
    assert "damaged" not in refusal(xlcpm.read, book.path)

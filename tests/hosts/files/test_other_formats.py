"""Reading .xls, .ods and .xlsb, and carrying their tables into a new workbook."""

import struct
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from python_calamine import CalamineWorkbook

from tests.hosts.files import samples
from tests.hosts.files.samples import record, refusal, result, values, wide, xlsb_cell, xlsb_row
from tests.support.audit import assert_sound
from tests.support.data import PUBLIC, needs_public_data
from tests.support.office import convert, needs_libreoffice
from xlcpm.common.books import SheetInfo
from xlcpm.common.cells import Cell, Unreadable
from xlcpm.hosts.files import open_book, save

CONSTANTS = ["  two  spaces\nand a line", 1.1, 7, 0.5, date(2027, 3, 1), datetime(2027, 3, 1, 8, 30), time(6)]
FORMATS = {2: "0.00", 3: "000", 4: "0%"}


@pytest.fixture(scope="module", params=["xls", "ods", "xlsx"])
def converted(request, tmp_path_factory):
    """A scheduled workbook on the 1904 system, as LibreOffice saves it in each format."""

    def change(book):
        book.epoch = CALENDAR_MAC_1904
        book.create_sheet("Old").sheet_state = "hidden"
        for column, code in FORMATS.items():
            book.active.cell(2, column).number_format = code

    folder = tmp_path_factory.mktemp("converted")
    rows = [
        [],
        CONSTANTS,
        ["=1/0", '=""', "=NA()", "=2+3", '="a"&"b"', timedelta(hours=30)],
        *[["x", "x"]] * 3,
    ]
    source = save(open_book(samples.workbook(folder / "plan.xlsx", rows, change)), [result(stamp="a-1")])
    return convert([source], folder / "out", request.param)[0]


@needs_libreoffice
class TestAsLibreOfficeSavesThem:
    def test_values(self, converted):
        formulas = [Unreadable("#DIV/0!"), None, Unreadable("#N/A"), 5, "ab", timedelta(hours=30)]
        assert values(converted) == [[], CONSTANTS, formulas, *[["x", "x"]] * 3]

    def test_number_formats(self, converted):
        book = open_book(converted)
        assert {column: book.number_format(Cell("Activities", 2, column)) for column in FORMATS} == FORMATS

    def test_stamps_and_hidden_sheets_survive(self, converted):
        expected = [
            SheetInfo("Activities"),
            SheetInfo("Old", hidden=True),
            SheetInfo("CPM Schedule", stamp="a-1"),
        ]
        assert open_book(converted).sheets == expected

    def test_the_result_holds_the_same_tables(self, converted, tmp_path):
        copy = save(open_book(converted), [result(value=45)], tmp_path / "copy.xlsx")
        assert_sound(copy, original=converted if converted.suffix == ".xlsx" else None)
        assert values(copy) == values(converted)
        assert values(copy, "CPM Schedule") == [["Duration", 45]]
        book = openpyxl.load_workbook(copy)
        assert [sheet.sheet_state for sheet in book] == ["visible", "hidden", "visible"]
        assert book["Activities"]["B2"].number_format == "0.00"

    def test_the_name_of_the_file_does_not_count(self, converted, tmp_path):
        (misnamed := tmp_path / "plan.csv").write_bytes(converted.read_bytes())
        assert values(misnamed) == values(converted)

    def test_half_a_file_is_damaged(self, converted, tmp_path):
        (half := tmp_path / converted.name).write_bytes(converted.read_bytes()[:2500])
        assert "damaged" in refusal(values, half)


@needs_public_data
def test_real_files_read_as_calamine_reads_them():
    paths = sorted((PUBLIC / "real").glob("*.xls"))
    assert paths
    for path in paths:
        expected = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python(skip_empty_area=False)
        found = values(path)
        assert [
            ["" if v is None else v for v in row] + [""] * (len(expected[0]) - len(row)) for row in found
        ] == expected


def ods_row(cell, rows=1, columns=1):
    repeated = cell.replace(
        "<table:table-cell", f'<table:table-cell table:number-columns-repeated="{columns}"'
    )
    return f'<table:table-row table:number-rows-repeated="{rows}">{repeated}</table:table-row>'


ODS_ONE = '<table:table-cell office:value-type="float" office:value="1"/>'
ODS_BLANK = "<table:table-cell/>"


def test_ods_repeats_are_unfolded_but_for_the_empty_ones_at_the_end(tmp_path):
    rows = ods_row(ODS_BLANK, 2) + ods_row(ODS_ONE, 2, 3) + ods_row(ODS_BLANK, 1_048_572, 16_384)
    assert values(samples.ods(tmp_path / "a.ods", rows)) == [[], [], [1, 1, 1], [1, 1, 1]]


@pytest.mark.parametrize(("rows", "columns"), [(1_048_576, 16_384), (10**12, 1), (1, 10**12)])
def test_ods_repeats_past_the_limit_are_refused(tmp_path, rows, columns):
    assert "stray cells" in refusal(values, samples.ods(tmp_path / "a.ods", ods_row(ODS_ONE, rows, columns)))


def test_ods_formula_without_a_value(tmp_path):
    path = samples.ods(tmp_path / "a.ods", ods_row('<table:table-cell table:formula="of:=1"/>'))
    assert values(path) == [[Unreadable(None)]]


def test_ods_comment_is_no_part_of_the_cell(tmp_path):
    note = "<office:annotation><text:p>note</text:p></office:annotation>"
    cell = f"<table:table-cell>{note}<text:p>A<text:span>1</text:span></text:p></table:table-cell>"
    assert values(samples.ods(tmp_path / "a.ods", ods_row(cell))) == [["A1"]]


def test_ods_with_a_password(tmp_path):
    assert "encrypted" in refusal(open_book, samples.ods(tmp_path / "a.ods", "", "<encryption-data/>"))


XLSB_CELLS = [
    xlsb_row(2),
    xlsb_cell(7, 1, struct.pack("<I", 0)),
    xlsb_cell(6, 2, wide("inline " * 30)),
    xlsb_cell(2, 3, struct.pack("<i", -7 << 2 | 2)),
    xlsb_cell(2, 4, struct.pack("<i", 110 << 2 | 3), style=1),
    xlsb_cell(2, 5, struct.pack("<d", 2.5)[4:]),
    xlsb_cell(5, 6, struct.pack("<d", 46447), style=2),
    xlsb_cell(4, 7, b"\1"),
    xlsb_cell(9, 8, struct.pack("<d", 0.3) + bytes(10)),
    xlsb_cell(8, 9, wide("formula") + bytes(10)),
]


@pytest.mark.parametrize("date1904", [False, True])
def test_xlsb_values_agree_with_calamine(tmp_path, date1904):
    path = samples.xlsb(tmp_path / "a.xlsb", XLSB_CELLS, date1904)
    day = date(2031, 3, 2) if date1904 else date(2027, 3, 1)
    assert values(path) == [[], ["shared", "inline " * 30, -7, 1.1, 2.5, day, True, 0.3, "formula"]]
    assert values(path)[1] == CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()[0]


def test_xlsb_errors_formats_and_stamps(tmp_path):
    errors = [
        xlsb_cell(3, 1, b"\x17"),
        xlsb_cell(8, 2, wide("") + bytes(10)),
        xlsb_cell(11, 3, b"\x07" + bytes(10)),
    ]
    short = record(15, bytes(4) + b"\1")
    path = samples.xlsb(tmp_path / "a.xlsb", [*XLSB_CELLS, xlsb_row(3), *errors, short])
    assert values(path)[2] == [Unreadable("#REF!"), None, Unreadable("#DIV/0!"), True]
    assert open_book(path).number_format(Cell("Plan", 2, 4)) == "0.000"
    assert open_book(path).sheets == [SheetInfo("Plan"), SheetInfo("CPM Gantt", True, "result")]


def test_xlsb_stray_cell_is_named(tmp_path):
    path = samples.xlsb(tmp_path / "a.xlsb", [xlsb_row(1_048_576), xlsb_cell(4, 16_384, b"\1")])
    assert refusal(values, path).startswith("Plan!XFD1048576: ")


def test_a_users_sheet_is_not_dropped_for_a_result_of_its_name(tmp_path):
    book = open_book(samples.xlsb(tmp_path / "a.xlsb", XLSB_CELLS))
    assert 'of your own named "Plan"' in refusal(save, book, [result("PLAN")])

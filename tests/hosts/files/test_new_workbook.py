"""Every feature of a sheet is drawn, as openpyxl, calamine and LibreOffice read it back."""

import io
import zipfile
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from lxml import etree
from python_calamine import CalamineWorkbook

from tests.hosts.files.samples import load, parts, refusal
from tests.support.audit import assert_sound
from tests.support.office import needs_libreoffice, recalculate
from xlcpm.common.sheets import (
    STAMP_NAME,
    Axis,
    Chart,
    Column,
    DropDown,
    Formula,
    Page,
    Row,
    Rule,
    Series,
    Sheet,
    Style,
)
from xlcpm.hosts.files import new_workbook

LOUD = Style(True, True, 14, "112233", "445566", "0.0", "right", "top", True, True, 2, 90, "lb", "778899")


def full_sheet():
    return Sheet(
        "CPM Bob's",
        rows=[
            Row(["x", "y", "sum"], [LOUD, None, None, LOUD], height=30),
            Row([1, Formula("A2*10", 10), Formula("SUM(A2:A4)*2", 12)]),
            Row([2, "none", Formula('IF(A3<3,"a&b","")', "a&b")]),
            Row([3, 30.5, Formula("A4>1", True)]),
        ],
        columns=[Column(20), Column(), Column(8, Style(number_format="@")), Column(hidden=True)],
        freeze="B2",
        filter="A1:C4",
        merged=["A6:C6"],
        rules=[Rule("A2:C4", "$A2>1", Style(fill="FF0000")), Rule("A2:C4", "$A2>2", Style(bold=True))],
        drop_downs=[DropDown("E2:E9", ["FS", 'S"S']), DropDown("F2", Formula("$A$2:$A$4"), strict=False)],
        names={"Duration": "$A$2:$A$4"},
        book_names={"Total": "$C$2"},
        charts=[Chart("Cost", Axis("x", 0, 5), Axis("y"), [Series("All", "A2:A4", "B2:B4", "4A7FB5")], "H2")],
        page=Page(False, 2, 3, (1, 1), (1, 2), "A1:H20"),
        tab_color="C0272D",
    )


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("new") / "full.xlsx"
    path.write_bytes(new_workbook([full_sheet(), Sheet("Empty", stamp=None)]))
    return path


@pytest.fixture(scope="module")
def sheet(path):
    return openpyxl.load_workbook(path).active


def read_back(*row, date1904=False):
    data = new_workbook([Sheet("S", [Row([*row, 0])])], date1904)
    return CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_index(0).to_python(False)[0][:-1]


def test_it_is_sound(path):
    assert_sound(path)


def test_the_bytes_do_not_depend_on_the_time_or_the_system(path):
    assert new_workbook([full_sheet(), Sheet("Empty", stamp=None)]) == path.read_bytes()
    with zipfile.ZipFile(path) as archive:
        assert {(entry.date_time[0], entry.create_system) for entry in archive.infolist()} == {(1980, 0)}


@pytest.mark.parametrize("address", ["A1", "D1"])
def test_styles_reach_cells_with_and_without_a_value(sheet, address):
    cell = sheet[address]
    font, layout, border = cell.font, cell.alignment, cell.border
    assert (font.b, font.i, font.sz, font.color.rgb) == (True, True, 14, "FF112233")
    assert (cell.fill.fgColor.rgb, cell.number_format) == ("FF445566", "0.0")
    assert (layout.horizontal, layout.vertical, layout.indent, layout.textRotation) == ("right", "top", 2, 90)
    assert layout.wrapText and layout.shrinkToFit
    assert (border.left.style, border.top.style, border.bottom.color.rgb) == ("thin", None, "FF778899")


def test_rows_and_columns(sheet):
    columns = sheet.column_dimensions
    assert (sheet.row_dimensions[1].height, columns["A"].width, columns["D"].hidden) == (30, 20, True)
    assert columns["C"].number_format == sheet["C1"].number_format == "@"
    assert (sheet.freeze_panes, sheet.auto_filter.ref, str(sheet.merged_cells)) == ("B2", "A1:C4", "A6:C6")
    assert (sheet.sheet_view.showGridLines, sheet.sheet_properties.tabColor.rgb) == (False, "FFC0272D")


def test_rules_and_drop_downs(sheet):
    (area,) = sheet.conditional_formatting
    first, second = area.rules
    assert (first.formula, first.priority, first.dxf.fill.bgColor.rgb) == (["$A2>1"], 1, "FFFF0000")
    assert (second.priority, second.dxf.font.b, second.dxf.font.sz, second.dxf.fill) == (2, True, None, None)
    lists = [(str(v.sqref), v.formula1, v.showErrorMessage) for v in sheet.data_validations.dataValidation]
    assert lists == [("E2:E9", '"FS,S""S"', True), ("F2", "$A$2:$A$4", False)]


def test_names_and_printing(sheet):
    assert sheet.defined_names["Duration"].value == "'CPM Bob''s'!$A$2:$A$4"
    assert sheet.parent.defined_names["Total"].value == "'CPM Bob''s'!$C$2"
    assert (sheet.defined_names[STAMP_NAME].value, sheet.defined_names[STAMP_NAME].hidden) == (
        '"result"',
        True,
    )
    assert not sheet.parent["Empty"].defined_names
    setup = sheet.page_setup
    assert (setup.orientation, setup.fitToWidth, setup.fitToHeight) == ("portrait", 2, 3)
    assert (sheet.print_title_rows, sheet.print_title_cols) == ("$1:$1", "$A:$B")
    assert sheet.print_area.endswith("!$A$1:$H$20")


def test_a_chart_carries_its_points(path):
    y = etree.fromstring(parts(path)["xl/charts/chart1.xml"]).find(".//{*}yVal")
    assert y.findtext(".//{*}f") == "'CPM Bob''s'!$B$2:$B$4"
    assert {point.get("idx"): point[0].text for point in y.iter("{*}pt")} == {"0": "10", "2": "30.5"}


@needs_libreoffice
def test_formulas_give_the_values_that_are_saved_with_them(path, tmp_path):
    for file in (path, *recalculate([path], tmp_path)):
        sheet = openpyxl.load_workbook(file, data_only=True).active
        assert [sheet[address].value for address in ("B2", "C2", "C3", "C4")] == [10, 12, "a&b", True]


@given(
    st.text(min_size=1)
    | st.lists(st.sampled_from(["_", "x000D", "_x0041", "\r", "\0", " "]), min_size=1).map("".join)
)
@example("=1+1")
@example("007")
@example("#N/A")
@example("\ufffe]]>&amp;")
def test_text_stays_text(text):
    assert read_back(text, Formula("A1", text)) == [text, text]


def test_text_that_no_cell_can_hold_is_mended():
    assert read_back("a\ud800b", "x" * 40_000, "😀" * 20_000) == [
        "a\ufffdb",
        "x" * 32_767,
        "😀" * 16_383 + "\ufffd",
    ]


@pytest.mark.parametrize("date1904", [False, True])
def test_dates_follow_the_epoch(date1904):
    row = [date(2027, 3, 1), datetime(2027, 3, 1, 8, 30), time(6), timedelta(hours=30), date(1904, 1, 2)]
    assert read_back(*row, date(1850, 1, 1), date1904=date1904) == [*row, "1850-01-01"]


def test_numbers_keep_every_digit():
    row = [0.1 + 0.2, 1e-20, 1e22, -4.0, 10**15, False]
    assert read_back(*row) == row
    assert load(new_workbook([Sheet("S", [Row([float("nan")])])])).active["A1"].value == "#NUM!"


def test_rows_of_different_lengths_may_share_their_styles():
    styles = (LOUD,)
    sheet = load(
        new_workbook([Sheet("S", [Row([1], styles), Row([1, 2, 3], styles), Row([4], styles)])])
    ).active
    assert list(sheet.values) == [(1, None, None), (1, 2, 3), (4, None, None)]


def test_a_sheet_larger_than_excel_allows_is_refused():
    assert "larger than Excel allows" in refusal(new_workbook, [Sheet("S", [Row([0] * 16_385)])])

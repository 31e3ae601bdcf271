"""Reading .xlsx: nothing passes for a blank, and nothing is given room before it is measured."""

import io
from datetime import date, datetime, time, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.chart import BarChart
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from tests.hosts.files.samples import (
    MAIN,
    SHEET,
    link,
    pack,
    parts,
    patch,
    refusal,
    rename,
    values,
    with_rows,
    workbook,
)
from xlcpm.common.books import SheetInfo
from xlcpm.common.cells import Cell, Unreadable
from xlcpm.hosts.files import open_book, sizes
from xlcpm.hosts.files.formats.scanning import Scanner

NO_VALUE = Unreadable(None)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "plan.xlsx"


def share_strings(path, *strings, part="sharedStrings.xml"):
    items = "".join(f"<si><t>{text}</t></si>" for text in strings)
    contents = {**parts(path), f"xl/{part}": f'<sst xmlns="{MAIN}">{items}</sst>'}
    pack(path, contents)
    listed = b"sharedStrings" in contents["xl/_rels/workbook.xml.rels"]
    return path if listed else link(path, "xl/_rels/workbook.xml.rels", "sharedStrings", part)


def test_rows_start_at_a1_wherever_the_table_does(path):
    assert values(workbook(path, [[], [None, "ID", True], [None, 7]])) == [[], [None, "ID", True], [None, 7]]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ('<c r="B1" t="e"><v>#REF!</v></c>', Unreadable("#REF!")),
        ("<c t='e' r='B1'><f>X</f><v>#SPILL!</v></c>", Unreadable("#SPILL!")),
        ('<c t="e"><v>#N/A</v></c>', Unreadable("#N/A")),
        ('<c r="B1"><f>A1</f></c>', NO_VALUE),
        ('<c r="B1"><f>A1</f><v/></c>', NO_VALUE),
        ('<c r="B1" t="n"><f>A1</f><v></v></c>', NO_VALUE),
        ('<c r="B1" t="str"><f>A1</f></c>', NO_VALUE),
        ('<c r="B1"><f t="shared" si="0"/></c>', NO_VALUE),
        ('<c r="B1" t="str"><f>""</f><v></v></c>', None),
        ('<c r="B1" t="str"><f>""</f><v/></c>', None),
        ('<c r="B1">\n <f>A1</f>\n <v>1</v>\n</c>', 1),
        ('<c r="B1"><f t="shared" si="0"/><v>4</v></c>', 4),
        ('<c r="B1" t="inlineStr"><is><t>t="e" #REF!</t></is></c>', 't="e" #REF!'),
    ],
)
def test_only_a_true_blank_is_blank(path, cell, expected):
    with_rows(path, f'<row r="1"><c r="A1"><v>1</v></c>{cell}<c r="C1"><v>3</v></c></row>')
    assert values(path) == [[1, expected, 3]]


def test_an_unsaved_formula_beyond_the_last_value_is_seen(path):
    assert values(workbook(path, [[1], [], [None, "=A1"]])) == [[1], [], [None, NO_VALUE]]


@pytest.mark.parametrize("shift", range(0, 60, 3))
def test_an_unsaved_formula_is_seen_where_two_pieces_of_the_sheet_meet(path, monkeypatch, shift):
    monkeypatch.setattr(sizes, "MEGABYTE", 120 + shift)
    with_rows(path, '<row r="1"><c r="A1"><v>1</v></c><c r="B1"><f>A1</f></c><c r="C1"><v>3</v></c></row>')
    assert values(path) == [[1, NO_VALUE, 3]]


def test_the_zeros_that_a_library_saves_for_formulas_are_not_values(path):
    with_rows(path, '<row r="1"><c r="A1"><v>0</v></c><c r="B1"><f>2+3</f><v>0</v></c></row>')
    assert values(path) == [[0, NO_VALUE]]
    assert values(patch(path, "xl/workbook.xml", 'fullCalcOnLoad="1"', "")) == [[0, 0]]


def test_a_zero_among_calculated_formulas_is_a_value(path):
    with_rows(path, '<row r="1"><c r="A1"><f>1</f><v>1</v></c><c r="B1"><f>0</f><v>0</v></c></row>')
    assert values(path) == [[1, 0]]


def test_prefixed_markup_is_read_alike(path):
    rows = '<x:row r="1"><x:c r="A1"><x:v>1</x:v></x:c><x:c r="B1" t="e"><x:v>#N/A</x:v></x:c></x:row>'
    sheet = f'<x:worksheet xmlns:x="{MAIN}"><x:sheetData>{rows}</x:sheetData></x:worksheet>'
    assert values(pack(path, {**parts(workbook(path)), SHEET: sheet})) == [[1, Unreadable("#N/A")]]


@pytest.mark.parametrize("date1904", [False, True])
def test_dates_and_times(path, date1904):
    row = [date(2027, 3, 1), datetime(2027, 3, 1, 8, 30), time(6), timedelta(hours=30)]
    workbook(path, [row], lambda book: date1904 and setattr(book, "epoch", CALENDAR_MAC_1904))
    assert values(path) == [row]


@pytest.mark.parametrize("number", [31, 56, 58])
def test_dates_in_the_formats_of_east_asian_excel(path, number):
    with_rows(path, '<row r="1"><c r="A1" s="1"><v>46447</v></c><c r="B1"><v>3</v></c></row>', ["d-mmm"])
    assert values(patch(path, "xl/styles.xml", 'numFmtId="16"', f'numFmtId="{number}"')) == [
        [date(2027, 3, 1), 3]
    ]


def test_parts_under_unusual_names(path):
    with_rows(
        path, '<row r="1"><c r="A1" s="1"><v>46447</v></c><c r="B1" t="s"><v>0</v></c></row>', ["d-mmm"]
    )
    share_strings(path, "text")
    for old, new in [("styles.xml", "s2.xml"), ("sharedStrings.xml", "t.xml"), ("workbook.xml", "b.xml")]:
        rename(path, old, new)
    assert values(path) == [[date(2027, 3, 1), "text"]]


@pytest.mark.parametrize(
    ("code", "number"), [("d-mmm", "-3"), ("d-mmm", "-1E+300"), ("[h]:mm:ss", "1E+15"), ("d-mmm", "1e15")]
)
def test_a_number_that_fits_no_date_stays_a_number(path, capfd, code, number):
    with_rows(
        path, f'<row r="1"><c r="A1" s="1"><v>{number}</v></c><c r="B1" s="1"><v>2</v></c></row>', [code]
    )
    assert values(path) == [[float(number), date(1900, 1, 2) if code == "d-mmm" else timedelta(2)]]
    assert not capfd.readouterr().err


def test_number_formats(path):
    with_rows(path, '<row r="2"><c r="B2" s="1"><v>1.1</v></c><c s="2"><v>7</v></c></row>', ["0.00", "000"])
    formats = [open_book(path).number_format(Cell("Activities", 2, column)) for column in (1, 2, 3, 9)]
    assert formats == ["General", "0.00", "000", "General"]


def test_hidden_sheets_are_marked_and_chart_sheets_left_out(path):
    def change(book):
        book.create_chartsheet("Chart", 0).add_chart(BarChart())
        book.create_sheet("Old").sheet_state = "veryHidden"
        book["Old"]["A1"] = 5

    assert open_book(workbook(path, change=change)).sheets == [
        SheetInfo("Activities"),
        SheetInfo("Old", True),
    ]
    assert values(path, "Old") == [[5]]


@pytest.mark.parametrize(
    "rows",
    [
        '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>',
        '<row r="1"><c r="XFD1048576"><v>1</v></c><c r="A1"><v>1</v></c></row>',
        '<row r="1048576"><c r="XFC1048576"/><c><v>1</v></c></row>',
        '<row r="1048576"><c t="e" r="XFD1048576"><v>#N/A</v></c></row>',
    ],
)
def test_a_stray_cell_is_named(path, rows):
    message = refusal(values, with_rows(path, '<row r="1"><c r="A1"><v>1</v></c></row>' + rows))
    assert message.startswith("Activities!XFD1048576: ")


@given(st.lists(st.tuples(st.integers(1, 1_048_576), st.integers(1, 16_384)), min_size=1, max_size=4))
def test_the_quick_look_passes_no_sheet_past_the_limit_and_every_one_well_within(cells):
    xml = "<worksheet >" + "".join(f'<c r="{Cell("", *cell).address}"/>' for cell in cells)
    area = max(row for row, _ in cells) * max(column for _, column in cells)
    plain = Scanner(sizes.CellBudget(), [], set(), False).is_plain(io.BytesIO(xml.encode()), "S")
    assert not (plain and area > sizes.CELLS)
    assert plain or area > sizes.CELLS / 4 or any(row > 999_999 or column > 16_000 for row, column in cells)


def test_a_far_cell_that_is_only_formatted_does_no_harm(path):
    with_rows(path, '<row r="1"><c r="A1"><v>1</v></c></row><row r="1048576"><c r="XFD1048576" s="0"/></row>')
    assert values(path) == [[1]]


def test_the_limit_of_cells_holds_for_all_sheets_together(path, monkeypatch):
    monkeypatch.setattr(sizes, "CELLS", 15)
    book = open_book(workbook(path, change=lambda book: book.copy_worksheet(book.active)))
    assert len(book.rows("Activities")) == 3
    assert "stray cells" in refusal(book.rows, "Activities Copy")


def test_a_long_string_shared_by_many_cells_is_refused(path):
    rows = "".join(f'<row r="{row}"><c r="A{row}" t="s"><v>0</v></c></row>' for row in range(1, 40_000))
    assert "too large" in refusal(values, share_strings(with_rows(path, rows), "x" * 32_000))


def test_text_longer_than_a_cell_is_named(path):
    with_rows(path, f'<row r="2"><c r="B2" t="inlineStr"><is><t>{"x" * 32_768}</t></is></c></row>')
    assert refusal(values, path).startswith("Activities!B2: the text is longer")


@pytest.mark.parametrize("part", [SHEET, "xl/workbook.xml", "xl/styles.xml", "xl/sharedStrings.xml"])
def test_xml_reads_no_other_file(path, tmp_path, part):
    (other := tmp_path / "other.txt").write_text("private")
    with_rows(path, '<row><c t="s"><v>0</v></c><c t="inlineStr"><is><t>ENTITY</t></is></c></row>')
    contents = parts(share_strings(path, "ENTITY"))
    declaration = f'<!DOCTYPE x [<!ENTITY e SYSTEM "{other.as_uri()}">]>'.encode()
    pack(path, {**contents, part: declaration + contents[part].replace(b"ENTITY", b"&e;")})
    assert "damaged" in refusal(values, path)

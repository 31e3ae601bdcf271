"""An open workbook reads as the same workbook does from its file."""

from datetime import date, datetime, time, timedelta

import openpyxl
import pytest
from openpyxl.styles import Alignment
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

from tests.support.excel.fixtures import on_mac, on_windows
from xlcpm.common.books import SheetInfo
from xlcpm.common.cells import Cell, Unreadable
from xlcpm.common.sheets import Sheet
from xlcpm.hosts.excel.connection import Excel
from xlcpm.hosts.excel.excel_book import ExcelBook
from xlcpm.hosts.files import new_workbook, open_book

CELLS = [
    (4, "General"),
    (2.5, "General"),
    (1.1, "0.00"),
    (7, "000"),
    (1200.5, '"$"#,##0.00'),
    (0.5, "0%"),
    (3, '0 "hours"'),
    (date(2027, 3, 1), "d mmm yyyy"),
    (datetime(2027, 3, 1, 8), "d/m/yy h:mm"),
    (time(8), "h:mm"),
    (timedelta(hours=40), "[h]:mm"),
    (timedelta(minutes=90), "[m]"),
    (True, "General"),
    ('a "b"\\\n工程', "General"),
    ("#N/A", "General"),
    ("#REF!", "General"),
    (-0.25, "General"),
    (1.5e-7, "General"),
    (1e21, "General"),
    (0.123456, '"$"0.00'),
    (5, "d mmm"),
    (8_445_481, "d mmm"),
    (-693_555, "d mmm"),
]


@pytest.fixture
def opened(desktop, tmp_path):
    def opened(workbook):
        path = tmp_path / "plan.xlsx"
        path.write_bytes(workbook) if isinstance(workbook, bytes) else workbook.save(path)
        desktop.open(path)
        return ExcelBook(Excel.loading(desktop.path), path.name), open_book(path)

    return opened


def filled(rows):
    return {(r, c): v for r, row in enumerate(rows, 1) for c, v in enumerate(row, 1) if v not in (None, "")}


@pytest.mark.parametrize("epoch", [WINDOWS_EPOCH, MAC_EPOCH])
@pytest.mark.filterwarnings("ignore:Cell .* is marked as a date")
def test_values_and_formats_are_those_of_the_file(opened, epoch):
    workbook = openpyxl.Workbook()
    workbook.epoch = epoch
    for row, (value, code) in enumerate(CELLS, 3):
        workbook.active.cell(row, 2, value).number_format = code
        workbook.active.cell(row, 4, row)
    book, file = opened(workbook)
    assert filled(book.rows("Sheet")) == filled(file.rows("Sheet"))
    assert book.rows("Sheet")[9][1] == date(2027, 3, 1)
    assert book.rows("Sheet")[16][1:] == [Unreadable("#N/A"), None, 17]
    for row, (_, code) in enumerate(CELLS[:12], 3):
        assert book.number_format(Cell("Sheet", row, 2)) == code.replace('"$"', "$")
    assert book.number_format(Cell("Sheet", 5, 3)) is None


@pytest.mark.parametrize("rows", [[], [["#DIV/0!"]], [[1, "b"]], [[1], ["b"]]])
def test_an_empty_sheet_one_cell_one_row_and_one_column(opened, rows):
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append(row)
    book, file = opened(workbook)
    assert filled(book.rows("Sheet")) == filled(file.rows("Sheet"))


@on_mac
def test_a_local_word_for_general_is_no_date_format(desktop, opened):
    workbook = openpyxl.Workbook()
    workbook.active.cell(1, 1, 4).number_format = "Standaard"
    book, _ = opened(workbook)
    local = desktop.sheet("Sheet").sheet.cells_[1, 1].style
    desktop.addin.sheets_[0].cells_[1, 1].style = local
    assert book.rows("Sheet") == [[4]]


@on_windows
def test_formats_far_below_the_table_are_not_read(opened):
    workbook = openpyxl.Workbook()
    workbook.active.append(["ID", "Days"])
    workbook.active["Z900000"].number_format = "0.0"
    book, _ = opened(workbook)
    assert book.rows("Sheet") == [["ID", "Days"]]


def test_groups_indents_and_merged_cells_are_those_of_the_file(opened):
    workbook = openpyxl.Workbook()
    sheet = workbook.active
    for row, depth in enumerate([0, 1, 2, 0, 1], 3):
        sheet.cell(row, 2, "Dig").alignment = Alignment(horizontal="left", indent=2 * depth)
        sheet.row_dimensions[row].outlineLevel = depth
    for cells in ("C3:D3", "C4:D6", "D7:D9"):
        sheet.merge_cells(cells)
    for book in opened(workbook):
        assert book.row_levels("Sheet") == {4: 1, 5: 2, 7: 1}
        assert book.indents("Sheet", 2) == {4: 2, 5: 4, 7: 2}
        assert [book.merged("Sheet", column) for column in (2, 3, 4)] == [{}, {4: 6}, {7: 9}]


def test_the_calls_do_not_grow_with_the_rows(desktop, opened):
    workbook = openpyxl.Workbook()
    for name, rows in (("Short", 2), ("Long", 200)):
        sheet = workbook.create_sheet(name)
        for row in range(1, rows + 1):
            sheet.cell(row, 1, row).number_format = "0.0" if row % 2 else "0"
    book, _ = opened(workbook)
    calls = []
    for name in ("Short", "Long"):
        desktop.calls.clear()
        formats = {book.number_format(Cell(name, row, 1)) for row in range(1, len(book.rows(name)) + 1)}
        assert formats == {"0", "0.0"}
        calls.append(list(desktop.calls))
    assert calls[0] == calls[1]


@on_windows
def test_a_stamp_counts_only_on_a_sheet_with_a_results_name(desktop, opened):
    sheets = [Sheet("CPM Ours", stamp="marks-1"), Sheet("CPM Theirs", stamp=None), Sheet("Kept copy")]
    book, file = opened(new_workbook(sheets))
    expected = [SheetInfo("CPM Ours", stamp="marks-1"), SheetInfo("CPM Theirs"), SheetInfo("Kept copy")]
    assert list(book.sheets) == list(file.sheets) == expected
    assert book.active == "CPM Ours"

"""A Start formula in an open workbook is a link, as it is in a file."""

from datetime import date

from xlcpm.common.sheets import Formula, Row, Sheet, Style
from xlcpm.hosts.excel.connection import Excel
from xlcpm.hosts.excel.excel_book import ExcelBook
from xlcpm.hosts.files import new_workbook
from xlcpm.model.options import Options
from xlcpm.reading import read_project


def test_a_click_on_schedule_reads_a_start_formula_as_a_link(desktop, tmp_path):
    table = [
        ["Task", "Start", "Finish"],
        ["Dig", date(2027, 3, 1), date(2027, 3, 2)],
        ["Pour", Formula("F9+1", date(2027, 3, 3)), date(2027, 3, 5)],
    ]
    dates = [Style(number_format="yyyy-mm-dd")] * 6
    rows = [*[Row([])] * 7, *(Row([None, None, None, *row], dates) for row in table)]
    (path := tmp_path / "plan.xlsx").write_bytes(new_workbook([Sheet("Sheet", rows, stamp=None)]))
    desktop.open(path)

    book = ExcelBook(Excel.loading(desktop.path), path.name)
    desktop.calls.clear()
    assert book.column_formulas("Sheet", 5) == {10: "=F9+1"}
    calls = len(desktop.calls)
    assert book.column_formulas("Sheet", 4) == {} and len(desktop.calls) == calls
    (link,) = read_project(book, Options()).links
    assert (link.predecessor, link.successor, link.type, link.lag) == ("Dig", "Pour", "FS", 0)

    desktop.click("Schedule")
    assert not [text for text, failed in desktop.alerts if failed]
    assert "Dig → Pour" in [value for row in desktop.sheet("CPM Schedule").rows() for value in row]

"""Sheets drawn into an open workbook are those that the file host writes."""

from dataclasses import replace
from datetime import date

import pytest

from tests.support.excel import model
from tests.support.excel.fixtures import on_windows
from tests.support.excel.model import appearance
from xlcpm.common.errors import InputError
from xlcpm.common.sheets import Axis, Chart, Column, DropDown, Formula, Page, Row, Rule, Series, Sheet, Style
from xlcpm.hosts.excel.connection import Excel
from xlcpm.hosts.excel.drawing import draw
from xlcpm.hosts.excel.excel_book import ExcelBook
from xlcpm.hosts.files import new_workbook
from xlcpm.hosts.typed_over import stamped

USERS = Sheet("My tasks", [Row(["ID", "Days"]), Row(["A", 4])], stamp=None)
TRICKY = ["=1+1", "1-2", "007", "'quoted", "TRUE", "+A1", "工程"]


def rich(rows=3):
    """A sheet with one of everything."""
    bold, text = Style(bold=True, fill="FFEEDD"), Style(number_format="@")
    formulas = [
        Formula("'My tasks'!B2*2", 8),
        Formula("SUM(Days)*2", 6),
        Formula("'My tasks'!A2", "A"),
    ]
    return Sheet(
        "CPM Rich",
        [
            Row(TRICKY, [bold], 30),
            Row([*formulas, date(2027, 3, 1)], [None, None, text, Style(number_format="d mmm yyyy")]),
            *(Row([n, n * n], depth=min(n, rows - n)) for n in range(rows)),
        ],
        [Column(20), Column(hidden=True)],
        stamp="marks-1a2b",
        freeze="B3",
        filter=f"A2:B{rows + 2}",
        merged=["E3:F3"],
        rules=[Rule("A3:A5", "A3>1", bold)],
        drop_downs=[DropDown("G3", ["yes", "no"])],
        names={"Days": f"$A$3:$A${rows + 2}"},
        book_names={"First_day": "$A$3"},
        charts=[Chart("Cost", Axis("x"), Axis("y"), [Series("All", "A3:A5", "B3:B5", "112233")], "H2")],
        page=Page(title_rows=(1, 2), area="A1:G5"),
        tab_color="1F3A5F",
    )


@pytest.fixture
def put(desktop, tmp_path):
    """Opens a workbook of the user's, and gives the function that draws into it."""
    path = tmp_path / "Plan 'B' & =x.xlsx"
    path.write_bytes(new_workbook([USERS]))
    desktop.open(path)

    def put(*sheets):
        return draw(ExcelBook(Excel.loading(desktop.path), path.name), sheets)

    return put


def headless(desktop, tmp_path, sheet):
    path = tmp_path / "headless.xlsx"
    path.write_bytes(new_workbook([USERS, *stamped([sheet])]))
    return appearance(desktop.open(path).sheet_named(sheet.name))


def settings(app):
    names = ("ScreenUpdating", "DisplayAlerts", "EnableEvents", "Calculation", "CopyObjectsWithCells")
    return [app.vba_get(name) for name in names]


def test_a_sheet_arrives_whole(desktop, put, tmp_path):
    put(rich())
    drawn = desktop.sheet("CPM Rich")
    assert drawn.value("A1:G1") == [TRICKY]
    assert drawn.value("A2:C2") == [[8, 6, "A"]]
    assert desktop.app.active_book.active_sheet is drawn.sheet
    assert appearance(drawn.sheet) == headless(desktop, tmp_path, rich())


@pytest.mark.parametrize(
    "second",
    [rich(), Sheet("CPM Rich", [Row(["bare"])], gridlines=True, page=Page(False, 0, 2, None, (1, 2)))],
)
def test_a_second_run_leaves_nothing_of_the_first(desktop, put, tmp_path, second):
    put(rich(rows=9))
    desktop.sheet("CPM Rich").sheet.vba_set("Visible", 0)
    put(second)
    assert appearance(desktop.sheet("CPM Rich").sheet) == headless(desktop, tmp_path, second)


def test_folding_a_group_is_no_typing_and_a_second_run_unfolds_it(desktop, put, tmp_path):
    put(rich(rows=30))
    desktop.sheet("CPM Rich").sheet.vba_get("Range", ["4:32"]).vba_set("Hidden", True)
    assert put(rich(rows=20)) == []
    drawn = appearance(desktop.sheet("CPM Rich").sheet)
    assert drawn == headless(desktop, tmp_path, rich(rows=20))
    assert drawn["groups"][13] == (7, model.SUMMARY_ABOVE)


@on_windows
def test_users_formulas_survive_a_second_run(desktop, put):
    put(rich())
    mine = desktop.sheet("My tasks")
    mine.set_value("D1", "='CPM Rich'!B6")
    mine.set_value("D2", "=SUM('CPM Rich'!Days)")
    put(rich(rows=5))
    assert (mine.formula("D1"), mine.value("D1"), mine.value("D2")) == ("='CPM Rich'!B6", 9, 10)


def test_a_users_chart_of_a_result_survives_a_second_run(desktop, put):
    put(rich())
    result, mine = desktop.sheet("CPM Rich").sheet, desktop.sheet("My tasks").sheet
    series = model.Bag("Series", XValues="='CPM Rich'!$A$3:$A$5", Values="='CPM Rich'!$B$3:$B$5")
    model.extras(mine).charts["mine"] = [series]
    put(rich(rows=5))
    # A series holds on to the sheet itself. One of the same name in its place would leave it #REF!.
    assert desktop.sheet("CPM Rich").sheet is result
    assert model.extras(mine).charts == {"mine": [series]}
    assert desktop.app.evaluate_text(series.vba_get("Values")[1:]).vba_get("Cells", [3]).vba_get("Value") == 4


@on_windows
def test_the_printer_is_not_asked_about_a_new_sheet_and_once_about_an_earlier_one(desktop, put):
    desktop.app.printer_talks = 0
    put(rich())
    assert desktop.app.printer_talks == 0
    put(rich())
    assert desktop.app.printer_talks == 1 and desktop.app.vba_get("PrintCommunication")


def test_a_picture_that_excel_leaves_out_costs_a_warning_and_not_the_run(desktop, put, monkeypatch):
    assert put(rich()) == []
    monkeypatch.setitem(vars(desktop.app), "copyobjectswithcells", False)
    model_setting = type(desktop.app)._vba_members
    stuck = replace(model_setting["copyobjectswithcells"], setter=lambda app, value: None)
    monkeypatch.setitem(model_setting, "copyobjectswithcells", stuck)
    assert put(rich(rows=5)) == ["Excel left out a picture on CPM Rich, but its cells are complete."]
    assert desktop.sheet("CPM Rich").value("B7") == 16


def test_the_calls_do_not_grow_with_the_rows(desktop, put):
    calls = []
    for rows in (3, 3, 300, 300):
        desktop.calls.clear()
        put(rich(rows))
        calls.append(len(desktop.calls))
    assert calls[1] == calls[3]


@on_windows
@pytest.mark.parametrize("fails", [False, True])
def test_settings_are_restored_and_the_scratch_file_goes(desktop, put, fails, tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "temp"))
    (tmp_path / "temp").mkdir()
    desktop.app.vba_set("Calculation", 2)
    desktop.app.vba_set("CopyObjectsWithCells", False)
    before, mine = settings(desktop.app), appearance(desktop.sheet("My tasks").sheet)
    sheet = rich()
    if fails:
        sheet.rows.append(Row([Formula("SUM('My tasks'!A1")]))
        with pytest.raises(InputError, match="a workbook of their own"):
            put(sheet)
        desktop.app.active_book.Close(False)
    else:
        put(sheet)
    assert settings(desktop.app) == before
    assert appearance(desktop.sheet("My tasks").sheet) == mine
    assert len(desktop.excel.workbooks()) == 1 and not list((tmp_path / "temp").iterdir())
    put(rich())  # A half-drawn sheet is still ours to replace.


@on_windows
def test_a_date_is_counted_as_the_users_workbook_counts(desktop, put):
    desktop.app.active_book.date1904 = True
    put(Sheet("CPM Day", [Row([date(1904, 3, 1)], [Style(number_format="d mmm yyyy")])]))
    assert desktop.excel.evaluate('Range("A1").Value2') == 31 + 29


@on_windows
def test_formulas_are_calculated_even_if_calculation_is_manual(desktop, put):
    desktop.app.vba_set("Calculation", -4135)
    put(rich())
    assert desktop.sheet("CPM Rich").value("A2") == 8


@on_windows
def test_a_users_sheet_of_our_name_is_never_replaced(desktop, put):
    desktop.sheet("My tasks").sheet.vba_set("Name", "cpm rich")
    with pytest.raises(InputError, match='your own sheet "cpm rich": rename it'):
        put(Sheet("CPM First"), rich())
    assert [sheet.name for sheet in desktop.excel.sheets()] == ["cpm rich"]


@on_windows
@pytest.mark.parametrize(
    ("obstacle", "message"),
    [
        ("ActiveWorkbook.Protect , True", "This workbook is protected"),
        ('Sheets("CPM Rich").Protect', '"CPM Rich" is protected'),
        (
            'Sheets("CPM Rich").ListObjects.Add 1, Sheets("CPM Rich").Range("A1:B2"), , 1',
            "replace your table",
        ),
        ("ActiveWorkbook.Excel8CompatibilityMode = True", "old .xls format"),
    ],
)
def test_an_obstacle_gets_one_sentence_and_changes_nothing(desktop, put, obstacle, message):
    put(Sheet("CPM Rich", [Row(["a", "b"]), Row([1, 2])]))
    desktop.excel.add_module(f"Sub Obstruct()\n{obstacle}\nEnd Sub", name="Test")
    desktop.excel.run("Obstruct")
    with pytest.raises(InputError, match=message) as refusal:
        put(rich())
    assert ". " not in str(refusal.value)
    assert desktop.sheet("CPM Rich").rows() == [["a", "b"], [1, 2]]


@on_windows
def test_a_workbook_wide_name_is_defined_unless_it_is_the_users(desktop, put):
    desktop.excel.add_named_range("first_DAY", "='My tasks'!$B$2")
    with pytest.raises(InputError, match='need your name "First_day"'):
        put(rich())
    desktop.app.active_book.names_.vba_get("Item", ["first_DAY"]).vba_get("Delete")
    put(rich())
    put(rich())
    assert desktop.excel.named_range("First_day").refers_to == "='CPM Rich'!$A$3"


@on_windows
def test_a_csv_file_gets_no_sheet_that_saving_would_put_in_its_place(desktop):
    desktop.excel.add_workbook().name = "Tasks.CSV"
    with pytest.raises(InputError, match=r"save this as an \.xlsx workbook"):
        draw(ExcelBook(Excel.loading(desktop.path), "Tasks.CSV"), [rich()])
    assert len(desktop.excel.sheets()) == 1


@on_windows
def test_the_shim_itself_refuses_to_touch_other_sheets(desktop, put):
    with pytest.raises(InputError, match="Notes is no result sheet"):
        put(Sheet("Notes"))

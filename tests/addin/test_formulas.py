"""Each formula from its wrapper in the built add-in, through xlwings' own server and converters."""

import io
import re
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from pyopenvba.interpreter._values import EMPTY, MISSING, VBADate, VBAErrorValue

from tests.support.excel import bridges
from tests.support.excel.desktop import formulas_on_windows, vba_modules
from tests.support.excel.fixtures import on_mac, on_windows
from xlcpm.commands import inputs
from xlcpm.commands.table import COMMANDS, FUNCTIONS
from xlcpm.commands.templates import template_path
from xlcpm.common.cells import Cell
from xlcpm.hosts.files import open_book
from xlcpm.model.options import Options
from xlcpm.reports import timetable

HEADER = ["ID", "Duration", "Predecessors"]
DIAMOND = [HEADER, [1.0, 2.0, EMPTY], [2.0, 4.0, 1.0], [3.0, 1.5, 1.0], [4.0, 1.0, "2, 3"]]
MONDAY = 46447.0  # 1 March 2027


def march(day):
    return MONDAY - 1 + day


@pytest.fixture
def cells(desktop):
    """Types rows into a new workbook's sheet, and gives their range."""
    sheet = desktop.excel.add_workbook().active_sheet
    sheet.vba_set("Name", "My plan")
    formulas_on_windows()._plans.clear()

    def cells(rows, at="C5"):
        block = sheet.vba_get("Range", [at]).vba_get("Resize", [len(rows), len(rows[0])])
        for r, row in enumerate(rows, 1):
            for c, value in enumerate(row, 1):
                block.vba_get("Cells", [r, c]).vba_set("Value", value)
        return block

    return cells


def table_of(desktop, template):
    return desktop.open(template_path(template)).sheets_[0].vba_get("UsedRange")


def functions(source):
    """The statements of each function on Windows, with continued lines joined."""
    source = re.sub(r"(?s)#Else\b.*?#End If|#If App[^\n]*", "", re.sub(r" _\s+", " ", source))
    found = re.findall(r"(?ms)^Function (CPM_\w+)(.*?)^End Function", source)
    return {name: [line.strip() for line in body.splitlines() if line.strip()] for name, body in found}


@on_windows
def test_the_wrappers_are_what_xlwings_generator_writes(desktop):
    generated = io.StringIO()
    # It hands over ActiveWorkbook in an .xlam, whose sheets could then name code to import.
    book = SimpleNamespace(Name="not an add-in.xlsm")
    bridges.windows_modules()[1].generate_vba_wrapper(
        "xlcpm.addin.formulas", formulas_on_windows(), generated, book
    )
    ours = functions(vba_modules(desktop.path.read_bytes())["XlcpmFormulas"])
    assert len(ours) == len(FUNCTIONS) and ours == functions(generated.getvalue())


@on_windows
def test_the_wizard_gets_help_for_every_argument_at_the_first_click(desktop):
    desktop.excel.add_workbook()
    desktop.click("Blank")
    assert desktop.addin.vba_get("IsAddin") and desktop.addin.vba_get("Saved")
    assert desktop.app.active_book.name == "blank1" and desktop.app.vba_get("ScreenUpdating")
    wrappers = functions(vba_modules(desktop.path.read_bytes())["XlcpmFormulas"])
    assert set(desktop.app.wizard) == {f"'xlcpm.xlam'!{name}" for name in wrappers}
    for name, (signature, *_) in wrappers.items():
        summary, category, arguments = desktop.app.wizard[f"'xlcpm.xlam'!{name}"]
        assert category == "CPM" and len(arguments) == len(signature.split(","))
        assert all(0 < len(text) <= 255 for text in [summary, *arguments])
    desktop.app.wizard.clear()
    desktop.click("Blank")
    assert not desktop.app.wizard


@on_windows
@pytest.mark.parametrize("as_range", [True, False])
def test_whole_numbers_arrive_as_floats_and_blanks_as_nothing(desktop, cells, as_range):
    table = cells(DIAMOND) if as_range else DIAMOND
    assert desktop.call("CPM_DURATION", table) == [[7]]
    assert desktop.call("CPM_PATH", table) == [["1"], ["2"], ["4"]]
    expected = {"ES": 2, "EF": 3.5, "LS": 4.5, "LF": 6, "FLOAT": 2.5}
    assert {name: desktop.call(f"CPM_{name}", table, 3.0)[0][0] for name in expected} == expected


@on_windows
def test_ids_keep_their_shape(desktop, cells):
    table = cells(DIAMOND)
    assert desktop.call("CPM_ES", table, cells([[4.0], [EMPTY], ["2"]], "H1")) == [[6], [""], [2]]
    assert desktop.call("CPM_ES", table, cells([[4.0, 1.0]], "J1")) == [[6, 0]]
    assert desktop.call("CPM_ES", table, cells([[EMPTY]], "M1")) == [[""]]
    [[known, unknown, error]] = desktop.call("CPM_EF", table, [[1.0, "X", VBAErrorValue(2042)]])
    assert known == 2 and unknown == 'xlcpm: no activity "X" in this schedule.' and "#N/A" in error


@on_windows
def test_a_column_of_formulas_schedules_once_until_the_table_changes(desktop, cells, monkeypatch):
    runs, plan = [], inputs.plan
    monkeypatch.setattr(inputs, "plan", lambda *given: runs.append(1) or plan(*given))
    table = cells(DIAMOND)
    assert [desktop.call("CPM_LF", table, float(n))[0][0] for n in (1, 2, 3, 4)] == [2, 6, 6, 7]
    assert len(runs) == 1
    cells([[10.0]], "D6")
    assert desktop.call("CPM_LF", table, 4.0) == [[15]] and len(runs) == 2


@on_windows
@pytest.mark.parametrize("start", [MONDAY, VBADate(MONDAY), "2027-03-01", "in a cell"])
def test_a_start_in_any_form_gives_dates(desktop, cells, start):
    start = cells([[VBADate(MONDAY)]], "A1") if start == "in a cell" else start
    assert desktop.call("CPM_EF", cells(DIAMOND), 4.0, start) == [[march(9)]]


@on_windows
def test_day_numbers_of_the_1904_system(desktop, cells):
    desktop.app.active_book.date1904 = True
    assert desktop.call("CPM_EF", cells(DIAMOND), 4.0, MONDAY - 1462, MONDAY - 1461) == [[march(10) - 1462]]
    start = cells([[VBADate(MONDAY)]], "A1")  # COM counts from 1900 in any workbook.
    assert desktop.call("CPM_EF", cells(DIAMOND), 4.0, start) == [[march(9) - 1462]]


@on_windows
@pytest.mark.parametrize(("serial", "code", "days"), [(1 / 3, "h:mm", 1), (5 / 3, "[h]:mm", 5)])
def test_hours_on_a_clock_are_no_day_in_1899(desktop, cells, serial, code, days):
    table = cells([["ID", "Duration"], ["A", serial]])
    table.vba_get("Cells", [2, 2]).vba_set("NumberFormat", code)
    assert desktop.call("CPM_DURATION", table) == [[days]]


@on_windows
def test_a_number_too_large_for_a_long_goes_back_as_a_float(desktop, cells):
    table = [["ID", "Duration", "Cost", "Choice"], ["A", 2.0, 5e9, "Way"], ["B", 1.0, 6e9, "Way"]]
    rows = desktop.call("CPM_VARIANT", table, 5e9)
    assert 5e9 in rows[1] and {type(value) for row in rows for value in row} == {str, float}


@on_windows
@pytest.mark.parametrize(
    ("holidays", "finish"),
    [
        ([[VBADate(MONDAY + 1)]], 10),
        ([[VBADate(MONDAY + 1), VBADate(MONDAY + 2)]], 11),
        ([[MONDAY + 1], [EMPTY], [MONDAY + 2]], 11),
        ([["Date", "Until"], [VBADate(MONDAY + 1), VBADate(MONDAY + 3)]], 12),
        ([["Date"], [EMPTY]], 9),
        ([[EMPTY]], 9),
    ],
)
def test_holidays_as_a_list_or_a_table(desktop, cells, holidays, finish):
    assert desktop.call("CPM_EF", cells(DIAMOND), 4.0, MONDAY, cells(holidays, "H9")) == [[march(finish)]]


@on_windows
def test_calendars_after_a_skipped_argument(desktop, cells):
    table = cells([["ID", "Duration", "Calendar"], ["A", 7.0, "Site"]])
    calendars = cells([["Calendar", "Working days"], ["Site", "Mon-Sat"]], "H1")
    assert desktop.call("CPM_EF", table, "A", MONDAY, MISSING, calendars) == [[march(8)]]


@on_windows
def test_schedule_is_the_table_of_the_sheet(desktop, cells):
    schedule, _ = inputs.plan(open_book(template_path("building")), Options())
    expected = [["" if value is None else value for value in row] for row in timetable.table(schedule)]
    assert desktop.call("CPM_SCHEDULE", table_of(desktop, "building")) == expected
    assert desktop.call("CPM_DURATION", table_of(desktop, "building")) == [[44]]


@on_windows
def test_schedule_puts_warnings_under_the_table(desktop, cells):
    rows = desktop.call("CPM_SCHEDULE", cells([["ID", "Duration", "Deadline"], ["A", 5.0, 3.0]]))
    assert len(rows) == 3 and rows[2][0].startswith("Warning: 'My plan'!E6: ")


@on_windows
def test_parallel_paths_stand_side_by_side(desktop, cells):
    table = [HEADER, ["A", 2.0, EMPTY], ["B", 2.0, "A"], ["C", 4.0, EMPTY]]
    assert desktop.call("CPM_PATH", table) == [["A", "C"], ["B", ""]]


@on_windows
@pytest.mark.parametrize(("view", "sheet"), [(MISSING, 0), ("Working", 1), ("slack", 2)])
def test_matrix_views_are_those_of_the_sheets(desktop, cells, view, sheet):
    drawn = COMMANDS["matrix"](open_book(template_path("building")), Options()).sheets()[sheet]
    rows = desktop.call("CPM_MATRIX", table_of(desktop, "building"), view)
    for row, expected in zip(rows[:-1], drawn.rows, strict=False):
        assert row == ["" if value is None else value for value in expected.values[: len(row)]]


@on_windows
def test_variant(desktop, cells):
    house = table_of(desktop, "house")
    assert 128_500 in desktop.call("CPM_VARIANT", house, MISSING, 33.0)[1]
    assert 35 in desktop.call("CPM_VARIANT", house, 125_000.0)[1]
    assert len(desktop.call("CPM_VARIANT", house)) == 1 + 6
    assert len(desktop.call("CPM_VARIANT", house, MISSING, MISSING, "all")) == 1 + 8
    failure = COMMANDS["variants"](open_book(template_path("house")), Options(budget=5)).failure
    assert desktop.call("CPM_VARIANT", house, 5.0) == [[f"xlcpm: {failure}"]]


@on_windows
def test_loops(desktop, cells):
    header, loop = desktop.call("CPM_LOOPS", table_of(desktop, "rental"), MONDAY + 2)
    assert dict(zip(header, loop, strict=True))["Members"] == "A and B" and "Mon 8 Mar 2027" in loop[-1]


@on_windows
@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ([HEADER, ["A", 1.0, "Z"]], "'My plan'!E6: no activity \"Z\""),
        ([HEADER, ["A", "=NA()", EMPTY]], "'My plan'!D6: .*#N/A"),
        ([HEADER, ["A", 1.0, "B"], ["B", 1.0, "A"]], "The links form a circle.*\n'My plan'!E7: "),
        ([HEADER], "'My plan'!C5: the table has no activities"),
        ([["A"]], "'My plan'!C5: no table found"),
        ([[EMPTY]], "No table found"),
    ],
)
def test_bad_input_shows_the_reason_and_the_real_cell(desktop, cells, rows, reason):
    for function, *more in (["CPM_SCHEDULE"], ["CPM_ES", "A"], ["CPM_MATRIX"]):
        [[text]] = desktop.call(function, cells(rows), *more)
        assert re.match(f"xlcpm: {reason}", text), text


@on_windows
@pytest.mark.parametrize(("number", "name"), [(2042, "#N/A"), (2045, "#SPILL!")])
def test_an_error_in_an_array_is_no_blank_and_no_number(desktop, cells, number, name):
    [[text]] = desktop.call("CPM_DURATION", [HEADER, ["A", 1.0, VBAErrorValue(number)]])
    assert text.startswith("xlcpm: table, row 2, column 3: ") and name in text


@on_windows
def test_bad_arguments(desktop, cells):
    table = cells(DIAMOND)

    def reason(*call):
        [[text]] = desktop.call(*call)
        return text.removeprefix("xlcpm: ")

    assert (
        reason("CPM_MATRIX", table, "wide") == 'view cannot be "wide". Choose "matrix", "working" or "slack".'
    )
    assert reason("CPM_DURATION", table, table) == "'My plan'!C5: start takes one value, not a range of them."
    assert reason("CPM_DURATION", table, VBAErrorValue(2023)) == "start is #REF!. Mend that first."
    assert reason("CPM_DURATION", table, "soon").startswith('start: "soon" is not a date')
    days = cells([[VBADate(MONDAY)], ["Easter"]], "H1")
    assert reason("CPM_DURATION", table, MONDAY, days).startswith("'My plan'!H2: \"Easter\" is not a date")
    assert (
        reason("CPM_DURATION", desktop.app.evaluate_text("C5:E6,C8:E9"))
        == "table must be one block of cells."
    )


@on_windows
def test_a_long_text_does_not_spoil_the_array(desktop, cells):
    rows = desktop.call("CPM_SCHEDULE", [["ID", "Name", "Duration"], ["A", "x" * 400, 1.0]])
    assert rows[1][1] == "x" * 254 + "…"


@on_windows
def test_no_workbook_has_a_say_in_how_the_server_starts(desktop, cells):
    cells([["Interpreter_Win", "other.exe"]], "A1").sheet.vba_set("Name", "xlcpm.conf")
    source = "Function Started()\nDim one As New xlwings\nStarted = one.XLPyCommand\nEnd Function"
    desktop.excel.add_module(source, name="Test")
    shell, python, arguments = re.fullmatch(
        r'(\S+) +/K ""(.*?)" (.*)"', desktop.excel.run("Started")
    ).groups()
    assert shell == r"C:\WINDOWS\System32\cmd.exe" and python.endswith(Path(sys.executable).name)
    assert arguments == """-E -P -c "import sys, os;import xlwings; xlwings.serve('$(CLSID)')\""""


@on_mac
def test_a_mac_is_told_that_formulas_need_windows(desktop, cells):
    [[text]] = desktop.call("CPM_DURATION", cells(DIAMOND))
    assert "need Excel for Windows" in text


@on_windows
@pytest.mark.parametrize("name", ["Settings", "Links", "Holidays", "Kalender", "Arcs", "CPM Mine"])
def test_the_name_of_the_tables_sheet_does_not_matter(desktop, cells, name):
    table = cells([*DIAMOND, ["Start", 1.0, 4.0]])
    table.sheet.vba_set("Name", name)
    assert desktop.call("CPM_EF", table, "Start", MONDAY, MONDAY + 1) == [[march(11)]]
    cells([["Z"]], "E7")
    assert desktop.call("CPM_DURATION", table)[0][0].startswith(f"xlcpm: {Cell(name, 7, 5)}: ")


@on_windows
def test_the_status_date_is_the_last_argument(desktop, cells):
    table = cells(
        [["ID", "Duration", "Predecessors", "% Complete"], ["A", 4.0, None, 0.25], ["B", 2.0, "A", None]]
    )
    assert desktop.call("CPM_EF", table, "B", MONDAY) == [[march(8)]]
    assert desktop.call("CPM_EF", table, "B", MONDAY, MISSING, MISSING, march(5)) == [[march(12)]]
    assert desktop.call("CPM_SCHEDULE", table, MONDAY, MISSING, MISSING, march(5))[1][-3:] == [
        "started",
        0.25,
        3,
    ]


@on_windows
def test_a_plan_that_is_all_finished_has_no_path(desktop, cells):
    table = cells([["ID", "Duration", "Status"], ["A", 2.0, "Done"]])
    shown = desktop.call("CPM_PATH", table, MONDAY, MISSING, MISSING, march(9))
    assert shown == [["None, as all work is finished."]]


@on_windows
def test_a_bare_day_number_is_never_a_deadline_of_so_many_days(desktop, cells):
    header = ["ID", "Duration", "Cost", "Choice", "Optimistic", "Pessimistic"]
    rows = [header, ["Slow", 9.0, 1.0, "Way", 8.0, 12.0], ["Fast", 2.0, 5.0, "Way", 1.0, 3.0]]
    undated = cells(rows)
    assert "has no start" in desktop.call("CPM_CHANCE", undated, march(5))[0][0]
    assert "has no start" in desktop.call("CPM_VARIANT", undated, MISSING, march(5))[0][0]
    dated = cells([[*header, "Start"], *([*row, "2027-03-01"] for row in rows[1:])], at="C15")
    assert desktop.call("CPM_VARIANT", dated, MISSING, march(5))[1][1:3] == [2, 5]

"""Each button the whole way: ribbon, VBA, command line, Python, xlwings' own engine, and back into VBA."""

import atexit
import sys
from unittest import mock

import openpyxl
import pytest

from tests.support.data import CASES
from tests.support.excel import bridges
from tests.support.excel.fixtures import on_mac, on_windows
from tests.support.excel.model import appearance
from xlcpm.addin import buttons, doctor, install
from xlcpm.analysis import variants
from xlcpm.commands.table import COMMANDS
from xlcpm.commands.templates import TEMPLATES, template_path
from xlcpm.common.errors import XlcpmError
from xlcpm.common.sheets import Row, Sheet
from xlcpm.hosts.excel import system
from xlcpm.hosts.files import new_workbook, open_book, save
from xlcpm.hosts.typed_over import stamped
from xlcpm.model.options import Options

HEADER = ["ID", "Duration", "Predecessors"]


@pytest.fixture
def plan(desktop, tmp_path):
    def plan(rows, name="plan.xlsx", **others):
        tables = {"Activities": rows, **others}
        path = tmp_path / name
        path.write_bytes(new_workbook([Sheet(n, list(map(Row, t)), stamp=None) for n, t in tables.items()]))
        desktop.open(path)
        return path

    return plan


def results(book):
    return {sheet.name: appearance(sheet) for sheet in book.sheets_ if sheet.name.startswith("CPM ")}


def headless(desktop, path, command, folder, **options):
    book = open_book(path)
    outcome = command(book, Options(**options))
    return outcome, desktop.open(save(book, stamped(outcome.sheets()), folder / "headless.xlsx"))


@pytest.mark.parametrize(
    ("home", "label", "command", "path"),
    [
        ("win32", "Schedule", COMMANDS["schedule"], template_path("building")),
        ("darwin", "Schedule", COMMANDS["schedule"], template_path("rental")),
        ("darwin", "Build Matrix", COMMANDS["matrix"], template_path("building")),
        ("win32", "Fill ES / LS", COMMANDS["fill"], CASES / "building-marks.xlsx"),
        ("win32", "Calendar Loops", COMMANDS["loops"], template_path("loops")),
        ("darwin", "Find Variants", COMMANDS["variants"], template_path("house")),
        ("win32", "Level", COMMANDS["level"], template_path("crews")),
        ("darwin", "Track", COMMANDS["track"], template_path("update")),
        ("win32", "Live Sheet", COMMANDS["live"], template_path("building")),
    ],
    indirect=["home"],
)
def test_a_button_draws_what_the_command_writes(desktop, tmp_path, label, command, path):
    book = desktop.open(path)
    desktop.app.answers += ["", ""]
    desktop.click(label)
    assert not [text for text, failed in desktop.alerts if failed]
    shown, drawn = book.active_sheet.name, results(book)
    outcome, expected = headless(desktop, path, command, tmp_path)
    assert drawn and list(drawn) == list(results(expected))
    for name, sheet in results(expected).items():
        assert drawn[name] == sheet
    assert shown == outcome.sheets()[0].name
    assert desktop.app.status_bar == outcome.summary[0]

    # A second run takes nothing of the first for typing, and gives the same sheets.
    book.Activate()
    names = [sheet.name for sheet in book.sheets_]
    desktop.app.answers += ["", ""]
    desktop.click(label)
    assert [sheet.name for sheet in book.sheets_] == names and results(book) == drawn


@on_windows
def test_unsaved_edits_count_and_the_answer_leaves_the_status_bar(desktop, plan):
    plan([HEADER, ["A", 2], ["B", 3, "A"]])
    desktop.sheet("Activities").set_value("B3", 40)
    desktop.click("Schedule")
    assert desktop.sheet("CPM Schedule").value("B2") == 42
    assert "Reading the table" in desktop.app.statuses and desktop.app.status_bar == "Duration: 42 days"
    desktop.wait(15)
    assert desktop.app.status_bar is False


@on_windows
def test_the_calls_do_not_grow_with_the_rows(desktop, plan):
    calls = []
    for size in (3, 25):
        plan([HEADER, *([f"T{n}", 1, f"T{n - 1}" * bool(n)] for n in range(size))], f"{size}.xlsx")
        desktop.calls.clear()
        desktop.click("Schedule")
        assert desktop.sheet("CPM Schedule").value("B2") == size
        calls.append(len(desktop.calls))
    assert calls[0] == calls[1]


@pytest.mark.parametrize(("cell", "typed"), [("C3", "Z"), ("B3", "=1/0"), ("C2", "B")])
def test_bad_input_is_told_as_on_the_command_line_and_earlier_results_stay(
    desktop, plan, tmp_path, cell, typed
):
    plan([HEADER, ["A", 2], ["B", 3, "A"]])
    desktop.click("Build Matrix")
    book = desktop.app.active_book
    before = results(book)
    desktop.sheet("Activities").set_value(cell, typed)
    desktop.click("Build Matrix")
    assert results(book) == before and desktop.app.status_bar is False

    rows = desktop.sheet("Activities").rows()
    if typed == "=1/0":
        rows[2][1] = "#DIV/0!"
    with pytest.raises(XlcpmError) as refusal:
        COMMANDS["matrix"](open_book(write_plainly(rows, tmp_path)), Options())
    assert desktop.alerts == [(str(refusal.value), True)]
    assert book.active_sheet.name == "Activities"
    assert desktop.excel.evaluate("ActiveCell.Address(False, False)") == refusal.value.cell.address


def write_plainly(rows, folder):
    workbook = openpyxl.Workbook()
    workbook.active.title = "Activities"
    for row in rows:
        workbook.active.append(row)
    workbook.save(folder / "saved.xlsx")
    return folder / "saved.xlsx"


@on_windows
def test_a_long_list_of_problems_fits_the_screen(desktop, plan):
    plan([HEADER, *([f"T{n}", 1, f"missing{n}"] for n in range(18))])
    desktop.click("Schedule")
    [(text, _)] = desktop.alerts
    assert len(text.splitlines()) <= 16 and "more" in text.splitlines()[-1]


@on_windows
def test_warnings_are_shown(desktop, plan):
    path = plan([[*HEADER, "Deadline"], ["A", 5, None, 3]])
    desktop.click("Build Matrix")
    [warning] = COMMANDS["matrix"](open_book(path), Options()).warnings
    assert desktop.alerts == [(f"Duration: 5\nWarning: {warning}", False)]


@on_windows
def test_results_that_a_click_does_not_renew_are_named(desktop, plan):
    plan([HEADER, ["A", 2]])
    desktop.click("Schedule")
    desktop.click("Build Matrix")
    assert desktop.app.status_bar.endswith("perhaps out of date: CPM Schedule, CPM Gantt, CPM Network.")


@on_windows
def test_grouped_rows_lie_under_their_summary(desktop, tmp_path):
    workbook = openpyxl.Workbook()
    for row in HEADER, ["Build", 5], ["Dig", 2], ["Pour", 3, "Dig"], ["Cure", 1, "Build"]:
        workbook.active.append(row)
    workbook.active.row_dimensions.group(3, 4)
    workbook.save(tmp_path / "plan.xlsx")
    desktop.open(tmp_path / "plan.xlsx")
    desktop.click("Schedule")
    assert "the grouping of the rows is read as the outline" in desktop.alerts[0][0]


@on_windows
@pytest.mark.parametrize("label", ["Schedule", "Find Variants"])
def test_a_matrix_of_marks_is_pointed_to_its_button(desktop, label):
    desktop.open(CASES / "building-marks.xlsx")
    desktop.click(label)
    [(text, failed)] = desktop.alerts
    assert failed and text.endswith("and not a task list. Use Fill ES / LS (xlcpm fill).")


def test_no_workbook(desktop):
    desktop.click("Schedule")
    assert desktop.boxes == ["No workbook is open for editing: open one with a task list, or press New."]
    assert not desktop.launches


@on_windows
def test_no_table(desktop):
    desktop.excel.add_workbook()
    desktop.click("Schedule")
    [(text, failed)] = desktop.alerts
    assert failed and text.startswith("No table found") and "\n" not in text


@on_windows
def test_a_protected_workbook(desktop, plan):
    plan([HEADER, ["A", 2]])
    desktop.app.active_book.vba_get("Protect", [], {"Structure": True})
    desktop.click("Find Variants")
    assert desktop.alerts == [
        ("This workbook is protected: turn off Review > Protect Workbook and try again.", True)
    ]


CHOICES = [["ID", "Duration", "Cost", "Choice"], ["SLOW", 9, 100, "Way"], ["FAST", 4, 300, "Way"]]


@on_windows
@pytest.mark.parametrize(
    ("settings", "typed", "asked", "duration"),
    [
        ([], ["", " 5 "], ["Budget", "Deadline"], 4),
        ([["Deadline", 20]], ["200"], ["Budget"], 9),
        ([["Budget", 400], ["Deadline", 5]], [], [], 4),
    ],
)
def test_variants_asks_only_for_what_settings_lacks(desktop, plan, settings, typed, asked, duration):
    plan(CHOICES, Settings=[["Setting", "Value"], *settings])
    desktop.app.answers += typed
    desktop.click("Find Variants")
    assert [question.partition(":")[0] for question in desktop.app.questions] == asked
    assert desktop.sheet("CPM Schedule").value("B2") == duration


@on_windows
def test_the_search_shows_its_progress_in_the_status_bar(desktop, plan, monkeypatch):
    search = variants.find_variants

    def long_search(project, progress, **options):
        progress("Examined 7 combinations")
        return search(project, **options)

    monkeypatch.setattr("xlcpm.commands.variants.find_variants", long_search)
    plan(CHOICES)
    desktop.app.answers += ["", ""]
    desktop.click("Find Variants")
    assert "Examined 7 combinations" in desktop.app.statuses


@pytest.mark.parametrize("typed", [[False], ["50", ""], ["lots", ""]])
def test_variants_cancelled_or_without_an_answer_draws_nothing(desktop, plan, typed):
    path = plan(CHOICES)
    desktop.app.answers += typed
    desktop.click("Find Variants")
    assert not results(desktop.app.active_book) and desktop.app.status_bar is False
    try:
        failure = typed[0] and COMMANDS["variants"](open_book(path), Options(budget=typed[0])).failure
    except XlcpmError as error:
        failure = error
    assert desktop.alerts == ([(str(failure), True)] if typed[0] else [])


@pytest.mark.parametrize("template", ["house", "routes"])
def test_new_works_with_no_workbook_open(desktop, template):
    desktop.click(template.capitalize())
    [book] = desktop.excel.workbooks()
    assert (book.name, book.path) == (f"{template}1", "")
    assert [sheet.name for sheet in book.sheets_] == [
        s.name for s in open_book(template_path(template)).sheets
    ]
    assert desktop.app.status_bar == TEMPLATES[template]


@pytest.mark.parametrize("healthy", [True, False])
def test_check_setup_shows_the_doctors_report(desktop, monkeypatch, healthy):
    monkeypatch.setattr(doctor, "report", lambda: (["one", "two"], healthy))
    desktop.click("Check Setup")
    assert desktop.alerts == [("one\ntwo", not healthy)] and not desktop.excel.workbooks()


def test_a_workbook_has_no_say_in_what_a_click_runs(desktop, plan, tmp_path):
    config = [["Interpreter_Win", "other.exe"], ["Interpreter_Mac", "other"], ["PYTHONPATH", str(tmp_path)]]
    (tmp_path / "xlcpm.conf").write_text('"INTERPRETER_WIN","other.exe"\n"INTERPRETER_MAC","other"')
    others = {"xlcpm.conf": config, "xlwings.conf": config, "xlcpm.py": [["import other"]]}
    plan([HEADER, ["A", 2]], "a=$(other)^&%other%`.xlsx", **others)
    path = list(sys.path)
    desktop.click("Build Matrix")
    [launch] = desktop.launches
    assert launch.words[:2] == ["-E", "-P"]
    assert "other" not in desktop.commands[0] and sys.path == path
    assert desktop.app.status_bar == "Duration: 2"


@on_windows
def test_a_shape_or_a_formula_cannot_start_python_as_it_likes(desktop):
    book = desktop.excel.add_workbook()
    desktop.excel.run("Rehearse", "check');print('")
    desktop.app.caller = book.active_sheet.vba_get("Range", ["A1"])
    desktop.excel.run("Rehearse", "schedule")
    assert not desktop.launches
    assert "xlsx files only" in desktop.excel.run("OpenCopy", "macros.xlsm")


@on_windows
def test_python_is_gone_or_blocked(desktop):
    desktop.excel.add_workbook()
    desktop.blocks_python = True
    desktop.click("Schedule")
    desktop.python.vba_set("Value", r"C:\gone\python.exe")
    desktop.click("Schedule")
    blocked, gone = desktop.boxes
    assert "xlcpm doctor" in blocked and "xlcpm addin install" in gone
    assert desktop.app.status_bar is False


@on_windows
def test_a_tab_from_another_version_asks_to_be_installed_again(desktop, monkeypatch):
    monkeypatch.setattr(buttons, "__version__", "9.9")
    desktop.click("Blank")
    assert 'run "xlcpm addin install"' in desktop.alerts[0][0] and not desktop.excel.workbooks()


def test_a_tab_from_another_build_of_this_version_asks_to_be_installed_again(desktop, monkeypatch):
    monkeypatch.setattr(buttons.configuration, "shim_checksum", lambda: "crc-0")
    desktop.click("Blank")
    assert 'run "xlcpm addin install"' in desktop.alerts[0][0] and not desktop.excel.workbooks()


@on_windows
def test_a_fault_of_ours_shows_no_traceback(desktop, plan, monkeypatch):
    plan([HEADER, ["A", 2]])
    monkeypatch.setattr("xlcpm.commands.schedule.run", lambda *arguments: 1 / 0)
    desktop.click("Schedule")
    [(text, failed)] = desktop.alerts
    assert (
        failed and text.startswith("xlcpm has failed (ZeroDivisionError") and desktop.app.status_bar is False
    )


@on_mac
def test_a_python_that_may_not_reach_excel_leaves_one_line_for_the_doctor(desktop, monkeypatch):
    def deny(*arguments):
        raise OSError("OSERROR: -1743")

    monkeypatch.setattr(desktop, "run_from_outside", deny)
    desktop.click("Blank")
    [line] = (system.mac_sandbox() / "xlwings.log").read_text().splitlines()
    assert "-1743" in line and 'Run "xlcpm doctor"' in line


def test_xlwings_exit_handler_is_dropped(desktop, monkeypatch):
    dropped = []
    monkeypatch.setattr(atexit, "unregister", dropped.append)
    desktop.click("Blank")
    assert (bridges.mac_module() if desktop.mac else bridges.windows_modules()[0]).cleanup in dropped


@on_mac
def test_a_python_that_never_answers_is_told_of_and_costs_no_work(desktop, monkeypatch):
    with monkeypatch.context() as silent:
        silent.setattr(desktop, "start", lambda launch: None)
        desktop.click("Check Setup")
    desktop.wait(30)
    assert 'Run "xlcpm doctor"' in desktop.app.status_bar
    desktop.wait(15)
    assert desktop.app.status_bar is False

    [left_open] = desktop.excel.workbooks()
    left_open.active_sheet.vba_get("Range", ["A1:B1"]).vba_set("Value", "typed")
    desktop.click("Blank")
    assert left_open in desktop.excel.workbooks()
    assert desktop.app.status_bar == TEMPLATES["blank"]


@on_mac
def test_the_empty_workbook_of_a_click_stays_if_the_user_has_typed_in_it(desktop, monkeypatch):
    def type_meanwhile():
        desktop.sheet("Sheet1").set_value("A1", "typed")
        return [], True

    monkeypatch.setattr(doctor, "report", type_meanwhile)
    desktop.click("Check Setup")
    assert desktop.sheet("Sheet1").value("A1") == "typed"


@on_mac
@pytest.mark.parametrize(("number", "boxes"), [(-1712, []), (-1713, ["one"])])
def test_a_message_that_macos_does_not_show_is_shown_by_excel(desktop, monkeypatch, number, boxes):
    class CommandError(Exception):
        errornumber = number

    monkeypatch.setattr(doctor, "report", lambda: (["one"], False))
    monkeypatch.setattr(bridges.mac_module().App, "alert", mock.Mock(side_effect=CommandError))
    desktop.click("Check Setup")
    assert desktop.boxes == boxes


@on_mac
def test_a_missing_script_names_the_remedy_and_ends_the_click(desktop):
    install.mac_script_path().unlink()
    desktop.click("Blank")
    desktop.click("Blank")
    desktop.wait(30)
    assert ["xlcpm addin install" in box for box in desktop.boxes] == [True, True]
    assert desktop.app.status_bar is False and not desktop.excel.workbooks()


def test_set_baseline_asks_before_it_replaces_one_and_track_asks_for_the_status_date(desktop, plan):
    plan([HEADER, ["A", 2], ["B", 3, "A"]], Settings=[["Setting", "Value"], ["Start", "2027-03-01"]])
    desktop.click("Set Baseline")
    assert (desktop.alerts, desktop.app.questions, desktop.sheet("Baseline").value("D3")) == ([], [], 3)

    desktop.sheet("Activities").set_value("B3", 5)
    desktop.app.answers += ["no", "2027-02-26", "yes"]
    desktop.click("Set Baseline")
    assert desktop.sheet("Baseline").value("D3") == 3
    desktop.click("Track")
    assert "2 working days later" in desktop.sheet("CPM Progress").value("A2")
    desktop.click("Set Baseline")
    assert desktop.sheet("Baseline").value("D3") == 5

"""What a click does when Excel lets it down, and the log that it leaves."""

import re

import pytest
from pyopenvba.interpreter._values import error

from tests.support.excel import model
from tests.support.excel.fixtures import on_mac, on_windows
from xlcpm.addin import click_log, doctor, install
from xlcpm.common.sheets import Row, Sheet
from xlcpm.hosts.excel import system
from xlcpm.hosts.files import new_workbook

TABLE = [
    ["ID", "Duration", "Predecessors", "Name"],
    ["Secret 李", 2, None, "Secret " * 40],
    ["Secret B", 3, "Secret 李"],
]


@pytest.fixture
def book(desktop, tmp_path):
    path = tmp_path / "Secret plan.xlsx"
    path.write_bytes(new_workbook([Sheet("Secret tasks", list(map(Row, TABLE)), stamp=None)]))
    return desktop.open(path)


def looks(book):
    return {sheet.name: model.appearance(sheet) for sheet in book.sheets_}


def spoil(desktop, monkeypatch, macro, change):
    """Changes what Python gets for an answer from that macro."""
    run = desktop.run_from_outside

    def spoilt(name, *arguments):
        return change(lambda: run(name, *arguments)) if name.endswith(macro) else run(name, *arguments)

    monkeypatch.setattr(desktop, "run_from_outside", spoilt)


@pytest.fixture
def cannot_copy(monkeypatch):
    def refuse(*arguments, **named):
        raise error(1004, "Copy method failed at Secret 李.")

    monkeypatch.setattr(model, "ORIGINAL_COPY_SHEET", refuse)


@pytest.mark.parametrize(
    ("macro", "step"),
    [
        ("Survey", "listing the sheets"),
        ("ReadSheet", 'reading the sheet "'),
        ("ReadFormulas", 'reading the formulas of the sheet "CPM Matrix"'),
        ("ReadLooks", 'reading the layout of the sheet "Secret tasks"'),
    ],
)
@pytest.mark.parametrize(
    ("change", "fault"),
    [(lambda run: None, "empty"), (lambda run: "", "empty"), (lambda run: run()[:-1], "cut short")],
)
def test_a_bad_reply_names_its_step_and_changes_nothing(
    desktop, book, monkeypatch, macro, step, change, fault
):
    desktop.click("Build Matrix")
    desktop.sheet("Secret tasks").set_value("B2", 9)
    before = looks(book)
    spoil(desktop, monkeypatch, macro, change)
    desktop.click("Build Matrix")
    [(text, failed)] = desktop.alerts
    assert failed and text.startswith(f"Excel failed while {step}") and f"its answer was {fault}" in text
    assert looks(book) == before and desktop.app.status_bar is False
    assert f"{macro} ({fault}" in click_log.last(1)[0]


@on_windows
@pytest.mark.parametrize("macro", ["LastClick", "Finish"])
def test_a_bad_first_or_last_reply_shows_no_traceback(desktop, book, monkeypatch, macro):
    spoil(desktop, monkeypatch, macro, lambda run: None)
    desktop.click("Build Matrix")
    [(text, _)] = desktop.alerts
    assert f"running {macro}: its answer was empty" in text and "Traceback" not in text
    assert desktop.app.status_bar is False


@on_mac
def test_a_long_reply_goes_through_a_file_that_does_not_stay(desktop, book):
    (system.mac_sandbox() / "xlcpm-reply-1").write_text("left by a crash " * 1000)
    desktop.click("Build Matrix")
    assert desktop.app.status_bar == "Duration: 5" and "Secret 李" in str(desktop.sheet("CPM Matrix").rows())
    assert not list(system.mac_sandbox().glob("xlcpm-*"))


@on_mac
@pytest.mark.parametrize("kept", [None, 101])
def test_a_reply_whose_file_is_gone_or_cut_short(desktop, book, monkeypatch, kept):
    def damage(run):
        reply = run()
        [file] = system.mac_sandbox().glob("xlcpm-reply-*")
        file.write_bytes(file.read_bytes()[:kept]) if kept else file.unlink()
        return reply

    spoil(desktop, monkeypatch, "ReadSheet", damage)
    desktop.click("Build Matrix")
    [(text, _)] = desktop.alerts
    assert text.startswith('Excel failed while reading the sheet "Secret tasks"') and len(book.sheets_) == 1
    assert text.endswith("cut short after 51 characters." if kept else "its answer was empty.")


@pytest.mark.parametrize(("label", "first"), [("Schedule", "CPM Schedule"), ("Live Sheet", "CPM Live")])
def test_results_that_cannot_be_drawn_open_as_a_workbook_of_their_own(
    desktop, book, cannot_copy, label, first
):
    before = looks(book)
    desktop.click(label)
    [(text, _)] = desktop.alerts
    assert text.endswith("so the results have opened as a workbook of their own.") and ". " not in text
    apart = desktop.app.active_book
    assert (apart.name, apart.path, apart.sheets_[0].name) == ("CPM results1", "", first)
    assert "Secret B" in [cell.value for cell in apart.sheets_[0].cells_.values()]
    assert not any("!" in cell.formula for sheet in apart.sheets_ for cell in sheet.cells_.values())
    assert looks(book) == before and desktop.excel.workbooks() == [book, apart]
    assert f"DrawSheets (error 1004 copy {first}) OpenCopy" in click_log.last(1)[0]


def test_drawing_that_is_not_answered_has_the_same_way_out(desktop, book, monkeypatch):
    spoil(desktop, monkeypatch, "DrawSheets", lambda run: None)
    desktop.click("Build Matrix")
    assert "while drawing the CPM sheets in your workbook (its answer was empty)" in desktop.alerts[0][0]
    assert desktop.app.active_book.name == "CPM results1" and len(book.sheets_) == 1


@on_windows
def test_if_no_workbook_opens_either_the_commands_are_named(desktop, book, cannot_copy, monkeypatch):
    spoil(desktop, monkeypatch, "OpenCopy", lambda run: None)
    desktop.click("Build Matrix")
    assert "xlcpm schedule FILE" in desktop.alerts[0][0] and desktop.excel.workbooks() == [book]


def test_the_log_holds_nothing_of_the_workbook_and_check_setup_shows_it(desktop, book, monkeypatch, request):
    def told(label):
        desktop.click(label)
        return desktop.alerts[0][0]

    monkeypatch.setattr("xlcpm.commands.loops.run", lambda book, *rest: {}[book.rows("Secret tasks")[1][0]])
    assert "Secret" in told("Calendar Loops")
    request.getfixturevalue("cannot_copy")
    assert "Secret" in told("Schedule")
    book.Activate()
    desktop.sheet("Secret tasks").set_value("C3", "Secret typo")
    assert "Secret" in told("Build Matrix")

    monkeypatch.setattr(doctor, "_examine", list)
    _, ours, excels, users, _ = told("Check Setup").splitlines()
    assert re.search(r"loops: LastClick Survey ReadSheet \[KeyError at .*buttons\.py:\d+.* Finish$", ours)
    assert "error 1004" in excels and "matrix:" in users and "InputError" in users
    assert "Secret" not in click_log.path().read_text("utf-8")
    assert users in doctor.report()[0]


def test_the_log_stays_short_and_goes_with_the_add_in(desktop):
    for number in range(30):
        click_log.begin(f"button-{number}")
    assert len(click_log.last(99)) == 20 and click_log.last(1)[0].endswith("button-29:")
    install.remove()
    assert not click_log.path().exists()


def test_a_log_that_cannot_be_written_does_not_cost_the_click(desktop, book):
    click_log.path().mkdir(parents=True)
    desktop.click("Build Matrix")
    assert desktop.app.status_bar == "Duration: 5"

"""Clicks that follow each other closely. On a Mac, Excel stays live while Python works in the background."""

import pytest
import xlwings

from tests.support.excel.fixtures import on_mac
from xlcpm.commands.templates import TEMPLATES, template_path
from xlcpm.hosts.excel import drawing, system


@pytest.fixture
def book(desktop):
    return desktop.open(template_path("building"))


@pytest.fixture
def silent_click(desktop, monkeypatch):
    """A click whose Python has not reached Excel yet."""

    def click(label):
        with monkeypatch.context() as patch:
            patch.setattr(desktop, "start", lambda launch: None)
            desktop.click(label)

    return click


@on_mac
def test_a_double_click_starts_one_python(desktop, book):
    desktop.click("Build Matrix", times=2)
    assert len(desktop.launches) == 1 and "xlcpm is still at work on your last click." in desktop.app.statuses
    assert desktop.app.status_bar.startswith("Duration")


@on_mac
def test_a_sheet_that_another_click_has_drawn_meanwhile_is_not_doubled(desktop, book, monkeypatch):
    draw, names = drawing.draw, []

    def overtaken(*arguments):
        monkeypatch.setattr(drawing, "draw", draw)
        desktop.wait(60)
        desktop.click("Build Matrix")
        names.extend(sheet.name for sheet in book.sheets_)
        return draw(*arguments)

    monkeypatch.setattr(drawing, "draw", overtaken)
    desktop.click("Build Matrix")
    assert "CPM Matrix" in names and [sheet.name for sheet in book.sheets_] == names
    [(text, _)] = desktop.alerts
    assert "CPM Matrix was added meanwhile" in text and "a workbook of their own" in text


def test_an_answer_stays_its_full_time_whatever_came_before(desktop):
    desktop.click("Blank")
    desktop.wait(14)
    desktop.click("Rental")
    desktop.wait(14)
    assert desktop.app.status_bar == TEMPLATES["rental"]
    desktop.wait(1)
    assert desktop.app.status_bar is False and not desktop.app.timers


@on_mac
def test_a_python_that_has_only_just_started_is_not_called_silent(desktop, silent_click):
    desktop.click("Blank")
    desktop.wait(29)
    silent_click("Blank")
    desktop.wait(29)
    assert desktop.app.status_bar == "Running..."


@on_mac
def test_a_python_that_fails_as_it_starts_ends_the_click_with_one_message(desktop, silent_click):
    silent_click("Blank")
    (system.mac_sandbox() / "xlwings.log").write_text("No module named 'xlcpm'")
    desktop.run_from_outside("'xlcpm.xlam'!CleanUp")
    desktop.wait(30)
    assert desktop.boxes == ["No module named 'xlcpm'\n"]
    assert desktop.app.status_bar is False and not desktop.excel.workbooks()


def test_a_status_bar_that_excel_is_too_busy_to_set_does_not_cost_the_click(desktop, book, monkeypatch):
    def refuse(app, text):
        raise OSError("Apple event timed out")

    monkeypatch.setattr(xlwings.App, "status_bar", property(fset=refuse))
    desktop.click("Build Matrix")
    assert not desktop.alerts and book.active_sheet.name == "CPM Matrix"

"""What the user has typed on a CPM sheet is kept, on both systems."""

import pytest
from pyopenvba.interpreter._values import error

from tests.support.excel import model
from xlcpm.common.sheets import Row, Sheet
from xlcpm.hosts.files import new_workbook

TABLE = [["ID", "Duration", "Predecessors"], ["A", 2], ["B", 3, "A"], ["=C", 1]]
KEPT = 'You had edited CPM Schedule, so it is kept as "Kept Schedule".'


@pytest.fixture
def book(desktop, tmp_path):
    path = tmp_path / "plan.xlsx"
    path.write_bytes(new_workbook([Sheet("Tasks", list(map(Row, TABLE)), stamp=None)]))
    book = desktop.open(path)
    desktop.click("Schedule")
    return book


def do(desktop, statement):
    desktop.excel.add_module(
        f'Sub Edit()\nWith Sheets("CPM Schedule")\n{statement}\nEnd With\nEnd Sub', name="Test"
    )
    desktop.excel.run("Edit")


def kept(book):
    return [sheet.name for sheet in book.sheets_ if sheet.name.startswith("Kept")]


def test_the_sheet_is_copied_whole_and_the_copy_is_the_users(desktop, book):
    desktop.sheet("CPM Schedule").set_value("T9", "Ring the roofer")
    typed_on = model.appearance(book.sheet_named("CPM Schedule"))
    desktop.sheet("Tasks").set_value("B2", 10)
    desktop.sheet("Tasks").set_value("H20", "='CPM Schedule'!B2")
    desktop.click("Schedule")
    [(text, failed)] = desktop.alerts
    assert KEPT in text.splitlines() and not failed
    copy = model.appearance(book.sheet_named("Kept Schedule"))
    assert copy | {"names": []} == typed_on | {"names": []}
    assert [refers_to for name, refers_to, *_ in copy["names"] if "stamp" in name] == ['="kept"']
    assert desktop.sheet("CPM Schedule").value("T9") is None and book.active_sheet.name == "CPM Schedule"
    assert (desktop.sheet("Tasks").formula("H20"), desktop.sheet("Tasks").value("H20")) == (
        "='CPM Schedule'!B2",
        13,
    )

    # Even in front, the copy is not taken for the task list, nor called out of date, nor changed.
    book.sheet_named("Kept Schedule").Activate()
    desktop.sheet("Tasks").set_value("B2", 20)
    desktop.click("Schedule")
    assert desktop.app.status_bar == "Duration: 23 days" and kept(book) == ["Kept Schedule"]
    assert model.appearance(book.sheet_named("Kept Schedule")) == copy

    desktop.sheet("CPM Schedule").set_value("T9", "Again")
    desktop.click("Schedule")
    assert desktop.sheet("Kept Schedule 2").value("T9") == "Again"


@pytest.mark.parametrize(
    ("statement", "is_typing"),
    [
        ('.Range("B2").Formula = "=2+3"', True),
        ('.Range("B2").MergeArea.ClearContents', True),
        ('.Range("B2").AddComment "Too long"', True),
        ('.Range("B2").Value = 6: .Visible = False', True),
        ('.Range("B2").Font.Italic = True', False),
        (".AutoFilter.Range.Sort Key1:=.AutoFilter.Range.Cells(1, 1), Order1:=1, Header:=1", False),
        ('.AutoFilter.Range.AutoFilter 1, "A"', False),
    ],
)
def test_what_counts_as_typing(desktop, book, statement, is_typing):
    do(desktop, statement)
    desktop.sheet("Tasks").set_value("B2", 10)
    desktop.click("Schedule")
    assert desktop.sheet("CPM Schedule").value("B2") == 13
    assert kept(book) == ["Kept Schedule"] * is_typing


def test_a_threaded_comment_counts(desktop, book):
    book.sheet_named("CPM Gantt").threads = 1
    desktop.click("Schedule")
    assert kept(book) == ["Kept Gantt"]


def test_nothing_is_replaced_if_the_copy_fails(desktop, book, monkeypatch):
    def refuse(*arguments, **named):
        raise error(1004, "Copy method of Worksheet class failed")

    desktop.sheet("CPM Gantt").set_value("A30", "Mine")
    desktop.sheet("Tasks").set_value("B2", 10)
    before = [model.appearance(sheet) for sheet in book.sheets_]
    monkeypatch.setattr(model, "ORIGINAL_COPY_SHEET", refuse)
    desktop.click("Schedule")
    assert [model.appearance(sheet) for sheet in book.sheets_] == before
    assert desktop.alerts[0][0].endswith(
        'What you typed on CPM Gantt is still there, or else on "Kept Gantt".'
    )
    assert desktop.sheet("CPM Schedule").value("B2") == 13 and desktop.app.active_book is not book

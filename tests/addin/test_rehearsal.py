"""`xlcpm doctor --excel`, on the Excel in memory."""

import pytest

from tests.support.excel.desktop import formulas_on_windows
from tests.support.excel.fixtures import on_mac, on_windows
from xlcpm.addin import doctor, rehearsal
from xlcpm.commands.table import COMMANDS, FUNCTIONS
from xlcpm.commands.templates import TEMPLATES
from xlcpm.hosts.excel import drawing
from xlcpm.hosts.excel.excel_book import ExcelBook


@pytest.fixture
def sound(monkeypatch):
    monkeypatch.setattr(doctor, "_examine", list)
    monkeypatch.setattr(rehearsal, "_PATIENCE_SECONDS", 1)
    monkeypatch.setattr(rehearsal, "_POLL_SECONDS", 0)


def test_it_covers_every_button_and_formula():
    assert {button for template in TEMPLATES for button in rehearsal._buttons(template)} == set(COMMANDS)
    entered = {name for name, function in FUNCTIONS.items() if function.examples.keys() & TEMPLATES.keys()}
    assert entered == {name for name in vars(formulas_on_windows()) if name.startswith("CPM_")}


@on_windows
def test_all_agrees_and_the_users_workbook_is_left_alone(desktop, sound, monkeypatch):
    # Fewer buttons, for speed. Live Sheet's formulas are beyond the model's calculator.
    pressed = {"building": ["matrix", "fill"], "rental": ["schedule", "schedule"], "house": ["variants"]}
    monkeypatch.setattr(rehearsal, "_buttons", pressed.get)
    monkeypatch.setattr(rehearsal, "TEMPLATES", pressed)
    mine = desktop.excel.add_workbook()
    lines, healthy = doctor.report(excel=True)
    assert [line for line in lines[1:] if not line.startswith("ok")] == [] and healthy
    assert len(lines) == 2 + 3 + 5 + 12  # The heading and Check Setup, New, the buttons, the formulas.
    assert desktop.excel.workbooks() == [mine] and len(mine.sheets_) == 1
    assert not desktop.alerts and not desktop.app.questions


@on_mac
def test_a_cell_that_differs_is_named(desktop, sound, monkeypatch):
    draw = drawing.draw

    def draw_wrongly(book, sheets):
        remarks = draw(book, sheets)
        desktop.sheet("CPM Schedule").set_value("B2", 13)
        return remarks

    monkeypatch.setattr(drawing, "draw", draw_wrongly)
    monkeypatch.setattr(rehearsal, "TEMPLATES", ["rental"])
    monkeypatch.setattr(rehearsal, "_buttons", {"rental": ["schedule"]}.get)
    lines, healthy = doctor.report(excel=True)
    assert not healthy and "formulas were left out" in lines[-1]
    assert lines[-2].startswith(
        "PROBLEM  schedule on rental: 'CPM Schedule'!B2 holds 13 in Excel, but 12 headless."
    )


@on_windows
def test_a_copy_that_nobody_has_caused_is_named(desktop, sound, monkeypatch):
    monkeypatch.setattr(ExcelBook, "has_comments", lambda book, sheet: True)
    monkeypatch.setattr(rehearsal, "_buttons", {"routes": ["variants", "variants"]}.get)
    monkeypatch.setattr(rehearsal, "TEMPLATES", ["routes"])
    lines, healthy = doctor.report(excel=True)
    assert not healthy and "was kept as if it had been typed on" in lines[-1]


@on_windows
def test_an_excel_that_cannot_be_driven(home, sound):
    lines, healthy = doctor.report(excel=True)
    assert not healthy and "Excel could not be driven" in lines[-1]

"""The Risk button and the formulas on risk, through the built add-in."""

from datetime import date

import pytest
from pyopenvba.interpreter._values import MISSING

from tests.support.excel.fixtures import on_windows
from xlcpm import read, simulate
from xlcpm.commands.table import FUNCTIONS
from xlcpm.commands.templates import template_path

SHOP = template_path("risk")
MONDAY = 46447.0  # 1 March 2027
TRIANGLE = [["ID", "Optimistic", "Most likely", "Pessimistic"], ["X", 10.0, 20.0, 40.0]]
FIXED = [["ID", "Duration"], ["A", 10.0]]
REGISTER = ["Risk", "Chance", "Activities", "Optimistic", "Most likely", "Pessimistic"]


def serial(day):
    return MONDAY + (day - date(2027, 3, 1)).days


def call(desktop, name, table, value, **optional):
    names = FUNCTIONS[name].arguments[2:]
    assert optional.keys() <= set(names)
    return desktop.call(name, table, value, *(optional.get(each, MISSING) for each in names))


@pytest.mark.parametrize("home", ["win32", "darwin"], indirect=True)
def test_the_button_draws_the_answer(desktop):
    book = desktop.open(SHOP)
    desktop.click("Risk")
    assert not desktop.app.questions and not desktop.alerts and book.active_sheet.name == "CPM Risk"
    assert desktop.sheet("CPM Risk").value("A2") == desktop.app.status_bar
    assert f"Fri 28 May 2027 is {simulate(read(SHOP)).chance:.0%}" in desktop.app.status_bar
    assert any(str(status).startswith("Simulating [#") for status in desktop.app.statuses)


@on_windows
@pytest.mark.parametrize(("typed", "told"), [("-10..30", None), ("", "Nothing in"), ("lots", "not a spread")])
def test_the_button_asks_for_a_spread_where_there_are_no_estimates(desktop, typed, told):
    book = desktop.open(template_path("building"))
    desktop.app.answers.append(typed)
    desktop.click("Risk")
    assert (book.active_sheet.name == "CPM Risk") == (told is None)
    assert [told in text for text, _ in desktop.alerts] == ([True] if told else [])


@on_windows
def test_the_formulas_give_what_the_command_does(desktop):
    table, risks = (sheet.vba_get("UsedRange") for sheet in desktop.open(SHOP).sheets_[:2])
    given, simulation = {"start": MONDAY, "risks": risks, "correlation": 0.2}, simulate(read(SHOP))
    assert call(desktop, "CPM_CONFIDENCE", table, 0.8, **given) == [[serial(simulation.finish.date(0.8))]]
    assert call(desktop, "CPM_CHANCE", table, serial(date(2027, 5, 28)), **given) == [[simulation.chance]]
    assert call(desktop, "CPM_CHANCE", table, 60.0, **given) == [[simulation.finish.chance(60)]]


@on_windows
def test_the_formulas_without_dates(desktop):
    desktop.excel.add_workbook()
    [[days]] = call(desktop, "CPM_CONFIDENCE", TRIANGLE, "80%", distribution="triangular")
    [[chance]] = call(desktop, "CPM_CHANCE", FIXED, 10.0, spread="-10..30", distribution="uniform")
    assert days == pytest.approx(29.046, abs=0.44) and chance == pytest.approx(0.25, abs=0.018)


@on_windows
def test_a_formula_tells_of_runs_that_have_no_schedule(desktop):
    desktop.excel.add_workbook()
    table = [
        ["ID", "Duration", "Predecessors"],
        ["A", 1.0, ""],
        ["X", 10.0, "A"],
        ["B", 1.0, "X, A FS+0..11"],
    ]
    [[days], [warning]] = call(desktop, "CPM_CONFIDENCE", table, 1.0, spread="-10..30")
    assert 12 < days < 11 + 2 * 1.3 and "runs that have no schedule" in warning


@on_windows
def test_the_formulas_name_the_argument_that_is_wrong(desktop):
    desktop.excel.add_workbook()
    for name, table, value, optional, words in [
        ("CPM_CONFIDENCE", TRIANGLE, 120.0, {}, "share: "),
        ("CPM_CONFIDENCE", FIXED, 0.8, {}, "Nothing in the work"),
        ("CPM_CHANCE", FIXED, 9.0, {"spread": "wide"}, "spread: "),
        ("CPM_CHANCE", TRIANGLE, "soon", {}, "deadline: "),
        (
            "CPM_CHANCE",
            FIXED,
            9.0,
            {"risks": [REGISTER, ["R", 0.3, "Z", 1.0, 2.0, 3.0]]},
            "risks, row 2, column 3",
        ),
    ]:
        [[told]] = call(desktop, name, table, value, **optional)
        assert told.startswith(f"xlcpm: {words}")

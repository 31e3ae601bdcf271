"""What can be told of the live sheet without calculating it."""

import re
from dataclasses import replace
from datetime import date

import pytest
from openpyxl.formula import Tokenizer
from openpyxl.utils import FORMULAE

from xlcpm.commands import inputs
from xlcpm.commands.table import COMMANDS
from xlcpm.common.books import MemoryBook
from xlcpm.common.cells import column_letters
from xlcpm.common.errors import InfeasibleError, InputError
from xlcpm.common.sheets import Formula
from xlcpm.model.options import Options
from xlcpm.reports.live.refusals import MOST_ROWS
from xlcpm.reports.live.workings import HEADER_ROW, TOP

HEADER = ["ID", "Duration", "Predecessors"]
DATED = Options(start=date(2027, 3, 1))


def sheet_of(*rows, header=HEADER, options=Options(), name="Activities"):  # noqa: B008
    (sheet,) = COMMANDS["live"](MemoryBook({name: [header, *rows]}), options).sheets()
    return sheet


def formulas(sheet):
    return [cell.text for row in sheet.rows for cell in row.values if isinstance(cell, Formula)]


def most_arguments(text):
    counts = [1]
    while call := re.search(r"\(([^()]*)\)", text):
        counts.append(call[1].count(",") + 1)
        text = text.replace(call[0], "")
    return max(counts)


def column(sheet, header):
    place = sheet.rows[HEADER_ROW - 1].values.index(header)
    cells = [row.values[place] for row in sheet.rows[HEADER_ROW:] if row.styles]
    return column_letters(place + 1), cells


def test_a_row_looks_only_up_for_its_early_times_and_only_down_for_its_late_ones():
    sheet = sheet_of(["C", 1, "B SS+1, A FF"], ["B", 3, "A SF+4"], ["A", 2])
    assert column(sheet, "ID")[1] == ["A", "B", "C"]
    for header, direction in (("Unrounded ES", -1), ("Unrounded LF", 1)):
        steps = [
            (int(other) - row) * direction
            for row, cell in enumerate(column(sheet, header)[1], TOP)
            for other in re.findall(r"[A-Z](\d+)", cell.text)
        ]
        assert min(steps) == 0 < max(steps)


def test_rounding_noise_is_no_float():
    sheet = sheet_of(["A", 0.1], ["B", 0.2, "A"], ["C", 0.3])
    assert sheet.rows[1].values[1].value == 0.3
    assert [cell.value for cell in column(sheet, "Total float")[1]] == [0, 0, 0]


def test_a_missed_deadline_is_announced():
    assert "deadline is missed" in sheet_of(["A", 5], options=Options(deadline=4)).rows[3].values[0].value
    assert "deadline" not in sheet_of(["A", 5], options=Options(deadline=5)).rows[3].values[0].value


def test_formulas_keep_to_old_functions_and_within_excels_limits():
    many = [[f"T{n}", 1 / 3] for n in range(600)]
    last = ["Z", 0, ", ".join(f"{name} FF+33%" for name, _ in many)]
    sheet = sheet_of(*many, last, options=DATED)
    texts = set(formulas(sheet))
    assert max(map(len, texts)) <= 8192
    assert max(map(most_arguments, texts)) <= 255
    assert {name for text in texts for name in re.findall(r"([A-Z][A-Z0-9.]+)\(", text)} <= FORMULAE
    for text in formulas(sheet_of(["A", 1], name="x" * 31)):
        assert all(len(token.value) <= 255 for token in Tokenizer("=" + text).items)


def test_a_calendar_under_another_name_is_no_second_calendar():
    tables = {
        "Activities": [[*HEADER, "Calendar"], ["A", 6, None, "Office"]],
        "Calendars": [["Calendar", "Working days"], ["Office", "Mon-Fri"]],
    }
    (sheet,) = COMMANDS["live"](MemoryBook(tables), DATED).sheets()
    assert column(sheet, "Finish")[1][0].value == date(2027, 3, 8)


@pytest.mark.parametrize(
    ("rows", "options", "cell", "command"),
    [
        ([["A", 1], ["B", 1, "A FS+0..2"]], Options(), "C3", "xlcpm loops"),
        ([["A", 2, "B SS-5"], ["B", 1, "A"]], Options(), "C[23]", "xlcpm loops"),
        ([["A", 1], ["B", 1, "A FS+2ed"]], DATED, "C3", "xlcpm schedule"),
        ([["A", 1], ["B", 1, "A FS+2"]], replace(DATED, lag_calendar="elapsed"), "C3", "xlcpm schedule"),
        ([["A", 1], ["B", "3ed", "A"]], DATED, "A3", "xlcpm schedule"),
        ([["A", 1, None, "Way"], ["B", 2, None, "Way"]], Options(), "D2", "xlcpm variants"),
        ([[f"T{n}", 1] for n in range(MOST_ROWS + 1)], Options(), f"A{MOST_ROWS + 2}", "xlcpm schedule"),
    ],
)
def test_refuses_with_the_cell_and_the_command_to_use(rows, options, cell, command):
    with pytest.raises(InputError, match=f'^Activities!{cell}: .*"{command}"'):
        sheet_of(*rows, header=[*HEADER, "Choice"], options=options)


@pytest.mark.parametrize(
    "table",
    [
        [["Number", "Description", "Duration", "Predecessors"], [1, "Dig", 2], [2, "Pour", 3, 1]],
        [["ID", "Duration", "Predecessor", "Lag"], ["A", 1], ["B", 2], ["C", 3, "A", 1], ["C", 3, "B", 0]],
    ],
)
def test_a_renamed_live_sheet_is_not_read_as_a_table(table):
    (sheet,) = COMMANDS["live"](MemoryBook({"Plan": table}), Options()).sheets()
    kept = [[cell.value if isinstance(cell, Formula) else cell for cell in row.values] for row in sheet.rows]
    alone = inputs.read(MemoryBook({"Plan": table}), Options())
    assert inputs.read(MemoryBook({"Plan": table, "Kept": kept}), Options()) == alone


def test_refuses_hours_that_only_a_holiday_has():
    tables = {
        "Activities": [HEADER, ["A", 6]],
        "Holidays": [["Date", "Hours"], [date(2027, 3, 3), "08:00-12:00"]],
    }
    with pytest.raises(InputError, match="has hours"):
        COMMANDS["live"](MemoryBook(tables), DATED)


def test_refuses_another_rule_for_the_float_of_a_summary():
    with pytest.raises(InputError, match="least float"):
        sheet_of(["1", None], ["1.1", 2], ["1.2", 3], options=Options(total_float="finish"))


def test_refuses_a_backward_arc():
    with pytest.raises(InputError, match=r"Arcs!C3: b→a sets a maximum lag"):
        sheet_of(["a", "b", 2], ["b", "a", -3], header=["From", "To", "Time"], name="Arcs")


def test_refuses_more_than_a_century():
    with pytest.raises(InputError, match="100 years"):
        sheet_of(["A", 30_000], options=DATED)


def test_a_plain_circle_is_named_as_by_every_other_command():
    with pytest.raises(InfeasibleError):
        sheet_of(["A", 1, "B"], ["B", 1, "A"])

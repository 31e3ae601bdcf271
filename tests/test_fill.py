"""The matrix as sheets, and as input."""

import csv
import shutil

import openpyxl
import pytest

from tests.support.command import xlcpm
from tests.support.data import CASES
from xlcpm.commands.table import COMMANDS
from xlcpm.common.books import MemoryBook
from xlcpm.common.errors import InputError
from xlcpm.model.options import Options

VIEWS = ("CPM Matrix", "CPM Working", "CPM Slack")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def views(path):
    book = openpyxl.load_workbook(path)
    return [list(book[name].values) for name in VIEWS]


def edit(path, **cells):
    book = openpyxl.load_workbook(path)
    for address, value in cells.items():
        book["CPM Matrix"][address] = value
    book.save(path)


def grid(durations, *marks, labels=True):
    """A typed matrix with a 1 at each (row, column), counted from 1 as on the sheet."""
    size = len(durations) + 2
    rows = [[None] * (size + 1) + [duration] for duration in (0, *durations, 0)]
    for row, label in zip(rows, ["Start", *"ABCDEF"[: size - 2], "Finish"], strict=True):
        row += [label] if labels else []
    for row, column, *value in marks:
        rows[row - 1][column - 1] = value[0] if value else 1
    return rows


def fill(active=None, **sheets):
    return COMMANDS["fill"](MemoryBook(sheets, active=active), Options())


@pytest.mark.parametrize(("command", "file"), [("matrix", "building.csv"), ("fill", "building-marks.xlsx")])
def test_the_three_views_are_in_the_papers_cells(command, file):
    assert xlcpm(command, CASES / file, "-o", "out.xlsx").status == 0
    with (CASES / "building-working.csv").open() as expected:
        assert [list(row[:17]) for row in views("out.xlsx")[1][:16]] == [
            list(map(int, row)) for row in csv.reader(expected)
        ]
    book = openpyxl.load_workbook("out.xlsx")
    for name in VIEWS:
        sheet = book[name]
        assert [sheet[address].value for address in ("I9", "J9", "R9", "S9", "I17")] == [29, 33, 9, "H", "H"]
        assert sheet.defined_names["Duration"].value.endswith("$R$1:$R$16")
    assert [book["CPM Matrix"][address].value for address in ("F9", "G9", "H9", "J6")] == [1, None, 1, 1]
    assert [book["CPM Working"][address].font.bold for address in ("F9", "G9")] == [True, False]
    assert [cell.value for cell in book["CPM Slack"][9][7:12]] == ["H", 29, 33, "→", 4]


def test_filling_twice_gives_the_same_sheets():
    xlcpm("matrix", CASES / "building.csv", "-o", "book.xlsx")
    edit("book.xlsx", E6=1)  # E after D
    assert xlcpm("fill", "book.xlsx", "--in-place", "--json").json["es"][-1] == 50
    once = views("book.xlsx")
    assert once[0][4][6] == 1, "the twin mark"
    xlcpm("fill", "book.xlsx", "--in-place")
    assert views("book.xlsx") == once


@pytest.mark.parametrize("change", [{"E6": 1}, {"R2": 7}, {"F9": None, "J6": None}])
def test_schedule_leaves_an_edited_matrix_alone_until_it_is_built_afresh(change):
    xlcpm("matrix", CASES / "building.csv", "-o", "book.xlsx")
    fresh = views("book.xlsx")[0]
    edit("book.xlsx", **change)
    for step in ("schedule", "fill"):
        xlcpm(step, "book.xlsx", "--in-place")
        before = views("book.xlsx")[0]
        assert "left alone" in xlcpm("schedule", "book.xlsx", "--in-place").err
        assert views("book.xlsx")[0] == before != fresh
    xlcpm("matrix", "book.xlsx", "--in-place")
    assert views("book.xlsx")[0] == fresh


def test_saving_a_matrix_with_fractions_is_no_edit(tmp_path):
    (tmp_path / "plan.csv").write_text("ID,Duration,Predecessors\nA,1/3,\nB,0.1,A\n")
    xlcpm("matrix", "plan.csv", "-o", "book.xlsx")
    edit("book.xlsx", A30="a note below")
    assert xlcpm("fill", "book.xlsx", "--in-place", "--json").json["duration"] == pytest.approx(13 / 30)
    assert xlcpm("schedule", "book.xlsx", "--in-place").err == ""


def test_marks_that_stand_for_lags_are_not_filled_as_plain_links(tmp_path):
    (tmp_path / "plan.csv").write_text("ID,Duration,Predecessors\nA,3,\nB,2,A SS+1\n")
    xlcpm("matrix", "plan.csv")
    done = xlcpm("fill", "plan.cpm.xlsx")
    assert (done.status, "Build Matrix" in done.err) == (2, True)


def test_as_printed_flags_the_wrong_cells(tmp_path):
    (tmp_path / "plan.csv").write_text('ID,Duration,Predecessors\nA,10,\nB,2,\nC,1,"A,B"\n')
    result = xlcpm("matrix", "plan.csv", "--as-printed", "--json", "-o", "out.xlsx").json
    assert {"cell": "C3", "printed": 10, "right": 0} in result["wrong"]
    assert (result["es"][-1], result["working"][4][4]) == (11, 13)
    assert "C3, the ES of B, is 10. The right value is 0." in str(views("out.xlsx")[1])


@pytest.mark.parametrize("mark", [(3, 2), (2, 4), (3, 2, "x"), (3, 2, "1"), (2, 4, 1.0)])
@pytest.mark.parametrize("labels", [True, False])
def test_a_mark_in_either_triangle_makes_the_link(mark, labels):
    result = fill(Mine=grid([3, 2, 4], mark, labels=labels)).json()
    assert (result["labels"], result["es"]) == (["Start", "A", "B", "C", "Finish"], [0, 0, 3, 0, 5])


def test_the_active_sheet_wins_and_two_candidates_are_not_guessed_between():
    sheets = {"One": grid([1]), "Two": grid([2]), "Activities": [["ID", "Duration"], ["A", 9]]}
    assert fill("Two", **sheets).json()["duration"] == 2
    with pytest.raises(InputError, match="One and Two"):
        fill("Activities", **sheets)


def test_every_bad_cell_is_named():
    with pytest.raises(InputError) as caught:
        fill(Mine=grid([3, None, "soon"], (3, 2), (4, 2, 7)))
    assert [problem.cell.address for problem in caught.value.problems] == ["G3", "B4", "G4"]


def test_unused_rows_and_marks_on_a_diagonal_are_pointed_out():
    outcome = fill(Mine=grid([3, 2, None], (2, 3)))
    assert outcome.json()["labels"] == ["Start", "A", "B", "Finish"]
    assert [warning.cell and warning.cell.address for warning in outcome.warnings] == [None, "C2"]


def test_a_row_inserted_without_its_column_is_refused():
    xlcpm("matrix", CASES / "building.csv", "-o", "book.xlsx")
    book = openpyxl.load_workbook("book.xlsx")
    book["CPM Matrix"].insert_rows(16)
    book["CPM Matrix"]["R16"], book["CPM Matrix"]["S16"] = 3, "O"
    book.save("book.xlsx")
    assert "takes a row and a column" in xlcpm("fill", "book.xlsx").err


def test_a_workbook_with_no_matrix_and_an_empty_one_say_what_to_do(tmp_path):
    shutil.copy(CASES / "rental.xlsx", tmp_path)
    assert "xlcpm new matrix" in xlcpm("fill", "rental.xlsx").err
    xlcpm("new", "matrix")
    assert "no durations yet" in xlcpm("fill", "matrix.xlsx").err

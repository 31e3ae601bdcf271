"""The schedule's sheet, for a plan with an outline, and what the Gantt chart shares with it."""

import openpyxl
import pytest

from tests.support.audit import assert_sound
from tests.support.command import xlcpm
from xlcpm.engine import schedule
from xlcpm.model import Activity, Link, Project
from xlcpm.reports import schedule as report
from xlcpm.reports import summary

LONG = "Install rebar and in-floor utilities (including mechanical, electrical, plumbing)"
PLAN = [
    ["ID", "Name", "Duration", "Predecessors", "Outline level", "Zone"],
    [1, "Depot", None, None, 1, None],
    [2, "Ground", None, None, 2, "North"],
    [3, "Dig", 2, None, 3, None],
    [4, "Fence", 2, None, 3, None],
    [5, "Slab", None, "2FS+1", 2, "South"],
    [6, LONG, 3, None, 3, None],
    [7, "Pour", 1, 6, 3, None],
    [8, "Open", 0, 5, 2, None],
]
FIRST_ROWS = {"CPM Schedule": 9, "CPM Gantt": 7}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path, book = tmp_path_factory.mktemp("outline") / "plan.xlsx", openpyxl.Workbook()
    for row in PLAN:
        book.active.append(row)
    book.save(path)
    assert xlcpm("schedule", path, "--in-place").status == 0
    assert_sound(path)
    return path


@pytest.mark.parametrize(("name", "first"), FIRST_ROWS.items())
def test_summaries_fold_and_a_wrapped_name_has_room(path, name, first):
    sheet = openpyxl.load_workbook(path)[name]
    rows = [sheet.row_dimensions[number] for number in range(first, first + 8)]
    assert [row.outlineLevel for row in rows] == [0, 1, 2, 2, 1, 2, 2, 1]
    assert sheet.sheet_properties.outlinePr.summaryBelow is False
    assert [(row.height or 0) >= 30 for row in rows] == [row[1] == LONG for row in PLAN[1:]]
    assert sheet["A1"].value.startswith("Depot – ")


def test_a_summary_keeps_its_predecessors_and_its_other_columns(path):
    header, *rows = openpyxl.load_workbook(path)["CPM Schedule"].iter_rows(8, 16, values_only=True)
    columns = dict(zip(header, zip(*rows, strict=True), strict=True))
    assert columns["Predecessors"] == (None, None, None, None, "2 FS+1", None, "6", "5")
    assert columns["Zone"] == (None, "North", None, None, "South", None, None, None)


def test_folding_is_no_typing(path, tmp_path):
    book = openpyxl.load_workbook(path)
    for name, first in FIRST_ROWS.items():
        book[name].row_dimensions.group(first + 2, first + 3, outline_level=2, hidden=True)
    book["Sheet"]["C4"] = 9
    book.save(folded := tmp_path / "folded.xlsx")
    assert "kept" not in xlcpm("schedule", folded, "--in-place", "--json").json
    row = openpyxl.load_workbook(folded)["CPM Gantt"].row_dimensions[9]
    assert (row.outlineLevel, row.hidden) == (2, False)


def test_a_path_of_numbers_is_told_by_names_but_not_to_programs(path):
    lines = [row[0] for row in openpyxl.load_workbook(path)["CPM Schedule"].values]
    assert lines[-2:] == [f"Dig → {LONG} → Pour → Open", f"Also: Fence → {LONG}"]
    assert xlcpm("schedule", path, "--json").json["critical_paths"][0] == ["3", "6", "7", "8"]


@pytest.mark.parametrize(
    ("ids", "names", "told"),
    [
        ("123", ["Dig", "Pour\nslab", ""], "Dig → Pour slab → 3"),
        (["1.1", "1.2", "2"], ["Pour", "Cure", "Pour"], "Pour (1.1) → Cure → Pour (2)"),
        ("123", ["", "", ""], "1 → 2 → 3"),
        ("12C", ["Dig", "Pour", "Cure"], "1 → 2 → C"),
    ],
)
def test_the_words_of_a_path(ids, names, told):
    activities = [Activity(id_, 1, name) for id_, name in zip(ids, names, strict=True)]
    result = schedule(Project(activities, [Link(*ids[:2]), Link(*ids[1:])]))
    assert summary.path(result) == told
    assert report.sheet(result, []).rows[-1].values[0] == ids[-1], "one short path needs no list"


@pytest.mark.parametrize(("name", "title"), [("", "Schedule"), ("Quay\n4", "Quay 4 – Schedule")])
def test_the_title_has_the_projects_name(name, title):
    assert report.sheet(schedule(Project([Activity("A", 1)], name=name)), []).rows[0].values == [title]


def test_paths_of_ids_are_each_listed_whole():
    links = [Link("A", "C"), Link("B", "C"), Link("C", "D")]
    sheet = report.sheet(schedule(Project([Activity(id_, 1) for id_ in "ABCD"], links)), [])
    assert [row.values[0] for row in sheet.rows[-2:]] == ["A → C → D", "B → C → D"]

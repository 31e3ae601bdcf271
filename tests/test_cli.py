"""The command line as a user meets it: what it prints, what it writes, and how it exits."""

import os
import shutil
import subprocess
import sys
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

from tests.support.audit import assert_sound
from tests.support.command import xlcpm
from tests.support.data import CASES
from xlcpm import engine
from xlcpm.reports.schedule import HEADER_ROW


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def table(*rows, header="ID,Duration,Predecessors"):
    Path("plan.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
    return "plan.csv"


def cells(path, sheet):
    return list(openpyxl.load_workbook(path)[sheet].values)


def test_a_first_schedule(tmp_path):
    assert xlcpm("new", "building").status == 0
    before = (tmp_path / "building.xlsx").read_bytes()
    done = xlcpm("schedule", "building.xlsx")
    assert (done.status, done.err) == (0, "")
    assert done.out.startswith("Duration: 44 days\nCritical path: A → B → C → E → F → J → L → N\n")
    assert (tmp_path / "building.xlsx").read_bytes() == before
    book = openpyxl.load_workbook("building.cpm.xlsx")
    assert book.sheetnames[-4:] == ["CPM Schedule", "CPM Matrix", "CPM Gantt", "CPM Network"]
    assert (book.active.title, book.active["B2"].value, book.active.auto_filter.ref[:3]) == (
        "CPM Schedule",
        44,
        "A8:",
    )
    header, *rows = cells("building.cpm.xlsx", "CPM Schedule")[HEADER_ROW - 1 :]
    assert "".join(row[0] for row in rows if row[header.index("Critical")]) == "ABCEFJLN"


@pytest.mark.parametrize(
    ("rows", "duration", "critical"),
    [
        pytest.param(["A,2,", "B,4,A", "C,4,A", 'D,1,"B, C"'], 7, "ABCD", id="parallel work is not added up"),
        pytest.param(["C,1,B", "B,3,A", "A,2,"], 6, "CBA", id="rows out of order"),
        pytest.param(["A,2,", "B,3,A+2", "C,6,"], 7, "AB", id="a lag does not hide the critical path"),
        pytest.param(["A,3,", "M,0,A", "B,2,M"], 5, "AMB", id="a milestone takes no time"),
        pytest.param(["A,0.1,", "B,0.2,A", "C,0.3,"], 0.3, "ABC", id="no rounding noise"),
    ],
)
def test_faults_reported_in_other_schedulers(rows, duration, critical):
    result = xlcpm("schedule", table(*rows), "--json").json
    assert result["duration"] == duration
    assert "".join(row["id"] for row in result["activities"] if row["critical"]) == critical


def test_a_repeated_id_names_both_rows():
    done = xlcpm("schedule", table("A,2,", "B,3,A", "A,4,B"))
    assert done.status == 2
    assert "A4" in done.err
    assert "A2" in done.err or "row 2" in done.err


def test_a_cycle_is_named_link_by_link_and_blames_no_bystander(tmp_path):
    plan = table("A,1,C", "B,1,A", "C,1,B", "D,1,C")
    done = xlcpm("schedule", plan, "--json", "-o", "out.xlsx")
    assert (done.status, done.json["status"], done.json["cycle"]) == (1, "infeasible", ["A", "B", "C"])
    assert done.err.splitlines()[1:] == [
        "plan!C3: B follows A.",
        "plan!C4: C follows B.",
        "plan!C2: A follows C.",
    ]
    assert [path.name for path in tmp_path.iterdir()] == [plan]


def test_all_errors_come_at_once_and_nothing_is_written(tmp_path):
    done = xlcpm("schedule", table("Foundation,,Walls", "Walls,-2,Fundation", "Roof,soon,Walls"))
    assert (done.status, done.out) == (2, "")
    assert [line.split(":")[0] for line in done.err.splitlines()] == [
        "plan!B2",
        "plan!B3",
        "plan!C3",
        "plan!B4",
    ]
    assert 'Did you mean "Foundation"?' in done.err
    assert len(list(tmp_path.iterdir())) == 1


def test_json_has_the_promised_keys_and_writes_no_workbook(tmp_path):
    shutil.copy(CASES / "rental.xlsx", tmp_path)
    result = xlcpm("loops", "rental.xlsx", "--json").json
    assert (result["duration"], result["start_date"], result["finish_date"]) == (
        12,
        "2027-03-03",
        "2027-03-18",
    )
    assert result["activities"][0] == {
        "id": "A",
        "name": "Dig the trench",
        "duration": 4,
        "es": 5,
        "ef": 9,
        "ls": 5,
        "lf": 9,
        "total_float": 0,
        "free_float": 0,
        "state": "not_started",
        "percent": 0,
        "remaining": 4,
        "critical": True,
        "start_date": "2027-03-08",
        "finish_date": "2027-03-11",
        "late_start_date": "2027-03-08",
        "late_finish_date": "2027-03-11",
    }
    assert [(loop["members"], loop["critical"]) for loop in result["loops"]] == [(["A", "B"], True)]
    assert len(list(tmp_path.iterdir())) == 1


def test_the_loops_paper_from_file_to_sheet():
    result = xlcpm("loops", CASES / "loops.xlsx", "--json", "-o", "out.xlsx").json
    assert result["evaluations"] == {"loop_finder": 89, "traditional": 190}
    assert [(s["name"], "".join(sorted(s["members"]))) for s in result["sets"]] == [
        *[("W1", "s"), ("Q1", "1234"), ("W2", "56"), ("Q2", "789r")]
    ]
    assert {event["id"]: event["early"] for event in result["events"]}["r"] == 16
    rows = cells("out.xlsx", "CPM Loops")
    assert {("Loop finder", 89), ("Traditional", 190)} <= {row[:2] for row in rows}
    # The last row of event 1 is that of the traditional method: the paper's Figure 10.
    assert [row[2:12] for row in rows if row[0] == "1"][-1] == (0, 2, 2, 3, 3, 3, 3, 3, 3, 3)
    assert "No matrix was drawn" in str(cells("out.xlsx", "CPM Schedule"))


def test_dates_are_real_dates_and_a_flag_wins_over_the_settings():
    assert xlcpm("schedule", CASES / "rental.xlsx", "--start", "2027-03-15", "-o", "out.xlsx").status == 0
    header, first, _ = cells("out.xlsx", "CPM Schedule")[HEADER_ROW - 1 :]
    assert first[header.index("Start")] == datetime(2027, 3, 15)


def test_users_text_stays_text_and_their_columns_are_carried_along():
    plan = table("007,=1+1,2,,Ann", "@B,<b>&\x1b[2J,3,007,=A1", header="ID,Name,Duration,Predecessors,Owner")
    assert xlcpm("schedule", plan).status == 0
    sheet = openpyxl.load_workbook("plan.cpm.xlsx")["CPM Schedule"]
    assert [(cell.value, cell.data_type) for cell in sheet[HEADER_ROW + 1][:2]] == [
        ("007", "s"),
        ("=1+1", "s"),
    ]
    assert (sheet[HEADER_ROW + 2][-1].value, sheet[HEADER_ROW + 2][-1].data_type) == ("=A1", "s")
    assert_sound("plan.cpm.xlsx")


def test_messages_count_in_the_unit_that_the_header_names():
    done = xlcpm("schedule", table("A,5,", header="ID,Duration (weeks),Predecessors"), "--deadline", 3)
    assert done.out.startswith("Duration: 5 weeks")
    assert "misses its deadline by 2 weeks" in done.err


def test_a_cell_cannot_drive_the_terminal():
    done = xlcpm("schedule", table("A\x1b[2J,1,"))
    assert "A?[2J" in done.out


def test_warnings_reach_the_terminal_the_json_and_the_sheet():
    plan, words = table("A,5,"), "misses its deadline by 2 days"
    assert words in xlcpm("schedule", plan, "--deadline", 3).err
    assert words in xlcpm("schedule", plan, "--deadline", 3, "--json").json["warnings"][0]
    assert words in cells("plan.cpm.xlsx", "CPM Schedule")[5][1]


def test_a_matrix_from_an_earlier_run_does_not_pass_for_current():
    xlcpm("new", "building")
    xlcpm("schedule", "building.xlsx", "--in-place")
    xlcpm("schedule", "building.xlsx", "--in-place", "--matrix-limit", 5)
    [[note]] = cells("building.xlsx", "CPM Matrix")
    assert "--matrix-limit" in note


def test_results_that_were_not_renewed_are_named():
    xlcpm("matrix", table("A,2,"), "-o", "plan.xlsx")
    assert "out of date" not in xlcpm("matrix", "plan.xlsx", "--in-place").out
    assert "out of date: CPM Working, CPM Slack." in xlcpm("schedule", "plan.xlsx", "--in-place").out


def test_a_loop_has_a_schedule_but_no_matrix():
    plan = table("A,2,", "B,3,A FS+0..1")
    assert "No matrix was drawn" in xlcpm("schedule", plan).out
    done = xlcpm("matrix", plan, "--json")
    assert (done.status, done.json["status"]) == (1, "none")


def test_a_matrix_of_marks_is_not_taken_for_a_faulty_task_list():
    xlcpm("new", "matrix")
    for file in "matrix.xlsx", CASES / "building-marks.xlsx":
        done = xlcpm("schedule", file, "--json")
        assert done.status == 2
        assert done.err.endswith("not a task list. Use Fill ES / LS (xlcpm fill).\n")


def test_no_workbook_is_written_where_the_pictures_cannot_be(tmp_path):
    assert xlcpm("schedule", table("A,2,"), "--svg", "plan.csv").status == 2
    assert [path.name for path in tmp_path.iterdir()] == ["plan.csv"]


def test_svg_saves_both_pictures(tmp_path):
    assert xlcpm("schedule", CASES / "building.csv", "--json", "--svg", "new/pictures").status == 0
    assert sorted(path.name for path in tmp_path.rglob("*.*")) == ["gantt.svg", "network.svg"]


@pytest.mark.parametrize(
    ("template", "command"),
    [
        *[("building", command) for command in ("schedule", "matrix", "loops", "variants", "live")],
        *[("loops", "loops"), ("rental", "loops"), ("house", "variants"), ("routes", "variants")],
    ],
)
def test_every_kind_of_workbook_is_sound_also_after_a_second_run(template, command):
    xlcpm("new", template, "book")
    for _ in range(2):
        assert xlcpm(command, "book.xlsx", "--in-place").status == 0
        assert_sound("book.xlsx")


def test_no_acceptable_variant_is_status_1_with_json():
    done = xlcpm("variants", CASES / "house.csv", "--deadline", 20, "--json")
    assert (done.status, done.json["status"]) == (1, "none")
    assert "28" in done.err


def test_schedule_follows_choose_and_says_so():
    done = xlcpm(
        "schedule", CASES / "house.csv", "--choose", "PILE,PANEL", "--choose", "LATE", "-o", "out.xlsx"
    )
    assert done.out.startswith("Duration: 31 days")
    assert "PANEL" in done.out


def test_new_lists_the_templates_and_overwrites_nothing():
    assert xlcpm("new").out.split()[0] == "blank"
    assert [xlcpm("new", "house").status for _ in range(2)] == [0, 2]


@pytest.mark.parametrize(
    "arguments",
    [
        ["schedule"],
        ["schedule", "missing.xlsx"],
        ["schedule", "plan.csv", "--column", "duration"],
        ["schedule", "plan.csv", "--in-place", "-o", "x.xlsx"],
        ["schedule", "plan.csv", "--svg", "plan.csv"],
        ["variants", "plan.csv", "--goal", "best"],
        ["variants", "plan.csv", "--time-limit", "nan"],
        ["new", "palace"],
        ["new", "house", "house.csv"],
    ],
)
def test_bad_usage_is_status_2(arguments):
    table("A,1,")
    done = xlcpm(*arguments)
    assert (done.status, done.out) == (2, "")
    assert done.err


def test_a_fault_of_our_own_is_no_traceback(monkeypatch):
    monkeypatch.setattr(engine, "schedule", lambda project: 1 / 0)
    done = xlcpm("schedule", table("A,1,"))
    assert done.status == 3
    assert done.err.startswith("xlcpm met a fault of its own (ZeroDivisionError")


def test_a_pipe_with_a_narrow_code_page_gets_plain_text_and_no_progress():
    command = [sys.executable, "-m", "xlcpm", "schedule", table("A,1,", "基礎,2,A")]
    done = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"Critical path: A -> ??" in done.stdout


@pytest.mark.parametrize(("given", "made"), [((), "plan.html"), (("to send.htm",), "to send.htm")])
def test_a_page_is_named_after_the_input_unless_it_is_given_a_name(tmp_path, monkeypatch, given, made):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "plan.csv").write_text("ID,Name,Duration\nA,Dig the pond,2\n")
    assert xlcpm("schedule", "plan.csv", "--json", "--html", *given).json["html"] == made
    assert "Dig the pond" in (tmp_path / made).read_text(encoding="utf-8")
    refused = xlcpm("schedule", "plan.csv", "--html", "plan.csv")
    assert (refused.status, "must end in .html" in refused.err) == (2, True)


def test_a_page_replaces_an_earlier_one_but_nobody_elses(tmp_path):
    plan, page = CASES / "building.csv", tmp_path / "index.html"
    assert xlcpm("export", plan, page, "--json").json["format"] == "html"
    assert xlcpm("schedule", plan, "--json", "--html", page).status == 0
    page.write_text("<h1>Our firm</h1>")
    assert xlcpm("schedule", plan, "--json", "--html", page).status == 2
    assert page.read_text() == "<h1>Our firm</h1>"

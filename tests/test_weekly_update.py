"""The commands of a plan under way, as a user would run them."""

import shutil

import openpyxl
import pytest

from tests.support.audit import assert_sound
from tests.support.command import xlcpm
from tests.support.data import CASES


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(CASES / "update.xlsx", ".")
    xlcpm("new", "gantt")


def values(file, sheet):
    return list(openpyxl.load_workbook(file)[sheet].values)


def test_track_gives_the_worked_case():
    done = xlcpm("track", "update.xlsx", "--json", "-o", "out.xlsx").json
    assert (done["finish_date"], done["slip"], done["warnings"]) == ("2027-03-19", 1, [])
    assert [done["earned"][key] for key in ("bac", "pv", "ev", "ac")] == [22000, 11000, 7000, 8600]
    states = [(each["state"], each["percent"], each["remaining"]) for each in done["activities"]]
    assert states[:3] == [("finished", 100, 0), ("started", 50, 3), ("not_started", 0, 2)]
    assert "1 working day later" in values("out.xlsx", "CPM Progress")[1][0]
    assert_sound("out.xlsx")


def test_hours_give_times_of_day():
    done = xlcpm("schedule", CASES / "half-saturday.xlsx", "--json", "-o", "out.xlsx").json
    assert [done["activities"][0][key] for key in ("finish_date", "finish_time")] == ["2027-03-13", "12:00"]
    assert str(values("out.xlsx", "CPM Schedule")[2][1]) == "2027-03-13 12:00:00"


def test_a_baseline_is_the_users_and_is_never_replaced_unasked():
    assert xlcpm("track", "gantt.xlsx").status == 2
    assert xlcpm("baseline", "gantt.xlsx", "--in-place").status == 0
    first = values("gantt.xlsx", "Baseline")
    assert first[0][:5] == ("ID", "Start", "Finish", "Duration", "Cost")
    assert xlcpm("track", "gantt.xlsx", "--in-place", "--json").json["slip"] == 0

    later = ("baseline", "gantt.xlsx", "--in-place", "--start", "2027-04-12")
    refused = xlcpm(*later)
    assert (refused.status, refused.err[:12], values("gantt.xlsx", "Baseline")) == (2, "Baseline!A1:", first)
    assert xlcpm(*later, "--replace").status == 0
    assert values("gantt.xlsx", "Baseline") != first
    assert xlcpm("track", "gantt.xlsx", "--json").json["slip"] < 0
    assert_sound("gantt.xlsx")


def test_a_result_that_holds_the_only_baseline_is_not_overwritten():
    assert xlcpm("baseline", "gantt.xlsx").status == 0
    assert "such as a baseline" in xlcpm("schedule", "gantt.xlsx").err
    assert xlcpm("track", "gantt.cpm.xlsx", "--json").json["slip"] == 0
    assert xlcpm("baseline", "gantt.xlsx", "--replace").status == 0


def test_another_file_serves_as_the_baseline(tmp_path):
    for name, days in (("then.csv", 3), ("now.csv", 5)):
        (tmp_path / name).write_text(f"ID,Duration,Predecessors\nA,{days},\nB,2,A\n")
    done = xlcpm("track", "now.csv", "--against", "then.csv", "--start", "2027-03-01", "--json").json
    assert done["causes"] == [{"id": "A", "days": 2, "reason": "longer"}]


def test_the_live_sheet_never_ignores_progress():
    refused = xlcpm("live", "update.xlsx")
    assert (refused.status, refused.err[:12]) == (2, "Settings!B3:")


@pytest.mark.parametrize("command", ["schedule", "track", "loops"])
def test_a_plan_that_is_all_finished(command, tmp_path):
    (tmp_path / "done.csv").write_text("ID,Duration,Predecessors,% Complete\nA,2,,100\nB,1,A,100\n")
    against = ["--against", "done.csv"] * (command == "track")
    done = xlcpm(
        command, "done.csv", "--start", "2027-03-01", "--status-date", "2027-04-01", "--svg", ".", *against
    )
    assert (done.status, done.err) == (0, "")


def write_chain(path, *rows):
    """A table with no IDs, in which each row follows the one above."""
    lines = (f"{name},{days},{number or ''}\n" for number, (name, days) in enumerate(rows))
    path.write_text("Task,Duration,Predecessors\n" + "".join(lines))


def test_rows_are_found_by_name_where_their_numbers_have_shifted(tmp_path):
    write_chain(tmp_path / "then.csv", ("Dig", 3), ("Test", 1), ("Pour", 5), ("Test", 2), ("Sweep", 1))
    write_chain(
        tmp_path / "now.csv", ("Fence", 2), ("Test", 4), ("Dig", 3), ("Test", 1), ("Pour", 6), ("Test", 2)
    )
    asked = ("track", "now.csv", "--against", "then.csv", "--start", "2027-03-01")
    done = xlcpm(*asked, "--json").json
    assert (done["slip"], done["added"], done["removed"]) == (6, ["1", "2"], ["5 Sweep"])
    assert {"id": "5", "days": 1, "reason": "longer"} in done["causes"]
    assert "found by their names" in xlcpm(*asked).out


@pytest.mark.parametrize(
    ("first", "second", "why"),
    [
        (1, 5, ["Why: 1 Dig takes less time (-2)."]),
        (6, 4, ["Why: 1 Dig takes longer (+3), though 2 Pour takes less time (-1)."]),
        (4, 2, ["Why: 2 Pour takes less time (-3), though 1 Dig takes longer (+1)."]),
        (4, 4, []),
    ],
)
def test_the_reasons_are_those_of_the_way_that_the_finish_moved(tmp_path, first, second, why):
    write_chain(tmp_path / "then.csv", ("Dig", 3), ("Pour", 5))
    write_chain(tmp_path / "now.csv", ("Dig", first), ("Pour", second))
    said = xlcpm("track", "now.csv", "--against", "then.csv", "--start", "2027-03-01").out
    assert [line for line in said.splitlines() if line.startswith("Why")] == why


def test_planned_dates_of_p6_do_not_pass_for_a_baseline_in_silence():
    for name in ("week.xer", "week.xml"):
        xlcpm("export", "update.xlsx", name)
    hidden, kept = (xlcpm("track", name, "--json").json for name in ("week.xer", "week.xml"))
    assert (hidden["slip"], kept["slip"], kept["warnings"]) == (0, 1, [])
    assert "hides a slip" in hidden["warnings"][0]
    xlcpm("baseline", "week.xer")
    assert xlcpm("track", "week.cpm.xlsx", "--json").json["warnings"] == []


def test_the_baseline_sheet_keeps_the_names_by_which_shifted_rows_are_found(tmp_path):
    write_chain(tmp_path / "plan.csv", ("Dig", 3), ("Pour", 5))
    xlcpm("baseline", "plan.csv", "--start", "2027-03-01", "-o", "plan.xlsx")
    book = openpyxl.load_workbook("plan.xlsx")
    table = book.worksheets[0]
    table["A3"], table["B3"] = "Inspect", 1
    table.append(["Pour", 5, 2])
    book.save("plan.xlsx")
    done = xlcpm("track", "plan.xlsx", "--start", "2027-03-01", "--json").json
    assert done["causes"] == [{"id": "2", "days": 1, "reason": "new"}]


def test_work_that_has_only_just_begun_is_drawn(tmp_path):
    (tmp_path / "begun.csv").write_text("ID,Duration,Status\nA,3,In progress\n")
    done = xlcpm("schedule", "begun.csv", "--start", "2027-03-01", "--svg", ".", "--html")
    assert (done.status, done.err) == (0, "")


@pytest.mark.parametrize(
    ("own", "members", "cells"), [("100%", "", ["D2"]), ("50%", "50%", []), ("0%", "", [])]
)
def test_progress_that_only_a_summary_reports_is_not_passed_over(tmp_path, own, members, cells):
    rows = f"ID,Duration,Outline level,% Complete\nP,,1,{own}\nA,3,2,{members}\n"
    (tmp_path / "plan.csv").write_text(rows)
    done = xlcpm("schedule", "plan.csv", "--start", "2027-03-01", "--status-date", "2027-03-09", "--json")
    assert [warning[5:7] for warning in done.json["warnings"]] == cells

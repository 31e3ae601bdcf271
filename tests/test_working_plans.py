"""Tables that people really keep, each with its answer: the worked cases, and other people's plans."""

import csv
import shlex

import pytest

from tests.support.command import xlcpm
from tests.support.data import CASES, PUBLIC, needs_public_data

REFUSALS = {
    "painted-bars.csv": "drawn bars are not read",
    "simple-gantt.xlsx": "E14: the cell shows the error",
}
WARNINGS = {"agile-gantt.xlsx": "F17", "jalons.csv": "differ", "phases-and-links.csv": "differ"}


def answers(folder):
    if not folder.is_dir():
        return []
    with (folder / "answers.csv").open(encoding="utf-8") as file:
        return [pytest.param(folder, row, id=row["file"]) for row in csv.DictReader(file)]


def check(folder, row):
    done = xlcpm("schedule", folder / row["file"], *shlex.split(row["options"]), "--json")
    if row["file"] in REFUSALS:
        assert done.status == 2
        assert REFUSALS[row["file"]] in done.err
        return
    assert done.status == 0, done.err
    wanted = {key: row[key] for key in ("duration", "start_date", "finish_date") if row.get(key)}
    assert {key: str(done.json[key]) for key in wanted} == wanted
    if row.get("warnings"):
        assert len(done.json["warnings"]) <= int(row["warnings"])
    if row["file"] in WARNINGS:
        (warning,) = done.json["warnings"]
        assert WARNINGS[row["file"]] in warning


@pytest.mark.parametrize(("folder", "row"), answers(CASES / "faults"))
def test_a_worked_case(folder, row):
    check(folder, row)


@needs_public_data
@pytest.mark.parametrize(("folder", "row"), answers(PUBLIC / "plans"))
def test_a_public_plan(folder, row):
    check(folder, row)


def test_a_summary_may_be_typed_to_end_the_evening_before_its_last_milestone(tmp_path):
    (tmp_path / "plan.csv").write_text(
        "ID,Name,Begin date,End date,Duration,Predecessors,Outline number\n"
        "1,Design,2027-03-01,2027-03-03,3,,1\n"
        "2,Draw,2027-03-01,2027-03-03,3,,1.1\n"
        "3,Approved,2027-03-04,2027-03-04,0,2,1.2\n"
        "4,Build,2027-03-04,2027-03-05,2,3,2\n"
    )
    done = xlcpm("schedule", tmp_path / "plan.csv", "--json").json
    assert (done["activities"][1]["start_date"], done["warnings"]) == ("2027-03-04", [])


def test_rows_that_come_earlier_than_typed_get_a_remedy_that_works(tmp_path):
    (tmp_path / "plan.csv").write_text(
        "ID,Start,Finish,Duration,Predecessors\nA,2027-03-01,2027-03-02,2,\nB,2027-03-08,2027-03-09,2,A\n"
    )
    [warning] = xlcpm("schedule", tmp_path / "plan.csv", "--json").json["warnings"]
    assert "--typed-dates keep" in warning
    assert xlcpm("schedule", tmp_path / "plan.csv", "--json", "--typed-dates", "keep").json["warnings"] == []

"""Each of the DCMA's 14 points has a plan that passes it and one that fails it. The figures are by hand."""

from fractions import Fraction

import openpyxl
import pytest

import xlcpm as api
from tests.support.audit import assert_sound
from tests.support.command import xlcpm

START = ("--start", "2027-03-01")
WEEK_LATER = (*START, "--status-date", "2027-03-05")
CHAIN = "ID,Duration,Predecessors\nA,2,\nB,3,A\nC,4,B\nD,1,C"
PROGRESS = "ID,Duration,Predecessors,Actual start,Actual finish,Baseline start,Baseline finish\n"
ON_TIME = (
    f"{PROGRESS}A,2,,2027-03-01,2027-03-02,2027-03-01,2027-03-02\n"
    "B,3,A,2027-03-03,2027-03-05,2027-03-03,2027-03-05\nC,10,B,,,2027-03-08,2027-03-19"
)
BEHIND = ON_TIME.replace("2027-03-03,2027-03-05,2027-03-03", "2027-03-03,,2027-03-03")
BOUND = "ID,Duration,Predecessors,Constraint,Constraint date\nA,2,\nB,3,A\nC,4,B\nD,1,C,{},2027-03-12"
OWNED = "ID,Duration,Predecessors,Resources,Cost\nA,2,,Crane,\nB,3,A,,50\nC,1,B,{},"

# The point, the table and the flags; then the value, the verdict and the offenders.
CASES = [
    (1, CHAIN, (), 0, True, ""),
    (1, f"{CHAIN}\nE,1,A", (), 1 / 5, False, "E"),
    (1, f"{CHAIN}\nE,20,", (), 2 / 5, False, "D E"),
    (1, "ID,Duration,Predecessors\nX,1,\nGo,0,\nA,2,Go\nEnd,0,A;X", (), 1 / 2, False, "X"),
    (1, "ID,Duration,Predecessors\n1,2,\n2,,1\n2.1,1,\n2.2,2,\n3,1,2", (), 0, True, ""),
    (2, CHAIN, (), 0, True, ""),
    (2, CHAIN.replace("C,4,B", "C,4,B FS-1"), (), 1 / 3, False, "C"),
    (2, CHAIN.replace("C,4,B", "C,4,B FS-50%"), (), 1 / 3, False, "C"),
    (2, "ID,Duration,Predecessors\nA,2,", (), None, None, ""),
    (3, CHAIN.replace("C,4,B", "C,4,B FS-1"), (), 0, True, ""),
    (3, CHAIN.replace("C,4,B", "C,4,B FS+1"), (), 1 / 3, False, "C"),
    (3, "ID,Duration,Predecessors\n1,2,\n2,,1FS+2\n2.1,1,\n2.2,2,\n3,1,2", (), 1 / 2, False, "2"),
    (4, CHAIN, (), 1, True, ""),
    (4, CHAIN.replace("C,4,B", "C,4,B SS"), (), 2 / 3, False, "C"),
    (5, BOUND.format("Start No Earlier Than"), START, 0, True, ""),
    (5, BOUND.format("Must Start On"), START, 1 / 4, False, "D"),
    (5, BOUND.format("Finish No Later Than"), START, 1 / 4, False, "D"),
    (6, "ID,Duration,Predecessors\nA,45,\nB,1,", (), 0, True, ""),
    (6, "ID,Duration,Predecessors\nA,46,\nB,1,", (), 1 / 2, False, "B"),
    (6, "ID,Duration (weeks),Predecessors\nA,10,\nB,1,", (), 1 / 2, False, "B"),
    (7, CHAIN, ("--deadline", "10"), 0, True, ""),
    (7, f"{CHAIN}\nE,1,A", ("--deadline", "9"), 4 / 5, False, "A B C D"),
    (8, CHAIN.replace("B,3", "B,44"), (), 0, True, ""),
    (8, CHAIN.replace("B,3", "B,45"), (), 1 / 4, False, "B"),
    (8, "ID,Duration (hours),Predecessors\nA,352,\nB,353,A", (), 1 / 2, False, "B"),
    (8, ON_TIME.replace("C,10", "C,60"), WEEK_LATER, 0, True, ""),
    (8, ON_TIME.replace("2027-03-19", "2027-05-07"), WEEK_LATER, 1, False, "C"),
    (9, CHAIN, START, None, None, ""),
    (9, ON_TIME, WEEK_LATER, 0, True, ""),
    (9, ON_TIME, (*START, "--status-date", "2027-03-04"), 1 / 3, False, "B"),
    (9, "ID,Start,Finish\nA,2027-03-01,2027-03-09\nB,2027-03-05,2027-03-09", WEEK_LATER, 1 / 2, False, "A"),
    (10, CHAIN, (), None, None, ""),
    (10, OWNED.format("Crane"), (), 0, True, ""),
    (10, OWNED.format(""), (), 1 / 3, False, "C"),
    (11, CHAIN, WEEK_LATER, None, None, ""),
    (11, ON_TIME, START, None, None, ""),
    (11, ON_TIME, WEEK_LATER, 0, True, ""),
    (11, BEHIND, WEEK_LATER, 1 / 2, False, "B"),
    (12, CHAIN, (), 1, True, ""),
    (12, CHAIN.replace("B,3,A", "B,3,A SS+1"), START, 1, True, ""),
    (12, "ID,Duration,Predecessors,Calendar\nA,2,,Elapsed\nB,3,A,", START, 1, True, ""),
    (12, "ID,Duration,Predecessors,Status\nA,5,,Done\nB,1,A FF,\nC,3,B,", (), 1, True, ""),
    (12, BOUND.format("Mandatory Start"), START, 599 / 600, False, "A"),
    (13, ON_TIME, WEEK_LATER, None, None, ""),
    (13, ON_TIME, (*WEEK_LATER, "--deadline", "2027-03-23"), 12 / 10, True, ""),
    (13, ON_TIME, (*WEEK_LATER, "--deadline", "2027-03-18"), 9 / 10, False, ""),
    (14, CHAIN, WEEK_LATER, None, None, ""),
    (14, ON_TIME, WEEK_LATER, 1, True, ""),
    (14, BEHIND, WEEK_LATER, 1 / 2, False, "B"),
]


@pytest.fixture
def plan(tmp_path):
    def write(text, name="plan.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


@pytest.mark.parametrize(("number", "table", "flags", "value", "passed", "ids"), CASES)
def test_a_point(plan, number, table, flags, value, passed, ids):
    done = xlcpm("check", plan(table), "--json", *flags)
    assert done.status == 0, done.err
    check = done.json["checks"][number - 1]
    assert (check["number"], check["passed"], check["ids"]) == (number, passed, ids.split())
    assert check["value"] == (None if value is None else pytest.approx(value))


def test_the_cases_pass_and_fail_every_point():
    assert {(case[0], case[4]) for case in CASES} >= {(n, v) for n in range(1, 15) for v in (True, False)}


def test_one_in_twenty_still_passes():
    def lags(links):
        work = [api.Activity(str(n), 1) for n in range(links + 1)]
        chain = [api.Link(str(n), str(n + 1), lag=int(n == 0)) for n in range(links)]
        return api.check(api.Project(work, chain))[3]

    assert (lags(20).value, lags(20).passed, lags(19).passed) == (Fraction(1, 20), True, False)


def test_milestones_levels_of_effort_and_finished_work_are_not_counted():
    work = [
        api.Activity("Done", 50, actuals=api.Actuals(percent=100)),
        api.Activity("Guard", 50, kind="level_of_effort"),
        api.Activity("Gate", 0),
        api.Activity("Long", 50),
        api.Activity("Short", 5),
    ]
    check = api.check(api.Project(work))[8]
    assert (check.ids, check.basis) == (["Long"], "1 of 2 unfinished activities")


def test_strict_ends_with_1_only_where_a_point_fails_and_still_writes(plan, tmp_path):
    assert xlcpm("check", plan(CHAIN), "--strict").status == 0
    done = xlcpm("check", plan(f"{CHAIN}\nE,1,A"), "--strict", "--json", "-o", tmp_path / "out.xlsx")
    assert (done.status, done.err, done.json["checks"][0]["ids"]) == (1, "", ["E"])
    assert_sound(tmp_path / "out.xlsx")


def test_each_offender_is_one_click_from_its_cell(plan, tmp_path):
    table = plan(CHAIN.replace("C,4,B", "C,4,B FS-1"), 'Bob\'s "plan".csv')
    assert xlcpm("check", table, "-o", tmp_path / "out.xlsx").status == 0
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    [link] = [cell.value for cell in book["CPM Health"]["A"] if cell.data_type == "f"]
    assert link == """=HYPERLINK("#'Bob''s ""plan""'!C4","'Bob''s ""plan""'!C4")"""
    assert book['Bob\'s "plan"']["C4"].value == "B FS-1"


def test_a_figure_is_never_rounded_onto_its_limit(plan):
    out = xlcpm("check", plan(BOUND.format("Mandatory Start")), *START).out
    assert "12. Critical path test: 99.8% (" in out

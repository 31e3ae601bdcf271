"""Plans that have a Start and a Finish on each row. March 2027 begins on a Monday."""

from dataclasses import dataclass, field
from datetime import date, datetime
from fractions import Fraction

import pytest

import xlcpm
from tests.reading.tables import durations, error, errors, links, read, rows, warnings
from xlcpm.common.books import MemoryBook
from xlcpm.common.cells import Unreadable
from xlcpm.model.options import Options
from xlcpm.reading import read_project
from xlcpm.reports import summary

PLAN = """Task|Start|Finish
    Survey|2027-03-01|2027-03-05
    Design|2027-03-10|2027-03-19"""
LINKED = """ID|Duration|Predecessors|Start|Finish
    A|2||2027-03-01|2027-03-02
    B|3|A|2027-03-08|2027-03-10
    C|1||2027-03-15|2027-03-15"""


def days(project):
    """The day of the month on which each activity starts and finishes."""
    return {t.id: (t.start_date.day, t.finish_date.day) for t in xlcpm.schedule(project).activities}


def told(project):
    return " ".join(summary.account(xlcpm.schedule(project)))


def test_dates_alone_are_kept():
    project = read(PLAN)
    assert days(project) == {"Survey": (1, 5), "Design": (10, 19)}
    assert durations(project) == {"Survey": 5, "Design": 8}
    assert (project.account.typed_dates, xlcpm.schedule(project).warnings) == ("keep", [])


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        (None, {"A": (1, 2), "B": (3, 5), "C": (15, 15)}),
        ("keep", {"A": (1, 2), "B": (8, 10), "C": (15, 15)}),
        ("ignore", {"A": (1, 2), "B": (3, 5), "C": (1, 1)}),
    ],
)
def test_the_three_rules(rule, expected):
    assert days(read(LINKED, typed_dates=rule, start="2027-03-01")) == expected
    assert (
        days(read(LINKED, {"Settings": f"Setting|Value\nStart|2027-03-01\nTyped dates|{rule or ''}"}))
        == expected
    )


def test_a_rule_that_cannot_be_followed_is_named():
    assert "Write keep, links or ignore" in error(PLAN, typed_dates="always")
    assert "no Duration column" in error(PLAN, typed_dates="ignore")


def test_a_difference_is_told_once_with_both_finishes():
    (warning,) = xlcpm.schedule(read(LINKED)).warnings
    assert str(warning).startswith('Plan!E3: 1 row differs from the typed dates. It is "B"')
    assert "finishes on Fri 5 Mar 2027 and not on Wed 10 Mar 2027" in str(warning)


def test_links_only_push_kept_rows_later():
    table = "ID|Start|Finish|Predecessors\nA|2027-03-01|2027-03-05|\nB|2027-03-03|2027-03-04|A"
    assert days(read(table)) == {"A": (1, 5), "B": (8, 9)}


def test_times_count_work_unless_a_start_is_given():
    inferred, given = xlcpm.schedule(read(LINKED)), xlcpm.schedule(read(LINKED, start="2027-03-01"))
    assert (inferred.time_basis, inferred["C"].es) == ("working", 10)
    assert (given.time_basis, given["C"].es) == ("calendar", 14)


def test_a_weekend_in_the_dates_makes_every_day_a_working_day():
    table = PLAN + "\nParty|2027-03-20|2027-03-20"
    assert durations(read(table)) == {"Survey": 5, "Design": 10, "Party": 1}
    assert durations(read(table, holidays=["2027-03-11"]))["Design"] == 9
    assert durations(read(table, working_days="Mon-Sat"))["Design"] == 9


@pytest.mark.parametrize(
    ("lengths", "unit", "duration"), [((10, 5), "day", 15), ((12, 5), "day", 17), ((2, 1), "week", 3)]
)
def test_the_dates_tell_what_durations_count(lengths, unit, duration):
    second = "2027-03-13|2027-03-17" if lengths[0] == 12 else "2027-03-15|2027-03-19"
    table = f"ID|Duration|After|Start|End\nA|{lengths[0]}||2027-03-01|2027-03-12\nB|{lengths[1]}|A|{second}"
    schedule = xlcpm.schedule(read(table))
    assert (schedule.project.unit, schedule.duration, schedule.warnings) == (unit, duration, [])


def test_elapsed_time_spans_days_off_in_any_unit():
    table = "ID|Duration (weeks)|Predecessors|Start\nA|1||2027-03-01\nCure|10ed|A|\nB|1|Cure|"
    assert days(read(table)) == {"A": (1, 5), "Cure": (6, 15), "B": (16, 22)}


def test_hours_beside_two_dates_are_effort():
    table = "ID|Hours|Start|Finish|Predecessors\nA|3|2027-03-01|2027-03-04|\nB|2|2027-03-08|2027-03-09|A"
    assert days(read(table)) == {"A": (1, 4), "B": (8, 9)}


def test_rows_with_one_date_or_none():
    table = """Task|Start|Finish|Days|Owner
        Dig|2027-03-01||2|
        Pour||2027-03-09|3|
        Snag||||Ana
        Check|2027-03-10|2027-03-10|0.5|
        Open||2027-03-12||
        Party|TBD|TBD||"""
    project = read(table)
    assert days(project) == {"Dig": (1, 2), "Pour": (5, 9), "Check": (10, 10), "Open": (12, 12)}
    assert durations(project) == {"Dig": 2, "Pour": 3, "Check": Fraction(1, 2), "Open": 0}
    assert 'Not yet planned: "Snag" and "Party".' in told(project)


def test_a_heading_is_no_unplanned_task():
    project = read(
        "Task|Start|Finish\nPhase 1||\nDig|2027-03-01|2027-03-02\nPhase 2||\nFill|2027-03-03|2027-03-04"
    )
    assert ([group.id for group in project.groups], project.account.unplanned) == (["Phase 1", "Phase 2"], {})


@pytest.mark.parametrize(
    ("table", "unit", "times"),
    [
        ("Task|Start week|End week\nA|1|2\nB|4|4", "week", [(0, 2), (3, 4)]),
        ("Task|Start|Finish\nA|W1|W2\nB|Week 4|Week 4", "week", [(0, 2), (3, 4)]),
        ("Task|Plan start|Plan duration\nA|2|2\nB|4|1", "day", [(1, 3), (3, 4)]),
        ("Task|Start|Finish\nA|0|2\nB|2|5", "day", [(0, 2), (2, 5)]),
    ],
)
def test_periods(table, unit, times):
    schedule = xlcpm.schedule(read(table))
    assert (schedule.project.unit, [(t.es, t.ef) for t in schedule.activities]) == (unit, times)
    assert schedule.warnings == []


@pytest.mark.parametrize(
    ("headers", "first"),
    [
        ("Actual start|Actual finish|Planned start|Planned finish", 8),
        ("Actual start|Actual finish|Baseline start|Baseline finish", 8),
        ("Baseline start|Baseline finish|Start|Finish", 8),
        ("Actual start|Actual finish|Created|Updated", 1),
    ],
)
def test_planned_dates_come_before_the_baseline_and_that_before_actual_ones(headers, first):
    table = f"Task|{headers}\nA|2027-03-01|2027-03-02|2027-03-08|2027-03-09"
    assert days(read(table)) == {"A": (first, first + 1)}


def test_a_word_above_tells_two_columns_of_one_name_apart():
    table = "|Actual||Plan|\nTask|Start|End|Start|End\nA|2027-03-01|2027-03-02|2027-03-08|2027-03-09"
    assert days(read(table)) == {"A": (8, 9)}


def test_a_name_may_recur_until_a_link_uses_it():
    table = "Task|Days|After\nDraft|1|\nReview|2|Draft\nReview|3|\nPrint|1|"
    assert durations(read(table)) == {"Draft": 1, "Review (1)": 2, "Review (2)": 3, "Print": 1}
    assert "Review (2)>Print" in links(read(table + "Review (2)"))
    assert "is also in Plan!A3" in error(table + "Review")


@pytest.mark.parametrize(
    "labels",
    [
        ["1.0|Build", "1.1|Dig", "1.2|Pour"],
        ["|Build", "1|Dig", "2|Pour"],
        ["1|Build", "-|Dig", "-|Pour"],
        ["1|BUILD", "2|Dig", "3|Pour"],
    ],
)
def test_a_phase_row_is_a_summary(labels):
    dates = ["2027-03-01|2027-03-05", "2027-03-01|2027-03-02", "2027-03-03|2027-03-05"]
    project = read("ID|Task|Start|Finish\n" + "\n".join(map("|".join, zip(labels, dates, strict=True))))
    assert [activity.name for activity in project.activities] == ["Dig", "Pour"]
    assert [len(group.members) for group in project.groups] == [2]


def test_a_task_that_runs_beside_others_is_no_phase():
    table = (
        "Task|Start|Finish\nPump|2027-03-01|2027-03-05\nDig|2027-03-01|2027-03-02\nPour|2027-03-03|2027-03-05"
    )
    assert list(durations(read(table))) == ["Pump", "Dig", "Pour"]


@dataclass
class WithFormulas(MemoryBook):
    starts: dict = field(default_factory=dict)

    def column_formulas(self, sheet, column):
        return self.starts if column == 2 else {}


def with_formulas(table, starts):
    return read_project(WithFormulas({"Plan": rows(table)}, starts=starts), Options())


THREE = PLAN + "\nBuild|2027-03-23|2027-03-24"


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("=C3+4", ["Design>Build 1"]),
        ("=WORKDAY($C$3,2)", ["Design>Build 1"]),
        ("=B2+22", ["Survey>Build SS 16"]),
        ("=MAX(C2,C3)+4", ["Design>Build 1", "Survey>Build 1"]),
        ("=MAX(C2:C3)+4", ["Design>Build 1", "Survey>Build 1"]),
        ("=C3+D4", []),
        ("=Other!C3+4", []),
        ("=MAX(C3,F1)+4", []),
        ("=C4-1", []),
    ],
)
def test_a_start_formula_is_a_link(formula, expected):
    project = with_formulas(THREE, {4: formula})
    assert links(project) == expected
    assert days(project)["Build"] == (23, 24)
    assert (project.activities[2].not_before is None) == bool(expected)


def test_a_formula_with_no_finish_is_a_milestone_on_its_day():
    project = with_formulas(PLAN + "\nSign|2027-03-22|\nBuild|2027-03-22|2027-03-23", {4: "=C3+3", 5: "=B4"})
    assert (days(project)["Sign"], days(project)["Build"]) == ((22, 22), (22, 23))


def test_formulas_in_a_circle_keep_their_dates():
    assert days(with_formulas(PLAN, {2: "=C3-18", 3: "=C2+5"})) == days(read(PLAN))


def test_the_least_of_some_starts_marks_a_summary():
    table = PLAN.replace("Finish", "Finish\nAll|2027-03-01|2027-03-19") + "\nBuild|2027-03-22|2027-03-23"
    project = with_formulas(table, {2: "=MIN(B3:B4)", 5: "=C2+3"})
    assert [list(group.members) for group in project.groups] == [["Survey", "Design"]]
    assert links(project) == ["Design>Build", "Survey>Build"]


def test_suggestions_prefer_the_same_owner_and_are_not_applied():
    table = """Task|Owner|Start|Finish
        A|Ana|2027-03-01|2027-03-02
        B|Bo|2027-03-01|2027-03-02
        C|Ana|2027-03-03|2027-03-03
        D|Bo|2027-03-08|2027-03-08"""
    project = read(table)
    assert (project.account.suggestions, links(project)) == ({"C": "A", "D": "C FS+2d"}, [])


@pytest.mark.parametrize(
    ("row", "cell", "words"),
    [
        (["Build", date(2027, 3, 9), date(2027, 3, 2)], "C4", "lies before the start"),
        (["Build", Unreadable("#REF!"), date(2027, 3, 2)], "B4", "#REF!"),
        (["Build", "31 Feb 2027", date(2027, 3, 2)], "B4", "is not a date"),
    ],
)
def test_a_bad_date_is_an_error_only_where_it_is_needed(row, cell, words):
    problem = error([*rows(PLAN), row])
    assert problem.startswith(f"Plan!{cell}: ")
    assert words in problem
    timed = [[*each, days] for each, days in zip([*rows(PLAN), row], ["Days", 5, 8, 2], strict=True)]
    assert warnings(read(timed)).startswith(f"Plan!{cell}: ")


def test_day_and_month_are_never_guessed():
    table = "Task|Start|Finish\nA|01/03/2027|02/03/2027\nB|03/03/2027|04/03/2027"
    assert errors(table) == [error(table)]
    assert error(table).startswith("Plan!B2: ")
    assert (
        days(read(table, date_order="dmy"))
        == days(read(table.replace("/", ".")))
        == {"A": (1, 2), "B": (3, 4)}
    )


def test_durations_tell_the_order_of_day_and_month():
    project = read("Task|Start|Finish|Days\nA|03/01/2027|03/02/2027|2\nB|03/03/2027|03/05/2027|3")
    assert days(project) == {"A": (1, 2), "B": (3, 5)}
    assert "month first" in told(project)


def test_a_date_that_lies_far_from_the_rest_is_named():
    table = [["Task", "Start", "Days"], *([f"Task {n}", datetime(2027, 3, n), 2] for n in range(1, 6))]
    assert warnings(read(table)) == ""
    assert warnings(read([*table, ["Slip", datetime(2026, 3, 8), 2]])).startswith(
        "Plan!B7: Sun 8 Mar 2026 lies"
    )


def test_a_list_of_holidays_is_no_plan():
    holidays = {"Holidays": "Name|Start|End\nFair|2027-03-02|2027-03-02"}
    assert durations(read(PLAN, holidays)) == {"Survey": 4, "Design": 8}


def test_a_gap_under_the_first_heading_does_not_end_the_table():
    assert list(durations(read(PLAN.replace("Finish", "Finish\nPrepare||\n")))) == ["Survey", "Design"]


def test_a_dated_row_that_lacks_its_name_is_kept():
    table = "Task|Owner|Start|Finish\nDig|Ana|2027-03-01|2027-03-02\n|Bo|2027-03-03|2027-03-04"
    assert days(read(table)) == {"Dig": (1, 2), "row 3": (3, 4)}


@pytest.mark.parametrize(
    "table",
    [
        "Task|Start|End\nDig|Mar 2027|Apr 2027",
        "Task|Start|End\nDig|2027-03|2027-04",
        "Task|Timeline\nDig|2027-03-01 - 2027-04-30",
        "Task|When\nDig|March 1, 2027 → April 30, 2027",
        "Project|Start|Deadline\nDig|2027-03-01|2027-04-30",
        "Summary|Custom field (Start date)|Due date\nDig|01/Mar/27 12:00 AM|30/Apr/27 12:00 AM",
    ],
)
def test_other_ways_to_type_two_dates(table):
    project = read(table)
    assert (days(project), durations(project), warnings(project)) == ({"Dig": (1, 30)}, {"Dig": 45}, "")


def test_a_range_of_weeks():
    schedule = xlcpm.schedule(read("Task|Weeks\nDig|1-2\nPour|4–6\nCure|7"))
    assert (schedule.project.unit, [(t.es, t.ef) for t in schedule.activities]) == (
        "week",
        [(0, 2), (3, 6), (6, 7)],
    )


def test_a_list_of_milestones():
    project = read("Milestone|Date\nKick-off|2027-03-01\nLaunch|2027-03-19")
    assert days(project) == {"Kick-off": (1, 1), "Launch": (19, 19)}
    assert "each is a milestone" in told(project)


def test_a_date_with_no_year_is_named():
    assert error("Task|Start|End\nDig|1 Mar|5 Mar").startswith('Plan!B2: "1 Mar" has no year')


def test_a_task_that_is_only_numbered_like_a_summary_keeps_its_dates():
    table = "WBS|Task|Start|Finish\n1|Charter|2027-03-01|2027-03-03\n1.1|Revise|2027-03-03|2027-03-05"
    assert sorted(days(read(table)).values()) == [(1, 3), (3, 5)]


def test_a_need_in_words_is_named_but_stops_no_plan_with_dates():
    table = "Task|Start|End|Depends on\nDig|2027-03-01|2027-03-02|{}\nPour|2027-03-03|2027-03-04|Dig"
    project = read(table.format("Permit from the town"))
    assert (links(project), warnings(project)[:8]) == (["Dig>Pour"], "Plan!D2:")
    assert error(table.format("Digg")).startswith("Plan!D2: ")

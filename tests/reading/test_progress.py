"""The columns of progress, of constraints and of the baseline."""

from datetime import date, datetime

import pytest

import xlcpm
from tests.reading.tables import error, read, warnings
from xlcpm.reports import summary

UNDER_WAY = {"start": "2027-03-01", "status_date": "2027-03-09"}


def two_rows(header, first, second="", **options):
    return f"ID|Duration|Predecessors|{header}\nA|10||{first}\nB|4|A|{second}"


@pytest.mark.parametrize(
    ("header", "first", "second", "percents"),
    [
        ("% Complete", "1", "0.25", [100, 25]),
        ("% Complete", "100", "1", [100, 1]),
        ("Progress", "100%", "0.5", [100, 50]),
        ("Done", "yes", "no", [100, 0]),
        ("Status", "Done", "Not started", [100, 0]),
        ("Actual finish", "2027-03-05", "NA", [100, 0]),
    ],
)
def test_how_much_is_done(header, first, second, percents):
    project = read(two_rows(header, first, second), **UNDER_WAY)
    assert ([activity.percent for activity in project.activities], warnings(project)) == (percents, "")


def test_with_no_status_date_progress_moves_nothing_and_the_summary_says_how_to_set_one():
    schedule = xlcpm.schedule(read(two_rows("% Complete", "100%"), start="2027-03-01"))
    assert (schedule.duration, schedule["A"].state, schedule.warnings) == (14, "finished", [])
    assert "--status-date" in " ".join(summary.account(schedule))


@pytest.mark.parametrize(
    ("header", "cells", "address", "words"),
    [
        ("% Complete", "150%", "D2", "100% at most"),
        ("% Complete", "half", "D2", "not a share"),
        ("Actual start|Actual finish", "2027-03-05|2027-03-02", "E2", "before the actual start"),
        (
            "Actual start|Actual finish",
            "2027-03-05|2027-03-06\nC|1||2027-03-05|2027-02-30",
            "E3",
            "not a date",
        ),
    ],
)
def test_a_bad_report_is_an_error_once_it_would_move_a_date(header, cells, address, words):
    table = two_rows(header, cells)
    for told in (error(table, **UNDER_WAY), warnings(read(table, start="2027-03-01"))):
        assert told.startswith(f"Plan!{address}: ")
        assert words in told


def test_a_status_that_is_not_understood_is_named_once():
    (warning,) = read(two_rows("Status", "Amber", "Amber"), **UNDER_WAY).warnings
    assert "does not tell whether work has begun" in warning.message


def test_the_status_date():
    table = two_rows("% Complete", "50%")
    assert read(table, start="2027-03-01", status_date="today").status_date == date.today()
    assert "needs a start date" in error(table, status_date="2027-03-09")
    assert "retain or override" in error(table, out_of_sequence="ignore", **UNDER_WAY)


@pytest.mark.parametrize(
    ("words", "kind"),
    [
        ("Start No Later Than", "start_by"),
        ("Finish On or After", "finish_not_before"),
        ("Must Start On", "start_on"),
        ("CS_MANDFIN", "must_finish"),
    ],
)
def test_constraints_in_the_words_of_both_programs(words, kind):
    project = read(two_rows("Constraint|Constraint date", "|", f"{words}|2027-03-22"), start="2027-03-01")
    assert [each[:2] for each in project.activities[1].constraints] == [(kind, date(2027, 3, 22))]


def test_a_constraint_needs_its_date():
    table = two_rows("Constraint|Constraint date", "As Late As Possible|", "Must Start On|NA")
    assert error(table, start="2027-03-01").startswith('Plan!E3: the constraint "Must Start On" has no date')


def test_a_time_of_day_counts_only_with_hours():
    table = two_rows("Actual start", "2027-03-01 13:00")
    hours = {"Calendars": "Calendar|Working days|Hours\nStandard|Mon-Fri|08:00-16:00"}
    assert read(table, **UNDER_WAY).activities[0].actuals.start == date(2027, 3, 1)
    assert read(table, hours, **UNDER_WAY).activities[0].actuals.start == datetime(2027, 3, 1, 13)


def test_a_baseline_sheet_wins_over_columns_and_is_never_the_plan():
    table = "Task|Start|Finish|Baseline finish\nDig|2027-03-01|2027-03-05|2027-03-04"
    assert read(table).activities[0].baseline.finish == date(2027, 3, 4)
    sheet = "ID|Start|Finish|Duration|Cost\nDig|2027-03-01|2027-03-02|2|9\nGone|2027-03-03|2027-03-03|1|0"
    project = read(table, {"Baseline": sheet})
    assert tuple(project.activities[0].baseline) == (date(2027, 3, 1), date(2027, 3, 2), 2, 9)
    assert list(project.account.removed) == ["Gone"]


def test_hours_count_on_the_day_of_their_own_calendar():
    calendars = {
        "Calendars": "Calendar|Working days|Hours\nStandard|Mon-Fri|08:00-14:00\nSite|Mon-Fri|07:00-17:00"
    }
    table = "ID|Duration|Predecessors|Calendar|Remaining\nA|12h|||\nB|1d 20h|A+10h|Site|30h"
    project = read(table, calendars, **UNDER_WAY)
    assert [(each.duration, each.remaining) for each in project.activities] == [(2, 2), (3, 3)]
    assert project.links[0].lag == 1

"""Each rule of MS Project on a small file. The dates are worked out by hand."""

from datetime import date, datetime
from fractions import Fraction

import pytest

from tests.exchange.plans import after, calendar, early, job, late, mspdi, on, said, scheduled, weekday

FF, FS, SF, SS = range(4)


@pytest.fixture
def msp(tmp_path):
    return lambda *parts, **named: scheduled(tmp_path, mspdi(*parts, **named))


def begun(uid, days, left, *links, **fields):
    return job(uid, days, *links, ActualStart=on(1), RemainingDuration=f"PT{8 * left}H0M0S", **fields)


@pytest.mark.parametrize(
    ("link", "dates"),
    [
        (after(1, FS, 2), "10 08 to 10 17"),
        (after(1, SS, 2), "03 08 to 03 17"),
        (after(1, FF, -1), "04 08 to 04 17"),
        (after(1, SF, 2), "02 08 to 02 17"),
        (after(1, SS, LinkLag=40, LagFormat=19), "03 08 to 03 17"),
        (after(1, LinkLag=3 * 14400, LagFormat=8), "09 08 to 09 17"),
    ],
    ids=["FS", "SS", "FF", "SF", "percent", "elapsed"],
)
def test_links(msp, link, dates):
    result = msp([job(1, 5), job(2, 1, link)])
    assert (early(result["2"]), said(result)) == (dates, "")


def test_a_lag_counts_on_the_successors_calendar(msp):
    assert early(msp([job(1, 5), job(2, 1, after(1, days=1), CalendarUID=2)])["2"]) == "07 08 to 07 17"


def test_an_elapsed_duration_runs_round_the_clock(msp):
    assert early(msp([job(1, 6, DurationFormat=8)])["1"]) == "01 08 to 03 08"


def test_one_warning_tells_of_all_the_work_after_the_status_date(msp):
    [warning] = msp([begun(1, 3, 2), begun(2, 3, 2)], StatusDate="2027-02-26T17:00:00").warnings
    assert warning.message.startswith("Actual dates of 1 and 2 lie after the status date, up to Mon 1 Mar")


def test_the_status_date_moves_nothing(msp):
    result = msp([job(1, 1), begun(2, 3, 2), begun(3, 3, 2, Resume=on(9))], StatusDate=on(19, 17))
    assert [early(each) for each in result.activities] == [
        "01 08 to 01 17",
        "01 08 to 03 17",
        "01 08 to 10 17",
    ]


@pytest.mark.parametrize(("splits", "dates"), [(1, "01 08 to 04 17"), (0, "01 08 to 02 17")])
def test_work_that_began_out_of_sequence(msp, splits, dates):
    assert early(msp([job(1, 3), begun(2, 2, 1, after(1))], SplitsInProgressTasks=splits)["2"]) == dates


def test_a_finished_successor_binds_nothing_and_a_started_one_binds_by_its_rest(msp):
    done = begun(2, 1, 0, after(1), ActualFinish=on(1, 17))
    result = msp([job(1, 1), done, job(3, 1), begun(4, 3, 2, after(3)), job(5, 10)])
    assert (late(result["1"]), late(result["3"])) == ("12 08 to 12 17", "10 08 to 10 17")


def test_the_links_of_a_summary_bind_its_children(msp):
    inner = [job(3, 1, OutlineLevel=2), job(4, 2, OutlineLevel=2)]
    result = msp([job(1, 1), job(2, 9, after(1), Summary=1), *inner, job(5, 1, after(2))])
    assert [early(result[id_]) for id_ in "345"] == ["02 08 to 02 17", "02 08 to 03 17", "04 08 to 04 17"]


@pytest.mark.parametrize(
    ("code", "when", "first", "last"),
    [
        (0, "1970-01-01T00:00:00", "03 08 to 03 17", "12 08 to 12 17"),
        (1, "", "12 08 to 12 17", "12 08 to 12 17"),
        (2, on(2), "02 08 to 02 17", "02 08 to 02 17"),
        (3, on(5, 17), "05 08 to 05 17", "05 08 to 05 17"),
        (4, on(5), "05 08 to 05 17", "12 08 to 12 17"),
        (5, on(2), "02 08 to 02 17", "02 08 to 02 17"),
        (6, on(5, 17), "05 08 to 05 17", "12 08 to 12 17"),
        (7, on(5, 17), "03 08 to 03 17", "05 08 to 05 17"),
    ],
)
def test_constraints(msp, code, when, first, last):
    bound = job(2, 1, after(1), ConstraintType=code, ConstraintDate=when)
    result = msp([job(1, 2), bound, job(3, 10)], HonorConstraints=0)
    assert (early(result["2"]), late(result["2"])) == (first, last)


def test_a_deadline_limits_only_the_late_finish(msp):
    result = msp([job(1, 2), job(2, 1, after(1), Deadline=on(2, 17))])
    assert (early(result["2"]), result["2"].total_float) == ("03 08 to 03 17", -1)


def test_dates_that_stand_for_none(msp):
    unset = {"ActualStart": "1970-01-01T00:00:00", "ActualFinish": "NA", "Deadline": "0001-01-01T00:00:00"}
    result = msp([job(1, 1, **unset)])
    assert (result["1"].state, said(result)) == ("not_started", "")


def test_a_manual_task_keeps_its_dates_and_a_link_from_its_start_leaves_its_float(msp):
    manual = job(2, 2, after(1), Manual=1, Start=on(2), Finish=on(3, 17))
    result = msp([job(1, 3), manual, job(3, 2, after(2, SS, 2)), job(4, 10)])
    assert (early(result["2"]), early(result["3"])) == ("02 08 to 03 17", "04 08 to 05 17")
    assert late(result["2"]) == "11 08 to 12 17"


def test_a_levelling_delay_is_elapsed_time(msp):
    result = msp([job(1, 5), job(2, 1, after(1), LevelingDelay=3 * 14400)])
    assert (early(result["2"]), result["1"].total_float) == ("09 08 to 09 17", 0)


@pytest.mark.parametrize(
    "first",
    [
        job(1, 1, ConstraintType=4, ConstraintDate=on(2)),
        job(1, 1, ConstraintType=3, ConstraintDate=on(2, 17)),
        job(1, 1, ActualStart=on(2), ActualFinish=on(2, 17)),
    ],
)
def test_the_projects_start_holds_only_what_nothing_else_places(msp, first):
    result = msp([first, job(2, 1, after(1)), job(3, 1)], StartDate=on(8))
    assert [early(each) for each in result.activities] == [
        "02 08 to 02 17",
        "03 08 to 03 17",
        "08 08 to 08 17",
    ]


def test_ids_are_the_row_numbers_and_some_rows_are_no_tasks(msp):
    rows = [job(0, 9, OutlineLevel=0), job(7, 1, ID=1), job(2, 0, IsNull=1), job(3, 5, Active=0)]
    result = msp([*rows, job(9, 1, after(7), after(3), ID=4)])
    assert {each.id: early(each) for each in result.activities} == {
        "1": "01 08 to 01 17",
        "4": "02 08 to 02 17",
    }
    assert said(result) == "Inactive tasks are left out with their links: 3."


def test_a_real_task_may_have_uid_0(msp):
    assert early(msp([job(0, 2), job(1, 1, after(0))])["1"]) == "03 08 to 03 17"


def period(first, last):
    return {"TimePeriod": {"FromDate": on(first, 0), "ToDate": on(last, 23)}, "DayWorking": 0}


@pytest.mark.parametrize(
    ("fields", "days_off"),
    [
        ({"WeekDays": {"WeekDay": [{"DayType": 0, **period(2, 3)}]}}, [2, 3]),
        ({"WeekDays": {"WeekDay": [weekday(4, works=False)]}}, [3, 10, 17, 24, 31]),
        ({"Exceptions": {"Exception": period(2, 4) | {"Type": 1}}}, [2, 3, 4]),
        ({"Exceptions": {"Exception": period(1, 31) | {"Type": 6, "Period": 2, "DaysOfWeek": 32}}}, [5, 19]),
        ({"Exceptions": {"Exception": period(1, 31) | {"Type": 2, "Month": 2, "MonthDay": 17}}}, [17]),
        ({"Exceptions": {"Exception": period(1, 31) | {"Type": 4, "MonthDay": 9}}}, [9]),
        (
            {"Exceptions": {"Exception": period(1, 31) | {"Type": 5, "MonthItem": 4, "MonthPosition": 4}}},
            [29],
        ),
        ({"WorkWeeks": {"WorkWeek": period(8, 21) | {"WeekDays": {"WeekDay": weekday(2, False)}}}}, [8, 15]),
    ],
    ids=["old form", "a weekday", "days", "weekly", "yearly", "monthly", "last Monday", "a work week"],
)
def test_a_calendar_changes_the_one_that_it_is_based_on(msp, fields, days_off):
    base = calendar(1, "Standard", Exceptions={"Exception": period(26, 26)})
    tasks = [job(uid, 1, *[after(uid - 1)] * (uid > 1), CalendarUID=2) for uid in range(1, 24)]
    result = msp(tasks, [base, calendar(2, "Own", (), BaseCalendarUID=1, **fields)])
    worked = [each.start_date.day for each in result.activities if each.start_date.month == 3]
    assert worked == [n for n in range(1, 32) if date(2027, 3, n).weekday() < 5 and n not in (26, *days_off)]


def test_resources_their_calendars_costs_and_the_baseline(msp):
    agreed = {"Number": 0, "Start": on(1), "Finish": on(5, 17), "Duration": "PT40H0M0S", "Cost": 9000}
    result = msp(
        [job(1, 6, Cost=12550, Baseline=[agreed | {"Number": 1, "Cost": 1}, agreed])],
        resources=[
            {"UID": 1, "Name": "Crew", "MaxUnits": 3, "CalendarUID": 2},
            {"UID": 2, "Name": "Sand", "Type": 0},
        ],
        assignments=[{"TaskUID": 1, "ResourceUID": uid, "Units": 2} for uid in (1, 2, -65535)],
    )
    [activity], [resource] = result.project.activities, result.project.resources
    assert (early(result["1"]), list(activity.demands), resource[:2]) == (
        "01 08 to 06 17",
        [("Crew", 2)],
        ("Crew", 3),
    )
    assert activity.cost == Fraction(251, 2)
    assert activity.baseline == (datetime(2027, 3, 1, 8), datetime(2027, 3, 5, 17), 5, 90)

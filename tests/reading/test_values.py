"""Durations, amounts and dates, cell by cell."""

from datetime import date, datetime, time, timedelta
from fractions import Fraction

import pytest

from tests.reading.tables import durations, error, errors, read, warnings
from xlcpm.common.cells import Unreadable
from xlcpm.reading import BadValueError, read_duration, read_id
from xlcpm.reading.values.dates import read_date
from xlcpm.reading.values.numbers import money

HALF = Fraction(1, 2)


@pytest.mark.parametrize(
    ("days", "spellings"),
    [
        (
            4,
            [
                4,
                4.0,
                "4",
                "4.0",
                "4d",
                "4 days",
                "4 days?",
                "32h",
                " 4 D ",
                "4 días",
                "4 Tage",
                "4 jours",
                "4 g",
            ],
        ),
        (
            4,
            [
                "4 dagen",
                "4 дня",
                "4 dana",
                "4 hari",
                "4 个工作日",
                "4日",
                "４",
                "4 working days",
                "PT32H0M0S",
                "4e0",
            ],
        ),
        (10, ["2w", "2 wks", "2 semanas", "2 Wochen", "2 sem.", "2 нед", "2 minggu", "2周", "1w 5d"]),
        (5 * HALF, [2.5, "2.5", "2,5", "2,5 Tage", "2 1/2", "2½", "2d 4h", "2d4h", "2d, 4h", "20 Std."]),
        (HALF, [".5", "0,5", "0,500", "4:00", time(4), timedelta(hours=4), "3h 60m", "240 min"]),
        (0, [0, "0", "0 days", "~0", "milestone"]),
        (20, ["1 mon", "1 mes"]),
        (1500, ["1 500", "1,500.0", "1.500,0"]),
    ],
)
def test_durations(days, spellings):
    assert {spelling: read_duration(spelling) for spelling in spellings} == dict.fromkeys(spellings, days)


@pytest.mark.parametrize(
    "value",
    [
        *(
            "soon",
            "3-5",
            "3 - 5 days",
            "3 4",
            "2d 3",
            "4h 1d",
            "1.2.3",
            "3m",
            "1,234",
            "-2",
            -2,
            "nan",
            "inf",
            "?",
            "3 apples",
        ),
        *(
            True,
            float("nan"),
            float("inf"),
            1e15,
            "1e15",
            10**400,
            1e-30,
            date(2027, 5, 1),
            "1/0",
            "1d 2eh",
            None,
        ),
        Unreadable("#REF!"),
    ],
    ids=lambda value: repr(value)[:20],
)
def test_what_is_no_duration(value):
    with pytest.raises(BadValueError):
        read_duration(value)


def test_whole_numbers_are_ints_and_ids_are_text():
    assert [type(read_duration(value)) for value in (3.0, "16h")] == [int, int]
    assert [read_id(value) for value in (3.0, " A ", "007", 1.5)] == ["3", "A", "007", "1.5"]


def test_elapsed_durations_run_on_the_elapsed_calendar():
    project = read("ID|Duration\nA|3ed\nB|1ew\nC|36 ehrs\nD|3")
    assert [(a.duration, a.calendar) for a in project.activities] == [
        (3, "Elapsed"),
        (7, "Elapsed"),
        (3 * HALF, "Elapsed"),
        (3, None),
    ]


def test_hours_follow_the_hours_per_day():
    assert durations(read("ID|Duration\nA|15h", hours_per_day="7,5")) == {"A": 2}


def test_a_column_tells_what_its_commas_mean():
    assert durations(read("ID|Duration\nA|1,250\nB|0,5")) == {"A": Fraction(5, 4), "B": HALF}
    assert durations(read("ID|Duration\nA|1,250\nB|0.5")) == {"A": 1250, "B": HALF}


def test_a_unit_in_the_header_is_the_projects_own_until_there_are_dates():
    plan = "ID|Duration (weeks)|Predecessors\nA|2|\nB|10d|A+1"
    undated, dated = read(plan), read(plan, start="2027-03-01")
    assert (durations(undated), undated.links[0].lag, undated.unit) == ({"A": 2, "B": 2}, 1, "week")
    assert (durations(dated), dated.links[0].lag, dated.unit) == ({"A": 10, "B": 10}, 5, "day")


@pytest.mark.parametrize(
    "headers",
    [
        "Optimistic|Most likely|Pessimistic",
        "a|m|b",
        "O|M|P",
        "to|tm|tp",
        "Tiempo optimista|Más probable|Pesimista",
    ],
)
def test_three_estimates_give_their_mean(headers):
    assert durations(read(f"Activity|{headers}\nA|1|2|4")) == {"A": Fraction(13, 6)}


def test_a_duration_column_comes_before_estimates_unless_it_is_empty():
    assert durations(read("ID|a|m|b|Duration\nA|1|2|9|5")) == {"A": 5}
    assert durations(read("ID|a|m|b|Expected time\nA|1|2|9|")) == {"A": 3}


def test_estimates_that_are_missing_or_out_of_order():
    assert error("ID|a|m|b\nA|1||4").startswith("Plan!C2: this estimate is missing")
    assert "not in rising order" in warnings(read("ID|a|m|b\nA|5|2|4"))


@pytest.mark.parametrize(
    ("amount", "spellings"),
    [
        (
            18000,
            [
                18000.0,
                "18000",
                "18,000",
                "$18,000.00",
                "18.000 €",
                "18 000",
                "EUR 18.000,00",
                "18'000",
                "Rp. 18.000",
                "18.000,- €",
            ],
        ),
        (-300, ["-300", "(300)", "-$300", "$(300.00)"]),
        (0, ["$ -", "0"]),
        (250000, ["2,50,000"]),
    ],
)
def test_money(amount, spellings):
    assert {spelling: money(spelling) for spelling in spellings} == dict.fromkeys(spellings, amount)


@pytest.mark.parametrize("value", ["cheap", "5k", "10-20", "12 each", "1,2,3", "5%", "USD"])
def test_a_cost_that_is_no_number(value):
    assert error(f"ID|Duration|Cost|Choice\nA|1|{value}|Roof").startswith("Plan!C2: ")


def test_a_point_before_three_digits_of_a_cost_is_not_read_in_silence():
    thousands, decimals = read("ID|Duration|Cost\nA|1|18.000"), read("ID|Duration|Cost\nA|1|1.125")
    assert (thousands.activities[0].cost, decimals.activities[0].cost) == (18000, Fraction(9, 8))
    assert "read as 18,000" in warnings(thousands)
    assert "read as 1.125" in warnings(decimals)
    assert error("ID|Duration\nA|1", budget="18.000").startswith('--budget: "18.000" could mean 18000')
    assert read("ID|Duration|Cost\nA|1|18.000\nB|1|2,50").activities[0].cost == 18000


@pytest.mark.parametrize(
    "value",
    [
        *(
            datetime(2027, 3, 1, 8),
            "2027-03-01",
            "2027/3/1",
            "2027-03-01T08:00:00Z",
            "2027-03-01 00:00:00",
            "20270301",
            46447,
            46447.0,
        ),
        *(
            "1 Mar 2027",
            "March 1st, 2027",
            "1 March 2027 8:00 AM",
            "01-Mar-27",
            "Mon 3/1/27",
            "Mo 01.03.27",
            "1. März 2027",
        ),
        *(
            "1 de marzo de 2027",
            "lun 1 mar 2027",
            "1er mars 2027",
            "1 марта 2027 г.",
            "2027年3月1日",
            "1 Maret 2027",
            "1. ožujka 2027.",
        ),
    ],
)
def test_dates(value):
    assert read_date(value) == date(2027, 3, 1)


@pytest.mark.parametrize(
    "value",
    ["01/03/2027", "2027-02-30", "1 Mar", "soon", 5, "10000-01-01", "1850-01-01", "Tue 1 Mar 2027"],
)
def test_what_is_no_one_date(value):
    with pytest.raises(BadValueError):
        read_date(value)


def test_day_and_month_are_never_guessed():
    plan = "ID|Duration|Not before\nA|1|02/03/2027"
    assert "Tue 2 Mar 2027" in error(plan, start="2027-01-01")
    assert read(plan, start="2027-01-01", date_order="mdy").activities[0].not_before == date(2027, 2, 3)
    assert read(plan + "\nB|1|25/03/2027", start="2027-01-01").activities[0].not_before == date(2027, 3, 2)
    assert len(errors(plan + "\nB|1|25/03/2027\nC|1|03/25/2027", start="2027-01-01")) == 1


def test_limits_are_dates_or_working_days():
    project = read("ID|Duration|Not before|Deadline\nA|1|2w|2027-04-01\nB|1|3|NA", start="2027-03-01")
    assert [(a.not_before, a.deadline) for a in project.activities] == [(10, date(2027, 4, 1)), (3, None)]


def test_a_date_that_has_lost_its_format_is_not_taken_for_a_number_of_days():
    assert "could be Mon 1 Mar 2027" in error(
        [["ID", "Duration", "Deadline"], ["A", 1, 46447]], start="2027-01-01"
    )


@pytest.mark.parametrize("header", ["Unit", ""])
def test_units_in_the_next_column(header):
    project = read(f"ID|Duration|{header}|Predecessors\nA|3|weeks|\nB|2|days|A\nC|4|h|B\nD|1||C")
    assert durations(project) == {"A": 15, "B": 2, "C": 0.5, "D": 1}


def test_units_of_quantities_are_no_units_of_time():
    assert durations(read("ID|Duration|Unit\nA|3|m3\nB|2|h")) == {"A": 3, "B": 2}


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        ("All times are in weeks\nID|Duration|After\nA|1|", "Plan!A1: durations without a unit"),
        ("ID|Duration|After\nA|1|\n\nDurations in hours", "Plan!A4: durations without a unit"),
        ("ID|Duration in sprints|After\nA|1|", "Plan!B1: this header names no unit"),
    ],
)
def test_a_unit_that_is_not_read_gets_a_warning_where_there_are_dates(table, warning):
    assert warnings(read(table, start="2027-03-01")).startswith(warning)
    assert warnings(read(table)) == ""

"""Working hours in Calendars and Holidays."""

from datetime import date
from fractions import Fraction

import pytest

from tests.reading.tables import error, read, warnings
from xlcpm.reading.values.findings import BadValueError
from xlcpm.reading.values.shifts import read_shifts

PLAN = "ID|Duration\nA|2"
START = "2027-03-01"
HEADER = "Calendar|Working days|Hours\n"


def hours(*times):
    minutes = [Fraction(time) * 60 for time in times]
    return tuple(zip(minutes[::2], minutes[1::2], strict=True))


@pytest.mark.parametrize(
    ("text", "times"),
    [
        ("08:00-12:00, 13:00-17:00", (8, 12, 13, 17)),
        ("8-12; 13-17", (8, 12, 13, 17)),
        ("8 to 12 and 1 to 5", (8, 12, 13, 17)),
        ("08:00–12:00\n13:00–17:00", (8, 12, 13, 17)),
        ("8am-5pm", (8, 17)),
        ("8:30 a.m. - 12 PM, 12:30-4 pm", (8.5, 12, 12.5, 16)),
        ("1-5pm", (13, 17)),
        ("9-5", (9, 17)),
        ("12-8", (12, 20)),
        ("0730-1600", (7.5, 16)),
        ("8h30-17h", (8.5, 17)),
        ("7.30 bis 16 Uhr", (7.5, 16)),
        ("22-6", (22, 30)),
        ("10pm-6am", (22, 30)),
        ("22:00-02:00, 02:30-06:00", (22, 26, 26.5, 30)),
        ("00:00-24:00", (0, 24)),
        ("06:00-06:00", (6, 30)),
    ],
)
def test_ways_to_write_hours(text, times):
    assert read_shifts(text) == hours(*times)


@pytest.mark.parametrize(
    "value", [8, "8-12-17", "8, 17", "8-25", "8:75-17", "13pm-5pm", "8-17 but Fri", date(2027, 8, 12)]
)
def test_what_is_no_list_of_hours(value):
    with pytest.raises(BadValueError):
        read_shifts(value)


def test_further_rows_give_other_days_other_hours_and_the_commonest_day_is_the_usual_one():
    rows = "Site|Sat|8-12\nsite|Mon-Fri|8-12\nSite|Mon-Thu|13-17\nSite|Sun|9-10"
    project = read(PLAN, {"Calendars": HEADER + rows}, start=START)
    (site,) = project.calendars
    assert (site.weekdays, site.hours) == (set(range(7)), hours(8, 12, 13, 17))
    assert site.other_hours == {4: hours(8, 12), 5: hours(8, 12), 6: hours(9, 10)}
    assert warnings(project) == ""


def test_a_holiday_with_hours_is_worked():
    sheets = {
        "Calendars": HEADER + "Site|Mon-Fri|8-16\nShop|Mon-Fri|8-16",
        "Holidays": "Date|Until|Hours|Calendar\n2027-03-02|2027-03-03||\n"
        "2027-03-03||8-12|\n2027-03-03|||Shop",
    }
    site, shop, _ = read(PLAN, sheets, start=START).calendars
    short = date(2027, 3, 3)
    assert (site.days_off, site.extra_days) == ({date(2027, 3, 2)}, {short})
    assert (site.other_hours, shop.other_hours, shop.extra_days) == ({short: hours(8, 12)}, {}, set())


@pytest.mark.parametrize(
    ("sheets", "beginning"),
    [
        (
            {"Calendars": HEADER + "Site|Mon-Fri|8-13, 12-17"},
            "Calendars!C2: the hours 08:00-13:00 and 12:00-17:00",
        ),
        (
            {"Calendars": HEADER + "Site|Mon-Fri|8-12, 11-5"},
            "Calendars!C2: the hours 08:00-12:00 and 11:00-17:00",
        ),
        (
            {"Calendars": HEADER + "Site|Mon-Fri|05:00-09:00, 22:00-06:00"},
            "Calendars!C2: the hours 22:00-06:00",
        ),
        ({"Calendars": HEADER + "Site|Mon-Fri|8-17\nSite|Fri|8-12"}, "Calendars!C3: the hours"),
        ({"Calendars": HEADER + "Site|Mon-Fri|\nSite|Sat|8-12"}, 'Calendars!A3: the calendar "Site" is also'),
        ({"Holidays": "Date|Hours\n2027-03-02|8-12\n2027-03-02|11-13"}, "Holidays!B3: the hours"),
    ],
)
def test_hours_that_overlap_or_are_missing_name_their_cell(sheets, beginning):
    assert error(PLAN, sheets, start=START).startswith(beginning)


@pytest.mark.parametrize(("typed", "warning"), [("8", ""), ("10", "Calendars!C2"), ("#REF!", "Calendars!C2")])
def test_a_number_of_hours_is_not_refused(typed, warning):
    project = read(PLAN, {"Calendars": f"{HEADER}Site|Mon-Fri|{typed}"}, start=START)
    assert (project.has_hours, warnings(project).partition(":")[0]) == (False, warning)


def test_hours_without_a_start_date_are_passed_over():
    project = read(PLAN, {"Calendars": "Calendar|Pattern|Hours\nRig|110|6-18"})
    assert not project.has_hours and "need a start date" in warnings(project)

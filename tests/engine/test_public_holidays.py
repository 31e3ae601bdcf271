"""A country's days are those of the `holidays` package, and what it cannot tell is said."""

from dataclasses import replace
from datetime import date, timedelta

import holidays
import pytest

from tests.support.projects import project
from xlcpm.engine import schedule
from xlcpm.model import Calendar
from xlcpm.model.workdays import WorkDays

SPRING_FESTIVAL = date(2026, 2, 10)
SATURDAY = date(2026, 2, 14)


def scheduled(days, start, country, **calendar):
    return schedule(
        project(f"A {days}", start=start, calendars=[Calendar("Standard", country=country, **calendar)])
    )


@pytest.mark.parametrize("country", ["CN", "HU", "RU", "US"])
def test_the_working_days_are_those_of_the_package(country):
    start, theirs = date(2024, 1, 1), holidays.country_holidays(country, years=range(2024, 2027))
    ours = WorkDays.of(Calendar("Standard", country=country), start)
    assert [n for n in range(1000) if ours.works(n) != theirs.is_working_day(start + timedelta(n))] == []


def test_a_working_weekend_is_worked_unless_the_planner_says_otherwise():
    assert scheduled(5, SPRING_FESTIVAL, "CN").finish_date == SATURDAY
    assert scheduled(5, SPRING_FESTIVAL, "CN", days_off=frozenset({SATURDAY})).finish_date == date(
        2026, 2, 24
    )
    assert scheduled(4, SPRING_FESTIVAL, "CN", weekdays=frozenset(range(4))).finish_date == date(2026, 2, 24)


def test_a_bare_code_that_misses_days_of_most_regions_is_named_once():
    site = Calendar("Site", country="GB")
    plan = project("A 200", start=date(2027, 3, 1), calendars=[replace(site, name="Standard"), site])
    assert list(map(str, schedule(plan).warnings)) == [
        "GB alone leaves out Easter Monday on Mon 29 Mar 2027, which most of its regions take off, "
        "and 1 more such day. Give your region as the country, such as GB-ENG."
    ]


@pytest.mark.parametrize(
    ("country", "days", "listed"),
    [("US", 500, ()), ("FR", 500, ()), ("GB-SCT", 500, ()), ("GB", 10, ()), ("GB", 40, [date(2027, 3, 29)])],
)
def test_no_warning_where_the_regions_change_nothing(country, days, listed):
    for field in ("days_off", "extra_days"):
        assert not scheduled(days, date(2027, 3, 1), country, **{field: frozenset(listed)}).warnings


def test_a_year_that_is_only_partly_known_is_named_if_the_project_reaches_it():
    assert not scheduled(5, date(2035, 12, 3), "IN-KA").warnings
    (warning,) = scheduled(500, date(2035, 12, 3), "IN-KA").warnings
    assert "only partly known for 2036" in str(warning)

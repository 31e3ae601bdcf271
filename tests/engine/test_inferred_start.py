"""A start that only comes from the table's dates adds dates, and changes no number."""

from dataclasses import replace
from datetime import date, timedelta
from fractions import Fraction

import pytest

from tests.support.projects import MONDAY, project, random_project
from xlcpm.common.errors import InfeasibleError
from xlcpm.engine import schedule
from xlcpm.model import ELAPSED, Link

UNITS = {"day": 1, "week": 5, "hour": Fraction(1, 8)}


def inferred(plan, unit, start=MONDAY):
    return replace(plan, start=start, start_is_inferred=True, unit=unit, unit_days=UNITS[unit])


def numbers(plan):
    try:
        result = schedule(plan)
    except InfeasibleError:
        return None
    return result.duration, result.end, [row[1:7] for row in result.activities]


@pytest.mark.parametrize("unit", UNITS)
@pytest.mark.parametrize("loops", [False, True])
def test_the_numbers_are_those_of_the_table_without_dates(unit, loops):
    for seed in range(200):
        plan = random_project(seed, loops=loops)
        assert numbers(inferred(plan, unit, MONDAY + timedelta(seed % 7))) == numbers(plan), f"seed {seed}"


def test_weeks_have_real_dates_and_an_elapsed_week_has_seven_days():
    plan = project("A 2, B 1", Link("A", "B", lag=1, calendar=ELAPSED))
    result = schedule(inferred(plan, "week"))
    assert (result["B"].start_date, result.finish_date) == (date(2027, 3, 22), date(2027, 3, 26))
    assert (result.time_basis, result.end, result["B"].es, result.working_days(3)) == ("working", 4, 3, 3)

    view = result.on_the_calendar
    assert (view.time_basis, view.end, view["B"].es, view.working_days(21)) == ("calendar", 26, 21, 3)
    assert view.duration == 4 and view.on_the_calendar is view


def test_an_elapsed_hour_is_a_24th_of_a_day():
    plan = project("A 8, B 8", Link("A", "B", lag=48, calendar=ELAPSED))
    assert schedule(inferred(plan, "hour"))["B"].start_date == date(2027, 3, 4)


@pytest.mark.parametrize(("start", "basis"), [(None, "working"), (MONDAY, "calendar")])
def test_other_schedules_are_their_own_view(start, basis):
    result = schedule(project("A 7", start=start))
    assert result.time_basis == basis and result.on_the_calendar is result

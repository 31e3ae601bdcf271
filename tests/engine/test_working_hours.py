"""Calendars with hours, worked out by hand."""

from dataclasses import replace
from datetime import time
from fractions import Fraction

import pytest

from tests.support.projects import MONDAY, changed, march, project
from xlcpm.common.errors import InputError
from xlcpm.engine import schedule
from xlcpm.model import ELAPSED, Calendar

OFFICE = ((8 * 60, 12 * 60), (13 * 60, 17 * 60))


def on_site(text, start=MONDAY, **site):
    return project(
        text, start=start, calendar="Site", calendars=[Calendar("Site", **{"hours": OFFICE} | site)]
    )


def moments(timing):
    return timing.start_date.day, timing.start_time, timing.finish_date.day, timing.finish_time


def test_half_saturdays():
    result = schedule(on_site("A 11", weekdays=frozenset(range(6)), other_hours={5: OFFICE[:1]}))
    assert (moments(result["A"]), result.duration, result.finish_time) == (
        (1, time(8), 13, time(12)),
        11,
        time(12),
    )


def test_the_project_and_its_milestones_have_times_of_day():
    result = schedule(on_site("S 0, A 1/2 S, M 0 A, B 1/480 M", start=march(1, 10)))
    assert [row.start_time for row in result.activities] == [time(10), time(10), time(15), time(15)]
    assert (result.start_date, result.finish_time, result.duration) == (
        MONDAY,
        time(15, 1),
        Fraction(241, 480),
    )


def test_a_holiday_takes_off_the_whole_night_shift_that_begins_on_it():
    plan = on_site("A 2", hours=((22 * 60, 30 * 60),), days_off=frozenset([march(2)]))
    assert moments(schedule(plan)["A"]) == (1, time(22), 4, time(6))


def test_a_calendar_without_hours_works_the_projects_day_and_elapsed_time_runs_round_the_clock():
    plan = changed(on_site("A 1, B 1 A, C 1"), B={"calendar": "Standard"}, C={"calendar": ELAPSED})
    assert list(map(moments, schedule(plan).activities[1:])) == [
        (2, time(8), 2, time(17)),
        (1, time(0), 1, time.max),
    ]
    assert moments(schedule(replace(plan, hours_per_day=6))["B"]) == (2, time(8), 2, time(14))


def test_without_hours_times_of_day_are_passed_over():
    result = schedule(project("A 1", start=march(1, 10)))
    assert (moments(result["A"]), result.finish_time) == ((1, None, 1, None), None)


@pytest.mark.parametrize(
    ("hours", "words"),
    [
        (((480, 780), (720, 900)), "overlap"),
        (((60, 120), (1320, 1560)), "overlap"),
        (((600, 540),), "does not end after"),
    ],
)
def test_impossible_hours_are_refused(hours, words):
    with pytest.raises(InputError, match=words):
        schedule(on_site("A 1", hours=hours))

"""Working days, and the dates that people are shown."""

import random
from dataclasses import replace
from datetime import date
from fractions import Fraction

import pytest

from tests.support.projects import MONDAY, project
from xlcpm.common.errors import InputError
from xlcpm.engine import schedule
from xlcpm.model import Activity, Calendar, Link, Project
from xlcpm.model.workdays import WorkDays


def march(day):
    return date(2027, 3, day)


def dates(timing):
    return [day.day for day in timing[7:11]]


def test_closed_forms_agree_with_a_walk_from_day_to_day():
    for seed in range(200):
        rng = random.Random(seed)
        pattern = [*rng.choices([0, 1], k=rng.randrange(8)), 1]
        exceptions = {rng.randint(-20, 20): rng.random() < 0.5 for _ in range(rng.randrange(12))}
        days = WorkDays(pattern, exceptions)
        worked = [day for day in range(-40, 40) if exceptions.get(day, pattern[day % len(pattern)])]
        past = sum(day < 0 for day in worked)
        assert [days.nth(n - past) for n in range(len(worked))] == worked
        assert all(days.before(day) == sum(w < day for w in worked) - past for day in range(-40, 40))


def test_five_days_from_a_monday_end_on_friday():
    result = schedule(project("A 5, B 1 A", start=MONDAY))
    assert (dates(result["A"]), dates(result["B"])) == ([1, 5, 1, 5], [8, 8, 8, 8])
    assert (result.duration, result.end, result.finish_date) == (6, 8, march(8))


@pytest.mark.parametrize(("calendar", "finish"), [(None, march(5)), ("Elapsed", march(8))])
def test_a_finish_is_compared_in_working_time_unless_the_lag_is_elapsed(calendar, finish):
    plan = project("Cure 7, B 5", Link("Cure", "B", "FF", calendar=calendar), start=MONDAY)
    plan.activities[0].calendar = "Elapsed"
    assert schedule(plan)["B"].finish_date == finish


def test_a_path_stays_whole_where_a_weekend_gives_one_of_its_activities_float():
    plan = project("A 4, Cure 2 A, B 1 Cure", start=MONDAY)
    plan.activities[1].calendar = "Elapsed"
    result = schedule(plan)
    assert result.critical_paths == [["A", "Cure", "B"]]
    assert result["Cure"].total_float == 1


def test_a_milestone_shows_the_day_of_whatever_drives_it():
    plan = project(
        "Go 0, A 2 Go, Done 0 A, Also 0 Done, B 5 Also, Begun 0, Too 0 Begun, Fixed 0", start=MONDAY
    )
    plan.links.append(Link("B", "Begun", "SS"))
    plan.activities[-1].not_before = march(4)
    result = schedule(plan)
    shown = {name: dates(result[name]) for name in ("Go", "Done", "Also", "Begun", "Too", "Fixed")}
    assert shown == {
        "Go": [1, 1, 1, 1],
        "Done": [2, 2, 2, 2],
        "Also": [2, 2, 2, 2],
        "Begun": [3, 3, 9, 9],
        "Too": [3, 3, 9, 9],
        "Fixed": [4, 4, 9, 9],
    }


def test_not_before_is_a_morning_and_a_deadline_an_evening():
    plan = project("A 2, B 9", start=MONDAY)
    plan.activities[0].not_before, plan.activities[0].deadline = march(3), march(4)
    result = schedule(plan)
    assert (dates(result["A"]), result["A"].total_float, result.warnings) == ([3, 4, 3, 4], 0, [])


def test_half_days_share_a_date():
    result = schedule(project("A 1/2, B 1 A", start=MONDAY))
    assert (dates(result["A"])[:2], dates(result["B"])[:2], result.duration) == (
        [1, 1],
        [1, 2],
        Fraction(3, 2),
    )


def test_public_holidays_of_a_region_and_an_extra_day_that_overrides_one():
    bavaria = Calendar("Standard", country="DE-BY")
    plan = project("A 3", start=date(2027, 1, 4), calendars=[bavaria])
    assert schedule(plan).finish_date == date(2027, 1, 7)  # Epiphany is a Wednesday.
    for other in (
        replace(bavaria, country="DE-BE"),
        replace(bavaria, extra_days=frozenset({date(2027, 1, 6)})),
    ):
        assert schedule(replace(plan, calendars=[other])).finish_date == date(2027, 1, 6)


def test_years_without_known_holidays_are_not_passed_in_silence():
    plan = project("A 900", start=date(2099, 1, 5), calendars=[Calendar("Standard", country="US")])
    assert "not known for 2101" in str(schedule(plan).warnings[0])


def test_thousands_of_years_take_no_walk():
    assert schedule(project("A 2000000", start=MONDAY)).end == 2_800_000 - 2


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        (project("A 1, B 3000000 A, C 1 B", start=MONDAY), "B would end after Fri 31 Dec 9999"),
        (project("A 40000", start=MONDAY, deadline=1), "before 1900"),
        (project("A 1", start=MONDAY, calendars=[Calendar("Standard", frozenset())]), "no working day"),
        (project("A 1", start=MONDAY, calendars=[Calendar("Standard", country="Atlantis")]), "US or DE-BY"),
        (project("A 1", deadline=MONDAY, horizon=MONDAY), "needs a start date"),
    ],
)
def test_refusals(plan, message):
    with pytest.raises(InputError, match=message):
        schedule(plan)


def test_a_start_cannot_slip_past_the_weekend_if_a_milestone_on_friday_follows_it():
    activities = [Activity("A", 1), Activity("B", 5), Activity("M", 0), Activity("C", 3)]
    undated = Project(activities, [Link("A", "M", "SS"), Link("B", "M"), Link("M", "C")])
    assert [schedule(plan)["A"].free_float for plan in (undated, replace(undated, start=MONDAY))] == [5, 4]

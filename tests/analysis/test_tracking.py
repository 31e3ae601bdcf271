"""A schedule against its baseline: the worked case, and sums that must hold for any plan."""

import random
from dataclasses import replace
from datetime import date, timedelta

import numpy
import pytest

import xlcpm
from tests.support.data import CASES
from xlcpm import Activity, Actuals, Calendar, InputError, Link, Project

MONDAY = date(2027, 3, 1)


def plan(links, **durations):
    return Project([Activity(name, days) for name, days in durations.items()], links, MONDAY)


def causes(now, then):
    return [tuple(cause) for cause in xlcpm.track(now, against=then).causes]


def test_the_worked_case():
    tracking = xlcpm.track(xlcpm.read(CASES / "update.xlsx"))
    days = {t.id: (t.start_date.day, t.finish_date.day) for t in tracking.schedule.activities}
    assert days == {"A": (1, 4), "B": (5, 12), "C": (11, 12), "D": (15, 19)}
    assert tracking.slip == 1
    assert tuple(tracking.earned) == (22000, 11000, 7000, 8600)
    assert tracking.earned.eac == pytest.approx(8600 + 15000 * 8600 / 7000)
    assert tracking.earned_schedule == (date(2027, 3, 5), 2)
    assert [[t.id for t in each] for each in (tracking.late, tracking.due)] == [["B"], ["B", "C", "D"]]


def test_float_that_is_used_up_counts_as_saved():
    links = [Link("A", "C"), Link("B", "C")]
    assert causes(plan(links, A=6, B=4, C=1), plan(links, A=2, B=4, C=1)) == [
        ("A", 4, "longer"),
        ("C", -2, "float"),
    ]


def test_rows_that_were_added_or_removed():
    then = plan([Link("A", "X"), Link("X", "B")], A=2, X=1, B=2)
    now = plan([Link("A", "N"), Link("N", "B")], A=2, N=3, B=2)
    tracking = xlcpm.track(now, against=then)
    assert ([timing.id for timing in tracking.added], tracking.removed, tracking.slip) == (["N"], ["X"], 2)
    assert tracking.causes[0] == ("N", 3, "new")


def test_an_activity_whose_start_alone_drives_is_not_blamed_for_its_length():
    links = [Link("A", "B", "SS", 1)]
    assert causes(plan(links, A=4, B=9), plan(links, A=2, B=8)) == [("B", 1, "longer")]


def test_what_tracking_needs():
    with pytest.raises(InputError, match="no baseline"):
        xlcpm.track(plan([], A=1))
    with pytest.raises(InputError, match="needs dates"):
        xlcpm.track(Project([Activity("A", 1)]))
    with pytest.raises(InputError, match="none of the IDs"):
        xlcpm.track(plan([], A=1), against=plan([], B=1))


def random_plan(draw, has_hours):
    size = draw.randint(2, 9)
    activities = [
        Activity(f"T{n}", draw.choice([0, 1, 2, 3, 5, 8]), cost=draw.randint(1, 9)) for n in range(size)
    ]
    links = [
        Link(f"T{before}", f"T{n}", draw.choice(["FS", "FS", "SS", "FF"]), draw.choice([0, 0, 2, -1]))
        for n in range(size)
        for before in draw.sample(range(n), min(n, draw.randint(0, 2)))
    ]
    calendars = [Calendar("Standard", hours=((480, 720), (780, 1020)))] * has_hours
    return Project(activities, links, MONDAY, calendars)


def under_way(draw, project):
    status = MONDAY + timedelta(draw.randint(0, 14))

    def reported(activity):
        start = MONDAY + timedelta(draw.randint(0, (status - MONDAY).days))
        finish = start + timedelta(draw.randint(0, (status - start).days))
        reports = [None, None, Actuals(start, percent=draw.randint(1, 99)), Actuals(start, finish)]
        return replace(
            activity, duration=max(activity.duration + draw.randint(-1, 2), 0), actuals=draw.choice(reports)
        )

    activities = [*map(reported, project.activities), Activity("New", 3)]
    links = [*project.links, Link("New", draw.choice(project.activities).id)]
    return replace(project, activities=activities, links=links, status_date=status)


@pytest.mark.parametrize("seed", range(150))
def test_the_causes_add_up_to_the_slip(seed):
    draw = random.Random(seed)
    then = random_plan(draw, has_hours=seed % 3 == 0)
    assert (xlcpm.track(then, against=then).slip, causes(then, then)) == (0, [])

    tracking = xlcpm.track(under_way(draw, then), against=then)
    assert sum(cause.days for cause in tracking.causes) == tracking.slip
    assert {cause.id for cause in tracking.causes} <= set(tracking.schedule.driving_chain)
    if not then.calendars:
        ends = (tracking.baseline_finish, tracking.schedule.finish_date)
        then_days, now_days = (numpy.busday_count(MONDAY, day + timedelta(1)) for day in ends)
        assert tracking.slip == now_days - then_days
    *_, last = curve = list(tracking.curve())
    assert (last.planned, last.forecast) == pytest.approx((tracking.earned.bac,) * 2)
    assert [point.earned for point in curve if point.earned is not None][-1] == pytest.approx(
        tracking.earned.ev
    )


def test_a_level_of_effort_that_outlasts_the_work_does_not_end_the_project():
    def plan(days):
        return Project(
            [Activity("Dig", days), Activity("Watch", 9, kind="level_of_effort")], start=date(2027, 3, 1)
        )

    tracking = xlcpm.track(plan(4), against=plan(3))
    assert (tracking.schedule.duration, tracking.schedule.finish_date) == (4, date(2027, 3, 4))
    assert (tracking.baseline_finish, tracking.causes) == (date(2027, 3, 3), [("Dig", 1, "longer")])
    alone = [Project([Activity("Watch", days, kind="level_of_effort")], start=MONDAY) for days in (4, 3)]
    assert xlcpm.track(*alone).causes == [("Watch", 1, "longer")]

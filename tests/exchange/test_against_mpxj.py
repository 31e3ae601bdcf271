"""MPXJ finds in each export the activities, links and calendars of the plan."""

from dataclasses import replace
from datetime import timedelta

import xlcpm
from tests.exchange.mpxj_view import DAYS, needs_mpxj, seen_by_mpxj
from tests.support.projects import MONDAY, march, random_project
from xlcpm import Activity, Actuals, Calendar, Group, Link, Project
from xlcpm.model.resources import Demand

pytestmark = needs_mpxj

SHORT_FRIDAYS = Calendar(
    "Office", hours=((540, 1020),), other_hours={4: ((540, 780),)}, days_off=frozenset([march(10)])
)
BY_HAND = Project(
    [
        Activity("A", 2, 'Pour "B" & <cure>', level=1, actuals=Actuals(march(1, 9), march(2, 17))),
        Activity("B", 3, "Café", level=1, demands=[Demand("Fitters", 2)]),
        Activity("C", 1, "Hand over"),
    ],
    [Link("A", "B"), Link("B", "C", "SS", 1)],
    MONDAY,
    [SHORT_FRIDAYS],
    "Office",
    groups=[Group("P", "Shell", members=["A", "B"])],
    status_date=march(2),
)


def drawn(seed):
    """Each activity has its own calendar, but every lag counts on the project's."""
    plan = random_project(seed, calendars=True)
    led = {link.successor for link in plan.links if link.lag}
    leading = {link.predecessor for link in plan.links if link.lag}
    pairs = {(link.predecessor, link.successor): replace(link, calendar=None) for link in plan.links}
    activities = [
        replace(a, name=a.id, calendar=None if a.id in led | leading else a.calendar) for a in plan.activities
    ]
    return replace(plan, activities=activities, links=list(pairs.values()))


PLANS = [BY_HAND, *map(drawn, range(12))]
CASES = [(number, suffix) for number in range(len(PLANS)) for suffix in ("xer", "xml")]


def minutes_on(day, plan, name):
    calendar = {each.name: each for each in plan.calendars}.get(name or plan.default_calendar)
    if calendar is None:
        return 480 * (name == "Elapsed" or day.weekday() < 5)
    pattern = calendar.pattern
    is_usual = (
        pattern[(day - plan.start).days % len(pattern)] == "1"
        if pattern
        else day.weekday() in calendar.weekdays
    )
    works = day in calendar.extra_days or (is_usual and day not in calendar.days_off)
    return works * (240 if day.weekday() in calendar.other_hours else 480)


def expected(plan):
    names = {each.id: each.name for each in plan.activities}
    return {
        timing.activity.name: {
            "dates": [str(timing.start_date), str(timing.finish_date)],
            "minutes": 480 * timing.activity.duration,
            "links": sorted(
                [names[k.predecessor], k.type, 480 * k.lag] for k in plan.links if k.successor == timing.id
            ),
            "calendar": [
                minutes_on(MONDAY + timedelta(n), plan, timing.activity.calendar) for n in range(DAYS)
            ],
            "resources": [name for name, _ in timing.activity.demands],
        }
        for timing in xlcpm.schedule(plan).activities
    }


def test_mpxj_reads_what_was_meant(tmp_path):
    paths = [tmp_path / f"{number}.{suffix}" for number, suffix in CASES]
    for (number, _), path in zip(CASES, paths, strict=True):
        xlcpm.export(PLANS[number], path)
    for (number, _), path, view in zip(CASES, paths, seen_by_mpxj(paths), strict=True):
        found = {name: each | {"dates": [when[:10] for when in each["dates"]]} for name, each in view.items()}
        assert found == expected(PLANS[number]), path.name

"""Projects for tests: written in a line, or drawn at random."""

import math
import random
from dataclasses import fields, replace
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from typing import get_args, get_type_hints

from xlcpm.model import Activity, Actuals, Calendar, Constraint, ConstraintType, Link, Project, Rules

MONDAY = date(2027, 3, 1)


def project(text, *links, **settings):
    """`"A 2, B 4 A, C 1 A B"`: each activity's ID, duration and plain predecessors."""
    rows = [row.split() for row in text.split(",")]
    activities = [Activity(name, Fraction(duration)) for name, duration, *_ in rows]
    plain = [Link(predecessor, name) for name, _, *predecessors in rows for predecessor in predecessors]
    return Project(activities, [*plain, *links], **settings)


def march(day, hour=None):
    """A day of March 2027, which begins on a Monday."""
    return MONDAY.replace(day=day) if hour is None else datetime(2027, 3, day, hour)


def changed(plan, **changes):
    """The project with other fields for some activities, by ID: `A={"duration": 3}`."""
    return replace(plan, activities=[replace(a, **changes.get(a.id, {})) for a in plan.activities])


def days_of(timing):
    """The days of the month on which it starts and finishes."""
    return timing.start_date.day, timing.finish_date.day


def random_project(seed, calendars=False, loops=False, limits=True):
    """A few activities in any order, with every kind of link. Half of the seeds have halves of days."""
    rng = random.Random(seed)
    step = rng.choice([1, Fraction(1, 2)])
    start = MONDAY + timedelta(rng.randrange(7)) if calendars else None
    defined = [_random_calendar(rng, name, start) for name in ("One", "Two")] if calendars else []
    names = [None, None, "Elapsed", "One", "Two"] if calendars else [None]

    def limit(chance):
        if not limits or rng.random() > chance:
            return None
        return (
            start + timedelta(rng.randrange(14)) if start and rng.random() < 0.5 else rng.randrange(10) * step
        )

    activities = [
        Activity(name, rng.choice([0, 1, 2, 3, 4, 5]) * step, "", rng.choice(names), limit(0.15), limit(0.15))
        for name in "ABCDEF"[: rng.randint(1 + loops, 6)]
    ]
    links = []
    for _ in range(rng.randint(loops, 8) if len(activities) > 1 else 0):
        pair = rng.sample([activity.id for activity in activities], 2)
        backwards = loops and rng.random() < 0.1
        lag = rng.choice([-9, -6, -4] if backwards else [0, 0, 0, 1, 2, 3, -1, -2]) * step
        most = lag + rng.choice([0, 1, 2, 4, 7]) * step if loops and rng.random() < 0.35 else None
        kind = rng.choice(["FS", "FS", "SS", "FF", "SF"])
        links.append(Link(*sorted(pair, reverse=backwards), kind, lag, most, rng.choice([None, *names])))
    rng.shuffle(activities)
    return Project(activities, links, start, defined, deadline=limit(0.15))


def _random_calendar(rng, name, start):
    def some_days():
        return frozenset(start + timedelta(rng.randint(-5, 20)) for _ in range(rng.randrange(3)))

    pattern = rng.choice([None, None, "110", "1011", "0111101"])
    weekdays = frozenset(rng.sample(range(7), rng.randint(4, 6)))
    return Calendar(name, weekdays, pattern, days_off=some_days(), extra_days=some_days())


HOURS = [
    ((540, 720), (900, 1080)),
    ((360, 1080),),
    ((1260, 1620),),
    ((0, 1440),),
]
"""A day with a break, a long day, a night shift, and all round the clock. All are in steps of three hours."""


def project_underway(seed, hours):
    """A random project with progress, constraints and any rules. Each actual date is given."""
    rng, plan = random.Random(-seed), random_project(seed, calendars=True, loops=seed % 2, limits=False)
    first = plan.start

    def when(least, most):
        day = first + timedelta(rng.randint(least, most))
        return datetime.combine(day, time(3 * rng.randrange(8))) if hours and rng.random() < 0.5 else day

    def whole(days):
        return days and math.ceil(days)

    def report(activity):
        day, state = rng.randint(-3, 6), rng.choice(["", "", "", "left", "started", "started", "finished"])
        if state == "finished":
            finish = when(day + 1, day + 3)
            return Actuals(when(day, day) if activity.duration else finish, finish)
        if not (state and activity.duration):
            return None
        if state == "left":
            return Actuals(remaining=rng.randint(1, 3))
        if rng.random() < 0.3 and activity.duration % 2 == 0:
            return Actuals(when(day, day), percent=50)
        return Actuals(when(day, day), remaining=rng.randint(0, 4))

    def revised(activity):
        activity = replace(activity, duration=whole(activity.duration))
        kind = rng.choice([None] * 12 + [*get_args(ConstraintType), "as_late_as_possible"])
        constraint = Constraint(kind, None if kind == "as_late_as_possible" else when(2, 18))
        if kind in ("not_before", "deadline"):
            activity = replace(activity, **{kind: constraint.when})
        elif kind:
            activity = replace(activity, constraints=[constraint])
        waits = not (activity.duration or kind) and activity.calendar != "Elapsed" and rng.random() < 0.5
        return replace(
            activity,
            actuals=report(activity),
            kind="start_milestone" if waits else None,
            delay=0 if kind else rng.choice([0] * 9 + [2]),
        )

    def with_hours(calendar):
        usual = rng.choice(HOURS)
        days = [rng.randrange(7), first + timedelta(rng.randrange(12))][: rng.randrange(3)]
        return replace(calendar, hours=usual, other_hours=dict.fromkeys(days, ((540, 720),)))

    calendars = [*plan.calendars, Calendar("Week")]
    rules = {
        each.name: rng.choice([each.default, *(get_args(kind) or [not each.default])])
        for each, kind in zip(fields(Rules), get_type_hints(Rules).values(), strict=True)
    }
    return replace(
        plan,
        activities=list(map(revised, plan.activities)),
        links=[replace(link, lag=whole(link.lag), max_lag=whole(link.max_lag)) for link in plan.links],
        start=when(0, 0),
        calendars=[*map(with_hours, calendars[:2]), calendars[2]] if hours else calendars,
        calendar=rng.choice(["Week", "One"]),
        hours_per_day=9,
        status_date=rng.choice([None, when(-2, 9), when(4, 9), when(4, 9)]),
        deadline=rng.choice([None, None, when(8, 25)]),
        rules=Rules(**rules),
    )

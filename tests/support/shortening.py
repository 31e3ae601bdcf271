"""Projects that can be shortened or are under way, with limits on or beside one of their variants."""

import random
from dataclasses import replace
from datetime import timedelta
from fractions import Fraction
from typing import get_args

from tests.support.every_variant import length_of
from tests.support.projects import project_underway
from tests.support.variants import random_activities, random_arcs, with_limits
from xlcpm.model import Activity, Actuals, Constraint, ConstraintType, Crash, Group, Link
from xlcpm.model.actuals import TypedDates


def _priced(project, dice):
    """Up to three rows can be shortened, by up to three days, and there may be an overhead."""
    rows = project.links if project.event_network else project.activities
    coin = dice.choice([1, 1, 100, Fraction(1, 100), 10**9 + 7])
    timed = [row for row in rows if length_of(row) > 0]
    for row in dice.sample(timed, min(len(timed), dice.randint(1, 3))):
        shortest, price = (
            max(0, length_of(row) - dice.choice([1, 2, 3, Fraction(3, 2)])),
            dice.randint(0, 9) * coin,
        )
        row.crash = dice.choice([Crash(shortest, row.cost + price), Crash(shortest, cost_per_day=price)])
    unlimited = replace(project, budget=None, deadline=None, horizon=None)
    return replace(unlimited, overhead=dice.choice([0, 0, 2, Fraction(7, 3)]) * coin)


def activities_to_shorten(seed, calendars=False, loops=False):
    project, dice = random_activities(seed, calendars, loops, most=5), random.Random(seed)
    for link in project.links:
        if link.max_lag is None and seed % 3 == 0 and dice.random() < 0.3:
            link.lag, link.lag_share = 0, Fraction(dice.choice([-1, 1, 3]), 2)
    project = _priced(project, dice)
    return with_limits(project, dice)


def arcs_to_shorten(seed, calendars=False, loops=False):
    dice = random.Random(seed)
    project = _priced(random_arcs(seed, calendars, loops), dice)
    return with_limits(project, dice)


def plan_underway(seed, hours=False, has_dates=True):
    """Progress, constraints and any rules, with two choices and some shortening."""
    project, dice = project_underway(seed, hours), random.Random(seed)
    activities, links = (
        [replace(each, cost=dice.randint(0, 9)) for each in project.activities],
        [*project.links],
    )
    for own in dice.sample(activities, min(2, len(activities))):
        own.choice, name = f"Ways of {own.id}", f"Other {own.id}"
        calendar = dice.choice([own.calendar, dice.choice(activities).calendar])
        other = Activity(
            name, dice.randint(1, 6), calendar=calendar, cost=dice.randint(0, 9), choice=own.choice
        )
        other.actuals = Actuals(project.start, remaining=1) if dice.random() < 0.1 else None
        activities.insert(dice.randrange(len(activities)), other)
        links += [replace(link, successor=name) for link in links if link.successor == own.id]
        links += [
            replace(k, predecessor=name) for k in links if k.predecessor == own.id and dice.random() < 0.8
        ]
    for each in activities:
        if not (each.kind or each.delay or each.constraints) and dice.random() < 0.15:
            each.kind = dice.choice(["manual", "level_of_effort"])
            each.typed = TypedDates(project.start + timedelta(dice.randint(-2, 9)))
        if each.actuals and not has_dates and each.state != "not_started":
            each.actuals = Actuals(remaining=each.actuals.remaining, status=each.state)
    project = _priced(replace(project, activities=activities, links=links), dice)
    project.start_is_inferred = seed % 4 == 0
    project.unit, project.unit_days = dice.choice([("day", 1), ("week", 5), ("hour", Fraction(1, 8))])
    return with_limits(project, dice)


def plan_with_everything(seed, hours=False, has_dates=True):
    """`plan_underway` with summaries, links to names, lags as shares, parts of days, and typed dates."""
    project, dice = plan_underway(seed, hours, has_dates), random.Random(-seed)
    activities, links = [replace(each) for each in project.activities], [replace(k) for k in project.links]

    def day():
        return project.start + timedelta(dice.randint(-2, 14))

    def constraints(chance):
        kinds = [kind for kind in get_args(ConstraintType) if kind not in ("not_before", "deadline")]
        return [Constraint(dice.choice(kinds), day()) for _ in range(2) if dice.random() < chance]

    for each in activities:
        each.duration += dice.choice([0, 0, 0, Fraction(1, 2), Fraction(1, 3)]) if each.duration else 0
        each.constraints = each.constraints or constraints(0.1)
        each.resume = day() if each.state == "started" and dice.random() < 0.2 else None
        if dice.random() < 0.2:
            first = day()
            each.typed = TypedDates(first, dice.choice([None, first + timedelta(dice.randrange(5))]))
    for link in links:
        if dice.random() < 0.15 and link.lag >= 0:
            link.lag, link.lag_share = 0, Fraction(dice.choice([-1, 1, 2]), 2)
            link.max_lag, link.max_lag_share = None, dice.choice([None, None, 2])

    members = [each.id for each in dice.sample(activities, 2)]
    groups = [Group("Phase", members=members, constraints=constraints(0.15))]
    activities += [Activity("Before", dice.randint(0, 3)), Activity("After", dice.randint(0, 3))]
    choice = next(each.choice for each in activities if each.choice)
    links += [
        Link(*ends, lag=dice.choice([0, 0, 2, -1]))
        for ends in (("Before", "Phase"), ("Phase", "After"), (choice, "After"))
        if dice.random() < 0.5
    ]
    unlimited = replace(project, budget=None, deadline=None, horizon=None)
    return with_limits(replace(unlimited, activities=activities, links=links, groups=groups), dice)

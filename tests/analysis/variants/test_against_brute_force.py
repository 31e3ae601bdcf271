"""Both methods agree with trying every combination, for every goal."""

from dataclasses import replace
from itertools import product

import pytest

from tests.support.every_variant import try_all
from tests.support.shortening import (
    activities_to_shorten,
    arcs_to_shorten,
    plan_underway,
    plan_with_everything,
)
from tests.support.variants import random_activities, random_arcs
from xlcpm.analysis.variants import choosing, find_variants, settle_choices, time_indexed
from xlcpm.common.errors import NoAnswerError

SEEDS = range(8)
FEWER_SEEDS = range(4)
KINDS = pytest.mark.parametrize(
    ("draw", "calendars", "loops"),
    list(product([random_activities, random_arcs], [False, True], [False, True])),
)


def points(variants):
    return [(variant.end, variant.cost) for variant in variants]


def decisions(variants):
    return sorted((variant.chosen, sorted(variant.shortened.items())) for variant in variants)


def frontier(variants):
    found = set(points(variants))
    return sorted(p for p in found if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in found))


def check(project, method):
    tried = try_all(project)
    acceptable = [variant for variant in tried if variant.acceptable]
    facts = [variant[:6] for variant in acceptable]
    best = frontier(acceptable)
    for goal in ("acceptable", "cheapest", "fastest", "frontier", "all"):
        search = find_variants(project, goal=goal, method=method)
        assert search.proven
        assert search.status == ("ok" if acceptable else "none")
        for v in search.variants:
            assert (v.end, v.cost, v.duration, v.chosen, v.dropped, v.shortened) in facts
        if search.best:
            assert search.best.schedule.duration == search.best.duration
        if goal == "all":
            assert decisions(search.variants) == decisions(acceptable)
        elif goal != "acceptable":
            assert points(search.variants) == {"cheapest": best[-1:], "fastest": best[:1]}.get(goal, best)
        assert bool(search.obstacles) == (not tried)
        assert [(miss.goal, miss.keeps, *points([miss.variant])) for miss in search.nearest] == (
            [] if acceptable or not tried else nearest(project, tried)
        )


def nearest(project, tried):
    in_time = frontier(variant for variant in tried if variant.in_time)
    affordable = frontier(variant for variant in tried if variant.affordable)
    misses = []
    if project.deadline is not None:
        misses.append(
            ("cheapest", "deadline", in_time[-1]) if in_time else ("fastest", None, frontier(tried)[0])
        )
    if project.budget is not None:
        misses.append(
            ("fastest", "budget", affordable[0]) if affordable else ("cheapest", None, frontier(tried)[-1])
        )
    return misses


def check_first(project):
    rows = [replace(activity, crash=None) for activity in project.activities]
    tried = try_all(replace(project, activities=rows))
    if not tried:
        with pytest.raises(NoAnswerError):
            settle_choices(project)
        return
    for variant, choose in ((tried[0], []), (tried[-1], tried[-1].chosen)):
        smaller, _ = settle_choices(project, choose)
        if project.event_network:
            held = [arc.name for arc in project.links if arc.name in variant.chosen and arc.lag >= 0]
            assert [arc.name for arc in smaller.links if arc.choice and arc.lag >= 0] == held
        else:
            assert [activity.id for activity in smaller.activities if activity.choice] == variant.chosen


@KINDS
@pytest.mark.parametrize("method", ["enumerate", "solver"])
def test_every_goal(draw, calendars, loops, method):
    for seed in SEEDS:
        check(draw(seed, calendars, loops), method)


@KINDS
@pytest.mark.parametrize("patience", [0, 10**9], ids=["solver", "enumerate"])
def test_the_first_variant_in_table_order(draw, calendars, loops, patience, monkeypatch):
    monkeypatch.setattr(choosing, "_PATIENCE", patience)
    for seed in SEEDS:
        check_first(draw(seed, calendars, loops))


@pytest.mark.parametrize("draw", [activities_to_shorten, arcs_to_shorten])
@pytest.mark.parametrize(("calendars", "loops"), list(product([False, True], repeat=2)))
def test_every_goal_with_shortening_and_an_overhead(draw, calendars, loops):
    for seed, method in product(FEWER_SEEDS, ["enumerate", "solver"]):
        check(draw(seed, calendars, loops), method)


@pytest.mark.parametrize("draw", [plan_underway, plan_with_everything])
@pytest.mark.parametrize(("hours", "has_dates"), list(product([False, True], repeat=2)))
def test_every_goal_with_progress_and_constraints(draw, hours, has_dates):
    for seed in range(2 * hours + has_dates, 16, 4):
        project = draw(seed, hours, has_dates)
        check(project, "enumerate")
        check(project, "solver")
        check_first(project)


@pytest.mark.parametrize("draw", [random_activities, activities_to_shorten, plan_underway])
def test_mixed_calendars_by_gaps_alone(draw, monkeypatch):
    """That is how a project is solved that has too many days for a column each."""
    monkeypatch.setattr(time_indexed, "_MOST_COLUMNS", -1)
    for seed in FEWER_SEEDS:
        check(draw(seed, True), "solver")

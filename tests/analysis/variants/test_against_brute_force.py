"""Both methods agree with trying every combination, for every goal."""

from itertools import product

import pytest

from tests.support.variants import random_activities, random_arcs, try_all
from xlcpm.analysis.variants import choosing, find_variants, settle_choices
from xlcpm.common.errors import NoAnswerError

SEEDS = range(15)
KINDS = pytest.mark.parametrize(
    ("draw", "calendars", "loops"),
    list(product([random_activities, random_arcs], [False, True], [False, True])),
)


def points(variants):
    return [(variant.end, variant.cost) for variant in variants]


def frontier(variants):
    found = set(points(variants))
    return sorted(p for p in found if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in found))


def check(project, method):
    tried = try_all(project)
    acceptable = [variant for variant in tried if variant.acceptable]
    facts = [variant[:5] for variant in acceptable]
    best = frontier(acceptable)
    for goal in ("acceptable", "cheapest", "fastest", "frontier", "all"):
        search = find_variants(project, goal=goal, method=method)
        assert search.proven
        assert search.status == ("ok" if acceptable else "none")
        for v in search.variants:
            assert (v.end, v.cost, v.duration, v.chosen, v.dropped) in facts
        if goal == "all":
            assert sorted(v.chosen for v in search.variants) == sorted(v.chosen for v in acceptable)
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
    tried = try_all(project)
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

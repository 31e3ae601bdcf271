"""Variants that must keep the deadline with a given certainty."""

import json
import random
from dataclasses import replace
from itertools import product

import pytest

from tests.support.command import xlcpm
from xlcpm import Activity, Crash, InputError, Link, Project, find_variants, simulate
from xlcpm.analysis.variants import confidence
from xlcpm.model.records import Estimates
from xlcpm.model.risks import Risk, Sampling
from xlcpm.reports import variants as report

TABLE = """ID,Duration,Optimistic,Most likely,Pessimistic,Cost,Choice
Ship,18,10,18,30,100,Way
Rail,19,16,19,21,200,Way
Fly,5,4,5,6,900,Way
"""


def freight(**settings):
    """With even draws, a deadline of 20 is kept in a half, four fifths and all of the runs."""
    ways = [("Ship", 18, 10, 30, 100), ("Rail", 19, 16, 21, 200), ("Fly", 5, 4, 6, 900)]
    work = [
        Activity(name, days, cost=cost, choice="Way", estimates=Estimates(least, days, most))
        for name, days, least, most, cost in ways
    ]
    return Project(work, **{"deadline": 20, "sampling": Sampling(distribution="uniform")} | settings)


@pytest.mark.parametrize("method", ["enumerate", "solver"])
@pytest.mark.parametrize(("share", "way", "chance"), [(0.4, "Ship", 0.5), (0.7, "Rail", 0.8), (1, "Fly", 1)])
def test_the_cheapest_that_is_sure_enough_need_not_lie_on_the_frontier(method, share, way, chance):
    search = find_variants(freight(), confidence=share, method=method)
    assert (search.best.chosen, search.proven) == ([way], True)
    assert search.best.chance == pytest.approx(chance, abs=0.02)
    assert (search.best.project.deadline, search.best.project.budget) == (20, None)


def test_a_plan_that_is_late_may_still_have_a_chance():
    assert find_variants(freight(deadline=16), confidence=0.25).best.chosen == ["Ship"]


@pytest.mark.parametrize("seed", range(4))
def test_every_goal_against_simulating_every_variant(seed):
    dice, work = random.Random(seed), []
    for choice, letter in product("ABC", "xy"):
        days = dice.randint(3, 9)
        estimates = Estimates(days - 1, days, days + dice.randint(0, 9))
        work.append(
            Activity(choice + letter, days, cost=dice.randint(1, 30), choice=choice, estimates=estimates)
        )
    risks = [Risk("Rain", 0.5, ["Ax"], Estimates(2, 3, 4))]
    links = [Link("A", "B"), Link("A", "C")]
    project = Project(
        work, links, deadline=16, budget=65, risks=risks, sampling=Sampling(200, confidence=0.7)
    )
    sure = []
    for picks in product(*zip(work[::2], work[1::2], strict=True)):
        runs, cost = simulate(project, [each.id for each in picks]), sum(each.cost for each in picks)
        sure += [(runs.schedule.duration, cost)] * (runs.chance >= 0.7 and cost <= 65)
    assert 0 < len(sure) < 8

    def found(goal):
        search = find_variants(project, goal=goal)
        assert search.proven
        return sorted((variant.duration, variant.cost) for variant in search.variants)

    assert found("all") == sorted(sure)
    assert found("acceptable")[0] in sure
    assert found("fastest") == [min(sure)]
    assert found("cheapest") == [min(sure, key=lambda point: point[::-1])]
    assert found("frontier") == sorted({p for p in sure if not any(q < p and q[1] <= p[1] for q in sure)})


def test_shortened_work_stays_uncertain():
    dig = Activity("Dig", 10, estimates=Estimates(5, 10, 15), crash=Crash(4, cost_per_day=1))
    project = Project([dig], deadline=10, sampling=Sampling(distribution="uniform"))
    assert find_variants(project, confidence=0.9).best.shortened == {"Dig": 7}  # from 3.5 to 10.5 days


def test_with_none_sure_enough_the_surest_is_named():
    search = find_variants(freight(budget=500), confidence=0.9)
    assert search.status == "none"
    sentence, miss = report.summary(search)[:2]
    assert sentence == "No variant keeps the budget of 500 and the deadline of 20 days at 90% confidence."
    assert miss.startswith("The surest variant that keeps the budget is Rail: 19 days for 200 (")


def test_with_none_within_the_budget_the_cheapest_is_named():
    search = find_variants(freight(budget=5), confidence=0.9)
    assert (search.status, [miss.variant.chosen for miss in search.nearest]) == ("none", [["Ship"]])


def test_nothing_is_proven_where_candidates_were_left_out(monkeypatch):
    assert find_variants(freight(), confidence=0.7, time_limit=0).status == "unknown"
    monkeypatch.setattr(confidence, "_MOST_CANDIDATES", 2)
    search = find_variants(freight(), confidence=0.7, limit=1)
    assert (search.best.chosen, search.proven, search.truncated) == (["Fly"], False, False)
    assert report.summary(search)[-1].startswith("Not proven")


def test_ctrl_c_keeps_what_is_sure_so_far():
    def press_ctrl_c(message):
        if message.startswith("Simulated 2"):
            raise KeyboardInterrupt

    search = find_variants(freight(), confidence=0.7, progress=press_ctrl_c)
    assert (search.best.chosen, search.proven, search.interrupted) == (["Fly"], False, True)


@pytest.mark.parametrize(
    ("project", "share", "words"),
    [
        (freight(deadline=None), 0.8, "needs a deadline"),
        (freight(), 80, "cannot be 80"),
        (freight(), 0, "cannot be 0"),
        (replace(freight(), activities=[Activity("Dig", 2)]), 0.8, "is uncertain"),
    ],
)
def test_bad_questions_are_refused(project, share, words):
    with pytest.raises(InputError, match=words):
        find_variants(project, confidence=share)


def test_the_command(tmp_path):
    (table := tmp_path / "freight.csv").write_text(TABLE)
    done = xlcpm("variants", table, "--deadline=20", "--confidence=70", "--distribution=uniform", "--json")
    answer = json.loads(done.out)
    assert (answer["confidence"], answer["simulated"], answer["proven"]) == (0.7, 3, True)
    [variant] = answer["variants"]
    assert (variant["chosen"], variant["chance"]) == (["Rail"], pytest.approx(0.8, abs=0.02))


def test_the_sheet_shows_each_chance_and_what_was_too_unsure():
    rows = [list(row.values) for row in report.sheet(find_variants(freight(), confidence=0.7)).rows]
    assert ["Variant", "Duration", "Cost", "Chance", "Chosen"] in rows
    assert [1, 19, 200, pytest.approx(0.8, abs=0.02), "Rail"] in rows
    assert ["Too unsure", 18, 100, pytest.approx(0.5, abs=0.02), "Ship"] in rows

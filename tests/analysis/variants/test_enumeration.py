import random
from itertools import product

import pytest

from tests.support.variants import event_network, sat_network
from xlcpm.analysis.variants import find_variants
from xlcpm.model import Activity, Link, Project


def enumerate_variants(project, goal="all"):
    return find_variants(project, goal=goal, method="enumerate")


@pytest.mark.parametrize("seed", range(30))
def test_a_3_sat_network_takes_at_most_two_to_the_v_combinations(seed):
    dice = random.Random(seed)
    variables = dice.randint(3, 6)
    clauses = [
        [dice.choice([1, -1]) * v for v in dice.sample(range(1, variables + 1), 3)]
        for _ in range(dice.randint(3, 8) * variables)
    ]
    satisfiable = any(
        all(any(truth[abs(v) - 1] == (v > 0) for v in clause) for clause in clauses)
        for truth in product([True, False], repeat=variables)
    )
    search = enumerate_variants(sat_network(variables, clauses), "acceptable")
    assert search.status == ("ok" if satisfiable else "none")
    assert search.examined <= 2**variables


def test_a_set_that_nothing_reaches_ends_the_search_at_once():
    arcs = [("s", "t", time, 0, f"set{number}") for number in range(20) for time in (1, 2)]
    search = enumerate_variants(event_network(*arcs, ("u", "v", 1, 0, "lost"), ("v", "u", 1, 0, None)))
    assert (search.status, search.examined) == ("none", 1)


def test_choices_that_lapse_are_not_tried_in_every_combination():
    activities = [Activity("Buy", 1, choice="Way"), Activity("Make", 1, choice="Way")]
    activities += [Activity(f"Step{number}", 1, choice=f"C{number}") for number in range(30)]
    links = [Link("Make", step.id) for step in activities[2:]]
    search = enumerate_variants(Project(activities, links))
    assert [len(variant.chosen) for variant in search.variants] == [1, 31]
    assert search.examined < 100


def test_results_keep_the_order_of_the_table_whatever_the_order_of_the_sets():
    project = event_network(("a", "t", 1, 0, "second"), ("s", "a", 1, 0, "first"), ("s", "b", 1, 0, "first"))
    assert enumerate_variants(project).best.chosen == ["a→t", "s→a"]

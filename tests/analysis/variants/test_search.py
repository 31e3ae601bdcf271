import _thread
import random
import subprocess
import sys
import threading
from dataclasses import replace
from datetime import date
from fractions import Fraction
from itertools import pairwise, product

import pytest

from tests.support.projects import MONDAY
from tests.support.variants import chain, event_network, house
from xlcpm.analysis.variants import find_variants, highs, judge
from xlcpm.common.errors import InputError
from xlcpm.model import Activity, Link, Project

both_methods = pytest.mark.parametrize("method", ["enumerate", "solver"])

HOUSE = [
    ("PILE PANEL EARLY", 28, 139_500),
    ("SLAB PANEL EARLY", 30, 131_500),
    ("PILE PANEL LATE", 31, 136_500),
    ("SLAB PANEL LATE", 33, 128_500),
    ("PILE TIMBER EARLY", 35, 125_000),
    ("SLAB TIMBER EARLY", 37, 117_000),
    ("PILE TIMBER LATE", 38, 122_000),
    ("SLAB TIMBER LATE", 40, 114_000),
]


def rows(search):
    return [(" ".join(variant.chosen), variant.duration, variant.cost) for variant in search.variants]


def alternatives(*options, choice="Way"):
    return [Activity(name, duration, cost=cost, choice=choice) for name, duration, cost in options]


@both_methods
def test_the_house(method):
    assert rows(find_variants(house(), goal="all", method=method)) == HOUSE
    assert rows(find_variants(house(), method=method)) == [HOUSE[i] for i in (0, 1, 3, 4, 5, 7)]
    assert rows(find_variants(house(deadline=33), method=method)) == [HOUSE[3]]
    assert rows(find_variants(house(budget=125_000), method=method)) == [HOUSE[4]]


def test_a_variant_leads_to_its_project_and_schedule():
    best = find_variants(house(budget=125_000)).best
    assert best.choices == {"Foundation": "PILE", "Frame": "TIMBER", "Driveway": "EARLY"}
    assert best.dropped == ["CRANE"]
    assert [a.id for a in best.project.activities] == [
        "SITE",
        "PILE",
        "TIMBER",
        "ROOF",
        "FIT",
        "EARLY",
        "HAND",
    ]
    assert best.schedule["HAND"].ef == 35


@both_methods
def test_a_date_as_deadline_includes_its_day(method):
    for deadline, duration in ((date(2027, 4, 14), 33), (date(2027, 4, 13), 30)):
        best = find_variants(house(start=MONDAY, deadline=deadline), method=method).best
        assert best.duration == duration
        assert best.finish_date <= deadline


@both_methods
def test_an_earlier_finish_is_faster_within_the_same_count_of_working_days(method):
    ways = alternatives(("Sunday", 7, 1), ("Saturday", 6, 2))
    project = Project([replace(way, calendar="Elapsed") for way in ways], start=MONDAY)
    assert rows(find_variants(project, method=method)) == [("Saturday", 5, 2), ("Sunday", 5, 1)]


@both_methods
def test_a_variant_is_judged_on_its_own_grid(method):
    # The finish is pushed just past the weekend: a whole day on Slow's grid, though Fast's has quarters.
    activities = [
        Activity("A", 5),
        Activity("B", 1),
        *alternatives(("Slow", 1, 1), ("Fast", Fraction(1, 4), 2)),
    ]
    project = Project(activities, [Link("A", "B", "FF", 1, calendar="Elapsed")], MONDAY)
    assert rows(find_variants(project, method=method)) == [("Fast", Fraction(21, 4), 2), ("Slow", 6, 1)]


@both_methods
def test_no_tolerance_lets_a_variant_past_its_limits(method):
    big = 10**15
    ways = alternatives(("Over", big, big + Fraction(1, 100)), ("Late", big + 1, 0), ("Fits", big, big))
    search = find_variants(Project(ways, budget=big, deadline=big), goal="all", method=method)
    assert rows(search) == [("Fits", big, big)]


def test_small_differences_count_beside_a_prohibitive_cost():
    project = chain(30, deadline=170)
    veto = alternatives(("Never", 0, 10**15), ("Usual", 0, 0), choice="Veto")
    search = find_variants(replace(project, activities=[*project.activities, *veto]))
    assert search.proven
    assert search.best.cost == cheapest_chain(project)


@pytest.mark.parametrize("goal", ["cheapest", "fastest"])
def test_large_costs_with_cents_are_proven_although_millions_of_variants_tie(goal):
    slow, fast = Fraction(4_100_055, 100), Fraction(6_352_189, 100)
    floors = [alternatives((f"slow{n}", 10, slow), (f"fast{n}", 6, fast), choice=f"F{n}") for n in range(24)]
    links = [Link(a.id, b.id) for pair in pairwise(floors) for a, b in product(*pair)]
    lift = alternatives(("Hoist", 0, 0), ("Crane", 0, Fraction(9_000_001, 100)))
    limit = {"deadline": 192} if goal == "cheapest" else {"budget": 11 * slow + 13 * fast - Fraction(1, 100)}
    search = find_variants(Project([a for group in (*floors, lift) for a in group], links, **limit))
    assert (search.proven, search.best.duration, search.best.cost) == (True, 192, 12 * slow + 12 * fast)


def cheapest_chain(project):
    """By dynamic programming over the days used."""
    least = {0: 0}
    for pair in zip(project.activities[::2], project.activities[1::2], strict=True):
        steps = [(days + a.duration, cost + a.cost) for days, cost in least.items() for a in pair]
        least = dict(sorted(steps, reverse=True))
    return min(cost for days, cost in least.items() if days <= project.deadline)


@both_methods
def test_a_circle_between_alternatives_that_never_meet_is_no_fault(method):
    activities = [Activity("A", 1), *alternatives(("Before", 2, 5), ("After", 3, 1)), Activity("B", 4)]
    links = [
        Link("A", "Before"),
        Link("A", "B"),
        Link("Before", "B"),
        Link("B", "After"),
        Link("After", "Before"),
    ]
    search = find_variants(Project(activities, links), goal="all", method=method)
    assert rows(search) == [("Before", 7, 5), ("After", 8, 1)]


@both_methods
def test_activities_that_only_wait_for_each_other_cannot_happen(method):
    activities = [*alternatives(("In", 1, 9), ("Out", 1, 0)), Activity("P", 0, cost=-5), Activity("Q", 0)]
    project = Project(activities, [Link("In", "P"), Link("P", "Q"), Link("Q", "P")])
    best = find_variants(project, goal="cheapest", method=method).best
    assert (best.chosen, best.cost, best.dropped) == (["Out"], 0, ["P", "Q"])


@both_methods
def test_a_table_without_choices_has_one_variant(method):
    plain = Project([Activity("A", 2, cost=0.1), Activity("B", 3, cost=0.2)], [Link("A", "B")], budget=0.3)
    assert rows(find_variants(plain, method=method)) == [("", 5, Fraction(3, 10))]
    circle = find_variants(replace(plain, links=[Link("A", "B"), Link("B", "A")]), method=method)
    assert circle.status == "none"
    assert "A → B → A" in circle.obstacles[0].message


def test_parallel_arcs_without_names_are_told_apart():
    search = find_variants(event_network(("s", "t", 1, 9, "Way"), ("s", "t", 5, 2, "Way")))
    assert rows(search) == [("s→t #1", 1, 9), ("s→t #2", 5, 2)]


def test_a_network_with_sets_has_one_source():
    with pytest.raises(InputError, match="no arc enters s and u"):
        find_variants(event_network(("s", "t", 1, 0, "Way"), ("u", "t", 1, 0, None), ("t", "u", -5, 0, None)))


@both_methods
def test_all_stops_at_its_limit(method):
    cut = find_variants(house(), goal="all", limit=3, method=method)
    assert (rows(cut), cut.truncated, cut.proven) == (HOUSE[:3], True, False)
    assert find_variants(house(), goal="all", limit=8, method=method).proven


def test_all_of_too_many_begins_with_the_best():
    project = chain(30, deadline=170)
    search = find_variants(project, goal="all", limit=40)
    assert (len({tuple(variant.chosen) for variant in search.variants}), search.truncated) == (40, True)
    assert search.best.cost == cheapest_chain(project)


@both_methods
def test_no_time_means_unknown_with_a_bound(method):
    search = find_variants(house(budget=125_000), method=method, time_limit=0)
    assert (search.status, search.proven, search.interrupted, search.bound) == ("unknown", False, False, 28)


def test_no_time_means_unknown_even_where_every_variant_has_a_circle():
    project = event_network(("s", "a", 1, 0, "Way"), ("a", "b", 1, 0, None), ("b", "a", 1, 0, None))
    assert find_variants(project, goal="fastest", time_limit=0).status == "unknown"


def test_an_interrupt_keeps_the_best_of_an_enumeration(monkeypatch):
    def progress(message):
        if message.startswith("Examined 500 combinations; least cost"):
            raise KeyboardInterrupt

    monkeypatch.setattr(judge, "_SECONDS_BETWEEN_REPORTS", 0)
    project = chain(30, deadline=270)
    search = find_variants(project, method="enumerate", progress=progress)
    assert (search.status, search.proven, search.interrupted, search.examined) == ("ok", False, True, 500)
    assert search.bound <= cheapest_chain(project) <= search.best.cost


def tangle():
    """Far too hard for HiGHS to prove before it is stopped."""
    dice = random.Random(1)
    groups = [
        alternatives(
            *((f"{n}/{d}", d, 3000 // d + dice.randrange(50)) for d in dice.sample(range(4, 30), 4)),
            choice=str(n),
        )
        for n in range(200)
    ]
    pairs = {(dice.randrange(max(0, n - 15), n), n) for n in range(1, 200) for _ in range(3)}
    links = [Link(a.id, b.id) for m, n in sorted(pairs) for a in groups[m] for b in groups[n]]
    return Project([activity for group in groups for activity in group], links, deadline=700)


def test_ctrl_c_stops_highs_and_keeps_its_best(monkeypatch):
    def press_ctrl_c_once_something_is_found(message):
        if "least cost" in message:
            _thread.interrupt_main()

    monkeypatch.setattr(judge, "_SECONDS_BETWEEN_REPORTS", 0)
    threads = threading.active_count()
    search = find_variants(tangle(), progress=press_ctrl_c_once_something_is_found)
    assert (search.status, search.proven, search.interrupted) == ("ok", False, True)
    assert search.bound < search.best.cost
    assert threading.active_count() == threads


def test_a_solver_that_gives_up_proves_nothing(monkeypatch):
    monkeypatch.setitem(highs._OPTIONS, "mip_max_nodes", 0)
    with pytest.raises(highs.NoAnswerError, match="The solver gave up"):
        find_variants(chain(30, deadline=170))


@pytest.mark.parametrize(
    "option",
    [{"goal": "best"}, {"method": "guess"}, {"time_limit": -1}, {"time_limit": float("nan")}, {"limit": 0}],
)
def test_bad_options_are_refused(option):
    with pytest.raises(InputError):
        find_variants(house(), **option)


def test_a_small_search_loads_no_solver():
    code = (
        "import sys; from xlcpm.analysis.variants import find_variants; from xlcpm.model import *;"
        "find_variants(Project([Activity('A', 1, choice='C'), Activity('B', 2, choice='C')]));"
        "sys.exit(' '.join({'numpy', 'highspy'} & set(sys.modules)) or 0)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize("method", ["enumerate", "solver"])
def test_a_level_of_effort_that_is_held_past_the_end_hides_no_variant(method):
    watch = Activity("Watch", 2, kind="level_of_effort", not_before=9)
    ways = [Activity("Slow", 5, cost=1, choice="Way"), Activity("Fast", 3, cost=2, choice="Way")]
    search = find_variants(Project([watch, *ways]), goal="frontier", method=method)
    assert [(each.duration, each.cost) for each in search.variants] == [(3, 2), (5, 1)]

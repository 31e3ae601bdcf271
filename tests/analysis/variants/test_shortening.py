"""Crash tables: worked examples, plans under way, and bad input."""

import json
from dataclasses import replace
from datetime import date
from fractions import Fraction

import pytest

from tests.reading.tables import read
from tests.support.command import xlcpm
from tests.support.data import CASES, PUBLIC, needs_public_data
from tests.support.every_variant import try_all
from tests.support.projects import MONDAY
from tests.support.variants import crash_table
from xlcpm import (
    Activity,
    Actuals,
    Constraint,
    Crash,
    Group,
    InputError,
    Link,
    Project,
    find_variants,
    schedule,
)
from xlcpm import read as read_file
from xlcpm.analysis.variants import settle_choices

each_method = pytest.mark.parametrize("method", ["enumerate", "solver"])
HEADER = "ID|Duration|Predecessors|Cost|Crash duration|Crash cost"


def points(project, method="auto"):
    search = find_variants(project, goal="frontier", method=method)
    assert search.proven
    return [(variant.duration, variant.cost) for variant in search.variants]


@each_method
def test_the_frontier_of_a_crash_table(method):
    frontier = [(7, 15600), (8, 14800), (9, 14100), (10, 13600), (11, 13300), (12, 13000)]
    assert points(crash_table(), method) == frontier


@needs_public_data
@each_method
def test_a_students_crash_table(method):
    project = read_file(PUBLIC / "real" / "MaziarHeidari2003__activities.xlsx")
    cheapest = {}
    for tried in sorted(try_all(project), key=lambda tried: -tried.cost):
        cheapest[tried.duration] = tried.cost
    assert points(project, method) == sorted(cheapest.items())
    assert (min(cheapest), max(cheapest), cheapest[33]) == (28, 33, 9700)


@each_method
def test_an_overhead_makes_haste_pay(method):
    done = xlcpm(
        "variants", CASES / "crash.csv", "--overhead=600", "--goal=cheapest", f"--method={method}", "--json"
    )
    assert json.loads(done.out)["variants"] == [
        {"cost": 19500, "duration": 9, "chosen": [], "dropped": [], "shortened": {"A": 2, "C": 4}}
    ]


def test_the_project_of_a_variant_has_the_new_durations_and_costs():
    best = find_variants(crash_table(deadline=9)).best
    assert [(each.duration, each.cost) for each in best.project.activities[:3]] == [
        (2, 2600),
        (6, 1000),
        (4, 4500),
    ]
    assert repr(best) == "<Variant A in 2, C in 4: cost 14100, duration 9>"


@pytest.mark.parametrize(
    "table",
    [
        "Activity|Normal time|Crash time|Normal cost|Crash cost\nA|4|2|100|160",
        "CODE|DAYS|CRASH_DAYS|D_COST|DC_COST\nA|4|2|100|160",
        "Activity|Normal||Crash|\n|Time|Cost|Time|Cost\nA|4|100|2|160",
        "ID|Duration|Cost|Duration (crash)|Cost (crash)\nA|4|$100|2d|$160",
        "ID|Duration|Cost|Crash duration|Cost per day\nA|4|100|2|30",
        "ID|Duration|Cost|Crash duration|Cost/day\nA|4|100|2|30",
        "ID|Duration|Cost|Crash duration|Cost per week\nA|4|100|16h|150",
        "ID|Duration (weeks)|Cost|Crash time|Crash cost per week\nA|4|100|2|30",
        "ID|Duration|Cost|Crash duration|Crash cost|Cost slope\nA|4|100|2|160|#DIV/0!",
        "Actividad|Duración|Costo|Tiempo acelerado|Costo acelerado\nA|4|100|2|160",
        "From|To|Time|Cost|Crash time|Crash cost\n1|2|4|100|2|160",
    ],
)
def test_the_forms_of_a_crash_table(table):
    assert points(read(table)) == [(2, 160), (3, 130), (4, 100)]


def test_columns_may_be_named():
    columns = {"crash_duration": "Rush", "crash_cost": "Dear"}
    assert points(read("ID|Duration|Cost|Rush|Dear\nA|3|100|2|160", columns=columns)) == [(2, 160), (3, 100)]


def test_a_day_rate_without_crash_durations_shortens_nothing():
    assert points(read("ID|Duration|Cost|Cost per day\nA|4|100|25")) == [(4, 100)]


@pytest.mark.parametrize(
    ("table", "cell", "words"),
    [
        (f"{HEADER}\nA|4||100|5|160", "E2", "above its normal duration of 4"),
        (f"{HEADER}\nA|4||100|soon|160", "E2", "soon"),
        (f"{HEADER}\nA|4||100|-1|160", "E2", "negative"),
        (f"{HEADER}\nA|4||100|2|", "E2", "no price"),
        (f"{HEADER}\nA|4||100||160\nB|2||9|1|12", "E2", "no crash duration"),
        (f"{HEADER}\nA|4||100|2|a lot", "F2", "not an amount"),
        (f"{HEADER}\nA|4||100|2|60", "F2", "below its normal cost of 100"),
        (f"{HEADER}\nA|4||ask Jo|2|160", "D2", "not an amount"),
        (f"{HEADER}\nA|90000||100|2|160", "E2", "larger unit"),
        ("ID|Duration|Crash duration|Cost per day\nA|4|2|-5", "D2", "negative"),
        ("ID|Duration|Crash duration|Crash cost\nA|4|2|160", "D1", "normal cost is needed"),
        ("ID|Duration|Cost|Maximum crash days|Crash cost\nA|4|100|1|160", "D1", "shortest durations"),
    ],
)
def test_a_bad_crash_cell_stops_only_the_search(table, cell, words):
    project = read(table)
    assert schedule(project).duration == project.activities[0].duration
    with pytest.raises(InputError, match=words) as caught:
        find_variants(project)
    assert [problem.cell.address for problem in caught.value.problems] == [cell]


@pytest.mark.parametrize("overhead", ["10%", "-5"])
def test_a_bad_overhead_stops_only_the_search(overhead):
    project = read(f"{HEADER}\nA|4||100|2|160", {"Settings": f"Setting|Value\nOverhead|{overhead}"})
    assert schedule(project).duration == 4
    with pytest.raises(InputError, match="Settings!B2"):
        find_variants(project)


@each_method
def test_whole_days_lie_between_durations_that_are_not_whole(method):
    dig = Activity("Dig", Fraction(9, 2), crash=Crash(Fraction(5, 2), cost_per_day=10))
    assert points(Project([dig]), method) == [(2.5, 20), (3, 15), (4, 5), (4.5, 0)]


@each_method
def test_what_is_free_is_shortened_no_further_than_it_helps(method):
    work = [Activity("A", 6), *(Activity(name, 9, crash=Crash(1, cost_per_day=0)) for name in "BC")]
    assert find_variants(Project(work), goal="fastest", method=method).best.shortened == {"B": 6, "C": 6}


@each_method
def test_finished_work_is_not_shortened_and_started_work_only_in_what_remains(method):
    work = [
        Activity("Dig", 2, crash=Crash(1, cost_per_day=1), actuals=Actuals(MONDAY, date(2027, 3, 2))),
        Activity("Wall", 8, crash=Crash(4, cost_per_day=10), actuals=Actuals(date(2027, 3, 3), percent=50)),
    ]
    project = Project(work, [Link("Dig", "Wall")], MONDAY, status_date=date(2027, 3, 8))
    assert points(project, method) == [(8, 20), (9, 10), (10, 0)]
    assert find_variants(project, goal="fastest", method=method).best.project.activities[1].remaining == 2


def foundation(**settings):
    slab = Activity("Slab", 2, cost=1, choice="Base", chosen=True)
    piles = Activity("Piles", 5, cost=9, choice="Base", actuals=Actuals(MONDAY))
    return Project([slab, piles], start=MONDAY, **settings)


@each_method
@pytest.mark.parametrize("status_date", [MONDAY, None])
def test_an_alternative_that_has_started_is_kept(method, status_date):
    search = find_variants(foundation(status_date=status_date), goal="all", method=method)
    assert [variant.chosen for variant in search.variants] == [["Piles"]]
    assert schedule(foundation(status_date=status_date)).duration == 5 + bool(status_date)


def test_no_mark_and_no_flag_undoes_an_alternative_that_has_started():
    assert settle_choices(foundation(status_date=MONDAY))[1] == "Took Piles as started."
    with pytest.raises(InputError, match="Keep Piles: it has started"):
        settle_choices(foundation(status_date=MONDAY), ["Slab"])


@each_method
def test_the_constraint_of_a_summary_binds_what_is_left_of_it(method):
    work = [
        Activity("Hire", 1, cost=5, choice="Way"),
        Activity("Own", 2, choice="Way"),
        Activity("Return", 1),
    ]
    phase = Group("Phase", members=["Hire", "Own", "Return"], constraints=[Constraint("must_finish", 9)])
    project = Project(work, [Link("Hire", "Return")], groups=[phase])
    variants = find_variants(replace(project, deadline=9), goal="all", method=method).variants
    assert [(variant.duration, variant.schedule.duration) for variant in variants] == [(9, 9)] * 2


@each_method
def test_a_plan_with_typed_dates_keeps_its_unit(method):
    project = read(
        "ID|Start|Duration (weeks)|Predecessors|Crash time|Cost per week\nA|2027-03-01|3||2|10\nB||2|A||"
    )
    assert project.start_is_inferred
    assert points(replace(project, overhead=1), method) == [(4, 14), (5, 5)]

"""Simulations against answers that follow from the distributions by hand."""

import math
import tracemalloc
from dataclasses import replace
from datetime import date
from fractions import Fraction

import numpy as np
import pytest

from xlcpm import (
    Activity,
    Actuals,
    Constraint,
    Estimates,
    InfeasibleError,
    InputError,
    Link,
    Project,
    Risk,
    simulate,
)
from xlcpm.analysis.risk import simulating

RUNS = 40_000
MONDAY = date(2027, 3, 1)


def ranged(id_, *three, **more):
    estimates = Estimates(*three or (10, 20, 40))
    return Activity(id_, estimates.mean, estimates=estimates, **more)


def run(activities, links=(), distribution="triangular", correlation=0, **more):
    project = Project(activities, links, **more)
    return simulate(project, runs=RUNS, distribution=distribution, correlation=correlation)


def near(expected, deviation):
    """Within four standard errors."""
    return pytest.approx(expected, abs=4 * deviation / math.sqrt(RUNS))


def near_share(share):
    return near(share, math.sqrt(share * (1 - share)))


def near_percentile(expected, share, density):
    return near(expected, math.sqrt(share * (1 - share)) / density)


def test_one_triangle():
    finish = run([ranged("X")]).finish
    assert finish.mean == near(23.333, 6.236)
    assert finish.duration(0.5) == near_percentile(22.679, 0.5, (40 - 22.679) / 300)
    assert finish.duration(0.8) == near_percentile(29.046, 0.8, (40 - 29.046) / 300)


def test_three_triangles_side_by_side():
    finish = run([ranged(id_) for id_ in "XYZ"]).finish
    assert finish.chance(20) == near_share(1 / 27)
    for share, days in ((0.5, 28.874), (0.8, 33.442)):
        assert finish.duration(share) == near_percentile(days, share, share ** (2 / 3) * (40 - days) / 100)


def test_a_triangle_beside_fixed_work():
    x, fixed = run([ranged("X"), Activity("F", 25)]).activities
    assert x.criticality == near_share(0.375) and fixed.criticality == near_share(0.625)
    assert fixed.cruciality == 0


def test_pert_has_the_mean_of_the_schedule():
    finish = run([ranged("X")], distribution="pert").finish
    assert finish.mean == near(21.667, 5.528)
    assert finish.durations.std() == near(5.528, 5.528 / math.sqrt(2))


def test_a_risk_on_fixed_work():
    finish = run([Activity("A", 10)], risks=[Risk("Flood", 0.3, ["A"], Estimates(5, 10, 15))]).finish
    assert finish.mean == near(13, 4.717) and finish.duration(0.5) == 10
    assert finish.duration(0.8) == near_percentile(19.082, 0.8, 0.3 * 4.082 / 25)


def test_two_uniform_side_by_side():
    for each in run([ranged(id_, 0, 0, 1) for id_ in "XY"], distribution="uniform").activities:
        assert each.cruciality == near(0.612, 0.7)


@pytest.mark.parametrize("correlation", [0, 0.5, 1])
def test_correlation(correlation):
    """Two normal scores are both below 0 with a chance of 1/4 + arcsin(r) / 2π."""
    finish = run([ranged(id_, 0, 1, 2) for id_ in "XY"], correlation=correlation).finish
    assert finish.chance(1) == near_share(1 / 4 + math.asin(correlation) / (2 * math.pi))


def test_a_risk_adds_the_same_draw_to_each_of_its_activities():
    risk = Risk("Strike", 1, ["A", "B"], Estimates(0, 1, 2))
    assert run([Activity("A", 1), Activity("B", 1)], risks=[risk]).finish.chance(2) == near_share(0.5)


def test_date_and_budget():
    risks = [
        Risk("Late", 0.5, ["A"], Estimates(2, 2, 2)),
        Risk("Dear", 0.2, cost=50),
        Risk("Both", 0.1, ["A"], Estimates(1, 1, 1), 50),
    ]
    simulation = run([Activity("A", 10, cost=100)], risks=risks, budget=120)
    assert simulation.chance == near_share(0.5 * 0.9) and simulation.budget_chance == near_share(0.8 * 0.9)
    assert simulation.joint_chance == near_share(0.5 * 0.8 * 0.9)
    assert [simulation.cost(share) for share in (0.5, 0.8, 1)] == [100, 150, 200]


def test_the_overhead_grows_with_each_run():
    simulation = run([ranged("X", cost=100)], overhead=10, budget=300, deadline=25)
    assert simulation.budget_chance == simulation.joint_chance == near_share(1 / 3)
    assert simulation.chance == near_share(0.625)


def test_only_what_remains_is_uncertain():
    activities = [
        ranged("Done", cost=100, actuals=Actuals(MONDAY, date(2027, 3, 2), cost=130)),
        ranged("Half", cost=100, actuals=Actuals(date(2027, 3, 3), percent=50, cost=70)),
    ]
    risks = [Risk("Past", 1, ["Done"], Estimates(9, 9, 9), 1000)]
    simulation = run(activities, start=MONDAY, status_date=date(2027, 3, 5), risks=risks)
    assert simulation.finish.mean == near(5 + 23.333 / 2, 6.236 / 2)
    assert not simulation.risks and simulation.cost(1) == 130 + 70 + 50


def test_dates_skip_days_off_and_a_milestone_that_is_pushed_ends_its_day():
    activities = [Activity("A", 2), Activity("M", 0, not_before=date(2027, 3, 4)), Activity("B", 1)]
    risks = [Risk("Rain", 0.5, ["A"], Estimates(3, 3, 3))]
    simulation = run(activities, [Link("A", "M"), Link("M", "B")], start=MONDAY, risks=risks)
    days = [
        each.date(share).day for each in (simulation.milestones["M"], simulation.finish) for share in (0, 1)
    ]
    assert days == [4, 5, 4, 8]
    assert simulation.finish.chance(date(2027, 3, 7)) == simulation.chance == near_share(0.5)


def test_runs_that_do_not_fit_a_maximum_lag_are_counted():
    links = [Link("A", "X"), Link("X", "B"), Link("A", "B", max_lag=25)]
    project = Project([Activity("A", 0), ranged("X"), Activity("B", 0)], links, deadline=99)
    simulation = simulate(project, runs=400, distribution="triangular")
    assert simulation.unsettled / 400 == pytest.approx(0.375, abs=0.1)
    assert simulation.chance == (400 - simulation.unsettled) / 400 and simulation.finish.duration(1) <= 25
    (warning,) = map(str, simulation.warnings)
    assert f"{simulation.unsettled} of 400 runs" in warning and "among A, X and B" in warning
    with pytest.raises(InfeasibleError, match=r"No run has a schedule.*among A, X and B"):
        simulate(replace(project, risks=[Risk("Sure", 1, ["X"], Estimates(20, 20, 20))]), runs=5)


def test_runs_drop_a_maximum_lag_that_work_under_way_does_not_fit():
    monday = date(2027, 3, 1)
    begun = Activity("X", 4, actuals=Actuals(remaining=3))
    links = [Link("A", "X"), Link("X", "B"), Link("A", "B", max_lag=4)]
    project = Project([Activity("A", 0), begun, Activity("B", 0)], links, start=monday, status_date=monday)
    simulation = simulate(project, runs=400, spread=(0, 100), distribution="uniform")
    assert simulation.unsettled == 0 and simulation.finish.mean == pytest.approx(1 + 4.5, abs=0.2)
    (warning,) = map(str, simulation.warnings)
    too_long = round(400 * (1 - simulation.finish.chance(1 + 4)))
    assert warning.startswith(f"In {too_long} of 400 runs") and too_long / 400 == pytest.approx(
        2 / 3, abs=0.1
    )


def test_a_fixed_date_that_swallows_delays_is_named():
    fixed = Activity("B", 1, constraints=[Constraint("must_start", 25)])
    simulation = run([ranged("X"), fixed], [Link("X", "B")])
    (warning,) = map(str, simulation.warnings)
    late = round(RUNS * (1 - run([ranged("X")]).finish.chance(25)))
    assert f"B keeps its fixed date against its links in {late:,} of" in warning
    broken = replace(fixed, constraints=[Constraint("must_start", 15)])
    assert len(run([ranged("X"), broken], [Link("X", "B")]).warnings) == 1, "The schedule's own is enough."


def test_durations_of_fifteen_digits_keep_their_own_finish():
    activities = [Activity("A", Fraction("3.33333333333333")), Activity("B", Fraction("1.66666666666667"))]
    assert simulate(Project(activities[1:], []), spread=(0, 0), runs=2).chance == 1
    assert simulate(Project(activities, [Link("A", "B")]), spread=(0, 0), runs=2).finish.mean == 5


def test_a_result_follows_from_the_seed_alone(monkeypatch):
    def durations(ids, **sampling):
        risks = [Risk("R", 0.5, ["X"], Estimates(1, 2, 3))]
        project = Project([ranged(id_) for id_ in ids], [], risks=risks)
        return simulate(project, runs=100, correlation=0.3, **sampling).finish.durations

    first = durations("XY")
    monkeypatch.setattr(simulating, "BATCH_CELLS", 21)
    assert np.array_equal(first, durations("YX")) and not np.array_equal(first, durations("XY", seed=1))


def test_more_runs_take_hardly_more_memory(monkeypatch):
    monkeypatch.setattr(simulating, "BATCH_CELLS", 50_000)
    project = Project([ranged(f"T{n}") for n in range(100)], [])

    def peak(runs):
        tracemalloc.start()
        try:
            simulate(project, runs=runs)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(5_000) < 1.5 * peak(500)


@pytest.mark.parametrize(
    ("stated", "sampling", "words"),
    [
        ({"activities": [Activity("X", 1)]}, {}, "Nothing in the work"),
        ({"activities": [ranged("X", 3, 2, 1)]}, {}, "X: the estimates 3, 2 and 1 are out of order"),
        ({"activities": [ranged("X", 1, 2, 10**13)]}, {}, "too long to simulate, above all X"),
        ({"risks": [Risk("R", 30, ["X"])]}, {}, "its chance is 30"),
        ({"risks": [Risk("R", 0.3, ["Z"])]}, {}, 'no activity "Z"'),
        ({}, {"runs": 0}, "cannot be 0 runs"),
        ({}, {"runs": 1_000_001}, "1 to 1,000,000"),
        ({}, {"correlation": -0.1}, "correlation cannot be"),
        ({}, {"spread": (10, 30)}, "spread cannot be"),
        ({}, {"distribution": "normal"}, "no distribution"),
    ],
)
def test_a_project_made_in_code_is_checked(stated, sampling, words):
    with pytest.raises(InputError, match=words):
        simulate(Project(**{"activities": [ranged("X")], "links": [], **stated}), **sampling)


def test_a_risk_that_changes_nothing_is_named():
    project = Project([ranged("X")], risks=[Risk("Rain", 0.5, ["X"]), Risk("Fine", 0.5, ["X"], cost=9)])
    (warning,) = simulate(project, runs=5).warnings
    assert '"Rain" has neither a delay nor a cost' in warning.message

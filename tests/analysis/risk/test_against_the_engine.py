"""Each run of a batch equals the engine's schedule of the project with that run's durations."""

import random
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from tests.support.data import PUBLIC, needs_public_data
from tests.support.projects import project_underway, random_project
from xlcpm import read, simulate
from xlcpm.analysis.risk import array_pass
from xlcpm.analysis.risk.runner import Runner
from xlcpm.common.errors import InfeasibleError
from xlcpm.engine import schedule
from xlcpm.engine.cpm.times import Times
from xlcpm.model import Activity, Link, Project

RUNS = 6


def with_lengths(project, lengths):
    """The project in which so much remains of each activity, and the work that is done is as it was."""

    def changed(v, activity):
        if v not in lengths:
            return activity
        is_reported = project.follows_progress and activity.actuals
        if activity.kind == "manual" and activity.typed:
            activity = replace(activity, typed=activity.typed._replace(finish=None))
        if not is_reported:
            return replace(activity, duration=lengths[v])
        duration = max(0, activity.duration - activity.remaining) + lengths[v]
        if min(activity.remaining, lengths[v]) > activity.duration:
            duration = activity.duration
        return replace(activity, duration=duration, actuals=activity.actuals._replace(remaining=lengths[v]))

    if project.event_network:
        return replace(
            project, links=[replace(k, lag=lengths.get(n, k.lag)) for n, k in enumerate(project.links)]
        )
    activities = [changed(v, each) for v, each in enumerate(project.activities)]
    durations = {activity.id: activity.duration for activity in activities}
    links = [
        replace(k, lag=k.share * durations[k.predecessor]) if k.share else k for k in project.stated_links
    ]
    return replace(project, activities=activities, links=links)


def draw(rng, runner, run, milestones):
    """The first run is the plan, the second is whole days longer, and the others lie anywhere."""
    lengths = {}
    for work in runner.work:
        plan = Fraction(work.remaining).limit_denominator(100)
        if work.can_change and (plan or milestones):
            longer = [0, rng.randrange(3)][run] if run < 2 else Fraction(rng.randrange(1, 2**12, 2), 2**10)
            lengths[work.number] = (plan if run < 2 or not plan else plan / 2) + longer * bool(
                plan or run % 2
            )
    return lengths


def compare(project, seed, milestones=False):
    """Gives what kind of run each was."""
    try:
        plan = schedule(project)
    except InfeasibleError:
        return
    rng, runner = random.Random(seed), Runner(plan)
    drawn = [draw(rng, runner, run, milestones) for run in range(RUNS)]
    lengths = {number: np.array([float(each[number]) for each in drawn]) for number in drawn[0]}
    everything = [v for v in range(plan.times.network.size) if v not in plan.times.remainder.efforts]
    together, critical = runner.run(RUNS, lengths, everything), Counter()
    ticks = runner.fine.network.timeline.ticks
    for run, own in enumerate(drawn):
        alone = runner.run(1, {number: each[run : run + 1] for number, each in lengths.items()})
        critical.update(dict(enumerate(alone.critical)))
        changed = with_lengths(project, own)
        is_whole = all(
            (own[w.number] - Fraction(w.remaining)).denominator == 1 for w in runner.work if w.number in own
        )
        # The engine's ticks follow from the amounts in a project, of which the horizon is one.
        horizon = project.horizon if is_whole else runner.fine.network.project.horizon
        try:
            result = schedule(replace(changed, horizon=horizon))
        except InfeasibleError:
            assert together.failed[run] or dropped(plan.times)
            yield "no schedule"
            continue
        times = result.times
        if dropped(plan.times) - dropped(times):
            # What the plan has dropped stays out of every run, even of one in which it would fit.
            yield "dropped"
            continue
        given_up = {arc for arc, runs in together.given_up.items() if runs[run]}
        assert given_up == dropped(times) - dropped(plan.times)
        if times.remainder.overruled or plan.times.remainder.overruled:
            yield "overruled"
            continue
        finer = ticks // times.network.timeline.ticks
        assert not together.failed[run]
        assert together.ends[run] == times.end * finer
        assert together.finishes[:, run].tolist() == [times.early[2 * v + 1] * finer for v in everything]
        if result.times.late_end == times.end:
            assert alone.critical.tolist() == [timing.critical for timing in result.work]
        yield "given up" if given_up else "loop" if any(stage.is_loop for stage in times.stages) else "plain"
    assert together.critical.tolist() == list(critical.values())


def dropped(times: Times):
    return times.broken_maxima - times.remainder.expiries.keys()


def kinds_of_run(projects, **how):
    kinds = Counter()
    for seed, project in enumerate(projects):
        try:
            kinds.update(compare(project, seed, **how))
        except AssertionError as failure:
            raise AssertionError(f"seed {seed}") from failure
    return kinds


SEEDS = range(60)


@pytest.mark.parametrize("calendars", [False, True], ids=["undated", "calendars"])
def test_links_lags_limits_and_loops(calendars):
    kinds = kinds_of_run(random_project(seed, calendars, loops=seed % 3 > 0) for seed in SEEDS)
    assert min(kinds["plain"], kinds["loop"]) > 50 and kinds["no schedule"] > 3


@pytest.mark.parametrize("hours", [False, True], ids=["whole days", "hours"])
def test_progress_constraints_and_rules(hours):
    kinds = kinds_of_run(project_underway(seed, hours) for seed in SEEDS)
    assert kinds["plain"] > 200 and kinds["loop"] > 20
    assert kinds["dropped"] + kinds["overruled"] < kinds.total() / 20


def test_loops_that_are_handed_to_the_engine(monkeypatch):
    monkeypatch.setattr(array_pass, "_SWEEPS", 1)
    assert kinds_of_run(project_underway(2 * seed + 1, seed % 2) for seed in SEEDS)["loop"] > 50


def test_milestones_that_take_time_in_some_runs():
    def with_links_into_starts(project):
        return replace(project, links=[replace(k, type=k.type[0] + "S") for k in project.links])

    projects = (with_links_into_starts(random_project(seed, True, loops=seed % 2)) for seed in SEEDS)
    assert kinds_of_run(projects, milestones=True)["plain"] > 100


def test_finish_milestones_levels_of_effort_and_manual_tasks():
    def with_kinds(seed):
        rng, project = random.Random(seed), project_underway(seed, hours=seed % 3 == 0)
        kinds = [["finish_milestone"], [None, None, "level_of_effort", "manual"]]
        activities = [replace(a, kind=rng.choice(kinds[bool(a.duration)])) for a in project.activities]
        return replace(project, activities=activities)

    assert kinds_of_run(map(with_kinds, SEEDS))["plain"] > 200


def test_lags_that_are_shares_of_a_duration():
    def with_shares(seed):
        project = random_project(seed, calendars=seed % 2, loops=True)
        links = [
            replace(
                k,
                lag=0,
                max_lag=None,
                lag_share=Fraction(1, 2),
                max_lag_share=None if k.max_lag is None else 2,
            )
            for k in {(k.predecessor, k.successor): k for k in project.links}.values()
        ]
        return replace(project, links=links, horizon=1000 + Fraction(1, 4))

    assert kinds_of_run(map(with_shares, SEEDS))["plain"] > 100


def test_event_networks():
    def events(seed):
        project = random_project(seed, calendars=seed % 2, loops=True, limits=False)
        nodes = [Activity(activity.id, 0) for activity in project.activities]
        arcs = [Link(k.predecessor, k.successor, "SS", k.lag, calendar=k.calendar) for k in project.links]
        return Project(nodes, arcs, project.start, project.calendars, event_network=True)

    assert kinds_of_run(map(events, SEEDS), milestones=True)["plain"] > 100


def assert_every_run_is_the_plan(project):
    simulation = simulate(project, spread=(0, 0), runs=3)
    plan, finish = simulation.schedule, simulation.finish
    assert finish.durations.tolist() == pytest.approx([plan.duration] * 3)
    assert finish.date(0) == finish.date(1) == plan.finish_date
    for id_, forecast in simulation.milestones.items():
        assert forecast.date(0) == forecast.date(1) == plan[id_].finish_date
    if project.deadline is None:
        assert simulation.chance == 1
        assert [each.criticality for each in simulation.activities] == [each.critical for each in plan.work]
    return simulation


def test_with_no_spread_every_run_is_the_plan():
    milestones = 0
    for seed in SEEDS:
        for project in (project_underway(seed, seed % 2), random_project(seed, True, loops=seed % 2)):
            with suppress(InfeasibleError):
                milestones += len(assert_every_run_is_the_plan(project).milestones)
    assert milestones > 30


@needs_public_data
@pytest.mark.parametrize(
    "name",
    [
        "exchange/airport.xer",
        "exchange/level-of-effort.xer",
        "exchange/mandatory.xer",
        "exchange/week2.xer",
        "exchange/links-2019.xml",
        "exchange/resource.xml",
        "exchange/shifts.xml",
        "exchange/software.xml",
        "plans/baseline-and-actuals.xlsx",
        "plans/phases-and-links.csv",
    ],
)
def test_real_plans(name):
    project = read(PUBLIC / name)
    runner = Runner(assert_every_run_is_the_plan(project).schedule)
    lengths = draw(random.Random(0), runner, run=2, milestones=False)
    everything = [work.number for work in runner.work if work.can_change]
    run = runner.run(1, {v: np.array([float(length)]) for v, length in lengths.items()}, everything)
    times = schedule(with_lengths(project, lengths)).times
    expected = [times.early[2 * v + 1] / times.network.timeline.ticks for v in everything]
    assert (run.finishes[:, 0] / runner.fine.network.timeline.ticks).tolist() == pytest.approx(expected)

"""Small plans with calendars, maximum lags, choices, progress and hours, against trying every start."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest

from tests.support.brute_levelling import DAYS, Trial, random_plan, variants
from xlcpm import InfeasibleError, NoAnswerError, level, schedule
from xlcpm.analysis.levelling import pursuit, selecting

KINDS = ["", "calendars", "maxima", "calendars maxima", "progress", "calendars progress"]
KINDS += ["choices", "calendars choices", "maxima choices", "calendars progress choices"]
KINDS += ["hours", "calendars hours maxima", "calendars hours progress", "calendars hours choices"]
SEEDS = range(8)


def is_affordable(project, cost):
    return project.budget is None or not project.has_choices or cost <= project.budget


def best_of(project, days):
    """For each variant within the budget that can end by then: its duration, its end and its cost."""
    found = []
    for ids, cost in variants(project):
        trial = Trial(project, ids)
        if (
            is_affordable(project, cost)
            and (end := trial.earliest_end(int(days * trial.day) + 1)) is not None
        ):
            found.append(
                (trial.duration(end), Fraction(end, trial.day), cost + project.overhead * trial.duration(end))
            )
    return [each for each in found if is_affordable(project, each[2])]


def places_in(schedule, trial):
    def place(row):
        if row.state == "finished":
            return trial.places[row.id][0]
        start = row.remaining_start if row.state == "started" else row.es
        [found] = [
            each for each in trial.places[row.id] if each[:2] == (start * trial.day, row.ef * trial.day)
        ]
        return found

    return {row.id: place(row) for row in schedule.activities}


def check(project, proves=True):
    """Returns what kind of case it was."""
    try:
        levelling = level(project, time_limit=60)
    except NoAnswerError as error:
        assert isinstance(error, InfeasibleError) or not proves
        assert best_of(project, 22) == []
        return "infeasible"
    schedule = levelling.schedule
    ids = {row.id for row in schedule.activities}
    assert (ids, levelling.cost - project.overhead * schedule.duration) in list(variants(project))
    assert is_affordable(project, levelling.cost)
    trial = Trial(project, ids)
    placed = places_in(schedule, trial)
    moving = [row.id for row in schedule.activities if row.state != "finished"]
    for row in (row for row in schedule.activities if row.state == "finished"):
        # Finished work passes on the dates of what it ran ahead of.
        waits_for = [placed[k.predecessor][1] for k in trial.links if k.successor == row.id]
        placed[row.id] = (moment := max([trial.now, *waits_for]), moment, ())
    assert trial.is_valid(placed)
    for name in moving:
        earlier = [place for place in trial.places[name] if place[2] and place < placed[name]]
        assert not any(trial.is_valid({**placed, name: place}) for place in earlier), f"{name} is late"

    assert schedule.end < DAYS
    found = best_of(project, schedule.end)
    assert levelling.proven or not proves
    if levelling.proven:
        assert min(found)[0] == schedule.duration
        if len({each.calendar for each in trial.work if each.duration}) > 1:
            assert min(found)[1] == schedule.end
        assert levelling.cost == min(cost for _, end, cost in found if end == schedule.end) or not proves
    assert levelling.bound is None or levelling.bound <= min(found)[0]
    return "delayed" if schedule.end > levelling.unlevelled.end else "in time"


def check_all(kind, seeds, **more):
    cases = Counter()
    for seed in seeds:
        try:
            cases[check(random_plan(seed, **dict.fromkeys(kind.split(), True)), **more)] += 1
        except AssertionError as failure:
            raise AssertionError(f"seed {seed}") from failure
    return cases


@pytest.mark.parametrize("kind", KINDS)
def test_the_shortest_is_found_and_proven(kind):
    assert check_all(kind, SEEDS)["delayed"]


@pytest.mark.parametrize("kind", ["maxima", "calendars", "calendars hours progress", "calendars choices"])
def test_the_solver_needs_no_help(kind, monkeypatch):
    """Plans this small would otherwise leave it nothing to do but to agree."""
    monkeypatch.setattr(pursuit.Pursuit, "evolve", lambda *_: None)
    monkeypatch.setattr(selecting, "_FEW", 0)
    assert check_all(kind, range(100, 108))["delayed"]


@pytest.mark.parametrize("kind", ["calendars", "calendars progress choices"])
def test_without_the_solver(kind, monkeypatch):
    for module in (pursuit, selecting):
        monkeypatch.setattr(module, "has_solver", lambda: False)
    assert check_all(kind, SEEDS, proves=False)["delayed"]


def test_any_use_of_the_floats_keeps_the_capacities():
    """Each activity in turn is held back to its late start, and the levelled order pushes the rest on."""
    tried = 0
    for seed, late in product(range(40), range(4)):
        project = random_plan(seed)
        levelled = level(project).schedule
        row, activities = levelled.activities[late], list(levelled.project.activities)
        activities[late] = replace(row.activity, not_before=row.late_start_date)
        if row.total_float and row.activity.duration:
            pushed = schedule(replace(levelled.project, activities=activities))
            trial = Trial(project, {each.id for each in activities})
            assert pushed[row.id].es > row.es and pushed.duration == levelled.duration
            assert trial.is_valid(places_in(pushed, trial))
            tried += 1
    assert tried > 20

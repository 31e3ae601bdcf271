"""Random projects give the same times as a scheduler that tries every moment."""

from dataclasses import replace
from itertools import pairwise, product

import pytest

from tests.support.brute import Brute
from tests.support.projects import MONDAY, random_project
from xlcpm.common.errors import InfeasibleError
from xlcpm.engine import schedule

WINDOW = 130


def rows(project):
    try:
        return {timing.id: tuple(timing[1:7]) for timing in schedule(project).activities}
    except InfeasibleError:
        return None


@pytest.mark.parametrize("calendars", [False, True], ids=["undated", "mixed calendars"])
@pytest.mark.parametrize("loops", [False, True], ids=["no loops", "maximum lags"])
def test_times_floats_and_feasibility(calendars, loops):
    feasible = 0
    for seed in range(300):
        project = random_project(seed, calendars, loops)
        found = rows(project)
        assert found == Brute(project, WINDOW).rows(), f"seed {seed}"
        feasible += found is not None
    assert 100 < feasible < 280 if loops else feasible == 300


def test_the_brute_force_itself_finds_the_least_of_all_schedules():
    compared = 0
    for seed in range(150):
        project = random_project(seed, calendars=True, loops=True, limits=False)
        brute = Brute(project, 18)
        if len(project.activities) > 3 or brute.q > 1:
            continue
        options = [[start for start in finishes if start >= 0] for finishes in brute.finishes.values()]
        tried = (dict(zip(brute.finishes, starts, strict=True)) for starts in product(*options))
        valid = [starts for starts in tried if all(all(brute.kept(link, starts)) for link in project.links)]
        least = {name: min(starts[name] for starts in valid) for name in brute.finishes} if valid else None
        assert brute.early() == least
        compared += bool(valid)
    assert compared > 10


@pytest.mark.parametrize("loops", [False, True])
def test_on_one_calendar_dated_equals_undated_in_working_days(loops):
    for seed in range(300):
        undated = random_project(seed, loops=loops)
        expected = rows(undated)
        if expected is None:
            assert rows(replace(undated, start=MONDAY)) is None
            continue
        dated = schedule(replace(undated, start=MONDAY.replace(day=1 + seed % 7)))
        found = {t.id: (*map(dated.working_days, t[1:5]), *t[5:7]) for t in dated.activities}
        assert found == expected, f"seed {seed}"


@pytest.mark.parametrize("calendars", [False, True])
def test_each_step_of_a_critical_path_is_a_link_that_allows_no_earlier_start(calendars):
    steps = 0
    for seed in range(200):
        project = random_project(seed, calendars)
        result, brute = schedule(project), Brute(project, WINDOW)
        early = brute.early()
        for path in result.critical_paths:
            assert result[path[-1]].ef == result.end
            for before, after in pairwise(path):
                sooner = early | {after: max(s for s in brute.finishes[after] if s < early[after])}
                links = [k for k in project.links if (k.predecessor, k.successor) == (before, after)]
                assert not all(brute.kept(link, sooner)[0] for link in links), f"seed {seed}"
                steps += 1
    assert steps > 100


def test_the_critical_paths_hold_just_the_activities_with_no_float():
    for seed in range(300):
        result = schedule(random_project(seed, limits=False))
        on_paths = {name for path in result.critical_paths for name in path}
        assert on_paths == {timing.id for timing in result.activities if timing.critical}, f"seed {seed}"

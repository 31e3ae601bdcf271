"""Schedules without dates, and the faults that users have met in other schedulers."""

from fractions import Fraction

import pytest

from tests.support.projects import project
from xlcpm.common.errors import InfeasibleError, InputError
from xlcpm.engine import schedule
from xlcpm.model import Activity, Link, Project


def critical(result):
    return [timing.id for timing in result.activities if timing.critical]


def test_parallel_critical_work_is_not_added_up():
    result = schedule(project("A 2, B 4 A, C 4 A, D 1 B C"))
    assert result.duration == 7
    assert result.critical_paths == [["A", "B", "D"], ["A", "C", "D"]]


def test_floats_are_taken_for_the_decimals_they_stand_for():
    result = schedule(Project([Activity("A", 0.1), Activity("B", 0.2), Activity("C", 0.3)], [Link("A", "B")]))
    assert result.duration == Fraction(3, 10)
    assert critical(result) == ["A", "B", "C"]


def test_sixths_add_up():
    assert schedule(project("A 13/6, B 5/6 A, C 3")).critical_paths == [["A", "B"], ["C"]]


@pytest.mark.parametrize(
    ("kind", "lag", "start"),
    [("FS", 2, 7), ("FS", -1, 4), ("SS", 2, 2), ("FF", 2, 4), ("SF", 4, 1), ("SS", -3, 0)],
)
def test_each_link_type(kind, lag, start):
    assert schedule(project("A 5, B 3", Link("A", "B", kind, lag)))["B"].es == start


def test_free_float_ends_where_a_successor_would_move():
    result = schedule(project("A 1, B 1 A, C 6, D 1 B C"))
    assert (list(result.total_floats), list(result.free_floats)) == ([4, 4, 0, 0], [0, 4, 0, 0])


def test_a_closing_milestone_does_not_double_the_paths():
    assert schedule(project("S 0, A 3 S, M 0 A")).critical_paths == [["S", "A", "M"]]


def test_paths_stop_at_the_cap_however_many_there_are():
    ladder = ["a0 1, b0 1", *(f"{x}{n} 1 a{n - 1} b{n - 1}" for n in range(1, 60) for x in "ab")]
    result = schedule(project(", ".join(ladder)))
    assert len({tuple(path) for path in result.critical_paths}) == 100
    assert result.has_more_paths
    assert len(result.critical_links) == len(result.project.links)


def test_a_chain_far_deeper_than_the_stack_in_reverse_order_and_as_one_loop():
    size = 20_000
    activities = [Activity(str(n), 1) for n in reversed(range(size))]
    links = [Link(str(n), str(n + 1), max_lag=0) for n in range(size - 1)]
    activities[0].not_before = size + 4
    result = schedule(Project(activities, links))
    assert result["0"].es == 5
    assert [len(loop.members) for loop in result.loops] == [size]
    assert result.times.forward.evaluations <= 3 * 2 * size


def test_a_missed_deadline_moves_no_early_time_and_shows_as_negative_float():
    plan = project("A 4, B 3 A, C 9")
    plan.activities[1].deadline = 5
    result = schedule(plan)
    assert [(timing.es, timing.total_float) for timing in result.activities] == [(0, -2), (4, -2), (0, 0)]
    assert list(map(str, result.warnings)) == ["B ends on day 7, and misses its deadline by 2 days."]


@pytest.mark.parametrize(("deadline", "room", "warnings"), [(5, -2, 1), (7, 0, 0), (30, 0, 0)])
def test_a_project_deadline_counts_only_where_it_is_earlier_than_the_end(deadline, room, warnings):
    result = schedule(project("A 4, B 3 A", deadline=deadline))
    assert (result["A"].total_float, len(result.warnings)) == (room, warnings)


def test_the_horizon_is_inclusive():
    assert schedule(project("A 4, B 3 A", horizon=7)).duration == 7
    with pytest.raises(InfeasibleError, match="takes 7 days to complete B"):
        schedule(project("A 4, B 3 A", horizon=6))


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        (project("A 2, B 3 A, A 4 B"), '"A" is used 2 times'),
        (project("A 2, B 3 Z"), 'no activity "Z"'),
        (project("A -2"), "negative duration"),
        (Project([]), "no activities"),
        (project("A 2, B 3", Link("A", "B", "XX")), "no link type"),
        (project("A 2, B 3", Link("A", "B", lag=1, calendar="Nights")), 'no calendar "Nights"'),
        (project("A 2", calendar="Standard"), "start date"),
        (project("A 2", Link("A", "A", "SS")), "linked to itself"),
    ],
)
def test_a_project_made_in_code_is_checked_too(plan, message):
    with pytest.raises(InputError, match=message):
        schedule(plan)

"""Loops that settle, and the words for those that cannot."""

import re
from dataclasses import replace
from datetime import date
from fractions import Fraction

import pytest

import xlcpm
from tests.support.data import CASES
from tests.support.projects import MONDAY, project, random_project
from xlcpm.analysis import loops
from xlcpm.common.errors import InfeasibleError
from xlcpm.engine import schedule
from xlcpm.engine.cpm.cycles import Cycle
from xlcpm.model import Calendar, Link

WEDNESDAY = date(2027, 3, 3)


def rental(hire, **settings):
    return project("A 4, B 5 A", Link("A", "B", "SF", 0, hire, "Elapsed"), start=WEDNESDAY, **settings)


def refusal(plan):
    with pytest.raises(InfeasibleError) as caught:
        schedule(plan)
    return caught.value


@pytest.fixture(scope="module")
def paper():
    return schedule(xlcpm.read(CASES / "loops.xlsx"))


def test_the_papers_times_and_critical_loops(paper):
    assert [paper[event].es for event in "s123456789r"] == [0, 3, 5, 8, 9, 6, 11, 9, 11, 16, 16]
    assert [("".join(sorted(loop.members)), loop.critical) for loop in paper.loops] == [
        ("1234", True),
        ("789r", True),
    ]


def test_the_papers_counts(paper):
    loop_finder, traditional = loops.compare(paper.times)
    assert (loop_finder.evaluations, traditional.evaluations, traditional.sweeps) == (89, 190, 10)


def test_the_connectivity_matrix():
    result = schedule(project("A 1, B 1 A, C 1, D 1 C", Link("B", "C", max_lag=2)))
    assert loops.connectivity(result.times) == [[0, 1, 2, 2], [0, 2, 1, 2], [0, 1, 2, 1], [0, 0, 0, 0]]


def test_both_counted_methods_end_at_the_schedulers_times():
    compared = 0
    for seed in range(200):
        try:
            times = schedule(random_project(seed, calendars=True, loops=True)).times
        except InfeasibleError:
            continue
        for run in loops.compare(times):
            assert run.early == times.early[::2]
            compared += 1
    assert compared > 150


def test_the_traditional_method_is_left_out_past_its_limits(paper, monkeypatch):
    assert loops.run_traditional(paper.times, most=100) is None
    monkeypatch.setattr(loops, "MOST_ARCS", 18)
    assert loops.compare(paper.times).traditional is None


def test_the_machine_waits_for_monday():
    [loop] = schedule(rental(11)).loops
    assert loop.critical
    assert [wait.sentence for wait in loop.waits] == [
        "A could start on Wed 3 Mar 2027, but waits until Mon 8 Mar 2027 "
        "so that B ends within 11 days of its start."
    ]


def test_a_loop_that_a_link_drives_is_not_critical_though_a_member_waits():
    result = schedule(project("Form 2, Steel 9, Pour 1 Steel, Strip 8 Form", Link("Form", "Pour", max_lag=2)))
    [loop] = result.loops
    assert (loop.critical, [wait[:3] for wait in loop.waits]) == (False, [("Form", 0, 5)])
    assert result.critical_paths == [["Steel", "Pour", "Form", "Strip"]]


def test_a_circle_that_leads_make_possible_is_an_ordinary_loop():
    result = schedule(project("A 2, B 3 A", Link("B", "A", lag=-5)))
    assert (result.duration, len(result.loops), result.warnings) == (5, 1, [])


def test_a_circle_of_milestones_holds_but_is_pointed_out():
    assert "circle" in str(schedule(project("A 0 B, B 0 A")).warnings[0])


def test_deadlines_are_left_out_of_late_times_where_a_loop_fits_no_earlier():
    calendar = Calendar("Standard", extra_days=frozenset({date(2027, 3, 13), date(2027, 3, 14)}))
    result = schedule(rental(9, calendars=[calendar], deadline=date(2027, 3, 10)))
    assert (result["A"].start_date, result["A"].total_float) == (date(2027, 3, 8), 0)
    assert "by 6 working days" in str(result.warnings[0])
    assert "leave the deadlines out" in str(result.warnings[1])


def test_a_loop_waits_years_for_the_one_weekend_that_is_worked():
    calendar = Calendar("Standard", extra_days=frozenset({date(2033, 3, 12), date(2033, 3, 13)}))
    assert schedule(rental(9, calendars=[calendar]))["A"].start_date == date(2033, 3, 7)


@pytest.mark.parametrize("miss", [1, Fraction(1, 1000), Fraction(1, 10**9)])
@pytest.mark.parametrize("country", [None, "US"])
def test_the_work_to_refuse_does_not_grow_as_the_miss_shrinks(miss, country, monkeypatch):
    rounds, trace = [], Cycle._trace
    monkeypatch.setattr(Cycle, "_trace", lambda *args: rounds.append(1) or trace(*args))
    error = refusal(rental(11 - miss, calendars=[Calendar("Standard", country=country)]))
    assert error.cycle == ["A", "B"]
    assert "Raise the maximum lag to 11 days" in str(error)
    assert ("10 years" in str(error)) == bool(country)
    assert len(rounds) < (20_000 if country else 200)


def test_on_one_calendar_the_miss_is_the_length_of_the_cycle():
    plan = project("A 4, B 5 A", Link("A", "B", "SF", 0, Fraction(8999, 1000)))
    for each, days in (plan, "days"), (replace(plan, start=MONDAY), "working days"):
        assert f"misses by 0.001 {days}. Raise the maximum lag to 9 {days}" in str(refusal(each))


def test_every_circle_is_named_at_once_but_no_sound_loop():
    error = refusal(project("A 1 B, B 1 A, C 1 B, D 1 C, E 1 D F, F 1 E", Link("C", "D", max_lag=1)))
    assert error.cycle == ["A", "B"]
    assert re.findall(r"circle, (.*?),", str(error)) == ["A → B → A", "E → F → E"]
    assert "C" not in str(error)


def test_a_critical_path_runs_through_a_negative_arc_that_is_in_no_loop():
    arcs = [Link("1", "2", lag=3), Link("2", "3", lag=-2), Link("3", "4", lag=9)]
    result = schedule(project("1 0, 2 0, 3 0, 4 0", *arcs, event_network=True))
    assert (result.duration, result.critical_paths) == (10, [["1", "2", "3", "4"]])


def test_limits_that_fit_alone_but_never_together_are_all_named():
    # A and B must share a week, and so must B and C: nine days in all.
    limits = [Link("A", "B", "SF", 0, 5, "Elapsed"), Link("B", "C", "SF", 0, 5, "Elapsed")]
    # A limit that is far away must not put the verdict off until everything has moved.
    far = Link("First", "C", "SS", 0, 10**6)
    for limit in limits:
        assert schedule(project("A 3, B 2 A, C 3 B", limit, start=MONDAY)).duration >= 8
    error = refusal(project("First 1, A 3, B 2 A, C 3 B", *limits, far, start=MONDAY))
    assert error.cycle == ["A", "B", "C"]
    assert "never together" in str(error)
    assert "B ends within 5 days of A's start" in str(error)
    assert "C ends within 5 days of B's start" in str(error)


def test_the_shortest_circle_through_the_slip_is_named_link_by_link():
    error = refusal(project("A 1 E, B 5 A, C 5 B, D 5 C, E 1 D A, F 1 E"))
    assert error.cycle == ["A", "E"]
    assert list(map(str, error.problems[1:])) == ["E follows A.", "A follows E."]


def test_a_circle_across_calendars_is_still_a_plain_circle():
    plan = project("A 1 B, B 1 A", start=MONDAY)
    plan.activities[0].calendar = "Elapsed"
    assert "form a circle, A → B → A" in str(refusal(plan))

"""Constraints, and the kinds of activity and the rules of P6 and MS Project, worked out by hand."""

from dataclasses import replace

import pytest

from tests.support.projects import MONDAY, changed, days_of, march, project
from xlcpm.common.errors import InputError
from xlcpm.engine import schedule
from xlcpm.model import ELAPSED, Constraint, Group, Link, Rules, TypedDates


def constrained(kind, day, **rules):
    plan = project("A 3, B 2 A, C 10", start=MONDAY, rules=Rules(**rules))
    return schedule(changed(plan, B={"constraints": [Constraint(kind, day and march(day))]}))


@pytest.mark.parametrize(
    ("kind", "day", "days", "floats", "warning"),
    [
        ("start_by", 8, (4, 5), (2, 2), None),
        (
            "start_by",
            3,
            (4, 5),
            (-1, -1),
            "B starts on Thu 4 Mar 2027, and misses its constraint by 1 working day.",
        ),
        ("start_on", 8, (8, 9), (2, 0), None),
        ("finish_not_before", 7, (5, 8), (5, 4), None),
        ("finish_on", 10, (9, 10), (3, 0), None),
        ("finish_by", 4, (4, 5), (-1, -1), "B ends on Fri 5 Mar 2027, and misses its constraint"),
        ("must_start", 2, (2, 3), (-2, 0), "The constraint of B breaks 1 link: B follows A."),
        ("must_finish", 9, (8, 9), (2, 0), None),
        ("as_late_as_possible", None, (11, 12), (5, 0), None),
    ],
)
def test_each_type(kind, day, days, floats, warning):
    result = constrained(kind, day)
    assert (days_of(result["B"]), (result["A"].total_float, result["B"].total_float)) == (days, floats)
    assert [each.message.startswith(warning) for each in result.warnings] == [True] * bool(warning)


def test_a_rule_lets_constraints_win_against_links():
    assert days_of(constrained("finish_by", 4, constraints_break_links=True)["B"]) == (3, 4)
    assert days_of(constrained("deadline", 4, constraints_break_links=True)["B"]) == (4, 5)


@pytest.mark.parametrize(("rule", "starts"), [("free_float", [1, 4]), ("total_float", [8, 11])])
def test_as_late_as_possible_both_ways(rule, starts):
    plan = project("A 3, B 2 A, C 10", start=MONDAY, rules=Rules(as_late_as_possible=rule))
    result = schedule(changed(plan, A={"constraints": [Constraint("as_late_as_possible")]}))
    assert [result[name].start_date.day for name in "AB"] == starts


@pytest.mark.parametrize(
    ("kind", "days"), [("must_start", [(10, 12), (15, 16)]), ("finish_on", [(1, 3), (9, 10)])]
)
def test_the_constraint_of_a_summary_binds_its_first_or_last_activities(kind, days):
    phase = Group("S", members=["A", "B"], constraints=[Constraint(kind, march(10))])
    assert (
        list(map(days_of, schedule(project("A 3, B 2 A", start=MONDAY, groups=[phase])).activities)) == days
    )


@pytest.mark.parametrize(("kind", "words"), [("start_on", "has no date"), ("soon", "is no type")])
def test_a_constraint_that_means_nothing_is_refused(kind, words):
    with pytest.raises(InputError, match=words):
        constrained(kind, None)


def test_a_later_deadline_can_take_the_place_of_the_end():
    plan = project("A 3", start=MONDAY, deadline=march(5))
    assert [
        schedule(replace(plan, rules=Rules(deadline_is_end=on)))["A"].total_float for on in (False, True)
    ] == [0, 2]


@pytest.mark.parametrize(
    ("kind", "day", "late_finish"), [(None, 5, 14), ("start_milestone", 8, 12), ("finish_milestone", 5, 12)]
)
def test_kinds_of_milestone(kind, day, late_finish):
    plan = changed(
        project("A 5, M 0 A, B 14", start=MONDAY),
        A={"calendar": ELAPSED},
        B={"calendar": ELAPSED},
        M={"kind": kind},
    )
    result = schedule(replace(plan, deadline=march(13) if kind == "start_milestone" else None))
    assert (result["M"].start_date.day, result["A"].late_finish_date.day) == (day, late_finish)


def test_a_level_of_effort_spans_its_links_and_drives_nothing():
    plan = project("A 2, B 3 A, C 1 B, L 50", Link("B", "L", "SS"), Link("C", "L", "FF"), start=MONDAY)
    result = schedule(changed(plan, L={"kind": "level_of_effort"}))
    assert (days_of(result["L"]), result["L"].critical, result.duration) == ((3, 8), False, 6)


@pytest.mark.parametrize(
    ("dated", "warns"),
    [
        ({"not_before": march(3)}, False),
        ({"not_before": march(4)}, True),
        ({"constraints": [Constraint("finish_not_before", march(8))]}, False),
        ({"constraints": [Constraint("finish_not_before", march(9))]}, True),
        ({"constraints": [Constraint("must_start", march(5))]}, True),
    ],
)
def test_a_date_that_a_level_of_effort_does_not_keep_is_told(dated, warns):
    plan = project("A 2, B 3 A, C 1 B, L 50", Link("B", "L", "SS"), Link("C", "L", "FF"), start=MONDAY)
    result = schedule(changed(plan, L={"kind": "level_of_effort", **dated}))
    assert days_of(result["L"]) == (3, 8)
    assert ["L is a level of effort" in each.message for each in result.warnings] == [True] * warns


def test_a_manual_task_keeps_its_dates_and_has_float():
    manual = {"kind": "manual", "typed": TypedDates(march(2), march(4))}
    result = schedule(changed(project("A 3, B 1 A, C 1 B, D 9", start=MONDAY), B=manual))
    assert (days_of(result["B"]), days_of(result["C"]), result["B"].total_float) == ((2, 4), (5, 5), 4)
    assert "The typed start of B breaks 1 link" in result.warnings[0].message


def test_a_levelling_delay_is_elapsed_time_both_ways():
    result = schedule(changed(project("A 5, B 1 A", start=MONDAY), B={"delay": 3}))
    assert (days_of(result["B"]), result["A"].total_float) == ((9, 9), 0)


@pytest.mark.parametrize(("rule", "room"), [("members", 1), ("finish", 6), ("smaller", 1)])
def test_the_total_float_of_a_summary(rule, room):
    plan = project(
        "A 1, B 4, C 8 A, D 10", groups=[Group("S", members=["A", "B"])], rules=Rules(total_float=rule)
    )
    assert schedule(plan).outline[0].timing.total_float == room


def test_a_summary_ends_with_a_member_whose_finish_a_link_only_matches_in_working_time():
    plan = project(
        "A 7, B 1, C 1",
        Link("A", "B", "FF"),
        Link("S", "C"),
        start=MONDAY,
        groups=[Group("S", members=["A", "B"])],
    )
    result = schedule(changed(plan, A={"calendar": ELAPSED}, C={"calendar": ELAPSED}))
    assert list(map(days_of, result.activities)) == [(1, 7), (5, 5), (8, 8)]

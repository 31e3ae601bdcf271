"""Plans under way, worked out by hand."""

from dataclasses import replace
from fractions import Fraction

import pytest

from tests.support.projects import MONDAY, changed, days_of, march, project
from xlcpm.common.errors import InputError
from xlcpm.engine import schedule
from xlcpm.engine.cpm import expansion
from xlcpm.model import Actuals, Group, Link, Rules, TypedDates


def update(status=9, *links, text="A 3, B 4 A, C 2, D 5 B C", rules=None, groups=(), **reports):
    plan = project(text, *links, start=MONDAY, status_date=status and march(status), groups=groups)
    plan = changed(plan, **{name: {"actuals": report} for name, report in reports.items()})
    return schedule(replace(plan, rules=rules or Rules()))


def messages(result):
    return [warning.message for warning in result.warnings]


WEEK_2 = {"A": Actuals(march(1), march(4)), "B": Actuals(march(5), percent=50, remaining=3)}


def test_a_weekly_update():
    result = update(9, Link("A", "C", lag=4), **WEEK_2)
    assert list(map(days_of, result.activities)) == [(1, 4), (5, 12), (11, 12), (15, 19)]
    assert [(row.state, row.percent, row.remaining, row.critical) for row in result.activities[:3]] == [
        ("finished", 100, 0, False),
        ("started", 50, 3, True),
        ("not_started", 0, 2, True),
    ]
    assert (result["B"].remaining_start_date, result["B"].remaining_start) == (march(10), 9)
    assert (result.critical_paths, result.driving_chain) == ([["B", "D"], ["C", "D"]], ["A", "B", "D"])
    assert not result.warnings and not result.out_of_sequence


def test_with_no_status_date_progress_is_shown_and_moves_nothing():
    shown, plain = update(None, **WEEK_2), update(None)
    assert [row[1:] for row in shown.activities] == [row[1:] for row in plain.activities]
    assert (shown["A"].state, shown["A"].critical, shown["B"].percent) == ("finished", True, 50)


def test_a_missing_date_is_the_typed_or_the_planned_one_up_to_the_status_date():
    result = update(7, A=Actuals(percent=100), B=Actuals(status="finished"), D=Actuals(percent=20))
    assert [days_of(result[name]) for name in "ABD"] == [(1, 3), (4, 5), (5, 15)]
    typed = {"actuals": Actuals(percent=100), "typed": TypedDates(march(2), march(8))}
    plan = changed(project("A 3", start=MONDAY, status_date=march(20)), A=typed)
    assert days_of(schedule(plan)["A"]) == (2, 8)


def test_a_finished_project_ends_with_its_last_work():
    result = update(20, text="M 0, A 3 M", M=Actuals(percent=100), A=Actuals(march(1), march(4)))
    assert (result.finish_date, result.duration, result.critical_paths) == (march(4), 4, [])
    assert (days_of(result["M"]), result.driving_chain) == ((1, 1), ["M", "A"])


def test_a_milestone_that_is_due_waits_for_the_next_working_day():
    assert days_of(update(5, text="A 3, M 0 A", A=Actuals(march(1), march(3)))["M"]) == (8, 8)


@pytest.mark.parametrize(
    ("rule", "days", "paths"), [("retain", (9, 9), [["A", "C"]]), ("override", (4, 4), [["A"]])]
)
def test_finished_work_passes_on_the_dates_of_what_it_ran_ahead_of(rule, days, paths):
    done = Actuals(march(1), march(2))
    result = update(3, text="A 3, B 2 A, C 1 B", rules=Rules(rule), B=done)
    assert (days_of(result["C"]), result.critical_paths) == (days, paths)
    assert [link.label for link in result.out_of_sequence] == ["A→B"]


@pytest.mark.parametrize(("start", "count"), [(2, 1), (3, 0), (4, 0)])
def test_work_may_begin_on_the_day_that_its_predecessor_ends(start, count):
    assert len(update(A=Actuals(march(1), march(3)), B=Actuals(march(start))).out_of_sequence) == count


def test_an_actual_date_in_the_future_holds_and_is_named():
    reports = {"text": "A 3, B 1 A", "A": Actuals(march(1), march(10))}
    result = update(3, **reports)
    assert days_of(result["B"]) == (11, 11)
    [message] = messages(result)
    assert message.startswith("The actual finish of A, Wed 10 Mar 2027, lies after the status date.")
    assert days_of(update(3, rules=Rules(waits_for_future_actuals=False), **reports)["B"]) == (4, 4)


@pytest.mark.parametrize(("status", "room", "count"), [(3, 2, 0), (9, 8, 1)])
def test_a_maximum_lag_from_an_actual_date_limits_the_float_until_it_is_broken(status, room, count):
    result = update(status, Link("A", "B", max_lag=2), text="A 3, B 1, C 9", A=Actuals(march(1), march(3)))
    assert result["B"].total_float == room
    assert ["maximum lag is left out" in message for message in messages(result)] == [True] * count


def test_a_summary_weighs_its_members_by_duration():
    groups = [Group("All", members=["A", "B", "C"]), Group("Done", members=["A"])]
    rows = {row.subject.id: row.timing for row in update(groups=groups, **WEEK_2).outline}
    assert (rows["All"].state, rows["All"].percent, rows["All"].critical) == (
        "started",
        Fraction(500, 9),
        True,
    )
    assert (rows["Done"].state, rows["Done"].critical, days_of(rows["Done"])) == ("finished", False, (1, 4))


@pytest.mark.parametrize("saving", [0, 5000], ids=["junction", "pairs"])
def test_what_follows_a_summary_waits_for_all_of_it(saving, monkeypatch):
    monkeypatch.setattr(expansion, "WORTH_A_JUNCTION", saving)
    groups = [Group("S", members=["A", "B", "C"]), Group("T", members=["D", "E"])]
    text, done = "A 3, B 1 A, C 1, D 1, E 2", Actuals(march(1), march(1))
    result = update(1, Link("S", "T"), text=text, groups=groups, rules=Rules("override"), B=done)
    assert (days_of(result["E"]), result.critical_paths) == ((5, 8), [["A", "E"]])
    assert result.driving_chain == ["A", "E"]


def test_remaining_work_can_follow_the_work_done_or_resume_later():
    rules = Rules(remaining_work="after_work_done")
    result = update(20, text="A 4, B 1", rules=rules, A=Actuals(march(2), percent=50))
    assert (days_of(result["A"]), result["A"].late_start_date, days_of(result["B"])) == (
        (2, 5),
        march(2),
        (1, 1),
    )
    assert days_of(schedule(changed(result.project, A={"resume": march(10)}))["A"]) == (2, 11)


@pytest.mark.parametrize(
    ("report", "words"),
    [
        (Actuals(march(3), march(2)), "before its actual start"),
        (Actuals(percent=101), "between 0% and 100%"),
        (Actuals(remaining=-1), "is negative"),
    ],
)
def test_impossible_progress_is_refused(report, words):
    with pytest.raises(InputError, match=words):
        update(A=report)

"""What the Python API adds to the engine."""

from datetime import date
from decimal import Decimal

import pytest

import xlcpm
from tests.support.data import CASES


def test_alternatives_are_never_all_scheduled_at_once_nor_picked_in_silence():
    house = xlcpm.read(CASES / "house.csv")
    first, named = xlcpm.schedule(house), xlcpm.schedule(house, choose=["PILE", "PANEL", "EARLY"])
    assert (first.duration, named.duration) == (37, 28)
    assert "SLAB" in str(first.warnings[0])
    assert named.warnings == []


def test_a_guessed_code_page_is_among_the_warnings(tmp_path):
    (path := tmp_path / "plan.csv").write_bytes("ID,Name,Duration\nA,Fundación,2\n".encode("cp1252"))
    assert any("--encoding" in str(warning) for warning in xlcpm.read(path).warnings)
    assert xlcpm.read(path, encoding="cp1252").activities[0].name == "Fundación"


@pytest.mark.parametrize("name", ["plan.xer", "plan.xml"])
def test_floats_are_exported_as_the_decimals_that_they_show(tmp_path, name):
    first, begun = date(2027, 3, 1), xlcpm.Actuals(date(2027, 3, 1), percent=12.5, cost=5.5)
    agreed = xlcpm.Baseline(first, date(2027, 3, 5), 4.5, 10.1)
    dig = xlcpm.Activity(
        "Dig", 4.5, cost=10.1, actuals=begun, baseline=agreed, demands=[xlcpm.Demand("Ann", 0.1)]
    )
    project = xlcpm.Project([dig], start=first, status_date=first, resources=[xlcpm.Resource("Ann", 0.3)])
    xlcpm.export(project, tmp_path / name)
    back = xlcpm.read(tmp_path / name)
    (again,) = back.activities
    amounts = again.cost, again.actuals.cost, again.demands[0].amount, back.resources[0].capacity
    assert list(map(float, amounts)) == [10.1, 5.5, 0.1, 0.3]


def test_a_misspelt_rule_or_state_is_not_taken_for_the_default():
    with pytest.raises(xlcpm.InputError, match="'retain' or 'override'"):
        xlcpm.Rules(out_of_sequence="Override")
    with pytest.raises(xlcpm.InputError, match="not_started, started or finished"):
        xlcpm.schedule(xlcpm.Project([xlcpm.Activity("A", 1, actuals=xlcpm.Actuals(status="done"))]))


def test_a_levelled_schedule_can_be_checked_simulated_and_tracked_against():
    lifts = [xlcpm.Activity(name, 2, demands=[xlcpm.Demand("Crane")]) for name in "AB"]
    project = xlcpm.Project(lifts, start=date(2027, 3, 1))
    levelled = xlcpm.level(project).schedule
    assert xlcpm.simulate(levelled, spread=(0, 0), runs=2).finish.mean == 4
    assert xlcpm.check(levelled).checks[0].passed and not xlcpm.check(project).checks[0].passed
    assert xlcpm.track(project, against=levelled).slip == -2


def test_decimals_are_numbers_and_nan_is_none():
    assert xlcpm.schedule(xlcpm.Project([xlcpm.Activity("A", Decimal("4.5"))])).duration == 4.5
    with pytest.raises(xlcpm.InputError, match="where a number belongs"):
        xlcpm.schedule(xlcpm.Project([xlcpm.Activity("A", float("nan"))]))


def test_columns_give_the_schedule_that_objects_give_and_are_copied():
    read = xlcpm.read(CASES / "building.csv")
    work = {name: [getattr(each, name) for each in read.activities] for name in ("id", "duration")}
    links = {name: [getattr(each, name) for each in read.links] for name in ("predecessor", "successor")}
    project = xlcpm.Project.from_columns(work, links, deadline=40)
    first = xlcpm.schedule(project)
    work["duration"][0] += 10
    project.activities[0].duration += 1
    assert first.total_floats == [room - 4 for room in xlcpm.schedule(read).total_floats]
    assert first.activities[0].activity.duration == read.activities[0].duration
    assert xlcpm.schedule(project).duration == 45


@pytest.mark.parametrize(
    ("work", "fault"),
    [
        ({"id": "AB", "days": [1, 2]}, 'no field "days"'),
        ({"id": "AB"}, "include id and duration"),
        ({"id": "AB", "duration": [1]}, "equally long"),
        ({}, "no activities"),
    ],
)
def test_faulty_columns_are_refused(work, fault):
    with pytest.raises(xlcpm.InputError, match=fault):
        xlcpm.schedule(xlcpm.Project.from_columns(work, {}))


def test_columns_are_scheduled_without_making_an_object_for_each_row():
    project = xlcpm.Project.from_columns(
        {"id": "AB", "duration": [1, 2]}, {"predecessor": "B", "successor": "A"}
    )
    result = xlcpm.schedule(project)
    assert result.total_floats == [0, 0]
    assert not any(
        rows.is_made for each in (project, result.project) for rows in (each.activities, each.links)
    )

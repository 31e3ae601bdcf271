"""Summaries, choices and shares as they are stated, and junctions against a link for each pair."""

from datetime import date
from fractions import Fraction

import pytest

import xlcpm
from tests.reading.tables import read
from tests.support.outlines import outlined_table
from xlcpm import Activity, Constraint, Group, Link, Project
from xlcpm.engine.cpm import expansion


def everything(project):
    try:
        result = xlcpm.schedule(project)
    except xlcpm.InfeasibleError:
        return None
    rows = [(line.subject.id, line.timing[1:]) for line in result.outline]
    links = list(result.links())
    return rows, result.critical_paths, links, sorted(result.loops), result.warnings, list(result.free_floats)


def readable(count, **kinds):
    """Some random links are refused, as they depend on which activity of a summary comes first."""
    for seed in range(count):
        try:
            yield read(outlined_table(seed, **kinds), start="2027-03-03" if kinds.get("calendars") else None)
        except xlcpm.InputError as error:
            assert "depends on which activity" in str(error)


@pytest.mark.parametrize("calendars", [False, True])
@pytest.mark.parametrize("maximum_lags", [False, True])
def test_junctions_change_no_result(monkeypatch, calendars, maximum_lags):
    projects = list(readable(200, calendars=calendars, maximum_lags=maximum_lags))
    in_pairs = list(map(everything, projects))
    monkeypatch.setattr(expansion, "WORTH_A_JUNCTION", 0)
    assert sum(len(expansion.expand(each).activities) > len(each.activities) for each in projects) > 50
    for project, expected in zip(projects, in_pairs, strict=True):
        assert everything(project) == expected


@pytest.mark.parametrize("method", ["enumerate", "solver"])
def test_junctions_change_no_variant(monkeypatch, method):
    def frontier(project):
        found = xlcpm.find_variants(project, method=method).variants
        assert all(each.schedule.duration == each.duration for each in found)
        return [(each.cost, each.duration, each.dropped) for each in found]

    projects = list(readable(30, choices=True, calendars=True))
    in_pairs = list(map(frontier, projects))
    monkeypatch.setattr(expansion, "WORTH_A_JUNCTION", 0)
    assert len(projects) > 10 and list(map(frontier, projects)) == in_pairs


def phases(size, *links):
    activities = [Activity(f"{phase}{n}", 1 + n % 3) for phase in "PQ" for n in range(size)]
    groups = [Group(phase, members=[f"{phase}{n}" for n in range(size)]) for phase in "PQ"]
    return Project(activities, links, groups=groups)


def test_a_link_between_large_summaries_costs_what_a_milestone_would():
    result = xlcpm.schedule(phases(3000, Link("P", "Q", lag=2)))
    assert len(result.times.network.lags) == 6000
    assert (result.duration, len(result.activities), result.critical_paths[0]) == (8, 6000, ["P2", "Q2"])
    assert [line.subject.id for line in result.outline][3000:3003] == ["P2999", "Q", "Q0"]


def test_a_circle_through_large_summaries_is_named():
    with pytest.raises(xlcpm.InfeasibleError, match=r"circle, P\d+ → the end of P → Q7 → P\d+,") as caught:
        xlcpm.schedule(phases(3000, Link("P", "Q"), Link("Q7", "P5")))
    assert caught.value.cycle == ["P5", "Q7"]


def test_a_program_states_choices_shares_and_constraints():
    activities = [
        Activity("Slab", 4, choice="Base", chosen=True),
        Activity("Piles", 8, choice="Base"),
        Activity("Frame", 3),
        Activity("Roof", 2, constraints=[Constraint("deadline", date(2027, 3, 15))]),
    ]
    shell = Group("Shell", members=["Roof"], constraints=[Constraint("not_before", date(2027, 3, 15))])
    links = [Link("Base", "Frame", "SS", lag_share=Fraction(1, 2))]
    result = xlcpm.schedule(Project(activities, links, date(2027, 3, 1), groups=[shell]))
    assert (result["Frame"].es, result["Roof"].start_date) == (2, date(2027, 3, 15))
    assert result["Roof"].total_float == -1


@pytest.mark.parametrize(
    ("link", "words"),
    [
        (Link("P", "P1"), "lies under the summary"),
        (Link("P", "Q", lag_share=0.5), "no duration to take a share of"),
        (Link("P", "Q", "FF"), "finishes last"),
        (Link("P", "Nobody"), 'no activity "Nobody"'),
        (Link("Nobody", "Q", lag_share=1), 'no activity "Nobody"'),
        (Link("P", "Q", "XY"), "is no link type"),
    ],
)
def test_what_a_program_states_wrongly_is_refused(link, words):
    with pytest.raises(xlcpm.InputError, match=words):
        xlcpm.schedule(phases(3, link))

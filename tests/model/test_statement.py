"""A project keeps what was typed, and a schedule keeps the project as it was."""

import copy
import pickle
from dataclasses import replace
from datetime import date
from fractions import Fraction

import pytest

import xlcpm
from tests.reading.tables import read
from xlcpm import Activity, Link, Project

PHASES = """ID|Duration|Predecessors|Outline Level
    P|||1
    A|2||2
    B|4||2
    Q||P FS+1|1
    C|1||2
    D|6|B SS+50%|2"""


def ends(links):
    return [f"{link.predecessor}>{link.successor}" for link in links]


def test_links_are_kept_as_typed_and_spelt_out_on_demand():
    project = read(PHASES)
    assert ends(project.stated_links) == ["B>D", "P>Q"]
    assert project.stated_links[0].lag_share == Fraction(1, 2)
    assert ends(project.links) == ["B>D", "A>C", "A>D", "B>C", "B>D"]
    assert (project.links[0].lag, project.links[0].share) == (2, Fraction(1, 2))
    assert ends(project.stated_links) == ["B>D", "P>Q"]


def test_estimates_constraints_and_units_are_kept():
    table = """ID|Optimistic (weeks)|Most likely (weeks)|Pessimistic (weeks)|Constraint type|Constraint date
        A|1|2|6|Start No Earlier Than|2027-03-08"""
    project = read(table, start="2027-03-01")
    [activity] = project.activities
    assert (activity.estimates, activity.duration) == ((5, 10, 30), Fraction(25, 2))
    [constraint] = activity.constraints
    assert (constraint.type, constraint.when, str(constraint.cell)) == (
        "not_before",
        date(2027, 3, 8),
        "Plan!F2",
    )
    assert project.table.units["likely"] == "week" and project.table.times["likely"].bare == 5


@pytest.mark.parametrize(
    ("edit", "duration"),
    [
        (lambda project: project, 11),
        (lambda project: replace(project, deadline=30), 11),
        (lambda project: replace(project, groups=()), 11),
        (copy.deepcopy, 11),
        (lambda project: pickle.loads(pickle.dumps(project)), 11),
        (lambda project: replace(project, links=[replace(link, lag=0) for link in project.links]), 10),
        (lambda project: replace(project, links=project.links[:1]), 8),
        (lambda project: replace(project, links=project.links + [Link("C", "D")]), 12),  # noqa: RUF005
        (lambda project: project.links.append(Link("C", "D")) or project, 12),
        (lambda project: setattr(project.links[4], "lag", 3) or project, 13),
        (lambda project: project.links.clear() or project, 6),
    ],
)
def test_what_a_program_does_to_the_links_counts(edit, duration):
    assert xlcpm.schedule(edit(read(PHASES))).duration == duration


def test_a_program_may_lift_what_a_summary_imposed():
    project = read("ID|Duration|Outline Level|Not before\nS||1|3\nA|1|2|")
    assert project.groups[0].constraints[0][:2] == ("not_before", 3)
    project.activities[0].not_before = None
    assert xlcpm.schedule(project).duration == 1


def wreck(project):
    for activity in project.activities:
        activity.id, activity.duration, activity.deadline, activity.cost = "gone", 99, 1, 99
    for link in [*project.stated_links, *project.links]:
        link.predecessor, link.lag = "gone", 99
    for parts in (project.activities, project.links, project.groups):
        parts.clear()
    project.deadline, project.start = 1, date(2030, 1, 1)


def seen(result):
    rows = [(line.subject, line.timing) for line in result.outline]
    return (
        rows,
        result.critical_paths,
        result.warnings,
        result.finish_date,
        list(result.links()),
        result.project,
    )


@pytest.mark.parametrize("table", [PHASES, "ID|Duration|Predecessors\nA|2|\nB|1|A\nC|1|"])
@pytest.mark.parametrize("run", [xlcpm.schedule, xlcpm.Schedule])
def test_a_later_edit_does_not_reach_a_schedule(table, run):
    project = read(table)
    result = run(project)
    wreck(project)
    assert seen(result) == seen(run(read(table)))


def test_a_later_edit_does_not_reach_a_search():
    ways = [Activity("Ship", 20, cost=1, choice="Way"), Activity("Fly", 2, cost=9, choice="Way")]
    project = Project([*ways, Activity("Fit", 1)], [Link("Way", "Fit")], groups=[], deadline=10)
    best = xlcpm.find_variants(project).best
    wreck(project)
    wreck(best.project)
    assert (best.chosen, best.keeps_deadline, best.schedule.critical_paths) == (
        ["Fly"],
        True,
        [["Fly", "Fit"]],
    )

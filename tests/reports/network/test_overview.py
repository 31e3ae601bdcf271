"""A plan with an outline begins with a diagram of its phases."""

import random
from dataclasses import replace
from datetime import date
from itertools import product

import pytest

from tests.reports.network.looking import assert_tidy, of_kind, pages_of, scheduled, words
from tests.support.data import PUBLIC, needs_public_data
from xlcpm.common.cells import Cell
from xlcpm.common.shapes import Box, Cluster, Line
from xlcpm.engine import schedule
from xlcpm.model import Activity, Group, Link, Project
from xlcpm.reports.network.diagram import diagram
from xlcpm.reports.network.overview import MOST_PHASES


def phased(sizes, links, duration=lambda: 2, **more):
    """Phase A has the activities A0, A1 and so on."""
    groups = [Group(name, members=[f"{name}{n}" for n in range(size)]) for name, size in sizes.items()]
    activities = [Activity(id_, duration(), level=1) for group in groups for id_ in group.members]
    return Project(activities, links, groups=groups, **more)


def first_page(project):
    picture = diagram(schedule(project))
    assert_tidy(picture)
    page = pages_of(picture)[0]
    boxes = {node.name: words(node.boxes) for node in of_kind(page, Cluster)}
    return boxes, {line.name: line.double for line in of_kind(page, Line)}


def test_a_phase_shows_its_dates_its_size_and_its_page():
    links = [Link("A0", "A1"), Link("A", "B"), Link("A0", "C0"), Link("B0", "B1")]
    boxes, arrows = first_page(phased({"A": 2, "B": 3, "C": 1}, links, start=date(2027, 3, 1)))
    assert boxes == {
        "A": ["● A", "1 Mar 27 – 4 Mar 27", "2 activities, 2 critical", "see page 2"],
        "B": ["● B", "5 Mar 27 – 10 Mar 27", "3 activities, 2 critical", "see page 2"],
        "C": ["C", "3 Mar 27 – 4 Mar 27", "1 activity", "see page 2"],
    }
    assert arrows == {"A → B": True, "A → C": False}


def closure(pairs):
    pairs = set(pairs)
    while more := {(a, d) for (a, b), (c, d) in product(pairs, pairs) if b == c} - pairs:
        pairs |= more
    return pairs


@pytest.mark.parametrize("seed", range(15))
def test_the_arrows_say_what_the_links_of_the_activities_say(seed):
    rng = random.Random(seed)
    project = phased({name: rng.randint(1, 3) for name in "ABCDEF"}, [], lambda: rng.randint(1, 3))
    ids = [activity.id for activity in project.activities]
    if seed % 2:
        rng.shuffle(ids)
        links = [Link(*sorted(rng.sample(ids, 2), key=ids.index)) for _ in range(12)]
    else:
        ends = (sorted(rng.sample([*ids, *"ABCDEF"], 2)) for _ in range(12))
        links = [Link(before, after) for before, after in ends if before[0] != after[0]]
    project = replace(project, links=links)
    pairs = [((link.predecessor[0], link.successor[0]), drives) for link, drives in schedule(project).links()]
    between = [(pair, drives) for pair, drives in pairs if pair[0] != pair[1]]
    arrows = {tuple(name.split(" → ")): double for name, double in first_page(project)[1].items()}
    assert set(arrows) <= {pair for pair, _ in between}
    assert closure(arrows) == closure(pair for pair, _ in between)
    assert {pair for pair in arrows if arrows[pair]} == {pair for pair, drives in between if drives}


def test_a_summary_of_the_whole_plan_makes_way_for_its_phases():
    project = phased({"A": 2, "B": 2}, [Link("A", "B")])
    whole = Group("All", members=[activity.id for activity in project.activities])
    assert first_page(replace(project, groups=[whole, *project.groups]))[1] == {"A → B": True}


def test_headings_are_phases_too_and_loose_activities_share_a_box():
    rows = {"X": 2, "Y": 3, "A": 5, "B": 7}
    activities = [
        Activity(id_, 1, level=int(row > 3), cell=Cell("Plan", row, 1)) for id_, row in rows.items()
    ]
    headings = [Group("Design", cell=Cell("Plan", 4, 1)), Group("Build", cell=Cell("Plan", 6, 1))]
    boxes, arrows = first_page(Project(activities, [Link("Y", "A"), Link("A", "B")], groups=headings))
    assert boxes["Build"][:2] == ["● Build", "day 2 – 3"]
    assert list(arrows) == ["Activities X to Y → Design", "Design → Build"]


def test_pages_end_with_a_phase_and_are_headed_by_theirs():
    sizes = {"A": 50, "B": 50, "C": 150}
    links = [Link(f"{name}{n}", f"{name}{n + 1}") for name, size in sizes.items() for n in range(size - 1)]
    front, *pages = pages_of(diagram(schedule(phased(sizes, links))))
    held = ["".join({node.name[0] for node in of_kind(page, Cluster)}) for page in pages]
    assert held == ["A", "B", *"C" * (len(pages) - 2)]
    headings = [words(of_kind(page, Box))[0] for page in pages[:4]]
    assert headings == ["Page 2: A", "Page 3: B", "Page 4: C", "Page 5: C (continued)"]
    assert f"see pages 4–{len(pages) + 1}" in words(
        box for node in of_kind(front, Cluster) for box in node.boxes
    )


def test_two_large_phases_are_not_spelt_out_pair_by_pair():
    boxes, arrows = first_page(phased({"A": 3000, "B": 3000}, [Link("A", "B")]))
    assert (boxes["B"][-1], arrows) == ("3,000 activities, 3,000 critical", {"A → B": True})


def test_too_many_phases_are_left_out_and_it_says_so():
    picture = diagram(schedule(phased({f"P{n}-": 1 for n in range(MOST_PHASES + 1)}, [])))
    assert picture.notes[-1] == "The phases have no diagram, as there are more than 100."
    assert len(of_kind(picture, Cluster)) == MOST_PHASES + 1


@needs_public_data
def test_the_phases_of_a_real_plan_share_one_page():
    front, second, *_ = pages_of(diagram(scheduled(PUBLIC / "real/adielrum__Task_Table.csv")))
    assert len(of_kind(front, Cluster)) == 19
    assert words(of_kind(second, Box))[0].startswith("Page 2: General Conditions")

"""Each page can be read alone, and together the pages hold the whole network."""

import random
import re

import pytest

from tests.reports.network.looking import (
    assert_tidy,
    ends_of,
    nodes_on,
    of_kind,
    pages_of,
    random_project,
    scheduled,
    words,
)
from tests.support.data import PUBLIC, needs_public_data
from xlcpm.common.shapes import Box, Cluster, Line
from xlcpm.engine import schedule
from xlcpm.model import Activity, Link, Project
from xlcpm.reports import network
from xlcpm.reports.network.diagram import diagram


def page_numbers(text):
    runs = re.findall(r"(\d+)(?:–(\d+))?", text)
    return {number for first, last in runs for number in range(int(first), int(last or first) + 1)}


def follow(picture):
    """The pairs that can be read at the arrows' tails, and those at their heads. Signposts must be right."""
    pages = pages_of(picture)
    page_of = {node.name: number for number, page in enumerate(pages, 1) for node in of_kind(page, Cluster)}

    def named(node, direction):
        if node.name != "Signpost":
            return [node.name]
        where, who = words(node.boxes)
        ids = re.findall(r"T\d+", who)
        assert where.startswith(direction) and {page_of[id_] for id_ in ids} <= page_numbers(where)
        assert len(ids) > 1 or where == f"{direction} page {page_of[ids[0]]}"
        return ids

    at_tails, at_heads = set(), set()
    for page in pages:
        for line in of_kind(page, Line):
            tail, head = ends_of(line, page)
            pairs = {(before, after) for before in named(tail, "from") for after in named(head, "to")}
            at_tails |= pairs if tail.name != "Signpost" else set()
            at_heads |= pairs if head.name != "Signpost" else set()
    return at_tails, at_heads


@pytest.mark.parametrize(("seed", "most"), [(seed, 28 if seed < 40 else 70) for seed in range(52)])
def test_every_link_can_be_followed_from_either_end_and_nothing_is_in_its_way(seed, most):
    project = random_project(random.Random(seed), most)
    picture = diagram(schedule(project))
    assert_tidy(picture)
    assert sorted(node.name for node in of_kind(picture, Cluster)) == sorted(a.id for a in project.activities)
    links = {(link.predecessor, link.successor) for link in project.links}
    assert follow(picture) == (links, links)


@pytest.mark.parametrize(("lags", "labels"), [(2, {"FS+1"}), (9, {"various lags and types"})])
def test_many_arrows_to_other_pages_share_signposts(lags, labels):
    links = [Link("T0", f"T{n}", lag=n % lags * (n < 118)) for n in range(1, 120)]
    picture = diagram(schedule(Project([Activity(f"T{n}", 1 + 20 * (n == 118)) for n in range(120)], links)))
    assert_tidy(picture)
    first = pages_of(picture)[0]
    posts = [words(node.boxes)[1] for node in nodes_on(first) if node.name == "Signpost"]
    assert len(posts) == 3 and "● T118" in posts
    named = sum(post.count("T") + sum(map(int, re.findall(r"(\d+) more", post))) for post in posts)
    assert named + len(of_kind(first, Cluster)) == 120
    assert labels <= set(words(of_kind(first, Box)))
    assert follow(picture)[1] == {(link.predecessor, link.successor) for link in links}


def test_a_shuffled_table_is_paged_along_its_links():
    activities = [Activity(f"T{n}", 1) for n in range(150)]
    random.Random(1).shuffle(activities)
    links = [Link(f"T{n}", f"T{n + 3}") for n in range(147)]
    picture = diagram(schedule(Project(activities, links)))
    signposts = [node for node in nodes_on(picture.shapes) if node.name == "Signpost"]
    assert 0 < len(signposts) <= 2 * len(picture.cuts)


def test_the_sheet_breaks_where_the_pages_end():
    links = [Link(f"T{n}", f"T{n + 1}") for n in range(149)]
    result = schedule(Project([Activity(f"T{n}", 1) for n in range(150)], links, name="Mill"))
    sheet, picture = network.sheet(result), diagram(result)
    heights = [row.height for row in sheet.rows] + [15] * 1000
    assert picture.cuts and [sum(heights[:row]) for row in sheet.page.breaks] == picture.cuts
    assert (sheet.page.pages_wide, sheet.page.pages_tall) == (1, 0)
    assert (sheet.name, sheet.rows[0].values) == ("CPM Network", ["Mill – Network diagram"])


@needs_public_data
@pytest.mark.parametrize(
    "name", ["dated/msproject-move.xlsx", "real/adielrum__Task_Table.csv", "exchange/software.xml"]
)
def test_real_plans_are_tidy(name):
    assert_tidy(diagram(scheduled(PUBLIC / name)))

"""The arrows of the Gantt chart."""

from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import pytest

from tests.support.audit import assert_sound
from tests.support.charts import arrows, key_words, site, under_way
from tests.support.projects import march, random_project
from xlcpm.common.shapes import bounds
from xlcpm.engine import schedule
from xlcpm.hosts.files import new_workbook
from xlcpm.model import Activity, Group, Link, Project
from xlcpm.reports import gantt
from xlcpm.reports.gantt import key, ties


def fork(*more):
    activities = [Activity(id_, days) for id_, days in zip("ABCDE", (5, 1, 1, 2, 1), strict=True)]
    return schedule(Project(activities, [Link("A", "D"), Link("B", "C"), Link("C", "D"), *more]))


def test_the_colour_says_whether_a_link_drives():
    sheet = gantt.sheet(fork())
    assert {name: line.color for name, line in arrows(sheet).items()} == {
        "A → D": key.CRITICAL,
        "B → C": key.DRIVING_LINK,
        "C → D": key.OTHER_LINK,
    }
    assert key_words(sheet)[-3:] == ["Link on the critical path", "Driving link", "Other link"]
    assert gantt.svg(fork()).count("<polygon points") == 3


def test_past_the_limit_only_driving_links_are_drawn_and_the_key_says_so(monkeypatch):
    monkeypatch.setattr(ties, "MOST_LINKS", 2)
    sheet = gantt.sheet(fork())
    assert set(arrows(sheet)) == {"A → D", "B → C"}
    assert key_words(sheet)[-1] == "Driving link (others are left out)"


def test_a_maximum_lag_is_dashed_and_drives_where_it_holds_work_back():
    sheet = gantt.sheet(fork(Link("E", "D", max_lag=1)))
    line = arrows(sheet)["E → D"]
    assert line.dashed and line.color != key.OTHER_LINK
    assert "Link with a maximum lag" in key_words(sheet)


def test_a_link_between_summaries_is_one_arrow():
    groups = [Group("G", members=["A", "B"]), Group("H", members=["C", "D"])]
    plan = Project([Activity(id_, 2) for id_ in "ABCD"], [Link("G", "H")], groups=groups)
    assert {name: line.color for name, line in arrows(gantt.sheet(schedule(plan))).items()} == {
        "G → H": key.CRITICAL
    }


@pytest.mark.parametrize("type_", ["FS", "SS", "FF", "SF"])
@pytest.mark.parametrize("lag", [-3, 0, 6])
@pytest.mark.parametrize("order", ["AB", "BA"])
def test_an_arrow_joins_the_ends_that_its_link_ties(type_, lag, order):
    activities = [Activity(id_, 4, not_before=8 * (id_ == "A")) for id_ in order]
    sheet = gantt.sheet(schedule(Project(activities, [Link("A", "B", type_, lag)])))
    bars = {shape.name: shape.boxes[-1] for shape in sheet.shapes[1].shapes if hasattr(shape, "boxes")}
    points = arrows(sheet)["A → B"].points
    for (x, y), bar, end in zip(
        (points[0], points[-1]), map(bounds, (bars["A"], bars["B"])), type_, strict=True
    ):
        assert x == pytest.approx(bar.x + bar.width * (end == "F"), abs=3.01)
        assert bar.y <= y <= bar.y + bar.height
    assert all(one[0] == other[0] or one[1] == other[1] for one, other in pairwise(points))


@pytest.mark.parametrize("seed", range(40))
def test_a_link_drives_if_a_longer_lag_moves_its_successor(seed):
    plan = random_project(seed, limits=False)
    links = {(link.predecessor, link.successor, link.type): link for link in plan.links}
    plan = replace(plan, links=[replace(link, max_lag=None) for link in links.values()])
    result = schedule(plan)
    ids = [line.subject.id for line in result.outline]
    drawn = {(ids[tie.before], ids[tie.after], tie.type): tie.driving for tie in ties.Ties(result).drawn}

    def moves(link):
        longer = [
            replace(each, lag=each.lag + Fraction(1, 1000)) if each is link else each for each in plan.links
        ]
        return schedule(replace(plan, links=longer))[link.successor].es > result[link.successor].es

    assert drawn == dict(zip(links, map(moves, plan.links), strict=True))


def test_workbooks_with_links_and_progress_pass_the_audit(tmp_path):
    sheets = [
        gantt.sheet(site(deadline=march(11))),
        replace(gantt.sheet(under_way(march(5))), name="CPM Other"),
    ]
    (path := tmp_path / "plan.xlsx").write_bytes(new_workbook(sheets))
    assert_sound(path)

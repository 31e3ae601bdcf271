"""Out to a file or a workbook and in again: the schedule stays the same, or the export says what does not."""

from dataclasses import replace
from datetime import date
from fractions import Fraction
from xml.etree import ElementTree

import pytest

import xlcpm
from tests.exchange.plans import all_dates, random_mspdi, random_xer, said, saved, scheduled
from tests.support import command
from tests.support.projects import MONDAY, changed, march, project, random_project
from xlcpm import Activity, Actuals, Calendar, Estimates, Group, Link, Project
from xlcpm.model.actuals import Baseline
from xlcpm.model.resources import Demand, Resource

each_format = pytest.mark.parametrize("suffix", ["xer", "xml"])
DRAWN = {"xer": random_xer, "xml": random_mspdi}


@pytest.fixture
def again(tmp_path):
    def again(plan, suffix):
        losses = xlcpm.export(plan, tmp_path / f"out.{suffix}")
        return xlcpm.schedule(xlcpm.read(tmp_path / f"out.{suffix}")), losses

    return again


def days(schedule):
    """By name, as MS Project numbers the rows anew."""
    return {
        each.activity.name or each.id: (each.start_date, each.finish_date, each.total_float)
        for each in schedule.activities
    }


@each_format
@pytest.mark.parametrize("seed", range(20))
def test_a_file_goes_back_to_its_program_with_the_same_dates_to_the_minute(tmp_path, again, suffix, seed):
    first = scheduled(tmp_path, DRAWN[suffix](seed))
    second, losses = again(first, suffix)
    assert all_dates(second) == all_dates(first)
    assert [each for each in losses if "baseline" not in each] == []


@each_format
@pytest.mark.parametrize("seed", range(20))
def test_a_plan_in_whole_days_keeps_its_days_and_floats(again, suffix, seed):
    plan = random_project(seed, calendars=True, limits=False)
    pairs = {(link.predecessor, link.successor): link for link in plan.links}
    plan = replace(
        plan,
        calendar="One",
        activities=[replace(a, calendar=None, duration=int(a.duration) + 1) for a in plan.activities],
        links=[
            replace(link, calendar=None, lag=int(link.lag), type=link.type.replace("SF", "FS"))
            for link in pairs.values()
        ],
    )
    second, losses = again(plan, suffix)
    found, expected = days(second), days(xlcpm.schedule(plan))
    assert (found, losses) == (expected, [])


@each_format
@pytest.mark.parametrize("seed", range(10))
def test_every_start_that_an_export_moves_is_named(again, suffix, seed):
    first = xlcpm.schedule(random_project(seed + 50, calendars=True))
    second, losses = again(first, suffix)
    named = "".join(each.partition(":")[2] for each in losses if "get other dates" in each)
    ours, theirs = days(first), days(second)
    assert [
        id_
        for id_ in ours
        if ours[id_][0] != theirs[id_][0] and id_ not in named and first[id_].activity.duration
    ] == []


@each_format
@pytest.mark.parametrize("seed", range(4))
def test_the_imported_workbook_gives_the_same_dates(tmp_path, suffix, seed):
    source = saved(tmp_path, DRAWN[suffix](seed))
    assert command.xlcpm("import", source).status == 0
    first, second = (xlcpm.schedule(xlcpm.read(path)) for path in (source, tmp_path / "plan.xlsx"))
    assert (all_dates(second), said(second)) == (all_dates(first), said(first))


@each_format
def test_the_outline_progress_costs_and_resources_arrive(again, suffix):
    plan = changed(
        project("A 3, B 4 A, C 2 B", start=MONDAY, status_date=march(5)),
        A={"actuals": Actuals(march(1), march(3), cost=80), "cost": 100, "level": 1},
        B={"actuals": Actuals(march(4), remaining=3), "demands": [Demand("fitters", 2)], "level": 1},
        C={"demands": [Demand("Crane", Fraction(1, 2))], "cost": Fraction(25, 2)},
    )
    plan = replace(plan, groups=[Group("P", "Shell", members=["A", "B"])], resources=[Resource("Fitters", 4)])
    second, losses = again(plan, suffix)
    by_name = {each.name: each for each in second.project.activities}
    a, b, c = (by_name[name] for name in "ABC")
    assert (days(second), losses) == (days(xlcpm.schedule(plan)), [])
    assert [(group.name, list(group.members)) for group in second.project.groups] == [("Shell", [a.id, b.id])]
    assert (a.state, a.cost, a.actuals.cost, b.remaining, c.cost) == ("finished", 100, 80, 3, Fraction(25, 2))
    assert [*b.demands, *c.demands] == [("Fitters", 2), ("Crane", Fraction(1, 2))]
    assert {each[:2] for each in second.project.resources} == {("Fitters", 4), ("Crane", 1)}


def test_a_baseline_reaches_ms_project_and_p6_is_said_to_lose_it(again):
    plan = changed(project("A 3", start=MONDAY), A={"baseline": Baseline(march(1), march(2), 2, 50)})
    assert again(plan, "xml")[0].project.activities[0].baseline == (march(1, 8), march(2, 17), 2, 50)
    assert "The baseline is left out" in again(plan, "xer")[1][0]


@each_format
def test_public_holidays_and_a_pattern_are_spelt_out(again, suffix):
    calendars = [Calendar("Site", country="US"), Calendar("Rig", pattern="11100")]
    plan = changed(
        project("A 200, B 20 A", start=MONDAY, calendars=calendars, calendar="Site"), B={"calendar": "Rig"}
    )
    assert days(again(plan, suffix)[0]) == days(xlcpm.schedule(plan))


@each_format
def test_what_a_format_cannot_hold_is_listed_and_the_dates_are_kept(again, suffix):
    plan = project("A 1, B 9, C 1 B", Link("A", "C", max_lag=1), start=MONDAY)
    plan = changed(plan, B={"estimates": Estimates(8, 9, 10)})
    second, losses = again(plan, suffix)
    assert losses[:3] == [
        "Maximum lags are left out: A→C.",
        "The file has no place for the ranges of durations.",
        "The format cannot say why these activities wait, so a constraint holds them at their dates: A.",
    ]
    assert days(second)["A"][:2] == (march(10), march(10))


NAMES = ['Pour "B" slab', '""', "a\tb", "one\r\ntwo\n%E", "<b>&amp;</b>", "=1+1", "%R", "Café €", "bell\x07"]


@each_format
def test_names_stay_text(again, suffix):
    plan = Project([Activity(f"A{n}", 1, name) for n, name in enumerate(NAMES)], start=MONDAY)
    found = [each.name for each in again(plan, suffix)[0].project.activities]
    assert [name.split() for name in found] == [name.replace("\x07", "").split() for name in NAMES]


def test_xml_keeps_tabs_and_line_breaks_as_they_are(tmp_path):
    xlcpm.export(Project([Activity("A", 1, "a\tb\r\nc")], start=MONDAY), tmp_path / "out.xml")
    assert ElementTree.parse(tmp_path / "out.xml").findtext(".//{*}Task/{*}Name") == "a\tb\r\nc"


def test_letters_that_xer_lacks_are_named(again):
    plan = Project([Activity("A", 1, "墙")], start=MONDAY)
    assert again(plan, "xml")[0]["1"].activity.name == "墙"
    assert again(plan, "xer")[1][0].endswith("the ID or the name differs for: A.")


@pytest.mark.parametrize(
    ("start", "name", "words"),
    [
        (None, "out.xer", "need dates"),
        (MONDAY, "out.mpp", r"must end in \.xer for P6, \.xml"),
        (date(1975, 3, 3), "out.xml", "from 1984 to 2149"),
    ],
)
def test_what_cannot_be_exported(tmp_path, start, name, words):
    with pytest.raises(xlcpm.InputError, match=words):
        xlcpm.export(project("A 1", start=start), tmp_path / name)
    assert not list(tmp_path.iterdir())

from dataclasses import replace
from datetime import date
from itertools import takewhile

import openpyxl
import pytest

from tests.support.audit import assert_sound
from tests.support.projects import MONDAY
from tests.support.variants import crash_table, event_network, house, sat_network
from xlcpm.analysis.variants import find_variants
from xlcpm.hosts.files import new_workbook
from xlcpm.model import Activity, Crash, Link, Project
from xlcpm.reports import variants as report


@pytest.mark.parametrize(
    ("limits", "options", "sentence"),
    [
        (
            {"budget": 125_000},
            {},
            "The fastest variant within the budget of 125,000 is PILE, TIMBER and EARLY: "
            "35 days for 125,000; CRANE drops out.",
        ),
        (
            {"start": MONDAY, "deadline": date(2027, 4, 14)},
            {},
            "The cheapest variant within the deadline of Wed 14 Apr 2027 is SLAB, PANEL and LATE: "
            "33 working days (to Wed 14 Apr 2027) for 128,500.",
        ),
        (
            {},
            {},
            "The frontier has 6 variants: the fastest takes 28 days and costs 139,500, "
            "the cheapest takes 40 days and costs 114,000; CRANE drops out of some.",
        ),
        (
            {"deadline": 28},
            {"goal": "all"},
            "The only variant within the deadline of 28 days is PILE, PANEL and EARLY: 28 days for 139,500.",
        ),
    ],
)
def test_the_answer_is_one_sentence(limits, options, sentence):
    search = find_variants(house(**limits), **options)
    assert report.summary(search)[0] == sentence
    assert report.failure(search) is None


def test_what_is_not_proven_says_so_and_gives_the_bound():
    search = replace(find_variants(house(deadline=33)), proven=False, bound=120_000)
    first, last = report.summary(search)
    assert "found so far" in first
    assert last.startswith(
        "Not proven. Time ran out after 8 combinations. No acceptable variant costs less than 120,000."
    )


def test_a_list_that_is_cut_short_says_so():
    lines = report.summary(find_variants(house(), goal="all", limit=3))
    assert lines[0].startswith("There are more than 3 variants")
    assert "Raise --limit" in lines[-1]


def test_the_nearest_misses():
    search = find_variants(house(budget=120_000, deadline=30))
    assert str(report.failure(search)).splitlines() == [
        "No variant keeps the budget of 120,000 and the deadline of 30 days.",
        "The cheapest variant that keeps the deadline is SLAB, PANEL and EARLY: 30 days for 131,500.",
        "The fastest variant that keeps the budget is SLAB, TIMBER and EARLY: "
        "37 days for 117,000; CRANE drops out.",
    ]
    data = report.as_json(search)
    assert (data["status"], data["variants"]) == ("none", [])
    assert [(miss["keeps"], miss["cost"]) for miss in data["nearest"]] == [
        ("deadline", 131_500),
        ("budget", 117_000),
    ]


@pytest.mark.parametrize("method", ["enumerate", "solver"])
@pytest.mark.parametrize(
    ("project", "reason"),
    [
        (
            event_network(("s", "t", 1, 0, None), ("u", "v", 1, 0, "Lost"), ("v", "u", 1, 0, None)),
            'no arc of the set "Lost" can be reached',
        ),
        (sat_network(1, [[1], [-1]]), "whichever arcs are chosen, some set is out of reach"),
        (event_network(("s", "t", 4, 0, "Way"), ("t", "s", -3, 0, None)), "it misses by 1 day"),
    ],
)
def test_why_there_is_no_variant_at_all(project, reason, method):
    assert reason in str(report.failure(find_variants(project, method=method)))


def test_running_out_of_time_is_not_a_no():
    search = find_variants(house(), time_limit=0)
    assert report.as_json(search)["status"] == "unknown"
    assert "there may still be one" in str(report.failure(search))


def test_json_and_table():
    search = find_variants(house(budget=125_000, start=MONDAY))
    chosen = ["PILE", "TIMBER", "EARLY"]
    assert report.as_json(search)["variants"] == [
        {
            "cost": 125_000,
            "duration": 35,
            "finish_date": "2027-04-16",
            "chosen": chosen,
            "dropped": ["CRANE"],
            "shortened": {},
        }
    ]
    assert report.table(search) == [
        ["Variant", "Duration", "Cost", "Finish", "Chosen", "Dropped"],
        [1, 35, 125_000, date(2027, 4, 16), "PILE, TIMBER, EARLY", "CRANE"],
    ]


def test_a_long_list_fits_its_cell():
    project = Project([Activity(f"{number:0>100}", 1, choice=str(number)) for number in range(400)])
    chosen = report.table(find_variants(project))[1][3]
    assert len(chosen) < 32_767
    assert chosen.endswith("more")


def test_the_chart_shows_the_variants_and_the_limits(tmp_path):
    sheet = report.sheet(find_variants(house(budget=130_000, deadline=35), goal="all"))
    path = tmp_path / "variants.xlsx"
    path.write_bytes(new_workbook([sheet]))
    assert_sound(path)

    cells = openpyxl.load_workbook(path)["CPM Variants"]
    [chart] = sheet.charts
    points = {
        s.name: [(x.value, y.value) for (x,), (y,) in zip(cells[s.x], cells[s.y], strict=True)]
        for s in chart.series
    }
    assert points == {
        "Variant 1": [(35, 125_000)],
        "Ranked variants": [(33, 128_500)],
        "Also seen": [(28, 139_500), (30, 131_500), (37, 117_000), (40, 114_000)],
        "Budget": [(chart.x.low, 130_000), (chart.x.high, 130_000)],
        "Deadline": [(35, chart.y.low), (35, chart.y.high)],
    }
    assert chart.x.low < 28 < 40 < chart.x.high
    assert chart.y.low < 114_000 < 139_500 < chart.y.high
    values = [row[:5] for row in cells.values]
    assert ("Frame", 12, 41_000, "TIMBER: Timber frame", None) in values
    assert ("Drops out", 1, 3_500, "CRANE: Take down the crane", None) in values
    assert ("Over budget", 30, 131_500, "SLAB, PANEL, EARLY", None) in values
    assert ("Late", 37, 117_000, "SLAB, TIMBER, EARLY", "CRANE") in values


def test_the_ends_of_the_limits_are_not_printed():
    sheet = report.sheet(find_variants(house(deadline=28)))
    last_printed = int(sheet.page.area.removeprefix("A1:G"))
    assert [row.values[0] for row in sheet.rows[last_printed:] if row.values][1:] == ["Deadline"] * 2


def test_of_many_choices_a_row_tells_what_changes():
    settled = [Activity(f"Only{number}", 1, choice=f"C{number}") for number in range(20)]
    ways = [Activity("Fly", 2, cost=9, choice="Way"), Activity("Ship", 20, cost=1, choice="Way")]
    project = Project([*settled, *ways, Activity("Cod", 0, choice="Meal")], [Link("Fly", "Cod")])
    assert [row.values for row in report.sheet(find_variants(project)).rows if row.values][-3:] == [
        ["Variant", "Duration", "Cost", "Chosen"],
        [1, 2, 9, "As listed above"],
        [2, 20, 1, "As above, but with Ship and without Cod"],
    ]


def test_times_are_told_in_the_unit_of_the_project():
    search = find_variants(replace(house(deadline=28), unit="week"))
    assert report.summary(search)[0].endswith("of 28 weeks is PILE, PANEL and EARLY: 28 weeks for 139,500.")
    assert report.sheet(search).charts[0].x.title == "Duration in weeks"


def test_a_table_without_choices_misses_its_limits_once():
    search = find_variants(Project([Activity("A", 3, cost=2.5)], budget=1, deadline=2))
    assert str(report.failure(search)).splitlines() == [
        "No variant keeps the budget of 1 and the deadline of 2 days.",
        "The table has no choices, so its one variant takes 3 days and costs 2.50.",
    ]


@pytest.mark.parametrize("cost", [0, -7, 0.001, 10**14])
def test_a_lone_point_lies_inside_the_axes(cost):
    [chart] = report.sheet(find_variants(Project([Activity("A", 0, cost=cost)]))).charts
    assert chart.x.low <= 0 < chart.x.high
    assert chart.y.low <= cost < chart.y.high


def advice_of(project):
    rows = [list(row.values) for row in report.sheet(find_variants(project)).rows]
    below = rows[rows.index(["Variant", "Duration", "Cost", "What to do"]) + 1 :]
    return [tuple(row) for row in takewhile(lambda row: len(row) == 4, below)]


def test_the_sheet_says_what_to_shorten_at_each_step():
    assert advice_of(crash_table()) == [
        (6, 12, 13000, "Shorten nothing."),
        (5, 11, 13300, "Shorten A from 4 to 3 days. That adds 300."),
        (4, 10, 13600, "Shorten A from 3 to 2 days. That adds 300."),
        (3, 9, 14100, "Shorten C from 5 to 4 days. That adds 500."),
        (2, 8, 14800, "Shorten B from 6 to 5 days and C from 4 to 3 days. That adds 700."),
        (1, 7, 15600, "Shorten D from 3 to 2 days. That adds 800."),
    ]


def test_a_step_may_change_a_choice_and_undo_a_shortening():
    work = [
        Activity("Ship", 9, choice="Way"),
        Activity("Fly", 2, cost=60, choice="Way"),
        Activity("Pack", 2, crash=Crash(1, cost_per_day=10)),
    ]
    assert [row[3] for row in advice_of(Project(work, [Link("Pack", "Ship"), Link("Pack", "Fly")]))[1:3]] == [
        "Shorten Pack from 2 to 1 day. That adds 10.",
        "Take Fly in place of Ship; lengthen Pack from 1 to 2 days. "
        "That adds 50, or 8.33 for each day saved.",
    ]


def test_a_variant_that_shortens_in_words_and_as_a_table():
    search = find_variants(crash_table(overhead=600), goal="cheapest")
    assert report.summary(search)[:2] == [
        "The cheapest variant is the one that shortens A to 2 and C to 4: 9 days for 19,500.",
        "Costs include an overhead of 600 for each day.",
    ]
    assert report.table(search) == [
        ["Variant", "Duration", "Cost", "Shortened"],
        [1, 9, 19500, "A to 2, C to 4"],
    ]

"""`xlcpm level` as a planner meets it, and what `schedule` says of overloads."""

from datetime import date
from pathlib import Path

import openpyxl
import pytest

from tests.reading.tables import rows
from tests.support.command import xlcpm
from xlcpm import export, level, read, schedule
from xlcpm.commands.templates import template_path
from xlcpm.common.sheets import Row, Sheet
from xlcpm.hosts.files import new_workbook

CREWS = template_path("crews")
LIFTS = "ID|Duration|Resources|Predecessors\nA|3|Crane\nB|2|Crane"
WAYS = """
ID    |Duration|Resources|Choice|Cost
Beams |4       |Crane    |      |10
Lift  |3       |Crane    |Roof  |10
Carry |5       |Gang     |Roof  |30
"""


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def book(table, **others):
    sheets = [
        Sheet(name, list(map(Row, rows(each))), stamp=None)
        for name, each in {"Plan": table, **others}.items()
    ]
    Path("plan.xlsx").write_bytes(new_workbook(sheets))
    return "plan.xlsx"


def levelled(*arguments):
    done = xlcpm("level", *arguments, "--json")
    assert done.status == 0, done.err
    return done.json


def starts(data):
    return {each["id"]: each.get("start_date", each["es"]) for each in data["activities"]}


def test_the_json_is_that_of_schedule_and_more():
    data = levelled(CREWS)
    assert set(xlcpm("schedule", CREWS, "--json").json) <= set(data) and not {"chosen", "cost"} & set(data)
    facts = [
        data[key] for key in ("status", "duration", "proven", "bound", "unlevelled_duration", "warnings")
    ]
    assert facts == ["ok", 20, True, 20, 16, []]
    assert data["resources"][0] == {"name": "Fitters", "capacity": 4, "unlevelled_peak": 5, "peak": 3}
    assert data["waits"][-1] == {
        "id": "E",
        "length": 6,
        "resource": "Fitters",
        "holders": ["D"],
        "message": "Wiring waits 6 days for Fitters, busy on Pipework.",
    }
    assert ["D", "E"] in data["order"] and not list(Path().iterdir())


def test_a_flag_wins_over_the_sheet():
    assert levelled(CREWS, "--capacity", "fitters=5", "--capacity", "Crane=200%")["duration"] == 16


def test_the_sheet_charts_each_load():
    assert xlcpm("level", CREWS, "-o", "out.xlsx").status == 0
    sheet = openpyxl.load_workbook("out.xlsx")["CPM Resources"]
    lines = [[value for value in row if value is not None] for row in sheet.values]
    assert ["Fitters", 4, 5, 3, 6] in lines and [
        "Wiring waits 6 days for Fitters, busy on Pipework."
    ] in lines
    first = lines.index(["Fitters", "From", "Before", "After", "Capacity"]) + 1
    days, before, after, capacity = zip(*lines[first : first + 20], strict=True)
    assert (days[0].date(), days[-1].date(), set(capacity)) == (date(2027, 3, 1), date(2027, 3, 26), {4})
    assert sum(before) == sum(after) == 2 * 2 + 2 * 2 + 6 * 3 + 3 * 2 + 2 + 2 * 2
    assert len(sheet._charts) == 3


@pytest.mark.parametrize("more", [[], ["--start", "2027-03-01"]])
def test_a_long_plan_is_charted_in_few_columns_that_keep_the_peak(more):
    assert xlcpm("level", book("ID|Duration|Resources\nA|900|=Crane\nB|1|=Crane"), *more).status == 0
    sheet = openpyxl.load_workbook("plan.cpm.xlsx")["CPM Resources"]
    points = [row[2:4] for row in sheet.values if row[0] is None and row[1] is not None]
    assert 30 < len(points) <= 45 and points[0] == (2, 1) and max(points[1:]) == (1, 1)
    assert not [cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]


@pytest.mark.parametrize(
    ("budget", "overhead", "chosen", "duration", "cost"),
    [(40, 0, "Carry", 5, 40), (39, 0, "Lift", 7, 20), (45, 1, "Carry", 5, 45), (44, 1, "Lift", 7, 27)],
)
def test_choices_are_made_within_the_budget(budget, overhead, chosen, duration, cost):
    data = levelled(book(WAYS, Settings=f"Setting|Value\nOverhead|{overhead}"), "--budget", budget)
    assert [data[key] for key in ("chosen", "duration", "cost", "proven")] == [[chosen], duration, cost, True]


def test_work_under_way_goes_on_and_finished_work_holds_nothing():
    table = """
    ID|Duration|Resources|Actual start|Actual finish|Remaining|Predecessors
    A |2       |Crane    |2027-03-01  |2027-03-02   |         |
    B |4       |Crane    |2027-03-01  |             |2        |
    C |1       |Crane    |            |             |         |
    D |9       |         |            |             |         |C
    """
    data = levelled(book(table), "--start", "2027-03-01", "--status-date", "2027-03-02")
    assert starts(data) == {"A": "2027-03-01", "B": "2027-03-01", "C": "2027-03-05", "D": "2027-03-08"}


def test_a_resource_works_on_its_own_calendar():
    sheets = {
        "Resources": "Resource|Capacity|Calendar\nCrane|1|Hire",
        "Calendars": "Calendar|Working days\nHire|Thu-Sat",
    }
    data = levelled(book(LIFTS, **sheets), "--start", "2027-03-01")
    assert data["finish_date"] == "2027-03-18"


def test_leaving_typed_dates_is_no_cause_for_a_warning():
    table = "Task|Start|Finish|Owner\nDraft|2027-03-01|2027-03-03|Ann\nDraw|2027-03-02|2027-03-04|Ann"
    data = levelled(book(table))
    assert (data["finish_date"], data["warnings"]) == ("2027-03-08", [])


def test_a_task_list_may_be_on_a_sheet_called_resources():
    Path("Resources.csv").write_text(LIFTS.replace("|", ","))
    assert levelled("Resources.csv")["duration"] == 5


def test_a_table_without_resources_says_so():
    done = xlcpm("level", template_path("building"), "-o", "out.xlsx")
    assert done.status == 0 and "Nothing was levelled" in done.out


@pytest.mark.parametrize(
    ("table", "resources", "flags", "words"),
    [
        (LIFTS, "Crane|lots", [], 'Resources!B2: "lots" is no capacity'),
        (LIFTS, "Crane|-1", [], "Resources!B2: "),
        (LIFTS, "Crane|1\ncrane|2", [], 'Resources!B3: "crane" is listed twice, here and in Resources!B2'),
        (LIFTS, "|3", [], "Resources!B2: this capacity belongs to no resource"),
        (
            f"{LIFTS}[3]",
            "Crane|2",
            [],
            'Plan!C3: B needs 3 of "Crane", but its capacity in Resources!B2 is 2',
        ),
        (LIFTS, "Crane|0", [], "is 0. Raise that, or ask for less. It is also too little for B."),
        (
            f"{LIFTS}, Gang[2]",
            "Crane|1",
            [],
            'Plan!C3: B needs 2 of "Gang", but a resource that is not listed',
        ),
        (f"{LIFTS}[some]", "Crane|1", [], 'Plan!C3: "Crane[some]" has no amount in its brackets'),
        (f"{LIFTS}[-1]", "Crane|1", [], 'Plan!C3: "Crane[-1]" has no amount'),
        (f"{LIFTS}\nC|1|4", "Crane|1", [], 'Plan!C4: "4" names no resource'),
        (LIFTS, "Crane|1", ["--capacity", "Crane"], "is not NAME=NUMBER"),
        (LIFTS, "Crane|1", ["--capacity", "Crane=x"], '--capacity Crane: "x" is no capacity'),
    ],
)
def test_bad_input_names_its_cell(table, resources, flags, words):
    path = book(table, Resources=f"Resource|Capacity\n{resources}")
    done = xlcpm("level", path, "--json", *flags)
    assert (done.status, done.out, len(done.err.splitlines())) == (2, "", 1) and words in done.err
    assert xlcpm("schedule", path, "--json").json["warnings"] == []


def test_a_slip_in_a_name_is_pointed_out():
    path = book(f"{LIFTS}s", Resources="Resource|Capacity\nCrane|1")
    assert levelled(path, "--capacity", "Hoist=2")["warnings"] == [
        '--capacity: no activity holds "Hoist".',
        'Plan!C3: "Cranes" is not listed, and counts as a resource of its own. Did you mean "Crane"?',
    ]


TIED = {"table": LIFTS, "Links": "Predecessor|Successor|Type|Max lag\nA|B|SS|2"}


PINNED_WAYS = """
ID|Duration|Resources|Choice|Constraint type|Constraint date
A |3       |Crane    |      |Must Start On  |2027-03-01
B |2       |Crane    |Lift  |Must Start On  |2027-03-02
C |1       |Crane    |Lift  |Must Start On  |2027-03-02
"""


@pytest.mark.parametrize(
    ("sheets", "flags", "status", "words"),
    [
        (
            TIED,
            [],
            "infeasible",
            "No levelling keeps the maximum lags of A and B: there is too little of Crane.",
        ),
        (TIED, ["--time-limit", 0], "unknown", "though one may exist"),
        (TIED, ["--time-limit", 0], "unknown", "or loosen a maximum lag."),
        ({"table": PINNED_WAYS}, ["--start", "2027-03-01"], "infeasible", "or move a date that binds"),
        ({"table": LIFTS}, ["--horizon", 4], "infeasible", "it takes at least 5"),
        ({"table": WAYS}, ["--budget", 19], "infeasible", "No variant within the budget of 19"),
    ],
)
def test_no_answer(sheets, flags, status, words):
    done = xlcpm("level", book(**sheets), "--json", "-o", "out.xlsx", *flags)
    assert (done.status, done.json["status"], Path("out.xlsx").exists()) == (1, status, False)
    assert words in done.json["message"] and words in done.err


def test_other_work_gives_way_to_a_fixed_date_even_if_the_finish_suffers():
    table = """
    ID|Duration|Resources|Predecessors|Constraint type|Constraint date
    A |3       |Crane    |            |               |
    B |9       |         |A           |               |
    C |1       |Crane    |            |Must Start On  |2027-03-02
    """
    data = levelled(book(table), "--start", "2027-03-01")
    assert starts(data) == {"A": "2027-03-03", "B": "2027-03-08", "C": "2027-03-02"}
    assert (data["proven"], data["warnings"]) == (True, [])


def test_the_resource_that_is_to_blame_for_a_fixed_date_is_named():
    table = """
    ID|Duration|Resources  |Predecessors|Constraint type|Constraint date
    A |2       |Gang, Crane|            |
    B |2       |Crane      |            |
    C |1       |Gang       |A, B        |Must Start On  |2027-03-04
    """
    done = xlcpm("level", book(table), "--start", "2027-03-01")
    assert done.status == 1 and "the fixed dates of C: there is too little of Crane. Raise" in done.err


def test_an_answer_that_is_not_proven_says_so():
    done = xlcpm("level", CREWS, "--time-limit", 0, "-o", "out.xlsx")
    assert done.status == 0 and "is not proven: none takes less than 16 working days." in done.out


@pytest.mark.parametrize("name", ["plan.xer", "plan.xml"])
def test_a_plan_of_p6_or_ms_project_is_levelled_and_can_go_back(name):
    export(read(CREWS), name)
    data = levelled(name)
    assert (data["duration"], data["proven"], data["finish_date"]) == (20, True, "2027-03-26")
    export(level(read(name)).schedule, f"levelled-{name}")
    assert schedule(read(f"levelled-{name}")).finish_date == date(2027, 3, 26)


@pytest.mark.parametrize(
    ("table", "sheets", "mentioned"),
    [
        (LIFTS, {}, "Crane (2 at once)"),
        (LIFTS, {"Resources": "Resource|Capacity\nCrane|1"}, "Crane (2 needed, capacity 1)"),
        (LIFTS, {"Resources": "Resource|Capacity\nCrane|2"}, None),
        (LIFTS, {"Resources": "Resource|Capacity\nCrane|ask Bob"}, None),
        ("ID|Duration|Resources|Predecessors\nA|3|Gang[4]\nB|2|Gang[4]|A", {}, None),
        ("ID|Duration|Resources|% complete|Predecessors\nA|3|Crane|100%\nB|2|Crane|0%", {}, None),
        (LIFTS.replace("Resources", "Owner"), {}, None),
        (LIFTS.replace("Resources", "Assigned to"), {"Resources": "Name|Phone\nCrane|123"}, None),
        (
            LIFTS.replace("Resources", "Owner"),
            {"Resources": "Name|Capacity\nCrane|1"},
            "Crane (2 needed, capacity 1)",
        ),
    ],
)
def test_schedule_mentions_an_overload_once_and_only_where_it_is_one(table, sheets, mentioned):
    done = xlcpm("schedule", book(table, **sheets))
    said = [line for line in done.out.splitlines() if "piles up" in line]
    assert said == [f"Work piles up on {mentioned}: see Level (xlcpm level)."] * bool(mentioned)
    assert (done.status, done.err) == (0, "")

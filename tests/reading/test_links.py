"""Links in rows and columns of their own, choices, and arcs."""

import pytest

from tests.reading.tables import durations, error, errors, links, read, warnings
from xlcpm.common.books import MemoryBook
from xlcpm.model.options import Options
from xlcpm.reading import read_project

PLAN = "ID|Duration|Predecessors\nA|2|\nB|4|A\nC|4|"
CHOICES = "ID|Duration|Predecessors|Cost|Choice|Chosen\nSLAB|6||18000|Base|\nPILE|4||26000|base|x\n"


def test_the_links_sheet_adds_to_the_column():
    sheet = (
        "Predecessor|Successor|Type|Lag|Max lag|Calendar\nA|B|ss|1||\n"
        "B|C|Finish to Finish|50%|3|elapsed\nA|C||||"
    )
    project = read(PLAN, {"Links": sheet})
    assert links(project) == ["A>B", "A>B SS 1", "A>C", "B>C FF 2 ..3 Elapsed"]
    assert [str(link.cell) for link in project.links] == ["Plan!C3", "Links!D2", "Links!E3", "Links!A4"]
    assert project.other_tables["links"].columns["max_lag"] == 5


@pytest.mark.parametrize(
    ("table", "sheets"),
    [
        (PLAN, {"Links": "From|To|Lag\nB|C|1"}),
        (PLAN, {"Dependencies": "Task|Depends on|Lag\nC|B|1"}),
        (PLAN, {"Sheet2": "Vorgänger|Nachfolger|Abstand\nB|C|1"}),
        (f"{PLAN}\n\nPredecessor|Successor|Lag\nB|C|1", {}),
        ("ID|Duration|Predecessors||Predecessor|Successor|Lag\nA|2|||B|C|1\nB|4|A\nC|4|", {}),
    ],
)
def test_a_table_of_links_is_found_by_its_name_or_its_headers(table, sheets):
    assert links(read(table, sheets)) == ["A>B", "B>C 1"]


def test_bad_rows_of_links():
    sheet = "Predecessor|Successor|Type|Lag|Max lag\nA|X|||\nA||FS||\nA|C|XY||\nA|C||soon|\nA|C||5|2"
    assert [each.split(":")[0] for each in errors(PLAN, {"Links": sheet})] == [
        f"Links!{cell}" for cell in ("B2", "B3", "C4", "D5", "E6")
    ]


def test_a_links_sheet_that_lacks_a_column_or_is_about_something_else():
    assert "no Successor column" in error(PLAN, {"Links": "Predecessor|Lag\nA|1"})
    assert links(read(PLAN, {"Links": "Name|Address\nSupplier|example.org"})) == ["A>B"]


def test_a_p6_export():
    tasks = """task_code|status_code|wbs_id|task_name|target_drtn_hr_cnt|pred_list
        Activity ID|Activity Status|WBS Code|Activity Name|Original Duration(h)|Predecessors
        A1000|Not Started|P.1|Dig|16|
        A1010|Not Started|P.1.1|Pour|24|A1000
        A1020|Not Started|P.1.1|Cure|8|A1010"""
    relationships = """pred_task_id|task_id|pred_type|lag_hr_cnt
        Predecessor|Successor|Relationship Type|Lag(h)
        A1000|A1010|SS|8
        A1010|A1020|PR_FS|0"""
    project = read(None, {"TASK": tasks, "TASKPRED": relationships}, start="2027-03-01")
    assert durations(project) == {"A1000": 2, "A1010": 3, "A1020": 1}
    assert links(project) == ["A1000>A1010 SS 1", "A1010>A1020"]


def test_details_come_before_the_bare_list():
    assert links(read("ID|Duration|Predecessors|Predecessor Details\nA1|2||\nA2|3|A1|A1: SS 2")) == [
        "A1>A2 SS 2"
    ]


@pytest.mark.parametrize(
    "last_rows",
    ["C|4|A|SS|1\nC|4|B|FF|", "C|4|A|SS|1\nC||B|FF|", "C|4|A|SS|1\n||B|FF|", "C|4|A, B|SS, FF|1, 0"],
)
def test_type_and_lag_in_columns(last_rows):
    project = read(f"ID|Duration|Predecessor|Type|Lag\nA|2|||\nB|3|A|FS|0\n{last_rows}")
    assert durations(project) == {"A": 2, "B": 3, "C": 4}
    assert links(project) == ["A>B", "A>C SS 1", "B>C FF"]


def test_each_numbered_predecessor_has_its_own_type_and_lag():
    table = "ID|Duration|Pred 1|Type 1|Lag 1|Pred 2|Type 2|Lag 2\nA|1\nB|1\nC|1|A|SS|1|B|FF|2"
    assert links(read(table)) == ["A>C SS 1", "B>C FF 2"]


def test_a_lag_that_is_formatted_as_a_percentage_is_a_share():
    class Formatted(MemoryBook):
        def number_format(self, cell):
            return "0%" if cell.row == 3 else "General"

    plan = [["ID", "Duration", "Predecessor", "Lag"], ["A", 4], ["B", 1, "A", 0.5], ["C", 1, "A", 0.5]]
    assert links(read_project(Formatted({"Plan": plan}), Options())) == ["A>B 2", "A>C 1/2"]


def test_a_type_column_may_be_about_something_else():
    assert links(read("ID|Duration|Predecessors|Type\nA|2||Civil\nB|3|A|Electrical")) == ["A>B"]


def test_a_type_column_must_agree_with_the_text():
    assert error("ID|Duration|Predecessors|Type\nA|2||\nB|3|A SS|FF").startswith("Plan!D3: ")


@pytest.mark.parametrize("last_row", ["B|4|C|FS", "A|2||"])
def test_a_repeated_id_that_is_not_one_more_link(last_row):
    assert "is also in Plan!A" in error(f"ID|Duration|Predecessor|Type\nA|2||\nC|1||\nB|3|A|FS\n{last_row}")


def test_a_successor_that_mirrors_a_typed_link_adds_nothing():
    assert links(read("ID|Duration|Predecessors|Successors\nA|2||B\nB|3|A SS+1|")) == ["A>B SS 1"]
    assert links(read("ID|Duration|Predecessors|Successors\n1|2||2SS+1\n2|3|1SS+1|")) == ["1>2 SS 1"]


def test_a_choice_stands_for_each_alternative():
    project = read(CHOICES + "WALL|3|Base SS+50%|||")
    assert links(project) == ["PILE>WALL SS 2", "SLAB>WALL SS 3"]
    assert [(a.choice, a.chosen, a.cost) for a in project.activities] == [
        ("Base", False, 18000),
        ("Base", True, 26000),
        (None, False, 0),
    ]


def test_bad_choices():
    assert error(CHOICES + "Base|3||||").startswith(
        'Plan!E2: the choice "Base" has the name of the activity in Plan!A4'
    )
    assert error(CHOICES + "RAFT|3|||Base|yes").startswith("Plan!F4: ")
    assert error(CHOICES + "RAFT|3|||Base|perhaps").startswith("Plan!F4: ")


def test_arcs():
    project = read("Name|From|To|Time|Cost|Set\ndig|s|1|2|10|how\n|s|1|3ed|5|how\n|1|s|-4||\nTotal|||1|15|")
    assert project.event_network
    assert durations(project) == {"s": 0, "1": 0}
    assert [(a.label, a.lag, a.cost, a.choice, a.calendar, a.cell.address) for a in project.links] == [
        ("dig", 2, 10, "how", None, "D2"),
        ("s→1", 3, 5, "how", "Elapsed", "D3"),
        ("1→s", -4, 0, None, None, "D4"),
    ]
    assert set(project.table.columns) == {"name", "from", "to", "time", "cost", "set"}


@pytest.mark.parametrize(
    "table",
    [
        "i|j|t\n1|2|3\n2|3|4",
        "Activity|Start node|End node|Duration\nA|1|2|3\nB|2|3|4",
        "Activity (i-j)|Days\n1-2|3\n2 – 3|4",
    ],
)
def test_arcs_as_textbooks_print_them(table):
    assert links(read(table)) == ["1>2 3", "2>3 4"]


def test_bad_arcs():
    assert [each.split(":")[0] for each in errors("From|To|Time\n1||2\n1|2|\n2|3|x")] == [
        "Plan!B2",
        "Plan!C3",
        "Plan!C4",
    ]
    assert "no Time column" in error("From|To|Cost\n1|2|3")
    assert "two events" in warnings(read("From|To|Time\ns|a|1\nA|t|1"))

"""Columns that are told by their values, and columns that must not be passed over in silence."""

import random

import pytest

import xlcpm
from tests.reading.tables import durations, error, links, read, warnings
from xlcpm.model import Estimates

NETWORK = "A|3|\nB|2|A\nC|6|A\nD|1|B, C"
LINKS = ["A>B", "A>C", "B>D", "C>D"]


@pytest.mark.parametrize("header", ["Tehtävä|Kesto|Edeltäjät\n", "ID|Kesto|Predecessors\n", ""])
def test_a_network_under_unknown_headers_or_none(header):
    project = read(header + NETWORK)
    assert (durations(project), links(project)) == ({"A": 3, "B": 2, "C": 6, "D": 1}, LINKS)
    assert "Told by their values" in project.account.notes[0]
    assert warnings(project) == ""


def test_links_that_lead_down_the_table_are_successors():
    assert links(read("Tehtävä|Kesto|Seuraajat\nA|3|B, C\nB|2|D\nC|6|D\nD|1|")) == LINKS


@pytest.mark.parametrize("header", ["Loppu|Tehtävä|Alku\n", "Otsikko||\nLoppu|Tehtävä|Alku\n", ""])
def test_dates_under_unknown_headers_or_none(header):
    project = read(header + "2027-03-05|Kaivuu|2027-03-01\n2027-03-09|Valu|2027-03-08")
    assert durations(project) == {"Kaivuu": 5, "Valu": 2}


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Tehtävä|Alku|Väli|Loppu\nA|2027-03-01|2027-03-02|2027-03-03", "--column start="),
        ("ID|Kesto|Hinta|Predecessors\nA|3|9|\nB|2|7|A", "--column duration="),
        ("Hedelmä|Määrä\nOmena|3\nPäärynä|2", "no table found"),
        ("Task|Week 1|Week 2|Week 3\nDig|x||\nPour||x|x", "drawn bars are not read"),
    ],
)
def test_nothing_is_taken_where_two_readings_fit_or_none(table, words):
    assert words in error(table)


def test_a_column_of_phases_is_not_taken_for_links():
    table = (
        "Task|Start|Finish|Vaihe\nBuild|||\nDig|2027-03-01|2027-03-02|Build\nPour|2027-03-03|2027-03-04|Build"
    )
    project = read(table)
    assert (links(project), warnings(project)) == ([], "")


def test_unused_dates_are_named_once_with_a_flag_that_works():
    table = "ID|Duration|Predecessors|Permit granted|Created\nA|2|||2020-01-01\nB|1|A|2027-03-10|2020-01-01"
    (warning,) = read(table, start="2027-03-01").warnings
    assert '--column "not_before=Permit granted"' in warning.message
    project = read(table, start="2027-03-01", columns={"not_before": "Permit granted"})
    assert (xlcpm.schedule(project)["B"].start_date.day, warnings(project)) == (10, "")


def test_an_earliest_start_is_a_limit_unless_it_was_worked_out():
    table = "ID|Duration|Predecessors|Earliest start{}\nA|2||2027-03-01\nB|1|A|2027-03-10"
    assert read(table.format(""), start="2027-03-01").activities[1].not_before.day == 10
    assert read(table.format("|Latest start"), start="2027-03-01").activities[1].not_before is None


def test_numbers_in_a_table_of_links():
    plan, table = "ID|Duration\nA|1\nB|1", "Predecessor|Successor|{}\nA|B|2"
    assert links(read(plan, {"Links": table.format("Offset")})) == ["A>B 2"]
    assert warnings(read(plan, {"Links": table.format("Viive")})).startswith(
        "Links!C1: these numbers are not"
    )


def test_a_column_of_links_adds_to_p6s_sheet_what_that_lacks():
    plan = "ID|Duration|Predecessors\nA|1|\nB|2|A\nC|3|B"
    assert links(read(plan, {"TASKPRED": "Predecessor|Successor|Type\nA|B|SS"})) == ["A>B SS", "B>C"]


@pytest.mark.parametrize(
    ("text", "link"),
    [("1-FS=P-1D", "1>2 -1"), ("1-SS=P2D", "1>2 SS 2"), ("SS1", "1>2 SS"), ("FF1+2", "1>2 FF 2")],
)
def test_other_spellings_of_links(text, link):
    assert links(read(f"ID|Duration|Predecessors\n1|3|\n2|3|{text}")) == [link]


@pytest.mark.parametrize("text", ["(1, 2, 9)", "1-2-9", "1/2/9", "1; 2; 9"])
def test_three_rising_numbers_are_estimates(text):
    (activity,) = read(f"ID|Duration|Predecessors\nA|{text}|").activities
    assert (activity.duration, activity.estimates) == (3, Estimates(1, 2, 9))
    assert "is not a length of time" in error("ID|Duration|Predecessors\nA|(9, 2, 1)|")


def test_weeks_on_a_calendar_of_six_days_are_told_of():
    table = "ID|Duration|Predecessors\nA|2w|\nB|1w|A"
    assert warnings(read(table, start="2027-03-01")) == ""
    (warning,) = read(table, start="2027-03-01", working_days="Mon-Sat").warnings
    assert (warning.cell.address, "write 12d" in warning.message) == ("B2", True)


@pytest.mark.parametrize("seed", range(5))
def test_a_clean_long_list_gets_no_warning(seed):
    draw = random.Random(seed)
    table = [["ID", "Duration", "Predecessors"]]
    for row in range(2000):
        near = range(max(row - 8, 0), row)
        before = draw.sample(near, min(len(near), draw.choice([0, 1, 1, 2])))
        table.append([f"T{row}", draw.randint(1, 20), ", ".join(f"T{each}" for each in before)])
    assert warnings(read(table)) == ""

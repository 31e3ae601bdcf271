"""Ways in which people write links and tables that no manual taught them."""

import pytest

from tests.reading.tables import durations, error, links, read, warnings


def test_a_list_may_run_over_several_columns():
    project = read("Task|Duration|Predecessor\nA|2|NA\nB|3|NA\nC|1|A|B\nD|2|A|B|C")
    assert links(project) == ["A>C", "A>D", "B>C", "B>D", "C>D"]


def test_a_list_that_has_split_into_a_column_of_notes_is_named():
    table = "ID|Duration|Predecessors|Notes\n1|3||Wet\n2|4|1|\n3|5|1|2"
    assert error(table + "|Dry").startswith("Plan!E4: this lies past the last header")
    assert warnings(read(table)).startswith('Plan!D4: "2" is an ID, but is not read as a link')
    assert warnings(read("ID|Duration|Predecessors|Float\n1|3||0\n2|4|1|0\n3|5|1|2")) == ""


@pytest.mark.parametrize(
    ("headers", "expected"),
    [
        ("Predecessor (FS)|Predecessor (SS)", ["A>B", "B>C SS 1"]),
        ("FS predecessors|FF predecessors", ["A>B", "B>C FF 1"]),
        ("Predecessors|Predecessors (start to start)", ["A>B", "B>C SS 1"]),
        ("Predecessors|Predecessors (as 3 SS)", ["A>B", "B>C 1"]),
    ],
)
def test_a_header_may_give_the_type_of_its_links(headers, expected):
    assert links(read(f"ID|Duration|{headers}\nA|1||\nB|2|A|\nC|2||B+1")) == expected


@pytest.mark.parametrize("header", ["Relationship", "Dependency", "Constraint", "Conn"])
def test_types_with_lags_are_found_under_any_header(header):
    project = read(f"ID|Duration|Predecessors|{header}\nA|1||\nB|2|A|SS+2\nC|2|B|Finish to finish")
    assert links(project) == ["A>B SS 2", "B>C FF"]
    assert "not used" not in warnings(project)


@pytest.mark.parametrize(
    ("header", "cells"), [("UOM", ("SF", "SF")), ("Room", ("", "FF1")), ("Owner", ("", "SS"))]
)
def test_what_only_looks_like_a_type_is_none(header, cells):
    assert links(read("ID|Duration|Predecessors|{}\nA|1||{}\nB|2|A|{}".format(header, *cells))) == ["A>B"]


def test_a_lag_in_the_type_and_another_beside_it_are_refused():
    table = "ID|Duration|Predecessors|Type|Lag\nA|1|||\nB|2|A|SS+2|"
    assert links(read(table + "2")) == ["A>B SS 2"]
    assert error(table + "3").startswith("Plan!E3: ")


@pytest.mark.parametrize(
    ("header", "cell", "warning"),
    [
        ("SS lag", "2", "not used"),
        ("Status", "Cancelled", "still scheduled"),
        ("Also needs", "1, 2", "looks like links"),
    ],
)
def test_columns_that_bear_on_the_dates_are_not_passed_over(header, cell, warning):
    project = read(f"ID|{header}|Duration|Predecessors\n1||2|\n2||3|\n3|{cell}|3|2")
    assert links(project) == ["2>3"]
    assert warning in warnings(project)


def test_links_on_another_sheet_are_read_or_warned_of():
    other = {"Sheet2": "Task|Depends on\nB|A"}
    assert links(read("Task|Duration\nA|2\nB|3", other)) == ["A>B"]
    project = read("Task|Duration|Predecessors\nA|2|\nB|3|\nC|1|A", other)
    assert links(project) == ["A>C"]
    assert warnings(project).startswith("Sheet2!A1: these links are not read")


@pytest.mark.parametrize(
    ("first", "second", "link"),
    [
        ("A. Dig", "B. Pour", "A"),
        ("Dig (A)", "Pour (B)", "a"),
        ("Task 2", "Task 1", "2"),
        ("7) Dig", "9) Pour", "7"),
    ],
)
def test_a_link_may_use_the_code_within_a_name(first, second, link):
    assert links(read(f"Activity|Duration|Predecessors\n{first}|2|\n{second}|3|{link}")) == [
        f"{first}>{second}"
    ]


def test_cyrillic_and_latin_twins_are_one_letter():
    assert links(read("Работа|Время|Опирается на\nА|1|-\nВ|1|A\nD|1|B")) == ["А>В", "В>D"]


def test_a_decimal_comma_that_could_part_two_links_gets_a_warning():
    project = read("Nr|Dauer|Vorgänger\n1|3|\n5|3|\n6|3|1AA+2,5")
    assert links(project) == ["1>6 SS 2", "5>6"]
    assert "If 2,5 is one lag" in warnings(project)


@pytest.mark.parametrize("row", ["1|2|3|4", "---|:---|---|---:"])
def test_a_rule_or_the_numbers_of_the_columns_under_the_header(row):
    project = read(f"№|Наименование|Предшественники|Длительность\n{row}\n1|Котлован|-|5\n2|Стены|1|7")
    assert (durations(project), project.groups) == ({"1": 5, "2": 7}, [])


def test_a_subtotal_may_end_in_the_word():
    assert list(durations(read("ID|Task|Duration\n1|Dig|2\n|Phase 1 total|2\n2|Pour|3"))) == ["1", "2"]


@pytest.mark.parametrize(
    "table",
    ["Activity|1-2|2-3\nTime|3|4", "Activity|Predecessor event|Successor event|Time\nA|1|2|3\nB|2|3|4"],
)
def test_event_networks_as_textbooks_print_them(table):
    assert links(read(table)) == ["1>2 3", "2>3 4"]


def test_an_activity_called_d_is_no_header_of_durations():
    assert "no Duration column" in error("Activity|Predecessors\nA|\nB|A\nC|B\nD|C")


def test_the_hours_of_p6s_own_tables():
    project = read("task_code|target_drtn_hr_cnt|pred_list\nA10|40|\nA20|16|A10", start="2027-03-01")
    assert durations(project) == {"A10": 5, "A20": 2}


def test_a_cost_that_is_no_amount_stops_only_a_table_with_choices():
    table = "ID|Duration|Predecessors|Cost|{}\nA|3||TBD|Roof\nB|2||100|Roof"
    project = read(table.format("Notes"))
    assert [activity.cost for activity in project.activities] == [0, 100]
    assert warnings(project).startswith('Plan!D2: "TBD" is not an amount')
    assert error(table.format("Choice")).startswith('Plan!D2: "TBD" is not an amount')


def test_joiners_stay_where_they_are_part_of_the_spelling():
    name = "پی\u200cریزی 👩\u200d🔧"
    (activity,) = read(f"ID|Name|Duration\nA\u200d|{name}|1").activities
    assert (activity.id, activity.name) == ("A", name)


def test_numbers_within_names_give_way_to_row_numbers_that_fit_better():
    table = "Task|Duration|Predecessor\nPhase||\nTask 1|2|\nTask 2|3|{}"
    assert links(read(table.format(2))) == ["2>3"]
    project = read(table.format(1))
    assert links(project) == ["Task 1>Task 2"]
    assert "not as row numbers" in warnings(project)


def test_a_lag_in_a_row_without_a_link_is_named():
    project = read("ID|Duration|Predecessors|Lag\nA|1||2\nB|3|A|")
    assert warnings(project).startswith("Plan!D2: this lag is not used")

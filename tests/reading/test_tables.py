"""Finding the table, its columns and its last row."""

import pytest

from tests.reading.tables import durations, error, errors, links, read, rows, warnings
from xlcpm.common.books import MemoryBook
from xlcpm.common.errors import InputError
from xlcpm.model.options import Options
from xlcpm.reading import NoTableError, read_project
from xlcpm.reading.tables.headers import read_header
from xlcpm.reading.values import ceilings

BODY = "A|2|\nB|3|A\nC|4|A, B"
PLAN = f"ID|Duration|Predecessors\n{BODY}"


def assert_is_the_plan(project):
    assert durations(project) == {"A": 2, "B": 3, "C": 4}
    assert links(project) == ["A>B", "A>C", "B>C"]


@pytest.mark.parametrize(
    "headers",
    [
        "ACTIVITY|DURATION (DAYS)|IMMEDIATE PREDECESSOR(S)",
        "Task ID|Est. Time|Depends On",
        "activity_id|duration_d|preds",
        "Actvity|Duraton|Predessors",
        "Act.|Dur.|Pred.",
        "Job|No. of days|Preceded by",
        "Activity|Time required|Preceding activities",
        "Activity|t|Prerequisites",
        "Actividad|Duración (días)|Actividades predecesoras",
        "Tarefa|Duração|Atividade antecessora",
        "Tâche|Durée (en jours)|Tâches antérieures",
        "Vorgang|Dauer in Tagen|Direkte Vorgänger",
        "Attività|Durata [gg]|Predecessori",
        "Taak|Duur|Voorafgaande taken",
        "Работа|Продолжительность, дн.|Предшествующие работы",
        "Aktivnost|Trajanje (dana)|Prethodna aktivnost",
        "Kode Kegiatan|Waktu (hari)|Kegiatan yang mendahului",
        "工作代号|持续时间（天）|紧前工作",
        "作業|所要日数|先行作業",
        "作業|時間|先行作業",
    ],
)
def test_headers_in_every_language(headers):
    project = read(f"{headers}\n{BODY}")
    assert_is_the_plan(project)
    assert list(project.warnings) == []


@pytest.mark.parametrize(
    "text",
    [
        *(
            "Crash notes",
            "Baseline work",
            "Start variance",
            "Late finish",
            "Resource cost",
            "Project ID",
            "Total float",
        ),
        *(
            "Cost code",
            "Cost per unit",
            "Duration variance",
            "Task type",
            "Tiempo de inicio temprano",
            "Text1",
            "3 days",
        ),
        *("Man days", "Days late", "Duration type"),
    ],
)
def test_headers_that_only_sound_like_ours(text):
    assert read_header(text).field is None


@pytest.mark.parametrize(
    "table",
    [
        f"House at the lake\nProject:|House|Start:|soon\n\n{PLAN}",
        "\n".join(["|", "|", *(f"||{line}" for line in PLAN.split("\n"))]),
        f"Activities and durations\n{PLAN}",
        f"Activity|Duration|Immediate\n|(days)|predecessors\n{BODY}",
        f"Activity|Estimated|Preceding\ncode|duration|activity\n{BODY}",
        f"task_code|target_drtn_hr_cnt|pred_list\nActivity ID|Original Duration(d)|Predecessors\n{BODY}",
        "Activity|Time||Predecessors\n|Normal|Crash|\nA|2|1|\nB|3|1|A\nC|4|1|A, B",
        "Activity|Crash||Normal||Predecessors\n|Time|Cost|Time|Cost|\nA|1|9|2|5|\nB|1|9|3|5|A\n"
        "C|1|9|4|5|A, B",
        "Activity|Duration|||Predecessors\n|a|m|b|\nA|2|2|2|\nB|3|3|3|A\nC|4|4|4|A, B",
        "ID|Duration|Predecessors\n\nA|2|\n\n\nB|3|A\n||\nC|4|A, B",
        "ID|Duration|Predecessors\nA|2|\nID|Duration|Predecessors\nB|3|A\nC|4|A, B",
        "ID||Duration||Predecessors\nA||2||\nB||3||A\nC||4||A, B",
        f"{PLAN}\nTotal|9|",
        f"{PLAN}\nTotal duration:|9 days|",
        f"{PLAN}\n|9|",
        f"{PLAN}\n\nGesamt|9|\nCritical path|A-B-C",
        f"{PLAN}\n\nPrepared by the site office\nAll durations are estimates",
        f"{PLAN}\n\nResource|Rate|Unit\nCrane|400|day",
        f"{PLAN}\n\nResults\nActivity|ES|EF\nA|0|2\nB|2|5",
        f"{PLAN}\n\nCrew|Size\nMasons|4\n\nRoofers|3",
        f"{PLAN}\n\nBudget|5000",
        f"{PLAN}\n\n{PLAN}",
        f"Crew|Size\nMasons|4\n\n{PLAN}",
        "ID|Duration|Predecessors||Resource|Cost\nA|2|||Crane|lots\nB|3|A||Van|1\nC|4|A, B||Pump|2\n"
        "||||Saw|3",
        "Crew|Size||ID|Duration|Predecessors\nMasons|4||A|2|\n|||B|3|A\n|||C|4|A, B",
        "No.|Activity|Description|Duration|Predecessors\n1|A|Dig|2|\n2|B|Pour|3|A\n3|C|Cure|4|A, B",
        "|Activity|Duration|Predecessors\n0|A|2|\n1|B|3|A\n2|C|4|A, B",
        f"|Duration|Predecessors\n{BODY}",
        f"Zeichen|Duration|Predecessors\n{BODY}",
        "ID|Duration|Predecessor 1|Predecessor 2\nA|2||\nB|3|A|\nC|4|A|B",
        "ID|Duration|Predecessors\nA|2|\nB|3|A\nC|4|A|B",
        "ID|Duration|Successors\nA|2|B, C\nB|3|C\nC|4|end",
        "ID|Duration|Predecessors|Successors\nA|2||B, C\nB|3|A|C\nC|4|A, B|",
        "ID|From|To|Duration|Predecessors\nA|2027-03-01|2027-03-02|2|\nB|||3|A\nC|||4|A, B",
        "ID|Duration|Predecessors|1|2|3\nA|2||x|x\nB|3|A|||x\nC|4|A, B",
        "Task|Days|After|Task|Days|After\nA|2||C|4|A, B\nB|3|A",
        "Task|Days|After||Task|Days|After\nA|2|||C|4|A, B\nB|3|A",
        "作业|计划完成时间/天|紧前作业\nA|2|—\nB|3|A\nC|4|A、B",
        f"Name:|House|Duration:|long\n\n{PLAN}",
        "Activity|A|B|C\nDuration|2|3|4\nPredecessors|-|A|A, B",
    ],
)
def test_the_table_is_found_however_it_is_laid_out(table):
    assert_is_the_plan(read(table))


def test_the_project_says_where_the_table_is():
    project = read("Title\n\n|Task|Owner|Days|After\n|A|Ann|2|\n|B|Bo|3|A\n|Total||5")
    table = project.table
    assert (table.sheet, table.header_row, table.last_row) == ("Plan", 3, 5)
    assert table.columns == {"id": 2, "resources": 3, "duration": 4, "predecessors": 5}
    assert (table.headers["duration"], table.extra_headers) == ("Days", ["Owner"])
    assert [(str(a.cell), list(a.extras)) for a in project.activities] == [
        ("Plan!B4", ["Ann"]),
        ("Plan!B5", ["Bo"]),
    ]
    assert str(project.links[0].cell) == "Plan!E5"


def test_a_turned_table_names_its_own_cells():
    assert error("Activity|A|B|C\nDuration|2|3|x\nPredecessors|-|A|B").startswith("Plan!D2: ")


def test_a_table_in_two_parts_names_its_own_cells():
    assert error("Task|Days|After|Task|Days|After\nA|2||C|4|A\nB|3|A|D|x|C").startswith("Plan!E3: ")


@pytest.mark.parametrize(
    ("table", "cell"),
    [
        (f"{PLAN}\n\nTask|After|Days\nA||7", "A6"),
        ("ID|Duration|Predecessors||ID|Duration|Predecessors\nA|2|||A|7|\nB|3|A\nC|4|A, B", "E1"),
    ],
)
def test_a_second_plan_on_the_sheet_is_named(table, cell):
    project = read(table)
    assert_is_the_plan(project)
    assert f"Plan!{cell}: this table is not read" in warnings(project)


def test_links_that_all_lead_upwards_under_a_loose_header_get_a_warning():
    assert "--column predecessors=Following" in warnings(read(f"ID|Duration|Following\n{BODY}"))
    assert warnings(read(f"ID|Duration|Successors\n{BODY}")) == ""


def test_an_unknown_unit_in_the_header_matters_once_there_are_dates():
    assert "read as days" in warnings(read("ID|Duration (sprints)|Pred\nA|1|", start="2027-03-01"))


def test_a_bad_row_after_a_gap_is_an_error_and_not_another_table():
    assert error(f"{PLAN}\n\nD|soon|C").startswith("Plan!B6: ")


def test_rows_that_are_left_out_are_named():
    assert "row 6 is not read" in warnings(read(f"{PLAN}\n\nWorkers|12"))


def test_an_activity_may_be_called_total():
    assert "Total station survey" in durations(read("Task|Days|After\nSet out|1|\nTotal station survey|2|"))
    assert "Sum" in durations(read("Task|Days|After\nRead|1|\nSum|2|\nPrint|1|Sum"))


@pytest.mark.parametrize(("first", "ids"), [("1", ["1", "2", "4"]), ("2", ["2", "3", "5"])])
def test_without_ids_links_go_by_row_numbers(first, ids):
    project = read(
        f"Task Name|Duration|Predecessors\nDig|2d|\nPour|3d|{first}\n\nCure|1d|{int(first) + 1}FS +1d"
    )
    assert [(a.id, a.name) for a in project.activities] == list(
        zip(ids, ["Dig", "Pour", "Cure"], strict=True)
    )
    assert links(project) == [f"{ids[0]}>{ids[1]}", f"{ids[1]}>{ids[2]} 1"]
    assert "row numbers" in warnings(project)


def test_a_missing_number_is_not_taken_for_a_row_number():
    assert 'no activity "3"' in error("Activity|Duration|Predecessors\n1|1|\n2|1|1\n4|1|2\n5|1|3")
    assert 'no activity "2"' in error("Activity|Duration|Predecessors\n1|1|\n3|1|\n4|1|2")


def test_without_ids_links_go_by_names():
    assert links(read("Task name|Duration|Depends on\nSite prep|2|\nPour|3|site prep")) == ["Site prep>Pour"]


def test_a_sheet_is_found_by_its_name_before_its_headers():
    assert_is_the_plan(read("ID|Duration|Predecessors\nX|1|", {"activities": PLAN}))


def test_a_sheet_with_links_comes_before_one_without():
    assert_is_the_plan(read("Name|Days\nAnn|20", {"Notes": "nothing here", "Sheet3": PLAN}))


def test_two_plans_need_a_choice():
    other = {"Plan B": "ID|Duration|Predecessors\nX|1|"}
    assert '--sheet "Plan"' in error(PLAN, other)
    assert durations(read(PLAN, other, sheet="plan b")) == {"X": 1}
    assert_is_the_plan(read(PLAN, {**other, "Settings": "Setting|Value\nSheet|Plan"}))
    assert error(PLAN, other, sheet="Plan C").startswith('--sheet: no sheet "Plan C"')
    book = MemoryBook({"Plan": rows(PLAN), "Plan B": rows(other["Plan B"])}, active="Plan")
    assert_is_the_plan(read_project(book, Options()))


def test_our_own_sheets_are_not_input():
    book = MemoryBook({"CPM Schedule": rows(PLAN)}, stamps={"CPM Schedule": "schedule"})
    with pytest.raises(NoTableError):
        read_project(book, Options())


@pytest.mark.parametrize("table", ["Apples|Pears\n1|2", "Notes", " "])
def test_no_table_at_all(table):
    with pytest.raises(NoTableError):
        read(table)


def test_a_missing_column_lists_the_headers_and_the_flag():
    table = "ID|Kesto|Predecessors|Hinta\nA|2||10\nB|3|A|20\nC|4|A, B|5"
    with pytest.raises(InputError) as caught:
        read(table)
    assert not isinstance(caught.value, NoTableError)
    assert all(word in str(caught.value) for word in ("no Duration column", '"Kesto"', "--column duration="))
    assert_is_the_plan(read(table, columns={"duration": "kesto"}))
    assert_is_the_plan(read(table, columns={"duration": "B"}))
    assert_is_the_plan(read(table, {"Settings": "Setting|Value\nColumn duration|Kesto"}))


def test_a_mapping_that_fits_nothing():
    assert error(PLAN, columns={"name": "Nimi"}).startswith('--column name: no column "Nimi"')
    assert error(PLAN, columns={"colour": "ID"}).startswith('--column colour: no field "colour"')


def test_a_column_can_be_turned_off():
    assert read("ID|Duration|Calendar\nA|1|5x8", columns={"calendar": ""}).table.extra_headers == ["Calendar"]


def test_two_columns_of_durations_need_a_choice():
    table = "ID|Duration|Dauer|Predecessors\nA|2|7|"
    assert "--column duration=Duration" in error(table)
    assert durations(read(table, columns={"duration": "Dauer"})) == {"A": 7}


@pytest.mark.parametrize(
    ("body", "is_plain"), [(BODY, True), ("1|2|\n2|3|1\n3|4|2", False), ("1|2|0\n2|3|1\n3|4|1,2", True)]
)
def test_links_under_an_unknown_header_are_never_passed_over(body, is_plain):
    table = f"ID|Duration|Edeltäjät\n{body}"
    if is_plain:
        assert links(read(table)) == links(read(table, columns={"predecessors": "Edeltäjät"}))
    else:
        assert "--column predecessors=Edeltäjät" in error(table)
    assert read(table, columns={"predecessors": "Edeltäjät"}).links
    assert not read(table, columns={"predecessors": ""}).links


def test_a_second_column_of_links_gets_a_warning():
    assert '"Also" looks like links' in warnings(
        read("ID|Duration|Predecessors|Also\nA|2||\nB|3|A|\nC|4|B|A")
    )


def test_a_table_without_links_says_so():
    assert "no Predecessors column" in warnings(read("ID|Duration|Crew\n1|2|2\n2|3|2\n3|1|1"))


def test_a_list_that_has_pushed_its_row_along_is_refused():
    assert error("ID|Predecessors|Duration\n1||5\n2||6\n3|1|2|7").startswith("Plan!D4: ")


def test_all_errors_come_at_once_from_the_top():
    found = errors("ID|Duration|Predecessors\nA|2|X\nB|-1|A\nA|4|B\nC||B\n|3|C\nD|soon|", start="never")
    assert [each.split(":")[0] for each in found] == [
        "--start",
        *(f"Plan!{c}" for c in ("C2", "B3", "A4", "B5", "A6", "B7")),
    ]
    assert "also in Plan!A2" in found[3]


def test_a_flood_of_errors_is_cut_short():
    found = errors([["ID", "Duration", "Predecessors"], *([f"T{n}", 1, f"U{n}"] for n in range(500))])
    assert len(found) == ceilings.ERRORS + 1
    assert found[-1] == "... and 400 more errors."


def test_limits(monkeypatch):
    assert "32,767" in error([["ID", "Duration", "Notes"], ["A", 1, "x" * 40_000]])
    assert "32,767" in error([["ID", "Duration", "Predecessors"], ["A", 1, "A," * 40_000]])
    monkeypatch.setattr(ceilings, "ACTIVITIES", 2)
    assert error(PLAN).startswith("Plan!A4: the table goes on past 2 rows")


def test_a_header_alone_is_no_project():
    assert "no activities" in error("ID|Duration|Predecessors")

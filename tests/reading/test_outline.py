"""Headings, summaries, inactive tasks, and the other columns of an export."""

import random
from datetime import date

import pytest

from tests.reading.tables import durations, error, links, read, warnings
from xlcpm.engine import schedule

HEAD = "ID|Name|Duration|Predecessors|Outline Level\n"
PHASE = HEAD + "1|Permit|1||1\n2|Build|9|1|1\n3|Dig|2||2\n4|Pour|3|3|2\n5|Fence|4||2\n"


def groups(project):
    return [(group.id, group.name, group.level, list(group.members)) for group in project.groups]


def test_a_row_with_no_duration_and_no_links_is_a_heading():
    project = read(
        "ID|Name|Duration|Predecessors\n|Design||\nA|Draw|2|\n\nII|Build|-|-\nB|Dig|3|A\n7|||\n8|||"
    )
    assert groups(project) == [("", "Design", 0, []), ("II", "Build", 0, [])]
    assert [(a.id, a.level) for a in project.activities] == [("A", 1), ("B", 1)]


@pytest.mark.parametrize(
    ("body", "cell"), [("A||\nB|3|A", "B2"), ("A|2|\nB||A", "B3"), ("B|3|A\n\nA||", "B4")]
)
def test_a_linked_row_with_no_duration_is_an_error(body, cell):
    assert error(f"ID|Duration|Predecessors\n{body}").startswith(f"Plan!{cell}: ")


def test_a_milestone_column_stands_for_a_duration_of_nought():
    assert durations(read("ID|Duration|Predecessors|Milestone\nA|2||No\nB||A|Yes")) == {"A": 2, "B": 0}


@pytest.mark.parametrize(
    "table",
    [
        "ID|Name|Duration|Outline Level\n1|All|9|1\n2|Part|5|2\n3|Dig|5|3\n4|Pour|4|2",
        "ID|Name|Duration|WBS\n1|All|9|1\n2|Part|5|1.1\n3|Dig|5|1.1.1\n4|Pour|4|1.2",
        "ID|Name|Duration|WBS\n1|All||1.0\n2|Part||1.1\n3|Dig|5|1.1.1\n4|Pour|4|1.2",
        "ID|Name|Duration|Level\n1|All|9|0\n2|Part|5|1\n3|Dig|5|2\n4|Pour|4|1",
        [
            ["ID", "Name", "Duration"],
            [1, "All", 9],
            [2, "   Part", 5],
            [3, "      Dig", 5],
            [4, "   Pour", 4],
        ],
    ],
)
def test_summaries_span_their_members(table):
    project = read(table)
    assert groups(project) == [("1", "All", 0, ["3", "4"]), ("2", "Part", 1, ["3"])]
    assert [(a.id, a.level) for a in project.activities] == [("3", 2), ("4", 1)]


def test_a_level_column_that_the_durations_belie_is_no_outline():
    assert durations(read("ID|Duration|Level\nA|2|1\nB|5|2")) == {"A": 2, "B": 5}


def test_links_go_by_wbs_codes_or_by_row_numbers_as_they_show():
    table = "WBS|Task|Duration|Predecessors\n1|Build||\n1.1|Dig|2|\n1.2|Pour|3|{}\n2|Open|1|{}"
    assert links(read(table.format("1.1", "1"))) == ["1.1>1.2", "1.2>2"]
    assert links(read(table.format("2", "3"))) == ["2>3", "3>4"]


def test_a_summarys_links_go_to_its_first_and_last_activities():
    assert links(read(PHASE + "6|Open|1|2FS+1|1")) == ["1>3", "1>5", "3>4", "4>6 1", "5>6 1"]


def test_a_link_from_a_summarys_start_is_exact_or_refused():
    assert {"3>6 SS 1", "5>6 SS 1"} < set(links(read(PHASE + "6|Watch|1|2SS+1|1")))
    message = error(PHASE.replace("Fence|4|", "Fence|4|7") + "6|Watch|1|2SS+1|1\n7|Order|5||1")
    assert message.startswith("Plan!D7: ")
    assert '"3" or "5"' in message


@pytest.mark.parametrize("last_row", ["6|Open|1|2FS+0..2|1", "6|Open|1|2FS+50%|1", "6|Paint|1|2SS|2"])
def test_links_that_a_summary_cannot_have(last_row):
    assert error(PHASE + last_row).startswith("Plan!D7: ")


@pytest.mark.parametrize("seed", range(40))
def test_fewer_links_give_the_same_times_as_linking_every_member(seed):
    rng = random.Random(seed)
    outlined, flat, earlier = [HEAD.strip().split("|")], [["ID", "Duration", "Predecessors"]], []
    for phase in "PQRS":
        before = rng.sample(earlier, min(len(earlier), rng.randint(0, 2)))
        outlined.append([phase, "", 1, ", ".join(f"{name} FS+1" for name, _ in before), 1])
        members = [f"{phase}{n}" for n in range(rng.randint(1, 4))]
        for n, member in enumerate(members):
            own = [
                f"{m} {rng.choice(['FS', 'SS', 'FF', 'SF'])}{rng.randint(-2, 2):+}"
                for m in members[:n]
                if rng.random() < 0.6
            ]
            duration = rng.randint(0, 6)
            outlined.append([member, "", duration, ", ".join(own), 2])
            flat.append([member, duration, ", ".join(own + [f"{m} FS+1" for _, ids in before for m in ids])])
        earlier.append((phase, members))

    def times(table):
        return [(each.es, each.ls, each.free_float) for each in schedule(read(table)).activities]

    assert times(outlined) == times(flat)


def test_a_summary_column_without_an_outline():
    table = "ID|Duration|Predecessors|Summary\n1|5||Yes\n2|5||No\n3|1|{}|No"
    assert durations(read(table.format(2))) == {"2": 5, "3": 1}
    assert "Outline Level" in error(table.format(1))


def test_a_summarys_limits_hold_for_its_members():
    table = "ID|Duration|Outline Level|Not before|Deadline\nS||1|3|20\nA|1|2|5|30\nB|1|2||"
    assert [(a.not_before, a.deadline) for a in read(table).activities] == [(5, 20), (3, 20)]


def test_inactive_tasks_are_left_out_with_their_links():
    project = read(
        "ID|Active|Duration|Predecessors|Outline Level\n1|Yes|1||1\n2|No|2|1|1\n3|Yes|2|99|2\n4|Yes|1|1,2,3|1"
    )
    assert (durations(project), links(project), groups(project)) == ({"1": 1, "4": 1}, ["1>4"], [])
    assert 'Plan!B3: "2" is inactive' in warnings(project)


@pytest.mark.parametrize(
    ("header", "idle", "telling"),
    [
        ("Constraint Type", "As Soon As Possible", "Must Start On"),
        ("Task Mode", "Auto Scheduled", "Manually Scheduled"),
        ("Delay", "0 edays", "2 edays"),
    ],
)
def test_columns_that_would_change_the_dates_get_a_warning(header, idle, telling):
    table = f"ID|Duration|Predecessors|{header}\nA|1||{idle}\nB|1|A|"
    assert warnings(read(table + idle)) == ""
    assert warnings(read(table + telling)).startswith(f'Plan!D3: "{header}"')


def test_constraints_that_say_not_before_or_deadline_are_used():
    table = """ID|Duration|Constraint Type|Constraint Date
        A|1|Start No Earlier Than|2027-03-08
        B|1|Finish No Later Than|2027-03-09"""
    limits = [(a.not_before, a.deadline) for a in read(table, start="2027-03-01").activities]
    assert limits == [(date(2027, 3, 8), None), (None, date(2027, 3, 9))]
    assert "constraints are not used" in warnings(read(table))


@pytest.mark.parametrize(
    "table",
    [
        "Nr.|Aktiv|Vorgangsname|Dauer|Anfang|Vorgänger|Gliederungsebene\n1|Ja|Bau|3 Tage|||1\n"
        "2|Ja|Erde|2 Tage?|||2\n3|Ja|Beton|1 Tag||2AA+1 Tag|2",
        "N°|Actif|Nom|Durée|Début|Prédécesseurs|Niveau hiérarchique\n1|Oui|Tout|3 jours|||1\n"
        "2|Oui|Sol|2 jours|||2\n3|Oui|Mur|1 jour||2DD+1 jour|2",
        "Id|Activo|Nombre|Duración|Comienzo|Predecesoras|Nivel de esquema\n1|Sí|Obra|3 días|||1\n"
        "2|Sí|Suelo|2 días|||2\n3|Sí|Muro|1 día||2CC+1 día|2",
        "Ид.|Название задачи|Длительность|Предшественники|Уровень структуры\n1|Дом|3 дней||1\n"
        "2|Пол|2 дней||2\n3|Стена|1 день|2НН+1 день|2",
        "标识号|任务名称|工期|前置任务|大纲级别\n1|房|3 个工作日||1\n"
        "2|地|2 个工作日||2\n3|墙|1 个工作日|2SS+1 个工作日|2",
        "ID|タスク名|期間|先行タスク|アウトライン レベル\n1|家|3日||1\n2|床|2日||2\n3|壁|1日|2SS+1日|2",
        "Unique_ID|ID|Task_Name|Scheduled_Duration|Predecessors|Outline_Level\n7|1|All|3 days||1\n"
        "3|2|Dig|2 days||2\n2|3|Wall|1 day|2SS+1 day|2",
    ],
)
def test_ms_project_exports(table):
    project = read(table)
    assert (durations(project), links(project)) == ({"2": 2, "3": 1}, ["2>3 SS 1"])


def test_a_parent_column_makes_the_outline():
    project = read(
        "ID|Name|Parent|Duration|Predecessors\n1|Build||5|\n2|Dig|1|2|\n3|Pour|Build|3|2\n4|Open||1|1"
    )
    assert (groups(project), links(project)) == ([("1", "Build", 0, ["2", "3"])], ["2>3", "3>4"])
    assert "looks like links" not in warnings(project)


def test_an_outline_that_the_links_belie_is_named_and_not_read():
    project = read("ID|Duration|Predecessors|Level\nA|5||1\nB|2|A|2")
    assert links(project) == ["A>B"]
    assert warnings(project).startswith('Plan!D2: the column "Level" is not read as an outline')


def test_a_row_whose_dates_span_the_next_rows_is_named():
    table = """ID|Duration|Start|Finish|Predecessors
        Permit|1|3/1/27|3/1/27|
        Build|5|3/2/27|3/8/27|Permit
        Dig|2|3/2/27|3/3/27|
        Pour|3|3/4/27|3/8/27|Dig"""
    (summary,) = warnings(read(table, start="2027-03-01")).splitlines()
    assert summary.startswith('Plan!A3: "Build" looks like a sum of other rows')


def test_a_long_row_without_links_is_named():
    table = "ID|Duration|Predecessors\nBuild|{}|\nDig|2|\nPour|3|Dig"
    assert warnings(read(table.format(5))).startswith('Plan!A2: "Build" looks like a sum of other rows')
    assert warnings(read(table.format(1))) == ""


def test_a_wbs_code_that_activities_share_names_their_group():
    codes = ["P.1", "P.1.1", "P.2", "P.3", "P.4", "P.4"]
    project = read(
        [["Activity ID", "WBS", "Duration"], *([f"A{n}", code, 1] for n, code in enumerate(codes))]
    )
    assert len(project.activities) == 6


def test_a_summary_that_is_shorter_than_its_member_is_named():
    project = read("WBS|Duration|Predecessors\n1|2|\n1.1|8|")
    assert warnings(project).startswith("Plan!A2: this row is read as a summary")

"""Plans as people keep them and as other tools export them. Each must show its owner's dates."""

from datetime import date

import pytest

import xlcpm
from tests.reading.tables import durations, error, links, read, warnings


def shown(project):
    """Each activity's first and last day, as `2027-03-01 03-05`."""
    return [f"{t.start_date} {t.finish_date:%m-%d}" for t in xlcpm.schedule(project).activities]


def notes(project):
    return " ".join(project.account.notes)


TWO_TASKS = ["2027-03-01 03-05", "2027-03-08 03-19"]


@pytest.mark.parametrize(
    "table",
    [
        "Thesis 2027\nTask|Start|End\nRead|1 Mar|5 Mar\nWrite|8 Mar|19 Mar",
        "As of|2027-02-20\n\nTask|Start|End\nRead|3/1|3/5\nWrite|3/8|3/19",
        "Plan 2027\nTask|Start|End\nRead|1.3.|5.3.\nWrite|08.03|19.03",
        "Task|Start|End\nRead|1 Mar 2027|5 Mar\nWrite|8 Mar|19 Mar",
        "2027年度\nタスク|開始日|終了日\n調査|3/1(月)|3/5(金)\n設計|3月8日|3月19日",
        "Task|Start|End\nRead|2027-03-01 (fixed)|2027-03-05\nWrite|2027-03-08|19 Mar 2027 (tentative)",
        "작업|시작일|종료일\n조사|27.03.01|27.03.05\n설계|27.03.08|27.03.19",
        "Task|Dates\nRead|Mar 1-5, 2027\nWrite|8 - 19 March 2027",
        "Задача|Срок\nОбзор|01.03-05.03.2027\nТекст|с 08.03.2027 по 19.03.2027",
        "Spring 2027\nWeek|Dates|Task\n1|Mar 1-5|Read\n2|Mar 8 – Mar 19|Write",
        "阶段|开始时间|完成时间\n调研|2027-03-01|2027-03-05\n设计|2027-03-08|2027-03-19",
        "Task|Start|Est. Completion\nRead|2027-03-01|2027-03-05\nWrite|2027-03-08|2027-03-19",
        "Day|Task|Start|End\nMonday|Read|2027-03-01|2027-03-05\nMonday|Write|2027-03-08|2027-03-19",
        "Task|Start|Deadline|Hours\nRead|2027-03-01|2027-03-05|4\nWrite|2027-03-08|2027-03-19|16",
        "Title|Start|End|Estimate\nRead|2027-03-01|2027-03-05|3\nWrite|2027-03-08|2027-03-19|8\nIdea|||40",
        """Key|Start|Due|Original estimate|Inward issue link (Blocks)
        P-1|2027-03-01|2027-03-05|57600|\nP-2|2027-03-08|2027-03-19|28800|P-1""",
        """Task|Due|Blocked by\nRead|March 1, 2027 → March 5, 2027|
        Write|March 8, 2027 → March 19, 2027|Read (https://example.com/Read-9a2b?pvs=21)""",
        """Name|Begins on|Closes\nRead|2027-03-01|2027-03-05\n
        Name|Begins on|Closes\nWrite|2027-03-08|2027-03-19""",
        "Task|Start|End\nRead|2027-03-01|2027-03-05\nWrite|2027-03-08|2027-03-19\nSpare|1/0/1900|1/0/1900",
    ],
)
def test_the_owners_dates_are_shown_with_no_warning(table):
    project = read(table)
    assert (shown(project), warnings(project)) == (TWO_TASKS, "")


@pytest.mark.parametrize(
    ("title", "options"),
    [("Design 2026-2027\n", {}), ("", {"start": "2026-09-01"}), ("", {"status_date": "2027-01-15"})],
)
def test_dates_with_no_year_cross_new_year_and_may_step_back(title, options):
    project = read(f"{title}Task|Start|End\nA|9/8|10/2\nB|10/5|1/22\nC|1/25|4/16\nD|11/2|11/20", **options)
    typed = [activity.typed for activity in project.activities]
    assert [(each.start.year, each.finish.year) for each in typed] == [
        (2026, 2026),
        (2026, 2027),
        (2027, 2027),
        (2026, 2026),
    ]
    assert "2026 and 2027" in notes(project)


def test_a_long_step_forward_is_no_new_year():
    project = read("Plan 2027\nTask|Start|End\nA|11 Jan|15 Jan\nB|6 Dec|10 Dec")
    assert shown(project) == ["2027-01-11 01-15", "2027-12-06 12-10"]


def test_weekdays_alone_give_a_year_that_they_fit():
    first = read("Task|Start|End\nRead|Mon 1 Mar|Fri 5 Mar").start
    assert (first.month, first.day, first.weekday()) == (3, 1, 0)
    assert abs(first.year - date.today().year) <= 6


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("Plan 2027\nTask|Start|End\nA|3/1|3/5\nB|4/2|4/6", "--date-order"),
        ("Plan 2027\nTask|Start|End\nA|Mon 1 Mar|Mon 5 Mar", "fit none near 2027"),
        ("© 2019 A firm\nTask|Start|End\nA|1 Mar|5 Mar", "has no year"),
    ],
)
def test_a_year_or_an_order_is_not_guessed(table, said):
    assert said in error(table)


def test_a_table_with_durations_does_without_dates_that_have_no_year():
    project = read("ID|Duration|Predecessors|Start\nA|2||1 Mar\nB|3|A|3 Mar")
    assert durations(project) == {"A": 2, "B": 3}
    assert len(project.warnings) == 1 and "has no year" in warnings(project)


@pytest.mark.parametrize(
    "table",
    [
        "Task|Start|End\nA|Q1 2027|Q1 2027\nB|Q2 2027|2027-Q2",
        "Task|Start|End\nA|Jan-27|Mar-27\nB|Apr-27|Jun-27",
        "Fieldwork 2027\nTask|Start|End\nA|January|March\nB|April|June",
        "Fieldwork 2027\nTask|When\nA|Jan-Mar\nB|Apr-Jun",
    ],
)
def test_months_and_quarters_are_whole(table):
    assert shown(read(table)) == ["2027-01-01 03-31", "2027-04-01 06-30"]


def test_a_range_borrows_its_year_across_new_year():
    assert shown(read("Task|Dates\nA|28 Dec - 8 Jan 2027")) == ["2026-12-28 01-08"]


@pytest.mark.parametrize(
    ("table", "times"),
    [
        ("Week|Task\n1-2|A\n3|B\n4|C", [(0, 2), (2, 3), (3, 4)]),
        ("Phase|Timeline\nRead|Week 1-2\nWrite|Weeks 3–4", [(0, 2), (2, 4)]),
        ("Week|Task\n1|A\n2|B\n3|C", [(0, 1), (1, 2), (2, 3)]),
        ("Aufgabe|Start|Ende\nA|KW 1|KW 2\nB|KW 3|KW 3", [(0, 2), (2, 3)]),
    ],
)
def test_the_number_of_a_week_is_no_duration(table, times):
    assert [(t.es, t.ef) for t in xlcpm.schedule(read(table)).activities] == times


def test_words_in_place_of_a_date_get_one_warning():
    project = read("Task|Start|End\nA|2027-03-01|2027-03-05\nB|2027-03-02|Ongoing\nC|after launch|")
    assert list(durations(project)) == ["A", "B"]
    assert len(project.warnings) == 1 and warnings(project).startswith('Plan!C3: "Ongoing" is not a date')


def test_a_linked_task_may_have_no_dates_yet():
    project = read("Task|Start|End|Blocked by\nA|2027-03-01|2027-03-05|\nB|||A")
    assert durations(project) == {"A": 5, "B": 0}
    assert warnings(project).startswith('Plan!C3: "B" is linked, but has no dates')


def test_a_task_with_only_a_duration_is_named():
    assert '"B"' in notes(read("Task|Start|Duration\nA|2027-03-01|5\nB||3"))


def test_a_task_may_start_on_the_day_that_its_predecessor_ends():
    table = (
        "ID|Start|End|After\nA|2027-03-01|2027-03-05|\nB|2027-03-05|2027-03-12|A\nC|2027-03-12|2027-03-19|B"
    )
    project = read(table)
    assert shown(project) == ["2027-03-01 03-05", "2027-03-05 03-12", "2027-03-12 03-19"]
    assert links(project) == ["A>B -1", "B>C -1"]


def test_a_finish_may_be_the_start_plus_the_duration():
    project = read("ID|Start|Days|End|After\nA|2027-03-01|5|2027-03-06|\nB|2027-03-06|7|2027-03-13|A")
    assert shown(project) == ["2027-03-01 03-05", "2027-03-06 03-12"]
    assert "the day before" in notes(project)


@pytest.mark.parametrize(("days", "last"), [(7, "03-21"), (5, "03-19"), (1, "03-15")])
def test_starts_alone_show_whether_weekends_count(days, last):
    table = "Task|Start|Duration\nA|2027-03-01|{0}\nB|2027-03-08|{0}\nC|2027-03-15|{0}"
    assert shown(read(table.format(days)))[-1] == f"2027-03-15 {last}"


@pytest.mark.parametrize("day", ["03-05", "03-08"])
def test_a_milestone_stays_in_its_evening_or_morning(day):
    table = f"ID|Start|End|Duration|After\nA|2027-03-01|2027-03-05|5|\nM|2027-{day}|2027-{day}|0|A"
    assert shown(read(table))[-1] == f"2027-{day} {day}"


def test_a_parent_keeps_its_dates_over_subtasks_that_are_only_due():
    table = "Name|Start|Due|Parent task\nBuild|2027-03-01|2027-03-05|\nHeader|{}|2027-03-05|Build"
    assert durations(read(table.format(""))) == {"Build": 5, "Header": 0}
    assert durations(read(table.format("2027-03-01"))) == {"Header": 5}


def test_a_row_marked_actual_reports_on_the_one_above():
    project = read("""Task|P/A|Start|Finish\nRead|Plan|2027-03-01|2027-03-05\n|Actual|2027-03-02|2027-03-09
        Write|Plan|2027-03-08|2027-03-19\n|Actual||""")
    assert shown(project) == TWO_TASKS
    assert project.activities[0].actuals[:2] == (date(2027, 3, 2), date(2027, 3, 9))


def test_the_cells_tell_what_a_header_means():
    project = read("""Key|Summary|Start|Due|Progress|Completed
        P-1|Read|2027-03-01|2027-03-05|Completed|2027-03-04\nP-2|Write|2027-03-08|2027-03-19|In progress|""")
    first, second = project.activities
    assert (first.name, first.actuals.finish, second.actuals.status) == ("Read", date(2027, 3, 4), "started")
    assert warnings(project) == ""


def test_days_that_excel_took_for_months_are_named():
    def plan(first, second):
        return read([["Task", "Start", "End"], ["A", first, "15/03/2027"], ["B", second, "19/03/2027"]])

    assert "Mon 1 Mar 2027 fits" in warnings(plan(date(2027, 1, 3), date(2027, 2, 3)))
    assert warnings(plan(date(2027, 3, 1), date(2027, 3, 2))) == ""


@pytest.mark.parametrize(
    ("above", "name"),
    [
        ("Office move\nAll that we must do.", "Office move"),
        ("Gantt Chart Template\nProject title|Harbour wall|Date|2027-03-01", "Harbour wall"),
        ("Acme Ltd\nProject: Harbour wall", "Harbour wall"),
        ("Simple Gantt Chart", ""),
        ("[Project Name] Project Schedule", ""),
        ("All durations in days", ""),
        ("Exported 2027-03-01", ""),
        ("Table 2", ""),
        ("Owner|Ann Lee", ""),
    ],
)
def test_a_title_names_the_project(above, name):
    table = f"{above}\n\nID|Duration|Predecessors\nA|1|\nB|2|A"
    assert read(table).name == name
    assert read(table, project_name="Mine").name == "Mine"


def test_a_task_that_is_as_long_as_some_of_its_neighbours_is_no_sum():
    assert warnings(read("ID|Duration|Predecessors\nOrder|5|\nDig|2|\nPour|3|Dig\nCure|4|Pour")) == ""


def test_start_and_end_may_share_a_heading_beside_a_time_scale():
    project = read("""Phase|Task|Schedule||March|||\n||Start|End|W1|W2|W3|W4
        Design|Read|2027-03-01|2027-03-05|x\n|Write|2027-03-08|2027-03-19||x|x""")
    assert (list(durations(project)), shown(project), warnings(project)) == (["Read", "Write"], TWO_TASKS, "")


def test_a_sheet_with_both_dates_comes_before_a_list_of_issues():
    issues = "Description|Due\nLeak|2027-03-02"
    plan = "Task|Start|End\nRead|2027-03-01|2027-03-05"
    assert list(durations(read(issues, {"Timeline": plan}))) == ["Read"]


@pytest.mark.parametrize("nothing", [0, -1, date(1900, 1, 4)])
def test_what_a_formula_makes_of_an_empty_start_is_no_date(nothing):
    days = [date(2027, 3, 1), date(2027, 3, 5)]
    project = read([["Task", "Start", "End"], ["A", *days], ["B", *days], ["C", None, nothing]])
    assert (list(durations(project)), warnings(project)) == (["A", "B"], "")


def test_the_status_date_shows_the_order_of_actual_dates_and_a_column_its_decimal_mark():
    table = "ID|Duration|Predecessors|Actual start|Actual cost\nA|9||02/03/2027|4.200\nB|2|A||10,50\n```"
    project = read(table, start="2027-03-01", status_date="2027-03-10")
    actuals = project.activities[0].actuals
    assert (actuals.start, actuals.cost, list(project.groups)) == (date(2027, 3, 2), 4200, [])

from datetime import date
from fractions import Fraction
from xml.etree import ElementTree

import pytest
from lxml import html

from tests.support.audit import assert_sound
from tests.support.office import convert, needs_libreoffice
from xlcpm.common.cells import Cell
from xlcpm.engine import schedule
from xlcpm.hosts.files import new_workbook
from xlcpm.model import Activity, Group, Link, Project
from xlcpm.reports import gantt, style
from xlcpm.reports.gantt import key

MONDAY = date(2027, 3, 1)
SVG = "{http://www.w3.org/2000/svg}"
PAINTS = {
    key.SUMMARY: "S",
    key.CRITICAL: "C",
    key.WORK: "w",
    key.FLOAT: "-",
    key.FLOAT_ON_A_DAY_OFF: "~",
    key.DAY_OFF: "x",
    key.DEADLINE_DAY: "!",
    style.PALE_GREY: "h",
}


def site(**settings):
    def at(row):
        return Cell("Tasks", row, 1)

    activities = [
        Activity("A", 3, "Dig", level=1, cell=at(3)),
        Activity("B", 4, "=Pour <&>\x07", level=1, cell=at(4)),
        Activity("C", 2, "Order", deadline=date(2027, 3, 8), cell=at(6)),
        Activity("D", 1, "Cure", calendar="Elapsed", cell=at(7)),
        Activity("M", 0, "Done", cell=at(8)),
    ]
    groups = [Group("G", "Ground", at(2), members=["A", "B"]), Group("H", "Other", at(5))]
    links = [Link("A", "B"), Link("B", "M"), Link("D", "B", "SS")]
    return schedule(Project(activities, links, start=MONDAY, groups=groups, **settings))


def body(sheet):
    return sheet.rows[int(sheet.freeze[1:]) - 1 :]


@needs_libreoffice
def test_libreoffice_paints_each_day_of_each_row(tmp_path):
    path = tmp_path / "site.xlsx"
    path.write_bytes(new_workbook([gantt.sheet(site(deadline=date(2027, 3, 11)))]))
    assert_sound(path)
    (page,) = convert([path], tmp_path, "html")
    rows = html.fromstring(page.read_bytes()).findall(".//tr")[-7:]
    painted = [
        "".join(
            cell.text_content().strip() or PAINTS.get(cell.get("bgcolor", "#")[1:], ".") for cell in row[-13:]
        )
        for row in rows
    ]
    assert painted == [
        # margin, then Monday 1 March to Friday 12 March
        ".SSSSSSSSS.!.",
        ".CCC..xx...!.",
        "....CCCCCC.!.",
        "hhhhhhhhhhhhh",
        ".ww---~~▼..!.",
        ".w---......!.",
        "......xx.◆.!.",
    ]


def test_critical_rows_are_marked_and_not_only_red():
    marks = {row.values[1]: row.values[0] for row in body(gantt.sheet(site()))}
    assert {name for name, mark in marks.items() if mark == style.CRITICAL_MARK} == {"G", "A", "B", "M"}


def test_a_missed_deadline_is_said_and_its_float_is_negative():
    sheet = gantt.sheet(site(deadline=date(2027, 3, 5)))
    assert "The deadline, Fri 5 Mar 2027, is missed." in sheet.rows[1].values[0]
    assert body(sheet)[1].values[1:7] == ["A", "Dig", 3, MONDAY, date(2027, 3, 3), -2]


@pytest.mark.parametrize("start", [None, MONDAY])
def test_a_short_activity_keeps_its_bar_and_a_long_span_adds_no_cells(start):
    def chart(span):
        activities = [Activity("long", span), Activity("short", Fraction(1, 8), not_before=span // 2)]
        return schedule(Project(activities, start=start))

    short, long = (body(gantt.sheet(chart(span)))[1].values for span in (10, 50_000))
    first, last, _ = long[-3:]
    assert first == last and len(long) == len(short)
    bars = ElementTree.fromstring(gantt.svg(chart(50_000))).findall(f"{SVG}rect[@fill='#{key.WORK}']")
    assert [float(bar.get("width")) >= 1 for bar in bars] == [True]


def test_a_long_name_gets_a_taller_row():
    activities = [Activity("A", 1, "Dig"), Activity("B", 1, "word " * 40), Activity("C", 1, "工" * 40)]
    plain, wordy, wide = (row.height for row in body(gantt.sheet(schedule(Project(activities)))))
    assert wordy > 3 * 15 and wide >= 2 * 15 > plain


def test_the_bars_of_the_svg_are_to_scale():
    picture = ElementTree.fromstring(gantt.svg(site()))

    def spans(color):
        rects = picture.findall(f"{SVG}rect[@fill='#{color}']")
        return [(float(rect.get("x")), float(rect.get("width"))) for rect in rects]

    origin, three_days = spans(key.CRITICAL)[0]

    def days(color):
        return [
            (round((x - origin) * 3 / three_days, 2), round(w * 3 / three_days, 2)) for x, w in spans(color)
        ]

    assert days(key.CRITICAL) == [(0, 3), (3, 6)]
    assert days(key.WORK) == [(0, 2), (0, 1)]
    assert days(key.FLOAT) == [(2, 6), (1, 3)]
    assert set(days(key.DAY_OFF)) == {(5, 2)}
    assert "=Pour <&>" in [text.text for text in picture.iter(f"{SVG}text")]


def test_an_event_network_has_a_bar_for_each_arc_that_is_work():
    links = [Link("1", "2", lag=3, name="Dig"), Link("2", "1", lag=-4), Link("2", "3", lag=1)]
    result = schedule(Project([Activity(event, 0) for event in "123"], links, event_network=True))
    assert [row.values[1:4] for row in body(gantt.sheet(result))] == [["Dig", "1 → 2", 3], ["2→3", "", 1]]


def test_a_project_of_one_milestone_is_drawn():
    result = schedule(Project([Activity("M", 0)]))
    assert body(gantt.sheet(result))[0].values[-1] == "◆"
    assert len(ElementTree.fromstring(gantt.svg(result)).findall(f"{SVG}polygon")) == 1


def test_an_event_network_of_limits_alone_has_an_empty_chart(tmp_path):
    result = schedule(
        Project([Activity("1", 0), Activity("2", 0)], [Link("2", "1", lag=-1)], event_network=True)
    )
    path = tmp_path / "empty.xlsx"
    path.write_bytes(new_workbook([gantt.sheet(result)]))
    assert_sound(path)
    assert body(gantt.sheet(result)) == []


def test_an_undated_chart_speaks_in_the_projects_unit():
    picture = gantt.svg(schedule(Project([Activity("A", 12)], deadline=14, unit="week")))
    assert "Weeks from the start" in picture
    assert "The deadline, week 14, is met" in picture
    assert "day" not in picture.casefold()

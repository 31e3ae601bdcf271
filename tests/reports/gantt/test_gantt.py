from datetime import date
from fractions import Fraction
from xml.etree import ElementTree

import pytest

from tests.support.audit import assert_sound
from tests.support.charts import body, boxes, site
from xlcpm.engine import schedule
from xlcpm.hosts.files import new_workbook
from xlcpm.model import Activity, Link, Project
from xlcpm.reports import gantt, style
from xlcpm.reports.gantt import key

MONDAY = date(2027, 3, 1)
SVG = "{http://www.w3.org/2000/svg}"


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
    assert len(long) == len(short)
    assert [box.width >= 1 for box in boxes(gantt.sheet(chart(50_000)), key.WORK)] == [True]


def test_a_long_name_gets_a_taller_row():
    activities = [Activity("A", 1, "Dig"), Activity("B", 1, "word " * 40), Activity("C", 1, "工" * 40)]
    plain, wordy, wide = (row.height for row in body(gantt.sheet(schedule(Project(activities)))))
    assert wordy > 3 * 15 and wide >= 2 * 15 > plain


def test_the_bars_of_the_svg_are_to_scale():
    picture = ElementTree.fromstring(gantt.svg(site()))

    def spans(color):
        rects = picture.findall(f".//{SVG}rect[@fill='#{color}']")[1:]  # The first is in the key.
        return [(float(rect.get("x")), float(rect.get("width"))) for rect in rects]

    origin, three_days = spans(key.CRITICAL)[0]

    def days(color):
        return [
            (round((x - origin) * 3 / three_days, 2), round(w * 3 / three_days, 2)) for x, w in spans(color)
        ]

    assert days(key.CRITICAL) == [(0, 3), (3, 6)]
    assert days(key.WORK) == [(0, 2), (0, 1)]
    assert days(key.FLOAT_LINE) == [(2, 6), (1, 3)]
    assert set(days(key.DAY_OFF)) == {(5, 2)}
    assert "=Pour <&>" in [text.text for text in picture.iter(f"{SVG}text")]


def test_an_event_network_has_a_bar_for_each_arc_that_is_work():
    links = [Link("1", "2", lag=3, name="Dig"), Link("2", "1", lag=-4), Link("2", "3", lag=1)]
    result = schedule(Project([Activity(event, 0) for event in "123"], links, event_network=True))
    assert [row.values[1:4] for row in body(gantt.sheet(result))] == [["Dig", "1 → 2", 3], ["2→3", "", 1]]


def test_a_project_of_one_milestone_is_drawn():
    result = schedule(Project([Activity("M", 0)]))
    assert [box.form for box in boxes(gantt.sheet(result), key.CRITICAL)] == ["diamond"]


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

"""Bars lie under the right days of the sheet, as shapes and as painted cells."""

import subprocess

import pytest
from lxml import html

from tests.support.audit import assert_sound
from tests.support.charts import body, boxes, key_words, site, under_way
from tests.support.office import convert, needs_libreoffice
from tests.support.projects import march
from xlcpm.common.shapes import bounds
from xlcpm.engine import schedule
from xlcpm.hosts.files import new_workbook
from xlcpm.model import Activity, Project
from xlcpm.model.actuals import Actuals
from xlcpm.reports import gantt, style
from xlcpm.reports.gantt import in_cells, key

PAINTS = {
    key.SUMMARY: "S",
    key.CRITICAL: "C",
    key.WORK: "w",
    key.DONE: "d",
    key.DAY_OFF: "x",
    style.PALE_GREY: "h",
}


def in_days(sheet, *shapes):
    """The ends of each shape, as days from the left of the column that is headed 1 March."""
    lefts, headings = sheet.shapes[1].lefts, sheet.rows[4].values
    first, second = (lefts[headings.index(day)] for day in ("Mon 1", "Tue 2"))
    frames = map(bounds, shapes)
    return [tuple(round((x - first) / (second - first), 2) for x in (f.x, f.x + f.width)) for f in frames]


def days(sheet, color):
    return in_days(sheet, *boxes(sheet, color))


def test_bars_and_floats_lie_under_their_days():
    sheet = gantt.sheet(site())
    assert days(sheet, key.CRITICAL)[:2] == [(0, 3), (3, 9)]
    assert days(sheet, key.WORK) == [(0, 2), (0, 1)]
    assert days(sheet, key.FLOAT_LINE) == [(2, 8), (1, 4)]
    assert max(line.height for line in boxes(sheet, key.FLOAT_LINE)) < 2


def test_the_done_part_reaches_the_status_date_and_the_baseline_lies_under_it():
    sheet = gantt.sheet(under_way(march(5)))
    assert days(sheet, key.DONE) == [(0, 3), (3, 5)]
    assert days(sheet, key.BASELINE) == [(0, 2), (2, 8)]
    [line] = (shape for shape in sheet.shapes[1].shapes if shape.name == "Status date")
    assert in_days(sheet, line) == [(5, 5)]
    assert days(sheet, key.CRITICAL) == [(5, 10), (10, 11)]
    for bar, baseline in zip(boxes(sheet, key.DONE), boxes(sheet, key.BASELINE), strict=True):
        assert 0 < baseline.y - bar.y - bar.height < 2
    assert {"Done", "Baseline", "Status date"} <= set(key_words(sheet))
    assert [row.values[6:8] for row in body(sheet)] == [[1, None], [0.25, None], [None, "Ana, Crane"]]


@pytest.mark.parametrize(("percent", "done"), [(25, 2), (5, 0.4), (62.5, 5), (75, 8), (80, 8.4)])
def test_without_a_status_date_the_done_part_is_its_share_of_the_working_days(percent, done):
    plan = Project([Activity("A", 8, actuals=Actuals(percent=percent))], start=march(1))
    sheet = gantt.sheet(schedule(plan))
    assert (days(sheet, key.DONE), days(sheet, key.CRITICAL)) == ([(0, done)], [(done, 10)])
    assert "Status date" not in key_words(sheet)


def test_work_that_was_done_in_no_time_is_no_milestone():
    done = Activity("A", 1, actuals=Actuals(march(1, 9), march(1, 9)))
    sheet = gantt.sheet(schedule(Project([done, Activity("B", 2)], start=march(1), status_date=march(2))))
    assert [box.form for box in boxes(sheet, key.DONE)] == ["rectangle"]


def test_the_svg_shows_progress_too():
    picture = gantt.svg(under_way(march(5)))
    # Each is also in the key.
    assert [picture.count(f'fill="#{color}"') for color in (key.DONE, key.BASELINE)] == [3, 3]
    assert f'stroke="#{key.STATUS}"' in picture and "Ana, Crane" in picture


def test_each_bar_keeps_inside_its_row_so_that_it_folds_with_it():
    for result in site(), under_way(march(5)):
        sheet = gantt.sheet(result)
        tops = sheet.shapes[1].tops[-len(body(sheet)) - 1 :]
        clusters = {
            shape.name.split()[0]: bounds(shape)
            for shape in sheet.shapes[1].shapes
            if hasattr(shape, "boxes")
        }
        assert len(clusters) >= 3
        for row, top, bottom in zip(body(sheet), tops, tops[1:], strict=False):
            if frame := clusters.get(row.values[1]):
                assert top < frame.y < frame.y + frame.height < bottom


@needs_libreoffice
def test_libreoffice_draws_a_bar_between_the_lines_of_its_days(tmp_path):
    plan = Project(
        [Activity("A", 5), Activity("B", 2, not_before=march(8)), Activity("C", 9)], start=march(1)
    )
    path = tmp_path / "site.xlsx"
    path.write_bytes(new_workbook([gantt.sheet(schedule(plan))]))
    [pdf] = convert([path], tmp_path, "pdf")
    picture = subprocess.run(
        ["pdftoppm", "-r", "100", "-H", "280", pdf], capture_output=True, check=True
    ).stdout
    _, size, _, pixels = picture.split(b"\n", 3)
    width, height = map(int, size.split())

    def runs(color, y):
        return [x for x in range(width) if pixels.startswith(bytes.fromhex(color), 3 * (y * width + x))]

    rows = [y for y in range(0, height, 2) if len(runs(key.WORK, y)) > 60]
    first_bar, second_bar, weekend = (
        runs(key.WORK, rows[0]),
        runs(key.WORK, rows[-1]),
        runs(key.DAY_OFF, rows[0]),
    )
    assert (first_bar[-1], second_bar[0]) == pytest.approx((weekend[0], weekend[-1]), abs=4)


@needs_libreoffice
def test_a_long_plan_is_painted_in_cells(tmp_path, monkeypatch):
    monkeypatch.setattr(in_cells, "MOST_ROWS_OF_SHAPES", 2)
    paths = [tmp_path / "site.xlsx", tmp_path / "under-way.xlsx"]
    for path, result in zip(paths, (site(deadline=march(11)), under_way(march(5))), strict=True):
        sheet = gantt.sheet(result)
        assert "Links are drawn for up to 2 rows." in sheet.rows[1].values[0]
        path.write_bytes(new_workbook([sheet]))
        assert_sound(path)

    def painted(page, rows):
        return [
            "".join(c.text_content().strip() or PAINTS.get(c.get("bgcolor", "#")[1:], ".") for c in row[-13:])
            for row in html.fromstring(page.read_bytes()).xpath("//tr[normalize-space()]")[-rows:]
        ]

    first, second = convert(paths, tmp_path, "html")
    # A margin, and then Monday 1 March to Friday 12 March.
    assert painted(first, 7) == [
        ".SSSSSSSSS...",
        ".CCC..xx.....",
        "....CCCCCC...",
        "hhhhhhhhhhhhh",
        ".ww...xx▼....",
        ".w...........",
        "......xx.◆...",
    ]
    assert painted(second, 3) == [".ddd..xx.....", "....ddCCCCC..", "......xx...C."]

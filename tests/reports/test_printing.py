"""Where the printed pages of a sheet end, as LibreOffice prints them."""

import re
import subprocess
from dataclasses import replace
from datetime import date

from tests.support.audit import assert_sound
from tests.support.office import convert, needs_libreoffice
from xlcpm.analysis.matrix import build_matrix
from xlcpm.engine import schedule
from xlcpm.hosts.files import new_workbook
from xlcpm.model import Activity, Link, Project
from xlcpm.model.actuals import Baseline
from xlcpm.reports import matrix
from xlcpm.reports import schedule as schedule_report
from xlcpm.reports.sections import Caption, Sections


def printed(sheet, folder):
    """The lines of each page, without its footer."""
    path = folder / "book.xlsx"
    path.write_bytes(new_workbook([sheet]))
    assert_sound(path)
    (pdf,) = convert([path], folder, "pdf")
    text = subprocess.run(["pdftotext", "-layout", pdf, "-"], capture_output=True, check=True).stdout.decode()
    pages = text.split("\f")[:-1]
    return [[" ".join(line.split()) for line in page.splitlines() if line.strip()][:-1] for page in pages]


def chain(size, name="", **more):
    activities = [Activity(f"T{n}", 2, name, **more) for n in range(size)]
    return Project(activities, [Link(f"T{n}", f"T{n + 1}") for n in range(size - 1)], date(2027, 3, 1))


@needs_libreoffice
def test_no_page_ends_with_a_heading_or_begins_with_a_bare_row(tmp_path):
    page, sizes = Sections("CPM Test", "Title", (30, 30, 60)), [*range(1, 25), 120]
    for size in sizes:
        page.heading(f"Heading {size}")
        page.sentence("Remark")
        page.table([Caption("Name"), Caption("Days", "0")], [[f"Row {size}", n] for n in range(size)])
    sheet = page.finished()
    pages = printed(sheet, tmp_path)
    assert len(pages) == len(sheet.page.breaks) + 1
    assert all(lines[-1].startswith("Row") for lines in pages)
    assert {lines[0].split()[0] for lines in pages} == {"Title", "Heading", "Name"}
    rows = [line for lines in pages for line in lines if line.startswith("Row")]
    assert rows == [f"Row {size} {n}" for size in sizes for n in range(size)]


def test_no_page_ends_inside_a_chart_or_between_it_and_its_heading():
    for lines in range(45):
        page = Sections("CPM Test", "Title", (50, 50))
        for _ in range(lines):
            page.sentence("Words")
        page.heading("Charts")
        heading = len(page.sheet.rows)
        tops = [int(page.room_for_chart(180)[1:]) for _ in range(5)]
        breaks = page.finished().page.breaks
        assert breaks and all(row < heading or row + 2 in tops[1:] for row in breaks)


def test_a_last_line_does_not_take_a_page_of_its_own():
    def printing(lines):
        page = Sections("CPM Test", "Title", (50, 50))
        for _ in range(lines):
            page.sentence("Words")
        return page.finished().page

    assert (printing(43).pages_tall, printing(43).breaks) == (1, ())
    assert (printing(60).pages_tall, printing(60).breaks) == (0, [42])


def test_what_is_not_printed_keeps_its_rows_together():
    page = Sections("CPM Test", "Title", (50, 50))
    sheet = page.finished()
    page.table([Caption("Point", "0")], [[n] for n in range(200)])
    assert [row.values[0] for row in sheet.rows[2:]] == list(range(200))


@needs_libreoffice
def test_the_last_columns_of_a_wide_schedule_print_beside_the_names_again(tmp_path):
    name, agreed = "Install the rebar and the utilities in the floor", Baseline(finish=date(2027, 3, 1))
    project = replace(chain(3, name, baseline=agreed), status_date=date(2027, 2, 26))
    sheet = schedule_report.sheet(schedule(project), [])
    first, second = printed(sheet, tmp_path)
    assert 'The days under "Later by" are calendar days.' in " ".join(first)
    assert re.fullmatch("ID Name Duration .* Late finish", first[-4])
    assert re.fullmatch("ID Name ES .* Remaining Baseline finish Later by", second[0])
    assert re.fullmatch(f"T2 {name} .* Mon 1 Mar 2027 \\+7 d", second[-1])
    assert not schedule_report.sheet(schedule(chain(3, name)), []).page.parts


@needs_libreoffice
def test_a_large_matrix_prints_on_one_page_with_its_labels(tmp_path):
    (lines,) = printed(matrix.marks_sheet(build_matrix(schedule(chain(60)), 500)), tmp_path)
    assert " ".join(lines).split().count("T30") == 2
    assert "large paper" in lines[-1]

"""What a workbook says by its looks: grouped rows, indents, merged cells and number formats."""

import pytest
from openpyxl.styles import Alignment

from tests.hosts.files.samples import workbook
from tests.reading.tables import durations, links, warnings
from tests.support.office import convert, needs_libreoffice
from xlcpm.hosts.files import open_book
from xlcpm.model.options import Options
from xlcpm.reading import read_project

# As Smartsheet exports it: no IDs, and links by row numbers.
EXPORT = [
    ["Task Name", "Duration", "Predecessors"],
    ["Permit", "1d"],
    ["Build", "5d", "1"],
    ["Dig", "2d"],
    ["Pour", "3d", "3"],
    ["Cure", "1d", "3"],
]


def group(sheet, rows):
    for row in rows:
        sheet.row_dimensions[row].outlineLevel = 1


def indent(sheet, rows):
    for row in rows:
        sheet.cell(row, 1).alignment = Alignment(indent=1)


@pytest.fixture
def read(tmp_path):
    def read(rows, change):
        path = workbook(tmp_path / "plan.xlsx", rows, lambda book: change(book.active))
        return read_project(open_book(path), Options())

    return read


@pytest.mark.parametrize("mark", [group, indent])
def test_grouped_or_indented_rows_lie_under_a_summary(read, mark):
    project = read(EXPORT, lambda sheet: mark(sheet, [4, 5, 6]))
    assert [(each.name, list(each.members)) for each in project.groups] == [("Build", ["3", "4", "5"])]
    assert links(project) == ["1>3", "3>4", "3>5"]
    assert "is read as the outline" in warnings(project)


@pytest.mark.parametrize(("mark", "rows"), [(group, [3, 4]), (group, [5, 6]), (group, [2, 4]), (indent, [4])])
def test_marks_that_do_not_convince_are_named_and_not_read(read, mark, rows):
    project = read(EXPORT, lambda sheet: mark(sheet, rows))
    assert len(project.activities) == 5
    assert "is not read as an outline" in warnings(project)


def test_an_indent_that_all_rows_have_means_nothing(read):
    project = read(EXPORT, lambda sheet: indent(sheet, range(2, 7)))
    assert project.groups == []
    assert "indentation" not in warnings(project)


def test_a_merged_cell_holds_for_each_activity_beside_it(read):
    rows = [["ID", "Duration", "Predecessors"], ["A", 1], ["B", 2, "A"], ["C", 3], ["D", 4]]
    project = read(rows, lambda sheet: sheet.merge_cells("C3:C4"))
    assert links(project) == ["A>B", "A>C"]
    assert warnings(project).startswith("Activities!C3: this merged cell")


def test_an_activity_that_is_two_rows_tall_is_one(read):
    rows = [
        ["ID", "Duration", "Predecessors", "Crew"],
        ["A", 1],
        ["B", 2, "A", "Ann"],
        [None, None, None, "Bo"],
    ]
    project = read(rows, lambda sheet: [sheet.merge_cells(f"{c}3:{c}4") for c in "ABC"])
    assert (links(project), warnings(project)) == (["A>B"], "")


def test_a_number_format_may_name_the_unit(read):
    def formats(sheet):
        for row, code in enumerate(['0 "weeks"', "0\\ \\h", "0.0", '0 "days"', '0" wks"'], 2):
            sheet.cell(row, 2).number_format = code

    project = read([["ID", "Duration"], *([id_, 4] for id_ in "ABCDE")], formats)
    assert durations(project) == {"A": 20, "B": 0.5, "C": 4, "D": 4, "E": 20}


@needs_libreoffice
def test_an_xls_file_tells_the_same(tmp_path):
    def change(book):
        group(book.active, [4, 5])
        indent(book.active, [5, 6])
        book.active.merge_cells("C5:C6")

    (path,) = convert([workbook(tmp_path / "plan.xlsx", EXPORT, change)], tmp_path, "xls")
    book = open_book(path)
    told = book.row_levels("Activities"), book.indents("Activities", 1), book.merged("Activities", 3)
    assert told == ({4: 1, 5: 1}, {5: 1, 6: 1}, {5: 6})

"""Results go into a copy of the user's workbook, and nothing of theirs is lost."""

import re
import shutil
from datetime import date
from importlib.util import find_spec
from pathlib import Path

import openpyxl
import pytest
from openpyxl.styles import Font, PatternFill
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.table import Table

from tests.hosts.files.samples import (
    MAIN,
    SHEET,
    link,
    pack,
    parts,
    patch,
    refusal,
    rename,
    result,
    values,
    workbook,
)
from tests.support.audit import assert_sound, index_faults
from tests.support.data import PUBLIC, needs_public_data
from tests.support.office import needs_libreoffice, recalculate
from xlcpm.common.books import SheetInfo
from xlcpm.common.sheets import STAMP_NAME, Axis, Chart, Column, Formula, Row, Rule, Series, Sheet, Style
from xlcpm.hosts.files import new_workbook, open_book, save

LISTS = {"[Content_Types].xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml"}
RED = Style(bold=True, fill="C0272D", number_format="0.000", border="b")


def rich(value=44):
    return Sheet(
        "CPM Schedule",
        [Row(["Duration", value, Formula("B1*2", value * 2), date(2027, 3, 1)], [RED] * 3)],
        [Column(14)],
        filter="A1:D1",
        rules=[Rule("B1", "B1>0", RED._replace(number_format="0.0000"))],
        names={"Duration": "$B$1"},
        book_names={"Live_Duration": "$B$1"},
        charts=[Chart("Chart", Axis("x"), Axis("y"), [Series("s", "B1:B1", "C1:C1", "000000")], "A3")],
    )


def run(path, *sheets):
    return save(open_book(path), sheets or [rich()], in_place=True)


def edit(path, change):
    book = openpyxl.load_workbook(path)
    change(book)
    book.save(path)
    return path


@pytest.fixture
def path(tmp_path):
    def decorate(book):
        book.active["A1"].font = Font(name="Arial", italic=True)
        book.active["A2"].fill = PatternFill("solid", "00FF00")
        book.active["B2"].number_format = "0.00000"

    return workbook(tmp_path / "plan.xlsx", change=decorate)


def assert_nothing_lost(source, copy):
    before, after = parts(source), parts(copy)
    assert {name for name in before if after.get(name) != before[name] and name[-1] != "/"} <= LISTS
    assert set(index_faults(copy)) <= set(index_faults(source))


def test_their_parts_and_their_styles_stay(path):
    copy = save(open_book(path), [rich()])
    assert_nothing_lost(path, copy)
    assert_sound(copy)
    theirs, ours = openpyxl.load_workbook(copy)
    assert (theirs["A1"].font.name, theirs["A2"].fill.fgColor.rgb) == ("Arial", "0000FF00")
    assert (theirs["B2"].number_format, ours["B1"].number_format) == ("0.00000", "0.000")
    assert (ours["B1"].font.b, ours["B1"].fill.fgColor.rgb) == (True, "FFC0272D")


def test_a_workbook_that_excel_made_keeps_its_macros(tmp_path):
    source = shutil.copy(Path(find_spec("xlwings").origin).with_name("quickstart.xlsm"), tmp_path)
    copy = save(open_book(source), [rich()])
    assert copy.name == "quickstart.cpm.xlsm"
    assert "xl/vbaProject.bin" in parts(copy)
    assert_nothing_lost(source, copy)
    assert_sound(copy, original=source)
    assert "must end in .xlsm" in refusal(save, open_book(source), [rich()], tmp_path / "out.xlsx")


@needs_public_data
def test_real_workbooks_lose_nothing(tmp_path):
    sources = sorted(PUBLIC.glob("*/*.xlsx"))
    assert sources
    for source in sources:
        assert_nothing_lost(source, save(open_book(source), [rich()], tmp_path / source.name))


def test_a_second_run_changes_nothing(path):
    first = parts(run(path))
    second = parts(run(path))
    assert second.keys() == first.keys()
    assert {name for name in first if first[name] != second[name]} <= {"[Content_Types].xml"}
    assert_sound(path)


def test_the_parts_of_a_replaced_sheet_go_with_it(path):
    plain = parts(run(path, result())).keys()
    assert parts(run(run(path), result())).keys() == plain
    assert re.findall(rb'definedName name="(\w+)', parts(path)["xl/workbook.xml"]) == [STAMP_NAME.encode()]
    assert_sound(path)


def test_the_calculation_chain_goes_when_a_sheet_is_replaced(path):
    pack(
        path, {**parts(path), "xl/calcChain.xml": f'<calcChain xmlns="{MAIN}"><c r="C1" i="2"/></calcChain>'}
    )
    link(path, "xl/_rels/workbook.xml.rels", "calcChain", "calcChain.xml")
    assert "xl/calcChain.xml" in parts(run(path))
    assert not any(b"calcChain" in name.encode() + content for name, content in parts(run(path)).items())


@needs_libreoffice
def test_their_formulas_and_names_follow_the_new_result(path, tmp_path):
    def refer(book):
        mine = book.create_sheet("Mine")
        mine.append(["='CPM Schedule'!B1", "=Live_Duration", "=Twice", "=Local"])
        mine.defined_names.add(DefinedName("Local", attr_text="Activities!$B$2"))
        book.defined_names.add(DefinedName("Twice", attr_text="'CPM Schedule'!$C$1"))
        book.move_sheet("CPM Schedule", -1)

    run(edit(run(path), refer), rich(50), result("CPM Gantt"))
    assert [sheet.name for sheet in open_book(path).sheets] == [
        "CPM Schedule",
        "Activities",
        "Mine",
        "CPM Gantt",
    ]
    assert values(recalculate([path], tmp_path / "out")[0], "Mine") == [[50, 50, 100, 3]]


def test_their_name_on_our_sheet_stays(path):
    name = DefinedName("Mine", attr_text="'CPM Schedule'!$A$1")
    run(edit(run(path), lambda book: book["CPM Schedule"].defined_names.add(name)))
    assert "Mine" in openpyxl.load_workbook(path)["CPM Schedule"].defined_names


@pytest.mark.parametrize("name", ["CPM Schedule", "cpm schedule"])
def test_their_own_sheet_of_our_name_is_never_replaced(path, name):
    before = edit(path, lambda book: book.create_sheet(name)).read_bytes()
    assert f'a sheet of your own named "{name}"' in refusal(run, path)
    assert path.read_bytes() == before


def test_a_renamed_result_is_theirs_and_keeps_its_names(path):
    book = parts(run(path))["xl/workbook.xml"].replace(b"'CPM Schedule'", b"Baseline")
    pack(path, {**parts(path), "xl/workbook.xml": book.replace(b"CPM Schedule", b"Baseline")})
    run(path, rich(50))
    assert open_book(path).sheets[1:] == [SheetInfo("Baseline"), SheetInfo("CPM Schedule", stamp="result")]
    assert values(path, "Baseline")[0][1] == 44
    names = openpyxl.load_workbook(path)
    assert names["Baseline"].defined_names["Live_Duration"].value == "Baseline!$B$1"
    assert names.defined_names["Live_Duration"].value == "'CPM Schedule'!$B$1"


def test_their_name_is_not_taken_over_unless_it_is_broken(path):
    edit(path, lambda book: book.defined_names.add(DefinedName("live_duration", attr_text="Activities!$A$1")))
    assert 'already uses the name "live_duration"' in refusal(run, path)
    assert_sound(run(patch(path, "xl/workbook.xml", "Activities!$A$1", "#REF!$A$1")))


def test_their_table_on_our_sheet_is_not_pulled_from_under_their_formulas(path):
    edit(run(path), lambda book: book["CPM Schedule"].add_table(Table(displayName="Mine", ref="A1:A2")))
    assert "has a table of yours" in refusal(run, path)


def selected(path):
    """The sheets that Excel would open as a group: the active one and those marked as selected."""
    book = openpyxl.load_workbook(path)
    return {book.active.title, *(sheet.title for sheet in book if sheet.sheet_view.tabSelected)}


def test_sheets_are_never_left_grouped(path):
    edit(path, lambda book: setattr(book.active.sheet_view, "tabSelected", True))
    assert selected(run(path)) == {"Activities"}


def test_the_result_is_shown_where_no_sheet_of_theirs_is_selected(path):
    path.write_bytes(new_workbook([Sheet("Activities", stamp=None)]))
    assert selected(run(path, result(), result("CPM Gantt"))) == {"CPM Schedule"}
    patch(path, "xl/workbook.xml", 'name="CPM Gantt"', 'name="CPM Gantt" state="hidden"')
    assert selected(run(path, result("CPM Gantt"))) == {"CPM Gantt"}
    assert not any(sheet.hidden for sheet in open_book(path).sheets)


def test_dates_follow_their_epoch(path):
    run(edit(path, lambda book: setattr(book, "epoch", CALENDAR_MAC_1904)))
    assert openpyxl.load_workbook(path)["CPM Schedule"]["D1"].value.date() == date(2027, 3, 1)


def test_our_sheets_look_the_same_under_a_larger_normal_font(path):
    sheet = openpyxl.load_workbook(run(patch(path, "xl/styles.xml", '<sz val="11"', '<sz val="21"')))[
        "CPM Schedule"
    ]
    assert (sheet["D1"].font.sz, sheet.column_dimensions["A"].width) == (11, 7)


def with_prefixes(path):
    contents = parts(path)
    for name in ("xl/workbook.xml", "xl/styles.xml", SHEET):
        contents[name] = re.sub(rb"<(/?)(\w+[ />])", rb"<\1x:\2", contents[name]).replace(
            b"xmlns=", b"xmlns:x="
        )
    return pack(path, contents)


def without_styles(path):
    contents = parts(workbook(path))
    del contents["xl/styles.xml"]
    return pack(
        path, {name: re.sub(rb"<[^<>]*styles\.xml[^<>]*>", b"", xml) for name, xml in contents.items()}
    )


@pytest.mark.parametrize(
    "change",
    [
        with_prefixes,
        without_styles,
        lambda path: pack(path, {**parts(workbook(path)), "xl/styles.xml": f'<styleSheet xmlns="{MAIN}"/>'}),
        lambda path: rename(rename(path, "workbook.xml", "main.xml"), "xl/", "book/"),
        lambda path: rename(path, "sheet1.xml", "Sheet1.xml"),
    ],
    ids=["prefixes", "no styles", "empty styles", "other folder", "other case"],
)
def test_workbooks_that_other_programs_made(path, change):
    before = values(change(path))
    run(run(path))
    assert not list(index_faults(path))
    assert values(path) == before
    assert values(path, "CPM Schedule") == [["Duration", 44, 88, date(2027, 3, 1)]]


def test_strict_workbooks_are_read_but_not_changed(path):
    rename(path, MAIN, "http://purl.oclc.org/ooxml/spreadsheetml/main")
    assert values(path)[1] == ["A", 3]
    assert "Strict" in refusal(run, path)


def test_a_signed_workbook_is_refused(path):
    link(
        pack(path, {**parts(path), "_xmlsignatures/origin.sigs": b""}),
        "_rels/.rels",
        "origin",
        "_xmlsignatures/origin.sigs",
    )
    assert "signed" in refusal(run, path)


def test_a_protected_structure_allows_only_the_sheets_that_are_there(path):
    edit(run(path), lambda book: setattr(book.security, "lockStructure", True))
    assert values(run(path, rich(50)), "CPM Schedule")[0][1] == 50
    assert "Protect Workbook" in refusal(run, path, result("CPM Gantt"))

"""What was typed on a result is kept, and what was only saved, sorted or recalculated is not."""

import re
from datetime import date, datetime, time, timedelta
from pathlib import Path

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from tests.hosts.files.samples import parts, patch
from tests.support import office
from tests.support.audit import assert_sound
from tests.support.command import xlcpm
from xlcpm.common.sheets import Row, Sheet
from xlcpm.hosts.files import open_book
from xlcpm.hosts.typed_over import stamped

EDITED = 'You had edited CPM {0}, so it is kept as "Kept {0}".'
AWKWARD = [
    *(
        " two  blanks ",
        "one\r\ntwo\tthree",
        "bell_x0007_",
        "_x005F_x0041_",
        "007",
        "'quote",
        "😀" + "é" * 20_000,
    ),
    *(True, False, 1 / 3, 0.1 + 0.2, -1e-20, 123456789012345678, 0.123456789015, 2 / 3 * 1e15),
    *(date(2027, 3, 1), date(1903, 5, 1), datetime(2027, 3, 1, 8, 20, 7), time(7, 10), timedelta(hours=31)),
]


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(command, *more, file="plan.xlsx"):
    done = xlcpm(command, file, "--in-place", *more)
    assert done.status == 0, done.err
    return done


def begin(template, *commands, file="plan.xlsx"):
    xlcpm("new", template, file)
    for command in commands:
        run(command, file=file)


def type_in(sheet, file="plan.xlsx", **cells):
    book = openpyxl.load_workbook(file)
    for address, value in cells.items():
        if isinstance(value, Comment):
            book[sheet][address].comment = value
        else:
            book[sheet][address] = value
    book.save(file)


def lengthen_a_task(file="plan.xlsx"):
    """So that the fresh result differs, and only the digest can show that the earlier one is untouched."""
    book = openpyxl.load_workbook(file)
    sheet = book.worksheets[0]
    header = next(c for row in sheet for c in row if c.value in ("Duration", "Time", "Duration (days)"))
    cells = (sheet.cell(row, header.column) for row in range(header.row + 1, sheet.max_row + 1))
    next(cell for cell in cells if isinstance(cell.value, int)).value += 1
    book.save(file)


def kept(file="plan.xlsx"):
    return [info.name for info in open_book(file).sheets if info.name.startswith("Kept")]


def awkward_plan(file, date1904):
    book = openpyxl.Workbook()
    if date1904:
        book.epoch = CALENDAR_MAC_1904
    book.active.append(["ID", "Duration", "Predecessors", "Remark"])
    for number, value in enumerate(AWKWARD):
        early = date1904 and value == date(1903, 5, 1)
        book.active.append([f"T{number}", 7, f"T{number - 1} SS+0.37" if number else None, early or value])
    book.save(file)


@pytest.mark.parametrize(
    ("command", "sheet", "address", "value"),
    [
        ("schedule", "Schedule", "Z10", "beside the table"),
        ("schedule", "Schedule", "A90", "under the table"),
        ("schedule", "Schedule", "C10", 99),
        ("schedule", "Schedule", "C10", None),
        ("schedule", "Schedule", "Z10", '=""'),
        ("schedule", "Schedule", "C10", Comment("Ask Ana", "me")),
        ("schedule", "Gantt", "AA9", "x"),
        ("schedule", "Network", "B30", 0),
        ("schedule", "Matrix", "Z2", "beside the marks"),
        ("matrix", "Slack", "A40", "under the slack"),
        ("live", "Live", "B2", 44),
        ("live", "Live", "B2", "=40+4"),
        ("live", "Live", "A60", "=B2"),
    ],
)
def test_typing_is_kept_once(command, sheet, address, value):
    begin("building", command)
    type_in(f"CPM {sheet}", **{address: value})
    assert EDITED.format(sheet) in run(command).out.splitlines()
    assert kept() == [f"Kept {sheet}"]
    book = openpyxl.load_workbook("plan.xlsx")
    copy, fresh = (book[f"{word} {sheet}"][address] for word in ("Kept", "CPM"))
    if isinstance(value, Comment):
        assert (copy.comment.text, fresh.comment) == ("Ask Ana", None)
    else:
        assert copy.value == value != fresh.value
    assert "Kept" not in run(command).out


def test_a_changed_formula_is_typing():
    begin("building", "live")
    formula = openpyxl.load_workbook("plan.xlsx")["CPM Live"]["B2"].value
    type_in("CPM Live", B2=formula + "+1")
    assert EDITED.format("Live") in run("live").out


def test_a_shared_formula_counts_for_each_cell_that_shares_it():
    begin("building", "live")
    name, xml = next(part for part in parts(Path("plan.xlsx")).items() if b"Live schedule" in part[1])
    first, second = re.findall(r"<f>IF\(IFERROR\(ISREF\(INDIRECT[^<]*</f>", xml.decode())[:2]
    for followers, copies in (([], []), ([second], ["Kept Live"])):
        patch(Path("plan.xlsx"), name, first, first.replace("<f>", '<f t="shared" si="0">'))
        for follower in followers:
            patch(Path("plan.xlsx"), name, follower, '<f t="shared" si="0"/>')
        run("live")
        assert kept() == copies
    formulas = open_book("plan.xlsx").formulas("Kept Live").values()
    assert list(formulas).count(first[3:-4]) == 2


def test_sorting_filtering_and_formatting_are_no_typing():
    begin("house", "schedule")
    book = openpyxl.load_workbook("plan.xlsx")
    sheet = book["CPM Schedule"]
    rows = sheet[sheet.auto_filter.ref][1:]
    for row, values in zip(rows, [[cell.value for cell in row] for row in rows][::-1], strict=True):
        for cell, value in zip(row, values, strict=True):
            cell.value, cell.number_format = value, "General"
    sheet.row_dimensions[10].hidden = True
    book.save("plan.xlsx")
    lengthen_a_task()
    run("schedule")
    assert kept() == []


def test_values_that_change_places_are_typing():
    begin("building", "schedule")
    sheet = openpyxl.load_workbook("plan.xlsx")["CPM Schedule"]
    type_in("CPM Schedule", A9=sheet["A10"].value, A10=sheet["A9"].value)
    assert EDITED.format("Schedule") in run("schedule").out


@pytest.mark.parametrize("date1904", [False, True])
def test_awkward_values_are_no_typing(date1904):
    awkward_plan("plan.xlsx", date1904)
    run("schedule", "--start", "1903-12-01")
    run("schedule", "--start", "2027-03-01")
    run("schedule")
    assert kept() == []


@office.needs_libreoffice
@pytest.mark.parametrize("extension", ["xlsx", "ods", "xls"])
def test_a_save_by_libreoffice_is_no_typing_and_hides_none(extension, tmp_path):
    jobs = {"house": "schedule", "loops": "loops", "rental": "variants", "building": "matrix"}
    for template, command in jobs.items():
        begin(template, command, file=f"{template}.xlsx")
        lengthen_a_task(f"{template}.xlsx")
    for name, date1904 in (("1900", False), ("1904", True)):
        awkward_plan(f"{name}.xlsx", date1904)
        run("schedule", "--start", "2027-03-01", file=f"{name}.xlsx")
        jobs[name] = "schedule"
    begin("building", file="live.xlsx")
    run("live", "--start", "2027-03-01", file="live.xlsx")
    lengthen_a_task("live.xlsx")
    begin("building", "schedule", file="typed.xlsx")
    type_in("CPM Schedule", "typed.xlsx", Z10="Ask Ana")
    jobs |= {"live": "live", "typed": "schedule"}

    found = {}
    for path in office.convert([f"{name}.xlsx" for name in jobs], tmp_path / "saved", extension):
        done = xlcpm(jobs[path.stem], path, "--json", "-o", f"{path.stem}-again.xlsx")
        found |= {path.stem: [copy["message"] for copy in done.json["kept"]]} if "kept" in done.json else {}
    expected = {"typed": [EDITED.format("Schedule")]}
    if extension == "xls":
        expected["live"] = [
            'xlcpm cannot tell whether you had edited CPM Live, so it is kept as "Kept Live".'
        ]
    assert found == expected
    assert openpyxl.load_workbook("typed-again.xlsx")["Kept Schedule"]["Z10"].value == "Ask Ana"
    assert_sound("typed-again.xlsx", tmp_path / "saved" / "typed.xlsx" if extension == "xlsx" else None)
    assert "Kept" not in run("schedule", file="typed-again.xlsx").out


def test_the_copy_has_its_own_looks_names_and_chart_and_others_point_at_the_fresh_sheet():
    begin("rental", "variants")
    book = openpyxl.load_workbook("plan.xlsx")
    book.create_sheet("Mine")["A1"] = "='CPM Schedule'!B2"
    book["CPM Schedule"]["Z1"] = "='CPM Schedule'!B2"
    book["CPM Variants"]["Z1"] = "note"
    book.active = book["CPM Schedule"]
    for sheet in book:
        sheet.sheet_view.tabSelected = sheet is book.active
    book.save("before.xlsx")
    assert xlcpm("variants", "before.xlsx", "-o", "plan.xlsx").status == 0

    assert_sound("plan.xlsx", "before.xlsx")
    after = openpyxl.load_workbook("plan.xlsx")
    assert after.sheetnames == [*book.sheetnames, "Kept Variants", "Kept Schedule"]
    assert after["Mine"]["A1"].value == "='CPM Schedule'!B2"
    copy, fresh = after["Kept Schedule"], after["CPM Schedule"]
    assert copy["Z1"].value == "='Kept Schedule'!B2"
    assert copy["A8"].fill.fgColor == fresh["A8"].fill.fgColor != copy["Z1"].fill.fgColor
    assert copy.print_area == fresh.print_area.replace("CPM", "Kept")
    assert not copy.sheet_view.tabSelected
    for name in ("Kept Variants", "CPM Variants"):
        assert after[name]._charts[0].series[0].xVal.numRef.f.startswith(f"'{name}'!")


def test_no_copy_replaces_another_tab():
    begin("building", "schedule")
    type_in("CPM Gantt", AA9="first")
    run("schedule")
    book = openpyxl.load_workbook("plan.xlsx")
    book.create_chartsheet("kept gantt 2").add_chart(openpyxl.chart.BarChart())
    book["CPM Gantt"]["AA9"] = "second"
    book.save("plan.xlsx")
    run("schedule")
    book = openpyxl.load_workbook("plan.xlsx")
    assert [book[name]["AA9"].value for name in ("Kept Gantt", "Kept Gantt 3")] == ["first", "second"]


@pytest.mark.parametrize("command", ["schedule", "matrix", "fill", "loops", "live"])
def test_copies_are_no_input_and_cause_no_warning_whatever_their_names(command):
    Path("tasks.csv").write_text("ID,Duration,Predecessors\nA,3,\nB,2,A\n")
    assert xlcpm("loops", "tasks.csv", "-o", "plan.xlsx").status == 0
    book = openpyxl.load_workbook("plan.xlsx")
    book.worksheets[0].title = "Sheet1"
    book.save("plan.xlsx")
    for each in ("matrix", "live"):
        run(each)
    before = run(command)
    results = [name for name in openpyxl.load_workbook("plan.xlsx").sheetnames if name.startswith("CPM")]
    for name in results:
        type_in(name, A70="note")
    for each in ("loops", "matrix", "live"):
        run(each)
    assert len(kept()) == len(results) == 8
    assert run(command) == before

    book = openpyxl.load_workbook("plan.xlsx")
    book["Kept Schedule"].title, book["Kept Matrix"].title = "Baseline", "CPM old"
    book.save("plan.xlsx")
    assert run(command) == before


def test_a_copy_is_read_when_it_is_named():
    begin("building", "schedule")
    type_in("CPM Matrix", R2=50)
    typed = xlcpm("fill", "plan.xlsx", "--json").json["duration"]
    assert typed > 50
    type_in("CPM Schedule", Z1="note")
    run("matrix")
    run("schedule")
    assert xlcpm("fill", "plan.xlsx", "--json", "--sheet", "Kept Matrix").json["duration"] == typed
    assert "of your own" not in xlcpm("schedule", "plan.xlsx", "--json", "--sheet", "Kept Schedule").err


class TestTheMatrix:
    @pytest.fixture(autouse=True)
    def with_a_typed_duration(self, in_a_folder):
        begin("building", "matrix")
        self.duration = openpyxl.load_workbook("plan.xlsx")["CPM Matrix"].defined_names["Duration"]
        self.duration = self.duration.value.split("$")[1] + "2"
        type_in("CPM Matrix", **{self.duration: 50})

    def test_marks_that_fill_takes_over_need_no_copy_until_they_are_dropped(self):
        assert "left alone" in run("schedule").err
        for _ in range(2):
            run("fill")
        assert "left alone" in run("schedule").err
        assert kept() == []
        assert EDITED.format("Matrix") in run("matrix").out
        assert openpyxl.load_workbook("plan.xlsx")["Kept Matrix"][self.duration].value == 50

    @pytest.mark.parametrize(("address", "value"), [("Z2", "note"), ("A40", 0), ("C3", "note"), ("B5", "=1")])
    def test_what_fill_does_not_take_over_is_kept(self, address, value):
        type_in("CPM Matrix", **{address: value})
        if value == "=1":
            name, xml = next(part for part in parts(Path("plan.xlsx")).items() if b"<f>1</f>" in part[1])
            unsaved = re.search("<f>1</f><v ?(/>|></v>)", xml.decode())[0]
            patch(Path("plan.xlsx"), name, unsaved, "<f>1</f><v>1</v>")
        assert EDITED.format("Matrix") in run("fill").out


def test_a_sheet_too_large_to_read_is_kept():
    begin("building", "schedule")
    type_in("CPM Schedule", XFD1000000="far away")
    assert "cannot tell whether you had edited CPM Schedule" in run("schedule").out


def test_results_that_pass_the_limit_of_cells_only_together_need_no_copy(monkeypatch):
    begin("building", "matrix")
    book = open_book("plan.xlsx")
    cells = [len(rows) * max(map(len, rows)) for rows in (book.rows(info.name) for info in book.sheets)]
    monkeypatch.setattr("xlcpm.hosts.files.sizes.CELLS", sum(cells) - 1)
    assert "Kept" not in run("matrix").out


def test_a_text_box_is_typing():
    begin("building", "schedule")
    box = (
        b'<xdr:absoluteAnchor><xdr:pos x="0" y="0"/><xdr:ext cx="900000" cy="300000"/><xdr:sp><xdr:nvSpPr>'
        b'<xdr:cNvPr id="9999" name="TextBox 1"/><xdr:cNvSpPr txBox="1"/></xdr:nvSpPr><xdr:spPr/><xdr:txBody>'
        b"<a:bodyPr/><a:p><a:r><a:t>Ask Ana</a:t></a:r></a:p></xdr:txBody></xdr:sp><xdr:clientData/>"
        b"</xdr:absoluteAnchor>"
    )
    patch(Path("plan.xlsx"), "xl/drawings/drawing1.xml", "</xdr:wsDr>", box.decode() + "</xdr:wsDr>")
    assert EDITED.format("Gantt") in run("schedule").out
    assert sum(box in xml for xml in parts(Path("plan.xlsx")).values()) == 1
    assert_sound("plan.xlsx")


def test_a_protected_workbook_loses_nothing():
    begin("building", "schedule")
    book = openpyxl.load_workbook("plan.xlsx")
    book.security = openpyxl.workbook.protection.WorkbookProtection(lockStructure=True)
    book["CPM Gantt"]["AA9"] = "note"
    book.save("plan.xlsx")
    done = xlcpm("schedule", "plan.xlsx", "--in-place")
    assert (done.status, "Protect Workbook" in done.err) == (2, True)
    assert openpyxl.load_workbook("plan.xlsx")["CPM Gantt"]["AA9"].value == "note"


@pytest.mark.parametrize(
    "odd", [*AWKWARD, "a\xa0b", "a\ufffdb", "a\ud800b", "é" * 20_000, 0, "", None], ids=type
)
def test_a_long_sheet_has_one_digest_in_any_order_and_another_after_any_typing(odd):
    def stamp(rows):
        return stamped([Sheet("CPM Long", [Row(values) for values in rows])])[0].stamp

    rows = [(f"Task {number}", number % 7, None if number % 3 else "x") for number in range(1200)]
    rows[700] = (odd, 1, odd)
    rows[701] = (1.5, "a number among texts", 1.5)
    before = stamp(rows)
    rows.insert(0, rows.pop(701))
    assert stamp(rows) == stamp(rows[::-1]) == before
    for place in (499, 500, 1199):
        for typed in (("typed", *rows[place][1:]), (*rows[place], 0), (None, *rows[place])):
            assert stamp([*rows[:place], typed, *rows[place + 1 :]]) != before

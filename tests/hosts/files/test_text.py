"""Reading CSV in the encodings and dialects that people's programs write."""

import csv
import io

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.hosts.files.samples import refusal, result, values
from tests.support.audit import assert_sound
from xlcpm.common.cells import Cell, Unreadable
from xlcpm.hosts.files import open_book, save


@pytest.fixture
def write(tmp_path):
    def write(text, encoding="utf-8", name="plan.csv"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return write


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_unicode_needs_no_guess(write, encoding, mark):
    book = open_book(write(mark + "编号\tДлительность\r\n一\t3\r\n", encoding))
    assert (book.rows("plan"), book.warnings) == ([["编号", "Длительность"], ["一", "3"]], [])


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("cp1252", "Nr;Vorgang;Dauer;Vorgänger\n1;Wände;4;x"),
        ("cp1252", "ID;Name;Duration;Cost\nA;Owner’s review – final;3;£30"),
        ("cp1252", "ID;Attività;Durata\nA;Scavo;3"),
        ("mac_roman", "ID;Descripción;Duración\nA;Diseño;4"),
        ("cp850", "ID;Tâche;Durée;Prédécesseurs\nA;Études;3;x"),
        ("cp1250", "Oznaka;Aktivnost;Trajanje\nA;Čišćenje gradilišta;3"),
        ("cp1251", "Код;Название;Длительность\n1;Котлован;3"),
        ("cp1251", "ID;Name;Duration\n" + "A;Walls;3\n" * 500 + "B;Крыша и стены;2"),
        ("gbk", "编号;名称;工期;紧前工作\nA;基础;3;x"),
        ("cp950", "編號;名稱;工期;前置任務\nA;基礎;3;x"),
        ("cp932", "番号;作業名;所要日数;先行作業\nA;基礎①;3;x"),
    ],
    ids=lambda value: value[:12],
)
def test_a_code_page_is_guessed_and_said_to_be(write, encoding, text):
    book = open_book(write(text, encoding))
    assert book.rows("plan") == [line.split(";") for line in text.split("\n")]
    (warning,) = book.warnings
    assert "--encoding" in warning.message


def test_a_named_encoding_is_obeyed_or_refused(write):
    path = write("ID;Süre\nA;ğ", "cp1254")
    book = open_book(path, "cp1254")
    assert (book.rows("plan"), book.warnings) == ([["ID", "Süre"], ["A", "ğ"]], [])
    assert "is not text in utf-8" in refusal(open_book, path, "utf-8")
    assert "is not known" in refusal(open_book, path, "klingon")
    assert "is not known" in refusal(open_book, path, "hex")


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ("ID;Days\nA;2,5\nB;1,5", ["B", "1,5"]),
        ("Plan, phase 1, draft\nBy Ana, May\nID;Days, net\nA;2,5\nB;1,5", ["B", "1,5"]),
        ("Plan; draft\nID,Days,After\nA,2,\nB,1,A\nC,1,A;B", ["C", "1", "A;B"]),
        ("ID,Days,After\n" + "C,1,A;B\n" * 50, ["C", "1", "A;B"]),
        ("ID;Days;After\n" + "C;1;A,B,D,E,F,G\n" * 50, ["C", "1", "A,B,D,E,F,G"]),
        ("Name;Days\n" + "Walls, south;3\n" * 50, ["Walls, south", "3"]),
        ("ID\tName\tDays\nA\tDig, fill; tamp\t2,5", ["A", "Dig, fill; tamp", "2,5"]),
        ("ID;Name\n" + "1,1;Walls\n" * 50, ["1,1", "Walls"]),
        ("ID,Days,After\n" + "3,1,1;2\n" * 50, ["3", "1", "1;2"]),
        ("ID|Days\nA|2", ["A", "2"]),
        ("ID,Days,After\nA,2\nB,3\nC,1,A", ["C", "1", "A"]),
        ('ID, Days, After\nC, 1, "A, B"', ["C", "1", "A, B"]),
        ("ID,Name\nA,  Indented", ["A", "  Indented"]),
        ('ID,Name,Days\nA,5" pipe,2\nB,6" pipe,3', ["B", '6" pipe', "3"]),
        ("ID,Days\r\nA,007\r\n\x1a", ["A", "007"]),
        ("ID,After\nA,#N/A", ["A", Unreadable("#N/A")]),
    ],
    ids=lambda value: str(value)[:24],
)
def test_dialects(write, text, last):
    assert values(write(text))[-1] == last


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
def test_a_sep_line_decides_and_is_no_row_as_in_excel(write, ending):
    assert values(write(f"sep=:{ending}a,b:c{ending}d,e:f{ending}")) == [["a,b", "c"], ["d,e", "f"]]


@given(
    st.lists(
        st.lists(st.text('ab ,;\t"\n1é\u2028\x0c', max_size=6), min_size=2, max_size=2),
        min_size=1,
        max_size=6,
    ),
    st.sampled_from(",;\t"),
)
def test_what_the_csv_module_writes_is_read_back(tmp_path_factory, rows, separator):
    rows = [["ID", "Name", "Note"], *(["A", *row] for row in rows)]
    csv.writer(text := io.StringIO(), delimiter=separator).writerows(rows)
    (path := tmp_path_factory.getbasetemp() / "any.csv").write_bytes(text.getvalue().encode())
    assert open_book(path).rows("any") == rows


@pytest.mark.parametrize("below", ["", "C,Roof,1\n", 'C,"Roof",1\nD,End,0\n', "C,Roof,1\n" * 20_000], ids=len)
def test_an_unclosed_quote_is_named(write, below):
    message = refusal(open_book, write('ID,Name,Days\nA,Dig,1\nB,"Walls,2\n' + below))
    assert message.startswith("plan!B3: the quote")


def test_two_stray_quotes_that_join_rows_get_a_warning(write):
    (warning,) = open_book(write('ID,Name,Days\nA,"Dig,1\nB,Pipe 5",2\n')).warnings
    assert warning.cell == Cell("plan", 2, 2)
    assert not open_book(write('ID,Name,Days\nA,"Dig,\nthen fill",1\n')).warnings


@pytest.mark.parametrize("length", [40_000, 200_000])
def test_text_longer_than_a_cell_is_named(write, length):
    assert refusal(values, write(f"ID,Name\nA,{'x' * length}\n")).startswith("plan!B2: the text is longer")


def test_a_stray_cell_is_refused_and_stray_separators_are_not(write):
    assert "stray cells" in refusal(open_book, write("a,b\n" + "\n" * 9000 + "," * 16_000 + "x"))
    assert len(values(write("a,b\n" + "1,2\n" * 9000 + "," * 16_000))) == 9002


@pytest.mark.parametrize(
    ("stem", "sheet"),
    [("CPM Schedule", "CPM_Schedule"), ("cpm gantt", "cpm_gantt"), ("'[a]'", "_a_"), ("x" * 40, "x" * 31)],
)
def test_the_sheet_is_named_after_the_file(write, stem, sheet):
    assert open_book(write("a,b", name=f"{stem}.csv")).sheets[0].name == sheet


def test_the_result_holds_the_table_with_numbers_where_nothing_is_lost(write):
    text = (
        "A long title that should not widen its column\n"
        "ID;Name;Days;After;Code\n"
        "1.1;=1+1;2.5;1,2;007\n"
        "1.2;A name that needs some room;-3;1.1;1.10\n"
        "3;1e3;0;1-2;1234567890123456\n"
    )
    copy = save(open_book(write(text)), [result()])
    assert_sound(copy)
    assert values(copy, "plan")[2:] == [
        ["1.1", "=1+1", 2.5, "1,2", "007"],
        ["1.2", "A name that needs some room", -3, "1.1", "1.10"],
        [3, "1e3", 0, "1-2", "1234567890123456"],
    ]
    book = openpyxl.load_workbook(copy)
    assert (copy.name, book.active.title) == ("plan.cpm.xlsx", "CPM Schedule")
    assert book["plan"].column_dimensions["A"].width < 12 < 25 < book["plan"].column_dimensions["B"].width


def test_a_stray_byte_does_not_spoil_the_rest_of_utf8(tmp_path):
    (tmp_path / "plan.csv").write_bytes("Tâche;Durée\nÉté à Köln;3\n".encode() + b"Caf\xe9;4")
    book = open_book(tmp_path / "plan.csv")
    assert book.rows("plan") == [["Tâche", "Durée"], ["Été à Köln", "3"], ["Caf\ufffd", "4"]]
    assert "line 3" in str(book.warnings[0])


def test_commas_in_brackets_are_no_separators(write):
    assert open_book(write("Arc (i,j);t(i,j)\n(1,2);5\n(2,3);3")).rows("plan")[1] == ["(1,2)", "5"]

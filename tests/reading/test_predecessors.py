"""What a cell of predecessors may say."""

from datetime import date, datetime
from fractions import Fraction

import pytest

from tests.reading.tables import error, errors, links, read, warnings
from xlcpm.common.books import MemoryBook
from xlcpm.common.cells import Unreadable
from xlcpm.model.options import Options
from xlcpm.reading import read_project

LETTERS = ["A", "B", "C", "D", "F", "S"]
NUMBERS = ["1", "2", "3", "5"]


def table(ids, cell, header="Predecessors"):
    return [["ID", "Duration", header], *([id_, 4, None] for id_ in ids), ["Z", 1, cell]]


def before(ids, cell, **kwargs):
    return sorted(link.replace(">Z", "") for link in links(read(table(ids, cell, **kwargs))))


@pytest.mark.parametrize(
    "cell",
    [
        *(
            "A, B",
            "A;B",
            "A B",
            "A\nB",
            "A\r\nB",
            "AB",
            "ab",
            "a, b",
            "['A', 'B']",
            "(A,B)",
            "{A; B}",
            '["A","B"]',
        ),
        *(
            "A & B",
            "A and B",
            "A y B",
            "A/B",
            "A+B",
            "A、B",
            "Ａ，Ｂ",
            " A ,B, ",
            "A,\u00a0B",
            "A, B.",
            "A, B, A",
            "A-B",
        ),
        "start, A, B",
    ],
)
def test_every_way_to_list_two(cell):
    assert before(LETTERS, cell) == ["A", "B"]


@pytest.mark.parametrize(
    "cell",
    [
        "-",
        "—",
        "--",
        "none",
        "NONE",
        "NULL",
        "n/a",
        "0",
        0,
        0.0,
        "start",
        "[]",
        "Ninguna",
        "keine",
        "нет",
        "无",
        " ",
    ],
)
def test_every_way_to_say_none(cell):
    assert before(LETTERS, cell) == []


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("A SS+2", ["A SS 2"]),
        ("A FF-1 day", ["A FF -1"]),
        ("A SF", ["A SF"]),
        ("A+2", ["A 2"]),
        ("A-2", ["A -2"]),
        ("A + 2 days, B", ["A 2", "B"]),
        ("ASS+2", ["A SS 2"]),
        ("ASS", ["A SS"]),
        ("a ss+2", ["A SS 2"]),
        ("A SS+50%", ["A SS 2"]),
        ("A FS-25%", ["A -1"]),
        ("A FS+3ed", ["A 3 Elapsed"]),
        ("A FS+0..5", ["A ..5"]),
        ("A FS-2..-1", ["A -2 ..-1"]),
        ("A FS+1..2w", ["A 5 ..10"]),
        ("A FS+1d..2w", ["A 1 ..10"]),
        ("A SS+25..50%", ["A SS 1 ..2"]),
        ("A, A SF+0..11ed", ["A", "A SF ..11 Elapsed"]),
        ("A FS+1d 4h", ["A 3/2"]),
        ("A FS+1,5", ["A 3/2"]),
        ("A+2 D", ["A 2", "D"]),
        ("A SS B FF", ["A SS", "B FF"]),
        ("A (SS+2), B (FF)", ["A SS 2", "B FF"]),
        ("A: SS 2, B: FS -1", ["A SS 2", "B -1"]),
        ("A SS 2", ["A SS 2"]),
        ("A FS+2 days?", ["A 2"]),
        ("A FS−2", ["A -2"]),
        ("ADF", ["A", "D", "F"]),
    ],
)
def test_types_and_lags_after_letters(cell, expected):
    assert before(LETTERS, cell) == expected


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        (3.0, ["3"]),
        ("3.0", ["3"]),
        ("003", ["3"]),
        ("2 3 5", ["2", "3", "5"]),
        ("1-2-3", ["1", "2", "3"]),
        ("3FS+2d", ["3 2"]),
        ("3FS+2,5", ["3 2", "5"]),
        ("3FS+2d,5SS", ["3 2", "5 SS"]),
        ("3FS+2 days,5", ["3 2", "5"]),
        ("3FS+2d 5", ["3 2", "5"]),
        ("3FS +2d, 1SS -1w", ["1 SS -5", "3 2"]),
        ("3FS+e2d", ["3 2 Elapsed"]),
        ("3-2d", ["3 -2"]),
        ("3-7", ["3 -7"]),
        ("3EA+1,5 Tage;2AA", ["2 SS", "3 3/2"]),
        ("3EA+1,5;2", ["2", "3 3/2"]),
        ("1EE+2 fTage;2AE", ["1 FF 2 Elapsed", "2 SF"]),
        ("1FD+2 jours;2DD;3DF", ["1 2", "2 SS", "3 SF"]),
        ("1FC+1 sem.;2CC-2 días;3CF", ["1 5", "2 SS -2", "3 SF"]),
        ("1TI+2 dias;2II;3TT;5IT", ["1 2", "2 SS", "3 FF", "5 SF"]),
        ("1FI+2 g;2IF", ["1 2", "2 SF"]),
        ("1BE+2 dagen;2GB;3GE;5EB", ["1 2", "2 SS", "3 FF", "5 SF"]),
        ("1ОН+2 дней;2НН;3ОО;5НО", ["1 2", "2 SS", "3 FF", "5 SF"]),
        ("1FS+2 个工作日,2SS", ["1 2", "2 SS"]),
        ("1FS+2日,2", ["1 2", "2"]),
    ],
)
def test_types_and_lags_after_numbers(cell, expected):
    assert before(NUMBERS, cell) == expected


def test_cc_is_read_in_the_language_of_the_header():
    assert before(NUMBERS, "1CC", header="Predecesoras") == ["1 SS"]
    assert before(NUMBERS, "1CC", header="Predecessoras") == ["1 FF"]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("A-1", ["A-1"]),
        ("A-1-1", ["A-1 -1"]),
        ("1.2.10 SS+1, A", ["1.2.10 SS 1", "A"]),
        ("Site prep, Site", ["Site", "Site prep"]),
        ("site PREP FF", ["Site prep FF"]),
        ("Cut, fill, A", ["A", "Cut, fill"]),
        ("Test (dry) FF", ["Test (dry) FF"]),
        ("0", ["0"]),
        ("none", ["none"]),
        ("A SS", ["A", "SS"]),
    ],
)
def test_known_ids_are_matched_first(cell, expected):
    ids = ["A", "A-1", "1.2.10", "Site", "Site prep", "Cut, fill", "Test (dry)", "0", "none", "SS"]
    assert before(ids, cell) == expected


def test_a_share_is_kept():
    assert read(table(LETTERS, "A SS+50%")).links[0].share == Fraction(1, 2)


def test_names_stand_for_ids():
    plan = "ID|Name|Duration|Predecessors\n1|Dig, shore|2|\n2|Pour|3|dig, shore SS+1\n3|Cure|1|Pour; 1"
    assert links(read(plan)) == ["1>2 SS 1", "1>3", "2>3"]


def test_a_name_that_two_activities_share_is_refused():
    message = error("ID|Name|Duration|Predecessors\n1|Pour|2|\n2|Pour|3|\n3|Cure|1|Pour")
    assert message.startswith('Plan!D4: "Pour" could be "1" or "2"')


@pytest.mark.parametrize(
    ("ids", "cell", "words"),
    [
        (NUMBERS, "1-2", ['"1, 2"', '"1FS-2"']),
        (NUMBERS, "1 SS 2", ['"1SS, 2"', '"1SS+2"']),
        (NUMBERS, "1, 4", ['no activity "4"']),
        (NUMBERS, "4FS+2d", ['no activity "4"']),
        (NUMBERS, "1,2,3...", ["no activity"]),
        (NUMBERS, "1FS+2 fortnights", ["fortnights"]),
        (NUMBERS, "1FS+5..2", ["maximum lag (2) is below"]),
        (NUMBERS, "1FS+1d..5ed", ["elapsed"]),
        (NUMBERS, "12", ['no activity "12"']),
        (LETTERS, "AFS", ['"A, F, S"', '"A FS"']),
        (LETTERS, "AX", ['no activity "AX"']),
        (LETTERS, "A FS+", ["A FS+"]),
        (["A", "B", "AA"], "AB", ['no activity "AB"']),
        (["T", "B", "D"], "TBD", ['no activity "TBD"']),
        (["A", "N"], "NA", ["no link", '"N, A"']),
        (["Foundation"], "Fundation", ['no activity "Fundation". Did you mean "Foundation"?']),
        (["Site prep"], "Site prp", ['no activity "Site prp". Did you mean "Site prep"?']),
        (LETTERS, Unreadable("#REF!"), ["#REF!"]),
        (LETTERS, "#N/A", ["#N/A"]),
        (LETTERS, Unreadable(None), ["without its result"]),
    ],
)
def test_what_cannot_be_read_names_its_cell(ids, cell, words):
    message = error(table(ids, cell))
    assert message.startswith(f"Plan!C{len(ids) + 2}: ")
    assert all(word in message for word in words), message


def test_every_unknown_name_in_a_cell_is_reported():
    assert len(errors(table(LETTERS, "X, A, Y"))) == 2


def test_a_plus_between_two_ids_is_a_lag_with_a_warning():
    project = read(table(NUMBERS, "1+2"))
    assert links(project) == ["1>Z 2"]
    assert '"1, 2"' in warnings(project)


def test_a_link_to_itself_is_left_for_the_engine():
    assert links(read("ID|Duration|Predecessors\nA|1|A")) == ["A>A"]


@pytest.mark.parametrize(
    ("ids", "cell", "expected"),
    [
        (NUMBERS, 1.2, ["1", "2"]),
        (NUMBERS, "1.2", ["1", "2"]),
        (["1", "20"], 1.2, ["1", "20"]),
        (["101", "102"], 101102, ["101", "102"]),
        (["1.10", "1.9"], 1.1, ["1.10"]),
        (["1-2", "1-3"], datetime(2026, 1, 2), ["1-2"]),
        (["1.2.3"], date(2003, 2, 1), ["1.2.3"]),
    ],
)
def test_what_excel_has_changed_is_recovered_with_a_warning(ids, cell, expected):
    project = read(table(ids, cell))
    assert sorted(link.predecessor for link in project.links) == expected
    assert f"Plan!C{len(ids) + 2}: Excel stores" in warnings(project)


@pytest.mark.parametrize(
    ("ids", "cell", "words"),
    [
        (["1", "2", "20"], 1.2, '"1, 2" or "1, 20"'),
        (["1.1", "1.10"], 1.1, '"1.1" or "1.10"'),
        (NUMBERS, date(2026, 1, 2), '"1, 2"'),
        (NUMBERS, 1.7, 'no activity "1.7"'),
    ],
)
def test_what_excel_has_changed_is_refused_unless_one_reading_fits(ids, cell, words):
    assert words in error(table(ids, cell))


def test_a_reading_that_would_close_a_circle_does_not_fit():
    plan = [["ID", "Duration", "Predecessors"], [1, 1, None], [2, 1, None], [3, 1, 1.2], [20, 1, 3]]
    assert links(read(plan)) == ["1>3", "2>3", "3>20"]


def test_an_id_that_has_lost_its_zero_is_known_by_its_place():
    plan = [["ID", "Duration", "Predecessors"], [1.1, 1, None]]
    plan += [[1 + n / 10, 1, 1 + (n - 1) / 10] for n in range(2, 10)]
    project = read([*plan, [1.1, 1, 1.9], [1.11, 1, "1.10, 1.2"]])
    assert [activity.id for activity in project.activities][-3:] == ["1.9", "1.10", "1.11"]
    assert {"1.1>1.2", "1.9>1.10", "1.10>1.11"} <= set(links(project))
    assert "Plan!A11: Excel stores this as 1.1, and it is read as 1.10" in warnings(project)


def test_an_id_that_has_lost_its_zero_is_known_by_its_format():
    class Formatted(MemoryBook):
        def number_format(self, cell):
            return "0.00" if cell.address in ("A3", "C4") else "General"

    plan = [["ID", "Duration", "Predecessors"], [1.1, 1, None], [1.1, 2, None], [2, 1, 1.1]]
    assert links(read_project(Formatted({"Plan": plan}), Options())) == ["1.10>2"]


def test_an_id_that_became_a_date_is_refused():
    assert "Plan!A2: Excel has turned this ID into a date" in error(
        [["ID", "Duration"], [date(2026, 1, 2), 1]]
    )

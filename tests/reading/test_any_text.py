"""Whatever stands in a cell, the answer is a result or a message, and never a traceback."""

from contextlib import suppress
from copy import deepcopy

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.reading.tables import rows
from xlcpm.commands.table import COMMANDS
from xlcpm.common.books import MemoryBook
from xlcpm.common.cells import Unreadable
from xlcpm.common.errors import XlcpmError
from xlcpm.model.options import Options
from xlcpm.reading import read_project

BOOKS = [
    {
        "Activities": rows(
            """ID|Name|Days|Pred|Succ|Calendar|Not before|Deadline|Cost|Choice|Chosen|Indent|Active
            S|All||||||||||1|yes
            1|Dig|2||||3||5|||2|yes
            2|Pour|3d|1 SS+1..4||Site||2027-04-01|7|How|x|2|yes
            B|Cure|1|1||||||How||1|yes
            C|Open|0|S, How||||||||1|yes"""
        ),
        "Links": rows("Predecessor|Successor|Type|Lag|Max lag|Calendar\n1|C|FF|1|40|Elapsed"),
        "Calendars": rows("Calendar|Working days|Pattern\nSite|Mon-Sat|\nRig||110"),
        "Holidays": rows("Date|Until|Calendar|Working\n2027-03-02|2027-03-03|Site|no"),
        "Settings": rows(
            "Setting|Value\nStart|2027-03-01\nHours per day|8\nDeadline|50\nHorizon|900\nBudget|20"
        ),
    },
    {
        "Plan": rows(
            "Title\n\nWBS|Task|a|m|b|Pred|Type|Lag\n1|All\n1.1|A|1|2|3\n1.2|B|1|2|3|1.1|SS|1\n\nTotal||2|4|6"
        )
    },
    {"Plan": rows("Task|Days|After\nA|1|-\nB|2|A\nC|3|AB"), "Holidays": [[None], [None]]},
    {"Plan": rows("Name|From|To|Time|Cost|Set\na|s|1|2|1|x\nb|s|1|3|2|x\nc|1|t|1||")},
]
PIECES = [
    *"ABCS1290 ,;.+-%()[]/:?~'\n²٣½",
    "FS",
    "SS",
    "EA",
    "..",
    "d",
    "ed",
    "h",
    "m",
    "e9",
    "How",
    "Total",
    "Mon",
    "Mar",
]
HEADERS = [
    "ID",
    "Duration",
    "Predecessors",
    "Successors",
    "From",
    "To",
    "Level",
    "Type",
    "Date",
    "Column id",
    "Sheet",
]

texts = (
    st.lists(st.sampled_from(PIECES), max_size=8).map("".join)
    | st.text(max_size=12)
    | st.sampled_from(HEADERS)
)
values = st.one_of(
    *[texts] * 3,
    st.none() | st.booleans() | st.integers() | st.floats(),
    st.dates() | st.datetimes() | st.times() | st.timedeltas() | st.just(Unreadable("#REF!")),
)


@st.composite
def books(draw):
    tables = deepcopy(draw(st.sampled_from(BOOKS)))
    cells = [(row, column) for table in tables.values() for row in table for column in range(len(row))]
    for _ in range(draw(st.integers(1, 4))):
        row, column = cells[draw(st.integers(0, len(cells) - 1))]
        row[column] = draw(values)
    return MemoryBook(tables)


def test_the_books_are_sound_before_they_are_spoilt():
    assert [len(read_project(MemoryBook(tables), Options()).activities) for tables in BOOKS] == [4, 2, 3, 3]


@settings(max_examples=300)
@given(books())
def test_no_cell_gives_a_traceback(book):
    with suppress(XlcpmError):
        COMMANDS["schedule"](book, Options())


@given(
    st.sampled_from(BOOKS),
    st.sampled_from(
        [
            "start",
            "calendar",
            "hours_per_day",
            "deadline",
            "budget",
            "horizon",
            "working_days",
            "pattern",
            "country",
            "date_order",
        ]
    ),
    values,
)
def test_no_flag_gives_a_traceback(tables, flag, value):
    with suppress(XlcpmError):
        read_project(MemoryBook(tables), Options(**{flag: value}))

import zipfile

import openpyxl
import pytest
from lxml import etree

from tests.support.audit import assert_sound
from workbook_templates.make import make
from xlcpm.commands.table import COMMANDS
from xlcpm.commands.templates import TEMPLATES, template_path
from xlcpm.common.errors import InputError
from xlcpm.hosts.files import open_book
from xlcpm.model.options import Options

each_template = pytest.mark.parametrize("name", TEMPLATES)


def parts(path):
    """The content alone, as compressed bytes differ from one zlib to another."""
    with zipfile.ZipFile(path) as archive:
        return {
            n: etree.tostring(etree.fromstring(archive.read(n)), method="c14n") for n in archive.namelist()
        }


def test_the_committed_files_are_what_the_script_makes(tmp_path):
    make(tmp_path)
    committed = sorted(template_path("blank").parent.glob("*.xlsx"))
    assert {path.stem for path in committed} == {path.stem for path in tmp_path.iterdir()} == set(TEMPLATES)
    for path in committed:
        assert parts(path) == parts(tmp_path / path.name), "run workbook_templates/make.py"


def test_an_unknown_name_lists_the_known_ones():
    with pytest.raises(InputError, match=r'"tower".*blank, gantt, .*building, .* or '):
        template_path("tower")


def test_a_name_may_be_typed_in_capitals():
    assert template_path("House") == template_path("house")


@each_template
def test_is_sound_and_belongs_to_the_user(name):
    assert_sound(template_path(name))
    assert {sheet.stamp for sheet in open_book(template_path(name)).sheets} == {None}


@each_template
def test_has_drop_downs(name):
    assert any(sheet.data_validations.count for sheet in openpyxl.load_workbook(template_path(name)))


@pytest.mark.parametrize("name", [name for name in TEMPLATES if name != "matrix"])
def test_new_rows_keep_ids_and_patterns_as_typed(name):
    *tables, _help = openpyxl.load_workbook(template_path(name))
    headers = {"ID", "Predecessors", "Predecessor", "Successor", "From", "To", "Pattern"}
    formats = [
        next(d for d in sheet.column_dimensions.values() if d.min <= cell.column <= d.max).number_format
        for sheet in tables
        for cell in sheet[1]
        if cell.value in headers
    ]
    assert set(formats) == ({"@"} if name != "gantt" else set())
    assert {sheet.freeze_panes for sheet in tables} == {"A2"}


def answer(command, name, folder=None, **typed):
    """The JSON of a command on a template, after typing into its first sheet. No warning is allowed."""
    path = template_path(name)
    if typed:
        workbook, path = openpyxl.load_workbook(path), folder / "typed.xlsx"
        for address, value in typed.items():
            workbook.active[address] = value
        workbook.save(path)
    outcome = command(open_book(path), Options())
    assert not outcome.warnings
    return outcome.json()


@pytest.mark.parametrize("command", [COMMANDS["schedule"], COMMANDS["live"]])
def test_building_takes_44_days(command):
    result = answer(command, "building")
    assert (result["duration"], result["critical_paths"]) == (44, [list("ABCEFJLN")])


def test_blank_asks_for_activities():
    with pytest.raises(InputError, match=r"^Activities!A1: the table has no activities[^\n]*$"):
        answer(COMMANDS["schedule"], "blank")


@pytest.mark.parametrize("command", [COMMANDS["schedule"], COMMANDS["live"]])
def test_blank_schedules_what_is_typed(command, tmp_path):
    assert answer(command, "blank", tmp_path, A2="1", C2=2, A3="2", C3="1w", D3="1")["duration"] == 7


def test_matrix_fills_what_is_typed(tmp_path):
    durations = {f"N{row}": 1 for row in range(2, 12)} | {"N2": 2, "N3": 4}
    result = answer(COMMANDS["fill"], "matrix", tmp_path, B3=1, B4=1, **durations)
    assert result["labels"] == ["Start", *"ABCDEFGHIJ", "Finish"]
    assert (result["es"], result["ls"]) == ([0, 0, 2, 2, *[0] * 7, 6], [0, 0, 2, *[5] * 8, 6])


def test_loops_is_the_papers_example():
    result = answer(COMMANDS["loops"], "loops")
    assert (result["duration"], result["evaluations"]) == (16, {"loop_finder": 89, "traditional": 190})


def test_rental_waits_for_monday_unless_the_hire_is_longer(tmp_path):
    assert answer(COMMANDS["loops"], "rental")["activities"][0]["start_date"] == "2027-03-08"
    longer = answer(COMMANDS["loops"], "rental", tmp_path, D3="A, A SF+0..13ed")
    assert longer["activities"][0]["start_date"] == "2027-03-03"


@pytest.mark.parametrize(
    ("name", "frontier"),
    [
        ("house", [(28, 139500), (30, 131500), (33, 128500), (35, 125000), (37, 117000), (40, 114000)]),
        ("routes", [(21, 87500), (25, 83000), (27, 75500), (29, 70500), (31, 66000), (35, 63000)]),
    ],
)
def test_the_frontier_of_cost_and_time(name, frontier):
    assert [(v["duration"], v["cost"]) for v in answer(COMMANDS["variants"], name)["variants"]] == frontier
    assert answer(COMMANDS["schedule"], name)["status"] == "ok"

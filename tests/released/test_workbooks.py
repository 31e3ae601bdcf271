"""Result workbooks of the released code open whole, and today's code renews them and loses nothing."""

import shutil

import openpyxl
import pytest

from tests.released.answers import FOLDER, losses
from tests.released.corrections import is_corrected
from tests.released.inputs import WORKBOOKS
from tests.released.questions import command, result_sheets
from tests.released.record import as_json
from tests.support.audit import assert_sound

FILE = "plan.xlsx"


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def start_from(name, sheet=None, address=None, value=None):
    shutil.copy(FOLDER / "workbooks" / f"{name}.xlsx", FILE)
    if sheet:
        book = openpyxl.load_workbook(FILE)
        book[sheet][address] = value
        book.save(FILE)


def renew(name):
    done = command(name, FILE, "--in-place", "--json")
    assert done.status == 0, done.err
    return done.json


def values(sheet):
    return list(openpyxl.load_workbook(FILE)[sheet].values)


@pytest.mark.parametrize("name", WORKBOOKS)
def test_each_sheet_is_renewed_where_it_stands(name):
    start_from(name)
    tabs, results = openpyxl.load_workbook(FILE).sheetnames, as_json(result_sheets(FILE))
    own = values(tabs[0])
    copies = [copy for each in WORKBOOKS[name] for copy in renew(each).get("kept", [])]
    # A sheet that has gained a column since the release can no longer be told from one that was typed on.
    assert all("cannot tell" in copy["message"] for copy in copies)
    assert openpyxl.load_workbook(FILE).sheetnames[: len(tabs)] == tabs
    assert values(tabs[0]) == own
    assert not [loss for loss in losses(results, result_sheets(FILE)) if not is_corrected(name, loss)]
    assert_sound(FILE)


def test_sheets_that_read_the_same_as_the_fresh_ones_need_no_copy():
    start_from("parallel")
    assert "kept" not in renew("matrix")


def test_a_note_is_kept_once_and_nothing_is_claimed_that_is_not_known():
    start_from("parallel", "CPM Slack", "Z3", "Ask Ana")
    before = values("CPM Slack")
    message = 'xlcpm cannot tell whether you had edited CPM Slack, so it is kept as "Kept Slack".'
    assert renew("matrix")["kept"] == [{"sheet": "CPM Slack", "copy": "Kept Slack", "message": message}]
    assert values("Kept Slack") == before
    assert "kept" not in renew("matrix")


def test_a_changed_table_gives_fresh_results():
    start_from("parallel", "Activities", "C4", 17)
    assert renew("schedule")["duration"] == renew("live")["duration"] == 25
    sheets = result_sheets(FILE)
    assert sheets["CPM Schedule"]["table"]["2"][1][1] == sheets["CPM Live"]["table"]["2"][1][1] == 25


def test_marks_typed_into_a_released_matrix_are_left_alone_and_then_filled():
    start_from("building", "CPM Matrix", "R2", 50)
    assert "left alone" in " ".join(renew("schedule")["warnings"])
    filled = renew("fill")
    assert filled["es"][2] == 50
    assert "kept" not in filled

"""Other people's files, as they saved them."""

import csv
import shlex
from datetime import datetime

import pytest

from tests.support.data import PUBLIC, needs_public_data
from xlcpm.commands import inputs
from xlcpm.common.errors import XlcpmError
from xlcpm.engine import schedule
from xlcpm.hosts.files import open_book
from xlcpm.model.options import Options

pytestmark = needs_public_data


def table(path):
    if not path.exists():
        return []
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def scheduled(name, flags):
    words = shlex.split(flags)
    options = Options(**{flag[2:]: value for flag, value in zip(words[::2], words[1::2], strict=True)})
    return schedule(inputs.read(open_book(PUBLIC / name), options))


REAL = [row for row in table(PUBLIC / "answers.csv") if row["file"].startswith("real/")]


@pytest.mark.parametrize("answer", REAL, ids=lambda row: f"{row['file']} {row['options']}")
def test_real_files_give_their_answers(answer):
    if answer["key"] == "error":
        with pytest.raises(XlcpmError, match=answer["value"]):
            scheduled(answer["file"], answer["options"])
    else:
        assert str(getattr(scheduled(answer["file"], answer["options"]), answer["key"])) == answer["value"]


def test_every_date_of_an_ms_project_export_summaries_too():
    name = "real/adielrum__Task_Table.csv"
    stored = {
        row["ID"]: tuple(
            datetime.strptime(row[end], "%d %B %Y %I:%M %p").date() for end in ("Start", "Finish")
        )
        for row in table(PUBLIC / name)
    }
    lines = scheduled(name, "--start 2023-05-01").outline
    assert {line.subject.id: (line.timing.start_date, line.timing.finish_date) for line in lines} == stored

"""Files that P6 and MS Project have saved, and the dates that they stored in them."""

import re
from functools import cache
from statistics import mean

import pytest

import xlcpm
from tests.exchange.mpxj_view import needs_mpxj
from tests.exchange.plans import all_dates
from tests.support import command
from tests.support.data import PUBLIC, needs_public_data
from xlcpm.exchange.reproduced import reproduction

pytestmark = needs_public_data

FOLDER = PUBLIC / "exchange"
UPDATES = [f"OZB-14 {nth} Update" for nth in ("1st", "2nd", "3rd")]
PROJECTS = {
    "hotel.xer": ["HBTF-2"],
    "ozbuild.xer": [*(f"OZB-{n:02}" for n in (5, 7, 9, 13, 14, 16, 18, 19, 20)), *UPDATES],
}
FILES = sorted(path.name for path in FOLDER.glob("*.x*"))
SMALL = [name for name in FILES if name not in PROJECTS]


@cache
def schedule_of(name, project=None):
    return xlcpm.schedule(xlcpm.read(FOLDER / name, project=project))


def shares(name):
    found = [reproduction(schedule_of(name, project)) for project in PROJECTS.get(name, [None])]
    return [
        sum(each.reproduced for each in own) / sum(each.compared for each in own)
        for own in zip(*found, strict=True)
    ]


def test_the_stored_dates_are_reproduced():
    early, late = zip(*map(shares, FILES), strict=True)
    assert len(FILES) >= 17 and mean(early) >= 0.99 and mean(late) >= 0.99
    # One project of ozbuild.xer is levelled.
    assert min(*early, *late) > 0.94


@needs_mpxj
def test_an_mpp_file():
    assert shares("late-as-possible.mpp") == [1, 1]


def without_stored_dates(data):
    if data.startswith(b"ERMHDR"):
        return re.sub(rb"\t(?=(early_|late_|rem_late_|re|target_)(start|end)_date\b)", b"\tno_", data)
    return re.sub(rb"<((Early|Late)?(Start|Finish))>[^<]*</\1>", b"", data)


@pytest.mark.parametrize(
    "name", ["update-695.xer", "level-of-effort.xer", "two-projects.xer", "short-fridays.xml"]
)
def test_no_date_is_taken_from_the_stored_ones(tmp_path, name):
    (path := tmp_path / name).write_bytes(without_stored_dates((FOLDER / name).read_bytes()))
    blind = xlcpm.schedule(xlcpm.read(path))
    assert reproduction(blind) is None and all_dates(blind) == all_dates(schedule_of(name))


@pytest.mark.parametrize("name", SMALL)
def test_the_workbook_and_the_export_give_the_same_dates(tmp_path, name):
    first = schedule_of(name)
    assert command.xlcpm("import", FOLDER / name, tmp_path / "plan.xlsx").status == 0
    assert all_dates(xlcpm.schedule(xlcpm.read(tmp_path / "plan.xlsx"))) == all_dates(first)
    xlcpm.export(first, tmp_path / name)
    second = all_dates(xlcpm.schedule(xlcpm.read(tmp_path / name)))
    assert sorted(second.values()) == sorted(all_dates(first).values())

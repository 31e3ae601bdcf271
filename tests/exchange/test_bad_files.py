"""A file that cannot be read gets one clear message, and never a traceback."""

import random
import re

import pytest

from tests.exchange.plans import (
    after,
    calendar,
    clndr_data,
    job,
    mspdi,
    on,
    random_mspdi,
    random_xer,
    relation,
    saved,
    task,
    xer,
)
from tests.support.command import xlcpm
from xlcpm import engine, exchange
from xlcpm.common.books import MemoryBook
from xlcpm.common.errors import XlcpmError
from xlcpm.exchange.as_tables import tables
from xlcpm.exchange.flaws import PlanFileError
from xlcpm.exchange.msproject import mpp
from xlcpm.hosts.files import sizes
from xlcpm.model.options import Options
from xlcpm.reading import read_project
from xlcpm.reading.values import ceilings

XER, XML = xer([task("A", 1)]), mspdi([job(1, 1)])
MPP = b"\xd0\xcf\x11\xe0" + bytes(600) + b"MSProject.MPP14"


def with_calendar(data):
    return xer([task("A", 1)], CALENDAR=[{"clndr_id": 1, "clndr_name": "Site", "clndr_data": data}])


def refusal(path):
    done = xlcpm("schedule", path)
    assert (done.status, done.out, len(done.err.splitlines())) == (2, "", 1)
    assert list(path.parent.glob("*.xlsx")) == []
    return done.err.removeprefix(f"{path} ")


BAD = {
    "is cut short": ("xer", XER[:-40]),
    "is damaged or cut short, at line 2": ("xml", XML[:-40]),
    "is no .xer file as Primavera P6 writes it": ("xer", b"ID,Duration\nA,1"),
    "is no .mpp file as MS Project writes it": ("mpp", b"PK\x03\x04"),
    "is P6's own XML": ("xml", b"<APIBusinessObjects><Project/></APIBusinessObjects>"),
    "holds no tasks": ("xml", b'<Project Sdk="Microsoft.NET.Sdk"><PropertyGroup/></Project>'),
    "holds no project with activities": ("xer", xer([])),
    'a link of activity "A" names an activity that is not in': (
        "xer",
        xer([task("A", 1)], [relation("Z", "A")]),
    ),
    'a link of activity "1" names an activity that is not in': ("xml", mspdi([job(1, 1, after(9))])),
    'a calendar, "Site", that cannot be read': ("xer", with_calendar(clndr_data()[:90])),
    'a calendar, "Site", that works on no day': ("xer", with_calendar(clndr_data(""))),
    'a calendar, "Odd", that cannot be read': (
        "xml",
        mspdi([job(1, 1)], [calendar(1, "Odd")]).replace(b"13:", b"33:"),
    ),
    'remain_drtn_hr_cnt of TASK "A" is "soon"': ("xer", xer([task("A", 1, remain_drtn_hr_cnt="soon")])),
    'Deadline of Task "Job 1" is "2027-03-32': ("xml", mspdi([job(1, 1, Deadline=on(32))])),
    "the same task_id": ("xer", xer([task("A", 1), task("A", 2)])),
    "is not XML as MS Project writes it": ("xml", b"<Project>" + b"<a>" * 50),
}


@pytest.mark.parametrize("words", BAD)
def test_one_message(tmp_path, words):
    suffix, data = BAD[words]
    (path := tmp_path / f"plan.{suffix}").write_bytes(data)
    assert words in refusal(path)


@pytest.mark.parametrize(
    "doctype",
    [
        '<!DOCTYPE Project [<!ENTITY x SYSTEM "{folder}/notes.txt">]>',
        '<!DOCTYPE Project SYSTEM "{folder}/names.dtd">',
        '<!DOCTYPE Project [<!ENTITY % p SYSTEM "{folder}/names.dtd"> %p;]>',
        '<!DOCTYPE Project [<!ENTITY y "ha"><!ENTITY x "&y;&y;&y;&y;">]>',
    ],
)
def test_the_xml_reads_no_other_file_and_expands_no_entity(tmp_path, doctype):
    (tmp_path / "notes.txt").write_text("private")
    (tmp_path / "names.dtd").write_text('<!ENTITY x "private">')
    data = XML.replace(b"\n", doctype.format(folder=tmp_path.as_uri()).encode()).replace(b"Job 1", b"&x;")
    assert re.match("is not XML as MS Project|is damaged", refusal(saved(tmp_path, data)))


@pytest.mark.parametrize("data", [XER, XML], ids=["xer", "xml"])
def test_the_limit_on_bytes(tmp_path, monkeypatch, data):
    monkeypatch.setattr(sizes, "TEXT_FILE_BYTES", len(data) - 1)
    assert refusal(saved(tmp_path, data)).startswith("is too large")


def test_the_limit_on_activities(tmp_path, monkeypatch):
    monkeypatch.setattr(ceilings, "ACTIVITIES", 2)
    done = xlcpm("schedule", saved(tmp_path, xer([task(code, 1) for code in "ABC"])))
    assert done.status == 2 and "limit" in done.err


def test_calendars_cannot_spell_out_days_without_end(tmp_path):
    always = {"TimePeriod": {"FromDate": "1984-01-01", "ToDate": "2149-12-31"}, "DayWorking": 0}
    data = mspdi([job(1, 1)], [calendar(1, "Odd", Exceptions={"Exception": [always] * 500})])
    assert "cannot be read" in refusal(saved(tmp_path, data))


def test_an_mpp_file_without_the_extra(tmp_path, monkeypatch):
    monkeypatch.setattr(mpp, "find_spec", lambda name: None)
    (path := tmp_path / "plan.mpp").write_bytes(MPP)
    assert re.search(r"xlcpm\[mpp\].*Save As > XML", refusal(path))


def test_an_mpp_file_without_java(tmp_path, monkeypatch):
    pytest.importorskip("mpxj")
    (home := tmp_path / "jdk/lib/server").mkdir(parents=True)
    (home / "libjvm.so").write_text("no library")
    monkeypatch.setenv("JAVA_HOME", str(tmp_path / "jdk"))
    (path := tmp_path / "plan.mpp").write_bytes(MPP)
    assert "needs Java" in refusal(path)


SEEDS = 150
ODD = [
    "",
    "-1",
    "0",
    "1",
    "2",
    "99999999",
    "1e17",
    "-0.001",
    "x",
    "é",
    "(",
    "))",
    "1900-01-01 00:00",
    "2999-12-31T23:59",
    "PT99999H",
]


def mutated(data, rng):
    """Changes a few values, or moves, repeats or drops a piece."""
    pieces = re.split(rb"([\t|<>]|\r\n)", data)
    values = [n for n, piece in enumerate(pieces) if re.match(rb"[\d-]|[A-Z]{2}_|PT|[A-F]$", piece)]
    later = values[len(values) // 2 :]
    for _ in range(rng.randint(1, 3)):
        here, there = rng.choice(rng.choice([values, later])), rng.choice(values)
        pieces[here] = rng.choice([rng.choice(ODD).encode(), pieces[there]])
    data = b"".join(pieces)
    if rng.random() < 0.2:
        first = rng.randrange(len(data))
        last = first + rng.randrange(200)
        data = data[:first] + data[first:last] * rng.choice([0, 2]) + data[last:]
    return data


@pytest.mark.parametrize(("format", "drawn"), [("xer", random_xer), ("xml", random_mspdi)])
def test_mutated_files_are_scheduled_or_refused(format, drawn):
    """It goes past the host, which would call any crash a damaged file."""
    refused = 0
    for seed in range(SEEDS):
        data = mutated(drawn(seed), random.Random(seed))
        try:
            book = MemoryBook(tables(exchange.load(data, format)))
            assert all(
                each.finish_date >= each.start_date
                for each in engine.schedule(read_project(book, Options())).activities
            )
        except (PlanFileError, XlcpmError):
            refused += 1
    assert 0.1 < refused / SEEDS < 0.9

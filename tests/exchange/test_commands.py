"""The command line on files of P6 and MS Project."""

import openpyxl
import pytest

from tests.exchange.plans import after, at, job, mspdi, on, relation, saved, started, task, xer
from tests.support.command import xlcpm

CREW = {
    "RSRC": [{"rsrc_id": 1, "rsrc_name": "Fitters"}],
    "RSRCRATE": [{"rsrc_id": 1, "max_qty_per_hr": 4}],
    "TASKRSRC": [
        {"task_id": code, "rsrc_id": 1, "target_qty_per_hr": 2, "target_cost": 100} for code in "ABC"
    ],
}
WITH_A_CREW = [
    xer([task(code, 2) for code in "ABC"], **CREW),
    mspdi(
        [job(uid, 2, Cost=10000) for uid in (1, 2, 3)],
        resources=[{"UID": 1, "Name": "Fitters", "MaxUnits": 4}],
        assignments=[{"TaskUID": uid, "ResourceUID": 1, "Units": 2} for uid in (1, 2, 3)],
    ),
]
each_file = pytest.mark.parametrize("data", WITH_A_CREW, ids=["xer", "xml"])


def test_schedule_gives_the_tables_and_the_results_and_counts_the_stored_dates(tmp_path):
    def stored(first, last):
        return {"early_start_date": at(first), "early_end_date": at(last, 17)}

    tasks = [task("1.10", 2, task_name="=1+1", **stored(1, 2)), task("007", 1, **stored(9, 9))]
    source = saved(tmp_path, xer(tasks, [relation("1.10", "007")]))
    done = xlcpm("schedule", source)
    assert (
        "Stored dates reproduced: early for 1 of 2 unfinished activities. They differ for 007.\n" in done.out
    )
    assert (done.status, done.err) == (0, "")
    book = openpyxl.load_workbook(tmp_path / "plan.cpm.xlsx")
    assert book.sheetnames[:6] == ["Activities", "Links", "Calendars", "Holidays", "Settings", "CPM Schedule"]
    cells = [
        (cell.value, cell.data_type) for cell in (*book["Activities"]["A"][1:], book["Activities"]["B3"])
    ]
    assert cells == [("007", "s"), ("1.10", "s"), ("=1+1", "s")]
    for path in (source, tmp_path / "plan.cpm.xlsx"):
        counts = xlcpm("schedule", path, "--json").json["stored_dates"]["early"]
        assert counts == {"compared": 2, "reproduced": 1, "differing": ["007"]}


def test_an_edit_of_the_imported_workbook_counts(tmp_path):
    xlcpm("import", saved(tmp_path, mspdi([job(1, 2), job(2, 1, after(1))])))
    book = openpyxl.load_workbook(path := tmp_path / "plan.xlsx")
    book["Activities"]["D2"] = 7
    book["Activities"].append(["3", "New", 1, 2])
    book["Links"].append(["2", "3"])
    book.save(path)
    assert xlcpm("schedule", path, "--json").json["duration"] == 10


@each_file
def test_level_finds_the_demands_and_the_capacity(tmp_path, data):
    assert xlcpm("level", saved(tmp_path, data), "--json").json["duration"] == 4


@each_file
@pytest.mark.parametrize(
    "command",
    [["loops"], ["variants"], ["baseline"], ["risk", "--spread", "0..20", "--runs", "100"]],
    ids=str,
)
def test_the_other_commands_take_them(tmp_path, data, command):
    done = xlcpm(command[0], saved(tmp_path, data), *command[1:], "--json")
    assert (done.status, done.json["status"], done.err) == (0, "ok", "")


@pytest.mark.parametrize(
    "data",
    [
        xer(
            [started("A", 2, at(1), 3, target_start_date=at(1), target_end_date=at(2, 17))],
            project={"last_recalc_date": at(3)},
        ),
        mspdi(
            [job(1, 5, ActualStart=on(1), Baseline={"Start": on(1), "Finish": on(2, 17)})],
            StatusDate=on(2, 17),
        ),
    ],
    ids=["xer", "xml"],
)
def test_track_finds_the_baseline(tmp_path, data):
    assert "3 working days later than the baseline" in xlcpm("track", saved(tmp_path, data)).out


def test_track_against_an_earlier_file(tmp_path):
    old = saved(tmp_path, xer([task("A", 2)])).rename(tmp_path / "old.xer")
    done = xlcpm("track", saved(tmp_path, xer([task("A", 6)])), "--against", old)
    assert "4 working days later than the baseline" in done.out


def test_an_error_in_a_cell_says_how_to_get_the_cells(tmp_path):
    done = xlcpm("level", saved(tmp_path, WITH_A_CREW[0]), "--capacity", "Fitters=1")
    assert done.status and "Activities!" in done.err and "xlcpm import" in done.err


def test_export_says_what_it_wrote(tmp_path):
    (source := tmp_path / "list.csv").write_text("ID,Duration,Predecessors\nA,2,\nB,1,A")
    done = xlcpm("export", source, out := tmp_path / "out.xer", "--start", "2027-03-01")
    assert (done.out, done.err) == (f"Wrote {out} for P6: 2 activities and 1 link.\n", "")
    told = xlcpm("export", out, tmp_path / "out.xml", "--json").json
    assert [told[key] for key in ("format", "activities", "links", "losses")] == ["xml", 2, 1, []]


@each_file
def test_an_export_replaces_only_an_earlier_export(tmp_path, data):
    source = saved(tmp_path, data)
    original, own = source.with_stem("original"), source.with_stem("own")
    original.write_bytes(data)
    statuses = [xlcpm("export", source, target).status for target in (source, original, own, own)]
    assert (statuses, source.read_bytes(), original.read_bytes()) == ([2, 2, 0, 0], data, data)


def test_import_replaces_no_workbook_and_takes_no_other_file(tmp_path):
    source = saved(tmp_path, WITH_A_CREW[0])
    assert [xlcpm("import", source).status for _ in range(2)] == [0, 2]
    assert "is no file of P6 or MS Project" in xlcpm("import", tmp_path / "plan.xlsx").err


def test_an_export_tells_of_a_milestone_that_is_shown_on_another_day(tmp_path):
    table = tmp_path / "plan.csv"
    table.write_text("ID,Duration,Predecessors,Scheduled as\nA,5,,\nGo,0,A,Start milestone\nEnd,0,A,\n")
    told = [
        xlcpm("export", table, tmp_path / name, "--start", "2027-03-01", "--json").json["losses"]
        for name in ("out.xer", "out.xml")
    ]
    assert told == [
        [],
        ["MS Project shows these milestones on another day, with no working time between: Go."],
    ]

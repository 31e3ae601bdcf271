"""Makes live sheets, edits the user's cells as a user would, and reads what LibreOffice then calculates."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

from tests.support.office import recalculate
from xlcpm.commands import inputs
from xlcpm.commands.table import COMMANDS
from xlcpm.common.sheets import Row, Sheet
from xlcpm.hosts.files import new_workbook, open_book, save
from xlcpm.model.options import Options
from xlcpm.reports.live import NAME
from xlcpm.reports.live.workings import HEADER_ROW

DATES = {
    "Start": "start_date",
    "Finish": "finish_date",
    "Late start": "late_start_date",
    "Late finish": "late_finish_date",
}


def write(path, tables, date1904=False):
    sheets = [Sheet(name, [Row(row) for row in rows], stamp=None) for name, rows in tables.items()]
    path.write_bytes(new_workbook(sheets, date1904))
    return path


def with_live_sheet(source):
    book = open_book(source)
    return save(book, COMMANDS["live"](book, Options()).sheets())


def edited(path, change, name):
    """A copy in which `change` has been made to the workbook. No saved value survives that."""
    workbook = openpyxl.load_workbook(path)
    change(workbook)
    workbook.save(path.with_name(f"{name}.xlsx"))
    return path.with_name(f"{name}.xlsx")


def typing(sheet, **cells):
    def change(workbook):
        for address, value in cells.items():
            workbook[sheet][address] = value

    return change


def reverse_rows(sheet, first, last):
    rows = [[(cell.value, cell.number_format) for cell in row] for row in sheet[first:last]]
    for row, values in zip(sheet[first:last], reversed(rows), strict=True):
        for cell, value in zip(row, values, strict=True):
            cell.value, cell.number_format = value


@dataclass
class Shown:
    path: Path
    total: object
    finish: object
    banner: str
    rows: list


def cells(path):
    workbook = openpyxl.load_workbook(path, data_only=True, read_only=True)
    rows = [[_plain(value) for value in row] for row in workbook[NAME].iter_rows(values_only=True)]
    ((sheet, address),) = workbook.defined_names["Live_Duration"].destinations
    total = workbook[sheet][address.replace("$", "")].value
    workbook.close()
    return rows, total


def _plain(value):
    return value.date() if isinstance(value, datetime) else None if value == "" else value


def shown(path):
    rows, total = cells(path)
    headers = rows[HEADER_ROW - 1][: rows[HEADER_ROW - 1].index("Critical") + 1]
    table = [dict(zip(headers, row, strict=False)) for row in rows[HEADER_ROW:] if any(row[:2])]
    return Shown(path, total, rows[2][1], rows[3][0], table)


def calculated(paths, folder):
    """What each of the named workbooks shows once it has been calculated afresh."""
    return dict(zip(paths, map(shown, recalculate(paths.values(), folder / "calculated")), strict=True))


def assert_agrees_with_engine(live):
    """The engine reads the very workbook that shows the sheet."""
    schedule, _ = inputs.plan(open_book(live.path), Options())
    assert "OUT OF DATE" not in live.banner, live.banner
    assert live.total == pytest.approx(float(schedule.duration), abs=1e-9)
    assert live.finish == schedule.finish_date
    timings = [line.timing for line in schedule.outline if line.timing]
    timings += schedule.activities if schedule.project.event_network else []
    rows = [row for row in live.rows if row["ES"] is not None]
    assert len(rows) == len(timings)
    rows.sort(key=lambda row: (row["ID"], row["Duration"]))
    for row, timing in zip(rows, sorted(timings, key=lambda t: (t.id, t.activity.duration)), strict=True):
        times = {
            name.upper(): schedule.working_days(getattr(timing, name)) for name in ("es", "ef", "ls", "lf")
        }
        times |= {"Total float": timing.total_float, "Free float": timing.free_float}
        assert row["ID"] == timing.id
        assert {name: row[name] for name in times} == pytest.approx(times, abs=1e-9), timing.id
        assert (row["Duration"] or 0) == pytest.approx(float(timing.activity.duration), abs=1e-9)
        assert bool(row["Critical"]) == timing.critical, timing.id
        assert [row.get(name) for name in DATES] == [getattr(timing, n) for n in DATES.values()], timing.id

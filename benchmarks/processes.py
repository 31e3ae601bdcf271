"""The whole command, from the start of Python to the file on disk. Needs Linux or macOS."""

from __future__ import annotations

import compileall
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import openpyxl
from python_calamine import CalamineWorkbook

import xlcpm
from benchmarks.measure import report
from benchmarks.peers import bare_kahn
from benchmarks.plans import random_plan
from xlcpm.commands.templates import template_path
from xlcpm.reports.schedule import HEADER_ROW

_LOAD_AND_SAVE = "import sys, openpyxl; openpyxl.load_workbook(sys.argv[1]).save(sys.argv[2])"
# A child's peak memory starts at its parent's, so a small Python in between starts it and takes the reading.
_METER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))
"""


class Usage(NamedTuple):
    seconds: float
    megabytes: float


def whole_command() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        cases = {"the building template": template_path("building"), "10,000 rows": _workbook(folder, 10_000)}
        for title, source in cases.items():
            peer = run_python(5, "-c", _LOAD_AND_SAVE, source, folder / "saved.xlsx")
            seconds = {"xlcpm schedule": _schedule(source, folder, 5).seconds}
            report(f"The whole process on {title}", seconds | {"openpyxl, load and save": peer.seconds})
        _check(folder, 10_000)


def growth() -> None:
    usages = {}
    with tempfile.TemporaryDirectory() as name:
        for size in (10_000, 100_000):
            usage = _schedule(_workbook(Path(name), size), Path(name), 3)
            _check(Path(name), size)
            usages[f"{size:,} rows, {usage.megabytes:.0f} MB"] = usage.seconds
    report("The whole process as the table grows", usages)


def linked_summaries() -> None:
    """Two phases whose activities all run side by side, so that each of one precedes each of the other."""
    size, usages = 10_000, {}
    with tempfile.TemporaryDirectory() as name:
        source = Path(name, "phases.csv")
        for title, between in (("a milestone between them", ["M,0,P,1", "Q,,M,1"]), ("one link", ["Q,,P,1"])):
            first, second = ([f"{phase}{n},{1 + n % 20},,2" for n in range(size)] for phase in "PQ")
            source.write_text(
                "\n".join(["ID,Duration,Predecessors,Outline Level", "P,,,1", *first, *between, *second])
            )
            usage = _schedule(source, Path(name), 3)
            usages[f"{title}, {usage.megabytes:.0f} MB"] = usage.seconds
    report(f"The whole process on two summaries of {size:,} rows", usages)


def _workbook(folder: Path, size: int) -> Path:
    """A table of 8 columns, three of them carried along."""
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("Activities")
    sheet.append(["ID", "Name", "Duration", "Predecessors", "Cost", "Owner", "Area", "Notes"])
    for n, (name, duration, before) in enumerate(zip(*random_plan(size), strict=True)):
        extras = [f"Crew {n % 12}", f"Zone {n % 40}", f"See drawing {n % 900}"]
        sheet.append([name, f"Task number {n}", duration, ", ".join(before) or None, 100 * duration, *extras])
    book.save(path := folder / f"{size}.xlsx")
    return path


def _schedule(source: Path, folder: Path, rounds: int) -> Usage:
    return run_xlcpm(rounds, "schedule", source, "-o", folder / "result.xlsx")


def run_xlcpm(rounds: int, *arguments: object) -> Usage:
    # An installed package has its byte code; a checkout may not.
    compileall.compile_dir(Path(xlcpm.__file__).parent, quiet=1)
    return run_python(rounds, "-m", "xlcpm", *arguments)


def run_python(rounds: int, *arguments: object) -> Usage:
    command = [sys.executable, "-c", _METER, sys.executable, *map(str, arguments)]
    return min(Usage(*map(float, subprocess.check_output(command).split())) for _ in range(rounds))


def _check(folder: Path, size: int) -> None:
    sheet = CalamineWorkbook.from_path(folder / "result.xlsx").get_sheet_by_name("CPM Schedule")
    header, *rows = sheet.to_python()[HEADER_ROW - 1 : HEADER_ROW + size]
    if [row[header.index("Total float")] for row in rows] != bare_kahn(random_plan(size)):
        raise SystemExit(f"The floats that were written for {size:,} rows are wrong.")

"""A real export of P6 with some 4,000 activities, from the file to the workbook and back."""

from __future__ import annotations

import tempfile
from pathlib import Path

import xlcpm
from benchmarks.plans import PUBLIC
from benchmarks.processes import run_xlcpm
from xlcpm.exchange.reproduced import reproduction

HOTEL = PUBLIC / "exchange" / "hotel.xer"
MOST_SECONDS, MOST_MEGABYTES = 5, 300


def hotel() -> None:
    if not HOTEL.is_file():
        print(f"\n{HOTEL} is absent, so P6's files are not timed.")
        return
    with tempfile.TemporaryDirectory() as name:
        book = Path(name, "hotel.xlsx")
        commands = {
            "xlcpm schedule": ("schedule", HOTEL, "--project", "HBTF-2", "-o", book),
            "xlcpm export, for P6": ("export", book, Path(name, "out.xer")),
            "xlcpm export, for MS Project": ("export", book, Path(name, "out.xml")),
        }
        usages = {title: run_xlcpm(3, *arguments) for title, arguments in commands.items()}
        found = reproduction(xlcpm.schedule(xlcpm.read(book)))
    if not found or min(each.reproduced / each.compared for each in found) < 0.99:
        raise SystemExit("The workbook that was written does not give the dates that the file stored.")
    print(f"\nThe whole process on {HOTEL.name}. {found.sentence()}")
    for title, usage in usages.items():
        print(f"  {title:32}{usage.seconds:9.4f} s{usage.megabytes:9.0f} MB")
    seconds, megabytes = usages["xlcpm schedule"]
    if seconds > MOST_SECONDS or megabytes > MOST_MEGABYTES:
        raise SystemExit(f"The workbook took more than {MOST_SECONDS} s or {MOST_MEGABYTES} MB.")

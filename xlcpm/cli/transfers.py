"""The commands `import` and `export`, whose results are not sheets in the user's workbook."""

from __future__ import annotations

import json as json_format
from pathlib import Path
from typing import Any

from xlcpm.cli import flags, running, terminal
from xlcpm.common.errors import InputError
from xlcpm.hosts import files


def run_import(file: Path, out: Path | None, **others: Any) -> None:
    from xlcpm.hosts.files.plan_files import imported_sheets

    options = flags.to_options(others)
    with terminal.progress() as progress:
        progress(f"Opening {file.name}")
        book = files.open_book(file, options.encoding, options.project)
        sheets, target = imported_sheets(book), out or file.with_suffix(".xlsx")
        if target.suffix.lower() != ".xlsx":
            raise InputError(
                f"Cannot write {target}: the result is a workbook, so its name must end in .xlsx."
            )
        files.write_new(target, files.new_workbook(sheets))
    terminal.say([f"Wrote {target}: {', '.join(sheet.name for sheet in sheets)}"])
    running.warn(book.warnings)


def run_export(file: Path, out: Path, json: bool, **others: Any) -> None:
    from xlcpm.commands import export, inputs
    from xlcpm.hosts.files.plan_files import write_plan

    options = flags.to_options(others)
    export.format_of(out)
    if file.resolve() == out.resolve():
        raise InputError(f"{out} is the input. Choose another name.")
    with running.failing_as_json(json), terminal.progress() as progress:
        progress(f"Opening {file.name}")
        with running.opened(file, options) as book:
            schedule, notes = inputs.plan(book, options, progress)
        exported = export.export(schedule, out, progress)
        write_plan(out, exported.data)
    if json:
        warnings = list(map(str, schedule.warnings))
        print(json_format.dumps(exported.as_json(out) | {"notes": notes, "warnings": warnings}), flush=True)
    else:
        terminal.say([exported.summary(out), *notes, *exported.losses])
        running.warn(schedule.warnings)

"""Keeps the schedule on a sheet of the user's own, to measure progress against."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from xlcpm.analysis.tracking import baseline_of
from xlcpm.commands.inputs import plan
from xlcpm.commands.outcome import Outcome
from xlcpm.common import wording
from xlcpm.common.books import Book
from xlcpm.common.cells import Cell
from xlcpm.common.errors import InputError, Problem
from xlcpm.common.progress import Progress
from xlcpm.model.baselines import names_of
from xlcpm.model.options import Options
from xlcpm.reading.values import vocabulary
from xlcpm.reports import baseline as report
from xlcpm.reports import data

NAME = "Baseline"


def run(book: Book, options: Options, progress: Progress) -> Outcome:
    result, notes = plan(book, options, progress)
    baseline, project, earlier = baseline_of(result), result.project, baseline_sheet(book)
    if earlier and project.table and project.table.sheet == earlier:
        raise InputError(
            Problem("this sheet holds the plan itself. Give it another name.", Cell(earlier, 1, 1))
        )
    if earlier and not options.replace:
        message = "there is a baseline already, and it stays. To replace it, give --replace, or answer yes."
        raise InputError(Problem(message, Cell(earlier, 1, 1)))
    assert result.finish_date

    def json() -> dict[str, Any]:
        return data.of_schedule(result, result.warnings) | {"baseline": report.as_json(baseline)}

    size = wording.count(len(baseline), "activity", "activities")
    lines = [f"Baseline: {size}, to finish on {wording.day(result.finish_date)}", *notes]
    sheet = report.sheet(earlier or NAME, baseline, names_of(project), project.unit, options.replace)
    return Outcome(lines, result.warnings, json, lambda: [sheet])


def ask(book: Book, answer: Callable[[str], str | None]) -> Options:
    """Asks before an earlier baseline is replaced."""
    reply = baseline_sheet(book) and answer(
        "This workbook has a baseline. Type yes to replace it with today's schedule."
    )
    return Options(replace=bool(reply and vocabulary.yes_or_no(reply)))


def baseline_sheet(book: Book) -> str | None:
    return next((s.name for s in book.sheets if vocabulary.meaning("sheets", s.name) == "baseline"), None)

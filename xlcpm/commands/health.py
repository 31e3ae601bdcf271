"""Holds the schedule to the DCMA's 14 points."""

from __future__ import annotations

from xlcpm.analysis.health import Health
from xlcpm.commands.inputs import plan
from xlcpm.commands.outcome import Outcome
from xlcpm.common.books import Book
from xlcpm.common.progress import Progress
from xlcpm.model.options import Options
from xlcpm.reports import data
from xlcpm.reports import health as report


def run(book: Book, options: Options, progress: Progress) -> Outcome:
    result, notes = plan(book, options, progress)
    progress("Checking the schedule")
    health = Health(result)
    return Outcome(
        [*report.lines(health), *notes],
        result.warnings,
        lambda: data.of_schedule(result, result.warnings) | report.as_json(health),
        lambda: [report.sheet(health)],
        falls_short=options.strict and bool(health.failed),
    )

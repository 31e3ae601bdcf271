"""Reports the loops that maximum lags make."""

from __future__ import annotations

from dataclasses import replace

from xlcpm.analysis.loops import compare
from xlcpm.commands.inputs import plan
from xlcpm.commands.outcome import Outcome
from xlcpm.commands.schedule import schedule_outcome
from xlcpm.common.books import Book
from xlcpm.common.progress import Progress
from xlcpm.model.options import Options
from xlcpm.reports import loops as report


def run(book: Book, options: Options, progress: Progress) -> Outcome:
    result, notes = plan(book, options, progress)
    progress("Counting evaluations")
    comparison = compare(result.times)
    base = schedule_outcome(book, options, result, notes, progress)
    return replace(
        base,
        summary=[*report.summary(result, comparison), *base.summary],
        json=lambda: base.json() | report.as_json(result, comparison),
        sheets=lambda: [report.sheet(result, comparison), *base.sheets()],
    )

"""Writes the schedule as plain formulas."""

from __future__ import annotations

from dataclasses import replace

from xlcpm import engine
from xlcpm.commands.inputs import read
from xlcpm.commands.outcome import Outcome
from xlcpm.commands.schedule import schedule_outcome
from xlcpm.common.books import Book
from xlcpm.common.progress import Progress
from xlcpm.model.options import Options
from xlcpm.reports import live as report


def run(book: Book, options: Options, progress: Progress) -> Outcome:
    project = read(book, options, progress)
    report.check(project)
    result = engine.schedule(project)
    # Made now and not on demand, so that `--json` too is refused where formulas cannot follow the plan.
    sheet = report.sheet(result, book)
    return replace(schedule_outcome(book, options, result, [], progress), sheets=lambda: [sheet])

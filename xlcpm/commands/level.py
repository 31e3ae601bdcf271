"""Levels the resources, and reports the levelled schedule."""

from __future__ import annotations

from dataclasses import replace

from xlcpm.analysis.levelling.level import UndecidedError, level
from xlcpm.commands.inputs import read
from xlcpm.commands.outcome import Outcome
from xlcpm.commands.schedule import schedule_outcome
from xlcpm.common.books import Book
from xlcpm.common.progress import Progress
from xlcpm.common.sheets import Sheet
from xlcpm.model.options import Options
from xlcpm.reports import level as report


def run(book: Book, options: Options, progress: Progress) -> Outcome:
    project = read(book, options, progress)
    try:
        levelling = level(project, time_limit=options.levelling_time, progress=progress)
    except UndecidedError as error:
        undecided = report.undecided_as_json(error)
        return Outcome([], project.warnings, lambda: undecided, list, failure=error)
    verdict = report.verdict(levelling)
    outcome = schedule_outcome(book, options, levelling.schedule, verdict, progress)
    place = outcome.summary.index(verdict[-1]) + 1

    def sheets() -> list[Sheet]:
        from xlcpm.reports import resources_sheet

        table, *others = outcome.sheets()
        return [table, resources_sheet.sheet(levelling), *others]

    return replace(
        outcome,
        summary=[*outcome.summary[:place], *report.first_waits(levelling), *outcome.summary[place:]],
        json=lambda: outcome.json() | report.as_json(levelling),
        sheets=sheets,
    )

"""Searches among the alternatives and the ways to shorten work, and schedules the best."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from xlcpm.analysis.variants import find_variants
from xlcpm.commands.inputs import read
from xlcpm.commands.outcome import Outcome
from xlcpm.commands.schedule import schedule_outcome
from xlcpm.common.books import Book
from xlcpm.common.progress import Progress
from xlcpm.model.options import Options
from xlcpm.reports import variants as report


def run(book: Book, options: Options, progress: Progress) -> Outcome:
    project = read(book, options, progress)
    search = find_variants(
        project,
        goal=options.goal,
        method=options.method,
        time_limit=options.time_limit,
        limit=options.limit,
        progress=progress,
    )

    def json() -> dict[str, Any]:
        return report.as_json(search) | {"warnings": [str(warning) for warning in project.warnings]}

    lines = report.summary(search)
    if failure := report.failure(search):
        return Outcome(lines, project.warnings, json, list, failure=failure)
    best = schedule_outcome(book, options, search.variants[0].schedule, lines[:1], progress)
    return replace(best, summary=lines, json=json, sheets=lambda: [report.sheet(search), *best.sheets()])


def ask(book: Book, answer: Callable[[str], str | None]) -> Options:
    """Asks for the budget and the deadline where the Settings sheet has none."""
    project, budget, deadline = read(book, Options()), None, None
    has_variants = project.has_choices or project.has_crash_durations
    if has_variants and project.budget is None:
        budget = answer("Budget: the most that it may cost. Leave empty for no limit.")
    if has_variants and project.deadline is None:
        units = f"{project.unit}s"
        kind = f"a date, or a number of working {units}" if project.start else f"a number of {units}"
        deadline = answer(f"Deadline: {kind}. Leave empty for no limit.")
    return Options(budget=budget, deadline=deadline)

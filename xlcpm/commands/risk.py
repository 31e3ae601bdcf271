"""Runs the schedule many times, to tell how sure its finish is."""

from __future__ import annotations

from collections.abc import Callable

from xlcpm.analysis.risk import run_simulation, states_uncertainty
from xlcpm.commands.inputs import plan, read
from xlcpm.commands.outcome import Outcome
from xlcpm.common.books import Book
from xlcpm.common.progress import Progress
from xlcpm.model.options import Options
from xlcpm.reports import risk as report


def run(book: Book, options: Options, progress: Progress) -> Outcome:
    schedule, notes = plan(book, options, progress)
    simulation = run_simulation(schedule, schedule.project.sampling, progress)
    return Outcome(
        [*report.lines(simulation), *notes],
        simulation.warnings,
        lambda: report.as_json(simulation),
        lambda: [report.sheet(simulation, notes)],
    )


def ask(book: Book, answer: Callable[[str], str | None]) -> Options:
    """Asks for a spread where the workbook has nothing that is uncertain."""
    if states_uncertainty(read(book, Options())):
        return Options()
    return Options(
        spread=answer(
            "The table has no estimates. By how many per cent may work be shorter and longer? (-10..30)"
        )
    )

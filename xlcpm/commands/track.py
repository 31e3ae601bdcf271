"""Schedules the work that remains, and compares it with the baseline."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from xlcpm.analysis.tracking import Tracking, baseline_of
from xlcpm.commands.baseline import baseline_sheet
from xlcpm.commands.inputs import plan, read, scheduled
from xlcpm.commands.outcome import Outcome
from xlcpm.commands.schedule import schedule_outcome
from xlcpm.common.books import Book
from xlcpm.common.errors import InputError, Problem, XlcpmError
from xlcpm.common.progress import Progress
from xlcpm.exchange.reproduced import baseline_is_the_forecast
from xlcpm.model.actuals import Baseline
from xlcpm.model.baselines import RowNames, names_of, with_baseline
from xlcpm.model.options import Options
from xlcpm.reports import track as report

_NO_SLIP_TO_SEE = Problem(
    "For most work that has not begun, the baseline is the file's own forecast, as where P6 sent none. "
    "That hides a slip. Compare with an earlier file by --against, or set a baseline for the weeks to come."
)


def run(book: Book, options: Options, progress: Progress) -> Outcome:
    project = read(book, options, progress)
    if options.against:
        project = with_baseline(project, *_baseline_in(options.against, options))
    result, notes = scheduled(project, options, progress)
    tracking = Tracking(result)
    doubts = (
        [_NO_SLIP_TO_SEE]
        if not (options.against or baseline_sheet(book)) and baseline_is_the_forecast(result)
        else []
    )
    outcome = schedule_outcome(book, options, result, notes, progress, doubts)
    return replace(
        outcome,
        summary=[*report.lines(tracking), *outcome.summary],
        json=lambda: outcome.json() | report.as_json(tracking),
        sheets=lambda: [report.sheet(tracking), *outcome.sheets()],
    )


def ask(book: Book, answer: Callable[[str], str | None]) -> Options:
    """Asks for the status date where the Settings sheet has none."""
    if read(book, Options()).status_date:
        return Options()
    return Options(status_date=answer('Status date: the day up to whose end progress is known, or "today".'))


def _baseline_in(other: Book, options: Options) -> tuple[dict[str, Baseline], RowNames]:
    try:
        earlier, _ = plan(other, replace(options, status_date=None))
        return baseline_of(earlier), names_of(earlier.project)
    except XlcpmError as error:
        raise InputError("--against: the other file has no schedule.", *error.problems) from None

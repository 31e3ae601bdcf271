"""One function for each job. The command line, the ribbon and the formulas all come through here.

Each reads a book and returns an `Outcome`; none writes anything. Reports are imported where they are
used, because every click on the ribbon starts a new Python.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from xlcpm import engine
from xlcpm.analysis.matrix import Matrix, build_matrix, obstacle
from xlcpm.analysis.printed import as_printed, slips
from xlcpm.common.cells import Book
from xlcpm.common.errors import InputError, Problem
from xlcpm.common.sheets import KEPT_STAMP, TYPED_STAMP, Sheet
from xlcpm.engine import Schedule
from xlcpm.model import Project
from xlcpm.model.options import Options
from xlcpm.outcome import Outcome, Progress, silent
from xlcpm.reading import marks, read_project
from xlcpm.reports import data, summary

Command = Callable[[Book, Options, Progress], Outcome]

_FOLLOWS_BY_ITSELF = "CPM Live"


def schedule(book: Book, options: Options, progress: Progress = silent) -> Outcome:
    """Schedule the task list: dates, floats, critical path, matrix, Gantt chart and network."""
    result, notes = plan(book, options, progress)
    outcome = _schedule_outcome(book, options, result, notes, progress)
    return replace(outcome, summary=[*outcome.summary, *_why_no_matrix(options, result)])


def matrix(book: Book, options: Options, progress: Progress = silent) -> Outcome:
    """Build the triangular matrix from the task list, with its working and its slack."""
    result, notes = plan(book, options, progress)
    return _matrix_outcome(build_matrix(result, options.matrix_limit), options, result.warnings, notes)


def fill(book: Book, options: Options, progress: Progress = silent) -> Outcome:
    """Work out ES and LS from marks and durations typed into a matrix sheet."""
    typed = marks.read_marks(book, options)
    result = engine.schedule(typed.project)
    filled = build_matrix(result, options.matrix_limit, typed.after_start, typed.before_finish)
    return _matrix_outcome(
        filled, options, result.warnings, [f"Read the marks on {typed.sheet}."], typed.edited
    )


def loops(book: Book, options: Options, progress: Progress = silent) -> Outcome:
    """Find the loops that maximum lags make, and the waits that they force."""
    from xlcpm.analysis.loops import compare
    from xlcpm.reports import loops as report

    result, notes = plan(book, options, progress)
    progress("Counting evaluations")
    comparison = compare(result.times)
    base = _schedule_outcome(book, options, result, notes, progress)
    return replace(
        base,
        summary=[*report.summary(result, comparison), *base.summary],
        json=lambda: base.json() | report.as_json(result, comparison),
        sheets=lambda: [report.sheet(result, comparison), *base.sheets()],
    )


def variants(book: Book, options: Options, progress: Progress = silent) -> Outcome:
    """Choose among alternative activities so as to keep a budget and a deadline."""
    from xlcpm.analysis.variants import find_variants
    from xlcpm.reports import variants as report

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
    best = _schedule_outcome(book, options, search.variants[0].schedule, lines[:1], progress)
    return replace(best, summary=lines, json=json, sheets=lambda: [report.sheet(search), *best.sheets()])


def live(book: Book, options: Options, progress: Progress = silent) -> Outcome:
    """Write the schedule as plain formulas that follow your durations, with no add-in."""
    from xlcpm.reports import live as report

    project = read(book, options, progress)
    report.check(project)
    result = engine.schedule(project)
    # Made now and not on demand, so that `--json` too is refused where formulas cannot follow the plan.
    sheet = report.sheet(result, book)
    return replace(_schedule_outcome(book, options, result, [], progress), sheets=lambda: [sheet])


def plan(book: Book, options: Options, progress: Progress = silent) -> tuple[Schedule, list[str]]:
    """The schedule of a book's table, and a sentence on the variant that was taken, if there are choices."""
    project, notes = read(book, options, progress), []
    if project.has_choices or options.choose:
        from xlcpm.analysis.variants import settle_choices

        project, note = settle_choices(project, options.choose)
        notes.append(note)
    progress(f"Scheduling {len(project.activities):,} activities")
    return engine.schedule(project), notes


def read(book: Book, options: Options, progress: Progress = silent) -> Project:
    progress("Reading the table")
    try:
        project = read_project(book, options)
    except InputError as error:
        raise marks.mistaken_for_a_table(book, error) or error from None
    return replace(project, warnings=[*book.warnings, *project.warnings])


def left_over(book: Book, written: Sequence[Sheet]) -> list[str]:
    """A sentence on the results of other commands, which may now disagree with the fresh ones."""
    fresh = {sheet.name for sheet in written} | {_FOLLOWS_BY_ITSELF}
    names = [name for name, _, stamp in book.sheets if stamp not in (None, KEPT_STAMP) and name not in fresh]
    return [f"Not renewed, and perhaps out of date: {', '.join(names)}."] if names else []


def _schedule_outcome(
    book: Book, options: Options, result: Schedule, notes: Sequence[str], progress: Progress
) -> Outcome:
    warnings = list(result.warnings)
    keep_matrix = marks.was_edited(book)
    if keep_matrix:
        warnings.append(Problem(marks.LEFT_ALONE))

    def sheets() -> list[Sheet]:
        from xlcpm.reports import gantt, network
        from xlcpm.reports import schedule as report

        progress("Drawing the sheets")
        matrices, remarks = ([], []) if keep_matrix else _matrix_if_possible(book, options, result)
        table = report.sheet(result, warnings, [*notes, *remarks])
        return [table, *matrices, gantt.sheet(result), network.sheet(result)]

    def pictures() -> dict[str, str]:
        from xlcpm.reports import gantt, network

        return {"gantt.svg": gantt.svg(result), "network.svg": network.svg(result)}

    lines = [*summary.lines(result), *notes, *summary.source(result)]
    return Outcome(lines, warnings, lambda: data.of_schedule(result, warnings), sheets, pictures)


def _matrix_if_possible(book: Book, options: Options, result: Schedule) -> tuple[list[Sheet], list[str]]:
    from xlcpm.reports import matrix as report

    if remarks := _why_no_matrix(options, result):
        return [report.left_out_sheet(*remarks)] if marks.own_sheet(book) else [], remarks
    return [_stamped_marks(build_matrix(result, options.matrix_limit))], []


def _why_no_matrix(options: Options, result: Schedule) -> list[str]:
    reason = obstacle(result, options.matrix_limit)
    return [f"No matrix was drawn. {reason}"] if reason else []


def _matrix_outcome(
    built: Matrix, options: Options, warnings: Sequence[Problem], notes: Sequence[str], edited: bool = False
) -> Outcome:
    from xlcpm.reports import matrix as report

    working = as_printed(built) if options.as_printed else built.working()
    wrong = slips(built, working) if options.as_printed else None
    return Outcome(
        [*report.summary(built, wrong), *notes],
        warnings,
        lambda: report.as_json(built, working, wrong) | {"warnings": [str(w) for w in warnings]},
        lambda: [
            _stamped_marks(built, edited),
            report.working_sheet(built, working, wrong),
            report.slack_sheet(built),
        ],
    )


def _stamped_marks(built: Matrix, edited: bool = False) -> Sheet:
    from xlcpm.reports import matrix as report

    sheet = report.marks_sheet(built)
    block = report.table(built, "matrix")
    sheet.stamp = TYPED_STAMP if edited else marks.stamp(block, built.size, built.plain)
    return sheet

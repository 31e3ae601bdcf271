"""Builds the triangular matrix from the task list."""

from __future__ import annotations

from collections.abc import Sequence

from xlcpm.analysis.matrix import Matrix, build_matrix
from xlcpm.analysis.printed import as_printed, slips
from xlcpm.commands.inputs import plan
from xlcpm.commands.outcome import Outcome
from xlcpm.common.books import Book
from xlcpm.common.errors import Problem
from xlcpm.common.progress import Progress
from xlcpm.common.sheets import TYPED_STAMP, Sheet
from xlcpm.model.options import Options
from xlcpm.reading import marks
from xlcpm.reports import matrix as report


def run(book: Book, options: Options, progress: Progress) -> Outcome:
    result, notes = plan(book, options, progress)
    return matrix_outcome(build_matrix(result, options.matrix_limit), options, result.warnings, notes)


def matrix_outcome(
    built: Matrix, options: Options, warnings: Sequence[Problem], notes: Sequence[str], edited: bool = False
) -> Outcome:
    working = as_printed(built) if options.as_printed else built.working()
    wrong = slips(built, working) if options.as_printed else None
    return Outcome(
        [*report.summary(built, wrong), *notes],
        warnings,
        lambda: report.as_json(built, working, wrong) | {"warnings": [str(w) for w in warnings]},
        lambda: [
            stamped_marks(built, edited),
            report.working_sheet(built, working, wrong),
            report.slack_sheet(built),
        ],
    )


def stamped_marks(built: Matrix, edited: bool = False) -> Sheet:
    sheet = report.marks_sheet(built)
    block = report.table(built, "matrix")
    sheet.stamp = TYPED_STAMP if edited else marks.stamp(block, built.size, built.plain)
    return sheet

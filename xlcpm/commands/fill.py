"""Fills a matrix from the marks that were typed into it."""

from __future__ import annotations

from xlcpm import engine
from xlcpm.analysis.matrix import build_matrix
from xlcpm.commands.matrix import matrix_outcome
from xlcpm.commands.outcome import Outcome
from xlcpm.common.books import Book
from xlcpm.common.progress import Progress
from xlcpm.model.options import Options
from xlcpm.reading import marks


def run(book: Book, options: Options, progress: Progress) -> Outcome:
    typed = marks.read_marks(book, options)
    result = engine.schedule(typed.project)
    filled = build_matrix(result, options.matrix_limit, typed.after_start, typed.before_finish)
    return matrix_outcome(
        filled, options, result.warnings, [f"Read the marks on {typed.sheet}."], typed.edited
    )

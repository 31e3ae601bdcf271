"""The steps with which most jobs begin: reading the project, and scheduling it."""

from __future__ import annotations

from dataclasses import replace

from xlcpm import engine
from xlcpm.common.books import Book
from xlcpm.common.errors import InputError
from xlcpm.common.progress import Progress, silent
from xlcpm.engine import Schedule
from xlcpm.model import Project
from xlcpm.model.options import Options
from xlcpm.reading import marks, read_project


def plan(book: Book, options: Options, progress: Progress = silent) -> tuple[Schedule, list[str]]:
    """The schedule of a book's table, and a sentence on the variant that was taken, if there are choices."""
    return scheduled(read(book, options, progress), options, progress)


def scheduled(project: Project, options: Options, progress: Progress = silent) -> tuple[Schedule, list[str]]:
    notes = []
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

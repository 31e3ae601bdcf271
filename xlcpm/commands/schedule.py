"""Schedules the task list. Reports are imported where they are used, as `--json` needs few of them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from xlcpm.analysis.matrix import build_matrix, obstacle
from xlcpm.commands.inputs import plan
from xlcpm.commands.matrix import stamped_marks
from xlcpm.commands.outcome import Outcome
from xlcpm.common.books import Book
from xlcpm.common.errors import Problem
from xlcpm.common.progress import Progress
from xlcpm.common.sheets import Sheet
from xlcpm.engine import Schedule
from xlcpm.exchange.reproduced import reproduction
from xlcpm.model.options import Options
from xlcpm.reading import marks
from xlcpm.reports import data, overloads, summary


def run(book: Book, options: Options, progress: Progress) -> Outcome:
    result, notes = plan(book, options, progress)
    stored = reproduction(result)
    piled_up = overloads.sentence(result)
    reproduced = [stored.sentence()] if stored else []
    outcome = schedule_outcome(book, options, result, [*notes, *reproduced, *piled_up], progress)

    def as_json() -> dict[str, Any]:
        more = {"stored_dates": stored.as_json()} if stored else {}
        return outcome.json() | {"notes": [*summary.account(result), *piled_up]} | more

    return replace(outcome, summary=[*outcome.summary, *_why_no_matrix(options, result)], json=as_json)


def schedule_outcome(
    book: Book,
    options: Options,
    result: Schedule,
    notes: Sequence[str],
    progress: Progress,
    more_warnings: Sequence[Problem] = (),
) -> Outcome:
    warnings = [*more_warnings, *result.warnings]
    keep_matrix = marks.was_edited(book)
    if keep_matrix:
        warnings.append(Problem(marks.LEFT_ALONE))

    def sheets() -> list[Sheet]:
        from xlcpm.reports import gantt, network
        from xlcpm.reports import schedule as report

        progress("Drawing the sheets")
        matrices, remarks = ([], []) if keep_matrix else _matrix_if_possible(book, options, result)
        table = report.sheet(result, warnings, [*notes, *remarks])
        diagrams = [network.sheet(result)] if summary.has_logic(result) else []
        return [table, *matrices, gantt.sheet(result), *diagrams]

    def pictures() -> dict[str, str]:
        from xlcpm.reports import gantt, network

        diagrams = {"network.svg": network.svg(result)} if summary.has_logic(result) else {}
        return {"gantt.svg": gantt.svg(result), **diagrams}

    def page() -> str:
        from xlcpm.reports.page import page as web_page

        return web_page(result)

    lines = [*summary.lines(result), *notes, *summary.account(result), *summary.source(result)]
    return Outcome(lines, warnings, lambda: data.of_schedule(result, warnings), sheets, pictures, page)


def _matrix_if_possible(book: Book, options: Options, result: Schedule) -> tuple[list[Sheet], list[str]]:
    from xlcpm.reports import matrix as report

    if not summary.has_logic(result):
        return [report.left_out_sheet(summary.NO_LINKS)] if marks.own_sheet(book) else [], []
    if remarks := _why_no_matrix(options, result):
        return [report.left_out_sheet(*remarks)] if marks.own_sheet(book) else [], remarks
    return [stamped_marks(build_matrix(result, options.matrix_limit))], []


def _why_no_matrix(options: Options, result: Schedule) -> list[str]:
    reason = summary.has_logic(result) and obstacle(result, options.matrix_limit)
    return [f"No matrix was drawn. {reason}"] if reason else []

"""`CPM Schedule`: the answer at the top, then a table of every activity."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise

from xlcpm.common import fitting, wording
from xlcpm.common.cells import column_letters
from xlcpm.common.errors import Problem
from xlcpm.common.exact import plain
from xlcpm.common.sheets import Column, Content, Page, Row, Sheet, Style
from xlcpm.engine import Schedule
from xlcpm.reports import nesting, style, summary
from xlcpm.reports.timetable import CALENDAR_DAYS, SUGGESTIONS, TableColumn, fields, with_time

NAME = "CPM Schedule"
HEADER_ROW = 8
"""It is the same on every run, whatever there is to say, so that users' formulas keep finding the table."""

_MOST_LINES_BELOW = 200
_MOST_IDS_IN_A_PATH, _MOST_NAMES_IN_A_PATH = 300, 60
"""More would not fit into the tallest row that Excel allows."""
_WIDEST_PAGE = 255
"""In characters. A wider table would print in letters of under 6 points."""
_HEADER = style.HEADER._replace(vertical="top")
_CARRIED_HEADER = _HEADER._replace(fill=style.MUTED)


def sheet(schedule: Schedule, warnings: Sequence[Problem], notes: Sequence[str] = ()) -> Sheet:
    columns = fields(schedule)
    own = sum(not field.carried for field in columns)
    result = Sheet(NAME, tab_color=style.NAVY, freeze=f"B{HEADER_ROW + 1}")
    result.columns = [Column(field.width) for field in columns]
    result.columns[0] = Column(max(columns[0].width, 14))

    last = _on_first_page(columns[:own])
    _add_answer(result, schedule, warnings, [*_in_calendar_days(columns), *notes], last)
    _add_table(result, schedule, columns)
    bottom = len(result.rows)
    result.filter = f"A{HEADER_ROW}:{column_letters(len(columns))}{bottom}"
    if len(warnings) > 1:
        _add_list(result, "Warnings", [str(warning) for warning in warnings], style.WARNING, last)
    if summary.has_logic(schedule):
        _add_paths(result, schedule, last)
    area = f"A1:{column_letters(own)}{len(result.rows)}"
    result.page = Page(title_rows=(HEADER_ROW, HEADER_ROW), area=area)
    if last < own:
        rest = f"{column_letters(last + 1)}{HEADER_ROW}:{column_letters(own)}{bottom}"
        parts = [f"A1:{column_letters(last)}{len(result.rows)}", rest]
        names = 2 if columns[1].indented else 1
        result.page = result.page._replace(title_columns=(1, names), parts=parts)
    return result


def _on_first_page(columns: Sequence[TableColumn]) -> int:
    """How many columns print first. Those after the dates may follow on pages of their own."""
    if sum(field.width for field in columns) <= _WIDEST_PAGE:
        return len(columns)
    return next(place for place, field in enumerate(columns) if field.header in ("ES", SUGGESTIONS))


def _in_calendar_days(columns: Sequence[TableColumn]) -> list[str]:
    headers = [f'"{field.header}"' for field in columns if CALENDAR_DAYS in (field.number_format or "")]
    return [f"The days under {wording.listing(headers)} are calendar days."] if headers else []


def _add_answer(
    result: Sheet, schedule: Schedule, warnings: Sequence[Problem], notes: Sequence[str], last: int
) -> None:
    def add_value(label: str, value: Content, number_format: str | None) -> None:
        result.rows.append(style.fact(label, value, number_format))
        result.merged.append(f"B{len(result.rows)}:{column_letters(last)}{len(result.rows)}")

    def add_text(label: str, text: str, look: Style) -> None:
        fitting.add_text(result, text, look, last, before=[(label, style.LABEL)])

    result.rows.append(style.title(summary.title(schedule, "Schedule")))
    unit = summary.unit(schedule) + ("" if schedule.duration == 1 else "s")
    add_value("Duration", plain(schedule.duration), f'{fitting.number_format([schedule.duration])}" {unit}"')
    if schedule.finish_date:
        finish = with_time(schedule.finish_date, schedule.finish_time)
        add_value("Finish", finish, style.date_format([finish]))
    elif summary.has_logic(schedule):
        add_value("Critical", summary.share_critical(schedule), None)
    else:
        add_value("Activities", len(schedule.work), "0")
    if summary.has_logic(schedule):
        add_text("Critical path", summary.path(schedule), style.FACT._replace(color=style.RED))
    else:
        add_text("Links", summary.NO_LINKS, style.LABEL)
    add_text("Notes", " ".join([*summary.basis(schedule), *notes]), style.LABEL)
    if warnings:
        more = f" (and {len(warnings) - 1:,} more, listed under the table)" if len(warnings) > 1 else ""
        add_text("Warnings", f"{warnings[0]}{more}", style.WARNING)
    else:
        add_text("Warnings", "None", style.LABEL)
    result.rows.append(Row(height=6))


def _add_table(result: Sheet, schedule: Schedule, columns: Sequence[TableColumn]) -> None:
    headers = [field.header for field in columns]
    looks = [
        _look(field._replace(number_format="@"), _CARRIED_HEADER if field.carried else _HEADER, 0)._replace(
            wrap=True
        )
        for field in columns
    ]
    height = max(fitting.wrapped_height(field.header, field.width) for field in columns)
    # One more line keeps the filter buttons off the words.
    result.rows.append(Row(headers, looks, height + fitting.LINE_HEIGHT))

    shared: dict[tuple[Style, int], tuple[Style, ...]] = {}
    has_logic, unplanned = summary.has_logic(schedule), schedule.project.account.unplanned
    rows = zip(*(field.values for field in columns), strict=True)
    heights, depths = _heights(schedule, columns, result.columns), nesting.depths(schedule)
    for (timing, group), values, needed, depth in zip(schedule.outline, rows, heights, depths, strict=True):
        if group:
            key = style.UNPLANNED if group.cell in unplanned else style.GROUP, group.level
        elif timing:
            look = style.FINISHED if timing.state == "finished" else style.BODY
            key = style.CRITICAL if timing.critical and has_logic else look, timing.activity.level
        if key not in shared:
            shared[key] = tuple(_look(field, *key) for field in columns)
        result.rows.append(Row(values, shared[key], needed or None, depth))


def _heights(schedule: Schedule, fields: Sequence[TableColumn], columns: Sequence[Column]) -> list[float]:
    """For each row, the height that its wrapped texts need, or 0. Not every program works that out itself."""
    outline = schedule.outline
    heights: list[float] = [0] * len(outline)
    levels, flat = [min(line.subject.level, style.MOST_INDENT) for line in outline], [0] * len(outline)
    bold = [line.group is not None for line in outline]
    for field, column in zip(fields, columns, strict=True):
        texts = field.values if _wraps(field) else ()
        for row, height in fitting.wrapped_rows(
            texts, column.width or 0, levels if field.indented else flat, bold
        ):
            heights[row] = max(heights[row], height)
    return heights


def _wraps(field: TableColumn) -> bool:
    return field.align == "left" and not field.carried


def _look(field: TableColumn, base: Style, level: int) -> Style:
    is_padded = field.align == "right"
    return base._replace(
        number_format=style.padded(field.number_format)
        if is_padded and field.number_format
        else field.number_format,
        align=field.align,
        wrap=_wraps(field),
        indent=min(level, style.MOST_INDENT) if field.indented else 0,
    )


def _add_paths(result: Sheet, schedule: Schedule, last: int) -> None:
    """Lists the critical paths, unless the top of the sheet has told all."""
    paths = summary.paths_in_words(schedule, schedule.critical_paths)
    if paths == schedule.critical_paths:
        lines = [wording.chain(path, _MOST_IDS_IN_A_PATH) for path in paths]
    else:
        parts = enumerate(_new_parts(paths))
        lines = [
            "Also: " * bool(number) + wording.chain(part, _MOST_NAMES_IN_A_PATH) for number, part in parts
        ]
    if lines and lines != [summary.path(schedule)]:
        title = f"The first {len(paths)} critical paths" if schedule.has_more_paths else "Critical paths"
        _add_list(result, title, lines, Style(color=style.RED), last)


def _new_parts(paths: Iterable[Sequence[str]]) -> Iterator[list[str]]:
    """The first path, and then each stretch that no earlier path has taken. Names are too long to repeat.

    >>> ["".join(part) for part in _new_parts(["ABCDE", "AXCDE", "ABCYE", "AXCYE", "Z"])]
    ['ABCDE', 'AXC', 'CYE', 'Z']
    """
    taken: set[tuple[str, str]] = set()
    for path in paths:
        steps = list(pairwise(["", *path, ""]))
        for is_known, run in groupby(steps, taken.__contains__):
            if not is_known:
                first, *others = run
                yield list(filter(None, [*first, *(name for _, name in others)]))
        taken.update(steps)


def _add_list(result: Sheet, title: str, lines: Sequence[str], look: Style, last: int) -> None:
    result.rows += style.section(title)
    if (rest := len(lines) - _MOST_LINES_BELOW) > 0:
        lines = [*lines[:_MOST_LINES_BELOW], f"And {rest:,} more: --json lists all."]
    for line in lines:
        fitting.add_text(result, line, look, last)

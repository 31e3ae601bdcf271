"""Days off and working hours that a workbook states, but not in a way that is read. Each gets a warning."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import time
from itertools import pairwise

from xlcpm.common.cells import Cell, Rows, Value
from xlcpm.model.fields import KEY_FIELDS
from xlcpm.reading.tables.grid import Grid
from xlcpm.reading.tables.headers import read_header
from xlcpm.reading.tables.layout import value_at
from xlcpm.reading.tables.survey import Survey
from xlcpm.reading.tasks.calendars import Calendars
from xlcpm.reading.tasks.holiday_list import says_yearly
from xlcpm.reading.values import dates, vocabulary
from xlcpm.reading.values.durations import Unit
from xlcpm.reading.values.text import quoted, squash, text_of

_ROWS = 60
_COLUMNS = 200


def warn_of_unused_days(calendars: Calendars, main_sheet: str) -> None:
    survey, own_sheets = calendars.survey, calendars.survey.named("holidays")
    if grid := calendars.grids.get("calendars"):
        _warn_of_calendar_hours(grid)
    if (grid := calendars.grids.get("holidays")) is not None:
        _warn_of_holiday_columns(grid, grid.layout.sheet in own_sheets)
    elif calendars.basis.dated and set(own_sheets) <= {main_sheet}:
        _warn_of_stray_holidays(survey, main_sheet)


def _warn_of_stray_holidays(survey: Survey, main_sheet: str) -> None:
    """Where no holidays were found: a list of them beside the tasks, or on a sheet of another name."""
    remedy = "To use them, put them on a sheet called Holidays."
    for cell in _lists_of_holidays(main_sheet, survey.book.rows(main_sheet)):
        survey.findings.warn(f"these holidays are not read. {remedy}", cell)
    names = [phrase for phrase, role in vocabulary.phrases("sheets").items() if role == "holidays"]
    for sheet in survey.sheets:
        if sheet.name != main_sheet and any(name in squash(sheet.name) for name in names):
            survey.findings.warn(f"The holidays on the sheet {quoted(sheet.name)} are not read. {remedy}")


def _lists_of_holidays(sheet: str, rows: Rows) -> Iterator[Cell]:
    for number, (row, below) in enumerate(pairwise(rows[:_ROWS]), 1):
        for column, value in enumerate(row[:_COLUMNS], 1):
            is_header = isinstance(value, str) and vocabulary.meaning("side_headers", value) == "holiday"
            if is_header and dates.is_date(value_at(below, column)):
                yield Cell(sheet, number, column)


def _warn_of_holiday_columns(grid: Grid, is_own_sheet: bool) -> None:
    """Further dates, as under "Observed" or in next year's table, lengths under "Days", and marks."""
    layout = grid.layout
    columns = range(1, _COLUMNS + 1) if is_own_sheet else layout.headers
    for column in sorted(set(columns).difference(grid.columns.values())):
        values = [value_at(row, column) for row in grid.rows[:_ROWS]]
        header = read_header(layout.header_text(column))
        is_length = header.field in ("duration", "time") and any(
            text.isdecimal() and text != "1" for text in map(text_of, values)
        )
        if is_length or any(map(dates.is_date, values)):
            message = "this column is not read. Give each holiday one row, with a Date and perhaps an Until."
            grid.findings.warn(message, grid.header_cell(column))
        elif _holds_marks(grid.peek(column)) and header.field not in ("duration", "time", *KEY_FIELDS):
            message = (
                "these marks are not read. Head them Recurring for holidays that come every year, "
                "or Working for days that are worked."
            )
            grid.findings.warn(message, grid.header_cell(column))


def _holds_times(values: Sequence[Value]) -> bool:
    return any(isinstance(value, time) for value in values)


def _holds_marks(values: Sequence[Value]) -> bool:
    answers = set(map(says_yearly, set(values)))
    return True in answers and None not in answers


def _warn_of_calendar_hours(grid: Grid) -> None:
    for column, header in grid.layout.headers.items():
        is_unused = column not in grid.columns.values() and grid.is_filled(column)
        if is_unused and (read_header(header.text).unit == Unit("hour") or _holds_times(grid.peek(column))):
            message = "this column is not read. Give a calendar its times under Hours, as 08:00-17:00."
            grid.findings.warn(message, grid.header_cell(column))

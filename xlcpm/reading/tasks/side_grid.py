"""The body of a Calendars or Holidays table."""

from __future__ import annotations

from xlcpm.reading.tables.grid import Grid
from xlcpm.reading.tables.layout import Layout, value_at
from xlcpm.reading.tables.survey import Survey
from xlcpm.reading.values.text import is_blank


def side_grid(survey: Survey, layout: Layout, *fields: str) -> Grid:
    """The rows that fill one of these fields. On a sheet that is not its own, an empty row ends the table."""
    rows = layout.rows
    is_own_sheet = layout.sheet in survey.named("calendars", "holidays")
    numbers = []
    for number in range(layout.bottom + 1, len(rows) + 1):
        if any(not is_blank(value_at(rows[number - 1], column)) for column in layout.columns(*fields)):
            numbers.append(number)
        elif not is_own_sheet:
            break
    return Grid(survey.book, layout, numbers, survey.findings).using(*fields)

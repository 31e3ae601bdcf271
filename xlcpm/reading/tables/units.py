"""Units of time that stand neither in a duration's cell nor in its header."""

from __future__ import annotations

import re
from itertools import islice

from xlcpm.reading.tables.grid import Grid
from xlcpm.reading.tables.headers import VAGUE
from xlcpm.reading.values import vocabulary
from xlcpm.reading.values.durations import DAY, Unit, unit_named
from xlcpm.reading.values.text import quoted, text_of, words

_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
_ROWS_OF_NOTES = 10
_SHORTEST_NOTE = 3


def units_by_row(grid: Grid, column: int) -> list[Unit | None]:
    """The unit of each bare number, from the next column or from a format such as `0 "weeks"`; or empty."""
    if grid.layout.headers[column].unit:
        return []
    for source, units in (("the next column", _beside), ("their number format", _in_formats)):
        if any(found := units(grid, column)):
            if set(found) - {None, DAY}:
                grid.findings.warn(
                    f"these durations take their unit from {source}.", grid.header_cell(column)
                )
            return found
    return []


def has_unit_column(grid: Grid, column: int) -> bool:
    """Whether the next column gives these durations their units, or will do once some are typed in it."""
    return vocabulary.meaning("words", grid.layout.header_text(column + 1)) == "unit" or any(
        _beside(grid, column)
    )


def _beside(grid: Grid, column: int) -> list[Unit | None]:
    header = grid.layout.header_text(column + 1)
    if header and vocabulary.meaning("words", header) != "unit":
        return []
    values = grid.peek(column + 1)
    units = {}
    for value in set(values) - {None}:
        if not (unit := unit_named(text_of(value))):
            return []
        units[value] = unit
    return [units.get(value) for value in values]


def _in_formats(grid: Grid, column: int) -> list[Unit | None]:
    def unit(row: int) -> Unit | None:
        code = (grid.book.number_format(grid.cell(row, column)) or "").split(";")[0]
        return unit_named("".join(map("".join, _LITERAL.findall(code))))

    is_number = [type(value) in (int, float) for value in grid.peek(column)]
    # Formats are slow to fetch, so the first number's decides whether the others are.
    if True not in is_number or not unit(is_number.index(True)):
        return []
    return [unit(row) if asked else None for row, asked in enumerate(is_number)]


def warn_of_unread_units(grid: Grid, column: int) -> None:
    """With dates it matters that bare numbers are days, and the header or a note may say otherwise."""
    header = grid.layout.headers[column]
    if header.unit:
        return
    if header.rank == VAGUE or re.search(r"[(\[/]", header.text):
        message = "this header names no unit that is known, so its numbers are read as days."
        grid.findings.warn(message, grid.header_cell(column))
    layout, last = grid.layout, max(grid.numbers, default=grid.layout.bottom)
    around = (*range(1, layout.top)[-_ROWS_OF_NOTES:], *range(last, len(layout.rows) + 1)[:_ROWS_OF_NOTES])
    for number in around:
        for place, value in enumerate(islice(layout.rows[number - 1], max(layout.headers)), 1):
            if isinstance(value, str) and (unit := _unit_in_note(value)):
                grid.findings.warn(
                    f"durations without a unit are read as days. If they are {unit.name}s, "
                    f"head their column {quoted(f'{layout.label(column)} ({unit.name}s)')}.",
                    layout.cell(number, place),
                )


def _unit_in_note(text: str) -> Unit | None:
    """As in "All times are in weeks", and not in "Week 1", "Hours per day" or "Takes 3 weeks"."""
    spelt = words(text)
    if len(spelt) < _SHORTEST_NOTE or any(map(str.isdecimal, spelt)) or vocabulary.meaning("settings", text):
        return None
    is_of_time = any(vocabulary.meaning("headers", word) in ("duration", "time") for word in spelt)
    units = {unit for word in spelt if len(word) > _SHORTEST_NOTE and (unit := unit_named(word))}
    return units.pop() if is_of_time and len(units) == 1 and DAY not in units else None

"""The arguments of a worksheet formula as a book, so that they are read like any workbook."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from xlcpm.common.books import MemoryBook
from xlcpm.common.cells import Cell, Rows, Unreadable, Value
from xlcpm.common.errors import InputError, Problem
from xlcpm.hosts.excel.cell_values import Area, from_xlwings
from xlcpm.hosts.files.serials import from_serial
from xlcpm.reading.values.dates import readings
from xlcpm.reading.values.text import is_blank

Handed = list[list[Any]] | None
"""An argument as xlwings hands it over; None if it was left out."""

_HOLIDAYS, _CALENDARS, _RISKS = "Holidays", "Calendars", "Risks"


class Argument(NamedTuple):
    name: str
    block: list[list[Value]]
    """Empty if the argument was left out."""
    area: Area | None
    """None unless it is a range."""
    date1904: bool

    def cell(self, row: int, column: int) -> Cell | None:
        """Where the value at that place of the block, counted from 0, stands in the workbook."""
        return Cell(self.area.sheet, self.area.top + row, self.area.left + column) if self.area else None

    def rows(self) -> Rows:
        return self.area.placed(self.block) if self.area else self.block

    def single(self) -> Value:
        values = [value for row in self.block for value in row if not is_blank(value)]
        if len(values) > 1:
            raise InputError(Problem(f"{self.name} takes one value, not a range of them.", self.cell(0, 0)))
        if values and isinstance(values[0], Unreadable):
            raise InputError(Problem(f"{self.name} is {values[0].error}. Mend that first.", self.cell(0, 0)))
        return values[0] if values else None

    def dated(self, value: Value) -> Value:
        """DATE() gives a bare day number, which readers would count from 1900."""
        if self.date1904 and isinstance(value, int | float) and not isinstance(value, bool):
            return from_serial(value, "yyyy", True)
        return value


def read_arguments(places: str | None, **handed: Handed) -> dict[str, Argument]:
    """`places` is the wrapper's `DescribeArguments`, for the same arguments in the same order."""
    described: dict[str, Any] = (
        json.loads(places, strict=False) if places else {"ranges": [None] * len(handed)}
    )
    date1904 = described.get("date1904", False)
    arguments = {}
    for (name, rows), place in zip(handed.items(), described["ranges"], strict=True):
        area = place and Area(place, date1904)
        if area and not area.in_one_piece:
            raise InputError(f"{name} must be one block of cells.")
        rows = rows or []
        block = area.block(rows, from_xlwings) if area else [list(map(from_xlwings, row)) for row in rows]
        arguments[name] = Argument(name, block, area, date1904)
    return arguments


@dataclass
class ArgumentBook(MemoryBook):
    """Ranges keep their addresses, so that a message names the user's own cell."""

    main: str = ""
    """The sheet of the task list."""
    sources: dict[str, Argument] = field(default_factory=dict)
    listed_days: Sequence[Cell | None] | None = None
    """Where each row of a Holidays sheet came from, if it was made from a bare list of dates."""

    def number_format(self, cell: Cell) -> str | None:
        source, real = self.sources[cell.sheet], self._real(cell)
        return source.area.number_format(real.row, real.column) if source.area and real else None

    def located(self, problem: Problem) -> Problem:
        """The problem at its place in the user's workbook."""
        cell = problem.cell
        if cell is None:
            return Problem(problem.message.removeprefix("--"))  # The flag --start is the argument start.
        if real := self._real(cell):
            return problem._replace(cell=real)
        place = "" if self._is_listed(cell) else f", row {cell.row}, column {cell.column}"
        return Problem(f"{self.sources[cell.sheet].name}{place}: {problem.message}")

    def _is_listed(self, cell: Cell) -> bool:
        return cell.sheet == _HOLIDAYS and self.listed_days is not None

    def _real(self, cell: Cell) -> Cell | None:
        if self.listed_days is not None and self._is_listed(cell):
            return self.listed_days[cell.row - 1]
        area = self.sources[cell.sheet].area
        return cell._replace(sheet=area.sheet) if area else None


def book_of(
    table: Argument, holidays: Argument | None, calendars: Argument | None, risks: Argument | None = None
) -> ArgumentBook:
    main = table.area.sheet if table.area else table.name
    if main.casefold() in (_HOLIDAYS.casefold(), _CALENDARS.casefold(), _RISKS.casefold()):
        main = table.name
    sources = {main: table}
    for sheet, argument in ((_HOLIDAYS, holidays), (_CALENDARS, calendars), (_RISKS, risks)):
        if argument and not all(is_blank(value) for row in argument.block for value in row):
            sources[sheet] = argument
    tables = {sheet: argument.rows() for sheet, argument in sources.items()}
    book = ArgumentBook(tables, main=main, sources=sources)
    if holidays and _HOLIDAYS in sources and not _has_header(holidays):
        days = [
            (holidays.cell(r, c), holidays.dated(value))
            for r, row in enumerate(holidays.block)
            for c, value in enumerate(row)
            if not is_blank(value)
        ]
        tables[_HOLIDAYS] = [["Date"], *([day] for _, day in days)]
        book.listed_days = [None, *(cell for cell, _ in days)]
    return book


def _has_header(holidays: Argument) -> bool:
    """Without one, every cell is a day off, as for WORKDAY."""
    filled = ([value for value in row if not is_blank(value)] for row in holidays.block)
    first, *others = filter(None, filled)
    return bool(others) and all(isinstance(value, str) and not readings(value) for value in first)

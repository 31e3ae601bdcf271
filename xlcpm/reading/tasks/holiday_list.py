"""The Holidays table and `--holiday`: days off, extra working days, and days with hours of their own."""

from __future__ import annotations

from calendar import isleap
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

from xlcpm.common.cells import Cell, Value
from xlcpm.common.errors import Problem
from xlcpm.model import Calendar
from xlcpm.model.public_holidays import years_around
from xlcpm.model.records import Shifts
from xlcpm.reading.tables.basis import GIVE_A_START, TimeBasis
from xlcpm.reading.tables.grid import Grid, read_yes_or_no
from xlcpm.reading.tables.layout import Layout
from xlcpm.reading.tables.survey import Survey, headers_seen
from xlcpm.reading.tasks.side_grid import side_grid
from xlcpm.reading.tasks.working_hours import read_hours
from xlcpm.reading.values import ceilings, dates, vocabulary
from xlcpm.reading.values.findings import BadValueError
from xlcpm.reading.values.shifts import joined
from xlcpm.reading.values.text import clean, fault_of, is_blank, quoted, text_of

_LEAP_DAY = (2, 29)


@dataclass
class _Listed:
    """What is listed for one calendar, or for all."""

    off: set[date] = field(default_factory=set)
    worked: dict[date, Shifts] = field(default_factory=dict)
    """With no hours, a day has its usual ones."""


class HolidayList:
    def __init__(self, survey: Survey, basis: TimeBasis) -> None:
        self.survey = survey
        self.findings = survey.findings
        self.basis = basis
        self.by_calendar: dict[str | None, _Listed] = defaultdict(_Listed)
        """None stands for all calendars."""
        self._days_left = ceilings.HOLIDAY_DAYS

    def applied_to(self, calendar: Calendar) -> Calendar:
        """What is said of one calendar outweighs what is said of all."""
        own, common = (self.by_calendar.get(name, _Listed()) for name in (calendar.name, None))
        worked = {day: hours for day, hours in common.worked.items() if day not in own.off} | own.worked
        with_hours = {day: hours for day, hours in worked.items() if hours}
        return replace(
            calendar,
            days_off=frozenset((own.off | common.off) - with_hours.keys()),
            extra_days=frozenset(worked),
            other_hours=dict([*calendar.other_hours.items(), *with_hours.items()]),
        )

    def read_flags(self, values: Sequence[Value], calendar: str) -> None:
        basis = self.basis.with_order_of(values)
        for value in values:
            with self.findings.at("--holiday"):
                if not is_blank(value):
                    first, _, last = value.partition("..") if isinstance(value, str) else (value, "", "")
                    days = self._days(basis.date(first), basis.date(last or first))
                    self.by_calendar[calendar].off.update(days)

    def read_table(self, layout: Layout, calendars_in: Callable[[Value], list[str | None]]) -> Grid | None:
        key = "date" if "date" in layout.fields else "holiday"
        if key not in layout.fields:
            self.findings.error(f"no Date column. {headers_seen(layout)} Add one.", layout.corner)
            return None
        grid = side_grid(self.survey, layout, key, "until", "calendar", "working").using("recurring", "hours")
        # Of "Day" and "Date", the first may hold weekdays.
        dated = (column for column in layout.columns(key) if any(map(dates.readings, grid.peek(column))))
        grid = grid.with_columns({key: next(dated, None)})
        basis = self.basis.with_order_of([*grid.values(key), *grid.values("until")])
        firsts = grid.read(key, basis.date)
        lasts = grid.read(
            "until", lambda value: None if vocabulary.says_nothing(value) else basis.date(value)
        )
        calendars = grid.read("calendar", calendars_in)
        worked = grid.read("working", read_yes_or_no)
        yearly, hours = _yearly_rows(grid), read_hours(grid, basis)
        for row, first in enumerate(firsts):
            if grid.values(key)[row] is None:
                self.findings.error("this holiday has no date. Give it one.", grid.cell(row, key))
            days: list[date] = []
            with self.findings.at(grid.cell(row, "until" if lasts[row] else key)):
                days = self._days(first, lasts[row] or first, row in yearly) if first else []
            if hours[row] and worked[row] is False:
                message = (
                    "this day is marked as not worked, so its hours are not used. Remove one of the two."
                )
                self.findings.warn(message, grid.cell(row, "hours"), kind="Days off with hours")
            for listed in (self.by_calendar[name] for name in calendars[row] or [None]):
                if worked[row] or (hours[row] and worked[row] is None):
                    with self.findings.at(grid.cell(row, "hours" if hours[row] else key)):
                        listed.worked |= {
                            day: joined([*listed.worked.get(day, ()), *hours[row]]) for day in days
                        }
                else:
                    listed.off.update(days)
        return grid

    def read_bare(self, sheet: str) -> None:
        """Dates under no header, as a formula's argument has them. Names may stand beside them."""
        cells = {
            Cell(sheet, number, column): clean(value)
            for number, row in enumerate(self.survey.book.rows(sheet), 1)
            for column, value in enumerate(row, 1)
            if not is_blank(value)
        }
        basis = self.basis.with_order_of(cells.values())
        first_dates = {cell.column: cell.row for cell in reversed(cells) if dates.readings(cells[cell])}
        if len(first_dates) > 1 and len({cell.row for cell in cells}) > 1:
            message = (
                "several columns hold dates. Head them Date and Until, or put all the dates in one column."
            )
            self.findings.error(message, next(iter(cells)))
        for cell, value in cells.items():
            if fault := fault_of(value):
                self.findings.error(fault, cell)
            elif cell.row >= first_dates.get(cell.column, len(cells) + cell.row) or (
                not first_dates and any(map(str.isdecimal, text_of(value)))
            ):
                with self.findings.at(cell):
                    self.by_calendar[None].off.update(self._days(basis.date(value), basis.date(value)))

    def _days(self, first: date, last: date, is_yearly: bool = False) -> list[date]:
        if not self.basis.dated and self._days_left == ceilings.HOLIDAY_DAYS:
            self._days_left -= 1  # One error for them all.
            raise BadValueError(f"holidays need a start date. {GIVE_A_START}.")
        length = (last - first).days + 1
        if length < 1:
            raise BadValueError(f"the holiday ends on {last}, before it begins on {first}. Swap the dates.")
        if length > self._days_left:
            raise BadValueError(
                f"the holidays add up to more than {ceilings.HOLIDAY_DAYS:,} days. Check the years."
            )
        days = [first + timedelta(n) for n in range(length)]
        if is_yearly:
            days = _in_each_year(days, years_around(self.basis.start or first))
        self._days_left -= len(days)
        return days


def says_yearly(value: Value) -> bool | None:
    """None where the cell says neither that a holiday recurs nor that it does not."""
    return vocabulary.meaning("side_headers", value) == "recurring" or vocabulary.yes_or_no(value)


def _yearly_rows(grid: Grid) -> set[int]:
    marks = grid.peek(grid.columns["recurring"]) if "recurring" in grid else []
    remedy = "Write yes for a holiday that has the same date every year."
    if faults := [
        Problem(f"{quoted(mark)} is neither yes nor no. {remedy}", grid.cell(row, "recurring"))
        for row, mark in enumerate(marks)
        if says_yearly(mark) is None
    ]:
        grid.findings.pass_over(faults)
    return {row for row, mark in enumerate(marks) if says_yearly(mark)}


def _in_each_year(days: Sequence[date], years: range) -> list[date]:
    yearly = {(day.month, day.day) for day in days}
    return [date(year, *day) for year in years for day in yearly if day != _LEAP_DAY or isleap(year)]

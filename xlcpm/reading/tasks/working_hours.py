"""The Hours column of the Calendars and Holidays tables."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from xlcpm.common.errors import Problem
from xlcpm.model import Calendar
from xlcpm.model.records import Shifts
from xlcpm.reading.tables.basis import GIVE_A_START, TimeBasis
from xlcpm.reading.tables.grid import Grid
from xlcpm.reading.values import vocabulary
from xlcpm.reading.values.findings import BadValueError
from xlcpm.reading.values.shifts import joined, minutes_in, read_shifts
from xlcpm.reading.values.text import text_of


def read_hours(grid: Grid, basis: TimeBasis) -> list[Shifts]:
    """The hours of each row, or none. What is no list of hours is passed over with a warning.

    A number that only repeats the setting "Hours per day" says nothing new.
    """
    hours: list[Shifts] = [()] * len(grid)
    faults = []
    for row, value in enumerate(grid.peek(grid.columns["hours"]) if "hours" in grid else ()):
        if vocabulary.says_nothing(value) or text_of(value) == text_of(float(basis.scale.hours_per_day)):
            continue
        cell = grid.cell(row, "hours")
        try:
            hours[row] = read_shifts(value)
        except BadValueError as bad:
            faults.append(Problem(str(bad), cell))
        if hours[row] and not basis.dated:
            faults.append(Problem(f"working hours need a start date. {GIVE_A_START}.", cell))
            hours[row] = ()
        with grid.findings.at(cell):
            typed, hours[row] = hours[row], hours[row][:1]  # One slip sets off no others.
            hours[row] = joined(typed)
    if faults:
        grid.findings.pass_over(faults)
    return hours


def with_hours(calendar: Calendar, weekdays: frozenset[int], shifts: Shifts) -> Calendar:
    """The calendar that also works these hours on these weekdays. Its usual day is the commonest."""
    if calendar.pattern:
        return replace(calendar, hours=shifts)
    had = calendar.weekdays if calendar.hours else frozenset()
    week = {
        day: joined([*(_on(calendar, day) if day in had else ()), *(shifts if day in weekdays else ())])
        for day in sorted(had | weekdays)
    }
    counts = Counter(week.values())
    usual = max(counts, key=lambda each: (counts[each], minutes_in(each)))
    other: Mapping[int | date, Shifts] = {day: each for day, each in week.items() if each != usual}
    return replace(calendar, weekdays=frozenset(week), hours=usual, other_hours=other)


def _on(calendar: Calendar, weekday: int) -> Shifts:
    return calendar.other_hours.get(weekday, calendar.hours)

"""Dates and durations that can be read, but are unlikely to be what was meant."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import date
from fractions import Fraction

from xlcpm.common.exact import exact, show
from xlcpm.common.wording import day
from xlcpm.model import Activity
from xlcpm.reading.tables.basis import TimeBasis
from xlcpm.reading.tasks import amounts
from xlcpm.reading.tasks.calendars import Calendars
from xlcpm.reading.tasks.counting import WEEK
from xlcpm.reading.tasks.kept_dates import rows_with_both_ends
from xlcpm.reading.tasks.roster import Roster
from xlcpm.reading.tasks.typed import ENDS
from xlcpm.reading.values import dates
from xlcpm.reading.values.durations import DAY, unit_named

_FEWEST_ROWS = 5
_MONTHS = 12
_LEAST_GAP = 90
_WEEK = 5
"""The working days that a week of duration counts, on any calendar."""


def warn_of_stray_dates(roster: Roster) -> None:
    """One row that lies months away from all the others has most likely a wrong month or year."""
    typed = roster.typed
    if not typed or not typed.are_dates:
        return
    spans = sorted((span, row) for row in roster.activities if (span := typed.span(row)))
    if len(spans) < _FEWEST_ROWS:
        return
    for ((start, finish), row), others, side in (
        (spans[0], spans[1:], "before"),
        (spans[-1], spans[:-1], "after"),
    ):
        first, last = others[0][0][0], max(end for (_, end), _ in others)
        gap = int(max(first - finish, start - last))
        if gap > max(_LEAST_GAP, 2 * (last - first)):
            roster.grid.findings.warn(
                f"{day(date.fromordinal(int(start)))} lies {gap:,} days {side} the rest of the plan. "
                "Check its month and its year.",
                roster.grid.cell(row, "start" if typed.starts[row] else "finish"),
            )


def warn_of_swapped_dates(roster: Roster) -> None:
    """Where Excel expects the month first, it makes 3 January of 01/03, and leaves 15/03 as text."""
    grid = roster.grid
    cells = [
        (row, end, value)
        for end in ENDS
        if end in grid
        for row, value in enumerate(grid.peek(grid.columns[end]))
    ]
    stored = [(row, end, value) for row, end, value in cells if isinstance(value, date)]
    if not stored or any(value.day > _MONTHS for _, _, value in stored):
        return
    texts = [dates.readings(value) for _, _, value in cells if isinstance(value, str) and "/" in value]
    days = [when.toordinal() for found in texts for order, when in found.items() if order in ("dmy", "mdy")]
    as_stored = [*days, *(value.toordinal() for _, _, value in stored)]
    swapped = [*days, *(_swapped(value).toordinal() for _, _, value in stored)]
    if days and 2 * (max(swapped) - min(swapped)) < max(as_stored) - min(as_stored):
        row, end, value = next(cell for cell in stored if cell[2].day != cell[2].month)
        grid.findings.warn(
            f"this is stored as {day(value)}, but {day(_swapped(value))} fits the dates that are text. "
            "Excel may have swapped day and month. Retype such dates as 2027-03-01.",
            grid.cell(row, end),
        )


def _swapped(when: date) -> date:
    return date(when.year, when.day, when.month)


def warn_of_odd_weeks(
    roster: Roster, basis: TimeBasis, calendars: Calendars, activities: Sequence[Activity]
) -> None:
    """`2w` is ten working days, which is not two weeks on a calendar that works more days or fewer."""
    fields = amounts.time_fields(roster.grid)
    if not fields or not basis.start or basis.scale.every_day:
        return
    values, dated = roster.grid.values(amounts.main_time_field(roster.grid)), rows_with_both_ends(roster)
    in_weeks = {value for value in set(values) if _is_in_weeks(str(value), basis.scale.bare == WEEK)}
    seen = set()
    for row, activity in zip(roster.activities, activities, strict=True) if in_weeks else ():
        if values[row] not in in_weeks or row in dated or activity.calendar in seen or not activity.duration:
            continue
        seen.add(activity.calendar)
        days = calendars.work_days(activity.calendar, basis.start)
        if (worked := exact(Fraction(7 * sum(days.pattern), days.period))) != _WEEK:
            length = activity.duration / Fraction(basis.scale.one(DAY))
            roster.grid.findings.warn(
                f"a week counts as {_WEEK} working days, but this calendar works {show(worked)} a week. "
                f"For whole weeks on it, write {show(exact(length * worked / _WEEK))}d here.",
                roster.time_cell(row),
            )
            return


def _is_in_weeks(text: str, is_bare_week: bool) -> bool:
    word = re.sub(r"[\d.,?\s]", "", text)
    return unit_named(word) == WEEK if word else is_bare_week

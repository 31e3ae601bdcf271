"""The project's start, units and date order, which together give every time in it its meaning."""

from __future__ import annotations

import datetime
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date

from xlcpm.common.cells import Value
from xlcpm.common.exact import Number, show
from xlcpm.common.wording import day
from xlcpm.model import Moment
from xlcpm.model.fields import ESTIMATES, holding
from xlcpm.reading.tables.grid import Grid
from xlcpm.reading.tables.layout import Layout
from xlcpm.reading.tables.settings import Settings
from xlcpm.reading.values import dates, numbers, vocabulary
from xlcpm.reading.values.durations import DAY, Scale, Unit
from xlcpm.reading.values.findings import BadValueError
from xlcpm.reading.values.text import quoted, squash, text_of
from xlcpm.reading.values.vocabulary import says_nothing

GIVE_A_START = 'Give its first day with --start (in Settings: "Start")'

_DAYS_THAT_MAY_BE_A_DATE = range(-3_660, 36_600)
_DATE_FIELDS = holding("moment", "date")


@dataclass(frozen=True)
class TimeBasis:
    start: date | None
    dated: bool
    """True even where the start cannot be read, so that one slip does not set off others."""
    order: str | None
    scale: Scale
    is_inferred: bool = False
    """Whether the start is only the earliest date in the table."""
    has_hours: bool = False
    """Whether some calendar has working hours. Only then does a time of day count."""
    status_date: datetime.date | None = None

    def from_the_table(self, first_day: datetime.date | None) -> TimeBasis:
        """The basis that begins with the table's own dates, unless it has been given a start."""
        if first_day is None or (self.dated and not self.is_inferred):
            return self
        return replace(self, start=first_day, dated=True, is_inferred=True)

    def counting(self, bare: Unit, every_day: bool) -> TimeBasis:
        """The basis on which a number with no unit counts this one."""
        base = DAY if self.dated and not self.is_inferred else bare
        has_days_off = self.dated and not every_day
        scale = replace(self.scale, bare=bare, base=base, every_day=every_day, has_days_off=has_days_off)
        return replace(self, scale=scale)

    def scale_of(self, grid: Grid, field: str) -> Scale:
        """The scale of a column, by the unit in its header and the decimal mark in its cells."""
        if field not in grid:
            return self.scale
        mark = numbers.decimal_mark(grid.peek(grid.columns[field]))
        return replace(self.scale, bare=self.unit_of(grid, field), decimal_mark=mark)

    def unit_of(self, grid: Grid, field: str) -> Unit:
        """What a bare number counts in a column that is in use."""
        return grid.layout.headers[grid.columns[field]].unit or self.scale.bare

    def with_order_of(self, values: Iterable[Value]) -> TimeBasis:
        """Takes the order of day and month from dates that prove it, unless the user has named one."""
        return self if self.order else replace(self, order=dates.order_of(values))

    def for_table(self, grid: Grid) -> TimeBasis:
        if not any(field in grid for field in _DATE_FIELDS):
            return self
        return self.with_order_of(value for c in grid.layout.columns(*_DATE_FIELDS) for value in grid.peek(c))

    def date(self, value: Value) -> date:
        return dates.read_date(value, self.order)

    def instant(self, value: Value) -> datetime.date:
        """A date, with its time of day where that counts."""
        time = dates.time_of_day(value) if self.has_hours else None
        return datetime.datetime.combine(self.date(value), time) if time else self.date(value)

    def moment(self, value: Value) -> Moment | None:
        """A date, or a number of working days."""
        if says_nothing(value):
            return None
        if dates.is_date(value):
            if not self.dated:
                raise BadValueError(
                    f"{quoted(value)} is a date, but the project has no start date. {GIVE_A_START}."
                )
            return self.instant(value)
        try:
            length, elapsed, _ = replace(self.scale, bare=self.scale.base).span(value)
        except BadValueError:
            raise BadValueError(
                f"{quoted(value)} is neither a date nor a number of working days. Write 2027-03-01, or 20."
            ) from None
        if length < 0 or (elapsed and self.dated and not self.is_inferred):
            raise BadValueError(
                f"{quoted(value)} is not a number of working days. Write 0 or more, or a date."
            )
        self._refuse_bare_date(value, length)
        return length

    def _refuse_bare_date(self, value: Value, length: Number) -> None:
        for when in dates.readings(value).values():
            if self.start and (when - self.start).days in _DAYS_THAT_MAY_BE_A_DATE:
                raise BadValueError(
                    f"{quoted(value)} could be {day(when)}, or {show(length)} working days. "
                    f"Format it as a date, or write {when} or {text_of(value)}d."
                )


def read_basis(settings: Settings, main: Layout) -> TimeBasis:
    order = settings.read("date_order", _date_order)
    moments = [
        settings.given[name].value for name in ("start", "deadline", "horizon") if name in settings.given
    ]
    start = settings.read("start", lambda value: dates.read_date(value, order or dates.order_of(moments)))
    dated = "start" in settings.given
    times = main.columns("duration", "time", "likely", *ESTIMATES)
    bare: Unit = next(filter(None, (main.headers[column].unit for column in times[:1] or times)), DAY)
    scale = Scale(settings.read("hours_per_day", _hours) or 8, bare, base=DAY if dated else bare)
    return TimeBasis(start, dated, order, scale)


def with_times_of_day(basis: TimeBasis, settings: Settings, has_hours: bool, day: Number | None) -> TimeBasis:
    """The basis with its status date. That and the start keep their times where hours count.

    `day` is the length of the default calendar's working day, if that has hours.
    """
    scale = replace(basis.scale, hours_per_day=day or basis.scale.hours_per_day)
    basis = replace(basis, has_hours=has_hours, scale=scale)
    reading = basis.with_order_of(given.value for given in settings.given.values())

    def status_date(value: Value) -> date:
        if not basis.dated:
            raise BadValueError(f"a status date needs a start date, or dates in the table. {GIVE_A_START}.")
        return date.today() if vocabulary.meaning("words", value) == "today" else reading.instant(value)

    start = settings.read("start", reading.instant) if has_hours and not basis.is_inferred else basis.start
    return replace(basis, start=start, status_date=settings.read("status_date", status_date))


def _date_order(value: Value) -> str:
    order = "".join(dict.fromkeys(squash(text_of(value))))  # dd/mm/yyyy says the same as dmy.
    if order not in dates.ORDERS:
        raise BadValueError(f"{quoted(value)} is not an order of day and month. Write dmy or mdy.")
    return order


def _hours(value: Value) -> Number:
    hour = Unit("hour")
    try:
        hours = Scale(bare=hour, base=hour).span(value).length
    except BadValueError:
        hours = 0
    if not 0 < hours <= 24:
        raise BadValueError(
            f"{quoted(value)} is not a number of hours in a day. Write more than 0, and 24 at most."
        )
    return hours

"""The Calendars and Holidays tables, and the flags that change the default calendar."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from difflib import get_close_matches

from xlcpm.common.cells import Cell, Value
from xlcpm.common.wording import listing
from xlcpm.model import ELAPSED, STANDARD, Calendar, Table
from xlcpm.model.workdays import WorkDays
from xlcpm.reading.tables.basis import GIVE_A_START, TimeBasis
from xlcpm.reading.tables.grid import Grid, read_yes_or_no
from xlcpm.reading.tables.layout import Layout, value_at
from xlcpm.reading.tables.settings import Given, Settings
from xlcpm.reading.tables.survey import Survey, headers_seen
from xlcpm.reading.values import ceilings, dates, vocabulary
from xlcpm.reading.values.findings import BadValueError, Place
from xlcpm.reading.values.text import clean, fault_of, fold, is_blank, quoted, text_of
from xlcpm.reading.values.weeks import EVERY_DAY, read_country, read_pattern, read_weekdays

_ALTERED_ELAPSED = "Project"
_SEVEN_DAYS = "Every day"
_USUAL_CYCLE = 7


class Calendars:
    """Reads the calendars, and then answers for the names that activities and links give them."""

    def __init__(self, survey: Survey, basis: TimeBasis) -> None:
        self.survey = survey
        self.findings = survey.findings
        self.basis = basis
        self.default: str | None = None
        self.tables: dict[str, Table] = {}
        self.grids: dict[str, Grid] = {}
        """The bodies of those tables."""
        self._defined: dict[str, Calendar] = {}
        self._holidays: dict[tuple[str | None, bool], set[date]] = {}
        """By the calendar that they belong to, or None for all, and by whether they are worked."""
        self._days_left = ceilings.HOLIDAY_DAYS
        self.has_hours = False
        self.has_named_week = False
        """Whether the planner has said which weekdays the project works."""

    def read(self, main: Layout, settings: Settings, holidays: Sequence[Value]) -> None:
        signs = [("calendar", "working_days"), ("calendar", "pattern"), ("calendar", "country")]
        if layout := self.survey.side_table("calendars", signs, main, also=("name",)):
            self._read_calendars(layout)
        is_given = any(name in settings.given for name in ("calendar", "working_days", "pattern"))
        self.has_named_week = is_given or fold(STANDARD) in self._defined
        if any(name in settings.given for name in ("working_days", "pattern", "country")) or holidays:
            self._alter_default(settings, holidays)
        else:
            self.default = settings.read("calendar", self.named)
        if layout := self.survey.side_table(
            "holidays", [("holiday", "date")], main, also=("until", "calendar", "name", "working")
        ):
            self._read_holidays(layout)
        elif sheets := [name for name in self.survey.named("holidays") if name != main.sheet]:
            self._read_bare_holidays(sheets[0])

    def named(self, value: Value) -> str | None:
        """The calendar that a cell names, as it is spelt where it is defined."""
        key = fold(text_of(value))
        if key in self._defined:
            return self._defined[key].name
        built_in = vocabulary.meaning("calendars", value)
        if built_in == "elapsed":
            return ELAPSED
        if built_in == "standard":
            if fold(STANDARD) not in self._defined and not self.basis.dated:
                raise BadValueError(
                    f"{STANDARD} works Monday to Friday, so it needs a start date. {GIVE_A_START}."
                )
            return STANDARD
        if vocabulary.says_nothing(value):
            return None
        names = list(dict.fromkeys([*(each.name for each in self._defined.values()), STANDARD, ELAPSED]))
        close = get_close_matches(text_of(value)[:100], names[:1000], n=1)
        remedy = f"Did you mean {quoted(close[0])}?" if close else "Add it to a Calendars sheet."
        raise BadValueError(f"no calendar {quoted(value)}. There are {listing(names)}. {remedy}")

    def work_every_day(self) -> None:
        """Makes the default calendar one of seven days, with the holidays that it had."""
        standard = self._with_holidays(self._defined.get(fold(STANDARD), Calendar(STANDARD)))
        self.default = ELAPSED
        if standard.days_off or standard.country:
            self.default = name = _SEVEN_DAYS
            self._defined[fold(name)] = replace(standard, name=name, weekdays=EVERY_DAY)
            self._holidays[name, False] = set(standard.days_off)

    def work_days(self, name: str | None, start: date) -> WorkDays:
        """The days of a calendar, or of the default one, as seen from the project's first day."""
        name = name or self.default or STANDARD
        known = {each.name: each for each in (Calendar(ELAPSED, EVERY_DAY), Calendar(STANDARD), *self.all())}
        return WorkDays.of(known[name], date.fromordinal(start.toordinal()))

    def all(self) -> list[Calendar]:
        calendars = dict(self._defined)
        if any(name in (None, STANDARD) for name, _ in self._holidays):
            calendars.setdefault(fold(STANDARD), Calendar(STANDARD))
        return [self._with_holidays(calendar) for calendar in calendars.values()]

    def _with_holidays(self, calendar: Calendar) -> Calendar:
        def days(name: str | None, worked: bool) -> frozenset[date]:
            return frozenset(self._holidays.get((name, worked), ()))

        # What is said of one calendar outweighs what is said of all.
        extra_days = days(calendar.name, True) | (days(None, True) - days(calendar.name, False))
        return replace(
            calendar, days_off=days(calendar.name, False) | days(None, False), extra_days=extra_days
        )

    def _grid(self, layout: Layout, *fields: str) -> Grid:
        rows = layout.rows
        is_own_sheet = layout.sheet in self.survey.named("calendars", "holidays")
        numbers = []
        for number in range(layout.bottom + 1, len(rows) + 1):
            if any(not is_blank(value_at(rows[number - 1], column)) for column in layout.columns(*fields)):
                numbers.append(number)
            elif not is_own_sheet:
                break
        return Grid(self.survey.book, layout, numbers, self.findings).using(*fields)

    def _read_calendars(self, layout: Layout) -> None:
        key = "calendar" if "calendar" in layout.fields else "name"
        if key not in layout.fields:
            self.findings.error(f"no Calendar column. {headers_seen(layout)} Add one.", layout.corner)
            return
        self.grids["calendars"] = grid = self._grid(layout, key, "working_days", "pattern", "country")
        self.tables["calendars"] = grid.table({key: "calendar"})
        for row, name in enumerate(grid.texts(key)):
            cell = grid.cell(row, key)
            given = {
                field: Given(grid.values(field)[row], grid.cell(row, field))
                for field in grid.columns
                if field != key and grid.values(field)[row] is not None
            }
            with self.findings.at(cell):
                self._check_name(name)
                self._defined[fold(name)] = self._altered(Calendar(name, cell=cell), given)
                if not given:
                    raise BadValueError(
                        f"the calendar {quoted(name)} has no working day. "
                        "Give it Working days, such as Mon-Fri, or a Pattern."
                    )

    def _check_name(self, name: str) -> None:
        if not name:
            raise BadValueError("this calendar has no name. Give it one.")
        if fold(name) == fold(ELAPSED):
            raise BadValueError(
                f"{ELAPSED} is built in, and works every day. Give this calendar another name."
            )
        if earlier := self._defined.get(fold(name)):
            raise BadValueError(f"the calendar {quoted(name)} is also in {earlier.cell}. Keep one of them.")

    def _altered(self, calendar: Calendar, given: Mapping[str, Given]) -> Calendar:
        """A calendar with the working days, pattern and country that are given."""
        if fold(calendar.name) == fold(STANDARD):
            calendar = replace(calendar, name=STANDARD)
        for field, (value, place) in given.items():
            if len(given) > 1 and vocabulary.says_nothing(value):
                continue
            with self.findings.at(place):
                if field == "pattern":
                    calendar = replace(calendar, pattern=self._pattern(value, place))
                    if "working_days" in given and not vocabulary.says_nothing(given["working_days"].value):
                        raise BadValueError(
                            "a calendar has either working days or a pattern. Remove one of them."
                        )
                elif field == "working_days":
                    calendar = replace(calendar, weekdays=read_weekdays(value), pattern=None)
                    self._need_start("weekdays need")
                else:
                    calendar = replace(calendar, country=read_country(value))
                    self._need_start("a country's holidays need")
        return calendar

    def _pattern(self, value: Value, place: Place) -> str:
        if isinstance(value, str) or isinstance(place, str):
            return read_pattern(value)
        is_short = len(text_of(value)) < _USUAL_CYCLE
        pattern = read_pattern(value, self.survey.book.number_format(place))
        if is_short and len(pattern) < _USUAL_CYCLE and not pattern.endswith("0"):
            message = (
                f"the pattern {pattern} is stored as a number. If it began with 0, type it again as text."
            )
            self.findings.warn(message, place)
        return pattern

    def _need_start(self, what: str) -> None:
        if not self.basis.dated:
            raise BadValueError(f"{what} a start date. {GIVE_A_START}.")

    def _alter_default(self, settings: Settings, holidays: Sequence[Value]) -> None:
        named = settings.read("calendar", self.named) or (STANDARD if self.basis.dated else ELAPSED)
        base = Calendar(_ALTERED_ELAPSED, EVERY_DAY) if named == ELAPSED else Calendar(named)
        given: dict[str, Given] = {
            n: settings.given[n] for n in ("working_days", "pattern", "country") if n in settings.given
        }
        if len({type(place) for name, (_, place) in given.items() if name != "country"}) > 1:
            given = {n: each for n, each in given.items() if n == "country" or isinstance(each[1], str)}
        calendar = self._altered(self._defined.get(fold(base.name), base), given)
        self._defined[fold(calendar.name)] = calendar
        self.default = calendar.name
        basis = self.basis.with_order_of(holidays)
        for value in holidays:
            with self.findings.at("--holiday"):
                if not is_blank(value):
                    first, _, last = value.partition("..") if isinstance(value, str) else (value, "", "")
                    self._add_holiday(basis.date(first), basis.date(last or first), calendar.name)

    def _read_holidays(self, layout: Layout) -> None:
        key = "date" if "date" in layout.fields else "holiday"
        if key not in layout.fields:
            self.findings.error(f"no Date column. {headers_seen(layout)} Add one.", layout.corner)
            return
        grid = self._grid(layout, key, "until", "calendar", "working")
        # Of "Day" and "Date", the first may hold weekdays.
        dated = (column for column in layout.columns(key) if any(map(dates.readings, grid.peek(column))))
        self.grids["holidays"] = grid = grid.with_columns({key: next(dated, None)})
        self.tables["holidays"] = grid.table({key: "date"})
        basis = self.basis.with_order_of([*grid.values(key), *grid.values("until")])
        firsts = grid.read(key, basis.date)
        lasts = grid.read(
            "until", lambda value: None if vocabulary.says_nothing(value) else basis.date(value)
        )
        calendars = grid.read("calendar", self._holiday_calendars)
        worked = grid.read("working", read_yes_or_no)
        for row, first in enumerate(firsts):
            if grid.values(key)[row] is None:
                self.findings.error("this holiday has no date. Give it one.", grid.cell(row, key))
            elif first:
                with self.findings.at(grid.cell(row, "until" if lasts[row] else key)):
                    for name in calendars[row] or [None]:
                        self._add_holiday(first, lasts[row] or first, name, bool(worked[row]))

    def _holiday_calendars(self, value: Value) -> list[str | None]:
        text = text_of(value)
        if fold(text) not in self._defined and vocabulary.meaning("words", text) == "every_day":
            return [None]
        names = [
            self.named(name)
            for name in ([text] if fold(text) in self._defined else text.replace(";", ",").split(","))
        ]
        if ELAPSED in names:
            raise BadValueError(f"{ELAPSED} works every day, and takes no holidays. Name another calendar.")
        return names

    def _read_bare_holidays(self, sheet: str) -> None:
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
                    self._add_holiday(basis.date(value), basis.date(value), None)

    def _add_holiday(self, first: date, last: date, calendar: str | None, worked: bool = False) -> None:
        if not self._holidays and not self.basis.dated:
            self._holidays[None, False] = set()  # One error for them all.
            self._need_start("holidays need")
        length = (last - first).days + 1
        if length < 1:
            raise BadValueError(f"the holiday ends on {last}, before it begins on {first}. Swap the dates.")
        if length > self._days_left:
            raise BadValueError(
                f"the holidays add up to more than {ceilings.HOLIDAY_DAYS:,} days. Check the years."
            )
        self._days_left -= length
        self._holidays.setdefault((calendar, worked), set()).update(
            first + timedelta(n) for n in range(length)
        )

"""The Calendars and Holidays tables, and the flags that change the default calendar."""

from __future__ import annotations

from collections.abc import Container, Mapping, Sequence
from dataclasses import replace
from datetime import date
from difflib import get_close_matches
from fractions import Fraction

from xlcpm.common.cells import Value
from xlcpm.common.exact import Number, exact
from xlcpm.common.wording import listing
from xlcpm.model import ELAPSED, STANDARD, Calendar, Table
from xlcpm.model.public_holidays import working_week
from xlcpm.model.records import Shifts
from xlcpm.model.workdays import WorkDays
from xlcpm.reading.tables.basis import GIVE_A_START, TimeBasis
from xlcpm.reading.tables.grid import Grid
from xlcpm.reading.tables.layout import Layout
from xlcpm.reading.tables.settings import Given, Settings
from xlcpm.reading.tables.survey import Survey, headers_seen
from xlcpm.reading.tasks.holiday_list import HolidayList
from xlcpm.reading.tasks.side_grid import side_grid
from xlcpm.reading.tasks.working_hours import read_hours, with_hours
from xlcpm.reading.values import vocabulary
from xlcpm.reading.values.findings import BadValueError, Place
from xlcpm.reading.values.shifts import minutes_in
from xlcpm.reading.values.text import fold, quoted, text_of
from xlcpm.reading.values.weeks import EVERY_DAY, read_country, read_pattern, read_weekdays, weekdays_text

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
        self._holidays = HolidayList(survey, basis)
        self._with_chosen_days: set[str] = set()
        """The names of the calendars that have been given working days or a pattern."""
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
            if (grid := self._holidays.read_table(layout, self._holiday_calendars)) is not None:
                self._keep("holidays", grid, {"holiday": "date"})
        elif sheets := [name for name in self.survey.named("holidays") if name != main.sheet]:
            self._holidays.read_bare(sheets[0])
        self.has_hours = any(calendar.hours or calendar.other_hours for calendar in self.all())
        self._warn_of_weekends(settings)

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
        standard = self._defined.get(fold(STANDARD), Calendar(STANDARD))
        listed = self._holidays.applied_to(standard)
        self.default = ELAPSED
        if listed.days_off or listed.other_hours or standard.country:
            self.default = name = _SEVEN_DAYS
            self._defined[fold(name)] = replace(standard, name=name, weekdays=EVERY_DAY)
            self._holidays.by_calendar[name] = self._holidays.by_calendar[STANDARD]

    def hours_per_day(self, name: str | None) -> Number | None:
        """The length of the usual day on a calendar, or on the default one. None if it has no hours."""
        calendar = self._defined.get(fold(name or self.default or STANDARD))
        return exact(Fraction(minutes_in(calendar.hours), 60)) if calendar and calendar.hours else None

    def work_days(self, name: str | None, start: date) -> WorkDays:
        """The days of a calendar, or of the default one, as seen from the project's first day."""
        name = name or self.default or STANDARD
        known = {each.name: each for each in (Calendar(ELAPSED, EVERY_DAY), Calendar(STANDARD), *self.all())}
        return WorkDays.of(known[name], date.fromordinal(start.toordinal()))

    def all(self) -> list[Calendar]:
        calendars = dict(self._defined)
        if self._holidays.by_calendar.keys() & {None, STANDARD}:
            calendars.setdefault(fold(STANDARD), Calendar(STANDARD))
        return [self._holidays.applied_to(calendar) for calendar in calendars.values()]

    def _read_calendars(self, layout: Layout) -> None:
        key = "calendar" if "calendar" in layout.fields else "name"
        if key not in layout.fields:
            self.findings.error(f"no Calendar column. {headers_seen(layout)} Add one.", layout.corner)
            return
        grid = side_grid(self.survey, layout, key, "working_days", "pattern", "country").using("hours")
        self._keep("calendars", grid, {key: "calendar"})
        for row, (name, hours) in enumerate(zip(grid.texts(key), read_hours(grid, self.basis), strict=True)):
            cell = grid.cell(row, key)
            given = {
                field: Given(grid.values(field)[row], grid.cell(row, field))
                for field in grid.columns
                if field not in (key, "hours") and grid.values(field)[row] is not None
            }
            with self.findings.at(cell):
                earlier = self._defined.get(fold(name))
                self._check_name(name)
                calendar = self._altered(Calendar(name, cell=cell), given)
                whole = _continued(earlier, calendar, hours, given) if earlier else calendar
                self._defined[fold(name)] = whole
                if hours:
                    with self.findings.at(grid.cell(row, "hours")):
                        self._defined[fold(name)] = with_hours(whole, calendar.weekdays, hours)
                elif not given:
                    raise BadValueError(
                        f"the calendar {quoted(name)} has no working day. "
                        "Give it Working days, such as Mon-Fri, or a Pattern."
                    )

    def _keep(self, role: str, grid: Grid, names: Mapping[str, str]) -> None:
        self.grids[role], self.tables[role] = grid, grid.table(names)

    def _warn_of_weekends(self, settings: Settings) -> None:
        """A country gives only its holidays, which misleads where its weekend is not Saturday and Sunday."""
        for calendar in self._defined.values():
            if not (calendar.country and self.basis.start) or calendar.name in self._with_chosen_days:
                continue
            week = working_week(calendar, self.basis.start)
            if week != calendar.weekdays and calendar.weekdays != EVERY_DAY:
                usual = weekdays_text(week)
                remedy = (
                    f'Give this calendar the Working days "{usual}"'
                    if calendar.cell
                    else f'Give --working-days "{usual}" (in Settings: "Working days")'
                )
                message = f"{calendar.country} works {usual}, but a country sets only the holidays. {remedy}"
                self.findings.warn(
                    f"{message}, or name your own week.", calendar.cell or settings.cells.get("country")
                )

    def _check_name(self, name: str) -> None:
        if not name:
            raise BadValueError("this calendar has no name. Give it one.")
        if fold(name) == fold(ELAPSED):
            raise BadValueError(
                f"{ELAPSED} is built in, and works every day. Give this calendar another name."
            )

    def _altered(self, calendar: Calendar, given: Mapping[str, Given]) -> Calendar:
        """A calendar with the working days, pattern and country that are given."""
        if fold(calendar.name) == fold(STANDARD):
            calendar = replace(calendar, name=STANDARD)
        for field, (value, place) in given.items():
            if len(given) > 1 and vocabulary.says_nothing(value):
                continue
            if field != "country":
                self._with_chosen_days.add(calendar.name)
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
        self._holidays.read_flags(holidays, calendar.name)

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


def _continued(earlier: Calendar, row: Calendar, hours: Shifts, given: Container[str]) -> Calendar:
    """The calendar to which a further row with its name may add hours."""
    if not (hours and earlier.hours and "working_days" in given) or earlier.pattern:
        raise BadValueError(
            f"the calendar {quoted(row.name)} is also in {earlier.cell}. "
            "Keep one of them, or give each its own Working days and Hours."
        )
    if row.country and earlier.country not in (None, row.country):
        raise BadValueError(f"the calendar has the country {earlier.country} in {earlier.cell}. Keep one.")
    return replace(earlier, country=earlier.country or row.country)

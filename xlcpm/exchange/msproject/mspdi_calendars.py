"""MS Project's calendars: what they inherit, their recurring exceptions, and the one that a task works on."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from itertools import islice, takewhile
from typing import Any

from xlcpm.exchange.entries import Entry
from xlcpm.exchange.flaws import bad_calendar
from xlcpm.exchange.foreign import UniqueNames
from xlcpm.exchange.msproject.mspdi_codes import FIRST_DAY, LAST_DAY, WEEKDAYS
from xlcpm.exchange.rotas import OFFICE, OFFICE_HOURS, ROUND_THE_CLOCK, Rota, combined, days_from, read_shifts
from xlcpm.model import ELAPSED, STANDARD
from xlcpm.model.records import Shifts

_MOST_DAYS = 2_000_000
"""So many days of exceptions are spelt out for one file."""
_MONTH_ITEMS = {"0": range(7), "1": range(5), "2": (5, 6), "3": (6,)} | {str(4 + n): (n,) for n in range(6)}


class TaskCalendars:
    """Reads a calendar when it is first used."""

    def __init__(self, project: Entry) -> None:
        self._entries = {entry["UID"]: entry for entry in project.parts("Calendars", "Calendar")}
        self._read: dict[str, Rota] = {}
        self._names, self._days_left = UniqueNames([ELAPSED]), _MOST_DAYS
        self._named: dict[tuple[str | None, tuple[str, ...]], str] = {}
        self.rotas: dict[str, Rota] = {ELAPSED: ROUND_THE_CLOCK}
        """The calendars that have been named."""
        key = (
            project["CalendarUID"]
            if project["CalendarUID"] in self._entries
            else next(iter(self._entries), "")
        )
        self.default = self.of_task(key) if self._entries else self._add(STANDARD, OFFICE)

    def of_task(self, own: str, of_resources: Iterable[str] = ()) -> str:
        """The name of the calendar that works when the task's own does, and any one of its resources'."""
        keys = tuple(sorted(set(of_resources) & self._entries.keys()))
        wanted = own if own in self._entries else None, keys
        if wanted not in self._named:
            self._named[wanted] = self._name(*wanted)
        return self._named[wanted]

    def _name(self, own: str | None, keys: Sequence[str]) -> str:
        if not keys:
            return self.default if own is None else self._add(self._label(own), self._rota(own))
        rota = combined([self._rota(key) for key in keys], any)
        if own is not None:
            rota = combined([rota, self._rota(own)], all)
        plain = self.of_task(own or "")
        if not rota.usual_day or rota == self.rotas[plain]:
            return plain
        labels = " or ".join(map(self._label, keys))
        alike = (name for name, other in self.rotas.items() if other == rota and name != ELAPSED)
        return next(alike, None) or self._add(labels if own is None else f"{plain} with {labels}", rota)

    def _label(self, key: str) -> str:
        return self._entries[key]["Name"] or f"Calendar {key}"

    def _add(self, label: str, rota: Rota) -> str:
        if not (rota := rota.with_a_week()).usual_day:
            raise bad_calendar(label, "works on no day of the week")
        self.rotas[name := self._names.claim(label)] = rota
        return name

    def _rota(self, key: str) -> Rota:
        if key not in self._read:
            line = [key]
            while (base := self._entries[line[-1]]["BaseCalendarUID"]) in self._entries and base not in line:
                line.append(base)
            rota = OFFICE
            for each in reversed(line):
                try:
                    rota = self._read[each] = self._read.get(each) or self._over(rota, self._entries[each])
                except (ValueError, LookupError, OverflowError):
                    raise bad_calendar(self._label(each)) from None
        return Rota.of(*self._read[key])

    def _over(self, base: Rota, calendar: Entry) -> Rota:
        """Of what is said of one date, an exception outweighs a series of them, and that a work week."""
        days, exceptions = calendar.parts("WeekDays", "WeekDay"), calendar.parts("Exceptions", "Exception")
        dated: dict[date, Shifts] = {}
        for work_week in calendar.parts("WorkWeeks", "WorkWeek"):
            hours = _by_weekday([*work_week.parts("WeekDays", "WeekDay"), *work_week.parts("WeekDay")])
            dated |= {d: hours[d.weekday()] for d in self._spend(work_week) if d.weekday() in hours}
        dated |= base.exceptions
        # For older versions each exception is repeated among the weekdays, but with no rule for a series.
        periods = list(map(_period, exceptions))
        for day in (day for day in days if day["DayType"] == "0"):
            first, last = _period(day)
            if not any(since <= first and last <= until for since, until in periods):
                dated |= dict.fromkeys(self._spend(day), _hours(day))
        for exception in sorted(exceptions, key=_is_series, reverse=True):
            period = self._spend(exception)
            dated |= dict.fromkeys(_series(exception) if _is_series(exception) else period, _hours(exception))
        own = _by_weekday(days)
        week = tuple(own.get(number, hours) for number, hours in enumerate(base.week))
        # An exception that changes nothing here may do so in a calendar that is based on this one.
        return Rota(week, dated)

    def _spend(self, entry: Entry) -> Iterator[date]:
        first, last = _period(entry)
        self._days_left -= max(0, (last - first).days)
        if self._days_left < 0:
            raise OverflowError
        return days_from(first, last)


def _hours(day: Entry) -> Shifts:
    if day["DayWorking"] not in ("0", "1", "true", "false"):
        raise ValueError(day["DayWorking"])
    times = [(each["FromTime"], each["ToTime"]) for each in day.parts("WorkingTimes", "WorkingTime")]
    return (read_shifts(filter(any, times)) or OFFICE_HOURS) if day.is_on("DayWorking") else ()


def _by_weekday(days: Iterable[Entry]) -> dict[int, Shifts]:
    numbers = {code: number for number, code in enumerate(WEEKDAYS)}
    return {
        numbers[day["DayType"]]: _hours(day) for day in days if day["DayType"] != "0" and day["DayWorking"]
    }


def _period(entry: Entry) -> tuple[date, date]:
    """One that lacks its dates is empty."""
    for period in entry.parts("TimePeriod"):
        if (first := period.when("FromDate")) and (last := period.when("ToDate")):
            return max(first.date(), FIRST_DAY), min(last.date(), LAST_DAY)
    return LAST_DAY, FIRST_DAY


def _is_series(exception: Entry) -> bool:
    is_daily = exception["Type"] in ("", "1", "7", "9")
    return not is_daily or exception.number("Period") > 1


def _series(exception: Entry) -> Iterator[date]:
    """The dates of a recurring exception, by the `Type` that the schema gives it."""
    from dateutil import rrule

    (first, last), kind = _period(exception), exception["Type"]
    every = max(1, int(exception.number("Period")))
    rule: dict[str, Any] = {"freq": rrule.DAILY, "interval": every}
    if kind in ("2", "3"):
        rule = {"freq": rrule.YEARLY, "bymonth": range(1, 13)[int(exception.number("Month"))]}
    elif kind in ("4", "5"):
        rule["freq"] = rrule.MONTHLY
    elif kind == "6":
        mask = int(exception.number("DaysOfWeek"))
        weekdays = [day for day, code in enumerate(WEEKDAYS) if mask & 2 ** (int(code) - 1)]
        rule |= {"freq": rrule.WEEKLY, "byweekday": weekdays or None, "wkst": rrule.SU}
    elif kind == "8":
        rule["byweekday"] = range(5)
    elif kind not in ("", "1", "7", "9"):
        raise ValueError(kind)
    if kind in ("2", "4"):
        # A month that lacks the day takes its last one.
        day = range(1, 32)[int(exception.number("MonthDay")) - 1]
        rule |= {"bymonthday": range(min(day, 28), day + 1), "bysetpos": -1}
    elif kind in ("3", "5"):
        position = (1, 2, 3, 4, -1)[int(exception.number("MonthPosition"))]
        rule |= {"byweekday": _MONTH_ITEMS[exception["MonthItem"] or "0"], "bysetpos": position}
    days = map(datetime.date, rrule.rrule(dtstart=first, **rule))
    most = int(exception.number("Occurrences")) if exception.is_on("EnteredByOccurrences") else None
    return islice(takewhile(last.__ge__, days), most)

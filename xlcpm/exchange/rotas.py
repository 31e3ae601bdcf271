"""A calendar as both programs keep it: the hours of each weekday, and the dates that differ."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from typing import NamedTuple

from xlcpm.model.records import Shifts

MIDNIGHT = 24 * 60
OFFICE_HOURS: Shifts = ((8 * 60, 12 * 60), (13 * 60, 17 * 60))
_DAY, _MINUTE = timedelta(days=1), timedelta(minutes=1)
_TIME = re.compile(r"(\d\d?):([0-5]\d)(?::[\d.]+)? ?(AM|PM)?(?:Z|[+-]\d\d:\d\d)?", re.ASCII | re.IGNORECASE)
_YEARS_OFF = timedelta(days=3650)


class Rota(NamedTuple):
    """No shift runs past midnight."""

    week: tuple[Shifts, ...]
    """Monday comes first. A day off has no shifts."""
    exceptions: Mapping[date, Shifts]

    @classmethod
    def of(cls, week: Iterable[Shifts], exceptions: Mapping[date, Shifts]) -> Rota:
        """Leaves out the exceptions that change nothing."""
        days = tuple(week)
        return cls(days, {day: hours for day, hours in exceptions.items() if hours != days[day.weekday()]})

    @property
    def usual_day(self) -> Shifts:
        """The hours that most of its weekdays have, and of several such the longest."""
        uses = Counter(filter(None, self.week))
        return max(uses, key=lambda hours: (uses[hours], minutes_in(hours)), default=())

    def with_a_week(self) -> Rota:
        """A calendar that works only on named dates gets a week, which it works after the last of them.

        Without one, work that does not fit into those dates could never end.
        """
        worked = {day: hours for day, hours in self.exceptions.items() if hours}
        if self.usual_day or not worked:
            return self
        [(usual, _)] = Counter(worked.values()).most_common(1)
        days_off = days_from(max(min(worked) - _YEARS_OFF, date(1900, 1, 1)), max(worked))
        return Rota.of((usual,) * 7, dict.fromkeys(days_off, ()) | worked)

    def on(self, day: date) -> Shifts:
        return self.exceptions.get(day, self.week[day.weekday()])

    def runs(self) -> list[tuple[date, date, Shifts]]:
        """The exceptions in order, as the first and the last of days in a row that have the same hours."""
        runs: list[tuple[date, date, Shifts]] = []
        for day, hours in sorted(self.exceptions.items()):
            goes_on = runs and runs[-1][1:] == (day - _DAY, hours)
            runs.append((runs.pop()[0] if goes_on else day, day, hours))
        return runs

    def between(self, since: datetime, until: datetime) -> int:
        """The minutes that are worked from one moment to another. They are negative if that lies earlier.

        >>> OFFICE.between(datetime(2027, 3, 5, 16), datetime(2027, 3, 8, 9))
        120
        """
        if until < since:
            return -self.between(until, since)
        first, last = since.date(), until.date()
        weeks, rest = divmod((last - first).days, 7)
        usual = [minutes_in(self.week[(first.weekday() + day) % 7]) for day in range(7)]
        odd = (day for day in self.exceptions if first <= day < last)
        gained = sum(minutes_in(self.on(day)) - minutes_in(self.week[day.weekday()]) for day in odd)
        return weeks * sum(usual) + sum(usual[:rest]) + gained + self._so_far(until) - self._so_far(since)

    def after(self, moment: datetime, minutes: int) -> datetime:
        """When so many minutes have been worked. Negative ones count backwards.

        >>> str(OFFICE.after(datetime(2027, 3, 8, 9), -120))
        '2027-03-05 16:00:00'
        """
        day, step, left = moment.date(), 1 if minutes > 0 else -1, abs(minutes) * _MINUTE
        while left:
            for spell in self._spells(day)[::step]:
                near, far = spell[::step]
                near = max(near, moment) if step > 0 else min(near, moment)
                if (room := (far - near) * step) >= left:
                    return near + left * step
                left -= max(room, timedelta())
            day += _DAY * step
        return moment

    def next_start(self, moment: datetime) -> datetime:
        return self.after(moment, 1) - _MINUTE

    def last_finish(self, moment: datetime) -> datetime:
        return self.after(moment, -1) + _MINUTE

    def _so_far(self, moment: datetime) -> int:
        now = 60 * moment.hour + moment.minute
        return sum(max(0, min(end, now) - begin) for begin, end in self.on(moment.date()))

    def _spells(self, day: date) -> list[tuple[datetime, datetime]]:
        midnight = datetime.combine(day, time())
        return [(midnight + begin * _MINUTE, midnight + end * _MINUTE) for begin, end in self.on(day)]


OFFICE = Rota((OFFICE_HOURS,) * 5 + ((), ()), {})
ROUND_THE_CLOCK = Rota((((0, MIDNIGHT),),) * 7, {})


def minutes_in(hours: Shifts) -> int:
    return sum(end - begin for begin, end in hours)


def days_from(first: date, last: date) -> Iterator[date]:
    return map(date.fromordinal, range(first.toordinal(), last.toordinal() + 1))


def clock_time(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


def read_shifts(times: Iterable[tuple[str, str]]) -> Shifts:
    """Raises a `ValueError` for what is no time. Hours past midnight go to the same day's morning.

    >>> read_shifts([("1:00 PM", "00:00"), ("8:00:00", "12:00:00")])
    ((480, 720), (780, 1440))
    """
    spells = []
    for begin, end in (map(_minute_of_day, pair) for pair in times):
        if end == 0 or (begin, end) == (0, MIDNIGHT - 1):
            end = MIDNIGHT
        spells += [(begin, end)] if begin <= end else [(0, end), (begin, MIDNIGHT)]
    return _where(any, [tuple(spells)])


def combined(rotas: Sequence[Rota], works: Callable[[Iterable[bool]], bool]) -> Rota:
    """The calendar that works when `any` of these does, or when `all` do."""
    week = (_where(works, days) for days in zip(*(rota.week for rota in rotas), strict=True))
    dates = {day for rota in rotas for day in rota.exceptions}
    return Rota.of(week, {day: _where(works, [rota.on(day) for rota in rotas]) for day in dates})


def _where(works: Callable[[Iterable[bool]], bool], days: Sequence[Shifts]) -> Shifts:
    shifts: list[tuple[int, int]] = []
    for begin, end in pairwise(sorted({edge for hours in days for shift in hours for edge in shift})):
        if works(any(since <= begin < until for since, until in hours) for hours in days):
            shifts.append((shifts.pop()[0] if shifts and shifts[-1][1] == begin else begin, end))
    return tuple(shifts)


def _minute_of_day(text: str) -> int:
    if not (found := _TIME.fullmatch(text)):
        raise ValueError(text)
    hours, minutes, half = int(found[1]), int(found[2]), found[3]
    if half:
        hours = hours % 12 + 12 * (half.upper() == "PM")
    if 60 * hours + minutes > MIDNIGHT:
        raise ValueError(text)
    return 60 * hours + minutes

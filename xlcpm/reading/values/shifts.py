"""The working hours of a day: `08:00-12:00, 13:00-17:00`, `8-12; 13-17`, `8am-5pm`, `22:00-06:00`."""

from __future__ import annotations

import re
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from xlcpm.common.cells import Value
from xlcpm.model.records import Shifts
from xlcpm.reading.values import vocabulary
from xlcpm.reading.values.findings import BadValueError
from xlcpm.reading.values.text import fold, quoted, text_of

_DAY, _HALF_DAY = 24 * 60, 12 * 60
_TIME = re.compile(r"(?<!\d)(\d\d?)(?:[:.h]?(\d\d)(?::00)?)?(?!\d) ?(?:([ap])\.? ?m\b\.?|(?:h|uhr)\b)?")
_THROUGH = ("-", "~", "〜", "..")


class _Time(NamedTuple):
    minutes: int
    may_be_afternoon: bool
    """Whether it could come from a clock of twelve hours, with its "pm" left out."""

    def readings(self, twelve_hours: bool) -> list[int]:
        if twelve_hours and self.may_be_afternoon:
            return [self.minutes % _HALF_DAY, self.minutes % _HALF_DAY + _HALF_DAY]
        return [self.minutes]


def read_shifts(value: Value) -> Shifts:
    """Gives minutes from midnight, as typed: `joined` checks them for overlaps.

    >>> read_shifts("9-12, 1-5:30"), read_shifts("22:00-06:00")
    (((540, 720), (780, 1050)), ((1320, 1800),))
    """
    text = fold(text_of(value))
    typed = list(_TIME.finditer(text))
    gaps = [gap.strip() for gap in _TIME.split(text)[:: _TIME.groups + 1]]
    times = [time for time in map(_time, typed) if time]
    are_ranges = all(gap in _THROUGH or vocabulary.meaning("words", gap) == "through" for gap in gaps[1::2])
    are_listed = all(
        not gap.strip(",;/&+.") or vocabulary.meaning("words", gap) == "and" for gap in gaps[::2]
    )
    if not (times and len(times) == len(typed) and len(times) % 2 == 0 and are_ranges and are_listed):
        raise BadValueError(f"{quoted(value)} is no list of working hours. Write 08:00-12:00, 13:00-17:00.")
    twelve_hours = all(time.may_be_afternoon or found[3] for time, found in zip(times, typed, strict=True))
    shifts: list[tuple[int, int]] = []
    for first, last in zip(times[::2], times[1::2], strict=True):
        shifts.append(_shift(first, last, twelve_hours, shifts[-1] if shifts else None))
    return tuple(shifts)


def joined(shifts: Iterable[tuple[int, int]]) -> Shifts:
    """The shifts of one day, in order."""
    ordered = sorted(shifts)
    round_the_clock = [*ordered, *((begin + _DAY, end + _DAY) for begin, end in ordered[:1])]
    for earlier, later in pairwise(round_the_clock):
        if later[0] < earlier[1]:
            raise BadValueError(
                f"the hours {_shown(earlier)} and {_shown(later)} overlap on the same day. "
                "Let one end before the other begins, or give them to different days."
            )
    return tuple(ordered)


def minutes_in(shifts: Shifts) -> int:
    return sum(end - begin for begin, end in shifts)


def _time(typed: re.Match[str]) -> _Time | None:
    hour, minute, half = int(typed[1]), int(typed[2] or 0), typed[3]
    if minute > 59 or hour * 60 + minute > _DAY or (half and hour > 12):
        return None
    if half:
        return _Time((hour % 12 + 12 * (half == "p")) * 60 + minute, False)
    return _Time(hour * 60 + minute, hour <= 12 and not typed[1].startswith("0"))


def _shift(first: _Time, last: _Time, twelve_hours: bool, before: tuple[int, int] | None) -> tuple[int, int]:
    """Where "pm" may have been left out, each time is the next that the clock shows."""
    begins = first.readings(twelve_hours)
    if before and (len(begins) > 1 or before[1] >= _DAY):
        begin = _next(begins, before[0])
    elif not last.may_be_afternoon:
        begin = min(begins, key=lambda begin: _next([last.minutes], begin) - begin)
    else:
        begin = first.minutes
    begin = begin if before else begin % _DAY
    return begin, _next(last.readings(twelve_hours), begin)


def _next(times_of_day: Iterable[int], after: int) -> int:
    return after + min((time - after - 1) % _DAY + 1 for time in times_of_day)


def _shown(shift: tuple[int, int]) -> str:
    return "-".join(f"{minutes // 60 % 24:02}:{minutes % 60:02}" for minutes in shift)

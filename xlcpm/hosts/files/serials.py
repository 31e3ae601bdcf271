"""Dates and times as the day numbers that a workbook stores."""

from __future__ import annotations

from datetime import date, datetime, time, timedelta

from xlcpm.hosts.files.number_formats import meaning

_DAY = timedelta(days=1)
_ZERO_1900 = datetime(1899, 12, 30)
_ZERO_1904 = datetime(1904, 1, 1)
_AFTER_FALSE_LEAP_DAY = 61  # Excel counts a 29 February 1900.


def to_serial(value: date | time | timedelta, date1904: bool) -> float | None:
    """Gives the day number, or None for a date before the workbook's calendar begins.

    >>> to_serial(date(2027, 3, 1), False), to_serial(date(2027, 3, 1), True), to_serial(time(6), False)
    (46447, 44985, 0.25)
    """
    if isinstance(value, timedelta):
        return value / _DAY
    if isinstance(value, time):
        return (datetime.combine(_ZERO_1900, value, None) - _ZERO_1900) / _DAY
    days: float = value.toordinal() - (_ZERO_1904 if date1904 else _ZERO_1900).toordinal()
    if not date1904 and days < _AFTER_FALSE_LEAP_DAY:
        days -= 1
    if days < (0 if date1904 else 1):
        return None
    if isinstance(value, datetime):
        days += to_serial(value.time(), date1904) or 0
    return days


def from_serial(number: float, code: str, date1904: bool) -> float | date | time | timedelta:
    """Gives what a number stands for in a cell of that format. One that fits no date stays a number.

    >>> from_serial(46447, "d mmm", False), from_serial(-3, "d mmm", False)
    (datetime.date(2027, 3, 1), -3)
    """
    kind = meaning(code)
    if kind == "number" or (kind == "date" and number < 0):
        return number
    try:
        span = timedelta(milliseconds=round(number * _DAY.total_seconds() * 1000))
        if kind == "duration":
            return span
        if span < _DAY:
            return (_ZERO_1900 + span).time()
        if not date1904 and span.days < _AFTER_FALSE_LEAP_DAY - 1:
            span += _DAY
        moment = (_ZERO_1904 if date1904 else _ZERO_1900) + span
    except (OverflowError, ValueError):
        return number
    return without_midnight(moment)


def without_midnight(moment: datetime) -> date:
    return moment if moment.time() != time() else moment.date()

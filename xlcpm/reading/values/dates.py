"""Dates, typed or as text. Which number is the day and which the month is never guessed."""

from __future__ import annotations

import re
from calendar import monthrange
from collections.abc import Collection, Iterable
from datetime import date, datetime, time, timedelta

from xlcpm.common.cells import Value
from xlcpm.common.wording import MONTHS, day, listing
from xlcpm.reading.values import ceilings, vocabulary
from xlcpm.reading.values.findings import BadValueError
from xlcpm.reading.values.text import fold, quoted, text_of

ORDERS = ("dmy", "mdy", "ymd")

_TIME_OF_DAY = re.compile(
    r"(?:(?<=\d)t|\b)(?P<hour>\d{1,2}):(?P<minute>\d\d)(?::\d\d(?:[.,]\d+)?)?"
    r"(?: ?(?P<half>[ap])\.? ?m\b\.?)?(?: ?(?:z|utc|gmt|uhr|[+-]\d\d:?\d\d))?"
)
PIECE = re.compile(r"\d+|[^\W\d_]+")
"""A number or a word of a date."""
_DOTTED = re.compile(r"\d\. ?\d\d?\. ?\d\d")
_DOTTED_DAY = re.compile(r"(\d)\. ?([^\W\d_]+)")
_REMARK = re.compile(r"\((?:[^\d()]*|(?:gmt|utc)[+-][\d:]+)\)")
_QUARTER = re.compile(r"q([1-4])\W*(\d{4})|(\d{4})\W*q([1-4])")
_COMPACT = re.compile(r"((?:19|2\d)\d\d)(\d\d)(\d\d)")
_EXCEL_EPOCH = date(1899, 12, 30)
_SERIALS = range(10_000, 2_958_466)  # From 1927, so that a count of days is not taken for a date.
_CENTURY_PIVOT = 70
_LONGEST = 80


def read_date(value: Value, order: str | None = None) -> date:
    """The day that a cell or a flag names.

    >>> read_date("Mon 1 Mar 2027 8:00 AM"), read_date("01/03/2027", "dmy")
    (datetime.date(2027, 3, 1), datetime.date(2027, 3, 1))
    """
    found = readings(value)
    if not order or order not in found:
        found = {each: found[each] for each in likely_orders(found, [value] if not order else [])}
    if order in found:
        found = {order: found[order]}
    elif order and "" not in found and found:
        raise BadValueError(f"{quoted(value)} is no date in the order {order}. Write it as 2027-03-01.")
    days = sorted(set(found.values()))
    if not days:
        raise BadValueError(f"{quoted(value)} is not a date. Write it as 2027-03-01: year, month, day.")
    if len(days) > 1:
        raise BadValueError(
            f"{quoted(value)} could be {listing([day(each) for each in days], last='or')}. Write it as "
            f'{days[0]}, or give --date-order dmy or mdy (in Settings, "Date order").'
        )
    if days[0].year < ceilings.FIRST_YEAR:
        raise BadValueError(f"{quoted(value)} lies before {ceilings.FIRST_YEAR}, where Excel's dates begin.")
    return days[0]


def order_of(values: Iterable[Value]) -> str | None:
    """The order of day and month that some of these texts prove, if none of them proves another."""
    texts = {value for value in values if isinstance(value, str)}
    orders = likely_orders(possible_orders(texts), texts)
    return orders[0] if len(orders) == 1 else None


def possible_orders(texts: Collection[Value]) -> list[str]:
    """The orders in which all of these can be read."""
    ordered = [found for found in map(readings, texts) if found and "" not in found]
    return [order for order in ORDERS if all(order in found for found in ordered)]


def likely_orders(possible: Collection[str], texts: Collection[Value]) -> list[str]:
    """Dotted dates are day first. A year of two digits comes first only where nothing else fits."""
    if "dmy" in possible and any(isinstance(text, str) and _DOTTED.search(text) for text in texts):
        return ["dmy"]
    return [order for order in possible if order != "ymd"] or list(possible)


def time_of_day(value: Value) -> time | None:
    """The time that stands beside a date. Midnight is none, as Excel stores every plain date so.

    >>> time_of_day("3/1/27 1:30 PM")
    datetime.time(13, 30)
    """
    found = time()
    if isinstance(value, datetime):
        found = (value + timedelta(seconds=30)).time().replace(second=0, microsecond=0)
    elif isinstance(value, str) and (typed := _TIME_OF_DAY.search(fold(value))):
        hour, minute = int(typed["hour"]), int(typed["minute"])
        hour = hour % 12 + 12 * (typed["half"] == "p") if typed["half"] else hour
        if hour > 23 or minute > 59:
            raise BadValueError(f"{quoted(value)} has no such time of day. Write it as 17:00.")
        found = time(hour, minute)
    return found if found != time() else None


def month_of(value: Value) -> tuple[date, date] | None:
    """The first and the last day of a month that is typed with no day, or of a quarter such as `Q2 2027`.

    >>> month_of("Feb 2027")[1], month_of("2027-03")[0]
    (datetime.date(2027, 2, 28), datetime.date(2027, 3, 1))
    """
    if isinstance(value, str) and (quarter := _QUARTER.fullmatch(fold(value))):
        year, last = quarter[2] or quarter[3], 3 * int(quarter[1] or quarter[4])
        since, until = month_of(f"{year}-{last - 2}"), month_of(f"{year}-{last}")
        return (since[0], until[1]) if since and until else None
    pieces = sorted(PIECE.findall(fold(value)), key=_is_year) if isinstance(value, str) else []
    pieces = [piece for piece in pieces if piece not in vocabulary.phrases("date_fillers")]
    if len(pieces) != 2 or not _is_year(pieces[1]):
        return None
    month = vocabulary.phrases("months").get(pieces[0], pieces[0])
    first = _valid({"": (pieces[1], month, "1")}).get("")
    return (first, first.replace(day=monthrange(first.year, first.month)[1])) if first else None


def _is_year(piece: str) -> bool:
    return len(piece) == 4 and piece.isdecimal() and int(piece) >= ceilings.FIRST_YEAR


def is_date(value: Value) -> bool:
    """Whether a cell holds a date, and not merely a number that could stand for one."""
    return isinstance(value, date) or (
        isinstance(value, str) and not value.isdigit() and bool(readings(value))
    )


def readings(value: Value) -> dict[str, date]:
    """Each date that a value could be, under the order that gives it, or under "" if no order comes in."""
    if isinstance(value, date):
        return {"": value.date() if isinstance(value, datetime) else value}
    text = text_of(value)
    if len(text) > _LONGEST:
        return {}
    if compact := _COMPACT.fullmatch(text):
        return _valid({"": compact.groups()})
    if re.fullmatch(r"\d+(\.\d+)?", text):
        serial = int(float(text))
        return {"": _EXCEL_EPOCH + timedelta(serial)} if serial in _SERIALS else {}
    text = _DOTTED_DAY.sub(_with_dotted_month, _TIME_OF_DAY.sub(" ", fold(text)))
    return _typed_readings(PIECE.findall(_REMARK.sub(_weekday_alone, text)))


def _weekday_alone(remark: re.Match[str]) -> str:
    """Words in brackets, such as "(tentative)", leave a date as it is. A weekday there must fit."""
    return remark[0] if vocabulary.meaning("weekdays", remark[0]) else " "


def _with_dotted_month(found: re.Match[str]) -> str:
    """Listopad is October in Croatian and November in Polish. Only Croatian puts a dot after the day."""
    month = vocabulary.phrases("dotted_months").get(found[2])
    return f"{found[1]} {MONTHS[int(month) - 1].lower()}" if month else found[0]


def _typed_readings(pieces: list[str]) -> dict[str, date]:
    digits = [piece for piece in pieces if piece.isdecimal()]
    names = [p for p in pieces if not p.isdecimal() and p not in vocabulary.phrases("date_fillers")]
    months = [name for name in names if name in vocabulary.phrases("months")]
    if len(digits) == 2 and months:
        names.remove(months[-1])  # The last, as "mar" is a Tuesday before it is March.
        day_, year = reversed(digits) if len(digits[0]) == 4 else digits
        found = _valid({"": (year, vocabulary.phrases("months")[months[-1]], day_)})
    elif len(digits) == 3:
        first, second, third = digits
        if len(first) == 4 or "年" in pieces:
            found = _valid({"": digits})
        else:
            found = _valid({"dmy": (third, second, first), "mdy": (third, first, second)})
            found |= _valid({"ymd": digits}) if all(len(each) == 2 for each in digits) else {}
    else:
        return {}
    if not names:
        return found
    languages = vocabulary.by_language("weekdays").values()
    weekdays = {int(own[name]) for name in names for own in languages if name in own}
    return {order: when for order, when in found.items() if when.isoweekday() in weekdays}


def _valid(candidates: dict[str, Iterable[str]]) -> dict[str, date]:
    found = {}
    for order, (year, month, day_) in candidates.items():
        if len(year) not in (2, 4) or len(month) > 2 or len(day_) > 2:
            continue
        century = 0 if len(year) == 4 else 2000 if int(year) < _CENTURY_PIVOT else 1900
        try:
            found[order] = date(century + int(year), int(month), int(day_))
        except ValueError:
            continue
    return found

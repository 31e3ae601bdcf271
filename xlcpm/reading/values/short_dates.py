"""Dates that leave something out: their year, or what the other end of their range says."""

from __future__ import annotations

import re
from datetime import date
from functools import lru_cache
from itertools import product

from xlcpm.common.cells import Value
from xlcpm.reading.values import dates, vocabulary
from xlcpm.reading.values.text import fold, narrow

_NUMBER = re.compile(r"\d+")
# `3-6` may be weeks and `1.5` a number, so a dash or a dot needs a leading zero, or a dot at the end.
_DAY_AND_MONTH = re.compile(r"\d/\d|\d\. ?\d\d?\.|\b0\d[.-]\d\d|\d\d[.-]0\d|\d ?[月월] ?\d")
_MONTH_FIRST = re.compile("[月월]")
_ALL_KINDS_OF_YEAR = range(2000, 2028)
"""In these years each day, even 29 February, falls on each weekday."""
_LONGEST = 40


def in_year(text: str, year: int) -> dict[str, date]:
    """As `dates.readings`, for a text that lacks its year. A weekday in it must fit.

    >>> in_year("Fri 3/5", 2027)
    {'mdy': datetime.date(2027, 3, 5)}
    """
    found = dates.readings(f"1 {text} {year}" if is_month(text) else f"{text} {year}")
    if _MONTH_FIRST.search(text):
        return {"": found["mdy"]} if "mdy" in found else {}
    return found


def is_month(text: str) -> bool:
    return vocabulary.meaning("months", text) is not None


def lacks_year(value: Value) -> bool:
    """
    >>> [lacks_year(text) for text in ("3 Mar", "3/14", "14.3.", "1.5", "3-6", "Mar 2027")]
    [True, True, True, False, False, False]
    """
    return isinstance(value, str) and len(value) < _LONGEST and bool(days_and_months(value))


def is_a_day(value: Value) -> bool:
    """Whether it is a date, with its year or without."""
    return dates.is_date(value) or lacks_year(value)


@lru_cache(maxsize=4096)
def days_and_months(text: str) -> dict[str, tuple[int, int]]:
    """The month and the day of a date that lacks its year, under each order that it can be read in."""
    numbers = _NUMBER.findall(text)
    is_short = is_month(text) or (0 < len(numbers) <= 2 and all(len(number) <= 2 for number in numbers))
    if not is_short or (len(numbers) == 2 and not _DAY_AND_MONTH.search(narrow(text))):
        return {}
    found = (pair for year in _ALL_KINDS_OF_YEAR for pair in in_year(text, year).items())
    return {order: (when.month, when.day) for order, when in found}


def has_weekday(text: str) -> bool:
    """Whether a date that lacks its year fits only some years."""
    return len({tuple(in_year(text, year)) for year in _ALL_KINDS_OF_YEAR[::4]}) > 1


def completed_range(first: str, last: str) -> tuple[str, str] | None:
    """The two ends of a range of dates, each with what only the other one says.

    >>> completed_range("Jan 4", "15, 2027"), completed_range("3", "7 March")
    (('Jan 4, 2027', 'Jan 15, 2027'), ('3 March', '7 March'))
    """
    first = _without_preposition(first)
    if dates.is_date(first) and dates.is_date(last):
        return first, last
    heads = [first[: piece.start()] for piece in dates.PIECE.finditer(first)]
    tails = [last[piece.end() :] for piece in dates.PIECE.finditer(last)][::-1]
    pairs = [(first + tail, head + last) for head, tail in product(heads, tails)]
    alike = [pair for pair in pairs if _shape(pair[0]) == _shape(pair[1])]
    if whole := next((pair for pair in alike if all(map(dates.is_date, pair))), None):
        return _across_new_year(*whole, has_own_year=dates.is_date(first))
    return next((pair for pair in alike if all(map(lacks_year, pair))), None)


def _without_preposition(text: str) -> str:
    word, _, rest = text.partition(" ")
    return rest if vocabulary.meaning("words", word) == "since" else text


def _shape(text: str) -> list[tuple[bool, bool]]:
    pieces = dates.PIECE.findall(fold(text))
    return [(piece.isdecimal(), piece.isdecimal() and len(piece) > 2) for piece in pieces]


def _across_new_year(first: str, last: str, has_own_year: bool) -> tuple[str, str]:
    """In `28 Dec - 3 Jan 2027`, the end that borrows its year lies in another one."""
    starts, finishes = dates.readings(first), dates.readings(last)
    both = [(starts[order], finishes[order]) for order in starts if order in finishes]
    if not both or not all(start.month > finish.month for start, finish in both):
        return first, last
    year = both[0][0].year
    if has_own_year:
        return first, last.replace(str(year), str(year + 1))
    return first.replace(str(year), str(year - 1)), last

"""What kind of thing a column holds, judged by a sample of its values."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import islice

from xlcpm.common.cells import Unreadable, Value
from xlcpm.common.exact import Number
from xlcpm.reading.values import dates, vocabulary
from xlcpm.reading.values.durations import Unit, unit_named
from xlcpm.reading.values.majorities import half, most
from xlcpm.reading.values.short_dates import lacks_year
from xlcpm.reading.values.text import text_of

_SAMPLE = 40
_DAY_ZERO = frozenset(
    ("1900-01-00", "1/0/1900", "1/0/00", "00/01/1900", "00.01.1900", "0-Jan-00", "12/30/1899")
)
"""What a spreadsheet shows for a formula that copies an empty date."""
_MOST_PERIODS = 10_000
"""A larger number under Start is a date that has lost its format."""


def is_placeholder(value: Value) -> bool:
    """Whether a cell only stands where something will be: a dash, "TBD", or a template's word "date"."""
    return value is None or (
        isinstance(value, str)
        and (
            vocabulary.says_nothing(value.strip("?") or "-")
            or value in _DAY_ZERO
            or vocabulary.meaning("words", value) == "undecided"
            or vocabulary.meaning("headers", value) == "date"
        )
    )


def period(value: Value) -> float | None:
    """The number of a week or a day of the project.

    >>> period("3"), period("Week 12"), period("W2"), period("2027-03-01")
    (3.0, 12.0, 2.0, None)
    """
    text = text_of(value)
    word = text.rstrip("0123456789.")
    if isinstance(value, bool) or (word and not period_unit(word)):
        return None
    digits = text[len(word) :]
    if any(map(str.isdecimal, word)) or not digits.replace(".", "", 1).isdecimal():
        return None
    return float(digits) if float(digits) < _MOST_PERIODS else None


def period_unit(value: Value) -> Unit | None:
    """What a period such as `W3` or `M3` counts."""
    word = text_of(value).rstrip("0123456789. ")
    if vocabulary.meaning("words", word) == "week_number":
        return Unit("week")
    return Unit("month") if word == "M" else unit_named(word)


def marks_a_time(value: Value) -> bool:
    """Whether a cell could head a column of a bar chart: a date, a month, or `Week 3`."""
    is_named_period = isinstance(value, str) and value[:1].isalpha() and period(value) is not None
    return dates.is_date(value) or is_named_period or vocabulary.meaning("months", value) is not None


def may_take(days: int, duration: Number) -> bool:
    """Whether two dates that lie so many days apart could be the ends of a duration, weekends or not."""
    return duration - 1 <= days <= duration * 7 / 5 + 2


def holds_dates(values: Iterable[Value], is_headed_so: bool = False) -> bool:
    """Under a header that says so, months, dates with no year, and Excel's numbers and errors count too."""
    sample = filled_sample(values)
    if not is_headed_so:
        return most(sum(map(dates.is_date, sample)), len(sample))
    readable = [value for value in sample if not isinstance(value, Unreadable)]
    fitting = sum(bool(dates.readings(v) or dates.month_of(v) or lacks_year(v)) for v in readable)
    return bool(sample) and half(fitting, len(readable))


def holds_periods(values: Iterable[Value]) -> bool:
    sample = filled_sample(values)
    return most(sum(period(value) is not None for value in sample), len(sample))


def filled_sample(values: Iterable[Value]) -> Sequence[Value]:
    return list(islice((value for value in values if not is_placeholder(value)), _SAMPLE))

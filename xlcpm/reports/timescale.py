"""The time axis of a bar chart: a bounded number of columns, under headings that suit the span."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from datetime import date
from fractions import Fraction
from itertools import count, groupby, pairwise
from typing import Literal, NamedTuple

from xlcpm.common.exact import Number, show
from xlcpm.common.fitting import text_width
from xlcpm.common.shapes import POINTS_PER_CHARACTER
from xlcpm.common.wording import MONTHS, WEEKDAYS

MOST_COLUMNS = 200
HEADING_SIZE = 9
"""The size of type that the headings are cut for."""

_PIXELS = 840
_DIGIT_PIXELS = 7
"""A digit is this wide in the font that columns are measured in."""
_MARGIN = Fraction(51, 50)
_FEWEST_PERIODS = 5
_MOST_DAYS = 42
_MOST_PERIODS = 28
_DAYS_IN_400_YEARS = 146_097

ScaleUnit = Literal["days", "weeks", "months", "quarters", "years", "numbers"]


class Heading(NamedTuple):
    text: str
    """It is empty where there is no room."""
    first: int
    """Columns count from 0."""
    columns: int


class TimeScale(NamedTuple):
    """Times are days from the project's beginning. Column `i` runs from `edges[i]` to `edges[i + 1]`."""

    unit: ScaleUnit
    """What the lower headings count. `numbers` stand for the left edge of their columns."""
    edges: Sequence[float]
    upper: Sequence[Heading]
    lower: Sequence[Heading]
    pixels: int
    """The width of one column."""

    @property
    def columns(self) -> int:
        return len(self.edges) - 1

    @property
    def column_width(self) -> float:
        """Gives the width of one column in characters."""
        return self.pixels / _DIGIT_PIXELS

    @property
    def column_points(self) -> float:
        return self.column_width * POINTS_PER_CHARACTER

    @property
    def shows_days(self) -> bool:
        """Whether each column lies within one day."""
        return all(math.ceil(right) - math.floor(left) == 1 for left, right in pairwise(self.edges))

    def starting(self, time: float) -> int:
        """The column in which work that starts at this time begins."""
        return bisect_right(self.edges, time) - 1

    def ending(self, time: float) -> int:
        """The column in which work that finishes at this time ends."""
        return bisect_left(self.edges, time) - 1

    def position(self, time: float) -> float:
        """A time within the scale, as columns from its left edge."""
        column = min(self.starting(time), self.columns - 1)
        left, right = self.edges[column : column + 2]
        return column + (time - left) / (right - left)


def time_scale(
    end: Number,
    start: date | None = None,
    whole_days: bool = True,
    most_columns: int = MOST_COLUMNS,
    counted_in: str = "day",
    first: int = 0,
) -> TimeScale:
    """A scale from 0 to a little past `end`. Days are split into parts only if `whole_days` is false.

    >>> [time_scale(days, date(2027, 3, 1)).unit for days in (21, 120, 400, 1826, 9000)]
    ['days', 'weeks', 'months', 'quarters', 'years']
    >>> [heading.text for heading in time_scale(130).lower][:3]
    ['0', '5', '10']
    """
    if start is None:
        return _numbered(end, whole_days, most_columns, f"{counted_in.capitalize()}s", first)
    origin = start.toordinal()
    days = math.floor(end * _MARGIN) + 1
    if days <= min(_MOST_DAYS, most_columns):
        parts = next(n for n in (8, 4, 2, 1) if n == 1 or (not whole_days and n * days <= most_columns))
        return _dated("days", origin, range(max(days, _FEWEST_PERIODS) + 1), parts)
    mondays = range(-start.weekday(), days + 7, 7)
    if len(mondays) - 1 <= min(_MOST_PERIODS, most_columns // 7):
        return _dated("weeks", origin, mondays, 7)
    months = next(n for n in _month_steps() if days <= 30 * n * (_MOST_PERIODS - 1) * (0.8 if n > 3 else 1))
    firsts = _firsts_of_months(start, days, months)
    unit: ScaleUnit = "months" if months == 1 else "quarters" if months == 3 else "years"
    return _dated(unit, origin, firsts, max(1, min(28, most_columns // (len(firsts) - 1))))


def _round_numbers(exponent: int) -> Iterator[Fraction]:
    return (digit * Fraction(10) ** power for power in count(exponent) for digit in (1, 2, 5))


def _month_steps() -> Iterator[int]:
    yield from (1, 3)
    yield from (12 * int(years) for years in _round_numbers(0))


def _firsts_of_months(start: date, days: int, step: int) -> list[int]:
    """The last month may lie past the year 9999, so all are counted within the calendar's 400-year cycle."""
    month = (12 * start.year + start.month - 1) // step * step
    firsts: list[int] = []
    while not firsts or firsts[-1] < days:
        cycles, year = divmod(month // 12, 400)
        first = date(400 + year, month % 12 + 1, 1)
        firsts.append((first - start).days + (cycles - 1) * _DAYS_IN_400_YEARS)
        month += step
    return firsts


def _dated(unit: ScaleUnit, origin: int, periods: Sequence[int], parts: int) -> TimeScale:
    def day(time: float) -> date:
        return date.fromordinal(min(max(origin + math.floor(time), 1), date.max.toordinal()))

    edges: list[float] = []
    for left, right in pairwise(periods):
        steps = ((right - left) * part / parts for part in range(parts))
        edges += [left + (step if unit == "days" else round(step)) for step in steps]
    pixels = round(_PIXELS / len(edges))
    names = [_period_names(unit, day(left)) for left in periods[:-1]]
    # One wording for all, as a row of `Fri 5` beside `10` looks like a fault.
    texts = next(
        (row for row in zip(*names, strict=True) if all(_fits(text, parts * pixels) for text in row)),
        [choices[-1] for choices in names],
    )
    lower = [Heading(text, number * parts, parts) for number, text in enumerate(texts)]
    upper = _runs([_wider_names(unit, day(edge)) for edge in edges], pixels)
    return TimeScale(unit, [*edges, periods[-1]], upper, lower, pixels)


def _period_names(unit: ScaleUnit, day: date) -> tuple[str, ...]:
    """Gives the wordings from the longest to the shortest."""
    weekday, month = WEEKDAYS[day.weekday()], MONTHS[day.month - 1]
    return {
        "days": (f"{weekday} {day.day}", f"{weekday[0]} {day.day}", str(day.day)),
        "weeks": (f"{day.day} {month}", str(day.day)),
        "months": (month, month[0]),
        "quarters": (f"Q{(day.month + 2) // 3}",),
        "years": (str(day.year),),
    }[unit]


def _wider_names(unit: ScaleUnit, day: date) -> tuple[str, ...]:
    if unit in ("days", "weeks"):
        return f"{MONTHS[day.month - 1]} {day.year}", MONTHS[day.month - 1]
    return ("Years",) if unit == "years" else (str(day.year),)


def _runs(names: Sequence[tuple[str, ...]], pixels: int) -> list[Heading]:
    """A heading for each run of columns that have the same names, in the longest wording that fits."""
    headings, first = [], 0
    for choices, run in groupby(names):
        columns = len(list(run))
        text = next((text for text in choices if _fits(text, columns * pixels)), "")
        headings.append(Heading(text, first, columns))
        first += columns
    return headings


def _numbered(end: Number, whole_days: bool, most_columns: int, units: str, first: int) -> TimeScale:
    span = end or 1
    for step in _round_numbers(0 if whole_days else math.floor(math.log10(span)) - 2):
        periods = max(math.floor(span * _MARGIN / step) + 1, _FEWEST_PERIODS)
        if periods > min(_MOST_PERIODS, most_columns):
            continue
        splits = (n for n in (20, 10, 5, 4, 2) if not whole_days or step % n == 0)
        parts = next((n for n in splits if n * periods <= most_columns), 1)
        pixels = round(_PIXELS / (periods * parts))
        lower = [Heading(show(period * step + first), period * parts, parts) for period in range(periods)]
        if all(_fits(heading.text, parts * pixels) for heading in lower) or periods == _FEWEST_PERIODS:
            break
    edges = [float(column * step / parts) for column in range(periods * parts + 1)]
    upper = _runs([(units if first else f"{units} from the start", units)] * (len(edges) - 1), pixels)
    return TimeScale("numbers", edges, upper, lower, pixels)


def _fits(text: str, pixels: int) -> bool:
    return text_width(text) * _DIGIT_PIXELS * HEADING_SIZE / 11 + 5 <= pixels

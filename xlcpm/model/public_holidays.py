"""A country's public holidays and its working week, from the `holidays` package."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Iterable
from datetime import date, timedelta
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from xlcpm.common.errors import InputError, Problem
from xlcpm.model.records import Calendar

if TYPE_CHECKING:
    from holidays import HolidayBase

YEARS_BEFORE = 10
"""A missed deadline puts late times before the project's start."""
YEARS_AFTER = 75


class RegionalHoliday(NamedTuple):
    day: date
    name: str
    regions: list[str]
    """The codes of the regions that take it off, such as `GB-ENG`."""


def years_around(start: date) -> range:
    """The years for which holidays that come every year are worked out."""
    return range(
        max(start.year - YEARS_BEFORE, date.min.year), min(start.year + YEARS_AFTER, date.max.year) + 1
    )


def public_holidays(calendar: Calendar, start: date) -> frozenset[date]:
    """The holidays of the calendar's country around a project's start, as far as they are known."""
    return frozenset(_around(calendar, start))


def working_weekends(calendar: Calendar, start: date) -> frozenset[date]:
    """The weekend days that the country works to make up for a long holiday, as China does.

    A shift pattern, or a week that is shorter than the country's, does not follow them.
    """
    known = _around(calendar, start)
    days = frozenset(known.weekend_workdays - known.keys())
    if not days or calendar.pattern or not calendar.weekdays >= working_week(calendar, start):
        return frozenset()
    return days


def working_week(calendar: Calendar, start: date) -> frozenset[int]:
    """The weekdays that are no weekend in the calendar's country. Monday is 0."""
    known = _around(calendar, start)
    monday = start - timedelta(start.weekday())
    return frozenset(
        n for n in range(min(7, (date.max - monday).days + 1)) if not known.is_weekend(monday + timedelta(n))
    )


def is_partly_known(code: str, year: int) -> bool:
    """Whether the package warns that it lacks some of a year's holidays, as past its lunar tables."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", UserWarning)
        _holidays(code, [year])
    return bool(caught)


def holidays_of_most_regions(code: str, years: range) -> list[RegionalHoliday]:
    """The days that a country's bare code leaves out, though most of its regions take them off."""
    if "-" in code:
        return []
    country = _load(code, years)
    names: dict[date, str] = {}
    regions = defaultdict(list)
    for region in (f"{code}-{part}" for part in country.subdivisions):
        for day, name in _load(region, years).items():
            names.setdefault(day, name)
            regions[day].append(region)
    return [
        RegionalHoliday(day, names[day], regions[day])
        for day in sorted(regions.keys() - country.keys())
        if 2 * len(regions[day]) > len(country.subdivisions)
    ]


def _around(calendar: Calendar, start: date) -> HolidayBase:
    try:
        return _load(calendar.country or "", years_around(start))
    except NotImplementedError:
        message = f'no public holidays are known for "{calendar.country}". Use a code such as US or DE-BY.'
        raise InputError(Problem(message, calendar.cell)) from None


@lru_cache(maxsize=256)
def _load(code: str, years: range) -> HolidayBase:
    with warnings.catch_warnings():
        # Most of these years lie long after the project's end. `is_partly_known` asks about its own.
        warnings.simplefilter("ignore")
        return _holidays(code, years)


def _holidays(code: str, years: Iterable[int]) -> HolidayBase:
    import holidays

    country, _, region = code.partition("-")
    return holidays.country_holidays(
        country, subdiv=region or None, years=years, expand=False, language="en_US"
    )

"""A country's public holidays, from the `holidays` package."""

from __future__ import annotations

import warnings
from datetime import date
from functools import lru_cache

from xlcpm.common.errors import InputError, Problem
from xlcpm.model.records import Calendar

YEARS_BEFORE = 10
"""A missed deadline puts late times before the project's start."""
YEARS_AFTER = 75


def public_holidays(calendar: Calendar, start: date) -> frozenset[date]:
    """The holidays of the calendar's country around a project's start, as far as they are known."""
    try:
        return _load(calendar.country or "", start.year)
    except NotImplementedError:
        message = f'no public holidays are known for "{calendar.country}". Use a code such as US or DE-BY.'
        raise InputError(Problem(message, calendar.cell)) from None


@lru_cache(maxsize=16)
def _load(code: str, year: int) -> frozenset[date]:
    import holidays

    country, _, region = code.partition("-")
    years = range(max(year - YEARS_BEFORE, date.min.year), min(year + YEARS_AFTER, date.max.year) + 1)
    with warnings.catch_warnings():
        # The package warns of years that its lunar tables do not reach, long after any project has ended.
        warnings.simplefilter("ignore")
        return frozenset(holidays.country_holidays(country, subdiv=region or None, years=years))

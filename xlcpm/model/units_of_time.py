"""How long each unit of time is taken to be. Weeks and months are those of MS Project."""

from __future__ import annotations

from fractions import Fraction

from xlcpm.common.exact import Number, exact

WORKING_DAYS = {"day": 1, "week": 5, "month": 20, "year": 240}
ELAPSED_DAYS = {"day": 1, "week": 7, "month": 30, "year": 365}
PER_HOUR = {"hour": 1, "minute": 60, "second": 3600}


def working_days_in(unit: str, hours_per_day: Number) -> Number:
    """A unit that has no known length counts as a day.

    >>> working_days_in("week", 8), working_days_in("hour", 8)
    (5, Fraction(1, 8))
    """
    if unit in PER_HOUR:
        return exact(Fraction(1, PER_HOUR[unit]) / exact(hours_per_day))
    return WORKING_DAYS.get(unit, 1)

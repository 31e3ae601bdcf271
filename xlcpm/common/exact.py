"""Exact numbers: how floats become fractions, and how fractions are shown."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache

from xlcpm.common.errors import InputError

Number = int | Fraction

_DIGITS_OF_EXCEL = 15
_LARGEST_SIMPLE_DENOMINATOR = 1440  # minutes in a day


def exact(value: Number | float) -> Number:
    """The number that a float was meant to be, as an int where it is whole.

    >>> exact(0.1 + 0.2), exact(1 / 3), exact(4.0)
    (Fraction(3, 10), Fraction(1, 3), 4)
    """
    if isinstance(value, float):
        return int(value) if value.is_integer() else _from_float(value)
    try:
        return int(value) if value.denominator == 1 else value
    except AttributeError:  # A Decimal, or one of numpy's short floats.
        return exact(_from_text(str(value)))


def _from_text(shown: str) -> Fraction:
    try:
        return Fraction(shown)
    except ValueError:
        raise InputError(f'"{shown}" stands where a number belongs. Correct it.') from None


@lru_cache(maxsize=4096)
def _from_float(value: float) -> Number:
    shown = f"{value:.{_DIGITS_OF_EXCEL}g}"
    decimal = _from_text(shown)
    simple = decimal.limit_denominator(_LARGEST_SIMPLE_DENOMINATOR)
    return exact(simple if f"{float(simple):.{_DIGITS_OF_EXCEL}g}" == shown else decimal)


def ratio(numerator: int, denominator: int) -> Number:
    """An exact quotient, as an int where it is whole."""
    whole, rest = divmod(numerator, denominator)
    return Fraction(numerator, denominator) if rest else whole


def plain(number: Number | float) -> int | float:
    """A number as JSON and cells can hold it."""
    if isinstance(number, float):
        number = exact(number)
    return int(number) if number.denominator == 1 else float(number)


def show(number: Number | float) -> str:
    """A number for a sentence: three decimals at most, but never 0 for what is not 0.

    >>> show(128500), show(Fraction(13, 6)), show(Fraction(1, 100000)), show(0.5)
    ('128,500', '2.167', '0.00001', '0.5')
    """
    number = exact(number)
    if number.denominator == 1:
        return f"{int(number):,}"
    decimals = 3
    while abs(number) * 10**decimals < 1:
        decimals += 1
    return f"{float(number):,.{decimals}f}".rstrip("0").rstrip(".")

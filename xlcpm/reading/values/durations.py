"""Durations and lags: `4`, `2,5`, `3 days?`, `3d 2h`, `3ed`."""

from __future__ import annotations

import re
from dataclasses import dataclass
from datetime import date, time, timedelta
from fractions import Fraction
from typing import NamedTuple

from xlcpm.common.cells import Value
from xlcpm.common.exact import Number, exact
from xlcpm.model.units_of_time import ELAPSED_DAYS, PER_HOUR, WORKING_DAYS
from xlcpm.reading.values import ceilings, numbers, vocabulary
from xlcpm.reading.values.findings import BadValueError
from xlcpm.reading.values.text import fault_of, is_blank, narrow, quoted, squash, text_of

_PART = re.compile(r"(\d+ +\d+/\d+|[\d.,](?:[\d.,/]|[' ](?=\d{3})|[eE][+-]?(?=\d+$))*) *([^\d]*)")
_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d))?")
_ISO = re.compile(r"PT(\d{1,9})H(\d\d?)M(\d\d?)S")
_VULGAR_FRACTION = re.compile(r"(?<=\d)(?=[¼½¾⅓⅔])")
_LONGEST = 80


class Unit(NamedTuple):
    name: str
    elapsed: bool = False


DAY = Unit("day")


class Span(NamedTuple):
    length: Number
    elapsed: bool = False
    in_hours: Number = 0
    """The part of the length that was typed in working hours, and so depends on the length of the day."""


def unit_named(text: str) -> Unit | None:
    key = squash(text)
    if name := vocabulary.phrases("units").get(key):
        return Unit(name)
    name = vocabulary.phrases("elapsed_units").get(key)
    return Unit(name, elapsed=True) if name else None


@dataclass(frozen=True)
class Scale:
    """How the times in one column become the project's own."""

    hours_per_day: Number = 8
    bare: Unit = DAY
    """What a number without a unit counts."""
    base: Unit = DAY
    """What the project counts in."""
    decimal_mark: str | None = None
    every_day: bool = False
    """Whether the table's dates show that a week has seven days."""
    has_days_off: bool = False
    """Whether elapsed time differs from working time, so that an elapsed week has 7 days."""

    def duration(self, value: Value) -> Span:
        span = self.span(value)
        if span.length < 0:
            raise BadValueError(f"the duration {quoted(value)} is negative. Write 0 or more.")
        return span

    def span(self, value: Value) -> Span:
        """A length of time, which may be negative."""
        parts = self._parts(value)
        if len({unit.elapsed for _, unit in parts}) > 1:
            raise BadValueError(f"{quoted(value)} mixes elapsed and working time. Use one of them.")
        length = exact(sum(self._convert(amount, unit) for amount, unit in parts))
        size = max(length, -length)
        if size > ceilings.LONGEST_TIME:
            raise BadValueError(
                f"{quoted(value)} is too long a time: the limit is {ceilings.LONGEST_TIME:,}."
            )
        if 0 < size < ceilings.SHORTEST_TIME:
            raise BadValueError(f"{quoted(value)} is too short a time to schedule. Write 0, or round it.")
        clocked = (self._convert(n, unit) for n, unit in parts if unit.name in PER_HOUR and not unit.elapsed)
        return Span(length, parts[0][1].elapsed, exact(sum(clocked)))

    def on_a_day_of(self, hours: Number | None, length: Number, in_hours: Number) -> Number:
        """A length again, for a calendar whose working day has so many hours."""
        if not (in_hours and hours):
            return length
        return exact(length + in_hours * (Fraction(self.hours_per_day) / hours - 1))

    def one(self, unit: Unit) -> Number:
        """What one of a unit comes to."""
        return exact(self._convert(1, unit))

    def quietly(self, value: Value) -> Span | None:
        """The length of time in a cell, or None if it holds none."""
        try:
            return self.span(value)
        except BadValueError:
            return None

    def _convert(self, amount: Number, unit: Unit) -> Number:
        base = self.base._replace(elapsed=True) if unit.elapsed and self.has_days_off else self.base
        return amount if unit == base else amount * self._days(unit) / self._days(base)

    def _days(self, unit: Unit) -> Fraction:
        if unit.name in PER_HOUR:
            return Fraction(1, PER_HOUR[unit.name]) / (24 if unit.elapsed else self.hours_per_day)
        return Fraction((ELAPSED_DAYS if unit.elapsed or self.every_day else WORKING_DAYS)[unit.name])

    def _parts(self, value: Value) -> list[tuple[Number, Unit]]:
        if isinstance(value, int | float) and not isinstance(value, bool):
            return [(numbers.from_cell(value), self.bare)]
        if isinstance(value, time):
            value = timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
        if isinstance(value, timedelta):
            return [(round(value.total_seconds()), Unit("second"))]
        if isinstance(value, date):
            raise BadValueError(
                f"this is a date ({text_of(value)}), not a length of time. "
                "Format the cell as a number and type it again."
            )
        text = text_of(value)
        parts = self._typed_parts(text) if len(text) <= _LONGEST else None
        if not parts:
            raise BadValueError(
                f"{quoted(value)} is not a length of time. "
                "Write a number, or a number and a unit: 4, 2.5, 16h, 2w."
            )
        return parts

    def _typed_parts(self, text: str) -> list[tuple[Number, Unit]] | None:
        # MS Project marks an estimate with `?`, Smartsheet with `~`, and P6 a computed value with `*`.
        text = narrow(_VULGAR_FRACTION.sub(" ", text)).strip("?~* ")
        sign = -1 if text.startswith("-") else 1
        text = text[1:].lstrip() if text.startswith(("-", "+")) else text
        if clock := _CLOCK.fullmatch(text) or _ISO.fullmatch(text):
            hours, minutes, seconds = (int(part or 0) for part in clock.groups())
            return [(sign * (hours * 3600 + minutes * 60 + seconds), Unit("second"))]
        if vocabulary.meaning("headers", text) == "milestone":
            return [(0, self.bare)]
        all_elapsed = bool(re.match(r"e\d", text))  # Smartsheet's form: e3d.
        text = text.removeprefix("e") if all_elapsed else text
        found = _PART.findall(text) if _PART.match(text) else []
        parts: list[tuple[Number, Unit]] = []
        for digits, word in found:
            amount = numbers.from_text(digits, self.decimal_mark)
            unit = self._unit(word.strip(), first=not parts) if word or len(found) > 1 else self.bare
            if amount is None or unit is None or (parts and self._days(unit) >= self._days(parts[-1][1])):
                return None
            parts.append((sign * amount, unit._replace(elapsed=True) if all_elapsed else unit))
        return parts

    def _unit(self, word: str, first: bool) -> Unit | None:
        if word.casefold() == "m":
            if not first:
                return Unit("minute")
            if self.bare.name not in ("minute", "month"):
                raise BadValueError('"m" could mean minutes or months. Write "min" or "mo".')
            return self.bare
        return None if word.endswith(("-", "+")) else unit_named(word)


def read_duration(value: Value, hours_per_day: Number = 8) -> Number:
    """The days in one cell. Raises `BadValueError`, which names no cell: the caller knows which it is.

    >>> read_duration("3d 2h")
    Fraction(13, 4)
    """
    if fault := fault_of(value):
        raise BadValueError(fault)
    if is_blank(value):
        raise BadValueError("the duration is missing. Give one: 0 makes a milestone.")
    return Scale(hours_per_day).duration(value).length

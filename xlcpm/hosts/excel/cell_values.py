"""Turns what Excel hands over into the values that the same cells have in a file."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Callable, Iterable, Mapping
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import islice
from typing import Any

from xlcpm.common.cells import Unreadable, Value
from xlcpm.hosts.files.number_formats import meaning
from xlcpm.hosts.files.serials import from_serial, without_midnight

# By the numbers of Excel's XlCVError. COM sends them as integers, added to a base.
_ERRORS = {
    2000: "#NULL!",
    2007: "#DIV/0!",
    2015: "#VALUE!",
    2023: "#REF!",
    2029: "#NAME?",
    2036: "#NUM!",
    2042: "#N/A",
    2045: "#SPILL!",
    2050: "#CALC!",
}
_ERROR_TEXTS = frozenset(_ERRORS.values())
_COM_ERROR_BASE = -2146828288
_ERROR_NUMBERS = range(2000, 2100)
_LARGEST_EXACT_WHOLE = 2**53
_COM_DAY_ZERO = datetime(1899, 12, 30)
_COM_DAY_OF_1904 = 1462


def from_shim(value: Any) -> Value:
    """A value as the shim's `Encoded` writes it.

    >>> from_shim(4.0), from_shim("#N/A"), from_shim([2042])
    (4, '#N/A', Unreadable(error='#N/A'))
    """
    return _error(*value) if isinstance(value, list) else _plain(value)


def from_xlwings(value: Any) -> Value:
    """A value in a formula's argument. xlwings spells out the errors that it knows.

    >>> from_xlwings(Decimal("2.50")), from_xlwings("#N/A"), from_xlwings(-2146826243)
    (2.5, Unreadable(error='#N/A'), Unreadable(error='#SPILL!'))
    """
    if value in _ERROR_TEXTS:
        return Unreadable(value)
    if isinstance(value, int) and value - _COM_ERROR_BASE in _ERROR_NUMBERS:
        return _error(value - _COM_ERROR_BASE)
    return _plain(value)


def _plain(value: Any) -> Value:
    if isinstance(value, float | Decimal):
        number = float(value)
        return int(number) if number.is_integer() and abs(number) < _LARGEST_EXACT_WHOLE else number
    if isinstance(value, datetime):
        return without_midnight(value)
    return value if isinstance(value, str | int | date | time | timedelta) else None


def _error(number: int) -> Unreadable:
    return Unreadable(_ERRORS.get(number, "an error"))


class Area:
    """The filled part of a range, as the shim's `Described` tells of it."""

    def __init__(self, described: Mapping[str, Any], date1904: bool) -> None:
        self._described = described
        self._date1904 = date1904
        self.in_one_piece: bool = described["pieces"] == 1
        self.sheet: str = described["sheet"]
        self.top: int = described["top"]
        self.left: int = described["left"]
        self.height: int = described["height"]
        self.width: int = described["width"]

    def __repr__(self) -> str:
        return f"Area({self._described})"

    def block(self, handed: Iterable[Iterable[Any]], value_of: Callable[[Any], Value]) -> list[list[Value]]:
        """The area's values, from those that Excel has handed over for a range that begins with it."""
        rows = [list(map(value_of, islice(row, self.width))) for row in islice(handed, self.height)]
        for column, top, size, code in self._described["formats"]:
            if meaning(code) != "number":
                for row in rows[top - self.top : top - self.top + size]:
                    row[column - self.left] = self._as_formatted(row[column - self.left], code)
        return rows

    def _as_formatted(self, value: Value, code: str) -> Value:
        if isinstance(value, date):
            value = self._serial(value)
        if isinstance(value, bool) or not isinstance(value, int | float):
            return value
        return _plain(from_serial(value, code, self._date1904))

    def _serial(self, moment: date) -> float:
        """The number in the cell. COM makes a moment of it, even if it is 8:00 or 40 hours."""
        if not isinstance(moment, datetime):
            moment = datetime.combine(moment, time())
        days = (moment - _COM_DAY_ZERO) / timedelta(days=1)
        return days - _COM_DAY_OF_1904 if self._date1904 and days >= _COM_DAY_OF_1904 else days

    def placed(self, block: list[list[Value]]) -> list[list[Value]]:
        """The rows from A1 on, in which each value has its own address."""
        above: list[list[Value]] = [[] for _ in range(self.top - 1)]
        beside: list[Value] = [None] * (self.left - 1)
        return above + [beside + row for row in block]

    def number_format(self, row: int, column: int) -> str | None:
        """None for a cell that holds no number."""
        runs = self._described["formats"]  # Column by column, and from the top down.
        if after := bisect(runs, [column, row + 1]):
            at, top, size, code = runs[after - 1]
            if at == column and row < top + size:
                return str(code)
        return None

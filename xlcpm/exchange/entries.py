"""One record of a file, such as a row of an XER table or a task in XML, and the values in its fields."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from datetime import datetime
from fractions import Fraction
from functools import lru_cache
from typing import TypeVar

from xlcpm.common.exact import Number, exact
from xlcpm.common.wording import quote
from xlcpm.exchange.flaws import PlanFileError, damaged

T = TypeVar("T")

_NUMBER = re.compile(r"[+-]?(?:\d{1,20}(?:[.,]\d{0,30})?|[.,]\d{1,30})(?:[eE][+-]?\d{1,3})?", re.ASCII)
_LARGEST = 10**18
_MOMENT = re.compile(r"(\d{4})-(\d\d?)-(\d\d?)(?:[ T](\d\d?)[:.](\d\d)(?!\d).*)?", re.ASCII)
_NO_DATES = ("NA", "0001-01-01", "1969-12-31", "1970-01-01")
"""MS Project writes the first for a date that is not set, and other programs begin theirs with the others."""
_YEARS = range(1900, 3000)


class Entry:
    """A field that is missing counts as an empty one."""

    __slots__ = ("_fields", "_parts", "kind")

    def __init__(
        self, kind: str, fields: Mapping[str, str], parts: Mapping[str, Sequence[Entry]] | None = None
    ) -> None:
        self.kind, self._fields, self._parts = kind, fields, parts

    def __getitem__(self, field: str) -> str:
        return self._fields.get(field, "").strip()

    def parts(self, *path: str) -> Sequence[Entry]:
        """The records within it, at a path of names."""
        found = self._parts.get(path[0], ()) if self._parts else ()
        return [inner for each in found for inner in each.parts(*path[1:])] if path[1:] else found

    def is_on(self, field: str) -> bool:
        return self[field] in ("Y", "1", "true")

    def number(self, field: str) -> Number:
        number = _read_number(self[field] or "0")
        if number is None:
            raise self.fault(field, "a number")
        return number

    def when(self, field: str) -> datetime | None:
        """A date and its time, to the minute."""
        if not (text := self[field]) or text.startswith(_NO_DATES):
            return None
        if moment := _read_moment(text):
            return moment
        raise self.fault(field, f"a date from {_YEARS[0]} to {_YEARS[-1]}")

    def meaning(self, field: str, codes: Mapping[str, T]) -> T:
        if self[field] not in codes:
            raise self.fault(field, "a known code")
        return codes[self[field]]

    def fault(self, field: str, expected: str) -> PlanFileError:
        label = next(filter(None, map(self.__getitem__, ("task_code", "Name"))), None)
        where = f"{self.kind} {quote(label)}" if label else self.kind
        return damaged(f"{field} of {where} is {quote(self[field])}, which is not {expected}")


def decimal(number: Number, places: int = 6) -> str:
    """A number as both formats write it.

    >>> decimal(40), decimal(Fraction(1, 3))
    ('40', '0.333333')
    """
    return f"{float(number):.{places}f}".rstrip("0").rstrip(".")


@lru_cache(maxsize=4096)
def _read_number(text: str) -> Number | None:
    """P6 writes numbers as its computer does.

    >>> _read_number("2,5"), _read_number("4E-005"), _read_number("1E+099")
    (Fraction(5, 2), Fraction(1, 25000), None)
    """
    if not _NUMBER.fullmatch(text):
        return None
    number = Fraction(text.replace(",", "."))
    return exact(number) if abs(number) < _LARGEST else None


@lru_cache(maxsize=4096)
def _read_moment(text: str) -> datetime | None:
    if not (found := _MOMENT.fullmatch(text)):
        return None
    year, month, day, hour, minute = map(int, found.groups("0"))
    try:
        return datetime(year, month, day, hour, minute) if year in _YEARS else None
    except ValueError:
        return None

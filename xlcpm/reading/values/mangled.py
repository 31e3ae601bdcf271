"""What a cell of links may have said before Excel took it for a number or a date."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator
from datetime import date

from xlcpm.common.cells import Value
from xlcpm.reading.values.text import text_of

Unmangled = tuple[str, ...]

_DECIMAL = re.compile(r"(\d{1,15})\.(\d{1,15})")
_LOST_ZEROS = ("", "0", "00", "000")


def readings(value: Value, ids: Container[str]) -> list[Unmangled]:
    """The lists of IDs that Excel would store as this value. One ID alone comes before any list.

    >>> readings(1.2, {"1", "2", "20"}), readings(101102, {"101", "102"})
    ([('1', '2'), ('1', '20')], [('101', '102')])
    """
    found = [each for each in dict.fromkeys(_candidates(value)) if all(id_ in ids for id_ in each)]
    found = [each for each in found if len(set(each)) == len(each)]
    return [each for each in found if len(each) == 1] or found


def _candidates(value: Value) -> Iterator[Unmangled]:
    if isinstance(value, date):
        yield from _before_date(value)
    elif decimal := _DECIMAL.fullmatch(text_of(value)):
        whole, part = decimal.groups()
        for zeros in _LOST_ZEROS:
            yield (f"{whole}.{part}{zeros}",)
            yield whole, part + zeros
    elif isinstance(value, int | float) and 1000 <= value < 10**15:
        yield tuple(f"{int(value):,}".split(","))


def _before_date(when: date) -> Iterator[Unmangled]:
    """IDs such as `1-2` or `1.2.3`. As a list `1-2` is in doubt even as text, so no list is offered."""
    day, month, year = when.day, when.month, when.year % 100
    orders = [(day, month), (month, day), (day, month, year), (month, day, year), (year, month, day)]
    for numbers in [*orders, *([(month, year)] if day == 1 else [])]:
        for mark in "-./":
            yield (mark.join(map(str, numbers)),)
            yield (mark.join([str(numbers[0]), *(f"{number:02}" for number in numbers[1:])]),)


def date_remedy(when: date, ids: Container[str]) -> str:
    first, second = sorted((when.day, when.month))
    is_pair = str(first) in ids and str(second) in ids and first != second
    example = (
        f', as "{first}, {second}" for two activities or "{first}FS-{second}" for a lag' if is_pair else ""
    )
    remedy = f"Format the cell as text and type it again{example}."
    return f"Excel has turned this into a date ({text_of(when)}). {remedy}"

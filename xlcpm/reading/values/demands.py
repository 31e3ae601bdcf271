"""The text of a Resources cell: `Crane, Fitters[3]`, or MS Project's `Fitters[300%]`. And a capacity."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import cast

from xlcpm.common.cells import Value
from xlcpm.common.exact import Number, exact
from xlcpm.model.resources import Demand
from xlcpm.reading.values import numbers
from xlcpm.reading.values.contents import is_placeholder
from xlcpm.reading.values.findings import BadValueError
from xlcpm.reading.values.text import fault_of, narrow, quoted, text_of

_SEPARATOR = re.compile(r"(?:[,;\n、，；]|\s&&?\s|\s[+/]\s)(?![^\[]*\])")
_AMOUNT = re.compile(r"(.+?) *\[([^\[\]]*)\]")


def read_demands(value: Value) -> tuple[Demand, ...]:
    """What an activity holds. A resource that is named twice is held twice.

    >>> [tuple(demand) for demand in read_demands("Crane; Fitters[300%]")]
    [('Crane', 1), ('Fitters', 3)]
    """
    if fault := fault_of(value):
        raise BadValueError(fault)
    amounts: dict[str, Number] = {}
    for item in map(str.strip, _SEPARATOR.split(text_of(value))):
        if not is_placeholder(item):
            found = _AMOUNT.fullmatch(item)
            name, amount = (found[1], _amount(found[2], item)) if found else (item, 1)
            amounts[name] = amounts.get(name, 0) + amount
    return tuple(Demand(name, amount) for name, amount in amounts.items())


def read_capacity(value: Value) -> Number:
    """How much there is of a resource.

    >>> read_capacity(4.0), read_capacity("250%")
    (4, Fraction(5, 2))
    """
    if fault := fault_of(value):
        raise BadValueError(fault)
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    capacity = numbers.from_cell(cast(float, value)) if is_number else _number(text_of(value))
    if capacity is None or capacity < 0:
        raise BadValueError(f"{quoted(value)} is no capacity. Write how many there are, such as 4.")
    return capacity


def _amount(text: str, item: str) -> Number:
    if (number := _number(text)) is None:
        raise BadValueError(f"{quoted(item)} has no amount in its brackets. Write it as Fitters[3].")
    return number


def _number(text: str) -> Number | None:
    text = narrow(text).strip()
    number = numbers.from_text(text.removesuffix("%").strip())
    return exact(Fraction(number) / 100) if number and text.endswith("%") else number

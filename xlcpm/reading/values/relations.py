"""How two activities are linked: the type, and the least and greatest lag."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import NamedTuple, cast

from xlcpm.common.cells import Value
from xlcpm.common.exact import Number
from xlcpm.model import LinkType
from xlcpm.model.joins import lags_out_of_order
from xlcpm.reading.values import numbers, vocabulary
from xlcpm.reading.values.durations import Scale
from xlcpm.reading.values.findings import BadValueError
from xlcpm.reading.values.text import narrow, quoted, squash, text_of, words

_TYPE_AND_LAG = re.compile(r"(\D{2,40}?)[ =:(]*((?:[+-] ?)?\d[^()]*)\)?")
_LONGEST_TYPED_HEADER = 3


class Lag(NamedTuple):
    amount: Number = 0
    elapsed: bool = False
    in_hours: Number = 0
    is_share: bool = False
    """If so, `amount` is a share of the predecessor's duration."""


class Relation(NamedTuple):
    type: LinkType = "FS"
    least: Lag = Lag()
    most: Lag | None = None
    calendar: str | None = None

    @property
    def elapsed(self) -> bool:
        return self.least.elapsed or bool(self.most and self.most.elapsed)


PLAIN = Relation()
"""What a bare ID means. A relation that was spelt out is never this very object."""


def link_code(text: str, language: str | None = None) -> LinkType | None:
    """The type that two letters stand for. The table's language settles CC: SS in Spain, FF in Portugal."""
    key = squash(text)
    own = vocabulary.by_language("link_codes").get(language or "", {})
    return cast("LinkType | None", own.get(key) or vocabulary.phrases("link_codes").get(key))


def link_type(value: Value, language: str | None = None) -> LinkType | None:
    """The type in a cell of its own, in letters or in words."""
    text = text_of(value)
    return link_code(text, language) or cast("LinkType | None", vocabulary.meaning("link_types", text))


def split_type(value: Value, language: str | None = None) -> tuple[LinkType, str] | None:
    """The type in a cell of its own, and any lag that follows it.

    >>> split_type("Start to start"), split_type("FF = -2d"), split_type("Task")
    (('SS', ''), ('FF', '-2d'), None)
    """
    parts = _TYPE_AND_LAG.fullmatch(narrow(text_of(value)))
    found = link_type(parts[1] if parts else value, language)
    return (found, parts[2] if parts else "") if found else None


def type_in_header(text: str) -> LinkType | None:
    """The type of all the links under `SS predecessors` or `Predecessors (start to start)`."""
    spelt = words(text)
    codes = vocabulary.by_language("link_codes")["en"]
    named = [word for word in spelt if word in codes]
    if len(named) == 1 and len(spelt) <= _LONGEST_TYPED_HEADER and not any(map(str.isdecimal, spelt)):
        return link_code(named[0])
    return link_type(narrow(text).partition("(")[2])


def read_lag(value: Value, scale: Scale) -> Lag:
    text = narrow(text_of(value))
    if not text.endswith("%"):
        return Lag(*scale.span(value))
    digits = text.removesuffix("%").strip()
    elapsed = digits.endswith("e")
    percent = numbers.from_text(digits.removesuffix("e").lstrip("+- "), scale.decimal_mark)
    if percent is None:
        raise BadValueError(f"{quoted(value)} is not a lag. Write it as 2, -1, 3d or 50%.")
    return Lag(Fraction(-percent if text.startswith("-") else percent, 100), elapsed, is_share=True)


def check_range(least: Lag, most: Lag | None) -> None:
    """Refuses a least and a greatest lag that no link can have."""
    if most is None:
        return
    if least.elapsed != most.elapsed and least.amount and most.amount:
        raise BadValueError(
            "one of the lag and the maximum lag is elapsed time and the other is not. Use two links."
        )
    if least.is_share == most.is_share and most.amount < least.amount:
        scale = 100 if least.is_share else 1
        raise BadValueError(lags_out_of_order(least.amount * scale, most.amount * scale))

"""Numbers as people type them: decimal commas, thousands marks, fractions and currency signs."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable
from fractions import Fraction

from xlcpm.common.cells import Value
from xlcpm.common.exact import Number, exact
from xlcpm.reading.values import ceilings, vocabulary
from xlcpm.reading.values.findings import BadValueError
from xlcpm.reading.values.text import narrow, quoted, text_of

_DECIMAL = re.compile(r"(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,3})?")
_GROUPED = re.compile(
    r"(?P<whole>[1-9]\d{0,2}(?P<mark>[.,' ’])(?:\d{2,3}(?P=mark))*\d{3})(?:[.,](?P<part>\d+))?"
)
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_FRACTION = re.compile(r"(?:(\d{1,9}) +)?(\d{1,9})/([1-9]\d{0,8})")
_DIGITS = re.compile(r"\d[\d.,]*\d")
_MONEY = re.compile(
    r"(?P<before>[^\d.,]*(?:(?<=[^\W\d])\.)?) ?(?P<amount>[\d.,](?:[\d.,' ’eE+]*\d)?)(?:[.,]-)?(?P<after>\D*)"
)
_LONGEST = 60


def decimal_mark(values: Iterable[Value]) -> str | None:
    """The decimal mark that a column's texts give away, if they agree on one."""
    marks = set()
    for text in {value for value in values if isinstance(value, str) and ("," in value or "." in value)}:
        for digits in _DIGITS.findall(text[:_LONGEST]):
            found = re.findall(r"[.,]", digits)
            if len(found) > 1 and len(set(found)) == 1:
                marks.add("," if found[0] == "." else ".")
            elif found and not _EITHER_WAY.fullmatch(digits):
                marks.add(found[-1])
    return marks.pop() if len(marks) == 1 else None


def from_cell(value: int | float) -> Number:
    if (isinstance(value, float) and not math.isfinite(value)) or abs(value) >= ceilings.LARGEST_NUMBER:
        raise BadValueError(f"{quoted(value)} is too large a number. Check it for a slip.")
    return exact(value)


def from_text(text: str, mark: str | None = None) -> Number | None:
    """A number without a sign, or None if the text is none. `mark` is the decimal mark, where it is known.

    >>> from_text("2,5"), from_text("1.234,5"), from_text("1,234", "."), from_text("1 1/2")
    (Fraction(5, 2), Fraction(2469, 2), 1234, Fraction(3, 2))
    """
    if len(text) > _LONGEST:
        return None
    if either := _EITHER_WAY.fullmatch(text):
        if either[1] == "," and not mark:
            whole, decimal = text.replace(",", ""), text.replace(",", ".")
            raise BadValueError(f"{quoted(text)} could mean {whole} or {decimal}. Write one of these.")
        if either[1] != (mark or "."):
            return int(text.replace(either[1], ""))
    if _DECIMAL.fullmatch(text):
        return from_cell(float(text.replace(",", ".")))
    if grouped := _GROUPED.fullmatch(text):
        if grouped["part"] and text[grouped.end("whole")] == grouped["mark"]:
            return None
        return from_cell(float(f"{grouped['whole'].replace(grouped['mark'], '')}.{grouped['part'] or 0}"))
    if fraction := _FRACTION.fullmatch(text):
        return exact(int(fraction[1] or 0) + Fraction(int(fraction[2]), int(fraction[3])))
    return None


def money(value: Value, mark: str | None = None) -> Number:
    """An amount, with or without its currency.

    >>> money("$18,000"), money("1.250,50 €"), money("(300)"), money("Rp 5.000")
    (18000, Fraction(2501, 2), -300, 5000)
    """
    if isinstance(value, int | float) and not isinstance(value, bool):
        return from_cell(value)
    text = narrow(text_of(value))
    if isinstance(value, str) and len(text) <= _LONGEST:
        if _without_currency(text) == "-":
            return 0  # How accounting formats show it.
        if parts := _MONEY.fullmatch(text):
            signs = _without_currency(parts["before"]) + _without_currency(parts["after"])
            has_currency = len(signs) < len((parts["before"] + parts["after"]).replace(" ", ""))
            amount = from_text(parts["amount"], mark or _mark_of_money(parts["amount"], has_currency))
            if amount is not None and signs in ("", "+", "-", "()"):
                return -amount if signs in ("-", "()") else amount
    raise BadValueError(f"{quoted(value)} is not an amount. Write a number, such as 1200 or 1200.50.")


def _without_currency(text: str) -> str:
    rest = re.sub(r"[^\W\d]+\.?", lambda word: "" if _is_currency(word[0]) else word[0], text)
    return "".join(sign for sign in rest if sign != " " and unicodedata.category(sign) != "Sc")


def _is_currency(word: str) -> bool:
    return vocabulary.meaning("currencies", word) is not None


def _mark_of_money(amount: str, has_currency: bool) -> str:
    """Prices do not come in thousandths: three digits after a comma, or beside a currency, are thousands."""
    if has_currency or not may_be_thousands(amount):
        return "," if may_be_thousands(amount) else "."
    whole = amount.replace(".", "")
    raise BadValueError(f"{quoted(amount)} could mean {whole} or a decimal. Write {whole}, or {amount}0.")


def may_be_thousands(value: Value) -> bool:
    """Whether a bare text such as `18.000` is one that half the world reads as 18000."""
    return isinstance(value, str) and "." in value and bool(_EITHER_WAY.fullmatch(value))

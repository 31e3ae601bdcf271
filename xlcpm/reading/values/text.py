"""Cells as text, and the forms in which text is compared."""

from __future__ import annotations

import re
import unicodedata
from datetime import date
from typing import cast

from xlcpm.common.cells import Unreadable, Value
from xlcpm.common.wording import caseless, day, quote
from xlcpm.reading.values import ceilings

_INVISIBLE = re.compile(
    "[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]|_x000D_"
    # Joiners are part of the spelling in Persian, in Indic scripts and in emoji, and of nothing in ASCII.
    "|(?<![^\x00-\x7f])[\u200c\u200d]+|[\u200c\u200d]+(?![^\x00-\x7f])"
)
_HARD_SPACES = re.compile("[\u00a0\u2007\u2009\u202f]")
_ACCENTS = re.compile("[\u0300-\u036f]")
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_IDEOGRAPHS = "\u3040-\u30fa\u30fc-\u9fff"
# Chinese and Japanese put no spaces between words, so each of their characters counts as one.
_WORD = re.compile(rf"[{_IDEOGRAPHS}#%]|\d+|[^\W\d_{_IDEOGRAPHS}]+")
_SIGNS = str.maketrans(dict.fromkeys("‐‑‒–—―−", "-") | {"、": ",", "⁄": "/"})

# As a CSV file holds them, in the languages that Excel translates them into.
_ERROR_TEXTS = frozenset(
    """#REF! #N/A #VALUE! #NAME? #DIV/0! #NUM! #NULL! #SPILL! #CALC! #BEZUG! #NV #WERT! #ZAHL! #¡REF! #N/D
    #¡VALOR! #¿NOMBRE? #VALOR! #NOME? #VALEUR! #NOM? #RIF! #VALORE! #VERW! #N/B #WAARDE! #ССЫЛКА! #Н/Д #ЗНАЧ!
    #ИМЯ? #INVALID #UNPARSEABLE""".split()  # noqa: SIM905
)


def tidy(text: str) -> str:
    """Text without the spaces around it, and without what pasting brings along unseen."""
    if text.isascii() and "_x" not in text:
        return text.strip()
    return _HARD_SPACES.sub(" ", _INVISIBLE.sub("", text)).strip()


def narrow(text: str) -> str:
    """Text with full-width and typographic signs as their plain twins.

    >>> narrow("３ＦＳ−２，４")
    '3FS-2,4'
    """
    return text if text.isascii() else unicodedata.normalize("NFKC", text).translate(_SIGNS)


def fold(text: str) -> str:
    """Text without case, accents or runs of spaces.

    >>> fold(" Duración  TOTAL")
    'duracion total'
    """
    if not text.isascii():
        text = _ACCENTS.sub("", unicodedata.normalize("NFD", narrow(text)))
    return caseless(text)


def words(text: str) -> list[str]:
    """The folded words of a header, however it joins them.

    >>> words("NumActividad"), words("lag_days (2)")
    (['num', 'actividad'], ['lag', 'days', '2'])
    """
    return _WORD.findall(fold(_HUMP.sub(" ", text)))


def squash(text: str) -> str:
    """The form in which the vocabulary holds a phrase: folded, without spaces or punctuation."""
    return "".join(_WORD.findall(fold(text)))


def text_of(value: Value) -> str:
    """What a cell shows, as near as its value tells.

    >>> text_of(3.0), text_of(0.1 + 0.2), text_of(None)
    ('3', '0.3', '')
    """
    if isinstance(value, str):
        return tidy(value)
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, Unreadable):
        return value.error or "="
    return day(value) if isinstance(value, date) else str(value)


def is_blank(value: Value) -> bool:
    return value is None or (isinstance(value, str) and not tidy(value))


def quoted(value: Value) -> str:
    """A value for a message."""
    return quote(text_of(value))


def clean(value: Value) -> Value:
    """A value with nothing around it; None if it is blank; `Unreadable` if it spells an Excel error."""
    if isinstance(value, str):
        text = value if value.isalnum() else tidy(value)
        return Unreadable(text) if text in _ERROR_TEXTS else text or None
    return text_of(value) if isinstance(value, bool) else value


def clean_all(values: list[Value]) -> list[Value]:
    """`clean` for a whole column, which is mostly all numbers or all plain text."""
    kinds = set(map(type, values))
    if kinds <= {float, int, type(None)}:
        return values
    if kinds == {str}:
        texts = cast("list[str]", values)
        if (whole := "".join(texts)).isascii() and "_x" not in whole and "#" not in whole:
            return [text.strip() or None for text in texts]
    return list(map(clean, values))


def fault_of(value: Value) -> str | None:
    """Why a clean value cannot be used, whatever it is meant to be."""
    if isinstance(value, Unreadable):
        if value.error:
            return f"the cell shows the error {value.error}. Mend its formula, or type a value."
        return "this formula was saved without its result. Open the file in Excel and save it again."
    if isinstance(value, str) and len(value) > ceilings.CELL_LENGTH:
        most = ceilings.CELL_LENGTH
        return f"the cell holds {len(value):,} characters, and the limit is {most:,}. Shorten it."
    return None

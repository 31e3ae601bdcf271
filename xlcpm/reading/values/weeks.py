"""What a calendar works: weekdays (`Mon-Fri`), a repeating pattern (`11110000`), a country's holidays."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches

from xlcpm.common.cells import Value
from xlcpm.common.wording import WEEKDAYS, listing
from xlcpm.reading.values import ceilings, vocabulary
from xlcpm.reading.values.findings import BadValueError
from xlcpm.reading.values.text import fold, quoted, squash, text_of

EVERY_DAY = frozenset(range(7))

_NUMBERED_DAY = re.compile(r"\bthu ?(?:[2-7]|hai|ba|tu|nam|sau|bay)\b|\bchu nhat\b")
"""In Vietnamese the name of a weekday is two words, such as "thứ hai" or "thứ 2"."""
_PIECE = re.compile(r"\b(?:thu|t)[2-7]\b|[^\W\d_]+(?:-feira)?|\d+|[-~〜]|\.\.")
_RANGE_SIGNS = ("-", "~", "〜", "..")
_NO_WORKING_DAY = "the calendar has no working day."


def read_weekdays(value: Value) -> frozenset[int]:
    """Monday is 0.

    >>> sorted(read_weekdays("Sun-Tue, Thu")), sorted(read_weekdays("lunes a viernes"))
    ([0, 1, 3, 6], [0, 1, 2, 3, 4])
    """
    if vocabulary.meaning("words", value) == "every_day":
        return EVERY_DAY
    if vocabulary.says_nothing(value) or value in (0, "0"):
        raise BadValueError(f"{_NO_WORKING_DAY} Name some, such as Mon-Fri.")
    text = _NUMBERED_DAY.sub(lambda found: "".join(found[0].split()), fold(text_of(value)))
    pieces = _PIECE.findall(re.sub("([至到]|から)", "-", text))
    # One list is in one language, which matters: "Do" is Thursday in German and Sunday in Spanish.
    readings = {_days(pieces, names) for names in vocabulary.by_language("weekdays").values()} - {frozenset()}
    if len(readings) > 1:
        raise BadValueError(
            f"{quoted(value)} means different days in different languages. Spell the days out."
        )
    if not readings:
        raise BadValueError(f"{quoted(value)} is not a list of weekdays. Write Mon-Fri, or Mon, Wed, Sat.")
    return readings.pop()


def weekdays_text(days: frozenset[int]) -> str:
    """What `read_weekdays` reads as these days.

    >>> weekdays_text(frozenset({6, 0, 1, 2, 3})), weekdays_text(frozenset({0, 1, 2, 3, 5}))
    ('Sun-Thu', 'Mon, Tue, Wed, Thu, Sat')
    """
    firsts = [day for day in days if (day - 1) % 7 not in days]
    if len(firsts) == 1:
        return f"{WEEKDAYS[firsts[0]]}-{WEEKDAYS[(firsts[0] + len(days) - 1) % 7]}"
    return ", ".join(WEEKDAYS[day] for day in sorted(days))


def _days(pieces: Sequence[str], names: Mapping[str, str]) -> frozenset[int]:
    days: list[int] = []
    in_range = False
    for piece in pieces:
        meaning = vocabulary.meaning("words", piece)
        if squash(piece) in names:
            last = int(names[squash(piece)]) - 1
            days += (
                [(days[-1] + step) % 7 for step in range((last - days[-1]) % 7 + 1)] if in_range else [last]
            )
            in_range = False
        elif days and (piece in _RANGE_SIGNS or meaning == "through"):
            in_range = True
        elif meaning != "and" and piece not in vocabulary.phrases("date_fillers"):
            return frozenset()
    return frozenset(() if in_range else days)


def read_pattern(value: Value, number_format: str | None = None) -> str:
    """`number_format` may hold the zeros that a number has lost at its front."""
    if isinstance(value, int | float) and abs(value) >= ceilings.LARGEST_NUMBER:
        raise BadValueError(
            "Excel keeps only 15 digits of a number. Format the cell as text and type it again."
        )
    pattern = re.sub(r"[\s,]|\.0$", "", text_of(value))
    if not re.fullmatch("[01]+", pattern):
        raise BadValueError(
            f"{quoted(value)} is not a pattern. Write 1 for work and 0 for a day off: 11110000."
        )
    if "1" not in pattern:
        raise BadValueError(f"{_NO_WORKING_DAY} Put a 1 in the pattern for each day of work.")
    if len(pattern) > ceilings.PATTERN_DAYS:
        raise BadValueError(
            f"the pattern has {len(pattern):,} days, and the limit is {ceilings.PATTERN_DAYS:,}."
        )
    return pattern.zfill(len(number_format)) if number_format and set(number_format) == {"0"} else pattern


def read_country(value: Value) -> str:
    """The code of a country, or of a part of one, that the `holidays` package knows: `US`, `DE-BY`."""
    import holidays
    from holidays.registry import COUNTRIES

    codes = {squash(name): entry[1] for entry in COUNTRIES.values() for name in entry}
    text = text_of(value)
    country, part = (text, "") if squash(text) in codes and "-" not in text[:4] else text.partition("-")[::2]
    code = codes.get(squash(country))
    if code is None:
        close = get_close_matches(squash(country[:50]), codes, n=1, cutoff=0.8)
        hint = f' Did you mean "{codes[close[0]]}"?' if close else ""
        raise BadValueError(
            f"no country {quoted(country)}. Write its two-letter code, such as US or DE-BY.{hint}"
        )
    if not part:
        return str(code)
    known = holidays.country_holidays(code)
    parts = {squash(name): short for name, short in known.subdivisions_aliases.items()}
    parts |= {squash(short): short for short in known.subdivisions}
    if squash(part) not in parts:
        choice = f"Its parts are {listing(known.subdivisions, most=60)}" if parts else f"Write {code} alone"
        raise BadValueError(f"{code} has no part {quoted(part)}. {choice}.")
    return f"{code}-{parts[squash(part)]}"

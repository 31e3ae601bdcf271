"""What a header means, worked out from its words."""

from __future__ import annotations

import re
from difflib import get_close_matches
from functools import cache, lru_cache
from typing import NamedTuple

from xlcpm.model.fields import ESTIMATES, FIELDS, KEY_FIELDS, LINK_FIELDS, Trait, having
from xlcpm.reading.values import vocabulary
from xlcpm.reading.values.durations import Unit, unit_named
from xlcpm.reading.values.text import narrow, squash, words

MAPPED, EXACT, PHRASED, BY_VALUES, VAGUE = 5, 4, 3, 2, 1
"""How sure a match is: by `--column`, word for word, by known words, by the cells, or among unknown words."""

_QUALIFIERS = ("actual_", "baseline_")
_PRECEDENCE, _TELLING, _OFTEN_MISSPELT, _NUMBERED = map(
    having, (Trait.PHRASED, Trait.TELLING, Trait.MISSPELT, Trait.NUMBERED)
)
COMPOUNDS = {
    frozenset(spelt.split()): field
    for spelt, field in {
        **{
            field.name.replace("_", " "): field.name for field in FIELDS if field.name.startswith(_QUALIFIERS)
        },
        **{word: word for word in ("start", "finish", "date", "remaining", "status", "resources")},
        "from date": "start",
        "to date": "finish",
        "earliest start": "early_start",
        "earliest finish": "early_finish",
        "remaining duration": "remaining",
        "remaining time": "remaining",
        "resources name": "resources",
        **dict.fromkeys(("crash", "crash duration", "crash time"), "crash_duration"),
        "crash cost": "crash_cost",
        "crash cost_per_day": "cost_per_day",
    }.items()
}
"""The fields that a header names only if it says this and no more."""
_OF_ANOTHER_PLAN = {"barred", "crash", "baseline", "remaining"}
_SPOILING = {"other", "status", "type", "start", "finish", "date", "earliest", "resources"}
"""Beside one of these a word means something else: a "start time" is no duration."""
_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]?")
_LONGEST_PHRASE = 8
_LONGEST_HEADER = 150
_SHORTEST_MISSPELLING = 5
_LIKENESS_OF_A_MISSPELLING = 0.8
"""About one wrong letter in five."""


class Header(NamedTuple):
    text: str
    field: str | None = None
    rank: int = 0
    unit: Unit | None = None
    known: bool = False
    """Whether it is made of words that headers use, even if it names no field."""
    barred: bool = False
    """Whether it speaks of another plan than the one to schedule: crash, baseline, remaining."""
    is_open: bool = True
    """Whether its words leave open what it holds, so that the cells may decide."""

    @property
    def is_effort(self) -> bool:
        """Whether it counts hours, and does not call them a duration."""
        return self.field == "time" and self.unit == Unit("hour") and self.rank != MAPPED


@lru_cache(maxsize=4096)
def read_header(text: str) -> Header:
    """
    >>> [read_header(text).field for text in ("Immediate predecesors", "Dauer [Tage]", "Crash time")]
    ['predecessors', 'duration', 'crash_duration']
    """
    if len(text) > _LONGEST_HEADER or not (spelt := words(text)) or spelt[0].isdecimal():
        return Header(text)
    if text.endswith(")") and (linked := vocabulary.meaning("headers", text)) in LINK_FIELDS:
        return Header(text, linked, EXACT, known=True, is_open=False)
    remarks = _BRACKETS.findall(narrow(text))
    outside = words(_BRACKETS.sub(" ", narrow(text))) or spelt
    meanings, unit = _meanings(outside)
    aside, unit_aside = _meanings(words(" ".join(remarks)))
    unit = next(filter(None, map(unit_named, remarks)), None) or unit_aside or unit
    # As in "Start (actual)". In "Custom field (Start date)" the brackets say it all.
    qualifiers = [each for each in aside if f"{each}_" in _QUALIFIERS or set(meanings) == {"filler"}]
    if "crash" in meanings + aside:
        return _crash_header(text, [*meanings, *filter(None, aside)], unit)
    if "barred" not in aside and (compound := _compound(meanings + qualifiers)):
        is_plain = not {None, "digits"} & set(meanings)
        return Header(text, compound, PHRASED if is_plain else VAGUE, unit, is_plain, is_open=not is_plain)
    if _OF_ANOTHER_PLAN.intersection(meanings + aside):
        return Header(text, known=True, barred=True, is_open=False)
    if estimate := next((meaning for meaning in aside if meaning in ESTIMATES), None):
        meanings.append(estimate)
    elif whole := vocabulary.phrases("headers").get("".join(outside)):
        return Header(text, _field(whole), EXACT, unit, known=True, is_open=False)
    field, rank = _field_among(meanings, unit)
    known = bool(field) or not {None, "digits"} & set(meanings)
    return Header(
        text, field, rank, unit, known, is_open=not known and not {"other", "cost_per_day"} & {*meanings}
    )


def _crash_header(text: str, meanings: list[str | None], unit: Unit | None) -> Header:
    """A crash cost that names a unit of time, as "Crash cost/week" does, is the cost of each one saved."""
    field = _compound(meanings)
    field = "cost_per_day" if field == "crash_cost" and unit else field
    rank = (VAGUE if None in meanings else PHRASED) if field else 0
    return Header(text, field, rank, unit, known=True, barred=True, is_open=False)


def join(upper: Header, lower: Header, spanned: bool) -> Header:
    """A header in two rows. `spanned` tells that the upper one stands further left and reaches over."""
    if not lower.text:
        return upper if not spanned or upper.field in LINK_FIELDS else lower
    both = read_header(f"{upper.text} {lower.text}".strip())
    unit = lower.unit or upper.unit
    if upper.barred or lower.barred or (both.field or "").startswith(_QUALIFIERS):
        return both
    if lower.field in KEY_FIELDS and upper.field in LINK_FIELDS and not spanned:
        return both
    if lower.field == "time" and upper.field in (*ESTIMATES, "duration", "lag") and not spanned:
        return upper._replace(text=both.text, unit=unit)
    if lower.field:
        return lower._replace(unit=unit)
    if both.field or spanned:
        return both
    return upper._replace(text=both.text, unit=unit or unit_named(lower.text))


def language_of(text: str) -> str | None:
    """The first language that has this very header."""
    key = squash(text)
    return next((name for name, own in vocabulary.by_language("headers").items() if key in own), None)


def _field(meaning: str) -> str | None:
    return None if meaning in ("filler", "other", "earliest") else meaning


def _compound(meanings: list[str | None]) -> str | None:
    found = {meaning for meaning in meanings if meaning not in (None, "digits", "filler", "task")}
    if found & {"start", "finish"}:
        found -= {"date", "time", "number"}
    return COMPOUNDS.get(frozenset(map(str, found)))


def _field_among(meanings: list[str | None], unit: Unit | None) -> tuple[str | None, int]:
    found = set(meanings) - {"filler"}
    if "type" in found and found & set(LINK_FIELDS):
        return "link_type", PHRASED
    field = next((field for field in _PRECEDENCE if field in found), None)
    if unit and field in (None, "number", "task"):
        field = "time"
    if found == {"type", "digits"}:
        return "type", PHRASED
    if field == "cost" and found & {"id", "number"}:
        return None, 0
    if field in _NUMBERED:
        found.discard("digits")
    if field is None or (found & _SPOILING and field not in ("actual", "percent")):
        return None, 0
    if found & {None, "digits"}:
        if field == "lag":
            return "delay", VAGUE  # "SS lag" holds for some links only, so it is warned of and not used.
        return (field, VAGUE) if field in _TELLING else (None, 0)
    if field in LINK_FIELDS and "number" in found and "id" not in found:
        return field, VAGUE  # "No. of predecessors" counts them, where "Predecessor no." names them.
    return field, PHRASED


def _meanings(spelt: list[str]) -> tuple[list[str | None], Unit | None]:
    """The meaning of each phrase, longest first, with None for a word that is not known; and any unit."""
    known = vocabulary.phrases("headers")
    meanings: list[str | None] = []
    unit, start = None, 0
    while start < len(spelt):
        for end in range(min(len(spelt), start + _LONGEST_PHRASE), start, -1):
            phrase = "".join(spelt[start:end])
            # A lone letter is too often something else, unless it ends the header: "duration_h".
            is_unit = len(phrase) > 1 or not phrase.isascii() or (start > 0 and phrase in "dhw")
            if is_unit and phrase not in known and (named := unit_named(phrase)):
                unit = unit or named
                break
            if phrase in known:
                meanings.append(known[phrase])
                break
        else:
            meanings.append("digits" if spelt[start].isdecimal() else _misspelt(spelt[start]))
        start = end
    return meanings, unit


@lru_cache(maxsize=4096)
def _misspelt(word: str) -> str | None:
    if len(word) < _SHORTEST_MISSPELLING:
        return None
    close = get_close_matches(word, _spellings().get(word[0], ()), n=1, cutoff=_LIKENESS_OF_A_MISSPELLING)
    return vocabulary.phrases("headers")[close[0]] if close else None


@cache
def _spellings() -> dict[str, list[str]]:
    by_initial: dict[str, list[str]] = {}
    for phrase, meaning in vocabulary.phrases("headers").items():
        if meaning in _OFTEN_MISSPELT and len(phrase) >= _SHORTEST_MISSPELLING:
            by_initial.setdefault(phrase[0], []).append(phrase)
    return by_initial

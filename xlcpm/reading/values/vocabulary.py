"""The words that people use, from the files in `words/`: one for each language, one section for each use."""

from __future__ import annotations

import tomllib
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path

from xlcpm.common.cells import Value
from xlcpm.reading.values.text import squash, text_of

Phrases = Mapping[str, str]
"""The meaning of each squashed phrase."""

_DASHES = frozenset("-‐‑‒–—―−－ー_/. ")


@cache
def _files() -> dict[str, dict[str, dict[str, str]]]:
    paths = sorted(Path(__file__).with_name("words").glob("*.toml"), key=lambda p: (p.stem != "en", p.stem))
    return {path.stem: tomllib.loads(path.read_text(encoding="utf-8")) for path in paths}


@cache
def by_language(section: str) -> Mapping[str, Phrases]:
    """A section of each language's file, English first."""
    return {
        language: {
            squash(phrase): meaning
            for meaning, listed in sections.get(section, {}).items()
            for phrase in listed.split(",")
        }
        for language, sections in _files().items()
    }


@cache
def phrases(section: str) -> Phrases:
    """A section of all the languages together. Where they disagree, the earlier one holds."""
    return {
        phrase: meaning
        for own in reversed([*by_language(section).values()])
        for phrase, meaning in own.items()
    }


def spellings(section: str, meanings: Iterable[str]) -> set[str]:
    """The phrases with these meanings in all the languages, with their spaces and accents."""
    lists = (sections.get(section, {}).get(wanted) for wanted in meanings for sections in _files().values())
    return {phrase.strip() for listed in lists if listed for phrase in listed.split(",")}


def meaning(section: str, value: Value) -> str | None:
    return phrases(section).get(squash(text_of(value)))


def says_nothing(value: Value) -> bool:
    """Whether a cell is empty, or holds a dash or a word such as `none`."""
    text = text_of(value)
    return _DASHES.issuperset(text) or meaning("words", text) == "none"


def yes_or_no(value: Value) -> bool | None:
    """None where the cell says neither."""
    text = text_of(value)
    if text in ("✓", "✔", "☑", "✅", "○", "〇", "√"):
        return True
    answer = meaning("answers", text)
    if answer:
        return answer == "yes"
    return False if text in ("☐", "✗", "✘", "×") or says_nothing(text) else None

"""The word lists agree with each other."""

import tomllib
from pathlib import Path

import pytest

from xlcpm.reading.values import vocabulary
from xlcpm.reading.values.text import squash

FILES = {
    path.stem: tomllib.loads(path.read_text(encoding="utf-8"))
    for path in Path(vocabulary.__file__).with_name("words").glob("*.toml")
}


@pytest.mark.parametrize("language", sorted(FILES))
def test_each_language_uses_the_meanings_of_english_and_has_the_basics(language):
    own = FILES[language]
    assert [(s, meaning) for s in own for meaning in own[s] if meaning not in FILES["en"][s]] == []
    assert {"task", "name", "duration", "predecessors", "successors"} <= set(own["headers"])
    assert len(own["weekdays"]) == 7


def test_no_phrase_has_two_meanings_but_those_that_are_read_by_language():
    meanings = {}
    for own in FILES.values():
        for section in own.keys() - {"weekdays", "link_codes"}:
            for meaning, listed in own[section].items():
                for phrase in listed.split(","):
                    meanings.setdefault((section, squash(phrase)), set()).add(meaning)
    assert {key: found for key, found in meanings.items() if len(found) > 1 or not key[1]} == {}

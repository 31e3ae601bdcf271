"""The names that a link may use, and the nearest of them to one that is mistyped."""

from __future__ import annotations

import re
from bisect import bisect
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from functools import cached_property

from xlcpm.common.wording import listing
from xlcpm.reading.values import vocabulary
from xlcpm.reading.values.findings import BadValueError
from xlcpm.reading.values.text import fold, narrow, quoted

_WHOLE_NUMBER = re.compile(r"#?0*(\d+)(?:\.0*)?")
# Cyrillic and Latin capitals that nobody can tell apart, and that get mixed on a keyboard with both.
_LOOK_ALIKES = str.maketrans("авсенкмортх", "abcehkmoptx")
_CODE = r"([^\W\d_]{1,2}\d{0,4}|\d{1,5})"
_CODE_FIRST = re.compile(rf"\(?{_CODE}(?:[.):]| -) +\D.*|.+ \({_CODE}\)")
_CODE_LAST = re.compile(rf"([^\W\d_]{{3,}}) {_CODE}")
_NEIGHBOURS = 100
_LONGEST_COMPARED = 100


def _key(text: str) -> str:
    """What is left of a name without case and accents; 007, #7 and 7.0 are all 7."""
    folded = text.lower() if text.isascii() and text.isalnum() else fold(text)
    folded = folded if folded.isascii() else folded.translate(_LOOK_ALIKES)
    if folded[:1] not in ("0", "#") and "." not in folded:
        return folded
    number = _WHOLE_NUMBER.fullmatch(folded)
    return number[1] if number else folded


def code_in(id_: str) -> str:
    """The letter or number that links use for an activity which is written with more, or "".

    >>> [code_in(id_) for id_ in ("A. Dig", "Dig (B)", "Task 3", "Floor 3")]
    ['A', 'B', '3', '']
    """
    if " " not in id_:
        return ""
    if found := _CODE_FIRST.fullmatch(narrow(id_)):
        return found[1] or found[2]
    found = _CODE_LAST.fullmatch(id_)
    return found[2] if found and vocabulary.meaning("headers", found[1]) == "task" else ""


class Names:
    """`labels` are pairs of a text that may stand for an ID, such as its activity's name, and the ID."""

    def __init__(self, ids: Iterable[str], labels: Iterable[tuple[str, str]] = ()) -> None:
        self.ids = dict.fromkeys(ids)
        self._labels = labels
        self._used: set[str] = set()

    def __contains__(self, text: str) -> bool:
        return text in self.ids or _key(text) in self._loose

    def find(self, text: str) -> str | None:
        """The ID that a text stands for. IDs come before labels, and the exact spelling before any other."""
        if text in self.ids:
            return text
        found = self._loose.get(_key(text), ())
        if len(set(found)) > 1:
            options = listing([quoted(each) for each in dict.fromkeys(found[:10])], most=4, last="or")
            raise BadValueError(f"{quoted(text)} could be {options}. Write the ID of the one that is meant.")
        if found and _key(found[0]) != _key(text):
            self._used.add(_key(text))
        return found[0] if found else None

    def any_was_used(self, labels: Iterable[str]) -> bool:
        """Whether one of these texts has been found as a label, in place of an ID."""
        return bool(self._used) and not self._used.isdisjoint(map(_key, labels))

    def hint(self, text: str) -> str:
        """` Did you mean "Foundation"?`, or nothing. Only names that begin or end alike are compared."""
        key = _key(text[:_LONGEST_COMPARED])
        forwards, backwards = self._sorted
        near = {*_around(forwards, key), *(name[::-1] for name in _around(backwards, key[::-1]))}
        close = get_close_matches(key, [name for name in near if len(name) <= _LONGEST_COMPARED], 1, 0.7)
        return f" Did you mean {quoted(self._loose[close[0]][0])}?" if close else ""

    @cached_property
    def longest_id(self) -> int:
        return max(map(len, self.ids), default=0)

    @cached_property
    def longest(self) -> int:
        return max(self.longest_id, max(map(len, self._loose), default=0))

    @cached_property
    def _loose(self) -> dict[str, list[str]]:
        by_id: dict[str, list[str]] = {}
        for id_ in self.ids:
            by_id.setdefault(_key(id_), []).append(id_)
        by_label: dict[str, list[str]] = {}
        for label, id_ in self._labels:
            if label and id_:
                by_label.setdefault(_key(label), []).append(id_)
        return by_label | by_id

    @cached_property
    def _sorted(self) -> tuple[list[str], list[str]]:
        return sorted(self._loose), sorted(key[::-1] for key in self._loose)


def _around(ordered: Sequence[str], key: str) -> Sequence[str]:
    middle = bisect(ordered, key)
    return ordered[max(0, middle - _NEIGHBOURS) : middle + _NEIGHBOURS]

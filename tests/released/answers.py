"""How answers are stored, and what it means for one to be kept: later releases may add, but not take away."""

import json
import lzma
from collections.abc import Mapping, Sequence
from datetime import date
from fractions import Fraction
from pathlib import Path

from tests.released.corrections import without_painted_bars

FOLDER = Path(__file__).parent
FILE = FOLDER / "answers.json.xz"
_ABSENT = object()


def load():
    return json.loads(lzma.decompress(FILE.read_bytes()))


def simple(value):
    """A value as JSON can hold it, with its kind where that would be lost."""
    if isinstance(value, Fraction | date):
        return f"{type(value).__name__} {value}"
    return sorted(value) if isinstance(value, frozenset) else value


def losses(released, today, place=""):
    """A sentence for each released value that `today`, which may be any object, does not give.

    >>> list(losses({"a": [1, {"b": 2}]}, {"a": [1, {"b": 2, "new": 3}], "more": 4}))
    []
    >>> list(losses({"a": [1], "b": True, "c": None}, {"a": [1, 2], "b": 1}))
    ['/a had 1 entries, and has 2', '/b was True, and is 1', '/c is gone']
    """
    today = simple(today)
    if today is _ABSENT:
        yield f"{place} is gone"
    elif isinstance(released, dict) and today is not None:
        for key, value in released.items():
            now = today.get(key, _ABSENT) if isinstance(today, Mapping) else getattr(today, key, _ABSENT)
            is_table = key == "table" and isinstance(now, dict)
            yield from (_table_losses if is_table else losses)(value, now, f"{place}/{key}")
    elif isinstance(released, list) and isinstance(today, Sequence) and not isinstance(today, str):
        if len(released) != len(today):
            yield f"{place} had {len(released)} entries, and has {len(today)}"
        for number, pair in enumerate(zip(released, today, strict=False)):
            yield from losses(*pair, f"{place}/{number}")
    elif released != today or type(released) is not type(today):
        yield f"{place} was {released!r}, and is {today!r}"


def _table_losses(released, today, place):
    """Each value stays in its row. New columns may push it to the right, along with all that follows it.

    >>> list(_table_losses({"8": [[1, "ID"], [2, "ES"]]}, {"8": [[1, "ID"], [2, "New"], [3, "ES"]]}, ""))
    []
    >>> list(_table_losses({"8": [[1, "ID"], [2, "ES"]]}, {"8": [[1, "ES"], [2, "ID"]]}, ""))
    [" has lost 'ES' from row 8, column 2"]
    """
    if "CPM Gantt" in place:
        released = without_painted_bars(released)
    for row, cells in released.items():
        shift = 0
        for column, value in cells:
            now = today.get(row, ())
            places = [at for at, found in now if at >= column + shift and not any(losses(value, found))]
            if places:
                shift = places[0] - column
            else:
                yield f"{place} has lost {value!r} from row {row}, column {column}"

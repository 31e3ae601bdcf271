"""What stands above a table, and the name that it gives the project."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise

from xlcpm.common.cells import Value
from xlcpm.reading.tables.headers import read_header
from xlcpm.reading.tables.layout import Layout
from xlcpm.reading.values import dates, vocabulary
from xlcpm.reading.values.text import clean, is_blank, words

_ROWS, _COLUMNS = 12, 30
_LONGEST = 80
_OF_TIME = ("duration", "time")
_NO_NAME = re.compile(r"^[\[<(#*=]|[.:!?]$|©|://|[=\n]")
"""A blank to be filled in, a sentence, a label, a credit or an address."""


def cells_above(layout: Layout) -> Iterator[list[Value]]:
    """The filled cells of each filled row at the top of the sheet."""
    for row in layout.rows[: min(layout.top - 1, _ROWS)]:
        if filled := [clean(value) for value in row[:_COLUMNS] if not is_blank(value)]:
            yield filled


def title_of(layout: Layout) -> str:
    """What is labelled as the project's name, or else a name that has the sheet's first row to itself."""
    rows = list(cells_above(layout))
    for row in rows:
        inline = (value.split(":", 1) for value in row if isinstance(value, str) and ":" in value)
        for label, value in (*inline, *pairwise(row[:2])):
            is_label = vocabulary.meaning("settings", label) == "project_name" or _is(label, "project")
            if is_label and _is_name(value):
                return str(value).strip()
    # Templates put a sentence for screen readers beside their title.
    first = [value for row in rows[:1] for value in row if not str(value).endswith(".")]
    return str(first[0]) if len(first) == 1 and _is_title(first[0]) else ""


def _is(value: Value, meaning: str) -> bool:
    return vocabulary.meaning("words", value) == meaning


def _is_name(value: Value) -> bool:
    if not isinstance(value, str) or len(value) > _LONGEST or _NO_NAME.search(value.strip()):
        return False
    is_label = read_header(value).known or vocabulary.meaning("settings", value)
    return any(map(str.isalpha, value)) and not is_label and not dates.is_date(value)


def _is_title(value: Value) -> bool:
    """Not what any plan could be called, such as "Gantt chart template", nor a note on the table."""
    if not isinstance(value, str) or not _is_name(value) or ":" in value:
        return False
    spelt = words(value)
    own = [w for w in spelt if not (_is(w, "any_plan") or _is(w, "project") or read_header(w).known)]
    is_note = any(_is(w, "aside") or read_header(w).field in _OF_TIME for w in spelt if len(w) > 1)
    return any(map(str.isalpha, own)) and not is_note

"""What a command hands back, for whichever door it was called through."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from xlcpm.common.books import Book
from xlcpm.common.errors import NoAnswerError, Problem
from xlcpm.common.sheets import KEPT_STAMP, Sheet

_FOLLOWS_BY_ITSELF = "CPM Live"


@dataclass(frozen=True)
class Outcome:
    """The three forms are made only when called for: `--json` draws no sheet, and a click needs no JSON."""

    summary: Sequence[str]
    """A few lines for a person. The first is the answer, and fits a status bar."""
    warnings: Sequence[Problem]
    json: Callable[[], dict[str, Any]]
    sheets: Callable[[], list[Sheet]]
    """The first is the one to show."""
    pictures: Callable[[], Mapping[str, str]] = dict
    """SVG documents by file name."""
    page: Callable[[], str] = str
    """The Gantt chart as a web page. A command has one if it has pictures."""
    failure: NoAnswerError | None = None
    """Set where a search ended with no acceptable variant. There is JSON then, but no sheet."""
    falls_short: bool = False
    """Whether the command ends with status 1, although it has written its results."""


def left_over(book: Book, written: Sequence[Sheet]) -> list[str]:
    """A sentence on the results of other commands, which may now disagree with the fresh ones."""
    fresh = {sheet.name for sheet in written} | {_FOLLOWS_BY_ITSELF}
    names = [name for name, _, stamp in book.sheets if stamp not in (None, KEPT_STAMP) and name not in fresh]
    return [f"Not renewed, and perhaps out of date: {', '.join(names)}."] if names else []

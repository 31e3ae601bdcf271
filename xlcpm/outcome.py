"""What a command hands back, for whichever door it was called through."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from xlcpm.common.errors import NoAnswerError, Problem
from xlcpm.common.sheets import Sheet

Progress = Callable[[str], None]
"""Is told, in a few words, how far a long job has come."""


def silent(message: str) -> None:
    """The `Progress` of a caller that shows none."""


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
    failure: NoAnswerError | None = None
    """Set where a search ended with no acceptable variant. There is JSON then, but no sheet."""

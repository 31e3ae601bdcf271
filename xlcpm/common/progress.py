"""How a long job tells of itself."""

from __future__ import annotations

from collections.abc import Callable

Progress = Callable[[str], None]
"""Is told, in a few words, how far a long job has come."""


def silent(message: str) -> None:
    """The `Progress` of a caller that shows none."""

"""Keeps a search to its time limit, and lets it tell of itself now and again."""

from __future__ import annotations

import time
from collections.abc import Callable

from xlcpm.common.progress import Progress

_SECONDS_BETWEEN_REPORTS = 0.25


class TimeIsUp(Exception):
    """The time limit has passed."""


class Stopwatch:
    def __init__(self, limit: float, progress: Progress, standing: Callable[[], str]) -> None:
        self._progress, self._standing = progress, standing
        self._next_report = time.monotonic()
        self._expiry = self._next_report + limit

    def check(self) -> None:
        if (now := time.monotonic()) >= self._expiry:
            raise TimeIsUp
        if now >= self._next_report:
            self._next_report = now + _SECONDS_BETWEEN_REPORTS
            self._progress(self._standing())

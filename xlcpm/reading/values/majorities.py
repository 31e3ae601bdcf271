"""How much of a column must agree before it is believed. People's tables always have a few odd cells."""

from __future__ import annotations


def most(part: int, whole: int) -> bool:
    """More than half. It is enough to choose between two readings."""
    return 2 * part > whole


def half(part: int, whole: int) -> bool:
    """At least half. It is enough to keep a reading that a header already speaks for."""
    return 2 * part >= whole


def clearly_most(part: int, whole: int) -> bool:
    """Three in five. It is enough for a question to the user, which a bare majority would ask too often."""
    return 5 * part >= 3 * whole


def nearly_all(part: int, whole: int) -> bool:
    """Four in five. It is enough to take a reading that nothing else speaks for."""
    return 5 * part >= 4 * whole


def hardly_any(part: int, whole: int) -> bool:
    """One in ten at most. So few may be slips."""
    return 10 * part <= whole

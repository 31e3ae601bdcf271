"""The stretches of time in which a calendar works without a break."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Iterator

from xlcpm.engine.calendar.clocks import Clock, work

Spell = tuple[int, int]


def spells(clock: Clock | None, since: int, until: int) -> Iterator[Spell]:
    """When each stretch of work between two moments begins and ends."""
    begin = clock.next_start(since) if clock else since
    while begin < until:
        end = _end_of_spell(clock, begin, until) if clock else until
        yield begin, end
        begin = clock.next_start(end) if clock else until


def _end_of_spell(clock: Clock, begin: int, until: int) -> int:
    def has_a_break(length: int) -> bool:
        return work(clock, begin, begin + length) < length

    length = clock.time.ticks
    while begin + length < until and not has_a_break(length):
        length *= 2
    return begin + bisect(range(1, min(length, until - begin) + 1), False, key=has_a_break)

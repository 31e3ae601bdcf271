"""A quick first answer for a deadline: begin with everything at its fastest, and ease off while it holds.

On mixed calendars the solver's first solution is often also its last, and may take long to come.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from heapq import heappop, heappush
from itertools import pairwise
from typing import NamedTuple

from xlcpm.analysis.variants.parts import Parts, Trace
from xlcpm.analysis.variants.shortening import Pace, Steps, duration_of
from xlcpm.common.exact import Number


class _Rung(NamedTuple):
    duration: Number
    cost: Number
    part: int
    pace: int


def ease_off(parts: Parts, is_in_time: Callable[[frozenset[int], Steps], bool]) -> None:
    """Tries the changes that save the most for a day first, each once. `is_in_time` keeps what it sees."""
    ladders = [ladder for rivals in parts.groups if (ladder := _ladder(parts, rivals))]
    standing = [0] * len(ladders)

    def holds() -> bool:
        rungs = [ladder[place] for ladder, place in zip(ladders, standing, strict=True)]
        trace = Trace(parts, (rung.part for rung in rungs))
        steps = sorted((rung.part, rung.pace) for rung in rungs if rung.pace and rung.part in trace.performed)
        return trace.is_complete and is_in_time(frozenset(trace.performed), tuple(steps))

    losses = [
        [Fraction(b.cost - a.cost, b.duration - a.duration) for a, b in pairwise(own)] for own in ladders
    ]
    changes = sorted((own[0], number) for number, own in enumerate(losses) if own) if holds() else []
    while changes:
        _, number = heappop(changes)
        standing[number] += 1
        if not holds():
            standing[number] -= 1
        elif standing[number] < len(losses[number]):
            heappush(changes, (losses[number][standing[number]], number))


def _ladder(parts: Parts, rivals: Sequence[int]) -> list[_Rung]:
    """The ways to do a piece of work from the fastest on, each slower and cheaper than the one before."""
    rungs = sorted(
        _Rung(duration, parts.costs[part] + extra_cost, part, pace)
        for part in rivals
        if part not in parts.ruled_out
        for pace, (duration, extra_cost) in enumerate(
            parts.paces.get(part, [Pace(duration_of(parts.rows[part]), 0)])
        )
    )
    ladder = rungs[:1]
    for rung in rungs:
        if rung.cost < ladder[-1].cost:
            ladder.append(rung)
    return ladder

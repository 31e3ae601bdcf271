"""The times of a project as least gaps between starts, which a linear model can hold.

Gaps count the working time of one calendar, the *axis*. They are exact for work on that calendar. For other
work they are the least that it can take on any day, so no variant is faster than its gaps say.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from xlcpm.analysis.variants.parts import Parts
from xlcpm.common.errors import InfeasibleError
from xlcpm.common.exact import Number
from xlcpm.engine.calendar.clocks import Clock, work
from xlcpm.engine.cpm.network import FINISH, side_of
from xlcpm.engine.cpm.times import Times
from xlcpm.model import Activity, Link, Project

ORIGIN, END = -1, -2
"""Two nodes besides the starts. Alternatives share a start, which has the number of the first."""

_LONGEST_WINDOW_DAYS = 10_000


class Gap(NamedTuple):
    """Demands that `head` lie at least `length` after `tail`, where both of two parts are performed."""

    tail: int
    head: int
    length: int
    part: int
    other: int | None = None


class Bundle(NamedTuple):
    """Gaps between two nodes that add up from a length for each of two groups of rivals."""

    tail: int
    head: int
    sides: list[dict[int, int]]
    """The lengths of one or two groups. The bundle holds where a part of each is performed."""


class Gaps:
    def __init__(self, parts: Parts) -> None:
        self.parts, self.network = parts, parts.network
        network = parts.network
        uses = Counter(clock for clock, ticks in zip(network.clocks, network.durations, strict=True) if ticks)
        uses.update(clock for clock, lag in zip(network.lag_clocks, network.lags, strict=True) if lag)
        self.axis = max(uses, key=uses.__getitem__, default=network.timeline.default)
        self._is_mixed = len(uses) > 1 or any(c and c is not self.axis for c in network.lag_clocks)
        self._window: int | None = None
        self._bundles: list[Bundle] = []

    def on_axis(self, end: Number | None) -> int | None:
        return None if end is None else work(self.axis, 0, int(end * self.network.timeline.ticks))

    def earliest_moment(self, worked: int) -> Number:
        """The first moment, in days, by which the axis has counted so far."""
        return self.network.timeline.days(max(0, self.axis.first[worked] if self.axis else worked))

    def bundles(self, latest_end: Number | None) -> list[Bundle]:
        """What holds for every variant that ends by then."""
        known = self._is_mixed and latest_end is not None and latest_end < _LONGEST_WINDOW_DAYS
        window = max(0, int(latest_end or 0)) + 1 if known else None
        if not self._bundles or window != self._window:
            self._window = window
            self._bundles = list(self._bundle(self._gaps()))
        return self._bundles

    def least_end(self) -> Number:
        """No variant ends earlier, as the gaps that hold in all of them show."""
        bundles = [b for b in self.bundles(None) if all(map(self.parts.is_certain, b.sides))]
        links = [
            Link(str(tail), str(head), lag=length)
            for tail, head, sides in bundles
            if (length := sum(min(side.values()) for side in sides)) >= 0
        ]
        nodes = [Activity(str(node), 0) for node in range(END, len(self.network.durations))]
        try:
            return self.earliest_moment(Times(Project(nodes, links)).early[0])
        except InfeasibleError:  # There is no variant, so every bound holds.
            return 0

    def _gaps(self) -> Iterator[Gap]:
        parts, network = self.parts, self.network
        least = cache(self._least)
        nodes = [parts.rivals(v)[0] for v in range(len(network.durations))]
        shortest = [least(c, d) or 0 for c, d in zip(network.clocks, network.durations, strict=True)]
        for v, activity in enumerate(parts.project.activities):
            yield Gap(nodes[v], END, max(shortest[v], 0), v)
            if activity.not_before is not None:
                moment = network.timeline.beginning(
                    activity.not_before, parts.project.cell_of(activity, "not_before")
                )
                yield Gap(ORIGIN, nodes[v], work(self.axis, 0, moment), v)

        for arc, (source, target) in enumerate(zip(network.sources, network.targets, strict=True)):
            from_finish, to_finish = (side_of(ends[arc]) == FINISH for ends in (network.tails, network.heads))
            lag = least(network.lag_clocks[arc], network.lags[arc])
            back = least(network.clocks[target], -network.durations[target]) if to_finish else 0
            if lag is not None and back is not None:
                length = (shortest[source] if from_finish else 0) + lag + back
                link = network.link_number(arc)
                part, other = parts.link_ends[link]
                follows = other not in parts.choice_of and part in parts.predecessors[other]
                yield Gap(nodes[source], nodes[target], length, part, None if follows else other)

    def _least(self, clock: Clock | None, amount: int) -> int | None:
        """The least time on the axis in which a calendar can count that amount; None if it is not known."""
        if clock is self.axis or (clock is None and not amount):
            return amount
        if self._window is None:
            return 0 if amount > 0 else None
        day = self.network.timeline.ticks
        whole_days = range(0, work(clock, 0, self._window * day) + day + 1, day)
        # Between the moments at which either end passes midnight, the time changes evenly.
        begins = {*whole_days, *(worked - amount % day for worked in whole_days)}
        if clock is None:
            return min(work(self.axis, begin, begin + amount) for begin in begins)
        return min(work(self.axis, clock.last[begin], clock.first[begin + amount]) for begin in begins)

    def _bundle(self, gaps: Iterator[Gap]) -> Iterator[Bundle]:
        """Joins the gaps of alternatives. Where every combination has one, the bundle always holds."""
        rivals = self.parts.rivals
        lengths: dict[tuple[int, int, int, int | None], dict[int, int]] = {}
        for tail, head, length, part, other in gaps:
            side = lengths.setdefault((tail, head, rivals(part)[0], other), {})
            side[part] = max(length, side.get(part, length))

        alike: dict[tuple[int, int, int, frozenset[tuple[int, int]]], dict[int, int]] = {}
        for (tail, head, _, other), side in lengths.items():
            if other is None:
                yield Bundle(tail, head, [side])
            else:
                offset = min(side.values())
                shape = frozenset((part, length - offset) for part, length in side.items())
                alike.setdefault((tail, head, rivals(other)[0], shape), {})[other] = offset
        for (tail, head, _, shape), offsets in alike.items():
            yield Bundle(tail, head, [dict(sorted(shape)), offsets])

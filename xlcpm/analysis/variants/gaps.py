"""The skeleton of a project as least gaps between starts, which a linear model can hold.

Gaps count the working time of one calendar, the *axis*. They are exact for work on that calendar. For other
work they are the least that it can take on any day, so no variant is faster than its gaps say.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import NamedTuple

from xlcpm.analysis.variants.skeleton import Skeleton
from xlcpm.common.errors import InfeasibleError
from xlcpm.common.exact import Number
from xlcpm.engine.calendar.clocks import Clock, later, sooner, work
from xlcpm.engine.cpm.network import FINISH, START, activity_at, end_of, side_of
from xlcpm.engine.cpm.times import Times
from xlcpm.model import Activity, Link, Project

ORIGIN, END = -1, -2
"""Two nodes besides the starts. Alternatives share a start, which has the number of the first."""

_LONGEST_WINDOW_DAYS = 10_000

Changes = Mapping[int, Sequence[int]]
"""For some parts that can be shortened, what each of their paces adds to a length."""

_Summand = tuple[int, Sequence[int | None]]
"""A part, and a length at each of its paces. None is a length that is not known."""


class Gap(NamedTuple):
    """Demands that `head` lie at least `length` after `tail`, where both of two parts are performed."""

    tail: int
    head: int
    length: int
    changes: Changes
    part: int
    other: int | None
    kind: Hashable
    """Gaps of one kind between the same nodes change alike with the pace of a part."""


class Bundle(NamedTuple):
    """Gaps between two nodes that add up from a length for each of two groups of rivals."""

    tail: int
    head: int
    sides: list[dict[int, int]]
    """The lengths of one or two groups. The bundle holds where a part of each is performed."""
    changes: Changes


class Gaps:
    def __init__(self, skeleton: Skeleton) -> None:
        self.skeleton, self.parts, self.network = skeleton, skeleton.parts, skeleton.network
        network, default = skeleton.network, skeleton.network.timeline.default
        uses = Counter(clock for clock, ticks in zip(network.clocks, network.durations, strict=True) if ticks)
        uses.update(clock for clock, lag in zip(network.lag_clocks, network.lags, strict=True) if lag)
        commonest = max(filter(_is_a_calendar, uses), key=uses.__getitem__, default=default)
        self.axis = default if self.parts.overhead else commonest  # The overhead counts the default's days.
        clocks = {*uses, *filter(None, network.lag_clocks), *filter(None, network.clocks)}
        self.is_mixed = bool(clocks - {self.axis})
        self._window: int | None = None
        self._leasts: dict[tuple[Clock | None, int], int | None] = {}
        self._bundles: list[Bundle] | None = None

    def worked(self, moment: int) -> int:
        """A moment on the axis, which begins at the project's start."""
        return max(0, work(self.axis, self.network.timeline.origin, moment))

    def on_axis(self, end: Number | None) -> int | None:
        return None if end is None else self.worked(int(end * self.network.timeline.ticks))

    def earliest_moment(self, worked: int) -> Number:
        """The first moment, in days, by which the axis has counted so far."""
        timeline, least = self.network.timeline, self.skeleton.least_end
        return timeline.days(max(least, later(self.axis, timeline.origin, worked)) if worked > 0 else least)

    def bundles(self, latest_end: Number | None) -> list[Bundle]:
        """What holds for every variant that ends by then."""
        known = self.is_mixed and latest_end is not None and latest_end < _LONGEST_WINDOW_DAYS
        window = max(0, int(latest_end or 0)) + 1 if known and self.skeleton.ends_last else None
        if self._bundles is None or window != self._window:
            self._window, self._leasts = window, {}
            self._bundles = list(self._bundle(self._gaps()))
        return self._bundles

    def least_end(self) -> Number:
        """No variant ends earlier, as the gaps that hold in all of them show."""
        bundles = [b for b in self.bundles(None) if all(map(self.parts.is_certain, b.sides))]
        links = [
            Link(str(tail), str(head), lag=length)
            for tail, head, sides, changes in bundles
            if (length := sum(min(side.values()) for side in sides) + sum(map(min, changes.values()))) >= 0
        ]
        nodes = [Activity(str(node), 0) for node in range(END, len(self.network.durations))]
        try:
            return self.earliest_moment(Times(Project(nodes, links)).early[0])
        except InfeasibleError:  # There is no variant, so every bound holds.
            return 0

    def _gaps(self) -> Iterator[Gap | None]:
        parts, network, skeleton = self.parts, self.network, self.skeleton
        nodes = [parts.rivals(v)[0] for v in range(len(network.durations))]
        for v, node in enumerate(nodes):
            if v in skeleton.counted:
                yield _gap(node, END, [self._across(v, 1)], v)
            if self.worked(skeleton.origin) and end_of(v, START) not in skeleton.floors:
                yield _gap(ORIGIN, node, [(v, [self.worked(skeleton.origin)])], v)
        for end, moment in skeleton.floors.items():
            v, is_finish = activity_at(end), side_of(end) == FINISH
            lengths = [(v, [self.worked(moment)]), *([self._across(v, -1)] if is_finish else [])]
            yield _gap(ORIGIN, nodes[v], lengths, v, kind=self._kind([v], is_finish))

        for arc, (source, target) in enumerate(zip(network.sources, network.targets, strict=True)):
            from_finish, to_finish = (side_of(ends[arc]) == FINISH for ends in (network.tails, network.heads))
            part, other = parts.link_ends[network.link_number(arc)]
            paced, clock = skeleton.paced_lag(arc), network.lag_clocks[arc]
            lags = paced.lags if paced else [network.lags[arc]]
            lengths = [(part, [self._least(clock, lag) for lag in lags])]
            lengths += [self._across(source, 1)] if from_finish else []
            lengths += [self._across(target, -1)] if to_finish else []
            follows = other not in parts.choice_of and part in parts.predecessors[other]
            share = paced and (network.link(arc).share, clock)
            itself = arc if nodes[source] == nodes[target] else None
            kind = self._kind([part, other], from_finish, to_finish, share, itself)
            yield _gap(nodes[source], nodes[target], lengths, part, None if follows else other, kind)

    def _kind(self, ends: Sequence[int], *traits: Hashable) -> Hashable:
        """Gaps that no pace changes are all of one kind."""
        parts = self.parts
        is_paced = parts.paces and any(v in parts.paces for end in ends for v in parts.rivals(end))
        return traits if is_paced else None

    def _across(self, v: int, direction: int) -> _Summand:
        """The least length from the start of an activity to its finish, or back."""
        clock, durations = self.network.clocks[v], self.skeleton.durations_of(v)
        return v, [self._least(clock, direction * ticks) if ticks else 0 for ticks in durations]

    def _least(self, clock: Clock | None, amount: int) -> int | None:
        """The least time on the axis in which a calendar can count that amount; None if it is not known."""
        if clock is self.axis or (clock is None and not amount):
            return amount
        if self._window is None or not _is_a_calendar(clock):
            return 0 if amount > 0 else None
        if (clock, amount) not in self._leasts:
            self._leasts[clock, amount] = self._least_within(self._window, clock, amount)
        return self._leasts[clock, amount]

    def _least_within(self, days: int, clock: Clock | None, amount: int) -> int:
        """Between the moments at which either end passes an edge of some shift, the time changes evenly."""
        day = self.network.timeline.ticks
        edges = {0}.union(*(each.time.edges for each in (clock, self.axis) if each))

        def marks(first: int, last: int) -> set[int]:
            midnights = range(first - first % day, last + day + 1, day)
            return {work(clock, 0, midnight + edge % day) for midnight in midnights for edge in edges}

        ends = marks(later(clock, 0, amount), later(clock, (days + 1) * day, amount))
        begins = marks(0, days * day) | {worked - amount for worked in ends if worked >= amount}
        return min(
            work(self.axis, sooner(clock, 0, -begin), later(clock, 0, begin + amount)) for begin in begins
        )

    def _bundle(self, gaps: Iterator[Gap | None]) -> Iterator[Bundle]:
        """Joins the gaps of alternatives. Where every combination has one, the bundle always holds."""
        rivals = self.parts.rivals
        lengths: dict[tuple[int, int, int, Hashable, int | None], dict[int, int]] = {}
        changes_of: dict[tuple[int, int, int, Hashable], dict[int, Sequence[int]]] = {}
        for tail, head, length, changes, part, other, kind in filter(None, gaps):
            side = lengths.setdefault((tail, head, rivals(part)[0], kind, other), {})
            side[part] = max(length, side.get(part, length))
            changes_of.setdefault((tail, head, rivals(part)[0], kind), {}).update(changes)

        alike: dict[tuple[int, int, int, Hashable, int, frozenset[tuple[int, int]]], dict[int, int]] = {}
        for (tail, head, group, kind, other), side in lengths.items():
            if other is None:
                yield Bundle(tail, head, [side], changes_of[tail, head, group, kind])
            else:
                offset = min(side.values())
                shape = frozenset((part, length - offset) for part, length in side.items())
                alike.setdefault((tail, head, group, kind, rivals(other)[0], shape), {})[other] = offset
        for (tail, head, group, kind, _, shape), offsets in alike.items():
            yield Bundle(tail, head, [dict(sorted(shape)), offsets], changes_of[tail, head, group, kind])


def _gap(
    tail: int,
    head: int,
    summands: Sequence[_Summand],
    part: int,
    other: int | None = None,
    kind: Hashable = None,
) -> Gap | None:
    """The gap whose length is the sum of these. None if one of them is not known."""
    length, changes = 0, dict[int, Sequence[int]]()
    for owner, lengths in summands:
        known = [each for each in lengths if each is not None]
        if len(known) < len(lengths):
            return None
        length += known[0]
        if len(known) > 1:
            so_far = changes.get(owner, [0] * len(known))
            changes[owner] = [earlier + each - known[0] for earlier, each in zip(so_far, known, strict=True)]
    return Gap(tail, head, length, changes, part, other, kind)


def _is_a_calendar(clock: Clock | None) -> bool:
    """The other clocks place a start milestone, or add a delay."""
    return clock is None or type(clock) is Clock

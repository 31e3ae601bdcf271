"""The skeleton with a node for each activity at each of its paces, and its arcs joined across rivals."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from xlcpm.analysis.variants.skeleton import Skeleton
from xlcpm.engine.calendar.clocks import Clock, later, sooner
from xlcpm.engine.cpm.graphs import components
from xlcpm.engine.cpm.network import FINISH, START, end_of, side_of


class Mode(NamedTuple):
    """An activity at one of its paces. The project's end is a mode too, with no activity."""

    activity: int | None
    pace: int = 0


class Push(NamedTuple):
    """What a bond asks of a mode: that this side of it lie at least `lag` after the bond's tail."""

    side: int
    lag: int
    clock: Clock | None


class Bond(NamedTuple):
    """The arcs from some modes that exclude each other to some others that do, all from the same side."""

    tails: Sequence[int]
    side: int
    heads: dict[int, Push]
    has_sure_tail: bool
    has_sure_head: bool
    """Whether every variant performs one of the tails, and one of the heads."""


class Modes:
    """The skeleton of a table of activities, with a node for each mode. Modes go by their numbers."""

    def __init__(self, skeleton: Skeleton) -> None:
        self.skeleton, network = skeleton, skeleton.network
        self.modes: list[Mode] = []
        self._of: list[range] = []
        durations, clocks = [], []
        for v, clock in enumerate(network.clocks):
            own = skeleton.durations_of(v)
            self._of.append(range(len(self.modes), len(self.modes) + len(own)))
            self.modes += [Mode(v, pace) for pace in range(len(own))]
            durations += own
            clocks += [clock if ticks or not own[0] else None for ticks in own]
        self.end = len(self.modes)
        self.modes.append(Mode(None))
        self._placer = replace(network, durations=[*durations, 0], clocks=[*clocks, None])
        bonds = self._in_order([*self._link_bonds(), *self._bonds_to_the_end()])
        self.bonds = bonds if skeleton.has_loops else self._without_shortcuts(bonds)
        """Each comes after those that lead to its tails, except in a loop."""

    def placed(self, mode: int, side: int, bound: int) -> int:
        """The earliest start of a mode, if that side of it may not lie before the bound."""
        return self._placer.place(end_of(mode, side), bound)[0]

    def moment(self, mode: int, side: int, start: int) -> int:
        """When that side of a mode lies, if it starts then."""
        return start if side == START else self._placer.place(end_of(mode, START), start)[FINISH]

    def pushed(self, head: int, push: Push, tail_moment: int) -> int:
        """The earliest start that a bond leaves one of its heads."""
        return self.placed(head, push.side, later(push.clock, tail_moment, push.lag))

    def latest_start(self, mode: int, side: int, bound: int) -> int:
        """The latest start of a mode, if that side of it may not lie after the bound."""
        clock, duration = self._placer.clocks[mode], self._placer.durations[mode]
        if not duration:
            return bound
        if side == FINISH:
            return sooner(clock, bound, duration)
        return sooner(clock, bound + 1, 1)

    def latest_tail(self, head: int, push: Push, start: int) -> int:
        """The latest moment for a bond's tail that lets one of its heads start by then."""
        return -later(push.clock and push.clock.mirror, -self.moment(head, push.side, start), push.lag)

    def _link_bonds(self) -> Iterator[Bond]:
        skeleton, network, rivals = self.skeleton, self.skeleton.network, self.skeleton.parts.rivals
        tails_of: dict[tuple[int, int, int, Push], set[int]] = defaultdict(set)
        for arc, (source, target) in enumerate(zip(network.sources, network.targets, strict=True)):
            paced = skeleton.paced_lag(arc)
            for pace, tail in enumerate(self._of[source]):
                lag = paced.lags[pace] if paced else network.lags[arc]
                push = Push(side_of(network.heads[arc]), lag, network.lag_clocks[arc])
                tails_of[target, rivals(source)[0], side_of(network.tails[arc]), push].add(tail)

        heads_of: dict[tuple[tuple[int, ...], int, int, int], dict[int, Push]] = defaultdict(dict)
        seen: Counter[tuple[tuple[int, ...], int, int]] = Counter()
        for (target, _, side, push), modes in tails_of.items():
            tails = tuple(sorted(modes))
            seen[tails, side, target] += 1  # A second link between the same two is a second bond.
            key = tails, side, rivals(target)[0], seen[tails, side, target]
            heads_of[key] |= dict.fromkeys(self._of[target], push)
        for (tails, side, _, _), heads in heads_of.items():
            yield Bond(tails, side, heads, self._is_sure(tails), self._is_sure(list(heads)))

    def _bonds_to_the_end(self) -> Iterator[Bond]:
        heads = {self.end: Push(START, 0, None)}
        for rivals in self.skeleton.parts.groups:
            if tails := [mode for v in rivals if v in self.skeleton.counted for mode in self._of[v]]:
                yield Bond(tails, FINISH, heads, self._is_sure(tails), True)

    def _without_shortcuts(self, bonds: list[Bond]) -> list[Bond]:
        """A bond with no lag says nothing new where a chain of others leads the same way in every variant."""
        beyond: dict[int, int] = defaultdict(int)  # one bit for each group that two bonds or more lead to
        after: dict[int, int] = defaultdict(int)
        for bond in reversed(bonds):
            if bond.has_sure_tail and bond.has_sure_head and _lag_range(bond)[0] >= 0:
                tail, head = self._groups(bond)
                beyond[tail] |= after[head]
                after[tail] |= after[head] | 1 << head

        def is_shortcut(bond: Bond) -> bool:
            tail, head = self._groups(bond)
            return _lag_range(bond) == (0, 0) and beyond[tail] | 1 << head == beyond[tail]

        return [bond for bond in bonds if not is_shortcut(bond)]

    def _groups(self, bond: Bond) -> tuple[int, int]:
        """The first rival of its tails, and that of its heads. The end has the number after the last."""
        tail, head = (self.modes[next(iter(modes))].activity for modes in (bond.tails, bond.heads))
        rivals, end = self.skeleton.parts.rivals, len(self._of)
        return rivals(tail or 0)[0], end if head is None else rivals(head)[0]

    def _activities(self, modes: Sequence[int]) -> list[int]:
        return [v for mode in modes if (v := self.modes[mode].activity) is not None]

    def _is_sure(self, modes: Sequence[int]) -> bool:
        activities = set(self._activities(modes))
        has_every_pace = len(modes) == sum(len(self._of[v]) for v in activities)
        return has_every_pace and self.skeleton.parts.is_certain(activities)

    def _in_order(self, bonds: list[Bond]) -> list[Bond]:
        successors: list[list[int]] = [[] for _ in range(len(self._of) + 1)]
        for tail, head in map(self._groups, bonds):
            successors[tail].append(head)
        order = (node for component in components(range(len(successors)), successors) for node in component)
        rank = {node: place for place, node in enumerate(order)}
        return sorted(bonds, key=lambda bond: rank[self._groups(bond)[0]])


def _lag_range(bond: Bond) -> tuple[float, float]:
    """The least and the most by which its heads must start after its tails have finished."""
    if bond.side == START or any(push.side == FINISH for push in bond.heads.values()):
        return -math.inf, math.inf
    lags = [push.lag for push in bond.heads.values()]
    return min(lags), max(lags)

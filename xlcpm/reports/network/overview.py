"""The phases of a plan with an outline, and the arrows between them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, product
from typing import NamedTuple, cast

from xlcpm.engine import Schedule
from xlcpm.engine.results.summary_rows import summary_timing
from xlcpm.engine.results.timings import Timing, is_critical
from xlcpm.model import Group, Link
from xlcpm.reports import nesting
from xlcpm.reports.network.selection import Arrow

MOST_PHASES = 100

_MOST_AFTER_SPLITTING = 24

_Pair = tuple[int, int]


class Phase(NamedTuple):
    """A summary, a heading, or a run of activities that lie under neither."""

    timing: Timing
    is_group: bool
    size: int
    critical: int
    """Both count activities."""


class Phasing:
    def __init__(self, schedule: Schedule) -> None:
        self._schedule = schedule
        self._parents = nesting.parents(schedule) if schedule.project.groups else []
        self._children: dict[int | None, list[int]] = defaultdict(list)
        self._members: dict[int | None, list[Timing]] = defaultdict(list)
        self.rows: dict[str, int] = {}
        """The place of each activity in the outline. It is empty where the plan has none."""
        for row, parent in enumerate(self._parents):
            self._children[parent].append(row)
            timing, group = schedule.outline[row]
            if timing and not group:
                self.rows[timing.id] = row
                while parent is not None:
                    self._members[parent].append(timing)
                    parent = self._parents[parent]

        tops = [] if schedule.project.event_network else self._tops()
        self.count = sum(row in self._members for row in tops)
        """How many summaries and headings are phases, whether or not that is a number to draw."""
        found = list(self._found(tops)) if 1 < self.count <= MOST_PHASES else []
        found.sort(key=lambda each: each[0].timing.es)
        self.phases = [phase for phase, _ in found]
        self.places = {member.id: place for place, (_, members) in enumerate(found) for member in members}
        """The place in `phases` of each activity's phase."""

    def above(self, id_: str) -> set[int]:
        """The rows of the summaries and headings that an activity lies under."""
        found, row = set(), self._parents[self.rows[id_]]
        while row is not None:
            found.add(row)
            row = self._parents[row]
        return found

    def names(self, ids: Iterable[str]) -> list[str]:
        """The names of the phases that these activities lie in, in the order of the outline."""
        in_order = sorted(ids, key=self.rows.__getitem__) if self.phases else []
        phases = (self.phases[place] for place in dict.fromkeys(self.places[id_] for id_ in in_order))
        return [phase.timing.activity.name or phase.timing.id for phase in phases]

    def arrows(self) -> list[Arrow]:
        """An arrow stands for the links from one phase to another. Those that others imply are left out."""
        schedule, places = self._schedule, self.places
        if not places:
            return []
        on_paths = {schedule.activities[v].id for v in schedule.on_critical_paths}
        pairs: set[_Pair] = set()
        ends: set[str] = set()
        for each in schedule.expansion.joined:
            if not isinstance(each, Link):
                sides = each.predecessors, each.successors
                pairs.update(product({places[id_] for id_ in sides[0]}, {places[id_] for id_ in sides[1]}))
                ends.update(*(self._samples(on_paths.intersection(side)) for side in sides))
            elif (tail := places[each.predecessor]) != (head := places[each.successor]):
                pairs.add((tail, head))
                if each.predecessor in on_paths and each.successor in on_paths:
                    ends.update((each.predecessor, each.successor))
        links = schedule.links(among=ends) if ends else ()
        critical = {(places[link.predecessor], places[link.successor]) for link, drives in links if drives}
        ids = [phase.timing.id for phase in self.phases]
        return [
            Arrow(f"{ids[tail]} → {ids[head]}", tail, head, (tail, head) in critical)
            for tail, head in _not_implied({pair for pair in pairs if pair[0] != pair[1]}, critical)
        ]

    def _tops(self) -> list[int]:
        """The top level, in which a summary that holds most of the plan has made way for its own phases."""
        tops = list(self._children[None])
        while groups := [row for row in tops if row in self._members]:
            largest = max(groups, key=lambda row: len(self._members[row]))
            inner = sum(row in self._members for row in self._children[largest])
            is_most = 2 * len(self._members[largest]) > len(self.rows)
            if not (is_most and inner and (len(groups) == 1 or len(groups) + inner <= _MOST_AFTER_SPLITTING)):
                break
            tops.remove(largest)
            tops += self._children[largest]
        return sorted(tops)

    def _found(self, tops: Sequence[int]) -> Iterator[tuple[Phase, list[Timing]]]:
        """Each phase, with its activities."""
        outline = self._schedule.outline
        for is_group, rows in groupby(tops, lambda row: outline[row].group is not None):
            if is_group:
                for row in filter(self._members.__contains__, rows):
                    (timing, _), subject, members = outline[row], outline[row].subject, self._members[row]
                    timing = timing or self._spanning(subject.id, subject.name, members)
                    yield _phase(timing, members, is_group), members
            elif run := [timing for row in rows if (timing := outline[row].timing)]:
                whole = (
                    self._spanning(f"Activities {run[0].id} to {run[-1].id}", "", run) if run[1:] else run[0]
                )
                yield _phase(whole, run, is_group), run

    def _spanning(self, id_: str, name: str, members: Sequence[Timing]) -> Timing:
        """The timing that a summary of these activities would have."""
        group = Group(id_, name, members=[member.id for member in members])
        return cast(Timing, summary_timing(self._schedule.times, group, self._schedule.activities))

    def _samples(self, ids: Iterable[str]) -> Iterable[str]:
        """Links will be spelt out pair by pair, so one stands for all in a summary with the same times."""
        timings = map(self._schedule.__getitem__, sorted(ids))
        return {(self._parents[self.rows[t.id]], t.es, t.ef): t.id for t in timings}.values()


def _phase(timing: Timing, members: Sequence[Timing], is_group: bool) -> Phase:
    """A phase is critical if any of its work is, whichever rule the plan has for the float of a summary."""
    floats = [member.total_float for member in members if member.has_float]
    timing = timing._replace(total_float=min(floats, default=0))
    return Phase(timing, is_group, len(members), sum(map(is_critical, floats)))


def _not_implied(pairs: set[_Pair], kept: set[_Pair]) -> list[_Pair]:
    """Drops each pair, but for those to be `kept`, whose ends are also joined by way of the phases between.

    >>> _not_implied({(0, 1), (1, 2), (0, 2), (2, 0)}, set())
    [(0, 1), (1, 2), (2, 0)]
    """
    onward: dict[int, set[int]] = defaultdict(set)
    for tail, head in pairs:
        if tail < head:
            onward[tail].add(head)
    beyond: dict[int, set[int]] = defaultdict(set)
    for tail in sorted(onward, reverse=True):
        beyond[tail] = {far for head in onward[tail] for far in onward[head] | beyond[head]}
    return sorted(pair for pair in pairs if pair in kept or pair[1] not in beyond[pair[0]])

"""Rows that rule out a solution which the scheduler has turned down, and others that fail the same way."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable
from dataclasses import replace
from functools import cached_property

from xlcpm.analysis.variants.highs import Inequality
from xlcpm.analysis.variants.parts import Parts
from xlcpm.common.errors import InfeasibleError
from xlcpm.common.exact import Number
from xlcpm.engine.cpm.network import activity_at
from xlcpm.engine.cpm.settling import settle
from xlcpm.engine.cpm.times import Times
from xlcpm.model import Link


class Cuts:
    def __init__(self, parts: Parts) -> None:
        self.parts = parts

    def not_again(self, performed: Collection[int]) -> Inequality:
        """No other variant takes all the alternatives that this one takes."""
        chosen = [part for part in performed if part in self.parts.choice_of]
        return Inequality(dict.fromkeys(chosen, 1), len(chosen) - 1)

    def not_adrift(self, adrift: Collection[int]) -> Inequality:
        """Parts that only wait for each other need a predecessor from outside."""
        outside = {v for part in adrift for v in self.parts.predecessors[part] if v not in adrift}
        return Inequality(dict.fromkeys(adrift, 1) | dict.fromkeys(outside, -len(adrift)), 0)

    def not_as_slow(self, performed: frozenset[int], latest_end: Number | None) -> Inequality | None:
        """More work never makes a schedule faster, so the parts to blame fail in any company.

        None where not even all of them fail, because only the variant's coarser grid made it late.
        """
        culprits = self._culprits(performed, latest_end)
        if culprits is None:
            return None
        if self._culprits(culprits, latest_end) is None:
            culprits = performed
        return Inequality(
            {v: 1 for part in sorted(culprits) for v in self._no_faster(part)}, len(culprits) - 1
        )

    def _culprits(self, performed: frozenset[int], latest_end: Number | None) -> frozenset[int] | None:
        """The parts on a loop that cannot settle, or on a path that ends too late."""
        parts = self.parts
        # A deadline of one tick moves no early time, and keeps the finest grid that any variant has.
        project = replace(parts.cut_down(performed), deadline=parts.network.timeline.days(1), horizon=None)
        links = parts.links_among(performed)
        try:
            times = Times(project)
        except InfeasibleError as conflict:
            members = {parts.network.index[name] for name in conflict.cycle}
            arcs = [n for n in links if {parts.network.sources[n], parts.network.targets[n]} <= members]
            return self._with_links(members, arcs) or performed
        if latest_end is None or times.network.timeline.days(times.end) <= latest_end:
            return None

        state, network = times.fresh_pass(), times.network
        settle(state, times.stages)
        last = activity = activity_at(times.early.index(times.end))
        path: dict[int, int] = {}
        while activity not in path and (arc := state.causes[activity]) >= 0:
            path[activity] = links[network.link_number(arc)]
            activity = network.sources[arc]
        return self._with_links([parts.network.index[network.ids[last]]], path.values())

    def _with_links(self, activities: Iterable[int], links: Iterable[int]) -> frozenset[int]:
        ends, sources = self.parts.link_ends, self.parts.network.sources
        return frozenset([*activities, *(part for n in links for part in (*ends[n], sources[n]))])

    def _no_faster(self, part: int) -> list[int]:
        """The part, and the alternatives that differ from it only by taking as long or longer."""
        kind, length = self._shape(part)
        shapes = ((rival, self._shape(rival)) for rival in self.parts.rivals(part))
        return [rival for rival, (other, longer) in shapes if other == kind and longer >= length]

    def _shape(self, part: int) -> tuple[Hashable, Number]:
        row = self.parts.rows[part]
        if isinstance(row, Link):
            return (row.predecessor, row.successor, row.calendar, row.max_lag, row.lag < 0), row.lag
        links = self._links[row.id]
        # Where a link holds its finish, longer work starts earlier, and may even be the faster.
        held = any(k.max_lag is not None or (k.successor == row.id and k.type[1] == "F") for k in links)
        ties = frozenset(
            (*(None if end == row.id else end for end in (k.predecessor, k.successor)), *_terms(k))
            for k in links
        )
        return (ties, row.calendar, row.not_before, row.duration if held else None), row.duration

    @cached_property
    def _links(self) -> dict[str, list[Link]]:
        project = self.parts.project
        links: dict[str, list[Link]] = {activity.id: [] for activity in project.activities}
        for link in project.links:
            links[link.predecessor].append(link)
            links[link.successor].append(link)
        return links


def _terms(link: Link) -> tuple[Hashable, ...]:
    return link.type, link.lag, link.max_lag, link.calendar

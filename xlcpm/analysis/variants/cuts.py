"""Rows that rule out a solution which the scheduler has turned down, and others that fail the same way."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable
from functools import cached_property

from xlcpm.analysis.variants.highs import Inequality
from xlcpm.analysis.variants.shortening import Steps
from xlcpm.analysis.variants.skeleton import Skeleton
from xlcpm.common.exact import Number
from xlcpm.engine.cpm.network import FINISH, Network, activity_at, end_of, side_of
from xlcpm.engine.cpm.passes import Pass
from xlcpm.engine.cpm.settling import NeverAgree, NeverFits, settle
from xlcpm.engine.cpm.stages import find_stages
from xlcpm.model import Link


class Cuts:
    def __init__(self, skeleton: Skeleton) -> None:
        self.skeleton, self.parts = skeleton, skeleton.parts

    def not_again(self, performed: Collection[int], steps: Steps = ()) -> Inequality:
        """No other variant takes all the alternatives that this one takes, and all at the same pace."""
        parts, pace_of = self.parts, dict(steps)
        decided = [part for part in performed if part in parts.choice_of or part in parts.paces]
        marks = (parts.exactly_at(part, pace_of.get(part, 0)) for part in decided)
        return Inequality({key: n for mark in marks for key, n in mark.items()}, len(decided) - 1)

    def not_adrift(self, adrift: Collection[int]) -> Inequality:
        """Parts that only wait for each other need a predecessor from outside."""
        outside = {v for part in adrift for v in self.parts.predecessors[part] if v not in adrift}
        return Inequality(dict.fromkeys(adrift, 1) | dict.fromkeys(outside, -len(adrift)), 0)

    def not_as_slow(
        self, performed: frozenset[int], steps: Steps, latest_end: Number | None
    ) -> Inequality | None:
        """More work never makes the skeleton faster, so the parts to blame fail in any company.

        None where the skeleton does not show why the variant fails.
        """
        culprits = self._culprits(performed, steps, latest_end)
        if culprits is None:
            return None
        if self._culprits(culprits, steps, latest_end) is None:
            culprits = performed
        pace_of = dict(steps)
        marks = (self._no_faster(part, pace_of.get(part, 0)) for part in sorted(culprits))
        return Inequality({key: n for mark in marks for key, n in mark.items()}, len(culprits) - 1)

    def _culprits(
        self, performed: frozenset[int], steps: Steps, latest_end: Number | None
    ) -> frozenset[int] | None:
        """The parts on a loop that cannot settle, or on a path that ends too late."""
        skeleton = self.skeleton
        network = skeleton.among(performed, steps)
        state = Pass(network, skeleton.origin, skeleton.floors)
        try:
            settle(state, find_stages(network))
        except (NeverFits, NeverAgree) as failure:
            return self._on_arcs(network, failure.arcs) or performed
        finishes = {v: state.times[end_of(v, FINISH)] for v in sorted(performed & skeleton.counted)}
        last = activity = max(finishes, key=finishes.__getitem__, default=-1)
        if latest_end is None or last < 0 or network.timeline.days(finishes[last]) <= latest_end:
            return None
        path: dict[int, int] = {}
        while activity not in path and (arc := state.causes[activity]) >= 0:
            path[activity] = arc
            activity = network.sources[arc]
        return self._on_arcs(network, path.values()) | {last}

    def _on_arcs(self, network: Network, arcs: Iterable[int]) -> frozenset[int]:
        ends, sources = self.parts.link_ends, self.parts.network.sources
        return frozenset(part for n in map(network.link_number, arcs) for part in (*ends[n], sources[n]))

    def _no_faster(self, part: int, pace: int) -> dict[int, int]:
        """The terms that are 1 for the part at this pace, and for what differs only by taking longer."""
        parts = self.parts
        if part in self._faster_if_longer:
            return parts.exactly_at(part, pace)
        if part in parts.paces:
            return {part: 1} | ({parts.at_least(part, pace + 1): -1} if parts.paces[part][pace + 1 :] else {})
        kind, length = self._shape(part)
        shapes = ((rival, self._shape(rival)) for rival in parts.rivals(part))
        return {rival: 1 for rival, (other, longer) in shapes if other == kind and longer >= length}

    @cached_property
    def _faster_if_longer(self) -> set[int]:
        """Where its finish is held, longer work starts earlier. So may work that has a lead as its share."""
        skeleton, network = self.skeleton, self.skeleton.network
        held = {activity_at(end) for end in (*network.heads, *skeleton.floors) if side_of(end) == FINISH}
        paced = filter(None, map(skeleton.paced_lag, range(network.link_count)))
        return (held | {part for part, lags in paced if lags[0] < lags[-1]}) & self.parts.paces.keys()

    def _shape(self, part: int) -> tuple[Hashable, Number]:
        """Parts of the same kind differ only in their length. One with more to it is a kind of its own."""
        row = self.parts.rows[part]
        if part in self.parts.paces or part in self.parts.bound_by_summaries:
            return part, 0
        if isinstance(row, Link):
            return (row.predecessor, row.successor, row.calendar, row.max_lag, row.lag < 0), row.lag
        if row.actuals or row.kind or row.delay or not all(each.applied for each in row.constraints):
            return part, 0
        links = self._links[row.id]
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
    return link.type, link.lag, link.max_lag, link.calendar, link.share

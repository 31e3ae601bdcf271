"""What holds for the times of every variant: one plain network of all the parts, with bounds from below.

The scheduler knows rules by which more work can mean an earlier end: a constraint may break a link, and the
facts a maximum lag. The skeleton leaves out whatever such a rule can reach. So no variant is faster than its
part of the skeleton, and adding to that part never makes it faster. The solver's proofs rest on both.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

from xlcpm.analysis.variants.parts import Parts
from xlcpm.analysis.variants.shortening import Steps
from xlcpm.common.exact import exact
from xlcpm.engine.cpm.facts import Facts
from xlcpm.engine.cpm.network import FINISH, START, Network, activity_at, end_of, side_of
from xlcpm.engine.cpm.remainder import Remainder
from xlcpm.engine.cpm.stages import find_stages
from xlcpm.model.joins import has_shares

_LONG_AGO_DAYS = 3650


class PacedLag(NamedTuple):
    """A lag that depends on how far some part is shortened."""

    part: int
    lags: list[int]
    """In ticks, at each pace of that part."""


class Skeleton:
    def __init__(self, parts: Parts) -> None:
        self.parts = parts
        self._paced_lags = dict(self._find_paced_lags())
        planned = self._with_steady_lags(parts.network)
        facts = _sure_facts(planned)
        remainder = Remainder(planned, facts)
        network, bounds = remainder.network, remainder.bounds

        self.origin = bounds.origin
        self.durations = {
            v: [
                network.durations[v] - planned.durations[v] + planned.timeline.ticks_in(pace.duration, clock)
                for pace in parts.paces[v]
            ]
            for v, clock in enumerate(planned.calendars)
            if v in parts.paces
        }
        """For each activity that can be shortened, what remains of it at each pace."""
        starts = {activity_at(end): at for end, at in bounds.earliest.items() if side_of(end) == START}
        left_out = {v for v, at in starts.items() if at < planned.timeline.origin} | parts.bound_by_summaries
        free = left_out | remainder.efforts  # A level of effort may lie after the project's end.
        self.floors = {
            end: moment
            for end, moment in bounds.earliest.items()
            if activity_at(end) not in free and not self._may_lose_its_bounds(activity_at(end), facts)
        }
        """No end lies before these."""
        self.counted = set(range(network.size)) - left_out - facts.finished - remainder.efforts
        """The activities that the project's end cannot come before."""
        self.least_end = max(facts.moments.values(), default=_long_ago(planned) if left_out else 0)
        """No variant ends before this."""

        unbound = left_out | set(map(activity_at, bounds.caps))
        breakable = self._breakable_maxima(remainder, planned, facts)
        self.network = network.with_arcs(
            [
                arc
                for arc, (source, target) in enumerate(zip(network.sources, network.targets, strict=True))
                if source not in left_out and target not in unbound and arc not in breakable
            ]
        )
        self.has_loops = len(find_stages(self.network)) > 1
        self.ends_last = remainder.efforts.union(
            range(network.size, len(network.ids)), self.counted
        ).issuperset(self.network.targets)
        """Whether no arc leads to work that may lie after the project's end, as finished work may."""

    def durations_of(self, activity: int) -> list[int]:
        """What remains of an activity at each of its paces, of which most have one."""
        return self.durations.get(activity) or [self.network.durations[activity]]

    def paced_lag(self, arc: int) -> PacedLag | None:
        is_onward = arc < self.network.link_count
        return self._paced_lags.get(self.network.link_number(arc)) if is_onward else None

    def among(self, performed: Collection[int], steps: Steps) -> Network:
        """The network with the arcs among these parts alone, and with some of the parts shortened."""
        network, ends, pace_of = self.network, self.parts.link_ends, dict(steps)
        durations, clocks, lags = list(network.durations), list(network.clocks), list(network.lags)
        for v in pace_of.keys() & self.durations.keys():
            durations[v] = self.durations[v][pace_of[v]]
            clocks[v] = clocks[v] if durations[v] else None
        kept = []
        for arc, link in enumerate(network.link_numbers):
            if ends[link][0] in performed and ends[link][1] in performed:
                kept.append(arc)
                if paced := self.paced_lag(arc):
                    lags[arc] = paced.lags[pace_of.get(paced.part, 0)]
        return replace(network, durations=durations, clocks=clocks, lags=lags).with_arcs(kept)

    def _find_paced_lags(self) -> Iterator[tuple[int, PacedLag]]:
        """They are the times of an event network's arcs, and the lags that are shares of a duration."""
        parts, network = self.parts, self.parts.network
        if parts.paces and (parts.project.event_network or has_shares(parts.stated.stated_links)):
            for number, (link, (part, _)) in enumerate(
                zip(parts.project.links, parts.link_ends, strict=True)
            ):
                share = 1 if parts.project.event_network else link.share
                if share and part in parts.paces:
                    lags = (exact(share * pace.duration) for pace in parts.paces[part])
                    clock = network.link_clock(number)
                    yield number, PacedLag(part, [network.timeline.ticks_in(lag, clock) for lag in lags])

    def _with_steady_lags(self, network: Network) -> Network:
        """Where the scheduler reworks a lag that changes with a pace, the least of its values stands in."""
        if network.project.event_network:
            return network
        activities, lags, clocks = network.project.activities, list(network.lags), list(network.lag_clocks)
        for arc, paced in list(self._paced_lags.items()):
            target = network.targets[arc]
            changes_clock = 0 in paced.lags and side_of(network.heads[arc]) == FINISH
            if activities[paced.part].actuals or activities[target].delay or changes_clock:
                lags[arc] = min(self._paced_lags.pop(arc).lags)
                clocks[arc] = network.lag_clock(arc, lags[arc], network.durations[target])
        return replace(network, lags=lags, lag_clocks=clocks)

    def _may_lose_its_bounds(self, v: int, facts: Facts) -> bool:
        """Work shortened to nothing is a milestone, which a constraint or a delay places otherwise."""
        if v not in self.durations or self.durations[v][-1] or v in facts.resumes:
            return False
        activity = self.parts.project.activities[v]
        return bool(activity.delay or not all(constraint.applied for constraint in activity.constraints))

    def _breakable_maxima(self, remainder: Remainder, planned: Network, facts: Facts) -> set[int]:
        """The maximum lags that the facts may break in some variant, or that may change with a pace."""
        network, parts = remainder.network, self.parts
        changed = {v for v in facts.remaining if network.durations[v] != planned.durations[v]}
        loops = (stage for stage in remainder.stages if stage.is_loop and changed.intersection(stage.members))
        arcs = {arc for loop in loops for arc in loop.arcs if arc >= network.link_count}
        if parts.paces and any(link.max_lag_share is not None for link in parts.stated.stated_links):
            maxima = range(network.link_count, len(network.lags))
            arcs.update(arc for arc in maxima if network.targets[arc] in parts.paces)
        return arcs


def _sure_facts(planned: Network) -> Facts:
    """The scheduler takes a missing actual date from the variant's own schedule, so here it lies long ago."""
    facts = Facts(planned, lambda: [0] * end_of(len(planned.ids), START))
    for end in facts.guessed:
        v = activity_at(end)
        typed = planned.project.activities[v].typed
        if typed is None or None in typed:
            facts.moments[end] = _long_ago(planned)
            if not planned.durations[v]:  # A milestone takes its start from its finish.
                facts.moments[end_of(v, START)] = _long_ago(planned)
            facts.resumes[v] = _long_ago(planned) if facts.now is None else facts.now
    return facts


def _long_ago(network: Network) -> int:
    return -_LONG_AGO_DAYS * network.timeline.ticks

"""Warns of whatever makes the figures of a simulation mean less than they seem to."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping

from xlcpm.common import wording
from xlcpm.common.errors import Problem
from xlcpm.engine.cpm import phrases
from xlcpm.engine.cpm.network import Network
from xlcpm.model.risks import Risk

AS_PLANNED = Problem("Nothing in the work that remains can vary, so every run is the same.")

_MOST_PINNED = 3


def why_unsettled(network: Network, stuck: Collection[int]) -> str:
    names = wording.listing(network.names(stuck))
    return f"The durations that were drawn do not fit within the maximum lags among {names}. Widen those."


def of_unsettled(network: Network, stuck: Collection[int], unsettled: int, runs: int) -> Iterator[Problem]:
    if unsettled:
        yield Problem(
            f"There is no schedule in {unsettled:,} of {wording.count(runs, 'run')}. "
            f"{why_unsettled(network, stuck)} "
            "Such a run counts as missing the date, and is left out of all else."
        )


def of_idle_risks(risks: Iterable[Risk]) -> Iterator[Problem]:
    for risk in risks:
        if risk.activities and not (risk.delay.pessimistic or risk.cost):
            message = f'the risk "{risk.name}" has neither a delay nor a cost, so it changes nothing.'
            yield Problem(f"{message} Give its days under Most likely.", risk.cell)


def of_given_up(planned: Network, given_up: Mapping[int, int], runs: int) -> Iterator[Problem]:
    """`given_up` tells in how many runs each arc of a maximum lag is left out."""
    for arc in sorted(arc for arc in given_up if given_up[arc]):
        yield Problem(
            f"In {given_up[arc]:,} of {wording.count(runs, 'run')}, the work under way takes so long that it "
            f"no longer holds that {phrases.demand(planned, arc)}. Those runs leave that maximum lag out.",
            planned.link(arc).cell,
        )


def of_pinned(network: Network, pinned: Mapping[int, int], runs: int) -> Iterator[Problem]:
    """`pinned` tells in how many runs each activity keeps a fixed date against its links."""
    worst = sorted((v for v in pinned if pinned[v]), key=lambda v: (-pinned[v], v))
    for v in worst[:_MOST_PINNED]:
        activity = network.project.activities[v]
        yield Problem(
            f"{activity.id} keeps its fixed date against its links in {pinned[v]:,} of "
            f"{wording.count(runs, 'run')}. The delay stops there, so the finish may look surer than it is.",
            activity.cell,
        )
    if rest := worst[_MOST_PINNED:]:
        yield Problem(f"A fixed date also stops delays at {wording.listing(network.names(rest))}.")

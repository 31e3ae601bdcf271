"""Tells a planner why no schedule exists: which links are in conflict, and what would mend it."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from itertools import islice

from xlcpm.common import wording
from xlcpm.common.errors import InfeasibleError, Problem
from xlcpm.engine.calendar.clocks import Rhythm
from xlcpm.engine.cpm.cycles import Cycle
from xlcpm.engine.cpm.expansion import Junction
from xlcpm.engine.cpm.network import Network
from xlcpm.engine.cpm.phrases import demand
from xlcpm.engine.cpm.settling import NeverAgree, NeverFits

_MOST_LOOPS = 5
_MOST_LINKS = 60


def explain(network: Network, failures: Iterable[NeverFits | NeverAgree]) -> InfeasibleError:
    """One error for the first few loops in conflict. Its `cycle` is that of the first."""
    errors = [_explain(network, failure) for failure in islice(failures, _MOST_LOOPS)]
    return InfeasibleError(
        *(problem for error in errors for problem in error.problems), cycle=errors[0].cycle
    )


def _explain(network: Network, failure: NeverFits | NeverAgree) -> InfeasibleError:
    if isinstance(failure, NeverAgree):
        arcs = failure.arcs
        ids = network.names({network.targets[arc] for arc in arcs})
        headline = (
            f"The loops through {wording.listing(ids)} each fit on some days, but never together"
            f"{_searched(failure.rhythm)}. Ease one of these links, or put their work on one calendar."
        )
    else:
        cycle = _shortest(failure.cycle) if failure.cycle.only_leads_on else failure.cycle
        first = min(range(len(cycle.arcs)), key=lambda position: network.tails[cycle.arcs[position]])
        arcs = cycle.arcs[first:] + cycle.arcs[:first]
        ids = [network.ids[network.sources[arc]] for arc in arcs]
        headline = _verdict(cycle, failure.moment, wording.chain([*ids, ids[0]]))
    return InfeasibleError(
        headline, *_links(network, arcs), cycle=[id_ for id_ in ids if not isinstance(id_, Junction)]
    )


def _verdict(cycle: Cycle, moment: int, circle: str) -> str:
    network = cycle.network
    maxima = list(filter(network.is_maximum, cycle.arcs)) or [a for a in cycle.arcs if network.lags[a] < 0]
    if cycle.only_leads_on or not maxima:
        remedy = "Remove one of them" if len(cycle.arcs) > 1 else "Remove the link to itself"
        return f"The links form a circle, {circle}, so none of it can be done. {remedy}."

    maximum = min(maxima)
    days = partial(network.timeline.length, clock=network.lag_clocks[maximum])
    link, missing = network.link(maximum), cycle.shortfall(maximum, moment)
    if maximum >= network.link_count:
        remedy = f"Raise the maximum lag to {days(missing - network.lags[maximum])}"
    else:
        what = "time" if network.project.event_network else "lag"
        remedy = f"Lower the {what} to {days(network.lags[maximum] - missing)}"
    where = f"in {link.cell}" if link.cell else f"on {link.label}"
    when = "" if cycle.excess else f" on even the best day{_searched(cycle.rhythm)}"
    return (
        f"The loop {circle} can never settle: it misses by {days(missing)}{when}. "
        f"{remedy} {where}, or shorten the work inside the loop."
    )


def _searched(rhythm: Rhythm) -> str:
    return f" in the {rhythm.years} years that were searched" if rhythm.years else ""


def _links(network: Network, arcs: list[int]) -> list[Problem]:
    # Where not all can be shown, maximum lags and links that point up the table are the likely culprits.
    suspects = sorted(
        arcs, key=lambda arc: (not network.is_maximum(arc), network.heads[arc] - network.tails[arc])
    )
    shown = set(suspects[:_MOST_LINKS])
    problems = [Problem(f"{demand(network, arc)}.", network.link(arc).cell) for arc in arcs if arc in shown]
    if len(arcs) > len(shown):
        problems.append(Problem(f"And {wording.count(len(arcs) - len(shown), 'more link')}."))
    return problems


def _shortest(cycle: Cycle) -> Cycle:
    """The shortest circle through the link that points furthest up the table, which is often the slip."""
    network = cycle.network
    closing = max(cycle.arcs, key=lambda arc: network.tails[arc] - network.heads[arc])
    leaving: dict[int, list[int]] = {}
    for arc in range(network.link_count):
        if network.link(arc).type == "FS" and network.lags[arc] >= 0:
            leaving.setdefault(network.sources[arc], []).append(arc)
    entered_by = {network.targets[closing]: closing}
    queue = list(entered_by)
    for node in queue:
        for arc in leaving.get(node, ()):
            if (head := network.targets[arc]) not in entered_by:
                entered_by[head] = arc
                queue.append(head)
    if network.sources[closing] not in entered_by:
        return cycle
    arcs = [entered_by[network.sources[closing]]]
    while arcs[-1] != closing:
        arcs.append(entered_by[network.sources[arcs[-1]]])
    shorter = Cycle(network, arcs[::-1])
    return shorter if shorter.only_leads_on else cycle

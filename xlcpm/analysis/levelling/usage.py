"""Who holds each resource and when, in a schedule that the engine has made."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import accumulate, pairwise
from typing import NamedTuple

from xlcpm.analysis.levelling.spells import spells
from xlcpm.common.exact import Number, exact
from xlcpm.engine.calendar.clocks import Clock
from xlcpm.engine.cpm.network import FINISH, START, Network, end_of
from xlcpm.engine.cpm.times import Times
from xlcpm.model.deferred import column
from xlcpm.model.resources import Resource, resource_key


class Crew(NamedTuple):
    """A resource, with the amount that each activity holds of it, by the activity's number."""

    resource: Resource
    amounts: dict[int, Number]


class LoadStep(NamedTuple):
    """How much is held of a resource between two moments."""

    since: int
    until: int
    amount: Number


def crews(network: Network) -> list[Crew]:
    """The resources that the work of a network holds: the listed ones first.

    Milestones hold nothing, and nor does finished work, even where no status date has moved it to the past.
    """
    project, key_of = network.project, cache(resource_key)
    found = {key_of(resource.name): Crew(resource, {}) for resource in project.resources}
    rows = zip(column(project.activities, "demands"), column(project.activities, "actuals"), strict=True)
    for v, (demands, actuals) in enumerate(rows):
        is_finished = actuals and actuals.state == "finished"
        for name, amount in demands if network.durations[v] and not is_finished else ():
            if amount:
                amounts = found.setdefault(key_of(name), Crew(Resource(name), {})).amounts
                amounts[v] = amounts.get(v, 0) + exact(amount)
    return [crew for crew in found.values() if crew.amounts]


def load(times: Times, crew: Crew) -> list[LoadStep]:
    """The load of the work that remains, from when it first holds the resource until it last does.

    Where all holders rest together, their time off is bridged.
    """
    clocks, early = times.network.clocks, times.early
    by_clock = defaultdict[Clock | None, list[LoadStep]](list)
    for v, amount in crew.amounts.items():
        by_clock[clocks[v]].append(LoadStep(early[end_of(v, START)], early[end_of(v, FINISH)], amount))
    if len(by_clock) == 1:
        return _added_up(*by_clock.values())
    return _added_up(
        LoadStep(*spell, step.amount)
        for clock, holdings in by_clock.items()
        for step in _added_up(holdings)
        for spell in (spells(clock, step.since, step.until) if step.amount else ())
    )


def _added_up(holdings: Iterable[LoadStep]) -> list[LoadStep]:
    changes = defaultdict[int, Number](int)
    for since, until, amount in holdings:
        changes[since] += amount
        changes[until] -= amount
    moments = sorted(moment for moment, change in changes.items() if change)
    amounts = accumulate(changes[moment] for moment in moments)
    return [LoadStep(*span, amount) for span, amount in zip(pairwise(moments), amounts, strict=False)]


def peak(steps: Sequence[LoadStep]) -> Number:
    return max((step.amount for step in steps), default=0)


def overloaded(times: Times) -> Iterator[Crew]:
    """The resources of which the work that remains ever holds more than there is."""
    for crew in crews(times.network):
        capacity = exact(crew.resource.capacity)
        if sum(crew.amounts.values()) > capacity and peak(load(times, crew)) > capacity:
            yield crew

"""Where P6 and MS Project show an end that lies at the edge of some time off.

Friday evening and Monday morning are the same working time. As a rule a finish is shown at the first and a
start at the second, but these programs leave an end at the very moment that its link gives it.
"""

from __future__ import annotations

from xlcpm.engine.calendar.clocks import later, sooner, work
from xlcpm.engine.cpm.network import FINISH, START, Network, activity_at, end_of, side_of
from xlcpm.engine.cpm.times import Times


def at_link_times(times: Times) -> tuple[list[int], list[int]]:
    """The early and the late moments to show. No end moves by any working time."""
    arcs = [arc for stage in times.stages for arc in stage.arcs if arc < times.network.link_count]
    return _early(times, arcs), _late(times, arcs)


def _early(times: Times, arcs: list[int]) -> list[int]:
    network, early = times.network, list(times.shown_early)
    for arc in arcs:
        target = network.targets[arc]
        clock, is_milestone = network.calendars[target], not network.durations[target]
        holds_the_finish = side_of(network.heads[arc]) == FINISH and not is_milestone
        if holds_the_finish or times.remainder.kinds.get(target) == "finish_milestone":
            finish, moment = end_of(target, FINISH), _asked(network, arc, early[network.tails[arc]])
            is_after_work = moment > later(clock, moment, 0) and finish not in times.remainder.typed
            if is_after_work and _is_same_work(times, finish, early[finish], moment):
                early[finish] = sooner(clock, moment, 0)
                if is_milestone:
                    early[end_of(target, START)] = early[finish]
    return early


def _asked(network: Network, arc: int, tail: int) -> int:
    """P6, whose lags count on the predecessor's calendar, counts a lead back to where work begins."""
    lag = network.lags[arc]
    if lag < 0 and network.project.rules.lag_calendar != "successor":
        return sooner(network.lag_clocks[arc], tail, -lag)
    return network.reach(arc, tail) if lag else tail


def _late(times: Times, arcs: list[int]) -> list[int]:
    network, late = times.network, list(times.shown_late)
    manual_finishes: dict[int, int] = {}
    for arc in arcs:
        tail, source, asked = network.tails[arc], network.sources[arc], times.late[network.heads[arc]]
        if side_of(tail) == START and not network.lags[arc] and network.durations[source]:
            if asked < late[tail] and _is_same_work(times, tail, late[tail], asked):
                late[tail] = asked
        elif side_of(tail) == FINISH and times.remainder.kinds.get(source) == "manual":
            moment = sooner(network.lag_clocks[arc], asked, network.lags[arc])
            manual_finishes[tail] = min(moment, manual_finishes.get(tail, times.late_end))
    for end, moment in manual_finishes.items():
        if _is_same_work(times, end, late[end], moment):
            late[end] = moment
    return late


def _is_same_work(times: Times, end: int, shown: int, other: int) -> bool:
    """Whether an end that no actual date fixes could as well be shown at the other moment."""
    v = activity_at(end)
    is_free = v not in times.passive and end not in times.facts.moments
    return is_free and not work(times.network.calendars[v], shown, other)

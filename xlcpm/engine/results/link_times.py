"""Where P6 and MS Project show an end that lies at the edge of some time off.

Friday evening and Monday morning are the same working time. As a rule a finish is shown at the first and a
start at the second, but these programs leave an end at the very moment that its link gives it.
"""

from __future__ import annotations

from xlcpm.engine.calendar.clocks import later, sooner, work
from xlcpm.engine.cpm.network import FINISH, START, activity_at, end_of, side_of
from xlcpm.engine.cpm.times import Times


def at_link_times(times: Times) -> tuple[list[int], list[int]]:
    """The early and the late moments to show. No end moves by any working time."""
    network, kinds, facts = times.network, times.remainder.kinds, times.facts
    early, late = list(times.shown_early), list(times.shown_late)

    def is_same_work(moments: list[int], end: int, moment: int) -> bool:
        v = activity_at(end)
        is_free = v not in times.passive and end not in facts.moments
        return is_free and not work(network.calendars[v], moments[end], moment)

    arcs = [arc for stage in times.stages for arc in stage.arcs if arc < network.link_count]
    for arc in arcs:
        tail, head, target = network.tails[arc], network.heads[arc], network.targets[arc]
        clock, is_milestone = network.calendars[target], not network.durations[target]
        if kinds.get(target) == "finish_milestone" or (side_of(head) == FINISH and not is_milestone):
            finish, lag = end_of(target, FINISH), network.lags[arc]
            moment = (
                sooner(network.lag_clocks[arc], early[tail], -lag)
                if lag < 0
                else network.reach(arc, early[tail])
            )
            moment = moment if lag else early[tail]
            is_after_work = moment > later(clock, moment, 0) and finish not in times.remainder.typed
            if is_after_work and is_same_work(early, finish, moment):
                early[finish] = sooner(clock, moment, 0)
                early[end_of(target, START)] = early[finish if is_milestone else end_of(target, START)]

    manual_finishes: dict[int, int] = {}
    for arc in arcs:
        tail, head, source = network.tails[arc], network.heads[arc], network.sources[arc]
        if side_of(tail) == START and not network.lags[arc] and network.durations[source]:
            if times.late[head] < late[tail] and is_same_work(late, tail, times.late[head]):
                late[tail] = times.late[head]
        elif side_of(tail) == FINISH and kinds.get(source) == "manual":
            moment = sooner(network.lag_clocks[arc], times.late[head], network.lags[arc])
            manual_finishes[tail] = min(moment, manual_finishes.get(tail, min(moment, times.late_end)))
    for end, moment in manual_finishes.items():
        if is_same_work(late, end, moment):
            late[end] = moment
    return early, late

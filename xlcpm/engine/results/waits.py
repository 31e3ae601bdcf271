"""What the loops of a settled schedule did to it: which are critical, and who waits for what."""

from __future__ import annotations

from typing import NamedTuple

from xlcpm.common.exact import Number
from xlcpm.engine.cpm import phrases
from xlcpm.engine.cpm.network import START, activity_at, end_of
from xlcpm.engine.cpm.stages import Stage
from xlcpm.engine.cpm.times import Times
from xlcpm.engine.results.timings import AsNumber


class Wait(NamedTuple):
    """An activity that starts later than its predecessors ask, to keep a maximum lag."""

    id: str
    could_start: Number
    starts: Number
    sentence: str


class Loop(NamedTuple):
    members: list[str]
    critical: bool
    """It starts later than the project's start, its calendars and every link into it ask."""
    waits: list[Wait]


def describe_loops(times: Times, time: AsNumber) -> tuple[list[Loop], set[int]]:
    """The loops in order, and the arcs that make an activity wait."""
    loops = [stage for stage in times.stages if stage.is_loop]
    if not loops:
        return [], set()
    network, early = times.network, times.early
    state = times.fresh_pass()
    state.sweep([arc for stage in times.stages if not stage.is_loop for arc in stage.arcs], source=early)
    described, holding_back = [], set()
    for loop in loops:
        # What reaches a junction from outside the loop reaches all that follows the junction.
        state.sweep([arc for arc in loop.arcs if network.sources[arc] >= network.size])
        starts = (end_of(v, START) for v in loop.members if v < network.size)
        critical = all(state.times[start] < early[start] for start in starts)
        back = _back_arcs(times, loop)
        state.sweep([arc for arc in loop.arcs if arc not in back], source=early)
        reasons: dict[int, int] = {}
        for arc in sorted(back):
            start = end_of(network.targets[arc], START)
            if state.times[start] < early[start] == network.begins_by(arc, early[network.tails[arc]]):
                holding_back.add(arc)
                reasons.setdefault(start, arc)
        waits = [
            _wait(times, time, arc, state.times[start])
            for start, arc in sorted(reasons.items())
            if activity_at(start) < network.size
        ]
        described.append(Loop(network.names(loop.members), critical, waits))
    return described, holding_back


def _back_arcs(times: Times, loop: Stage) -> set[int]:
    """The maximum lags, and the links that close a circle."""
    network = times.network
    rank = {member: position for position, member in enumerate(loop.members)}
    return {
        arc
        for arc in loop.arcs
        if network.is_maximum(arc) or rank[network.targets[arc]] <= rank[network.sources[arc]]
    }


def _wait(times: Times, time: AsNumber, arc: int, could: int) -> Wait:
    network, timeline = times.network, times.network.timeline
    start = end_of(network.targets[arc], START)
    name, does = network.ids[network.targets[arc]], times.early[start]
    subject = f"Event {name} could occur" if network.project.event_network else f"{name} could start"
    before, after = phrases.moment(timeline, could), phrases.moment(timeline, does)
    until = f"until {after}" if after != before else "until later that day"
    sentence = f"{subject} on {before}, but waits {until} so that {phrases.demand(network, arc, it=name)}."
    return Wait(name, time(could), time(does), sentence)

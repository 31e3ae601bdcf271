"""What a planner should know about a schedule that is right but may not be what they meant."""

from __future__ import annotations

from collections.abc import Iterator

from xlcpm.common import wording
from xlcpm.common.errors import Problem
from xlcpm.engine.calendar.clocks import Clock, work
from xlcpm.engine.cpm import phrases
from xlcpm.engine.cpm.network import FINISH, end_of
from xlcpm.engine.cpm.times import Times
from xlcpm.engine.results.holiday_cautions import holiday_cautions


def cautions(times: Times) -> list[Problem]:
    return [*_missed_deadlines(times), *_circles(times), *holiday_cautions(times)]


def _missed_deadlines(times: Times) -> Iterator[Problem]:
    network, project, timeline = times.network, times.network.project, times.network.timeline

    def missed(clock: Clock | None, deadline: int, finish: int) -> str:
        late = work(clock, deadline, finish)
        by = timeline.length(late, clock) if late else timeline.length(finish - deadline)
        return f"misses its deadline by {by}"

    if times.deadline is not None and times.end > times.deadline:
        message = f"The project {missed(timeline.default, times.deadline, times.end)}."
        yield Problem(message, project.inputs.get("deadline"))
    for v, deadline in times.deadlines.items():
        activity, finish = project.activities[v], times.early[end_of(v, FINISH)]
        if finish > deadline:
            ends = phrases.moment(timeline, finish, is_finish=True)
            message = f"{activity.id} ends on {ends}, and {missed(network.calendars[v], deadline, finish)}."
            yield Problem(message, project.cell_of(activity, "deadline"))
    if not times.heeds_deadlines:
        yield Problem("A loop fits at no earlier date, so late times and floats leave the deadlines out.")


def _circles(times: Times) -> Iterator[Problem]:
    """Loops with neither a maximum lag nor a lead: they hold only because nothing in them takes time."""
    network = times.network
    for stage in times.stages:
        if stage.is_loop and not any(network.is_maximum(arc) or network.lags[arc] < 0 for arc in stage.arcs):
            ids = wording.listing(network.names(stage.members))
            message = f"The links of {ids} form a circle. It can be kept, but check that it is meant."
            yield Problem(message, network.link(stage.arcs[-1]).cell)

"""Arcs and moments in a planner's words."""

from __future__ import annotations

from xlcpm.common import wording
from xlcpm.common.exact import show
from xlcpm.engine.calendar.timeline import Timeline
from xlcpm.engine.cpm.network import Network


def moment(timeline: Timeline, ticks: int, is_finish: bool = False) -> str:
    """A date where the project has them, with its time where it has hours, else the number of the day."""
    if timeline.start:
        is_finish = is_finish and ticks > 0
        day = wording.day(timeline.date_of(ticks - is_finish))
        return f"{day} {timeline.time_of(ticks, is_finish):%H:%M}" if timeline.has_hours else day
    return f"{timeline.unit} {show(timeline.days(ticks))}"


def demand(network: Network, arc: int, it: str | None = None) -> str:
    """What an arc asks for, such as `B ends within 11 days of A's start`. The activity `it` goes unnamed."""
    link, events = network.link(arc), network.project.event_network
    lag = network.lags[arc]
    earlier, later = link.predecessor, link.successor
    if network.is_maximum(arc):
        lag = -lag
        if events:
            earlier, later = later, earlier

    if events:
        subject = "it occurs" if later == it else f"event {later} occurs"
        anchor = "it" if earlier == it else f"event {earlier}"
    else:
        subject = f"{'it' if later == it else later} {'starts' if link.type[1] == 'S' else 'ends'}"
        owner = "its" if earlier == it else f"{earlier}'s"
        anchor = f"{owner} {'start' if link.type[0] == 'S' else 'finish'}"

    def days(ticks: int) -> str:
        return network.timeline.length(ticks, network.lag_clocks[arc])

    if network.is_maximum(arc):
        if lag > 0:
            return f"{subject} within {days(lag)} of {anchor}"
        return (
            f"{subject} at least {days(-lag)} before {anchor}" if lag else f"{subject} no later than {anchor}"
        )
    if lag < 0:
        return f"{subject} at most {days(-lag)} before {anchor}"
    if lag:
        return f"{subject} at least {days(lag)} after {anchor}"
    return (
        f"{later} follows {earlier}"
        if link.type == "FS" and it is None
        else f"{subject} no earlier than {anchor}"
    )

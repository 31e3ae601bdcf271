"""The network for the backward pass. P6 and MS Project do not go back quite as they went forward.

In two points P6 is stricter. Each is followed only as far as the early times keep it, so that neither makes a
float negative. In one point MS Project is laxer.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from xlcpm.engine.calendar.clocks import later
from xlcpm.engine.calendar.special_clocks import FinishMilestoneClock, LagClock
from xlcpm.engine.cpm.network import FINISH, START, Network, end_of, side_of
from xlcpm.engine.cpm.remainder import Remainder

_DAYS_OF_LEAD = 100 * 365
"""An arc with so long a lead binds nothing."""


def mirror_of(remainder: Remainder, early: Sequence[int], finished: set[int]) -> Network:
    network = remainder.network
    milestones = {v for v, kind in remainder.kinds.items() if kind == "finish_milestone"} - finished
    if not (milestones or remainder.typed) and network.project.rules.lag_calendar == "successor":
        return network.mirror

    # A finish milestone lies where work stops. In a loop, that could keep the pass from settling.
    clocks = list(network.clocks)
    for v in milestones.difference(*(stage.members for stage in remainder.stages if stage.is_loop)):
        if (calendar := network.calendars[v]) and not network.durations[v]:
            clocks[v] = FinishMilestoneClock(calendar, early[end_of(v, FINISH)])

    # A lag on another calendar counts back from the very finish, and not from the time off after it.
    lag_clocks = list(network.lag_clocks)
    for arc, clock in enumerate(lag_clocks):
        if isinstance(clock, LagClock) and not clock.delay:
            asked = later(clock.calendar, early[network.tails[arc]], network.lags[arc])
            lag_clocks[arc] = clock.calendar if asked <= early[network.heads[arc]] else clock

    # No link from the start of a manual task limits its late dates.
    lags = list(network.lags)
    for arc in range(network.link_count if remainder.typed else 0):
        if (tail := network.tails[arc]) in remainder.typed and side_of(tail) == START:
            lags[arc], lag_clocks[arc] = -_DAYS_OF_LEAD * network.timeline.ticks, None
    return replace(network, clocks=clocks, lags=lags, lag_clocks=lag_clocks).mirror

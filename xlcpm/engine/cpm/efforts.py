"""A level of effort lasts from the earliest link at its start to the latest link at its finish."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence

from xlcpm.engine.calendar.clocks import later, sooner
from xlcpm.engine.cpm.network import FINISH, START, Network, end_of


def spans(
    planned: Network,
    efforts: Collection[int],
    times: Sequence[int],
    origin: int,
    remaining: Mapping[int, int],
) -> Iterator[tuple[int, int]]:
    """Each end of the levels of effort, with its moment when all else lies at `times`.

    With no link at its start, one begins at the origin. With none at its finish, it takes its duration.
    """
    asked = defaultdict(list)
    for arc in range(planned.link_count if efforts else 0):
        tail, head = planned.tails[arc], planned.heads[arc]
        leaves, enters = planned.sources[arc] in efforts, planned.targets[arc] in efforts
        if enters and not leaves:
            asked[head].append(planned.reach(arc, times[tail]))
        elif leaves and not enters:
            asked[tail].append(sooner(planned.lag_clocks[arc], times[head], planned.lags[arc]))
    for v in efforts:
        clock, duration = planned.calendars[v], remaining.get(v, planned.durations[v])
        start = sooner(clock, max(origin, min(asked[end_of(v, START)], default=origin)), 0)
        finish = max(asked[end_of(v, FINISH)], default=later(clock, start, duration))
        yield end_of(v, START), start
        yield end_of(v, FINISH), max(start, later(clock, finish, 0))

"""An end that no variant can beat: each choice is taken to be as quick and as frugal as it can be."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from xlcpm.analysis.levelling.workload import Workload
from xlcpm.engine.calendar.clocks import later
from xlcpm.engine.cpm.network import FINISH, START, side_of


def least_end(workload: Workload, certain: Sequence[Sequence[int]]) -> int:
    """The workload holds all alternatives. Of each of the `certain` groups, one job is always performed."""
    return max(
        [workload.soonest_end, *_ends_by_links(workload, certain), *_ends_by_effort(workload, certain)]
    )


def _ends_by_links(workload: Workload, certain: Sequence[Sequence[int]]) -> Iterator[int]:
    """A job is sure to wait for a group only if it is linked to each job of that."""
    jobs, group_of = workload.jobs, {v: place for place, group in enumerate(certain) for v in group}
    placed: dict[int, tuple[int, int]] = {}
    for v in workload.ranking:
        asked = defaultdict[int, dict[int, int]](dict)
        for each in workload.entering[v]:
            if each.source in placed and each.source in group_of:
                bound = later(each.clock, placed[each.source][side_of(each.tail)], each.lag)
                asked[group_of[each.source]][each.source] = jobs[v].place(side_of(each.head), bound)[START]
        sure = (min(starts.values()) for place, starts in asked.items() if len(starts) == len(certain[place]))
        placed[v] = jobs[v].place(START, max([jobs[v].earliest, *sure]))
    for group in certain:
        if all(jobs[v].counts for v in group):
            yield min(placed[v][FINISH] for v in group)


def _ends_by_effort(workload: Workload, certain: Sequence[Sequence[int]]) -> Iterator[int]:
    for resource in range(len(workload.capacities)):
        effort = sum(min(workload.jobs[v].effort(resource) for v in group) for group in certain)
        yield workload.end_of_effort(resource, effort)

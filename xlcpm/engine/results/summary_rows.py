"""The timing of a summary row, which is made of its members' timings."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from datetime import date, time
from fractions import Fraction
from operator import attrgetter
from typing import Any

from xlcpm.common.exact import Number, exact
from xlcpm.engine.calendar.clocks import work
from xlcpm.engine.cpm.network import FINISH, START, end_of
from xlcpm.engine.cpm.times import Times
from xlcpm.engine.results.timings import Timing
from xlcpm.model import Activity, Actuals, Group, State

_OUTERMOST: dict[str, Callable[..., tuple[date | None, time | None]]] = {
    "start": min,
    "finish": max,
    "late_start": min,
    "late_finish": max,
}


def summary_timing(times: Times, group: Group, activities: Sequence[Timing]) -> Timing | None:
    """The span of a group's members. None if it has none in this schedule."""
    index, timeline = times.network.index, times.network.timeline
    members = [index[name] for name in group.members if name in index]
    if not members:
        return None
    rows, active = [activities[v] for v in members], [v for v in members if v not in times.passive]
    start, finish = _span(times.shown_early, members)
    duration = timeline.amount(work(timeline.default, start, finish), timeline.default)
    shown: dict[str, Any] = {}
    for name, outermost in _OUTERMOST.items() if timeline.start else ():
        fields = f"{name}_date", f"{name}_time"
        shown.update(zip(fields, outermost(map(attrgetter(*fields), rows)), strict=True))

    def outermost_of(choose: Callable[..., int], moments: Sequence[int], side: int) -> Timing:
        """Ticks are compared, as that is many times faster than comparing fractions."""
        return activities[choose(members, key=lambda v: moments[end_of(v, side)])]

    return Timing(
        Activity(group.id, duration, group.name, level=group.level, cell=group.cell, actuals=_progress(rows)),
        es=outermost_of(min, times.shown_early, START).es,
        ef=outermost_of(max, times.shown_early, FINISH).ef,
        ls=outermost_of(min, times.shown_late, START).ls,
        lf=outermost_of(max, times.shown_late, FINISH).lf,
        total_float=_total_float(times, active, activities) if active else 0,
        free_float=min((activities[v].free_float for v in active), default=0),
        has_float=bool(active),
        **shown,
    )


def _span(moments: Sequence[int], members: Sequence[int]) -> tuple[int, int]:
    return min(moments[end_of(v, START)] for v in members), max(moments[end_of(v, FINISH)] for v in members)


def _total_float(times: Times, active: Sequence[int], activities: Sequence[Timing]) -> Number:
    rule, timeline = times.network.project.rules.total_float, times.network.timeline
    if rule == "members":
        return min(activities[v].total_float for v in active)
    ends = zip(_span(times.early, active), _span(times.late, active), strict=True)
    of_start, of_finish = (work(timeline.default, early, late) for early, late in ends)
    return timeline.amount(of_finish if rule == "finish" else min(of_start, of_finish), timeline.default)


def _progress(rows: Sequence[Timing]) -> Actuals | None:
    """The members count by their durations, or all alike where they are milestones."""
    states = {row.state for row in rows}
    if states == {"not_started"}:
        return None
    weights = [exact(row.activity.duration) for row in rows]
    weights = weights if any(weights) else [1] * len(rows)
    done = sum(weight * row.percent for weight, row in zip(weights, rows, strict=True))
    state: State = "finished" if states == {"finished"} else "started"
    percent = exact(Fraction(done, sum(weights)))
    # 100% would say that it is finished, although a milestone is still to come.
    return Actuals(percent=99 if percent == 100 and state == "started" else percent, status=state)

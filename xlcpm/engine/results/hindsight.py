"""What the actual dates say about the links: which were not kept, and which led to the finish."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from xlcpm.engine.cpm.network import FINISH, START, activity_at, end_of, side_of
from xlcpm.engine.cpm.times import Times
from xlcpm.engine.results.paths import Driving
from xlcpm.model import Link


def out_of_sequence(times: Times, links: Iterable[tuple[Link, int]]) -> Iterator[Link]:
    """The links whose successor did not wait. Each is given with the planned arc that carries it."""
    planned, facts, timeline = times.planned, times.facts, times.planned.timeline
    for link, arc in links:
        head, predecessor = planned.heads[arc], planned.index[link.predecessor]
        if head not in facts.moments or {predecessor, activity_at(head)} & times.remainder.efforts:
            continue
        tail, happened = end_of(predecessor, FINISH if link.type[0] == "F" else START), facts.moments[head]
        if tail in facts.moments:
            if tail in facts.guessed or head in facts.guessed:
                continue
            # A bare date does not say when in the day work began, so it may follow a finish on that day.
            actuals = planned.project.activities[activity_at(head)].actuals
            if side_of(head) == START and actuals and actuals.start and timeline.is_whole_day(actuals.start):
                happened = timeline.ending(actuals.start) - bool(link.lag or link.type[0] == "S")
        if planned.reach(arc, times.shown_early[tail]) > happened:
            yield link


def driving_chain(times: Times, driving: Driving) -> list[int]:
    """One chain of activities that leads to the finish, from the first.

    It follows a critical path back through the remaining work. From there on, it goes to the predecessor
    that asked for the latest start. It stops at an activity that a constraint holds later than that.
    """
    planned, shown = times.planned, times.shown_early
    entering: dict[int, list[int]] = {}
    for arc in range(planned.link_count):
        if planned.sources[arc] not in times.remainder.efforts:
            entering.setdefault(planned.targets[arc], []).append(arc)

    def asks(arc: int) -> int:
        return planned.begins_by(arc, moment(planned.tails[arc]))

    def moment(end: int) -> int:
        """A junction has no actual date of its own."""
        if activity_at(end) < planned.size:
            return shown[end]
        return max((shown[planned.tails[arc]] for arc in entering.get(activity_at(end), ())), default=0)

    def before(v: int) -> int | None:
        drivers = driving.drivers(v) if v in driving.arcs and v < planned.size else ()
        if (driver := next((each for each in drivers if each not in chain), None)) is not None:
            return driver
        arcs = [arc for arc in entering.get(v, ()) if planned.sources[arc] not in chain]
        if not arcs:
            return None
        arc, start = max(arcs, key=asks), times.early[end_of(v, START)]
        is_free = (
            start == planned.place(end_of(v, START), times.bounds.origin)[0] and times.facts.now is not None
        )
        is_past = v in times.facts.resumes or v >= planned.size
        return planned.sources[arc] if is_past or is_free or asks(arc) >= start else None

    work = (v for v in range(planned.size) if v not in times.remainder.efforts)
    last = max(sorted(driving.ends) or work, key=lambda v: (shown[end_of(v, FINISH)], v), default=None)
    chain: dict[int, None] = {}
    while last is not None:
        chain[last] = None
        last = before(last)
    return [v for v in reversed(chain) if v < planned.size]

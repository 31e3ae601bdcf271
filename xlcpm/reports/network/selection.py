"""Chooses what the diagram shows: the whole network or, of a large one, the critical part."""

from __future__ import annotations

import heapq
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from xlcpm.common import wording
from xlcpm.common.exact import Number, show
from xlcpm.engine import Schedule
from xlcpm.engine.results.timings import Timing
from xlcpm.model import ELAPSED, Link
from xlcpm.reports.network.layers import Edge, Layering, layering

MOST_NODES = 300
MOST_LINKS = 1500
MOST_BENDS = 20_000

_CRITICAL_WEIGHT = 50


class Arrow(NamedTuple):
    link: Link
    tail: int
    head: int
    """The tail and the head are places in `Selection.nodes`."""
    label: str
    critical: bool
    dashed: bool


class Selection(NamedTuple):
    nodes: list[Timing]
    arrows: list[Arrow]
    layering: Layering
    """Its edges are the arrows."""
    note: str
    """What was left out, if anything was."""


Marked = Iterable[tuple[Link, bool]]
"""Each link comes with whether it is critical."""


def select(schedule: Schedule) -> Selection:
    for nodes, links, note in _candidates(schedule):
        if len(few := list(islice(links, MOST_LINKS + 1))) <= MOST_LINKS:
            selection = _selection(schedule, nodes, few, note)
            if selection.layering.bends <= MOST_BENDS:
                break
    return selection


def _candidates(schedule: Schedule) -> Iterator[tuple[Sequence[Timing], Marked, str]]:
    """Each candidate shows less than the one before. The last has few enough links."""
    timings, events = schedule.activities, schedule.project.event_network
    nouns, joins = (("event", "events"), "arc") if events else (("activity", "activities"), "link")
    if len(timings) <= MOST_NODES:
        yield timings, schedule.links(), ""

    critical = [each for v, each in enumerate(timings) if each.critical or v in schedule.on_critical_paths]
    nodes = heapq.nsmallest(MOST_NODES, critical, key=lambda timing: timing.es)
    among = list(schedule.links(among={timing.id for timing in nodes}))
    reason = (
        f"more than {MOST_NODES} {nouns[1]}" if len(timings) > MOST_NODES else f"too many {joins}s to draw"
    )
    part = f"first {len(nodes)} of the " * (len(nodes) < len(critical))
    total = wording.count(len(critical), *(f"critical {noun}" for noun in nouns))
    note = f"Only the critical part is shown, as the network has {reason}. Here: the {part}{total}"
    yield nodes, among, f"{note}."
    driving = [(link, is_critical) for link, is_critical in among if is_critical]
    yield nodes, driving, f"{note}, with the critical {joins}s alone."
    one_each = {link.successor: place for place, (link, _) in enumerate(driving)}
    yield (
        nodes,
        [driving[place] for place in sorted(one_each.values())],
        f"{note}, with one critical {joins} into each.",
    )


def _selection(schedule: Schedule, nodes: Sequence[Timing], links: Marked, note: str) -> Selection:
    timings = sorted(nodes, key=lambda timing: timing.es)
    places = {timing.id: place for place, timing in enumerate(timings)}
    events = schedule.project.event_network
    arrows, edges = [], []
    for link, is_critical in links:
        is_maximum = events and link.lag < 0
        arrow = Arrow(
            link,
            places[link.predecessor],
            places[link.successor],
            _arc_label(link) if events else _link_label(link, schedule.project.default_calendar),
            critical=is_critical,
            dashed=is_maximum or link.max_lag is not None,
        )
        ends = (arrow.head, arrow.tail) if is_maximum else (arrow.tail, arrow.head)
        weight = _CRITICAL_WEIGHT if arrow.critical and not is_maximum else 1
        arrows.append(arrow)
        edges.append(Edge(*ends, weight, labelled=bool(arrow.label)))
    return Selection(timings, arrows, layering(len(timings), edges), note)


def _link_label(link: Link, default_calendar: str) -> str:
    """The label is empty for the usual link, which is finish to start without a lag."""
    if link.type == "FS" and not link.lag and link.max_lag is None:
        return ""
    unit = "ed" if link.calendar == ELAPSED != default_calendar else ""
    lag = f"{'+' * (link.lag > 0)}{_days(link.lag)}{unit}" if link.lag else ""
    return link.type + lag + _maximum(link, unit)


def _arc_label(link: Link) -> str:
    return f"{link.name}: " * bool(link.name) + _days(link.lag) + _maximum(link, "")


def _maximum(link: Link, unit: str) -> str:
    return "" if link.max_lag is None else f", max {_days(link.max_lag)}{unit}"


def _days(number: Number) -> str:
    return show(number).replace("-", "−")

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

MOST_NODES = 300
MOST_LINKS = 1500


class Arrow(NamedTuple):
    name: str
    tail: int
    head: int
    """The tail and the head are places in a list of nodes."""
    critical: bool
    label: str = ""
    dashed: bool = False
    backward: bool = False
    """Whether it is to point to the left, as a maximal constraint does."""
    is_signposted: bool = False
    """Whether one of its ends lies on another page."""


class Selection(NamedTuple):
    nodes: list[Timing]
    """They are in the order of their early starts."""
    arrows: list[Arrow]
    note: str
    """What was left out, if anything was. It begins in lower case, so that it can end a sentence."""


Marked = Iterable[tuple[Link, bool]]
"""Each link comes with whether it is critical."""


def select(schedule: Schedule) -> Selection:
    listed = (
        (nodes, list(islice(links, MOST_LINKS + 1)), note) for nodes, links, note in _candidates(schedule)
    )
    nodes, links, note = next(each for each in listed if len(each[1]) <= MOST_LINKS)
    return _selection(schedule, nodes, links, note)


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
    note = f"only the critical part is shown, as the network has {reason}. Here: the {part}{total}"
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
    arrows = [
        Arrow(
            f"{link.predecessor} → {link.successor}",
            places[link.predecessor],
            places[link.successor],
            is_critical,
            _arc_label(link) if events else _link_label(link, schedule.project.default_calendar),
            dashed=(events and link.lag < 0) or link.max_lag is not None,
            backward=events and link.lag < 0,
        )
        for link, is_critical in links
    ]
    # A link that is stated for an activity, and again for its summary, is one arrow.
    return Selection(timings, arrows if events else list(dict.fromkeys(arrows)), note)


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

"""The network diagram as shapes: the plan's phases, if any, and then its activities, page below page."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from xlcpm.common import wording
from xlcpm.common.shapes import ROW_HEIGHT, Box, Cluster, Line, Text, bounds
from xlcpm.engine import Schedule
from xlcpm.reports import style, summary
from xlcpm.reports.lettering import one_line, shortened, width_of
from xlcpm.reports.network.arrangement import MARGIN
from xlcpm.reports.network.legend import OF_PHASES, Legend, legend
from xlcpm.reports.network.nodes import Node, nodes, phase_node
from xlcpm.reports.network.overview import MOST_PHASES, Phase, Phasing
from xlcpm.reports.network.paging import EFFORT, MOST_ON_A_PAGE, PAGE_HEIGHT, PAGE_WIDTH, Leaf, Web, paged
from xlcpm.reports.network.selection import select
from xlcpm.reports.network.signposts import in_pages

_ONLY_PAGE = 1440, 930
"""A network may print smaller, at half its size, if that keeps it on one page."""

_HEADING_HEIGHT, _HEADING_SIZE, _SMALL_HEADING_SIZE, _NOTE_SIZE = 30, 12, 9, 11


class Diagram(NamedTuple):
    title: str
    notes: list[str]
    """Each note has a row under the title, which takes two rows. The shapes leave room for them."""
    shapes: list[Box | Line | Cluster]
    cuts: Sequence[float]
    """Each page but the first begins at one of these heights, which are whole rows."""
    width: float
    height: float


class _Plate(NamedTuple):
    """A page as it is drawn."""

    heading: str
    web: Web
    leaf: Leaf
    pages: Mapping[int, int]
    """The page number of each node of the web."""
    key: Legend | None


def diagram(schedule: Schedule) -> Diagram:
    selection, phasing = select(schedule), Phasing(schedule)
    boxes, sample = nodes(schedule, selection.nodes)
    web = Web(selection.nodes, boxes, selection.arrows)
    title = one_line(summary.title(schedule, "Network diagram"))
    notes = [summary.headline(schedule)]
    if selection.note:
        notes.append(
            f"After the phases, {selection.note}"
            if phasing.phases
            else selection.note[0].upper() + selection.note[1:]
        )
    if phasing.count > MOST_PHASES:
        notes.append(f"The phases have no diagram, as there are more than {MOST_PHASES}.")
    top = (len(notes) + 2) * ROW_HEIGHT + 8.0
    key = legend(sample, web, schedule.project.event_network)

    below = top + key.height
    if not phasing.phases and (leaf := _on_one_page(web, below)):
        shapes = [*key.shapes(top), *web.shapes(leaf, {}, below)]
        texts = [Text(title, style.NAVY, 15, True), *(Text(note, style.MUTED, _NOTE_SIZE) for note in notes)]
        rights = [box.x + box.width for box in map(bounds, shapes)] + [MARGIN + width_of(t) for t in texts]
        return Diagram(
            title, notes, shapes, [], math.ceil(max(rights)) + MARGIN, below + leaf.arrangement.height
        )

    shapes, ends = [], []
    for number, plate in enumerate(_plates(schedule, phasing, web, key, top), 1):
        shapes += _heading(f"Page {number}: {plate.heading}" if plate.heading else f"Page {number}", top)
        top += _HEADING_HEIGHT
        if plate.key:
            shapes += plate.key.shapes(top)
            top += plate.key.height
        shapes += plate.web.shapes(plate.leaf, plate.pages, top)
        top = ROW_HEIGHT * math.ceil((top + plate.leaf.arrangement.height) / ROW_HEIGHT)
        ends.append(top)
    return Diagram(title, notes, shapes, ends[:-1], PAGE_WIDTH, top)


def _on_one_page(web: Web, top: float) -> Leaf | None:
    """The whole network, if it fits. One that has to be folded anyway prints at the usual size if it can."""

    def within(width: float, height: float) -> Leaf | None:
        leaf = web.leaf(range(len(web.nodes)), width, EFFORT)
        return leaf if leaf.arrangement.fits(width, height - top) else None

    small = within(*_ONLY_PAGE) if len(web.nodes) <= MOST_ON_A_PAGE else None
    return (within(PAGE_WIDTH, PAGE_HEIGHT) or small) if small and small.arrangement.is_folded else small


def _plates(schedule: Schedule, phasing: Phasing, web: Web, key: Legend, top: float) -> Iterator[_Plate]:
    """The first page begins at `top`, under the title."""
    phases, room = phasing.phases, PAGE_HEIGHT - _HEADING_HEIGHT
    first_room = room - key.height - (0 if phases else top)
    # The critical part of a large plan is close to a chain, which no effort would make any tidier.
    effort = EFFORT if len(web.nodes) == len(schedule.activities) else 0
    leaves = paged(web, *_order(schedule, phasing, web), (first_room, room), effort)

    def boxes(page_of: Mapping[str, int]) -> list[Node]:
        found: list[list[int]] = [[] for _ in phases]
        for id_, page in page_of.items() if phases else ():
            found[phasing.places[id_]].append(page)
        return [phase_node(schedule, p.timing, *_remarks(p, at)) for p, at in zip(phases, found, strict=True)]

    # The boxes of the phases name the pages that follow, so they are first laid out with any page number.
    overview = Web(
        [phase.timing for phase in phases], boxes({t.id: 0 for t in web.subjects}), phasing.arrows()
    )
    rooms = room - OF_PHASES.height - top, room
    front = paged(overview, range(len(phases)), [0] * len(phases), rooms)
    pages = _numbered(leaves, len(front) + 1)
    overview = overview._replace(nodes=boxes({web.subjects[node].id: page for node, page in pages.items()}))
    for leaf in front:
        its_key = OF_PHASES if leaf is front[0] else None
        yield _Plate("The phases of the whole plan", overview, leaf, _numbered(front, 1), its_key)

    earlier: set[str] = set()
    for leaf in leaves:
        here = phasing.names(web.subjects[node].id for node in leaf.nodes)
        heading = " · ".join(name + " (continued)" * (name in earlier) for name in here)
        earlier.update(here)
        yield _Plate(heading, web, leaf, pages, key if leaf is leaves[0] else None)


def _order(schedule: Schedule, phasing: Phasing, web: Web) -> tuple[Sequence[int], list[int]]:
    """The order in which nodes fill the pages, and how many summaries each shares with the one before it."""
    index = phasing.rows or schedule.times.network.index
    order: Sequence[int] = sorted(range(len(web.nodes)), key=lambda node: index[web.subjects[node].id])
    if phasing.count < 2:
        return web.reading_order(order), [0] * len(order)
    above = [phasing.above(web.subjects[node].id) for node in order]
    return order, [0, *(len(before & after) for before, after in pairwise(above))]


def _numbered(leaves: Sequence[Leaf], first: int) -> dict[int, int]:
    return {node: number for number, leaf in enumerate(leaves, first) for node in leaf.nodes}


def _remarks(phase: Phase, pages: Sequence[int]) -> tuple[str, str]:
    size = wording.count(phase.size, "activity", "activities")
    size += f", {phase.critical:,} critical" * bool(phase.critical)
    is_one_activity = phase.size == 1 and not phase.is_group
    return "" if is_one_activity else size, f"see {in_pages(pages)}" if pages else ""


def _heading(words: str, top: float) -> list[Box | Line | Cluster]:
    width, foot = PAGE_WIDTH - 2 * MARGIN, top + _HEADING_HEIGHT - 4
    text = Text(one_line(words), style.NAVY, _HEADING_SIZE, bold=True)
    if width_of(text) > width:
        text = shortened(text._replace(size=_SMALL_HEADING_SIZE), width, 2)
    return [
        Box(MARGIN, top + 2, width, foot - top - 2, [text], align="left", wrap=True),
        Line([(MARGIN, foot), (MARGIN + width, foot)], style.LINE, name="Rule"),
    ]

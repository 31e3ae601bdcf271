"""No arrow leaves its page. It ends at a signpost, which names the node at its far end, and the page."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from xlcpm.common import wording
from xlcpm.common.shapes import Box, Cluster, Text
from xlcpm.engine.results.timings import Timing
from xlcpm.reports import style
from xlcpm.reports.lettering import height_of, lines_of, one_line, shortened
from xlcpm.reports.network.nodes import Node
from xlcpm.reports.network.placing import Size
from xlcpm.reports.network.selection import Arrow

MOST_SIGNPOSTS = 2
"""Where more arrows than these leave one side of a node for other pages, they share signposts."""
_MIXED = "various lags and types"

_MOST_BUNDLES = 4
_WIDTH, _MOST_LINES, _MOST_IDS = 114, 4, 20


class Signpost(NamedTuple):
    nodes: tuple[int, ...]
    """It stands for these nodes of other pages."""
    is_source: bool

    def node(self, subjects: Sequence[Timing], pages: Collection[int]) -> Node:
        """Its size does not depend on `pages`, so a page can be laid out before the others are known."""
        first, *others = (subjects[place] for place in self.nodes)
        if others:
            words = _listed([each.id for each in (first, *others)])
        else:
            mark = f"{style.CRITICAL_MARK} " * first.critical
            words = mark + " ".join(dict.fromkeys(map(one_line, (first.id, first.activity.name))))
        where = f"{'from' if self.is_source else 'to'} {in_pages(pages)}"
        name = shortened(Text(words, style.INK), _WIDTH, _MOST_LINES)
        height = 2 * math.ceil(height_of([name, name._replace(text="")], _WIDTH) / 2) + 6
        texts = [shortened(Text(where, style.NAVY, bold=True), _WIDTH, 1), name]
        box = Box(-_WIDTH / 2, -height / 2, _WIDTH, height, texts, style.PALE_GREY, style.LINE, wrap=True)
        return Node(Cluster("Signpost", [box], f"{where}: {name.text}"), _WIDTH, Size(height, 0, ports=1))


def signposted(here: Sequence[int], arrows: Iterable[Arrow]) -> tuple[list[Signpost], list[Arrow]]:
    """The signposts and arrows of a page. The arrows' ends count the nodes `here`, then the signposts."""
    places = {node: place for place, node in enumerate(here)}
    drawn, leaving = [], defaultdict(list)
    for arrow in arrows:
        if arrow.tail in places and arrow.head in places:
            drawn.append(arrow._replace(tail=places[arrow.tail], head=places[arrow.head]))
        elif arrow.tail in places:
            leaving[arrow.tail, False].append((arrow.head, arrow))
        elif arrow.head in places:
            leaving[arrow.head, True].append((arrow.tail, arrow))

    posts: dict[Signpost, int] = {}
    for (node, is_source), far in leaving.items():
        for nodes, arrow in _bundled(far):
            post = posts.setdefault(Signpost(nodes, is_source), len(here) + len(posts))
            tail, head = (post, places[node]) if is_source else (places[node], post)
            drawn.append(arrow._replace(tail=tail, head=head, is_signposted=True))
    return list(posts), drawn


def _bundled(far: Sequence[tuple[int, Arrow]]) -> list[tuple[tuple[int, ...], Arrow]]:
    """Of too many arrows, those that look alike become one. If need be, they first lose their labels."""
    if len(far) <= MOST_SIGNPOSTS:
        return [((node,), arrow) for node, arrow in far]
    if len({_look(arrow) for _, arrow in far}) > _MOST_BUNDLES:
        far = [(n, a._replace(label=_MIXED, dashed=False) if a.label else a) for n, a in far]
    alike = defaultdict(list)
    for node, arrow in far:
        alike[_look(arrow)].append((node, arrow))
    return [(tuple(sorted({node for node, _ in bundle})), bundle[0][1]) for bundle in alike.values()]


def _look(arrow: Arrow) -> tuple[bool, str, bool]:
    return arrow.critical, arrow.label, arrow.dashed


def _listed(ids: Sequence[str]) -> str:
    """As many of the IDs as a signpost has room for, and the number of the others."""
    lists = (Text(wording.listing(ids, most), style.INK) for most in range(min(len(ids), _MOST_IDS), 0, -1))
    return next(
        (each.text for each in lists if len(lines_of(each, _WIDTH)) <= _MOST_LINES), f"{len(ids)} others"
    )


def in_pages(pages: Collection[int]) -> str:
    """Names some pages in little room.

    >>> in_pages([3]), in_pages([2, 3, 4, 7]), in_pages([2, 4, 6, 8])
    ('page 3', 'pages 2–4, 7', 'pages 2–8')
    """
    numbers = sorted(set(pages))
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda each: each[1] - each[0])]
    words = (f"{run[0]}–{run[-1]}" if run[1:] else str(run[0]) for run in ([numbers] if runs[2:] else runs))
    return f"page{'s' * (len(numbers) > 1)} {', '.join(words)}"

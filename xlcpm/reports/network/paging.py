"""Breaks a network into pages, each of which is a diagram of its own."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from xlcpm.common.shapes import Box, Cluster, Line
from xlcpm.engine.cpm.graphs import components
from xlcpm.engine.results.timings import Timing
from xlcpm.reports.network.arrangement import ArrangedGraph
from xlcpm.reports.network.nodes import Node
from xlcpm.reports.network.selection import Arrow
from xlcpm.reports.network.signposts import Signpost, signposted

PAGE_WIDTH, PAGE_HEIGHT = 1092, 690
"""Printed one page wide, this fits A4 and Letter alike, at about two thirds of its size."""
EFFORT = 60_000
"""The pages of a network share this much effort, as `placing` counts it."""
MOST_ON_A_PAGE = 80

_USUAL_ON_A_PAGE, _FEW = 20, 12
_FULL = 0.8
"""A page that is filled to this share of its height is full enough."""
_FAR = 20
"""Two nodes that lie so far apart in the order are unlikely to share a page."""


class Leaf(NamedTuple):
    """One page of a network."""

    nodes: list[int]
    signposts: list[Signpost]
    arrangement: ArrangedGraph


class Web(NamedTuple):
    """A network to be drawn. Each subject has its node at the same place."""

    subjects: Sequence[Timing]
    nodes: Sequence[Node]
    arrows: Sequence[Arrow]

    def leaf(self, part: Sequence[int], width: float, effort: float) -> Leaf:
        here = sorted(part)
        posts, arrows = signposted(here, self.arrows)
        nodes = [*(self.nodes[n] for n in here), *(post.node(self.subjects, [0]) for post in posts)]
        return Leaf(here, posts, ArrangedGraph(nodes, arrows, width, effort))

    def shapes(self, leaf: Leaf, pages: Mapping[int, int], top: float) -> Iterator[Box | Line | Cluster]:
        """`pages` has the page number of each node."""
        posts = (post.node(self.subjects, [pages[n] for n in post.nodes]) for post in leaf.signposts)
        return leaf.arrangement.shapes([*(self.nodes[n] for n in leaf.nodes), *posts], top)

    def reading_order(self, of_table: Sequence[int]) -> Sequence[int]:
        """The order of the table, or one that follows the arrows if that keeps linked nodes closer."""
        successors: list[list[int]] = [[] for _ in self.nodes]
        for arrow in self.arrows:
            successors[arrow.tail].append(arrow.head)
        by_arrows = [n for circle in components(range(len(self.nodes)), successors) for n in sorted(circle)]

        def strain(order: Sequence[int]) -> int:
            places = {node: place for place, node in enumerate(order)}
            steps = (places[arrow.head] - places[arrow.tail] for arrow in self.arrows if not arrow.backward)
            return sum(min(step, _FAR) if step > 0 else _FAR for step in steps)

        return min(of_table, range(len(self.nodes)), by_arrows, key=strain)


def paged(
    web: Web, order: Sequence[int], bonds: Sequence[int], heights: tuple[float, float], effort: float = EFFORT
) -> list[Leaf]:
    """Fills page after page with the nodes in this order.

    `bonds` says how closely each node of `order` belongs to the one before it. `heights` are those of the
    first page and of the others.
    """
    leaves: list[Leaf] = []
    first, guess = 0, _USUAL_ON_A_PAGE
    while first < len(order):
        height = heights[bool(leaves)]
        filling = _Filling(web, order[first:], bonds[first:], height)
        guess = filling.most(guess)
        leaf = filling.sketch(filling.end_near(guess))
        if effort:
            finer = web.leaf(leaf.nodes, PAGE_WIDTH, effort * len(leaf.nodes) / len(order))
            leaf = finer if finer.arrangement.fits(PAGE_WIDTH, height) else leaf
        leaves.append(leaf)
        first += len(leaf.nodes)
    return leaves


class _Filling:
    """Finds how many of the nodes that are left go on one page, by trying quick layouts of them."""

    def __init__(self, web: Web, order: Sequence[int], bonds: Sequence[int], height: float) -> None:
        self._bonds, self._height, self._limit = bonds, height, min(len(order), MOST_ON_A_PAGE)
        self.sketch = cache(lambda count: web.leaf(order[:count], PAGE_WIDTH, effort=0))

    def most(self, guess: int) -> int:
        """A number that fits, and is close to the greatest that does."""
        fitting, too_many = 1, self._limit + 1
        while too_many - fitting > 1 + fitting // 6:
            count = min(max(guess, fitting + 1 + fitting // 12), too_many - 1)
            filled = self.sketch(count).arrangement.height / self._height
            if not self._fits(count):
                too_many, guess = count, int(count * min(_FULL, 1 / filled))
            elif filled < _FULL:
                fitting, guess = count, int(count / filled)
            else:
                return count
        return fitting

    def end_near(self, most: int) -> int:
        """The page ends at the weakest bond in its second half.

        A few more nodes may fit after all where they complete a phase, as they replace their signposts.
        """
        more = range(min(self._limit, most + _FEW), most, -1)
        counts = [*(n for n in more if self._bond(n) < self._bond(most)), *range(most, most // 2, -1)]
        return next(filter(self._fits, sorted(counts, key=self._bond)))

    def _bond(self, count: int) -> int:
        return self._bonds[count] if count < len(self._bonds) else -1

    def _fits(self, count: int) -> bool:
        return count == 1 or self.sketch(count).arrangement.fits(PAGE_WIDTH, self._height)

"""The way that a link takes from one bar to another."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from xlcpm.common.shapes import Line, Point
from xlcpm.reports.gantt import key
from xlcpm.reports.gantt.content import Gantt
from xlcpm.reports.lettering import one_line

_INWARD, _STUB = 3, 7


class Berth(NamedTuple):
    """Where a bar, or the mark of a milestone, has been drawn."""

    left: float
    right: float
    middle: float
    half_height: float
    is_mark: bool = False


def arrows(chart: Gantt, berths: Sequence[Berth], right_edge: float) -> Iterator[Line]:
    """An arrow for each of the chart's ties, given the berth of each row."""
    for tie in chart.ties.drawn:
        way = route(berths[tie.before], berths[tie.after], tie.type)
        name = one_line(f"{chart.bars[tie.before].id} → {chart.bars[tie.after].id}")
        points = [(min(x, right_edge), y) for x, y in way]
        yield Line(points, key.link_color(tie), 0.75, tie.has_maximum, arrow=True, name=name, small_head=True)


def route(before: Berth, after: Berth, type_: str) -> list[Point]:
    """Leaves and meets the ends that the link ties, in level and upright stretches.

    >>> route(Berth(0, 20, 10, 4), Berth(30, 50, 30, 4), "FS")
    [(20, 10), (33, 10), (33, 26)]
    >>> route(Berth(10, 20, 10, 4), Berth(30, 50, 30, 4), "SS")
    [(10, 10), (3, 10), (3, 30), (30, 30)]
    """
    down = 1 if after.middle > before.middle else -1
    near_side = after.middle - down * after.half_height
    if type_ == "FS":
        x = (after.left + after.right) / 2
        x = x if after.is_mark else min(x, after.left + _INWARD)
        if x > before.right:
            return [(before.right, before.middle), (x, before.middle), (x, near_side)]
        if x >= max(before.left, before.right - _STUB):
            return [(x, before.middle + down * before.half_height), (x, near_side)]
    start, out = (
        (before.right, before.right + _STUB) if type_[0] == "F" else (before.left, before.left - _STUB)
    )
    end, in_ = (after.right, after.right + _STUB) if type_[1] == "F" else (after.left, after.left - _STUB)
    if type_ == "FS" or (type_ == "SF" and in_ > out):
        lane = near_side - down * _INWARD
        turns = [(out, before.middle), (out, lane), (in_, lane), (in_, after.middle)]
    else:
        x = max(out, in_) if type_ == "FF" else min(out, in_)
        turns = [(x, before.middle), (x, after.middle)]
    return [(start, before.middle), *turns, (end, after.middle)]

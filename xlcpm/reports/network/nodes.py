"""The boxes of activities and of phases, and the circles of events, each drawn around the origin."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

from xlcpm.common.exact import show
from xlcpm.common.shapes import Box, Cluster, Glue, Point, Text
from xlcpm.engine import Schedule
from xlcpm.engine.results.timings import Timing
from xlcpm.reports import style
from xlcpm.reports.lettering import height_of, one_line, short_date, shortened, width_of
from xlcpm.reports.network.placing import Size

Side = Literal["left", "right"]

_FIGURE_HEIGHT, _NARROWEST_FIGURE = 15, 30
_NAMED_WIDTH, _WIDEST_EVENT_ID = 114, 90
_PHASE_WIDTH = 106
_MOST_ID_LINES, _MOST_NAME_LINES = 2, 6
_CAPTIONS = ("ES", "Duration", "EF", "LS", "Float", "LF")
_SLANT = math.sin(math.radians(45))
"""Where the outermost arrows meet a circle, as a share of its radius."""


class Node(NamedTuple):
    group: Cluster
    width: float
    size: Size

    def at(self, x: float, y: float) -> Node:
        boxes = [box._replace(x=box.x + x, y=box.y + y) for box in self.group.boxes]
        return self._replace(group=self.group._replace(boxes=boxes))

    def port(self, side: Side, level: float) -> tuple[Point, Glue | None]:
        """Where an arrow meets the node, from the highest place (-1) through the middle to the lowest (1)."""
        boxes, sign = self.group.boxes, 1 if side == "right" else -1
        if len(boxes) == 1:
            box, rise = boxes[0], level * self.size.reach / (self.size.height / 2)
        else:
            box, rise = boxes[3 + 2 * round(level) + sign * abs(round(level))], 0
        x = box.x + box.width / 2 * (1 + sign * (math.sqrt(1 - rise**2) if box.form == "ellipse" else 1))
        return (x, box.y + box.height / 2 * (1 + rise)), None if rise else Glue(box, side)


def nodes(schedule: Schedule, timings: Sequence[Timing]) -> tuple[list[Node], Node]:
    """A node for each timing, all of one width, and one for the key."""
    figures = [_figures(schedule, timing) for timing in timings]
    if schedule.project.event_network:
        return _events(timings, figures)
    outer, inner = (
        max(_NARROWEST_FIGURE, *(_width(row[place]) for row in figures for place in places))
        for places in ((0, 2, 3, 5), (1, 4))
    )
    if any(timing.activity.name or _width(timing.id) > 2 * outer for timing in timings):
        outer = max(outer, (_NAMED_WIDTH - inner) / 2)
    boxes = [
        _activity(timing.id, timing.activity.name, row, (outer, inner), timing.critical)
        for timing, row in zip(timings, figures, strict=True)
    ]
    return boxes, _activity("ID", "Name", _CAPTIONS, (_NARROWEST_FIGURE, 46), critical=False)


def phase_node(schedule: Schedule, timing: Timing, size: str, where: str) -> Node:
    """One small box, so that all phases can share a page. `where` never takes more than one line."""
    name = one_line(timing.activity.name) or timing.id
    start, _, finish, *_ = _figures(schedule, timing)
    when = " – ".join(dict.fromkeys([start, finish]))
    when = when if timing.start_date else f"{schedule.project.unit} {when}"
    texts = [
        shortened(_heading(name, timing.critical), _PHASE_WIDTH, _MOST_NAME_LINES),
        Text(when, style.INK),
    ]
    texts += [Text(size, style.INK)] * bool(size)
    texts += [shortened(Text(where, style.INK), _PHASE_WIDTH, 1)] * bool(where)
    height = 2 * math.ceil(height_of(texts, _PHASE_WIDTH) / 2) + 8
    frame = -_PHASE_WIDTH / 2, -height / 2, _PHASE_WIDTH, height
    box = Box(*frame, texts, *_colors(timing.critical), weight=1.25, wrap=True)
    description = ", ".join(filter(None, [name[:500], when, size, where])) + ", critical" * timing.critical
    return Node(Cluster(timing.id, [box], description), _PHASE_WIDTH, Size(height, 18, ports=2))


def _figures(schedule: Schedule, timing: Timing) -> list[str]:
    """Gives the figures in the order of `_CAPTIONS`."""
    dates = timing.start_date, timing.finish_date, timing.late_start_date, timing.late_finish_date
    es, ef, ls, lf = (
        short_date(day) if day else show(schedule.working_days(time))
        for day, time in zip(dates, (timing.es, timing.ef, timing.ls, timing.lf), strict=True)
    )
    return [es, show(timing.activity.duration), ef, ls, show(timing.total_float), lf]


def _width(words: str) -> float:
    return math.ceil(width_of(Text(words, style.INK)))


def _heading(words: str, critical: bool) -> Text:
    mark = f"{style.CRITICAL_MARK} " * critical
    return Text(mark + words, style.RED if critical else style.NAVY, 10, bold=True)


def _colors(critical: bool) -> tuple[str, str]:
    return (style.PALE_RED, style.RED) if critical else (style.PALE_BLUE, style.BLUE)


def _activity(
    activity_id: str, name: str, figures: Sequence[str], widths: tuple[float, float], critical: bool
) -> Node:
    """Draws seven boxes: three figures, the ID and name, and three figures more."""
    outer, inner = widths
    width, (fill, outline) = 2 * outer + inner, _colors(critical)
    texts = [shortened(_heading(activity_id, critical), width, _MOST_ID_LINES)]
    if one_line(name) not in ("", activity_id):
        texts.append(shortened(Text(name, style.INK), width, _MOST_NAME_LINES))
    middle = 2 * math.ceil(height_of(texts, width) / 2) + 8
    columns = ((-width / 2, outer), (-inner / 2, inner), (inner / 2, outer))
    cells = [(x, y, wide) for y in (-middle / 2 - _FIGURE_HEIGHT, middle / 2) for x, wide in columns]
    boxes = [
        Box(*cell, _FIGURE_HEIGHT, [Text(figure, style.INK)], style.WHITE, outline)
        for cell, figure in zip(cells, figures, strict=True)
    ]
    boxes.insert(3, Box(-width / 2, -middle / 2, width, middle, texts, fill, outline, wrap=True))
    facts = ", ".join(f"{caption} {figure}" for caption, figure in zip(_CAPTIONS, figures, strict=True))
    description = f"{one_line(f'{activity_id} {name}'[:500])}: {facts}" + ", critical" * critical
    size = Size(middle + 2 * _FIGURE_HEIGHT, (middle + _FIGURE_HEIGHT) / 2, ports=1)
    return Node(Cluster(activity_id, boxes, description), width, size)


def _events(timings: Sequence[Timing], figures: Sequence[Sequence[str]]) -> tuple[list[Node], Node]:
    times = [
        [row[0], row[3]] if timing.start_date else [f"{row[0]} | {row[3]}"]
        for timing, row in zip(timings, figures, strict=True)
    ]
    texts = [
        [
            shortened(_heading(timing.id, timing.critical), _WIDEST_EVENT_ID, 1),
            *(Text(t, style.INK) for t in lines),
        ]
        for timing, lines in zip(timings, times, strict=True)
    ]
    size = max(map(_diameter, texts))
    captions = ["Early", "Late"]
    sample = [_heading("Event", critical=False), *(Text(caption, style.INK) for caption in captions)]
    events = [_event(t.id, lines, size, t.critical) for t, lines in zip(timings, texts, strict=True)]
    return events, _event("Event", sample, _diameter(sample), critical=False)


def _diameter(texts: Sequence[Text]) -> float:
    """Text is set in the square within a circle."""
    side = max(*map(width_of, texts), height_of(texts, _WIDEST_EVENT_ID * 10), 34) - 3
    return 2 * math.ceil(side / math.sqrt(2))


def _event(event_id: str, texts: Sequence[Text], size: float, critical: bool) -> Node:
    circle = Box(-size / 2, -size / 2, size, size, texts, *_colors(critical), weight=1.25, form="ellipse")
    description = ", ".join([f"Event {one_line(event_id)}", *(text.text for text in texts[1:])])
    return Node(
        Cluster(event_id, [circle], description + ", critical" * critical),
        size,
        Size(size, size / 2 * _SLANT, ports=3),
    )

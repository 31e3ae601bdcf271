"""The keys of the network diagram: one for the phases, and one for the activities or events."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from xlcpm.common.shapes import Box, Cluster, Line, Text
from xlcpm.reports import style
from xlcpm.reports.lettering import width_of
from xlcpm.reports.network.arrangement import DOUBLE, MARGIN, PLAIN
from xlcpm.reports.network.nodes import Node
from xlcpm.reports.network.paging import Web
from xlcpm.reports.network.placing import LABEL_HEIGHT

_ROW, _BELOW, _SAMPLE_ARROW = 17, 14, 36
_EVENT_KEY = "event", "Arc, with its time. An event shows its early and late time.", "Maximal constraint."
_ACTIVITY_KEY = (
    "activity",
    "Link: finish to start, unless it shows a type and lag.",
    "Link with a maximum lag.",
)


class Legend(NamedTuple):
    sample: Node | None
    entries: Sequence[tuple[Line, str]]

    @property
    def height(self) -> float:
        return self.sample.size.height + _BELOW if self.sample else _ROW * len(self.entries)

    def shapes(self, top: float) -> Iterator[Box | Line | Cluster]:
        x, middle = float(MARGIN), top + (self.sample.size.height if self.sample else self.height) / 2
        if self.sample:
            yield self.sample.at(x + self.sample.width / 2, middle).group._replace(name="Key", description="")
            x += self.sample.width + 20
        for row, (line, words) in enumerate(self.entries):
            y, text = middle + (row - (len(self.entries) - 1) / 2) * _ROW, Text(words, style.MUTED)
            yield line._replace(points=[(x, y), (x + _SAMPLE_ARROW, y)], name="Key")
            left = x + _SAMPLE_ARROW + 4
            yield Box(left, y - LABEL_HEIGHT / 2, width_of(text), LABEL_HEIGHT, [text], align="left")


OF_PHASES = Legend(
    None,
    [
        (DOUBLE, f"Critical path. {style.CRITICAL_MARK} marks a phase with critical work."),
        (
            PLAIN,
            "Some work of one phase is linked to some of another. Arrows that others imply are left out.",
        ),
    ],
)


def legend(sample: Node, web: Web, events: bool) -> Legend:
    noun, usual, dashed = _EVENT_KEY if events else _ACTIVITY_KEY
    critical = f"Critical path. {style.CRITICAL_MARK} marks a critical {noun}."
    on_paths = (web.subjects[end] for a in web.arrows if a.critical for end in (a.tail, a.head))
    if not all(subject.critical for subject in on_paths):
        critical += " The others on this path also decide the finish, although they have float."
    entries = [(DOUBLE, critical), (PLAIN, usual)]
    if any(arrow.dashed for arrow in web.arrows):
        entries.append((PLAIN._replace(dashed=True), dashed))
    return Legend(sample, entries)

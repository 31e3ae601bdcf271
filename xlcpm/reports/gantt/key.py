"""The colours and marks of the Gantt chart, and the key that explains those in use."""

from __future__ import annotations

from collections.abc import Iterator

from xlcpm.common.shapes import Box, Cluster, Text
from xlcpm.reports import style
from xlcpm.reports.gantt.content import Gantt
from xlcpm.reports.lettering import width_of

WORK = style.BLUE
CRITICAL = style.RED
FLOAT = "CFE0F2"
FLOAT_ON_A_DAY_OFF = "C3D2E3"
SUMMARY = "4A5563"
DAY_OFF = "ECEEF1"
DEADLINE = "D98A00"
DEADLINE_DAY = "F9DFA8"

HEIGHT = 14
_GAP = 10


def key(chart: Gantt, x: float, y: float) -> Cluster:
    boxes = []
    for words, sample in _entries(chart):
        text = Text(words, style.MUTED)
        boxes.append(sample._replace(x=x, y=y + (HEIGHT - sample.height) / 2))
        boxes.append(Box(x + sample.width + 1, y, width_of(text), HEIGHT, [text], align="left"))
        x = boxes[-1].x + boxes[-1].width + _GAP
    return Cluster("Key", boxes)


def _entries(chart: Gantt) -> Iterator[tuple[str, Box]]:
    bar, mark = Box(0, 0, 16, 8), Box(0, 0, 9, 9)
    kinds = {bar.kind for bar in chart.bars}
    if chart.has_logic:
        yield f"Critical, marked {style.CRITICAL_MARK}", bar._replace(fill=CRITICAL)
        yield "Not critical", bar._replace(fill=WORK)
        yield "Float", bar._replace(fill=FLOAT)
    else:
        yield "Activity", bar._replace(fill=WORK)
    if "summary" in kinds:
        yield "Summary", bar._replace(fill=SUMMARY)
    if "milestone" in kinds:
        yield "Milestone", mark._replace(fill=style.INK, form="diamond")
    if chart.deadline is not None or any(bar.deadline is not None for bar in chart.bars):
        yield "Deadline", mark._replace(fill=DEADLINE, form="pointer")
    if any(chart.days_off):
        yield "Day off", bar._replace(fill=DAY_OFF, outline=style.LINE)

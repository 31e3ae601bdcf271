"""The colours and marks of the Gantt chart, and the key that explains those in use."""

from __future__ import annotations

from collections.abc import Iterator

from xlcpm.common.shapes import Box, Cluster, Text
from xlcpm.reports import style
from xlcpm.reports.gantt.content import Bar, Gantt
from xlcpm.reports.gantt.ties import MOST_DRIVING, RowLink
from xlcpm.reports.lettering import width_of

WORK = style.BLUE
CRITICAL = style.RED
FLOAT = "CFE0F2"
"""For cells that float fills, as on the live sheet."""
FLOAT_LINE = "7FA8D1"
EFFORT = "B7CDE5"
SUMMARY = "4A5563"
DONE = "7DB59A"
SUMMARY_DONE = "3F7A5F"
PAUSE = "E4DCCB"
BASELINE = "9AA3AE"
BASELINE_BORDER = style.INK
"""Where the baseline is only the border of a cell, it has to be darker."""
STATUS = "2E6B4F"
DRIVING_LINK = "55616E"
OTHER_LINK = "B4BCC6"
DAY_OFF = "ECEEF1"
DEADLINE = "D98A00"
DEADLINE_DAY = "F9DFA8"

MILESTONE_MARK, DEADLINE_MARK = "◆", "▼"

HEIGHT = 14
FLOAT_WEIGHT, BASELINE_WEIGHT, STATUS_WEIGHT = 1.25, 3, 1.5
_SAMPLE, _BETWEEN = 16, 4
_WIDER_FONT = 1.22
"""The words have room for the font that stands in where Calibri is missing."""


def color(bar: Bar) -> str:
    """The colour of the part that is not done."""
    if bar.kind in ("summary", "effort"):
        return SUMMARY if bar.kind == "summary" else EFFORT
    return CRITICAL if bar.critical else style.INK if bar.kind == "milestone" else WORK


def link_color(tie: RowLink) -> str:
    return CRITICAL if tie.critical else DRIVING_LINK if tie.driving else OTHER_LINK


def key(chart: Gantt, left: float, top: float, right: float, in_shapes: bool = True) -> Cluster:
    """The entries run on as many lines as they need. A chart that is painted in cells has no links."""
    boxes, x, y = [], left, top
    for words, sample in _entries(chart, in_shapes):
        text = Text(words, style.MUTED)
        width = width_of(text) * _WIDER_FONT
        if x > left and x + sample.width + width > right:
            x, y = left, y + HEIGHT
        boxes.append(sample._replace(x=x, y=y + (HEIGHT - sample.height) / 2))
        boxes.append(Box(x + sample.width + 1, y, width, HEIGHT, [text], align="left"))
        x += sample.width + 1 + width + _BETWEEN
    return Cluster("Key", boxes)


def _entries(chart: Gantt, in_shapes: bool) -> Iterator[tuple[str, Box]]:
    bar, mark, bars = Box(0, 0, _SAMPLE, 8), Box(0, 0, 9, 9), chart.bars
    kinds = {bar.kind for bar in bars}
    begun = [(each.kind, each.pause) for each in bars if each.pause]
    if any(each.critical for each in bars):
        yield f"Critical, marked {style.CRITICAL_MARK}", bar._replace(fill=CRITICAL)
    if not all(each.critical for each in bars) or not bars:
        yield "Not critical" if chart.has_logic else "Activity", bar._replace(fill=WORK)
    if any(each.late_finish > each.finish for each in bars):
        yield "Float", bar._replace(fill=FLOAT_LINE, height=FLOAT_WEIGHT)
    if begun:
        yield "Done", bar._replace(fill=DONE)
    if any(pause.finish > pause.start for _, pause in begun):
        yield "Begun, and waiting", bar._replace(fill=PAUSE)
    if "effort" in kinds:
        yield "Level of effort", bar._replace(fill=EFFORT)
    if "summary" in kinds:
        yield "Summary", bar._replace(fill=SUMMARY, height=5)
    if any(kind == "summary" for kind, _ in begun):
        yield "Done of a summary", bar._replace(fill=SUMMARY_DONE, height=5)
    if "milestone" in kinds:
        yield "Milestone", mark._replace(fill=style.INK, form="diamond")
    if any(each.baseline for each in bars):
        fill, height = (BASELINE, BASELINE_WEIGHT) if in_shapes else (BASELINE_BORDER, 1)
        yield "Baseline", bar._replace(fill=fill, height=height)
    if in_shapes and any(each.baseline and each.baseline.start == each.baseline.finish for each in bars):
        yield "Baseline of a milestone", Box(0, 0, 6, 6, fill=BASELINE, form="diamond")
    if chart.status is not None:
        yield "Status date", Box(0, 0, STATUS_WEIGHT, 11, fill=STATUS)
    if chart.deadline is not None or any(each.deadline is not None for each in bars):
        yield "Deadline", mark._replace(fill=DEADLINE, form="pointer")
    if in_shapes:
        yield from _links(chart)
    if any(chart.days_off):
        yield "Day off", bar._replace(fill=DAY_OFF, outline=style.LINE)


def _links(chart: Gantt) -> Iterator[tuple[str, Box]]:
    drawn = chart.ties.drawn
    colors = set(map(link_color, drawn))
    names = {CRITICAL: "Link on the critical path", DRIVING_LINK: "Driving link", OTHER_LINK: "Other link"}
    used = [color for color in names if color in colors]
    if used and not chart.ties.are_few:
        is_cut_off = len(drawn) == MOST_DRIVING
        names[used[-1]] += f" (the first {MOST_DRIVING:,})" if is_cut_off else " (others are left out)"
    for color in used:
        yield names[color], Box(0, 0, _SAMPLE, 12, [Text("→", color, 11, bold=True)])
    if any(tie.has_maximum for tie in drawn):
        yield "Link with a maximum lag", Box(0, 0, _SAMPLE, 12, [Text("- -", DRIVING_LINK, bold=True)])

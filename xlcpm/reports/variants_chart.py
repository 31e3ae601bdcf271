"""The chart of cost against duration on `CPM Variants`, with the budget and the deadline drawn in."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from xlcpm.analysis.variants import Search, Variant
from xlcpm.common import fitting
from xlcpm.common.cells import column_letters
from xlcpm.common.exact import Number, exact, plain
from xlcpm.common.sheets import Axis, Chart, Column, Page, Row, Series, Sheet
from xlcpm.engine.calendar.timeline import Timeline
from xlcpm.model import Project
from xlcpm.reports import style, summary

_WIDTH, _HEIGHT = 420, 300
CHART_COLUMN = Column(82)
"""The sheet's last column, which the chart fills."""

_GREY = "B5BDC7"
_STEPS = 8
"""An axis has about so many steps."""


class Listed(NamedTuple):
    """Variants whose durations and costs are in columns B and C."""

    title: str
    variants: Sequence[Variant]
    first_row: int


def add_chart(sheet: Sheet, search: Search, ranked: Listed, others: Listed | None) -> None:
    """A chart takes its points from cells, so the ends of the limits are appended, below what is printed."""
    variants = [*ranked.variants, *(others.variants if others else ())]
    budget, deadline = _limits(search.project)
    left, right = _range([variant.duration for variant in variants], deadline)
    bottom, top = _range([variant.cost for variant in variants], budget)

    drawn = []
    if others:
        drawn.append(
            _series(others.title, others.first_row, len(others.variants), _GREY)._replace(marker="square")
        )
    if len(ranked.variants) > 1:
        drawn.append(_series(ranked.title, ranked.first_row + 1, len(ranked.variants) - 1, style.BLUE))
    drawn.append(
        _series("Variant 1", ranked.first_row, 1, style.NAVY)._replace(marker="diamond", marker_size=11)
    )

    column = column_letters(len(sheet.columns))
    beside = sum(row.height or fitting.LINE_HEIGHT for row in sheet.rows[1:])
    sheet.rows += [Row()] * (2 + max(0, math.ceil((_HEIGHT - beside) / fitting.LINE_HEIGHT)))
    sheet.page = Page(area=f"A1:{column}{len(sheet.rows) - 1}")
    if (budget, deadline) != (None, None):
        sheet.rows.append(Row(["The ends of the chart's dashed lines"], [style.NOTE]))
    if budget is not None:
        drawn.append(_add_line(sheet, "Budget", style.AMBER, (left, budget), (right, budget)))
    if deadline is not None:
        drawn.append(_add_line(sheet, "Deadline", style.RED, (deadline, bottom), (deadline, top)))

    x = Axis(f"Duration in {summary.unit(variants[0].schedule)}s", plain(left), plain(right))
    y = Axis("Cost", plain(bottom), plain(top), "#,##0" if top - bottom > _STEPS else "General")
    sheet.charts.append(Chart("Cost against duration", x, y, drawn, f"{column}2", _WIDTH, _HEIGHT))


def _series(name: str, first: int, length: int, color: str) -> Series:
    last = first + length - 1
    return Series(name, f"B{first}:B{last}", f"C{first}:C{last}", color, marker_size=7 if length < 60 else 4)


def _add_line(sheet: Sheet, name: str, color: str, *ends: tuple[Number, Number]) -> Series:
    line = _series(name, len(sheet.rows) + 1, len(ends), color)
    sheet.rows += [Row([name, plain(x), plain(y)], [style.LABEL] * 3) for x, y in ends]
    return line._replace(marker=None, line="dashed")


def _limits(project: Project) -> tuple[Number | None, Number | None]:
    """The budget, and the deadline as a duration."""
    timeline, deadline = Timeline(project), project.deadline
    return (
        None if project.budget is None else exact(project.budget),
        None if deadline is None else timeline.working_days(timeline.ending(deadline)),
    )


def _range(values: list[Number], limit: Number | None) -> tuple[Number, Number]:
    """Round ends for an axis, with some room around the values and the limit."""
    values = values if limit is None else [*values, limit]
    low, high = min(values), max(values)
    spread = float(high - low) or abs(float(high)) / 5 or _STEPS
    power = exact(10.0 ** math.floor(math.log10(spread / _STEPS)))
    step = next(power * times for times in (1, 2, 5, 10, 20) if power * times * _STEPS >= spread)
    start = (math.ceil(low / step) - 1) * step
    return start if low < 0 else max(start, 0), (high // step + 1) * step

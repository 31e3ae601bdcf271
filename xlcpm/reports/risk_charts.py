"""The two charts of `CPM Risk`, and the cells that they take their points from."""

from __future__ import annotations

import math
from collections.abc import Sequence
from datetime import date, timedelta
from fractions import Fraction

from xlcpm.analysis.risk import Influence, Simulation
from xlcpm.common import fitting
from xlcpm.common.exact import Number, exact, plain
from xlcpm.common.sheets import Axis, Chart, Constant, Row, Series, Sheet
from xlcpm.reports import style, summary
from xlcpm.reports.risk_words import called, drivers
from xlcpm.reports.sections import Caption

_WIDTH, _HISTOGRAM_HEIGHT = 615, 270
_TORNADO_FRAME, _BAR_HEIGHT = 85, 16
"""In points."""
_MOST_BARS = 10
_MOST_COLUMNS = 24
_LONGEST_LABEL = 36
_LIGHT_BLUE = "A9C4E0"
_SOFT_RED = "D9686C"
_PERCENT = "0%"


def rows_needed(simulation: Simulation) -> int:
    bars = len(drivers(simulation)[:_MOST_BARS])
    return _rows(_HISTOGRAM_HEIGHT) + (_rows(_tornado_height(bars)) if bars else 0)


def add_charts(sheet: Sheet, simulation: Simulation, top: int) -> None:
    """They lie over the rows from `top` on. Their points are appended to the sheet."""
    _add_histogram(sheet, simulation, f"A{top}")
    if bars := drivers(simulation)[:_MOST_BARS]:
        _add_tornado(sheet, simulation, bars, f"A{top + _rows(_HISTOGRAM_HEIGHT)}")


def _rows(height: float) -> int:
    return math.ceil(height / fitting.LINE_HEIGHT) + 1


def _tornado_height(bars: int) -> int:
    return _TORNADO_FRAME + _BAR_HEIGHT * bars


def _add_histogram(sheet: Sheet, simulation: Simulation, anchor: str) -> None:
    """How many runs end in each stretch of time, and the S-curve of how many have ended by then."""
    edges = _edges(simulation)
    chances = [simulation.finish.chance(edge) for edge in edges]
    first, last = edges[0], edges[-1]
    is_dated = isinstance(first, date)
    words = "Finish by" if is_dated else f"Duration in {summary.unit(simulation.schedule)}s, up to"
    points: list[list[Constant]] = []
    for edge, chance, before in zip(edges, chances, [0, *chances], strict=False):
        in_time = min(chance, simulation.chance) - min(before, simulation.chance)
        late = max(chance, simulation.chance) - max(before, simulation.chance)
        points.append([edge if isinstance(edge, date) else plain(edge), in_time, late, chance])
    code = "General"
    if isinstance(first, date) and isinstance(last, date):
        code = "d mmm" if first.year == last.year else "d mmm yy"
        words += f", in {first.year}" if first.year == last.year else ""
    heads = [Caption("Up to", code), *(Caption(head, "0.0%") for head in ("In time", "Late", "By then"))]
    x, kept, missed, curve = _add_points(sheet, "The histogram's points", heads, points)
    series = [
        Series("Runs that are in time", x, kept, _LIGHT_BLUE, marker=None),
        Series("Runs that are late", x, missed, _SOFT_RED, marker=None),
        Series("Chance of finishing by then", x, curve, style.NAVY, marker=None, line="solid"),
    ]
    axes = Axis(words, number_format=code), Axis("Share of the runs", 0, None, _PERCENT)
    right = Axis("Chance", 0, 1, _PERCENT)
    size = _WIDTH, _HISTOGRAM_HEIGHT
    sheet.charts.append(Chart("When it finishes", *axes, series, anchor, *size, "columns", right))


def _add_tornado(sheet: Sheet, simulation: Simulation, bars: Sequence[Influence], anchor: str) -> None:
    points: list[list[Constant]] = []
    for driver in bars:
        label = f"Risk: {driver.name}" if driver.risk else called(simulation, driver, _LONGEST_LABEL - 1)
        label = label if len(label) <= _LONGEST_LABEL else f"{label[: _LONGEST_LABEL - 1]}…"
        points.append([label, round(driver.cruciality, 3)])
    heads = [Caption("Name", "General"), Caption("Cruciality", "0.00")]
    x, y = _add_points(sheet, "The tornado's points", heads, points)
    axes = Axis(""), Axis("Cruciality: correlation with the project's duration", number_format="0.0")
    series = [Series("Cruciality", x, y, style.BLUE, marker=None)]
    size = _WIDTH, _tornado_height(len(bars))
    sheet.charts.append(Chart("What drives the doubt", *axes, series, anchor, *size, "bars"))


def _add_points(
    sheet: Sheet, title: str, heads: Sequence[Caption], points: Sequence[Sequence[Constant]]
) -> list[str]:
    """Appends them from column B on, and gives the range of each column."""
    looks = [None, *(style.LABEL._replace(number_format=head.number_format, align="right") for head in heads)]
    sheet.rows += [Row(), Row([title], [style.NOTE]), Row([None, *(head.text for head in heads)], looks)]
    first = len(sheet.rows) + 1
    sheet.rows += [Row([None, *point], looks) for point in points]
    return [f"{letter}{first}:{letter}{len(sheet.rows)}" for letter in "BCDE"[: len(heads)]]


def _edges(simulation: Simulation) -> Sequence[Number] | Sequence[date]:
    """Where the histogram's columns end. Each holds as much working time as the next."""
    finish = simulation.finish
    least, most = finish.duration(0), finish.duration(1)
    first, last = finish.date(0), finish.date(1)
    if not (first and last):
        step = _step(most - least or most or 1)
        return [n * step for n in range(math.ceil(least / step), math.ceil(most / step) + 1)]
    timeline = simulation.schedule.times.network.timeline
    days = [first + timedelta(n) for n in range((last - first).days + 1)]
    works = timeline.work_days().works
    ending = [d for d in days[:-1] if works(timeline.beginning(d) // timeline.ticks)] + days[-1:]
    return ending[:: -math.ceil(len(ending) / _MOST_COLUMNS)][::-1]


def _step(span: float) -> Number:
    power = Fraction(10) ** math.floor(math.log10(span / _MOST_COLUMNS))
    return exact(next(power * times for times in (1, 2, 5, 10) if power * times * _MOST_COLUMNS >= span))

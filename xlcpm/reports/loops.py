"""`CPM Loops`: the sets in order, the waits that loops force, and what finding them saved."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from xlcpm.analysis.loops import MOST_ARCS, MOST_EVALUATIONS, SMALL, Comparison, Run, connectivity
from xlcpm.common import fitting, wording
from xlcpm.common.exact import plain
from xlcpm.common.sheets import Column, Constant, Page, Row, Sheet, Style
from xlcpm.engine import Schedule
from xlcpm.engine.cpm.network import START
from xlcpm.engine.cpm.stages import find_stages
from xlcpm.reports import style
from xlcpm.reports.summary import title

NAME = "CPM Loops"

_MOST_WAITS_IN_SUMMARY = 5
_MOST_MEMBERS = 150
_TEXT_COLUMNS = 18
_ROWS_TO_A_PAGE = 90
_UNDER_WAY = (
    "This is the work that remains. A started activity stands for its rest, and a finished one is a "
    "milestone. A maximum lag that counts from an actual date makes no loop, as nothing can move that date."
)
_CELL = style.BODY._replace(align="center", border="lrtb")
_HEADER = style.HEADER._replace(align="center", wrap=False, shrink=True)
_MOVED = _CELL._replace(bold=True, fill=style.PALE_BLUE)


def summary(schedule: Schedule, comparison: Comparison) -> list[str]:
    waits = [wait.sentence for loop in schedule.loops for wait in loop.waits]
    if len(waits) > _MOST_WAITS_IN_SUMMARY:
        waits[_MOST_WAITS_IN_SUMMARY:] = [
            f"And {wording.count(len(waits) - _MOST_WAITS_IN_SUMMARY, 'more wait')}."
        ]
    return [_found(schedule), *waits, _effort(comparison)]


def as_json(schedule: Schedule, comparison: Comparison) -> dict[str, Any]:
    loop_finder, traditional = comparison
    return {
        "sets": [{"name": name, "members": members} for name, members in _sets(schedule) if members],
        "evaluations": {
            "loop_finder": loop_finder.evaluations,
            "traditional": traditional and traditional.evaluations,
        },
    }


def table(schedule: Schedule) -> list[list[Constant]]:
    """The header, then one row for each wait, or for each loop that forces none."""
    rows: list[list[Constant]] = [["Loop", "Members", "Critical", "Wait"]]
    for number, loop in enumerate(schedule.loops, 1):
        members = wording.listing(loop.members, _MOST_MEMBERS)
        for sentence in [wait.sentence for wait in loop.waits] or ["Nothing waits."]:
            rows.append([f"Q{number}", members, loop.critical, sentence])
    return rows


def sheet(schedule: Schedule, comparison: Comparison) -> Sheet:
    ids = [activity.id for activity in schedule.project.activities]
    small = len(ids) <= SMALL
    result = Sheet(NAME, tab_color=style.NAVY)
    needed = [len(ids), *(len(run.history) + 1 for run in comparison if run)]
    across = max(_TEXT_COLUMNS, *needed) if small else _TEXT_COLUMNS
    width = max(6.0, len(f"{float(schedule.end):.2f}".rstrip("0")) + 1)
    result.columns = [Column(fitting.column_width(ids if small else (), 16, 30)), *[Column(width)] * across]

    result.rows.append(style.title(title(schedule, "Loops")))
    fitting.add_text(result, _found(schedule), style.TEXT._replace(bold=True), _TEXT_COLUMNS)
    if schedule.times.facts.moments:
        fitting.add_text(result, _UNDER_WAY, style.NOTE, _TEXT_COLUMNS)
    _add_waits(result, schedule)
    _add_sets(result, schedule)
    _add_section(result, "Evaluations", _effort(comparison))
    for label, run in zip(("Loop finder", "Traditional"), comparison, strict=True):
        if run:
            count = style.BODY._replace(number_format="#,##0", align="right")
            result.rows.append(Row([label, run.evaluations], [style.BODY, count, count]))
            result.merged.append(f"B{len(result.rows)}:C{len(result.rows)}")
    if small:
        _add_connectivity(result, schedule)
        names = [name for name, _ in _sets(schedule)]
        _add_sweeps(result, schedule, "The loop finder", comparison.loop_finder, names)
        if comparison.traditional:
            _add_sweeps(result, schedule, "The traditional method", comparison.traditional, ["all"])
    else:
        note = f"The connectivity matrix and the sweeps are shown for up to {SMALL} activities or events."
        fitting.add_text(result, note, style.NOTE, _TEXT_COLUMNS)
    result.page = Page(landscape=False, pages_tall=int(len(result.rows) <= _ROWS_TO_A_PAGE))
    return result


def _found(schedule: Schedule) -> str:
    if not schedule.loops and len(find_stages(schedule.times.planned)) > 1:
        return "No loops are left in the work that remains."
    if not schedule.loops:
        return "No loops: there is no maximum lag, and no circle of links."
    critical = sum(loop.critical for loop in schedule.loops)
    return f"{wording.count(len(schedule.loops), 'loop')}, {critical or 'none'} critical."


def _effort(comparison: Comparison) -> str:
    ours = f"The loop finder made {wording.count(comparison.loop_finder.evaluations, 'evaluation')} of an arc"
    if comparison.traditional:
        return f"{ours}, the traditional method {comparison.traditional.evaluations:,}."
    limits = f"{MOST_ARCS:,} arcs or {MOST_EVALUATIONS:,} evaluations"
    return f"{ours}. The traditional method is left out past {limits}."


def _sets(schedule: Schedule) -> list[tuple[str, list[str]]]:
    """Lists the sets W1, Q1, W2 and so on with their members, the empty sets too."""
    return [
        (
            f"{'Q' if stage.is_loop else 'W'}{position // 2 + 1}",
            schedule.times.network.names(stage.members),
        )
        for position, stage in enumerate(schedule.times.stages)
    ]


def _add_section(result: Sheet, title: str, note: str) -> None:
    result.rows += style.section(title)
    fitting.add_text(result, note, style.NOTE, _TEXT_COLUMNS)


def _add_waits(result: Sheet, schedule: Schedule) -> None:
    if schedule.loops:
        _add_section(result, "Waits", "What starts later than its predecessors ask, so as to keep a limit.")
    for name, _, _, sentence in table(schedule)[1:]:
        fitting.add_text(result, str(sentence), style.TEXT, _TEXT_COLUMNS, before=[(name, style.LABEL)])


def _add_sets(result: Sheet, schedule: Schedule) -> None:
    note = (
        "Each loop-free set (W) is passed once, and each loop (Q) is repeated alone until it settles. "
        "A loop is critical when it starts later than the project's start, its calendars and every link "
        "into it ask."
    )
    _add_section(result, "Sets, in order", note)
    for position, (name, members) in enumerate(_sets(schedule)):
        kind, look = "loop-free", style.TEXT
        if position % 2:
            kind, look = "loop", style.TEXT._replace(fill=style.PALE_BLUE)
            if schedule.loops[position // 2].critical:
                kind, look = f"critical {style.CRITICAL_MARK}", Style(color=style.RED, fill=style.PALE_RED)
        if members:
            label = (f"{name}, {kind}", look._replace(bold=True, vertical="top", shrink=True))
            fitting.add_text(result, wording.listing(members, _MOST_MEMBERS), look, _TEXT_COLUMNS, [label])


def _in_order(schedule: Schedule) -> list[tuple[int, int]]:
    """Lists each activity with the position of its stage."""
    stages = enumerate(schedule.times.stages)
    return [
        (v, position)
        for position, stage in stages
        for v in sorted(stage.members)
        if v < len(schedule.activities)
    ]


def _add_connectivity(result: Sheet, schedule: Schedule) -> None:
    note = "From the row to the column leads 1: an arc, 2: only a longer way, 0: nothing. Loops are shaded."
    _add_section(result, "Connectivity", note)
    order, matrix = _in_order(schedule), connectivity(schedule.times)
    ids = [schedule.project.activities[v].id for v, _ in order]
    widest = fitting.column_width(ids, most=30)
    turned = widest > 8
    header = _HEADER._replace(rotation=90 * turned)
    result.rows.append(Row([None, *ids], [header] * (len(ids) + 1), 6 * widest if turned else None))
    for name, (u, home) in zip(ids, order, strict=True):
        looks = [_MOVED if stage == home and home % 2 else _CELL for _, stage in order]
        result.rows.append(Row([name, *(matrix[u][v] for v, _ in order)], [_HEADER, *looks]))


def _add_sweeps(result: Sheet, schedule: Schedule, title: str, run: Run, names: Sequence[str]) -> None:
    note = "The early times after each sweep, counted from 0 with the days off. What moved is shaded."
    if run.sweeps > len(run.history):
        note += f" These are the first {len(run.history)} of {run.sweeps:,} sweeps."
    _add_section(result, f"{title}, sweep by sweep", note)
    columns = [schedule.times.fresh_pass().times[START::2], *(sweep.starts for sweep in run.history)]
    headers = [_HEADER] * (len(columns) + 1)
    result.rows.append(Row(["Sweep", *range(len(columns))], headers))
    result.rows.append(Row(["Set", None, *(names[sweep.stage] for sweep in run.history)], headers))
    days = schedule.times.network.timeline.days
    for v, _ in _in_order(schedule):
        times = [days(column[v]) for column in columns]
        digits = fitting.number_format(times)
        looks = [
            (_MOVED if time != before else _CELL)._replace(number_format=digits, shrink=True)
            for before, time in zip([times[0], *times], times, strict=False)
        ]
        result.rows.append(Row([schedule.project.activities[v].id, *map(plain, times)], [_HEADER, *looks]))

"""The three views of the triangular matrix, each in the cells where the paper has it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, Literal

from xlcpm.analysis.matrix import Matrix, MatrixCells
from xlcpm.analysis.printed import Slip
from xlcpm.common import fitting, wording
from xlcpm.common.cells import column_letters
from xlcpm.common.exact import Number, plain, show
from xlcpm.common.sheets import Column, Constant, Page, Row, Sheet, Style
from xlcpm.engine.results.timings import is_critical
from xlcpm.reports import style

MARKS, WORKING, SLACK = "CPM Matrix", "CPM Working", "CPM Slack"
View = Literal["matrix", "working", "slack"]

_CELL = Style(color=style.INK, align="center", vertical="center", border="lrtb")
_LINKED = _CELL._replace(bold=True)
_UNLINKED = _CELL._replace(color="98A2AE")
_ES = _LINKED._replace(fill=style.PALE_BLUE, color=style.NAVY)
_LS = _LINKED._replace(fill=style.PALE_AMBER, color=style.AMBER)
_CRITICAL = _LINKED._replace(fill=style.PALE_RED, color=style.RED)
_WRONG = _LINKED._replace(fill=style.RED, color=style.WHITE, italic=True)
_DURATION = _CELL._replace(fill=style.PALE_GREY)
_LABEL = _LINKED._replace(fill=style.NAVY, color=style.WHITE)

_LEGEND_WIDTH = 110
_UPRIGHT_LABELS = 8
"""Wider labels are turned on their side in the bottom row."""
_LEGIBLE_ROWS, _ROWS_TO_A_PAGE = 45, 150
"""A matrix prints on one page for as long as Excel can shrink it, as a part would show none of its labels."""
_LARGE_PAPER = "To read a matrix of this size in print, take large paper, or save it as PDF and zoom in."

_DIAGONALS = "Blue is the earliest start (ES) of the row's activity, amber its latest start (LS)."
_MARKS_LEGEND = (
    "A 1 below the diagonal marks a predecessor of the row's activity, a 1 above it a successor. "
    f"{_DIAGONALS} The grey column holds the durations."
)
_EDITING = (
    "To add a link, type 1 in the successor's row, in the column that the bottom row names for the "
    "predecessor. To remove one, clear both of its marks. Then press Fill ES / LS (xlcpm fill).",
    "Build Matrix (xlcpm matrix) starts afresh from the activity table, and drops what was typed here.",
    'Nothing is lost: it first keeps a copy of the sheet as you left it, named "Kept Matrix".',
)
_NOT_PLAIN = (
    "Link types, lags, calendars and limits count in ES and LS but cannot be shown by marks, so change them "
    "in the activity table. Build Matrix (xlcpm matrix) then starts afresh."
)
_WORKING_LEGEND = (
    f"{_DIAGONALS} Linked cells are bold: "
    "ES is the largest of them to its left, LS the smallest to its right.",
    "Below the diagonal: mark × the column's ES + the column's duration. "
    "Above it: mark × the successor's LS − the row's duration.",
)
_SLACK_LEGEND = (
    "Along the diagonals: activity, earliest start, latest start → slack. "
    f"Critical rows have no slack; they are red and end in {style.CRITICAL_MARK}.",
)


def summary(matrix: Matrix, slips: Sequence[Slip] | None) -> list[str]:
    slacks = zip(matrix.labels[1:-1], matrix.slack[1:-1], strict=True)
    critical = [label for label, slack in slacks if is_critical(slack)]
    lines = [
        f"Duration: {show(matrix.es[-1])}",
        f"No slack: {wording.listing(critical, 30) or 'none'} ({len(critical)} of {matrix.size - 2})",
    ]
    return lines if slips is None else [*lines, _verdict(slips)]


def as_json(matrix: Matrix, working: MatrixCells, slips: Sequence[Slip] | None) -> dict[str, Any]:
    data: dict[str, Any] = {"status": "ok", "duration": plain(matrix.es[-1]), "labels": matrix.labels}
    data |= {"es": _plain(matrix.es), "ls": _plain(matrix.ls), "slack": _plain(matrix.slack)}
    data["working"] = [_plain(row) for row in working]
    if slips is not None:
        data["wrong"] = [
            dict(zip(("cell", "printed", "right"), (s.address, *_plain([s.printed, s.right])), strict=True))
            for s in slips
        ]
    return data


def table(matrix: Matrix, view: View) -> list[list[Constant]]:
    """A view's block of cells, with its durations and labels."""
    if view == "slack":
        return _block(matrix, _slack_cells(matrix))
    return _block(matrix, map(_plain, matrix.working() if view == "working" else matrix.marks()))


def marks_sheet(matrix: Matrix) -> Sheet:
    legend = [_MARKS_LEGEND, *(_EDITING if matrix.plain else [_NOT_PLAIN])]
    looks = _looks(matrix, _LINKED)
    return _sheet(MARKS, "The triangular matrix", matrix, table(matrix, "matrix"), looks, legend)


def working_sheet(matrix: Matrix, working: MatrixCells, slips: Sequence[Slip] | None) -> Sheet:
    looks = _looks(matrix, _UNLINKED)
    title, legend = "The working", list(_WORKING_LEGEND)
    if not matrix.plain:
        legend[1] = "A linked cell holds the bound that its link alone sets on the row's start."
    if slips is not None:
        title = "The working, as the published macro does it"
        legend[0] = f"{_DIAGONALS} Linked cells are bold."
        legend.append(_verdict(slips))
        for slip in slips:
            looks[slip.row][slip.column] = _WRONG
            printed = "empty" if slip.printed is None else show(slip.printed)
            what = f"{'ES' if slip.row == slip.column else 'LS'} of {matrix.labels[slip.row]}"
            legend.append(f"{slip.address}, the {what}, is {printed}. The right value is {show(slip.right)}.")
    return _sheet(WORKING, title, matrix, _block(matrix, map(_plain, working)), looks, legend)


def slack_sheet(matrix: Matrix) -> Sheet:
    block = table(matrix, "slack")
    looks = [[_CELL] * (matrix.size + 1) for _ in matrix.labels]
    for k, slack in enumerate(matrix.slack):
        look = _CRITICAL if is_critical(slack) else _CELL._replace(fill=style.PALE_BLUE)
        for column in range(max(k - 1, 0), min(k + 4, matrix.size + 1)):
            looks[k][column] = look._replace(shrink=column < k)
        block[k].append(style.CRITICAL_MARK if is_critical(slack) else None)
    # The last activity has one cell left before the durations, so its arrow and its slack share it.
    digits = fitting.number_format(matrix.slack[-2:-1])
    looks[-2][-1] = looks[-2][-1]._replace(number_format=f'"→ "{digits};"→ "-{digits}')
    return _sheet(SLACK, "Slack", matrix, block, looks, _SLACK_LEGEND)


def left_out_sheet(reason: str) -> Sheet:
    """Takes the place of a matrix from an earlier run, which would otherwise pass for current."""
    sheet = Sheet(MARKS, columns=[Column(_LEGEND_WIDTH)], tab_color=style.BLUE)
    fitting.add_text(sheet, reason, style.WARNING, 1)
    return sheet


def _verdict(slips: Sequence[Slip]) -> str:
    if not slips:
        return "The published macro gets every ES and LS right here."
    cells = wording.listing([slip.address for slip in slips])
    return f"The published macro gets {wording.count(len(slips), 'cell')} wrong: {cells}."


def _plain(numbers: Sequence[Number | None]) -> list[Constant]:
    return [None if number is None else plain(number) for number in numbers]


def _slack_cells(matrix: Matrix) -> list[list[Constant]]:
    width, rows = matrix.size + 1, []
    for k, (es, ls, slack) in enumerate(zip(*map(_plain, (matrix.es, matrix.ls, matrix.slack)), strict=True)):
        tail = [["→", slack], [slack], []][max(0, k + 4 - width)]
        row: list[Constant] = [*[None] * k, matrix.labels[k], es, ls, *tail][1:]
        rows.append(row + [None] * (width - len(row)))
    return rows


def _block(matrix: Matrix, cells: Iterable[list[Constant]]) -> list[list[Constant]]:
    edges = zip(cells, matrix.durations, matrix.labels, strict=True)
    return [
        *([*row, plain(duration), label] for row, duration, label in edges),
        [*matrix.labels, None, None, None],
    ]


def _looks(matrix: Matrix, unlinked: Style) -> list[list[Style]]:
    looks = [[*[unlinked] * k, _ES, _LS, *[unlinked] * (matrix.size - 1 - k)] for k in range(matrix.size)]
    for u, v in matrix.links:
        looks[v][u] = looks[u][v + 1] = _LINKED
    return looks


def _sheet(
    name: str,
    title: str,
    matrix: Matrix,
    block: list[list[Constant]],
    looks: list[list[Style]],
    legend: Sequence[str],
) -> Sheet:
    size = matrix.size
    numbers = {cell for row in block[:size] for cell in row[: size + 2] if isinstance(cell, int | float)}
    label_width = fitting.column_width(matrix.labels, 8, 40)
    width = fitting.column_width((f"{round(number, 2):,}" for number in numbers), 6.5)
    turned = label_width > _UPRIGHT_LABELS + 1
    if not turned:
        width = max(width, label_width - 1)
    sheet = Sheet(name, tab_color=style.BLUE)
    # Further columns give the legend room where the matrix is narrow.
    legend_columns = int(_LEGEND_WIDTH / width)
    sheet.columns = [Column(width) for _ in range(max(size + 4, legend_columns))]
    sheet.columns[size + 2] = Column(label_width + 1)
    sheet.names["Duration"] = f"${column_letters(size + 2)}$1:${column_letters(size + 2)}${size}"

    edge = [
        _DURATION,
        _LABEL._replace(shrink=True),
        Style(color=style.RED, align="center", vertical="center"),
    ]
    for values, row_looks in zip(block, looks, strict=False):
        row_looks = [*row_looks, *edge]
        for column, value in enumerate(values):
            if isinstance(value, float) and round(value, 2) != value and not row_looks[column].number_format:
                row_looks[column] = row_looks[column]._replace(number_format="0.00")
        sheet.rows.append(Row(values, row_looks, 19))
    bottom = _LABEL._replace(rotation=90 * turned, shrink=True)
    sheet.rows.append(Row(block[size][:size], [bottom] * size, 6 * label_width if turned else 19))
    sheet.rows += style.section(title)
    for line in [*legend, *[_LARGE_PAPER] * (size > _LEGIBLE_ROWS)]:
        fitting.add_text(sheet, line, style.TEXT, legend_columns)
    pages = -(-size // _ROWS_TO_A_PAGE)
    sheet.page = Page(pages_wide=pages, pages_tall=int(pages == 1 and len(legend) < 20))
    return sheet

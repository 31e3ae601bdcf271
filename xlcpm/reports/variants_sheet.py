"""`CPM Variants`: the answer, what was chosen and what dropped out, the ranked variants, and their chart."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate, pairwise

from xlcpm.analysis.variants import Search, Variant
from xlcpm.analysis.variants.variant import Decision
from xlcpm.common import fitting, wording
from xlcpm.common.cells import column_letters
from xlcpm.common.exact import Number, exact, plain
from xlcpm.common.sheets import Column, Constant, Row, Sheet, Style
from xlcpm.model import Activity, Link
from xlcpm.reports import style
from xlcpm.reports.variants_chart import CHART_COLUMN, Listed, add_chart
from xlcpm.reports.variants_words import answer, assurance

NAME = "CPM Variants"

_FITS_A_CELL = 32_000
_FITS_A_ROW = 600
"""So many characters wrap to no more lines than the tallest row can show."""
_READABLE_LIST = 12
"""With more alternatives than this, a row tells only how it differs from the one above."""
_MOST_OTHERS = 100
_TEXT = style.BODY._replace(wrap=True, vertical="top", align="left", indent=1)
_DROPPED = "Drops out"

Lines = list[list[Constant]]


def table(search: Search) -> Lines:
    """The header, then one row for each variant, best first."""
    ranked = enumerate(search.variants, 1)
    rows = (_row(rank, each, _joined(each.chosen, _FITS_A_CELL), _FITS_A_CELL) for rank, each in ranked)
    return [_header(search), *rows]


def sheet(search: Search) -> Sheet:
    """The search must have found a variant."""
    ranked, others = search.variants, search.others[:: len(search.others) // _MOST_OTHERS + 1]
    variants, decisions = [*ranked, *others], ranked[0].decisions
    labels = [*range(1, len(ranked) + 1), *map(_standing, others)]
    rows = [_row(*each, _FITS_A_ROW) for each in zip(labels, variants, _chosen(variants), strict=True)]
    header = _header(search) if any(row[-1] for row in rows) else _header(search)[:-1]
    rows = [row[: len(header)] for row in rows]
    work = [_work(decision) for decision in decisions]

    durations = [*(variant.duration for variant in variants), *(_duration(row) for _, row in decisions)]
    costs = [*(variant.cost for variant in variants), *(exact(row.cost) for _, row in decisions)]
    styles = [_TEXT._replace(indent=0), _number_style(durations), _number_style(costs)]
    styles += [
        _TEXT._replace(number_format=style.DATE_FORMAT) if title == "Finish" else _TEXT
        for title in header[3:]
    ]
    result = Sheet(NAME, columns=_columns(header, rows, work, costs), tab_color=style.NAVY)

    result.rows.append(style.title("Variants"))
    fitting.add_text(result, answer(search), style.TEXT._replace(bold=True), len(header))
    fitting.add_text(result, assurance(search), style.NOTE if search.proven else style.WARNING, len(header))
    if work:
        _add_work(result, work, styles)
    title = "The frontier" if search.goal == "frontier" else "Ranked variants"
    listed = Listed(title, ranked, _add_table(result, title, [header, *rows[: len(ranked)]], styles))
    also_seen = None
    if others:
        title = "Also seen"
        also_seen = Listed(title, others, _add_table(result, title, [header, *rows[len(ranked) :]], styles))
    add_chart(result, search, listed, also_seen)
    return result


def _header(search: Search) -> list[Constant]:
    return ["Variant", "Duration", "Cost", *["Finish"] * bool(search.project.start), "Chosen", "Dropped"]


def _row(label: Constant, variant: Variant, chosen: str, room: int) -> list[Constant]:
    finish = [variant.finish_date] if variant.finish_date else []
    dropped = _joined(variant.dropped, room)
    return [label, plain(variant.duration), plain(variant.cost), *finish, chosen, dropped]


def _joined(names: Sequence[str], room: int = _FITS_A_ROW) -> str:
    fit = bisect_right(list(accumulate(len(name) + 2 for name in names)), room)
    return ", ".join(names) if fit == len(names) else wording.listing(names, fit - 1)


def _chosen(variants: Sequence[Variant]) -> list[str]:
    """The first variant is the one whose alternatives are listed above the table."""
    if len(variants[0].chosen) <= _READABLE_LIST:
        return [_joined(variant.chosen) for variant in variants]
    choices = (variant.choices for variant in variants)
    return ["As listed above", *(_changes(*pair) for pair in pairwise(choices))]


def _changes(above: dict[str, str], choices: dict[str, str]) -> str:
    changes = {
        "with": [name for choice, name in choices.items() if above.get(choice) != name],
        "without": [name for choice, name in above.items() if choice not in choices],
    }
    return "As above, but " + " and ".join(
        f"{way} {_joined(names)}" for way, names in changes.items() if names
    )


def _standing(variant: Variant) -> str:
    if variant.keeps_deadline:
        return "Acceptable" if variant.keeps_budget else "Over budget"
    return "Late" if variant.keeps_budget else "Late, over budget"


def _work(decision: Decision) -> list[Constant]:
    name, row = decision
    if isinstance(row, Link):
        name += f" ({row.predecessor}→{row.successor})" if row.name else ""
    elif row.name not in ("", name):
        name += f": {row.name}"
    return [row.choice or _DROPPED, plain(_duration(row)), plain(exact(row.cost)), name]


def _duration(row: Activity | Link) -> Number:
    return exact(row.lag if isinstance(row, Link) else row.duration)


def _number_style(numbers: Sequence[Number]) -> Style:
    return style.BODY._replace(number_format="#,##" + fitting.number_format(numbers), vertical="top")


def _columns(header: list[Constant], rows: Lines, work: Lines, costs: Sequence[Number]) -> list[Column]:
    def width(some: Lines, column: int, least: float, most: float) -> float:
        return fitting.column_width((f"{row[column]}  " for row in some), least, most)

    bounds: dict[Constant, tuple[int, int]] = {"Finish": (18, 18), "Chosen": (40, 56), "Dropped": (16, 36)}
    widths = [
        width([*rows, *work], 0, 10, 30),
        11,
        fitting.column_width((f"{float(cost):,.3f}" for cost in costs), 11, 40),
        *(width(rows, column, *bounds[title]) for column, title in enumerate(header[3:], 3)),
    ]
    return [*map(Column, widths), Column(2), CHART_COLUMN]


def _add_work(result: Sheet, work: Lines, styles: Sequence[Style]) -> None:
    """The names span the columns that the tables below have for their own."""
    last = len(styles)
    usual = [*styles[:3], *[_TEXT] * (last - 3)]
    warning = [look._replace(color=style.AMBER, fill=style.PALE_AMBER) for look in usual]
    widths = [column.width or 0 for column in result.columns[:last]]
    _add_heading(
        result, "Variant 1, which the schedule sheets show", ["Choice", "Duration", "Cost", "Work"], usual
    )
    for values in work:
        height = _height(values, [*widths[:3], sum(widths[3:])])
        result.rows.append(Row(values, warning if values[0] == _DROPPED else usual, height))
        if last > len(values):
            result.merged.append(f"D{len(result.rows)}:{column_letters(last)}{len(result.rows)}")


def _add_table(result: Sheet, title: str, rows: Lines, styles: Sequence[Style]) -> int:
    """Gives the number of the row below the header."""
    _add_heading(result, title, rows[0], styles)
    first, widths = len(result.rows) + 1, [column.width or 0 for column in result.columns]
    result.rows += [Row(values, styles, _height(values, widths)) for values in rows[1:]]
    return first


def _add_heading(result: Sheet, title: str, header: Sequence[Constant], styles: Sequence[Style]) -> None:
    looks = [style.HEADER._replace(align=look.align or "right", indent=look.indent) for look in styles]
    result.rows += [*style.section(title), Row(header, looks)]


def _height(values: Sequence[Constant], widths: Sequence[float]) -> float:
    cells = zip(values, widths, strict=False)
    return max(fitting.wrapped_height(text, width - 1) for text, width in cells if isinstance(text, str))

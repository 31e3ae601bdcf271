"""`CPM Variants`: the answer, what was chosen, dropped and shortened, the variants, and their chart."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise
from typing import cast

from xlcpm.analysis.variants import Search, Variant
from xlcpm.analysis.variants.shortening import duration_of
from xlcpm.common import fitting, wording
from xlcpm.common.cells import column_letters
from xlcpm.common.exact import Number, exact, plain, show
from xlcpm.common.sheets import Column, Constant, Row, Sheet, Style
from xlcpm.model import Activity, Link
from xlcpm.reports import style, summary
from xlcpm.reports.variants_chart import CHART_COLUMN, Listed, add_chart
from xlcpm.reports.variants_steps import advice, frontier_steps, shortened
from xlcpm.reports.variants_words import answer, assurance, money, overhead, shown_chance

NAME = "CPM Variants"

_FITS_A_CELL = 32_000
_FITS_A_ROW = 600
"""So many characters wrap to no more lines than the tallest row can show."""
_READABLE_LIST = 12
"""With more alternatives than this, a row tells only how it differs from the one above."""
_MOST_OTHERS = 100
_TEXT = style.BODY._replace(wrap=True, vertical="top", align="left", indent=1)
_DROPPED = "Drops out"

_FORMATS: dict[Constant, str] = {"Finish": style.DATE_FORMAT, "Chance": "0.0%"}

Lines = list[list[Constant]]

_STEP_HEADER: list[Constant] = ["Variant", "Duration", "Cost", "What to do"]


def table(search: Search) -> Lines:
    """The header, then one row for each variant, best first."""
    header = _header(search)
    rows = (
        _row(rank, each, _joined(each.chosen, _FITS_A_CELL), _FITS_A_CELL)
        for rank, each in enumerate(search.variants, 1)
    )
    return _lines(header, rows)


def sheet(search: Search) -> Sheet:
    """The search must have found a variant."""
    ranked, others = search.variants, search.others[:: len(search.others) // _MOST_OTHERS + 1]
    variants = [*ranked, *others]
    labels = [*range(1, len(ranked) + 1), *map(_standing, others)]
    cells = [_row(*each, _FITS_A_ROW) for each in zip(labels, variants, _chosen(variants), strict=True)]
    titles = [title for title in _header(search) if title != "Dropped" or any(row[title] for row in cells)]
    header, *rows = _lines(titles, cells)
    work, steps = _work(ranked[0]), _steps(search)

    durations, costs = ([_number(row[column]) for row in (*rows, *work, *steps)] for column in (1, 2))
    styles = [_TEXT._replace(indent=0), _number_style(durations), _number_style(costs)]
    styles += [_TEXT._replace(number_format=_FORMATS[t]) if t in _FORMATS else _TEXT for t in header[3:]]
    result = Sheet(NAME, columns=_columns(header, rows, work, costs), tab_color=style.NAVY)

    result.rows.append(style.title(summary.title(search.project, "Variants")))
    fitting.add_text(result, answer(search), style.TEXT._replace(bold=True), len(header))
    for sentence in overhead(search):
        fitting.add_text(result, sentence, style.NOTE, len(header))
    fitting.add_text(result, assurance(search), style.NOTE if search.proven else style.WARNING, len(header))
    if steps:
        _add_list(result, "Step by step, from the cheapest", [_STEP_HEADER, *steps], styles)
    if work:
        work_header: list[Constant] = [
            "Decision" if search.can_shorten else "Choice",
            "Duration",
            "Cost",
            "Work",
        ]
        _add_list(result, "Variant 1, which the schedule sheets show", [work_header, *work], styles)
    title = "The frontier" if search.goal == "frontier" else "Ranked variants"
    listed = Listed(title, ranked, _add_table(result, title, [header, *rows[: len(ranked)]], styles))
    also_seen = None
    if others:
        title = "Also seen"
        also_seen = Listed(title, others, _add_table(result, title, [header, *rows[len(ranked) :]], styles))
    add_chart(result, search, listed, also_seen)
    return result


def _header(search: Search) -> list[str]:
    dates = ["Finish"] if search.project.start else []
    choices = ["Chosen", "Dropped"] if search.project.has_choices or not search.can_shorten else []
    chance, shortening = ["Chance"] * bool(search.confidence), ["Shortened"] * search.can_shorten
    return ["Variant", "Duration", "Cost", *dates, *chance, *choices, *shortening]


def _row(label: Constant, variant: Variant, chosen: str, room: int) -> dict[str, Constant]:
    return {
        "Variant": label,
        "Duration": plain(variant.duration),
        "Cost": plain(variant.cost),
        "Finish": variant.finish_date,
        "Chance": variant.chance and plain(shown_chance(variant.chance)),
        "Chosen": chosen,
        "Dropped": _joined(variant.dropped, room),
        "Shortened": _joined(shortened(variant), room),
    }


def _lines(titles: Sequence[str], rows: Iterable[dict[str, Constant]]) -> Lines:
    return [list(titles), *([row[title] for title in titles] for row in rows)]


def _steps(search: Search) -> Lines:
    """What to shorten at each step of the frontier, and what that adds to the cost."""
    if search.goal != "frontier" or not search.can_shorten or len(search.variants) < 2:
        return []
    cheapest, unit = search.variants[-1], search.project.unit
    told = [(cheapest, advice(None, cheapest, unit))]
    for faster, extra_cost, per_day, text in frontier_steps(search.variants, unit):
        each = (
            "" if per_day is None or per_day == extra_cost else f", or {money(per_day)} for each {unit} saved"
        )
        told.append((faster, f"{text} That adds {money(extra_cost)}{each}."))
    ranks = range(len(told), 0, -1)
    return [
        [rank, plain(v.duration), plain(v.cost), text] for rank, (v, text) in zip(ranks, told, strict=True)
    ]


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
    told = " and ".join(f"{way} {_joined(names)}" for way, names in changes.items() if names)
    return f"As above, but {told}" if told else "As above"


def _standing(variant: Variant) -> str:
    if variant.keeps_deadline:
        return "Acceptable" if variant.keeps_budget else "Over budget"
    if variant.chance is not None:
        return "Too unsure"
    return "Late" if variant.keeps_budget else "Late, over budget"


def _work(variant: Variant) -> Lines:
    """What is chosen, dropped and shortened, each with the duration and the cost that it then has."""
    savings = {saving.name: saving for saving in variant.savings}
    rows = dict[str, Activity | Link](variant.decisions) | {name: each.row for name, each in savings.items()}
    lines: Lines = []
    for name, row in rows.items():
        label, duration, cost = _label(name, row), duration_of(row), exact(row.cost)
        if saving := savings.get(name):
            label += f", shortened from {show(duration)} for {money(saving.extra_cost)} more"
            duration, cost = saving.duration, cost + saving.extra_cost
        lines.append([row.choice or ("Shorten" if saving else _DROPPED), plain(duration), plain(cost), label])
    return lines


def _label(name: str, row: Activity | Link) -> str:
    if isinstance(row, Link):
        return f"{name} ({row.predecessor}→{row.successor})" if row.name else name
    return name if row.name in ("", name) else f"{name}: {row.name}"


def _number(value: Constant) -> Number:
    return exact(cast(float, value))


def _number_style(numbers: Sequence[Number]) -> Style:
    return style.BODY._replace(number_format="#,##" + fitting.number_format(numbers), vertical="top")


def _columns(header: list[Constant], rows: Lines, work: Lines, costs: Sequence[Number]) -> list[Column]:
    def width(some: Lines, column: int, least: float, most: float) -> float:
        return fitting.column_width((f"{row[column]}  " for row in some), least, most)

    bounds: dict[Constant, tuple[int, int]] = {
        "Finish": (18, 18),
        "Chance": (11, 11),
        "Chosen": (40, 56),
        "Dropped": (16, 36),
        "Shortened": (40 if "Chosen" in header else 64, 72),
    }
    widths = [
        width([*rows, *work], 0, 10, 30),
        11,
        fitting.column_width((f"{float(cost):,.3f}" for cost in costs), 11, 40),
        *(width(rows, column, *bounds[title]) for column, title in enumerate(header[3:], 3)),
    ]
    return [*map(Column, widths), Column(2), CHART_COLUMN]


def _add_list(result: Sheet, title: str, lines: Lines, styles: Sequence[Style]) -> None:
    """A table whose fourth column is text, and spans the columns that the other tables have for their own."""
    last = len(styles)
    usual = [*styles[:3], *[_TEXT] * (last - 3)]
    warning = [look._replace(color=style.AMBER, fill=style.PALE_AMBER) for look in usual]
    widths = [column.width or 0 for column in result.columns[:last]]
    _add_heading(result, title, lines[0], usual)
    for values in lines[1:]:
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

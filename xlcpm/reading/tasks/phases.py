"""The rows of a plan with dates that only sum up the rows under them.

To span the next rows is not enough, as one task may simply run beside others. So each rule here needs a
second sign. Each gives, for the rows that lie under a phase, the row of that phase.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from itertools import pairwise

from xlcpm.reading.tables import formatting
from xlcpm.reading.tables.grid import Grid
from xlcpm.reading.tasks.typed import Typed
from xlcpm.reading.values import start_formulas, vocabulary
from xlcpm.reading.values.majorities import most
from xlcpm.reading.values.text import text_of


def borne_out(typed: Typed, parents: Mapping[int, int]) -> dict[int, int]:
    """An outline without those of its summaries whose own dates do not hold most of their rows."""
    refuted = set()
    for parent, rows in _children(parents).items():
        own, spans = typed.span(parent), list(filter(None, map(typed.span, rows)))
        if own and spans and not _holds(own, spans):
            refuted.add(parent)
    return _without(parents, refuted)


def with_work_under_them(typed: Typed, parents: Mapping[int, int]) -> dict[int, int]:
    """A task with two dates would lose them to subtasks that are only due on some day, so it stays a task."""
    children = _children(parents)

    def has_length(row: int) -> bool:
        return typed.starts[row] is not None or row in children

    refuted = {
        parent
        for parent, rows in children.items()
        if typed.starts[parent] and typed.finishes[parent]
        if any(map(typed.of, rows)) and not any(map(has_length, rows))
    }
    return _without(parents, refuted)


def _children(parents: Mapping[int, int]) -> dict[int, list[int]]:
    children = defaultdict(list)
    for row, parent in parents.items():
        children[parent].append(row)
    return dict(children)


def _without(parents: Mapping[int, int], refuted: Container[int]) -> dict[int, int]:
    kept = {}
    for row in parents:
        above = parents.get(row)
        while above is not None and above in refuted:
            above = parents.get(above)
        if above is not None:
            kept[row] = above
    return kept


def _holds(whole: tuple[float, float], parts: Sequence[tuple[float, float]]) -> bool:
    """A phase that has not been kept up to date still begins with its first row, and holds some."""
    within = sum(whole[0] <= start and finish <= whole[1] for start, finish in parts)
    return most(within, len(parts)) or (within > 0 and whole[0] == min(start for start, _ in parts))


def by_formulas(grid: Grid, rows: Sequence[int]) -> dict[int, int]:
    """A Start that is the least of those below it, as in `=MIN(E20:E23)`."""
    by_number = {grid.numbers[row]: row for row in rows}
    parents: dict[int, int] = {}
    # A phase stands above the phases within it, so the inner one has the last word.
    for number, formula in sorted(formatting.formulas(grid, "start").items()):
        under = start_formulas.least_of(formula, grid.columns["start"])
        if number in by_number and under and under[0] > number:
            last = min(under[-1], grid.numbers[-1])
            parents |= {by_number[n]: by_number[number] for n in range(under[0], last + 1) if n in by_number}
    return parents


def by_looks(grid: Grid, typed: Typed, rows: Sequence[int]) -> dict[int, int]:
    """Rows that look different from the others, and mostly run from the first to the last day of the next."""
    for stands_out in _looks(grid):
        marked = [place for place, row in enumerate(rows) if stands_out(row)]
        blocks = {rows[a]: rows[a + 1 : b] for a, b in pairwise([*marked, len(rows)])}
        blocks = {
            row: under for row, under in blocks.items() if typed.of(row) and any(map(typed.span, under))
        }
        if blocks and most(sum(_sums_up(typed, *block) for block in blocks.items()), len(blocks)):
            return borne_out(typed, {row: phase for phase, under in blocks.items() for row in under})
    return {}


def _looks(grid: Grid) -> Iterator[Callable[[int], bool]]:
    """A phase has no number where its tasks have one, or the reverse, or capitals, or a gap above it."""

    def is_blank(field: str) -> Callable[[int], bool]:
        return lambda row: vocabulary.says_nothing(grid.peek(grid.columns[field])[row])

    yield from (is_blank(field) for field in ("id", "duration") if field in grid)
    if "id" in grid and "name" in grid:
        yield lambda row: not is_blank("id")(row)
    if column := grid.columns.get("name") or grid.columns.get("id"):
        yield lambda row: text_of(grid.peek(column)[row]).isupper()
    if any(below - above > 1 for above, below in pairwise(grid.numbers)):
        yield lambda row: not row or grid.numbers[row] - grid.numbers[row - 1] > 1


def _sums_up(typed: Typed, phase: int, under: Sequence[int]) -> bool:
    spans = list(filter(None, map(typed.span, under)))
    whole = min(start for start, _ in spans), max(finish for _, finish in spans)
    return typed.span(phase) == whole and whole not in spans

"""Which rows lie under which: by an Outline Level or WBS column, or else by signs such as indented names."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple, Protocol

from xlcpm.common.cells import Value
from xlcpm.reading.tables import formatting
from xlcpm.reading.tables.grid import Grid
from xlcpm.reading.tables.ids import read_codes
from xlcpm.reading.tasks import phases
from xlcpm.reading.tasks.typed import Typed
from xlcpm.reading.values import ceilings, vocabulary
from xlcpm.reading.values.durations import Span
from xlcpm.reading.values.findings import BadValueError
from xlcpm.reading.values.majorities import most, nearly_all
from xlcpm.reading.values.text import is_blank, quoted, text_of

Parents = dict[int, int]
"""For each row that lies under another, that row."""

ADD_AN_OUTLINE = "If it is a summary, add an Outline Level column."

_LEAST_INDENT = 2


class KnownRows(Protocol):
    """What is known of the rows before their outline is."""

    grid: Grid
    ids: list[str]
    names: list[str]
    typed: Typed | None
    keeps_dates: bool

    def length(self, row: int) -> Span | None: ...

    def are_linked(self, row: int, other: int) -> bool: ...


class _Sign(NamedTuple):
    """Something that often marks an outline, but may mean nothing."""

    what: str
    column: int
    parents: Parents
    is_regular: bool = True
    names_parents: bool = False


class Outline(NamedTuple):
    parents: Parents
    by_order: bool = False
    """Whether it goes by the order of the rows, and not by their codes alone."""
    parent_column: int | None = None


def find_outline(table: KnownRows, rows: Sequence[int]) -> Outline:
    """`rows` are those that take part."""
    grid, ids = table.grid, table.ids
    if "level" in grid:
        levels = grid.read("level", _read_level, rows)
        outline = Outline(_by_level(rows, levels), by_order=len(set(levels) - {None}) > 1)
    elif "wbs" in grid:
        parents = _by_code(
            rows, ids if grid.columns["wbs"] == grid.columns.get("id") else read_codes(grid, "wbs")[0]
        )
        if rows and text_of(grid.peek(grid.columns["wbs"])[rows[0]]) == "0" and parents:
            parents = _under_the_whole(table, rows, parents)
        if table.typed and table.keeps_dates:
            parents = phases.borne_out(table.typed, parents)
        else:
            _warn_of_short_summaries(table, parents)
        outline = Outline(parents)
    else:
        outline = _implied(table, rows) or Outline(_by_dotted_ids(table, rows))
    if table.typed:
        outline = _with_phases(table, table.typed, rows, outline)
    if _is_too_deep(outline.parents):
        message = (
            f"the outline is deeper than {ceilings.OUTLINE_DEPTH} levels. Check this column, or turn it off."
        )
        grid.findings.error(message, grid.header_cell(grid.columns.get("level") or min(grid.layout.headers)))
        return Outline({})
    return outline


def _with_phases(table: KnownRows, typed: Typed, rows: Sequence[int], outline: Outline) -> Outline:
    """Adds the summaries that only formulas or the look of a plan with dates show."""
    parents = dict(outline.parents)
    found = phases.by_formulas(table.grid, rows)
    if not found and not parents and table.keeps_dates:
        found = phases.by_looks(table.grid, typed, rows)
    for row, phase in found.items():
        if phase not in ancestors(parents, row) and row not in ancestors(parents, phase):
            parents[row] = phase
    return outline._replace(parents=parents, by_order=True) if found else outline


def _is_too_deep(parents: Parents) -> bool:
    depths: dict[int, int] = {}
    for row, parent in parents.items():
        depths[row] = depths[parent] + 1 if parent in depths else len(ancestors(parents, row))
        if depths[row] > ceilings.OUTLINE_DEPTH:
            return True
    return False


def ancestors(parents: Parents, row: int) -> list[int]:
    """The nearest first."""
    found = []
    while row in parents:
        row = parents[row]
        found.append(row)
    return found


def _read_level(value: Value) -> int:
    text = text_of(value).removesuffix(".0")
    if not text.isdecimal() or len(text) > 9:
        raise BadValueError(f"{quoted(value)} is not an outline level. Write a whole number: 1, 2, 3.")
    return int(text)


def _by_level(rows: Sequence[int], levels: Sequence[int | None]) -> Parents:
    """A row without a level lies under the row above that has one."""
    parents: Parents = {}
    above: list[tuple[int, int]] = []
    for row in rows:
        level = levels[row]
        while level is not None and above and above[-1][0] >= level:
            above.pop()
        if above and level is not None:
            parents[row] = above[-1][1]
        elif above and above[-1][1] in parents:
            parents[row] = parents[above[-1][1]]
        if level is not None:
            above.append((level, row))
    return parents


def _by_code(rows: Sequence[int], codes: Sequence[str]) -> Parents:
    """1.2.3 lies under 1.2. Codes that many rows share name their group, as in P6, and make no outline."""
    paths = {row: _path(codes[row]) for row in rows if codes[row]}
    owners = {path: row for row, path in reversed(paths.items())}
    is_numbered = all(path[0].isdecimal() for path in owners)
    if len(owners) < len(paths) and not (is_numbered and nearly_all(len(owners), len(paths))):
        return {}
    parents: Parents = {}
    for row, path in paths.items():
        above = (owners.get(path[:end]) for end in range(len(path) - 1, 0, -1))
        if (parent := next((each for each in above if each is not None), None)) is not None:
            parents[row] = parent
    return parents


def _under_the_whole(table: KnownRows, rows: Sequence[int], parents: Parents) -> Parents:
    """MS Project's row 0 sums up the project: nothing is longer than it, or linked to it."""
    whole, *others = rows
    span = table.length(whole)
    if span and span.length and all(_fits_under(table, row, whole) for row in others):
        return {row: parents.get(row, whole) for row in others}
    return parents


def _path(code: str) -> tuple[str, ...]:
    parts = code.rstrip(".").replace(",", ".").split(".", ceilings.OUTLINE_DEPTH + 1)
    while len(parts) > 1 and parts[-1] == "0":
        parts.pop()
    return tuple(parts)


def _implied(table: KnownRows, rows: Sequence[int]) -> Outline | None:
    """An outline that no header announces, and that the durations and links bear out."""
    grid, doubted = table.grid, []
    for sign in _signs(table, rows):
        pairs = sign.parents.items()
        if not pairs:
            continue
        timed = [row for row in dict.fromkeys(sign.parents.values()) if table.length(row)]
        if timed and not (sign.is_regular and all(_fits_under(table, *pair) for pair in pairs)):
            if not (table.typed and all(map(table.typed.span, timed))):
                doubted.append((sign, timed[0]))
            elif parents := phases.borne_out(table.typed, sign.parents):
                return Outline(parents, True, sign.column if sign.names_parents else None)
            continue
        if timed and table.typed:
            grid.findings.note(f"The outline is read from {sign.what.removesuffix(' in this column')}.")
        elif timed:
            message = "is read as the outline: a row with others under it is a summary, not an activity."
            grid.findings.warn(f"{sign.what} {message}", grid.header_cell(sign.column))
        return Outline(sign.parents, True, sign.column if sign.names_parents else None)
    for sign, row in doubted[:1]:
        grid.findings.warn(
            f"{sign.what} is not read as an outline, so this row counts as an activity. {ADD_AN_OUTLINE}",
            grid.cell(row, sign.column),
        )
    return None


def _fits_under(table: KnownRows, row: int, parent: int) -> bool:
    return not _outlasts(table, row, parent) and not table.are_linked(row, parent)


def _outlasts(table: KnownRows, row: int, parent: int) -> bool:
    whole = table.length(parent)
    own = whole and table.length(row)
    return bool(own and whole and not own.elapsed and 0 < whole.length < own.length)


def _warn_of_short_summaries(table: KnownRows, parents: Parents) -> None:
    """Codes such as 1 and 1.1 may also number activities that have nothing to do with each other."""
    if found := next((pair for pair in parents.items() if _outlasts(table, *pair)), None):
        table.grid.findings.warn(
            "this row is read as a summary, though it is shorter than a row under it. "
            "If it is an activity, give it a code with none under it.",
            table.grid.cell(found[1], "wbs"),
        )


def _by_dotted_ids(table: KnownRows, rows: Sequence[int]) -> Parents:
    ids = table.ids
    if not any("." in ids[row] for row in rows):
        return {}
    parents = _by_code(rows, ids)
    if table.typed and all(table.typed.span(row) for row in parents.values() if table.length(row)):
        return phases.borne_out(table.typed, parents)
    if timed := [row for row in parents.values() if (span := table.length(row)) and span.length]:
        table.grid.findings.warn(
            f"{quoted(ids[timed[0]])} has a duration, and is read as an activity. If it sums up the rows "
            "under it, head this column WBS.",
            table.grid.cell(timed[0], "id"),
        )
    return {row: parent for row, parent in parents.items() if table.length(parent) is None}


def _signs(table: KnownRows, rows: Sequence[int]) -> Iterator[_Sign]:
    grid, layout = table.grid, table.grid.layout
    if not rows:
        return
    for column in layout.columns("depth"):
        texts = [text_of(value) for value in grid.peek(column)]
        if all(texts[row].isdecimal() and len(texts[row]) < 3 for row in rows):
            levels = [int(text) if text.isdecimal() and len(text) < 3 else 0 for text in texts]
            if _go_step_by_step([levels[row] for row in rows]):
                yield _Sign(f"the column {quoted(layout.label(column))}", column, _by_level(rows, levels))
    # In a table with neither dates nor other links, "Parent" is a word for predecessor.
    for column in layout.headers if layout.has_links or table.keeps_dates else ():
        if vocabulary.meaning("words", layout.label(column)) == "parent":
            parents = _by_parent(table, rows, column)
            if table.typed and table.keeps_dates:
                parents = phases.with_work_under_them(table.typed, parents)
            yield _Sign(f"the column {quoted(layout.label(column))}", column, parents, names_parents=True)
    labels = [grid.columns[field] for field in ("name", "id") if field in grid]
    if labels and (levels := formatting.row_levels(grid)):
        is_regular = _go_step_by_step([levels[row] for row in rows])
        yield _Sign("the grouping of the rows", labels[0], _by_level(rows, levels), is_regular)
    for column in labels:
        yield from _indented(grid, rows, column)


def _go_step_by_step(levels: Sequence[int]) -> bool:
    return levels[0] == min(levels) and all(below <= above + 1 for above, below in pairwise(levels))


def _by_parent(table: KnownRows, rows: Sequence[int], column: int) -> Parents:
    """Each row names the row above that it lies under, by its ID or its name."""
    values, parents = table.grid.peek(column), {}
    by_id: dict[str, int] = {}
    by_name: dict[str, int] = {}
    for row in rows:
        named = text_of(values[row])
        if named and (parent := by_id.get(named, by_name.get(named))) is not None:
            parents[row] = parent
        by_id[table.ids[row]] = by_name[table.names[row]] = row
    return parents


def _indented(grid: Grid, rows: Sequence[int], column: int) -> Iterator[_Sign]:
    """By spaces, or by the cells' own indent. A few indented rows may be slips, and do not convince."""
    values = grid.raw(column)
    untidy = values if values != grid.peek(column) else ()
    spaces = [len(value) - len(value.lstrip()) if isinstance(value, str) else 0 for value in untidy]
    for indents, least in ((spaces, _LEAST_INDENT), (formatting.indents(grid, column), 1)):
        if not any(indents):
            continue
        levels = [None if is_blank(value) else indent for value, indent in zip(values, indents, strict=True)]
        steps = sorted({indents[row] for row in rows if levels[row] is not None})
        if len(steps) > 1 and all(deeper - indent >= least for indent, deeper in pairwise(steps)):
            indented = sum(indents[row] > steps[0] for row in rows)
            is_regular = indents[rows[0]] == steps[0] and most(indented, len(rows))
            yield _Sign("the indentation in this column", column, _by_level(rows, levels), is_regular)

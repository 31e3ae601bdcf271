"""Settles which column of a table of activities holds what, by its cells where its header leaves doubt."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice

from xlcpm.common.cells import Value, column_letters
from xlcpm.common.wording import listing
from xlcpm.model.fields import ESTIMATES, KEY_FIELDS, LINK_FIELDS, Trait, having, holding
from xlcpm.reading.tables.grid import Grid
from xlcpm.reading.tables.headers import MAPPED, PHRASED, VAGUE
from xlcpm.reading.tables.survey import how_to_map
from xlcpm.reading.values import vocabulary
from xlcpm.reading.values.contents import holds_dates
from xlcpm.reading.values.majorities import half, most, nearly_all
from xlcpm.reading.values.names import code_in
from xlcpm.reading.values.predecessors import is_no_link, tokens
from xlcpm.reading.values.relations import split_type
from xlcpm.reading.values.text import fold, quoted, text_of, words

_SAMPLE = 300
# In words, or as an English code. Other languages' codes, and FF1, could as well be IDs or initials.
_TYPE = re.compile(r"(?i)[FS]{2}\b|[^\W\d_]{3}")
_LONGEST_CODE = 6
_COLUMNS_FOR_IDS = 3
"""IDs stand at the left of a table."""


def link_columns(grid: Grid, field: str) -> list[int]:
    """All the columns of predecessors, or successors, that are equally sure, as `Pred 1` and `Pred 2` are."""
    details = grid.layout.columns(f"{field[:-1]}_details")
    found = details or grid.layout.columns(field)
    found = [column for column in found if not _holds_types(grid, column)] or found
    ranks = [min(grid.layout.headers[column].rank, PHRASED) for column in found]
    return [column for column, rank in zip(found, ranks, strict=True) if rank == ranks[0]]


def choose_columns(grid: Grid) -> Grid:
    """The grid with its other columns than those of times. Without `id`, the links go by row numbers."""
    layout = grid.layout
    grid = grid.with_columns({field: _first(link_columns(grid, field)) for field in LINK_FIELDS})
    grid = grid.with_columns({"id": _key_column(grid)})
    has_titles = any(grid.is_filled(c) and not _holds_codes(grid, c) for c in layout.columns("task")[:1])
    grid = grid.using_as("name", *(("task", "name") if has_titles else ("name", "task")))
    grid = grid.using(*having(Trait.TAKEN)).with_columns({"wbs": _first(layout.columns("wbs"))})
    if "not_before" not in grid:
        grid = grid.with_columns({"not_before": _earliest_starts(grid)})
    if "choice" in grid:
        grid = grid.using("chosen")
    if layout.fields >= {"constraint", "constraint_date"}:
        grid = grid.using("constraint", "constraint_date")
    grid = grid.using("secondary_constraint", "secondary_constraint_date", "manual_start", "manual_finish")
    if resumes := [c for c in layout.columns("resume") if holds_dates(grid.peek(c), is_headed_so=True)]:
        grid = grid.with_columns({"resume": resumes[0]})
    for field in holding("answer"):
        if any(_mostly(grid.peek(c), _is_answer) for c in layout.columns(field)[:1]):
            grid = grid.using(field)
    return choose_relation(grid) if "predecessors" in grid or "successors" in grid else grid


def choose_relation(grid: Grid) -> Grid:
    """The grid with the columns that give its links their types and lags."""
    grid = grid.using("lag", "max_lag", "link_type")
    if "link_type" in grid:
        return grid
    for column in grid.layout.columns("type"):
        if grid.layout.kind == "links" or any(split_type(token) for token in tokens(grid.peek(column))):
            return grid.with_columns({"link_type": column})
    if found := next(_unheaded_types(grid), None):
        message = f"the column {quoted(grid.layout.label(found))} is read as the types of the links."
        grid.findings.warn(message, grid.header_cell(found))
    return grid.with_columns({"link_type": found})


def _earliest_starts(grid: Grid) -> int | None:
    """Dates under "Earliest start" are limits, unless the table holds other results of a schedule too."""
    layout = grid.layout
    spelt = (word for header in layout.headers.values() for word in words(header.text))
    if "early_finish" in layout.fields or any(vocabulary.meaning("words", w) == "result" for w in spelt):
        return None
    return _first([column for column in layout.columns("early_start") if holds_dates(grid.peek(column))])


def _first(columns: Sequence[int]) -> int | None:
    return columns[0] if columns else None


def _unheaded_types(grid: Grid) -> Iterator[int]:
    """Columns such as "Dependency" that hold types of link, and only where there is a link."""
    links = [grid.peek(grid.columns[field]) for field in LINK_FIELDS if field in grid]
    for column, header in grid.layout.headers.items():
        may_hold_types = header.field in (*LINK_FIELDS, "constraint") or not header.known
        is_free = column not in grid.columns.values() and header.rank != MAPPED
        if may_hold_types and is_free and _holds_types(grid, column):
            rows = zip(grid.peek(column), *links, strict=True)
            if header.known or all(any(linked) or vocabulary.says_nothing(own) for own, *linked in rows):
                yield column


def _holds_types(grid: Grid, column: int) -> bool:
    texts = map(text_of, islice(filter(None, grid.peek(column)), _SAMPLE))
    firsts = (re.split("[,;]", text)[0] for text in texts if not vocabulary.says_nothing(text))
    first = next(firsts, "")
    return all(_TYPE.match(text) and split_type(text) for text in chain([first], firsts))


def choose_durations(grid: Grid, may_doubt: bool = True) -> Grid:
    """The grid with one column of durations, or else three of estimates. Of two it asks which is meant."""
    layout = grid.layout
    found = [column for column in layout.columns("duration", "time") if grid.is_filled(column)]
    has_estimates = layout.fields.issuperset(ESTIMATES)
    if has_estimates and (not found or layout.headers[found[0]].rank == VAGUE):
        return grid.using(*ESTIMATES)
    first, *others = found or layout.columns("duration", "time")
    if layout.headers[first].rank == VAGUE:
        first, *others = sorted([first, *others], key=lambda column: -layout.headers[column].rank)
    own = layout.headers[first]
    rivals = [c for c in others if layout.headers[c][1:3] == own[1:3] and grid.peek(c) != grid.peek(first)]
    if rivals and may_doubt:
        labels = [layout.label(column) for column in (first, *rivals)]
        example = labels[0] if labels.count(labels[0]) == 1 else column_letters(first)
        grid.findings.error(
            f"the columns {listing([quoted(label) for label in labels])} could each hold the durations. "
            f"Name one, as in {how_to_map('duration', example)}.",
            grid.header_cell(first),
        )
    return grid.with_columns({"duration": first})


def _key_column(grid: Grid) -> int | None:
    """The column whose values the links name. None if they name rows by their numbers."""
    layout = grid.layout
    headed = layout.columns(*KEY_FIELDS)
    headed = [column for column in headed if grid.is_filled(column)] or headed
    if headed and layout.headers[headed[0]][1:3] == ("id", MAPPED):
        return headed[0]
    cells = [value for field in LINK_FIELDS for value in _sample(grid, field)]
    mentioned = {token for token in tokens(cells) if not is_no_link(token)}
    if not headed:
        return _unheaded_key(grid, mentioned)
    hits = {headed[0]: _hits(grid, headed[0], mentioned)}
    if hits[headed[0]] == len(mentioned) or _has_codes_within(grid, headed[0], mentioned):
        return headed[0]
    hits |= {column: _hits(grid, column, mentioned) for column in headed[1:]}
    best = max(hits, key=hits.__getitem__)
    field = layout.headers[best].field
    has_ids = layout.headers[headed[0]].field in ("id", "number", "uid")
    if has_ids and field in ("task", "name"):
        # Names may stand for IDs anyway, so they take the IDs' place only where they are codes themselves.
        are_codes = _holds_codes(grid, best) and _tells_apart(grid, best, headed[0])
        return best if are_codes and not half(hits[headed[0]], hits[best]) else headed[0]
    # A WBS column seems to be named by row numbers, as its top level is 1, 2, 3.
    if hits[best] == len(mentioned) or (half(hits[best], len(mentioned)) and field != "wbs"):
        return best
    is_numbered = has_ids or _mostly(grid.peek(best), lambda value: text_of(value).isdecimal())
    return _unheaded_key(grid, mentioned) or (None if _are_numbers(mentioned) and not is_numbered else best)


def _has_codes_within(grid: Grid, column: int, mentioned: set[str]) -> bool:
    """Whether the links call "Task 3" just 3. They mean row numbers if a task would then follow itself."""
    codes = [fold(code_in(text_of(value))) for value in grid.peek(column)]
    if not mentioned.issubset(codes):
        return False
    if _are_numbers(mentioned) and codes != [str(number - grid.layout.bottom) for number in grid.numbers]:
        for links in (grid.peek(grid.columns[field]) for field in LINK_FIELDS if field in grid):
            if any(code in tokens([cell]) for code, cell in zip(codes[:_SAMPLE], links, strict=False)):
                return False
        message = "links are read as the numbers within these names, and not as row numbers."
        grid.findings.warn(message, grid.header_cell(column))
    return True


def _unheaded_key(grid: Grid, mentioned: set[str]) -> int | None:
    """A column under an unknown header, or none, whose values are distinct and are what the links name."""
    for column, header in islice(grid.layout.headers.items(), _COLUMNS_FOR_IDS):
        is_free = header.field in (None, "milestone") and header.rank != MAPPED
        if is_free and column not in grid.columns.values():
            values = [value for value in grid.peek(column) if value is not None]
            is_named = mentioned and nearly_all(_hits(grid, column, mentioned), len(mentioned))
            is_only_key = not grid.layout.has_key and not mentioned
            if values and len(set(values)) == len(values) and (is_named or is_only_key):
                grid.findings.note(f"The column {quoted(grid.layout.label(column))} is read as the IDs.")
                return column
    return None


def _are_numbers(mentioned: set[str]) -> bool:
    return bool(mentioned) and nearly_all(sum(map(str.isdecimal, mentioned)), len(mentioned))


def _holds_codes(grid: Grid, column: int) -> bool:
    return _mostly(
        grid.peek(column), lambda value: len(text_of(value)) <= _LONGEST_CODE and " " not in text_of(value)
    )


def _tells_apart(grid: Grid, column: int, ids: int) -> bool:
    """Whether rows with different IDs differ in this column too."""
    pairs = {pair for pair in zip(grid.peek(column), grid.peek(ids), strict=True) if None not in pair}
    return len(pairs) == len(dict(pairs))


def _hits(grid: Grid, column: int, mentioned: set[str]) -> int:
    """How many of the mentioned names stand in a column, alone, between spaces or as letters run together."""
    texts = {value if type(value) is str else text_of(value) for value in grid.peek(column)}
    own = set(map(str.casefold, texts)) if all(map(str.isascii, texts)) else set(map(fold, texts))
    return sum(
        token in own
        or own.issuperset(re.split("[ -]+", token))
        or (token.isalpha() and own.issuperset(token))
        for token in mentioned
    )


def _sample(grid: Grid, field: str) -> Sequence[Value]:
    filled = (value for value in grid.peek(grid.columns[field]) if value is not None) if field in grid else ()
    return list(islice(filled, _SAMPLE))


def _is_answer(value: Value) -> bool:
    return vocabulary.yes_or_no(value) is not None


def _mostly(values: Sequence[Value], test: Callable[[Value], bool]) -> bool:
    sample = list(islice((value for value in values if value is not None), _SAMPLE))
    return most(sum(map(test, sample)), len(sample))

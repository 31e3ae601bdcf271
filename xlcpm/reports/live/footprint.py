"""What in the user's table a schedule rests on, besides its durations."""

from __future__ import annotations

import re
from collections.abc import Iterator

from xlcpm.model import Group, Project
from xlcpm.reading.tables.headers import ESTIMATES, LINK_FIELDS
from xlcpm.reading.values import vocabulary
from xlcpm.reading.values.durations import unit_named
from xlcpm.reading.values.text import fold, text_of
from xlcpm.reports.live.ranges import Ranges, holds

_FREE_TO_CHANGE = frozenset({"name", "cost", "chosen", "duration", "time", *ESTIMATES})
# A table may have several columns of each of these, and `Table.columns` names the first alone.
_REPEATABLE = frozenset(
    {*LINK_FIELDS, "predecessor_details", "successor_details", "link_type", "lag", "max_lag", "depth"}
)
# These are passed over while they are empty, and read once something is typed in them.
_DORMANT = frozenset({"duration", "time", "type", "active", "milestone", "summary"})


def key_columns(project: Project, source: Ranges) -> tuple[int, ...]:
    """The columns that say which row is which. There are none where links go by row numbers."""
    fields = ("from", "to") if project.event_network else ("id",)
    return tuple(sorted({column for field, column in source.table.columns.items() if field in fields}))


def watched_columns(project: Project, source: Ranges) -> list[int]:
    """The columns in which any change is one that the live sheet cannot follow."""
    table = source.table
    columns = {column for field, column in table.columns.items() if field not in _FREE_TO_CHANGE}
    for column, header in source.headers().items():
        is_dormant = header.field in _DORMANT and not _texts(source, column)
        if header.field in _REPEATABLE or is_dormant or vocabulary.meaning("words", header.text) == "parent":
            columns.add(column)
    columns -= {column for field, column in table.columns.items() if field in ("duration", "time")}
    columns |= set(_unit_columns(source))
    if not project.event_network:
        link_columns = {link.cell.column for link in project.links if link.cell and holds(table, link.cell)}
        columns |= {*link_columns, *_linked_names(project, source, link_columns)}
    if "name" in table.columns and "level" not in table.columns and _outlined_by_order(project, source):
        columns.add(table.columns["name"])  # Its indentation may be what makes the outline.
    return sorted(columns)


def order_matters(project: Project, source: Ranges) -> bool:
    """It does where links count rows, where summaries go by place, and where a row adds to the one above."""
    if project.event_network:
        return False
    own = {a.cell.row for a in project.activities if a.cell} | {group.cell.row for group in project.groups}
    cells = (link.cell for link in project.links if link.cell and holds(source.table, link.cell))
    continued = any(cell.row not in own for cell in cells)
    return continued or not key_columns(project, source) or _outlined_by_order(project, source)


def _texts(source: Ranges, column: int) -> set[str]:
    """What a column holds under its header."""
    rows = range(source.table.header_row + 1, source.table.last_row + 1)
    return {fold(text_of(source.value(row, column))) for row in rows} - {""}


def _unit_columns(source: Ranges) -> Iterator[int]:
    """Those that give the unit of the durations on their left."""
    headers, columns = source.headers(), source.table.columns
    for beside in (columns[field] + 1 for field in ("duration", "time", *ESTIMATES) if field in columns):
        if beside in headers:
            if vocabulary.meaning("words", headers[beside].text) == "unit":
                yield beside
        elif (texts := _texts(source, beside)) and all(map(unit_named, texts)):
            yield beside


def _linked_names(project: Project, source: Ranges, link_columns: set[int]) -> Iterator[int]:
    """The columns of names by which links call activities, in place of their IDs."""
    table = source.table
    own = link_columns | {column for field, column in table.columns.items() if field == "parent"}
    mentions = {text for column in own for text in _texts(source, column)}
    if links := project.other_tables.get("links"):
        mentions.update(*(_texts(Ranges(source.book, links), column) for column in links.columns.values()))
    joined = "\n".join(mentions)
    ids = {fold(part.id) for parts in (project.activities, project.groups) for part in parts}
    for column, header in source.headers().items():
        names = _texts(source, column) - ids if header.field in ("name", "task") else ()
        if any(
            re.search(rf"(?<!\w){re.escape(name)}(?![^\W\d])", joined) for name in names if name in joined
        ):
            yield column


def _outlined_by_order(project: Project, source: Ranges) -> bool:
    summaries = [group for group in project.groups if group.members]
    if "level" in source.table.columns:
        return len(_texts(source, source.table.columns["level"])) > 1
    return "wbs" not in source.table.columns and not all(map(_is_coded, summaries))


def _is_coded(summary: Group) -> bool:
    return all(member.startswith(f"{summary.id}.") for member in summary.members)

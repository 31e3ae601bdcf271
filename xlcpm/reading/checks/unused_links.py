"""Links and lags that a table seems to hold, but that are not read as it stands."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from itertools import islice

from xlcpm.model import Link
from xlcpm.model.fields import LINK_FIELDS
from xlcpm.reading.checks.unused import is_set
from xlcpm.reading.tables.grid import Grid
from xlcpm.reading.tables.headers import MAPPED
from xlcpm.reading.tables.layout import value_at
from xlcpm.reading.tables.survey import headers_seen, how_to_map
from xlcpm.reading.tasks.roster import Roster
from xlcpm.reading.values import vocabulary
from xlcpm.reading.values.findings import BadValueError
from xlcpm.reading.values.majorities import clearly_most, hardly_any, most
from xlcpm.reading.values.predecessors import LinkSyntax, is_no_link
from xlcpm.reading.values.relations import PLAIN
from xlcpm.reading.values.text import quoted, squash, text_of

_SAMPLE = 200


def warn_of_lone_lags(grid: Grid, link_columns: Sequence[int]) -> None:
    """A lag in a row without a link may be meant to come after the activity, and then so are the others."""
    if "lag" not in grid:
        return
    for row, (lag, *links) in enumerate(zip(grid.values("lag"), *map(grid.peek, link_columns), strict=True)):
        if lag and all(each is None for each in links) and is_set(lag):
            message = (
                "this lag is not used, as its row has no link. A lag holds for the links in its own row."
            )
            grid.findings.warn(message, grid.cell(row, "lag"))
            return


def warn_of_direction(roster: Roster, links: Sequence[Link]) -> None:
    """Headers such as "Following" are used both ways round, so links that all lead upwards are suspect."""
    grid, rows = roster.grid, roster.rows
    headed = [field for field in LINK_FIELDS if field in grid]
    if (
        len(headed) == 1
        and len(links) > 1
        and all(rows.get(each.predecessor, 0) > rows.get(each.successor, len(grid)) for each in links)
    ):
        (field,), (other,) = headed, set(LINK_FIELDS).difference(headed)
        label = grid.layout.label(grid.columns[field])
        if squash(label).rstrip("s") + "s" != field:
            grid.findings.warn(
                f"{quoted(label)} is read as {field}, but then every link leads up the table. "
                f"If it holds {other}, use {how_to_map(other, label)}.",
                grid.header_cell(grid.columns[field]),
            )


def check_for_shifts(roster: Roster, syntax: LinkSyntax) -> None:
    """In a CSV file, `1,2` without quotes fills two cells, and pushes its row past the last header."""
    grid = roster.grid
    last = max((column for column, header in grid.layout.headers.items() if header.text), default=0)
    column = grid.columns.get("predecessors", last)
    if column >= last:
        return
    pushed = [row for row, value in enumerate(grid.peek(last + 1)) if isinstance(value, str)]
    for row in pushed if len(pushed) < len(grid) else ():
        own, following = grid.peek(column)[row], value_at(grid.rows[row], column + 1)
        if isinstance(own, str) and isinstance(following, str) and following.strip() in syntax.names.ids:
            message = "this lies past the last header. If a list of links has split in two, put it in quotes."
            grid.findings.error(message, grid.cell(row, last + 1))


def warn_of_spills(roster: Roster, in_use: Collection[int]) -> None:
    """A split list pushes nothing past the last header if its row ends in empty cells."""
    grid = roster.grid
    column = grid.columns.get("predecessors")
    if not column or column + 1 in in_use or not grid.layout.header_text(column + 1):
        return
    beside = grid.peek(column + 1)
    filled = [(row, value) for row, value in enumerate(beside) if isinstance(value, str)]
    named = [(row, text) for row, text in filled if text in roster.rows and text != roster.ids[row]]
    if not named or most(len(named), len(grid)) or any(grid.peek(column)[row] is None for row, _ in named):
        return
    row, text = named[0]
    if not text.isdecimal() or not all(text[0].isdecimal() for _, text in filled):
        grid.findings.warn(
            f"{quoted(text)} is an ID, but is not read as a link. "
            "If a list of links has split in two, put it in quotes.",
            grid.cell(row, column + 1),
        )


def _first_item(text: str) -> str:
    return re.split("[,;+]|(?:FS|SS|FF|SF)", text, maxsplit=1)[0].strip()


def likeness_to_links(roster: Roster, syntax: LinkSyntax, column: int) -> int:
    """0 if a column holds no links; 1 if it could, but has only single numbers; 2 if it surely does."""
    values = roster.grid.peek(column)
    sample = list(islice(((row, text_of(v)) for row, v in enumerate(values) if v is not None), _SAMPLE))
    firsts = {_first_item(text) for _, text in sample} - {""}
    if len(values) > _SAMPLE and firsts.isdisjoint(roster.ids) and firsts.isdisjoint(roster.names):
        return 0  # Spares a long table the search by other spellings.
    fitting = own = telling = nones = 0
    for row, text in sample:
        try:
            mentions = syntax.read(text).mentions if len(text) < 1000 else None
        except BadValueError:
            mentions = None
        nones += mentions == []
        if mentions:
            fitting += 1
            own += any(id_ == roster.ids[row] for id_, _ in mentions)
            is_list = len(mentions) > 1 and not text.replace(",", "", 1).isdecimal()
            telling += is_list or mentions[0][1] is not PLAIN or not text[0].isdecimal()
    names_other_rows = clearly_most(fitting, len(sample) - nones) and hardly_any(own, fitting)
    if not fitting or not names_other_rows:
        return 0
    has_roots = nones or len(sample) < min(len(values), _SAMPLE)
    return 2 if telling else 1 if has_roots and not own else 0


def _names_phases(roster: Roster, column: int) -> bool:
    phases = {
        text for row in (*roster.summaries, *roster.headings) for text in (roster.ids[row], roster.title(row))
    }
    values = set(map(text_of, roster.grid.peek(column))) - {""}
    return most(len(values & phases), len(values))


def check_for_links(roster: Roster, syntax: LinkSyntax, in_use: Collection[int], has_links: bool) -> None:
    """Looks at every other column. In a table without links, one that looks like links is an error."""
    grid, layout = roster.grid, roster.grid.layout

    suspects = 0
    for column, header in layout.headers.items():
        if (
            column in in_use
            or header.rank == MAPPED
            or (header.known and has_links and header.field not in LINK_FIELDS)
        ):
            continue
        if header.field in LINK_FIELDS and layout.fields & {"predecessor_details", "successor_details"}:
            continue
        if roster.keeps_dates and vocabulary.meaning("words", header.text) == "parent":
            continue
        likeness = likeness_to_links(roster, syntax, column)
        label = layout.label(column)
        is_headed_so = header.field in LINK_FIELDS and not all(
            is_no_link(text_of(v)) for v in set(grid.peek(column))
        )
        # Single numbers may count anything, and a plan with dates may name each row's phase.
        is_doubted = likeness > 1 and not _names_phases(roster, column)
        if (has_links or roster.keeps_dates) and (is_doubted or is_headed_so):
            message = (
                f"the column {quoted(label)} looks like links, but is not read. "
                "To read it, head it Predecessors or Successors."
            )
            grid.findings.warn(message, grid.header_cell(column))
        elif not has_links and not roster.keeps_dates and likeness > header.known:
            suspects += 1
            grid.findings.error(
                f"the column {quoted(label)} looks like links, but its header is not known. "
                f"{headers_seen(layout)} "
                f"Use {how_to_map('predecessors', label)}, or successors= in its place. "
                "If it holds no links, use "
                "--column predecessors= with no header.",
                grid.header_cell(column),
            )
    if not has_links and not suspects and not roster.typed and len(roster.activities) > 1:
        grid.findings.warn(
            f"there is no Predecessors column, so no activity waits for another. {headers_seen(layout)} "
            f"If one of them holds links, use {how_to_map('predecessors')}.",
            layout.corner,
        )

"""Finds the tables that hold one link in each row."""

from __future__ import annotations

from xlcpm.model.fields import CALLED, KEY_FIELDS
from xlcpm.reading.tables.columns import choose_relation
from xlcpm.reading.tables.extent import grid_of
from xlcpm.reading.tables.grid import Grid
from xlcpm.reading.tables.survey import Survey
from xlcpm.reading.tasks.links import LinkReader
from xlcpm.reading.values.majorities import most
from xlcpm.reading.values.text import text_of

CALLED_IN_LINKS = {"predecessors": "predecessor", "successors": "successor", **CALLED}


def link_grids(survey: Survey, reader: LinkReader) -> list[Grid]:
    """The tables of links. One that only its headers vouch for must name mostly these activities."""
    main, grids = reader.roster.grid.layout, []
    for layout, is_named in survey.link_tables(main):
        grid = grid_of(survey.book, layout, survey.findings).using_as(
            "predecessors", "predecessors", "from", *KEY_FIELDS
        )
        grid = choose_relation(grid.using_as("successors", "successors", "to", *KEY_FIELDS).using("calendar"))
        if "lag" not in grid:
            grid = grid.using_as("lag", "time", "duration", "offset")
        named = [text_of(value) in reader.names for value in grid.peek(grid.columns["successors"])[:200]]
        fits = most(sum(named), len(named))
        if is_named or (fits and (layout.kind or not main.has_links)):
            grids.append(grid)
            if not is_named and layout.sheet != main.sheet:
                survey.findings.warn("this table is read as links.", layout.corner)
        elif fits:
            message = "these links are not read. To add them to the others, put them on a sheet called Links."
            survey.findings.warn(message, layout.corner)
        elif named and layout.kind:
            survey.findings.warn(
                "this looks like a table of links, but names other activities, and is not read.",
                layout.corner,
            )
    return grids

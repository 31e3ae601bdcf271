"""Puts the parts together: a workbook's cells in, a Project out."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from xlcpm.common.books import Book
from xlcpm.common.errors import InputError
from xlcpm.model import Link, Project
from xlcpm.model.fields import (
    CALLED,
    KEY_FIELDS,
)
from xlcpm.model.joins import Join, join_links
from xlcpm.model.options import Options
from xlcpm.reading.checks import unused
from xlcpm.reading.checks.lost_logic import warn_of_lost_logic
from xlcpm.reading.checks.unused_days import warn_of_unused_days
from xlcpm.reading.tables.basis import TimeBasis, read_basis
from xlcpm.reading.tables.columns import choose_columns, choose_relation, link_columns
from xlcpm.reading.tables.extent import body_rows
from xlcpm.reading.tables.formatting import with_merged_cells
from xlcpm.reading.tables.grid import Grid
from xlcpm.reading.tables.headers import MAPPED
from xlcpm.reading.tables.layout import Layout, value_at
from xlcpm.reading.tables.settings import Settings, read_settings
from xlcpm.reading.tables.survey import Survey, headers_seen
from xlcpm.reading.tasks import amounts
from xlcpm.reading.tasks.activities import read_activities
from xlcpm.reading.tasks.arcs import choose_arc_columns, pair_column, read_arcs
from xlcpm.reading.tasks.calendars import Calendars
from xlcpm.reading.tasks.footprint import describe
from xlcpm.reading.tasks.linking import Linking
from xlcpm.reading.tasks.links import LinkReader, run_over
from xlcpm.reading.tasks.roster import Roster
from xlcpm.reading.values import numbers, vocabulary
from xlcpm.reading.values.findings import Findings
from xlcpm.reading.values.majorities import most
from xlcpm.reading.values.names import Names
from xlcpm.reading.values.text import clean, fault_of, fold, quoted, text_of

_SIDE_TABLES = ("links", "settings", "calendars", "holidays")
_CALLED_IN_LINKS = {"predecessors": "predecessor", "successors": "successor", **CALLED}


def read_project(book: Book, options: Options) -> Project:
    """Reads the project in a workbook, or raises one `InputError` that lists all that is wrong with it.

    >>> from xlcpm.common.books import MemoryBook
    >>> rows = [["Tarea", "Duración", "Predecesoras"], ["A", "2,5", "-"], ["B", "1 sem", "A CC+1"]]
    >>> link = read_project(MemoryBook({"Hoja1": rows}), Options()).links[0]
    >>> link.predecessor, link.successor, link.type, link.lag
    ('A', 'B', 'SS', 1)
    """
    findings = Findings()
    survey = Survey(book, findings)
    settings = read_settings(survey, options)
    main = _main_table(survey, settings)
    basis = read_basis(settings, main)
    calendars = Calendars(survey, basis)
    calendars.read(main, settings, options.holidays)
    warn_of_unused_days(calendars, main.sheet)

    grid = _grid(survey, main)
    survey.warn_of_rivals(main, max(grid.numbers, default=0))
    if main.kind == "arcs" or (not survey.named("links") and pair_column(grid)):
        project = _event_network(grid, basis, calendars)
    else:
        project = _task_list(grid, survey, settings, basis, calendars)
    if not project.activities and not findings.has_errors:
        findings.error(
            "the table has no activities. Type them under the header, each with a duration.", main.corner
        )

    basis = basis.with_order_of(given.value for given in settings.given.values())
    project = replace(
        project,
        start=basis.start,
        calendars=calendars.all(),
        calendar=calendars.default,
        deadline=settings.read("deadline", basis.moment),
        budget=settings.read("budget", numbers.money),
        horizon=settings.read("horizon", basis.moment),
        hours_per_day=basis.scale.hours_per_day,
        unit=basis.scale.base.name,
        table=None if main.origin else project.table,
        inputs=settings.cells,
        other_tables={
            **project.other_tables,
            **calendars.tables,
            **({"settings": settings.table} if settings.table else {}),
        },
        warnings=findings.warnings,
        side_sheets=[*survey.named(*_SIDE_TABLES), *sorted(vocabulary.spellings("sheets", _SIDE_TABLES))],
    )
    findings.raise_errors()
    return project


def _main_table(survey: Survey, settings: Settings) -> Layout:
    findings = survey.findings
    try:
        main = survey.main_table(settings.read("sheet", text_of), settings.place("sheet"), settings.mapping)
    except InputError:
        findings.raise_errors()  # A slip in the settings may be why there is no table.
        raise
    for field, given in settings.columns.items():
        if text_of(given.value) and not any(
            header[1:3] == (field, MAPPED) for header in main.headers.values()
        ):
            findings.error(
                f"no column {quoted(given.value)} in {main.sheet}. {headers_seen(main)}", given.place
            )
    return main


def _grid(survey: Survey, layout: Layout) -> Grid:
    grid = Grid(survey.book, layout, body_rows(layout, survey.findings), survey.findings)
    for column in layout.headers:
        if fault := fault_of(clean(value_at(layout.rows[layout.bottom - 1], column))):
            report = (
                survey.findings.warn if layout.has_links or layout.kind == "arcs" else survey.findings.error
            )
            report(fault, grid.header_cell(column))
    return grid


def _event_network(grid: Grid, basis: TimeBasis, calendars: Calendars) -> Project:
    grid = choose_arc_columns(grid)
    project = read_arcs(grid, basis, calendars)
    unused.warn_of_ignored(grid, basis.dated)
    return project


def _task_list(
    grid: Grid, survey: Survey, settings: Settings, basis: TimeBasis, calendars: Calendars
) -> Project:
    grid = choose_columns(grid)
    predecessors, successors = link_columns(grid, "predecessors"), link_columns(grid, "successors")
    roster = Roster(
        with_merged_cells(grid, [*predecessors, *successors]), [*predecessors, *successors], basis
    )
    grid = roster.grid
    extras = amounts.extra_columns(grid, {*grid.columns.values(), *predecessors, *successors})
    durations = amounts.read_durations(grid, basis, [row for row in roster.activities if roster.timed[row]])
    activities, groups = read_activities(roster, basis, calendars, durations, extras)

    reader = LinkReader(Linking(roster, activities, groups), basis, calendars)
    syntax = reader.syntax(grid, min(grid.layout.headers))
    for columns in (predecessors, successors):
        columns += run_over(roster, syntax, max(columns)) if columns else []
    link_grids = _link_grids(survey, reader)
    # P6 lists the bare IDs beside each activity, and the same links in full on a sheet of their own.
    if not any(fold(each.layout.sheet) == "taskpred" for each in link_grids):
        reader.read_columns(predecessors, successors)
    for each in link_grids:
        reader.read_table(each)
    of_links = [*predecessors, *successors]
    rests_on = [*of_links, *_telling_names(roster, reader.names)]

    unused.check_for_shifts(roster, syntax)
    in_use = {*grid.columns.values(), *of_links}
    unused.warn_of_spills(roster, in_use)
    unused.warn_of_lone_lags(grid, of_links)
    has_links = bool(of_links or link_grids)
    if has_links or "predecessors" not in settings.columns:
        unused.check_for_links(roster, syntax, in_use, has_links)
    unused.warn_of_ignored(grid, basis.dated)
    links = reader.linking.finish()
    joined: Sequence[Link | Join] = links
    with survey.findings.noting():
        joined = join_links(activities, groups, links)
    if not survey.findings.has_errors:
        unused.warn_of_direction(roster, links)
        warn_of_lost_logic(roster, activities, joined, basis.dated)

    order_matters = roster.has_continued_rows or roster.is_outlined_by_order or "id" not in grid
    table = describe(grid, basis, durations, CALLED, extras, rests_on, order_matters)
    other_tables = {"links": link_grids[0].table(_CALLED_IN_LINKS)} if link_grids else {}
    project = Project(activities, links, groups=groups, table=table, other_tables=other_tables)
    return project if joined is links else project.with_links(links)


def _telling_names(roster: Roster, names: Names) -> Iterator[int]:
    """The columns of names by which links call activities, or whose indentation may make the outline."""
    grid = roster.grid
    for column in grid.layout.columns("name", "task"):
        may_be_indented = column == grid.columns.get("name") and "level" not in grid
        if (may_be_indented and roster.is_outlined_by_order) or names.any_was_used(
            map(text_of, grid.peek(column))
        ):
            yield column


def _link_grids(survey: Survey, reader: LinkReader) -> list[Grid]:
    """The tables of links. One that only its headers vouch for must name mostly these activities."""
    main, grids = reader.roster.grid.layout, []
    for layout, is_named in survey.link_tables(main):
        grid = _grid(survey, layout).using_as("predecessors", "predecessors", "from", *KEY_FIELDS)
        grid = choose_relation(grid.using_as("successors", "successors", "to", *KEY_FIELDS).using("calendar"))
        if "lag" not in grid:
            grid = grid.using_as("lag", "time", "duration")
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

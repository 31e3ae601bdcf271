"""Puts the parts together: a workbook's cells in, a Project out."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from xlcpm.common.books import Book
from xlcpm.common.errors import InputError
from xlcpm.common.exact import exact
from xlcpm.common.wording import listing
from xlcpm.model import Project
from xlcpm.model.baselines import with_baseline
from xlcpm.model.options import Options
from xlcpm.reading.checks.task_checks import check_task_list
from xlcpm.reading.checks.unused import warn_of_ignored
from xlcpm.reading.checks.unused_days import warn_of_unused_days
from xlcpm.reading.tables.basis import TimeBasis, read_basis, with_times_of_day
from xlcpm.reading.tables.extent import grid_of
from xlcpm.reading.tables.grid import Grid
from xlcpm.reading.tables.headers import BY_VALUES, MAPPED
from xlcpm.reading.tables.layout import Layout
from xlcpm.reading.tables.rule_rows import read_rules
from xlcpm.reading.tables.settings import Settings, read_settings
from xlcpm.reading.tables.survey import Survey, headers_seen
from xlcpm.reading.tables.title import title_of
from xlcpm.reading.tables.years import with_years
from xlcpm.reading.tasks.arcs import choose_arc_columns, pair_column, read_arcs
from xlcpm.reading.tasks.baseline_table import read_baseline
from xlcpm.reading.tasks.calendars import Calendars
from xlcpm.reading.tasks.crash_columns import with_overhead
from xlcpm.reading.tasks.dating import Dating, find_dates, settle_times
from xlcpm.reading.tasks.resource_table import with_resources
from xlcpm.reading.tasks.task_list import TaskList
from xlcpm.reading.tasks.uncertainty import with_uncertainty
from xlcpm.reading.values import numbers, vocabulary
from xlcpm.reading.values.durations import DAY
from xlcpm.reading.values.findings import Findings
from xlcpm.reading.values.text import quoted, text_of

_SIDE_TABLES = ("links", "settings", "calendars", "holidays")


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
    rules = read_rules(settings)
    main = _main_table(survey, settings)
    basis = read_basis(settings, main)
    main = with_years(main, basis, settings)
    grid = grid_of(book, main, findings)
    survey.warn_of_rivals(main, max(grid.numbers, default=0))
    _tell_of_columns(main, findings)
    dating = Dating(grid, basis)
    is_network = main.kind == "arcs" or (
        main.has_durations and not survey.named("links") and pair_column(grid)
    )
    if not is_network:
        dating = find_dates(grid, survey, settings, dating.basis)
    calendars = Calendars(survey, dating.basis)
    calendars.read(main, settings, options.holidays)
    warn_of_unused_days(calendars, main.sheet)
    basis = with_times_of_day(dating.basis, settings, calendars.has_hours, calendars.hours_per_day(None))

    if is_network:
        project = _event_network(grid, basis, calendars)
    else:
        tasks = TaskList(settle_times(replace(dating, basis=basis), calendars), calendars)
        project, basis = tasks.project(), tasks.basis
        baseline, names = read_baseline(survey, main, basis)
        if baseline:
            project = with_baseline(project, baseline, names)
        project = with_resources(project, tasks.grid, calendars, options.capacities)
        check_task_list(tasks, calendars, has_no_links="predecessors" in settings.columns)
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
        status_date=basis.status_date,
        name=settings.read("project_name", text_of) or title_of(main),
        rules=rules,
        start_is_inferred=basis.is_inferred,
        unit_days=exact(1 / Fraction(basis.scale.one(DAY))) if basis.is_inferred else 1,
        account=replace(project.account, notes=findings.notes),
        side_sheets=[*survey.named(*_SIDE_TABLES), *sorted(vocabulary.spellings("sheets", _SIDE_TABLES))],
    )
    if not findings.has_errors:
        project = with_uncertainty(project, grid, basis, calendars, settings)
    findings.raise_errors()
    return with_overhead(project, settings)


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


def _tell_of_columns(main: Layout, findings: Findings) -> None:
    taken = [
        f"{quoted(main.label(column))} as {header.field}"
        for column, header in main.headers.items()
        if header.rank == BY_VALUES
    ]
    if taken:
        findings.note(f"Told by their values: column {listing(taken)}.")


def _event_network(grid: Grid, basis: TimeBasis, calendars: Calendars) -> Project:
    grid = choose_arc_columns(grid)
    project = read_arcs(grid, basis, calendars)
    warn_of_ignored(grid, basis)
    return project

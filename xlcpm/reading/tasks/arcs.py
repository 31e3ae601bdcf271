"""Event networks: one row for each arc, under From and To, or as an activity that is called `1-2`."""

from __future__ import annotations

from datetime import date

from xlcpm.common.cells import Value
from xlcpm.model import ELAPSED, Activity, Link, Project
from xlcpm.model.fields import CALLED_IN_ARCS, KEY_FIELDS
from xlcpm.model.origin import Account
from xlcpm.reading.tables.basis import TimeBasis
from xlcpm.reading.tables.columns import choose_durations
from xlcpm.reading.tables.grid import Grid
from xlcpm.reading.tables.ids import event_pair, read_id
from xlcpm.reading.tasks import amounts
from xlcpm.reading.tasks.calendars import Calendars
from xlcpm.reading.tasks.crash_columns import CrashColumns, choose_crash_columns
from xlcpm.reading.tasks.footprint import describe
from xlcpm.reading.values.findings import BadValueError
from xlcpm.reading.values.majorities import most
from xlcpm.reading.values.text import fold, quoted, text_of


def pair_column(grid: Grid) -> int | None:
    """The column in which a textbook names each activity by its two events, if this table has one."""
    if grid.layout.has_links:
        return None
    for column in grid.layout.columns(*KEY_FIELDS):
        values = [value for value in grid.peek(column)[:500] if value is not None]
        pairs = [pair for value in values if (pair := event_pair(text_of(value)))]
        is_chained = bool({tail for tail, _ in pairs} & {head for _, head in pairs})
        dated = sum(isinstance(value, date) for value in values)
        if (
            (is_chained or (pairs and dated))
            and most(len(pairs) + dated, len(values))
            and all(tail != head for tail, head in pairs)
        ):
            return column
    return None


def read_arcs(grid: Grid, basis: TimeBasis, calendars: Calendars) -> Project:
    """The events, in the order in which they first appear, and the arcs."""
    ends = _ends(grid)
    timed = amounts.rows_with_time(grid)
    rows = [row for row in range(len(grid)) if timed[row] or all(ends[row])]
    durations = amounts.read_durations(grid, basis, [row for row in rows if timed[row]], signed=True)
    named = grid.read("calendar", calendars.named, rows)
    costs = amounts.read_costs(grid, rows)
    sets, chosen = amounts.read_choices(grid, rows)
    crash = CrashColumns(grid, basis, rows)
    names = grid.texts("name")
    time_field = amounts.main_time_field(grid)
    events: dict[str, Activity] = {}
    arcs = []
    for row in rows:
        cell = grid.cell(row, time_field)
        for field, id_ in zip(("from", "to"), ends[row], strict=True):
            if not id_:
                grid.findings.error(
                    f"this arc has no {field.title()} event. Name one.", grid.cell(row, field)
                )
            elif id_ not in events:
                events[id_] = Activity(id_, 0, cell=grid.cell(row, field))
        if not timed[row]:
            grid.findings.error("this arc has no time. Give it one: 0 makes it a dummy.", cell)
        length, elapsed, in_hours = durations.spans[row] or (0, False, 0)
        arcs.append(
            Link(
                *ends[row],
                lag=basis.scale.on_a_day_of(calendars.hours_per_day(named[row]), length, in_hours),
                calendar=ELAPSED if elapsed else named[row],
                cell=cell,
                name=names[row],
                cost=costs[row] or 0,
                choice=sets[row],
                chosen=bool(chosen[row] and sets[row]),
                estimates=durations.estimates[row],
                crash=crash.crashes[row],
            )
        )
    _warn_of_twins(grid, events)
    table = describe(grid, basis, durations, CALLED_IN_ARCS)
    account = Account(crash_faults=crash.faults)
    return Project(list(events.values()), arcs, event_network=True, table=table, account=account)


def choose_arc_columns(grid: Grid) -> Grid:
    grid = choose_durations(grid)
    if grid.layout.kind == "arcs":
        grid = grid.using("from", "to")
    elif column := pair_column(grid):
        grid = grid.with_columns({"from": column, "to": column})
        label = quoted(grid.layout.label(column))
        message = f"the column {label} is read as arcs: 1-2 leads from event 1 to event 2."
        grid.findings.warn(message, grid.header_cell(column))
    grid = grid.using_as("name", "task", "name", "id").using_as("choice", "set", "choice")
    return choose_crash_columns(grid.using("cost", "calendar", "chosen"))


def _ends(grid: Grid) -> list[tuple[str, str]]:
    if grid.columns["from"] == grid.columns["to"]:
        return [pair or ("", "") for pair in grid.read("from", _read_pair)]
    tails, heads = (grid.read(field, read_id) for field in ("from", "to"))
    return [(tail or "", head or "") for tail, head in zip(tails, heads, strict=True)]


def _read_pair(value: Value) -> tuple[str, str]:
    if pair := event_pair(read_id(value)):
        return pair
    raise BadValueError(f"{quoted(value)} does not name two events. Write it as 1-2.")


def _warn_of_twins(grid: Grid, events: dict[str, Activity]) -> None:
    """Events are not declared, so a slip of the shift key would make a new one unnoticed."""
    spellings: dict[str, str] = {}
    for id_, event in events.items():
        if (first := spellings.setdefault(fold(id_), id_)) != id_:
            message = (
                f"{quoted(id_)} and {quoted(first)} are read as two events. "
                "If they are one, spell them alike."
            )
            grid.findings.warn(message, event.cell, kind="Events that are spelt nearly alike")

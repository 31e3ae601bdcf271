"""Activities, summaries and headings, from the rows of a task list."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import fields
from functools import cache, partial
from itertools import repeat
from typing import Any

from xlcpm.common.cells import Cell
from xlcpm.model import ELAPSED, Activity, Constraint, ConstraintType, Crash, Group
from xlcpm.model.actuals import TypedDates
from xlcpm.model.constraints import apply_constraints
from xlcpm.model.fields import FIELDS, Trait
from xlcpm.reading.tables.basis import TimeBasis
from xlcpm.reading.tasks import amounts
from xlcpm.reading.tasks.calendars import Calendars
from xlcpm.reading.tasks.constraint_columns import read_constraints
from xlcpm.reading.tasks.kept_dates import Ruler, rows_with_both_ends, span_between
from xlcpm.reading.tasks.outline import ancestors
from xlcpm.reading.tasks.particulars import read_particulars
from xlcpm.reading.tasks.reported import Reports
from xlcpm.reading.tasks.roster import Roster
from xlcpm.reading.values.text import quoted

_LIMITS: Sequence[ConstraintType] = ("not_before", "deadline")


def read_activities(
    roster: Roster,
    basis: TimeBasis,
    calendars: Calendars,
    durations: amounts.Durations,
    extra_columns: list[int],
    ruler: Ruler | None,
    crashes: Sequence[Crash | None],
) -> tuple[Sequence[Activity], Sequence[Group]]:
    """The activities, and the summaries and headings among them. All constraints are applied."""
    grid, rows, basis = roster.grid, roster.activities, basis.for_table(roster.grid)
    bound = [*rows, *sorted(roster.summaries - roster.inactive)]
    readers: dict[str | None, Callable[[str], Sequence[Any]]] = {
        "calendar": lambda field: grid.read(field, calendars.named, rows),
        "moment": lambda field: grid.read(field, basis.moment, bound),
        "money": lambda field: [cost or 0 for cost in amounts.read_costs(grid, rows)],
    }
    taken = (field for field in FIELDS if Trait.TAKEN in field.traits and field.holds and field.name in grid)
    stated = {field.name: readers[field.holds](field.name) for field in taken}
    constraints = read_constraints(grid, basis, bound)
    choices, chosen = amounts.read_choices(grid, rows)
    _check_choices(roster, choices)
    named = stated.get("calendar") or [None] * len(grid)
    spans = list(durations.spans)
    for row in rows_with_both_ends(roster) if ruler else ():
        assert ruler
        spans[row] = span_between(roster, ruler, row, roster.stated_length(row), named[row])
    days = list(map(cache(calendars.hours_per_day), named)) if basis.has_hours else []
    for row in rows if days else ():
        if span := spans[row]:
            spans[row] = span._replace(length=basis.scale.on_a_day_of(days[row], span.length, span.in_hours))
    reports = Reports(grid, basis, rows, days)
    stated |= {
        "id": roster.ids,
        "name": roster.names,
        "duration": [span.length if span else 0 for span in spans],
        "estimates": durations.estimates,
        "calendar": [
            ELAPSED if span and span.elapsed else name for span, name in zip(spans, named, strict=True)
        ],
        "choice": choices,
        "chosen": [bool(choice and mark) for choice, mark in zip(choices, chosen, strict=True)],
        "level": _levels(roster),
        "extras": amounts.read_extras(grid, extra_columns),
        "cell": [grid.layout.cell(number, roster.id_column) for number in grid.numbers],
        "constraints": constraints,
        "typed": _typed(roster, ruler),
        "actuals": reports.actuals(),
        "baseline": reports.baselines(),
        "demands": reports.demands(),
        "crash": crashes,
    }
    stated |= read_particulars(grid, basis, rows, stated["typed"])
    columns = (
        map(stated[each.name].__getitem__, rows) if each.name in stated else repeat(each.default)
        for each in fields(Activity)
    )
    activities, groups = list(map(Activity, *columns)), _groups(roster, stated)
    with grid.findings.noting():
        return apply_constraints(activities, groups)
    return activities, groups


def _typed(roster: Roster, ruler: Ruler | None) -> list[TypedDates | None]:
    rows = range(len(roster.grid))
    return list(map(ruler.as_typed, rows)) if ruler else [None] * len(rows)


def _groups(roster: Roster, stated: Mapping[str, Sequence[Any]]) -> list[Group]:
    def constraints(row: int) -> tuple[Constraint, ...]:
        own = (kind for kind in _LIMITS if kind in stated and stated[kind][row] is not None)
        cell = partial(roster.grid.cell, row)
        return (
            *(Constraint(kind, stated[kind][row], cell(kind)) for kind in own),
            *stated["constraints"][row],
        )

    members: dict[int, list[str]] = {row: [] for row in roster.summaries}
    for row in roster.activities if members else ():
        for above in ancestors(roster.parents, row):
            members[above].append(roster.ids[row])
    return [
        Group(
            roster.ids[row],
            roster.title(row),
            roster.id_cell(row),
            len(ancestors(roster.parents, row)),
            members.get(row, ()),
            constraints(row),
            stated["typed"][row],
            stated["extras"][row],
            stated["demands"][row],
        )
        for row in sorted({*members, *_headings(roster)} - roster.inactive)
    ]


def _headings(roster: Roster) -> Iterator[int]:
    """A row with nothing but a number or a rule, as in a form that is numbered in advance, heads nothing."""
    ids = roster.ids
    return (
        row
        for row in roster.headings
        if roster.title(row) or (any(map(str.isalnum, ids[row])) and not ids[row].isdecimal())
    )


def unplanned_rows(roster: Roster) -> dict[Cell, str]:
    """The tasks with neither dates, a duration nor links. A plan that has headings begins with one."""
    grid, heads = roster.grid, set(roster.parents.values())
    rows, planned = list(_headings(roster)), {*roster.activities, *roster.summaries}
    has_headings = not roster.parents and rows and rows[0] < min(planned, default=0)
    details = [grid.peek(grid.columns[field]) for field in ("resources", "status") if field in grid]

    def is_heading(row: int) -> bool:
        is_nameless = "name" in grid and not roster.names[row]
        if row in heads or is_nameless:
            return True
        return bool(has_headings) and row + 1 in planned and all(column[row] is None for column in details)

    return {roster.id_cell(row): roster.title(row) or roster.ids[row] for row in rows if not is_heading(row)}


def _levels(roster: Roster) -> Sequence[int]:
    count = len(roster.grid)
    if roster.parents:
        return [len(ancestors(roster.parents, row)) for row in range(count)]
    first = next(_headings(roster), count)
    return [0] * first + [1] * (count - first)


def _check_choices(roster: Roster, choices: Sequence[str | None]) -> None:
    taken = (
        {roster.ids[row] for row in (*roster.activities, *roster.summaries)}
        if "choice" in roster.grid
        else set()
    )
    for row in roster.activities if taken else ():
        if (choice := choices[row]) in taken and choice:
            taken.remove(choice)
            roster.grid.findings.error(
                f"the choice {quoted(choice)} has the name of the activity in "
                f"{roster.id_cell(roster.rows[choice])}, "
                "so a link could mean either. Rename one of them.",
                roster.grid.cell(row, "choice"),
            )

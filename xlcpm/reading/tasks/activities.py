"""Activities, summaries and headings, from the rows of a task list."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import fields
from functools import partial
from itertools import repeat
from typing import Any, cast, get_args

from xlcpm.model import ELAPSED, Activity, Constraint, ConstraintType, Group
from xlcpm.model.constraints import apply_constraints
from xlcpm.model.fields import (
    FIELDS,
    Trait,
)
from xlcpm.reading.tables.basis import GIVE_A_START, TimeBasis
from xlcpm.reading.tasks import amounts
from xlcpm.reading.tasks.calendars import Calendars
from xlcpm.reading.tasks.outline import ancestors
from xlcpm.reading.tasks.roster import Roster
from xlcpm.reading.values import vocabulary
from xlcpm.reading.values.text import quoted

_CONSTRAINT_TYPES: tuple[ConstraintType, ...] = get_args(ConstraintType)


def read_activities(
    roster: Roster,
    basis: TimeBasis,
    calendars: Calendars,
    durations: amounts.Durations,
    extra_columns: list[int],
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
    constraints = _constraints(roster, basis, bound)
    choices, chosen = amounts.read_choices(grid, rows)
    _check_choices(roster, choices)
    named = stated.get("calendar") or [None] * len(grid)
    stated |= {
        "id": roster.ids,
        "name": roster.names,
        "duration": [span.length if span else 0 for span in durations.spans],
        "estimates": durations.estimates,
        "calendar": [
            ELAPSED if span and span.elapsed else name
            for span, name in zip(durations.spans, named, strict=True)
        ],
        "choice": choices,
        "chosen": [bool(choice and mark) for choice, mark in zip(choices, chosen, strict=True)],
        "level": _levels(roster),
        "extras": amounts.read_extras(grid, extra_columns),
        "cell": [grid.layout.cell(number, roster.id_column) for number in grid.numbers],
        "constraints": constraints,
    }
    columns = (
        map(stated[each.name].__getitem__, rows) if each.name in stated else repeat(each.default)
        for each in fields(Activity)
    )
    activities, groups = list(map(Activity, *columns)), _groups(roster, stated)
    with grid.findings.noting():
        return apply_constraints(activities, groups)
    return activities, groups


def _groups(roster: Roster, stated: Mapping[str, Sequence[Any]]) -> list[Group]:
    def constraints(row: int) -> tuple[Constraint, ...]:
        own = (kind for kind in _CONSTRAINT_TYPES if kind in stated and stated[kind][row] is not None)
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
        )
        for row in sorted({*members, *_headings(roster)} - roster.inactive)
    ]


def _headings(roster: Roster) -> Iterator[int]:
    """A form that is numbered in advance has rows with nothing but their number, and those head nothing."""
    ids = roster.ids
    return (row for row in roster.headings if roster.title(row) or (ids[row] and not ids[row].isdecimal()))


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


def _constraints(roster: Roster, basis: TimeBasis, rows: list[int]) -> list[tuple[Constraint, ...]]:
    """What each row says under Constraint and Constraint date, in the words of MS Project or P6."""
    grid = roster.grid
    found: list[tuple[Constraint, ...]] = [()] * len(grid)
    kinds = grid.read("constraint", lambda value: vocabulary.meaning("constraints", value), rows)
    usable = [row for row in rows if kinds[row] in _CONSTRAINT_TYPES] if "constraint" in grid else []
    if usable and not basis.dated:
        message = f"constraints are not used, as the project has no start date. {GIVE_A_START}."
        grid.findings.warn(message, grid.cell(min(usable), "constraint"))
        return found
    moments = grid.read("constraint_date", basis.moment, usable)
    for row in usable:
        if (when := moments[row]) is not None:
            found[row] = (
                Constraint(cast(ConstraintType, kinds[row]), when, grid.cell(row, "constraint_date")),
            )
    return found

"""Activities, summaries and headings, from the rows of a task list."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from datetime import date

from xlcpm.common.cells import Cell
from xlcpm.model import ELAPSED, Activity, Group, Moment
from xlcpm.reading.tables.basis import GIVE_A_START, TimeBasis
from xlcpm.reading.tasks import amounts
from xlcpm.reading.tasks.calendars import Calendars
from xlcpm.reading.tasks.outline import ancestors
from xlcpm.reading.tasks.roster import Roster
from xlcpm.reading.values import vocabulary
from xlcpm.reading.values.durations import Span
from xlcpm.reading.values.text import quoted

_NO_TIME = Span(0)
_TIGHTER: dict[str, Callable[..., Moment]] = {"not_before": max, "deadline": min}


def read_activities(
    roster: Roster, basis: TimeBasis, calendars: Calendars, extra_columns: list[int]
) -> list[Activity]:
    grid, rows = roster.grid, roster.activities
    spans = amounts.read_spans(grid, basis, [row for row in rows if roster.timed[row]])
    named = grid.read("calendar", calendars.named, rows)
    limits = _limits(roster, basis.for_table(grid))
    not_before, deadlines = limits["not_before"], limits["deadline"]
    costs = amounts.read_costs(grid, rows)
    choices, chosen = amounts.read_choices(grid, rows)
    extras = amounts.read_extras(grid, extra_columns)
    levels = _levels(roster)
    activities = []
    for row in rows:
        length, elapsed = spans[row] or _NO_TIME
        activities.append(
            Activity(
                roster.ids[row],
                length,
                roster.names[row],
                ELAPSED if elapsed else named[row],
                not_before[row],
                deadlines[row],
                costs[row] or 0,
                choices[row],
                bool(chosen[row] and choices[row]),
                levels[row],
                extras[row],
                grid.layout.cell(grid.numbers[row], roster.id_column),
            )
        )
    _check_choices(roster, choices)
    return activities


def read_groups(roster: Roster) -> list[Group]:
    members: dict[int, list[str]] = {row: [] for row in roster.summaries}
    for row in roster.activities if members else ():
        for above in ancestors(roster.parents, row):
            members[above].append(roster.ids[row])
    # A form that is numbered in advance has rows with nothing but their number.
    headings = [row for row in roster.headings if roster.title(row) or not _is_bare_number(roster.ids[row])]
    return [
        Group(
            roster.ids[row],
            roster.title(row),
            roster.id_cell(row),
            len(ancestors(roster.parents, row)),
            members.get(row, ()),
        )
        for row in sorted({*members, *headings} - roster.inactive)
    ]


def _is_bare_number(id_: str) -> bool:
    return not id_ or id_.isdecimal()


def _levels(roster: Roster) -> Sequence[int]:
    count = len(roster.grid)
    if roster.parents:
        return [len(ancestors(roster.parents, row)) for row in range(count)]
    headings = (row for row in roster.headings if roster.title(row) or not _is_bare_number(roster.ids[row]))
    first = next(headings, count)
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


def _limits(roster: Roster, basis: TimeBasis) -> dict[str, list[Moment | None]]:
    """Not before and Deadline, from their own columns, from constraints, and from the summaries above."""
    grid = roster.grid
    rows = [*roster.activities, *sorted(roster.summaries - roster.inactive)]
    limits = {field: grid.read(field, basis.moment, rows) for field in _TIGHTER}

    def tighten(field: str, row: int, moment: Moment | None, cell: Cell) -> None:
        own = limits[field][row]
        if moment is None or own is None:
            limits[field][row] = own if moment is None else moment
        elif isinstance(own, date) == isinstance(moment, date):
            limits[field][row] = _TIGHTER[field](own, moment)
        else:
            message = (
                f"this and another limit on {quoted(roster.ids[row])} mix a date and a number. Use one kind."
            )
            grid.findings.error(message, cell)

    for field, row, moment in _constraints(roster, basis, rows):
        tighten(field, row, moment, grid.cell(row, "constraint_date"))
    for field in _TIGHTER:
        if any(limits[field][row] is not None for row in roster.summaries):
            for row in roster.activities:
                for above in ancestors(roster.parents, row):
                    tighten(field, row, limits[field][above], roster.id_cell(above))
    return limits


def _constraints(roster: Roster, basis: TimeBasis, rows: list[int]) -> list[tuple[str, int, Moment | None]]:
    """The constraints of MS Project and P6 that say the same as Not before or Deadline."""
    grid = roster.grid
    kinds = grid.read("constraint", lambda value: vocabulary.meaning("constraints", value), rows)
    usable = (
        {row: kind for row in rows if (kind := kinds[row]) and kind in _TIGHTER}
        if "constraint" in grid
        else {}
    )
    if usable and not basis.dated:
        message = f"constraints are not used, as the project has no start date. {GIVE_A_START}."
        grid.findings.warn(message, grid.cell(min(usable), "constraint"))
        return []
    moments = grid.read("constraint_date", basis.moment, usable)
    return [(kind, row, moments[row]) for row, kind in usable.items()]

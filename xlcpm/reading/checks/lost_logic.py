"""Signs that a table has lost its outline, or its fixed dates, on its way out of a planning tool."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from datetime import date

from xlcpm.common.cells import Value
from xlcpm.model import Activity, Link
from xlcpm.model.joins import Join, linked
from xlcpm.reading.tasks.outline import ADD_AN_OUTLINE
from xlcpm.reading.tasks.roster import Roster
from xlcpm.reading.values import dates
from xlcpm.reading.values.findings import BadValueError
from xlcpm.reading.values.text import quoted

_SAMPLE = 300


def warn_of_lost_logic(
    roster: Roster, activities: Sequence[Activity], links: Sequence[Link | Join], dated: bool
) -> None:
    """`activities` are those of `roster.activities`, in the same order."""
    leading, led = linked(links)
    if not roster.parents and "level" not in roster.grid:
        for place in (_spanning(roster) or _loose(activities, leading | led)) if links else ():
            activity = activities[place]
            roster.grid.findings.warn(
                f"{quoted(activity.name or activity.id)} looks like a sum of other rows, but is read as an "
                f"activity. {ADD_AN_OUTLINE}",
                activity.cell,
                kind="Rows that look like summaries",
            )
    if dated and links:
        roots = [
            row
            for row, activity in zip(roster.activities, activities, strict=True)
            if activity.id not in led and activity.not_before is None
        ]
        _warn_of_late_starts(roster, roots)


def _spanning(roster: Roster) -> list[int]:
    """The places of activities whose Start and Finish are just those of the rows that follow."""
    rows = roster.activities[:_SAMPLE]
    for column in roster.grid.layout.columns("start")[:1]:
        starts, finishes = (_dates(roster, each, rows) for each in (column, column + 1))
        spans = [(starts.get(row), finishes.get(row)) for row in rows]
        return [place for place in range(len(rows)) if _spans_the_next(spans[place:])]
    return []


def _spans_the_next(spans: Sequence[tuple[date | None, date | None]]) -> bool:
    (first, last), *following = spans
    within = []
    for start, finish in following:
        if not (first and last and start and finish and first <= start <= finish <= last):
            break
        within.append((start, finish))
    # One row that is as long as the whole would be a twin that runs beside it.
    parts = [span for span in within if span != (first, last)]
    return any(start == first for start, _ in parts) and any(finish == last for _, finish in parts)


def _loose(activities: Sequence[Activity], with_links: Collection[str]) -> list[int]:
    """The places of activities without any link that outlast the two linked ones after or before them."""
    loose = {activity.id for activity in activities if activity.id not in with_links and activity.duration}

    def outlasts(place: int, others: Sequence[Activity]) -> bool:
        length = activities[place].duration
        return len(others) == 2 and all(each.id not in loose and each.duration < length for each in others)

    return [
        place
        for place, activity in (enumerate(activities) if loose else ())
        if activity.id in loose
        if outlasts(place, activities[place + 1 : place + 3])
        or outlasts(place, activities[place - 2 : place])
    ]


def _warn_of_late_starts(roster: Roster, roots: Sequence[int]) -> None:
    grid = roster.grid
    for column in grid.layout.columns("start")[:1]:
        starts = _dates(roster, column, roots)
        earliest = min(starts.values(), default=None)
        if late := [row for row, start in starts.items() if start != earliest]:
            grid.findings.warn(
                f"this date is not used: {quoted(roster.ids[late[0]])} has no predecessor, so it starts with "
                "the project. Link it, or give it a date in a Not before column.",
                grid.cell(late[0], column),
            )


def _dates(roster: Roster, column: int, rows: Sequence[int]) -> dict[int, date]:
    """Those that can be read. They lead to a warning at most, so any order of day and month will do."""
    values = roster.grid.peek(column)
    known = dict(_read({values[row] for row in rows}, dates.order_of(values[:_SAMPLE]) or "mdy"))
    return {row: known[values[row]] for row in rows if values[row] in known}


def _read(values: Collection[Value], order: str) -> Iterator[tuple[Value, date]]:
    for value in filter(dates.is_date, values):
        with suppress(BadValueError):
            yield value, dates.read_date(value, order)

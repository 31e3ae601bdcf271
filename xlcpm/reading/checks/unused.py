"""Columns that are not read but would change the dates. None of them is passed over in silence."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from xlcpm.common.cells import Value, column_letters
from xlcpm.common.wording import listing
from xlcpm.model import Activity, Group
from xlcpm.reading.tables.basis import TimeBasis
from xlcpm.reading.tables.grid import Grid
from xlcpm.reading.tables.headers import MAPPED
from xlcpm.reading.tables.survey import how_to_map
from xlcpm.reading.values import dates, vocabulary
from xlcpm.reading.values.contents import holds_dates
from xlcpm.reading.values.durations import Scale
from xlcpm.reading.values.text import quoted, text_of


def is_set(value: Value) -> bool:
    text = text_of(value)
    digits = [sign for sign in text if sign.isdecimal()]
    return set(digits) != {"0"} and not vocabulary.says_nothing(text)


def _is_time(value: Value) -> bool:
    return is_set(value) and text_of(value).lstrip("+-")[:1].isdecimal()


def _is_other_constraint(value: Value) -> bool:
    return is_set(value) and vocabulary.meaning("constraints", value) is None


def _is_dropped(value: Value) -> bool:
    return vocabulary.meaning("states", value) == "dropped"


def _says(meaning: str) -> Callable[[Value], bool]:
    return lambda value: vocabulary.meaning("words", value) == meaning


_Rule = tuple[Callable[[Value], bool], str]
_UNKNOWN_CONSTRAINT = (_is_other_constraint, "this is no kind of constraint that is known, and is not used.")
_IGNORED: dict[str, _Rule] = {
    "constraint": _UNKNOWN_CONSTRAINT,
    "secondary_constraint": _UNKNOWN_CONSTRAINT,
    "status": (_is_dropped, "this task is still scheduled. An Active column with No leaves a task out."),
    "mode": (_says("manual"), "manually scheduled tasks are scheduled by their links, like all others."),
    "delay": (_is_time, "these times are not used. A lag or Not before can move an activity."),
    "offset": (_is_time, "these times are not used. A lag or Not before can move an activity."),
    "fixed": (is_set, "fixed dates are not used. Put them under Constraint and Constraint date."),
    "lag": (is_set, "this lag is not used, as it stands beside no column of links."),
}
_REPORTS: dict[str, Callable[[Value], bool]] = {
    "percent": is_set,
    "status": lambda value: vocabulary.meaning("states", value) in ("started", "finished"),
    "actual_start": dates.is_date,
    "actual_finish": dates.is_date,
}
_UNREAD_PROGRESS: _Rule = (
    is_set,
    "this is not read as progress. That takes a list of activities, with dates under Actual start and "
    "Actual finish, or shares under % Complete.",
)


def warn_of_ignored(grid: Grid, basis: TimeBasis) -> None:
    """One warning for each such column, at its first cell that matters."""
    rules = dict(_IGNORED)
    if "lag" in grid:
        del rules["lag"]
    if "constraint" not in grid:
        rules["constraint"] = (
            lambda value: is_set(value) and vocabulary.meaning("constraints", value) != "free",
            "constraints are not used without a Constraint Date column. Not before and Deadline are.",
        )
    if basis.status_date:
        unread = [field for field in ("percent", "actual_start", "actual_finish") if field not in grid]
        rules |= dict.fromkeys(unread, _UNREAD_PROGRESS)
    for field, (matters, message) in rules.items():
        for column in grid.layout.columns(field):
            if column in (grid.columns.get("link_type"), grid.columns.get("lag")):
                continue
            values = grid.peek(column)
            if telling := next((v for v in dict.fromkeys(values) if v is not None and matters(v)), None):
                label = quoted(grid.layout.label(column))
                grid.findings.warn(f"{label}: {message}", grid.cell(values.index(telling), column))


def warn_of_progress_of_summaries(
    grid: Grid, activities: Sequence[Activity], groups: Sequence[Group]
) -> None:
    """A summary's progress is that of its rows. One warning tells where only the summary reports any."""
    begun = {activity.id for activity in activities if activity.state != "not_started"}
    silent = {
        group.cell.row for group in groups if group.cell and group.members and begun.isdisjoint(group.members)
    }
    for field, tells in _REPORTS.items() if silent else ():
        for row, value in enumerate(grid.peek(grid.columns[field]) if field in grid else ()):
            if value is not None and (cell := grid.cell(row, field)).row in silent and tells(value):
                message = "progress on a summary is not used. Report it on the rows under it."
                grid.findings.warn(message, cell)
                return


def warn_of_unused_dates(grid: Grid, basis: TimeBasis) -> None:
    """Names the columns of dates whose headers leave open what they mean, once for all of them."""
    layout = grid.layout
    found = [
        column
        for column, header in layout.headers.items()
        if column not in grid.columns.values() and header.rank != MAPPED and not header.text[:1].isdecimal()
        if header.field in ("start", "finish", "date") or (header.is_open and not dates.is_date(header.text))
        if holds_dates(grid.peek(column))
    ]
    if found:
        labels, field = [layout.label(column) for column in found], layout.headers[found[0]].field
        if field == "finish":
            meaning, flag = "deadlines", "deadline"
        else:
            meaning, flag = "earliest starts", "not_before" if basis.dated else "start"
        is_unique = [layout.label(column) for column in layout.headers].count(labels[0]) == 1
        example = labels[0] if is_unique else column_letters(found[0])
        grid.findings.warn(
            f"the dates under {listing([quoted(label) for label in labels])} are not used. "
            f"If they are {meaning}, use {how_to_map(flag, example)}.",
            grid.header_cell(found[0]),
        )


def warn_of_unused_numbers(links: Grid) -> None:
    """In a table of links, numbers under an unknown header may well be lags."""
    for column, header in links.layout.headers.items() if "lag" not in links else ():
        values = [value for value in links.peek(column) if value is not None]
        is_free = (
            column not in links.columns.values() and header.is_open and column > min(links.columns.values())
        )
        if (
            is_free
            and values
            and all(Scale().quietly(value) for value in values)
            and any(map(is_set, values))
        ):
            message = "these numbers are not used. If they are lags, head the column Lag."
            links.findings.warn(message, links.header_cell(column))

"""Where a schedule differs from the dates that were typed in its table."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Protocol

from xlcpm.common import wording
from xlcpm.common.errors import Problem
from xlcpm.common.exact import Number, exact, show
from xlcpm.engine.cpm.times import Times
from xlcpm.engine.results.timings import OutlineRow
from xlcpm.model import Activity, Group, Moment, Project


class Solved(Protocol):
    """What is needed here of a schedule."""

    times: Times

    @property
    def project(self) -> Project: ...

    @property
    def outline(self) -> list[OutlineRow]: ...

    @property
    def finish_date(self) -> date | None: ...

    def working_days(self, time: Number) -> Number: ...


def difference(schedule: Solved, line: OutlineRow) -> Number | None:
    """How much later than typed a row finishes, or else starts. Between dates it is calendar days."""
    timing, typed = line.timing, line.subject.typed
    if timing is None or typed is None:
        return None
    start, finish = (typed.start, timing.start_date, timing.es), (typed.finish, timing.finish_date, timing.ef)
    for when, day, time in [start] if _ends_as_typed(schedule, line) else [finish, start]:
        if isinstance(when, date) and day and day.toordinal() != when.toordinal():
            return day.toordinal() - when.toordinal()
        if when is not None and not isinstance(when, date) and schedule.working_days(time) != when:
            return exact(schedule.working_days(time) - when)
    return 0


def _ends_as_typed(schedule: Solved, line: OutlineRow) -> bool:
    """A summary whose last row is a milestone in the morning may be typed to finish the evening before."""
    timing, typed, timeline = line.timing, line.subject.typed, schedule.times.network.timeline
    if not (line.group and timing and typed and isinstance(typed.finish, date) and timeline.start):
        return False
    return timeline.working_days(timeline.ending(typed.finish)) == schedule.working_days(timing.ef)


def differing(schedule: Solved) -> list[OutlineRow]:
    """A summary counts only where none of the activities does, as it merely follows them."""
    if schedule.project.account.typed_dates not in ("keep", "links"):
        return []
    lines = [line for line in schedule.outline if difference(schedule, line)]
    return [line for line in lines if not line.group] or lines


def typed_date_cautions(schedule: Solved) -> Iterator[Problem]:
    if not (lines := differing(schedule)):
        return
    first, project = lines[0], schedule.project
    rows = wording.count(len(lines), "row differs", "rows differ")
    which = "The first is" if len(lines) > 1 else "It is"
    message = f"{rows} from the typed dates. {which} {wording.quote(first.subject.name or first.subject.id)}"
    field, comparison = _comparison(schedule, first)
    message += f", {comparison}.{_of_the_whole(schedule, [line.subject for line in schedule.outline])}"
    if project.account.typed_dates == "links" and any(
        (difference(schedule, line) or 0) < 0 for line in lines
    ):
        message += (
            ' To start nothing earlier than typed, give --typed-dates keep (in Settings: "Typed dates").'
        )
    cell = first.subject.cell
    if cell and project.table and field in project.table.columns:
        cell = cell._replace(column=project.table.columns[field])
    yield Problem(message, cell)


def _comparison(schedule: Solved, line: OutlineRow) -> tuple[str, str]:
    timing, typed = line.timing, line.subject.typed
    assert timing and typed
    finish = timing.finish_date if isinstance(typed.finish, date) else schedule.working_days(timing.ef)
    if typed.finish is not None and finish is not None and _words(typed.finish) != _words(finish):
        return "finish", f"which finishes {_words(finish)} and not {_words(typed.finish)}"
    assert typed.start is not None
    start = timing.start_date if isinstance(typed.start, date) else schedule.working_days(timing.es)
    assert start is not None
    first = schedule.project.account.first_period
    return "start", f"which starts {_words(start, first)} and not {_words(typed.start, first)}"


def _of_the_whole(schedule: Solved, rows: Sequence[Activity | Group]) -> str:
    typed = [row.typed.finish for row in rows if row.typed and isinstance(row.typed.finish, date)]
    last = max(typed, key=date.toordinal, default=None)
    if not last or not schedule.finish_date:
        return ""
    if last.toordinal() == schedule.finish_date.toordinal():
        return f" The plan still finishes {_words(last)}."
    return f" The plan finishes {_words(schedule.finish_date)}, and was typed to finish {_words(last)}."


def _words(when: Moment, offset: int = 0) -> str:
    return f"on {wording.day(when)}" if isinstance(when, date) else f"in period {show(when + offset)}"

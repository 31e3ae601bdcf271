"""Writes a schedule for another program. A plan is read back, to see what has become of its dates."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from importlib import import_module
from pathlib import PurePath
from typing import Any, Literal, NamedTuple

from xlcpm import engine, exchange
from xlcpm.common import wording
from xlcpm.common.books import MemoryBook
from xlcpm.common.errors import InputError, XlcpmError
from xlcpm.common.progress import Progress, silent
from xlcpm.engine import Schedule
from xlcpm.exchange.as_tables import tables
from xlcpm.exchange.dialects import Dialect, hold
from xlcpm.exchange.flaws import PlanFileError
from xlcpm.exchange.foreign import ForeignPlan, StoredDates
from xlcpm.exchange.outgoing import outgoing
from xlcpm.exchange.reproduced import dates_of
from xlcpm.model.options import Options
from xlcpm.reading import read_project

_WRITERS: dict[exchange.PlanFormat, str] = {"xer": "p6.xer_writer", "xml": "msproject.mspdi_writer"}
ExportFormat = Literal[exchange.PlanFormat, "html"]
_ROUNDS = 4
"""So often are the first of the activities that would start too early held back. Then all the others are."""


class Exported(NamedTuple):
    data: bytes
    format: ExportFormat
    program: str
    activities: int
    links: int
    losses: Sequence[str]
    """Sentences on what the format cannot hold."""

    def summary(self, target: PurePath) -> str:
        activities = wording.count(self.activities, "activity", "activities")
        return f"Wrote {target} for {self.program}: {activities} and {wording.count(self.links, 'link')}."

    def as_json(self, target: PurePath) -> dict[str, Any]:
        counts = {"activities": self.activities, "links": self.links}
        return {
            "status": "ok",
            "file": str(target),
            "format": self.format,
            **counts,
            "losses": list(self.losses),
        }


def format_of(target: PurePath) -> ExportFormat:
    if target.suffix.lower() in exchange.PAGE_SUFFIXES:
        return "html"
    for name in _WRITERS:
        if target.suffix.lower() == f".{name}":
            return name
    endings = ".xer for P6, .xml for MS Project, or .html for a web page"
    raise InputError(f"Cannot write {target}: the name must end in {endings}.")


def export(schedule: Schedule, target: PurePath, progress: Progress = silent) -> Exported:
    """The target's name gives the format, and a name to a project that has none. Nothing is written to it."""
    format = format_of(target)
    if format == "html":
        from xlcpm.reports.page import page

        counts = len(schedule.work), len(schedule.project.stated_links)
        return Exported(page(schedule).encode(), format, "a web browser", *counts, losses=[])
    dialect: Dialect = import_module(f"xlcpm.exchange.{_WRITERS[format]}").DIALECT
    progress(f"Writing the plan for {dialect.program}")
    try:
        plan = outgoing(schedule, dialect.keeps_summary_links)
        plan.name = plan.name or target.stem
        dialect.fit(plan)
    except OverflowError:
        raise InputError(f"The plan's dates lie beyond those that {dialect.program} has.") from None
    for rounds_left in reversed(range(_ROUNDS + 2)):
        data = dialect.write(plan)
        theirs = _read_back(data, format, dialect)
        shifts = _shifts(plan, dialect, theirs)
        early = _too_early(plan, shifts, only_the_first=rounds_left > 1)
        if not (early and rounds_left):
            break
        hold(plan, early)
    _tell_of_dates(plan, dialect, shifts)
    plan.remark(
        f"{dialect.program} shows these milestones on another day, with no working time between",
        _on_another_day(plan, dialect, theirs, shifts),
    )
    ours = dict(zip(dialect.ids(plan), (row.activity.id for row in plan.rows), strict=True))
    looping = (ours[member] for loop in theirs.loops for member in loop.members)
    plan.remark(f"{dialect.program} refuses links that lead in a circle, as those between these do", looping)
    return Exported(data, format, dialect.program, len(schedule.activities), len(plan.links), plan.remarks)


def _read_back(data: bytes, format: exchange.PlanFormat, dialect: Dialect) -> Schedule:
    try:
        return engine.schedule(read_project(MemoryBook(tables(exchange.load(data, format))), Options()))
    except (PlanFileError, XlcpmError) as error:
        reason = error.problems[0].message if isinstance(error, XlcpmError) else f"the file {error}"
        raise InputError(f"{dialect.program} could not schedule this plan: {reason}") from error


_Shifts = dict[str, Sequence[int]]
"""By activity, the working minutes by which each of its four dates lies later in the file than here."""


def _shifts(plan: ForeignPlan, dialect: Dialect, theirs: Schedule) -> _Shifts:
    def shift(ours: StoredDates, id_: str, calendar: str | None) -> list[int]:
        pairs = zip(ours, dates_of(theirs[id_]), strict=True)
        return [plan.rota(calendar).between(a, b) if a and b and a != b else 0 for a, b in pairs]

    rows = zip(plan.rows, dialect.ids(plan), strict=True)
    return {
        row.activity.id: shift(row.dates, id_, row.activity.calendar)
        for row, id_ in rows
        if not row.is_summary
    }


def _on_another_day(plan: ForeignPlan, dialect: Dialect, theirs: Schedule, shifts: _Shifts) -> Iterator[str]:
    """The end of one working day and the start of the next are one to a schedule, but not to a reader."""
    for (activity, ours, is_summary), id_ in zip(plan.rows, dialect.ids(plan), strict=True):
        if not (is_summary or activity.duration or any(shifts[activity.id][:2])):
            shown = dates_of(theirs[id_]).finish
            if ours.finish and shown and ours.finish.date() != shown.date():
                yield activity.id


def _too_early(plan: ForeignPlan, shifts: _Shifts, only_the_first: bool) -> set[str]:
    waiting = (
        row.activity for row in plan.rows if row.activity.state == "not_started" and not row.is_summary
    )
    early = {each.id for each in waiting if shifts[each.id][0] < 0 and each.kind != "level_of_effort"}
    early -= set(plan.held)
    return (only_the_first and early - {k.successor for k in plan.links if k.predecessor in early}) or early


def _tell_of_dates(plan: ForeignPlan, dialect: Dialect, shifts: _Shifts) -> None:
    plan.remark(
        "The format cannot say why these activities wait, so a constraint holds them at their dates",
        plan.held,
    )
    moved = {id_: None for id_, (start, finish, *_) in shifts.items() if start or finish}
    plan.remark(f"By {dialect.program}'s rules these activities get other dates", moved)
    others = (id_ for id_, (*_, late_finish) in shifts.items() if late_finish and id_ not in moved)
    plan.remark(f"By {dialect.program}'s rules these activities get other late dates", others)

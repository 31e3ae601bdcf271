"""A schedule in a few sentences, for a terminal, a status bar and the top of the sheet."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from datetime import date
from functools import cache

from xlcpm.common import wording
from xlcpm.common.cells import quote_sheet
from xlcpm.engine import Schedule
from xlcpm.model import ELAPSED, Project
from xlcpm.model.deferred import column
from xlcpm.reports.lettering import one_line

_MOST_IDS, _MOST_NAMES = 30, 10
"""A longer path loses its middle."""
_NUMBER = re.compile(r"\d+(\.\d+)*")

NO_LINKS = "There are no links, so floats mean little and no path is critical."

_RULES = {
    "keep": "The typed dates are kept: no row starts earlier than typed, and links can only push one later.",
    "links": "The links decide the dates: only a row with no predecessor waits for its typed start.",
    "ignore": "The typed dates are ignored.",
}


def has_logic(schedule: Schedule) -> bool:
    """A plan that stands on typed dates alone has no critical path worth the name."""
    project = schedule.project
    return project.account.typed_dates not in ("keep", "links") or bool(project.stated_links)


def account(schedule: Schedule) -> list[str]:
    """What the reader has to tell: the rule for typed dates, and what it took for what."""
    project = schedule.project
    told = project.account
    sentences = [_RULES[told.typed_dates]] if told.typed_dates else []
    if told.suggestions:
        sentences.append(
            "To get a schedule that moves, copy the suggested predecessors into a Predecessors column."
        )
    if told.unplanned:
        names = [wording.quote(name) for name in told.unplanned.values()]
        sentences.append(f"Not yet planned: {wording.listing(names)}.")
    if project.status_date:
        sentences.append(_standing(schedule, project.status_date))
    elif not project.follows_progress and any(
        a and a.state != "not_started" for a in column(project.activities, "actuals")
    ):
        sentences.append(
            'Progress is shown, but moves nothing until you give --status-date (in Settings: "Status date").'
        )
    return [*sentences, *told.notes]


def _standing(schedule: Schedule, status_date: date) -> str:
    states = Counter(timing.state for timing in schedule.work)
    return (
        f"Status date {wording.day(status_date)}: {states['finished']:,} finished, "
        f"{states['started']:,} under way, {states['not_started']:,} not started."
    )


def lines(schedule: Schedule) -> list[str]:
    if not has_logic(schedule):
        return [_duration(schedule), NO_LINKS]
    return [_duration(schedule), f"Critical path: {path(schedule)}", f"Critical: {share_critical(schedule)}"]


def title(plan: Schedule | Project, subject: str) -> str:
    """The title of a sheet or a picture, after the project's name if it has one."""
    name = _name(plan.project if isinstance(plan, Schedule) else plan)
    return f"{name} – {subject}" if name else subject


def _name(project: Project) -> str:
    """A summary that spans the whole plan, as MS Project's row 0 does, names it if nothing else has."""
    whole = (group.name for group in project.groups[:1] if len(group.members) == len(project.activities))
    return one_line(project.name or next(whole, ""))


def headline(schedule: Schedule) -> str:
    """Gives the line that stands under the title of a picture."""
    if not has_logic(schedule):
        return f"{_duration(schedule)}."
    return f"{_duration(schedule)}. Critical: {share_critical(schedule)}."


def _duration(schedule: Schedule) -> str:
    answer = f"Duration: {wording.count(schedule.duration, unit(schedule))}"
    if schedule.start_date and schedule.finish_date:
        answer += f", from {wording.day(schedule.start_date)} to {wording.day(schedule.finish_date)}"
    if schedule.finish_time is not None:
        answer += f" at {wording.hour(schedule.finish_time)}"
    return answer


def unit(schedule: Schedule) -> str:
    project = schedule.project
    return project.unit if project.default_calendar == ELAPSED else f"working {project.unit}"


def path(schedule: Schedule) -> str:
    if not schedule.critical_paths:
        return "none, as all work is finished"
    first, *others = schedule.critical_paths
    [steps] = paths_in_words(schedule, [first])
    text = wording.chain(steps, _MOST_IDS if steps == first else _MOST_NAMES)
    if schedule.has_more_paths:
        return f"{text} (one of more than {len(others) + 1} paths)"
    return f"{text} (one of {len(others) + 1} paths)" if others else text


def paths_in_words(schedule: Schedule, paths: Sequence[Sequence[str]]) -> Sequence[Sequence[str]]:
    """Gives names in place of IDs that are only numbers. A name that occurs twice keeps its ID beside it."""
    activities = schedule.project.activities
    ids, names = column(activities, "id"), column(activities, "name")
    if not (any(names) and all(map(_NUMBER.fullmatch, ids))):
        return paths
    by_id, uses = dict(zip(ids, names, strict=True)), Counter(names)

    @cache
    def words(id_: str) -> str:
        name = one_line(by_id[id_])
        return id_ if not name else f"{name} ({id_})" if uses[by_id[id_]] > 1 else name

    return [list(map(words, each)) for each in paths]


def share_critical(schedule: Schedule) -> str:
    nouns = ("arc", "arcs") if schedule.project.event_network else ("activity", "activities")
    critical = sum(timing.critical for timing in schedule.work)
    return f"{critical:,} of {wording.count(len(schedule.work), *nouns)}"


def source(schedule: Schedule) -> list[str]:
    """Which sheet and columns were read, if any were."""
    table = schedule.project.table
    if not table:
        return []
    used = []
    for field in sorted(table.headers, key=lambda field: table.columns.get(field, 0)):
        header, meaning = " ".join(table.headers[field].split()), field.replace("_", " ")
        used.append(header if header.casefold() == meaning else f'"{header}" as {meaning}')
    return [f"Read from sheet {quote_sheet(table.sheet)}: {', '.join(used)}."]


def basis(schedule: Schedule) -> list[str]:
    """What a reader of the sheet needs to know to make sense of its numbers."""
    origin = f"from {wording.day(schedule.start_date)}" if schedule.start_date else "from 0"
    meaning = f"ES, EF, LS and LF are early and late start and finish, in {unit(schedule)}s {origin}."
    return [*account(schedule), *source(schedule), *[meaning] * has_logic(schedule)]

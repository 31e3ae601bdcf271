"""What a planner should know about a schedule that is right but may not be what they meant."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date

from xlcpm.common import wording
from xlcpm.common.errors import Problem
from xlcpm.engine.calendar.clocks import Clock, work
from xlcpm.engine.cpm import phrases
from xlcpm.engine.cpm.network import FINISH, START, activity_at, end_of, side_of
from xlcpm.engine.cpm.times import Times
from xlcpm.engine.results.holiday_cautions import holiday_cautions


def cautions(times: Times) -> list[Problem]:
    unkept = _missed_deadlines, _broken_links, _broken_maxima, _early_efforts
    kinds = _future_dates, *unkept, _circles, holiday_cautions
    return [problem for kind in kinds for problem in kind(times)]


def _missed_deadlines(times: Times) -> Iterator[Problem]:
    network, project, timeline = times.network, times.network.project, times.network.timeline

    def missed(clock: Clock | None, deadline: int, finish: int, what: str = "deadline") -> str:
        late = work(clock, deadline, finish)
        by = timeline.length(late, clock) if late else timeline.length(finish - deadline)
        return f"misses its {what} by {by}"

    if times.deadline is not None and times.end > times.deadline:
        message = f"The project {missed(timeline.default, times.deadline, times.end)}."
        yield Problem(message, project.inputs.get("deadline"))
    for v, deadline in times.deadlines.items():
        activity, finish = project.activities[v], times.shown_early[end_of(v, FINISH)]
        if finish > deadline:
            ends = phrases.moment(timeline, finish, is_finish=True)
            message = f"{activity.id} ends on {ends}, and {missed(network.calendars[v], deadline, finish)}."
            yield Problem(message, project.cell_of(activity, "deadline"))
    for end, due, cell in times.bounds.due_dates:
        if (moment := times.early[end]) > due:
            v, is_finish = activity_at(end), side_of(end) == FINISH
            when = phrases.moment(timeline, moment, is_finish or not network.durations[v])
            does = f"{network.ids[v]} {'ends' if is_finish else 'starts'} on {when}"
            yield Problem(f"{does}, and {missed(network.calendars[v], due, moment, 'constraint')}.", cell)
    if not times.heeds_deadlines:
        yield Problem("A loop fits at no earlier date, so late times and floats leave the deadlines out.")


def _future_dates(times: Times) -> Iterator[Problem]:
    """Where there are several, it is the status date that is likely to be wrong, and one warning says so."""
    project = times.network.project
    found = [
        (project.activities[v], word, when)
        for v in times.facts.resumes
        for word, when in zip(("start", "finish"), project.activities[v].actuals or (), strict=False)
        if isinstance(when, date) and times.facts.is_future(when)
    ]
    if len(ids := list(dict.fromkeys(activity.id for activity, _, _ in found))) > 1:
        last = wording.day(max((when for _, _, when in found), key=date.toordinal))
        message = f"Actual dates of {wording.listing(ids, most=5)} lie after the status date, up to {last}."
        yield Problem(f"{message} Correct them, or move the status date.", project.inputs.get("status_date"))
        return
    for activity, word, when in found[:1]:
        message = f"The actual {word} of {activity.id}, {wording.day(when)}, lies after the status date."
        cell = project.cell_of(activity, f"actual_{word}")
        yield Problem(f"{message} Correct it, or move the status date.", cell)


def _broken_links(times: Times) -> Iterator[Problem]:
    project = times.network.project
    planned, remainder, shown = times.planned, times.remainder, times.shown_early
    arcs = {remainder.planned_arcs[arc] for arc in times.broken_arcs}
    arcs.update(
        a for a in remainder.overruled if planned.reach(a, shown[planned.tails[a]]) > shown[planned.heads[a]]
    )
    broken: dict[int, list[str]] = {}
    for arc in sorted(arcs):
        broken.setdefault(planned.targets[arc], []).append(phrases.demand(planned, arc))
    for v, demands in broken.items():
        activity, is_manual = project.activities[v], end_of(v, START) in remainder.typed
        message = (
            f"The {'typed start' if is_manual else 'constraint'} of {activity.id} breaks "
            f"{wording.count(len(demands), 'link')}: {wording.listing(demands, most=3)}. "
            "Move that date, or change the work before it."
        )
        yield Problem(message, project.cell_of(activity, "start" if is_manual else "constraint"))


def _broken_maxima(times: Times) -> Iterator[Problem]:
    for arc in sorted(times.broken_maxima):
        demand = phrases.demand(times.planned, arc)
        message = f"With the progress so far, it no longer holds that {demand}. That maximum lag is left out."
        yield Problem(message, times.planned.link(arc).cell)


def _early_efforts(times: Times) -> Iterator[Problem]:
    """Only its links place a level of effort, so it may lie before a date that was given for it."""
    project, earliest, shown = times.network.project, times.bounds.earliest, times.shown_early
    for v in sorted(times.remainder.efforts - times.facts.resumes.keys()):
        activity, clock = project.activities[v], times.network.calendars[v]
        ends = [end for end in (end_of(v, START), end_of(v, FINISH)) if end in earliest]
        is_dated = activity.not_before is not None or activity.constraints
        if is_dated and any(work(clock, shown[end], earliest[end]) > 0 for end in ends):
            message = (
                f"{activity.id} is a level of effort, so its links place it, and not this date. "
                "Give the date to the work that it is linked to."
            )
            column = "constraint_date" if activity.constraints else "not_before"
            yield Problem(message, project.cell_of(activity, column))


def _circles(times: Times) -> Iterator[Problem]:
    """Loops with neither a maximum lag nor a lead: they hold only because nothing in them takes time."""
    network = times.network
    for stage in times.stages:
        if stage.is_loop and not any(network.is_maximum(arc) or network.lags[arc] < 0 for arc in stage.arcs):
            ids = wording.listing(network.names(stage.members))
            message = f"The links of {ids} form a circle. It can be kept, but check that it is meant."
            yield Problem(message, network.link(stage.arcs[-1]).cell)

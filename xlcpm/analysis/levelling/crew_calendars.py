"""Puts each activity on the time in which its own calendar and those of its resources all work."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import reduce

from xlcpm.common import wording
from xlcpm.common.errors import InputError, Problem
from xlcpm.engine.calendar.timeline import Timeline
from xlcpm.engine.calendar.working_time import assumed_hours
from xlcpm.model import Calendar, Link, Project
from xlcpm.model.records import Shifts
from xlcpm.model.resources import resource_key


def on_crew_calendars(project: Project) -> Project:
    """The project with a calendar for each such combination. Lags keep the calendars that they had."""
    calendar_of = {resource_key(each.name): each.calendar for each in project.resources if each.calendar}
    if not calendar_of:
        return project
    timeline, activities, problems = Timeline(project), list(project.activities), []
    shared: dict[tuple[str, ...], Calendar | None] = {}
    moved: dict[str, str] = {}
    for v, activity in enumerate(project.activities):
        own = activity.calendar or project.default_calendar
        theirs = {calendar_of.get(resource_key(name), own) for name, amount in activity.demands if amount}
        names = (own, *sorted(theirs - {own}))
        if len(names) == 1 or not activity.duration or activity.state == "finished":
            continue
        if names not in shared:
            shared[names] = _shared_calendar(project, timeline, names)
        if calendar := shared[names]:
            activities[v], moved[activity.id] = replace(activity, calendar=calendar.name), own
        else:
            message = (
                f"{activity.id} can never be worked: the calendars {wording.listing(names)} have no working "
                "time in common. Give it the calendar of its resource, or another resource."
            )
            problems.append(Problem(message, project.cell_of(activity, "resources")))
    if problems:
        raise InputError(*problems)
    changed = replace(
        project, activities=activities, calendars=[*project.calendars, *filter(None, shared.values())]
    )
    if any(map(_has_a_lag, project.stated_links)):
        return replace(changed, links=[_on_its_own_calendar(project, link, moved) for link in project.links])
    return changed.with_links(project.stated_links)


def _has_a_lag(link: Link) -> bool:
    return bool(link.lag or link.lag_share) or (link.max_lag, link.max_lag_share) != (None, None)


def _on_its_own_calendar(project: Project, link: Link, moved: dict[str, str]) -> Link:
    counts_on = {"successor": link.successor, "predecessor": link.predecessor}.get(project.rules.lag_calendar)
    if counts_on in moved and _has_a_lag(link) and not link.calendar:
        return replace(link, calendar=moved[counts_on])
    return link


def _shared_calendar(project: Project, timeline: Timeline, names: Sequence[str]) -> Calendar | None:
    """None if there is no time in which all of them regularly work. The first is the activity's own."""
    days = [timeline.work_days(name) for name in names]
    period = range(math.lcm(*(each.period for each in days)))
    pattern = "".join(str(min(each.pattern[day % each.period] for each in days)) for day in period)
    worked = {
        timeline.date_of(day * timeline.ticks): all(each.works(day) for each in days)
        for day in {day for each in days for day in each.changes}
    }
    calendar = Calendar(
        " & ".join(names),
        pattern=pattern,
        days_off=frozenset(day for day, works in worked.items() if not works),
        extra_days=frozenset(day for day, works in worked.items() if works),
    )
    if project.has_hours and project.start:
        calendar = _with_shared_hours(project, timeline, calendar, names)
        week = (
            calendar.other_hours[(project.start + timedelta(day)).weekday()] for day in range(7 * len(period))
        )
        return (
            calendar
            if any(hours and pattern[day % len(period)] == "1" for day, hours in enumerate(week))
            else None
        )
    return calendar if "1" in pattern else None


def _with_shared_hours(
    project: Project, timeline: Timeline, calendar: Calendar, names: Sequence[str]
) -> Calendar:
    """A day of duration stays as long as on the activity's own calendar, and so may take more days."""
    known = {each.name: each for each in project.calendars}
    default_first = sorted(project.calendars, key=lambda each: each.name != project.default_calendar)
    own = known.get(names[0], Calendar(names[0]))
    whole_day = ((0, 24 * 60),) if timeline.clock(own.name) is None else None
    own = replace(own, hours=own.hours or whole_day or assumed_hours(project.hours_per_day, default_first))
    timed = [own, *(known[name] for name in names[1:] if name in known and known[name].hours)]

    def hours_on(when: int | date) -> Shifts:
        weekday = when if isinstance(when, int) else when.weekday()
        usual = (each.other_hours.get(weekday, each.hours) for each in timed)
        return reduce(
            _overlap, (each.other_hours.get(when, hours) for each, hours in zip(timed, usual, strict=True))
        )

    def all_work(when: date) -> bool:
        day = timeline.beginning(when) // timeline.ticks
        return all(
            timeline.work_days(name).works(day)
            or (name in known and when in known[name].other_hours and when not in known[name].days_off)
            for name in names
        )

    dates = {when for each in timed for when in each.other_hours if isinstance(when, date)}
    special: list[int | date] = [*range(7), *filter(all_work, dates)]
    return replace(calendar, hours=own.hours, other_hours={when: hours_on(when) for when in special})


def _overlap(one: Shifts, other: Shifts) -> Shifts:
    """The hours that two working days have in common.

    >>> _overlap(((480, 720), (780, 1020)), ((600, 840),))
    ((600, 720), (780, 840))
    """
    pairs = ((max(begin, since), min(end, until)) for begin, end in one for since, until in other)
    return tuple((begin, end) for begin, end in pairs if begin < end)

"""Where a country's public holidays may not be the days that the planner expects."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import date

from xlcpm.common import wording
from xlcpm.common.errors import Problem
from xlcpm.engine.cpm.times import Times
from xlcpm.model import Calendar, Project
from xlcpm.model.deferred import column
from xlcpm.model.public_holidays import holidays_of_most_regions, is_partly_known, public_holidays
from xlcpm.model.workdays import WorkDays

_YEARS = 10
"""Each region is looked up year by year, so the search for their holidays ends after so many."""


def holiday_cautions(times: Times) -> Iterator[Problem]:
    project = times.network.project
    if project.start is None:
        return
    for code, calendars in _by_country(project).items():
        first = date.fromordinal(project.start.toordinal())
        last = date.fromordinal(times.network.timeline.date_of(max(times.end - 1, 0)).toordinal())
        for message in (_unknown_years(code, calendars, first, last), _regions(code, calendars, first, last)):
            if message:
                yield Problem(message, calendars[0].cell or project.inputs.get("country"))


def _by_country(project: Project) -> dict[str, list[Calendar]]:
    """The calendars that are in use and have a country."""
    found: dict[str, list[Calendar]] = {}
    if any(calendar.country for calendar in project.calendars):
        used = {
            project.default_calendar,
            *column(project.activities, "calendar"),
            *column(project.links, "calendar"),
        }
        for calendar in project.calendars:
            if calendar.country and calendar.name in used:
                found.setdefault(calendar.country, []).append(calendar)
    return found


def _unknown_years(code: str, calendars: Sequence[Calendar], first: date, last: date) -> str | None:
    known = {day.year for day in public_holidays(calendars[0], first)}
    for year in range(first.year, last.year + 1):
        if year not in known:
            return (
                f"The public holidays of {code} are not known for {year}, "
                "so none were taken off. List them on a Holidays sheet."
            )
        if is_partly_known(code, year):
            return (
                f"The public holidays of {code} are only partly known for {year}. "
                "List those whose date changes from year to year on a Holidays sheet."
            )
    return None


def _regions(code: str, calendars: Sequence[Calendar], first: date, last: date) -> str | None:
    """A day that the planner has listed, as worked or not, is settled."""
    holidays = holidays_of_most_regions(code, range(first.year, min(last.year, first.year + _YEARS) + 1))
    days = [(WorkDays.of(calendar, first), calendar.extra_days) for calendar in calendars]
    missed = [
        holiday
        for holiday in holidays
        if first <= holiday.day <= last
        and any(each.works((holiday.day - first).days) and holiday.day not in extra for each, extra in days)
    ]
    if not missed:
        return None
    day, name, regions = missed[0]
    more = f", and {wording.count(len(missed) - 1, 'more such day')}" if missed[1:] else ""
    return (
        f"{code} alone leaves out {name} on {wording.day(day)}, which most of its regions take off{more}. "
        f"Give your region as the country, such as {regions[0]}."
    )

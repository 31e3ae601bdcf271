"""Where a country's public holidays may not be the days that the planner expects."""

from __future__ import annotations

from collections.abc import Iterator

from xlcpm.common.errors import Problem
from xlcpm.engine.cpm.times import Times
from xlcpm.model.public_holidays import public_holidays


def holiday_cautions(times: Times) -> Iterator[Problem]:
    project, timeline = times.network.project, times.network.timeline
    for calendar in project.calendars:
        if calendar.country and project.start:
            known = {day.year for day in public_holidays(calendar, project.start)}
            last = timeline.date_of(max(times.end - 1, 0)).year
            if missing := set(range(project.start.year, last + 1)) - known:
                message = (
                    f"The public holidays of {calendar.country} are not known for {min(missing)}, "
                    "so none were taken off. List them on a Holidays sheet."
                )
                yield Problem(message, calendar.cell)

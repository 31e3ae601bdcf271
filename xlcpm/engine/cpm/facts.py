"""What has happened by the status date, in ticks: actual dates, and the work that remains."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from datetime import date, datetime
from functools import cache
from typing import get_args

from xlcpm.common import wording
from xlcpm.common.errors import InputError, Problem
from xlcpm.engine.calendar.clocks import later, sooner
from xlcpm.engine.cpm.network import FINISH, START, Network, end_of
from xlcpm.model import Activity, Actuals, Project
from xlcpm.model.actuals import State
from xlcpm.model.deferred import column, stated


class Facts:
    """It is empty where progress is only shown."""

    def __init__(self, planned: Network, times_as_planned: Callable[[], Sequence[int]]) -> None:
        """`times_as_planned` gives the early times without progress, in case an actual date is missing."""
        project, timeline = planned.project, planned.timeline
        self._planned, self._times_as_planned = planned, cache(times_as_planned)
        when, cell = project.status_date, project.inputs.get("status_date")
        self.status = timeline.ending(when, cell) if when else None
        """The moment up to which progress is known."""
        self.now = self.status if project.rules.remaining_work == "after_status_date" else None
        """The same, if no work remains before it."""
        self.moments: dict[int, int] = {}
        """When each end that has happened did so."""
        self.guessed: set[int] = set()
        """Those ends for which no date was reported."""
        self.remaining: dict[int, int] = {}
        """What is left of each activity that has a report."""
        self.resumes: dict[int, int] = {}
        """For each activity that has started or finished, from when on the rest can be done."""
        self.finished: set[int] = set()

        reports = stated(column(project.activities, "actuals"))
        if flaws := [flaw for v in reports for flaw in _flaws(project, project.activities[v], reports[v])]:
            raise InputError(*flaws)
        if project.follows_progress:
            for v, actuals in reports.items():
                self._add(v, project.activities[v], actuals)

    def is_future(self, when: date) -> bool:
        """Whether it lies after the status date. A bare date is in time if any part of its day is."""
        timeline = self._planned.timeline
        return (
            self.status is not None and timeline.beginning(when) + timeline.is_whole_day(when) > self.status
        )

    def _add(self, v: int, activity: Activity, actuals: Actuals) -> None:
        timeline, clock, state = self._planned.timeline, self._planned.calendars[v], activity.state
        self.remaining[v] = 0 if state == "finished" else timeline.ticks_in(activity.remaining, clock)
        if state == "not_started":
            return
        start = timeline.opening(actuals.start, clock) if actuals.start else None
        if state == "finished":
            self.finished.add(v)
            start, resumes = self._span(v, actuals, start)
            self.moments[end_of(v, FINISH)] = resumes
            if self.now is not None and not self._planned.project.rules.waits_for_future_actuals:
                resumes = self.now
        else:
            start = resumes = self._guess_start(v) if start is None else start
            if activity.resume:
                resumes = max(start, timeline.beginning(activity.resume))
            elif self.now is None:
                resumes = max(start, later(clock, start, self._planned.durations[v] - self.remaining[v]))
        self.moments[end_of(v, START)] = start
        self.resumes[v] = resumes if self.now is None else max(resumes, self.now)

    def _span(self, v: int, actuals: Actuals, start: int | None) -> tuple[int, int]:
        """When a finished activity started and finished."""
        timeline, clock, duration = (
            self._planned.timeline,
            self._planned.calendars[v],
            self._planned.durations[v],
        )
        reported = actuals.finish or (None if duration else actuals.start)
        finish = timeline.closing(reported, clock) if reported else self._guess_finish(v, start)
        if not duration and (start is None or timeline.midnight(start) >= timeline.midnight(finish - 1)):
            return finish, finish
        if start is None:
            start = self._guess_start(v)
            return start if start < finish else sooner(clock, finish, duration), finish
        # A day's working hours can lie before a time that was typed for its other end.
        return min(start, finish), finish

    def _expected(self, v: int, side: int) -> int:
        """Stands in for an actual date: the typed one, else the one from the schedule without progress."""
        self.guessed.add(end_of(v, side))
        timeline, typed = self._planned.timeline, self._planned.project.activities[v].typed
        if typed is None or (when := typed.start if side == START else typed.finish) is None:
            return self._times_as_planned()[end_of(v, side)]
        return (timeline.opening if side == START else timeline.closing)(when, self._planned.calendars[v])

    def _guess_start(self, v: int) -> int:
        timeline, clock, start = self._planned.timeline, self._planned.calendars[v], self._expected(v, START)
        if self.status is not None and start >= self.status:
            return timeline.last_days_start(self.status, clock)
        return start

    def _guess_finish(self, v: int, start: int | None) -> int:
        timeline, clock, finish = (
            self._planned.timeline,
            self._planned.calendars[v],
            self._expected(v, FINISH),
        )
        if start is not None and finish <= start:
            finish = later(clock, start, self._planned.durations[v])
        if self.status is not None and finish > self.status:
            finish = later(clock, self.status, 0)
        if start is not None and finish <= start:
            finish = timeline.midnight(start) + timeline.ticks
        return finish


def _flaws(project: Project, activity: Activity, actuals: Actuals) -> Iterator[Problem]:
    """What is wrong with progress that was reported in code. The reader has checked that of a table."""
    if actuals.start and actuals.finish and _ends_before(actuals.finish, actuals.start):
        message = f"the actual finish of {activity.id} lies before its actual start. Correct one of them."
        yield Problem(message, project.cell_of(activity, "actual_finish"))
    if not 0 <= (actuals.percent or 0) <= 100:
        message = f"the progress of {activity.id} is not between 0% and 100%. Correct it."
        yield Problem(message, project.cell_of(activity, "percent"))
    if actuals.status not in (None, *get_args(State)):
        known = wording.listing(get_args(State), last="or")
        message = f'the status of {activity.id} cannot be "{actuals.status}". Use {known}.'
        yield Problem(message, project.cell_of(activity, "status"))
    if (actuals.remaining or 0) < 0:
        message = f"the remaining duration of {activity.id} is negative. Write 0 or more."
        yield Problem(message, project.cell_of(activity, "remaining"))


def _ends_before(finish: date, start: date) -> bool:
    if isinstance(finish, datetime) and isinstance(start, datetime):
        return finish < start
    return finish.toordinal() < start.toordinal()

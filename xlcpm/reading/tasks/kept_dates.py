"""Turns typed dates into what the scheduler needs: durations, and limits on when work may start."""

from __future__ import annotations

import math
from collections.abc import Container, Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import cache, partial

from xlcpm.common.errors import Problem
from xlcpm.common.exact import Number, exact
from xlcpm.common.wording import listing
from xlcpm.model import Activity, Moment
from xlcpm.model.actuals import TypedDates
from xlcpm.reading.tables.basis import TimeBasis
from xlcpm.reading.tasks.calendars import Calendars
from xlcpm.reading.tasks.outline import ancestors
from xlcpm.reading.tasks.roster import Roster
from xlcpm.reading.tasks.typed import Typed
from xlcpm.reading.values.durations import DAY, Span
from xlcpm.reading.values.text import quoted


class Ruler:
    """Measures typed dates, or periods, in working time from the project's beginning and in its unit."""

    def __init__(self, typed: Typed, basis: TimeBasis, calendars: Calendars) -> None:
        self.typed = typed
        self._start = basis.start and date.fromordinal(basis.start.toordinal())
        self.step = basis.scale.one(DAY if typed.are_dates else typed.period or basis.scale.bare)
        """How long one working day is, or one period."""
        self._days = cache(partial(calendars.work_days, start=self._start or date.min))

    def before(self, when: Moment, calendar: str | None = None) -> Number:
        """The working time up to where a typed start lies."""
        if not isinstance(when, date):
            return when * self.step
        assert self._start
        return self._days(calendar).before(when.toordinal() - self._start.toordinal()) * self.step

    def through(self, when: Moment, calendar: str | None = None) -> Number:
        """The working time up to where a typed finish lies."""
        is_last = when == date.max
        return self.before(when + timedelta(1) if isinstance(when, date) and not is_last else when, calendar)

    def as_typed(self, row: int) -> TypedDates | None:
        """A row's dates; or its periods, as time in the project's unit."""
        typed = self.typed.of(row)
        if typed is None or self.typed.are_dates:
            return typed
        return TypedDates._make(None if end is None else exact(self.before(end)) for end in typed)

    def time_of(self, limit: Moment, calendar: str | None) -> Number:
        """Where a limit lies. One that is a number is in the project's unit already."""
        return self.before(limit, calendar) if isinstance(limit, date) else limit

    def is_beginning(self, limit: Moment) -> bool:
        return limit in (0, self._start)

    def start_of(self, finish: Moment, length: Number, calendar: str | None) -> Moment:
        """When work must begin that ends on this day."""
        work = self.through(finish, calendar) - length
        if not isinstance(finish, date):
            return max(exact(work), 0)
        assert self._start
        if not length:
            return finish
        day = self._start.toordinal() + self._days(calendar).nth(math.floor(work / self.step))
        return date.fromordinal(max(day, 1))


def rows_with_both_ends(roster: Roster) -> set[int]:
    """The activities whose dates give their duration."""
    typed = roster.typed
    if not typed or not roster.keeps_dates:
        return set()
    return {r for r in roster.activities if typed.starts[r] is not None and typed.finishes[r] is not None}


def span_between(roster: Roster, ruler: Ruler, row: int, stated: Span | None, calendar: str | None) -> Span:
    """A row's duration by its dates. A stated one that fits them is finer: half a day, or a milestone."""
    start, finish = ruler.typed.starts[row], ruler.typed.finishes[row]
    assert start is not None and finish is not None
    length = ruler.through(finish, calendar) - ruler.before(start, calendar)
    if start == finish and (stated.length == 0 if stated else roster.milestones[row]):
        return Span(0)
    if stated and not stated.elapsed and stated.length and length - ruler.step < stated.length <= length:
        return stated
    # Work that was typed on days off alone is still work.
    return Span(exact(max(length, ruler.step if isinstance(start, date) else 0)))


def report_faults(roster: Roster, typed: Typed) -> None:
    """A date that cannot be read is an error where nothing else says how long its row takes."""
    findings, grid = roster.grid.findings, roster.grid
    has_durations = any(field in grid for field in ("duration", "likely"))
    rows = sorted({*roster.activities, *roster.headings} & typed.faults.keys()) if typed.faults else []
    activities, spared = set(roster.activities), list[Problem]()
    for row in rows:
        if row in activities and roster.keeps_dates and not (has_durations and roster.stated_length(row)):
            for problem in typed.faults[row]:
                findings.error(*problem)
        else:
            spared += typed.faults[row]
    spared += [problem for row in typed.remarks for problem in typed.remarks[row]]
    if spared:
        findings.pass_over(sorted(spared, key=lambda problem: problem.cell or ()))


def tell_of_undated(roster: Roster) -> None:
    """With no links, nothing places a row that has only a duration."""
    typed = roster.typed
    assert typed
    rows = [r for r in roster.activities if not any(map(typed.of, (r, *ancestors(roster.parents, r))))]
    if rows:
        names = listing([quoted(roster.names[row] or roster.ids[row]) for row in rows], most=3)
        roster.grid.findings.note(f"Placed at the project's start, for want of a date: {names}.")


def held(
    roster: Roster, ruler: Ruler, activities: Sequence[Activity], free: Container[str]
) -> list[Activity]:
    """The activities, each held back until its typed start, but for those with these IDs."""
    return [
        activity
        if activity.id in free
        else _held(activity, _typed_start(roster, ruler, row, activity), ruler)
        for row, activity in zip(roster.activities, activities, strict=True)
    ]


def _typed_start(roster: Roster, ruler: Ruler, row: int, activity: Activity) -> Moment | None:
    """A row with no dates of its own begins with its phase."""
    typed = ruler.typed
    if typed.starts[row] is None and (finish := typed.finishes[row]) is not None:
        is_taken = roster.keeps_dates or not activity.duration
        return ruler.start_of(finish, activity.duration, activity.calendar) if is_taken else None
    rows = [row, *ancestors(roster.parents, row)] if roster.keeps_dates else [row]
    start = next((each for each in map(typed.starts.__getitem__, rows) if each is not None), None)
    return start if start is None or isinstance(start, date) else exact(ruler.before(start))


def _held(activity: Activity, start: Moment | None, ruler: Ruler) -> Activity:
    own = activity.not_before
    if start is None or ruler.is_beginning(start):
        return activity
    if own is not None and ruler.time_of(own, activity.calendar) >= ruler.time_of(start, activity.calendar):
        return activity
    return replace(activity, not_before=start)

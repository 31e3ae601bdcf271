"""A schedule beside its baseline. Each part is worked out when it is first asked for."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date
from functools import cached_property
from typing import NamedTuple

from xlcpm.analysis.tracking.causes import Cause, find_causes
from xlcpm.analysis.tracking.earned import Curve, Earned
from xlcpm.analysis.tracking.stretches import Stretch, as_baseline, planned_duration, stretch_of
from xlcpm.common.errors import InputError, Problem
from xlcpm.common.exact import Number, exact
from xlcpm.engine import Schedule
from xlcpm.engine.results.timings import Timing
from xlcpm.model.actuals import Baseline

DAYS_AHEAD = 21
_MOST_POINTS = 60


class CurvePoint(NamedTuple):
    """The values at the end of a day. The past ends at the status date, and the forecast begins there."""

    day: date
    planned: float
    earned: float | None
    cost: float | None
    forecast: float | None


def baseline_of(schedule: Schedule) -> dict[str, Baseline]:
    """The schedule as a baseline, by ID."""
    _check(schedule)
    return {timing.id: as_baseline(timing) for timing in schedule.activities}


def _check(schedule: Schedule) -> None:
    if schedule.project.event_network:
        raise InputError("A baseline is kept for a list of activities, and this is a table of arcs.")
    if not schedule.start_date:
        raise InputError('A baseline needs dates. Give the first day with --start (in Settings: "Start").')


class Tracking:
    """How a project stands against its baseline. Lengths of time are working time on the default calendar."""

    def __init__(self, schedule: Schedule) -> None:
        _check(schedule)
        self.schedule, project = schedule, schedule.project
        self._timeline = timeline = schedule.times.network.timeline
        self._status = schedule.times.facts.status
        self._planned: dict[str, Stretch] = {}
        self._forecast: dict[str, Stretch] = {}
        for timing, clock in zip(schedule.activities, schedule.times.network.calendars, strict=False):
            for stretches, dates in (self._planned, _agreed(timing)), (self._forecast, as_baseline(timing)):
                if stretch := stretch_of(dates, timeline, clock):
                    stretches[timing.id] = stretch
        if not self._planned:
            raise InputError(_no_baseline(schedule))
        self.added = [timing for timing in schedule.activities if timing.id not in self._planned]
        self.removed = list(project.account.removed)
        gone = (stretch_of(each, timeline, timeline.default) for each in project.account.removed.values())
        ending = [timing.id for timing in schedule.ending_work]
        agreed = [self._planned[id_] for id_ in ending if id_ in self._planned] or self._planned.values()
        self._planned_end = max(each.finish for each in (*agreed, *filter(None, gone)))
        self._end = max(self._forecast[id_].finish for id_ in ending)
        self.baseline_finish = timeline.date_of(self._planned_end - 1)
        self.slip = self._between(self._planned_end, self._end)
        """How much later than the baseline the project finishes."""

    @cached_property
    def causes(self) -> list[Cause]:
        """What each activity on the driving path has added or saved. They add up to `slip`."""
        return find_causes(
            self.schedule, self._planned, self._forecast, self.slip, self._timeline.working_days
        )

    def slip_of(self, activity_id: str) -> Number | None:
        """How much later than its baseline an activity finishes; None if it has none."""
        then = self._planned.get(activity_id)
        return then and self._between(then.finish, self._forecast[activity_id].finish)

    def is_due(self, activity_id: str) -> bool:
        """Whether the baseline has an activity finished by the status date."""
        then = self._planned.get(activity_id)
        return bool(then and self._status is not None and then.finish <= self._status)

    @property
    def milestones(self) -> list[Timing]:
        return [timing for timing in self.schedule.activities if not timing.activity.duration]

    @cached_property
    def late(self) -> list[Timing]:
        """What the baseline has finished by the status date, or started, and is not."""
        if (status := self._status) is None:
            return []
        agreed = ((each, self._planned.get(each.id)) for each in self._unfinished())
        return [
            timing
            for timing, then in agreed
            if then and (then.finish <= status or (timing.state == "not_started" and then.start < status))
        ]

    @cached_property
    def due(self) -> list[Timing]:
        """What is under way, or begins in the next three weeks, the earliest first."""
        if self._status is None:
            return []
        until = self._status + DAYS_AHEAD * self._timeline.ticks
        soon = (
            each
            for each in self._unfinished()
            if self._forecast[each.id].start - (not each.activity.duration) < until
        )
        return sorted(soon, key=lambda timing: timing.es)

    @cached_property
    def is_in_money(self) -> bool:
        """Whether the budgets are costs. Where the baseline has none, they are its durations."""
        return any(_agreed(timing).cost for timing in self.schedule.activities)

    @cached_property
    def earned(self) -> Earned:
        total = sum(self._budgets.values())
        if self._status is None:
            return Earned(total)
        done = sum(budget * float(self.schedule[id_].percent) / 100 for id_, budget in self._budgets.items())
        spent = sum(self._costs.values()) if self._costs and self.is_in_money else None
        return Earned(total, self._planned_value.at(self._status), done, spent)

    @cached_property
    def earned_schedule(self) -> tuple[date, Number] | None:
        """The day by which the baseline had earned what is earned now, and how far behind that leaves us."""
        if self._status is None or not self.earned.ev:
            return None
        since = min(each.start for each in self._planned.values())
        moment = self._planned_value.reaching(self.earned.ev, since, self._planned_end)
        # Over a stretch with no planned work the value stands still, and all of that stretch is on time.
        if moment < self._status and self._planned_value.at(self._status) <= self._planned_value.at(moment):
            moment = self._status
        return self._timeline.date_of(moment - 1), self._between(moment, self._status)

    def curve(self) -> Iterator[CurvePoint]:
        """The S-curve. What each activity has earned and cost is spread over the time that it was worked."""
        ticks, status = self._timeline.ticks, self._status
        first = self._timeline.midnight(
            min(each.start for each in (*self._planned.values(), *self._forecast.values()))
        )
        ahead = (self._future(each.id).finish for each in self._unfinished())
        last = max(self._planned_end, self._end, *(each.finish for each in self._planned.values()), *ahead)
        step = ticks * ((last - first) // ticks // _MOST_POINTS + 1)
        shares = {
            id_: float(self.schedule[id_].percent) / 100 * (status is not None) for id_ in self._budgets
        }
        earned = Curve((self._past(id_), budget * shares[id_]) for id_, budget in self._budgets.items())
        rest = Curve((self._future(id_), budget * (1 - shares[id_])) for id_, budget in self._budgets.items())
        spent = Curve((self._past(id_), cost) for id_, cost in self._costs.items())
        for moment in sorted({*range(first, last, step), last, last if status is None else status}):
            is_past, is_future = status is not None and moment <= status, status is None or moment >= status
            yield CurvePoint(
                self._timeline.date_of(moment - 1),
                self._planned_value.at(moment),
                earned.at(moment) if is_past else None,
                spent.at(moment) if is_past and self.earned.ac is not None else None,
                (self.earned.ev or 0) + rest.at(moment) if is_future else None,
            )

    @cached_property
    def _budgets(self) -> dict[str, float]:
        """Rows that were added have none, and those that were removed no longer count."""
        budgets = {}
        for timing in map(self.schedule.__getitem__, self._planned):
            agreed = _agreed(timing)
            length = 0 if agreed.duration == 0 else planned_duration(self.schedule, timing)
            budgets[timing.id] = float((agreed.cost if self.is_in_money else length) or 0)
        return budgets

    @cached_property
    def _costs(self) -> dict[str, float]:
        reports = ((timing.id, timing.activity.actuals) for timing in self.schedule.activities)
        return {id_: float(each.cost) for id_, each in reports if each and each.cost is not None}

    @cached_property
    def _planned_value(self) -> Curve:
        return Curve((self._planned[id_], budget) for id_, budget in self._budgets.items())

    def _past(self, id_: str) -> Stretch:
        start, finish, clock = self._forecast[id_]
        until = finish if self._status is None else min(finish, self._status)
        return Stretch(min(start, until), until, clock)

    def _future(self, id_: str) -> Stretch:
        start, finish, clock = self._forecast[id_]
        since = start if self._status is None else max(start, self._status)
        return Stretch(
            since,
            finish if self._status is None or finish > self._status else since + self._timeline.ticks,
            clock,
        )

    def _unfinished(self) -> Iterator[Timing]:
        return (timing for timing in self.schedule.activities if timing.state != "finished")

    def _between(self, since: int, until: int) -> Number:
        return exact(self._timeline.working_days(until) - self._timeline.working_days(since))


def _agreed(timing: Timing) -> Baseline:
    """Baseline columns may lack a duration. A row that is a milestone now is then taken to have been one."""
    baseline = timing.activity.baseline or Baseline()
    return (
        baseline._replace(duration=0)
        if baseline.duration is None and not timing.activity.duration
        else baseline
    )


def _no_baseline(schedule: Schedule) -> Problem:
    project = schedule.project
    if project.account.removed:
        message = "none of the IDs in the baseline is in this table. Use the same IDs in both."
    else:
        message = (
            'there is no baseline to compare with. Press Set Baseline, or run "xlcpm baseline", '
            "while the plan stands as agreed; or name an earlier file with --against."
        )
    return Problem(message, project.activities[0].cell)

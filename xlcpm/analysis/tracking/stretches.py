"""Where an activity lies in the baseline and in the forecast, measured in the same way for both."""

from __future__ import annotations

from datetime import date, datetime, time
from typing import NamedTuple

from xlcpm.common.exact import Number
from xlcpm.engine import Schedule
from xlcpm.engine.calendar.clocks import Clock, work
from xlcpm.engine.calendar.timeline import Timeline
from xlcpm.engine.results.timings import Timing
from xlcpm.model.actuals import Baseline


class Stretch(NamedTuple):
    """Two moments, and the calendar on which the work between them is done."""

    start: int
    finish: int
    clock: Clock | None

    def share_by(self, moment: int) -> float:
        """How much of it lies before a moment, if the work is spread evenly."""
        if moment >= self.finish or moment <= self.start:
            return float(moment >= self.finish)
        whole = work(self.clock, self.start, self.finish)
        return work(self.clock, self.start, moment) / whole if whole else 0


def as_baseline(timing: Timing) -> Baseline:
    """An activity's dates as a baseline keeps them."""
    activity = timing.activity
    start, finish = _when(timing.start_date, timing.start_time), _when(timing.finish_date, timing.finish_time)
    return Baseline(start, finish, activity.duration, activity.cost)


def _when(day: date | None, hour: time | None) -> date | None:
    """A day with no time stands for its first or last moment, so midnight needs none."""
    return datetime.combine(day, hour) if day and hour and hour not in (time.min, time.max) else day


def stretch_of(baseline: Baseline, timeline: Timeline, clock: Clock | None) -> Stretch | None:
    """A milestone lies at the end of its day. With one date only, so does the whole activity."""
    last = baseline.finish or baseline.start
    if last is None:
        return None
    finish = timeline.closing(last, clock)
    if not (baseline.start and baseline.finish) or baseline.duration == 0:
        return Stretch(finish, finish, clock)
    return Stretch(min(timeline.opening(baseline.start, clock), finish), finish, clock)


def planned_duration(schedule: Schedule, timing: Timing) -> Number | None:
    """An activity's duration in the baseline: as stated there, else the working time between its dates."""
    baseline, network = timing.activity.baseline or Baseline(), schedule.times.network
    if baseline.duration is not None or not (baseline.start and baseline.finish and schedule.start_date):
        return baseline.duration
    stretch = stretch_of(baseline, network.timeline, network.calendars[network.index[timing.id]])
    assert stretch
    return network.timeline.amount(work(stretch.clock, stretch.start, stretch.finish), stretch.clock)

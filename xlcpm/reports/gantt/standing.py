"""How a bar stands: how much of it is done, and where the baseline had it. Times are as in `content`."""

from __future__ import annotations

from typing import NamedTuple

from xlcpm.common.exact import plain
from xlcpm.engine import Schedule
from xlcpm.engine.calendar.clocks import later, work
from xlcpm.engine.results.timings import OutlineRow, Timing


class TimeSpan(NamedTuple):
    start: float
    finish: float


def pause(schedule: Schedule, timing: Timing) -> TimeSpan | None:
    """From the end of the work that is done to the start of the rest. None for work that has not begun.

    With a status date, the done part reaches up to it. Without one, it is a share of the working time.
    """
    if timing.state != "started":
        return TimeSpan(plain(timing.ef), plain(timing.ef)) if timing.state == "finished" else None
    timeline, status = schedule.times.network.timeline, schedule.times.facts.status
    clock = timeline.clock(timing.activity.calendar)
    start, finish = (int(time * timeline.ticks) for time in (timing.es, timing.ef))
    rest = None if timing.remaining_start is None else int(timing.remaining_start * timeline.ticks)
    if status is None:
        ticks, hundredths = divmod(work(clock, start, finish) * timing.percent, 100)
        # A tick may be a whole day, of which only a part is done.
        end = (
            later(clock, start, ticks + 1) - 1 + hundredths / 100
            if hundredths
            else later(clock, start, ticks)
        )
        return TimeSpan(*[float(max(start, end) / timeline.ticks)] * 2)
    done = max(start, min(status, finish if rest is None else rest))
    waits = rest is not None and work(clock, done, rest) > 0
    return TimeSpan(done / timeline.ticks, (rest if rest is not None and waits else done) / timeline.ticks)


def baselines(schedule: Schedule) -> list[TimeSpan | None]:
    """One for each row of the outline. That of a summary spans those of its members."""
    agreed = {
        timing.id: stretch
        for timing in schedule.work
        if timing.activity.baseline and (stretch := _baseline(schedule, timing))
    }

    def of(line: OutlineRow) -> TimeSpan | None:
        if not line.group:
            return agreed.get(line.subject.id)
        known = [agreed[member] for member in line.group.members if member in agreed]
        return TimeSpan(min(s.start for s in known), max(s.finish for s in known)) if known else None

    return list(map(of, schedule.outline)) if agreed else [None] * len(schedule.outline)


def _baseline(schedule: Schedule, timing: Timing) -> TimeSpan | None:
    """A milestone, or a baseline with one date only, has no length."""
    timeline, agreed = schedule.times.network.timeline, timing.activity.baseline
    if not (agreed and timeline.start and (last := agreed.finish or agreed.start)):
        return None
    clock = timeline.clock(timing.activity.calendar)
    start, finish = timeline.opening(agreed.start or last, clock), timeline.closing(last, clock)
    duration = timing.activity.duration if agreed.duration is None else agreed.duration
    if not (agreed.start and agreed.finish) or (not duration and agreed.start == agreed.finish):
        start = finish = start if is_morning(schedule, timing) or not agreed.finish else finish
    return TimeSpan(min(start, finish) / timeline.ticks, finish / timeline.ticks)


def is_morning(schedule: Schedule, timing: Timing) -> bool:
    """Whether it is a milestone of the day that begins with it, and not of the one that ends."""
    origin, day = schedule.start_date, timing.start_date
    return bool(timing.es == timing.ef and day and origin and timing.es == (day - origin).days)

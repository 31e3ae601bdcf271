"""How many of the dates that a file had stored a schedule reproduces."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

from xlcpm.common import wording
from xlcpm.common.cells import Value
from xlcpm.engine import Schedule
from xlcpm.engine.results.timings import Timing
from xlcpm.exchange.foreign import STORED_HEADERS, StoredDates

_MINUTE = timedelta(minutes=1)


class Agreement(NamedTuple):
    """Of the unfinished activities that have such stored dates, how many there are, and which get others."""

    compared: int
    differing: Sequence[str]

    @property
    def reproduced(self) -> int:
        return self.compared - len(self.differing)


class Reproduction(NamedTuple):
    early: Agreement
    late: Agreement

    def sentence(self) -> str:
        counts = [
            f"{name} for {each.reproduced:,} of {each.compared:,}"
            for name, each in self._asdict().items()
            if each.compared
        ]
        words = (
            f"Stored dates reproduced: {', and '.join([f'{counts[0]} unfinished activities', *counts[1:]])}."
        )
        differing = list(dict.fromkeys([*self.early.differing, *self.late.differing]))
        return f"{words} They differ for {wording.listing(differing, most=5)}." if differing else words

    def as_json(self) -> dict[str, Any]:
        return {
            name: {"compared": each.compared, "reproduced": each.reproduced, "differing": each.differing}
            for name, each in self._asdict().items()
        }


def reproduction(schedule: Schedule) -> Reproduction | None:
    """None unless the table has columns of stored dates, and some unfinished activity has one."""
    table = schedule.project.table
    if not (table and schedule.start_date and set(STORED_HEADERS) & set(table.extra_headers)):
        return None
    early, late = dict[str, bool](), dict[str, bool]()
    for timing in (timing for timing in schedule.activities if timing.state != "finished"):
        cells = dict(zip(table.extra_headers, timing.activity.extras, strict=False))
        start, finish, late_start, late_finish = (_as_moment(cells.get(header)) for header in STORED_HEADERS)
        ours = dates_of(timing)
        if start and finish:
            # For work under way, P6 stores the start of what remains, and MS Project the actual start.
            starts = _is_near(start, ours.start) or _is_near(start, remaining_start(timing))
            early[timing.id] = starts and _is_near(finish, ours.finish)
        if late_start and late_finish:
            late[timing.id] = _is_near(late_start, ours.late_start) and _is_near(
                late_finish, ours.late_finish
            )
    found = (Agreement(len(own), [id_ for id_, agrees in own.items() if not agrees]) for own in (early, late))
    return Reproduction(*found) if early or late else None


def baseline_is_the_forecast(schedule: Schedule) -> bool:
    """Whether the baseline of most work that has not begun is only the stored finish of a P6 file.

    So it is with the planned dates, which stand in where such a file has no baseline.
    """
    project, table, finish = schedule.project, schedule.project.table, STORED_HEADERS[1]
    is_from_p6 = not project.rules.waits_for_future_actuals
    if not (is_from_p6 and table and finish in table.extra_headers):
        return False
    place = table.extra_headers.index(finish)
    waiting = [each for each in project.activities if each.state == "not_started"]
    alike = [each for each in waiting if each.baseline and each.baseline.finish == each.extras[place]]
    return len(alike) > len(waiting) / 2


def dates_of(timing: Timing) -> StoredDates:
    return StoredDates(
        _combined(timing.start_date, timing.start_time),
        _combined(timing.finish_date, timing.finish_time),
        _combined(timing.late_start_date, timing.late_start_time),
        _combined(timing.late_finish_date, timing.late_finish_time),
    )


def remaining_start(timing: Timing) -> datetime | None:
    return _combined(timing.remaining_start_date, timing.remaining_start_time)


def _combined(day: date | None, at: time | None) -> datetime | None:
    if day and at == time.max and day < date.max:
        return datetime.combine(day + timedelta(1), time())
    return datetime.combine(day, at or time()) if day else None


def _as_moment(value: Value) -> datetime | None:
    """A workbook gives a date and time at midnight as a plain date."""
    if isinstance(value, datetime) or not isinstance(value, date):
        return value if isinstance(value, datetime) else None
    return datetime.combine(value, time())


def _is_near(stored: datetime, ours: datetime | None) -> bool:
    return ours is not None and abs(stored - ours) <= _MINUTE

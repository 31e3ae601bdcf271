"""What was planned for an activity at some time, and what has become of it."""

from __future__ import annotations

from datetime import date
from typing import Literal, NamedTuple

from xlcpm.common.exact import Number

State = Literal["not_started", "started", "finished"]


class TypedDates(NamedTuple):
    """The Start and the Finish that were typed in a row. A finish with no time is the end of its day.

    Period numbers are kept as working time from 0: weeks 3 to 4 run from 2 to 4.
    """

    start: date | Number | None = None
    finish: date | Number | None = None


class Baseline(NamedTuple):
    """An activity as it stood in the plan that was agreed."""

    start: date | None = None
    finish: date | None = None
    duration: Number | None = None
    cost: Number | None = None


class Actuals(NamedTuple):
    """The progress of an activity, as it was reported."""

    start: date | None = None
    finish: date | None = None
    percent: Number | None = None
    """From 0 to 100."""
    remaining: Number | None = None
    status: State | None = None
    """What a word such as Done says."""
    cost: Number | None = None

    @property
    def state(self) -> State:
        """The furthest that any of the reports puts it.

        >>> Actuals(percent=40, status="not_started").state
        'started'
        """
        if self.finish or self.percent == 100 or self.status == "finished":
            return "finished"
        return "started" if self.start or self.percent or self.status == "started" else "not_started"

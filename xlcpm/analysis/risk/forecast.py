"""What a simulation hands back."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

import numpy as np

from xlcpm.analysis.risk.array_clocks import Ticks
from xlcpm.analysis.risk.runner import Amounts, Runner
from xlcpm.common.errors import InputError, Problem
from xlcpm.common.exact import exact
from xlcpm.engine import Schedule
from xlcpm.engine.results.shown_dates import LAST_DATE
from xlcpm.model import Moment
from xlcpm.model.risks import Risk, Sampling


class Planned(NamedTuple):
    """When the plan reaches something. A moment at midnight may be shown on the day before or after it."""

    moment: int
    date: date | None
    is_a_start: bool
    """Whether it belongs to the day after midnight wherever a run puts it."""


class Forecast:
    """When something is reached, over all the runs that have a schedule."""

    def __init__(self, runner: Runner, moments: Ticks, runs: int, planned: Planned) -> None:
        """`runs` counts those without a schedule too."""
        self._runner, self._moments, self._runs, self._planned = runner, np.sort(moments), runs, planned
        self._timeline = runner.fine.network.timeline

    @property
    def durations(self) -> Amounts:
        """The working time from the project's start in each run, shortest first."""
        return self._runner.working_time(self._moments)

    @property
    def mean(self) -> float:
        return float(self.durations.mean())

    def duration(self, share: float) -> float:
        """The working time that is enough in this share of the runs: 0.8 gives the P80."""
        return float(self._runner.working_time(np.array([self._moment(share)]))[0])

    def date(self, share: float) -> date | None:
        """The first day by whose end it is reached in this share of the runs, if the project has dates."""
        timeline, moment = self._timeline, self._moment(share)
        if not timeline.start:
            return None
        if moment >= timeline.ending(LAST_DATE):
            raise InputError(
                f"Some runs end after the year {LAST_DATE.year}. Check the estimates for a slip."
            )
        if moment == self._planned.moment:
            return self._planned.date
        is_a_start = self._planned.is_a_start or moment <= timeline.origin
        return timeline.date_of(moment if is_a_start else moment - 1)

    def chance(self, deadline: Moment | float) -> float:
        """The share of the runs that keep a date or a working time. One without a schedule keeps none."""
        when = deadline if isinstance(deadline, date) else exact(deadline)
        moment = min(self._timeline.ending(when), self._moments.max(initial=0))
        return int(self._moments.searchsorted(moment, "right")) / self._runs

    def _moment(self, share: float) -> int:
        return int(self._moments[_place(share, len(self._moments))])


class Influence(NamedTuple):
    """How much an activity or a risk has to do with the finish."""

    id: str
    name: str
    criticality: float | None
    """The share of the runs in which an activity is critical. A risk has none."""
    cruciality: float
    """The correlation of its duration, or of a risk's delay, with the project's. 0 where either is fixed."""
    risk: Risk | None = None


@dataclass(frozen=True)
class Simulation:
    schedule: Schedule = field(repr=False)
    """The plan, with the durations as they were typed."""
    sampling: Sampling
    unsettled: int
    """In how many runs a loop cannot settle, so that they have no schedule."""
    finish: Forecast = field(repr=False)
    target: Moment
    """The deadline, or else the planned finish."""
    chance: float
    """That of keeping the target."""
    budget_chance: float | None
    joint_chance: float | None
    """With a budget, the chance of keeping it, and that of keeping both it and the target."""
    costs: Amounts = field(repr=False)
    """What each run that has a schedule costs, the cheapest first."""
    milestones: Mapping[str, Forecast] = field(repr=False)
    """By ID. Those that have been reached are left out."""
    activities: Sequence[Influence] = field(repr=False)
    risks: Sequence[Influence] = field(repr=False)
    """Those that can still strike."""
    warnings: Sequence[Problem] = field(repr=False)

    def cost(self, share: float) -> float:
        """The money that is enough in this share of the runs."""
        return float(self.costs[_place(share, len(self.costs))])


def _place(share: float, runs: int) -> int:
    """Where, among so many sorted runs, the first stands with which this share of them is reached."""
    if not 0 <= share <= 1:
        raise InputError(f"the share cannot be {share}. Give one from 0 to 1, such as 0.8.")
    return max(0, math.ceil(exact(share) * runs) - 1)

"""Schedules the work that remains for many sets of durations at once.

*Work* is what has a duration: an activity, or an arc of an event network. Both go by their numbers.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from xlcpm.analysis.risk.array_clocks import Ticks
from xlcpm.analysis.risk.array_times import ArrayTimes, Template
from xlcpm.analysis.risk.batch import Batch, Mask, Switch
from xlcpm.common.exact import Number, exact
from xlcpm.engine import Schedule
from xlcpm.engine.calendar.clocks import Clock
from xlcpm.engine.cpm.network import FINISH, end_of
from xlcpm.engine.cpm.times import Times
from xlcpm.engine.results.timings import is_critical
from xlcpm.model import Activity, Link, Project, TypedDates
from xlcpm.model.joins import Members, has_shares

Amounts = NDArray[np.float64]
"""A number for each run. A length of time is in the project's unit."""

_Record = TypeVar("_Record", Activity, Link, Project)

_FINE_TICKS = 2**24
"""Draws lie on a grid with at least so many ticks to the day, which is some milliseconds."""
_MOST_TICKS = 2**32
"""With more to the day, the times of a long project would not fit into 64 bits."""
_ROUNDED_TO = 36_036_000
"""Thousandths, and all fractions down to sixteenths, are whole numbers of these parts."""
_NO_HORIZON = 10**18


class Work(NamedTuple):
    number: int
    activity: Activity
    remaining: float
    """How much of it is left in the plan."""
    can_change: bool
    """False for what is finished, and for a level of effort."""


class Results(NamedTuple):
    """What some runs came to. Moments are on the grid of `Runner.fine`."""

    failed: Mask
    ends: Ticks
    finishes: Ticks
    """A row for each of the activities that were asked for."""
    critical: NDArray[np.int64]
    """For each piece of work, in how many of the runs that have a schedule it is critical."""
    pinned: dict[int, Mask]
    """By activity, the runs in which it keeps a fixed date although its links ask for a later one."""
    given_up: dict[int, Mask]
    """By planned arc, the runs that leave a maximum lag out, as the work that remains does not fit it."""
    stuck: set[int]
    """The activities in the loops that fail to settle in some run."""


class Runner:
    """The engine counts in the coarsest ticks that make all durations whole, and a tick can move a date.

    So a run whose durations are whole on the plan's grid is scheduled on that, and any other on a fine one.
    """

    def __init__(self, schedule: Schedule) -> None:
        self._stated, times = schedule.project, schedule.times
        if times.network.timeline.ticks > _MOST_TICKS:
            times = Times(_rounded(times.planned.project))
        self._coarse, self._is_network = Template(times), self._stated.event_network
        ticks = times.network.timeline.ticks
        # A horizon that no run reaches, and that is whole only on the fine grid, puts the engine on that.
        horizon = _NO_HORIZON + Fraction(1, ticks * 2 ** (_FINE_TICKS // ticks).bit_length())
        self.fine = Template(Times(replace(times.planned.project, horizon=horizon)))
        self.work = list(self._arcs(schedule) if self._is_network else self._activities())

    def run(
        self, size: int, lengths: Mapping[int, Amounts], watched: Sequence[int] = (), floats: bool = True
    ) -> Results:
        """`lengths` are the remaining durations that differ from the plan, by the number of the work."""
        results = Results(
            np.zeros(size, bool),
            np.zeros(size, np.int64),
            np.zeros((len(watched), size), np.int64),
            np.zeros(len(self.work), np.int64),
            defaultdict(lambda: np.zeros(size, bool)),
            defaultdict(lambda: np.zeros(size, bool)),
            set(),
        )
        is_whole = self._are_whole(size, lengths)
        for template, chosen in ((self._coarse, is_whole), (self.fine, ~is_whole)):
            if not chosen.any():
                continue
            own = lengths if chosen.all() else {number: each[chosen] for number, each in lengths.items()}
            times = ArrayTimes(template, self._batch(template, int(chosen.sum()), own))
            finer = self.fine.network.timeline.ticks // template.network.timeline.ticks
            results.failed[chosen], results.ends[chosen] = times.failed, times.end * finer
            for row, v in zip(results.finishes, watched, strict=True):
                row[chosen] = times.early[end_of(v, FINISH)] * finer
            for arc, is_broken in times.broken.items():
                results.pinned[template.network.targets[arc]][chosen] |= is_broken & ~times.failed
            for arc, runs in times.given_up.items():
                results.given_up[template.remainder.planned_arcs[arc]][chosen] |= runs & ~times.failed
            results.stuck.update(*(loop.members for loop in times.early.failed_loops))
            if floats:
                results.critical[:] += np.fromiter(self._count_critical(times), np.int64)
        return results

    def working_time(self, moments: Ticks) -> Amounts:
        """The work on the default calendar from the project's start to each moment."""
        timeline, worked = self.fine.network.timeline, self.fine.clocks.worked
        done = worked(timeline.default, moments) - worked(timeline.default, np.array([timeline.origin]))
        return done / _ticks_in_one(self.fine, timeline.default)

    def most_ticks(self, lengths: Mapping[int, float]) -> float:
        """How far the end could move if these lengths all lay on one path."""
        return sum(self._unit(self.fine, number) * length for number, length in lengths.items())

    def _activities(self) -> Iterator[Work]:
        network, passive = self.fine.network, self.fine.plan.passive
        for v, activity in enumerate(network.project.activities[: network.size]):
            yield Work(v, activity, network.durations[v] / self._unit(self.fine, v), v not in passive)

    def _arcs(self, schedule: Schedule) -> Iterator[Work]:
        network = self.fine.network
        arcs = (arc for arc in range(network.link_count) if not network.is_maximum(arc))
        for arc, timing in zip(arcs, schedule.work, strict=True):
            yield Work(arc, timing.activity, float(timing.activity.duration), True)

    def _count_critical(self, times: ArrayTimes) -> Iterator[int]:
        float_of: Any = times.arc_float if self._is_network else times.total_float
        counts = ~times.failed
        for work in self.work:
            yield int(np.count_nonzero(is_critical(float_of(work.number)) & counts)) if work.can_change else 0

    def _unit(self, template: Template, number: int) -> float:
        network = template.network
        return _ticks_in_one(
            template, network.link_clock(number) if self._is_network else network.calendars[number]
        )

    def _are_whole(self, size: int, lengths: Mapping[int, Amounts]) -> Mask:
        is_whole, coarse = np.ones(size, bool), self._coarse
        for number, amounts in lengths.items():
            shares = (share for _, share in self._shares.get(number, ()))
            for factor in (1.0, *shares):
                ticks = amounts * (factor * self._unit(coarse, number))
                is_whole &= np.isclose(ticks, np.rint(ticks), rtol=1e-14, atol=0)
            if not is_whole.any():
                break
        return is_whole

    def _batch(self, template: Template, size: int, lengths: Mapping[int, Amounts]) -> Batch:
        network = template.network
        ticks = {number: _whole(each * self._unit(template, number)) for number, each in lengths.items()}
        if self._is_network:
            dummies = (arc for arc in ticks if not network.lags[arc])
            return Batch(
                size, {}, ticks, {}, {a: Switch(ticks[a] > 0, network.link_clock(a)) for a in dummies}
            )
        switches = {
            v: Switch(drawn == 0, None) if network.durations[v] else Switch(drawn > 0, network.calendars[v])
            for v, drawn in ticks.items()
            if network.calendars[v] and not (network.durations[v] and drawn.all())
        }
        lags = {}
        for v in lengths.keys() & self._shares:
            growth = lengths[v] - self.work[v].remaining
            for arc, share in self._shares[v]:
                clock = template.plan.planned.link_clock(network.link_number(arc))
                lags[arc] = network.lags[arc] + _whole(growth * (share * _ticks_in_one(template, clock)))
        return Batch(size, ticks, lags, switches, {})

    @cached_property
    def _shares(self) -> dict[int, list[tuple[int, float]]]:
        """By activity, the arcs whose lags are shares of its duration. Started work keeps its lags."""
        stated, network = self._stated, self.fine.network
        if not has_shares(stated.stated_links):
            return {}
        summaries, choices = Members.of(stated.activities, stated.groups)
        most = {
            (predecessor, successor, link.type): link.max_lag_share
            for link in stated.stated_links
            if link.max_lag_share is not None
            for predecessor in choices.get(link.predecessor, [link.predecessor])
            for successor in (summaries | choices).get(link.successor, [link.successor])
        }
        found: dict[int, list[tuple[int, float]]] = {}
        for arc in range(len(network.lags)):
            link = network.link(arc)
            v, leads_on = network.index[link.predecessor], arc < network.link_count
            share = link.share if leads_on else most.get((link.predecessor, link.successor, link.type))
            if share and network.durations[v] and v not in self.fine.plan.facts.resumes:
                found.setdefault(v, []).append((arc, float(share if leads_on else -share)))
        return found


def _ticks_in_one(template: Template, clock: Clock | None) -> float:
    return float(clock.unit) if clock else template.elapsed_unit


def _whole(ticks: Amounts) -> Ticks:
    return np.rint(ticks).astype(np.int64)


def _rounded(project: Project) -> Project:
    """The project without the last of the fifteen digits that a formula's result may have."""

    def near(value: Any) -> Any:
        is_amount = isinstance(value, Number | float)
        return exact(Fraction(round(value * _ROUNDED_TO), _ROUNDED_TO)) if is_amount else value

    def with_near(record: _Record, *fields: str) -> _Record:
        return replace(record, **{field: near(getattr(record, field)) for field in fields})

    def rounded(activity: Activity) -> Activity:
        return replace(
            with_near(activity, "duration", "not_before", "deadline", "delay"),
            actuals=activity.actuals and activity.actuals._replace(remaining=near(activity.remaining)),
            constraints=[each._replace(when=near(each.when)) for each in activity.constraints],
            typed=activity.typed and TypedDates(*map(near, activity.typed)),
        )

    activities = list(map(rounded, project.activities))
    links = [with_near(link, "lag", "max_lag") for link in project.links]
    return replace(with_near(project, "deadline"), activities=activities, links=links, horizon=None)

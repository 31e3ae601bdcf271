"""One project without choices: the search for its levelling, and the engine's check of what was found."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime
from functools import cached_property
from itertools import chain
from typing import NamedTuple, TypeVar

from xlcpm.analysis.levelling.crew_calendars import on_crew_calendars
from xlcpm.analysis.levelling.pursuit import Pursuit
from xlcpm.analysis.levelling.sequencing import Sequencing
from xlcpm.analysis.levelling.serial import SerialPass
from xlcpm.analysis.levelling.translation import Translation
from xlcpm.analysis.levelling.usage import overloaded
from xlcpm.common.errors import InfeasibleError, Problem
from xlcpm.common.exact import Number, exact
from xlcpm.engine import Schedule
from xlcpm.engine.cpm.expansion import expand
from xlcpm.engine.cpm.network import FINISH, START, activity_at, end_of, side_of
from xlcpm.engine.cpm.times import Times
from xlcpm.engine.results.differences import typed_date_cautions
from xlcpm.model import Activity, Group, Link, Project
from xlcpm.model.actuals import Actuals
from xlcpm.model.deferred import column
from xlcpm.model.records import Moment

_Constrained = TypeVar("_Constrained", Activity, Group)


class ResourceWait(NamedTuple):
    """An activity that starts later than its links allow, because others hold a resource until then."""

    activity: Activity
    length: Number
    """In working time on its own calendar."""
    resource: str
    holders: Sequence[Activity]


class Checked(NamedTuple):
    schedule: Schedule
    order: Sequence[Link]
    waits: Sequence[ResourceWait]


class _LevelledSchedule(Schedule):
    @cached_property
    def warnings(self) -> list[Problem]:
        """That work has left its typed dates is no cause for a warning here. It is what was asked for."""
        expected = list(typed_date_cautions(self))
        return [warning for warning in super().warnings if warning not in expected]


class Candidate:
    def __init__(self, stated: Project) -> None:
        """Raises InfeasibleError if the project has no schedule even with no limit on its resources."""
        self.stated = stated
        self._direct_cost = sum(map(exact, column(stated.activities, "cost")))
        self._project = on_crew_calendars(replace(stated, horizon=None))
        self._early = as_early_as_possible(self._project)
        self.translation = translation = Translation(Times(expand(self._early)))
        self.pursuit = Pursuit(translation.workload, translation.units(translation.times.end))
        self.pursuit.evolve(1)

    @property
    def best(self) -> Candidate | None:
        """Itself, once it has a schedule. A search among variants has a `best` and a `bound` too."""
        return self if self.pursuit.best else None

    @property
    def end(self) -> Number | float:
        """That of the best schedule so far, in elapsed days. It is infinite while there is none."""
        return self.translation.days(self.pursuit.best.end) if self.pursuit.best else math.inf

    @property
    def bound(self) -> Number | float:
        bound = self.pursuit.bound
        return bound if bound == math.inf else self.translation.days(math.ceil(bound))

    @property
    def cost(self) -> Number:
        """That of the best schedule so far. While there is none, it is the least that one could cost."""
        return self.cost_by(self.end if self.pursuit.best else self.bound)

    def cost_by(self, end: Number | float) -> Number:
        """What the work costs with its overhead, if it ends after so many elapsed days."""
        duration = self.translation.duration(exact(end)) if math.isfinite(end) else 0
        return exact(self._direct_cost + exact(self.stated.overhead) * max(0, duration))

    def run(self, meanwhile: Callable[[], None]) -> None:
        self.pursuit.run(meanwhile)

    def checked(self) -> Checked | None:
        """The best proposal as the engine schedules it; None if there is none, or the engine finds fault."""
        if (best := self.pursuit.best) is None:
            return None
        translation, workload, size = self.translation, self.pursuit.workload, len(self.stated.activities)
        starts = best.starts if best.is_packed else SerialPass(workload).pulled_forward(best.starts)
        result = None
        holds: Mapping[int, Moment] = {}
        # Work that maximum lags tie together can move earlier as a whole, and so make room for more.
        while True:
            sequencing = Sequencing(workload, starts)
            order = list(self._links(sequencing))
            schedule = self._schedule(self._early, order)
            if schedule is None and result is None:
                holds = self._holds(sequencing)
                schedule = self._schedule(_held_back(self._early, holds), order)
            if schedule is None:
                break
            result = Checked(schedule, order, list(self._waits(sequencing)))
            found = translation.units_in(schedule.times)[START::2][:size]
            if holds or sum(found) >= sum(starts[:size]):
                break
            starts = SerialPass(workload).pulled_forward([*found, *starts[size:]])
        if result and self._early is not self._project:
            late = self._schedule(_held_back(self._project, holds), result.order)
            return result._replace(schedule=late or result.schedule)
        return result

    def _holds(self, sequencing: Sequencing) -> dict[int, Moment]:
        """The proposed starts of the work that takes turns with a resource.

        It may fit only where one activity falls into the days off of another, and no link can say that.
        """
        timeline, times, holds = self.translation.times.network.timeline, sequencing.times, {}
        turns = (
            each
            for each in sequencing.handovers
            if times[end_of(each.giver, FINISH)] > times[end_of(each.taker, START)]
        )
        for v in chain.from_iterable(turns):
            moment = self.translation.moment(times[end_of(v, START)])
            ways: list[Moment] = [timeline.working_days(moment)]
            if timeline.start:
                day = timeline.date_of(moment)
                ways.insert(0, datetime.combine(day, timeline.time_of(moment)) if timeline.has_hours else day)
            holds[v] = min(ways, key=lambda when: abs(timeline.beginning(when) - moment))
        return holds

    def _links(self, sequencing: Sequencing) -> Iterator[Link]:
        """No link holds up a start that has happened, so the rest of such work is held by its finish."""
        translation, times, project = self.translation, sequencing.times, self._project
        for giver, taker in sequencing.handovers:
            before, after = project.activities[giver], project.activities[taker]
            finish, start = times[end_of(giver, FINISH)], times[end_of(taker, START)]
            lag = -translation.amount(taker, start, max(start, finish))
            has_started = taker in translation.times.facts.resumes
            lag += after.remaining if has_started else 0
            calendar = (after.calendar or project.default_calendar) if lag else None
            yield Link(before.id, after.id, "FF" if has_started else "FS", lag, calendar=calendar)

    def _waits(self, sequencing: Sequencing) -> Iterator[ResourceWait]:
        translation, activities = self.translation, self.stated.activities
        for v, ready, resource, holders in sequencing.hindrances:
            length = translation.amount(v, ready, sequencing.times[end_of(v, START)])
            name = translation.crews[resource].resource.name
            yield ResourceWait(activities[v], length, name, [activities[each] for each in holders])

    def _schedule(self, project: Project, order: Sequence[Link]) -> Schedule | None:
        """New links would change the engine's guesses at missing actual dates. Those are then stated."""
        before, links = self.translation.times, [*project.stated_links, *order]
        attempts: list[Callable[[], Project]] = [lambda: project, lambda: _with_guesses(project, before)]
        for attempt in attempts[: 1 + bool(before.facts.guessed)]:
            with suppress(InfeasibleError):
                schedule = _LevelledSchedule(attempt().with_links(links), copy=False)
                if self._is_sound(schedule.times):
                    return schedule
        return None

    def _is_sound(self, after: Times) -> bool:
        before = self.translation.times
        best, timeline = self.pursuit.best, after.network.timeline
        return (
            best is not None
            and self.translation.units_at(timeline.days(after.end)) <= best.end
            and _history(after) == _history(before)
            and len(after.broken_arcs) <= len(before.broken_arcs)
            and len(after.broken_maxima) <= len(before.broken_maxima)
            and not any(overloaded(after))
        )


def without_delays(project: Project) -> Project:
    """The project without what an earlier levelling in another program has left in it."""
    if not any(column(project.activities, "delay")):
        return project
    activities = [replace(activity, delay=0) for activity in project.activities]
    return replace(project, activities=activities).with_links(project.stated_links)


def as_early_as_possible(project: Project) -> Project:
    """The project with no work that wants to be late. That is put off once the order has been settled."""

    def eager(rows: Sequence[_Constrained]) -> list[_Constrained]:
        return [
            replace(row, constraints=[each for each in row.constraints if each.type != "as_late_as_possible"])
            for row in rows
        ]

    stated = (*column(project.activities, "constraints"), *column(project.groups, "constraints"))
    if all(each.type != "as_late_as_possible" for own in stated for each in own):
        return project
    changed = replace(project, activities=eager(project.activities), groups=eager(project.groups))
    return changed.with_links(project.stated_links)


def _held_back(project: Project, holds: Mapping[int, Moment]) -> Project:
    activities = list(project.activities)
    for v, when in holds.items():
        activities[v] = replace(activities[v], not_before=when)
    return replace(project, activities=activities).with_links(project.stated_links)


def _history(times: Times) -> dict[int, date]:
    """The day of each end that has happened."""
    date_of = times.network.timeline.date_of
    return {end: date_of(moment - side_of(end)) for end, moment in times.facts.moments.items()}


def _with_guesses(project: Project, times: Times) -> Project:
    timeline, activities, days = times.network.timeline, list(project.activities), _history(times)
    for end in times.facts.guessed:
        v, when = activity_at(end), days[end]
        if timeline.has_hours and (moment := times.facts.moments[end]) % timeline.ticks:
            when = datetime.combine(when, timeline.time_of(moment))
        actuals = activities[v].actuals or Actuals()
        stated = actuals._replace(start=when) if side_of(end) == START else actuals._replace(finish=when)
        activities[v] = replace(activities[v], actuals=stated)
    return replace(project, activities=activities)

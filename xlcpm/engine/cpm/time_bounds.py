"""What holds single ends in place: the project's start, the status date, constraints and typed dates."""

from __future__ import annotations

from itertools import compress, count
from typing import NamedTuple, cast

from xlcpm.common.cells import Cell
from xlcpm.engine.calendar.clocks import Clock, later, sooner
from xlcpm.engine.cpm.facts import Facts
from xlcpm.engine.cpm.network import FINISH, START, Network, activity_at, end_of, side_of
from xlcpm.model import Constraint, Moment
from xlcpm.model.deferred import column, stated


class _Meaning(NamedTuple):
    side: int
    no_earlier: bool = False
    no_later: bool = False
    is_mandatory: bool = False


_MEANINGS = {
    "start_by": _Meaning(START, no_later=True),
    "start_on": _Meaning(START, no_earlier=True, no_later=True),
    "must_start": _Meaning(START, is_mandatory=True),
    "finish_not_before": _Meaning(FINISH, no_earlier=True),
    "finish_by": _Meaning(FINISH, no_later=True),
    "finish_on": _Meaning(FINISH, no_earlier=True, no_later=True),
    "must_finish": _Meaning(FINISH, is_mandatory=True),
}


class DueDate(NamedTuple):
    """A moment after which a constraint does not want an end to lie."""

    end: int
    moment: int
    cell: Cell | None


class TimeBounds:
    """All that the passes need to know besides the network. The tables go by ends, and hold moments."""

    def __init__(self, network: Network, facts: Facts) -> None:
        self._network, self._facts, timeline = network, facts, network.timeline
        self.origin = timeline.origin if facts.now is None else max(timeline.origin, facts.now)
        """When work starts at the earliest."""
        self.earliest = {end_of(v, START): at for v, at in facts.resumes.items() if at != self.origin}
        """No early time lies before these. That of a start takes the place of the origin."""
        self.latest: dict[int, int] = {}
        """No late time lies after these."""
        self.caps: dict[int, int] = {}
        """No link pushes an early time beyond these."""
        self.fixed: set[int] = set()
        """The ends that no link moves, early or late. Each is in all three of the tables."""
        self.as_late_as_possible: set[int] = set()
        """The activities that want to be. Once `Times` has moved them, `earliest` holds them there."""
        self.deadlines: dict[int, int] = {}
        """By activity, the deadlines of unfinished work."""
        self.due_dates: list[DueDate] = []

        project = network.project
        for v, when in stated(column(project.activities, "not_before")).items():
            if v not in facts.resumes:
                moment = timeline.beginning(when, project.cell_of(project.activities[v], "not_before"))
                self.no_earlier(end_of(v, START), moment)
        for v, when in stated(column(project.activities, "deadline")).items():
            if v not in facts.finished:
                self.deadlines[v] = timeline.ending(when, project.cell_of(project.activities[v], "deadline"))
                self.no_later(end_of(v, FINISH), self.deadlines[v])
        mandatory = [each for v, own in self._constraints() for each in self._apply(v, own)]
        for due in mandatory:
            self.pin(due.end, max(due.moment, self.origin) if side_of(due.end) == START else due.moment)
            self.latest[due.end] = due.moment
            self.fixed.add(due.end)

    def no_earlier(self, end: int, moment: int) -> None:
        known = self.earliest.get(end, self.origin if side_of(end) == START else moment)
        self.earliest[end] = max(known, moment)

    def no_later(self, end: int, moment: int) -> None:
        self.latest[end] = min(self.latest.get(end, moment), moment)

    def pin(self, end: int, moment: int) -> None:
        """Puts the early time of an end there, whatever else bounds its activity from below."""
        for side in (START, FINISH):
            self.earliest.pop(end_of(activity_at(end), side), None)
            self.caps.pop(end_of(activity_at(end), side), None)
        self.earliest[end] = self.caps[end] = moment
        self.as_late_as_possible.discard(activity_at(end))

    def _constraints(self) -> list[tuple[int, Constraint]]:
        own = column(self._network.project.activities, "constraints")
        return [(v, each) for v in compress(count(), own) if v not in self._facts.finished for each in own[v]]

    def _apply(self, v: int, constraint: Constraint) -> list[DueDate]:
        """Returns what is mandatory, as that must come last. Started work keeps only its latest finish."""
        project, has_started = self._network.project, v in self._facts.resumes
        if constraint.type == "as_late_as_possible" and not has_started:
            self.as_late_as_possible.add(v)
        meaning = _MEANINGS.get(constraint.type)
        if meaning is None or (has_started and (meaning.side == START or not meaning.no_later)):
            return []
        cell = constraint.cell or project.cell_of(project.activities[v], "constraint_date")
        end, when = end_of(v, meaning.side), cast(Moment, constraint.when)
        first, last = (self._starts if meaning.side == START else self._finishes)(v, when, cell)
        if constraint.type == "start_by" and not self._network.durations[v]:
            last = self._network.timeline.ending(when)  # A milestone keeps its day up to the end of it.
        if meaning.is_mandatory:
            moment = first if meaning.side == START else self._where_work_can(end, last)
            self.due_dates.append(DueDate(end, moment, cell))
            return self.due_dates[-1:]
        if meaning.no_earlier and not has_started:
            self.no_earlier(end, first)
        if meaning.no_later:
            self.no_later(end, last)
            self.due_dates.append(DueDate(end, last, cell))
            if project.rules.constraints_break_links:
                self.caps[end] = self._where_work_can(end, self.latest[end])
        return []

    def _clock(self, v: int) -> Clock | None:
        return self._network.calendars[v] if self._network.durations[v] else None

    def _where_work_can(self, end: int, moment: int) -> int:
        """The same working time, as a moment at which the end can lie."""
        return (sooner if side_of(end) == START else later)(self._clock(activity_at(end)), moment, 0)

    def _starts(self, v: int, when: Moment, cell: Cell | None) -> tuple[int, int]:
        """The first start that is not too early, and the last that is not too late."""
        timeline, clock = self._network.timeline, self._clock(v)
        first = sooner(clock, timeline.opening(when, self._network.calendars[v], cell), 0)
        if clock is None or not timeline.is_whole_day(when):
            return first, first
        return first, timeline.last_days_start(timeline.ending(when), clock)

    def _finishes(self, v: int, when: Moment, cell: Cell | None) -> tuple[int, int]:
        """The first finish that is not too early, and the last that is not too late."""
        timeline, clock = self._network.timeline, self._clock(v)
        last = timeline.closing(when, self._network.calendars[v], cell)
        if clock is None or not timeline.is_whole_day(when):
            return later(clock, last, 0), last
        return timeline.next_days_finish(timeline.beginning(when), clock), last

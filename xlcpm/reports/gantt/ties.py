"""The links that a Gantt chart draws, between its rows."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cache, cached_property
from itertools import islice
from typing import NamedTuple

from xlcpm.engine import Schedule
from xlcpm.engine.results.drivers import Driver, Drivers
from xlcpm.model.joins import Members

MOST_LINKS = 400
"""With more than these, only the driving links are drawn."""
MOST_DRIVING = 20_000
MOST_DRIVERS = 400
"""Of one activity. Each row of a summary can drive each row of another, which may make millions."""


class RowLink(NamedTuple):
    """A link as it was stated, so that one between two summaries is one arrow."""

    before: int
    after: int
    """Both are places in the schedule's outline."""
    type: str
    driving: bool
    critical: bool
    has_maximum: bool = False


class DrivingRows(NamedTuple):
    rows: list[int]
    """They are places in the schedule's outline."""
    are_all: bool


class Ties:
    def __init__(self, schedule: Schedule) -> None:
        self._schedule = schedule
        self._is_of_arcs = schedule.project.event_network

    @cached_property
    def are_few(self) -> bool:
        """Whether all are drawn, and not only those that drive."""
        links = self._between_arcs() if self._is_of_arcs else self._schedule.project.stated_links
        return len(list(islice(links, MOST_LINKS + 1))) <= MOST_LINKS

    @cached_property
    def drawn(self) -> list[RowLink]:
        """The critical ones come last, so that they lie on top."""
        ties = self._between_arcs() if self._is_of_arcs else self._between_rows()
        kept = islice((tie for tie in ties if tie.driving or self.are_few), MOST_DRIVING)
        return sorted(kept, key=lambda tie: tie.critical)

    def driving_rows(self) -> list[DrivingRows]:
        """For each row, the activities that drive it. A summary's are those of its finish."""
        outline = self._schedule.outline
        found: list[set[int]] = [set() for _ in outline]
        if self._is_of_arcs:
            for tie in self.drawn:
                found[tie.after] |= {tie.before} if tie.driving else set()
            return [DrivingRows(sorted(rows), are_all=True) for rows in found]
        network, cut_short = self._schedule.times.network, set()
        for row, (timing, group) in enumerate(outline):
            if timing and group:
                members = (self._schedule[id_] for id_ in self._members.summaries.get(group.id, ()))
                found[row] = {self._rows[member.id] for member in members if member.ef == timing.ef}
            elif timing:
                for driver in self._drivers.of(network.index[timing.id]):
                    place = self._rows[network.ids[driver.activity]]
                    if len(found[row]) == MOST_DRIVERS and place not in found[row]:
                        cut_short.add(row)
                        break
                    found[row].add(place)
        return [DrivingRows(sorted(rows), row not in cut_short) for row, rows in enumerate(found)]

    @cached_property
    def _drivers(self) -> Drivers:
        return Drivers(self._schedule.times)

    @cached_property
    def _members(self) -> Members:
        return Members.of(self._schedule.project.activities, self._schedule.project.groups)

    @cached_property
    def _rows(self) -> dict[str, int]:
        """The row of each name that a link may have. An activity's ID wins over a summary's."""
        lines = list(enumerate(self._schedule.outline))
        rows = {line.group.id: row for row, line in lines if line.group and line.timing}
        rows |= {line.subject.id: row for row, line in lines if not line.group}
        return {choice: rows[ids[0]] for choice, ids in self._members.choices.items()} | rows

    def _between_rows(self) -> Iterator[RowLink]:
        schedule, rows, summaries = self._schedule, self._rows, self._members.summaries
        index, on_paths = schedule.times.network.index, schedule.on_critical_paths

        @cache
        def activities(name: str) -> Collection[int]:
            return {index[id_] for id_ in summaries.get(name) or [schedule.outline[rows[name]].subject.id]}

        @cache
        def drivers(activity: int) -> Collection[Driver]:
            return set(self._drivers.of(activity))

        def driven(name: str, by: str, type_: str) -> list[int]:
            """The activities that a link drives. Those before a summary may be too many to keep."""
            among, others = activities(name), activities(by)
            if name in summaries or by in summaries:
                return [v for v in among if any(each.activity in others for each in self._drivers.of(v))]
            return [v for v in among if any(Driver(other, type_) in drivers(v) for other in others)]

        for link in schedule.project.stated_links:
            if link.predecessor in rows and link.successor in rows:
                held = driven(link.successor, link.predecessor, link.type)
                if link.has_maximum:
                    held += driven(link.predecessor, link.successor, link.type[::-1])
                is_critical = any(v in on_paths for v in held)
                ends = rows[link.predecessor], rows[link.successor]
                yield RowLink(*ends, link.type, bool(held), is_critical, link.has_maximum)

    def _between_arcs(self) -> Iterator[RowLink]:
        """Each arc of an event network follows those that lead to its first event."""
        work = self._schedule.work
        arcs = [link for link in self._schedule.project.links if link.lag >= 0]
        entering: dict[str, list[int]] = defaultdict(list)
        for row, arc in enumerate(arcs):
            entering[arc.successor].append(row)
        for after, arc in enumerate(arcs):
            for before in entering[arc.predecessor]:
                drives = not work[before].free_float
                yield RowLink(
                    before, after, "FS", drives, drives and work[before].critical and work[after].critical
                )

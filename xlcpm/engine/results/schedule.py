"""A schedule as its users see it. Each part is worked out when it is first asked for."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from datetime import date, time
from functools import cached_property
from itertools import count, islice
from typing import Literal

from xlcpm.common.errors import InputError, Problem
from xlcpm.common.exact import Number
from xlcpm.engine.cpm.expansion import Expansion, expand
from xlcpm.engine.cpm.times import Times
from xlcpm.engine.results import hindsight, shown_dates
from xlcpm.engine.results.cautions import cautions
from xlcpm.engine.results.differences import typed_date_cautions
from xlcpm.engine.results.paths import Driving
from xlcpm.engine.results.summary_rows import summary_timing
from xlcpm.engine.results.timings import OutlineRow, Timing, activity_timings, arc_timings
from xlcpm.engine.results.waits import Loop, describe_loops
from xlcpm.model import Link, Project

MOST_PATHS = 100


class Schedule:
    """Early and late times, floats and critical paths. `schedule["A"]` is the timing of activity A."""

    def __init__(self, project: Project, *, copy: bool = True) -> None:
        """It keeps a copy of the project. A caller that will not change the project can spare it that."""
        expanded = expand(project)
        self.project = project.snapshot() if copy else project
        self.times = Times(self.project if expanded is project else expanded.snapshot() if copy else expanded)
        """The engine's own view, in ticks. Not part of the public API."""
        self._timeline = self.times.network.timeline
        self._time = self._timeline.working_days if self._timeline.counts_work else self._timeline.days
        self._refuse_self_links()
        shown_dates.check_range(self.times)

    def __getitem__(self, activity_id: str) -> Timing:
        return self.activities[self.times.network.index[activity_id]]

    def __repr__(self) -> str:
        return f"<Schedule of {self.times.network.size} activities, duration {self.duration}>"

    @property
    def time_basis(self) -> Literal["calendar", "working"]:
        """What `end` and the early and late times count. It is calendar days where a start was given."""
        return "calendar" if self.start_date and self._time == self._timeline.days else "working"

    @cached_property
    def on_the_calendar(self) -> Schedule:
        """The same schedule, with `end` and the early and late times in elapsed days from its first day."""
        if self._time == self._timeline.days:
            return self
        view = object.__new__(Schedule)
        view.project, view.times = self.project, self.times
        view._timeline, view._time = self._timeline, self._timeline.days
        return view

    @property
    def end(self) -> Number:
        """The latest early finish."""
        return self._time(self.times.end)

    @property
    def duration(self) -> Number:
        """The working time up to the end, on the default calendar."""
        return self._timeline.working_days(self.times.end)

    @property
    def start_date(self) -> date | None:
        return self._timeline.start

    @cached_property
    def finish_date(self) -> date | None:
        return self.start_date and max(row.finish_date or date.min for row in self.ending_work)

    @property
    def finish_time(self) -> time | None:
        """The time of day on `finish_date`, where a calendar has hours."""
        last = (row.finish_time for row in self.ending_work if row.finish_date == self.finish_date)
        return max(filter(None, last), default=None) if self._timeline.has_hours else None

    @cached_property
    def activities(self) -> list[Timing]:
        """In the order of the input. For an event network these are the events."""
        return activity_timings(self.times, self._time)

    @property
    def ending_work(self) -> list[Timing]:
        """The activities that can end the project. A level of effort drives nothing, and may outlast it."""
        outlasting = self.times.remainder.efforts - self.times.facts.finished
        return [row for v, row in enumerate(self.activities) if v not in outlasting] or self.activities

    @property
    def total_floats(self) -> Sequence[Number]:
        """In the order of the input, without the cost of making `activities`."""
        return self._amounts(self.times.total_floats)

    @property
    def free_floats(self) -> Sequence[Number]:
        return self._amounts(self.times.free_floats)

    @cached_property
    def work(self) -> list[Timing]:
        """The rows of the user's table that are work: the activities, or the arcs of an event network."""
        if self.project.event_network:
            return arc_timings(self.times, self._time, self.activities)
        return self.activities

    @cached_property
    def outline(self) -> list[OutlineRow]:
        """`work` with the summary rows and headings in their places."""
        lines = [OutlineRow(timing) for timing in self.work]
        if not self.project.groups:
            return lines
        for group in self.project.groups:
            lines.append(OutlineRow(summary_timing(self.times, group, self.activities), group))
        if all(line.subject.cell for line in lines):
            return sorted(lines, key=lambda line: line.subject.cell or ())
        return sorted(lines, key=self._place)

    @property
    def critical_paths(self) -> list[list[str]]:
        """Each a list of IDs; `MOST_PATHS` of them at most."""
        return self._paths[:MOST_PATHS]

    @property
    def has_more_paths(self) -> bool:
        return len(self._paths) > MOST_PATHS

    @cached_property
    def critical_links(self) -> frozenset[int]:
        """The positions in `links()` of the links on any critical path, listed or not."""
        return frozenset(position for position, (_, critical) in enumerate(self.links()) if critical)

    def links(self, among: Collection[str] | None = None) -> Iterator[tuple[Link, bool]]:
        """One link for each pair of activities, or of those `among`, and whether it is on a critical path."""
        network, driving = self.times.network, self._driving
        onward = dict(zip(network.link_numbers[: network.link_count], count()))
        back = dict(zip(network.link_numbers[network.link_count :], count(network.link_count)))
        for link, number in self.expansion.pairs(among):
            leads = number in onward and driving.drives(onward[number], network.index[link.predecessor])
            yield (
                link,
                leads or (number in back and driving.drives(back[number], network.index[link.successor])),
            )

    @cached_property
    def out_of_sequence(self) -> list[Link]:
        """The links whose successor has started, or finished, earlier than they allow."""
        if not self.times.facts.moments:
            return []
        return list(hindsight.out_of_sequence(self.times, self.expansion.pairs()))

    @cached_property
    def driving_chain(self) -> list[str]:
        """The IDs on one chain that leads to the finish. Unlike a critical path, it has finished work."""
        return [self.times.network.ids[v] for v in hindsight.driving_chain(self.times, self._driving)]

    @cached_property
    def on_critical_paths(self) -> Collection[int]:
        """The positions in `activities` of those on any critical path. Calendars may give one some float."""
        return self._driving.arcs.keys() - self.times.passive

    @cached_property
    def expansion(self) -> Expansion:
        """What the stated links come to. Not part of the public API."""
        return Expansion(self.project)

    @property
    def loops(self) -> list[Loop]:
        return self._loops[0]

    @cached_property
    def warnings(self) -> list[Problem]:
        """Those from reading the project, then the schedule's own."""
        return [*self.project.warnings, *cautions(self.times), *typed_date_cautions(self)]

    def working_days(self, time: Number) -> Number:
        """A time of this schedule as working days of the default calendar."""
        if self._time != self._timeline.days or not (self._timeline.default or self.start_date):
            return time
        return self._timeline.working_days(int(time * self._timeline.ticks))

    def _amounts(self, floats: Sequence[int]) -> Sequence[Number]:
        network = self.times.network
        return self._timeline.to_amounts(floats[: network.size], network.calendars)

    @cached_property
    def _loops(self) -> tuple[list[Loop], set[int]]:
        return describe_loops(self.times, self._time)

    @cached_property
    def _driving(self) -> Driving:
        return Driving(self.times, holding_back=self._loops[1])

    @cached_property
    def _paths(self) -> list[list[str]]:
        ids = self.times.network.ids
        paths = set(map(tuple, islice(self._driving.paths(), MOST_PATHS + 1)))
        return [[ids[v] for v in path] for path in sorted(paths)]

    def _place(self, line: OutlineRow) -> tuple[int, int]:
        """Where there are no cells to go by, a summary stands above its first member, the largest first."""
        index = self.times.network.index
        members = line.group.members if line.group else [line.subject.id]
        first = min((index[id_] for id_ in members if id_ in index), default=0)
        return first, -len(members) if line.group else 1

    def _refuse_self_links(self) -> None:
        """Those that cannot be kept have been reported as circles. The others are slips all the same."""
        network = self.times.network
        for stage in self.times.stages:
            for arc in stage.arcs if stage.is_loop else ():
                if network.sources[arc] == network.targets[arc]:
                    link = network.link(arc)
                    raise InputError(
                        Problem(f"{link.successor} is linked to itself. Remove that link.", link.cell)
                    )

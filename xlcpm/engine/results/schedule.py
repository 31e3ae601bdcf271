"""A schedule as its users see it. Each part is worked out when it is first asked for."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from functools import cached_property
from itertools import islice
from typing import NamedTuple, cast

from xlcpm.common.errors import InputError, Problem
from xlcpm.common.exact import Number
from xlcpm.engine.cpm.times import Times
from xlcpm.engine.results import shown_dates
from xlcpm.engine.results.cautions import cautions
from xlcpm.engine.results.paths import Driving
from xlcpm.engine.results.timings import Timing, activity_timings, arc_timings, summary_timing
from xlcpm.engine.results.waits import Loop, describe_loops
from xlcpm.model import Activity, Group, Project

MOST_PATHS = 100


class OutlineRow(NamedTuple):
    """A row of the plan: an activity (no group), a summary row (both) or a heading (no timing)."""

    timing: Timing | None
    group: Group | None = None

    @property
    def subject(self) -> Activity | Group:
        """Whichever the row is about. Both have an ID, a name, a level and a cell."""
        return self.group or cast(Timing, self.timing).activity


class Schedule:
    """Early and late times, floats and critical paths. `schedule["A"]` is the timing of activity A."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self.times = Times(project)
        """The engine's own view, in ticks. Not part of the public API."""
        self._timeline = self.times.network.timeline
        self._refuse_self_links()
        shown_dates.check_range(self.times)

    def __getitem__(self, activity_id: str) -> Timing:
        return self.activities[self.times.network.index[activity_id]]

    def __repr__(self) -> str:
        return f"<Schedule of {len(self.project.activities)} activities, duration {self.duration}>"

    @property
    def end(self) -> Number:
        """The latest early finish."""
        return self._timeline.days(self.times.end)

    @property
    def duration(self) -> Number:
        """The working time up to the end, on the default calendar."""
        return self._timeline.working_days(self.times.end)

    @property
    def start_date(self) -> date | None:
        return self.project.start

    @cached_property
    def finish_date(self) -> date | None:
        return self.start_date and max(row.finish_date or date.min for row in self.activities)

    @cached_property
    def activities(self) -> list[Timing]:
        """In the order of the input. For an event network these are the events."""
        return activity_timings(self.times)

    @property
    def total_floats(self) -> Sequence[Number]:
        """In the order of the input, without the cost of making `activities`."""
        return self._timeline.to_days(self.times.total_floats)

    @property
    def free_floats(self) -> Sequence[Number]:
        return self._timeline.to_days(self.times.free_floats)

    @cached_property
    def work(self) -> list[Timing]:
        """The rows of the user's table that are work: the activities, or the arcs of an event network."""
        return arc_timings(self.times, self.activities) if self.project.event_network else self.activities

    @cached_property
    def outline(self) -> list[OutlineRow]:
        """`work` with the summary rows and headings in their places."""
        lines = [OutlineRow(timing) for timing in self.work]
        if not self.project.groups:
            return lines
        lines += [OutlineRow(summary_timing(self.times, g, self.activities), g) for g in self.project.groups]
        return sorted(lines, key=lambda line: line.subject.cell or ())

    @property
    def critical_paths(self) -> list[list[str]]:
        """Each a list of IDs; `MOST_PATHS` of them at most."""
        return self._paths[:MOST_PATHS]

    @property
    def has_more_paths(self) -> bool:
        return len(self._paths) > MOST_PATHS

    @cached_property
    def critical_links(self) -> frozenset[int]:
        """The positions in `project.links` of the links on any critical path, listed or not."""
        return frozenset(map(self.times.network.link_number, self._driving.arcs))

    @property
    def loops(self) -> list[Loop]:
        return self._loops[0]

    @cached_property
    def warnings(self) -> list[Problem]:
        """Those from reading the project, then the schedule's own."""
        return [*self.project.warnings, *cautions(self.times)]

    def working_days(self, time: Number) -> Number:
        """A time of this schedule as working days of the default calendar."""
        return (
            self._timeline.working_days(int(time * self._timeline.ticks)) if self._timeline.default else time
        )

    @cached_property
    def _loops(self) -> tuple[list[Loop], set[int]]:
        return describe_loops(self.times)

    @cached_property
    def _driving(self) -> Driving:
        return Driving(self.times, holding_back=self._loops[1])

    @cached_property
    def _paths(self) -> list[list[str]]:
        ids = [activity.id for activity in self.project.activities]
        return [[ids[v] for v in path] for path in sorted(islice(self._driving.paths(), MOST_PATHS + 1))]

    def _refuse_self_links(self) -> None:
        """Those that cannot be kept have been reported as circles. The others are slips all the same."""
        network = self.times.network
        for stage in self.times.stages:
            for arc in stage.arcs if stage.is_loop else ():
                if network.tails[arc] >> 1 == network.heads[arc] >> 1:
                    link = network.link(arc)
                    raise InputError(
                        Problem(f"{link.successor} is linked to itself. Remove that link.", link.cell)
                    )

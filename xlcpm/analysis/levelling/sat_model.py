"""A workload as a model for CP-SAT. It is exact: its solutions are the schedules that end by the horizon.

Alternatives share one start and one finish. Whatever counts working time is stated on its calendar's axis,
so that work on different calendars can take turns with a resource.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from xlcpm.analysis.levelling.horizons import earliest_times, last_moment, latest_times
from xlcpm.analysis.levelling.spells import spells
from xlcpm.analysis.levelling.working_axis import WorkingAxis, teams
from xlcpm.analysis.levelling.workload import Job, Starts, Workload
from xlcpm.engine.calendar.clocks import Clock
from xlcpm.engine.cpm.network import FINISH, START, activity_at, end_of, side_of

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import IntervalVar, IntVar, LinearExprT

_MOST_EDGES = 30_000
"""A model that needs more literals for its calendars takes longer to build than a search may last."""


class TooLarge(Exception):
    """The model is not worth building."""


class Menu(NamedTuple):
    """Which jobs a schedule may perform. A job is performed if it can happen, unless a rival is."""

    groups: Sequence[Sequence[int]]
    """The rivals, of which at most one is performed. A job without rivals is a group of its own."""
    certain: Collection[int]
    """The places of the groups of which one job is always performed."""
    predecessors: Sequence[Collection[int]] = ()
    """A job can happen if it has none of these, or if one of them is performed."""
    costs: Sequence[int] = ()
    budget: int | None = None
    overhead: int = 0
    overhead_clock: Clock | None = None
    """Each unit that this clock works after the workload's soonest end takes `overhead` from the budget."""


class SatModel:
    def __init__(
        self,
        workload: Workload,
        least: int,
        horizon: int,
        meanwhile: Callable[[], None],
        menu: Menu | None = None,
    ) -> None:
        """Asks for the earliest end from `least` to `horizon`. `meanwhile` may stop it by raising."""
        from ortools.sat.python import cp_model

        self.model, self._domain = cp_model.CpModel(), cp_model.Domain.from_intervals
        self._workload, jobs = workload, workload.jobs
        self._meanwhile = meanwhile
        self._first, self._last = min(job.earliest for job in jobs), last_moment(workload, horizon)
        self._windows = self._find_windows(menu)
        """For each group, the least and the greatest moment of its start and of its finish."""
        self._menu = menu = menu or Menu([[v] for v in range(len(jobs))], range(len(jobs)))
        self._group_of = {v: place for place, group in enumerate(menu.groups) for v in group}
        self._axis = cache(lambda clock: WorkingAxis(spells(clock, self._first, self._last + 1)))
        self._refuse_if_too_large()
        self._on_axis: dict[tuple[object, int, int], IntVar] = {}

        self.end = self.model.new_int_var(min(least, horizon), horizon, "")
        self.model.add(self.end >= least)
        self.taken = {
            v: self.model.new_bool_var("")
            for place, group in enumerate(menu.groups)
            for v in group
            if len(group) > 1 or place not in menu.certain
        }
        """For each job that may be left out, whether it is performed."""
        self._ends = [[self.model.new_int_var(*window, "") for window in both] for both in self._windows]
        for place in range(len(menu.groups)):
            self._add_group(place)
        self._add_precedences()
        for resource in range(len(workload.capacities)):
            self._add_resource(resource)
        self._add_menu()
        self.model.minimize(self.end)

    @property
    def starts(self) -> list[IntVar]:
        return [self._moment(end_of(v, START)) for v in range(len(self._workload.jobs))]

    def hint(self, starts: Starts) -> None:
        """Has the search begin near a schedule that performs all jobs."""
        for variable, start in zip(self.starts, starts, strict=True):
            self.model.add_hint(variable, start)

    def seek_the_cheapest(self) -> None:
        self.model.minimize(self._extra_cost())

    def _find_windows(self, menu: Menu | None) -> list[list[tuple[int, int]]]:
        """With a menu, links do not narrow them: a link to a job that is left out does not hold."""
        workload = self._workload
        if menu:
            lows = (min(workload.jobs[v].earliest for v in group) for group in menu.groups)
            return [[(low, self._last)] * 2 for low in lows]
        pairs = zip(earliest_times(workload), latest_times(workload, self._last), strict=True)
        windows = [(low, high) if low <= high else (self._last, self._last) for low, high in pairs]
        return [windows[end : end + 2] for end in range(0, len(windows), 2)]

    def _refuse_if_too_large(self) -> None:
        windows = [window for both in self._windows for window in both]
        axes = map(self._axis, self._workload.clocks)
        if sum(len(axis.edges_within(*window)) for axis in axes for window in windows) > _MOST_EDGES:
            raise TooLarge

    def _if(self, *jobs: int) -> list[IntVar]:
        return [self.taken[v] for v in jobs if v in self.taken]

    def _moment(self, end: int) -> IntVar:
        return self._ends[self._group_of[activity_at(end)]][side_of(end)]

    def _worked(self, axis: WorkingAxis, end: int) -> IntVar:
        if axis.spells == self._axis(None).spells:
            return self._moment(end)
        place = self._group_of[activity_at(end)]
        if (key := (axis.spells, place, side_of(end))) not in self._on_axis:
            self._meanwhile()
            window = self._windows[place][side_of(end)]
            self._on_axis[key] = axis.add_to(self.model, self._moment(end), *window)
        return self._on_axis[key]

    def _add_group(self, place: int) -> None:
        model, jobs, group = self.model, self._workload.jobs, self._menu.groups[place]
        start, finish = self._ends[place]
        for v in group:
            job, axis = jobs[v], self._axis(jobs[v].clock)
            model.add_linear_expression_in_domain(
                start, self._domain(self._possible_starts(job))
            ).only_enforce_if(self._if(v))
            if job.clock and job.duration:
                finishes = self._domain([[begin + 1, end] for begin, end in axis.spells])
                model.add_linear_expression_in_domain(finish, finishes).only_enforce_if(self._if(v))
                length = self._worked(axis, end_of(v, FINISH)) - self._worked(axis, end_of(v, START))
            else:
                length = finish - start
            model.add(length == job.duration).only_enforce_if(self._if(v))
            if job.counts:
                model.add(finish <= self.end).only_enforce_if(self._if(v))
        if len(group) > 1 and place in self._menu.certain:
            # This follows from the above, but tells something before the choice has been made.
            model.add(finish - start >= sum(jobs[v].duration * self.taken[v] for v in group))
            if all(jobs[v].counts for v in group):
                model.add(finish <= self.end)

    def _possible_starts(self, job: Job) -> list[list[int]]:
        latest = self._last if job.latest is None else job.latest
        ranges = (
            [max(begin, job.earliest), min(end - 1, latest)] for begin, end in self._axis(job.clock).spells
        )
        return [[low, high] for low, high in ranges if low <= high]

    def _add_precedences(self) -> None:
        """One that holds between all the jobs of two certain groups is stated once, with no condition."""
        alike = defaultdict(set)
        for each in self._workload.precedences:
            places = self._group_of[each.source], self._group_of[each.target]
            alike[places, side_of(each.tail), side_of(each.head), each.lag, each.clock].add(
                (each.tail, each.head)
            )
        for (places, _, _, lag, clock), pairs in alike.items():
            one, other = (len(self._menu.groups[place]) for place in places)
            always = len(pairs) == one * other and all(place in self._menu.certain for place in places)
            axis = self._axis(clock)
            for tail, head in sorted(pairs)[: 1 if always else None]:
                gap = self.model.add(self._worked(axis, head) >= self._worked(axis, tail) + lag)
                gap.only_enforce_if([] if always else self._if(activity_at(tail), activity_at(head)))

    def _add_resource(self, resource: int) -> None:
        jobs, holders = self._workload.jobs, self._workload.holders[resource]
        clocks: list[Clock | None] = list(dict.fromkeys(jobs[v].clock for v in holders))
        for team, axis in teams([self._axis(clock) for clock in clocks]):
            members = [v for v in holders if clocks.index(jobs[v].clock) in team]
            amounts = [jobs[v].needs[resource] for v in members]
            if sum(amounts) > (capacity := self._workload.capacities[resource]):
                self.model.add_cumulative([self._interval(v, axis) for v in members], amounts, capacity)

    def _interval(self, v: int, axis: WorkingAxis) -> IntervalVar:
        model, job, start = self.model, self._workload.jobs[v], self._worked(axis, end_of(v, START))
        is_there = self.taken.get(v, True)
        if axis.spells == self._axis(job.clock).spells:
            return model.new_optional_fixed_size_interval_var(start, job.duration, is_there, "")
        size, finish = model.new_int_var(0, job.duration, ""), self._worked(axis, end_of(v, FINISH))
        return model.new_optional_interval_var(start, size, finish, is_there, "")

    def _add_menu(self) -> None:
        model, menu, taken = self.model, self._menu, self.taken
        for place, group in enumerate(menu.groups):
            if group[0] not in taken:
                continue
            rivals = [taken[v] for v in group]
            (model.add_exactly_one if place in menu.certain else model.add_at_most_one)(rivals)
            for v in group:
                if before := sorted(menu.predecessors[v]):
                    model.add_bool_or([taken.get(each, True) for each in before]).only_enforce_if(taken[v])
                for each in () if place in menu.certain else before:
                    model.add_bool_or(rivals).only_enforce_if(self._if(each))
        if menu.budget is not None:
            certain = sum(cost for v, cost in enumerate(menu.costs) if v not in taken)
            model.add(sum([self._extra_cost(), self._overhead()]) <= menu.budget - certain)

    def _overhead(self) -> LinearExprT:
        if not self._menu.overhead:
            return 0
        since = min(self._workload.soonest_end, self._last)
        axis = WorkingAxis(spells(self._menu.overhead_clock, since, self._last + 1))
        return self._menu.overhead * axis.add_to(self.model, self.end, since, self._last)

    def _extra_cost(self) -> LinearExprT:
        return sum(self._menu.costs[v] * is_taken for v, is_taken in self.taken.items())

"""The search for the shortest schedule of one workload. The genetic search and CP-SAT take turns.

The turns are measured in work done and not in seconds, so a search that ends by proof always gives the same
answer.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import count, islice

from xlcpm.analysis.levelling.evolution import Evolution, Lineup
from xlcpm.analysis.levelling.horizons import Outlook, outlook
from xlcpm.analysis.levelling.sat_model import SatModel, TooLarge
from xlcpm.analysis.levelling.sat_run import SatRun, has_solver
from xlcpm.analysis.levelling.serial import SerialPass
from xlcpm.analysis.levelling.workload import Starts, Workload
from xlcpm.engine.cpm.network import START

_FIRST_TURN = 100
"""So many schedules are made before the solver is loaded, which takes about as long."""
_SMALL = 70
"""With up to so many jobs that hold resources, a proof is likely enough to give CP-SAT most of the time."""
_LARGE = 500
"""With more than these, it is only asked where the genetic search finds nothing."""
_PATIENCE = 40
"""Without the solver, the search ends after so many schedules for each job have brought nothing."""


class Pursuit:
    def __init__(self, workload: Workload, unlevelled_end: int) -> None:
        self.workload = workload
        self.best: Lineup | None = None
        self.bound: float = max([unlevelled_end, *workload.ends_by_resource()])
        """No schedule ends earlier. It is infinite if there is none."""
        self.deadlock: Sequence[int] = ()
        """Some jobs that have no schedule even on their own, if such have been found."""
        self._proposals = Evolution(workload).proposals()
        self._size = sum(bool(job.needs) for job in workload.jobs)

    @property
    def is_settled(self) -> bool:
        return (self.best.end if self.best else math.inf) <= self.bound

    def evolve(self, schedules: int, meanwhile: Callable[[], None] = lambda: None) -> None:
        for _ in range(schedules):
            if self.is_settled:
                return
            meanwhile()
            self.offer(next(self._proposals))

    def offer(self, proposal: Lineup | None) -> None:
        if proposal and (self.best is None or proposal.end < self.best.end):
            self.best = proposal

    def follow(self, starts: Starts) -> None:
        """Tries a schedule that begins each job no earlier than given."""
        serial = SerialPass(self.workload)
        if times := serial.run(serial.order_by(starts), starts):
            self.offer(Lineup(self.workload.end(times), times[START::2]))

    def run(self, meanwhile: Callable[[], None]) -> None:
        """Goes on until the matter is settled, nothing is left to try, or `meanwhile` raises."""
        self.evolve(min(_FIRST_TURN, 1 + _FIRST_TURN * _SMALL // (self._size + 1)), meanwhile)
        with suppress(TooLarge):
            if not self.is_settled and has_solver():
                self._take_turns(meanwhile)
        while not self.is_settled:
            before = self.best
            self.evolve(_PATIENCE * self._size, meanwhile)
            if self.best is before:
                return

    def _take_turns(self, meanwhile: Callable[[], None]) -> None:
        if self.best is None:
            self._look_for_a_deadlock(meanwhile)
        is_small = self._size <= _SMALL
        for turn in count():
            if self.is_settled or (self.best and self._size > _LARGE):
                return
            effort = (0.3 if is_small else 0.02) * 4**turn
            # The serial method is at its weakest among maximum lags.
            is_tied = is_small and self.workload.loops
            if self._solve(math.inf if is_tied else effort, meanwhile):
                return
            self.evolve(0 if is_tied else (1500 if is_small else 4000) * 2**turn, meanwhile)

    def _solve(self, effort: float, meanwhile: Callable[[], None]) -> bool:
        """Lets CP-SAT look for a better schedule. Tells whether it has nothing more to say."""
        view = Outlook(self.best.end - 1) if self.best else outlook(self.workload, self.bound)
        model = SatModel(self.workload, int(self.bound), view.horizon, meanwhile)
        if self.best:
            model.hint(self.best.starts)
        run = SatRun(model)
        try:
            run.solve(effort, meanwhile)
        finally:
            has_none = run.bound == math.inf and self.best is None and view.is_enough
            self.bound = math.inf if has_none else max(self.bound, min(run.bound, view.horizon + 1))
            if run.solution:
                self.offer(
                    Lineup(self.workload.end(self.workload.times(run.solution.starts)), run.solution.starts)
                )
        return run.is_complete and view.is_widest

    def _look_for_a_deadlock(self, meanwhile: Callable[[], None]) -> None:
        """A small group is quick to refute, and tells the planner where to look."""
        bounded = [v for v, job in enumerate(self.workload.jobs) if job.latest is not None]
        for group in filter(None, (*self.workload.loops, bounded)):
            if is_hopeless(self.workload.only(group), math.inf, meanwhile):
                self.bound, self.deadlock = math.inf, group
                return


def is_hopeless(workload: Workload, effort: float, meanwhile: Callable[[], None] = lambda: None) -> bool:
    """Whether the solver proves that there is no schedule, with so much effort for each look."""
    if any(islice(Evolution(workload).proposals(), 3)):
        return False
    bound = -math.inf
    while True:
        view = outlook(workload, bound)
        try:
            run = SatRun(SatModel(workload, view.horizon, view.horizon, meanwhile))
        except TooLarge:
            return False
        run.solve(effort, meanwhile)
        if run.bound < math.inf or view.is_widest:
            return run.bound == math.inf and view.is_enough
        bound = view.horizon + 1

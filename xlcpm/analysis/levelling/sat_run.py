"""Runs CP-SAT on a model, and stays able to report and to stop while it does."""

from __future__ import annotations

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache
from importlib import import_module
from typing import NamedTuple

from xlcpm.analysis.levelling.sat_model import SatModel
from xlcpm.analysis.levelling.workload import Starts

_POLL_SECONDS = 0.05


class Solution(NamedTuple):
    end: int
    starts: Starts
    left_out: frozenset[int]


@cache
def has_solver() -> bool:
    """OR-Tools is not made for every machine, and may fail to load beside another release of HiGHS."""
    try:
        import_module("ortools.sat.python.cp_model")
    except (ImportError, OSError):
        return False
    return True


class SatRun:
    """What it has found outlasts an interrupt."""

    def __init__(self, model: SatModel) -> None:
        self._model = model
        self.solution: Solution | None = None
        self.bound: float = -math.inf
        """No solution has a lower objective. It is infinite if there is no solution at all."""
        self.is_complete = False

    def solve(self, effort: float, meanwhile: Callable[[], None]) -> None:
        """`effort` is a limit in CP-SAT's own measure of work, which is the same on every machine.

        `meanwhile` is called several times a second, and may end the run by raising.
        """
        from ortools.sat.python import cp_model

        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1  # Several would race, and give another answer each time.
        solver.parameters.max_deterministic_time = effort
        solver.parameters.linearization_level = 0
        solver.parameters.catch_sigint_signal = False
        # The solver has a thread of its own, because Ctrl+C reaches only Python code.
        with ThreadPoolExecutor(1) as thread:
            running = thread.submit(solver.solve, self._model.model)
            try:
                while wait([running], _POLL_SECONDS).not_done:
                    meanwhile()
            finally:
                while wait([running], 0).not_done:
                    solver.stop_search()
                    wait([running], _POLL_SECONDS)
                status, model = running.result(), self._model
                self.is_complete = status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
                if status == cp_model.INFEASIBLE:
                    self.bound = math.inf
                elif status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
                    left_out = frozenset(v for v, taken in model.taken.items() if not solver.value(taken))
                    starts = [solver.value(start) for start in model.starts]
                    self.solution = Solution(solver.value(model.end), starts, left_out)
                    self.bound = solver.best_objective_bound
                elif status == cp_model.UNKNOWN:
                    self.bound = solver.best_objective_bound

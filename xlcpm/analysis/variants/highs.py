"""Hands a program in whole numbers to HiGHS, and stays able to report and to stop while that runs."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import accumulate
from queue import Empty, SimpleQueue
from threading import Event, Thread
from typing import TYPE_CHECKING, Any, NamedTuple

from xlcpm.common.errors import NoAnswerError

if TYPE_CHECKING:
    import highspy

Terms = Mapping[int, int]
"""Terms give some of the columns a coefficient each."""

_OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "mip_rel_gap": 0.0,
    "threads": 1,
    # On time/cost trade-offs, strong branching and cuts below the root take more time than they save.
    "mip_pscost_minreliable": 0,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_heuristic_run_feasibility_jump": False,
}
_OPTIONS_IF_DEGENERATE: dict[str, Any] = {
    "mip_lp_solver": "ipm",
    # Each of these solves smaller programs of the same kind, which can take longer than the whole proof.
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}
_POLL_SECONDS = 0.1
_BOUND_TOLERANCE = 0.1


class Variable(NamedTuple):
    low: int
    high: int
    whole: bool = True


class Inequality(NamedTuple):
    """Demands that the sum of the terms be no more than `most`."""

    terms: Terms
    most: int


@dataclass
class Program:
    columns: list[Variable]
    rows: list[Inequality] = field(default_factory=list)
    objective: Terms = field(default_factory=dict)
    """The solver makes the sum of these terms as small as it can."""
    cutoff: int | None = None
    """A higher objective is of no interest. A run stops once its bound passes this; a row would slow it."""
    is_degenerate: bool = False
    """Whether the simplex method would stall on it, so that the interior-point method is far faster."""


class SolverRun:
    """One run of HiGHS. It has a thread of its own, because Ctrl+C reaches only Python code."""

    def __init__(self, program: Program, seconds: float = math.inf) -> None:
        self.bound: int | None = None
        """No solution has a lower objective. It is kept up to date, so it outlasts an interrupt."""
        self._highs, self._cutoff = _load(program), program.cutoff
        # Within its first linear program, HiGHS heeds nothing but a time limit of its own.
        self._highs.setOptionValue("time_limit", seconds + 2 * _POLL_SECONDS)
        self._solutions: SimpleQueue[list[float] | None] = SimpleQueue()
        self._stop, self._done = Event(), Event()

    def solve(
        self, on_solution: Callable[[Sequence[float]], object], meanwhile: Callable[[], None]
    ) -> Sequence[float] | None:
        """The best solution, if there is any.

        `on_solution` is told of each improvement, and `meanwhile` is called several times a second. Either
        may end the run by raising.
        """
        self._highs.cbMipImprovingSolution.subscribe(self._on_solution)
        self._highs.cbMipInterrupt.subscribe(self._on_pause)
        worker = Thread(target=self._work, daemon=True)
        try:
            worker.start()
            while not (self._done.is_set() and self._solutions.empty()):
                with suppress(Empty):
                    if solution := self._solutions.get(timeout=_POLL_SECONDS):
                        on_solution(solution)
                if self._solutions.empty() and not self._done.is_set():
                    meanwhile()
        finally:
            self._stop.set()
            if worker.is_alive():
                worker.join()
        if self._highs.getModelStatus().name == "kTimeLimit":
            meanwhile()
        return self._result()

    def _work(self) -> None:
        try:
            self._highs.run()
            self._highs.resetThreadScheduler(False)  # or Windows may hang when the thread ends
        finally:
            self._done.set()
            self._solutions.put(None)  # wakes the waiting thread

    def _on_solution(self, event: Any) -> None:
        self._solutions.put(event.data_out.mip_solution.tolist())

    def _on_pause(self, event: Any) -> None:
        self._note_bound(event.data_out.mip_dual_bound)
        if self._stop.is_set() or self._is_beyond_the_cutoff:
            event.interrupt()

    @property
    def _is_beyond_the_cutoff(self) -> bool:
        """HiGHS takes no cutoff for an integer program, and would go on to its optimum."""
        return self.bound is not None and self._cutoff is not None and self.bound > self._cutoff

    def _note_bound(self, bound: float) -> None:
        if math.isfinite(bound):
            self.bound = math.ceil(bound - _BOUND_TOLERANCE)
            if self._cutoff is not None:  # nothing is known of what lies beyond it
                self.bound = min(self.bound, self._cutoff + 1)

    def _result(self) -> Sequence[float] | None:
        status = self._highs.getModelStatus()
        # Every column is bounded, so the second can only mean the first.
        if status.name in ("kInfeasible", "kUnboundedOrInfeasible") or self._is_beyond_the_cutoff:
            return None
        if status.name != "kOptimal":
            reason = self._highs.modelStatusToString(status)
            raise NoAnswerError(f"The solver gave up ({reason}). Try --method enumerate.")
        info = self._highs.getInfo()
        if self._cutoff is not None and info.objective_function_value > self._cutoff + 0.5:
            return None
        self._note_bound(info.mip_dual_bound)
        return self._highs.getSolution().col_value


def _load(program: Program) -> highspy.Highs:
    import highspy

    columns, rows = program.columns, program.rows
    model = highspy.HighsLp()
    model.num_col_, model.num_row_ = len(columns), len(rows)
    model.col_cost_ = [program.objective.get(column, 0) for column in range(len(columns))]
    model.col_lower_ = [column.low for column in columns]
    model.col_upper_ = [column.high for column in columns]
    kinds = highspy.HighsVarType
    model.integrality_ = [kinds.kInteger if column.whole else kinds.kContinuous for column in columns]
    model.row_lower_ = [-math.inf] * len(rows)
    model.row_upper_ = [row.most for row in rows]
    matrix = model.a_matrix_
    matrix.format_ = highspy.MatrixFormat.kRowwise
    matrix.start_ = [0, *accumulate(len(row.terms) for row in rows)]
    matrix.index_ = [column for row in rows for column in row.terms]
    matrix.value_ = [value for row in rows for value in row.terms.values()]

    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in (_OPTIONS | (_OPTIONS_IF_DEGENERATE if program.is_degenerate else {})).items():
        highs.setOptionValue(name, value)
    highs.passModel(model)
    return highs

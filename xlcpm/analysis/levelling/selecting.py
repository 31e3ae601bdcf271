"""Makes the choices of a project together with its levelling.

A local search tries variants one by one. CP-SAT then looks at all of them in one model. Where no one model
holds for all variants, each is levelled in turn, if they are few.
"""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import count, islice

from xlcpm.analysis.levelling.candidate import Candidate
from xlcpm.analysis.levelling.joint import JointProblem
from xlcpm.analysis.levelling.sat_model import TooLarge
from xlcpm.analysis.levelling.sat_run import has_solver
from xlcpm.analysis.variants.enumeration import combinations, table_order
from xlcpm.analysis.variants.parts import Parts, Trace
from xlcpm.common.errors import InfeasibleError
from xlcpm.common.exact import Number, exact
from xlcpm.model import Project

_FEW = 300
"""So many combinations can each be levelled."""
_STEPS = 40
"""The local search takes so many in its first turn."""

_Score = tuple[Number | float, Number | float, Number | float]
"""By how much a variant exceeds the budget, when it ends, and what it costs. The least is the best."""


class Selecting:
    def __init__(self, project: Project) -> None:
        every = Parts(project)
        # What can never happen is left out, so that a choice which progress has made is no choice any more.
        self._parts = parts = Parts(
            every.as_stated(Trace(every, every.choice_of).performed or range(len(every.rows)))
        )
        self.best: Candidate | None = None
        self.bound: Number | float = -math.inf
        """No variant within the budget ends earlier, in elapsed days."""
        self.conflict: InfeasibleError | None = None
        """Why the first variant that had no schedule at all had none."""
        self.is_affordable = False
        """Whether any variant within the budget has been met."""
        self._budget = math.inf if project.budget is None else exact(project.budget)
        self._draw = random.Random(0)
        self._scores: dict[frozenset[int], _Score] = {}
        self._picks = [min(alternatives, key=parts.costs.__getitem__) for _, alternatives in parts.choices]
        self._score = self._try(self._picks)
        self._move_to(self._quickest_picks())
        self._joint: JointProblem | None = None
        with suppress(TooLarge):
            self._joint = JointProblem.of(parts.stated)
        self.bound = self._joint.bound if self._joint else self.bound

    @property
    def _is_settled(self) -> bool:
        return (self.best.end if self.best else math.inf) <= self.bound

    def run(self, meanwhile: Callable[[], None]) -> None:
        if self._parts.least_cost > self._budget:
            self.bound = math.inf
            return
        self._climb(_STEPS, meanwhile)
        variants = list(islice(combinations(self._parts, table_order(self._parts)), _FEW + 1))
        are_few = len(variants) <= _FEW
        with suppress(TooLarge):
            # Variants that have no schedule are refuted faster one by one.
            if self._joint and has_solver() and (self.best or not are_few):
                self._take_turns(self._joint, meanwhile)
                if self._is_settled:
                    return
        if are_few:
            self._level_each(list(filter(None, variants)), meanwhile)
            return
        for turn in count():
            if self._is_settled:
                return
            before = self._score
            self._search(turn, meanwhile)
            if turn > 3 and self._score == before:
                return

    def _take_turns(self, joint: JointProblem, meanwhile: Callable[[], None]) -> None:
        for turn in count():
            try:
                joint.shorten(self.best.end if self.best else None, 0.25 * 4**turn, meanwhile)
            finally:
                self._adopt(joint)
            if self._is_settled and self.best:
                try:
                    joint.cheapen(self.best.end)
                finally:
                    self._adopt(joint)
            if self._is_settled or joint.is_exhausted:
                return
            self._search(turn, meanwhile)

    def _adopt(self, joint: JointProblem) -> None:
        self.bound = max(self.bound, joint.bound)
        names = self._parts.names
        trace = Trace(self._parts, [part for part in self._parts.choice_of if names[part] in joint.starts])
        if joint.starts and trace.is_complete and (candidate := self._candidate(frozenset(trace.performed))):
            translation = candidate.translation
            jobs = zip(translation.times.network.ids, translation.workload.jobs, strict=True)
            floors = [
                max(job.earliest, translation.units_at(joint.starts[id_]))
                if id_ in joint.starts
                else job.earliest
                for id_, job in jobs
            ]
            candidate.pursuit.follow(floors)
            self._consider(candidate)

    def _search(self, turn: int, meanwhile: Callable[[], None]) -> None:
        self._climb(_STEPS * 2**turn, meanwhile)
        if self.best:
            self.best.pursuit.evolve(5 * _STEPS * 2**turn, meanwhile)

    def _climb(self, steps: int, meanwhile: Callable[[], None]) -> None:
        """Changes a choice or two at random, and keeps the change unless it is for the worse."""
        choices, draw = self._parts.choices, self._draw
        for _ in range(steps if choices else 0):
            meanwhile()
            picks = list(self._picks)
            for number in draw.choices(range(len(choices)), k=draw.randint(1, 2 + len(choices) // 20)):
                picks[number] = draw.choice(choices[number].alternatives)
            self._move_to(picks)

    def _move_to(self, picks: list[int]) -> None:
        if (score := self._try(picks)) <= self._score:
            self._picks, self._score = picks, score

    def _quickest_picks(self) -> list[int]:
        """The cheapest picks, with the budget spent on those quickest alternatives that save most for it."""
        parts, picks = self._parts, list(self._picks)
        costs, durations = parts.costs, parts.network.durations
        quickest = [min(alternatives, key=durations.__getitem__) for _, alternatives in parts.choices]

        def price(number: int) -> float:
            old, new = picks[number], quickest[number]
            return float(costs[new] - costs[old]) / max(1, durations[old] - durations[new])

        left = self._budget - self._score[2]
        for number in sorted(range(len(picks)), key=price):
            if (extra := costs[quickest[number]] - costs[picks[number]]) <= left:
                picks[number], left = quickest[number], left - extra
        return picks

    def _try(self, picks: Sequence[int]) -> _Score:
        trace = Trace(self._parts, picks)
        if not trace.is_complete:
            return math.inf, math.inf, math.inf
        if (performed := frozenset(trace.performed)) not in self._scores:
            cost = sum(self._parts.costs[part] for part in performed)
            if candidate := self._candidate(performed):
                candidate.pursuit.evolve(1)
                self._consider(candidate)
            end, cost = (candidate.end, candidate.cost) if candidate else (math.inf, cost)
            self._scores[performed] = max(0, cost - self._budget), end, cost if candidate else 0
        return self._scores[performed]

    def _level_each(self, variants: Sequence[frozenset[int]], meanwhile: Callable[[], None]) -> None:
        candidates = []
        for performed in variants:
            meanwhile()
            if candidate := self._candidate(performed):
                candidate.pursuit.evolve(1)
                self._consider(candidate)
                candidates.append(candidate)
        try:
            for candidate in sorted(candidates, key=lambda each: (each.end, each.cost)):
                promise = self._bound_of(candidate), candidate.cost_by(candidate.bound)
                if promise < ((self.best.end, self.best.cost) if self.best else (math.inf, -math.inf)):
                    candidate.run(meanwhile)
                    self._consider(candidate)
        finally:
            for candidate in candidates:
                self._consider(candidate)
            self.bound = max(self.bound, min(map(self._bound_of, candidates), default=math.inf))

    def _bound_of(self, candidate: Candidate) -> Number | float:
        """It is infinite where the overhead alone would take the variant beyond the budget."""
        return candidate.bound if candidate.cost_by(candidate.bound) <= self._budget else math.inf

    def _candidate(self, performed: frozenset[int]) -> Candidate | None:
        if not performed or sum(self._parts.costs[part] for part in performed) > self._budget:
            return None
        self.is_affordable = True
        try:
            return Candidate(self._parts.as_stated(performed))
        except InfeasibleError as conflict:
            self.conflict = self.conflict or conflict
            return None

    def _consider(self, candidate: Candidate) -> None:
        is_better = self.best is None or (candidate.end, candidate.cost) < (self.best.end, self.best.cost)
        if candidate.pursuit.best and candidate.cost <= self._budget and is_better:
            self.best = candidate

"""Has the scheduler judge every combination that a method proposes, and keeps what a search has learnt."""

from __future__ import annotations

import time
from bisect import bisect_left, bisect_right
from operator import attrgetter
from typing import Literal, NamedTuple

from xlcpm.analysis.variants.parts import Parts, Trace
from xlcpm.analysis.variants.shortening import Steps, with_pace
from xlcpm.analysis.variants.variant import Variant
from xlcpm.common import wording
from xlcpm.common.errors import InfeasibleError, InputError, Problem
from xlcpm.common.exact import Number, exact, show
from xlcpm.common.progress import Progress, silent
from xlcpm.engine.cpm.times import Times

_SECONDS_BETWEEN_REPORTS = 0.25

Aim = Literal["cost", "end"]

_end = attrgetter("end")


class OutOfTime(Exception):
    """The time limit has passed."""


class Enough(Exception):
    """As many acceptable variants have been found as were asked for."""


class Limits(NamedTuple):
    """The highest cost and the latest end, both inclusive. None is no limit."""

    cost: Number | None = None
    end: Number | None = None

    def admit(self, variant: Variant) -> bool:
        return (self.cost is None or variant.cost <= self.cost) and (
            self.end is None or variant.end <= self.end
        )


class Judge:
    def __init__(
        self, parts: Parts, time_limit: float, progress: Progress = silent, enough: float = 0
    ) -> None:
        """`enough` is how many acceptable variants to collect; with 0, only the front is kept."""
        self.parts, self.enough = parts, enough
        budget = parts.project.budget
        self.limits = Limits(None if budget is None else exact(budget), parts.ending("deadline"))
        self.examined = 0
        self.front: list[Variant] = []
        """The variants seen that no other beats on both counts, acceptable or not, fastest first."""
        self.acceptable: set[Variant] = set()
        self.conflict: InfeasibleError | None = None
        """This says why the first combination without a schedule had none."""
        self._progress = progress
        self._reported = time.monotonic()
        self._expiry = self._reported + time_limit

    def examine(self, performed: frozenset[int] | None, steps: Steps = ()) -> Variant | None:
        """The variant that performs these parts, if they have a schedule. It is counted and kept."""
        self.examined += 1
        if performed is None or (variant := self._variant(performed, steps)) is None:
            return None
        self._add_to_front(variant)
        if self.enough and self.limits.admit(variant):
            self.acceptable.add(variant)
            if len(self.acceptable) >= self.enough:
                raise Enough
        return variant

    def without_needless_steps(self, variant: Variant) -> Variant:
        """An equal variant that shortens nothing for no gain. Only what is free can be shortened so."""
        for part, pace in variant.steps:
            for slower in range(0 if self.parts.paces[part][pace].extra_cost else pace):
                other = self._variant(variant.performed, with_pace(variant.steps, part, slower))
                if other and (other.cost, other.end) == (variant.cost, variant.end):
                    variant = other
                    break
        return variant

    def _variant(self, performed: frozenset[int], steps: Steps) -> Variant | None:
        parts = self.parts
        try:
            times = self._schedule(performed, steps)
        except InfeasibleError as conflict:
            self.conflict = self.conflict or conflict
            return None
        timeline = times.network.timeline
        duration = timeline.working_days(times.end)
        cost = sum(parts.costs[part] for part in performed) + parts.overhead_for(duration)
        cost += sum(parts.paces[part][pace].extra_cost for part, pace in steps)
        return Variant(exact(cost), duration, timeline.days(times.end), performed, parts, steps)

    def _schedule(self, performed: frozenset[int], steps: Steps) -> Times:
        if not performed:
            message = "Every activity waits for another, so none can begin. Remove a link from the first."
            raise InfeasibleError(Problem(message, self.parts.rows[0].cell))
        try:
            project = self.parts.cut_down(performed, steps)
        except InputError as error:  # A maximum lag that is a share has shrunk below its minimum.
            raise InfeasibleError(*error.problems) from None
        return Times(project)

    def _add_to_front(self, variant: Variant) -> None:
        front = self.front
        no_later = bisect_right(front, variant.end, key=_end)
        if no_later and front[no_later - 1].cost <= variant.cost:
            return
        first = last = bisect_left(front, variant.end, key=_end)
        while last < len(front) and front[last].cost >= variant.cost:
            last += 1
        front[first:last] = [variant]

    def frontier(self, limits: Limits) -> list[Variant]:
        return list(filter(limits.admit, self.front))

    def leader(self, aim: Aim, limits: Limits) -> Variant | None:
        """Gives the best variant so far within the limits."""
        return min(self.frontier(limits), key=attrgetter(aim), default=None)

    @property
    def seconds_left(self) -> float:
        return max(0, self._expiry - time.monotonic())

    def check_time(self) -> None:
        """Raises OutOfTime once the limit has passed, and until then reports progress now and again."""
        if time.monotonic() >= self._expiry:
            raise OutOfTime
        if time.monotonic() - self._reported < _SECONDS_BETWEEN_REPORTS:
            return
        self._reported = time.monotonic()
        message = f"Examined {wording.count(self.examined, 'combination')}"
        if found := self.frontier(self.limits):
            message += f"; least cost {show(found[-1].cost)}, shortest duration {show(found[0].duration)}"
        self._progress(message)

    def obstacles(self) -> list[Problem]:
        """Why a complete search has met no variant at all."""
        parts = self.parts
        if self.conflict:
            intro = ["No combination of the alternatives has a schedule. In the first that was tried:"]
            return [*map(Problem, intro if parts.choices else ()), *self.conflict.problems]
        possible = Trace(parts, parts.choice_of).possible
        return [
            Problem(
                f'No variant exists: no arc of the set "{name}" can be reached from the first event. '
                "Add an arc that leads to it.",
                parts.rows[alternatives[0]].cell,
            )
            for name, alternatives in parts.choices
            if possible.keys().isdisjoint(alternatives)
        ] or [Problem("No variant exists: whichever arcs are chosen, some set is out of reach.")]

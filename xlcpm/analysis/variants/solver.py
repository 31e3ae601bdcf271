"""The solver method: each goal as a series of questions to HiGHS.

What is found stays with the judge, so that an interrupt loses none of it.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from operator import attrgetter

from xlcpm.analysis.variants.easing import ease_off
from xlcpm.analysis.variants.enumeration import LAPSE, Sets
from xlcpm.analysis.variants.formulation import common_unit
from xlcpm.analysis.variants.highs import Inequality
from xlcpm.analysis.variants.judge import Aim, Judge, Limits
from xlcpm.analysis.variants.parts import Trace
from xlcpm.analysis.variants.proposals import Combination, Inquiry, Proposer
from xlcpm.analysis.variants.shortening import Steps, with_pace
from xlcpm.analysis.variants.variant import Variant
from xlcpm.common.exact import Number

_RANKS_AT_ONCE = 10_000


class Solver:
    def __init__(self, judge: Judge) -> None:
        self.judge, self.parts = judge, judge.parts
        self._proposer = Proposer(judge)
        # No two costs differ by less than a penny, and no two ends by less than a tick.
        timeline = self.parts.network.timeline
        extras = (pace.extra_cost for paces in self.parts.paces.values() for pace in paces)
        overhead = self.parts.overhead * timeline.amount(1, timeline.default)
        self._penny, self._tick = common_unit([*self.parts.costs, *extras, overhead]), timeline.days(1)
        self._inquiries: dict[tuple[Aim, Limits], Inquiry] = {}
        self._has_eased = False

    def bound(self, aim: Aim, limits: Limits) -> Number | None:
        """What `least` had learnt by the time that it was stopped. Its best so far may be lower still."""
        inquiry = self._inquiries.get((aim, limits))
        return inquiry.bound if inquiry else None

    def best(self, aim: Aim, limits: Limits) -> None:
        """Finds the variant with the least of the aim, and among equals with the least of the other."""
        leader = self.least(aim, limits)
        if leader and aim == "end":
            self.least("cost", Limits(leader.cost, leader.end))
        elif leader and self._has_faster_equal(leader, self._inquiries[aim, limits]):
            self.least("end", Limits(leader.cost, leader.end))

    def _has_faster_equal(self, leader: Variant, inquiry: Inquiry) -> bool:
        """Equal costs are rare, and are ruled out much sooner by a bound on the cost than on the end."""
        faster = leader.end - self._tick
        covered = inquiry.limits.cost is None or leader.cost <= inquiry.limits.cost
        if covered and inquiry.cost_bound_by and inquiry.cost_bound_by(faster) > leader.cost:
            return False
        return self.least("cost", Limits(leader.cost, faster)) is not None

    def least(self, aim: Aim, limits: Limits) -> Variant | None:
        """A variant with the least cost, or the earliest end, within the limits."""
        inquiry = self._inquiries.setdefault((aim, limits), Inquiry(aim))
        needs_head_start = True
        if aim == "cost" and limits.end is not None and self._proposer.gaps.is_mixed and not self._has_eased:
            self._has_eased = True
            ease_off(self.parts, partial(self._is_in_time, Limits(end=limits.end)))
        while True:
            leader, wanted = self.judge.leader(aim, limits), limits
            if leader and aim == "cost":
                wanted = limits._replace(cost=leader.cost - self._penny)
            elif leader:
                wanted = limits._replace(end=leader.end - self._tick)
            most = getattr(wanted, aim)
            if most is not None and inquiry.bound is not None and inquiry.bound > most:
                return leader
            proposal = self._proposer.propose(inquiry, wanted)
            if proposal is None:
                inquiry.bound = getattr(leader, aim, None)
                return leader
            if needs_head_start and not self.judge.leader(aim, limits):
                needs_head_start = False
                self._head_start(Inquiry(aim, list(inquiry.rows)), limits, proposal)

    def _is_in_time(self, limits: Limits, performed: frozenset[int], steps: Steps) -> bool:
        self.judge.check_time()
        variant = self._proposer.verdict(Combination(performed, steps))
        return variant is not None and limits.admit(variant)

    def _head_start(self, inquiry: Inquiry, limits: Limits, proposal: Combination | None) -> None:
        """On mixed calendars proposals run late. To ask for more than is needed yields a best so far."""
        end = limits.end
        margin: Number = 0
        while proposal and end is not None:
            late = self._proposer.verdicts.get(proposal)
            if late is None or late.end <= end:
                return
            margin += late.end - end
            proposal = self._proposer.propose(inquiry, limits._replace(end=end - margin))

    def frontier(self, limits: Limits) -> None:
        """From the cheapest variant on, asks again and again for the cheapest that is faster."""
        previous, leader = None, self.least("cost", limits)
        fastest = leader and self.least("end", limits)
        while leader and fastest and leader.end > fastest.end:
            if previous and previous.cost == leader.cost:
                leader = self.least("end", Limits(leader.cost, leader.end)) or leader
            previous, leader = leader, self.least("cost", limits._replace(end=leader.end - self._tick))

    def all(self, aim: Aim) -> None:
        """Walks from the best variant to its neighbours, and asks HiGHS only for those out of reach."""
        limits = self.judge.limits
        self.best(aim, limits)
        inquiry = Inquiry({})
        visited: set[Variant] = set()
        while self.judge.acceptable:
            if pending := self.judge.acceptable - visited:
                variant = min(pending, key=attrgetter(aim))
                visited.add(variant)
                inquiry.rows.append(self._proposer.cuts.not_again(variant.performed, variant.steps))
                self._judge_neighbours(variant)
            elif self._proposer.propose(inquiry, limits) is None:
                return

    def _judge_neighbours(self, variant: Variant) -> None:
        parts = self.parts
        chosen = variant.performed.intersection(parts.choice_of)
        for part in sorted(chosen):
            for rival in parts.rivals(part):
                self.judge.check_time()
                trace = Trace(parts, chosen - {part} | {rival})
                if trace.is_complete:
                    steps = tuple(step for step in variant.steps if step[0] in trace.performed)
                    self._proposer.verdict(Combination(frozenset(trace.performed), steps))
        pace_of = dict(variant.steps)
        for part in sorted(variant.performed.intersection(parts.paces)):
            for pace in (pace_of.get(part, 0) - 1, pace_of.get(part, 0) + 1):
                self.judge.check_time()
                if 0 <= pace < len(parts.paces[part]):
                    self._proposer.verdict(
                        Combination(variant.performed, with_pace(variant.steps, part, pace))
                    )

    def first(self, sets: Sets) -> Variant | None:
        """The first variant, given the options of each choice. A run settles as many as it can rank."""
        rows = [self._one_of(choice, options) for choice, options in enumerate(sets)]
        variant, settled = None, 0
        while settled < len(sets):
            ranks: dict[int, int] = {}
            block, size = settled, 1
            while settled < len(sets) and size < _RANKS_AT_ONCE:
                options = sets[settled]
                ranks = {part: rank * len(options) for part, rank in ranks.items()}
                ranks |= {part: i + 1 - len(options) for i, part in enumerate(options) if part != LAPSE}
                settled, size = settled + 1, size * len(options)
            variant = self._any(Inquiry(ranks, list(rows)))
            if variant is None:
                break
            for choice in range(block, settled):
                taken = [part for part in sets[choice] if part in variant.performed]
                rows[choice] = self._one_of(choice, taken or [LAPSE])
        return variant

    def meet_a_conflict(self, sets: Sets = ()) -> None:
        """Where there is no variant, shows the judge a combination that fails for its schedule alone."""
        inquiry = Inquiry({}, [self._one_of(*each) for each in enumerate(sets)], timed=False)
        while self._proposer.schedules_may_fail and not self.judge.conflict:
            if self._proposer.propose(inquiry, Limits()) is None:
                return

    def _one_of(self, choice: int, options: Sequence[int]) -> Inequality:
        if LAPSE in options:
            return Inequality(
                {part: 1 for part in self.parts.choices[choice].alternatives if part not in options}, 0
            )
        return Inequality(dict.fromkeys(options, -1), -1)

    def _any(self, inquiry: Inquiry) -> Variant | None:
        while (proposal := self._proposer.propose(inquiry, Limits())) is not None:
            if variant := self._proposer.verdicts.get(proposal):
                return variant
        return None

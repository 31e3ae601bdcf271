"""The forward and backward pass as formulas, in working days. On one calendar they need know no more."""

from __future__ import annotations

from collections.abc import Callable

from xlcpm.common.exact import Number
from xlcpm.common.sheets import Formula
from xlcpm.model import Moment
from xlcpm.reports.live.plan import Plan, Step, Tie
from xlcpm.reports.live.workings import Lane, Workings, amount, number, plus, text

_TRUSTED_DIGITS = 12
"""A float has 16 digits. The longest chain that a live sheet holds spoils fewer than four of them."""


class Passes:
    """The sums are left unrounded, so that thirds add up. Only what is shown or compared is rounded."""

    def __init__(self, plan: Plan, workings: Workings, durations: Lane) -> None:
        self.plan, self.durations, self.workings = plan, durations, workings
        self.es, self.ef, self.ls, self.lf, self.free = (
            workings.lane(f"Unrounded {name}") for name in ("ES", "EF", "LS", "LF", "free float")
        )
        for step in plan.steps:
            self._forward(step)
        latest = max(amount(self.ef[step.row]) for step in plan.steps)
        self.end = workings.single("End", Formula(f"MAX({self.ef.whole})", latest))
        decimals = Formula(
            f"{_TRUSTED_DIGITS}-LEN(INT({self.end.text}))", _TRUSTED_DIGITS - len(str(int(latest)))
        )
        self._decimals = workings.single("Decimals", decimals)
        for step in reversed(plan.steps):
            self._backward(step)
            self._free_float(step)
        self._demand_an_answer()

    def rounded(self, term: Formula) -> Formula:
        value = round(amount(term), int(amount(self._decimals))) or 0
        return Formula(f"ROUND({term.text},{self._decimals.text})", value)

    def total_float(self, step: Step) -> Formula:
        return self.rounded(plus(self.ls[step.row], self.es[step.row], -1))

    def lag(self, tie: Tie) -> Formula:
        if not tie.link.share:
            return number(tie.link.lag)
        share, duration = number(tie.link.share), self.durations[tie.tail.row]
        return Formula(f"{share.text}*{duration.text}", amount(share) * amount(duration))

    def reach(self, tie: Tie) -> Formula:
        """The earliest time that a link allows the end at which it arrives."""
        return plus((self.es if tie.from_start else self.ef)[tie.tail.row], self.lag(tie))

    def _forward(self, step: Step) -> None:
        duration = self.durations[step.row]
        bounds = [self.reach(t) if t.to_start else plus(self.reach(t), duration, -1) for t in step.before]
        floor = max([0, *self._in_working_days(self.plan.timeline.beginning, step.activity.not_before)])
        start = self.es.put(step.row, self.workings.extreme("MAX", [number(floor), *bounds]))
        self.ef.put(step.row, plus(start, duration))

    def _backward(self, step: Step) -> None:
        deadlines = self._in_working_days(
            self.plan.timeline.ending, step.activity.deadline, self.plan.project.deadline
        )
        bounds = [self.end, *map(number, deadlines), *(self._latest(t, self.ls, self.lf) for t in step.after)]
        finish = self.lf.put(step.row, self.workings.extreme("MIN", bounds))
        self.ls.put(step.row, plus(finish, self.durations[step.row], -1))

    def _free_float(self, step: Step) -> None:
        if step.is_event and step.after:
            room = self.workings.extreme("MIN", [self.free[tie.head.row] for tie in step.after])
        else:
            bounds = [self.end, *map(self._latest_alone, step.after)]
            room = plus(self.workings.extreme("MIN", bounds), self.ef[step.row], -1)
        self.free.put(step.row, room)

    def _latest_alone(self, tie: Tie) -> Formula:
        """The latest finish that a link allows if no activity moves. A junction gives way."""
        bound = self._latest(tie, self.es, self.ef)
        return plus(bound, self.free[tie.head.row]) if tie.head.is_junction else bound

    def _latest(self, tie: Tie, starts: Lane, finishes: Lane) -> Formula:
        """The latest finish that a link allows its predecessor, if the successor keeps these times."""
        bound = plus((starts if tie.to_start else finishes)[tie.head.row], self.lag(tie), -1)
        return plus(bound, self.durations[tie.tail.row]) if tie.from_start else bound

    def _in_working_days(self, moment: Callable[[Moment], int], *given: Moment | None) -> list[Number]:
        return [self.plan.timeline.working_days(moment(when)) for when in given if when is not None]

    def _demand_an_answer(self) -> None:
        lanes = ",".join(lane.whole for lane in (self.es, self.ef, self.ls, self.lf, self.free))
        self.workings.demand(
            f"COUNT({lanes})={5 * len(self.plan.steps)}", text("Rows of this sheet were changed.")
        )
        for horizon in self._in_working_days(self.plan.timeline.ending, self.plan.project.horizon):
            overrun = self.rounded(plus(self.end, number(horizon), -1))
            self.workings.demand(f"{overrun.text}<=0", text("No schedule ends within the horizon."))

"""Keeps of each batch of runs what the result needs, and makes the result of that."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np

from xlcpm.analysis.risk import caveats, spending
from xlcpm.analysis.risk.array_clocks import Ticks
from xlcpm.analysis.risk.correlations import Correlations
from xlcpm.analysis.risk.draws import Dice, Doubt
from xlcpm.analysis.risk.forecast import Forecast, Influence, Planned, Simulation
from xlcpm.analysis.risk.runner import Amounts, Runner
from xlcpm.common.errors import InfeasibleError, Problem
from xlcpm.engine import Schedule
from xlcpm.engine.cpm.network import FINISH, START, end_of
from xlcpm.engine.cpm.times import Times
from xlcpm.model import Moment
from xlcpm.model.risks import Risk, Sampling

MOST_TICKS = 2**60
"""No run may end later, lest its times overflow."""
_MILESTONE_CELLS = 20_000_000
"""Where milestones times runs are more, the milestones' dates come from the first runs alone."""


class Tally:
    def __init__(
        self,
        runner: Runner,
        doubts: Sequence[Doubt],
        risks: Sequence[Risk],
        sampling: Sampling,
        finish_only: bool,
    ) -> None:
        self._runner, self._doubts, self._risks = runner, doubts, risks
        self._sampling, self._finish_only = sampling, finish_only
        self._dice = Dice(doubts, risks, sampling)
        network, passive = runner.fine.network, runner.fine.plan.passive
        planned = () if finish_only else runner.fine.plan.planned.durations[: network.size]
        self._milestones = [v for v, duration in enumerate(planned) if not duration and v not in passive]
        self._reached: list[Ticks] = []
        self._runs_with_milestones = 0
        self._ends: list[Ticks] = []
        self._risk_costs: list[Amounts] = []
        self._critical = np.zeros(len(runner.work), np.int64)
        self._pinned: Counter[int] = Counter()
        self._given_up: Counter[int] = Counter()
        self._stuck: set[int] = set()
        self._correlations = Correlations(len(doubts) + len(risks))

    def add(self, size: int) -> None:
        """Makes so many more runs, and keeps those that have a schedule."""
        has_room = sum(batch.size for batch in self._reached) < _MILESTONE_CELLS
        drawn, watched = self._dice.throw(size), self._milestones if has_room else ()
        results = self._runner.run(size, drawn.lengths, watched, floats=not self._finish_only)
        kept = ~results.failed if results.failed.any() else slice(None)
        costs = np.zeros(size)
        for risk, strikes in zip(self._risks, drawn.strikes, strict=True):
            costs[strikes] += float(risk.cost)
        self._risk_costs.append(costs[kept])
        self._ends.append(results.ends[kept])
        self._stuck |= results.stuck
        self._pinned.update({v: int(runs.sum()) for v, runs in results.pinned.items()})
        self._given_up.update({arc: int(runs.sum()) for arc, runs in results.given_up.items()})
        if has_room:
            self._reached.append(results.finishes[:, kept])
            self._runs_with_milestones += size
        if not (self._finish_only or results.failed.all()):
            self._critical += results.critical
            series = [each[kept] for each in (*drawn.lengths.values(), *drawn.delays)]
            self._correlations.add(series, self._runner.working_time(results.ends[kept]))

    def result(self, schedule: Schedule) -> Simulation:
        project, runner, runs = schedule.project, self._runner, self._sampling.runs
        ends = np.concatenate(self._ends)
        if not (len(ends) or self._finish_only):
            why = caveats.why_unsettled(runner.fine.network, self._stuck)
            raise InfeasibleError(f"No run has a schedule. {why}")
        target, due = self._target(schedule)
        in_time = ends <= min(due, MOST_TICKS)
        costs = np.concatenate(self._risk_costs)
        budget_chance = joint_chance = None
        if len(ends):
            costs = spending.costs_of_runs(project, runner, runner.working_time(ends), costs)
        if len(ends) and project.budget is not None:
            in_budget = spending.keep_budget(costs, project.budget)
            budget_chance, joint_chance = float(in_budget.mean()), int((in_budget & in_time).sum()) / runs
        crucialities = self._correlations.result()
        of_risks = zip(self._risks, crucialities[len(self._doubts) :], strict=True)
        return Simulation(
            schedule=schedule,
            sampling=self._sampling,
            unsettled=runs - len(ends),
            finish=Forecast(
                runner, ends, runs, _planned(runner.fine.plan, runner.fine.plan.end, schedule.finish_date)
            ),
            target=target,
            chance=int(in_time.sum()) / runs,
            budget_chance=budget_chance,
            joint_chance=joint_chance,
            costs=np.sort(costs),
            milestones=dict(self._milestone_forecasts(schedule)),
            activities=list(self._of_activities(crucialities, len(ends))),
            risks=[Influence(r.name, r.name, None, cruciality, r) for r, cruciality in of_risks],
            warnings=[*self._caveats(runs - len(ends)), *project.reservations.warnings, *schedule.warnings],
        )

    def _target(self, schedule: Schedule) -> tuple[Moment, int]:
        """The deadline or else the planned finish, and the last moment that keeps it."""
        fine, deadline = self._runner.fine, schedule.project.deadline
        target = schedule.finish_date if deadline is None else deadline
        if target is None:
            return schedule.duration, fine.plan.end
        return target, fine.network.timeline.ending(target)

    def _of_activities(self, crucialities: Sequence[float], runs: int) -> Iterator[Influence]:
        by_number = dict(zip((doubt.number for doubt in self._doubts), crucialities, strict=False))
        for (number, activity, *_), count in zip(self._runner.work, self._critical.tolist(), strict=True):
            yield Influence(activity.id, activity.name, count / max(1, runs), by_number.get(number, 0.0))

    def _milestone_forecasts(self, schedule: Schedule) -> Iterator[tuple[str, Forecast]]:
        plan = self._runner.fine.plan
        for place, v in enumerate(self._milestones):
            timing, moments = schedule.activities[v], np.concatenate([each[place] for each in self._reached])
            planned = _planned(plan, plan.early[end_of(v, FINISH)], timing.finish_date, v)
            yield timing.id, Forecast(self._runner, moments, self._runs_with_milestones, planned)

    def _caveats(self, unsettled: int) -> Iterator[Problem]:
        network, runs = self._runner.fine.network, self._sampling.runs
        if not (self._doubts or self._risks):
            yield caveats.AS_PLANNED
        yield from caveats.of_idle_risks(self._risks)
        yield from caveats.of_unsettled(network, self._stuck, unsettled, runs)
        plan = self._runner.fine.plan
        yield from caveats.of_given_up(plan.planned, self._given_up, runs)
        told = {plan.network.targets[arc] for arc in plan.broken_arcs}  # The schedule warns of these.
        yield from caveats.of_pinned(network, {v: n for v, n in self._pinned.items() if v not in told}, runs)


def _planned(times: Times, moment: int, shown: date | None, v: int | None = None) -> Planned:
    """The end of the plan, or its milestone `v`. One that a date holds is a finish once work pushes it on."""
    is_held = v is not None and moment in (times.bounds.origin, times.bounds.earliest.get(end_of(v, START)))
    is_on_a_morning = shown is not None and shown > times.network.timeline.date_of(moment - 1)
    is_a_start = v is not None and times.remainder.kinds.get(v) == "start_milestone"
    return Planned(moment, shown, is_a_start or (is_on_a_morning and not is_held))

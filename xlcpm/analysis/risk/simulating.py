"""Runs a simulation batch by batch, so that its memory does not grow with the number of runs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from xlcpm.analysis.risk.array_clocks import Ticks
from xlcpm.analysis.risk.doubts import NOTHING_UNCERTAIN, check, find_doubts
from xlcpm.analysis.risk.draws import Dice, Doubt
from xlcpm.analysis.risk.forecast import Driver, Forecast, Simulation
from xlcpm.analysis.risk.runner import Amounts, Runner
from xlcpm.common import wording
from xlcpm.common.errors import InfeasibleError, InputError, Problem
from xlcpm.common.exact import exact
from xlcpm.common.progress import Progress, silent
from xlcpm.engine import Schedule
from xlcpm.engine.cpm.network import FINISH, end_of
from xlcpm.engine.results.shown_dates import LAST_DATE
from xlcpm.model import Moment
from xlcpm.model.risks import Risk, Sampling

BATCH_CELLS = 6_000_000
"""A batch has so many activities times runs at most, which takes some 300 MB."""
_LONGEST_BATCH = 5_000
_MILESTONE_CELLS = 20_000_000
"""Where milestones times runs are more, the milestones' dates come from the first runs alone."""
_MOST_TICKS = 2**60
_BAR = 20


def run_simulation(
    schedule: Schedule, sampling: Sampling, progress: Progress = silent, *, finish_only: bool = False
) -> Simulation:
    """Raises `InputError` where nothing is uncertain, and `InfeasibleError` where no run has a schedule.

    With `finish_only` it raises neither, and spares the work on the activities and the milestones.
    """
    project = schedule.project
    check(project, sampling)
    runner = Runner(schedule)
    doubts, risks = find_doubts(runner.work, project.risks, sampling)
    if not (doubts or risks or finish_only):
        raise InputError(*project.reservations.warnings, NOTHING_UNCERTAIN)
    _check_length(runner, doubts, risks)
    tally = _Tally(runner, doubts, risks, sampling, finish_only)
    size = max(1, min(_LONGEST_BATCH, BATCH_CELLS // max(len(runner.fine.network.ids), len(runner.work))))
    for done in range(0, sampling.runs, size):
        filled = _BAR * done // sampling.runs
        progress(f"Simulating [{'#' * filled:-<{_BAR}}] {done:,} of {sampling.runs:,} runs")
        tally.add(min(size, sampling.runs - done))
    return tally.result(schedule)


def _check_length(runner: Runner, doubts: Sequence[Doubt], risks: Sequence[Risk]) -> None:
    """Refuses durations that Excel's dates, or the numbers of the runs, could not hold."""
    timeline, end = runner.fine.network.timeline, runner.fine.plan.end
    longest = {d.number: d.range.most + sum(float(risks[r].delay[-1]) for r in d.risks) for d in doubts}
    worst = max(longest, key=longest.__getitem__, default=None)
    alone = runner.most_ticks({} if worst is None else {worst: longest[worst]})
    passes_the_dates = timeline.start and end + alone > timeline.ending(LAST_DATE)
    if passes_the_dates or end + runner.most_ticks(longest) > _MOST_TICKS:
        activity = next(work.activity for work in runner.work if worst in (None, work.number))
        message = f"the work may take too long to simulate, above all {activity.id}. Check it for a slip."
        raise InputError(Problem(message, activity.cell))


class _Correlations:
    """Pearson's correlation of each of several series with one other, from running sums."""

    def __init__(self, count: int) -> None:
        self._runs, self._firsts = 0, np.zeros(count + 1)
        self._sums = np.zeros((3, count + 1))

    def add(self, series: Sequence[Amounts], other: Amounts) -> None:
        if not self._runs:
            self._firsts[:] = [each[0] for each in (*series, other)]
        self._runs += len(other)
        # Counted from its first value, a series that never changes sums to exactly 0.
        against = other - self._firsts[-1]
        for place, each in enumerate((*series, other)):
            own = each - self._firsts[place]
            self._sums[:, place] += own.sum(), np.einsum("i,i", own, own), np.einsum("i,i", own, against)

    def result(self) -> list[float]:
        means, squares, products = self._sums / max(1, self._runs)
        deviations = np.sqrt((squares - means**2).clip(min=0))
        scales, covariances = deviations * deviations[-1], products - means * means[-1]
        found = np.divide(covariances, scales, out=np.zeros_like(scales), where=scales > 0)
        return list(map(float, found[:-1].clip(-1, 1)))


class _Tally:
    """Keeps of each batch what the result needs."""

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
        planned = runner.fine.plan.planned.durations[: 0 if finish_only else network.size]
        self._milestones = [v for v, duration in enumerate(planned) if not duration and v not in passive]
        self._reached: list[Ticks] = []
        self._runs_with_milestones = 0
        self._ends: list[Ticks] = []
        self._failed: list[np.ndarray] = []
        self._risk_costs: list[Amounts] = []
        self._critical = np.zeros(len(runner.work), np.int64)
        self._correlations = _Correlations(len(doubts) + len(risks))

    def add(self, size: int) -> None:
        has_room = self._runs_with_milestones * len(self._milestones) < _MILESTONE_CELLS
        drawn, watched = self._dice.throw(size), self._milestones if has_room else ()
        results = self._runner.run(size, drawn.lengths, watched, floats=not self._finish_only)
        costs = np.zeros(size)
        for risk, strikes in zip(self._risks, drawn.strikes, strict=True):
            costs[strikes] += float(risk.cost)
        self._risk_costs.append(costs)
        self._ends.append(results.ends)
        self._failed.append(results.failed)
        if self._finish_only or results.failed.all():
            return
        kept = ~results.failed if results.failed.any() else slice(None)
        if has_room:
            self._reached.append(results.finishes[:, kept])
            self._runs_with_milestones += size
        self._critical += results.critical
        series = [each[kept] for each in (*drawn.lengths.values(), *drawn.delays)]
        self._correlations.add(series, self._runner.working_time(results.ends[kept]))

    def result(self, schedule: Schedule) -> Simulation:
        project, runner, runs = schedule.project, self._runner, self._sampling.runs
        ends, settled = np.concatenate(self._ends), ~np.concatenate(self._failed)
        unsettled = runs - int(settled.sum())
        if unsettled == runs and not self._finish_only:
            raise InfeasibleError(f"No run has a schedule. {_WHY_UNSETTLED}")
        target: Moment = schedule.finish_date or schedule.duration
        if project.deadline is not None:
            target = project.deadline
        in_time = settled & (ends <= min(runner.fine.network.timeline.ending(target), _MOST_TICKS))
        planned_cost = exact(sum(exact(work.activity.cost) for work in runner.work))
        risk_costs, budget_chance, joint_chance = np.concatenate(self._risk_costs), None, None
        if project.budget is not None:
            in_budget = risk_costs.round(6) <= float(exact(project.budget) - planned_cost)
            budget_chance, joint_chance = float(in_budget.mean()), float((in_budget & in_time).mean())
        crucialities = self._correlations.result()
        of_risks = zip(self._risks, crucialities[len(self._doubts) :], strict=True)
        last = max(schedule.activities, key=lambda timing: timing.finish_date or LAST_DATE)
        return Simulation(
            schedule,
            self._sampling,
            unsettled,
            Forecast(
                runner, ends[settled], runs, self._is_a_start(schedule, runner.fine.network.index[last.id])
            ),
            target,
            float(in_time.mean()),
            budget_chance,
            joint_chance,
            planned_cost,
            risk_costs + float(planned_cost),
            dict(self._milestone_forecasts(schedule)),
            list(self._drivers(crucialities, runs - unsettled)),
            [Driver(risk.name, risk.name, None, cruciality) for risk, cruciality in of_risks],
            [*schedule.warnings, *project.reservations.warnings, *_cautions(unsettled, runs)],
        )

    def _drivers(self, crucialities: Sequence[float], runs: int) -> Iterator[Driver]:
        by_number = dict(zip((doubt.number for doubt in self._doubts), crucialities, strict=False))
        for work, count in zip(self._runner.work, self._critical.tolist(), strict=True):
            yield Driver(
                work.activity.id, work.activity.name, count / max(1, runs), by_number.get(work.number, 0.0)
            )

    def _milestone_forecasts(self, schedule: Schedule) -> Iterator[tuple[str, Forecast]]:
        for place, v in enumerate(self._milestones):
            moments = np.concatenate([batch[place] for batch in self._reached])
            forecast = Forecast(
                self._runner, moments, self._runs_with_milestones, self._is_a_start(schedule, v)
            )
            yield schedule.activities[v].id, forecast

    @staticmethod
    def _is_a_start(schedule: Schedule, v: int) -> bool:
        """Whether the plan shows a milestone on the morning after its moment, and not on the eve."""
        times, shown = schedule.times, schedule.activities[v].finish_date
        moment, timeline = times.shown_early[end_of(v, FINISH)], times.network.timeline
        return bool(shown and moment > timeline.origin and shown > timeline.date_of(moment - 1))


_WHY_UNSETTLED = "The durations that were drawn do not fit within a maximum lag. Widen that lag."


def _cautions(unsettled: int, runs: int) -> Iterator[Problem]:
    if unsettled:
        yield Problem(
            f"{unsettled:,} of {wording.count(runs, 'run')} have no schedule. {_WHY_UNSETTLED} "
            "They count as missing the date, and are left out of all else."
        )

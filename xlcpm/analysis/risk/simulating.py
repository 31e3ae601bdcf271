"""Runs a simulation batch by batch, so that its memory does not grow with the number of runs."""

from __future__ import annotations

from collections.abc import Sequence

from xlcpm.analysis.risk.doubts import NOTHING_UNCERTAIN, check, find_doubts, states_uncertainty
from xlcpm.analysis.risk.draws import Doubt
from xlcpm.analysis.risk.forecast import Simulation
from xlcpm.analysis.risk.runner import Runner
from xlcpm.analysis.risk.tally import MOST_TICKS, Tally
from xlcpm.common.errors import InputError, Problem
from xlcpm.common.progress import Progress, silent
from xlcpm.engine import Schedule
from xlcpm.engine.results.shown_dates import LAST_DATE
from xlcpm.model.risks import Risk, Sampling

BATCH_CELLS = 6_000_000
"""A batch has so many activities times runs at most, which takes some 300 MB."""
_LONGEST_BATCH = 5_000
"""Longer ones would leave the progress bar standing."""
_BAR = 20


def run_simulation(
    schedule: Schedule, sampling: Sampling, progress: Progress = silent, *, finish_only: bool = False
) -> Simulation:
    """Raises `InputError` where nothing is uncertain, and `InfeasibleError` where no run has a schedule.

    With `finish_only` it raises neither, and spares the work on the activities and the milestones.
    """
    project = schedule.project
    check(project, sampling)
    if not (finish_only or states_uncertainty(project, sampling)):
        raise InputError(*project.reservations.warnings, NOTHING_UNCERTAIN)
    runner = Runner(schedule)
    doubts, risks = find_doubts(runner.work, project.risks, sampling)
    _check_length(runner, doubts, risks)
    tally = Tally(runner, doubts, risks, sampling, finish_only)
    width = max(len(runner.fine.network.ids), len(runner.work)) + len(risks)
    size = max(1, min(_LONGEST_BATCH, BATCH_CELLS // width))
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
    if passes_the_dates or end + runner.most_ticks(longest) > MOST_TICKS:
        activity = next(work.activity for work in runner.work if worst in (None, work.number))
        message = f"the work may take too long to simulate, above all {activity.id}. Check it for a slip."
        raise InputError(Problem(message, activity.cell))

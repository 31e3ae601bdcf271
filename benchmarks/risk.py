"""Simulations of 10,000 runs, with sampling, percentiles and criticality."""

from __future__ import annotations

from dataclasses import replace
from datetime import date

import pmcontrols

from benchmarks.measure import race
from benchmarks.plans import START, Plan, random_plan
from benchmarks.processes import run_python
from xlcpm import Estimates, Project, simulate

RUNS = 10_000


def _estimates(plan: Plan) -> list[Estimates]:
    """Ranges of many shapes, so that few activities can share a table of draws."""
    return [Estimates(days, days + 1 + n % 7, 2 * days + 8 + n % 31) for n, days in enumerate(plan.durations)]


def uncertain(plan: Plan, start: date | None = None) -> Project:
    project = plan.project(start)
    pairs = zip(project.activities, _estimates(plan), strict=True)
    return replace(
        project, activities=[replace(a, duration=three.mean, estimates=three) for a, three in pairs]
    )


def against_pmcontrols() -> None:
    plan = random_plan(1_000)
    rows = [
        {"id": id_, "a": a, "m": m, "b": b, "predecessors": before}
        for id_, (a, m, b), before in zip(plan.ids, _estimates(plan), plan.predecessors, strict=True)
    ]
    theirs = pmcontrols.pert(rows, n_sim=RUNS).stats["mc_p80"]

    def agrees(p80: float) -> bool:
        """The draws differ, so the answers can only be near each other."""
        return bool(abs(p80 / theirs - 1) < 0.005)

    undated, dated = uncertain(plan), uncertain(plan, START)

    def ours(project: Project) -> bool:
        return agrees(simulate(project, runs=RUNS).finish.duration(0.8))

    race(
        f"{RUNS:,} runs of 1,000 activities",
        {
            "xlcpm": lambda: ours(undated),
            "xlcpm, Monday to Friday": lambda: ours(dated),
            "pmcontrols": lambda: agrees(pmcontrols.pert(rows, n_sim=RUNS).stats["mc_p80"]),
        },
        rounds=3,
    )
    program = (
        "from benchmarks.risk import *; "
        f"simulate(uncertain(random_plan(10_000), START), runs={RUNS}).finish.date(0.8)"
    )
    usage = run_python(1, "-c", program)
    print(f"\n{RUNS:,} runs of 10,000 activities, Monday to Friday")
    print(f"  {'xlcpm, the whole process':32}{usage.seconds:9.4f} s{usage.megabytes:9.0f} MB")

"""Levelling: the public cases beside plain CP-SAT, and the first schedule of large plans.

A search is limited by the clock, so the public cases need a quiet machine.
"""

from __future__ import annotations

import csv
import random
import time
from collections import defaultdict
from dataclasses import replace
from functools import partial
from statistics import mean
from typing import NamedTuple

from benchmarks.measure import best_times
from benchmarks.plans import PUBLIC, START, random_plan
from xlcpm import Calendar, Demand, InfeasibleError, Project, Resource, level, read

CASES = PUBLIC / "levelling"
SECONDS = 10
MOST_EXCESS = {"j30": 0.2, "j60": 1.0, "j120": 3.5}
"""The goal for each set, in percent over the best known."""
MOST_SECONDS = {1_000: 0.5, 10_000: 10}


class Case(NamedTuple):
    name: str
    project: Project
    best_known: int | None
    """None where it has no schedule."""
    is_optimal: bool


class Result(NamedTuple):
    duration: float | None
    is_proven: bool


def public_cases() -> None:
    if not CASES.is_dir():
        print("\nLevelling the public cases: skipped, as ../shared is absent")
        return
    sets = _sets()
    for name, goal in MOST_EXCESS.items():
        print(f"\nLevelling {name}, {SECONDS} s each: mean excess over the best known. The goal is {goal}%.")
        for label, solve in {"xlcpm": _ours, "plain CP-SAT, one worker": _plain_cp_sat}.items():
            results = [_checked(case, solve(case.project)) for case in sets[name]]
            pairs = zip(results, sets[name], strict=True)
            excess = mean(
                (ours.duration or float("inf")) / (case.best_known or 1) - 1 for ours, case in pairs
            )
            proven = sum(result.is_proven for result in results)
            print(f"  {label:32}{100 * excess:9.2f} %{proven:6} of {len(results)} proven", flush=True)

    print("\nLevelling with choices or maximum lags. The goal is a proof for each.")
    for case in sets["mm"] + sets["max"]:
        began = time.process_time()
        proof = "proven" if _checked(case, _ours(case.project)).is_proven else "NOT proven"
        print(f"  {case.name:32}{time.process_time() - began:9.4f} s  {proof}", flush=True)


def _sets() -> dict[str, list[Case]]:
    sets = defaultdict(list)
    for row in csv.DictReader((CASES / "answers.csv").read_text(encoding="utf-8").splitlines()):
        project = read(
            CASES / row["file"], capacities=row["capacities"].split(";"), budget=row["budget"] or None
        )
        best = None if row["best_known"] == "infeasible" else int(row["best_known"])
        sets[row["set"]].append(Case(row["file"], project, best, row["proven_optimal"] == "yes"))
    return sets


def _checked(case: Case, result: Result) -> Result:
    found, known = (float("inf") if each is None else each for each in (result.duration, case.best_known))
    if (result.is_proven and found > known) or (case.is_optimal and found < known):
        raise SystemExit(f"{case.name}: {result} contradicts the published {case.best_known}.")
    return result


def _ours(project: Project) -> Result:
    try:
        levelling = level(project, time_limit=SECONDS)
    except InfeasibleError:
        return Result(None, True)
    return Result(float(levelling.schedule.duration), levelling.proven)


def _plain_cp_sat(project: Project) -> Result:
    """The textbook model, with the solver's own settings. It has one core, as xlcpm does."""
    from ortools.sat.python import cp_model

    model, lengths = cp_model.CpModel(), {each.id: int(each.duration) for each in project.activities}
    horizon = sum(lengths.values())
    starts = {name: model.new_int_var(0, horizon, name) for name in lengths}
    work = {name: model.new_fixed_size_interval_var(starts[name], lengths[name], name) for name in lengths}
    end = model.new_int_var(0, horizon, "end")
    for name, length in lengths.items():
        model.add(starts[name] + length <= end)
    for link in project.links:
        model.add(starts[link.predecessor] + lengths[link.predecessor] <= starts[link.successor])
    for resource in project.resources:
        held = {a.id: int(n) for a in project.activities for name, n in a.demands if name == resource.name}
        model.add_cumulative([work[name] for name in held], list(held.values()), int(resource.capacity))
    model.minimize(end)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = SECONDS, 1
    status = solver.solve(model)
    is_found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return Result(solver.value(end) if is_found else None, status == cp_model.OPTIMAL)


def crewed(size: int, calendars: int = 1) -> Project:
    """Each activity needs up to five from each of two crews. There are eight crews of ten."""
    draw, crews = random.Random(size), [f"Crew {letter}" for letter in "ABCDEFGH"]
    project, names = random_plan(size).project(START), [None, "Six days"][:calendars]
    activities = [
        replace(
            activity,
            calendar=draw.choice(names),
            demands=[Demand(crew, draw.randint(1, 5)) for crew in draw.sample(crews, 2)],
        )
        for activity in project.activities
    ]
    return replace(
        project,
        activities=activities,
        calendars=[Calendar("Six days", frozenset(range(6)))],
        resources=[Resource(crew, 10) for crew in crews],
    )


def first_schedule() -> None:
    for size, goal in MOST_SECONDS.items():
        print(f"\nThe first levelled schedule of {size:,} activities, checked. The goal is {goal} s.")
        plans = {"Monday to Friday": crewed(size), "two calendars": crewed(size, calendars=2)}
        runs = {name: partial(level, plan, time_limit=0) for name, plan in plans.items()}
        for name, seconds in best_times(runs, rounds=2)[0].items():
            print(f"  {name:32}{seconds:9.4f} s", flush=True)

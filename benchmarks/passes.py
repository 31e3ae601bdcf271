"""The scheduler alone. Every time includes building the contender's own model from plain lists."""

from __future__ import annotations

import csv
import math
from dataclasses import replace
from datetime import date
from functools import partial

import xlcpm
from benchmarks import peers
from benchmarks.measure import best_times, race, report
from benchmarks.plans import OFFICE, PUBLIC, START, Plan, loop_chain, progress_of, random_plan
from xlcpm.analysis.loops import run_loop_finder, run_traditional
from xlcpm.engine.cpm.times import Times
from xlcpm.model import Actuals

SIZE = 100_000
PROGEN = PUBLIC / "networks" / "max-ubo1000-psp45.csv"


def undated() -> None:
    for order, plan in _plans():
        contenders = {
            "xlcpm, from columns": partial(_floats_from_columns, plan),
            "xlcpm, from objects": partial(_floats, plan),
            "a bare Kahn loop": partial(peers.bare_kahn, plan),
            "networkx": partial(peers.with_networkx, plan),
            "pmcontrols": partial(peers.with_pmcontrols, plan),
        }
        race(f"{SIZE:,} activities, undated, {order}", contenders)


def on_a_calendar() -> None:
    for order, plan in _plans():
        contenders = {
            "xlcpm, from columns": partial(_floats_from_columns, plan, START),
            "xlcpm, from objects": partial(_floats, plan, START),
            "longpath": partial(peers.with_longpath, plan),
        }
        race(f"{SIZE:,} activities on a five-day week, {order}", contenders, rounds=3)


def under_way() -> None:
    plan = random_plan(SIZE)
    status, reports = progress_of(plan)

    def updated() -> object:
        project = plan.project(START)
        for activity, values in zip(project.activities, reports, strict=True):
            activity.actuals = values and Actuals(*values)
        return xlcpm.schedule(replace(project, calendars=[OFFICE], status_date=status)).total_floats

    contenders = {"whole days, no progress": partial(_floats, plan, START), "hours and progress": updated}
    report(f"{SIZE:,} activities, half way through", best_times(contenders, rounds=3)[0])


def _plans() -> list[tuple[str, Plan]]:
    plan = random_plan(SIZE)
    return [("predecessors first", plan), ("rows shuffled", plan.shuffled())]


def _floats(plan: Plan, start: date | None = None) -> object:
    return xlcpm.schedule(plan.project(start)).total_floats


def _floats_from_columns(plan: Plan, start: date | None = None) -> object:
    return xlcpm.schedule(plan.in_columns(start)).total_floats


def maximum_lags() -> None:
    title = "ProGen/max ubo1000 psp45, early times"
    if not PROGEN.exists():
        print(f"\n{title}: skipped, as ../shared is absent")
        return
    with PROGEN.open(encoding="utf-8") as file:
        arcs = [(row["From"], row["To"], int(row["Time"])) for row in csv.DictReader(file)]
    events = list(dict.fromkeys(event for arc in arcs for event in arc[:2]))

    def ours() -> list[int]:
        links = [xlcpm.Link(tail, head, "FS", length) for tail, head, length in arcs]
        return Times(xlcpm.Project([xlcpm.Activity(e, 0) for e in events], links, event_network=True)).early[
            ::2
        ]

    race(title, {"xlcpm": ours, "networkx's Bellman-Ford": partial(peers.bellman_ford, events, arcs)})


def loop_chains() -> None:
    for loops in (10, 100, 1000):
        project = loop_chain(loops)
        times = Times(project)
        contenders = {
            "loop finder": lambda times=times: run_loop_finder(times).early,
            "traditional method": lambda times=times: run_traditional(times, math.inf).early,
        }
        seconds = race(f"A chain of {loops:,} calendar loops", contenders, rounds=3)
        print(f"  {1e6 * seconds / loops:.0f} microseconds a loop")

"""Seeded projects to measure with."""

from __future__ import annotations

import random
from datetime import date
from pathlib import Path
from typing import NamedTuple

from xlcpm import Activity, Calendar, Link, Project, schedule

PUBLIC = Path(__file__).parents[2] / "shared" / "data"
"""Public files that are not part of the project, and may be absent."""
START = date(2027, 3, 3)
OFFICE = Calendar("Standard", hours=((8 * 60, 12 * 60), (13 * 60, 17 * 60)))
_REACH = 1000
"""An activity follows some of so many before it."""


class Plan(NamedTuple):
    """Plain lists, as a program that has its own data would hold them."""

    ids: list[str]
    durations: list[int]
    predecessors: list[list[str]]

    def project(self, start: date | None = None) -> Project:
        activities = list(map(Activity, self.ids, self.durations))
        links = [
            Link(p, name) for name, before in zip(self.ids, self.predecessors, strict=True) for p in before
        ]
        return Project(activities, links, start)

    def in_columns(self, start: date | None = None) -> Project:
        pairs = zip(self.ids, self.predecessors, strict=True)
        links = {
            "predecessor": [p for before in self.predecessors for p in before],
            "successor": [name for name, before in pairs for _ in before],
        }
        return Project.from_columns({"id": self.ids, "duration": self.durations}, links, start=start)

    def shuffled(self) -> Plan:
        rows = list(zip(*self, strict=True))
        random.Random(0).shuffle(rows)
        return Plan(*map(list, zip(*rows, strict=True)))


def random_plan(size: int, seed: int = 1) -> Plan:
    """Durations of 1 to 20 days, and one to three links into each activity."""
    draw = random.Random(seed)
    ids = [f"T{number}" for number in range(size)]
    earlier = (range(max(0, number - _REACH), number) for number in range(size))
    predecessors = [[ids[n] for n in draw.sample(r, min(len(r), draw.randint(1, 3)))] for r in earlier]
    return Plan(ids, [draw.randint(1, 20) for _ in ids], predecessors)


def progress_of(plan: Plan) -> tuple[date, list[tuple[object, ...] | None]]:
    """The day half way through, and what each activity would report by then if all went to plan."""
    result = schedule(plan.project(START))
    status = START + (result.finish_date - START) / 2
    return status, [
        None
        if row.start_date > status
        else (row.start_date, row.finish_date)
        if row.finish_date <= status
        else (row.start_date, None, 50)
        for row in result.activities
    ]


def loop_chain(loops: int) -> Project:
    """Hired machines, one after another: each pair of activities must wait for a week that fits."""
    activities, links = [], []
    for number in range(loops):
        first, second = f"A{number}", f"B{number}"
        activities += [Activity(first, 4), Activity(second, 5)]
        links += [Link(first, second), Link(first, second, "SF", 0, 11, "Elapsed")]
        links += [Link(f"B{number - 1}", first)] if number else []
    return Project(activities, links, START)

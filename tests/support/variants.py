"""Projects with choices, and their variants found by trying every combination."""

import random
from dataclasses import replace
from datetime import timedelta
from fractions import Fraction
from itertools import pairwise, product
from typing import NamedTuple

import xlcpm
from tests.support.data import CASES
from tests.support.projects import MONDAY
from xlcpm.common.errors import InfeasibleError
from xlcpm.engine import schedule
from xlcpm.model import Activity, Calendar, Link, Project


class Tried(NamedTuple):
    end: Fraction
    cost: Fraction
    duration: Fraction
    chosen: list[str]
    dropped: list[str]
    acceptable: bool
    in_time: bool
    affordable: bool


def try_all(project):
    """Every variant, in table order. Arcs must have names."""
    rows = project.links if project.event_network else project.activities
    choices = {row.choice: [other for other in rows if other.choice == row.choice] for row in rows}
    choices.pop(None, None)
    settle = _settle_arcs if project.event_network else _settle_activities
    found = []
    for picks in product(*([*options, None] for options in choices.values())):
        if not (settled := settle(project, dict(zip(choices, picks, strict=True)))):
            continue
        performed, smaller = settled
        try:
            plan = schedule(smaller)
        except InfeasibleError:
            continue
        cost = sum(row.cost for row in performed)
        in_time = project.deadline is None or plan.times.end <= plan.times.deadline
        affordable = project.budget is None or cost <= project.budget
        chosen = [_name(row) for row in performed if row.choice]
        dropped = [
            _name(r) for r in rows if not r.choice and r not in performed and getattr(r, "lag", 0) >= 0
        ]
        found.append(
            Tried(plan.end, cost, plan.duration, chosen, dropped, in_time and affordable, in_time, affordable)
        )
    return found


def _name(row):
    return row.name if isinstance(row, Link) else row.id


def _settle_activities(project, picks):
    def can_happen(activity):
        before = [link.predecessor for link in project.links if link.successor == activity.id]
        return not before or any(name in done for name in before)

    wanted = [a for a in project.activities if not a.choice or picks[a.choice] is a]
    done = set()
    while (more := {a.id for a in wanted if can_happen(a)}) != done:
        done = more
    for activity in project.activities:
        pick = picks.get(activity.choice, False)
        if (pick is None and can_happen(activity)) or (pick and pick.id not in done):
            return None
    performed = [a for a in project.activities if a.id in done]
    links = [link for link in project.links if {link.predecessor, link.successor} <= done]
    return performed and (performed, replace(project, activities=performed, links=links))


def _settle_arcs(project, picks):
    wanted = [arc for arc in project.links if not arc.choice or picks[arc.choice] is arc]
    reached = {e.id for e in project.activities} - {arc.successor for arc in project.links if arc.lag >= 0}
    while more := {arc.successor for arc in wanted if arc.predecessor in reached and arc.lag >= 0} - reached:
        reached |= more
    if not all(pick and pick.predecessor in reached for pick in picks.values()):
        return None
    performed = [arc for arc in wanted if arc.predecessor in reached]
    events = [event for event in project.activities if event.id in reached]
    arcs = [arc for arc in performed if arc.successor in reached]
    return performed, replace(project, activities=events, links=arcs)


class _Dice(random.Random):
    """Draws the numbers of one project. Some seeds have fractions, and some have huge numbers."""

    def __init__(self, seed, calendars):
        super().__init__(seed)
        self.step = self.choice([1, 1, Fraction(1, 2), Fraction(1, 3)])
        self.coins = self.choice(
            [[1], [100], [Fraction(1, 100), 1], [1, 10**12], [Fraction(1, 7), 10**6], [0]]
        )
        self.spans = [1] if calendars else self.choice([[1], [1], [1], [1, 10**9], [10**7]])
        self.calendars = [None, None, None, "Elapsed", "Shift", "Six"] if calendars else [None]

    def time(self, *among):
        return self.choice(among) * self.choice([1, self.step]) * self.choice(self.spans)

    def cost(self):
        return sum(self.randint(-2, 9) * coin for coin in self.coins if self.random() < 0.8)

    def settings(self):
        if len(self.calendars) == 1:
            return {}
        start = MONDAY + timedelta(self.randrange(7))
        six = Calendar(
            "Six", frozenset(range(6)), days_off=frozenset([start + timedelta(self.randrange(12))])
        )
        return {"start": start, "calendars": [Calendar("Shift", pattern="11100"), six]}


def random_activities(seed, calendars=False, loops=False):
    dice = _Dice(seed, calendars)
    groups = []
    for number in range(dice.randint(3, 7)):
        size = dice.choice([2, 3] if number == 1 else [1, 1, 2, 2, 3])
        groups.append([])
        for letter in "abc"[:size]:
            activity = Activity(f"{number}{letter}", dice.time(0, 1, 2, 3, 5, 8), cost=dice.cost())
            activity.calendar, activity.choice = (
                dice.choice(dice.calendars),
                f"C{number}" if size > 1 else None,
            )
            activity.not_before = dice.time(2, 5, 9) if dice.random() < 0.1 else None
            groups[-1].append(activity)

    links = []
    for _ in range(dice.randint(2, 9)):
        backwards = loops and dice.random() < 0.15
        pair = [groups[i] for i in sorted(dice.sample(range(len(groups)), 2), reverse=backwards)]
        ends = [group if dice.random() < 0.6 else [dice.choice(group)] for group in pair]
        lag = dice.time(0, -9, -20) if backwards else dice.time(0, 0, 0, 1, 3, -2)
        most = lag + dice.time(0, 1, 3, 6) if loops and dice.random() < 0.3 else None
        kind, calendar = dice.choice(["FS", "FS", "FS", "SS", "FF", "SF"]), dice.choice(dice.calendars)
        links += [Link(a.id, b.id, kind, lag, most, calendar) for a, b in product(*ends)]
    activities = [activity for group in groups for activity in group]
    dice.shuffle(activities)
    return _with_limits(Project(activities, links, **dice.settings()), dice)


def random_arcs(seed, calendars=False, loops=False):
    dice = _Dice(seed, calendars)
    size = dice.randint(3, 6)
    pairs = [(dice.randrange(head), head) for head in range(1, size)]
    pairs += [sorted(dice.sample(range(size), 2)) for _ in range(dice.randint(2, 5))]
    arcs = [(tail, head, dice.time(0, 1, 2, 3, 5, 8)) for tail, head in pairs]
    for _ in range(dice.randint(1, 2) * loops):
        head, tail = sorted(dice.sample(range(1, size), 2))
        arcs.append((tail, head, dice.time(0, -2, -4, -7)))
    dice.shuffle(arcs)
    links = [
        Link(f"e{tail}", f"e{head}", lag=time, name=f"arc{number}", cost=dice.cost())
        for number, (tail, head, time) in enumerate(arcs)
    ]
    for link in links:
        link.calendar, link.choice = (
            dice.choice(dice.calendars),
            dice.choice([None, None, None, "A", "B", "C"]),
        )
    links[0].choice = "A"
    events = [Activity(f"e{number}", 0) for number in range(size)]
    return _with_limits(Project(events, links, event_network=True, **dice.settings()), dice)


def _with_limits(project, dice):
    """Limits lie on a variant or a hair beside it, where a solver's tolerance would show."""
    variants = try_all(project)
    if not variants:
        return project
    hair = dice.choice([0, 0, 1, Fraction(1, 1000)])
    budget = dice.choice([None, dice.choice(variants).cost - hair])
    deadline = dice.choice([None, max(0, dice.choice(variants).duration - hair)])
    if project.start and dice.random() < 0.3:
        deadline = project.start + timedelta(int(dice.choice(variants).end) - 1)
    horizon = dice.choice(variants).duration if dice.random() < 0.15 else None
    return replace(project, budget=budget, deadline=deadline, horizon=horizon)


def event_network(*arcs, **settings):
    """Each arc is `(tail, head, time, cost, set)`."""
    links = [Link(tail, head, lag=time, cost=cost, choice=choice) for tail, head, time, cost, choice in arcs]
    events = dict.fromkeys(event for arc in arcs for event in arc[:2])
    return Project([Activity(event, 0) for event in events], links, event_network=True, **settings)


def sat_network(variables, clauses):
    """The network of Theorem 2.2, with the clauses first so that a search has to reorder the sets."""
    arcs = [(f"x{v}", f"c{j}/{v}", 1, 0, f"clause{j}") for j, clause in enumerate(clauses) for v in clause]
    arcs += [("s", f"x{sign * v}", 1, 0, f"var{v}") for v in range(1, variables + 1) for sign in (1, -1)]
    return event_network(*arcs)


def chain(choices, **settings):
    """Choices one after the other, each between a slow option and a fast and dearer one."""
    dice = random.Random(choices)
    groups = [
        [
            Activity(f"slow{number}", dice.randint(6, 12), cost=10, choice=f"C{number}"),
            Activity(f"fast{number}", dice.randint(1, 5), cost=dice.randint(11, 99), choice=f"C{number}"),
        ]
        for number in range(choices)
    ]
    links = [Link(a.id, b.id) for pair in pairwise(groups) for a, b in product(*pair)]
    return Project([activity for group in groups for activity in group], links, **settings)


def house(**options):
    return xlcpm.read(CASES / "house.csv", **options)

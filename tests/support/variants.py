"""Projects with choices."""

import random
from dataclasses import replace
from datetime import timedelta
from fractions import Fraction
from itertools import pairwise, product

import xlcpm
from tests.support.data import CASES
from tests.support.every_variant import try_all
from tests.support.projects import MONDAY
from xlcpm.model import Activity, Calendar, Link, Project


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


def random_activities(seed, calendars=False, loops=False, most=7):
    dice = _Dice(seed, calendars)
    groups = []
    for number in range(dice.randint(3, most)):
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
    return with_limits(Project(activities, links, **dice.settings()), dice)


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
    return with_limits(Project(events, links, event_network=True, **dice.settings()), dice)


def with_limits(project, dice):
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


def crash_table(**options):
    return xlcpm.read(CASES / "crash.csv", **options)

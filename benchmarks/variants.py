"""The cheapest variant of a time/cost trade-off, and the plain HiGHS model to measure the search against."""

from __future__ import annotations

import math
import random
from dataclasses import replace
from datetime import date
from functools import partial

import highspy

from benchmarks.measure import race
from xlcpm import Activity, Calendar, Crash, Link, Project, find_variants, schedule

_REACH = 75
"""A choice follows some of so many before it."""

_SEEDS = (1, 2, 3)
"""A solver's time varies severalfold between projects that look alike, so each race is over several."""

_CALENDARS = (Calendar("Six days", frozenset(range(6))), Calendar("Shifts", pattern="1111000"))
"""The third is the standard week."""
_OVERHEAD = 3_000


def cheapest() -> None:
    for choices, rounds in ((100, 3), (300, 1)):
        projects = [instance(choices, seed) for seed in _SEEDS]
        contenders = {
            "xlcpm": lambda projects=projects: list(map(proven_cost, projects)),
            "a plain HiGHS model": lambda projects=projects: list(map(plain_highs, projects)),
        }
        race(
            f"The cheapest variant of {choices} choices, proven, in {len(projects)} projects",
            contenders,
            rounds,
        )


def shortening() -> None:
    for size in (100, 1_000):
        projects = [crash_table(size, seed) for seed in _SEEDS]
        contenders = {
            "xlcpm": lambda projects=projects: list(map(proven_cost, projects)),
            "a plain linear program": lambda projects=projects: list(map(plain_crashing, projects)),
        }
        race(f"The cheapest way to shorten {size:,} activities, in {len(projects)} projects", contenders, 1)


def mixed_calendars() -> None:
    for reach, seed in ((reach, seed) for reach in (_REACH, 20) for seed in _SEEDS):
        project = instance(120, seed, reach, mixed=True)
        title = f"The cheapest of 120 choices on three calendars, proven, within {project.deadline} days"
        race(title, {"xlcpm": partial(proven_cost, project)}, 1)


def proven_cost(project: Project) -> int:
    search = find_variants(project, goal="cheapest", time_limit=math.inf)
    if not (search.proven and search.best):
        raise SystemExit("xlcpm proved no cheapest variant.")
    return round(search.best.cost)


def instance(choices: int, seed: int, reach: int = _REACH, mixed: bool = False) -> Project:
    """Each choice has 3 to 5 options, the faster the dearer, and follows about two others.

    If it is `mixed`, each has three, of 2 to 15 days, and is worked on one of three calendars. The deadline
    lies halfway between the durations of the fastest variant and the cheapest.
    """
    draw = random.Random(seed)
    options: list[list[Activity]] = []
    links = []
    for number in range(choices):
        name, cost = f"W{number}", draw.randint(2_000, 40_000)
        calendar = draw.choice([None, *(each.name for each in _CALENDARS)]) if mixed else None
        durations = draw.sample(range(2, 16), 3) if mixed else draw.sample(range(4, 30), draw.randint(3, 5))
        options.append([])
        for letter, duration in zip("abcde", sorted(durations, reverse=True), strict=False):
            options[-1].append(Activity(name + letter, duration, calendar=calendar, cost=cost, choice=name))
            cost += draw.randint(300, 4_000)
        earlier = range(max(0, number - reach), number)
        for before in draw.sample(earlier, min(len(earlier), draw.randint(1, 3))):
            links += [Link(a.id, b.id) for a in options[before] for b in options[number]]
    project = Project([activity for group in options for activity in group], links)
    project = replace(project, start=date(2027, 3, 1), calendars=_CALENDARS) if mixed else project

    def duration_with(position: int) -> int:
        taken = [group[position] for group in options]
        ids = {activity.id for activity in taken}
        kept = [link for link in links if link.predecessor in ids and link.successor in ids]
        return int(schedule(replace(project, activities=taken, links=kept)).duration)

    return replace(project, deadline=(duration_with(0) + duration_with(-1)) // 2)


def crash_table(size: int, seed: int) -> Project:
    """Each activity can lose up to half of its 4 to 29 days, and follows about two others."""
    draw = random.Random(seed)
    activities, links = [], []
    for number in range(size):
        duration, cost = draw.randint(4, 29), draw.randint(2_000, 40_000)
        crash = Crash(duration - draw.randint(1, duration // 2), cost + draw.randint(300, 9_000))
        activities.append(Activity(f"W{number}", duration, cost=cost, crash=crash))
        earlier = activities[max(0, number - _REACH) : number]
        before = draw.sample(earlier, min(len(earlier), draw.randint(1, 3)))
        links += [Link(each.id, f"W{number}") for each in before]
    return Project(activities, links, overhead=_OVERHEAD)


def plain_crashing(project: Project) -> int:
    """The least cost by the textbook's linear program: a start and the days saved for each activity."""
    model = _plain_model()
    end, start, finish = model.addVariable(obj=float(project.overhead)), {}, {}
    for each in project.activities:
        most = each.duration - each.crash.duration
        start[each.id] = model.addVariable()
        saved = model.addVariable(ub=most, obj=(each.crash.cost - each.cost) / most)
        finish[each.id] = start[each.id] + each.duration - saved
        model.addConstr(finish[each.id] <= end)
    for link in project.links:
        model.addConstr(finish[link.predecessor] <= start[link.successor])
    return _least(model) + sum(each.cost for each in project.activities)


def _plain_model() -> highspy.Highs:
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("mip_rel_gap", 0)
    model.setOptionValue("threads", 1)  # Idle workers would add to its CPU time.
    return model


def _least(model: highspy.Highs) -> int:
    model.run()
    if model.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise RuntimeError(f"HiGHS ended with {model.getModelStatus().name}")
    return round(model.getObjectiveValue())


def plain_highs(project: Project) -> int:
    """The least cost by the textbook model: a start for each choice, and a binary for each option."""
    model = _plain_model()
    options: dict[str | None, list[Activity]] = {}
    for activity in project.activities:
        options.setdefault(activity.choice, []).append(activity)

    start, finish = {}, {}
    for choice, group in options.items():
        taken = [model.addBinary(obj=float(activity.cost)) for activity in group]
        start[choice] = model.addVariable()
        finish[choice] = start[choice] + sum(int(a.duration) * x for a, x in zip(group, taken, strict=True))
        model.addConstr(model.qsum(taken) == 1)
        model.addConstr(finish[choice] <= project.deadline)
    choice_of = {activity.id: activity.choice for activity in project.activities}
    pairs = dict.fromkeys((choice_of[link.predecessor], choice_of[link.successor]) for link in project.links)
    for before, after in pairs:
        model.addConstr(finish[before] <= start[after])
    return _least(model)

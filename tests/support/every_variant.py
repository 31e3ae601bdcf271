"""The variants of a project, found by scheduling every combination of alternatives and durations."""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from xlcpm.common.errors import InfeasibleError
from xlcpm.engine import schedule
from xlcpm.model import Link


class Tried(NamedTuple):
    end: Fraction
    cost: Fraction
    duration: Fraction
    chosen: list[str]
    dropped: list[str]
    shortened: dict[str, Fraction]
    acceptable: bool
    in_time: bool
    affordable: bool


def try_all(project):
    """Every variant, in table order and with the least shortened first. Arcs must have names."""
    rows = project.links if project.event_network else project.activities
    choices = {row.choice: [other for other in rows if other.choice == row.choice] for row in rows}
    choices.pop(None, None)
    settle = _settle_arcs if project.event_network else _settle_activities
    found = []
    for picks in product(*([*options, None] for options in choices.values())):
        if not (settled := settle(project, dict(zip(choices, picks, strict=True)))):
            continue
        performed, smaller = settled
        chosen = [_name(row) for row in performed if row.choice]
        dropped = [
            _name(r) for r in rows if not r.choice and r not in performed and getattr(r, "lag", 0) >= 0
        ]
        for taken in product(*(_ways(row) for row in performed)):
            try:
                plan = schedule(_with_rows(smaller, {_name(row): row for row in taken}))
            except InfeasibleError:
                continue
            cost = sum(row.cost for row in taken) + project.overhead * max(0, plan.duration)
            shortened = {_name(a): length_of(a) for a, b in zip(taken, performed, strict=True) if a is not b}
            in_time = project.deadline is None or plan.times.end <= plan.times.deadline
            affordable = project.budget is None or cost <= project.budget
            figures = plan.on_the_calendar.end, cost, plan.duration, chosen, dropped, shortened
            found.append(Tried(*figures, in_time and affordable, in_time, affordable))
    return found


def _ways(row):
    """The row itself, and a row for each duration to which it can be shortened."""
    normal, crash = length_of(row), row.crash
    if not crash or crash.duration == normal or getattr(row, "kind", "") in ("manual", "level_of_effort"):
        return [row]
    rate = (
        crash.cost_per_day if crash.cost is None else Fraction(crash.cost - row.cost, normal - crash.duration)
    )
    ways = [row]
    for length in sorted(
        {crash.duration, *range(math.ceil(crash.duration), math.ceil(normal))}, reverse=True
    ):
        cost, saved = row.cost + rate * (normal - length), normal - length
        if isinstance(row, Link):
            ways.append(replace(row, lag=length, cost=cost))
        elif not row.actuals:
            ways.append(replace(row, duration=length, cost=cost))
        elif length and (row.remaining - saved) * normal >= row.remaining * crash.duration and row.remaining:
            actuals = row.actuals._replace(remaining=row.remaining - saved)
            ways.append(replace(row, duration=length, cost=cost, actuals=actuals))
    return ways


def _with_rows(project, rows):
    if project.event_network:
        return replace(project, links=[rows[arc.name] for arc in project.links])
    return replace(project, activities=list(rows.values())).with_links(project.stated_links)


def _name(row):
    return row.name if isinstance(row, Link) else row.id


def length_of(row):
    return row.lag if isinstance(row, Link) else row.duration


def _settle_activities(project, picks):
    def can_happen(activity):
        if activity.id in started or (activity.choice and activity.choice in begun):
            return activity.id in started
        before = [link.predecessor for link in project.stated_links if link.successor in names_of(activity)]
        return not before or any(names_of(a).intersection(before) for a in project.activities if a.id in done)

    def names_of(activity):
        return {activity.id, activity.choice, *(g.id for g in project.groups if activity.id in g.members)}

    started = {a.id for a in project.activities if a.state != "not_started"}
    begun = {a.choice: a for a in reversed(project.activities) if a.id in started}
    if any(pick is not begun.get(choice, pick) for choice, pick in picks.items()):
        return None
    wanted = [a for a in project.activities if not a.choice or picks[a.choice] is a or a.id in started]
    done = set()
    while (more := {a.id for a in wanted if can_happen(a)}) != done:
        done = more
    for activity in project.activities:
        pick = picks.get(activity.choice, False)
        if (pick is None and can_happen(activity)) or (pick and pick.id not in done):
            return None
    performed = [a for a in project.activities if a.id in done]
    names = set().union(*map(names_of, performed))
    links = [link for link in project.stated_links if {link.predecessor, link.successor} <= names]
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

"""Levels a small project by trying every start of every activity, in every variant.

It shares no code with the engine or the solvers. Times are steps from the project's first midnight: whole
days, or four hours where the calendars have hours.
"""

import random
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from fractions import Fraction
from functools import cache
from itertools import accumulate, product

from xlcpm import Activity, Actuals, Calendar, Demand, Link, Project, Resource

MONDAY = date(2027, 3, 1)
DAYS = 45
S, F = 0, 1
HOURS = {"Week": ((480, 960),), "Shifts": ((480, 720), (960, 1200)), "Six": ((240, 720),)}
"""Each has eight hours, and all work from 8 to 12."""


def random_plan(seed, calendars=False, maxima=False, choices=False, progress=False, hours=False):
    """Progress comes with plain links alone, where its meaning is beyond dispute."""
    rng = random.Random(seed)
    names = ["Week", "Week" if hours else "Elapsed", "Shifts"] if calendars else ["Week"]
    step = Fraction(1, 2) if hours else 1
    resources = [Resource("Crane", 1), Resource("Crew", 3, rng.choice([None, "Six"]) if calendars else None)]
    activities, ends = [], []
    for number in range(rng.randint(4, 5)):
        rivals = "ab" if choices and number > progress and rng.random() < 0.5 else [""]
        ends.append(f"T{number}")
        for letter in rivals:
            demands = [Demand("Crane")] * (rng.random() < 0.5) + [Demand("Crew", rng.randint(0, 3))]
            activities.append(
                Activity(
                    f"T{number}{letter}",
                    rng.choice([0, 1, 2, 2, 3, 4]) * step,
                    calendar=rng.choice(names),
                    not_before=rng.choice([None] * 5 + [MONDAY + timedelta(4)]),
                    cost=rng.randint(0, 5),
                    choice=f"T{number}" if letter else None,
                    demands=demands,
                )
            )
    links, types = [], ["FS", "FS", "SS", "FF"]
    if hours and calendars:  # A finish that is pushed into time off would end one minute into the next shift.
        types = ["SS"] if maxima else ["FS", "SS"]
    for later in range(1, len(ends)):
        for earlier in (each for each in range(later) if rng.random() < 0.3):
            own = [activity.id for activity in activities if activity.choice == ends[earlier]]
            link = Link(rng.choice([ends[earlier]] * 3 + own), ends[later])
            if not progress:
                link.type, link.lag = rng.choice(types), rng.choice([0, 0, 1, 2, -1]) * step
                link.max_lag = link.lag + rng.randint(0, 2) * step if maxima and rng.random() < 0.6 else None
            links.append(link)
    for activity in activities[:2] if progress else ():
        if activity.duration and rng.random() < 0.8:
            began = MONDAY + timedelta(rng.randrange(3))
            activity.actuals = rng.choice([Actuals(began, began), *[Actuals(began, remaining=2 * step)] * 3])
    defined = [
        Calendar("Week", days_off=frozenset([MONDAY + timedelta(8)])),
        Calendar("Shifts", pattern="11100"),
        Calendar("Six", frozenset([0, 1, 3, 4, 5, 6])),
    ]
    project = Project(
        activities,
        start=MONDAY,
        calendars=[replace(each, hours=HOURS[each.name]) if hours else each for each in defined],
        calendar="Week",
        budget=rng.choice([None, 2 * len(ends), 3 * len(ends)]) if choices else None,
        status_date=MONDAY + timedelta(2) if progress else None,
        resources=resources,
        overhead=rng.choice([0, Fraction(1, 2)]) if choices else 0,
    )
    return project.with_links(links)


class Trial:
    """One variant of a project."""

    def __init__(self, project, ids):
        self.project, self.work = project, [each for each in project.activities if each.id in ids]
        self.by_id = {each.id: each for each in self.work}
        self.links = [k for k in project.links if k.predecessor in ids and k.successor in ids]
        self.capacity = {each.name: each.capacity for each in project.resources}
        self.day, self.working_day = (6, 2) if project.has_hours else (1, 1)
        """How many steps each has."""
        self.steps = DAYS * self.day
        self.now = ((project.status_date - MONDAY).days + 1) * self.day if project.status_date else 0
        self.works, self._worked_steps = cache(self.works), cache(self._worked_steps)
        self.sums = {name: self._sums(name) for name in ("Elapsed", *(c.name for c in project.calendars))}
        self.places = {each.id: self._places(each) for each in self.work}
        self._keep_going()

    def works(self, name, step):
        day, minute = step // self.day, step % self.day * 240
        for calendar in (each for each in self.project.calendars if each.name == name):
            if calendar.hours and not any(begin <= minute < end for begin, end in calendar.hours):
                return False
            if calendar.pattern:
                return calendar.pattern[day % len(calendar.pattern)] == "1"
            return day % 7 in calendar.weekdays and MONDAY + timedelta(day) not in calendar.days_off
        return True

    def _sums(self, name):
        return [0, *accumulate(self.works(name, step) for step in range(self.steps))]

    def duration(self, end):
        return Fraction(self.sums["Week"][end], self.working_day)

    def _worked_steps(self, name):
        """Those in which an activity's calendar works, and those of its resources too."""
        activity = self.by_id[name]
        held = {resource for resource, amount in activity.demands if amount and activity.state != "finished"}
        names = [activity.calendar, *(each.calendar for each in self.project.resources if each.name in held)]
        return [step for step in range(self.steps) if all(self.works(each, step) for each in names)]

    def _places(self, activity):
        """Each way to place it: its start, its finish, and the steps in which it is worked."""
        left, first = int(activity.remaining * self.working_day), self.now
        if activity.not_before and not activity.actuals:
            first = max(first, (activity.not_before - MONDAY).days * self.day)
        if not left:
            return [(moment, moment, ()) for moment in range(first, self.steps)]
        steps = [step for step in self._worked_steps(activity.id) if step >= first]
        runs = (steps[k : k + left] for k in range(len(steps) - left + 1))
        return [(run[0], run[-1] + 1, run) for run in runs]

    def _keep_going(self):
        """Work under way goes on at once if its links and the work that began before it allow."""
        going = {}
        unlinked = {name: places[0] for name, places in self.places.items()}
        for activity in sorted((a for a in self.work if a.state == "started"), key=lambda a: a.actuals.start):
            name = activity.id
            is_free = all(self.keeps(link, unlinked) for link in self.links if link.successor == name)
            if is_free and self.fits({**going, name: unlinked[name]}):
                going[name], self.places[name] = unlinked[name], [unlinked[name]]

    def keeps(self, link, placed):
        successor = self.by_id[link.successor]
        tail = placed[link.predecessor]["SF".index(link.type[0])]
        head = placed[link.successor]["SF".index(link.type[1])]
        worked = self.sums[successor.calendar]
        gap = worked[head] - worked[tail]
        if link.max_lag is not None and gap > link.max_lag * self.working_day:
            return False
        if link.lag:
            return gap >= link.lag * self.working_day
        if link.type[1] == "S" or not successor.duration:
            return head >= tail
        # A finish waits for the last of its own working days before the tail.
        return not any(head <= step < tail for step in self._worked_steps(successor.id))

    def fits(self, placed):
        load = Counter()
        for name, (_, _, days) in placed.items():
            for (resource, amount), day in product(self.by_id[name].demands, days):
                load[resource, day] += amount
        return all(amount <= self.capacity[resource] for (resource, _), amount in load.items())

    def is_valid(self, placed):
        links = (k for k in self.links if k.predecessor in placed and k.successor in placed)
        return all(self.keeps(link, placed) for link in links) and self.fits(placed)

    def end(self, placed):
        ends = [place[F] for name, place in placed.items() if self.by_id[name].state != "finished"]
        return max(ends, default=0)

    def earliest_end(self, limit):
        """The least end below the limit, or None."""
        best = None
        while best != 0 and (found := self._complete({}, self._below(limit))):
            best = limit = self.end(found)
        return best

    def _below(self, limit):
        """Finished work has no say in the end, but need not lie later than all else could."""
        return {
            name: [
                place for place in places if place[F] < limit or (place is places[0] and self._is_over(name))
            ]
            for name, places in self.places.items()
        }

    def _is_over(self, name):
        return self.by_id[name].state == "finished"

    def _complete(self, placed, open_places):
        """Any schedule that goes on from `placed`. Each step strikes out the places that it rules out."""
        if not open_places:
            return placed
        name = min(open_places, key=lambda each: len(open_places[each]))
        for place in open_places[name]:
            more = {**placed, name: place}
            left = {
                other: self._allowed(more, name, other, own)
                for other, own in open_places.items()
                if other != name
            }
            if all(left.values()) and (found := self._complete(more, left)):
                return found
        return None

    def _allowed(self, placed, last, name, places):
        links = [k for k in self.links if {k.predecessor, k.successor} == {last, name}]
        busy = set(placed[last][2])
        return [
            place
            for place in places
            if all(self.keeps(link, {last: placed[last], name: place}) for link in links)
            and (busy.isdisjoint(place[2]) or self.fits({**placed, name: place}))
        ]


def variants(project):
    """The IDs that each variant performs, with its cost before any overhead."""
    groups = {}
    for activity in project.activities:
        groups.setdefault(activity.choice or activity.id, []).append(activity)
    for picks in product(*groups.values()):
        ids = set()
        for activity in picks:
            before = {link.predecessor for link in project.links if link.successor == activity.id}
            ids |= {activity.id} if not before or before & ids else set()
        yield ids, sum(activity.cost for activity in picks if activity.id in ids)

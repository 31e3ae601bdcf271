"""Levels a small project by trying every start of every activity, in every variant.

It shares no code with the engine or the solvers. Times are whole days from the project's first.
"""

import random
from collections import Counter
from datetime import date, timedelta
from itertools import product

from xlcpm import Activity, Actuals, Calendar, Demand, Link, Project, Resource

MONDAY = date(2027, 3, 1)
DAYS = 45
S, F = 0, 1


def random_plan(seed, calendars=False, maxima=False, choices=False, progress=False):
    """Progress comes with plain links alone, where its meaning is beyond dispute."""
    rng = random.Random(seed)
    names = ["Week", "Elapsed", "Shifts"] if calendars else ["Week"]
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
                    rng.choice([0, 1, 2, 2, 3, 4]),
                    calendar=rng.choice(names),
                    not_before=rng.choice([None] * 5 + [MONDAY + timedelta(4)]),
                    cost=rng.randint(0, 5),
                    choice=f"T{number}" if letter else None,
                    demands=demands,
                )
            )
    links = []
    for later in range(1, len(ends)):
        for earlier in (each for each in range(later) if rng.random() < 0.3):
            own = [activity.id for activity in activities if activity.choice == ends[earlier]]
            link = Link(rng.choice([ends[earlier]] * 3 + own), ends[later])
            if not progress:
                link.type, link.lag = rng.choice(["FS", "FS", "SS", "FF"]), rng.choice([0, 0, 1, 2, -1])
                link.max_lag = link.lag + rng.randint(0, 2) if maxima and rng.random() < 0.6 else None
            links.append(link)
    for activity in activities[:2] if progress else ():
        if activity.duration and rng.random() < 0.8:
            began = MONDAY + timedelta(rng.randrange(3))
            activity.actuals = rng.choice([Actuals(began, began), *[Actuals(began, remaining=2)] * 3])
    project = Project(
        activities,
        start=MONDAY,
        calendars=[
            Calendar("Week", days_off=frozenset([MONDAY + timedelta(8)])),
            Calendar("Shifts", pattern="11100"),
            Calendar("Six", frozenset([0, 1, 3, 4, 5, 6])),
        ],
        calendar="Week",
        budget=rng.choice([None, 2 * len(ends), 3 * len(ends)]) if choices else None,
        status_date=MONDAY + timedelta(2) if progress else None,
        resources=resources,
    )
    return project.with_links(links)


class Trial:
    """One variant of a project."""

    def __init__(self, project, ids):
        self.project, self.work = project, [each for each in project.activities if each.id in ids]
        self.by_id = {each.id: each for each in self.work}
        self.links = [k for k in project.links if k.predecessor in ids and k.successor in ids]
        self.capacity = {each.name: each.capacity for each in project.resources}
        self.now = (project.status_date - MONDAY).days + 1 if project.status_date else 0
        self.sums = {name: self._sums(name) for name in ("Elapsed", *(c.name for c in project.calendars))}
        self.places = {each.id: self._places(each) for each in self.work}
        self._keep_going()

    def works(self, name, day):
        for calendar in (each for each in self.project.calendars if each.name == name):
            if calendar.pattern:
                return calendar.pattern[day % len(calendar.pattern)] == "1"
            return day % 7 in calendar.weekdays and MONDAY + timedelta(day) not in calendar.days_off
        return True

    def _sums(self, name):
        return [sum(self.works(name, day) for day in range(moment)) for moment in range(DAYS + 1)]

    def _places(self, activity):
        """Each way to place it: its start, its finish, and the days on which it is worked."""
        left = activity.remaining
        first = max(
            self.now,
            (activity.not_before - MONDAY).days if activity.not_before and not activity.actuals else 0,
        )
        if not left:
            return [(moment, moment, ()) for moment in range(first, DAYS)]
        held = {name for name, amount in activity.demands if amount}
        names = [activity.calendar, *(each.calendar for each in self.project.resources if each.name in held)]
        days = [day for day in range(first, DAYS) if all(self.works(name, day) for name in names)]
        return [(days[k], days[k + left - 1] + 1, days[k : k + left]) for k in range(len(days) - left + 1)]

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
        if link.max_lag is not None and gap > link.max_lag:
            return False
        if link.lag:
            return gap >= link.lag
        if link.type[1] == "S" or not successor.duration:
            return head >= tail
        # A finish waits for the last of its own working days before the tail.
        return not any(days[-1] in range(head, tail) for _, _, days in self._from_day_0(successor))

    def _from_day_0(self, activity):
        return self._places(Activity("", 1, calendar=activity.calendar, demands=activity.demands))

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

        def extend(placed, rest):
            nonlocal best, limit
            if not rest:
                best = limit = self.end(placed)
                return
            for place in self.places[rest[0].id]:
                if self.end(more := {**placed, rest[0].id: place}) >= limit:
                    return
                if self.is_valid(more):
                    extend(more, rest[1:])

        # What a maximum lag ties together is tried first, so that a hopeless case shows early.
        tied = {name for k in self.links if k.max_lag is not None for name in (k.predecessor, k.successor)}
        extend({}, sorted(self.work, key=lambda each: each.id not in tied))
        return best


def variants(project):
    """The IDs that each variant within the budget performs, with its cost."""
    groups = {}
    for activity in project.activities:
        groups.setdefault(activity.choice or activity.id, []).append(activity)
    for picks in product(*groups.values()):
        ids = set()
        for activity in picks:
            before = {link.predecessor for link in project.links if link.successor == activity.id}
            ids |= {activity.id} if not before or before & ids else set()
        cost = sum(activity.cost for activity in picks if activity.id in ids)
        if project.budget is None or not project.has_choices or cost <= project.budget:
            yield ids, cost

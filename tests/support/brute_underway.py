"""A second scheduler that takes the rules at their word, for progress, constraints and working hours.

It lists every place that each activity could have, and strikes them out one by one. It shares no code with
the engine, and of the model it uses only the stated data. Times are ticks, `Q` to the day, from the
project's first midnight. It needs every actual date to be given.
"""

from bisect import bisect
from datetime import date, datetime, timedelta
from fractions import Fraction
from functools import cache, partial
from itertools import accumulate

Q = 8
MINUTES = 1440 // Q
FIRST, LAST = -45 * Q, 90 * Q
S, F = 0, 1


class Underway:
    def __init__(self, project, usual_hours=()):
        """`usual_hours` are those of the calendars that have none."""
        self.project, self.rules, self.usual_hours = project, project.rules, usual_hours
        self.day0 = date.fromordinal(project.start.toordinal())
        self.by_id = {activity.id: activity for activity in project.activities}
        self.calendars = {calendar.name: calendar for calendar in project.calendars}
        self.default = project.calendar
        self.on = {name: self._working_ticks(name) for name in ("Elapsed", *self.calendars)}
        self.sums = {
            name: dict(
                zip(
                    range(FIRST, LAST + 1),
                    accumulate((t in on for t in range(FIRST, LAST)), initial=0),
                    strict=True,
                )
            )
            for name, on in self.on.items()
        }
        self.follows_work = self.rules.remaining_work == "after_work_done"
        self.now = None if self.follows_work or not project.status_date else self.tick(project.status_date, F)
        self.actual = {}
        if self.follows_work or project.status_date:
            for name, activity in self.by_id.items():
                for side, when in enumerate(activity.actuals[:2] if activity.actuals else ()):
                    if when:
                        self.actual[name, side] = self.within_day(
                            name, when, side if activity.duration else F
                        )
        for method in ("left", "rest", "late_places", "ticks"):
            setattr(self, method, cache(getattr(self, method)))
        self.places = {name: self._places(name) for name in self.by_id}
        self.links = [link for link in project.links if not self._is_dropped(link)]
        self.from_actual = {id(link) for link in self.links if self._counts_from_actual(link)}

    # Calendars

    def _shifts(self, name, day):
        if name == "Elapsed":
            return [(0, 1440)]
        calendar, today = self.calendars[name], self.day0 + timedelta(day)
        if today in calendar.other_hours and today not in calendar.days_off:
            return calendar.other_hours[today]
        if today in calendar.extra_days | calendar.days_off:
            works = today in calendar.extra_days
        elif calendar.pattern:
            works = calendar.pattern[day % len(calendar.pattern)] == "1"
        else:
            works = today.weekday() in calendar.weekdays
        return calendar.other_hours.get(today.weekday(), self._usual(name)) if works else []

    def _usual(self, name):
        return (name != "Elapsed" and (self.calendars[name].hours or self.usual_hours)) or [(0, 1440)]

    def _working_ticks(self, name):
        return {
            day * Q + minute // MINUTES
            for day in range(FIRST // Q - 1, LAST // Q)
            for begin, end in self._shifts(name, day)
            for minute in range(begin, end, MINUTES)
        }

    def ticks(self, days, calendar):
        ticks = Fraction(days * sum(end - begin for begin, end in self._usual(calendar)), MINUTES)
        assert ticks.denominator == 1
        return int(ticks)

    def work(self, calendar, x, y):
        return self.sums[calendar][y] - self.sums[calendar][x]

    def calendar(self, name):
        return self.by_id[name].calendar or self.default

    def tick(self, when, side):
        midnight = (when.toordinal() - self.day0.toordinal()) * Q
        return midnight + (when.hour * 60 // MINUTES if isinstance(when, datetime) else side * Q)

    def within_day(self, name, when, side):
        """A bare date stands for the beginning or the end of that day's work, if it has any."""
        if isinstance(when, datetime):
            return self.tick(when, side)
        worked = [
            t for t in range(self.tick(when, S), self.tick(when, F)) if t in self.on[self.calendar(name)]
        ]
        return ((worked[0], worked[-1] + 1) if worked else (self.tick(when, S), self.tick(when, F)))[side]

    # Activities

    def has(self, name, side):
        return (name, side) in self.actual

    def left(self, name):
        activity, days = self.by_id[name], self.by_id[name].duration
        if self.has(name, F):
            return 0
        if activity.actuals and (self.follows_work or self.project.status_date):
            share = Fraction(100 - (activity.actuals.percent or 0), 100)
            days = days * share if activity.actuals.remaining is None else activity.actuals.remaining
        return self.ticks(days, self.calendar(name))

    def _places(self, name):
        """Each start, with its finish."""
        ticks, on = self.left(name), self.on[self.calendar(name)]
        working = sorted(t for t in on if FIRST + 15 * Q <= t < LAST)
        if ticks:
            return [(start, last + 1) for start, last in zip(working, working[ticks - 1 :], strict=False)]
        waits = self.by_id[name].kind == "start_milestone" and not self.has(name, F)
        return [(t, t) for t in (working if waits else range(FIRST + 15 * Q, LAST))]

    def late_places(self, name):
        """A late start may also lie where work stops, in a project with hours or for a start milestone."""
        places, on = self.places[name], self.on[self.calendar(name)]
        if self.left(name) and not self.usual_hours:
            return places
        starts = {start for start, _ in places}
        stops = [t + 1 for t in on if t + 1 not in starts and places[0][S] <= t < places[-1][S]]
        if not self.left(name):
            return sorted(places + [(t, t) for t in stops])
        return sorted(places + [(t, places[bisect(places, (t, t))][F]) for t in stops])

    def rest(self, name):
        """The first place of what is left of an activity that has started."""
        activity, calendar, start = self.by_id[name], self.calendar(name), self.actual[name, S]
        floor = self.actual.get((name, F), start)
        if self.has(name, F) and self.now is not None and not self.rules.waits_for_future_actuals:
            floor = self.now
        if self.follows_work and not self.has(name, F):
            done = self.ticks(activity.duration, calendar) - self.left(name)
            floor = next(t for t in range(start, LAST) if self.work(calendar, start, t) >= done)
        return next(
            place
            for place in self.places[name]
            if place[S] >= max(floor, FIRST if self.now is None else self.now)
        )

    def constraints(self, name):
        """Those that have not lapsed, as pairs of type and date."""
        activity = self.by_id[name]
        stated = [("not_before", activity.not_before), ("deadline", activity.deadline)]
        stated = [pair for pair in stated if pair[1]] + [each[:2] for each in activity.constraints]
        if not self.has(name, S):
            return stated
        kept = {"deadline": "deadline", "finish_by": "finish_by", "finish_on": "finish_by"}
        return [(kept[kind], when) for kind, when in stated if kind in kept and not self.has(name, F)]

    def first_not_before(self, name, when, side):
        """The first moment of that side that is not too early for a constraint."""
        moment, calendar = self.within_day(name, when, side), self.calendar(name)
        if not self.left(name):
            return moment
        if side == F and not isinstance(when, datetime):
            day = next(t for t in range(self.tick(when, S), LAST) if t in self.on[calendar]) // Q
            moment = (day + 1) * Q
        return next(p[side] for p in self.places[name] if self.work(calendar, moment, p[side]) >= 0)

    def last_not_after(self, name, when, side, kind):
        moment, calendar = self.within_day(name, when, side), self.calendar(name)
        if not self.left(name):
            return self.tick(when, F) if kind == "start_by" else moment
        if side == F:
            return moment
        if not isinstance(when, datetime):
            moment = max(t for t in self.on[calendar] if t < self.tick(when, F)) // Q * Q
        return next(start for start, _ in self.places[name] if start >= moment)

    def mandatory(self, name):
        """The place that a mandatory date asks for, if there is one."""
        for kind, when in self.constraints(name):
            if kind == "must_start":
                return next(p for p in self.places[name] if p[S] >= self.within_day(name, when, S))
            if kind == "must_finish" and not self.left(name):
                return next(p for p in self.places[name] if p[F] >= self.within_day(name, when, F))
            if kind == "must_finish":
                return max(p for p in self.places[name] if p[F] <= self.within_day(name, when, F))
        return None

    def ceilings(self, name, kinds=("deadline", "start_by", "start_on", "finish_by", "finish_on")):
        for kind, when in self.constraints(name):
            side = S if kind.startswith("start") else F
            if kind in kinds:
                yield (
                    side,
                    self.tick(when, F) if kind == "deadline" else self.last_not_after(name, when, side, kind),
                )

    def early_options(self, name):
        """The places that its own bounds allow, and whether no link may push it beyond the last of them."""
        origin = max(self.tick(self.project.start, S), FIRST if self.now is None else self.now)
        floor = self.rest(name)[S] if self.has(name, S) else origin
        places = [place for place in self.places[name] if place[S] >= floor]
        if fixed := self.mandatory(name):
            return [max(fixed, places[0])], True
        for kind, when in self.constraints(name):
            if kind == "not_before":
                places = [p for p in places if p[S] >= self.tick(when, S)]
            if kind == "start_on":
                places = [p for p in places if p[S] >= self.first_not_before(name, when, S)]
        could = places[0][S] + self.delay(name)
        for kind, when in self.constraints(name):
            if kind in ("finish_not_before", "finish_on"):
                places = [p for p in places if p[F] >= self.first_not_before(name, when, F)]
        places = [place for place in places if place[S] >= could]
        breaking = ("start_by", "start_on", "finish_by", "finish_on") * self.rules.constraints_break_links
        caps = list(self.ceilings(name, breaking))
        return [p for p in places if all(p[side] <= cap for side, cap in caps)] or places[:1], bool(caps)

    def delay(self, name):
        return 0 if self.has(name, S) else self.by_id[name].delay * Q

    # Links

    def ends(self, link):
        return (link.predecessor, "SF".index(link.type[0])), (link.successor, "SF".index(link.type[1]))

    def _is_dropped(self, link):
        overrides = self.rules.out_of_sequence == "override"
        if self.has(link.successor, F):
            return overrides or self.follows_work
        return overrides and self.ends(link)[1] in self.actual and not self.has(link.predecessor, F)

    def _counts_from_actual(self, link):
        """Whether its lag counts from an actual date in full, and not from the predecessor's rest."""
        if self.ends(link)[0] not in self.actual or self.follows_work:
            return self.ends(link)[0] in self.actual
        arrows = {(k.predecessor, k.successor) for k in self.links}
        arrows |= {
            (k.successor, k.predecessor) for k in self.maxima() if not self.actual.keys() & self.ends(k)
        }
        reached = {link.successor}
        for _ in self.by_id:
            reached |= {head for tail, head in arrows if tail in reached}
        return link.predecessor in reached

    def maxima(self):
        return [link for link in self.project.links if link.max_lag is not None]

    def lag_calendar(self, link):
        by_rule = {"successor": self.calendar(link.successor), "predecessor": self.calendar(link.predecessor)}
        return (
            link.calendar
            or (by_rule | {"project": self.default, "elapsed": "Elapsed"})[self.rules.lag_calendar]
        )

    def keeps_least(self, link, placed, strictly=False):
        (before, leaves), (after, enters) = self.ends(link)
        calendar, x, y = (
            self.lag_calendar(link),
            placed[before][leaves],
            placed[after][enters] - self.delay(after),
        )
        lag, takes_time = self.ticks(link.lag, calendar), self.left(after)
        if id(link) in self.from_actual:
            x, takes_time = self.actual[before, leaves], self.by_id[after].duration
        elif lag and self.has(before, leaves):
            lag = max(0, lag - max(0, self.work(calendar, self.actual[before, leaves], self.rest(before)[S])))
        if lag:
            if enters == F and takes_time and not link.calendar and calendar != "Elapsed" and not strictly:
                y = next((t for t in range(y, LAST) if t in self.on[self.calendar(after)]), y)
            return self.work(calendar, x, y) >= lag
        return (
            self.work(link.calendar or self.calendar(after), x, y) >= 0
            if enters == F and takes_time
            else y >= x
        )

    def keeps_most(self, link, placed):
        x, y = (self.actual.get((name, side), placed[name][side]) for name, side in self.ends(link))
        return self.work(self.lag_calendar(link), x, y) <= self.ticks(link.max_lag, self.lag_calendar(link))

    # Schedules

    def _strike_out(self, options, stubborn, demands):
        """Each demand is a test, and the activity that gives up its last option if the test fails."""
        while all(options.values()):
            placed = {name: left[-1] for name, left in options.items()}
            for keeps, link, name in demands:
                if not (name in stubborn and len(options[name]) == 1) and not keeps(link, placed):
                    options[name].pop()
                    break
            else:
                return placed
        return None

    def early(self, floors=None):
        found = {name: self.early_options(name) for name in self.by_id}
        options = {name: places[::-1] for name, (places, _) in found.items()}
        for name, floor in (floors or {}).items():
            options[name] = [place for place in options[name] if place[S] >= floor] or options[name][:1]
        demands = [(self.keeps_least, link, link.successor) for link in self.links]
        demands += [
            (self.keeps_most, k, k.predecessor) for k in self.maxima() if self.ends(k)[0] not in self.actual
        ]
        return self._strike_out(options, {name for name, (_, capped) in found.items() if capped}, demands)

    def end(self, early):
        return max([*self.actual.values(), *(p[F] for name, p in early.items() if not self.has(name, F))])

    def broken_maxima(self, early):
        return [k for k in self.maxima() if self.ends(k)[0] in self.actual and not self.keeps_most(k, early)]

    def _backward_demands(self, early):
        def test(link):
            """Going back, a finish is taken at its very moment, if the early places keep that too."""
            is_strict = not self.delay(link.successor) and self.keeps_least(link, early, strictly=True)
            return partial(self.keeps_least, strictly=is_strict)

        demands = [(test(k), k, k.predecessor) for k in self.links if id(k) not in self.from_actual]
        maxima = (k for k in self.maxima() if self.ends(k)[1] not in self.actual)
        return demands + [
            (self.keeps_most, k, k.successor) for k in maxima if k not in self.broken_maxima(early)
        ]

    def _late_options(self, name, end, ceilings=()):
        ceilings = [*ceilings, *([] if self.has(name, F) else [(F, end)])]
        return [p for p in self.late_places(name) if all(p[side] <= moment for side, moment in ceilings)]

    def late(self, early):
        end = self.end(early)
        if self.project.deadline:
            deadline = self.tick(self.project.deadline, F)
            end = deadline if self.rules.deadline_is_end else min(end, deadline)
        options = {name: self._late_options(name, end, self.ceilings(name)) for name in self.by_id}
        fixed = {name: [place] for name in self.by_id if (place := self.mandatory(name))}
        return self._strike_out(options | fixed, fixed, self._backward_demands(early))

    def as_late_as(self, names, early, ceilings=lambda name: ()):
        """The latest places of these activities, with all other unfinished work at its early place."""
        options = {name: [place] for name, place in early.items()}
        for name in self.by_id:
            if self.has(name, F) or (name in names and not self.mandatory(name)):
                later = self._late_options(name, self.end(early), ceilings(name))
                options[name] += [place for place in later if place > early[name]]
        return self._strike_out(options, options, self._backward_demands(early))

    def solve(self):
        """The early and the late places. None where there are none."""
        early = self.early()
        late = early and self.late(early)
        if not late:
            return early, None
        waiting = [name for name in self.by_id if ("as_late_as_possible", None) in self.constraints(name)]
        by_rule = self.rules.as_late_as_possible == "total_float"
        latest = late if by_rule else self.as_late_as(waiting, early, self.ceilings)
        floors = {n: max(s for s, _ in self.places[n] if s <= latest[n][S]) for n in waiting}
        early = self.early(floors)
        return early, late if by_rule else self.late(early)

"""A schedule as a plan for another program."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from dataclasses import replace

from xlcpm.common import wording
from xlcpm.common.errors import InputError
from xlcpm.common.exact import exact
from xlcpm.engine import Schedule
from xlcpm.engine.results.timings import Timing
from xlcpm.exchange.foreign import ON_THE_FINISH, ForeignPlan, ForeignResource, ForeignRow, UniqueNames
from xlcpm.exchange.timetabling import Timetabler
from xlcpm.model import ELAPSED, Activity, Constraint, Group, Link
from xlcpm.model.actuals import Actuals, Baseline
from xlcpm.model.joins import Join, join_links, spell_out
from xlcpm.model.resources import Demand, resource_key

_MOST_LINKS = 1_000_000


def outgoing(schedule: Schedule, keeps_summary_links: bool) -> ForeignPlan:
    """A plan that still has the schedule's own rules. The module of each format then fits it to that."""
    if schedule.start_date is None:
        raise InputError(
            'P6 and MS Project need dates. Give the first day with --start (in Settings: "Start").'
        )
    return _Outgoing(schedule.on_the_calendar, keeps_summary_links).plan


class _Outgoing:
    def __init__(self, schedule: Schedule, keeps_summary_links: bool) -> None:
        self._schedule, self._times = schedule, Timetabler(schedule)
        project, times = schedule.project, self._times
        start = times.moment(schedule.times.network.timeline.origin, is_finish=False)
        self.plan = plan = ForeignPlan(project.name, start, project.rules, project.default_calendar, {})
        plan.status_date = times.closing(project.status_date, ELAPSED) if project.status_date else None
        plan.deadline = None if project.deadline is None else times.closing(project.deadline, None)
        self._use(plan.calendar)
        plan.rows = list(self._outline())
        plan.links = self._links(keeps_summary_links)
        for calendar in project.calendars:
            self._use(calendar.name)
        plan.elapsed_minute = times.elapsed_minute
        plan.resources = self._resources()
        self._tell_of_the_rest()

    def _use(self, calendar: str | None) -> str:
        name = calendar or self.plan.calendar
        if name not in self.plan.calendars:
            self.plan.calendars[name] = self._times.rota(name)
        return name

    def _outline(self) -> Iterator[ForeignRow]:
        """Each summary with all that lies under it straight after it, wherever that stood in the table."""
        schedule, ids = self._schedule, UniqueNames(self._schedule.times.network.ids)
        above = _groups_above(schedule)
        firsts: dict[int, int] = {}
        for place, timing in enumerate(schedule.activities):
            for group in above[timing.id]:
                firsts.setdefault(id(group), place)
        places = {
            t.id: [*(firsts[id(g)] for g in above[t.id]), place]
            for place, t in enumerate(schedule.activities)
        }
        timings = {id(group): timing for timing, group in schedule.outline if group}
        for timing in sorted(schedule.activities, key=lambda timing: places[timing.id]):
            for level, group in enumerate(above[timing.id]):
                if firsts.pop(id(group), None) is not None:
                    spans = timings.get(id(group))
                    summary = Activity(
                        group.id if spans else ids.claim(group.id or "Heading"), 0, group.name, level=level
                    )
                    yield ForeignRow(summary, is_summary=True)
            yield self._row(timing, len(above[timing.id]))

    def _row(self, timing: Timing, level: int) -> ForeignRow:
        stated, times = timing.activity, self._times
        calendar, dates = self._use(stated.calendar), times.dates(timing)
        activity = replace(
            stated,
            duration=times.minutes(stated.duration, calendar),
            cost=exact(stated.cost),
            calendar=calendar,
            level=level,
            constraints=list(self._constraints(stated)),
            delay=times.minutes(stated.delay, ELAPSED) * times.elapsed_minute if stated.delay else 0,
            actuals=None,
            baseline=stated.baseline and self._baseline(stated.baseline, calendar),
            resume=times.resumes(timing),
        )
        if stated.actuals and self._schedule.project.follows_progress:
            has_begun, is_done = stated.state != "not_started", stated.state == "finished"
            activity.actuals = Actuals(
                dates.start if has_begun else None,
                dates.finish if is_done else None,
                stated.percent,
                times.minutes(stated.remaining, calendar),
                stated.state,
                stated.actuals.cost and exact(stated.actuals.cost),
            )
        return ForeignRow(activity, dates)

    def _constraints(self, activity: Activity) -> Iterator[Constraint]:
        own = (Constraint("not_before", activity.not_before), Constraint("deadline", activity.deadline))
        for kind, when, _, is_applied in (*own, *activity.constraints):
            if kind == "as_late_as_possible":
                yield Constraint(kind)
            elif when is not None and not is_applied:
                place = self._times.closing if kind in ON_THE_FINISH else self._times.opening
                yield Constraint(kind, place(when, activity.calendar))

    def _baseline(self, baseline: Baseline, calendar: str) -> Baseline:
        times, (start, finish, duration, cost) = self._times, baseline
        minutes = None if duration is None else times.minutes(duration, calendar)
        return Baseline(
            start and times.opening(start, calendar),
            finish and times.closing(finish, calendar),
            minutes,
            cost and exact(cost),
        )

    def _links(self, keeps_summary_links: bool) -> list[Link]:
        """Each with the calendar of its lag. Of two that join the same ends, the one with less lag goes."""
        plan, project = self.plan, self._schedule.project
        activities = {row.activity.id: row.activity for row in plan.rows}
        links: dict[tuple[str, str, str, str | None], Link] = {}
        joined = join_links(project.activities, project.groups, project.stated_links)
        if keeps_summary_links:
            joined = [j.link if isinstance(j, Join) and _is_plain(j.link, activities) else j for j in joined]
        if sum(len(j.predecessors) * len(j.successors) for j in joined if isinstance(j, Join)) > _MOST_LINKS:
            raise InputError(
                f"The summaries come to more than {_MOST_LINKS:,} links. Lead them through a milestone."
            )
        limited = []
        for link in spell_out(joined):
            if project.event_network and link.lag < 0:
                limited.append(link.label)
                continue
            ends = activities[link.predecessor], activities[link.successor]
            calendar = self._use(link.calendar or plan.lag_calendar(*ends)) if link.lag else None
            lag = self._times.minutes(link.lag, calendar) if link.lag else 0
            key = link.predecessor, link.successor, link.type, calendar
            if key not in links or links[key].lag < lag:
                links[key] = Link(link.predecessor, link.successor, link.type, lag, calendar=calendar)
            limited += [link.label] * (link.max_lag is not None)
        plan.remark("Maximum lags are left out", limited)
        return list(links.values())

    def _resources(self) -> list[ForeignResource]:
        """Those that are listed, then the others that are held. Each demand gets its resource's spelling."""
        listed = self._schedule.project.resources
        known = {resource_key(each.name): ForeignResource(each.name, exact(each.capacity)) for each in listed}
        for activity in (row.activity for row in self.plan.rows):
            activity.demands = [
                Demand(known.setdefault(resource_key(name), ForeignResource(name)).name, exact(amount))
                for name, amount in activity.demands
            ]
        return list(known.values())

    def _tell_of_the_rest(self) -> None:
        plan, project = self.plan, self._schedule.project
        if not project.follows_progress:
            under_way = (each.id for each in project.activities if each.state != "not_started")
            plan.remark("There is no status date, so the progress of these activities is left out", under_way)
        kept_here = {
            "the ranges of durations": any(each.estimates for each in project.activities),
            "crash durations": project.has_crash_durations,
            "the risks": project.risks,
            "the calendars of resources": any(each.calendar for each in project.resources),
        }
        if lost := [what for what, is_there in kept_here.items() if is_there]:
            plan.remarks.append(f"The file has no place for {wording.listing(lost, last='or')}.")


def _is_plain(link: Link, rows: Container[str]) -> bool:
    """Whether a link to or from a summary means the same in MS Project as it does here."""
    joins_rows = link.predecessor in rows and link.successor in rows
    return joins_rows and link.type == "FS" and not link.lag and link.max_lag is None


def _groups_above(schedule: Schedule) -> dict[str, list[Group]]:
    """For each activity, the summaries and headings that it lies under, the outermost first."""
    above: dict[str, list[Group]] = {timing.id: [] for timing in schedule.activities}
    heading: Sequence[Group] = ()
    for timing, group in schedule.outline:
        if group and not timing:
            heading = [group]
        elif timing and not group and timing.id in above:
            above[timing.id] += (each for each in heading if each.level < timing.activity.level)
    summaries = [group for group in schedule.project.groups if group.members]
    for group in sorted(summaries, key=lambda group: (-len(group.members), group.level)):
        for member in above.keys() & set(group.members):
            above[member] = [*(each for each in above[member] if each.members), group]
    return above

"""Writes a plan as MS Project XML. The elements stand in the order of its schema."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date, datetime, time

from xlcpm.common.exact import Number
from xlcpm.exchange import WRITER
from xlcpm.exchange.dialects import Dialect, calendar_names, span, summary_span
from xlcpm.exchange.foreign import ForeignPlan, ForeignRow, inverse, time_of, timed
from xlcpm.exchange.msproject import mspdi_codes as codes
from xlcpm.exchange.msproject import mspdi_fitting
from xlcpm.exchange.msproject.mspdi_text import XmlFields, XmlValue, as_duration, project_bytes
from xlcpm.exchange.rotas import MIDNIGHT, Rota, clock_time, minutes_in
from xlcpm.model import ELAPSED, Activity, Link
from xlcpm.model.actuals import Baseline
from xlcpm.model.records import Shifts

_TEXT_1 = 188743731
"""The custom field that keeps our ID, as MS Project's own are the numbers of the rows."""
_LONGEST_TEXT, _LONGEST_CALENDAR_NAME = 255, 51
_NONE = -1


class _MspdiWriter:
    def __init__(self, plan: ForeignPlan) -> None:
        self._plan = plan
        self._calendars = {name: key for key, name in enumerate(plan.calendars, 1)}
        self._resources = {resource.name: key for key, resource in enumerate(plan.resources, 1)}
        self._tasks = {row.activity.id: key for key, row in enumerate(plan.rows, 1)}
        self._entering: dict[str, list[Link]] = {}
        for link in plan.links:
            self._entering.setdefault(link.successor, []).append(link)

    def write(self) -> bytes:
        plan, rota = self._plan, self._plan.rota(None)
        names = calendar_names(plan, str, _LONGEST_CALENDAR_NAME)
        custom = _fields(FieldID=_TEXT_1, FieldName="Text1", Alias="Activity ID")
        project = _fields(
            SaveVersion=14,
            Title=plan.name[:_LONGEST_TEXT] or None,
            Category=WRITER,
            ScheduleFromStart=1,
            StartDate=plan.start,
            FinishDate=max(span(row)[1] for row in plan.rows if not row.is_summary),
            CurrencyDigits=2,
            CurrencyCode="USD",
            CalendarUID=self._calendars[plan.calendar],
            DefaultStartTime=_clock(rota.usual_day[0][0]),
            DefaultFinishTime=_clock(rota.usual_day[-1][1]),
            MinutesPerDay=minutes_in(rota.usual_day),
            MinutesPerWeek=sum(map(minutes_in, rota.week)),
            DaysPerMonth=20,
            DurationFormat=codes.DAYS,
            HonorConstraints=1,
            SplitsInProgressTasks=int(plan.rules.out_of_sequence == "retain"),
            StatusDate=plan.status_date,
            NewTasksAreManual=0,
            ProjectExternallyEdited=0,
            ExtendedAttributes=_fields(ExtendedAttribute=custom),
            Calendars=[
                ("Calendar", _calendar(self._calendars[n], names[n], own))
                for n, own in plan.calendars.items()
            ],
            Tasks=[("Task", task) for task in self._outline()],
            Resources=[
                (
                    "Resource",
                    _fields(UID=key, ID=key, Name=name[:_LONGEST_TEXT], Type=1, IsNull=0, MaxUnits=capacity),
                )
                for key, (name, capacity) in enumerate(plan.resources, 1)
            ],
            Assignments=[
                ("Assignment", [("UID", key), *each]) for key, each in enumerate(self._assignments(), 1)
            ],
        )
        return project_bytes(project)

    def _outline(self) -> Iterator[XmlFields]:
        rows, numbers = self._plan.rows, list[int]()
        for place, row in enumerate(rows):
            level = row.activity.level
            numbers = [*numbers[:level], numbers[level] + 1 if level < len(numbers) else 1]
            yield self._task(
                row,
                ".".join(map(str, numbers)),
                *(summary_span(rows, place) if row.is_summary else span(row)),
            )

    def _task(self, row: ForeignRow, number: str, start: datetime, finish: datetime) -> XmlFields:
        activity, plan, key = row.activity, self._plan, self._tasks[row.activity.id]
        minutes = plan.rota(None).between(start, finish) if row.is_summary else activity.duration
        remaining = minutes if row.is_summary else activity.remaining
        is_manual, has_calendar = activity.kind == "manual", activity.calendar not in (None, plan.calendar)
        deadline = next((time_of(each) for each in activity.constraints if each.type == "deadline"), None)
        constraint = next((each for each in activity.constraints if each.type != "deadline"), None)
        resume = timed(activity.resume)
        fields = _fields(
            UID=key,
            ID=key,
            Name=(activity.name or activity.id)[:_LONGEST_TEXT],
            Active=1,
            Manual=int(is_manual),
            Type=codes.FIXED_DURATION,
            IsNull=0,
            WBS=number,
            OutlineNumber=number,
            OutlineLevel=activity.level + 1,
            Start=start,
            Finish=finish,
            Duration=as_duration(minutes),
            ManualStart=start if is_manual else None,
            ManualFinish=finish if is_manual else None,
            ManualDuration=as_duration(minutes) if is_manual else None,
            DurationFormat=codes.DAYS,
            Stop=resume and max(start, plan.rota(activity.calendar).last_finish(resume)),
            Resume=resume,
            EffortDriven=0,
            Estimated=0,
            Milestone=int(not minutes and not row.is_summary),
            Summary=int(row.is_summary),
            EarlyStart=start,
            EarlyFinish=finish,
            LateStart=row.dates.late_start,
            LateFinish=row.dates.late_finish,
            FixedCost=_cents(activity.cost),
            PercentComplete=min(round(activity.percent), 99)
            if activity.state == "started"
            else activity.percent,
            Cost=_cents(activity.cost),
            ActualStart=None if activity.state == "not_started" else start,
            ActualFinish=finish if activity.state == "finished" else None,
            ActualDuration=as_duration(max(0, minutes - remaining)),
            ActualCost=_cents(activity.actuals and activity.actuals.cost),
            RemainingDuration=as_duration(remaining),
            ConstraintType=inverse(codes.CONSTRAINTS)[constraint.type] if constraint else 0,
            CalendarUID=self._calendars[str(activity.calendar)] if has_calendar else _NONE,
            ConstraintDate=constraint and time_of(constraint),
            Deadline=deadline,
            LevelingDelay=round(activity.delay * codes.TENTHS),
            LevelingDelayFormat=codes.ELAPSED_DAYS,
            IgnoreResourceCalendar=int(has_calendar),
        )
        links = [
            ("PredecessorLink", self._link(link, activity)) for link in self._entering.get(activity.id, ())
        ]
        own_id = _fields(FieldID=_TEXT_1, Value=activity.id[:_LONGEST_TEXT])
        return [*fields, *links, *_fields(ExtendedAttribute=own_id, Baseline=_baseline(activity.baseline))]

    def _link(self, link: Link, successor: Activity) -> XmlFields:
        is_elapsed = link.calendar == ELAPSED != successor.calendar
        return _fields(
            PredecessorUID=self._tasks[link.predecessor],
            Type=inverse(codes.LINK_TYPES)[link.type],
            CrossProject=0,
            LinkLag=round(link.lag * codes.TENTHS * (self._plan.elapsed_minute if is_elapsed else 1)),
            LagFormat=codes.ELAPSED_DAYS if is_elapsed else codes.DAYS,
        )

    def _assignments(self) -> Iterator[XmlFields]:
        for row in self._plan.rows:
            activity = row.activity
            for resource, amount in activity.demands:
                yield _fields(
                    TaskUID=self._tasks[activity.id],
                    ResourceUID=self._resources[resource],
                    ActualFinish=span(row)[1] if activity.state == "finished" else None,
                    ActualStart=None if activity.state == "not_started" else span(row)[0],
                    ActualWork=as_duration(amount * max(0, activity.duration - activity.remaining)),
                    Finish=span(row)[1],
                    RemainingWork=as_duration(amount * activity.remaining),
                    Start=span(row)[0],
                    Units=amount,
                    Work=as_duration(amount * max(activity.duration, activity.remaining)),
                )


def _fields(**values: XmlValue) -> XmlFields:
    return list(values.items())


def _calendar(key: int, name: str, rota: Rota) -> XmlFields:
    week = sorted(zip(codes.WEEKDAYS, rota.week, strict=True))
    exceptions = [("Exception", _exception(*run)) for run in rota.runs()]
    return _fields(
        UID=key,
        Name=name,
        IsBaseCalendar=1,
        BaseCalendarUID=_NONE,
        WeekDays=[("WeekDay", [("DayType", day), *_working(hours)]) for day, hours in week],
        Exceptions=exceptions or None,
    )


def _exception(first: date, last: date, hours: Shifts) -> XmlFields:
    period = _fields(FromDate=datetime.combine(first, time()), ToDate=datetime.combine(last, time(23, 59)))
    days = (last - first).days + 1
    return [*_fields(EnteredByOccurrences=0, TimePeriod=period, Occurrences=days, Type=1), *_working(hours)]


def _working(hours: Shifts) -> XmlFields:
    times = [("WorkingTime", _fields(FromTime=_clock(begin), ToTime=_clock(end))) for begin, end in hours]
    return _fields(DayWorking=int(bool(hours)), WorkingTimes=times or None)


def _baseline(baseline: Baseline | None) -> XmlFields | None:
    if baseline is None:
        return None
    start, finish = timed(baseline.start), timed(baseline.finish)
    duration = None if baseline.duration is None else as_duration(baseline.duration)
    return _fields(
        Number=0,
        Start=start,
        Finish=finish,
        Duration=duration,
        DurationFormat=codes.DAYS,
        Cost=_cents(baseline.cost),
    )


def _clock(minutes: int) -> str:
    return f"{clock_time(minutes % MIDNIGHT)}:00"


def _cents(amount: Number | None) -> int | None:
    return round(amount * codes.CENTS) if amount else None


DIALECT = Dialect(
    "MS Project", True, mspdi_fitting.fit, lambda plan: _MspdiWriter(plan).write(), mspdi_fitting.ids
)

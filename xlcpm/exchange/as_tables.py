"""A plan from another program as the tables that a planner would have typed. The usual reader reads them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from functools import lru_cache

from xlcpm.common.exact import Number, exact, plain
from xlcpm.common.sheets import Constant
from xlcpm.common.wording import WEEKDAYS, listing
from xlcpm.exchange.entries import decimal
from xlcpm.exchange.foreign import (
    ON_THE_FINISH,
    STORED_HEADERS,
    ForeignPlan,
    ForeignRow,
    tightest,
    time_of,
    timed,
)
from xlcpm.exchange.rotas import clock_time, minutes_in
from xlcpm.model import ELAPSED, Activity, ConstraintType
from xlcpm.model.actuals import Actuals, Baseline, TypedDates
from xlcpm.model.options import OFFERS
from xlcpm.model.records import Shifts
from xlcpm.model.rules import CHOICES

Record = dict[str, Constant]
"""The cells of a row, by their headers."""

_CONSTRAINTS: dict[ConstraintType, str] = {
    "must_start": "Mandatory start",
    "must_finish": "Mandatory finish",
    "start_on": "Start on",
    "finish_on": "Finish on",
    "as_late_as_possible": "As late as possible",
    "finish_not_before": "Finish no earlier than",
    "start_by": "Start no later than",
    "finish_by": "Finish by",
}
_NO_BOUNDS: Record = dict.fromkeys(
    (
        "Not before",
        "Deadline",
        "Constraint",
        "Constraint date",
        "Secondary constraint",
        "Secondary constraint date",
    )
)
_STATES = {"started": "In progress", "finished": "Done"}
_ALWAYS = {
    "Activities": ("ID", "Name", "Outline level", "Duration", "Calendar"),
    "Links": ("Predecessor", "Successor", "Type", "Lag"),
    "Calendars": ("Calendar", "Working days", "Hours"),
    "Holidays": ("Date", "Until", "Calendar", "Working", "Hours"),
}
"""These columns stand even where they are empty, as does the date beside a constraint."""


def tables(plan: ForeignPlan) -> dict[str, list[list[Constant]]]:
    """The rows of each sheet, the first of which is its header."""
    days = {name: minutes_in(rota.usual_day) for name, rota in plan.calendars.items()}
    records: dict[str, list[Record]] = {
        "Activities": [
            _activity(plan, row, days[row.activity.calendar or plan.calendar]) for row in plan.rows
        ],
        "Links": list(_links(plan, days)),
        "Calendars": list(_calendars(plan)),
        "Holidays": list(_holidays(plan)),
        "Resources": [{"Resource": name, "Capacity": plain(capacity)} for name, capacity in plan.resources],
        "Settings": [
            {"Setting": name, "Value": value, "Meaning": _meaning(name)}
            for name, value in _settings(plan)
            if value
        ],
    }
    return {
        name: _rows(own, _ALWAYS.get(name, ())) for name, own in records.items() if own or name in _ALWAYS
    }


def _rows(records: Sequence[Record], always: Sequence[str]) -> list[list[Constant]]:
    headers = records[0] if records else always
    filled = {h for h in headers if h in always or any(record.get(h) is not None for record in records)}
    used = [h for h in headers if h in filled or h.removesuffix(" date") in filled]
    return [list(used), *(list(map(record.get, used)) for record in records)]


def _activity(plan: ForeignPlan, row: ForeignRow, day: int) -> Record:
    """`day` is how many minutes a day of its duration has."""
    activity = row.activity
    actuals, baseline, typed = activity.actuals or Actuals(), activity.baseline or Baseline(), activity.typed
    held = (f"{name}[{decimal(amount)}]" if amount != 1 else name for name, amount in activity.demands)
    return {
        "ID": activity.id,
        "Name": activity.name or None,
        "Outline level": activity.level + 1,
        "Duration": None if row.is_summary else _days(activity.duration, day),
        "Calendar": None if activity.calendar == plan.calendar else activity.calendar,
        "Scheduled as": None if typed or not activity.kind else activity.kind.replace("_", " ").capitalize(),
        **dict(zip(("Manual start", "Manual finish"), _span(typed or TypedDates()), strict=True)),
        **_bounds(plan, activity),
        "Levelling delay": _days(activity.delay or None, 24 * 60),
        "Status": _STATES.get(activity.state),
        **dict(zip(("Actual start", "Actual finish"), _span(actuals), strict=True)),
        "Resume": activity.resume,
        "% Complete": None if actuals.percent is None else float(Fraction(actuals.percent) / 100),
        "Remaining": _days(actuals.remaining, day),
        "Resources": ", ".join(held) or None,
        "Cost": _money(activity.cost),
        "Actual cost": _money(actuals.cost),
        **dict(zip(("Baseline start", "Baseline finish"), _span(baseline), strict=True)),
        "Baseline duration": _days(baseline.duration, day),
        "Baseline cost": _money(baseline.cost),
        **dict(zip(STORED_HEADERS, row.dates, strict=True)),
    }


def _bounds(plan: ForeignPlan, activity: Activity) -> Record:
    if not activity.constraints:
        return _NO_BOUNDS
    kinds = {constraint.type for constraint in activity.constraints}
    others = [tightest(activity, kind) for kind in _CONSTRAINTS if kind in kinds]
    if len(others) > 2:
        plan.remark("A row holds two constraints, so a third is left out for", [activity.id])
    cells = _NO_BOUNDS | {
        "Not before": time_of(tightest(activity, "not_before")),
        "Deadline": _as_finish(time_of(tightest(activity, "deadline"))),
    }
    for header, constraint in zip(("Constraint", "Secondary constraint"), others, strict=False):
        kind, when = constraint.type, time_of(constraint)
        cells[header] = _CONSTRAINTS[kind]
        ends_a_day = kind in ON_THE_FINISH or (kind == "start_by" and not activity.duration)
        cells[f"{header} date"] = _as_finish(when) if ends_a_day else when
    return cells


def _links(plan: ForeignPlan, days: Mapping[str, int]) -> Iterator[Record]:
    rows = {row.activity.id: row for row in plan.rows}
    for link in plan.links:
        before, after = rows[link.predecessor], rows[link.successor]
        by_rule = plan.lag_calendar(before.activity, after.activity)
        day = days[link.calendar or by_rule]
        is_share = link.share and day == days[before.activity.calendar or plan.calendar]
        yield {
            "Predecessor": link.predecessor,
            "Successor": link.successor,
            "Type": link.type,
            "Lag": f"{decimal(100 * link.share)}%" if link.share and is_share else _days(link.lag, day),
            "Calendar": link.calendar if after.is_summary or link.calendar != by_rule else None,
        }


def _calendars(plan: ForeignPlan) -> Iterator[Record]:
    for name, rota in plan.calendars.items():
        for hours in dict.fromkeys(filter(None, (rota.usual_day, *rota.week))) if name != ELAPSED else ():
            days = [day for day, own in enumerate(rota.week) if own == hours]
            is_range = len(days) > 2 and days[-1] - days[0] == len(days) - 1
            names = [WEEKDAYS[day] for day in days]
            week = f"{names[0]}-{names[-1]}" if is_range else ", ".join(names)
            yield {"Calendar": name, "Working days": week, "Hours": _hours(hours)}


def _holidays(plan: ForeignPlan) -> Iterator[Record]:
    for name, rota in plan.calendars.items():
        for first, last, hours in rota.runs():
            yield {
                "Date": first,
                "Until": last if last > first else None,
                "Calendar": name,
                "Working": "yes" if hours else None,
                "Hours": _hours(hours) or None,
            }


def _settings(plan: ForeignPlan) -> Iterator[tuple[str, Constant]]:
    yield "Project name", plan.name
    yield "Start", plan.start
    yield "Status date", _as_finish(plan.status_date)
    yield "Deadline", _as_finish(plan.deadline)
    yield "Calendar", plan.calendar
    yield "Hours per day", plain(exact(Fraction(minutes_in(plan.rota(None).usual_day), 60)))
    if not plan.links and any(row.activity.actuals or row.activity.baseline for row in plan.rows):
        yield "Typed dates", "ignore"  # Without links, those dates would be taken for the plan itself.
    for name in CHOICES:
        yield name.replace("_", " ").capitalize(), _in_words(getattr(plan.rules, name))


def _meaning(setting: str) -> str:
    """What the command line says of the same option, with the words that a rule can take."""
    name = setting.lower().replace(" ", "_")
    _, offer = OFFERS[name]
    if name not in CHOICES:
        return offer.help
    return f"{offer.help} Write {listing([_in_words(each) for each in CHOICES[name]], last='or')}."


def _in_words(choice: str | bool) -> str:
    return ("no", "yes")[choice] if isinstance(choice, bool) else choice.replace("_", " ")


@lru_cache(maxsize=4096)
def _days(minutes: Number | None, day: int) -> Constant:
    """A number of days. Where a cell could not hold it exactly, it is the text of a fraction.

    >>> _days(720, 480), _days(Fraction(1, 10), 540)
    (1.5, '1/5400')
    """
    if minutes is None:
        return None
    days = exact(Fraction(minutes, day))
    return plain(days) if exact(plain(days)) == days else str(days)


def _money(amount: Number | None) -> Constant:
    return plain(exact(round(Fraction(amount), 2))) if amount else None


def _hours(hours: Shifts) -> str:
    return ", ".join(f"{clock_time(begin)}-{clock_time(end)}" for begin, end in hours)


def _span(dates: TypedDates | Actuals | Baseline) -> tuple[date | None, date | None]:
    start, finish = timed(dates.start), timed(dates.finish)
    if start and finish and start.date() == finish.date() and finish <= start:
        return start, start  # A finish that was typed with no time of day is stored as 00:00.
    return start, _as_finish(finish)


def _as_finish(when: datetime | None) -> date | None:
    """A date with no time is the end of its day, so a finish at 00:00 is written as the day before."""
    return when.date() - timedelta(1) if when and when.time() == time() else when

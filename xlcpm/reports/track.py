"""Progress against the baseline: in sentences, as JSON, and as the sheet `CPM Progress`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from xlcpm.analysis.tracking import Tracking
from xlcpm.analysis.tracking.causes import Cause
from xlcpm.common import fitting, wording
from xlcpm.common.cells import column_letters
from xlcpm.common.exact import Number, plain, show
from xlcpm.common.sheets import Axis, Chart, Content, Row, Series, Sheet
from xlcpm.engine.results.timings import Timing
from xlcpm.reports import style, summary
from xlcpm.reports.sections import Caption, Sections

NAME = "CPM Progress"
NO_STATUS_DATE = (
    'There is no status date, so only plans are compared. Give --status-date (in Settings: "Status date").'
)

_WIDTHS = (44, 17, 17, 14, 23, 16)
_FIGURES = ("bac", "pv", "ev", "ac", "spi", "cpi", "eac")
_CHART_ROWS = 18
_MOST_CAUSES = 3
_ACTIVITY = Caption("Activity")
_REASONS = {
    "late start": ("started late", "starts late"),
    "early start": ("started early", "starts early"),
    "longer": ("took longer", "takes longer"),
    "shorter": ("took less time", "takes less time"),
    "new": ("is new", "is new"),
    "float": ("had float, which took up delay", "has float, which takes up delay"),
}


def lines(tracking: Tracking) -> list[str]:
    sentences = [_slip(tracking), *_main_causes(tracking)]
    if (spi := tracking.earned.spi) is not None:
        cost = f", CPI {cpi:.2f}" if (cpi := tracking.earned.cpi) is not None else ""
        sentences.append(f"Earned value: SPI {spi:.2f}{cost}.")
    return [*sentences, *_changes(tracking)]


def as_json(tracking: Tracking) -> dict[str, Any]:
    schedule = tracking.schedule
    return {
        "baseline_finish_date": str(tracking.baseline_finish),
        "slip": plain(tracking.slip),
        "causes": [
            {"id": id_, "days": plain(days), "reason": reason} for id_, days, reason in tracking.causes
        ],
        "earned": {name: _rounded(getattr(tracking.earned, name)) for name in _FIGURES},
        "late": [timing.id for timing in tracking.late],
        "due": [timing.id for timing in tracking.due],
        "out_of_sequence": [[link.predecessor, link.successor] for link in schedule.out_of_sequence],
        "added": [timing.id for timing in tracking.added],
        "removed": tracking.removed,
    }


def sheet(tracking: Tracking) -> Sheet:
    status = tracking.schedule.project.status_date
    subject = f"Progress at {wording.day(status)}" if status else "Progress"
    page = Sections(NAME, summary.title(tracking.schedule, subject), _WIDTHS)
    page.sentence(_slip(tracking), style.FACT._replace(color=style.RED if tracking.slip > 0 else style.INK))
    for sentence in _changes(tracking):
        page.sentence(sentence, style.NOTE)
    # The chart stands near the top, where no page break can cut it.
    top = len(page.sheet.rows) + 2
    page.sheet.rows += [Row()] * _CHART_ROWS
    _add_causes(page, tracking)
    _add_finishes(page, tracking, "Milestones", sorted(tracking.milestones, key=lambda each: each.ef))
    _add_finishes(page, tracking, "Late", tracking.late)
    _add_out_of_sequence(page, tracking)
    _add_due(page, tracking)
    _add_earned(page, tracking)
    result = page.finished()
    _add_curve(page, tracking, top)
    return result


def _slip(tracking: Tracking) -> str:
    schedule = tracking.schedule
    assert schedule.finish_date
    is_over = all(timing.state == "finished" for timing in schedule.activities)
    finish = f"The project {'finished' if is_over else 'finishes'} on {wording.day(schedule.finish_date)}"
    if not tracking.slip:
        return f"{finish}, with no slip from the baseline."
    length = wording.count(max(tracking.slip, -tracking.slip), summary.unit(schedule))
    side = "later" if tracking.slip > 0 else "earlier"
    return f"{finish}: {length} {side} than the baseline, {wording.day(tracking.baseline_finish)}."


def _main_causes(tracking: Tracking) -> Iterator[str]:
    """The largest of those that moved the finish, and the largest of those that worked against them."""

    def told(cause: Cause) -> str:
        days = "+" * (cause.days > 0) + show(cause.days)
        return f"{_name(tracking.schedule[cause.id])} {_why(tracking, cause)} ({days})"

    ranked = sorted(tracking.causes, key=lambda cause: -max(cause.days, -cause.days))
    moving = [told(cause) for cause in ranked if cause.days * tracking.slip > 0]
    against = [told(cause) for cause in ranked if cause.days * tracking.slip < 0]
    if moving:
        but = f", though {against[0]}" if against else ""
        yield f"Why: {wording.listing(moving[:_MOST_CAUSES])}{but}."


def _changes(tracking: Tracking) -> list[str]:
    added, removed = [timing.id for timing in tracking.added], tracking.removed
    named = {"Added": added, "Removed": removed}
    sentences = [
        f"{what} since the baseline: {wording.listing(ids, 20)}." for what, ids in named.items() if ids
    ]
    project = tracking.schedule.project
    if project.account.is_renumbered:
        sentences.insert(0, "The IDs have shifted since the baseline, so its rows were found by their names.")
    return sentences if project.status_date else [*sentences, NO_STATUS_DATE]


def _name(timing: Timing) -> str:
    return wording.labelled(timing.id, timing.activity.name)


def _why(tracking: Tracking, cause: Cause) -> str:
    state = tracking.schedule[cause.id].state
    is_past = state == "finished" or (state == "started" and cause.reason not in ("longer", "shorter"))
    return _REASONS[cause.reason][not is_past]


def _signed(numbers: Iterable[Number | None]) -> str:
    digits = fitting.number_format(number for number in numbers if number is not None)
    return f"+{digits};-{digits};0"


def _days_caption(tracking: Tracking, numbers: Iterable[Number | None]) -> Caption:
    return Caption(f"{tracking.schedule.project.unit.capitalize()}s", _signed(numbers))


def _add_causes(page: Sections, tracking: Tracking) -> None:
    if not tracking.causes:
        return
    page.heading("Why the finish moved" if tracking.slip else "Why the finish has held")
    rows: list[list[Content]] = [
        [_name(tracking.schedule[cause.id]), plain(cause.days), _why(tracking, cause)]
        for cause in tracking.causes
    ]
    days = _days_caption(tracking, (cause.days for cause in tracking.causes))
    page.table(
        [_ACTIVITY, days, Caption("Reason")], [*rows, ["Together", plain(tracking.slip), None]], style.GROUP
    )


def _add_finishes(page: Sections, tracking: Tracking, title: str, timings: Sequence[Timing]) -> None:
    if not timings:
        return
    slips = [tracking.slip_of(timing.id) for timing in timings]
    rows: list[list[Content]] = []
    for timing, slip in zip(timings, slips, strict=True):
        agreed = timing.activity.baseline and timing.activity.baseline.finish
        rows.append(
            [
                _name(timing),
                agreed,
                timing.finish_date,
                None if slip is None else plain(slip),
                _standing(timing),
            ]
        )
    page.heading(title)
    dates = [Caption(words, style.DATE_FORMAT) for words in ("Baseline finish", "Forecast")]
    page.table([_ACTIVITY, *dates, _days_caption(tracking, slips), Caption("State")], rows)


def _standing(timing: Timing) -> str:
    words = {
        "finished": "finished",
        "started": f"{round(timing.percent)}% done",
        "not_started": "not started",
    }
    return words[timing.state] + f", {style.CRITICAL_MARK} critical" * timing.critical


def _add_out_of_sequence(page: Sections, tracking: Tracking) -> None:
    schedule = tracking.schedule
    if schedule.out_of_sequence:
        page.heading("Done out of sequence")
        rows = [
            [_name(schedule[k.successor]), _name(schedule[k.predecessor])] for k in schedule.out_of_sequence
        ]
        page.table([_ACTIVITY, Caption("Did not wait for")], rows)


def _add_due(page: Sections, tracking: Tracking) -> None:
    owned = [
        (owner, timing)
        for timing in tracking.due
        for owner in [demand.resource for demand in timing.activity.demands] or [""]
    ]
    if not owned:
        return
    owned.sort(key=lambda pair: (not pair[0], pair[0].casefold()))
    page.heading("Due in the next three weeks")
    dates = [Caption(words, style.DATE_FORMAT) for words in ("Start", "Finish")]
    left = Caption("Remaining", fitting.number_format(timing.remaining for timing in tracking.due))
    captions = [_ACTIVITY, *dates, left, Caption("State"), *[Caption("Owner")] * bool(owned[0][0])]
    rows: list[list[Content]] = [
        [_name(t), t.start_date, t.finish_date, plain(t.remaining), _standing(t), owner] for owner, t in owned
    ]
    page.table(captions, [row[: len(captions)] for row in rows])


def _add_earned(page: Sections, tracking: Tracking) -> None:
    earned, unit = tracking.earned, summary.unit(tracking.schedule)
    page.heading("Earned value")
    if not tracking.is_in_money:
        page.sentence(f"The baseline has no costs, so these figures count {unit}s of work.", style.NOTE)
    amounts: list[tuple[str, float | None, str]] = [
        ("Budget at completion (BAC)", earned.bac, "All the work in the baseline."),
        ("Planned value (PV)", earned.pv, "The part that was to be done by now."),
        ("Earned value (EV)", earned.ev, "The part that is done."),
        ("Actual cost (AC)", earned.ac, "What has been spent."),
        ("Estimate at completion (EAC)", earned.eac, "The whole cost, if the rest goes the same way."),
        ("Schedule performance (SPI)", earned.spi, "EV / PV. Below 1, work is behind."),
        ("Cost performance (CPI)", earned.cpi, "EV / AC. Below 1, work costs more than planned."),
    ]
    rows = [[label, _rounded(value), meaning] for label, value, meaning in amounts if value is not None]
    page.table([Caption("Figure"), Caption("Value", "[>=100]#,##0;[=0]0;0.00"), Caption("Meaning")], rows)
    if tracking.earned_schedule:
        day, behind = tracking.earned_schedule
        gap = (
            f"{wording.count(max(behind, -behind), unit)} {'behind' if behind > 0 else 'ahead'}"
            if behind
            else "on time"
        )
        page.sentence(
            f"Earned schedule: this much was to be done by {wording.day(day)}, so the work is {gap}."
        )


def _add_curve(page: Sections, tracking: Tracking, top: int) -> None:
    """The chart's figures stand at the end of the sheet, and are not printed."""
    result, points = page.sheet, list(tracking.curve())
    names = ("Planned", "Earned", "Actual cost", "Forecast")
    page.heading("The figures of the chart")
    first = len(result.rows) + 2
    captions = [Caption("End of", style.DATE_FORMAT), *(Caption(name, "#,##0") for name in names)]
    page.table(captions, [[point.day, *map(_rounded, point[1:])] for point in points])
    series = []
    for place, (name, color) in enumerate(
        zip(names, (style.MUTED, style.BLUE, style.RED, style.BLUE), strict=True), 1
    ):
        if rows := [row for row, point in enumerate(points, first) if point[place] is not None]:
            x, y = (f"{letter}{rows[0]}:{letter}{rows[-1]}" for letter in ("A", column_letters(place + 1)))
            series.append(Series(name, x, y, color, None, line="dashed" if name == "Forecast" else "solid"))
    value = "Cost" if tracking.is_in_money else f"{tracking.schedule.project.unit.capitalize()}s of work"
    dates = Axis("Date", number_format="d mmm yy")
    result.charts = [
        Chart("S-curve", dates, Axis(value, 0, None, "#,##0"), series, f"A{top}", 680, 15 * (_CHART_ROWS - 1))
    ]


def _rounded(value: float | None) -> float | None:
    """Sums of shares are a hair off, and a whole amount should read as one."""
    return value and (int(near) if (near := round(value, 6)).is_integer() else near)

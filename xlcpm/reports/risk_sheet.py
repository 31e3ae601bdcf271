"""`CPM Risk`: the answer, the charts, the dates by how sure they are, and what drives the doubt."""

from __future__ import annotations

from collections.abc import Sequence

from xlcpm.analysis.risk import Forecast, Simulation
from xlcpm.common import fitting
from xlcpm.common.exact import exact, plain
from xlcpm.common.sheets import Content, Row, Sheet
from xlcpm.engine import Schedule
from xlcpm.reports import risk_charts, risk_words, style, summary
from xlcpm.reports.risk_words import PERCENTILES
from xlcpm.reports.sections import Caption, Sections

NAME = "CPM Risk"

_WIDTHS = (12, 32, *[13.6] * 5)
_MOST_WARNINGS = 10
_SHORT_DATE = "d mmm yyyy"


def sheet(simulation: Simulation, notes: Sequence[str] = ()) -> Sheet:
    page = Sections(NAME, summary.title(simulation.schedule, "How sure is the date"), _WIDTHS)
    page.sentence(risk_words.answer(simulation), style.FACT)
    for sentence in risk_words.money(simulation):
        page.sentence(sentence, style.FACT)
    page.sentence(" ".join([risk_words.method(simulation), *notes]), style.NOTE)
    for warning in simulation.warnings[:_MOST_WARNINGS]:
        page.sentence(str(warning), style.WARNING)
    if (more := len(simulation.warnings) - _MOST_WARNINGS) > 0:
        page.sentence(f"And {more:,} more.", style.WARNING)

    # The charts stand near the top, where no page break can cut them.
    top = len(page.sheet.rows) + 2
    page.sheet.rows += [Row()] * risk_charts.rows_needed(simulation)
    _add_finish(page, simulation)
    _add_milestones(page, simulation)
    _add_risks(page, simulation)
    _add_activities(page, simulation)
    result = page.finished()
    risk_charts.add_charts(result, simulation, top)
    return result


def _add_finish(page: Sections, simulation: Simulation) -> None:
    schedule = simulation.schedule
    page.heading("Finish")
    counted = "" if schedule.start_date else f" Times are {summary.unit(schedule)}s from the start."
    page.sentence(f"P80 is kept in 80% of the runs, and so on.{counted}", style.NOTE)
    planned = schedule.finish_date or plain(schedule.duration)
    row = ["Finish", planned, *_percentiles(simulation.finish)]
    page.table([Caption("", columns=2), *_time_captions(schedule)], [row], style.GROUP)


def _add_milestones(page: Sections, simulation: Simulation) -> None:
    schedule = simulation.schedule
    rows: list[list[Content]] = []
    for id_, forecast in simulation.milestones.items():
        timing = schedule[id_]
        planned = timing.finish_date or plain(schedule.working_days(timing.ef))
        rows.append([id_, timing.activity.name, planned, *_percentiles(forecast)])
    if rows:
        page.heading("Events" if schedule.project.event_network else "Milestones")
        page.table([Caption("ID"), Caption("Name"), *_time_captions(schedule)], rows, most=len(rows))


def _percentiles(forecast: Forecast) -> list[Content]:
    return [forecast.date(p / 100) or round(forecast.duration(p / 100), 3) for p in PERCENTILES]


def _time_captions(schedule: Schedule) -> list[Caption]:
    code = _SHORT_DATE if schedule.start_date else "#,##0.00"
    return [Caption(words, code) for words in ("Planned", *(f"P{p}" for p in PERCENTILES))]


def _add_risks(page: Sections, simulation: Simulation) -> None:
    if not simulation.risks:
        return
    ranked = sorted(simulation.risks, key=lambda driver: -abs(driver.cruciality))
    page.heading("Risks")
    risks = [each.risk for each in ranked if each.risk]
    captions = [
        Caption("Rank"),
        Caption("Risk"),
        Caption("Chance", "0%" if all(100 * exact(risk.chance) % 1 == 0 for risk in risks) else "0.0%"),
        Caption("Likely delay", fitting.number_format(exact(risk.delay.likely) for risk in risks)),
        Caption("Cost", "#,##" + fitting.number_format(exact(risk.cost) for risk in risks)),
        Caption("Cruciality", "0.00"),
    ]
    rows: list[list[Content]] = [
        [
            rank,
            risk.name,
            float(risk.chance),
            plain(risk.delay.likely),
            plain(risk.cost),
            _shown(each.cruciality),
        ]
        for rank, (each, risk) in enumerate(zip(ranked, risks, strict=True), 1)
    ]
    page.table(captions, rows, most=len(rows))


def _add_activities(page: Sections, simulation: Simulation) -> None:
    pairs = zip(simulation.activities, simulation.schedule.work, strict=True)
    ahead = [(driver, timing) for driver, timing in pairs if timing.has_float]
    ahead.sort(key=lambda pair: (-round(abs(pair[0].cruciality), 2), -(pair[0].criticality or 0)))
    page.heading("Activities")
    page.sentence(
        "Criticality is the share of the runs in which an activity is critical. Cruciality is the "
        "correlation of its duration with the project's: the nearer to 1, the more it is worth pinning down.",
        style.NOTE,
    )
    is_under_way = simulation.schedule.project.follows_progress
    durations = [timing.remaining if is_under_way else timing.activity.duration for _, timing in ahead]
    captions = [
        Caption("ID"),
        Caption("Name"),
        Caption("Remaining" if is_under_way else "Duration", fitting.number_format(durations)),
        Caption("Float", fitting.number_format(timing.total_float for _, timing in ahead)),
        Caption("Criticality", "0%"),
        Caption("Cruciality", "0.00"),
    ]
    rows: list[list[Content]] = [
        [
            each.id,
            each.name,
            plain(duration),
            plain(timing.total_float),
            each.criticality,
            _shown(each.cruciality),
        ]
        for (each, timing), duration in zip(ahead, durations, strict=True)
    ]
    page.table(captions, rows, most=len(rows))


def _shown(cruciality: float) -> float:
    """Without the sign of what rounds to 0."""
    return round(cruciality, 2) + 0.0

"""What a simulation is reported as: sentences, JSON and `CPM Risk`."""

from __future__ import annotations

from datetime import date
from typing import Any

from xlcpm.analysis.risk import Forecast, Simulation
from xlcpm.common.exact import exact, plain
from xlcpm.reports.risk_sheet import sheet
from xlcpm.reports.risk_words import PERCENTILES, lines

__all__ = ["as_json", "lines", "sheet"]

_DIGITS = 6


def as_json(simulation: Simulation) -> dict[str, Any]:
    sampling, target = simulation.sampling, simulation.target
    return {
        "status": "ok",
        "runs": sampling.runs,
        "unsettled": simulation.unsettled,
        "seed": sampling.seed,
        "distribution": sampling.distribution,
        **_forecast(simulation.finish),
        "target": target.isoformat() if isinstance(target, date) else plain(exact(target)),
        "chance": simulation.chance,
        "costs": {str(p): simulation.cost(p / 100) for p in PERCENTILES},
        "budget_chance": simulation.budget_chance,
        "joint_chance": simulation.joint_chance,
        "milestones": [{"id": id_, **_forecast(each)} for id_, each in simulation.milestones.items()],
        "activities": [
            {"id": each.id, "criticality": each.criticality, "cruciality": round(each.cruciality, _DIGITS)}
            for each in simulation.activities
        ],
        "risks": [
            {"name": each.name, "cruciality": round(each.cruciality, _DIGITS)} for each in simulation.risks
        ],
        "warnings": [str(warning) for warning in simulation.warnings],
    }


def _forecast(forecast: Forecast) -> dict[str, Any]:
    dates = {str(p): day.isoformat() for p in PERCENTILES if (day := forecast.date(p / 100))}
    return {
        "mean": round(forecast.mean, _DIGITS),
        "percentiles": {str(p): round(forecast.duration(p / 100), _DIGITS) for p in PERCENTILES},
        "dates": dates or None,
    }

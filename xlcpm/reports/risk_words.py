"""A simulation in sentences."""

from __future__ import annotations

import math
from datetime import date

from xlcpm.analysis.risk import Forecast, Influence, Simulation
from xlcpm.common import wording
from xlcpm.common.exact import Number, exact, show
from xlcpm.reports import summary

PERCENTILES = (10, 50, 80, 90)
SURE = 80

_DISTRIBUTIONS = {"pert": "PERT", "triangular": "triangular", "uniform": "uniform"}
_STANDARD_ERRORS = 4
"""A correlation that lies within so many of 0 may be mere luck."""


def percent(share: float | Number) -> str:
    """Only what never happened is 0%, and only what always did is 100%.

    >>> percent(0.374), percent(0.0004), percent(0.999), percent(1)
    ('37%', 'under 1%', 'over 99%', '100%')
    """
    if 0 < share < 0.01 or 0.99 < share < 1:
        return "under 1%" if share < 0.01 else "over 99%"
    return f"{float(share):.0%}"


def lines(simulation: Simulation) -> list[str]:
    finish = simulation.finish
    spread = ", ".join(f"P{p} {_when(simulation, finish, p)}" for p in PERCENTILES)
    names = [
        f"the risk {wording.quote(each.name)}" if each.risk else called(simulation, each)
        for each in drivers(simulation)[:3]
    ]
    doubt = [f"The doubt comes above all from {wording.listing(names)}."] if names else []
    return [answer(simulation), *money(simulation), f"{spread}.", *doubt, method(simulation)]


def answer(simulation: Simulation) -> str:
    target = simulation.target
    what = "planned finish" if simulation.schedule.project.deadline is None else "deadline"
    when = wording.day(target) if isinstance(target, date) else _length(simulation, exact(target))
    among = " among the runs that have a schedule" if simulation.unsettled else ""
    return (
        f"The chance of keeping the {what} of {when} is {percent(simulation.chance)}; "
        f"{_when(simulation, simulation.finish, SURE)} is {SURE}% sure{among}."
    )


def money(simulation: Simulation) -> list[str]:
    """A sentence on the budget, if there is one, and on the cost, if that varies."""
    budget, alone, both = (
        simulation.schedule.project.budget,
        simulation.budget_chance,
        simulation.joint_chance,
    )
    parts = []
    if not (budget is None or alone is None or both is None):
        parts.append(
            f"The chance of keeping the budget of {show(exact(budget))} is {percent(alone)}, "
            f"and of keeping both it and the date {percent(both)}"
        )
    if simulation.cost(0) < simulation.cost(1):
        cost = show(math.ceil(simulation.cost(SURE / 100)))
        parts.append(f"{'a' if parts else 'A'} cost of {cost} is {SURE}% sure")
    return [f"{'; '.join(parts)}."] if parts else []


def method(simulation: Simulation) -> str:
    sampling = simulation.sampling
    parts = [f"{_DISTRIBUTIONS[sampling.distribution]} durations"]
    if sampling.spread:
        less, more = (show(exact(each)) for each in sampling.spread)
        parts.append(f"{less}% to +{more}% where there are no estimates")
    if sampling.correlation:
        parts.append(f"a correlation of {show(exact(sampling.correlation))}")
    if simulation.risks:
        parts.append(wording.count(len(simulation.risks), "risk"))
    return f"From {wording.count(sampling.runs, 'run')} (seed {sampling.seed}) with {wording.listing(parts)}."


def drivers(simulation: Simulation) -> list[Influence]:
    """The activities and risks that plainly have to do with the finish, the strongest first."""
    luck = min(0.5, _STANDARD_ERRORS / math.sqrt(simulation.sampling.runs - simulation.unsettled))
    # A correlation ties all durations to the finish, even those of work that never holds it up.
    is_tied = bool(simulation.sampling.correlation)
    activities = (each for each in simulation.activities if each.criticality or not is_tied)
    telling = [each for each in (*simulation.risks, *activities) if abs(each.cruciality) > luck]
    return sorted(telling, key=lambda each: -round(abs(each.cruciality), 9))


def called(simulation: Simulation, activity: Influence, letters: int | None = None) -> str:
    """Its name. The ID goes before that, if the name or its first so many letters fit another too."""
    name = activity.name[:letters]
    if not name or activity.name == activity.id:
        return activity.id
    is_shared = sum(each.name[:letters] == name for each in simulation.activities) > 1
    return f"{activity.id} {activity.name}" if is_shared else activity.name


def _when(simulation: Simulation, forecast: Forecast, percentile: int) -> str:
    if day := forecast.date(percentile / 100):
        return wording.day(day)
    # Rounded up, so that the figure is at least as sure as it is said to be.
    duration = forecast.duration(percentile / 100)
    digits = 1 if duration >= 10 else 2
    return _length(simulation, exact(math.ceil(round(duration * 10**digits, 6)) / 10**digits))


def _length(simulation: Simulation, amount: Number) -> str:
    return wording.count(amount, summary.unit(simulation.schedule))

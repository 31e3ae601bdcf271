"""What the project costs in each run."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from xlcpm.analysis.risk.batch import Mask
from xlcpm.analysis.risk.runner import Amounts, Runner
from xlcpm.common.exact import Number, exact
from xlcpm.model import Activity, Project

_DIGITS = 6
"""A sum of floats may miss the budget by less than this many decimals can show."""


def costs_of_runs(project: Project, runner: Runner, durations: Amounts, of_risks: Amounts) -> Amounts:
    """That of the work, of the risks that struck, and the overhead for each day of the run."""
    of_work = sum(_expected_cost(work.activity) for work in runner.work)
    costs: Amounts = float(of_work) + of_risks + float(project.overhead) * durations.clip(min=0)
    return costs.round(_DIGITS)


def keep_budget(costs: Amounts, budget: Number | float) -> Mask:
    return costs <= float(np.round(float(budget), _DIGITS))


def _expected_cost(activity: Activity) -> Number:
    """What has been spent, where that is known, and the planned cost of the rest."""
    spent = activity.actuals.cost if activity.actuals else None
    if spent is None:
        return exact(activity.cost)
    return exact(exact(spent) + exact(activity.cost) * (1 - Fraction(activity.percent) / 100))

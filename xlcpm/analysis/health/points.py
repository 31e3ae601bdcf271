"""The table of the 14 points, and a schedule held to it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction

from xlcpm.analysis.health import build_quality, path_test, performance
from xlcpm.analysis.health.scope import Scope
from xlcpm.analysis.health.verdicts import NONE_AT_ALL, ONE_IN_TWENTY, Check, Limit, Measurement
from xlcpm.common.errors import InputError
from xlcpm.engine import Schedule

_NEARLY_ONE = Limit(Fraction(95, 100), is_least=True)

_POINTS: Sequence[tuple[str, Callable[[Scope], Measurement], Limit]] = (
    ("Logic", build_quality.logic, ONE_IN_TWENTY),
    ("Leads", build_quality.leads, NONE_AT_ALL),
    ("Lags", build_quality.lags, ONE_IN_TWENTY),
    ("Link types", build_quality.link_types, Limit(Fraction(90, 100), is_least=True)),
    ("Hard constraints", build_quality.hard_constraints, ONE_IN_TWENTY),
    ("High float", build_quality.high_float, ONE_IN_TWENTY),
    ("Negative float", build_quality.negative_float, NONE_AT_ALL),
    ("High duration", build_quality.high_duration, ONE_IN_TWENTY),
    ("Invalid dates", performance.invalid_dates, NONE_AT_ALL),
    ("Resources", build_quality.resources, NONE_AT_ALL),
    ("Missed", performance.missed, ONE_IN_TWENTY),
    ("Critical path test", path_test.critical_path_test, Limit(1, is_least=True)),
    ("CPLI", performance.length_index, _NEARLY_ONE),
    ("BEI", performance.execution_index, _NEARLY_ONE),
)


class Health:
    """A schedule held to the DCMA's 14 points. `health[7]` is point 7."""

    def __init__(self, schedule: Schedule) -> None:
        if schedule.project.event_network:
            raise InputError("The health check is for a list of activities, and this is a table of arcs.")
        self.schedule, scope = schedule, Scope(schedule)
        self.checks: list[Check] = []
        for number, (name, measure, limit) in enumerate(_POINTS, 1):
            value, basis, offenders = measure(scope)
            self.checks.append(Check(number, name, value, limit, basis, offenders))

    def __getitem__(self, number: int) -> Check:
        return {check.number: check for check in self.checks}[number]

    @property
    def failed(self) -> list[Check]:
        return [check for check in self.checks if check.passed is False]

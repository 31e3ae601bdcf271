"""Critical-path scheduling for task lists kept in Excel.

>>> from xlcpm import Activity, Link, Project, schedule
>>> plan = Project([Activity("Dig", 3), Activity("Pour", 2)], [Link("Dig", "Pour", lag=1)])
>>> schedule(plan).duration
6
"""

from importlib import import_module

TYPE_CHECKING = False  # Type checkers know this name, and importing it from `typing` would take time.
if TYPE_CHECKING:
    from xlcpm.analysis.health import Check, Health
    from xlcpm.analysis.levelling.level import Levelling, level
    from xlcpm.analysis.risk import Simulation
    from xlcpm.analysis.tracking import Tracking
    from xlcpm.analysis.variants import Search, Variant, find_variants
    from xlcpm.api import check, export, read, schedule, simulate, track
    from xlcpm.common.errors import InfeasibleError, InputError, NoAnswerError, XlcpmError
    from xlcpm.engine import Schedule
    from xlcpm.engine.results.timings import Timing
    from xlcpm.model import (
        Activity,
        Actuals,
        Baseline,
        Calendar,
        Constraint,
        Crash,
        Demand,
        Estimates,
        Group,
        Link,
        Project,
        Resource,
        Risk,
        Rules,
        Sampling,
    )

__version__ = "0.1.0"
__all__ = [
    "Activity",
    "Actuals",
    "Baseline",
    "Calendar",
    "Check",
    "Constraint",
    "Crash",
    "Demand",
    "Estimates",
    "Group",
    "Health",
    "InfeasibleError",
    "InputError",
    "Levelling",
    "Link",
    "NoAnswerError",
    "Project",
    "Resource",
    "Risk",
    "Rules",
    "Sampling",
    "Schedule",
    "Search",
    "Simulation",
    "Timing",
    "Tracking",
    "Variant",
    "XlcpmError",
    "check",
    "export",
    "find_variants",
    "level",
    "read",
    "schedule",
    "simulate",
    "track",
]
_HOMES = (
    "common.errors",
    "model",
    "api",
    "engine",
    "engine.results.timings",
    "analysis.variants",
    "analysis.levelling.level",
    "analysis.risk",
    "analysis.health",
)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Imports each name at its first use, so that the command is ready for Ctrl+C from its start."""
        for home in _HOMES if name in __all__ else ():
            if found := getattr(import_module(f"xlcpm.{home}"), name, None):
                globals()[name] = found
                return found
        raise AttributeError(f"module 'xlcpm' has no attribute {name!r}")

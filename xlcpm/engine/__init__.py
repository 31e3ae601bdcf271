"""Projects in, results out. Nothing here reads, writes or draws."""

from xlcpm.engine.results.schedule import Schedule
from xlcpm.model import Project

__all__ = ["Schedule", "schedule"]


def schedule(project: Project) -> Schedule:
    """Schedules a project that will not be changed again. Raises `InfeasibleError` if it has no schedule."""
    return Schedule(project, copy=False)

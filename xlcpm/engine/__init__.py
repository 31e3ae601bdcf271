"""Projects in, results out. Nothing here reads, writes or draws."""

from __future__ import annotations

from xlcpm.engine.results.schedule import Schedule
from xlcpm.model import Project

__all__ = ["Schedule", "schedule"]


def schedule(project: Project) -> Schedule:
    """Schedules every activity of a project. Raises `InfeasibleError` where no schedule exists."""
    return Schedule(project)

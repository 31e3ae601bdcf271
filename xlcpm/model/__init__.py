"""A project as the planner stated it, where it was read, and the tables of its fields and options."""

from xlcpm.model.actuals import Actuals, Baseline, State, TypedDates
from xlcpm.model.crashing import Crash
from xlcpm.model.origin import Table, TimeColumn
from xlcpm.model.project import Project
from xlcpm.model.records import (
    ELAPSED,
    STANDARD,
    Activity,
    Calendar,
    Constraint,
    ConstraintType,
    Estimates,
    Group,
    Link,
    LinkType,
    Moment,
)
from xlcpm.model.resources import Demand, Resource
from xlcpm.model.risks import Risk, Sampling
from xlcpm.model.rules import Rules

__all__ = [
    "ELAPSED",
    "STANDARD",
    "Activity",
    "Actuals",
    "Baseline",
    "Calendar",
    "Constraint",
    "ConstraintType",
    "Crash",
    "Demand",
    "Estimates",
    "Group",
    "Link",
    "LinkType",
    "Moment",
    "Project",
    "Resource",
    "Risk",
    "Rules",
    "Sampling",
    "State",
    "Table",
    "TimeColumn",
    "TypedDates",
]

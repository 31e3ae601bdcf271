"""A project as the planner stated it, where it was read, and the tables of its fields and options."""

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

__all__ = [
    "ELAPSED",
    "STANDARD",
    "Activity",
    "Calendar",
    "Constraint",
    "ConstraintType",
    "Estimates",
    "Group",
    "Link",
    "LinkType",
    "Moment",
    "Project",
    "Table",
    "TimeColumn",
]

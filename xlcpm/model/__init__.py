"""A project as the planner stated it."""

from xlcpm.model.project import (
    ELAPSED,
    STANDARD,
    Activity,
    Calendar,
    Group,
    Link,
    LinkType,
    Moment,
    Project,
    Table,
)

__all__ = [
    "ELAPSED",
    "STANDARD",
    "Activity",
    "Calendar",
    "Group",
    "Link",
    "LinkType",
    "Moment",
    "Project",
    "Table",
]

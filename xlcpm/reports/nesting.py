"""Which rows of a schedule lie under which summaries and headings."""

from __future__ import annotations

from collections.abc import Sequence
from weakref import WeakKeyDictionary

from xlcpm.engine import Schedule

_KNOWN_PARENTS: WeakKeyDictionary[Schedule, Sequence[int | None]] = WeakKeyDictionary()
"""Each of several sheets asks for them."""


def parents(schedule: Schedule) -> Sequence[int | None]:
    """For each row of the outline, the place of the row that it folds into.

    Only rows that follow it without a break fold into a summary, as Excel's row groups demand.
    """
    if schedule not in _KNOWN_PARENTS:
        _KNOWN_PARENTS[schedule] = _parents(schedule)
    return _KNOWN_PARENTS[schedule]


def _parents(schedule: Schedule) -> list[int | None]:
    outline, unplanned = schedule.outline, schedule.project.account.unplanned
    if not schedule.project.groups:
        return [None] * len(outline)
    found: list[int | None] = []
    above: list[tuple[int, int, frozenset[str]]] = []
    has_summaries = any(group.members for group in schedule.project.groups)
    for place, line in enumerate(outline):
        subject, group = line.subject, line.group
        if not group and above and subject.id in above[-1][2]:
            found.append(above[-1][0])
            continue
        is_unplanned = group is not None and group.cell in unplanned
        inside = group.members[:1] if group else (subject.id,)
        while above:
            _, level, members = above[-1]
            is_deeper = subject.level > level or (is_unplanned and not has_summaries)
            if members.issuperset(inside) if members and inside else is_deeper:
                break
            above.pop()
        found.append(above[-1][0] if above else None)
        if group and not is_unplanned:
            above.append((place, group.level, frozenset(group.members)))
    return found


def depths(schedule: Schedule) -> list[int]:
    """For each row of the outline, how many rows it folds into."""
    found: list[int] = []
    for parent in parents(schedule):
        found.append(0 if parent is None else found[parent] + 1)
    return found

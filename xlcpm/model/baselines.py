"""Gives the activities of a project their baseline."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Mapping
from dataclasses import replace

from xlcpm.common import wording
from xlcpm.model.actuals import Baseline
from xlcpm.model.project import Project

RowNames = Mapping[str, str]
"""By ID, in the order of the rows."""


def with_baseline(
    project: Project, baseline: Mapping[str, Baseline], named: RowNames | None = None
) -> Project:
    """The project with this baseline, by ID, in place of any that it had.

    Where IDs are row numbers, as in MS Project, a new row changes all those below. The names then decide, if
    `named` tells what the rows were called.
    """
    named = named or {}
    names = {each.id: wording.caseless(each.name) for each in project.activities}
    former_names = {id_: wording.caseless(named.get(id_, "")) for id_ in baseline}
    by_name = _is_renumbered(former_names, names)
    former_ids = _former_ids(former_names, names) if by_name else {id_: id_ for id_ in names}
    activities = [
        replace(each, baseline=baseline.get(former_ids[each.id]) if each.id in former_ids else None)
        for each in project.activities
    ]
    kept = {*former_ids.values(), *(group.id for group in project.groups if not by_name)}
    removed = {
        wording.labelled(id_, named.get(id_, "")) if by_name else id_: each
        for id_, each in baseline.items()
        if id_ not in kept
    }
    account = replace(project.account, removed=removed, is_renumbered=by_name)
    return replace(project, activities=activities, account=account)


def names_of(project: Project) -> RowNames:
    return {each.id: each.name for each in project.activities}


def _is_renumbered(before: RowNames, now: RowNames) -> bool:
    """Whether a name has moved from one ID to another, and one of the two is in use on both sides.

    >>> _is_renumbered({"1": "dig", "2": "pour"}, {"1": "dig", "2": "inspect", "3": "pour"})
    True
    >>> _is_renumbered({"1": "dig", "2": "pour"}, {"1": "excavate", "3": "pour"})
    False
    """
    left = {name: id_ for id_, name in before.items() if name and now.get(id_) != name}
    arrived = ((id_, name) for id_, name in now.items() if name in left and before.get(id_) != name)
    return any(id_ in before or left[name] in now for id_, name in arrived)


def _former_ids(before: RowNames, now: RowNames) -> dict[str, str]:
    """Rows are paired as in a comparison of two texts, so that their neighbours tell equal names apart."""
    from difflib import SequenceMatcher

    old_ids, new_ids = list(before), list(now)
    paired: dict[str, str] = {}
    changes = SequenceMatcher(None, list(before.values()), list(now.values())).get_opcodes()
    stretches = [(kind, old_ids[a:b], new_ids[c:d]) for kind, a, b, c, d in changes]
    unpaired: defaultdict[str, deque[str]] = defaultdict(deque)
    for kind, old, new in stretches:
        if kind == "equal":
            paired.update(zip(new, old, strict=True))
        else:
            for id_ in old:
                unpaired[before[id_]].append(id_)
    for id_, name in now.items():
        if id_ not in paired and unpaired[name]:
            paired[id_] = unpaired[name].popleft()
    return paired

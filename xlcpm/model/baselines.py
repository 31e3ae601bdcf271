"""Gives the activities of a project their baseline."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from xlcpm.model.actuals import Baseline
from xlcpm.model.project import Project


def with_baseline(project: Project, baseline: Mapping[str, Baseline]) -> Project:
    """The project with this baseline, by ID, in place of any that it had."""
    activities = [replace(each, baseline=baseline.get(each.id)) for each in project.activities]
    present = {each.id for each in project.activities} | {group.id for group in project.groups}
    removed = {id_: each for id_, each in baseline.items() if id_ not in present}
    return replace(project, activities=activities, account=replace(project.account, removed=removed))

"""The Python API's own functions. Its classes are those of the model and the engine."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from xlcpm.analysis.tracking import Tracking, baseline_of
from xlcpm.common.errors import Problem
from xlcpm.engine import Schedule
from xlcpm.model import Project
from xlcpm.model.baselines import names_of, with_baseline
from xlcpm.model.options import Options

if TYPE_CHECKING:
    from xlcpm.analysis.health import Health
    from xlcpm.analysis.risk import Simulation


def read(path: str | os.PathLike[str], **options: Any) -> Project:
    """Reads a workbook, or a CSV, P6 or MS Project file. Raises `InputError` with every problem in it.

    The options are the command line's, as in `start="2027-03-01"` or `columns={"duration": "Tage"}`.
    """
    from xlcpm.commands import inputs
    from xlcpm.hosts.files import open_book

    settings = Options(**options)
    return inputs.read(open_book(path, settings.encoding, settings.project), settings)


def simulate(project: Project | Schedule, choose: Sequence[str] = (), **sampling: Any) -> Simulation:
    """Runs the schedule many times, with durations drawn from its estimates and its risks.

    The keywords are the fields of `Sampling`, as in `runs=1000` or `spread=(-10, 30)`. They take the place of
    those in `project.sampling`. Raises `InputError` where nothing is uncertain.
    """
    from xlcpm.analysis.risk import run_simulation

    result = _scheduled(project, choose)
    return run_simulation(result, replace(result.project.sampling, **sampling))


def check(project: Project | Schedule, choose: Sequence[str] = ()) -> Health:
    """Holds a project's schedule to the DCMA's 14 points."""
    from xlcpm.analysis.health import Health

    return Health(_scheduled(project, choose))


def track(project: Project, against: Project | Schedule | None = None) -> Tracking:
    """Compares a project's schedule with its baseline, or with the schedule of another project."""
    if against:
        agreed = _scheduled(against)
        project = with_baseline(project, baseline_of(agreed), names_of(agreed.project))
    return Tracking(schedule(project))


def export(plan: Project | Schedule, path: str | os.PathLike[str]) -> list[str]:
    """Writes NAME.xer for P6, NAME.xml for MS Project, or NAME.html. Gives sentences on what is left out."""
    from pathlib import Path

    from xlcpm.commands import export as job
    from xlcpm.hosts.files.plan_files import write_plan

    exported = job.export(_scheduled(plan), Path(path))
    write_plan(Path(path), exported.data)
    return list(exported.losses)


def schedule(project: Project, choose: Sequence[str] = ()) -> Schedule:
    """Schedules a project. Raises `InfeasibleError` where no schedule exists.

    Of alternatives it takes those in `choose`, else those marked as chosen, else the first; in that last
    case a warning says which.
    """
    if project.has_choices or choose:
        from xlcpm.analysis.variants import settle_choices

        variant, note = settle_choices(project, choose)
        told = (
            choose or any(a.chosen for a in project.activities) or any(k.chosen for k in project.stated_links)
        )
        project = variant if told else replace(variant, warnings=[*variant.warnings, Problem(note)])
    return Schedule(project)


def _scheduled(plan: Project | Schedule, choose: Sequence[str] = ()) -> Schedule:
    return plan if isinstance(plan, Schedule) else schedule(plan, choose)

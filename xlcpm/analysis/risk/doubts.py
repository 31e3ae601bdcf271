"""Finds what is uncertain in the work that remains, and refuses what cannot be drawn."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import get_args

from xlcpm.analysis.risk.draws import Doubt, Range
from xlcpm.analysis.risk.runner import Work
from xlcpm.common.errors import InputError, Problem
from xlcpm.common.wording import listing, quote
from xlcpm.model import Project
from xlcpm.model.deferred import column
from xlcpm.model.risks import MOST_RUNS, Distribution, Risk, Sampling, disorder

NOTHING_UNCERTAIN = (
    "Nothing in the work that remains is uncertain. Add the columns Optimistic, Most likely and Pessimistic, "
    'or a sheet called Risks, or give all durations a range with --spread -10..30 (in Settings: "Spread").'
)


def states_uncertainty(project: Project, sampling: Sampling | None = None) -> bool:
    """Whether it has estimates, risks or a spread, be they sound or not."""
    estimates = column(project.links if project.event_network else project.activities, "estimates")
    spread = (sampling or project.sampling).spread
    return bool(any(estimates) or project.risks or spread or project.reservations.errors)


def find_doubts(
    work: Sequence[Work], risks: Sequence[Risk], sampling: Sampling
) -> tuple[list[Doubt], list[Risk]]:
    """The work that may take another time than planned, and the risks that can still strike."""
    ahead = {each.activity.id for each in work if each.can_change}
    live = [r for r in risks if r.chance and (not r.activities or not ahead.isdisjoint(r.activities))]
    threats = defaultdict(list)
    for place, risk in enumerate(live):
        for id_ in set(risk.activities) if any(risk.delay) else ():
            threats[id_].append(place)
    doubts = [
        Doubt(each.number, each.activity.id, _range(each, sampling), threats.get(each.activity.id, ()))
        for each in work
        if each.can_change
    ]
    plans = (each.remaining for each in work if each.can_change)
    return [d for d, plan in zip(doubts, plans, strict=True) if d.risks or {*d.range} != {plan}], live


def _range(work: Work, sampling: Sampling) -> Range:
    """Work that is partly done keeps the share of its estimates that it keeps of its duration."""
    activity = work.activity
    if activity.estimates:
        share = work.remaining / float(activity.duration) if activity.duration else 1
        return Range(*(float(each) * share for each in activity.estimates))
    less, more = sampling.spread or (0, 0)
    return Range(*(work.remaining * (1 + float(percent) / 100) for percent in (less, 0, more)))


def check(project: Project, sampling: Sampling) -> None:
    """The reader has checked what only a simulation uses. A project that was made in code is checked here."""
    problems = [*project.reservations.errors, *_bad_estimates(project), *_bad_risks(project)]
    if project.budget is not None and (overhead := project.inputs.get("overhead")):
        problems += (fault for fault in project.account.crash_faults if fault.cell == overhead)
    if problems := [*map(Problem, _bad_sampling(sampling)), *problems]:
        raise InputError(*problems)


def _bad_estimates(project: Project) -> Iterator[Problem]:
    columns = project.table.columns if project.table else {}
    for row in project.links if project.event_network else project.activities:
        is_maximum = project.event_network and row.estimates and max(row.estimates) < 0
        if row.estimates and not is_maximum and (fault := disorder(row.estimates)):
            cell = row.cell and row.cell._replace(column=columns.get("likely", row.cell.column))
            yield Problem(fault if cell else f"{getattr(row, 'id', row.name)}: {fault}", cell)


def _bad_risks(project: Project) -> Iterator[Problem]:
    """A risk that was read may name an alternative that is not taken."""
    ids = {k.label for k in project.links} if project.event_network else {a.id for a in project.activities}
    for risk in project.risks:
        faults = [disorder(risk.delay)]
        if not 0 <= risk.chance <= 1:
            faults.append(f"its chance is {float(risk.chance):g}. Give a share from 0 to 1.")
        faults += [
            f"no activity {quote(id_)}." for id_ in risk.activities if id_ not in ids and not risk.cell
        ]
        yield from (Problem(f"the risk {quote(risk.name)}: {fault}", risk.cell) for fault in faults if fault)


def _bad_sampling(sampling: Sampling) -> Iterator[str]:
    if not (isinstance(sampling.runs, int) and 1 <= sampling.runs <= MOST_RUNS):
        yield f"there cannot be {sampling.runs} runs. Ask for 1 to {MOST_RUNS:,}."
    if sampling.distribution not in (known := get_args(Distribution)):
        yield f'"{sampling.distribution}" is no distribution. Use {listing(known, last="or")}.'
    if not 0 <= sampling.correlation <= 1:
        yield f"the correlation cannot be {sampling.correlation}. Give one from 0 to 1."
    spread = sampling.spread
    if spread and not (
        isinstance(spread, tuple | list) and len(spread) == 2 and -100 <= spread[0] <= 0 <= spread[1]
    ):
        yield f"the spread cannot be {spread}. Give per cent less and more, as in (-10, 30)."

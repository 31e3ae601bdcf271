"""Turns what the planner stated into what the scheduler runs: activities, and links between two of them.

A link from many activities to many others would be a link for each pair. Where that costs too much, the
links meet in a *junction*: a milestone of the engine's own, which moves no time and appears in no result.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import cast

from xlcpm.common.errors import InputError, Problem
from xlcpm.model import Activity, Link, LinkType, Project
from xlcpm.model.constraints import apply_constraints, hand_down
from xlcpm.model.deferred import column
from xlcpm.model.joins import Join, join_links, spell_out

WORTH_A_JUNCTION = 5_000
"""Junctions are used where they save more links than this. Fewer cost no time that anybody would notice,
and without junctions the messages and the loop finder's counts speak of the planner's activities alone."""
MOST_LINKS = 5_000_000

_Exit = tuple[str, str]
"""A summary or a choice, and its end that links leave: `S` or `F`."""


class Junction(str):
    """The ID of a junction. Junctions come after all the activities."""


class Expansion:
    def __init__(self, stated: Project, junctions: bool = True) -> None:
        activities, groups = apply_constraints(stated.activities, stated.groups)
        links = stated.stated_links
        activities = hand_down(activities, groups, links)
        self.joined = join_links(activities, groups, links, _unruly(stated, activities) if groups else ())
        """The stated links, each with the activities that it holds between."""
        self._shares_lags = not stated.follows_progress and stated.rules.lag_calendar != "predecessor"
        joined = self.joined if junctions and self.joined is not links else ()
        self._shared = _worth_sharing(
            [each for each in joined if isinstance(each, Join) and self._may_share(each)]
        )
        self._junctions: dict[_Exit, Junction] = {}
        self.project = stated
        """What the scheduler runs. It is the stated project itself where that has nothing to expand."""
        if self.joined is not links:
            self._name_junctions(activities)
            activities, links = (
                [*activities, *(Activity(id_, 0) for id_ in self._junctions.values())],
                self._links(),
            )
        if activities is not stated.activities or links is not stated.links:
            self.project = replace(stated, activities=activities, links=links, groups=groups)

    def pairs(self, among: Collection[str] | None = None) -> Iterator[tuple[Link, int]]:
        """One link for each pair of activities, with the number of the link in `project` that carries it."""
        first = 0
        for each in self.joined:
            if isinstance(each, Link):
                if among is None or (each.predecessor in among and each.successor in among):
                    yield each, first
                first += 1
                continue
            step = 0 if self._junction_of(each) else len(each.successors)
            successors = _numbered(each.successors, among)
            for i, predecessor in _numbered(each.predecessors, among):
                yield from ((each.between(predecessor, name), first + i * step + j) for j, name in successors)
            first += step * (len(each.predecessors) - 1) + len(each.successors)

    def _name_junctions(self, activities: Sequence[Activity]) -> None:
        """A message about a circle of links shows these names."""
        taken = set(column(activities, "id")) if self._shared else set()
        for name, end in self._shared:
            id_ = f"the {'start' if end == 'S' else 'end'} of {name}"
            while id_ in taken:
                id_ += "'"
            taken.add(id_)
            self._junctions[name, end] = Junction(id_)

    def _junction_of(self, join: Join) -> Junction | None:
        return self._junctions.get(_exit(join)) if self._may_share(join) else None

    def _may_share(self, join: Join) -> bool:
        """A junction lies at the last of its predecessors, and a maximum lag counts from the first.

        Nor can a lag count from it where that depends on each predecessor's progress or calendar.
        """
        link = join.link
        return len(join.predecessors) > 1 and link.max_lag is None and (self._shares_lags or not link.lag)

    def _links(self) -> list[Link]:
        links: list[Link] = []
        for each in self.joined:
            if isinstance(each, Link):
                links.append(each)
                continue
            if junction := self._junction_of(each):
                each = Join(
                    replace(each.link, type=_link_type("F", each.link.type[1])), [junction], each.successors
                )
            if len(links) + len(each.predecessors) * len(each.successors) > MOST_LINKS:
                message = f"this makes more than {MOST_LINKS:,} links. Lead them through a milestone."
                raise InputError(Problem(message, each.link.cell))
            links += spell_out([each])
        for (name, end), join in self._shared.items():
            junction, kind = self._junctions[name, end], _link_type(end, "S")
            links += [
                Link(predecessor, junction, kind, cell=join.link.cell) for predecessor in join.predecessors
            ]
        return links


def expand(stated: Project, junctions: bool = True) -> Project:
    """The project that the scheduler runs."""
    return Expansion(stated, junctions).project


def _worth_sharing(joins: Sequence[Join]) -> dict[_Exit, Join]:
    """The exits that should have a junction, each with one of the joins that leave it."""
    samples = {_exit(join): join for join in joins}
    saved = Counter({key: -len(join.predecessors) for key, join in samples.items()})
    for join in joins:
        saved[_exit(join)] += (len(join.predecessors) - 1) * len(join.successors)
    return {key: samples[key] for key in +saved} if (+saved).total() > WORTH_A_JUNCTION else {}


def _unruly(project: Project, activities: Sequence[Activity]) -> set[str]:
    """The activities that may lie against their links, or that pass no dates on."""
    return {
        activity.id
        for activity in activities
        if activity.kind in ("manual", "level_of_effort")
        or (project.follows_progress and activity.state != "not_started")
        or not all(constraint.applied for constraint in activity.constraints)
    }


def _exit(join: Join) -> _Exit:
    return join.link.predecessor, join.link.type[:1]


def _link_type(leaves: str, enters: str) -> LinkType:
    return cast(LinkType, leaves + enters)


def _numbered(ids: Sequence[str], among: Collection[str] | None) -> list[tuple[int, str]]:
    return [(number, id_) for number, id_ in enumerate(ids) if among is None or id_ in among]

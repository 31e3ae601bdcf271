"""Both kinds of table as one graph of parts, each of which a variant performs or leaves out.

The parts are the activities, followed in an event network by its arcs. A part *can happen* if it has no
predecessors or one of them is performed. It is then performed, unless it is an alternative and not chosen.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Literal, NamedTuple

from xlcpm.common import wording
from xlcpm.common.errors import InputError, Problem
from xlcpm.common.exact import Number, exact
from xlcpm.engine.cpm.expansion import Junction, expand
from xlcpm.engine.cpm.network import Network
from xlcpm.model import Activity, Link, Project
from xlcpm.model.joins import Members


class Choice(NamedTuple):
    name: str
    alternatives: list[int]


class Parts:
    def __init__(self, stated: Project) -> None:
        self.stated = stated
        self.project = project = expand(stated)
        """The parts are its activities, and so include any junctions."""
        self.network = network = Network.of(project)
        arcs = project.links if project.event_network else ()
        self.rows: list[Activity | Link] = [*project.activities, *arcs]
        self.names = [activity.id for activity in project.activities] + _arc_names(arcs)
        self.costs = [exact(row.cost) for row in self.rows]

        first_arc = len(project.activities)
        self._first_row = first_arc if project.event_network else 0
        members: dict[str, list[int]] = {}
        for part in range(self._first_row, len(self.rows)):
            if name := self.rows[part].choice:
                members.setdefault(name, []).append(part)
        self.choices = [Choice(*member) for member in members.items()]
        self.choice_of = {part: number for number, parts in enumerate(members.values()) for part in parts}

        self.link_ends: list[tuple[int, int]] = []
        """A link holds where both of these parts are performed."""
        self.predecessors: list[set[int]] = [set() for _ in self.rows]
        for number in range(len(project.links)):
            tail, head = network.sources[number], network.targets[number]
            if arcs:
                self.predecessors[first_arc + number].add(tail)
                tail = first_arc + number
            self.link_ends.append((tail, head))
            if not network.is_maximum(number):
                self.predecessors[head].add(tail)
        if not self.choices:  # Nothing drops out: a circle is then a fault for the scheduler to name.
            self.predecessors = [set() for _ in self.rows]
        self.roots = [part for part, before in enumerate(self.predecessors) if not before]
        self.successors: list[list[int]] = [[] for _ in self.rows]
        for part, before in enumerate(self.predecessors):
            for predecessor in before:
                self.successors[predecessor].append(part)
        if arcs and self.choices:
            self._check_source()

    def _check_source(self) -> None:
        if len(self.roots) == 1:
            return
        names = [self.names[root] for root in self.roots]
        found = f"no arc enters {wording.listing(names)}" if names else "an arc enters every event"
        remedy = "Lead to them from one event, with arcs of time 0" if names else "Add one that leads to them"
        cell = self.rows[self.roots[1] if names else 0].cell
        raise InputError(Problem(f"a network with sets needs one first event, but {found}. {remedy}.", cell))

    def rivals(self, part: int) -> Sequence[int]:
        """The parts of which at most one is performed: the alternatives of its choice, or itself alone."""
        return self.choices[self.choice_of[part]].alternatives if part in self.choice_of else (part,)

    def by_rivalry(self, parts: Iterable[int]) -> list[list[int]]:
        """The parts in groups, each of which has at most one performed."""
        groups: dict[int, list[int]] = {}
        for part in parts:
            groups.setdefault(self.rivals(part)[0], []).append(part)
        return list(groups.values())

    @cached_property
    def groups(self) -> list[list[int]]:
        return self.by_rivalry(range(len(self.rows)))

    def cost_options(self, rivals: Sequence[int]) -> list[Number]:
        """Gives the cost of each rival, and a last cost of 0 where a variant may perform none."""
        return [self.costs[part] for part in rivals] + ([] if self.is_certain(rivals) else [0])

    @cached_property
    def least_cost(self) -> Number:
        return sum(min(self.cost_options(rivals)) for rivals in self.groups)

    def ending(self, setting: Literal["deadline", "horizon"]) -> Number | None:
        """The latest end, in elapsed days, that a setting of the project allows."""
        when, timeline = getattr(self.project, setting), self.network.timeline
        return (
            None if when is None else timeline.days(timeline.ending(when, self.project.inputs.get(setting)))
        )

    def is_certain(self, rivals: Collection[int]) -> bool:
        """Whether every variant is known to perform one of these parts, which exclude each other."""
        everyone = self.rivals(next(iter(rivals)))
        return len(rivals) == len(everyone) and everyone[0] in self._certain

    @cached_property
    def _certain(self) -> set[int]:
        """The first part of each group of rivals of which one is always performed."""
        pending = list(self.roots)
        if self.project.event_network:
            pending += [choice.alternatives[0] for choice in self.choices]
        certain: set[int] = set()
        while pending:
            rivals = self.rivals(pending.pop())
            if rivals[0] not in certain:
                certain.add(rivals[0])
                pending += [v for v in self.successors[rivals[0]] if self.predecessors[v].issuperset(rivals)]
        return certain

    def left_out(self, performed: Collection[int]) -> list[int]:
        """The work that is no alternative and yet is not performed."""
        first, events = self._first_row, self.project.event_network
        return [
            part
            for part in range(first, len(self.rows))
            if part not in performed
            and part not in self.choice_of
            and not isinstance(self.names[part], Junction)
            and not (events and self.network.is_maximum(part - first))
        ]

    def links_among(self, performed: Collection[int]) -> list[int]:
        ends = enumerate(self.link_ends)
        return [number for number, (tail, head) in ends if tail in performed and head in performed]

    def cut_down(self, performed: Collection[int]) -> Project:
        """The expanded project with these parts alone, for the scheduler."""
        project = self.project
        activities = [activity for part, activity in enumerate(project.activities) if part in performed]
        links = [project.links[number] for number in self.links_among(performed)]
        return replace(project, activities=activities, links=links)

    def as_stated(self, performed: Collection[int]) -> Project:
        """The stated project with these parts alone. It shares nothing with that of another variant."""
        stated, index = self.stated, self.network.index
        if stated.event_network:
            return self.cut_down(performed).snapshot()
        activities = [activity for part, activity in enumerate(stated.activities) if part in performed]
        groups = [
            replace(group, members=members)
            for group in stated.groups
            if (members := [name for name in group.members if index.get(name) in performed])
            or not group.members
        ]
        summaries, choices = Members.of(activities, groups)
        left = {activity.id for activity in activities}.union(summaries, choices)
        links = [link for link in stated.stated_links if link.predecessor in left and link.successor in left]
        return replace(stated, activities=activities, groups=groups).with_links(links).snapshot()


class Trace:
    """What is performed, traced from the start while more and more alternatives are allowed."""

    def __init__(self, parts: Parts, allowed: Iterable[int], mark: int = 0) -> None:
        self._parts = parts
        self._allowed = set(allowed)
        self.possible = dict.fromkeys(parts.roots, mark)
        """The parts that can happen, each with the mark of the step that made it so."""
        self.performed: set[int] = set()
        self._spread([v for v in parts.roots if v in self._allowed or v not in parts.choice_of], mark)

    def allow(self, alternatives: Collection[int], mark: int) -> None:
        self._allowed.update(alternatives)
        self._spread([v for v in alternatives if v in self.possible and v not in self.performed], mark)

    def _spread(self, reached: list[int], mark: int) -> None:
        successors, choice_of = self._parts.successors, self._parts.choice_of
        possible, allowed = self.possible, self._allowed
        for part in reached:
            for successor in successors[part]:
                if successor not in possible:
                    possible[successor] = mark
                    if successor in allowed or successor not in choice_of:
                        reached.append(successor)
        self.performed.update(reached)

    @property
    def is_complete(self) -> bool:
        """Whether each choice has an alternative performed, or else has the right to lapse."""
        may_lapse = not self._parts.project.event_network
        return all(
            not self.performed.isdisjoint(alternatives)
            or (may_lapse and self.possible.keys().isdisjoint(alternatives))
            for _, alternatives in self._parts.choices
        )


def _arc_names(arcs: Sequence[Link]) -> list[str]:
    """Gives the arcs' labels, numbered where several share one."""
    uses = Counter(arc.label for arc in arcs)
    seen: Counter[str] = Counter()
    names = []
    for arc in arcs:
        name = arc.label
        while uses[arc.label] > 1 and name in uses:
            seen[arc.label] += 1
            name = f"{arc.label} #{seen[arc.label]}"
        names.append(name)
    return names

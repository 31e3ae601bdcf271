"""Both kinds of table as one graph of parts, each of which a variant performs or leaves out.

The parts are the activities, followed in an event network by its arcs. A part *can happen* if it has no
predecessors or one of them is performed. It is then performed, unless it is an alternative and not chosen.
Work that has started is performed in every variant, and its rivals in none, with or without a status date.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Literal, NamedTuple

from xlcpm.analysis.variants.shortening import Pace, Steps, find_paces, shortened_activity, shortened_arc
from xlcpm.common import wording
from xlcpm.common.errors import InputError, Problem
from xlcpm.common.exact import Number, exact
from xlcpm.engine.cpm.expansion import Junction, expand
from xlcpm.engine.cpm.network import Network
from xlcpm.model import Activity, Constraint, Link, Project
from xlcpm.model.joins import Members, has_shares
from xlcpm.model.risks import Risk


class Choice(NamedTuple):
    name: str
    alternatives: list[int]


class Parts:
    def __init__(self, stated: Project, *, priced_time: bool = False) -> None:
        """With `priced_time`, work may be shortened at its crash cost, and the overhead counts."""
        self.stated = stated
        self.project = project = expand(stated)
        """The parts are its activities, and so include any junctions."""
        arcs = project.links if project.event_network else ()
        self.rows: list[Activity | Link] = [*project.activities, *arcs]
        self.names = [activity.id for activity in project.activities] + _arc_names(arcs)
        self.costs = [exact(row.cost) for row in self.rows]
        self.paces: Mapping[int, Sequence[Pace]] = find_paces(project, self.rows) if priced_time else {}
        """The parts that can be shortened, each with its paces from the normal to the fastest."""
        self.overhead = exact(project.overhead) if priced_time else 0
        self.network = network = Network.of(self._on_the_finest_grid())

        first_arc = len(project.activities)
        self._first_row = first_arc if project.event_network else 0
        self.started = {part for part, each in enumerate(project.activities) if each.state != "not_started"}
        self.choices = self._find_choices()
        self.choice_of = {part: number for number, (_, parts) in enumerate(self.choices) for part in parts}
        self.ruled_out = {rival for part in self.started for rival in self.rivals(part)} - self.started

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
        for part in self.started:
            self.predecessors[part] = set()
        for part in self.ruled_out:  # What waits only for itself can never happen.
            self.predecessors[part] = {part}
        self.roots = [part for part, before in enumerate(self.predecessors) if not before]
        self.successors: list[list[int]] = [[] for _ in self.rows]
        for part, before in enumerate(self.predecessors):
            for predecessor in before:
                self.successors[predecessor].append(part)
        if arcs and self.choices:
            self._check_source()

    def _find_choices(self) -> list[Choice]:
        """Where several alternatives have started, each but the first is a choice of its own."""
        choices: list[Choice] = []
        named: dict[str, list[int]] = {}
        for part in range(self._first_row, len(self.rows)):
            if not (name := self.rows[part].choice):
                continue
            if name in named and not (part in self.started and self.started.intersection(named[name])):
                named[name].append(part)
            else:
                choices.append(Choice(name, [part]))
                named.setdefault(name, choices[-1].alternatives)
        return choices

    def _on_the_finest_grid(self) -> Project:
        """The project with a number in it that makes its ticks fine enough for every pace.

        The number stands in a constraint that is marked as applied, and so moves nothing.
        """
        project = self.project
        if not self.paces:
            return project
        durations = math.lcm(*(pace.duration.denominator for own in self.paces.values() for pace in own))
        shares = (link.share or 1 for link in project.links)
        most = (link.max_lag_share or 1 for link in self.stated.stated_links)
        grain = Fraction(1, durations * math.lcm(*(exact(share).denominator for share in (*shares, *most))))
        first, *others = project.activities
        constraints = (*first.constraints, Constraint("deadline", grain, applied=True))
        return replace(project, activities=[replace(first, constraints=constraints), *others])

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

    def at_least(self, part: int, pace: int) -> int:
        """A key for terms, as a part's number is. It is 1 where the part has this pace or a faster one."""
        return part - pace * len(self.rows)

    def exactly_at(self, part: int, pace: int) -> dict[int, int]:
        """The terms that are 1 where the part is performed at this pace."""
        has_faster = pace + 1 < len(self.paces.get(part, ()))
        return {self.at_least(part, pace): 1} | ({self.at_least(part, pace + 1): -1} if has_faster else {})

    def cost_options(self, rivals: Sequence[int]) -> list[Number]:
        """Gives the cost of each rival, and a last cost of 0 where a variant may perform none."""
        return [self.costs[part] for part in rivals] + ([] if self.is_certain(rivals) else [0])

    @cached_property
    def least_cost(self) -> Number:
        return sum(min(self.cost_options(rivals)) for rivals in self.groups)

    def overhead_for(self, duration: Number) -> Number:
        return exact(self.overhead * max(0, duration))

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

    @cached_property
    def bound_by_summaries(self) -> set[int]:
        """The activities that a summary's constraint may bind in one variant and not in another."""
        groups = self.stated.groups if self.choices else ()
        bound = (
            g for g in groups if any(each.type not in ("not_before", "deadline") for each in g.constraints)
        )
        index = self.network.index
        return {index[name] for group in bound for name in group.members if name in index}

    @cached_property
    def _expands_anew(self) -> bool:
        """Whether what is stated comes to something else in each variant, as a lag does that is a share."""
        return bool(self.bound_by_summaries or (self.paces and has_shares(self.stated.stated_links)))

    def cut_down(self, performed: Collection[int], steps: Steps = ()) -> Project:
        """The expanded project with these parts alone, for the scheduler."""
        if self._expands_anew and not self.project.event_network:
            return expand(self.as_stated(performed, steps))
        project, first_arc = self.project, len(self.project.activities)
        links = {number: project.links[number] for number in self.links_among(performed)}
        for part, pace in steps:
            if part >= first_arc:
                links[part - first_arc] = shortened_arc(links[part - first_arc], self.paces[part][pace])
        activities = self._activities(project, performed, steps)
        return replace(project, activities=activities, links=list(links.values()))

    def _activities(self, project: Project, performed: Collection[int], steps: Steps) -> list[Activity]:
        pace_of = dict(steps)
        return [
            shortened_activity(activity, self.paces[part][pace_of[part]]) if part in pace_of else activity
            for part, activity in enumerate(project.activities)
            if part in performed
        ]

    def as_stated(self, performed: Collection[int], steps: Steps = ()) -> Project:
        """The stated project with these parts alone. It shares nothing with that of another variant."""
        stated, index, risks = self.stated, self.network.index, self._risks(performed)
        if stated.event_network:
            return replace(self.cut_down(performed, steps), risks=risks).snapshot()
        activities = self._activities(stated, performed, steps)
        groups = [
            replace(group, members=members)
            for group in stated.groups
            if (members := [name for name in group.members if index.get(name) in performed])
            or not group.members
        ]
        summaries, choices = Members.of(activities, groups)
        left = {activity.id for activity in activities}.union(summaries, choices)
        links = [link for link in stated.stated_links if link.predecessor in left and link.successor in left]
        return replace(stated, activities=activities, groups=groups, risks=risks).with_links(links).snapshot()

    def _risks(self, performed: Collection[int]) -> list[Risk]:
        """A risk drops out with the last of its activities."""
        if not self.stated.risks:
            return []
        labels = [row.label if isinstance(row, Link) else row.id for row in self.rows]
        gone = set(labels).difference(labels[part] for part in performed)
        return [
            replace(risk, activities=left)
            for risk in self.stated.risks
            if (left := [name for name in risk.activities if name not in gone]) or not risk.activities
        ]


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

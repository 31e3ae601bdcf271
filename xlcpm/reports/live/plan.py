"""The rows of the live sheet: the activities with their predecessors first, and the links between rows."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from xlcpm.common import wording
from xlcpm.common.errors import InputError, Problem
from xlcpm.engine import Schedule
from xlcpm.engine.cpm.expansion import Junction
from xlcpm.engine.cpm.graphs import predecessor_order
from xlcpm.model import Activity, Group, Link, Project
from xlcpm.reports.live.refusals import USE_LOOPS
from xlcpm.reports.live.workings import TOP


@dataclass(eq=False)
class Step:
    """An activity, an arc, an event or a junction. An arc is an activity that lies between its two events."""

    activity: Activity
    is_event: bool = False
    row: int = 0
    before: list[Tie] = field(default_factory=list)
    after: list[Tie] = field(default_factory=list)

    @property
    def is_junction(self) -> bool:
        return isinstance(self.activity.id, Junction)

    @property
    def source_row(self) -> int:
        """Gives its row in the user's table, or 0 if it has none. `row` is on the live sheet."""
        return self.activity.cell.row if self.activity.cell else 0


class Tie(NamedTuple):
    link: Link
    tail: Step
    head: Step

    @property
    def from_start(self) -> bool:
        return self.link.type[0] == "S"

    @property
    def to_start(self) -> bool:
        return self.link.type[1] == "S"


class Plan:
    def __init__(self, schedule: Schedule) -> None:
        self.first_day = schedule.start_date if schedule.project.unit_days == 1 else None
        """The formulas find dates only for times that count days."""
        network = schedule.times.network
        self.project = project = network.project
        self.timeline = network.timeline
        self._by_id = {activity.id: Step(activity, project.event_network) for activity in project.activities}
        own = list(self._by_id.values())
        # With the lowest numbers, junctions take their turn as soon as they can, and so hold up no row.
        junctions, shown = own[network.size :], [*own[: network.size], *self._link(project)]
        given = [*junctions, *shown]
        number = {step: place for place, step in enumerate(given)}
        edges = [(number[step], number[tie.head]) for step in given for tie in step.after]
        self.steps = [given[place] for place in predecessor_order(len(given), edges)]
        if len(self.steps) < len(given):
            raise _loop(schedule)
        ordered = [step for step in self.steps if not step.is_junction]
        self.lines = _outline(ordered, project, in_place=ordered == shown)
        """What each row shows, from `TOP` down. Junctions have their workings below these rows."""
        for row, line in enumerate([*self.lines, *junctions], TOP):
            if isinstance(line, Step):
                line.row = row

    def members(self, group: Group) -> list[Step]:
        return [self._by_id[name] for name in group.members if name in self._by_id]

    def _link(self, project: Project) -> list[Step]:
        """Ties the steps together, and gives those that it made of arcs."""
        arcs = []
        for link in project.links:
            tail, head = self._by_id[link.predecessor], self._by_id[link.successor]
            if project.event_network:
                ends = f"{link.predecessor} → {link.successor}" if link.name else ""
                arc = Activity(link.label, link.lag, ends, level=1, cell=link.cell, estimates=link.estimates)
                arcs.append(Step(arc))
                _tie(replace(link, lag=0), tail, arcs[-1])
                _tie(replace(link, lag=0), arcs[-1], head)
            else:
                _tie(link, tail, head)
        return arcs


def _tie(link: Link, tail: Step, head: Step) -> None:
    tie = Tie(link, tail, head)
    tail.after.append(tie)
    head.before.append(tie)


def _outline(steps: list[Step], project: Project, in_place: bool) -> list[Step | Group]:
    """Once activities have had to move, a heading would stand over the wrong ones: summaries go last."""
    if not in_place:
        return [*steps, *(group for group in project.groups if group.members)]
    lines: list[Step | Group] = [*steps, *project.groups]
    return sorted(lines, key=lambda line: subject(line).cell or ()) if project.groups else lines


def subject(line: Step | Group) -> Activity | Group:
    """Gives what a row is about. Either has an ID, a name, a level and a cell."""
    return line.activity if isinstance(line, Step) else line


def _loop(schedule: Schedule) -> InputError:
    network = schedule.times.network
    stage = next(stage for stage in schedule.times.stages if stage.is_loop)
    ids = wording.listing(network.names(stage.members))
    message = f"the links of {ids} form a loop, which would make the formulas of a live sheet circular."
    return InputError(Problem(f"{message} {USE_LOOPS}", network.link(stage.arcs[-1]).cell))

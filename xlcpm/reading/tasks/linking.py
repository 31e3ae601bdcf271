"""Turns what the tables say into links between activities. A choice or a summary stands for its members."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from xlcpm.common.cells import Cell
from xlcpm.common.wording import listing
from xlcpm.model import ELAPSED, Activity, Group, Link
from xlcpm.reading.tasks.roster import Roster
from xlcpm.reading.values import ceilings
from xlcpm.reading.values.findings import BadValueError
from xlcpm.reading.values.relations import PLAIN, Relation, check_order
from xlcpm.reading.values.text import quoted


class _Stated(NamedTuple):
    predecessor: str
    successor: str
    relation: Relation
    cell: Cell


class Linking:
    def __init__(self, roster: Roster, activities: Sequence[Activity], groups: Sequence[Group]) -> None:
        self.roster = roster
        self.findings = roster.grid.findings
        self.activities = {activity.id: activity for activity in activities}
        summaries = {roster.ids[row] for row in roster.summaries}
        self.members = {
            group.id: group.members for group in groups if group.members and group.id in summaries
        }
        self.choices: dict[str, list[str]] = {}
        for activity in activities:
            if activity.choice:
                self.choices.setdefault(activity.choice, []).append(activity.id)
        self.links: list[Link] = []
        self._of_summaries: list[_Stated] = []
        self._ends: dict[tuple[str, str], list[str]] = {}
        self._in_step: list[tuple[str, Cell]] = []

    def add(self, predecessor: str, successor: str, relation: Relation, cell: Cell) -> None:
        if relation is PLAIN and predecessor in self.activities and successor in self.activities:
            self.links.append(Link(predecessor, successor, "FS", 0, None, None, cell))
        elif predecessor in self.members or successor in self.members:
            self._of_summaries.append(_Stated(predecessor, successor, relation, cell))
        else:
            try:
                self._join(self._alternatives(predecessor), self._alternatives(successor), relation, cell)
            except BadValueError as bad:
                self.findings.error(str(bad), cell)

    def pairs(self) -> set[tuple[str, str]]:
        """What has been linked so far, as it was stated."""
        return {(link.predecessor, link.successor) for link in self.links} | {
            each[:2] for each in self._of_summaries
        }

    def finish(self) -> list[Link]:
        # Smaller summaries first, so that the links within a summary are known when its ends are sought.
        for stated in sorted(
            self._of_summaries, key=lambda each: max(len(self.members.get(id_, ())) for id_ in each[:2])
        ):
            with self.findings.at(stated.cell):
                self._expand(stated)
        for summary, cell in self._in_step:
            if not self._start_together(self._end(summary, "S")):
                self.findings.error(self._no_single_end(summary, "S"), cell)
        return self.links

    def _alternatives(self, id_: str) -> Sequence[str]:
        """The activities that a name other than a summary's stands for."""
        if id_ in self.activities:
            return [id_]
        if id_ in self.choices:
            return self.choices[id_]
        row = self.roster.rows.get(id_)
        if row is not None and row not in self.roster.inactive and row not in self.roster.summaries:
            self.roster.refuse_link(row)
        return []

    def _join(
        self, predecessors: Sequence[str], successors: Sequence[str], relation: Relation, cell: Cell
    ) -> None:
        if len(self.links) + len(predecessors) * len(successors) > ceilings.LINKS:
            raise BadValueError(
                f"this makes more than {ceilings.LINKS:,} links. Lead them through a milestone."
            )
        least, most = relation.least, relation.most
        calendar = ELAPSED if relation.elapsed else relation.calendar
        share = least.amount if least.is_share else None
        for predecessor in predecessors:
            duration = self.activities[predecessor].duration
            lag, max_lag = least.after(duration), most.after(duration) if most else None
            if max_lag is not None:
                check_order(lag, max_lag)
            for successor in successors:
                self.links.append(
                    Link(predecessor, successor, relation.type, lag, max_lag, calendar, cell, share)
                )

    def _expand(self, stated: _Stated) -> None:
        predecessor, successor, relation, cell = stated
        for outer, inner in ((predecessor, successor), (successor, predecessor)):
            if outer in self.members and self._lies_under(inner, outer):
                raise BadValueError(
                    f"{quoted(inner)} lies under the summary {quoted(outer)}, so they cannot be "
                    "linked. Remove the link."
                )
        if predecessor in self.members and (
            relation.least.is_share or (relation.most and relation.most.is_share)
        ):
            raise BadValueError(
                f"the summary {quoted(predecessor)} has no duration to take a share of. Give the lag in days."
            )
        first, second = relation.type
        # "After the last of them" and "before the first of them" hold for each; all else needs the very one.
        before = self._side(predecessor, first, needs_one=first == "S" or bool(relation.most), cell=cell)
        after = self._side(successor, second, needs_one=second == "F" or bool(relation.most), cell=cell)
        self._join(before, after, relation, cell)

    def _lies_under(self, inner: str, outer: str) -> bool:
        rows, parents = self.roster.rows, self.roster.parents
        row = rows.get(inner)
        while row is not None and row != rows[outer]:
            row = parents.get(row)
        return row is not None

    def _side(self, id_: str, end: str, needs_one: bool, cell: Cell) -> Sequence[str]:
        if id_ not in self.members:
            return self._alternatives(id_)
        found = self._end(id_, end)
        if needs_one and len(found) > 1:
            if end == "F":
                raise BadValueError(self._no_single_end(id_, end))
            self._in_step.append((id_, cell))
        return found

    def _end(self, summary: str, end: str) -> list[str]:
        """The members that may be the first to start (`S`), or the last to finish (`F`)."""
        if (summary, end) not in self._ends:
            members = self.members[summary]
            inside = set(members)
            # An activity that drops out takes its links along, so with choices no link can be relied on.
            links = [] if self.choices else [link for id_ in members for link in self._into(id_)]
            within = [link for link in links if link.predecessor in inside and link.lag >= 0]
            if end == "S":
                covered = {link.successor for link in within if link.type in ("FS", "SS")}
            else:
                covered = {link.predecessor for link in within if link.type in ("FS", "FF")}
            self._ends[summary, end] = [id_ for id_ in members if id_ not in covered] or list(members)
        return self._ends[summary, end]

    def _into(self, id_: str) -> list[Link]:
        incoming, indexed = self._index
        for link in self.links[len(indexed) :]:
            incoming[link.successor].append(link)
            indexed.append(link)
        return incoming[id_]

    @cached_property
    def _index(self) -> tuple[dict[str, list[Link]], list[Link]]:
        return defaultdict(list), []

    def _start_together(self, ids: Sequence[str]) -> bool:
        """Whether the same things, and only those, decide when each of these activities starts."""

        def causes(id_: str) -> object:
            links = frozenset(
                (link.predecessor, link.type, link.lag, link.calendar) for link in self._into(id_)
            )
            activity = self.activities[id_]
            duration = activity.duration if any(link.type[1] == "F" for link in self._into(id_)) else None
            return links, activity.calendar, activity.not_before, duration

        return len(set(map(causes, ids))) == 1

    def _no_single_end(self, summary: str, end: str) -> str:
        which = "starts first" if end == "S" else "finishes last"
        candidates = listing([quoted(id_) for id_ in self._end(summary, end)], most=4, last="or")
        return (
            f"this link depends on which activity of the summary {quoted(summary)} {which}, and that "
            "could be "
            f"{candidates}. Link to one of them, or to a milestone there."
        )

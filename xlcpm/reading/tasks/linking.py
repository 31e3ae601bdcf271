"""Collects the links that the tables state, as they state them."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from xlcpm.common.cells import Cell
from xlcpm.common.exact import Number
from xlcpm.common.wording import count
from xlcpm.model import ELAPSED, Activity, Group, Link
from xlcpm.model.joins import Members
from xlcpm.reading.tasks.outline import ancestors
from xlcpm.reading.tasks.roster import Roster
from xlcpm.reading.values.relations import PLAIN, Lag, Relation


class Linking:
    def __init__(
        self,
        roster: Roster,
        activities: Sequence[Activity],
        groups: Sequence[Group],
        length_of: Callable[[Lag, str | None], Number],
    ) -> None:
        """`length_of` gives a lag on a calendar, which matters where it was typed in hours."""
        self.roster, self._length_of = roster, length_of
        self._calendars = {activity.id: activity.calendar for activity in activities if activity.calendar}
        summaries, self.choices = self._members = Members.of(activities, groups)
        self.links: list[Link] = []
        self._to_own_summary: list[Cell] = []
        self._linkable = {activity.id for activity in activities}.union(summaries, self.choices)

    def add(self, predecessor: str, successor: str, relation: Relation, cell: Cell) -> None:
        if predecessor not in self._linkable or successor not in self._linkable:
            self._refuse_headings(predecessor, successor)
        elif (
            relation is PLAIN
            and predecessor in self._members.summaries
            and self._lies_under(successor, predecessor)
        ):
            self._to_own_summary.append(cell)
        elif relation is PLAIN:
            self.links.append(Link(predecessor, successor, "FS", 0, None, None, cell))
        else:
            least, most = relation.least, relation.most
            calendar = relation.calendar or self._calendars.get(successor)
            self.links.append(
                Link(
                    predecessor,
                    successor,
                    relation.type,
                    lag=0 if least.is_share else self._length_of(least, calendar),
                    max_lag=self._length_of(most, calendar) if most and not most.is_share else None,
                    calendar=ELAPSED if relation.elapsed else relation.calendar,
                    cell=cell,
                    lag_share=least.amount if least.is_share else None,
                    max_lag_share=most.amount if most and most.is_share else None,
                )
            )

    def finish(self) -> list[Link]:
        """All the links: those among activities, then those of ever larger summaries."""
        if cells := self._to_own_summary:
            more = f", as with {count(len(cells) - 1, 'other row')}" if len(cells) > 1 else ""
            message = (
                f"this row names the summary that it lies under. That is no link, and is left out{more}."
            )
            self.roster.grid.findings.warn(message, cells[0])
        return sorted(self.links, key=self._members.breadth) if self._members.summaries else self.links

    def pairs(self) -> set[tuple[str, str]]:
        """What has been linked so far."""
        return {(link.predecessor, link.successor) for link in self.links}

    def _lies_under(self, id_: str, summary: str) -> bool:
        rows = self.roster.rows
        return id_ in rows and rows[summary] in ancestors(self.roster.parents, rows[id_])

    def _refuse_headings(self, *ids: str) -> None:
        """A link to an inactive task is just left out, and so is one to a summary of such tasks."""
        roster = self.roster
        for row in (roster.rows.get(id_) for id_ in ids if id_ not in self._linkable):
            if row is not None and row not in roster.inactive and row not in roster.summaries:
                roster.refuse_link(row)

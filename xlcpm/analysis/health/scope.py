"""The activities and the links that the points count, and the way in which they are counted."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction

from xlcpm.analysis.health.verdicts import Measurement, Offender
from xlcpm.common import wording
from xlcpm.common.cells import Cell
from xlcpm.common.exact import Number, exact
from xlcpm.engine import Schedule
from xlcpm.engine.results.timings import Timing
from xlcpm.model import Activity, Group, Link
from xlcpm.model.joins import Members

NO_STATUS_DATE = Measurement(None, 'It needs a status date (in Settings: "Status date").')


class Scope:
    def __init__(self, schedule: Schedule) -> None:
        self.schedule, self.project = schedule, schedule.project
        self.tasks = [
            timing
            for timing in schedule.activities
            if timing.activity.duration and timing.activity.kind != "level_of_effort"
        ]
        """The activities that are neither milestones nor levels of effort."""
        self.unfinished = [timing for timing in self.tasks if timing.state != "finished"]
        """The tasks that are still to finish. Most points count only these."""
        self._summaries = Members.of(self.project.activities, self.project.groups).summaries
        self._rows: dict[str, Activity | Group] = {group.id: group for group in self.project.groups}
        self._rows |= {activity.id: activity for activity in self.project.activities}
        to_do = {timing.id for timing in self.unfinished}
        to_do |= {id_ for id_, members in self._summaries.items() if not to_do.isdisjoint(members)}
        self.links = [link for link in self.project.stated_links if link.successor in to_do]
        """The links into unfinished tasks, as they were typed. One into a summary counts once."""

    def with_members(self, ids: Iterable[str]) -> set[str]:
        """The activities that these IDs stand for."""
        return {member for id_ in set(ids) for member in self._summaries.get(id_, (id_,))}

    def in_units(self, days: int) -> Number:
        """A number of working days in the project's own unit."""
        return exact(Fraction(days) / self.project.working_days_in_a_unit)

    def length(self, amount: Number) -> str:
        return wording.count(amount, self.project.unit)

    def offender(self, timing: Timing, field: str, detail: str, cell: Cell | None = None) -> Offender:
        """An activity, with the cell in its row that holds a field."""
        activity = timing.activity
        return Offender(activity.id, activity.name, cell or self.project.cell_of(activity, field), detail)

    def link_offender(self, link: Link, detail: str) -> Offender:
        row = self._rows[link.successor]
        return Offender(row.id, row.name, link.cell or row.cell, detail)

    def label(self, id_: str) -> str:
        return wording.labelled(id_, self._rows[id_].name)

    def share_of_unfinished(self, offenders: Sequence[Offender]) -> Measurement:
        if not self.unfinished:
            return Measurement(None, "No work remains.")
        whole = wording.count(len(self.unfinished), "unfinished activity", "unfinished activities")
        return Measurement(
            Fraction(len(offenders), len(self.unfinished)), f"{len(offenders):,} of {whole}", offenders
        )

    def share_of_links(self, count: int, offenders: Sequence[Offender]) -> Measurement:
        if not self.links:
            return Measurement(None, "No link leads into unfinished work.")
        whole = wording.count(len(self.links), "link")
        return Measurement(Fraction(count, len(self.links)), f"{count:,} of {whole}", offenders)

"""The triangular matrix of Vukmirović, Čičin-Šain and Mežnarić, as a view of a schedule.

Rows and columns count from 0 here. Row 0 is `Start` and the last is `Finish`. A link u → v lies at
(v, u) below the diagonal and at (u, v + 1) above it; ES of row k is at (k, k) and LS at (k, k + 1).
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from xlcpm.common import wording
from xlcpm.common.errors import InputError, NoAnswerError, XlcpmError
from xlcpm.common.exact import Number, exact
from xlcpm.engine.cpm.expansion import expand
from xlcpm.engine.cpm.graphs import predecessor_order
from xlcpm.engine.cpm.network import FINISH, START, end_of
from xlcpm.engine.cpm.times import Times
from xlcpm.engine.results.schedule import Schedule

FIRST_ROW, LAST_ROW = "Start", "Finish"

MatrixCells = list[list[Number | None]]
"""A matrix has N rows of N + 1 cells."""


class Bounds(NamedTuple):
    """What the links from u to v, and nothing else, ask of the two starts."""

    earliest: Number
    """This is the earliest start of v."""
    latest: Number
    """This is the latest start of u."""


@dataclass(frozen=True)
class Matrix:
    """Times are working days of the default calendar."""

    labels: list[str]
    durations: list[Number]
    es: list[Number]
    ls: list[Number]
    links: dict[tuple[int, int], Bounds]
    plain: bool
    """Whether marks and durations say it all: no link types, lags, constraints or second calendar."""

    @property
    def size(self) -> int:
        """The paper calls this N."""
        return len(self.labels)

    @property
    def slack(self) -> list[Number]:
        return [exact(late - early) for early, late in zip(self.es, self.ls, strict=True)]

    def marks(self, diagonals: bool = True) -> MatrixCells:
        """Gives the paper's Scheme 1."""
        grid: MatrixCells = [[None] * (self.size + 1) for _ in self.labels]
        for u, v in self.links:
            grid[v][u] = grid[u][v + 1] = 1
        for k in range(self.size) if diagonals else ():
            grid[k][k : k + 2] = self.es[k], self.ls[k]
        return grid

    def working(self) -> MatrixCells:
        """Gives the paper's Scheme 5. Where there is no mark, its macro leaves the duration, or minus it."""
        grid: MatrixCells = [
            [*self.durations[:k], self.es[k], self.ls[k], *[-duration] * (self.size - 1 - k)]
            for k, duration in enumerate(self.durations)
        ]
        for (u, v), bounds in self.links.items():
            grid[v][u], grid[u][v + 1] = bounds
        return grid


def build_matrix(
    schedule: Schedule, limit: int, after_start: Collection[str] = (), before_finish: Collection[str] = ()
) -> Matrix:
    """`after_start` and `before_finish` name activities to join to the fictive ones, needed or not."""
    if error := obstacle(schedule, limit):
        raise error
    # The matrix has a mark for each pair of activities, and so has no use for junctions.
    times, activities = Times(expand(schedule.project, junctions=False)), schedule.project.activities
    network, days = times.network, times.network.timeline.working_days
    order = predecessor_order(len(activities), zip(network.sources, network.targets, strict=True))
    row_of = {v: row for row, v in enumerate(order, 1)}
    finish = len(order) + 1
    links: dict[tuple[int, int], Bounds] = {}
    for u, v, bounds in _link_bounds(times):
        known = links.get((row_of[u], row_of[v]), bounds)
        links[row_of[u], row_of[v]] = Bounds(max(known[0], bounds[0]), min(known[1], bounds[1]))

    es = [0, *(days(times.early[end_of(v, START)]) for v in order), schedule.duration]
    ls = [0, *(days(times.late[end_of(v, START)]) for v in order), days(times.late_end)]
    es_is_set = {v for (_, v), bounds in links.items() if bounds.earliest == es[v]}
    ls_is_set = {u for (u, _), bounds in links.items() if bounds.latest == ls[u]}
    floors, ceilings = times.fresh_pass().times, times.fresh_backward_pass(deadlines=True).times
    to_finish = {}
    for v, row in row_of.items():
        if row not in es_is_set or activities[v].id in after_start:
            floor = days(floors[end_of(v, START)])
            links[0, row] = Bounds(floor, exact(ls[row] - floor))
        to_finish[row] = Bounds(days(times.early[end_of(v, FINISH)]), days(-ceilings[end_of(v, START)]))
        if row not in ls_is_set or activities[v].id in before_finish:
            links[row, finish] = to_finish[row]
    last = [row for row, bounds in to_finish.items() if bounds.earliest == es[finish]]
    if not any((row, finish) in links for row in last):
        links[last[-1], finish] = to_finish[last[-1]]
    ls[0] = min(bounds.latest for (u, _), bounds in links.items() if u == 0)

    durations = [0, *(exact(activities[v].duration) for v in order), 0]
    plain = (
        all(link.type == "FS" and not link.lag for link in network.project.links)
        and all(bounds == (es[u] + durations[u], ls[v] - durations[u]) for (u, v), bounds in links.items())
        and es[finish] == ls[finish]
    )
    return Matrix([FIRST_ROW, *(activities[v].id for v in order), LAST_ROW], durations, es, ls, links, plain)


def obstacle(schedule: Schedule, limit: int) -> XlcpmError | None:
    """Why a schedule has no matrix, if it has none."""
    if (size := len(schedule.project.activities)) > limit:
        return InputError(
            f"The matrix is drawn for up to {limit:,} activities, and there are {size:,}. "
            "Raise that with --matrix-limit."
        )
    if schedule.project.follows_progress:
        return NoAnswerError("The matrix cannot show progress. To see it, leave out the status date.")
    if schedule.times.broken_arcs:
        return NoAnswerError("The matrix cannot show a constraint that breaks a link.")
    if schedule.loops:
        return NoAnswerError(
            f"A triangular matrix cannot hold a loop, and {wording.listing(schedule.loops[0].members)} "
            "form one. Calendar Loops (xlcpm loops) shows it."
        )
    return None


def _link_bounds(times: Times) -> Iterator[tuple[int, int, Bounds]]:
    network, days = times.network, times.network.timeline.working_days
    mirror, mirrored = network.mirror, [-time for time in times.late]
    for arc, (tail, head) in enumerate(zip(network.tails, network.heads, strict=True)):
        # In the mirror an activity ends where it really starts.
        _, latest = mirror.place(tail, mirror.reach(arc, mirrored[head]))
        earliest = network.begins_by(arc, times.early[tail])
        yield network.sources[arc], network.targets[arc], Bounds(days(earliest), days(-latest))

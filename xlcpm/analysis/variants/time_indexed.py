"""Times on mixed calendars as an integer program, with a column for each day on which work may start.

How long an activity takes in elapsed time depends on the day on which it starts, so no fixed gap can say it.
Here a column is 1 where a mode is performed and starts on its day or later. A row says that a late tail of a
bond rules out an early head. As no row assumes more than the skeleton says, every variant is a solution.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import pairwise

from xlcpm.analysis.variants.formulation import Formulation, Measure, total
from xlcpm.analysis.variants.gaps import Gaps
from xlcpm.analysis.variants.highs import Inequality, Variable
from xlcpm.analysis.variants.modes import Bond, Modes
from xlcpm.analysis.variants.windows import Windows

_MOST_COLUMNS = 40_000
"""With more, the solver would spend its time limit on the first linear program."""

_TIE_DAYS = 10
"""Where costs are equal, the ends in so many of the last days are told apart. They span any weekend."""

Summands = list[tuple[int, int]]


class TimeIndex:
    def __init__(self, windows: Windows, starts: list[list[int]], end_counts: bool) -> None:
        self._modes, self._latest, self._starts = windows.modes, windows.latest, starts
        self._end_counts = end_counts
        self._first_columns: list[int] = []
        self._always = -1
        """The column that is 1 in every solution."""

    @classmethod
    def of(cls, modes: Modes, latest_end: int, end_counts: bool) -> TimeIndex | None:
        """None where it would be too large. Unless the `end_counts`, only the last few are told apart."""
        windows, day = Windows(modes, latest_end), modes.skeleton.network.timeline.ticks
        harmless = windows.earliest[modes.end] if end_counts else latest_end - _TIE_DAYS * day
        starts = windows.starts(harmless, _MOST_COLUMNS)
        return None if starts is None else cls(windows, starts, end_counts)

    def add_to(self, formulation: Formulation, gaps: Gaps) -> Measure:
        """Adds the columns and the rows, and gives the project's end."""
        program, self._always = formulation.program, formulation.add_column(1, low=1)
        program.is_degenerate = True
        for mode, starts in enumerate(self._starts):
            self._first_columns.append(len(program.columns) - 1)
            program.columns += [Variable(0, 1, whole=False)] * len(starts[1:])
            if not starts:
                formulation.require(Inequality(total(self._performed(mode)), 0))
            for early, late in pairwise(range(len(starts))):
                formulation.require(_at_most(self._from(mode, late), self._from(mode, early)))
        for bond in self._modes.bonds:
            for row in self._rows(bond):
                formulation.require(row)
        moments = self._starts[self._modes.end] or [0]
        marks = [self._always, *(self._first_columns[-1] + index for index in range(1, len(moments)))]
        if self._end_counts:
            return formulation.add_end(list(map(gaps.worked, moments)), marks)
        last = slice(max(1, len(marks) - _TIE_DAYS), None)
        return formulation.rank_ends(list(map(gaps.network.timeline.days, moments[last])), marks[last])

    def _rows(self, bond: Bond) -> Iterator[Inequality]:
        modes = self._modes
        moments = {
            tail: [modes.moment(tail, bond.side, start) for start in self._starts[tail]]
            for tail in bond.tails
        }
        known = [0] * len(bond.heads)
        for moment in sorted({moment for own in moments.values() for moment in own}):
            needed = [
                self._index(head, modes.pushed(head, push, moment)) for head, push in bond.heads.items()
            ]
            if needed != known:  # Otherwise the row for an earlier moment says as much, and of more tails.
                known = needed
                late = [
                    x for tail, own in moments.items() for x in self._from(tail, bisect_left(own, moment))
                ]
                performed = [x for head in bond.heads for x in self._performed(head)]
                in_time = [
                    x for head, index in zip(bond.heads, needed, strict=True) for x in self._from(head, index)
                ]
                yield _at_most([*late, *performed], [*in_time, (self._always, 1)])

    def _index(self, mode: int, start: int) -> int:
        """The number of the mode's last column that is sure to be 1, if it starts no earlier than that."""
        starts = self._starts[mode]
        return len(starts) if start > self._latest[mode] else max(0, bisect_right(starts, start) - 1)

    def _from(self, mode: int, index: int) -> Summands:
        """The sum that is 1 where the mode is performed, and starts at the start of this number or later."""
        if index == 0:
            return self._performed(mode)
        return [(self._first_columns[mode] + index, 1)] if index < len(self._starts[mode]) else []

    def _performed(self, mode: int) -> Summands:
        activity, pace = self._modes.modes[mode]
        if activity is None:
            return [(self._always, 1)]
        return list(self._modes.skeleton.parts.exactly_at(activity, pace).items())


def _at_most(smaller: Summands, larger: Summands) -> Inequality:
    return Inequality(total([*smaller, *((column, -factor) for column, factor in larger)]), 0)

"""Reads the Risks sheet: what may happen, how likely it is, and what it would add."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial

from xlcpm.common.cells import Value
from xlcpm.common.exact import Number
from xlcpm.model import Activity, Estimates, Group, Project, Risk
from xlcpm.model.fields import ESTIMATES
from xlcpm.model.joins import Members
from xlcpm.reading.tables.basis import TimeBasis
from xlcpm.reading.tables.grid import Grid
from xlcpm.reading.tables.layout import Layout, value_at
from xlcpm.reading.tables.survey import Survey, headers_seen
from xlcpm.reading.tasks.ranges_of_time import RangeReader
from xlcpm.reading.values import numbers, vocabulary
from xlcpm.reading.values.findings import BadValueError, Findings
from xlcpm.reading.values.names import Names
from xlcpm.reading.values.shares import plain_number, read_share
from xlcpm.reading.values.text import is_blank, narrow, quoted, text_of

_COLUMNS = "Risk, Chance, Activities, Optimistic, Most likely, Pessimistic and Cost"
_ABOVE_SCORES = 10
"""Many registers score a chance from 1 to 5. Only a number as large as this is plainly a percentage."""


def read_risks(
    project: Project, main: Layout, survey: Survey, basis: TimeBasis, findings: Findings
) -> list[Risk]:
    risks: list[Risk] = []
    for sheet in (name for name in survey.named("risks") if name != main.sheet):
        layout = survey.risk_table(sheet)
        if layout and layout.fields & {*ESTIMATES, "cost"}:
            risks += _Register(project, _body(survey, layout, findings), basis).risks()
        elif any(map(any, survey.book.rows(sheet))):
            seen = f" {headers_seen(layout)}" if layout else ""
            findings.warn(f"The sheet {quoted(sheet)} is not read. It needs the columns {_COLUMNS}.{seen}")
    return risks


def _body(survey: Survey, layout: Layout, findings: Findings) -> Grid:
    """The rows that say more than a name, which may be a heading or a note."""
    telling = layout.columns("chance", "activities", *ESTIMATES, "cost")
    below = range(layout.bottom + 1, len(layout.rows) + 1)
    filled = [n for n in below if not all(is_blank(value_at(layout.rows[n - 1], c)) for c in telling)]
    grid = Grid(survey.book, layout, filled, findings).using("chance", "activities", *ESTIMATES, "cost")
    return grid.using_as("risk", "risk", "name", "id", "number")


class _Register:
    def __init__(self, project: Project, grid: Grid, basis: TimeBasis) -> None:
        self._grid, self._ranges = grid, RangeReader(grid, basis)
        self._summaries, self._choices = Members.of(project.activities, project.groups)
        if project.event_network:
            labels = [(f"{k.predecessor}{to}{k.successor}", k.label) for k in project.links for to in "-→"]
            self._names = Names((link.label for link in project.links), labels)
        else:
            named: list[Activity | Group] = [
                *project.activities,
                *(group for group in project.groups if group.id in self._summaries),
            ]
            self._names = Names([*(row.id for row in named), *self._choices], [(r.name, r.id) for r in named])

    def risks(self) -> Iterator[Risk]:
        grid = self._grid
        rows = [
            r for r, name in enumerate(grid.texts("risk")) if vocabulary.meaning("words", name) != "total"
        ]
        chances, activities = self._chances(rows), grid.read("activities", self._ids, rows)
        costs = grid.read("cost", partial(_cost, mark=numbers.decimal_mark(grid.values("cost"))), rows)
        if any(activities) and not any(field in grid for field in ESTIMATES):
            message = (
                "these risks delay nothing. Give their days under Optimistic, Most likely and Pessimistic."
            )
            grid.findings.warn(message, grid.header_cell(grid.columns["activities"]))
        names = grid.texts("risk")
        for row in rows:
            cell, delay = grid.cell(row, "chance"), self._ranges.read(row) or Estimates(0, 0, 0)
            if grid.values("chance")[row] is None:
                grid.findings.error("this risk has no chance. Write 0% to 100%.", cell)
            if any(delay) and vocabulary.says_nothing(grid.values("activities")[row]):
                place = grid.cell(row, "activities") if "activities" in grid else cell
                grid.findings.error("this risk delays nothing. Name the work under Activities.", place)
            name = names[row] or f"Risk in row {grid.numbers[row]}"
            yield Risk(name, chances.get(row, 0), activities[row] or (), delay, costs[row] or 0, cell)

    def _chances(self, rows: list[int]) -> dict[int, Number]:
        """Numbers with no per cent sign must be all shares or all percentages."""
        grid, values = self._grid, self._grid.values("chance")
        bare = {
            row: number
            for row in rows
            if (number := _quietly(values[row]))
            and "%" not in (grid.book.number_format(grid.cell(row, "chance")) or "")
        }
        is_headed = "%" in grid.layout.label(grid.columns["chance"])
        are_percentages = is_headed or any(number >= _ABOVE_SCORES for number in bare.values())
        chances = {}
        for row in (row for row in rows if values[row] is not None):
            with grid.findings.at(grid.cell(row, "chance")):
                if row in bare and (bare[row] < 1 if are_percentages else bare[row] > 1):
                    raise BadValueError(
                        f"{quoted(values[row])} could be a share, a percentage or a score. "
                        "Write 0% to 100%, with the per cent sign."
                    )
                chances[row] = read_share(values[row], is_percent=are_percentages and row in bare)
        return chances

    def _ids(self, value: Value) -> list[str]:
        """A name may have commas or spaces in it, so the whole is tried before its parts."""
        text = text_of(value)
        if vocabulary.says_nothing(text) and text not in self._names:
            return []
        listed = (
            [text] if text in self._names else filter(None, map(str.strip, re.split("[,;\n]", narrow(text))))
        )
        found: list[str] = []
        for part in listed:
            is_list = part not in self._names and all(word in self._names for word in part.split())
            found += (id_ for name in (part.split() if is_list else [part]) for id_ in self._named(name))
        return list(dict.fromkeys(found))

    def _named(self, name: str) -> list[str]:
        id_ = self._names.find(name)
        if id_ is None:
            raise BadValueError(f"no activity {quoted(name)}.{self._names.hint(name) or ' Write its ID.'}")
        if id_ in self._summaries:
            raise BadValueError(
                f"{quoted(name)} is a summary. Name the activities in it that would take longer."
            )
        return self._choices.get(id_, [id_])


def _cost(value: Value, mark: str | None) -> Number:
    return 0 if vocabulary.says_nothing(value) else numbers.money(value, mark)


def _quietly(value: Value) -> Number | None:
    try:
        return plain_number(value)
    except BadValueError:
        return None

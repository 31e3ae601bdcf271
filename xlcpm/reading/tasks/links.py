"""Links from the Predecessors and Successors columns, and from a table with one row for each link."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from itertools import count
from typing import NamedTuple

from xlcpm.common.cells import Cell, Unreadable, Value
from xlcpm.common.errors import Problem
from xlcpm.common.wording import listing
from xlcpm.model import LinkType
from xlcpm.reading.tables.basis import TimeBasis
from xlcpm.reading.tables.grid import Grid
from xlcpm.reading.tables.headers import language_of
from xlcpm.reading.tables.ids import as_formatted
from xlcpm.reading.tasks.calendars import Calendars
from xlcpm.reading.tasks.linking import Linking
from xlcpm.reading.tasks.relation_columns import RelationColumns
from xlcpm.reading.tasks.roster import Roster
from xlcpm.reading.values import mangled
from xlcpm.reading.values.findings import BadValueError
from xlcpm.reading.values.majorities import most
from xlcpm.reading.values.names import Names
from xlcpm.reading.values.predecessors import LinkSyntax, Mention, UnknownNameError
from xlcpm.reading.values.relations import PLAIN, Relation, type_in_header
from xlcpm.reading.values.text import fold, quoted, text_of

_MOST_STEPS = 2_000_000


class _Doubt(NamedTuple):
    """A cell that Excel has changed, with all that it may have said."""

    owner: str
    readings: list[mangled.Unmangled]
    is_forward: bool
    relation: Relation
    cell: Cell
    stored: str


def _of_type(relation: Relation, link_type: LinkType) -> Relation:
    """A link under a header that names a type, unless its own text names another."""
    return relation._replace(type=link_type) if relation.type == PLAIN.type != link_type else relation


class LinkReader:
    def __init__(self, linking: Linking, basis: TimeBasis, calendars: Calendars) -> None:
        self.linking = linking
        self.roster = roster = linking.roster
        self.findings = roster.grid.findings
        self.basis = basis
        self.calendars = calendars
        self.names = Names([*roster.rows, *linking.choices], roster.labels())
        self._doubts: list[_Doubt] = []
        self._in_words: list[Problem] = []
        self._spelt: list[tuple[tuple[str, str], Relation]] = []

    def syntax(self, grid: Grid, column: int) -> LinkSyntax:
        language = language_of(grid.layout.header_text(column))
        first = text_of(grid.peek(column)[0]) if len(grid) else ""
        return LinkSyntax(self.names, replace(self.basis.scale, decimal_mark=None), language, first)

    def read_all(
        self, predecessors: Sequence[int], successors: Sequence[int], tables: Sequence[Grid]
    ) -> None:
        """A successor that only mirrors a predecessor adds nothing."""
        grid = self.roster.grid
        # P6 lists bare IDs beside each activity, which only mirror the links in full on its TASKPRED sheet.
        in_full = [table for table in tables if fold(table.layout.sheet) == "taskpred"]
        for table in in_full:
            self.read_table(table)
        for column in predecessors:
            self._read_column(grid, column, predecessors, is_forward=False)
        for column in successors:
            self._read_column(grid, column, [] if predecessors else successors, is_forward=True)
        self._settle_doubts()
        if self._in_words:
            self.findings.pass_over(self._in_words)
        for table in (table for table in tables if table not in in_full):
            self.read_table(table)

    def _read_column(self, grid: Grid, column: int, qualified: Sequence[int], is_forward: bool) -> None:
        """`qualified` are the columns that the Type and Lag columns speak of."""
        syntax, add = self.syntax(grid, column), self.linking.add
        beside = RelationColumns.beside(grid, column, qualified, self.basis, syntax.language)
        headed_type = type_in_header(grid.layout.header_text(column))
        mirrored, spelt = self.linking.pairs(), set(self._spelt)
        place, inactive, rows = grid.layout.cell, self.roster.inactive, self.roster.rows
        for row, (value, owner) in enumerate(zip(grid.values(column), self.roster.ids, strict=True)):
            if value is None or not owner or (inactive and rows[owner] in inactive):
                continue
            cell = place(grid.numbers[row], column)
            mentions = self._mentions(
                syntax, value, cell, owner, is_forward, partial(beside.one, row) if beside else None
            )
            if headed_type:
                mentions = [(id_, _of_type(each, headed_type)) for id_, each in mentions]
            for other, relation in beside.apply(row, mentions) if beside else mentions:
                pair = (owner, other) if is_forward else (other, owner)
                if relation is PLAIN:
                    if not mirrored or pair not in mirrored:
                        add(*pair, relation, cell)
                elif not spelt or (pair, relation) not in spelt:
                    self._spelt.append((pair, relation))
                    add(*pair, relation, cell)

    def read_table(self, grid: Grid) -> None:
        """One row for each link."""
        before, after = (self.syntax(grid, grid.columns[field]) for field in ("predecessors", "successors"))
        columns = RelationColumns(grid, grid.columns, self.basis, before.language)
        calendars = grid.read("calendar", self.calendars.named)
        for row, values in enumerate(
            zip(grid.values("predecessors"), grid.values("successors"), strict=True)
        ):
            ends = [
                self._end(grid, row, field, syntax)
                for field, syntax in (("predecessors", before), ("successors", after))
            ]
            for field, value, other in zip(
                ("predecessors", "successors"), values, reversed(ends), strict=True
            ):
                if (
                    value is None
                    and other
                    and grid.layout.headers[grid.columns[field]].field == field
                    and grid.layout.kind
                ):
                    self.findings.error(
                        f"this link has no {field[:-1]}. Name one, or remove the row.", grid.cell(row, field)
                    )
            for predecessor, relation in columns.apply(row, ends[0]):
                for successor, other_relation in ends[1]:
                    stated = other_relation if relation is PLAIN else relation
                    stated = stated._replace(calendar=calendars[row]) if calendars[row] else stated
                    self._spelt.append(((predecessor, successor), stated))
                    self.linking.add(predecessor, successor, stated, columns.cell_to_mend(row))

    def _end(self, grid: Grid, row: int, field: str, syntax: LinkSyntax) -> list[Mention]:
        value = grid.values(field)[row]
        return [] if value is None else self._mentions(syntax, value, grid.cell(row, field))

    def _mentions(
        self,
        syntax: LinkSyntax,
        value: Value,
        cell: Cell,
        owner: str | None = None,
        is_forward: bool = False,
        relation: Callable[[], Relation] | None = None,
    ) -> list[Mention]:
        """What one cell names. If that is in doubt and the cell has an `owner`, it is put off until later."""
        text = value if type(value) is str else text_of(value)
        try:
            usual = syntax.read_usual(text)
            if usual and not ("." in text and self._may_have_lost_a_zero(value, text)):
                return usual
            readings = self._readings(value, text, cell)
            if len(readings) > 1 and owner:
                self._doubts.append(
                    _Doubt(owner, readings, is_forward, relation() if relation else PLAIN, cell, text)
                )
                return []
            if readings:
                return [(id_, PLAIN) for id_ in self._only(readings, text, cell)]
            return self._read_text(syntax, value, text, cell)
        except UnknownNameError as unknown:
            for name in unknown.names:
                hint = "" if self.findings.full else self.names.hint(name)
                message = f"no activity {quoted(name)}.{hint or ' Correct it, or add the activity.'}"
                if self.roster.keeps_dates and " " in name:
                    # Plans with dates often say in words what a task needs, and their dates stand without it.
                    self._in_words.append(Problem(message, cell))
                else:
                    self.findings.error(message, cell)
        except BadValueError as bad:
            self.findings.error(str(bad), cell)
        return []

    def _read_text(self, syntax: LinkSyntax, value: Value, text: str, cell: Cell) -> list[Mention]:
        if isinstance(value, date):
            raise BadValueError(mangled.date_remedy(value, self.names.ids))
        if isinstance(value, Unreadable):
            return []
        mentions, doubt = syntax.read(text)
        if doubt:
            self.findings.warn(doubt, cell, kind="Links that could be read in another way")
        return (
            mentions
            if len(mentions) < 2
            else list({(id_, each is PLAIN, each): (id_, each) for id_, each in mentions}.values())
        )

    def _may_have_lost_a_zero(self, value: Value, text: str) -> bool:
        longer = self.names.ids if isinstance(value, float) else self.roster.restored
        return f"{text}0" in longer or f"{text}00" in longer

    def _readings(self, value: Value, text: str, cell: Cell) -> list[mangled.Unmangled]:
        if isinstance(value, str) and not text.replace(".", "", 1).isdecimal():
            return []
        if text not in self.names.ids and text in self.names:
            return []
        readings = mangled.readings(value, self.names.ids)
        if len(readings) > 1 and isinstance(value, float):
            shown = as_formatted(value, self.roster.grid.book.number_format(cell))
            return [(shown,)] if shown and (shown,) in readings else readings
        return readings

    def _only(self, readings: list[mangled.Unmangled], stored: str, cell: Cell) -> mangled.Unmangled:
        spelt = [quoted(", ".join(reading)) for reading in readings]
        if len(readings) > 1:
            raise BadValueError(
                f"Excel stores this as {stored}, which could be {listing(spelt, last='or')}. "
                "Format the cell as text and type it again."
            )
        message = (
            f"Excel stores this as {stored}, and it is read as {spelt[0]}. "
            "Format the cell as text to keep it so."
        )
        self.findings.warn(message, cell, kind="Links that Excel has changed")
        return readings[0]

    def _settle_doubts(self) -> None:
        """A reading that would close a circle does not fit. Each cell that is settled may settle others."""
        if not self._doubts:
            return
        reach = _Reach(self.linking.pairs())
        doubts, progress = self._doubts, True
        while progress:
            left = []
            for doubt in doubts:
                fitting = [
                    each
                    for each in doubt.readings
                    if not reach.closes_circle(doubt.owner, each, doubt.is_forward)
                ]
                if len(fitting) != 1:
                    left.append(doubt)
                    continue
                for other in self._only(fitting, doubt.stored, doubt.cell):
                    pair = (doubt.owner, other) if doubt.is_forward else (other, doubt.owner)
                    self.linking.add(*pair, doubt.relation, doubt.cell)
                    reach.add(*pair)
            progress, doubts = len(left) < len(doubts), left
        for doubt in doubts:
            with self.findings.at(doubt.cell):
                self._only(doubt.readings, doubt.stored, doubt.cell)


class _Reach:
    """Searches along links, for a bounded number of steps in all."""

    def __init__(self, pairs: set[tuple[str, str]]) -> None:
        self._next: dict[bool, dict[str, list[str]]] = {False: defaultdict(list), True: defaultdict(list)}
        self._steps_left = _MOST_STEPS
        for pair in sorted(pairs):
            self.add(*pair)

    def add(self, predecessor: str, successor: str) -> None:
        self._next[False][predecessor].append(successor)
        self._next[True][successor].append(predecessor)

    def closes_circle(self, owner: str, others: Sequence[str], is_forward: bool) -> bool:
        seen, waiting = {owner}, [owner]
        while waiting and self._steps_left > 0:
            current = waiting.pop()
            if current in others:
                return True
            self._steps_left -= 1
            fresh = [id_ for id_ in self._next[is_forward][current] if id_ not in seen]
            seen.update(fresh)
            waiting += fresh
        return False


def run_over(roster: Roster, syntax: LinkSyntax, last: int) -> list[int]:
    """Columns without a header straight after a column of links, into which its lists have run over."""
    grid, found = roster.grid, []
    for column in count(last + 1):
        if grid.layout.header_text(column):
            break
        own, before = grid.peek(column), grid.peek(column - 1)
        filled = [row for row, value in enumerate(own) if value is not None]
        if not filled or any(before[row] is None for row in filled):
            break
        if not most(sum(text_of(own[row]) in syntax.names for row in filled), len(filled)):
            break
        message = f"this column has no header, and is read as more of {quoted(grid.layout.label(last))}."
        if grid.layout.header_text(last):
            grid.findings.warn(message, grid.cell(filled[0], column), kind="Columns that carry on the links")
        found.append(column)
    return found

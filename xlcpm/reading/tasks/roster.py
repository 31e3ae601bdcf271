"""What each row of a task list is: an activity, a summary, a heading, or one more link of the row above."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property, lru_cache

from xlcpm.common.cells import Cell, Value
from xlcpm.model.fields import KEY_FIELDS
from xlcpm.reading.tables.basis import TimeBasis
from xlcpm.reading.tables.columns import tokens
from xlcpm.reading.tables.grid import Grid, read_yes_or_no
from xlcpm.reading.tables.ids import read_codes, row_numbers
from xlcpm.reading.tasks import amounts, outline
from xlcpm.reading.values.durations import Scale, Span
from xlcpm.reading.values.findings import BadValueError
from xlcpm.reading.values.names import code_in
from xlcpm.reading.values.predecessors import is_no_link
from xlcpm.reading.values.text import fold, quoted, text_of


@lru_cache(maxsize=1024)
def _span_of(value: Value, scale: Scale) -> Span | None:
    try:
        return scale.span(value)
    except BadValueError:
        return None


class Roster:
    """Rows are indices into the grid."""

    def __init__(self, grid: Grid, link_columns: list[int], basis: TimeBasis) -> None:
        self.grid = grid
        self._link_cells = [grid.values(column) for column in link_columns]
        self._time_field = amounts.main_time_field(grid)
        self._scale = basis.scale_of(grid, self._time_field)
        self.ids, self.restored = read_codes(grid, "id") if "id" in grid else (row_numbers(grid), set())
        """The ID of each row; a row that only adds a link has that of its activity."""
        self.names = grid.texts("name")
        self.timed = amounts.rows_with_time(grid)
        self._milestones = grid.read("milestone", read_yes_or_no)
        self.rows: dict[str, int] = {}
        """The row that defines each ID."""

        own_rows = self._own_rows()
        self.has_continued_rows = len(own_rows) < len(grid)
        """Whether some rows only add a link to another."""
        self.parents, self.is_outlined_by_order, parent_column = outline.find_outline(self, own_rows)
        self.grid = grid.with_columns({"parent": parent_column})
        self.inactive = self._inactive(own_rows)
        self.summaries = {
            above
            for row in self.parents
            if self._is_work(row)
            for above in outline.ancestors(self.parents, row)
        }
        self._marked_as_summary = grid.read("summary", read_yes_or_no)
        self.headings: list[int] = []
        self.activities: list[int] = []
        for row in own_rows:
            if row in self.summaries:
                self._name_summary(row)
            elif row not in self.inactive:
                is_heading = not self._is_work(row) or self._marked_as_summary[row]
                (self.headings if is_heading else self.activities).append(row)
        self._check_rows()

    def time_cell(self, row: int) -> Cell:
        return self.grid.cell(row, self._time_field)

    def id_cell(self, row: int) -> Cell:
        return self.grid.cell(row, self.id_column)

    def title(self, row: int) -> str:
        """The name of a summary or heading, in whichever column it was typed."""
        others = (c for c in self.grid.layout.columns(*KEY_FIELDS) if c != self.grid.columns.get("id"))
        return self.names[row] or next(filter(None, (text_of(self.grid.peek(c)[row]) for c in others)), "")

    def labels(self) -> Iterator[tuple[str, str]]:
        """Each name or description, and the ID that it may stand for in a link."""
        yield from ((code_in(id_), id_) for id_ in self.rows)
        for column in self.grid.layout.columns("name", "task"):
            values = self.grid.peek(column)
            yield from ((text_of(values[row]), id_) for id_, row in self.rows.items())

    def length(self, row: int) -> Span | None:
        return _span_of(self.grid.values(self._time_field)[row], self._scale)

    def are_linked(self, row: int, other: int) -> bool:
        """Roughly, as links are read only once the outline is known."""
        return any(
            not tokens([cells[one]]).isdisjoint(fold(label) for label in (self.ids[two], self.names[two]))
            for cells in self._link_cells
            for one, two in ((row, other), (other, row))
            if cells[one] is not None
        )

    @cached_property
    def id_column(self) -> int:
        columns = self.grid.columns
        return columns.get("id") or columns.get("name") or min(self.grid.layout.headers)

    def _is_work(self, row: int) -> bool:
        return self.timed[row] or bool(self._milestones[row]) or self._is_linked(row)

    def _is_linked(self, row: int) -> bool:
        texts = (text_of(cells[row]) for cells in self._link_cells)
        return any(text in self.rows or not is_no_link(text) for text in texts)

    def _own_rows(self) -> list[int]:
        """The rows that are something in themselves. Registers their IDs."""
        own: list[int] = []
        for row, id_ in enumerate(self.ids):
            first = self.rows.setdefault(id_, row) if id_ else own[-1] if own else row
            if first == row:
                own.append(row)
            elif self._adds_a_link(row, first):
                self.ids[row] = self.ids[first]
            elif not id_ or not self._is_work(row):
                own.append(row)
            elif not self._is_work(first) and self.names[first] != self.names[row]:
                self.rows[id_] = row  # A heading may share its number with an activity.
                own.append(row)
            else:
                self.grid.findings.error(
                    f"the ID {quoted(id_)} is also in {self.id_cell(first)}. "
                    "Give each activity an ID of its own.",
                    self.id_cell(row),
                )
        return own

    def _adds_a_link(self, row: int, first: int) -> bool:
        """Whether a row repeats an activity, or leaves it blank, only to give it one more link."""
        if (
            not self._is_linked(row)
            or not self.timed[first]
            or self.names[row] not in ("", self.names[first])
        ):
            return False
        times = [self.grid.values(field) for field in amounts.time_fields(self.grid)]
        if self.timed[row] and (not self.ids[row] or any(column[row] != column[first] for column in times)):
            return False
        if "link_type" in self.grid or "lag" in self.grid:
            return True
        follows = self.ids[row - 1] == self.ids[first] and self._is_linked(row - 1)
        if not follows or all(cells[row] == cells[row - 1] for cells in self._link_cells):
            return False
        message = f"this row is read as one more link of {quoted(self.ids[first])}, above."
        self.grid.findings.warn(message, self.id_cell(row), kind="Rows that add a link")
        return True

    def _inactive(self, rows: list[int]) -> set[int]:
        if "active" not in self.grid:
            return set()
        answers, values = self.grid.read("active", read_yes_or_no, rows), self.grid.values("active")
        marked = {
            row for row in rows if answers[row] is False and any(map(str.isalnum, text_of(values[row])))
        }
        inactive = marked | {
            row for row in self.parents if marked.intersection(outline.ancestors(self.parents, row))
        }
        for row in sorted(marked):
            message = (
                f"{quoted(self.ids[row] or self.title(row))} is inactive, and is left out with its links."
            )
            self.grid.findings.warn(message, self.grid.cell(row, "active"), kind="Inactive tasks")
        return inactive

    def _name_summary(self, row: int) -> None:
        """A summary needs no ID of the user's, but its links need one to go by."""
        if self.rows.get(self.ids[row]) != row:
            self.ids[row] = f"row {self.grid.numbers[row]}"
            self.rows.setdefault(self.ids[row], row)

    def _check_rows(self) -> None:
        for row in filter(self._is_linked, self.headings):
            self.refuse_link(row)
        for row in self.activities:
            if not self.ids[row]:
                self.grid.findings.error(
                    "this activity has no ID. Give it one, or remove the row.", self.id_cell(row)
                )
            elif not self.timed[row] and not self._milestones[row]:
                self.refuse_link(row)

    def refuse_link(self, row: int) -> None:
        """For a row that is linked, but is neither an activity nor a summary with members."""
        if self._marked_as_summary[row]:
            fault = "is a linked summary, but nothing tells what lies under it. Add an Outline Level column."
            cell = self.grid.cell(row, "summary")
        else:
            fault = "is linked, but has no duration. Give it one: 0 makes it a milestone."
            cell = self.time_cell(row)
        self.grid.findings.error(f"{quoted(self.ids[row])} {fault}", cell)

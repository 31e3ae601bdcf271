"""What each row of a task list is: an activity, a summary, a heading, or one more link of the row above."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import count

from xlcpm.common.cells import Cell, Unreadable, Value
from xlcpm.common.exact import exact
from xlcpm.model.fields import KEY_FIELDS
from xlcpm.reading.tables.extent import is_code, margin_title
from xlcpm.reading.tables.grid import Grid, read_yes_or_no
from xlcpm.reading.tables.ids import read_codes, row_numbers
from xlcpm.reading.tasks import amounts, outline
from xlcpm.reading.tasks.dating import Dating
from xlcpm.reading.tasks.typed import ENDS, Typed
from xlcpm.reading.values import ceilings, vocabulary
from xlcpm.reading.values.contents import is_placeholder
from xlcpm.reading.values.durations import Scale, Span
from xlcpm.reading.values.names import code_in
from xlcpm.reading.values.predecessors import is_no_link, tokens
from xlcpm.reading.values.text import fold, quoted, text_of

_span_of = lru_cache(maxsize=1024)(Scale.quietly)


class Roster:
    """Rows are indices into the grid."""

    def __init__(self, grid: Grid, link_columns: list[int], dating: Dating) -> None:
        self.typed = dating.typed
        self.keeps_dates = dating.typed is not None and dating.gives_durations
        self.grid = grid = (
            _without_idle_durations(grid, dating.typed) if dating.typed and self.keeps_dates else grid
        )
        self._link_cells = [grid.values(column) for column in link_columns]
        self._time_field = amounts.main_time_field(grid)
        self._scale = dating.basis.scale_of(grid, self._time_field)
        self.ids, self.restored = read_codes(grid, "id") if "id" in grid else (row_numbers(grid), set())
        """The ID of each row; a row that only adds a link has that of its activity."""
        self.names = _names(grid)
        self.timed = amounts.rows_with_time(grid)
        if typed := self.typed:
            is_needed = self.keeps_dates and self._time_field in ENDS
            for row in range(len(grid)) if self.keeps_dates else ():
                self.timed[row] |= bool(typed.of(row)) or (is_needed and row in typed.faults)
            self._name_unnumbered()
        self.milestones = grid.read("milestone", read_yes_or_no)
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
        fields = ("task", "name") if self.typed and self.ids[row] else KEY_FIELDS
        others = (c for c in self.grid.layout.columns(*fields) if c != self.grid.columns.get("id"))
        return self.names[row] or next(filter(None, (text_of(self.grid.peek(c)[row]) for c in others)), "")

    def labels(self) -> Iterator[tuple[str, str]]:
        """Each name or description, and the ID that it may stand for in a link."""
        yield from ((code_in(id_), id_) for id_ in self.rows)
        for column in self.grid.layout.columns("name", "task"):
            values = self.grid.peek(column)
            yield from ((text_of(values[row]), id_) for id_, row in self.rows.items())

    def length(self, row: int) -> Span | None:
        """Roughly, as durations are read only once the outline is known."""
        if self.typed and self.keeps_dates and "finish" in self.grid and (span := self.typed.span(row)):
            return Span(exact(span[1] - span[0]))
        return self.stated_length(row)

    def stated_length(self, row: int) -> Span | None:
        if self._time_field in ENDS:
            return None
        return _span_of(self._scale, self.grid.peek(self.grid.columns[self._time_field])[row])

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
        return self.timed[row] or bool(self.milestones[row]) or self._is_linked(row)

    def _is_linked(self, row: int) -> bool:
        texts = (text_of(cells[row]) for cells in self._link_cells)
        return any(text in self.rows or not is_no_link(text) for text in texts)

    def _own_rows(self) -> list[int]:
        """The rows that are something in themselves. Registers their IDs."""
        own: list[int] = []
        recurring: dict[str, list[int]] = {}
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
            elif self._may_recur(id_):
                recurring.setdefault(id_, [first]).append(row)
                own.append(row)
            else:
                self.grid.findings.error(
                    f"the ID {quoted(id_)} is also in {self.id_cell(first)}. "
                    "Give each activity an ID of its own.",
                    self.id_cell(row),
                )
        for id_, rows in recurring.items():
            del self.rows[id_]
            numbered = (name for n in count(1) if (name := f"{id_} ({n})") not in self.rows)
            for row in rows:
                self.ids[row] = next(numbered)
                self.rows[self.ids[row]] = row
        return own

    def _may_recur(self, id_: str) -> bool:
        """A name may recur where no link uses it, and so may a number in a plan that goes by its dates."""
        is_name = self.grid.layout.headers[self.id_column].field in ("name", "task") and not is_code(id_)
        if not (is_name or self.keeps_dates):
            return False
        return not re.search(rf"(?<![\w.]){re.escape(fold(id_))}(?![\w.]| ?\(\d)", self._link_text)

    @cached_property
    def _link_text(self) -> str:
        return "\n".join(fold(text_of(value)) for cells in self._link_cells for value in set(cells))

    def _name_unnumbered(self) -> None:
        """A plan with dates often numbers only some of its rows. The others go by their names."""
        labels = self.names if "name" in self.grid else self.ids
        for row, cells in enumerate(self.grid.rows):
            if not (self.ids[row] or self.names[row] or self.timed[row]):
                labels[row] = margin_title(self.grid.layout, cells)
        for row, id_ in enumerate(self.ids):
            if self.timed[row] and not id_.strip("-–— "):
                self.ids[row] = self.names[row] or f"row {self.grid.numbers[row]}"

    def _adds_a_link(self, row: int, first: int) -> bool:
        """Whether a row repeats an activity, or leaves it blank, only to give it one more link."""
        if (
            not self._is_linked(row)
            or not self.timed[first]
            or self.names[row] not in ("", self.names[first])
        ):
            return False
        times: list[Sequence[object]] = [self.grid.values(f) for f in amounts.time_fields(self.grid)]
        times += [self.typed.starts, self.typed.finishes] if self.typed else []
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
            elif not self.timed[row] and not self.milestones[row]:
                self._tell_of_untimed(row)

    def _tell_of_untimed(self, row: int) -> None:
        """A plan that goes by its dates may link a task before it has any."""
        if self._time_field not in ENDS:
            self.refuse_link(row)
            return
        name = quoted(self.names[row] or self.ids[row])
        message = f"{name} is linked, but has no dates, and so takes no time. Type them."
        self.grid.findings.warn(message, self.time_cell(row), kind="Linked tasks with no dates")

    def refuse_link(self, row: int) -> None:
        """For a row that is linked, but is neither an activity nor a summary with members."""
        if self._marked_as_summary[row]:
            fault = "is a linked summary, but nothing tells what lies under it. Add an Outline Level column."
            cell = self.grid.cell(row, "summary")
        else:
            fault = "is linked, but has no duration. Give it one: 0 makes it a milestone."
            fault = "is linked, but has no dates. Type them." if self._time_field in ENDS else fault
            cell = self.time_cell(row)
        self.grid.findings.error(f"{quoted(self.ids[row])} {fault}", cell)


def _without_idle_durations(grid: Grid, typed: Typed) -> Grid:
    """Templates work out the days from the dates, and show 0 or an error in rows that have none."""
    if "duration" not in grid or "finish" not in grid:
        return grid
    values = grid.peek(grid.columns["duration"])
    labels = [grid.peek(grid.columns[field]) for field in ("name", "id") if field in grid][:1]

    def is_idle(row: int) -> bool:
        if typed.starts[row] is not None and typed.finishes[row] is not None:
            return _span_of(Scale(), values[row]) is None
        if typed.of(row) or row in typed.faults:
            return _is_mere_words(values[row]) and row not in typed.faults
        return (
            _span_of(Scale(), values[row]) == Span(0)
            or _is_mere_words(values[row])
            or isinstance(values[row], Unreadable)
            or any(not own[row] for own in labels)
        )

    return grid.with_blanks("duration", set(filter(is_idle, range(len(grid)))))


def _is_mere_words(value: Value) -> bool:
    return is_placeholder(value) or vocabulary.meaning("states", value) is not None


def _names(grid: Grid) -> list[str]:
    """No date depends on a name, so an error value in one is shown as it stands."""
    if "name" not in grid:
        return [""] * len(grid)
    if all(type(value) is not Unreadable for value in grid.peek(grid.columns["name"])):
        return grid.texts("name")
    values = grid.peek(grid.columns["name"])
    return ["" if value == Unreadable(None) else text_of(value)[: ceilings.CELL_LENGTH] for value in values]

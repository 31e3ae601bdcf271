"""Finds each activity in the user's table, wherever sorting has put it, and notices any other change."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from enum import IntEnum

from xlcpm.common.cells import column_letters
from xlcpm.common.sheets import Formula
from xlcpm.reports.live.duration_formulas import DurationFormulas
from xlcpm.reports.live.plan import Plan, Step
from xlcpm.reports.live.ranges import Ranges, same
from xlcpm.reports.live.watching import freeze, keep_texts, watch_headers
from xlcpm.reports.live.workings import TOP, Lane, Workings, text


class _Fault(IntEnum):
    """Where a table has several faults, the banner names the highest."""

    OVERTYPED = 1
    FORMAT = 2
    DURATION = 3
    CHANGED = 4
    MISSING = 5


class Lookup:
    def __init__(self, plan: Plan, source: Ranges, workings: Workings, shown: Lane) -> None:
        """`shown` is the sheet's own column of durations, which a user may be tempted to type in."""
        self._plan, self._source, self._workings, self._shown = plan, source, workings, shown
        table = source.table
        self._work = {step.source_row: step for step in plan.steps if not (step.is_event or step.is_junction)}
        self._reader = DurationFormulas(source, workings)
        keys = ("from", "to") if plan.project.event_network else ("id",)
        self._key = tuple(sorted({column for field, column in table.columns.items() if field in keys}))
        """The columns that say which row is which. There are none where links go by row numbers."""
        self._watched = table.logic_columns
        self._name = table.columns.get("name")
        self._telling = sorted({*self._watched, *filter(None, [self._name])})
        self._same = {column: same(source.values(column)) for column in self._telling}
        self._was = {c: workings.lane(f"Column {column_letters(c)} at first") for c in self._telling}
        self._position, self._faults, self._labels, self.durations = map(
            workings.lane, ("Place in the table", "Fault", "Row known as", "Days")
        )
        self._in_order = table.order_matters
        choices = () if self._in_order else (self._key, tuple(self._telling))
        self._uses = {key: Counter(self._texts(row, key) for row in source.numbers) for key in choices}

        for step in plan.steps:
            self._add_step(step)
        watch_headers(source, workings)
        self._add_other_rows()
        self._demand_no_fault()
        self._demand_no_new_rows()
        self._demand_no_new_indents()

    def name(self, step: Step) -> Formula | str:
        """It follows the table, where it is plain text there, or still empty."""
        name = step.activity.name
        if not self._name or self._plan.project.event_network:
            return name
        was = self._source.value(step.source_row, self._name)
        if not isinstance(was, str | None) or (was or "").strip(" ") != name:
            return name
        cell = self._source.at(self._name, self._position.address(step.row))
        found = f'TRIM(IFERROR({cell}&"",{self._was[self._name].address(step.row)}&""))'
        return Formula(found, " ".join(filter(None, name.split(" "))))

    def _texts(self, row: int, columns: Sequence[int]) -> tuple[str, ...]:
        return tuple(self._source.text(row, column) for column in columns)

    def _add_step(self, step: Step) -> None:
        if step.is_event or step.is_junction:
            self.durations.put(step.row, 0)
            return
        row, source_row = step.row, step.source_row
        key = next((key for key, uses in self._uses.items() if uses[self._texts(source_row, key)] == 1), None)
        position = self._find(row, source_row, step.activity.id, key)
        days = self.durations.put(row, self._reader.read(step, position)).text
        checked = self._watched if key or self._in_order else self._telling
        cells = [(c, self._source.at(c, position.text)) for c in checked if c not in (key or ())]
        tests = ",".join(self._same[c](cell, self._was[c].address(row)) for c, cell in cells) or "TRUE"
        overtyped = f"IF({self._shown.address(row)}={days},0,{_Fault.OVERTYPED})"
        fault = f"IF({self._reader.became_a_time(step, position)},{_Fault.FORMAT},{overtyped})"
        fault = f"IF(ISNUMBER({days}),{fault},{_Fault.DURATION})"
        fault = f"IF(IFERROR(AND({tests}),FALSE),{fault},{_Fault.CHANGED})"
        self._faults.put(row, Formula(f"IF(ISNUMBER({position.text}),{fault},{_Fault.MISSING})", 0))

    def _find(self, row: int, source_row: int, label: str, key: Sequence[int] | None) -> Formula:
        """A row that nothing tells from another is taken by its place."""
        self._labels.put(row, label)
        for column, lane in self._was.items():
            lane.put(row, self._source.value(source_row, column))
        place = self._source.numbers.index(source_row) + 1
        if key is None:
            return self._position.put(row, place)
        tests = "*".join(self._same[c](self._source.range(c), self._was[c].address(row)) for c in key)
        cells = self._source.range(key[0])
        found = f"LOOKUP(2,1/({tests}),ROW({cells}))-ROW(INDEX({cells},1))+1"
        return self._position.put(row, Formula(found, place))

    def _add_other_rows(self) -> None:
        """Headings, summaries and rows that were left out must stay what they are."""
        body = self._source.numbers[1:]
        others = [n for n in body if n not in self._work and any(self._texts(n, self._telling))]
        namesakes = {self._texts(source_row, self._key): step for source_row, step in self._work.items()}
        if not self._in_order:  # Of rows that are alike, LOOKUP finds the last.
            others = list({self._texts(number, self._telling): number for number in others}.values())
        for row, source_row in enumerate(others, TOP + len(self._plan.lines)):
            key = self._watched if any(self._texts(source_row, self._watched)) else self._telling
            label = next(filter(None, self._texts(source_row, key)))
            position = self._find(row, source_row, label, None if self._in_order else key)
            namesake = namesakes.get(self._texts(source_row, self._key))
            tests = ",".join(
                [f"ISNUMBER({position.text})", *self._reader.idle(position, source_row, namesake)]
            )
            self._faults.put(row, Formula(f"IF(IFERROR(AND({tests}),FALSE),0,{_Fault.CHANGED})", 0))

    def _demand_no_fault(self) -> None:
        sheet, faults = self._source.table.sheet, self._faults.whole
        label = f"INDEX({self._labels.whole},MATCH(MAX({faults}),{faults},0))"
        duration, row = f'"The duration of "&{label}&', f'"The row of "&{label}&'
        remedy = "Format its cell as General, and type 4 or 16h."
        messages = [  # They are in the order of `_Fault`.
            duration + text(f" was typed over here. Undo that, and type it on {sheet}."),
            duration + text(f" on {sheet} has become a date or a time. {remedy}"),
            duration + text(f" on {sheet} is not one that this sheet can read, such as 4, 2.5 or 16h."),
            row + text(f" on {sheet} has changed in a way that this sheet cannot follow."),
            row + text(f" is no longer found on {sheet}."),
        ]
        self._workings.demand(f"MAX({faults})=0", f"CHOOSE(MAX({faults}),{','.join(messages)})")

    def _demand_no_new_rows(self) -> None:
        source, workings = self._source, self._workings
        tests = ["{}={}".format(*source.filled(column)) for column in self._watched]
        for column in self._reader.columns:
            counting, count = source.filled(column.column)
            own = sum(column.value(step) is not None for step in self._work.values())
            tests.append(f'{counting}-SUMPRODUCT(--({column.typed.whole}<>""))={count - own}')
        added = f"Something was added to the table on {source.table.sheet}, or taken from it."
        workings.demand(f"AND({','.join(tests)})", text(added))
        # An activity that is typed over a total or a note leaves the counts as they were.
        below = range(source.numbers.stop, len(source.rows) + 1)
        keep_texts(source, ((row, c) for row in below for c in self._key or self._telling), workings, added)
        if self._in_order:
            message = (
                f"Rows on {source.table.sheet} were moved or changed, and in this table their order matters."
            )
            freeze(source, self._watched, workings, message)

    def _demand_no_new_indents(self) -> None:
        """Spaces before the names make an outline, where no column does."""
        source, name = self._source, self._name
        if name and name not in self._watched and source.table.columns.keys().isdisjoint(("level", "wbs")):
            count = sum(isinstance(value, str) and value.startswith("  ") for value in source.values(name))
            self._workings.demand(
                f'SUMPRODUCT(--(LEFT({source.range(name)},2)="  "))={count}',
                text(f"A name on {source.table.sheet} was indented, or shows an error."),
            )

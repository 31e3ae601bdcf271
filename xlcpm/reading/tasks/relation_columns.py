"""Type, Lag and Max lag in columns of their own."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from xlcpm.common.cells import Cell, Value
from xlcpm.common.wording import count
from xlcpm.model import LinkType
from xlcpm.reading.tables.basis import TimeBasis
from xlcpm.reading.tables.grid import Grid
from xlcpm.reading.values import vocabulary
from xlcpm.reading.values.findings import BadValueError
from xlcpm.reading.values.predecessors import Mention
from xlcpm.reading.values.relations import PLAIN, Lag, Relation, check_range, read_lag, split_type
from xlcpm.reading.values.text import quoted, text_of

_FIELDS = ("link_type", "lag", "max_lag")


class RelationColumns:
    """A cell holds one value for all the links of its row, or a list with one for each."""

    def __init__(
        self, grid: Grid, columns: Mapping[str, int], basis: TimeBasis, language: str | None
    ) -> None:
        self.grid = grid
        self.language = language
        self.columns = {field: columns[field] for field in _FIELDS if field in columns}
        self._scales = {field: basis.scale_of(grid, field) for field in ("lag", "max_lag")}
        self._values = [
            grid.values(self.columns[f]) if f in self.columns else [None] * len(grid) for f in _FIELDS
        ]
        self._known: dict[tuple[Value, ...], Relation] = {}

    @classmethod
    def beside(
        cls, grid: Grid, column: int, among: Sequence[int], basis: TimeBasis, language: str | None
    ) -> RelationColumns | None:
        """Those that speak of one column of links. Several sets go with several columns, in order."""
        if column not in among or not any(field in grid for field in _FIELDS):
            return None
        columns = dict(grid.columns)
        for field, headed in (
            ("link_type", ("link_type", "type")),
            ("lag", ("lag",)),
            ("max_lag", ("max_lag",)),
        ):
            found = sorted(grid.layout.columns(*headed)) if field in grid else []
            if len(found) == len(among) > 1:
                columns[field] = found[sorted(among).index(column)]
        return cls(grid, columns, basis, language)

    def apply(self, row: int, mentions: list[Mention]) -> list[Mention]:
        """The mentions of a row with the relations that these columns give them."""
        applied = []
        for (id_, own), relation in zip(mentions, self._relations(row, len(mentions)), strict=True):
            if own is not PLAIN and relation not in (PLAIN, own):
                relation = self._merged(row, own, relation)
            applied.append(
                (id_, own if relation is PLAIN or (own is not PLAIN and relation == PLAIN) else relation)
            )
        return applied

    def one(self, row: int) -> Relation:
        return self._relations(row, 1)[0]

    def cell_to_mend(self, row: int) -> Cell:
        """The cell that a user would edit if this row's link were in conflict with others."""
        filled = [
            field for field, values in zip(_FIELDS, self._values, strict=True) if values[row] is not None
        ]
        return self.grid.cell(
            row, self.columns[filled[-1]] if filled and filled[-1] != "link_type" else "predecessors"
        )

    def _merged(self, row: int, own: Relation, beside: Relation) -> Relation:
        """What the link's own text says, and what the columns add to it. They must not disagree."""
        if any(a != usual != b and a != b for a, b, usual in zip(own, beside, PLAIN, strict=True)):
            message = "this says one thing of the link, and the text beside it another. Keep one of them."
            self.grid.findings.error(message, self.grid.cell(row, next(iter(self.columns.values()))))
        return Relation(
            beside.type if own.type == PLAIN.type else own.type,
            beside.least if own.least == PLAIN.least else own.least,
            own.most or beside.most,
        )

    def _relations(self, row: int, total: int) -> list[Relation]:
        values = tuple(
            self._as_shown(row, field, column[row])
            for field, column in zip(_FIELDS, self._values, strict=True)
        )
        if total < 2:
            return [self._relation(row, values)] * total
        spread = [
            self._spread(row, field, value, total) for field, value in zip(_FIELDS, values, strict=True)
        ]
        return [self._relation(row, each) for each in zip(*spread, strict=True)]

    def _as_shown(self, row: int, field: str, value: Value) -> Value:
        """Excel stores a lag of 50% as 0.5, and only its format tells it from half a day."""
        if isinstance(value, float) and not value.is_integer():
            number_format = self.grid.book.number_format(self.grid.cell(row, self.columns[field]))
            return f"{text_of(value * 100)}%" if "%" in (number_format or "") else value
        return value

    def _spread(self, row: int, field: str, value: Value, total: int) -> Sequence[Value]:
        parts = re.split(r"[;\n]" if ";" in value else r"[,\n]", value) if isinstance(value, str) else [value]
        if len(parts) not in (1, total):
            message = (
                f"{count(len(parts), 'value')} for {count(total, 'link')}. Give one for all, or one for each."
            )
            self.grid.findings.error(message, self.grid.cell(row, self.columns[field]))
            return [None] * total
        return parts * (total // len(parts))

    def _relation(self, row: int, values: tuple[Value, ...]) -> Relation:
        if values in self._known:
            return self._known[values]
        type_: LinkType = "FS"
        lags: dict[str, Lag] = {}
        is_sound = True
        for field, value in zip(_FIELDS, values, strict=True):
            try:
                if vocabulary.says_nothing(value):
                    continue
                if field == "link_type":
                    type_, lag = self._type(value)
                    if lag:
                        lags["lag"] = read_lag(lag, self._scales["lag"])
                elif field in lags:
                    if read_lag(value, self._scales[field]) not in (Lag(), lags[field]):
                        raise BadValueError("the type beside this has another lag. Keep one of them.")
                else:
                    lags[field] = read_lag(value, self._scales[field])
                    check_range(lags.get("lag", Lag()), lags.get("max_lag"))
            except BadValueError as bad:
                self.grid.findings.error(str(bad), self.grid.cell(row, self.columns[field]))
                is_sound = False
        if not is_sound:
            return PLAIN
        relation = Relation(type_, lags.get("lag", Lag()), lags.get("max_lag"))
        return self._known.setdefault(values, PLAIN if relation == PLAIN else relation)

    def _type(self, value: Value) -> tuple[LinkType, str]:
        if found := split_type(value, self.language):
            return found
        raise BadValueError(f"{quoted(value)} is not a type of link. Write FS, SS, FF or SF.")

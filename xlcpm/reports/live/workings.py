"""The hidden columns in which the live sheet does its sums.

Every formula is made together with its present value, so that a preview shows what Excel would calculate.
A `Formula` also serves for a part of one: a reference or a term, with its value.

None is an array formula, which a running Excel takes only up to 255 characters and never in a merged cell.
SUMPRODUCT and LOOKUP work through ranges without that, as long as no IF has to.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, cast

from xlcpm.common.cells import column_letters
from xlcpm.common.exact import Number, plain
from xlcpm.common.sheets import Content, Formula

HEADER_ROW = 7
TOP = HEADER_ROW + 1
"""The first row of the plan, and of every hidden list."""

_CAPTION_ROW, _SINGLE_ROW, _CHECK_ROW = 1, 2, 3
_MOST_TERMS = 100  # Well within Excel's 255 arguments and 8,192 characters.
_LONGEST_LITERAL = 120  # Excel allows 255 units, of which a letter may take two.


def number(value: Number) -> Formula:
    return Formula(f"{float(value):.15G}", plain(value))


def text(value: str) -> str:
    """A text as a formula spells it."""
    pieces = [value[start : start + _LONGEST_LITERAL] for start in range(0, len(value), _LONGEST_LITERAL)]
    return "&".join('"' + piece.replace('"', '""') + '"' for piece in pieces or [""])


def amount(term: Formula) -> float:
    return cast(float, term.value)


def plus(term: Formula, other: Formula, sign: Literal[1, -1] = 1) -> Formula:
    """
    >>> plus(Formula("A1", 5), number(-2), -1)
    Formula(text='A1+2', value=7)
    """
    if other.text == "0":
        return term
    operator = "+" if (sign > 0) != other.text.startswith("-") else "-"
    return Formula(f"{term.text}{operator}{other.text.lstrip('-')}", amount(term) + sign * amount(other))


@dataclass
class Lane:
    """A column of the sheet."""

    column: int
    cells: dict[int, Content] = field(default_factory=dict)

    def put(self, row: int, content: Content) -> Formula:
        self.cells[row] = content
        return self[row]

    def append(self, content: Content) -> Formula:
        return self.put(TOP + len(self.cells), content)

    def __getitem__(self, row: int) -> Formula:
        content = self.cells[row]
        return Formula(self.address(row), content.value if isinstance(content, Formula) else content)

    def address(self, row: int) -> str:
        return f"${column_letters(self.column)}{row}"

    @property
    def whole(self) -> str:
        """The range from the top to the last cell that has been put."""
        letters = column_letters(self.column)
        return f"${letters}${TOP}:${letters}${max(self.cells, default=TOP)}"


class Workings:
    """Lists run down from `TOP`. Single values and checks run across the rows above, which no plan uses."""

    def __init__(self, first_column: int) -> None:
        self.first_column = first_column
        self._lanes: list[tuple[str, Lane]] = []
        self._singles: list[tuple[str, Content]] = []
        self._checks: list[Formula] = []

    def lane(self, title: str, contents: Iterable[Content] = ()) -> Lane:
        lane = Lane(self.first_column + len(self._lanes), dict(enumerate(contents, TOP)))
        self._lanes.append((title, lane))
        return lane

    def single(self, title: str, content: Content) -> Formula:
        address = self._address(len(self._singles), _SINGLE_ROW)
        self._singles.append((title, content))
        return Formula(address, content.value if isinstance(content, Formula) else content)

    def demand(self, condition: str, otherwise: str) -> None:
        """Has the banner say `otherwise`, a text in formula form, unless the condition is true."""
        check = f'IF(IFERROR({condition},FALSE),"",{otherwise})'
        if self._checks:
            check = f'IF({self._last_check}="",{check},{self._last_check})'
        self._checks.append(Formula(check, ""))

    def complaint(self) -> Formula:
        """The first demand that is not met, or an empty text. Ask for it once all have been made."""
        last = max(row for _, lane in self._lanes for row in lane.cells)
        intact = f"ROWS($A${TOP}:$A${last})={last - HEADER_ROW}"
        found = f'IF({intact},{self._last_check},"Rows of this sheet were inserted or deleted.")'
        found = f'IFERROR({found},"Cells of this sheet were changed.")'
        return self.single("Complaint", Formula(found, ""))

    def extreme(self, function: Literal["MAX", "MIN"], terms: Sequence[Formula]) -> Formula:
        """The greatest or least of any number of terms. Those too many for one formula get cells to share."""
        terms = list(dict.fromkeys(terms))
        if len(terms) == 1:
            return terms[0]
        if len(terms) > _MOST_TERMS:
            parts = (terms[start : start + _MOST_TERMS] for start in range(0, len(terms), _MOST_TERMS))
            return self.extreme(function, [self.aside(self.extreme(function, part)) for part in parts])
        value = (max if function == "MAX" else min)(map(amount, terms))
        return Formula(f"{function}({','.join(term.text for term in terms)})", value)

    def aside(self, term: Content) -> Formula:
        """Gives a term or a value a cell of its own, and refers to that."""
        return self._parts.append(term)

    def cells(self) -> dict[tuple[int, int], Content]:
        """Gives all the hidden cells, by row and column."""
        cells: dict[tuple[int, int], Content] = {}
        for title, lane in self._lanes:
            cells[HEADER_ROW, lane.column] = title
            cells.update(((row, lane.column), content) for row, content in lane.cells.items())
        for column, (title, content) in enumerate(self._singles, self.first_column):
            cells[_CAPTION_ROW, column], cells[_SINGLE_ROW, column] = title, content
        cells.update(((_CHECK_ROW, c), check) for c, check in enumerate(self._checks, self.first_column))
        return cells

    @property
    def _last_check(self) -> str:
        return self._address(len(self._checks) - 1, _CHECK_ROW)

    @cached_property
    def _parts(self) -> Lane:
        return self.lane("Set aside")

    def _address(self, place: int, row: int) -> str:
        return f"${column_letters(self.first_column + place)}${row}"

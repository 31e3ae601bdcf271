"""Finds the formulas of one column in the XML of a worksheet, by search, as parsing is slow."""

from __future__ import annotations

import html
import re
from collections.abc import Iterator
from typing import IO, NamedTuple

from xlcpm.common.cells import column_letters
from xlcpm.hosts.files.formats.scanning import column_number, whole_cells

_ANY_FORMULA = re.compile(rb"[<:]f[\s/>]")
_CELL_WITH_FORMULA = (
    rb' r="(%b)(\d{1,7})"[^<>]*(?<!/)>\s*<(?:\w+:)?f(?=[\s/>])([^<>]*)>([^<]*)'  # Address, attributes, text.
)
_SHARED_NUMBER = re.compile(rb'\bsi="(\d+)"')
_PIECE = re.compile(
    r"""("[^"]*" | '[^']*' | \[[^]]*])  # Texts, and the names of sheets and of tables' columns.
    | (?<![\w.$]) (?: (\$?[A-Z]{1,3})(\$?\d+) | (\$?[A-Z]{1,3}):(\$?[A-Z]{1,3}) | (\$?\d+):(\$?\d+) )
      (?![\w.(!\[])""",
    re.VERBOSE,
)


class _Shared(NamedTuple):
    """A formula that was filled down or across is stored once, in the first of its cells."""

    row: int
    column: int
    text: str

    def template(self, column: int) -> tuple[str, list[int]]:
        """Gives the formula for a column with `{}` for each row that moves, and how far away each lies."""
        distances = []

        def moved(part: str) -> str:
            if part.startswith("$"):
                return part
            if part.isdigit():
                distances.append(int(part) - self.row)
                return "{}"
            return column_letters(max(1, column_number(part) + column - self.column))

        def piece(match: re.Match[str]) -> str:
            between = "" if match[2] else ":"
            return match[1] or between.join(moved(part) for part in match.groups()[1:] if part)

        return _PIECE.sub(piece, self.text.replace("{", "{{").replace("}", "}}")), distances


def find_column_formulas(xml: IO[bytes], column: int) -> dict[int, str]:
    """Gives them by row, each as its own cell shows it."""
    found = {}
    shared: dict[bytes, tuple[str, list[int]]] = {}
    for row, at_column, number, text in _candidates(xml, column):
        if number and text:
            shared[number] = _Shared(row, at_column, text).template(column)
        elif number in shared:
            template, distances = shared[number]
            text = template.format(*[row + distance for distance in distances])
        if text and at_column == column:
            found[row] = "=" + text
    return found


def _candidates(xml: IO[bytes], column: int) -> Iterator[tuple[int, int, bytes, str]]:
    """Gives the row, column, number if shared, and text of the column's formulas and all shared ones."""
    own = column_letters(column).encode()
    first_of_shared = rb'[A-Z]{1,3}(?=\d+"[^<>]*>\s*<[^<>]* ref=")'
    cell = re.compile(_CELL_WITH_FORMULA % (own + b"|" + first_of_shared))
    for chunk in filter(_ANY_FORMULA.search, whole_cells(xml)):
        for letters, row, attributes, text in cell.findall(chunk):
            number = _SHARED_NUMBER.search(attributes)
            formula = html.unescape(text.decode(errors="replace")).strip().replace("_xlfn.", "")
            yield int(row), column_number(letters.decode()), number[1] if number else b"", formula

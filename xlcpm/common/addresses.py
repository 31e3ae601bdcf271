"""Addresses in A1 notation."""

from __future__ import annotations

import re

_PART = re.compile(r"\$?([A-Z]+|\d+)")


def absolute(cells: str) -> str:
    """A cell or a range, as a defined name holds it.

    >>> absolute("A1:$BC20")
    '$A$1:$BC$20'
    """
    return _PART.sub(r"$\1", cells)


def row_and_column(address: str) -> tuple[int, int]:
    """Both count from 1.

    >>> row_and_column("AB7")
    (7, 28)
    """
    letters, digits = _PART.findall(address)
    column = 0
    for letter in letters:
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(digits), column

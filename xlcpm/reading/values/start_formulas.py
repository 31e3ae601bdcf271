"""The formulas in which Gantt templates keep their logic. They are in English, as files store them."""

from __future__ import annotations

import re

from xlcpm.common.cells import column_letters

_CELL = r"[A-Z]{1,3}\d{1,7}"
_DAYS = r"[+-]\d{1,5}"
_LATEST = rf"(?P<cells>{_CELL}|MAX\({_CELL}(?:[,:]{_CELL})*\))(?:{_DAYS})?"
_FOLLOWS = (
    re.compile(rf"\+?{_LATEST}"),
    re.compile(rf"WORKDAY(?:\.INTL)?\({_LATEST},[+-]?\d{{1,5}}(?:,[^()]*)?\)(?:{_DAYS})?"),
)
_PLACE = re.compile(r"([A-Z]+)(\d+)(?::([A-Z]+)(\d+))?")
_LEAST = re.compile(rf"MIN\({_CELL}:{_CELL}\)")
_LONGEST_RANGE = 1000


def followed(formula: str) -> list[tuple[str, int]]:
    """The column letters and row of each cell that a formula follows by some days; none for other formulas.

    >>> followed("=WORKDAY($F$9, 1)"), followed("=MAX(F9:F10,F12)+1"), followed("=F9+G9")
    ([('F', 9)], [('F', 9), ('F', 10), ('F', 12)], [])
    """
    found = next(filter(None, (pattern.fullmatch(_plain(formula)) for pattern in _FOLLOWS)), None)
    cells = []
    for column, first, other, last in _PLACE.findall(found["cells"]) if found else ():
        rows = range(int(first), int(last or first) + 1)
        if other not in ("", column) or len(rows) > _LONGEST_RANGE:
            return []
        cells += [(column, row) for row in rows]
    return cells


def least_of(formula: str, column: int) -> range:
    """The rows of which a formula takes the least value in this column.

    >>> least_of("=MIN(E20:E23)", 5)
    range(20, 24)
    """
    if _LEAST.fullmatch(text := _plain(formula)):
        [(letters, first, other, last)] = _PLACE.findall(text)
        if letters == other == column_letters(column):
            return range(int(first), int(last) + 1)
    return range(0)


def _plain(formula: str) -> str:
    return re.sub(r"[\s$]|^=|_XLFN\.", "", formula.upper())

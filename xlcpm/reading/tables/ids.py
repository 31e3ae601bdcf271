"""The ID of each row, with what Excel has done to it undone."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from datetime import date, time, timedelta

from xlcpm.common.cells import Value
from xlcpm.reading.tables.grid import Grid
from xlcpm.reading.values.findings import BadValueError
from xlcpm.reading.values.text import fault_of, narrow, text_of

_DOTTED = re.compile(r"(\d{1,9})\.(\d{1,9})")
_DECIMALS = re.compile(r"[#,]*0\.(0+)")
_PAIR = re.compile(r"\(? ?(\d+|[A-Za-z](?=\W+[A-Za-z]\b)) ?(?:-+>?|→|,|;) ?(\d+|[A-Za-z]) ?\)?")
_MOST_FORMATS_ASKED = 200


def read_id(value: Value) -> str:
    """The ID in one cell, as text: 3.0 is `3`, and a blank is "". Raises `BadValueError`."""
    if fault := fault_of(value):
        raise BadValueError(fault)
    if isinstance(value, date | time | timedelta):
        raise BadValueError(
            f"Excel has turned this ID into a date or time ({text_of(value)}). "
            "Format the column as text and type it again."
        )
    return text_of(value)


def event_pair(id_: str) -> tuple[str, str] | None:
    """The two events of an activity that is called `1-2` or `(1, 2)`."""
    found = _PAIR.fullmatch(narrow(id_))
    return (found[1], found[2]) if found else None


def as_formatted(value: float, number_format: str | None) -> str | None:
    """The number with the zeros that its format puts at its end, if the format fixes its decimals."""
    decimals = _DECIMALS.fullmatch(number_format or "")
    shown = f"{value:.{len(decimals[1])}f}" if decimals else None
    return shown if shown and float(shown) == value else None


def read_codes(grid: Grid, field: str) -> tuple[list[str], set[str]]:
    """A column of IDs or WBS codes, and those among them that had lost a final zero: 1.10 stored as 1.1."""
    values = grid.values(field)
    codes = grid.texts(field)
    for row, value in enumerate(values):
        if type(value) not in (str, float) and value is not None:
            with grid.findings.at(grid.cell(row, field)):
                read_id(value)
    if all(code.endswith(".0") and code[:-2].isdecimal() for code in codes if code):
        return [code[:-2] for code in codes], set()
    restored = set()
    for row, code in list(_lost_zeros(grid, field, codes)):
        grid.findings.warn(
            f"Excel stores this as {codes[row]}, and it is read as {code}. "
            "Format the column as text to keep it so.",
            grid.cell(row, field),
            kind="IDs that have lost a zero",
        )
        codes[row] = code
        restored.add(code)
    return codes, restored


def _lost_zeros(grid: Grid, field: str, codes: list[str]) -> Iterator[tuple[int, str]]:
    dotted = [
        (row, parts) for row, code in enumerate(codes) if "." in code and (parts := _DOTTED.fullmatch(code))
    ]
    values, times = grid.values(field), Counter(codes) if dotted else {}
    typed = _typed_in_links(grid) if any(isinstance(values[row], float) for row, _ in dotted) else set()
    last: dict[str, str] = {}
    asked = 0
    for row, parts in dotted:
        value, code, (whole, part) = values[row], parts[0], parts.groups()
        is_doubtful = isinstance(value, float) or times[code] > 1
        before = last.get(whole, "")
        following = str(int(before) + 1).zfill(len(before)) if before else part
        meant = f"{whole}.{following}" if following.rstrip("0") == part and is_doubtful else code
        if meant == code and isinstance(value, float):
            if times[code] > 1 and (asked := asked + 1) <= _MOST_FORMATS_ASKED:
                meant = as_formatted(value, grid.book.number_format(grid.cell(row, field))) or code
            elif f"{code}0" in typed and code not in typed:
                meant = f"{code}0"
        if meant != code and meant not in times:
            yield row, meant
        last[whole] = meant.partition(".")[2]


def _typed_in_links(grid: Grid) -> set[str]:
    """The dotted numbers in those cells of links that Excel has left as text."""
    cells = (value for field in ("predecessors", "successors") for value in grid.values(field))
    return {found[0] for cell in cells if isinstance(cell, str) for found in _DOTTED.finditer(cell)}


def row_numbers(grid: Grid) -> list[str]:
    """IDs for a table without any: the rows counted from the header, as Smartsheet and MS Project show them.

    The sheet's own row numbers are taken instead where they link fewer rows to themselves or to nothing.
    """
    links = [
        (number, int(digits))
        for field in ("predecessors", "successors")
        for number, text in zip(grid.numbers, grid.texts(field), strict=True)
        for digits in re.findall(r"(?:^|[,;])\s*(\d{1,7})", text)
        if int(digits)
    ]
    rows = set(grid.numbers)

    def misfits(offset: int) -> int:
        return sum(other + offset == own or other + offset not in rows for own, other in links)

    # MS Project gives the number 0 to a first row that sums up the whole project.
    outlines = (list(map(text_of, grid.peek(column))) for column in grid.layout.columns("wbs", "level"))
    is_from_zero = any(codes[:1] == ["0"] and codes.count("0") == 1 for codes in outlines)
    offset = min((grid.layout.bottom + is_from_zero, 0), key=misfits)
    first = grid.numbers[0] if grid.numbers else 0
    grid.findings.warn(
        f"there is no ID column, so links are read as row numbers, with row {first} as number "
        f"{first - offset}.",
        grid.layout.corner,
    )
    return [str(number - offset) for number in grid.numbers]

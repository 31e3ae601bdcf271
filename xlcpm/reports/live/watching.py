"""The demands that headers, side tables and sheets stay as they were read."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice

from xlcpm.common.cells import column_letters, quote_sheet
from xlcpm.common.sheets import Formula
from xlcpm.model import Project
from xlcpm.reports.live.ranges import Ranges, count, counting, same
from xlcpm.reports.live.workings import Workings, text

_WHOLE_SHEET = "$A:$Z"
_MOST_TEXTS = 500


def freeze(source: Ranges, columns: Iterable[int], workings: Workings, otherwise: str) -> None:
    """Demands that these columns hold what they hold now, in the same order, and nothing more.

    The copies have no header, or a live sheet that the user has renamed would be read as one more table.
    """
    for column in columns:
        values = source.values(column)
        copy = [None, *values[1:]] if source.table.headers else values
        was = workings.lane(f"Copy of {source.table.sheet}, column {column_letters(column)}", copy)
        alike = len(values) - (copy[0] != values[0])
        equal = f"SUMPRODUCT(--{same(values)(source.range(column), was.whole)})={alike}"
        workings.demand("AND({},{}={})".format(equal, *source.filled(column)), text(otherwise))


def keep_texts(source: Ranges, cells: Iterable[tuple[int, int]], workings: Workings, otherwise: str) -> None:
    """Demands that those of these cells that hold a text keep it. Each is a row and a column."""
    texts = (cell for cell in cells if isinstance(source.value(*cell), str))
    kept = []
    for cell in islice(texts, _MOST_TEXTS):
        value = source.value(*cell)
        equal = same([value])(source.cell(*cell), workings.aside(value).text)
        kept.append(workings.aside(Formula(f"1*{equal}", 1)))
    if kept:
        workings.demand(f"{workings.extreme('MIN', kept).text}=1", text(otherwise))


def watch_headers(source: Ranges, workings: Workings, shares_rows: bool = False) -> None:
    """A header that is new or changed may give any column a meaning, or another unit.

    A table that `shares_rows` has the cells of another beside its header.
    """
    table = source.table
    rows = range(table.header_row + 1 - table.header_height, table.header_row + 1)
    columns = (
        sorted(set(table.columns.values()))
        if shares_rows
        else range(1, max(len(source.row(n)) for n in rows) + 1)
    )
    message = f"The headers on {table.sheet} were changed."
    workings.demand(f"AND({','.join(map(source.row_is_as_full, rows))})", text(message))
    keep_texts(source, ((row, column) for row in rows for column in columns), workings, message)


def watch_side_tables(project: Project, main: Ranges, workings: Workings) -> None:
    """Links, settings and calendars are built into the formulas, so any change to them is one too many."""
    book, tables = main.book, project.other_tables.values()
    for table in tables:
        source = Ranges(book, table)
        if table.headers:
            watch_headers(source, workings, shares_rows=table.sheet == main.table.sheet)
        freeze(source, sorted(set(table.columns.values())), workings, f"The sheet {table.sheet} was changed.")
    for name, *_ in book.sheets:
        if name == main.table.sheet or name not in project.side_sheets:
            continue
        if any(table.sheet == name for table in tables):
            workings.demand(_exists(name), text(f"The sheet {name} was renamed."))
        else:
            filled = count(value for row in book.rows(name) for value in row[:26])
            cells = f"{quote_sheet(name)}!{_WHOLE_SHEET}"
            workings.demand(f"{counting(cells)}={filled}", text(f"The sheet {name} was changed."))
    absent = {name.lower() for name in project.side_sheets} - {sheet.name.lower() for sheet in book.sheets}
    _demand_no_new_sheet([name.capitalize() for name in sorted(absent)], workings)


def _demand_no_new_sheet(names: Iterable[str], workings: Workings) -> None:
    lane = workings.lane("Added sheets", (Formula(f'IF({_exists(x)},{text(x)},"")', "") for x in names))
    added = f'LOOKUP(2,1/({lane.whole}<>""),{lane.whole})'
    workings.demand(f"SUMPRODUCT(LEN({lane.whole}))=0", f'"A sheet "&{added}&" was added."')


def _exists(sheet: str) -> str:
    """Unlike a reference, this goes by the name, and does not follow a sheet that is given another."""
    address = text("'" + sheet.replace("'", "''") + "'!A1")
    return f"IFERROR(ISREF(INDIRECT({address})),FALSE)"

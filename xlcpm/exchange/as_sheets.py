"""How the imported tables look in a workbook. They are the user's own sheets, to be edited."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date, datetime
from functools import cache

from xlcpm.common.fitting import column_width, wrapped_rows
from xlcpm.common.sheets import Column, Constant, Page, Row, Sheet, Style
from xlcpm.exchange.foreign import STORED_HEADERS
from xlcpm.reports import style

_DATE_AND_TIME = f"{style.DATE_FORMAT} hh:mm"
_HEADER_HEIGHT = 21
_WIDEST_UPRIGHT, _WIDEST_PAGE = 100, 200
"""In characters."""
_FORMATS = {
    **dict.fromkeys(
        ("ID", "Name", "Predecessor", "Successor", "Calendar", "Hours", "Resources", "Resource"), "@"
    ),
    **dict.fromkeys(("Cost", "Actual cost", "Baseline cost"), "#,##0.00"),
    "% Complete": "0%",
}
"""In any other format than `@` Excel would turn an ID such as 1.10 into a number."""
_NUMBERS = (
    "Outline level",
    "Duration",
    "Lag",
    "Levelling delay",
    "Remaining",
    "Baseline duration",
    "Capacity",
)


def number_format(header: str) -> str | None:
    return _FORMATS.get(header)


def table_sheet(name: str, table: Sequence[Sequence[Constant]]) -> Sheet:
    """The formats belong to whole columns too, so that new rows have them."""
    headers, body = [str(header) for header in table[0]], table[1:]
    columns = [_column(header, [row[place] for row in body]) for place, header in enumerate(headers)]
    looks = [column.style or Style() for column in columns]

    @cache
    def styles(types: tuple[type, ...], indent: int, is_summary: bool) -> list[Style]:
        dated: dict[type, str] = {date: style.DATE_FORMAT, datetime: _DATE_AND_TIME}
        return [
            look._replace(
                number_format=dated.get(kind, look.number_format),
                indent=look.indent + indent * (header == "Name"),
                bold=is_summary,
                fill=style.PALE_GREY if is_summary else None,
            )
            for header, look, kind in zip(headers, looks, types, strict=True)
        ]

    heads = [style.HEADER._replace(align=look.align, indent=look.indent, wrap=False) for look in looks]
    rows = [Row(headers, heads, _HEADER_HEIGHT)]
    for values in body:
        cells = dict(zip(headers, values, strict=True))
        level = cells.get("Outline level")
        indent = min(level - 1, style.MOST_INDENT - 1) if isinstance(level, int) else 0
        rows.append(Row(values, styles(tuple(map(type, values)), indent, cells.get("Duration", 0) is None)))
    for place, column in enumerate(columns):
        if looks[place].wrap:
            _make_room(rows, place, column.width or 0)
    width, is_outline = sum(column.width or 0 for column in columns), "Name" in headers
    page = Page(
        landscape=width > _WIDEST_UPRIGHT,
        pages_wide=int(width // _WIDEST_PAGE) + 1,
        title_rows=(1, 1),
        title_columns=(1, 1) if is_outline else None,
    )
    return Sheet(name, rows, columns, None, freeze="C2" if is_outline else "A2", page=page, gridlines=True)


def _make_room(rows: list[Row], place: int, width: float) -> None:
    """Makes each row as tall as its wrapped text in that column. Not every program does so itself."""
    looks = [row.styles[place] or Style() for row in rows]
    texts = [row.values[place] for row in rows]
    for row, height in wrapped_rows(texts, width, [k.indent for k in looks], [k.bold for k in looks]):
        rows[row] = rows[row]._replace(height=max(height, rows[row].height or 0))


def _column(header: str, values: Sequence[Constant]) -> Column:
    code, is_number = number_format(header), header in _NUMBERS
    is_number |= code not in (None, "@")
    if header != "Value" and any(isinstance(value, date) for value in values):
        code = _DATE_AND_TIME if any(isinstance(value, datetime) for value in values) else style.DATE_FORMAT
    look = Style(
        number_format=code,
        align="right" if is_number else "left",
        indent=1,
        wrap=header in ("Name", "Resources"),
        vertical="top",
        color=style.MUTED if header in (*STORED_HEADERS, "Meaning") else None,
    )
    width = column_width(
        [header, *map(_shown, set(values))], least=8, most=100 if header == "Meaning" else 50
    )
    return Column(width + (7 if header == "Name" else 2), look)


def _shown(value: Constant) -> str:
    """Gives a text about as wide as the value."""
    if isinstance(value, date):
        return "Wed 30 Sep 2027 00:00" if isinstance(value, datetime) else "Wed 30 Sep 2027"
    return f"{value:,.2f}" if isinstance(value, int | float) else str(value or "")

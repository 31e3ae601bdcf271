"""Finds the table on a sheet called Risks, which has estimates but is no task list."""

from __future__ import annotations

from xlcpm.common.cells import Rows
from xlcpm.reading.tables.headers import EXACT, Header
from xlcpm.reading.tables.layout import Layout, likely_header_rows, row_headers
from xlcpm.reading.values import vocabulary
from xlcpm.reading.values.text import words


def find_risk_table(sheet: str, rows: Rows) -> Layout | None:
    """The first row of headers that has a Chance and no links."""
    for number in likely_header_rows(rows):
        headers = {column: _as_of_a_risk(header) for column, header in row_headers(rows[number - 1]).items()}
        layout = Layout(sheet, rows, number, number, headers)
        if "chance" in layout.fields and len(headers) > 1 and not layout.has_links:
            return layout
    return None


def _as_of_a_risk(header: Header) -> Header:
    """The estimates and the cost are headed as in a task list."""
    field = vocabulary.meaning("risk_headers", " ".join(words(header.text.split("(")[0])))
    return header._replace(field=field, rank=EXACT) if field else header

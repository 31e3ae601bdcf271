"""The text of an XER file: a header, tables (`%T`) with their fields (`%F`) and rows (`%R`), and `%E`."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime

from xlcpm.common.exact import Number
from xlcpm.exchange.entries import Entry, decimal
from xlcpm.exchange.flaws import EXPORT_AGAIN, PlanFileError, damaged

XerValue = str | Number | datetime | None

CODE_PAGE = "cp1252"
_CONTROLS = re.compile(r"[\x00-\x1f\x7f]+")


class XerTables:
    """A table is split into its fields only when it is asked for, as most of them are never needed."""

    def __init__(self, data: bytes, encoding: str | None = None) -> None:
        self._fields: dict[str, list[str]] = {}
        self._lines: dict[str, list[str]] = {}
        table = ""
        for line in re.split(r"\r?\n(?=%[TFRE])", _decode(data, encoding).replace("\0", "")):
            mark, rest = line[:2], line[3:]
            if mark == "%E":
                return
            if mark == "%T":
                table = rest.strip()
            elif mark == "%F":
                self._fields[table] = rest.split()
            elif mark == "%R":
                self._lines.setdefault(table, []).append(rest)
        raise PlanFileError(f"is cut short: it lacks the line that ends an XER file. {EXPORT_AGAIN}")

    def rows(self, table: str) -> list[Entry]:
        fields, lines = self._fields.get(table, ()), self._lines.get(table, ())
        if lines and not fields:
            raise damaged(f"its table {table} names no fields")
        cells = (line.replace('""', '"').split("\t") for line in lines)
        return [Entry(table, dict(zip(fields, row, strict=False))) for row in cells]

    def by(self, table: str, key: str) -> dict[str, Entry]:
        return {row[key]: row for row in self.rows(table)}

    def grouped(self, table: str, key: str) -> dict[str, list[Entry]]:
        groups: dict[str, list[Entry]] = {}
        for row in self.rows(table):
            groups.setdefault(row[key], []).append(row)
        return groups


def _decode(data: bytes, encoding: str | None) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    try:
        return data.decode(encoding or "utf-8", "replace" if encoding else "strict")
    except UnicodeDecodeError:
        return data.decode(CODE_PAGE, "replace")
    except LookupError:
        raise PlanFileError(f'cannot be read as "{encoding}". Name an encoding such as cp1251.') from None


def storable(text: str) -> str:
    r"""The text as a field can hold it: on one line, and in the letters of the code page.

    >>> storable("Café\tЖ\r\n2")
    'Café ? 2'
    """
    return _CONTROLS.sub(" ", text).encode(CODE_PAGE, "replace").decode(CODE_PAGE)


def xer_bytes(
    header: Sequence[str], tables: Iterable[tuple[str, str, Sequence[Mapping[str, XerValue]]]]
) -> bytes:
    """Each table comes with its fields, parted by spaces. Every row gets a cell for each of them."""
    lines = ["\t".join(header)]
    for name, listed, rows in tables:
        fields = listed.split()
        if rows:
            lines += [f"%T\t{name}", "\t".join(["%F", *fields])]
            lines += ("\t".join(["%R", *(_cell(row.get(field)) for field in fields)]) for row in rows)
    return "\r\n".join([*lines, "%E", ""]).encode(CODE_PAGE)


def _cell(value: XerValue) -> str:
    if value is None:
        return ""
    if isinstance(value, datetime):
        return value.isoformat(" ", "minutes")
    return storable(value).replace('"', '""') if isinstance(value, str) else decimal(value)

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
_OTHER_ALPHABETS = ("cp1251", "cp1253", "cp1255", "cp1256", "cp874", "gb18030", "big5hkscs", "cp932", "cp949")
_SAMPLE_NAMES = 300
_CONTROLS = re.compile(r"[\x00-\x1f\x7f]+")


class XerTables:
    """A table is split into its fields only when it is asked for, as most of them are never needed."""

    def __init__(self, data: bytes, encoding: str | None = None) -> None:
        self._fields: dict[str, list[str]] = {}
        self._lines: dict[str, list[str]] = {}
        self.encoding, table = encoding or _encoding_of(data), ""
        for line in re.split(r"\r?\n(?=%[TFRE])", _decode(data, self.encoding).replace("\0", "")):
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

    def rows(self, table: str, most: int | None = None) -> list[Entry]:
        fields, lines = self._fields.get(table, ()), self._lines.get(table, [])[:most]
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


def other_code_page(data: bytes, tables: XerTables) -> str | None:
    """P6 writes in its computer's code page. This guesses one where the names are no Western words."""

    def names(source: XerTables) -> str:
        return " ".join(task["task_name"] for task in source.rows("TASK", most=_SAMPLE_NAMES))

    letters = "".join(filter(str.isalpha, names(tables)))
    if tables.encoding != CODE_PAGE or 2 * len(letters.encode("ascii", "ignore")) >= len(letters):
        return None
    import chardet

    as_stored = names(XerTables(data, "latin-1")).encode("latin-1")
    return chardet.detect(as_stored, include_encodings=_OTHER_ALPHABETS)["encoding"]


def _encoding_of(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return CODE_PAGE
    return "utf-8"


def _decode(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding, "replace")
    except (LookupError, UnicodeError):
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

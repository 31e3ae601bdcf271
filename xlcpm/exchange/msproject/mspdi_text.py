"""The XML of MS Project's files: parsing it safely into records, and writing it."""

from __future__ import annotations

import io
import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from fractions import Fraction
from typing import TypeAlias

from lxml import etree

from xlcpm.common.exact import Number, exact
from xlcpm.exchange.entries import Entry, decimal
from xlcpm.exchange.flaws import EXPORT_AGAIN, PlanFileError

NAMESPACE = "http://schemas.microsoft.com/project"

XmlValue: TypeAlias = "str | Number | datetime | XmlFields | None"
XmlFields: TypeAlias = "Sequence[tuple[str, XmlValue]]"
"""The children of an element, in order. One whose value is None is left out."""

_UNUSED = ("TimephasedData", "ExtendedAttribute", "OutlineCode")
_DEEPEST = 12
_DURATION = re.compile(
    r"-?P(?:(\d{1,5})D)?T?(?:(\d{1,7}(?:\.\d{1,20})?)H)?(?:(\d{1,7})M)?(?:(\d{1,7}(?:\.\d{1,20})?)S)?"
)
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def parse_project(data: bytes) -> Entry:
    """Each element becomes a record as it ends, and is then dropped: a whole tree would be far larger."""
    events = etree.iterparse(io.BytesIO(data), ("start", "end"), resolve_entities=False, no_network=True)
    path: list[tuple[dict[str, str], dict[str, list[Entry]]]] = [({}, {})]
    try:
        for event, element in events:
            if event == "start":
                if len(path) > _DEEPEST or (len(path) == 1 and element.getroottree().docinfo.doctype):
                    raise PlanFileError(f"is not XML as MS Project writes it. {EXPORT_AGAIN}")
                if element.tag.endswith("APIBusinessObjects"):
                    raise PlanFileError("is P6's own XML, which is not read. In P6, export the plan as XER.")
                path.append(({}, {}))
                continue
            name, (fields, parts) = element.tag.rpartition("}")[2], path.pop()
            if not (fields or parts):
                path[-1][0][name] = element.text or ""
            elif name not in _UNUSED:
                path[-1][1].setdefault(name, []).append(Entry(name, fields, parts))
            element.clear()
    except etree.XMLSyntaxError as error:
        raise PlanFileError(f"is damaged or cut short, at line {error.lineno}. {EXPORT_AGAIN}") from None
    return next(iter(path[0][1].get("Project", ())), Entry("Project", {}))


def duration_of(entry: Entry, field: str) -> Number:
    """The minutes in a duration such as `PT7H30M0S`. MS Project keeps them to a tenth."""
    found = _DURATION.fullmatch(entry[field] or "PT")
    if not found:
        raise entry.fault(field, "a duration")
    days, hours, minutes, seconds = (Fraction(part) if part else 0 for part in found.groups())
    total = (24 * days + hours) * 60 + minutes + Fraction(seconds, 60)
    return 0 if entry[field].startswith("-") else exact(round(total, 1))


def as_duration(minutes: Number) -> str:
    whole, seconds = divmod(round(60 * minutes), 60)
    return f"PT{whole // 60}H{whole % 60}M{seconds}S"


def project_bytes(fields: XmlFields) -> bytes:
    root = etree.Element(f"{{{NAMESPACE}}}Project", nsmap={None: NAMESPACE})  # type: ignore[dict-item]
    _fill(root, fields)
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, standalone=True, pretty_print=True)


def _fill(parent: etree._Element, fields: Iterable[tuple[str, XmlValue]]) -> None:
    for name, value in fields:
        if value is None:
            continue
        element = etree.SubElement(parent, f"{{{NAMESPACE}}}{name}")
        if isinstance(value, str):
            element.text = _NOT_IN_XML.sub(" ", value)
        elif isinstance(value, datetime):
            element.text = value.isoformat(timespec="seconds")
        elif isinstance(value, int | Fraction):
            element.text = decimal(value)
        else:
            _fill(element, value)

"""The XML of workbook files: safe parsing, small edits, and text that stays text."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import IO, TypeAlias

from lxml import etree

from xlcpm.hosts.files.faults import DamagedError
from xlcpm.hosts.files.sizes import CELL_TEXT

Element: TypeAlias = etree._Element

DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"

_NOT_IN_XML = r"\x00-\x08\x0b-\x1f\ufffe\uffff"
_NEEDS_CODE = re.compile(rf"[{_NOT_IN_XML}]|_(?=x[0-9A-Fa-f]{{4}}[_{_NOT_IN_XML}])")
_CODE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_CODES_IN_ATTRIBUTES = str.maketrans({'"': "&quot;", "\n": "&#10;", "\t": "&#9;"})
_UNPRINTABLE = re.compile(rf"[{_NOT_IN_XML}\ud800-\udfff]")


def parse(data: bytes | str) -> Element:
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)
    root = etree.fromstring(data, parser)
    _refuse_document_type(root)
    return root


def stream(xml: IO[bytes], *tags: str) -> Iterator[Element]:
    """Gives the elements with those tags, as each ends. An element is forgotten once it has been seen."""
    events = etree.iterparse(
        xml, tag=tags, resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
    )
    for number, (_, element) in enumerate(events):
        if number == 0:
            _refuse_document_type(element)
        yield element
        element.clear()
        if (earlier := element.getprevious()) is not None:
            element.getparent().remove(earlier)


def _refuse_document_type(element: Element) -> None:
    """No workbook has one, and without one its XML can name no other file."""
    if element.getroottree().docinfo.internalDTD is not None:
        raise DamagedError


def serialise(root: Element) -> bytes:
    return (DECLARATION + etree.tostring(root, encoding="unicode")).encode()


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def children(parent: Element, *path: str) -> Iterator[Element]:
    """Gives the elements at a path of names, in whatever namespace."""
    return parent.iterfind("/".join("{*}" + name for name in path))


def child(parent: Element, *path: str) -> Element | None:
    return next(children(parent, *path), None)


def entries(parent: Element, name: str) -> Iterator[Element]:
    """Gives the items of a list. Of one that also has a form for some other program, it gives Excel's."""
    for entry in children(parent, name, "*"):
        plain = child(entry, "Fallback", "*")
        yield entry if plain is None else plain


def add(parent: Element, name: str, /, **attributes: str) -> Element:
    """Appends an element of the parent's namespace."""
    return etree.SubElement(parent, parent.tag.removesuffix(local_name(parent)) + name, attributes)


def ensure(parent: Element, name: str, order: Sequence[str]) -> Element:
    """Gives the child of that name. If there is none, it is made where the schema's `order` wants it."""
    if (found := child(parent, name)) is not None:
        return found
    earlier = order[: order.index(name)]
    place = max((index + 1 for index, other in enumerate(parent) if local_name(other) in earlier), default=0)
    parent.insert(place, made := add(parent, name))
    return made


def is_on(element: Element | None, attribute: str) -> bool:
    return element is not None and element.get(attribute) in ("1", "true")


def whole(element: Element, attribute: str) -> int:
    """Reads an attribute that holds a number or is left out for 0."""
    try:
        return int(element.get(attribute, 0))
    except ValueError as error:
        raise DamagedError from error


def escape(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def quoted(text: str) -> str:
    """Gives a text as the value of an attribute, with its quotes."""
    return '"' + escape(printable(text)).translate(_CODES_IN_ATTRIBUTES) + '"'


def encode_text(text: str) -> str:
    r"""Gives a text as Excel stores it: cut to a cell's length, with codes for what XML cannot hold.

    >>> encode_text("a\x07 _x0041_")
    'a_x0007_ _x005F_x0041_'
    """
    if not text.isascii() or len(text) > CELL_TEXT:
        units = text.encode("utf-16-le", "surrogatepass")
        text = units[: 2 * CELL_TEXT].decode("utf-16-le", "replace")
    return _NEEDS_CODE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def decode_text(text: str) -> str:
    return _CODE.sub(lambda match: chr(int(match[1], 16)), text)


def printable(text: str) -> str:
    """Gives a text for the places that know no codes, such as a chart's title."""
    return _UNPRINTABLE.sub(" ", text)

"""The zip of a workbook, as parts and the relationships between them.

Edits are kept beside the original. A part that nobody edits is written out as the bytes that it was.
"""

from __future__ import annotations

import io
import itertools
import posixpath
import zipfile
from collections.abc import Iterable, Iterator
from typing import IO, NamedTuple
from urllib.parse import unquote

from xlcpm.hosts.files import sizes
from xlcpm.hosts.files.faults import DamagedError, EncryptedError
from xlcpm.hosts.files.markup import RELATIONSHIPS, Element, add, children, parse, serialise

ROOT = ""
"""This stands for the package itself, as the source of relationships."""

_EMPTY_ZIP = b"PK\x05\x06" + bytes(18)
_CONTENT_TYPES = "[Content_Types].xml"
_NO_TYPES = (
    '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
    '<Default Extension="xml" ContentType="application/xml"/></Types>'
)
_NO_RELATIONSHIPS = '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"/>'
_COMPRESSION = 2  # A third of the default's time, for a file a fifth larger.
_ENCRYPTED_FLAG = 1


class Relationship(NamedTuple):
    id: str
    kind: str
    """This is the last word of its type, such as `worksheet`."""
    part: str


class Package:
    """Part names have no leading slash, and their case does not count."""

    def __init__(self, data: bytes = _EMPTY_ZIP) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        entries = self._zip.infolist()
        most = min(sizes.UNPACKED_BYTES, max(sizes.TREE_BYTES, sizes.PACKING_RATIO * len(data)))
        sizes.check_size(sum(entry.file_size for entry in entries), most, "it unpacks to")
        if any(entry.flag_bits & _ENCRYPTED_FLAG for entry in entries):
            raise EncryptedError
        self._original = {_key(entry.filename): entry for entry in entries}
        self._streams: dict[str, tuple[str, Iterable[bytes]]] = {}
        self._trees: dict[str, tuple[str, Element]] = {}

    def __contains__(self, part: str) -> bool:
        return any(_key(part) in parts for parts in (self._original, self._streams, self._trees))

    def open(self, part: str, most: int = sizes.SHEET_BYTES) -> IO[bytes]:
        """Opens the part as it was in the file. The stream ends at the size that the zip declares."""
        if (entry := self._original.get(_key(part))) is None:
            raise DamagedError
        sizes.check_size(entry.file_size, most, f"its part {part} unpacks to")
        return self._zip.open(entry)

    def read(self, part: str, most: int = sizes.SHEET_BYTES) -> bytes:
        with self.open(part, most) as stream:
            return b"".join(_chunks(stream))

    def xml(self, part: str) -> Element:
        """Gives the part's tree, to look at."""
        edited = self._trees.get(_key(part))
        return edited[1] if edited else parse(self.read(part, sizes.TREE_BYTES))

    def edit(self, part: str, blank: str = "") -> Element:
        """Gives the part's tree, to change. A part that is missing starts as `blank`."""
        if _key(part) not in self._trees:
            tree = self.xml(part) if part in self else parse(blank)
            self._trees[_key(part)] = (self._supersede(part), tree)
        return self._trees[_key(part)][1]

    def put(self, part: str, content_type: str, chunks: Iterable[bytes]) -> None:
        """Adds or replaces a part. The chunks are drawn on only when the package is written."""
        self._streams[_key(part)] = (self._supersede(part), chunks)
        self.set_content_type(part, content_type)

    def free_name(self, pattern: str) -> str:
        """Gives the first name that is not taken, with a number in place of the pattern's `{}`."""
        return next(name for name in map(pattern.format, itertools.count(1)) if name not in self)

    def content_type(self, part: str) -> str | None:
        override = _override(self.xml(_CONTENT_TYPES), part)
        return None if override is None else override.get("ContentType")

    def set_content_type(self, part: str, content_type: str) -> None:
        types = self.edit(_CONTENT_TYPES, _NO_TYPES)
        if (override := _override(types, part)) is None:
            override = add(types, "Override", PartName="/" + part)
        override.set("ContentType", content_type)

    def relationships(self, source: str) -> list[Relationship]:
        """Lists those that lead to other parts, and not out of the file."""
        if _relationships_part(source) not in self:
            return []
        return [
            Relationship(link.get("Id", ""), link.get("Type", "").rpartition("/")[2], _target(source, link))
            for link in self.xml(_relationships_part(source))
            if link.get("TargetMode") != "External"
        ]

    def related(self, source: str, kind: str) -> str | None:
        parts = (link.part for link in self.relationships(source) if link.kind == kind)
        return next((part for part in parts if part in self), None)

    def relate(self, source: str, kind: str, part: str) -> str:
        """Adds a relationship, and gives its ID."""
        links = self.edit(_relationships_part(source), _NO_RELATIONSHIPS)
        taken = {link.get("Id") for link in links}
        link_id = next(name for name in map("rId{}".format, itertools.count(1)) if name not in taken)
        add(links, "Relationship", Id=link_id, Type=f"{RELATIONSHIPS}/{kind}", Target=_relative(source, part))
        return link_id

    def hand_over_relationships(self, source: str, heir: str) -> None:
        """Gives all of a part's relationships, with their IDs, to a part that has none."""
        if _relationships_part(source) not in self:
            return
        links = self.edit(_relationships_part(heir), _NO_RELATIONSHIPS)
        for link in list(self.xml(_relationships_part(source))):
            if link.get("TargetMode") != "External":
                link.set("Target", _relative(heir, _target(source, link)))
            links.append(link)
        self._remove(_relationships_part(source))

    def unrelate(self, source: str, kind: str | None = None) -> None:
        """Drops a part's relationships of one kind, or all, and the parts that only they led to."""
        if _relationships_part(source) not in self:
            return
        before = self._reachable()
        if kind is None:
            self._remove(_relationships_part(source))
        else:
            links = self.edit(_relationships_part(source))
            links[:] = [link for link in links if not link.get("Type", "").endswith("/" + kind)]
        for orphan in before - self._reachable():
            self._remove(orphan)
            self._remove(_relationships_part(orphan))

    def write(self, archive: zipfile.ZipFile) -> None:
        """Writes every part, once only. The same parts always give the same bytes."""
        archive.compression, archive.compresslevel = zipfile.ZIP_DEFLATED, _COMPRESSION
        for name, chunks in self._contents():
            with archive.open(name, "w") as stream:
                for chunk in chunks:
                    stream.write(chunk)
            archive.getinfo(name).create_system = 0

    def _contents(self) -> Iterator[tuple[str, Iterable[bytes]]]:
        yield _CONTENT_TYPES, [serialise(self.edit(_CONTENT_TYPES))]
        for entry in self._original.values():
            if not entry.is_dir():
                with self._zip.open(entry) as stream:
                    yield entry.filename, _chunks(stream)
        yield from self._streams.values()
        # Last, because the styles grow while the rows are drawn.
        for key, (name, tree) in self._trees.items():
            if key != _key(_CONTENT_TYPES):
                yield name, [serialise(tree)]

    def _supersede(self, part: str) -> str:
        """Drops the original of a part, and gives its name as the file spelled it."""
        entry = self._original.pop(_key(part), None)
        return entry.filename if entry else part

    def _reachable(self) -> set[str]:
        found, waiting = {ROOT}, [ROOT]
        while waiting:
            fresh = {_key(link.part) for link in self.relationships(waiting.pop())} - found
            found |= fresh
            waiting += fresh
        return found

    def _remove(self, part: str) -> None:
        for parts in (self._original, self._streams, self._trees):
            parts.pop(_key(part), None)
        types = self.edit(_CONTENT_TYPES)
        if (override := _override(types, part)) is not None:
            types.remove(override)


def _chunks(stream: IO[bytes]) -> Iterator[bytes]:
    """Read at one go, a part would be unpacked whole before it is cut to its declared size."""
    while chunk := stream.read(sizes.MEGABYTE):
        yield chunk


def _key(part: str) -> str:
    return unquote(part).replace("\\", "/").lstrip("/").lower()


def _relationships_part(source: str) -> str:
    folder, name = posixpath.split(source)
    return posixpath.join(folder, "_rels", name + ".rels")


def _relative(source: str, part: str) -> str:
    return posixpath.relpath("/" + part, "/" + posixpath.dirname(source))


def _target(source: str, link: Element) -> str:
    target = link.get("Target", "").replace("\\", "/")
    return posixpath.normpath(posixpath.join("/", posixpath.dirname(source), target)).lstrip("/")


def _override(types: Element, part: str) -> Element | None:
    return next((o for o in children(types, "Override") if _key(o.get("PartName", "")) == _key(part)), None)

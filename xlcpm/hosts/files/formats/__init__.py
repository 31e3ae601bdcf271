"""One reader for each file format, chosen by what the file holds and not by its name."""

from __future__ import annotations

from pathlib import Path

from xlcpm.exchange import recognise
from xlcpm.hosts.files.faults import DamagedError, EncryptedError, FileError, NotAWorkbookError
from xlcpm.hosts.files.formats.delimited import TextSource
from xlcpm.hosts.files.formats.ods import OdsSource
from xlcpm.hosts.files.formats.source import Source
from xlcpm.hosts.files.formats.xlsb import XlsbSource
from xlcpm.hosts.files.formats.xlsx import XlsxSource
from xlcpm.hosts.files.markup import local_name
from xlcpm.hosts.files.package import ROOT, Package

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_BARE_XLS = (b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00", b"\x09\x08")
_PLAN_SUFFIXES = {".xer": "Primavera P6", ".mpp": "MS Project"}
_ENCRYPTED_STREAM = "EncryptedPackage".encode("utf-16-le")


def open_source(data: bytes, path: Path, encoding: str | None, project: str | None = None) -> Source:
    if plan_format := recognise(data):
        from xlcpm.hosts.files.formats.imported import ImportedSource

        return ImportedSource(data, plan_format, project, encoding)
    if path.suffix.lower() in _PLAN_SUFFIXES:
        raise FileError(
            f"is no {path.suffix} file as {_PLAN_SUFFIXES[path.suffix.lower()]} writes it. Export it again."
        )
    if data.startswith(_ZIP):
        return _open_zip(data)
    if data.startswith((_COMPOUND_FILE, *_BARE_XLS)):
        if _ENCRYPTED_STREAM in data:
            raise EncryptedError
        from xlcpm.hosts.files.formats.xls import XlsSource

        return XlsSource(data)
    return TextSource(data, path, encoding)


def _open_zip(data: bytes) -> Source:
    package = Package(data)
    if "META-INF/manifest.xml" in package:
        return OdsSource(package)
    main = package.related(ROOT, "officeDocument")
    if main is None:
        raise DamagedError if "xl/styles.xml" in package else NotAWorkbookError
    if main.lower().endswith(".bin"):
        return XlsbSource(package)
    if local_name(package.xml(main)) != "workbook":
        raise NotAWorkbookError
    return XlsxSource(package, data)

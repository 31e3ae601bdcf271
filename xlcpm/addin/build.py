"""Makes the .xlam from the shim and from an add-in that ships with xlwings."""

from __future__ import annotations

import io
import re
import struct
import zipfile
from importlib import metadata
from pathlib import Path
from tempfile import TemporaryDirectory

from xlcpm.addin import configuration, launcher, shim
from xlcpm.common.bundled import bundled
from xlcpm.common.errors import InputError

_BASE = "quickstart_addin_ribbon.xlam"
_VBA_PART = "xl/vbaProject.bin"
_RIBBON_PART = "customUI/customUI.xml"
_PROJECT = b"xlcpm"
_RELATIONSHIPS = "http://schemas.openxmlformats.org/package/2006/relationships"
_IMAGE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/image"


def build(out: Path) -> Path:
    """Writes an add-in whose buttons run this Python. `out` is a file, or a folder for `xlcpm.xlam`."""
    from xlcpm.hosts.files import write_new

    if out.is_dir():
        out /= "xlcpm.xlam"
    if out.suffix.lower() != ".xlam":
        raise InputError(f"An add-in's name must end in .xlam, as in {out.with_suffix('.xlam').name}.")
    # An earlier build may be replaced, but nobody else's add-in.
    return write_new(out, addin_bytes(), overwrite="XLCPM_VERSION" in configuration.stored(out))


def xlwings_file(name: str) -> Path:
    """Found without importing xlwings, which on Windows would set its exit handler."""
    path = Path(str(metadata.distribution("xlwings").locate_file(f"xlwings/{name}")))
    if not path.is_file():
        raise InputError(f'xlwings lacks its file {name}. Run "pip install --force-reinstall xlwings".')
    return path


def addin_bytes() -> bytes:
    """The same Python and the same versions always give the same bytes."""
    parts = _with_our_modules(xlwings_file(_BASE))
    parts[_VBA_PART] = _renamed(parts[_VBA_PART])
    _edit(parts, "xl/workbook.xml", "_myaddin.conf", "xlcpm.conf")
    _edit(parts, "xl/workbook.xml", "<mc:AlternateContent.*</mc:AlternateContent>", "")
    _edit(
        parts,
        configuration.SHEET_PART,
        "<cols>.*</sheetData>",
        configuration.sheet_data(configuration.current()),
    )
    _edit(parts, "docProps/core.xml", "<dc:title />", "<dc:title>xlcpm</dc:title>")
    _add_ribbon(parts)

    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, data in parts.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def _with_our_modules(base: Path) -> dict[str, bytes]:
    from pyopenvba import ExcelFile, VBAModuleKind

    with TemporaryDirectory() as folder:
        emptied, filled = Path(folder, "emptied.xlam"), Path(folder, "filled.xlam")
        # A module that is deleted and added again before a save keeps its old kind.
        with ExcelFile(base) as file:
            adapted = launcher.adapt(file.get_module("xlwings"))
            file.vba_project().delete_module("xlwings")
            file.vba_project().delete_module("RibbonMyAddin")
            file.save(emptied)
        with ExcelFile(emptied) as file:
            project = file.vba_project()
            project.add_module("xlwings", _crlf(adapted), kind=VBAModuleKind.other)
            for name, source in shim.modules().items():
                project.add_module(name, _crlf(source))
            file.save(filled)
        with zipfile.ZipFile(filled) as archive:
            return {name: archive.read(name) for name in archive.namelist()}


def _crlf(source: str) -> str:
    return source.replace("\n", "\r\n")


def _renamed(project: bytes) -> bytes:
    """pyOpenVBA cannot rename a project. The name stands in two streams: MS-OVBA 2.3.1 and 2.3.4.2."""
    from pyopenvba.cfb import CFB
    from pyopenvba.vba import compress, decompress

    def record(name: bytes) -> bytes:
        return struct.pack("<HI", 0x0004, len(name)) + name

    storage = CFB.from_bytes(project)
    directory = decompress(storage.get_stream_in_storage("VBA", "dir"))
    storage.write_stream_in_storage(
        "VBA", "dir", compress(directory.replace(record(b"MyAddin"), record(_PROJECT)))
    )
    # The last section only places the editor's windows, and pyOpenVBA leaves a stray empty line in it.
    properties = storage.get_stream("PROJECT").partition(b"\r\n[Workspace]")[0]
    storage.write_stream("PROJECT", properties.replace(b'Name="MyAddin"', b'Name="%s"' % _PROJECT))
    return bytes(storage.to_bytes())


def _edit(parts: dict[str, bytes], name: str, pattern: str, new: str) -> None:
    text, found = re.subn(pattern, lambda _: new, parts[name].decode(), count=1)
    launcher.expect(found == 1, pattern)
    parts[name] = text.encode()


def _add_ribbon(parts: dict[str, bytes]) -> None:
    parts[_RIBBON_PART] = shim.ribbon()
    # xlwings' file announces a later kind of ribbon than this one is: MS-OI29500 3.4.1.3 and 3.4.1.4.
    _edit(parts, "_rels/.rels", "2007/relationships/ui/", "2006/relationships/ui/")

    links = ""
    for icon in sorted(bundled("vba_shim").glob("icons/*.png")):
        parts[f"customUI/images/{icon.name}"] = icon.read_bytes()
        links += f'<Relationship Id="{icon.stem}" Type="{_IMAGE}" Target="images/{icon.name}"/>'
    parts["customUI/_rels/customUI.xml.rels"] = (
        f'<Relationships xmlns="{_RELATIONSHIPS}">{links}</Relationships>'.encode()
    )
    _edit(parts, "[Content_Types].xml", "(?=<Default )", '<Default Extension="png" ContentType="image/png"/>')

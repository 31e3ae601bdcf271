"""VBA's statements for files, which pyOpenVBA's interpreter lacks, carried out on real files."""

import re
from pathlib import Path

from pyopenvba.interpreter._values import VBAInt, error

from tests.support.excel.shells import from_drive
from xlcpm.hosts.excel import system

_AS_CALLS = {
    r"Kill (.*)": r"FileKill \1",
    r"Open (.*) For (Input|Output|Binary) As #(\w+)": r'FileOpen \1, "\2", \3',
    r"Line Input #(\w+), (\w+)": r"\2 = FileLine(\1)",
    r"Put #(\w+), , (\w+)": r"FilePutBytes \1, \2",
    r"Close #(\w+)": r"FileClose \1",
}
_BAD_NAME, _NOT_FOUND, _DENIED = 52, 53, 70


def as_calls(source):
    """The VBA, with each statement for files turned into a call of one of `Files.functions`."""
    # A String would be written in the system's code page. Only a Byte array keeps the UTF-16 of a text.
    assert all(f"Dim {name}() As Byte" in source for name in re.findall(r"Put #\w+, , (\w+)", source))
    for statement, call in _AS_CALLS.items():
        source = re.sub(rf"(?m)^ *{statement}$", call, source.replace("\r\n", "\n"))
    return source


def in_code_page(text):
    """On Windows, VBA's own functions for files and the environment know only the system's letters."""
    return text.encode("cp1252", "replace").decode("cp1252") if system.on_windows() else text


def reachable(name):
    """The file that Excel means by a name. On a Mac, one outside its sandbox needs the user's leave."""
    if in_code_page(name) != name:
        raise error(_BAD_NAME)
    if system.on_windows():
        return from_drive(name)
    path = Path(name.removeprefix("Macintosh HD").replace(":", "/"))
    if not path.is_relative_to(system.mac_sandbox()):
        raise error(_DENIED)
    return path


class Files:
    def __init__(self):
        self.open = {}

    def functions(self):
        return {
            "freefile": lambda: VBAInt(max(self.open, default=0) + 1, "Integer"),
            "getattr": self._attributes,
            "filekill": lambda name: _existing(name).unlink(),
            "fileopen": self._open,
            "eof": lambda number: not self.open[number].peek(1),
            "fileline": lambda number: self.open[number].readline().decode().rstrip("\n"),
            "fileputbytes": lambda number, text: self.open[number].write(text.encode("utf-16-le")),
            "fileclose": lambda number: self.open.pop(number).close(),
        }

    def _attributes(self, name):
        return VBAInt(16 if _existing(name).is_dir() else 0, "Long")

    def _open(self, name, mode, number):
        if mode == "Input":
            self.open[number] = _existing(name).open("rb")
            return
        try:
            reachable(name).touch()
            # Binary writes over the start of a file, and leaves the rest.
            self.open[number] = reachable(name).open("wb" if mode == "Output" else "r+b")
        except OSError:
            raise error(_DENIED) from None


def _existing(name):
    if not reachable(name).exists():
        raise error(_NOT_FOUND)
    return reachable(name)

"""Starts Python with the very command that the installed add-in would hand to the shell.

The command is no copy of ours: pyOpenVBA's interpreter runs the add-in's macros up to the moment at which
they start Python. An add-in from another release is thus tried as it is.
"""

from __future__ import annotations

import locale
import os
import re
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NoReturn

from xlcpm.addin import install
from xlcpm.addin.shim import PROBE, READY
from xlcpm.hosts.excel import system

_PATIENCE_SECONDS = 120
_OF_A_RUNNING_EXCEL = {
    "Application.Caller": "Empty",
    "Application.Hwnd": "0",
    "Application.Path": '"Microsoft Excel.app"',
}
# It has no files and no DLLs, and cannot read a comment that follows a directive.
_BEYOND_THE_INTERPRETER = re.compile(r"(?m)^ *(?:Kill |Private Declare ).*|^( *#.*?) '.*")


class _Started(Exception):
    """Stops the macros as they start Python, and carries the command."""


def failure(addin: Path) -> str:
    """What the shell or Python says if a button cannot start; empty if it can."""
    with TemporaryDirectory(prefix="xlcpm-", ignore_cleanup_errors=True) as folder:
        try:
            said = run(command_text(addin, folder))
        except Exception as error:  # A damaged add-in can fail the interpreter in any way.
            return f"{type(error).__name__}: {error}"
        # The command sends Python's standard error to a file in that folder.
        said += b"".join(path.read_bytes() for path in Path(folder).glob("*.log"))
    text = said.decode(locale.getencoding(), "replace").strip()
    return "" if READY in text.splitlines() else text or "Python ends without a word"


def run(command: str) -> bytes:
    """Gives the shell's own complaints. On a Mac the command goes to the background, and is waited for."""
    line = command if system.on_windows() else ["/bin/sh", "-c", f"{command}\nwait"]
    return subprocess.run(line, input=b"", capture_output=True, timeout=_PATIENCE_SECONDS).stderr


def command_text(addin: Path, log_folder: str) -> str:
    try:
        _loaded(addin, log_folder).run("Rehearse", PROBE)
    except _Started as started:
        return str(started)
    raise ValueError("the add-in's macros start no Python")


def _loaded(addin: Path, log_folder: str) -> Any:
    from pyopenvba import ExcelFile
    from pyopenvba.apps.excel import ExcelApplication
    from pyopenvba.interpreter._objects import VBAObject
    from pyopenvba.interpreter._preprocess import strip_directives

    class ScriptHost(VBAObject):  # type: ignore[misc]
        """Stands for both of Windows' objects that the macros make: its shell and its file system."""

        def vba_get(self, name: str, args: Any = (), named: Any = None) -> object:
            if name == "Run":
                raise _Started(args[0])
            return {"FileExists": True, "ExpandEnvironmentStrings": log_folder}[name]

    excel = ExcelApplication()
    excel.open_workbook(addin)
    constants = {"Mac": system.on_mac(), "Win32": system.on_windows(), "Win64": system.on_windows()}
    with ExcelFile(addin) as file:
        for name, kind in (("XlcpmCommon", "standard"), ("XlcpmRibbon", "standard"), ("xlwings", "class")):
            source = _BEYOND_THE_INTERPRETER.sub(r"\1", file.get_module(name).replace("\r\n", "\n"))
            for member, value in _OF_A_RUNNING_EXCEL.items():
                source = source.replace(member, value)
            excel.add_module(strip_directives(source, constants=constants), name=name, kind=kind)
    # The interpreter has none of VBA's functions that reach outside Excel.
    excel.interpreter._intrinsics = excel.interpreter._intrinsics | {
        "environ": lambda _, args, __: log_folder if args[0] in ("Temp", "HOME") else os.getenv(args[0], ""),
        "getattr": lambda *_: 0,
        "macscript": lambda *_: "",
        "createobject": lambda *_: ScriptHost(),
        "applescripttask": lambda _, args, __: _run_script(name=args[0], parameters=args[2]),
    }
    return excel


def _run_script(name: str, parameters: str) -> NoReturn:
    """Works out the one line of the installed AppleScript that joins the pieces of the command."""
    script = install.mac_script_path().with_name(name).read_text("utf-8").replace("¬\n", "")
    [(names, joined)] = re.findall(r"set {(.*?)} to .*\s*set ShellCommand to (.*)", script)
    given = dict(zip(names.split(", "), parameters.split("|"), strict=False))
    pieces = re.findall(r'"((?:\\.|[^"\\])*)"|(\w+)', joined)
    raise _Started("".join(given[word] if word else text.replace('\\"', '"') for text, word in pieces))

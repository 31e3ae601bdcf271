"""Adapts xlwings' VBA, which starts Python, so that no workbook has a say in what it starts."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from xlcpm.common.errors import InputError

PYTHON_FLAGS = ("-E", "-P")
"""They keep the working folder, which may be the workbook's, and PYTHONPATH off the import path."""

MAC_SCRIPT = "xlcpm.applescript"
"""Our copy of xlwings' script. Under its own name, removing it would break the user's other add-ins."""

_FLAGS = " ".join(PYTHON_FLAGS)
_PREPARE_PATH = r'import xlwings.utils;xlwings.utils.prepare_sys_path(\""" & PYTHONPATH & "\"");'
_REINSTALL = 'Run ""xlcpm addin install"" in a terminal, and restart Excel.'


class Patch(NamedTuple):
    old: str
    new: str
    times: int = 1


_PATCHES = (
    # The module becomes a class, whose members no cell or shape can call: =RunPython("...") would work in
    # any workbook. A class may not have public constants or declarations.
    Patch('Attribute VB_Name = "xlwings"\n', ""),
    Patch("Public Const ", "Private Const ", 2),
    Patch("    Declare ", "    Private Declare ", 5),
    Patch("Private Sub CleanUp()", "Public Sub CleanUp()"),
    Patch('PROJECT_NAME As String = "myaddin"', 'PROJECT_NAME As String = "xlcpm"'),
    # Windows looks for a program without a path in the working folder first.
    Patch('Run("cmd.exe /C "', 'Run(Environ("SystemRoot") & "\\System32\\cmd.exe /C "'),
    Patch('PYTHON_WIN = "cmd.exe "', 'PYTHON_WIN = Environ("SystemRoot") & "\\System32\\cmd.exe "', 2),
    # VBA's own functions garble the letters of a path that are not in the system's language.
    Patch(
        "If FileExists(PYTHON_WIN)", 'If CreateObject("Scripting.FileSystemObject").FileExists(PYTHON_WIN)'
    ),
    Patch('Environ("Temp")', 'WScript.ExpandEnvironmentStrings("%Temp%")'),
    # With -B, every click would compile anew what the installer has left uncompiled.
    Patch('" -B -c ', f'" {_FLAGS} -c ', 2),
    # prepare_sys_path takes the empty PYTHONPATH setting for a folder, and so puts the working folder back.
    # The space before it goes too, as Python before 3.14 refuses code that begins with one.
    Patch(f'-c ""{_PREPARE_PATH} ', '-c ""'),
    Patch(_PREPARE_PATH, ""),
    # The script hands the interpreter's path to a shell without quotes.
    Patch(
        "PythonInterpreter = ToPosixPath(PYTHON_MAC)",
        f"""PythonInterpreter = "'" & Replace(PYTHON_MAC, "'", "'\\''") & "' {_FLAGS}\"""",
    ),
    Patch('"xlwings-" & XLWINGS_VERSION & ".applescript"', f'"{MAC_SCRIPT}"'),
    # The shim's GiveUp ends the click, which a mere message would leave waiting for Python.
    Patch(
        'MsgBox "Could not find Interpreter!", vbCritical',
        f'GiveUp "The Python behind the CPM tab is gone. {_REINSTALL}"',
    ),
    Patch(
        "MsgBox \"To enable RunPython, please run 'xlwings runpython install' in a terminal once "
        'and try again.", vbCritical',
        f'GiveUp "The script that starts Python is missing. {_REINSTALL}"',
    ),
)

_SCRIPT_PATCHES = (
    Patch(
        """import xlwings.utils;xlwings.utils.prepare_sys_path('" & PYTHONPATH & "');""", "import xlwings;"
    ),
    Patch(" -B ", " "),
)
_GET_CONFIG = re.compile(
    r"(?ms)^(Function GetConfig\(configKey As String, Optional default .*?\n).*?^End Function"
)


def adapt(source: str) -> str:
    """Raises InputError if any text that it must change is not as it was in xlwings 0.37.8."""
    source = _patched(source.replace("\r\n", "\n"), _PATCHES)

    # xlwings would take its settings from the active workbook, or from a file beside it.
    source, found = _GET_CONFIG.subn(
        r"\1    GetConfig = AddInSetting(configKey, default)\nEnd Function", source
    )
    expect(found == 1, "Function GetConfig")

    # It would also run that workbook's sheets named *.py, and put its name and path in a command line.
    expect("ActiveWorkbook" in source, "ActiveWorkbook")
    return source.replace("ActiveWorkbook", "ThisWorkbook")


def adapt_script(script: bytes) -> bytes:
    """The same for the AppleScript through which Excel on a Mac starts Python."""
    return _patched(script.decode("latin-1"), _SCRIPT_PATCHES).encode("latin-1")


def _patched(source: str, patches: Iterable[Patch]) -> str:
    for patch in patches:
        expect(source.count(patch.old) == patch.times, patch.old)
        source = source.replace(patch.old, patch.new)
    return source


def expect(holds: bool, text: str) -> None:
    if not holds:
        raise InputError(
            f"Cannot build the add-in safely: this xlwings has changed at `{text.strip()}`. "
            'Run "pip install xlwings==0.37.8", or upgrade xlcpm.'
        )

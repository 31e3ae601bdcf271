"""A Windows or Mac desktop on which the installed add-in is loaded, and whose buttons can be clicked."""

import importlib.util
import re
import subprocess
import sys
import traceback
import warnings
import zipfile
from datetime import datetime, timedelta
from functools import cache
from pathlib import Path
from unittest import mock
from xml.etree import ElementTree

import pytest
import xlwings
from pyopenvba.apps.excel import ExcelApplication, SheetView
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter._objects import VBAObject, member, method
from pyopenvba.interpreter._parse import parse_module
from pyopenvba.interpreter._preprocess import strip_directives
from pyopenvba.interpreter._runtime import ModuleRuntime
from pyopenvba.interpreter._values import EMPTY, VBAArray, VBADate, VBAInt, error

from tests.support.excel import bridges, files, model, pipe, shells
from xlcpm.addin import install, shim
from xlcpm.hosts.excel import system

# Stands where Python would, so that a real shell says which words Python would get.
_RECORDER = """#!/bin/sh\nprintf '%s\\0' "$@" > "$0.words"\n"""


@cache
def vba_modules(addin: bytes):
    """Read back by oletools, which shares no code with what wrote them."""
    with warnings.catch_warnings(action="ignore"):
        from oletools.olevba import VBA_Parser

    found = VBA_Parser("xlcpm.xlam", data=addin).extract_macros()
    return {Path(name).stem: code for _, _, name, code in found}


@cache
def _parsed(name, source, mac):
    source = re.sub(r"(?m)^(\s*#.*?) '.*", r"\1", source)  # It cannot read a comment after a directive.
    constants = {"Mac": mac, "MAC_OFFICE_VERSION": 16 if mac else 0, "Win32": not mac, "Win64": not mac}
    source = strip_directives(source, constants=constants)
    source = re.sub(r"(?m)^\s*Private Declare .*", "", files.as_calls(source))  # It has no DLLs.
    return parse_module(source, name=name, kind="class" if name == "xlwings" else "standard")


def ribbon(addin: Path):
    with zipfile.ZipFile(addin) as archive:
        return ElementTree.fromstring(archive.read("customUI/customUI.xml"))


@cache
def formulas_on_windows():
    """The module of the formulas as it is where xlwings' decorators do their work."""
    _, udfs, _ = bridges.windows_modules()
    spec = importlib.util.find_spec("xlcpm.addin.formulas")
    module = importlib.util.module_from_spec(spec)
    with mock.patch.multiple(xlwings, func=udfs.xlfunc, arg=udfs.xlarg, ret=udfs.xlret):
        spec.loader.exec_module(module)
    return module


class Control(VBAObject):
    def __init__(self, tag):
        self.tag = tag

    @member
    def Tag(self):
        return self.tag


class Shell(VBAObject):
    def __init__(self, desktop):
        self.desktop = desktop

    @method
    def Run(self, command, window, wait):
        if self.desktop.blocks_python:
            raise error(70, "Permission denied")
        assert wait and not window
        return VBAInt(self.desktop.run_as_windows(self.ExpandEnvironmentStrings(command)), "Long")

    @method
    def ExpandEnvironmentStrings(self, text):
        return shells.expand(text, self.desktop.environment)

    @method
    def Popup(self, text, seconds, title, kind):
        self.desktop.alerts.append((text, True))


class FileSystem(VBAObject):
    @method
    def FileExists(self, name):
        return shells.from_drive(name).is_file()


class FormulaServer(VBAObject):
    """What xlwings' DLL connects VBA to."""

    def __init__(self, desktop):
        self.desktop = desktop

    @method
    def CallUDF(self, *arguments):
        _, _, server = bridges.windows_modules()
        with mock.patch.object(server, "FromVariant", lambda value: value):
            result = server.XLPython().CallUDF(*(bridges.to_com(one, self.desktop) for one in arguments))
        self.desktop.returned = result
        return EMPTY


class Desktop:
    def __init__(self, monkeypatch, real_python=False):
        """Loads the add-in from where `install` has put it.

        A click's code runs in the test's own process, where it can be watched, unless `real_python` is set.
        """
        self.real_python = real_python
        self.commands = []
        self.now = datetime(2027, 3, 1, 9, 30)
        temporary = Path.home().with_name("Zoë O'Brien & Temp")
        temporary.mkdir(exist_ok=True)
        self.environment = {
            "SystemRoot": shells.WINDOWS_FOLDER,
            "Temp": shells.on_drive(temporary),
            "HOME": str(system.mac_sandbox()),
        }
        self.mac = system.on_mac()
        self.calls, self.alerts, self.launches, self._background = [], [], [], []
        self.blocks_python = False
        self.excel = ExcelApplication()
        self.app = self.excel.application
        self.app.questions, self.app.answers, self.app.statuses, self.app.timers = [], [], [], []
        self.app.file_dialogs = []
        self.path = install.addin_path()
        self.addin = self.app._this_workbook = self.excel.open_workbook(self.path)
        self.app.workbooks_.remove(self.addin)
        with zipfile.ZipFile(self.path) as archive:
            self.addin.shown = b'<workbookView visibility="hidden"' not in archive.read("xl/workbook.xml")
        self.python = self.addin.sheets_[0].vba_get("Range", ["B2" if self.mac else "B1"])
        if not self.mac:
            self.python.vba_set("Value", shells.on_drive(self.python.vba_get("Value")))
        elif not real_python:
            recorder = temporary / "python"
            recorder.write_text(_RECORDER)
            recorder.chmod(0o755)
            self.python.vba_set("Value", str(recorder))
        self._load_vba()
        monkeypatch.setattr(sys, "argv", [])
        (bridges.connect_mac if self.mac else bridges.connect_windows)(self, monkeypatch)

    def _load_vba(self):
        vba = self.excel.interpreter
        for name, source in vba_modules(self.path.read_bytes()).items():
            if name.startswith("Xlcpm") or name == "xlwings":
                vba.modules[name.lower()] = ModuleRuntime(_parsed(name, source, self.mac), vba)
        supplied = files.Files().functions() | {
            "now": lambda: VBADate.from_datetime(self.now),
            "environ": lambda name: files.in_code_page(self.environment[name]),
            "createobject": {
                "WScript.Shell": Shell(self),
                "Scripting.FileSystemObject": FileSystem(),
            }.__getitem__,
            "macscript": _mac_script,
            "applescripttask": self._apple_script,
        }
        vba._intrinsics = vba._intrinsics | {
            name: lambda vba, args, named, function=function: function(*args)
            for name, function in supplied.items()
        }

    def _apple_script(self, name, handler, parameters):
        script = install.mac_script_path().with_name(name)
        if not script.is_file():
            raise error(5)
        self.commands.append(shells.script_command(script, handler, parameters))
        self._background.append(self.commands[-1])
        return ""

    def run_as_windows(self, command):
        self.commands.append(command)
        return shells.run_as_windows(command, self.environment, Path.cwd(), self.start)

    def _let_python_run(self):
        """On a Mac, Excel answers nobody until the macro that has started Python has ended."""
        while self._background:
            command = self._background.pop()
            if self.real_python:
                with pipe.serving(self) as options:
                    shells.run_as_mac(command, **options)
            else:
                shells.run_as_mac(command)
                python = self.python.vba_get("Value")
                words = Path(f"{python}.words").read_text().split("\0")[:-1]
                self.start(shells.Launch(python, words, Path("/"), system.mac_sandbox() / "xlwings.log"))

    def start(self, launch):
        """Gives Python's exit status."""
        self.launches.append(launch)
        if self.real_python:
            with pipe.serving(self) as options:
                done = shells.start_for_real(launch, stdout=subprocess.PIPE, **options)
            self.printed = done.stdout.decode()
            return done.returncode
        code, *arguments = launch.words[launch.words.index("-c") + 1 :]
        sys.argv[:] = ["-c", *arguments]
        try:
            exec(code, {})
        except (Exception, SystemExit) as error:
            launch.error_file.write_text(str(error) if type(error) is SystemExit else traceback.format_exc())
            return 1
        return 0

    def run_from_outside(self, macro, *arguments):
        self.calls.append("Run")
        book, _, name = macro.rpartition("!")
        assert book == f"'{self.addin.name}'"
        assert all(isinstance(argument, str) for argument in arguments)
        try:
            reply = self.excel.run(name, *arguments)
        except VBARuntimeError as unhandled:
            pytest.fail(f"Excel would open its debugger: {unhandled}")
        self._let_python_run()
        # No source says how much of an answer an Apple event carries, so this one carries little.
        return reply[:255] if self.mac and reply else reply

    def open(self, path):
        return model.load(self.app, path)

    def click(self, label, times=1):
        found = [
            item for item in ribbon(self.path).iter() if item.get("label") == label and item.get("onAction")
        ]
        # A template in the New menu may have the name of a command.
        [button] = [item for item in found if not item.get("tag").startswith(shim.NEW)] or found
        self.alerts.clear()
        for _ in range(times):
            self.excel.run(button.get("onAction"), Control(button.get("tag")))
        self._let_python_run()

    def wait(self, seconds):
        """Lets the time pass, in which Excel runs each macro that falls due."""
        end = self.now + timedelta(seconds=seconds)
        while self.app.timers and (timer := min(self.app.timers))[0] <= end:
            self.app.timers.remove(timer)
            self.now, macro = timer
            self.run_from_outside(macro)
        self.now = end

    def sheet(self, name) -> SheetView:
        return self.excel.sheet(name)

    @property
    def boxes(self):
        """The messages that VBA itself has shown."""
        return [prompt for _, prompt, _, _ in self.excel.dialogs]

    def call(self, function, *arguments, caller=None):
        """What a formula's wrapper returns, as rows. An argument is a value or an object of the model."""
        self.returned = None
        self.app.caller = caller or self.app.active_book.active_sheet.vba_get("Range", ["Z99"])
        if not self.mac:
            formulas = formulas_on_windows()
            entry = {"module": formulas, "filetime": None}
            bridges.windows_modules()[1].udf_modules[formulas.__name__] = entry
            self.excel.interpreter._intrinsics["server"] = lambda *_: FormulaServer(self)
            self.excel.add_module(
                "Function XLPy()\nSet XLPy = Server()\nEnd Function", name="xlwings", kind="class"
            )
        failure = self.excel.run(function, *map(_to_vba, arguments))
        self.app.caller = model.NO_CALLER
        self._load_vba()
        result = self.returned if failure is None else failure
        if not isinstance(result, list):
            return [[result]]
        return result if isinstance(result[0], list) else [result]

    def spill(self, cell, formula):
        """Calculates a formula such as =CPM_ES(Plan!A1:C9,"A",46447), and writes its result."""
        function, inside = re.fullmatch(r"=(CPM_\w+)\((.*)\)", formula).groups()
        arguments = [self.app.evaluate_text(text) if text else model.MISSING for text in inside.split(",")]
        for r, row in enumerate(self.call(function, *arguments, caller=cell), 1):
            for c, value in enumerate(row, 1):
                cell.vba_get("Cells", [r, c]).vba_set(
                    "Value", f"'{value}" if value and isinstance(value, str) else value
                )


def _mac_script(script):
    if found := re.fullmatch(r'set mac_path to POSIX file "([^"]*)" as string', script):
        return "Macintosh HD" + found[1].replace("/", ":")
    return re.fullmatch(r'return POSIX path of \("([^"]*)"\) as string', script)[1]


def _to_vba(value):
    if not isinstance(value, list):
        return value
    array = VBAArray([(1, len(value)), (1, len(value[0]))])
    for r, row in enumerate(value, 1):
        for c, item in enumerate(row, 1):
            array.set([r, c], item)
    return array

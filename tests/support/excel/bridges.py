"""Loads xlwings' real engines for Windows and macOS, and stands in for COM and Apple events beneath them."""

import atexit
import ctypes
import importlib
import sys
from functools import cache
from types import SimpleNamespace
from unittest import mock

import xlwings
from pyopenvba.apps.excel import Range
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter._objects import VBAObject
from pyopenvba.interpreter._values import EMPTY, MISSING, VBAArray, VBADate, VBAErrorValue

from tests.support.excel.pipe import Remote

PYWIN32 = [
    *["pythoncom", "pywintypes", "win32api", "win32con", "win32event", "win32gui", "win32process"],
    *["win32timezone", "win32com", "win32com.client", "win32com.server", "win32com.server.dispatcher"],
    *["win32com.server.policy", "win32com.server.util"],
]
RANGE_IID = "{00020846-0000-0000-C000-000000000046}"
COM_ERROR_BASE, COM_MISSING = -2146828288, -2147352572


class ComError(Exception):
    pass


def _import_with(stubs, *names):
    """The stand-ins are gone afterwards, so that no other test takes this machine for another."""
    sys.modules.update(stubs)
    try:
        modules = [importlib.import_module(f"xlwings.{name}") for name in names]
    finally:
        for name in stubs:
            del sys.modules[name]
    atexit.unregister(modules[0].cleanup)
    return modules


@cache
def windows_modules():
    """`_xlwindows`, `udfs` and `com_server`."""
    import datetime

    stubs = {name: mock.MagicMock(__file__=name) for name in PYWIN32}
    stubs["pywintypes"] = SimpleNamespace(TimeType=datetime.datetime, com_error=ComError, IID=str)
    stubs["win32timezone"].TimeZoneInfo.utc = lambda: datetime.UTC
    stubs["win32con"] = SimpleNamespace(
        MB_OK=0, MB_OKCANCEL=1, MB_YESNOCANCEL=3, MB_YESNO=4, MB_ICONWARNING=48, MB_ICONINFORMATION=64
    )
    stubs["win32com.client"].Dispatch = lambda thing: thing
    dlls = {name: mock.MagicMock() for name in ("oledll", "windll", "PyDLL")}
    with mock.patch.multiple(ctypes, create=True, **dlls):
        return _import_with(stubs, "_xlwindows", "udfs", "com_server")


def formula_server():
    """xlwings' own `serve`, in a Windows that tells it to quit as soon as it listens."""
    server = windows_modules()[2]
    server.win32com.server.policy.DefaultPolicy = object
    server.win32event.MsgWaitForMultipleObjects.return_value = server.win32event.WAIT_OBJECT_0
    return server.serve


class Keywords:
    @cache  # noqa: B019
    def __getattr__(self, name):
        return mock.NonCallableMock(name=name)


KEYWORDS = Keywords()


@cache
def mac_module():
    stubs = {name: mock.MagicMock() for name in ("aem", "appscript", "appscript.reference", "osax", "psutil")}
    stubs["appscript"].k = KEYWORDS
    return _import_with(stubs, "_xlmac")[0]


def _grid(array):
    (top, bottom), (left, right) = array.bounds
    return [[array.get([r, c]) for c in range(left, right + 1)] for r in range(top, bottom + 1)]


def to_com(value, desktop):
    """A VBA value as pywin32 hands it to Python."""
    if isinstance(value, VBAObject | Remote):
        return Com(value, desktop)
    if isinstance(value, VBAArray):
        items = _grid(value) if value.dimensions == 2 else value.elements()
        return tuple(to_com(item, desktop) for item in items)
    if isinstance(value, list):
        return tuple(to_com(item, desktop) for item in value)
    if isinstance(value, VBAErrorValue):
        return COM_ERROR_BASE + value.number
    if isinstance(value, VBADate):
        return value.to_datetime()
    return COM_MISSING if value is MISSING else None if value is EMPTY else value


class Com:
    """An object of the model as pywin32 shows it. Only the listed members may be used."""

    PROPERTIES = frozenset(
        {"Application", "Workbooks", "Worksheets", "Worksheet", "Parent", "Hwnd", "Name", "FullName"}
        | {"Value", "Row", "Column", "Rows", "Columns", "Count"}
    )
    METHODS = frozenset({"Range", "Close", "Calculate"})

    def __init__(self, thing, desktop):
        self.__dict__.update(_thing=thing, _desktop=desktop)

    def _get(self, name, *args, **named):
        self._desktop.calls.append(name)
        args = [arg._thing if isinstance(arg, Com) else arg for arg in args]
        try:
            return to_com(self._thing.vba_get(name, args, named), self._desktop)
        except VBARuntimeError as error:
            raise ComError(str(error)) from error

    @property
    def _oleobj_(self):
        attributes = SimpleNamespace(iid=RANGE_IID if isinstance(self._thing, Range) else None)
        return SimpleNamespace(GetTypeInfo=lambda: SimpleNamespace(GetTypeAttr=lambda: attributes))

    def __getattr__(self, name):
        if name in self.METHODS:
            return lambda *args, **named: self._get(name, *args, **named)
        assert name in self.PROPERTIES, f"the tests do not know {name}"
        return self._get(name)

    def __setattr__(self, name, value):
        self._desktop.calls.append(name)
        if name == "Formula2":
            self._desktop.spill(self._thing, value)
        else:
            assert name == "StatusBar", f"the tests do not know {name}"
            self._thing.vba_set(name, value)

    def __call__(self, key):
        if key == self._desktop.addin.name:  # Workbooks knows an add-in by name, but does not list it.
            return Com(self._desktop.addin, self._desktop)
        return self._get("Item", key)

    def __iter__(self):
        return (Com(item, self._desktop) for item in self._thing.vba_iterate())

    def Run(self, macro, *args):
        return self._desktop.run_from_outside(macro, *args)


def connect_windows(desktop, monkeypatch):
    engine, _, _ = windows_modules()
    app = Com(desktop.app, desktop)

    def message_box(hwnd, text, title, style):
        desktop.alerts.append((text, style == 48))
        return 1

    monkeypatch.setattr(engine, "get_xl_app_from_hwnd", {4242: app}.__getitem__)
    monkeypatch.setattr(engine, "get_excel_hwnds", lambda: [4242])
    monkeypatch.setattr(engine, "win32api", SimpleNamespace(MessageBox=message_box))
    monkeypatch.setattr(engine, "win32process", SimpleNamespace(GetWindowThreadProcessId=lambda hwnd: (1, 7)))
    monkeypatch.setattr(xlwings.main, "sys", mock.NonCallableMock(platform="win32", argv=sys.argv))
    _activate(engine, monkeypatch)


class Reference:
    """What appscript offers of an object: these members, each of which must be in Excel's dictionary."""

    def __init__(self, **members):
        terms = xlwings.mac_dict
        known = {entry[0] for entry in (*terms.properties, *terms.elements, *terms.commands)}
        assert set(members) <= known | {"get", "set"}
        self.__dict__.update(members)


class Elements:
    def __init__(self, find):
        self._find = find

    def __getitem__(self, key):
        return self._find(key)


def connect_mac(desktop, monkeypatch):
    engine = mac_module()

    def event(name, action):
        return lambda *args, **named: (desktop.calls.append(name), action(*args, **named))[1]

    def fixed(name, value):
        return Reference(get=event(name, lambda: value))

    def workbook(name):
        book = desktop.app.workbooks_.vba_get("Item", [name])
        return Reference(
            exists=event("exists", lambda: True),
            name=fixed("name", name),
            close=event("close", lambda saving: book.Close()),
        )

    def run_macro(macro, timeout, **numbered):
        return desktop.run_from_outside(macro, *(numbered[f"arg{n + 1}"] for n in range(len(numbered))))

    def display_alert(title, message, buttons, as_):
        desktop.alerts.append((message, as_ is KEYWORDS.critical))
        return {KEYWORDS.button_returned: "OK"}

    app = Reference(
        workbooks=Elements(workbook),
        run_VB_macro=run_macro,
        status_bar=Reference(set=event("status_bar", lambda text: desktop.app.vba_set("StatusBar", text))),
    )
    additions = SimpleNamespace(activate=lambda: None, display_alert=display_alert)
    monkeypatch.setattr(engine, "appscript", SimpleNamespace(app=lambda pid, terms: app))
    monkeypatch.setattr(engine, "osax", SimpleNamespace(OSAX=lambda pid: additions))
    monkeypatch.setattr(engine.Apps, "_iter_excel_instances", lambda self: iter([7]))
    monkeypatch.setattr(engine.App, "pid", 7)
    _activate(engine, monkeypatch)


def _activate(module, monkeypatch):
    engine = xlwings.Engine(impl=module.engine)
    monkeypatch.setitem(xlwings.engines.engines_by_name, "excel", engine)
    monkeypatch.setattr(xlwings.engines, "active", engine)

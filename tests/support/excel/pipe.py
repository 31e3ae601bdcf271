"""Lets a real Python process, started by the add-in's own command, reach the Excel in the test's memory."""

import os
import site
import sys
import sysconfig
import threading
import venv
from contextlib import contextmanager, suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from pathlib import Path

_PLAIN = (str, int, float, type(None))
_WINDOWS_AND_MAC_ONLY = ("pywintypes", "win32api", "win32com/__init__", "win32com/client", "appscript")


def make_python(folder, platform):
    """A throwaway environment that sees this one's packages, and takes itself for the given system."""
    venv.create(folder, symlinks=True)
    packages = packages_of(folder / "bin" / "python")
    for name in _WINDOWS_AND_MAC_ONLY:
        (packages / name).parent.mkdir(exist_ok=True)
        (packages / f"{name}.py").touch()
    (packages / "tests.pth").write_text(
        f"{Path(__file__).parents[3]}\n"
        + "".join(f"import site; site.addsitedir({path!a})\n" for path in site.getsitepackages())
        + f"import tests.support.excel.pipe as pipe; pipe.set_up_child({platform!r})\n"
    )
    return folder / "bin" / "python"


def packages_of(python):
    return Path(sysconfig.get_path("purelib", "venv", {"base": python.parents[1]}))


class Remote:
    """In the child, an object of the test's process."""

    def __init__(self, connection, number):
        self._connection, self._number = connection, number

    def _ask(self, *request):
        self._connection.send((self._number, *request))
        kind, value = self._connection.recv()
        if kind == "error":
            raise RuntimeError(value)
        return value if kind == "plain" else Remote(self._connection, value)

    def __getattr__(self, name):
        return self._ask("__getattribute__", name)

    def __call__(self, *arguments):
        return self._ask("__call__", *arguments)


def set_up_child(platform):
    """Runs as that Python starts, before the command's own code."""
    from xlcpm.hosts.excel import system

    system.PLATFORM = platform
    if handle := os.environ.pop("EXCEL_PIPE", None):
        import pytest

        from tests.support.excel import bridges

        desktop = Remote(Connection(int(handle)), 0)
        (bridges.connect_mac if system.on_mac() else bridges.connect_windows)(desktop, pytest.MonkeyPatch())
        if system.on_windows():
            sys.modules["xlwings"].serve = bridges.formula_server()


@contextmanager
def serving(desktop):
    """Gives the options of `subprocess.run` with which a child reaches the desktop."""
    ours, theirs = Pipe()
    thread = threading.Thread(target=_serve, args=(ours, [desktop]))
    thread.start()
    try:
        yield {"pass_fds": [theirs.fileno()], "env": os.environ | {"EXCEL_PIPE": str(theirs.fileno())}}
    finally:
        theirs.close()
        thread.join()


def _serve(connection, objects):
    with connection, suppress(EOFError):
        while True:
            number, method, *arguments = connection.recv()
            try:
                value = getattr(objects[number], method)(*arguments)
            except BaseException as error:
                connection.send(("error", repr(error)))
                continue
            objects.append(value)
            connection.send(("plain", value) if isinstance(value, _PLAIN) else ("object", len(objects) - 1))

"""The exact text that the add-in hands to the shell, split by that system's rules, starts a real Python."""

import sys

import pytest

from tests.support.excel import pipe, shells
from tests.support.excel.desktop import Desktop
from tests.support.excel.fixtures import on_mac, on_windows
from xlcpm.addin import install
from xlcpm.commands.table import COMMANDS
from xlcpm.commands.templates import template_path
from xlcpm.hosts.excel import system
from xlcpm.hosts.files import open_book
from xlcpm.model.options import Options

AWKWARD = "R&D 100% (x86) ^it's; 李"


@pytest.fixture
def python(home, monkeypatch):
    name = AWKWARD + (' "$HOME" `id` \\' if system.on_mac() else "")
    path = pipe.make_python(home / name, system.PLATFORM)
    monkeypatch.setattr(sys, "executable", str(path))
    return path


@pytest.fixture
def desktop(python, monkeypatch):
    install.install()
    return Desktop(monkeypatch, real_python=True)


def test_schedule_runs_on_a_real_file(desktop, tmp_path, monkeypatch):
    (tmp_path / "xlcpm.py").write_text("raise SystemExit('the module beside the workbook ran')")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    path = template_path("rental")
    book = desktop.open(path)
    desktop.click("Schedule")
    outcome = COMMANDS["schedule"](open_book(path), Options())
    assert not [text for text, failed in desktop.alerts if failed] and not desktop.boxes
    assert desktop.app.status_bar == outcome.summary[0]
    assert {sheet.name for sheet in outcome.sheets()} <= {sheet.name for sheet in book.sheets_}
    assert desktop.sheet("CPM Schedule").value("B2") == 12


@on_windows
@pytest.mark.parametrize("volume", ["D:", r"\\server\share"])
def test_a_python_on_another_drive_or_a_share_starts_in_its_own_folder(desktop, python, volume):
    desktop.python.vba_set("Value", shells.on_drive(python, volume))
    desktop.click("Blank")
    assert [book.name for book in desktop.excel.workbooks()] == ["blank1"]
    assert desktop.launches[0].folder == python.parent


def test_a_click_keeps_what_python_has_compiled(desktop, python):
    """Some installers, such as uv, compile nothing, and each click would then compile every library anew."""
    (pipe.packages_of(python) / "first_import.py").touch()
    (pipe.packages_of(python) / "first.pth").write_text("import first_import\n")
    desktop.click("Blank")
    assert list(pipe.packages_of(python).glob("__pycache__/first_import.*.pyc"))


@on_windows
def test_letters_outside_the_systems_language_in_the_temporary_folder(desktop, home):
    desktop.environment["Temp"] = shells.on_drive(home)
    desktop.click("Blank")
    assert [book.name for book in desktop.excel.workbooks()] == ["blank1"]


@on_windows
def test_the_formula_server_starts(desktop):
    wrapper = (
        "Function ServerCommand()\nDim one As New xlwings\nServerCommand = one.XLPyCommand\nEnd Function"
    )
    desktop.excel.add_module(wrapper, name="Test")
    # xlwings' DLL puts an ID of its own in the text, and starts that.
    chosen = "{11111111-2222-3333-4444-555555555555}"
    assert desktop.run_as_windows(desktop.excel.run("ServerCommand").replace("$(CLSID)", chosen)) == 0
    assert desktop.printed.startswith(f"xlwings server running, clsid={chosen}")
    assert desktop.launches[0].words[:2] == ["-E", "-P"]


@on_windows
def test_what_a_failing_python_says_reaches_the_user(desktop, python):
    (pipe.packages_of(python) / "tests.pth").unlink()
    desktop.click("Blank")
    [(text, _)] = desktop.alerts
    assert "No module named 'xlcpm'" in text and not desktop.excel.workbooks()


@on_mac
def test_what_a_failing_python_says_is_left_in_the_sandbox(desktop, python):
    (pipe.packages_of(python) / "tests.pth").unlink()
    desktop.click("Blank")
    assert "No module named" in (system.mac_sandbox() / "xlwings.log").read_text()


@pytest.mark.parametrize(
    ("line", "words"),
    [
        # The examples of Microsoft's "Parsing C command-line arguments".
        ('"a b c" d e', ["a b c", "d", "e"]),
        (r'"ab\"c" "\\" d', ['ab"c', "\\", "d"]),
        (r'a\\\b d"e f"g h', [r"a\\\b", "de fg", "h"]),
        (r"a\\\"b c d", [r"a\"b", "c", "d"]),
        (r'a\\\\"b c" d e', [r"a\\b c", "d", "e"]),
        ('a"b"" c d', ['ab" c d']),
        ('-c " pass" ""', ["-c", " pass", ""]),
    ],
)
def test_the_stand_in_splits_as_windows_does(line, words):
    assert shells.split_as_c_runtime(f"python {line}") == ["python", *words]

import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.excel import pipe, shells
from tests.support.excel.desktop import Desktop
from tests.support.excel.fixtures import on_mac, on_windows
from xlcpm.addin import configuration, doctor, install, launcher, trial
from xlcpm.hosts.excel import system

RULE = "D4F940AB-401B-4EFC-AADC-AD5F3C50688A"
WIN32_RULE = "92E97FA1-2EDF-4476-BDD6-9DD0B4DDDC7B"
REINSTALL = 'Close Excel and run "xlcpm addin install".'
# In a process of its own, the doctor has none of what the tests add to pyOpenVBA.
DOCTOR = """
import pytest
from tests.support.excel import shells
from xlcpm.addin import doctor
from xlcpm.cli import main
if doctor.system.on_windows():
    shells.lend_windows_to_the_doctor(pytest.MonkeyPatch())
    doctor.registry = lambda hive, key, name: ""
main()
"""


@pytest.fixture
def python(home, monkeypatch, request):
    """A sound installation, for a real Python in the home folder."""
    folder = home / getattr(request, "param", "env")
    path = pipe.make_python(folder, system.PLATFORM)
    (folder / f"xlwings64-{configuration.current()['XLWINGS_VERSION']}.dll").touch()
    monkeypatch.setattr(sys, "executable", str(path))
    monkeypatch.setattr("locale.getencoding", lambda: "utf-8")
    if system.on_windows():
        shells.lend_windows_to_the_doctor(monkeypatch)
    install.install()
    return path


def run_doctor(python):
    done = subprocess.run([python, "-c", DOCTOR, "doctor"], capture_output=True, text=True)
    assert not done.stderr
    return done.returncode, [line for line in done.stdout.splitlines() if line.startswith("PROBLEM")]


def the_problem(excel=False):
    lines, healthy = doctor.report(excel)
    [problem] = [line for line in lines if line.startswith("PROBLEM")]
    assert not healthy
    return problem


def test_a_sound_installation_is_healthy(python):
    lines, healthy = doctor.report()
    assert healthy and all(line.startswith("ok") for line in lines[1:])
    assert any(str(python) in line for line in lines[1:])


def test_the_command_exits_with_0_on_a_sound_installation(python):
    assert run_doctor(python) == (0, [])


def put_the_space_back(monkeypatch):
    with_space = launcher.Patch('-c """ & PythonCommand', '-c "" " & PythonCommand')
    monkeypatch.setattr(launcher, "_PATCHES", (*launcher._PATCHES, with_space))


@on_windows
@pytest.mark.skipif(sys.version_info >= (3, 14), reason="this Python forgives the space")
def test_a_space_before_the_code_makes_the_command_exit_with_1(python, monkeypatch):
    put_the_space_back(monkeypatch)
    install.install()
    problem = (
        f"PROBLEM  The buttons fail to start {python} (IndentationError: unexpected indent). {REINSTALL}"
    )
    assert run_doctor(python) == (1, [problem])


def test_the_add_in_of_the_first_release_is_found_faulty_until_it_is_installed_again(python, tmp_path):
    """It has this version's number. The code is taken from the history, as the add-in holds xlwings' VBA."""
    archive = subprocess.run(
        ["git", "archive", "4a49750"], cwd=Path(__file__).parents[2], capture_output=True
    )
    if archive.returncode:
        pytest.skip("this checkout lacks the history")
    subprocess.run(["tar", "x"], input=archive.stdout, cwd=tmp_path, check=True)
    released = (
        "import sys; [sys.modules.pop(name) for name in list(sys.modules) if name.startswith('xlcpm')]\n"
        "from xlcpm.addin import install\n"
        f"install.system.PLATFORM = {system.PLATFORM!r}; install.install()"
    )
    subprocess.run([python, "-c", released], cwd=tmp_path, check=True)
    status, problems = run_doctor(python)
    assert status == 1 and all(problem.endswith(REINSTALL) for problem in problems)
    assert "from another build" in problems[-1]
    assert ("IndentationError" in problems[0]) == (system.on_windows() and sys.version_info < (3, 14))
    install.install()
    assert doctor.report()[1]


@on_mac
def test_the_installed_script_is_what_is_tried(python):
    script = install.mac_script_path()
    script.write_bytes(script.read_bytes().replace(b"import xlwings;", b"import xlwings as;"))
    assert "SyntaxError" in the_problem() and the_problem().endswith(REINSTALL)


def test_the_doctors_command_is_that_of_a_click(python, monkeypatch):
    tried = []
    monkeypatch.setattr(trial, "run", lambda command: tried.append(command) or b"")
    assert "ends without a word" in the_problem()
    desktop = Desktop(monkeypatch, real_python=True)
    desktop.excel.add_workbook()
    desktop.excel.run("Rehearse", "probe")
    # What follows names the running Excel, and the file for errors.
    assert tried[0].partition("--app=")[0] == desktop.commands[0].partition("--app=")[0]


@pytest.mark.parametrize(("home", "python"), [("win32", "a%OS%b"), ("darwin", "a|b")], indirect=True)
def test_a_path_that_the_shell_garbles(python):
    assert f"a folder with no {python.parents[1].name[1]} in its path" in the_problem()


def test_the_add_in_is_gone_or_damaged(python):
    install.addin_path().write_text("not a zip")
    assert "is damaged" in the_problem()
    install.addin_path().unlink()
    assert "quarantined" in the_problem()


def test_python_has_moved(python):
    python.unlink()
    assert f'{python}, which is gone. Close Excel and run "xlcpm addin install"' in the_problem()


@pytest.mark.parametrize("package", ["XLCPM", "XLWINGS"])
def test_a_package_was_upgraded(python, monkeypatch, package):
    upgraded = configuration.current() | {f"{package}_VERSION": "9.9"}
    monkeypatch.setattr(configuration, "current", lambda: upgraded)
    assert f"{package.lower()} 9.9" in the_problem().partition("but this Python has")[2]


@pytest.mark.parametrize(
    ("home", "module", "remedy"),
    [("win32", "win32api", "gen_py"), ("darwin", "appscript", "reinstall appscript")],
    indirect=["home"],
)
def test_a_module_does_not_load(python, module, remedy):
    (pipe.packages_of(python) / f"{module}.py").write_text("raise ImportError('broken')")
    assert remedy in the_problem().partition(" (ImportError: broken). ")[2]


def test_xlcpm_was_uninstalled(python):
    (pipe.packages_of(python) / "tests.pth").unlink()
    assert "pip install xlcpm" in the_problem()


@on_windows
def test_xlwings_config_file_is_in_another_encoding(python, home):
    config = home / ".xlwings" / "xlwings.conf"
    config.parent.mkdir()
    config.write_bytes(b'"PYTHONPATH","\x81"')
    assert f"Delete {config}" in the_problem()


@on_windows
def test_the_dll_is_missing(python):
    next(python.parents[1].glob("*.dll")).unlink()
    assert "formulas need xlwings64-" in the_problem()


@on_windows
def test_a_path_that_the_dll_cannot_spell(python, monkeypatch):
    monkeypatch.setattr("locale.getencoding", lambda: "cp1252")
    assert "letters outside this system's language" in the_problem()


@on_windows
@pytest.mark.parametrize(
    ("name", "blocking", "harmless", "words"),
    [
        (RULE, "1", "2", "error 70"),
        ("ASRRules", f"x=2|{RULE.lower()}=1", f"x=1|{RULE}=0", "error 70"),
        (WIN32_RULE, "1", "2", "Win32 calls"),
        ("ASRRules", f"{WIN32_RULE.lower()}=1", f"{WIN32_RULE}=2", "Win32 calls"),
        ("RequireAddinSig", "1", "0", "signed add-ins only"),
    ],
)
def test_a_policy_is_in_the_way(python, monkeypatch, name, blocking, harmless, words):
    values = {name: harmless}
    monkeypatch.setattr(doctor, "registry", lambda hive, key, name: values.get(name, ""))
    assert doctor.report()[1]
    values[name] = blocking
    assert words in the_problem()


@on_windows
def test_office_from_the_store(python, home):
    (home / "AppData/Local/Packages/Microsoft.Office.Desktop_8wekyb3d8bbwe").mkdir(parents=True)
    assert "Microsoft Store" in the_problem()


@on_mac
def test_the_script_is_missing(python):
    install.mac_script_path().unlink()
    assert "script that starts Python is missing" in the_problem()


@on_mac
def test_automation_was_denied(python):
    (system.mac_sandbox() / "xlwings.log").write_text("CommandError: OSERROR: -1743")
    assert "Privacy & Security > Automation" in the_problem()


def test_excel_is_not_tried_on_a_broken_installation(home):
    lines, healthy = doctor.report(excel=True)
    assert not healthy and "No button or formula was tried" in lines[-1]


@pytest.mark.parametrize("excel", [False, True])
def test_linux_has_no_excel(monkeypatch, excel):
    monkeypatch.setattr(system, "PLATFORM", "linux")
    lines, healthy = doctor.report(excel)
    assert lines[1].startswith("There is no Excel on this system") and healthy != excel

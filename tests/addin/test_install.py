import sys
from pathlib import Path

import pytest

from tests.support.excel.fixtures import on_mac, on_windows
from xlcpm.addin import configuration, install
from xlcpm.common.errors import InputError
from xlcpm.hosts.excel import system

WINDOWS = {"AppData/Roaming/Microsoft/Excel/XLSTART/xlcpm.xlam"}
OFFICE = "Library/Group Containers/UBF8T346G9.Office"
MAC = {
    f"{OFFICE}/User Content.localized/Startup.localized/Excel/xlcpm.xlam",
    "Library/Application Scripts/com.microsoft.Excel/xlcpm.applescript",
}


def files(home):
    return {path.relative_to(home).as_posix() for path in home.rglob("*") if path.is_file()}


def refuse(*args, **named):
    raise PermissionError(13, "Access is denied")


def test_install_repeat_and_remove(home):
    assert "CPM tab" in install.install()[-1]
    assert files(home) == (MAC if system.on_mac() else WINDOWS)
    assert configuration.stored(install.addin_path()) == configuration.current()
    assert install.install() == [f"The add-in is up to date: {install.addin_path()}"]
    assert f"Removed {install.addin_path()}" in install.remove()
    assert files(home) == set()
    assert install.remove() == ["The add-in is not installed."]


def test_an_old_file_is_replaced_and_its_neighbours_are_kept(home):
    addin = install.addin_path()
    addin.parent.mkdir(parents=True)
    addin.write_text("old")
    addin.with_name("PERSONAL.XLSB").write_text("mine")
    install.install()
    assert configuration.stored(addin)
    install.remove()
    assert [path.name for path in addin.parent.iterdir()] == ["PERSONAL.XLSB"]


@on_windows
def test_it_says_so_if_excel_holds_the_file(home, monkeypatch):
    install.install()
    install.addin_path().write_text("old")
    with monkeypatch.context() as locked:
        locked.setattr(Path, "replace", refuse)
        with pytest.raises(InputError, match=r"Excel holds .*xlcpm\.xlam\. Close every Excel window"):
            install.install()
    assert files(home) == WINDOWS and install.addin_path().read_text() == "old"
    monkeypatch.setattr(Path, "unlink", refuse)
    with pytest.raises(InputError, match="Excel holds"):
        install.remove()


@on_windows
def test_python_from_the_store_would_install_where_excel_cannot_see(home, monkeypatch):
    monkeypatch.setattr(
        sys, "base_prefix", r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.12"
    )
    with pytest.raises(InputError, match=r"Microsoft Store.*python\.org"):
        install.install()
    assert files(home) == set()


@on_mac
def test_a_mac_that_withholds_the_folder(home, monkeypatch):
    monkeypatch.setattr(Path, "mkdir", refuse)
    with pytest.raises(InputError, match=r"Cannot write .* access data from other apps"):
        install.install()


@on_mac
def test_a_mac_whose_folders_have_no_suffix(home):
    (home / OFFICE / "User Content" / "Startup").mkdir(parents=True)
    install.install()
    assert f"{OFFICE}/User Content/Startup/Excel/xlcpm.xlam" in files(home)


@pytest.mark.parametrize("action", [install.install, install.remove])
def test_linux_is_pointed_to_the_commands(action, monkeypatch):
    monkeypatch.setattr(system, "PLATFORM", "linux")
    with pytest.raises(InputError, match="xlcpm schedule FILE"):
        action()

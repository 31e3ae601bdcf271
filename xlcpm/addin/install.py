"""Puts the add-in where Excel loads it at every start, and takes it away again."""

from __future__ import annotations

import os
import sys
from importlib import metadata
from pathlib import Path

from xlcpm.addin import click_log
from xlcpm.addin.launcher import MAC_SCRIPT, adapt_script
from xlcpm.common.errors import InputError
from xlcpm.hosts.excel import system

NO_EXCEL = (
    "There is no Excel on this system. The add-in needs Excel for Windows or macOS, but every button is a "
    'command too: try "xlcpm schedule FILE", or see "xlcpm --help".'
)


def addin_path() -> Path:
    if system.on_windows():
        roaming = os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming"
        return Path(roaming, "Microsoft", "Excel", "XLSTART", "xlcpm.xlam")
    if system.on_mac():
        office = Path.home() / "Library" / "Group Containers" / "UBF8T346G9.Office"
        return _localized(_localized(office, "User Content"), "Startup") / "Excel" / "xlcpm.xlam"
    raise InputError(NO_EXCEL)


def _localized(parent: Path, name: str) -> Path:
    """Finder hides the suffix, and some Macs have the folder without it."""
    usual, plain = parent / f"{name}.localized", parent / name
    return plain if plain.is_dir() and not usual.is_dir() else usual


def mac_script_path() -> Path:
    """In the only folder from which Excel on a Mac may run scripts."""
    return Path.home() / "Library" / "Application Scripts" / "com.microsoft.Excel" / MAC_SCRIPT


def install() -> list[str]:
    from xlcpm.addin.build import addin_bytes, xlwings_file

    addin = addin_path()
    if system.on_windows() and "windowsapps" in sys.base_prefix.lower():
        raise InputError(
            "This Python is from the Microsoft Store, and Windows hides the files that it writes from Excel. "
            "Install Python from python.org, and xlcpm in that."
        )
    files = {addin: addin_bytes()}
    if system.on_mac():
        script = xlwings_file(f"xlwings-{metadata.version('xlwings')}.applescript")
        files[mac_script_path()] = adapt_script(script.read_bytes())
    changed = [path for path, data in files.items() if _put(path, data)]
    if not changed:
        return [f"The add-in is up to date: {addin}"]
    return [
        *(f"Installed {path}" for path in changed),
        f"Its buttons run {sys.executable}",
        'Start Excel, or restart it, to see the CPM tab. If anything fails, run "xlcpm doctor".',
    ]


def _put(path: Path, data: bytes) -> bool:
    """Whether the file had to change."""
    # Excel opens every file in its startup folder, so the draft of the add-in lies one folder up.
    draft = (path.parent.parent if path.suffix == ".xlam" else path.parent) / f"{path.name}.new"
    try:
        if path.is_file() and path.read_bytes() == data:
            return False
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(data)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise _refusal("write", path, error) from error
    return True


def remove() -> list[str]:
    paths = [addin_path(), click_log.path(), *([mac_script_path()] if system.on_mac() else [])]
    present = [path for path in paths if path.exists()]
    for path in present:
        try:
            path.unlink()
        except OSError as error:
            raise _refusal("remove", path, error) from error
    if not present:
        return ["The add-in is not installed."]
    return [*(f"Removed {path}" for path in present), "The CPM tab will be gone when Excel next starts."]


def _refusal(verb: str, path: Path, error: OSError) -> InputError:
    if isinstance(error, PermissionError) and system.on_windows() and os.path.lexists(path):
        return InputError(f"Excel holds {path}. Close every Excel window and try again.")
    advice = ""
    if isinstance(error, PermissionError) and system.on_mac():
        advice = " When macOS asks whether the terminal may access data from other apps, allow it."
    return InputError(f"Cannot {verb} {path}: {error.strerror or error}.{advice}")

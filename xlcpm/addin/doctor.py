"""Looks for the known reasons why an xlwings add-in fails, and says how to mend each."""

from __future__ import annotations

import locale
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from xlcpm import __version__
from xlcpm.addin import click_log, configuration, install, trial
from xlcpm.addin.configuration import REINSTALL
from xlcpm.addin.finding import Finding
from xlcpm.hosts.excel import system

_DEFENDER_RULES = {
    "D4F940AB-401B-4EFC-AADC-AD5F3C50688A": "stops Excel from starting Python (error 70)",
    "92E97FA1-2EDF-4476-BDD6-9DD0B4DDDC7B": "blocks macros that declare Win32 calls, as the add-in's do",
}
_DEFENDER = r"Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
_SHOWN_CLICKS = 4
_OFFICE = r"Microsoft\Office\16.0\Excel"


def report(excel: bool = False) -> tuple[list[str], bool]:
    """The lines to show, and whether all is well. With `excel`, every button and formula is tried, too."""
    heading = f"xlcpm {__version__}, Python {sys.version.split()[0]} at {sys.executable}"
    if not (system.on_windows() or system.on_mac()):
        return [heading, install.NO_EXCEL, *(["No button or formula was tried."] if excel else [])], not excel
    clicks = [f"click    {line}" for line in click_log.last(_SHOWN_CLICKS)]
    findings = list(_examine())
    if excel and not any(finding.remedy for finding in findings):
        from xlcpm.addin.rehearsal import rehearse

        findings += rehearse(install.addin_path())
    elif excel:
        findings.append(Finding("No button or formula was tried.", "Mend the problems above first."))
    return [heading, *map(str, findings), *clicks], not any(finding.remedy for finding in findings)


def _examine() -> Iterator[Finding]:
    addin = install.addin_path()
    stored = configuration.stored(addin)
    yield _addin_file(addin, stored)
    if system.on_windows():
        yield from _windows_policies()
    else:
        yield from _mac_permissions()
    if _is_whole(stored):
        python = Path(stored["INTERPRETER_WIN" if system.on_windows() else "INTERPRETER_MAC"])
        yield _python(addin, python)
        yield _versions(stored)
        if system.on_windows() and python.is_file():
            yield _formula_library(python, stored["XLWINGS_VERSION"])


def _is_whole(stored: dict[str, str]) -> bool:
    return stored.keys() >= {"INTERPRETER_WIN", "INTERPRETER_MAC", "XLCPM_VERSION", "XLWINGS_VERSION"}


def _addin_file(addin: Path, stored: dict[str, str]) -> Finding:
    if not addin.exists():
        return Finding(
            f"There is no add-in at {addin}.",
            'Run "xlcpm addin install". If it vanishes again, an antivirus has quarantined it: allow it.',
        )
    if not _is_whole(stored):
        return Finding(f"The add-in at {addin} is damaged, or has been saved from Excel.", REINSTALL)
    return Finding(f"The add-in is at {addin}.")


def _versions(stored: dict[str, str]) -> Finding:
    def versions(values: dict[str, str]) -> str:
        return f"xlcpm {values['XLCPM_VERSION']} and xlwings {values['XLWINGS_VERSION']}"

    then, now = versions(stored), versions(configuration.current())
    if then != now:
        return Finding(f"The add-in was built for {then}, but this Python has {now}.", REINSTALL)
    if stored.get("XLCPM_SHIM") != configuration.shim_checksum():
        return Finding("The add-in's macros are from another build of xlcpm.", REINSTALL)
    return Finding(f"The add-in matches {now}.")


def _python(addin: Path, python: Path) -> Finding:
    if not python.is_file():
        return Finding(f"The buttons run {python}, which is gone.", REINSTALL)
    if system.on_mac() and not install.mac_script_path().is_file():
        return Finding(f"The script that starts Python is missing: {install.mac_script_path()}.", REINSTALL)
    if said := trial.failure(addin):
        return Finding(
            f"The buttons fail to start {python} ({said.splitlines()[-1]}).", _remedy(python, said)
        )
    return Finding(f"The buttons' own command starts {python}, which loads xlcpm and xlwings.")


def _remedy(python: Path, said: str) -> str:
    if "UnicodeDecodeError" in said:
        # The add-in takes no setting from it, but xlwings reads it on import, in search of a licence key.
        folder = Path.home() / ".xlwings" if system.on_windows() else system.mac_sandbox()
        return f"Delete {folder / 'xlwings.conf'}, or take the accented letters out of it."
    if re.search("pywintypes|pythoncom|win32api|win32com", said):
        return r'Run "pip install --force-reinstall pywin32", and delete the folder %TEMP%\gen_py.'
    if "appscript" in said:
        return 'Run "pip install --force-reinstall appscript".'
    if "No module named" in said:
        return f'Run "pip install xlcpm" with that Python. Or: {REINSTALL}'
    # Windows takes %NAME% for a variable, and the Mac's script splits its parameters at each |.
    if sign := re.search("%(?=.+%)" if system.on_windows() else "[|]", str(python)):
        return f"Install xlcpm in a folder with no {sign[0]} in its path, and run its installer."
    return REINSTALL


def _formula_library(python: Path, version: str) -> Finding:
    """The shim's XLPyLoadDLL looks in two folders, through a call that takes no Unicode."""
    name = f"xlwings64-{version}.dll"
    if not any((folder / name).is_file() for folder in python.parents[:2]):
        return Finding(
            f"The CPM_ formulas need {name} in {python.parent} or the folder above it.",
            f'With a 64-bit Python in a virtual environment, run "pip install --force-reinstall '
            f'xlwings=={version}". If the file vanishes again, allow it in your antivirus.',
        )
    try:
        str(python).encode(locale.getencoding())
    except UnicodeEncodeError:
        return Finding(
            f"The CPM_ formulas cannot start {python}: its path has letters outside this system's language.",
            r"Install xlcpm in a virtual environment such as C:\xlcpm, and run its installer.",
        )
    return Finding(f"{name}, which the formulas need, is in place.")


def _windows_policies() -> Iterator[Finding]:
    """Says nothing where a check finds nothing: not every such setting can be read without privileges."""
    managed = registry(
        "HKEY_LOCAL_MACHINE", r"SOFTWARE\Policies\Microsoft\Windows Defender\Policy Manager", "ASRRules"
    )
    roots = (r"SOFTWARE\Policies\Microsoft", r"SOFTWARE\Microsoft")
    for rule, effect in _DEFENDER_RULES.items():
        states = [registry("HKEY_LOCAL_MACHINE", rf"{root}\{_DEFENDER}", rule) for root in roots]
        if "1" in states or f"{rule}=1" in managed.upper():
            yield Finding(
                f"Microsoft Defender's rule {rule} {effect}.",
                'Ask your administrator for an exception, or use the commands, as in "xlcpm schedule FILE".',
            )
    for root in (r"Software\Policies", "Software"):
        if registry("HKEY_CURRENT_USER", rf"{root}\{_OFFICE}\Security", "RequireAddinSig") == "1":
            yield Finding(
                "Excel loads signed add-ins only, and this one is built on your machine.",
                "Turn that off under File > Options > Trust Center > Add-ins, or ask your administrator.",
            )
            break
    if any(Path(os.environ.get("LOCALAPPDATA", Path.home()), "Packages").glob("Microsoft.Office.Desktop_*")):
        yield Finding(
            'With Office from the Microsoft Store, formulas fail: "Could not activate Python COM server".',
            "Uninstall it, and install Office from office.com.",
        )


def registry(hive: str, key: str, name: str) -> str:
    """A value from Windows' registry; empty if it is not there."""
    winreg = __import__("winreg")
    try:
        with winreg.OpenKey(getattr(winreg, hive), key) as opened:
            return str(winreg.QueryValueEx(opened, name)[0])
    except OSError:
        return ""


def _mac_permissions() -> Iterator[Finding]:
    try:
        last_error = (system.mac_sandbox() / "xlwings.log").read_text("utf-8", "replace")
    except OSError:
        return
    if "-1743" in last_error:
        yield Finding(
            "At the last click, macOS did not let Python control Excel (error -1743).",
            "Allow it under System Settings > Privacy & Security > Automation, and press a button again.",
        )

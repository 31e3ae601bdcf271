"""The built add-in, read back by tools that had no part in writing it."""

import io
import json
import re
import shutil
import subprocess
import sys
import zipfile
from importlib import resources
from itertools import pairwise
from xml.etree import ElementTree

import olefile
import pytest
import pyvbaanalysis

from tests.support.excel.desktop import ribbon, vba_modules
from xlcpm.addin import build, buttons, configuration, launcher, shim
from xlcpm.commands.templates import TEMPLATES
from xlcpm.common.errors import InputError


@pytest.fixture(scope="module")
def addin(tmp_path_factory):
    return build.build(tmp_path_factory.mktemp("built"))


@pytest.fixture(scope="module")
def modules(addin):
    return vba_modules(addin.read_bytes())


@pytest.fixture(scope="module")
def original():
    return vba_modules(build.xlwings_file("quickstart_addin_ribbon.xlam").read_bytes())["xlwings"]


def test_the_shim_is_in_it_unchanged(modules):
    sources = shim.modules()
    assert set(modules) == {*sources, "xlwings", "Dictionary", "ThisWorkbook", "Sheet2"}
    for name, source in sources.items():
        assert modules[name].replace("\r\n", "\n") == source


def test_a_second_build_is_the_same(addin):
    assert build.addin_bytes() == addin.read_bytes()


def test_the_project_has_our_name_and_xlwings_is_a_class(addin):
    with zipfile.ZipFile(addin) as archive:
        storage = olefile.OleFileIO(archive.read("xl/vbaProject.bin"))
    lines = storage.openstream("PROJECT").read().decode().splitlines()
    assert {'Name="xlcpm"', "Class=xlwings", "Module=XlcpmRibbon"} <= set(lines)
    assert "Module=xlwings" not in lines and not any("MyAddin" in line for line in lines)
    # By the grammar in MS-OVBA 2.3.1, an empty line stands only before the heading of a section.
    assert all(after.startswith("[") for line, after in pairwise(lines) if not line)


def test_static_analysis_finds_no_fault(addin):
    found = pyvbaanalysis.analyze_workbook(addin)
    assert {"xlwings", "XlcpmDrawing"} <= set(found)
    for name, diagnostics in found.items():
        ours = name.startswith("Xlcpm")
        assert [d.message for d in diagnostics if ours or d.severity.name == "ERROR"] == []


def test_mraptor_rates_it_as_it_does_xlwings_own(modules):
    def rating(modules):
        from oletools.mraptor import MacroRaptor

        raptor = MacroRaptor("\n".join(modules.values()))
        raptor.scan()
        return raptor.suspicious, raptor.get_flags()

    theirs = vba_modules(build.xlwings_file("addin/xlwings.xlam").read_bytes())
    assert rating(modules) == rating(theirs) == (False, "-WX")


def test_every_part_is_well_formed_typed_and_reachable(addin):
    with zipfile.ZipFile(addin) as archive:
        names = set(archive.namelist())
        trees = {
            name: ElementTree.fromstring(archive.read(name))
            for name in names
            if name.endswith(("xml", "rels"))
        }
    types = {value.lstrip("/") for entry in trees["[Content_Types].xml"] for value in entry.attrib.values()}
    assert all(name in types or name.rpartition(".")[2] in types for name in names)
    targets = {
        f"{name.partition('_rels')[0]}{link.get('Target')}"
        for name, tree in trees.items()
        if name.endswith(".rels")
        for link in tree
    }
    assert targets == {name for name in names if not name.endswith((".rels", "].xml"))}


def test_every_button_has_a_job_a_tip_and_an_icon(addin, modules):
    controls = [item for item in ribbon(addin).iter() if item.tag.endswith(("button", "menu"))]
    jobs = {*buttons.COMMANDS, *buttons.TRANSFERS, "check", *(shim.NEW + name for name in TEMPLATES), None}
    assert {control.get("tag") for control in controls} == jobs
    ids = [item.get("id") for item in ribbon(addin).iter() if item.get("id")]
    assert len(ids) == len(set(ids))
    with zipfile.ZipFile(addin) as archive:
        for control in controls:
            assert control.get("supertip")
            if control.get("size"):
                assert archive.read(f"customUI/images/{control.get('image')}.png").startswith(b"\x89PNG")
            if control.get("tag"):
                module, callback = control.get("onAction").split(".")
                assert f"Public Sub {callback}(control As IRibbonControl)" in modules[module]


def test_the_ribbon_keeps_to_its_schema_and_is_announced_as_of_that_schema(addin):
    """The schema is that of Microsoft's Open XML SDK."""
    file = "data/openxml/schemas/schemas_microsoft_com_office_2006_01_customui.json"
    schema = json.loads(resources.files("openxml_audit").joinpath(file).read_text("utf-8-sig"))
    kinds = {kind["Name"]: kind for kind in schema["Types"]}

    def check(element, allowed):
        tag = element.tag.removeprefix(f"{{{schema['TargetNamespace']}}}")
        [kind] = [kinds[name] for name in allowed if name.endswith(f"/mso:{tag}")]
        assert {f":{name}" for name in element.attrib} <= {one["QName"] for one in kind.get("Attributes", [])}
        assert all(0 < len(value) <= 1024 for value in element.attrib.values())
        for child in element:
            check(child, [one["Name"] for one in kind["Children"]])

    check(ribbon(addin), kinds)
    with zipfile.ZipFile(addin) as archive:
        links = ElementTree.fromstring(archive.read("_rels/.rels"))
    [kind] = [link.get("Type") for link in links if link.get("Target") == "customUI/customUI.xml"]
    assert kind == "http://schemas.microsoft.com/office/2006/relationships/ui/extensibility"


def test_it_runs_this_python(addin):
    assert configuration.stored(addin)["INTERPRETER_WIN"] == sys.executable


def test_no_workbook_has_a_say_in_what_xlwings_starts(modules):
    source = modules["xlwings"]
    assert "ActiveWorkbook" not in source and "prepare_sys_path(" not in source
    assert not re.search(r'"cmd\.exe', source)
    assert not re.search(r"(?m)^\s*(Public Const|Declare|Public Declare) ", source)
    assert "VB_Exposed = False" in source


@pytest.mark.parametrize("text", ["-B -c", "cmd.exe /C", "Function GetConfig(", "ToPosixPath(PYTHON_MAC)"])
def test_the_build_fails_if_xlwings_has_changed_what_it_patches(original, text):
    assert launcher.adapt(original)
    with pytest.raises(InputError, match="Cannot build the add-in safely"):
        launcher.adapt(original.replace(text, text.upper(), 1))


def test_a_module_in_the_working_folder_is_not_imported(tmp_path):
    (tmp_path / "xlcpm.py").write_text("raise SystemExit('the module beside the workbook ran')")
    code = "import xlcpm.addin.buttons"
    for flags, status in (((), 1), (launcher.PYTHON_FLAGS, 0)):
        assert subprocess.run([sys.executable, *flags, "-c", code], cwd=tmp_path).returncode == status


def test_it_replaces_its_own_file_and_no_other(addin, tmp_path):
    mine = shutil.copy(addin, tmp_path / "mine.xlam")
    assert build.build(mine) == mine
    theirs = shutil.copy(build.xlwings_file("quickstart_addin.xlam"), tmp_path / "theirs.xlam")
    with pytest.raises(InputError, match="already exists"):
        build.build(theirs)
    with pytest.raises(InputError, match=r"must end in \.xlam, as in plan\.xlam"):
        build.build(tmp_path / "plan.xlsx")


def test_any_path_survives_in_the_settings(monkeypatch, tmp_path):
    python = r"C:\Users\李 & Zoë\<env>\python.exe"
    monkeypatch.setattr(sys, "executable", python)
    assert configuration.stored(io.BytesIO(build.addin_bytes()))["INTERPRETER_WIN"] == python

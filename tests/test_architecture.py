"""The rules of docs/architecture.md: one way through, one meaning for each name, each thing declared once."""

import ast
import dataclasses
import graphlib
import re
import subprocess
import sys
from collections import defaultdict

import pytest

from tests.support.data import CASES, ROOT
from xlcpm.commands.table import COMMANDS
from xlcpm.model import Activity
from xlcpm.model.fields import FIELDS, Trait
from xlcpm.model.options import SETTINGS
from xlcpm.reading.tables.headers import COMPOUNDS
from xlcpm.reading.values import vocabulary

SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "xlcpm").rglob("*.py")
}
TREES = {name: ast.parse(path.read_text(encoding="utf-8")) for name, path in SOURCES.items()}

MAY_USE = {
    "common": "",
    "model": "common",
    "reading": "common model",
    "engine": "common model",
    "analysis": "common model engine",
    "reports": "common model engine analysis",
    "exchange": "common model engine reports",
    "hosts": "common exchange",
    "commands": "common model reading engine analysis reports exchange",
}
ROOMS_IN_ORDER = {
    "reading": ["values", "tables", "tasks", "checks"],
    "engine": ["calendar", "cpm", "results"],
    "hosts": ["files", "excel"],
}


def within(*rooms):
    found = [name for name in TREES if any(f"{name}.".startswith(f"xlcpm.{room}.") for room in rooms)]
    assert found
    return found


def imports(module):
    """The modules that it imports, wherever in the file it does so."""
    for node in ast.walk(TREES[module]):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{module} has a relative import, which this test cannot follow"
            for name in (f"{node.module}.{alias.name}" for alias in node.names):
                yield name if name in TREES else node.module


def imported_by(*rooms):
    return {name for module in within(*rooms) for name in imports(module)}


def repeated(pairs):
    places = defaultdict(list)
    for name, place in pairs:
        places[name].append(place)
    return {name: found for name, found in places.items() if len(found) > 1}


@pytest.mark.parametrize("room", MAY_USE)
def test_a_room_imports_only_what_it_may(room):
    used = {name.split(".")[1] for name in imported_by(room) if name.startswith("xlcpm.")}
    assert used <= {room, *MAY_USE[room].split()}


@pytest.mark.parametrize("floor", ROOMS_IN_ORDER)
def test_an_inner_room_imports_only_those_before_it(floor):
    rooms = [f"{floor}.{room}" for room in ROOMS_IN_ORDER[floor]]
    for place, room in enumerate(rooms[:-1]):
        assert not imported_by(room) & {*within(*rooms[place + 1 :]), f"xlcpm.{floor}"}, room


def test_only_the_doors_lie_at_the_root():
    assert {path.stem for path in (ROOT / "xlcpm").glob("*.py")} == {"__init__", "__main__", "api"}


def test_no_imports_form_a_circle():
    # The package's own module holds the version, and imports the API only when a name is first used.
    graph = {module: set(imports(module)) - {"xlcpm"} for module in TREES}
    assert set(graphlib.TopologicalSorter(graph).static_order()) >= set(TREES)


def test_a_type_name_has_one_meaning():
    def types(tree):
        for node in tree.body:
            if isinstance(node, ast.ClassDef):
                yield node.name
            elif isinstance(node, ast.Assign) and re.fullmatch(
                r"_?[A-Z][a-z]\w*", ast.unparse(node.targets[0])
            ):
                yield node.targets[0].id

    assert repeated((name, module) for module, tree in TREES.items() for name in types(tree)) == {}


def test_a_module_name_has_one_meaning():
    """A job goes by its one name in each room that it passes through."""
    names = (
        (path.stem, module) for module, path in SOURCES.items() if path.stem not in ("__init__", *COMMANDS)
    )
    assert repeated(names) == {}


@pytest.mark.parametrize(
    ("pattern", "home"),
    [
        (r"(float|room|slack)\w*\)? <= 0", "xlcpm.engine.results.timings"),
        (r">> 1\b|& ~?1\b|\^ 1\b", "xlcpm.engine.cpm.passes"),
    ],
    ids=["critical", "bit tricks"],
)
def test_a_rule_is_written_in_one_place(pattern, home):
    modules = within("engine", "analysis", "reports", "commands", "addin")
    assert [name for name in modules if re.search(pattern, ast.unparse(TREES[name]))] == [home]


def test_no_object_is_filled_in_from_outside():
    """A function of the reader or the engine sets no attribute of what it was given, nor an entry in one."""
    offences = []
    for module in within("model", "reading", "engine"):
        for function in (node for node in ast.walk(TREES[module]) if isinstance(node, ast.FunctionDef)):
            given = {argument.arg for argument in function.args.args} - {"self"}
            for node in ast.walk(function):
                is_set = isinstance(node, ast.Attribute | ast.Subscript) and isinstance(node.ctx, ast.Store)
                if is_set and (owner := re.match(r"(\w+)\.", ast.unparse(node))) and owner[1] in given:
                    offences.append(f"{module}: {ast.unparse(node)}")
    assert offences == []


def test_the_tables_agree_with_the_words_and_the_model():
    headed = {*vocabulary.by_language("headers")["en"].values(), *COMPOUNDS.values()}
    assert {field.name for field in FIELDS} <= headed
    assert set(SETTINGS) <= set(vocabulary.by_language("settings")["en"].values())
    read = {field.name for field in FIELDS if Trait.TAKEN in field.traits and field.holds}
    assert read <= {each.name for each in dataclasses.fields(Activity)}


def test_each_command_has_its_module_and_no_door_names_it():
    assert {f"xlcpm.commands.{name}" for name in COMMANDS} <= set(TREES)
    shim = "".join(path.read_text() for path in (ROOT / "vba_shim").glob("*.bas"))
    assert not re.search(r"\bCPM_[A-Z]+", shim)
    for module in within("cli", "addin.buttons", "addin.shim", "addin.build"):
        texts = {node.value for node in ast.walk(TREES[module]) if isinstance(node, ast.Constant)}
        assert not texts & {"schedule", "variants", "loops", "live", "fill"}, module


def test_the_engine_does_no_input_or_output():
    used = {name.split(".")[0] for name in imported_by("model", "engine", "analysis")}
    assert not used & {"io", "os", "pathlib", "subprocess", "zipfile", "csv", "json"}


def test_only_hosts_know_the_workbook_libraries():
    rooms = [room for room in (*MAY_USE, "cli", "api") if room != "hosts"]
    assert not {name.split(".")[0] for name in imported_by(*rooms)} & {
        "openpyxl",
        "xlwings",
        "python_calamine",
    }


def test_a_plain_schedule_loads_no_heavy_library():
    program = "import sys, xlcpm; xlcpm.schedule(xlcpm.read(sys.argv[1])).activities; print(*sys.modules)"
    loaded = subprocess.check_output(
        [sys.executable, "-c", program, CASES / "rental.xlsx"], text=True, cwd=ROOT
    )
    assert "xlcpm.engine" in loaded.split()
    assert not set(loaded.split()) & {"numpy", "highspy", "holidays", "xlwings", "rich", "click"}

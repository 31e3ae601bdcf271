"""The add-in's macros and ribbon: the files in `vba_shim`, and what follows from the table of commands."""

from __future__ import annotations

from xml.etree.ElementTree import Element, SubElement, tostring

from xlcpm.commands.table import ARGUMENTS, COMMANDS, FUNCTIONS, RIBBON, TRANSFERS, Function
from xlcpm.commands.templates import TEMPLATES
from xlcpm.common.bundled import bundled

CHECK, NEW = "check", "new-"
"""The tag of Check Setup, and how that of a template's button begins. Other buttons have a command's name."""
PROBE, READY = "probe", "xlcpm is ready"
"""The doctor's button, which loads what a click needs but leaves Excel alone, and its answer."""

_PLACE_FOR_HELP = "    ' The build describes each formula here.\n"
# This is the form that xlwings' generator gives a formula.
_WRAPPER = """
Function {name}({parameters})
    If TypeOf Application.Caller Is Range Then On Error GoTo failed
    {name} = XLPy.CallUDF("xlcpm.addin.formulas", "{name}", _
        Array({arguments}, DescribeArguments({arguments})), _
        ThisWorkbook, Application.Caller)
    Exit Function
failed:
    {name} = Err.Description
End Function
"""


def modules() -> dict[str, str]:
    """The source of each of our VBA modules, by its name."""
    sources = {path.stem: path.read_text("ascii") for path in sorted(bundled("vba_shim").glob("*.bas"))}
    sources["XlcpmFormulas"] += "".join(map(_wrapper, FUNCTIONS.values()))
    sources["XlcpmHelp"] = sources["XlcpmHelp"].replace(
        _PLACE_FOR_HELP, "".join(map(_help, FUNCTIONS.values()))
    )
    return sources


def _wrapper(function: Function) -> str:
    parameters = [*function.required, *(f"Optional {name}" for name in function.optional)]
    return _WRAPPER.format(
        name=function.name, parameters=", ".join(parameters), arguments=", ".join(function.arguments)
    )


def _help(function: Function) -> str:
    arguments = ", _\n        ".join(_literal(ARGUMENTS[name]) for name in function.arguments)
    return (
        f"    Describe {_literal(function.name)}, {_literal(function.help)}, Array( _\n        {arguments})\n"
    )


def _literal(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def ribbon() -> bytes:
    """The CPM tab. An image is `icons/NAME.png`, which is drawn from `NAME.svg`."""
    root = Element("customUI", xmlns="http://schemas.microsoft.com/office/2006/01/customui")
    tab = SubElement(SubElement(SubElement(root, "ribbon"), "tabs"), "tab", id="xlcpmTab", label="CPM")
    commands = COMMANDS | TRANSFERS
    groups = {
        label: [_button(name, commands[name].label, commands[name].help) for name in names]
        for label, names in RIBBON.items()
    }
    groups["Plan"].insert(0, _menu_of_templates())
    groups["Help"] = [
        _button(CHECK, "Check Setup", "Check Python and the add-in, and say how to mend a fault.")
    ]
    for label, controls in groups.items():
        SubElement(tab, "group", id=f"xlcpmGroup{label.split()[0]}", label=label).extend(controls)
    return tostring(root, "unicode").encode()


def _menu_of_templates() -> Element:
    tip = "Open a new workbook with an empty task list or a worked example."
    menu = Element(
        "menu", id="xlcpmNew", label="New", size="large", image="new", screentip="New", supertip=tip
    )
    menu.extend(
        _button(NEW + name, name.capitalize(), about, is_large=False) for name, about in TEMPLATES.items()
    )
    return menu


def _button(tag: str, label: str, tip: str, is_large: bool = True) -> Element:
    looks = {"size": "large", "image": tag} if is_large else {}
    texts = {"id": f"xlcpm_{tag.replace('-', '_')}", "label": label, "screentip": label, "supertip": tip}
    return Element("button", {**texts, **looks, "tag": tag, "onAction": "XlcpmRibbon.OnClick"})

"""What is asked of the released code and of today's, through the doors only.

Each question is a function that runs in a folder which `prepare` has filled.
"""

import copy
import dataclasses
import importlib
import inspect
import pickle
import re
import shlex
import warnings
from datetime import date
from functools import partial
from pathlib import Path

import openpyxl
from lxml import etree

import xlcpm
from tests.released import inputs
from tests.support.command import xlcpm as command  # The one way in that needs an inner module.

_COMMANDS = ("schedule", "matrix", "fill", "loops", "variants", "live", "new", "doctor", "addin")
_CLASSES = ("Activity", "Link", "Calendar", "Project", "Schedule", "Timing")
_WRAPPER = re.compile(r'Function (CPM_\w+)\((.*)\)[\s\S]*?CallUDF\("([\w.]+)"')


def prepare():
    inputs.write_plans()
    for name in inputs.TEMPLATES:
        assert command("new", name).status == 0


def command_line(line):
    arguments = shlex.split(line)
    Path("out.xlsx").unlink(missing_ok=True)
    printed, written = command(*arguments, "--json"), command(*arguments, "-o", "out.xlsx")
    answer = {
        "statuses": [printed.status, written.status],
        "json": printed.json if printed.out else None,
        "lines": dict.fromkeys((written.out + written.err).replace("\\", "/").splitlines(), True),
        "sheets": result_sheets("out.xlsx") if Path("out.xlsx").exists() else None,
    }
    for path in Path("pictures").glob("*.svg") if "--svg" in arguments else ():
        answer[path.name] = {"".join(text.itertext()): True for text in etree.parse(path).iter("{*}text")}
    return answer


def result_sheets(path):
    """The saved values of each, by row and column, and its names. The live sheet's workings are left out."""
    book, found = openpyxl.load_workbook(path, data_only=True), {}
    for sheet in (sheet for sheet in book if sheet.title.startswith("CPM ")):
        rows = {}
        columns = sheet.column_dimensions.values() if sheet.title == "CPM Live" else ()
        last = max((column.max for column in columns if not column.hidden), default=None)
        for row in sheet.iter_rows(max_col=last):
            if cells := [[cell.column, cell.value] for cell in row if cell.value not in (None, "")]:
                rows[str(row[0].row)] = cells
        # The matrices are laid out as the paper has them. Tables may gain columns.
        is_fixed = sheet.title in ("CPM Matrix", "CPM Working", "CPM Slack")
        names = {**book.defined_names, **sheet.defined_names}
        found[sheet.title] = {
            "cells" if is_fixed else "table": rows,
            "names": {name: each.value for name, each in names.items() if sheet.title in each.value},
        }
    return found


def flags():
    helps = {name: command(*name.split(), "--help").out for name in ("", *_COMMANDS)}
    plain = {name: re.sub(r"\x1b\[[\d;]*m", "", text) for name, text in helps.items()}
    return {
        name: dict.fromkeys(re.findall(r"(?<!\S)--?[a-z][a-z-]*", text), True) for name, text in plain.items()
    }


def other_command_lines():
    lines = [
        *("--version", "-h", "nonsense", "schedule", "schedule arcs.xlsx --nonsense", "new", "new nonsense"),
        *("new building", "new building mine", "addin install --help", "addin remove --help"),
        *("schedule mine.xlsx", "schedule mine.xlsx --output yours.xlsx", "matrix mine.xlsx --in-place"),
        *("fill mine.xlsx", "schedule mine.xlsx -o mine.xlsx", "schedule mine.xlsx -o x.xlsx --in-place"),
    ]
    statuses = {line: command(*line.split()).status for line in lines}
    sheets = {name: result_sheets(name) for name in ("mine.xlsx", "mine.cpm.xlsx", "yours.xlsx")}
    solved = command("variants", "house.csv", "--deadline", "30", "--method", "solver", "--json").json
    return {"statuses": statuses, "sheets": sheets, "solved": solved["variants"][0]}


def formulas():
    """Their wrappers in the built add-in, and the answers of the Python that each wrapper names."""
    with warnings.catch_warnings(action="ignore"):
        from oletools.olevba import VBA_Parser

    assert command("addin", "build", "built.xlam").status == 0
    source = "\n".join(code for *_, code in VBA_Parser("built.xlam").extract_macros())
    table = [["ID", "Duration", "Predecessors"], ["A", 2.0, None], ["B", 4.0, "A"], ["C", 1.5, "A SS+1"]]
    ways = [["ID", "Duration", "Cost", "Choice"], ["Ship", 20.0, 1.0, "Way"], ["Fly", 2.0, 9.0, "Way"]]
    week = [["Calendar", "Working days"], ["Standard", "Mon-Sat"]]
    more = {"start": [[46447.0]], "holidays": [[46448.0]], "calendars": week, "view": [["slack"]]}
    more |= {"budget": [[5.0]], "deadline": [[30.0]], "goal": [["fastest"]]}
    found = {}
    for name, listed, module in _WRAPPER.findall(source):
        arguments = listed.split(", ")
        function = getattr(importlib.import_module(module), name)
        needed = {"table": ways if name == "CPM_VARIANT" else table, "ids": [["C"], ["B"], ["Q"]]}
        answers = {}
        for case, given in (("least", needed), ("most", needed | more)):
            rows = function(*(given.get(argument.removeprefix("Optional ")) for argument in arguments))
            cells = ([[c, v] for c, v in enumerate(row, 1) if v is not None] for row in rows)
            answers[case] = {"table": {str(number): row for number, row in enumerate(cells, 1)}}
        found[name] = {"arguments": {argument: place for place, argument in enumerate(arguments)}, **answers}
    return found


def api_names():
    kinds = {name: getattr(xlcpm, name) for name in xlcpm.__all__}
    classes = {name: kind for name, kind in kinds.items() if inspect.isclass(kind)}
    return {
        "listed": {name: name in dir(xlcpm) for name in kinds},
        "signatures": {
            name: _signature(kinds[name]) for name in (*_CLASSES, "read", "schedule", "find_variants")
        },
        "fields": {
            name: {field.name: place for place, field in enumerate(dataclasses.fields(kinds[name]))}
            for name in ("Activity", "Link", "Calendar", "Project")
        },
        "subclasses": {a: {b: issubclass(classes[a], classes[b]) for b in classes} for a in classes},
    }


def _signature(function):
    parameters = list(inspect.signature(function).parameters.values())
    return {
        "needed": [p.name for p in parameters if p.default is p.empty and p.kind is not p.VAR_KEYWORD],
        "places": {p.name: at for at, p in enumerate(parameters) if p.kind is p.POSITIONAL_OR_KEYWORD},
        "defaults": {
            p.name: p.default for p in parameters if p.default is not p.empty and _is_plain(p.default)
        },
        "names": {p.name: True for p in parameters if p.kind is not p.VAR_KEYWORD},
    }


def _is_plain(value):
    return isinstance(value, str | int | float | tuple | frozenset | None)


def api(file, **options):
    try:
        project = xlcpm.read(file, **options)
        answer = {"project": project, "schedule": xlcpm.schedule(project)}
        return answer | ({"search": xlcpm.find_variants(project, goal="all")} if project.has_choices else {})
    except xlcpm.XlcpmError as error:
        facts = {"problems": error.problems, "cell": error.cell, "cycle": getattr(error, "cycle", None)}
        return {"error": type(error).__name__, "text": str(error), **facts}


def api_edits(file):
    """A project that was read is plain data: each change to it counts, by itself and in the next schedule."""
    replace, answers = dataclasses.replace, {}
    edits = {
        "a duration": lambda p: setattr(p.activities[2], "duration", 20),
        "the last lag": lambda p: setattr(p.links[-1], "lag", 7),
        "every lag": lambda p: [setattr(link, "lag", link.lag + 1) for link in p.links],
        "a link added": lambda p: p.links.append(xlcpm.Link(p.activities[0].id, p.activities[-1].id, lag=40)),
        "a link removed": lambda p: p.links.pop(0),
        "links assigned": lambda p: setattr(p, "links", p.links[::2]),
        "an activity added": lambda p: p.activities.append(xlcpm.Activity("new", 50.1)),
        "a start": lambda p: setattr(p, "start", date(2027, 3, 3)),
    }
    copies = {
        "no links": lambda p: replace(p, links=[]),
        "links replaced": lambda p: replace(p, links=[replace(link, lag=2) for link in p.links]),
        "durations replaced": lambda p: replace(p, activities=[replace(a, duration=2) for a in p.activities]),
        "a deadline": lambda p: replace(p, deadline=5),
        "no groups": lambda p: replace(p, groups=()),
        "rebuilt": lambda p: xlcpm.Project(p.activities, p.links),
        "copied": copy.deepcopy,
        "pickled": lambda p: pickle.loads(pickle.dumps(p)),
    }
    for name, change in (edits | copies).items():
        project = xlcpm.read(file)
        changed = change(project)
        project = changed if name in copies else project
        answers[name] = {
            "is the same": project == xlcpm.read(file),
            "links": [[link.predecessor, link.successor, link.type, link.lag] for link in project.links],
            "times": [[row.id, row.es, row.lf] for row in xlcpm.schedule(project).activities],
        }
    return answers


def api_own_data():
    site = xlcpm.Calendar("Site", frozenset(range(6)), None, "US", frozenset([date(2027, 7, 1)]))
    ways = [xlcpm.Activity(name, days, cost=10 - days, choice="Way") for name, days in (("x", 7), ("y", 0.1))]
    activities = [xlcpm.Activity("form", 3, "Form", "Elapsed", 1, date(2027, 7, 9)), *ways]
    links = [xlcpm.Link("form", "x", "SS", 1, 4), xlcpm.Link("form", "y", "FF", 0.2, None, "Elapsed")]
    project = xlcpm.Project(activities, links, date(2027, 6, 28), [site], "Site", 30, 100, 90)
    chosen = xlcpm.schedule(project, ["y"])
    return {
        "first": xlcpm.schedule(project),
        "chosen": chosen,
        "by id": chosen["y"],
        "search": xlcpm.find_variants(project),
        "nearest": xlcpm.find_variants(dataclasses.replace(project, budget=1)),
        "hashable": len({site, dataclasses.replace(site)}),
    }


_FILES = [f"{name}.xlsx" for name in (*inputs.PLANS, "house", "loops", "rental", "routes")]
_OPTIONS = {"sheet": "Two", "columns": {"duration": "Span"}, "date_order": "mdy", "start": "2027-02-01"}
_OPTIONS |= {"holidays": ["2027-02-04"], "working_days": "Mon-Thu", "country": "US", "hours_per_day": 6}
_OPTIONS |= {"deadline": 30, "horizon": 90, "budget": 5, "calendar": "Standard", "encoding": None}
QUESTIONS = {
    **{f"xlcpm {line}": partial(command_line, line) for line in inputs.COMMAND_LINES},
    **{f"read {file}": partial(api, file) for file in _FILES},
    **{
        f"read {file} with a start": partial(api, file, start="2027-03-03")
        for file in _FILES
        if "summ" in file
    },
    **{
        f"edit {name}": partial(api_edits, f"{name}.xlsx") for name in ("parallel", "summaries-share", "arcs")
    },
    "read with options": partial(api, "two-tables.xlsx", **_OPTIONS),
    **{each.__name__: each for each in (flags, other_command_lines, formulas, api_names, api_own_data)},
}

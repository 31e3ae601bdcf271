"""The Resources table, and the `--capacity` flags, which win over it.

A workbook may have such a sheet for quite other ends, so its faults stop no command but `level`.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from difflib import get_close_matches

from xlcpm.common.cells import Cell, Value
from xlcpm.common.errors import InputError
from xlcpm.model import Project
from xlcpm.model.deferred import column
from xlcpm.model.resources import Resource, ResourceFindings, resource_key
from xlcpm.reading.tables.grid import Grid
from xlcpm.reading.tables.layout import Layout, value_at
from xlcpm.reading.tables.survey import headers_seen
from xlcpm.reading.tasks.calendars import Calendars
from xlcpm.reading.values import vocabulary
from xlcpm.reading.values.demands import read_capacity, read_demands
from xlcpm.reading.values.findings import Findings, Place
from xlcpm.reading.values.text import is_blank, quoted

_FLAG = "--capacity"


def with_resources(project: Project, tasks: Grid, calendars: Calendars, flags: Sequence[str]) -> Project:
    """The project with its resources. `tasks` is its table of activities."""
    if "resources" not in tasks and not flags:
        return project
    later = Findings()
    layout = _find(tasks.layout, calendars, later)
    listed = _listed(layout, calendars, later) if layout else {}
    has_capacities = layout is not None and "capacity" in layout.fields
    held = _held(project, tasks, later)
    for flag in flags:
        name, equals, amount = (part.strip() for part in flag.rpartition("="))
        if not (name and equals):
            tasks.findings.error(f"{quoted(flag)} is not NAME=NUMBER. Write it as Fitters=4.", _FLAG)
            continue
        with tasks.findings.at(f"{_FLAG} {name}"):
            known = listed.get(key := resource_key(name), Resource(name))
            listed[key] = known._replace(capacity=read_capacity(amount), cell=None)
        if key not in held:
            hint = _close(name, (each for each, _ in held.values()))
            later.warn(f"no activity holds {quoted(name)}.{hint and f' Did you mean {hint}?'}", _FLAG)
    for name, cell in (held[key] for key in held if key not in listed):
        _check_unlisted(name, cell, listed.values(), later)
    errors = later.as_error().problems if later.has_errors else ()
    header = project.table.headers.get("resources") if project.table else None
    are_owners = not (flags or has_capacities or vocabulary.meaning("sheets", header) == "resources")
    findings = ResourceFindings(errors, later.warnings, are_owners)
    return replace(project, resources=[*listed.values()], resource_findings=findings)


def _find(main: Layout, calendars: Calendars, findings: Findings) -> Layout | None:
    try:
        return calendars.survey.side_table("resources", [("resource", "capacity")], main, also=("name",))
    except InputError as error:
        findings.error(str(error))
        return None


def _listed(layout: Layout, calendars: Calendars, findings: Findings) -> dict[str, Resource]:
    survey = calendars.survey
    key = "resource" if "resource" in layout.fields else "name"
    if key not in layout.fields:
        findings.error(f"no Resource column. {headers_seen(layout)} Add one.", layout.corner)
        return {}
    if "capacity" not in layout.fields:
        findings.warn(
            f"no Capacity column, so each resource counts once. {headers_seen(layout)}", layout.corner
        )
    grid = Grid(survey.book, layout, _body(layout, key, layout.sheet in survey.named("resources")), findings)
    grid = grid.using(key, "capacity", "calendar")
    capacities, named = grid.read("capacity", read_capacity), grid.read("calendar", calendars.named)
    listed: dict[str, Resource] = {}
    for row, name in enumerate(grid.texts(key)):
        capacity, cell = capacities[row], grid.cell(row, "capacity" if "capacity" in grid else key)
        resource = Resource(name, 1 if capacity is None else capacity, named[row], cell)
        if not name:
            findings.error("this capacity belongs to no resource. Name one, or clear the row.", cell)
        elif (earlier := listed.setdefault(resource_key(name), resource)) is not resource:
            findings.error(f"{quoted(name)} is listed twice, here and in {earlier.cell}. Keep one.", cell)
    return listed


def _body(layout: Layout, key: str, is_own_sheet: bool) -> list[int]:
    """On a sheet that holds other things too, the first empty row ends the table."""
    numbers, columns = [], layout.columns(key, "capacity")
    for number, row in enumerate(layout.rows[layout.bottom :], layout.bottom + 1):
        if not all(is_blank(value_at(row, each)) for each in columns):
            numbers.append(number)
        elif not is_own_sheet:
            break
    return numbers


def _held(project: Project, tasks: Grid, findings: Findings) -> dict[str, tuple[str, Cell]]:
    """Each resource that an activity holds, with the first cell that names it. Bad cells are noted."""
    held: dict[str, tuple[str, Cell]] = {}
    if "resources" not in tasks:
        return held
    rows = {cell.row for cell in column(project.activities, "cell") if cell}
    sound: set[Value] = {None}
    for row, value in enumerate(tasks.peek(tasks.columns["resources"])):
        if value not in sound and tasks.numbers[row] in rows:
            with findings.at(cell := tasks.cell(row, "resources")):
                for name, _ in read_demands(value):
                    held.setdefault(resource_key(name), (name, cell))
                sound.add(value)
    return held


def _check_unlisted(name: str, cell: Place, listed: Iterable[Resource], findings: Findings) -> None:
    if name.replace(".", "", 1).isdecimal():
        findings.error(f"{quoted(name)} names no resource. Say what is needed, as in Workers[{name}].", cell)
    elif hint := _close(name, (each.name for each in listed)):
        message = f"{quoted(name)} is not listed, and counts as a resource of its own. Did you mean {hint}?"
        findings.warn(message, cell, kind="Resources that are not listed")


def _close(name: str, names: Iterable[str]) -> str:
    """The name that this one may be a slip for, in quotes; empty if there is none."""
    by_key = {resource_key(each): each for each in names}
    close = get_close_matches(resource_key(name)[:100], list(by_key)[:1000], n=1, cutoff=0.75)
    return quoted(by_key[close[0]]) if close else ""

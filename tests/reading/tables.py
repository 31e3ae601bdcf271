"""Small tables, written as text with `|` between the cells."""

import pytest

from xlcpm.common.books import MemoryBook
from xlcpm.common.errors import InputError
from xlcpm.model.options import Options
from xlcpm.reading import read_project


def rows(table):
    if not isinstance(table, str):
        return table
    return [
        [cell.strip() for cell in line.split("|")] for line in table.strip("\n").rstrip(" \n").split("\n")
    ]


def read(table, sheets=None, **options):
    """The project in a sheet called Plan, and in any other sheets."""
    tables = {name: rows(each) for name, each in {"Plan": table, **(sheets or {})}.items() if each}
    return read_project(MemoryBook(tables), Options(**options))


def errors(table, sheets=None, **options):
    with pytest.raises(InputError) as caught:
        read(table, sheets, **options)
    return [str(problem) for problem in caught.value.problems]


def error(table, sheets=None, **options):
    (only,) = errors(table, sheets, **options)
    return only


def durations(project):
    return {activity.id: activity.duration for activity in project.activities}


def links(project):
    """Each link as `A>B`, and then whatever is not the default: `A>B SS 2 ..5 Elapsed`."""
    return sorted(
        " ".join(
            str(part)
            for part in (
                f"{link.predecessor}>{link.successor}",
                link.type != "FS" and link.type,
                link.lag,
                link.max_lag is not None and f"..{link.max_lag}",
                link.calendar,
            )
            if part
        )
        for link in project.links
    )


def warnings(project):
    return "\n".join(map(str, project.warnings))

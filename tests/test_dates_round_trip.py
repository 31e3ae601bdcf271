"""A random schedule, written as dates alone in a random layout, comes back with the same dates."""

import csv
import random
from datetime import date, timedelta

import openpyxl
import pytest

import xlcpm
from tests.support.command import xlcpm as run
from xlcpm import Activity, Link, Project

HEADERS = [
    ("Task", "Start", "Finish"),
    ("Activity name", "Planned start", "Due date"),
    ("Tarea", "Fecha de inicio", "Fin"),
    ("Description", "From", "To"),
    ("Tehtävä", "Alku", "Loppu"),
]
SPELLINGS = [lambda day: day, str, "{:%d.%m.%Y}".format, "{:%a %m/%d/%y}".format, "{:%d %b %Y}".format]
NAMES = ["Survey", "Dig, then fill", "Review", "Review", "Pour (east)", "Wire & test", "Snag", "Paint"]


def random_dates(draw):
    size = draw.randint(3, 14)
    activities = [Activity(str(n), draw.choice([0, 1, 2, 3, 5, 9]) if n > 1 else 3) for n in range(size)]
    links = [
        Link(str(before), str(n), draw.choice(["FS", "FS", "SS", "FF"]), draw.choice([0, 0, 2, -1]))
        for n in range(1, size)
        for before in draw.sample(range(n), min(n, draw.randint(0, 2)))
    ]
    start = date(2026, 1, 1) + timedelta(draw.randrange(900))
    project = Project(activities, links, start, calendar=draw.choice(["Standard", "Elapsed"]))
    timings = xlcpm.schedule(project).activities
    draw.shuffle(timings)
    return [(t.start_date if t.activity.duration else None, t.finish_date) for t in timings]


def random_table(draw, dates):
    spell, order = draw.choice(SPELLINGS), draw.sample(range(3), 3)
    names = [f"{draw.choice(NAMES)} {n}" if n % 3 else NAMES[n % 8] for n in range(len(dates))]
    rows = [draw.choice(HEADERS)]
    rows += [(name, a and spell(a), spell(b)) for name, (a, b) in zip(names, dates, strict=True)]
    return [[row[column] for column in order] for row in rows]


def scheduled(table, draw, path, *flags):
    rows = [["Our plan"], []] * draw.randint(0, 1) + [
        [None] * (path.suffix == ".xlsx") + row for row in table
    ]
    if path.suffix == ".csv":
        with path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
    else:
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(path)
    done = run("schedule", path, "--json", *flags)
    assert done.status == 0, done.err
    # By chance, a task with no links may run from the first day of some linked rows to their last.
    assert [warning for warning in done.json["warnings"] if "looks like a sum" not in warning] == []
    return done.json


@pytest.mark.parametrize("seed", range(80))
def test_the_dates_come_back_also_with_the_suggested_predecessors(seed, tmp_path):
    draw = random.Random(seed)
    dates = random_dates(draw)
    table, path = random_table(draw, dates), tmp_path / draw.choice(["plan.csv", "plan.xlsx"])
    wanted = [(str(start or finish), str(finish)) for start, finish in dates]

    first = scheduled(table, draw, path)
    assert [(each["start_date"], each["finish_date"]) for each in first["activities"]] == wanted

    suggested = [first.get("suggested_predecessors", {}).get(each["id"]) for each in first["activities"]]
    linked = [[*row, text] for row, text in zip(table, ["Predecessors", *suggested], strict=True)]
    again = scheduled(linked, draw, path)
    assert [(each["start_date"], each["finish_date"]) for each in again["activities"]] == wanted

    # With durations the links alone decide, so this shows that they are exact and not merely harmless.
    lengths = ["Duration", *(each["duration"] for each in first["activities"])]
    week = "Elapsed" if any(day and day.weekday() > 4 for ends in dates for day in ends) else "Standard"
    timed = [[*row, days] for row, days in zip(linked, lengths, strict=True)]
    moving = scheduled(timed, draw, path, "--calendar", week)
    assert [(each["start_date"], each["finish_date"]) for each in moving["activities"]] == wanted

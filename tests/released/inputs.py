"""The plans, and the command lines, whose released answers are kept. Adding one means recording again."""

import shutil
from datetime import date
from pathlib import Path

import openpyxl

from tests.support.data import CASES

_OUTLINE = """
ID | Name | Outline Level | Duration | Predecessors
K | Kick off | 1 | 1 |
S | Shell | 1 | | K
S1 | Ground | 2 | |
a | Dig | 3 | 4 |
b | Pour | 3 | 3 | a
c | Walls | 2 | 6 | S1
F | Fit out | 1 | | {0}
d | Wire | 2 | 2 |
e | Paint | 2 | 5 | d
G | Garden | 1 | | {1}
g | Plant | 2 | 2 |
h | Fence | 2 | 3 | g
x | Inspect | 1 | 2 | {2}
Z | Hand over | 1 | 0 | F, G, x, S
"""
# Each has three links: between two summaries, from an activity to a summary, and the other way round.
SUMMARY_LINKS = {
    "fs": ("S", "c", "S1"),
    "fs-lag": ("S FS+2", "c FS-1", "S FS+1.5"),
    "ss": ("S SS+2", "b SS+1", "S SS+3"),
    "ff": ("S FF+2", "c FF+1", "S FF+4"),
    "sf": ("S SF+12", "c SF+9", "F SF+6"),
    "share": ("S FS", "c SS+50%", "c FS+25%"),
    "share-of-summary": ("S SS+50%", "c", "S1 FS+50%"),
    "elapsed": ("S FS+3ed", "c SS+2ed", "S FF+4ed"),
    "most": ("S FS+0..2", "c FS+1..3", "S1 FS+0..1"),
}

PLANS = {f"summaries-{name}": {"Plan": _OUTLINE.format(*links)} for name, links in SUMMARY_LINKS.items()}
PLANS |= {
    "parallel": {
        "Activities": """
        WBS | Name | Duration | Predecessors | Not before | Deadline
        1 | Design | | | 2 |
        1.1 | Plans | 4 | | |
        1.2 | Permits | 7 | | |
        1.3 | Tender | 2 | 1.1 | |
        2 | Build | | 1 FS+1 | | 14
        2.1 | East | 3 | | |
        2.2 | West | 5 | | |
        3 | Open | 0 | 2 | |
        """
    },
    "no-clear-first": {
        "Activities": """
        ID | Outline Level | Duration | Predecessors
        x | 1 | 2 |
        y | 1 | 3 |
        S | 1 | |
        a | 2 | 4 | x
        b | 2 | 7 | y
        c | 1 | 2 | S SS+1
        """
    },
    "side-by-side": {
        "Activities": """
        ID | Outline Level | Duration | Predecessors
        S | 1 | |
        a | 2 | 4 |
        b | 2 | 7 |
        c | 1 | 2 | S SS+1..3
        """
    },
    "estimates": {
        "Activities": """
        ID | Name | Optimistic | Most likely | Pessimistic | Successors | Owner
        | Phase one | | | | |
        A | Study | 1 | 2 | 4 | B, C | Ana
        B | Build | 3 | 5 | 10 | D | Bo
        C | Train | 2 | 2 | 2 | D | Ana
        D | Launch | 0.5 | 1 | 2 | | Cy
        """
    },
    "constraints": {
        "Activities": """
        ID | Duration | Predecessors | Constraint Type | Constraint Date | Active | % Complete
        1 | 3 days | | As Soon As Possible | | Yes | 50%
        2 | 2 days | 1 | Start No Earlier Than | 2027-03-10 | Yes |
        3 | 1 wk | 2SS+1 day | Finish No Later Than | 2027-03-15 | Yes |
        4 | 2 days | 1 | Must Start On | 2027-03-22 | Yes |
        5 | 9 days | 1 | As Soon As Possible | | No |
        6 | 0 days | 3;4;5 | As Late As Possible | | Yes |
        """,
        "Settings": "Setting | Value \n Start | 2027-03-01",
    },
    "units": {
        "Activities": """
        ID | Duration | Predecessors
        A | 16h |
        B | 2d 4h | A FS+4h
        C | 2w | A SS+50%
        D | 30 min | B, C FF+1
        E | 1 mo | D
        """
    },
    "weeks": {"Activities": "ID | Duration (weeks) | Predecessors \n A | 2 | \n B | 1.5 | A+1 \n C | 3d | A"},
    "calendars": {
        "Activities": """
        ID | Name | Duration | Calendar | Not before | Deadline
        A | Form | 6 | | |
        B | Pour | 2.5 | Shift | |
        C | Cure | 7ed | | |
        D | Strip | 4 | Office | 2027-04-12 |
        E | Sign | 0 | | | 2027-04-14
        """,
        "Links": """
        Predecessor | Successor | Type | Lag | Max lag | Calendar
        A | B | FS | 0 | 2 |
        B | C | FS | | |
        C | D | FS | 1 | | Elapsed
        A | D | SF | 3 | |
        D | E | FF | | |
        """,
        "Calendars": """
        Calendar | Working days | Pattern | Country
        Site | Mon-Sat | |
        Shift | | 11110000 |
        Office | Mon-Fri | | DE-BY
        """,
        "Holidays": """
        Date | Until | Calendar | Working
        2027-03-24 | 2027-03-25 | Site |
        2027-04-13 | | |
        2027-03-28 | | Site | yes
        """,
        "Settings": "Setting | Value \n Start | 2027-03-22 \n Calendar | Site \n Deadline | 2027-04-30",
    },
    "choices": {
        "Activities": """
        ID | Level | Duration | Predecessors | Cost | Choice | Chosen
        GO | 1 | 1 | | 5 | |
        W | 1 | | GO | | |
        SHIP | 2 | 20 | | 10 | Way |
        FLY | 2 | 2 | | 90 | Way | yes
        CUSTOMS | 1 | 3 | FLY | 7 | |
        HIRE | 1 | 4 | Way SS+50% | 30 | Crew |
        TRAIN | 1 | 9 | Way FS+1 | 12 | Crew |
        FIT | 1 | 2 | Crew, W | 8 | |
        """
    },
    "arcs": {
        "Arcs": """
        Name | From | To | Time
        Dig | 1 | 2 | 3
        Order | 1 | 3 | 5
        | 2 | 3 | 0
        Lay | 3 | 4 | 2.5
        Fence | 2 | 4 | 1
        """
    },
    "circle": {"Activities": "ID | Duration | Predecessors \n A | 1 | C \n B | 1 | A \n C | 1 | B"},
    "faulty": {"Activities": "ID | Duration | Predecessors \n A | soon | \n B | 1 | Q \n B | 1 | A"},
    "two-tables": {
        "One": "ID | Duration | Predecessors \n A | 1 | \n B | 2 | A",
        "Two": "ID | Span | Predecessors | Not before \n A | 4 | | 02/03/2027 \n B | 2 | A |",
    },
}
TEMPLATES = ("blank", "building", "house", "loops", "matrix", "rental", "routes")

_DATED = "--start 2027-03-03"
COMMAND_LINES = [
    *(f"schedule {plan}.xlsx" for plan in PLANS),
    *(f"schedule summaries-{name}.xlsx {_DATED}" for name in ("ff", "elapsed")),
    *(f"live summaries-{name}.xlsx" for name in SUMMARY_LINKS),
    *(f"live {plan}.xlsx" for plan in ("estimates", "constraints", "units", "weeks", "arcs")),
    *(f"live {plan}.xlsx {_DATED} --holiday 2027-03-08" for plan in ("summaries-share", "parallel")),
    *(f"matrix {plan}.xlsx" for plan in ("summaries-ss", "parallel", "arcs", "rental")),
    *(f"loops {plan}.xlsx" for plan in ("loops", "rental", "calendars")),
    *(f"variants house.xlsx --goal {goal}" for goal in ("acceptable", "cheapest", "fastest", "frontier")),
    *(f"variants {plan}.xlsx --goal all" for plan in ("choices", "routes")),
    "variants house.xlsx --goal all --limit 3",
    "variants house.csv --budget 125000 --method enumerate --time-limit 600",
    "variants house.csv --budget 120000 --deadline 30",
    f"variants choices.xlsx {_DATED} --deadline 2027-04-30",
    "schedule house.xlsx --choose PILE,PANEL",
    "schedule routes.xlsx",
    "schedule blank.xlsx",
    "live choices.xlsx",
    "live calendars.xlsx",
    "schedule building.csv --svg pictures --matrix-limit 5",
    f"schedule parallel.xlsx {_DATED} --svg pictures",
    "schedule building.csv --start 2027-12-20 --working-days Mon-Sat --country US --deadline 40",
    f"schedule units.xlsx {_DATED} --pattern 1110",
    f"schedule arcs.xlsx {_DATED} --calendar Elapsed",
    "schedule building.csv --horizon 10",
    f"schedule units.xlsx {_DATED} --hours-per-day 10",
    f"schedule weeks.xlsx {_DATED}",
    "schedule two-tables.xlsx --sheet Two --column duration=Span --date-order dmy --start 2027-02-01",
    "schedule cyrillic.csv --encoding cp1251",
    "schedule missing.xlsx",
    "matrix building.xlsx --as-printed",
    "fill matrix.xlsx",
    "fill building-marks.xlsx --as-printed",
]

WORKBOOKS = {
    "parallel": ["loops", "matrix", "live", "schedule"],
    "choices": ["variants"],
    "rental": ["loops"],
    "building": ["schedule"],
}
"""The result workbooks that are kept, each with the commands that were run on it in place."""


def write_plans():
    """Puts every input but the templates into the working folder."""
    for name, tables in PLANS.items():
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, table in tables.items():
            sheet = book.create_sheet(title)
            for line in table.strip().splitlines():
                sheet.append([_typed(text.strip()) for text in line.split("|")])
        book.save(f"{name}.xlsx")
    for name in ("building.csv", "house.csv", "building-marks.xlsx"):
        shutil.copy(CASES / name, name)
    Path("cyrillic.csv").write_text("ID;Name;Duration\nA;Фундамент;2,5\n", encoding="cp1251")


def _typed(text):
    if text.isdecimal():
        return int(text)
    return date.fromisoformat(text) if text.startswith("2027-") else text or None

"""Makes the templates in this folder. Run it after any change: `python workbook_templates/make.py`.

Help has a sheet of its own, so that sorting a table or deleting its rows cannot tear it apart.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from datetime import date
from pathlib import Path
from typing import Literal, NamedTuple

from xlcpm.common.cells import column_letters
from xlcpm.common.fitting import wrapped_height
from xlcpm.common.sheets import Column, Constant, DropDown, Formula, Page, Row, Rule, Sheet, Style
from xlcpm.hosts.files import new_workbook
from xlcpm.model import ELAPSED, STANDARD
from xlcpm.reports import style

LAST_ROW = 5000
"""How far down the drop-downs reach."""
HEADER_HEIGHT = 21
HELP_WIDTH = 84


class Field(NamedTuple):
    header: str
    width: float
    number_format: str | None = None
    align: Literal["left", "right"] = "left"
    choices: Sequence[str] | Formula | None = None
    strict: bool = False

    @property
    def indent(self) -> int:
        """None from the right, where LibreOffice drops it at random."""
        return int(self.align == "left")


def text(header: str, width: float) -> Field:
    """In any other format Excel would turn `1,2` into a number and `1-2` into a date."""
    return Field(header, width, "@")


def day(header: str) -> Field:
    return Field(header, 18, style.DATE_FORMAT)


ID, NAME, PREDECESSORS = text("ID", 9), Field("Name", 36), text("Predecessors", 22)
DURATION, TIME = Field("Duration", 11, align="right"), Field("Time", 9, align="right")
COST = Field("Cost", 12, "#,##0", "right")
CHOSEN = Field("Chosen", 10, choices=["yes"])
CALENDAR = Field("Calendar", 14, choices=Formula("Calendars!$A$2:$A$50"))
PLAN = [ID, NAME, DURATION, PREDECESSORS]

PLAN_HELP = [
    ("Activities", "One row for each piece of work, in any order. Each needs an ID and a duration."),
    ("Durations", "Days, as 4 or 2.5; or with a unit, as 16h or 2w. A milestone takes 0."),
    ("Links", "Under Predecessors, A, B waits for both to finish. A SS+2 starts two days after A starts."),
]
DATES_HELP = ("Dates", "Give a Start on the Settings sheet. Work then runs from Monday to Friday.")
ARCS_HELP = ("Arcs", "Each row leads from one event to another, and takes at least its Time.")
LIMITS_HELP = (
    "Limits",
    "Give a Deadline or a Budget on the Settings sheet to get the best variant within it.",
)


def table(name: str, fields: Sequence[Field], rows: Sequence[Sequence[Constant]] = ()) -> Sheet:
    """The formats belong to whole columns, so that new rows have them too."""
    body = [Style(number_format=f.number_format, align=f.align, indent=f.indent) for f in fields]
    heads = [style.HEADER._replace(align=f.align, indent=f.indent, wrap=False) for f in fields]
    return Sheet(
        name,
        [Row([f.header for f in fields], heads, HEADER_HEIGHT), *(Row(values, body) for values in rows)],
        [Column(f.width, look) for f, look in zip(fields, body, strict=True)],
        stamp=None,
        freeze="A2",
        drop_downs=[
            DropDown(f"{column_letters(n)}2:{column_letters(n)}{LAST_ROW}", f.choices, f.strict)
            for n, f in enumerate(fields, 1)
            if f.choices
        ],
        page=Page(landscape=sum(f.width for f in fields) > 100, title_rows=(1, 1)),
        gridlines=True,
    )


def settings(values: dict[str, Constant]) -> Sheet:
    sheet = table("Settings", [Field("Setting", 18), Field("Value", 20)], list(values.items()))
    for number, name in enumerate(values, 2):
        if name in ("Start", "Status date") or isinstance(values[name], date):
            label, value = sheet.rows[number - 1].styles
            dated = value and value._replace(number_format=style.DATE_FORMAT)
            sheet.rows[number - 1] = sheet.rows[number - 1]._replace(styles=[label, dated])
        if name == "Calendar":
            sheet.drop_downs.append(DropDown(f"B{number}", [STANDARD, ELAPSED], strict=False))
    return sheet


def calendars(rows: Sequence[Sequence[Constant]]) -> Sheet:
    weeks = Field("Working days", 18, choices=["Mon-Fri", "Mon-Sat", "Mon-Sun", "Sun-Thu"])
    return table("Calendars", [Field("Calendar", 16), weeks, text("Pattern", 18), Field("Country", 12)], rows)


def run(button: str, command: str, result: str) -> tuple[str, str]:
    return "To run it", f'Press {button} on the ribbon, or save and type "xlcpm {command}". {result}'


def help_sheet(title: str, lines: Sequence[tuple[str, str]]) -> Sheet:
    looks = [style.SECTION._replace(size=None, vertical="top"), Style(vertical="top", wrap=True)]
    rows = [Row(line, looks, wrapped_height(line[1], HELP_WIDTH) + 6) for line in lines]
    return Sheet(
        "Help",
        [Row([title], [style.TITLE], 32), *rows],
        [Column(14), Column(HELP_WIDTH)],
        stamp=None,
        page=Page(landscape=False),
        tab_color=style.BLUE,
    )


def blank() -> list[Sheet]:
    link_type = Field("Type", 9, choices=["FS", "SS", "FF", "SF"], strict=True)
    lags = [Field("Lag", 9, align="right"), Field("Max lag", 11, align="right")]
    unset = dict.fromkeys(
        ["Start", "Status date", "Calendar", "Hours per day", "Deadline", "Budget", "Horizon"]
    )
    working = Field("Working", 11, choices=["yes", "no"], strict=True)
    lines = [
        *PLAN_HELP,
        DATES_HELP,
        ("Limits", "Not before and Deadline take a date, or a number of working days."),
        (
            "Calendars",
            "Give working days, or a pattern such as 11110000. A country, as US, adds its holidays.",
        ),
        ("Holidays", "Days off, from Date to Until. With yes under Working they are extra working days."),
        ("Spare sheets", "Only Activities is needed. Links is for those who prefer one link to a row."),
        run("Schedule", "schedule blank.xlsx", "Results go to sheets of their own."),
    ]
    return [
        table("Activities", [*PLAN, CALENDAR, Field("Not before", 14), Field("Deadline", 14)]),
        settings(unset),
        calendars([]),
        table("Holidays", [day("Date"), day("Until"), CALENDAR, working]),
        table("Links", [text("Predecessor", 15), text("Successor", 15), link_type, *lags, CALENDAR]),
        help_sheet("Your plan", lines),
    ]


def building() -> list[Sheet]:
    rows = [
        ("A", "Set out the site", 2),
        ("B", "Cast the footings", 4, "A"),
        ("C", "Raise the shell", 10, "B"),
        ("D", "Build the roof", 6, "C"),
        ("E", "Lay the drains", 4, "C"),
        ("F", "Run the pipes", 5, "E"),
        ("G", "Clad the walls", 7, "D"),
        ("H", "Pave the yard", 9, "E, G"),
        ("I", "Pull the cables", 7, "C"),
        ("J", "Plaster the rooms", 8, "F, I"),
        ("K", "Tile the floors", 4, "J"),
        ("L", "Decorate", 5, "J"),
        ("M", "Plant the garden", 2, "H"),
        ("N", "Fit doors and lights", 6, "K, L"),
    ]
    lines = [
        run("Schedule", "schedule building.xlsx", "The building takes 44 days."),
        *PLAN_HELP,
        DATES_HELP,
        ("Source", "The network and its durations are those of Vukmirović, Čičin-Šain and Mežnarić."),
    ]
    return [
        table("Activities", PLAN, rows),
        settings(dict.fromkeys(["Start", "Calendar", "Deadline"])),
        help_sheet("A building in 14 activities", lines),
    ]


def matrix() -> list[Sheet]:
    labels = ["Start", *"ABCDEFGHIJ", "Finish"]
    size = len(labels)
    mark = Style(align="center", vertical="center", border="lrtb")
    kept = mark._replace(fill=style.PALE_GREY)
    head = style.HEADER._replace(align="center", wrap=False, shrink=True, number_format="@")
    lines = [
        "Type each duration in the yellow column, beside its label.",
        "For each link, type 1 below the grey diagonals:",
        "in the row of the activity that waits,",
        "and the column of the one that it waits for.",
        "Rows with no duration and no marks are left out.",
        "Start and Finish are joined up for you.",
        'Press Fill ES / LS, or save and type "xlcpm fill matrix.xlsx".',
        "ES and LS then stand on the diagonals of CPM Matrix.",
    ]
    notes = [("Links as marks", style.SECTION), *((line, style.LABEL) for line in lines)]
    sheet = Sheet("Matrix", stamp=None, page=Page(pages_tall=1))
    for k, label in enumerate(labels):
        fictive = k in (0, size - 1)
        note, look = notes[k] if k < len(notes) else (None, style.LABEL)
        grid = [kept if column in (k, k + 1) else mark for column in range(size + 1)]
        duration = kept if fictive else mark._replace(fill=style.PALE_AMBER)
        values = [*[None] * (size + 1), 0 if fictive else None, label, None, note]
        sheet.rows.append(Row(values, [*grid, duration, head, None, look._replace(vertical="center")], 24))
    sheet.rows.append(Row(labels, [head] * size, 24))
    sheet.columns = [*[Column(6.5)] * (size + 1), Column(8), Column(10), Column(3), Column(62)]
    marks, durations = f"A1:{column_letters(size + 1)}{size}", column_letters(size + 2)
    sheet.drop_downs = [DropDown(marks, ["1"])]
    sheet.rules = [Rule(marks, "A1=1", Style(bold=True, fill=style.PALE_BLUE))]
    sheet.names = {"Duration": f"${durations}$1:${durations}${size}"}
    return [sheet]


def loops() -> list[Sheet]:
    week = "Week"
    rows = [
        ("s", "1", 0),
        ("1", "2", 2),
        ("1", "3", 3, week),
        ("2", "4", 4, week),
        ("2", "5", 1),
        ("3", "1", -3, week),
        ("3", "4", 0),
        ("4", "2", -4, week),
        ("4", "3", -1),
        ("4", "6", 2),
        ("5", "7", 1),
        ("6", "9", 2),
        ("7", "8", 2),
        ("7", "9", 5, week),
        ("8", "r", 4, week),
        ("9", "7", -5, week),
        ("9", "r", 0),
        ("r", "8", -4, week),
        ("r", "9", 0),
    ]
    lines = [
        run("Calendar Loops", "loops loops.xlsx", "Event r falls on day 16."),
        ARCS_HELP,
        ("Upper limits", "An arc that points back with a negative time sets the most that may pass."),
        ("Calendars", "Week works where its pattern has a 1, from day 0 on. Other arcs count every day."),
        ("Source", "The network is the example of Csordas, rebuilt from the figures of that paper."),
    ]
    return [
        table("Arcs", [text("From", 9), text("To", 9), TIME, CALENDAR], rows),
        calendars([(week, None, "1110011")]),
        settings({"Horizon": 17}),
        help_sheet("Loops on a calendar", lines),
    ]


def rental() -> list[Sheet]:
    rows = [("A", "Dig the trench", 4), ("B", "Backfill", 5, "A, A SF+0..11ed")]
    lines = [
        run("Calendar Loops", "loops rental.xlsx", "The digging waits for Monday 8 March."),
        ("The hire", "A SF+0..11ed: from the start of A to the finish of B, at most 11 elapsed days pass."),
        ("The wait", "Begun on Wednesday, the nine days of work would span two weekends, and 13 days."),
        ("Try", "Change 11 to 13, and the wait is gone. With 10, no start works."),
    ]
    return [
        table("Activities", PLAN, rows),
        settings({"Start": date(2027, 3, 3), "Calendar": None}),
        help_sheet("A digger hired for eleven days", lines),
    ]


def house() -> list[Sheet]:
    rows = [
        ("SITE", "Clear the site", 3, None, 4000),
        ("SLAB", "Slab foundation", 6, "SITE", 18000, "Foundation"),
        ("PILE", "Piled foundation", 4, "SITE", 26000, "Foundation"),
        ("TIMBER", "Timber frame", 12, "Foundation", 41000, "Frame"),
        ("PANEL", "Prefabricated panels", 5, "Foundation", 52000, "Frame"),
        ("CRANE", "Take down the crane", 1, "PANEL", 3500),
        ("ROOF", "Roof", 6, "Frame", 15000),
        ("FIT", "Fit-out", 10, "ROOF", 30000),
        ("EARLY", "Driveway first, with protection", 4, "Foundation", 9000, "Driveway"),
        ("LATE", "Driveway last", 3, "FIT", 6000, "Driveway"),
        ("HAND", "Handover", 0, "FIT, Driveway", 0),
    ]
    lines = [
        run("Find Variants", "variants house.xlsx", "It shows what each day saved costs."),
        ("Choices", "Activities with the same Choice are alternatives: one of them is performed."),
        ("Links", "A predecessor may name a choice. The crane names PANEL, so it drops out with the panels."),
        LIMITS_HELP,
        ("Deciding", "Put yes under Chosen for one of each choice, and Schedule plans that variant."),
    ]
    return [
        table("Activities", [ID._replace(width=11), *PLAN[1:], COST, Field("Choice", 15), CHOSEN], rows),
        settings(dict.fromkeys(["Deadline", "Budget"])),
        help_sheet("A house with three choices", lines),
    ]


def routes() -> list[Sheet]:
    rows = [
        ("Standard build", "Order", "Built", 20, 40000, "Build"),
        ("Rush build", "Order", "Built", 14, 52000, "Build"),
        ("Barge to the depot", "Built", "Depot", 9, 5000, "Haul"),
        ("Rail to the depot", "Built", "Depot", 5, 8000, "Haul"),
        ("Convoy to the site", "Built", "Site", 3, 15000, "Haul"),
        ("Lorry from the depot", "Depot", "Site", 2, 2500),
        ("Cast the plinth", "Order", "Plinth", 24, 9000, "Base"),
        ("Precast plinth", "Order", "Plinth", 12, 14000, "Base"),
        ("Inspect the plinth", "Plinth", "Site", 1, 500),
        ("Install and test", "Site", "Running", 4, 6000),
    ]
    fields = [Field("Name", 26), text("From", 11), text("To", 11), TIME, COST, Field("Set", 11), CHOSEN]
    lines = [
        run("Find Variants", "variants routes.xlsx", "It shows what each day saved costs."),
        ARCS_HELP,
        ("Sets", "Arcs with the same Set are alternatives: a variant takes one from every set."),
        (
            "Other arcs",
            "They count if their first event is reached. The convoy needs no lorry from the depot.",
        ),
        LIMITS_HELP,
    ]
    return [
        table("Arcs", fields, rows),
        settings(dict.fromkeys(["Deadline", "Budget"])),
        help_sheet("Ways to deliver a transformer", lines),
    ]


def crash() -> list[Sheet]:
    rows = [
        ("STRIP", "Strip out", 5, None, 6000, 3, 7000),
        ("JOIN", "Make the counters", 14, None, 15000, 10, 16600),
        ("WIRE", "Wiring and lights", 8, "STRIP", 9000, 5, 11700),
        ("FLOOR", "Lay the floor", 6, "STRIP", 7000, 4, 7600),
        ("PAINT", "Paint", 4, "WIRE, FLOOR", 3000, 3, 3200),
        ("FIT", "Fit the counters", 4, "PAINT, JOIN", 4000, 2, 7000),
        ("STOCK", "Stock the shelves", 2, "FIT", 1000),
    ]
    crash_fields = [Field("Crash duration", 16, align="right"), COST._replace(header="Crash cost")]
    lines = [
        run("Find Variants", "variants crash.xlsx", "It says what to shorten for each day saved."),
        (
            "Shortening",
            "Crash duration is the shortest that the work can take. Empty means no haste.",
        ),
        ("Crash cost", "The whole cost of the work at that duration. The days between cost in proportion."),
        (
            "Overhead",
            "On the Settings sheet: what each day of the project costs, here in lost trade.",
        ),
        LIMITS_HELP,
    ]
    return [
        table("Activities", [*PLAN, COST, *crash_fields], rows),
        settings({"Overhead": 600, "Deadline": None, "Budget": None, "Calendar": None}),
        help_sheet("A shop refit against the clock", lines),
    ]


def gantt() -> list[Sheet]:
    def on(month: int, number: int) -> date:
        return date(2027, month, number)

    rows: list[Sequence[Constant]] = [
        ("Prepare",),
        ("Agree the floor plan", "Office manager", on(3, 1), on(3, 5)),
        ("Order the furniture", "Purchasing", on(3, 8), on(3, 10)),
        ("Order the internet line", "IT", on(3, 8), on(3, 8)),
        ("Fit out",),
        ("Lay the cables", "IT", on(3, 11), on(3, 17)),
        ("Paint and carpet", "Builder", on(3, 18), on(3, 26)),
        ("Set up the desks", "Purchasing", on(3, 30), on(4, 2)),
        ("Move",),
        ("Pack", "Everyone", on(3, 31), on(4, 2)),
        ("Move and unpack", "Removers", on(4, 5), on(4, 6)),
        ("Open for business", "Office manager", None, on(4, 7)),
    ]
    owner = Field("Owner", 18, choices=sorted({str(row[1]) for row in rows if len(row) > 1}))
    sheet = table("Activities", [Field("Task", 32), owner, day("Start"), day("Finish")], rows)
    for number, row in enumerate(rows, 1):
        if len(row) == 1:
            sheet.rows[number] = Row(row, [Style(bold=True, align="left", indent=1)])
    lines = [
        run("Schedule", "schedule gantt.xlsx", "The Gantt chart shows your own dates."),
        ("Dates", "Give each task a Start and a Finish. A Finish alone makes a milestone."),
        ("Headings", "A row with no dates is a heading, or a task that is not yet planned."),
        ("Links", "Copy the suggested predecessors into a column headed Predecessors, and delays pass on."),
    ]
    return [sheet, help_sheet("An office move, by its dates", lines)]


def update() -> list[Sheet]:
    def on(number: int) -> date:
        return date(2027, 3, number)

    rows: list[Sequence[Constant]] = [
        ("A", "Strip out", 3, None, "Builder", 3000, on(1), on(4), 1, None, 3600),
        ("B", "Pipework", 4, "A", "Plumber", 6000, on(5), None, 0.5, 3, 3500),
        ("C", "Wiring", 3, "A", "Electrician", 4500, on(5), on(9), 1, None, 4200),
        ("D", "Plaster", 3, "B, C", "Builder", 2500),
        ("E", "Fit the kitchen", 4, "D+2", "Fitter", 12000),
        ("F", "Paint", 2, "D+2", "Builder", 1500),
        ("G", "Hand over", 0, "E, F"),
    ]
    agreed = [(1, 3), (4, 9), (4, 8), (10, 12), (17, 22), (17, 18), (22, 22)]
    baseline = [
        (row[0], on(start), on(finish), row[2], row[5] if len(row) > 5 else 0)
        for row, (start, finish) in zip(rows, agreed, strict=True)
    ]
    owner = Field("Owner", 14, choices=["Builder", "Electrician", "Fitter", "Plumber"])
    reports = [Field("% Complete", 13, "0%", "right"), Field("Remaining", 12, align="right")]
    fields = [ID, NAME._replace(width=22), DURATION, text("Predecessors", 15), owner, COST]
    fields += [day("Actual start"), day("Actual finish"), *reports, COST._replace(header="Actual cost")]
    lines = [
        run("Track", "track update.xlsx", "It shows the slip, its causes and what is due."),
        (
            "Each week",
            "Move the Status date on, and type what has started, what has finished and what remains.",
        ),
        (
            "Baseline",
            "The plan as it was agreed. Set Baseline writes this sheet, and never replaces it unasked.",
        ),
    ]
    return [
        table("Activities", fields, rows),
        settings({"Start": on(1), "Status date": on(9)}),
        table("Baseline", [ID, day("Start"), day("Finish"), DURATION, COST], baseline),
        help_sheet("A kitchen, in its second week", lines),
    ]


def crews() -> list[Sheet]:
    rows = [
        ("A", "Cast the plinths", 3, None, "Builders[2]"),
        ("B", "Set the boilers", 2, "A", "Crane, Fitters[2]"),
        ("C", "Set the chiller", 2, "A", "Crane, Fitters[2]"),
        ("D", "Pipework", 6, "B", "Fitters[3]"),
        ("E", "Wiring", 3, "B, C", "Fitters[2]"),
        ("F", "Raise the flue", 2, "B", "Crane, Builders[2]"),
        ("G", "Lag the pipes", 3, "D", "Builders"),
        ("H", "Fit the controls", 2, "E", "Fitters"),
        ("I", "Commission", 2, "F, G, H", "Fitters[2]"),
    ]
    listed = [Field("Resource", 18), Field("Capacity", 11, align="right"), Field("Calendar", 14)]
    lines = [
        run("Level", "level crews.xlsx", "CPM Resources then shows who waits for whom."),
        (
            "Resources",
            "Beside each activity, list what it holds while it is worked. Fitters[3] is three of them.",
        ),
        ("Capacity", "The Resources sheet says how many there are. Of one that is not listed, there is one."),
        ("Try", "Give the Fitters a capacity of 5, and see what one more would save."),
    ]
    return [
        table(
            "Activities",
            [ID, NAME._replace(width=24), DURATION, text("Predecessors", 15), Field("Resources", 24)],
            rows,
        ),
        table("Resources", listed, [("Fitters", 4), ("Builders", 2), ("Crane", 1)]),
        settings({"Start": date(2027, 3, 1), "Calendar": None}),
        help_sheet("A plant room with four fitters and one crane", lines),
    ]


def risk() -> list[Sheet]:
    estimates = [
        DURATION._replace(header=words, width=13) for words in ("Optimistic", "Most likely", "Pessimistic")
    ]
    rows: list[Sequence[Constant]] = [
        ("A", "Design", 8, 10, 18, None, 9000),
        ("B", "Permit", 10, 15, 26, "A", 1500),
        ("C", "Strip out", 3, 4, 8, "B", 4000),
        ("D", "Make the fittings", 22, 28, 46, "A", 26000),
        ("E", "Wiring and plumbing", 8, 10, 15, "C", 14000),
        ("F", "Floors and walls", 5, 6, 10, "E", 11000),
        ("G", "Ready for fittings", 0, 0, 0, "F", None),
        ("H", "Install the fittings", 4, 5, 9, "D, G", 5000),
        ("I", "Hire and train staff", 15, 20, 31, "B", 7000),
        ("J", "Stock the shelves", 2, 3, 4, "H, I", 2500),
    ]
    risks: list[Sequence[Constant]] = [
        ("Asbestos is found", 0.15, "C", 5, 8, 15, 12000),
        ("Plans are sent back", 0.25, "B", 3, 5, 10, 1000),
        ("Timber is scarce", 0.2, "D", 4, 7, 12, 3000),
    ]
    register = [
        Field("Risk", 28),
        Field("Chance", 10, "0%", "right"),
        text("Activities", 14)._replace(choices=Formula("Activities!$A$2:$A$500")),
        *estimates,
        COST,
    ]
    lines = [
        run("Risk", "risk risk.xlsx", "It tells how sure the date is, and what drives the doubt."),
        ("Estimates", "The least, the likeliest and the most days that each piece of work may take."),
        ("Risks", "What may or may not happen. If it does, its days are added to each of its activities."),
        ("Correlation", "From 0 to 1: how far the durations run long together."),
    ]
    limits: dict[str, Constant] = {"Start": date(2027, 3, 1), "Deadline": date(2027, 5, 28), "Budget": 90000}
    return [
        table("Activities", [ID, NAME._replace(width=24), *estimates, text("Predecessors", 15), COST], rows),
        table("Risks", register, risks),
        settings({**limits, "Correlation": 0.2}),
        help_sheet("A shop, and how sure its opening is", lines),
    ]


MAKERS: Sequence[Callable[[], list[Sheet]]] = (
    blank,
    gantt,
    update,
    building,
    matrix,
    loops,
    rental,
    house,
    routes,
    crash,
    crews,
    risk,
)


def make(folder: Path) -> None:
    for maker in MAKERS:
        (folder / f"{maker.__name__}.xlsx").write_bytes(new_workbook(maker()))


if __name__ == "__main__":
    make(Path(__file__).parent)

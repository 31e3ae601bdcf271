"""The one table of what a user can ask of a command besides the workbook.

Each entry is a flag of the command line and a keyword of `xlcpm.read`. One that is `on_sheet` is also a row
of the `Settings` sheet, under the words that `reading/values/words/` has for it. A flag wins over the sheet.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, NamedTuple, get_args

from xlcpm.common.books import Book
from xlcpm.common.cells import Value
from xlcpm.model.risks import MOST_RUNS, RUNS

Goal = Literal["acceptable", "cheapest", "fastest", "frontier", "all"]
Method = Literal["auto", "enumerate", "solver"]
Topic = Literal[
    "input",
    "table",
    "settings",
    "rules",
    "calendar",
    "choose",
    "matrix",
    "printed",
    "search",
    "baseline",
    "track",
    "resources",
    "levelling",
    "risk",
    "confidence",
    "health",
]
"""A command takes the options of the topics that it names."""

MATRIX_LIMIT = 500
TIME_LIMIT = 60.0
LEVELLING_TIME = 10.0
VARIANT_LIMIT = 1000


class Offer(NamedTuple):
    """How an option is offered to the user."""

    topic: Topic
    help: str
    looks_like: str | None = None
    on_sheet: bool = False
    flag: str = ""
    """The flag's name, where it is not the option's."""
    least: int | None = None
    most: int | None = None


def _setting(topic: Topic, help: str, looks_like: str) -> Offer:
    return Offer(topic, help, looks_like, on_sheet=True)


@dataclass(frozen=True)
class Options:
    """A `Value` is read like the cell that it stands in for. A `Book` is given as the path of its file."""

    sheet: Annotated[str | None, _setting("input", "The sheet to read.", "NAME")] = None
    encoding: Annotated[str | None, Offer("input", "The encoding of a CSV file, such as cp1251.", "NAME")] = (
        None
    )
    project: Annotated[str | None, Offer("input", "Which project of an XER file to read.", "NAME")] = None
    columns: Annotated[
        Mapping[str, str],
        Offer("table", "Say what a column holds, such as duration=Tage.", "FIELD=HEADER", flag="column"),
    ] = field(default_factory=dict)
    date_order: Annotated[Value, _setting("table", "How to read a date typed as 03/04/2027.", "dmy|mdy")] = (
        None
    )

    start: Annotated[Value, _setting("settings", "The project's first day, such as 2027-03-01.", "DATE")] = (
        None
    )
    deadline: Annotated[Value, _setting("settings", "When the project must be complete.", "DATE|DAYS")] = None
    budget: Annotated[Value, _setting("settings", "The most that the project may cost.", "COST")] = None
    horizon: Annotated[Value, _setting("settings", "Give up on a schedule that ends later.", "DATE|DAYS")] = (
        None
    )
    hours_per_day: Annotated[
        Value, _setting("settings", "The length of a working day: 8 unless set.", "HOURS")
    ] = None
    typed_dates: Annotated[
        Value, _setting("settings", "Whether typed dates or links decide.", "keep|links|ignore")
    ] = None
    status_date: Annotated[
        Value, _setting("settings", "The day up to whose end progress is known.", "DATE|today")
    ] = None
    out_of_sequence: Annotated[
        Value, _setting("settings", "Whether work that began early waits for its links.", "retain|override")
    ] = None
    project_name: Annotated[Value, _setting("rules", "The name on its sheets and exports.", "NAME")] = None
    remaining_work: Annotated[
        Value,
        _setting("rules", "When the rest of started work is done.", "after-status-date|after-work-done"),
    ] = None
    lag_calendar: Annotated[
        Value, _setting("rules", "Whose calendar a lag counts on.", "successor|predecessor|project|elapsed")
    ] = None
    constraints_break_links: Annotated[
        Value, _setting("rules", "Whether a constraint wins against a link.", "yes|no")
    ] = None
    as_late_as_possible: Annotated[
        Value, _setting("rules", "Which float that constraint uses up.", "free-float|total-float")
    ] = None
    deadline_is_end: Annotated[
        Value, _setting("rules", "Whether late dates count back from a deadline that is met.", "yes|no")
    ] = None
    waits_for_future_actuals: Annotated[
        Value, _setting("rules", "Whether an actual date after the status date holds work up.", "yes|no")
    ] = None
    total_float: Annotated[
        Value, _setting("rules", "How a summary's total float is measured.", "members|finish|smaller")
    ] = None
    show_link_times: Annotated[
        Value, _setting("rules", "Whether a link can leave a finish at the start of a day.", "yes|no")
    ] = None

    calendar: Annotated[Value, _setting("calendar", "The default calendar.", "NAME")] = None
    working_days: Annotated[Value, _setting("calendar", "Its week, such as Mon-Sat.", "DAYS")] = None
    pattern: Annotated[Value, _setting("calendar", "Its shift pattern, such as 11110000.", "DIGITS")] = None
    country: Annotated[Value, _setting("calendar", "Its public holidays, such as US or DE-BY.", "CODE")] = (
        None
    )
    holidays: Annotated[Sequence[Value], Offer("calendar", "A day off.", "DATE", flag="holiday")] = ()

    choose: Annotated[Sequence[str], Offer("choose", "The alternatives to take.", "ID,ID")] = ()
    as_printed: Annotated[
        bool, Offer("printed", "Follow the paper's macro, and flag what it gets wrong.")
    ] = False
    matrix_limit: Annotated[int, Offer("matrix", "The most activities in a matrix.", least=0, most=3000)] = (
        MATRIX_LIMIT
    )

    replace: Annotated[bool, Offer("baseline", "Replace the baseline that the workbook has.")] = False
    against: Annotated[Book | None, Offer("track", "Take this file's schedule as the baseline.", "FILE")] = (
        None
    )

    strict: Annotated[bool, Offer("health", "Exit with status 1 if a point fails.")] = False

    overhead: Annotated[Value, _setting("search", "What each working day of the project costs.", "COST")] = (
        None
    )
    capacities: Annotated[
        Sequence[str], Offer("resources", "How many there are, such as Fitters=4.", "NAME=N", flag="capacity")
    ] = ()
    levelling_time: Annotated[
        float,
        Offer("levelling", "Seconds until the best so far is taken.", "SECONDS", flag="time_limit", least=0),
    ] = LEVELLING_TIME

    goal: Annotated[
        Goal | None, Offer("search", "What to look for. The default follows from the limits.")
    ] = None
    method: Annotated[Method, Offer("search", "The paper's enumeration, or the HiGHS solver.")] = "auto"
    time_limit: Annotated[float, Offer("search", "Seconds until the best so far is taken.", least=0)] = (
        TIME_LIMIT
    )
    limit: Annotated[int, Offer("search", "The most variants to list.", least=1)] = VARIANT_LIMIT

    confidence: Annotated[
        Value,
        _setting("confidence", "How sure a variant must be to keep the deadline, such as 80.", "PERCENT"),
    ] = None
    runs: Annotated[
        Value, _setting("risk", f"How many runs: {RUNS:,} unless set, {MOST_RUNS:,} at most.", "NUMBER")
    ] = None
    seed: Annotated[Value, _setting("risk", "Another seed gives other draws.", "NUMBER")] = None
    distribution: Annotated[
        Value, _setting("risk", "How durations are drawn: pert unless set.", "pert|triangular|uniform")
    ] = None
    spread: Annotated[
        Value,
        _setting("risk", "Per cent less and more for work with no estimates, such as -10..30.", "LESS..MORE"),
    ] = None
    correlation: Annotated[Value, _setting("risk", "How far durations run long together.", "0..1")] = None


OFFERS: dict[str, tuple[Any, Offer]] = {
    name: get_args(hint) for name, hint in Options.__annotations__.items()
}
"""The type of each option, and how it is offered."""
SETTINGS = [name for name, (_, offer) in OFFERS.items() if offer.on_sheet]

"""The one table of the commands and of the worksheet formulas.

The command line, the ribbon, the formulas' VBA and help, and the doctor's rehearsal all follow from it.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from typing import NamedTuple

from xlcpm.commands.outcome import Outcome
from xlcpm.common.books import Book
from xlcpm.common.progress import Progress, silent
from xlcpm.model.options import Options, Topic


class Command(NamedTuple):
    name: str
    """It also names the module beside this one that does the job, and the icon in `vba_shim/icons`."""
    label: str
    """That of its button."""
    help: str
    topics: Sequence[Topic]
    examples: Sequence[str]
    """The templates on which `xlcpm doctor --excel` presses its button."""
    has_pictures: bool = True
    verb: str = ""
    """What is typed after `xlcpm`, where that is not its name."""

    def __call__(self, book: Book, options: Options, progress: Progress = silent) -> Outcome:
        """The module is imported only now, because every click on the ribbon starts a new Python."""
        outcome: Outcome = import_module(f"xlcpm.commands.{self.name}").run(book, options, progress)
        return outcome

    def ask(self, book: Book, answer: Callable[[str], str | None]) -> Options:
        """The options for a click. A module that has an `ask` can put questions in place of flags."""
        ask = getattr(import_module(f"xlcpm.commands.{self.name}"), "ask", None)
        return ask(book, answer) if ask else Options()


_TASK_LIST: tuple[Topic, ...] = ("input", "table", "settings", "rules", "calendar")

COMMANDS = {
    command.name: command
    for command in (
        Command(
            "schedule",
            "Schedule",
            "Schedule the task list: dates, floats, critical path, matrix, Gantt chart and network.",
            (*_TASK_LIST, "choose", "matrix", "resources"),
            ["building", "rental", "gantt"],
        ),
        Command(
            "live",
            "Live Sheet",
            "Write the schedule as plain formulas that follow your durations, with no add-in.",
            _TASK_LIST,
            ["building"],
        ),
        Command(
            "baseline",
            "Set Baseline",
            "Keep today's schedule on a Baseline sheet, to measure progress against.",
            (*_TASK_LIST, "choose", "baseline"),
            ["rental"],
            has_pictures=False,
        ),
        Command(
            "track",
            "Track",
            "Compare progress with the baseline: the slip and its causes, what is due, and earned value.",
            (*_TASK_LIST, "choose", "matrix", "track"),
            ["update"],
        ),
        Command(
            "matrix",
            "Build Matrix",
            "Build the triangular matrix from the task list, with its working and its slack.",
            (*_TASK_LIST, "choose", "printed", "matrix"),
            ["building"],
            has_pictures=False,
        ),
        Command(
            "fill",
            "Fill ES / LS",
            "Work out ES and LS from marks and durations typed into a matrix sheet.",
            ("input", "printed", "matrix"),
            ["building"],
            has_pictures=False,
        ),
        Command(
            "loops",
            "Calendar Loops",
            "Find the loops that maximum lags make, and the waits that they force.",
            (*_TASK_LIST, "choose", "matrix"),
            ["loops"],
        ),
        Command(
            "variants",
            "Find Variants",
            "Choose among alternatives, and shorten work, so as to keep a budget and a deadline.",
            (*_TASK_LIST, "search", "matrix", "confidence", "risk"),
            ["house", "routes", "crash"],
        ),
        Command(
            "level",
            "Level",
            "Find the earliest finish at which no crew or machine is in two places at once.",
            (*_TASK_LIST, "resources", "levelling", "matrix"),
            ["crews"],
        ),
        Command(
            "risk",
            "Risk",
            "Run the schedule many times: the chance of keeping the date, and what drives the doubt.",
            (*_TASK_LIST, "choose", "risk"),
            ["risk"],
            has_pictures=False,
        ),
        Command(
            "health",
            "Health",
            "Check that the schedule is sound, by the DCMA's 14 points, and list what to look at.",
            (*_TASK_LIST, "choose", "health"),
            ["update"],
            has_pictures=False,
            verb="check",
        ),
    )
}


TRANSFERS = {
    command.name: command
    for command in (
        Command("import", "Import", "Turn a file of P6 or MS Project into a workbook.", ["input"], []),
        Command(
            "export",
            "Export",
            "Write the plan for P6 or MS Project, or as a web page.",
            (*_TASK_LIST, "choose"),
            [],
        ),
    )
}
"""These draw no sheets into a workbook, so each door has code of its own for them."""

RIBBON = {
    "Plan": ("import", "schedule"),
    "Update": ("baseline", "track", "health"),
    "Decide": ("risk", "level", "variants"),
    "Share": ("export", "live"),
    "Matrix and Loops": ("matrix", "fill", "loops"),
}
"""The groups of buttons, in the order of a planner's week."""


class Function(NamedTuple):
    """A worksheet formula. `addin/formulas.py` has a function of its name that gives the answer."""

    name: str
    help: str
    required: Sequence[str]
    optional: Sequence[str]
    examples: Mapping[str, Sequence[str | float]]
    """By template, the arguments after the table with which `xlcpm doctor --excel` enters it."""

    @property
    def arguments(self) -> list[str]:
        return [*self.required, *self.optional]


ARGUMENTS = {
    "table": "The task list, with its header row.",
    "ids": "The ID of an activity, or a range of IDs.",
    "start": "The project's first day. Without it, times are days from 0.",
    "holidays": "A range of days off, or a Holidays table with its header row.",
    "calendars": "A Calendars table with its header row.",
    "status_date": "The day up to whose end progress is known. Without it, progress moves nothing.",
    "view": '"matrix" (the default), "working" or "slack".',
    "budget": "The most that the project may cost.",
    "deadline": "The most days that it may take; with a start date, also a date.",
    "share": "How sure the answer must be, such as 80%.",
    "risks": "A Risks table with its header row.",
    "spread": 'Per cent less and more for work with no estimates, such as "-10..30".',
    "correlation": "From 0 to 1: how far durations run long together.",
    "distribution": '"pert" (the default), "triangular" or "uniform".',
    "goal": '"cheapest", "fastest", "acceptable", "frontier" or "all".',
}
OF_THE_PROJECT = ("start", "holidays", "calendars", "status_date")

_MARCH_3 = 46449.0


def _of_all(name: str, help: str, **examples: Sequence[float]) -> Function:
    return Function(name, help, ["table"], OF_THE_PROJECT, examples)


def _of_each(name: str, help: str) -> Function:
    return Function(name, help, ["table", "ids"], OF_THE_PROJECT, {"building": ["D"]})


FUNCTIONS = {
    function.name: function
    for function in (
        _of_all(
            "CPM_SCHEDULE", "The schedule of a task list: times and floats.", building=[], rental=[_MARCH_3]
        ),
        _of_all("CPM_DURATION", "The project's duration in working days.", building=[]),
        _of_all("CPM_PATH", "The IDs on the critical path, with a column for each path.", building=[]),
        _of_each("CPM_ES", "The early start of each activity: a date if there is a start date."),
        _of_each("CPM_EF", "The early finish of each activity: a date if there is a start date."),
        _of_each("CPM_LS", "The late start of each activity: a date if there is a start date."),
        _of_each("CPM_LF", "The late finish of each activity: a date if there is a start date."),
        _of_each("CPM_FLOAT", "The total float of each activity in working days."),
        Function(
            "CPM_MATRIX",
            "The project as a triangular matrix.",
            ["table"],
            ["view"],
            {"building": ["working"]},
        ),
        Function(
            "CPM_VARIANT",
            "The best choice among the alternatives of a task list.",
            ["table"],
            ["budget", "deadline", "goal"],
            {"house": [125000.0]},
        ),
        _of_all(
            "CPM_LOOPS", "The loops that maximum lags form, and the waits that they force.", rental=[_MARCH_3]
        ),
        Function(
            "CPM_CONFIDENCE",
            "The duration that is kept in that share of the runs: a date if there is a start date.",
            ["table", "share"],
            (*OF_THE_PROJECT, "risks", "spread", "correlation", "distribution"),
            {"risk": [0.8]},
        ),
        Function(
            "CPM_CHANCE",
            "The chance of keeping a deadline, from the three estimates of each duration.",
            ["table", "deadline"],
            (*OF_THE_PROJECT, "risks", "spread", "correlation", "distribution"),
            {"risk": [70.0]},
        ),
    )
}

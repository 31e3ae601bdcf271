"""The CPM_ worksheet formulas. xlwings serves them from one Python that runs as long as Excel does."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import zip_longest
from typing import TYPE_CHECKING, Any, get_args

import xlwings

from xlcpm.addin.arguments import Argument, ArgumentBook, book_of, read_arguments
from xlcpm.analysis.matrix import build_matrix
from xlcpm.commands import inputs
from xlcpm.commands.table import FUNCTIONS, OF_THE_PROJECT
from xlcpm.common import wording
from xlcpm.common.cells import Unreadable, Value
from xlcpm.common.errors import InputError, Problem, XlcpmError
from xlcpm.common.exact import plain
from xlcpm.common.sheets import Constant
from xlcpm.engine import Schedule
from xlcpm.hosts.excel.connection import drop_exit_handlers
from xlcpm.hosts.files.serials import from_serial, to_serial
from xlcpm.model import Moment, Project
from xlcpm.model.options import MATRIX_LIMIT, Goal, Options
from xlcpm.reading import read_project
from xlcpm.reading.values.findings import BadValueError
from xlcpm.reading.values.names import Names
from xlcpm.reading.values.shares import read_share
from xlcpm.reading.values.text import is_blank, quoted, text_of
from xlcpm.reports import loops, matrix, timetable

if TYPE_CHECKING:
    from xlcpm.analysis.risk import Simulation

Spill = list[list[Constant]]
Arguments = Mapping[str, Argument]

PREFIX = "xlcpm: "
"""Begins the reason that a formula shows in place of an answer."""

_SEARCH_SECONDS = 10.0  # Excel stands still while a formula works.
_LONGEST_IN_ARRAY = 255  # One longer text turns the whole array from VBA into #VALUE!.
_LONGEST_IN_CELL = 32_000
_PLANS_KEPT = 8
_DAYS_OF_THIS_CENTURY = range(36_526, 73_051)
_OF_SAMPLING = ("spread", "correlation", "distribution")
_DATES = {"es": "start_date", "ef": "finish_date", "ls": "late_start_date", "lf": "late_finish_date"}

drop_exit_handlers()


def _formula(answer: Callable[[Arguments], Spill]) -> Any:
    """Makes an xlwings UDF with the arguments that the table gives it, and `places`, which describes them."""
    function = FUNCTIONS[answer.__name__]
    names, required = function.arguments, function.required

    def udf(*handed: Any) -> Spill:
        given = dict(zip_longest([*names, "places"], handed))
        try:
            arguments = read_arguments(given.pop("places"), **given)
            return _fit_for_excel(answer(arguments), arguments["table"].date1904)
        except XlcpmError as error:
            return [[f"{PREFIX}{error}"[:_LONGEST_IN_CELL]]]
        except Exception as error:
            return [[f"{PREFIX}this is a fault of xlcpm's ({type(error).__name__}: {error})."]]

    kind, empty = inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.empty
    parameters = [
        inspect.Parameter(n, kind, default=empty if n in required else None) for n in [*names, "places"]
    ]
    udf.__dict__["__signature__"] = inspect.Signature(parameters)
    udf.__name__, udf.__doc__, udf.__annotations__ = answer.__name__, answer.__doc__, {}
    marked = xlwings.arg("places", vba=f"DescribeArguments({', '.join(names)})")(udf)
    for name in names:
        marked = xlwings.arg(name, ndim=2, err_to_str=True)(marked)
    return xlwings.func(marked)


def _fit_for_excel(rows: Spill, date1904: bool) -> Spill:
    """Text and floats pass through COM and VBA as they are. A large int may not, and a date has no epoch."""
    width = max(map(len, rows))
    longest = _LONGEST_IN_CELL if (len(rows), width) == (1, 1) else _LONGEST_IN_ARRAY

    def fitted(value: Constant) -> Constant:
        if isinstance(value, str):
            return f"{value[: longest - 1]}…" if len(value) > longest else value
        if value is None or isinstance(value, bool):
            return value
        number = value if isinstance(value, int | float) else to_serial(value, date1904)
        return str(value) if number is None else float(number)

    return [[*map(fitted, row), *[None] * (width - len(row))] for row in rows]


@_formula
def CPM_SCHEDULE(arguments: Arguments) -> Spill:
    """The schedule table, and under it what the user should know."""
    plan = _plan(arguments)
    remarks: list[Constant] = [*plan.notes, *(f"Warning: {warning}" for warning in plan.warnings)]
    return [*timetable.table(plan.schedule), *([remark] for remark in remarks)]


@_formula
def CPM_DURATION(arguments: Arguments) -> Spill:
    return [[plain(_plan(arguments).schedule.duration)]]


@_formula
def CPM_PATH(arguments: Arguments) -> Spill:
    """A column of IDs for each critical path."""
    rows = zip_longest(*_plan(arguments).schedule.critical_paths)
    return [list(row) for row in rows] or [["None, as all work is finished."]]


@_formula
def CPM_ES(arguments: Arguments) -> Spill:
    return _for_each_id(arguments, "es")


@_formula
def CPM_EF(arguments: Arguments) -> Spill:
    return _for_each_id(arguments, "ef")


@_formula
def CPM_LS(arguments: Arguments) -> Spill:
    return _for_each_id(arguments, "ls")


@_formula
def CPM_LF(arguments: Arguments) -> Spill:
    return _for_each_id(arguments, "lf")


@_formula
def CPM_FLOAT(arguments: Arguments) -> Spill:
    return _for_each_id(arguments, "total_float")


@_formula
def CPM_MATRIX(arguments: Arguments) -> Spill:
    view: matrix.View = _one_of(arguments["view"], get_args(matrix.View)) or "matrix"
    return matrix.table(build_matrix(_plan(arguments).schedule, MATRIX_LIMIT), view)


@_formula
def CPM_VARIANT(arguments: Arguments) -> Spill:
    from xlcpm.analysis.variants import find_variants
    from xlcpm.reports import variants as report

    goal = _one_of(arguments["goal"], get_args(Goal))
    book = book_of(arguments["table"], None, None)
    given = arguments["deadline"]
    options = Options(book.main, budget=arguments["budget"].single())
    with _naming_real_cells(book):
        project = read_project(book, options)
        if (deadline := _as_deadline(given.single(), project, given.date1904)) is not None:
            project = read_project(book, replace(options, deadline=deadline))
        search = find_variants(project, goal=goal, time_limit=_SEARCH_SECONDS)
        if failure := report.failure(search):
            raise failure
    caveat: Spill = [] if search.proven else [[report.summary(search)[0]]]
    return [*report.table(search), *caveat]


@_formula
def CPM_LOOPS(arguments: Arguments) -> Spill:
    return loops.table(_plan(arguments).schedule)


@_formula
def CPM_CONFIDENCE(arguments: Arguments) -> Spill:
    try:
        share = float(read_share(arguments["share"].single()))
    except BadValueError as bad:
        raise InputError(f"share: {bad}") from None
    plan = _plan(arguments)
    finish = plan.simulation.finish
    answer = finish.date(share) if timetable.spills_dates(plan.schedule) else finish.duration(share)
    unsettled = plan.simulation.unsettled
    caveat: Spill = [[f"Warning: this leaves out the runs that have no schedule ({unsettled:,})."]]
    return [[answer], *(caveat if unsettled else ())]


@_formula
def CPM_CHANCE(arguments: Arguments) -> Spill:
    plan, given = _plan(arguments), arguments["deadline"]
    return [[plan.simulation.finish.chance(plan.moment(given.single(), given.date1904))]]


def _as_deadline(value: Value, project: Project, date1904: bool) -> Value:
    """DATE() gives a bare day number, which no project takes as many days as."""
    if not isinstance(value, int | float):
        return value
    if project.start:
        is_date = value > (to_serial(project.start, date1904) or 0) / 2
        return from_serial(value, "yyyy", date1904) if is_date else value
    if project.unit in ("day", "week") and int(value) in _DAYS_OF_THIS_CENTURY:
        raise InputError("deadline is a date, but the plan has no start. Give a start, or a number of days.")
    return value


def _one_of(argument: Argument, words: Sequence[str]) -> Any:
    value = argument.single()
    word = text_of(value).lower() or None
    if word not in (None, *words):
        choices = wording.listing([f'"{each}"' for each in words], last="or")
        raise InputError(f"{argument.name} cannot be {quoted(value)}. Choose {choices}.")
    return word


@contextmanager
def _naming_real_cells(book: ArgumentBook) -> Iterator[None]:
    try:
        yield
    except XlcpmError as error:
        raise XlcpmError(*map(book.located, error.problems)) from error


class _Plan:
    """A schedule, with what formulas look up in it."""

    def __init__(
        self, book: ArgumentBook, start: Value, status_date: Value, sampling: Mapping[str, Any]
    ) -> None:
        self._book = book
        self._options = Options(book.main, start=start, status_date=status_date, **sampling)
        with _naming_real_cells(book):
            self.schedule: Schedule
            self.schedule, self.notes = inputs.plan(book, self._options)
        self.warnings: list[Problem] = [book.located(warning) for warning in self.schedule.warnings]

    @functools.cached_property
    def timings(self) -> dict[str, Any]:
        """Activities and summary rows; or the events and arcs of an event network."""
        lines = [timing for timing, _ in self.schedule.outline if timing]
        return {timing.id: timing for timing in [*lines, *self.schedule.activities]}

    @functools.cached_property
    def names(self) -> Names:
        return Names(self.timings, [(timing.activity.name, name) for name, timing in self.timings.items()])

    @functools.cached_property
    def simulation(self) -> Simulation:
        from xlcpm.analysis.risk import run_simulation

        project = self.schedule.project
        with _naming_real_cells(self._book):
            if "Risks" in self._book.sources and not (project.risks or project.reservations.errors):
                raise InputError(
                    *project.reservations.warnings or [Problem("risks has no rows under its header.")]
                )
            return run_simulation(self.schedule, project.sampling)

    def moment(self, deadline: Value, date1904: bool) -> Moment:
        deadline = _as_deadline(deadline, self.schedule.project, date1904)
        with _naming_real_cells(self._book):
            moment = read_project(self._book, replace(self._options, deadline=deadline)).deadline
        if moment is None:
            raise InputError("deadline is empty. Give a number of working days, or a date.")
        return moment


_plans: dict[str, _Plan | tuple[Problem, ...]] = {}


def _plan(arguments: Arguments) -> _Plan:
    """A column of formulas that differ only in their IDs schedules once, and fails once."""
    given = [arguments.get(name) for name in ("table", *OF_THE_PROJECT, "risks", *_OF_SAMPLING)]
    key = repr(given)
    if key not in _plans:
        if len(_plans) == _PLANS_KEPT:
            del _plans[next(iter(_plans))]
        _, start, holidays, calendars, status_date, risks, *others = given
        try:
            first, status = (each.dated(each.single()) if each else None for each in (start, status_date))
            book = book_of(arguments["table"], holidays, calendars, risks)
            _plans[key] = _Plan(book, first, status, {each.name: each.single() for each in others if each})
        except XlcpmError as error:
            _plans[key] = error.problems
    plan = _plans[key]
    if isinstance(plan, tuple):
        raise XlcpmError(*plan)
    return plan


def _for_each_id(arguments: Arguments, measure: str) -> Spill:
    plan = _plan(arguments)
    return [[_look_up(plan, value, measure) for value in row] for row in arguments["ids"].block or [[None]]]


def _look_up(plan: _Plan, value: Value, measure: str) -> Constant:
    if is_blank(value):
        return None
    text = text_of(value)
    try:
        name = None if isinstance(value, Unreadable) else plan.names.find(text)
    except BadValueError as doubt:
        return f"{PREFIX}{doubt}"
    if name is None:
        return f"{PREFIX}no activity {quoted(value)} in this schedule.{plan.names.hint(text)}"
    timing, schedule = plan.timings[name], plan.schedule
    if measure not in _DATES:
        return plain(getattr(timing, measure))
    if timetable.spills_dates(schedule):
        day: Constant = getattr(timing, _DATES[measure])
        return day
    return plain(schedule.working_days(getattr(timing, measure)))

"""Settles which decides a task list's schedule, its typed dates or its links, and how its times count."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import get_args

from xlcpm.model.fields import ESTIMATES, LINK_FIELDS
from xlcpm.model.origin import DateRule
from xlcpm.reading.tables.basis import TimeBasis
from xlcpm.reading.tables.columns import choose_durations, link_columns
from xlcpm.reading.tables.grid import Grid
from xlcpm.reading.tables.settings import Settings
from xlcpm.reading.tables.survey import Survey
from xlcpm.reading.tasks.calendars import Calendars
from xlcpm.reading.tasks.counting import WEEK, Counting, agreed_counting, efforts, touches_weekends
from xlcpm.reading.tasks.typed import ENDS, Typed, choose_ends, read_typed
from xlcpm.reading.values.durations import DAY, Unit
from xlcpm.reading.values.predecessors import is_no_link
from xlcpm.reading.values.text import quoted, text_of


@dataclass(frozen=True)
class Dating:
    grid: Grid
    basis: TimeBasis
    typed: Typed | None = None
    """None where no typed dates are used."""
    rule: DateRule | None = None
    has_links: bool = False
    has_set_dates_aside: bool = False
    """Whether the table has typed dates that are not used, and the user knows why."""

    @property
    def gives_durations(self) -> bool:
        """Whether a row with both dates takes its duration from them."""
        return self.rule == "keep" or ("duration" not in self.grid and "likely" not in self.grid)


def find_dates(grid: Grid, survey: Survey, settings: Settings, basis: TimeBasis) -> Dating:
    """The first step: the typed dates, which give a project with no start its first day."""
    rule: DateRule | None = settings.choice("typed_dates", get_args(DateRule))
    has_links = _has_links(grid, survey)
    dated = choose_ends(grid, is_complete=has_links and grid.layout.has_durations and basis.dated)
    if rule == "ignore" and not grid.layout.has_durations:
        message = "the table has no Duration column, so its dates cannot be ignored. Add one, or write keep."
        grid.findings.error(message, settings.place("typed_dates"))
        raise grid.findings.as_error()
    typed = None if rule == "ignore" else read_typed(dated, basis)
    if typed is None:
        rule = rule if rule == "ignore" and dated.columns else None
        return Dating(grid, basis, rule=rule, has_set_dates_aside=bool(dated.columns))
    dated = dated.without(efforts(dated, typed, has_links))
    return Dating(dated, basis.from_the_table(typed.first_day(range(len(grid)))), typed, rule, has_links)


def settle_times(dating: Dating, calendars: Calendars) -> Dating:
    """The second step, once the calendars are known: the durations, their unit, the week and the rule."""
    grid, basis, typed = dating.grid, dating.basis, dating.typed
    if typed is None:
        return replace(dating, grid=choose_durations(grid))
    may_vary = typed.are_dates and not calendars.has_named_week
    typed, counting = _counted(dating, typed, calendars, may_vary)
    has_durations = bool(counting) or _has_durations(grid)
    rule = dating.rule or ("links" if dating.has_links and has_durations else "keep")
    if counting:
        grid = grid.with_columns({"duration": counting.column})
    elif has_durations:
        grid = choose_durations(grid, may_doubt=rule == "links" or "finish" not in grid)
    bare = counting.bare if counting else _unit(grid) or typed.period or DAY
    if rule == "keep" or not has_durations:
        runs_through = "finish" not in grid and counting is not None and counting.every_day
        every_day = may_vary and (touches_weekends(typed) or runs_through)
    else:
        every_day = may_vary and (counting.every_day if counting else bare.elapsed)
    if not has_durations and not all(end in grid for end in ENDS):
        grid.findings.note("The table has one date for each row and no durations, so each is a milestone.")
    if every_day:
        calendars.work_every_day()
    if counting:
        _tell_of(grid, counting, rule)
    return Dating(grid, basis.counting(bare, every_day), typed, rule, dating.has_links)


def _counted(
    dating: Dating, typed: Typed, calendars: Calendars, may_vary: bool
) -> tuple[Typed, Counting | None]:
    """How the durations count. Where links decide, that may show each Finish to be the day after the work."""
    grid, basis = dating.grid, dating.basis
    if not (typed.are_dates and basis.start):
        return typed, None
    days = calendars.work_days(None, basis.start)
    if "finish" not in grid:
        # Starts alone can show that weekends count. They cannot tell a week's work from a weekly day's.
        counting = agreed_counting(grid, typed.back_to_back(), basis, days, may_vary)
        return typed, counting if counting and counting.every_day else None
    counting = agreed_counting(grid, typed, basis, days, may_vary)
    if not counting and dating.has_links and dating.rule != "keep":
        shorter = typed.a_day_shorter()
        if counting := agreed_counting(grid, shorter, basis, days, may_vary):
            grid.findings.note(
                "Each Finish is its Start plus its duration, so work ends on the day before it."
            )
            return shorter, counting
    return typed, counting


def _has_links(grid: Grid, survey: Survey) -> bool:
    columns = [column for field in LINK_FIELDS for column in link_columns(grid, field)]
    if any(not is_no_link(text_of(value)) for column in columns for value in grid.peek(column) if value):
        return True
    tables = (layout for layout, _ in survey.link_tables(grid.layout))
    return any(any(layout.sample(layout.columns(*LINK_FIELDS, "to")[0])) for layout in tables)


def _has_durations(grid: Grid) -> bool:
    """Hours beside two dates are effort, unless the header calls them a duration."""
    layout, has_ends = grid.layout, all(end in grid for end in ENDS)
    columns = layout.columns("duration", "time", *(ESTIMATES if layout.fields >= set(ESTIMATES) else ()))
    return any(grid.is_filled(c) and not (has_ends and layout.headers[c].is_effort) for c in columns)


def _unit(grid: Grid) -> Unit | None:
    columns = (grid.columns[field] for field in ("duration", "likely", *ESTIMATES) if field in grid)
    return next(filter(None, (grid.layout.headers[column].unit for column in columns)), None)


def _tell_of(grid: Grid, counting: Counting, rule: DateRule) -> None:
    layout = grid.layout
    label = quoted(layout.label(counting.column))
    if counting.bare == WEEK and not layout.headers[counting.column].unit:
        grid.findings.note(f"The dates show that {label} counts weeks.")
    elif rule == "links" and sum(map(grid.is_filled, layout.columns("duration", "time"))) > 1:
        grid.findings.note(f"The dates show that {label} holds the durations.")

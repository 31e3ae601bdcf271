"""Where the parts of a project were read, and how. The live sheet follows the user's cells by this."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from xlcpm.common.cells import Cell
from xlcpm.common.errors import Problem
from xlcpm.common.exact import Number
from xlcpm.model.actuals import Baseline

DateRule = Literal["keep", "links", "ignore"]


@dataclass(frozen=True)
class TimeColumn:
    """How a column of durations, or of one of the estimates, was read. Lengths are in the project's unit."""

    bare: Number
    """What the number 1 comes to, where it has no unit."""
    bare_by_row: Mapping[int, Number]
    """The same for the rows that have a unit of their own, in their number format or in the next column."""
    clock: Number
    """What 24:00 comes to, in a cell that is formatted as a time."""
    words: Mapping[str, Number]
    """What one of each unit comes to, by the word that may follow a number."""
    decimal_mark: str
    merged: Mapping[int, int]
    """For each row that took its value from a merged cell, the row in which that cell begins."""


@dataclass(frozen=True)
class Table:
    """Where a table was found."""

    sheet: str
    header_row: int
    """The last row of the header."""
    last_row: int
    columns: Mapping[str, int]
    """The column of each field in use, by the names that `--column` takes: `id`, `duration`, ..."""
    headers: Mapping[str, str]
    """The user's own header for each of those fields."""
    extra_headers: Sequence[str] = ()
    """The other columns, which are carried along."""
    header_height: int = 1
    """How many rows the header takes."""
    units: Mapping[str, str] = field(default_factory=dict)
    """What a bare number counts, for each field that holds lengths of time: `day`, `hour`, ..."""
    times: Mapping[str, TimeColumn] = field(default_factory=dict)
    """For the durations, or for each of the three estimates."""
    logic_columns: Sequence[int] = ()
    """The columns besides those of `times` in which a change could move a date."""
    order_matters: bool = False
    """Whether sorting the rows could move a date."""
    dated_rows: Collection[int] = ()
    """The rows whose durations come from their Start and Finish."""


@dataclass(frozen=True)
class Account:
    """What the reader has to tell that is no warning."""

    typed_dates: DateRule | None = None
    """The rule by which the table's Start and Finish columns were used; None where it has none."""
    notes: Sequence[str] = ()
    """Sentences on what was taken for what."""
    suggestions: Mapping[str, str] = field(default_factory=dict)
    """Where the table has no links: by ID, the predecessors that would give the same dates."""
    unplanned: Mapping[Cell, str] = field(default_factory=dict)
    """The names of the rows that have neither dates, a duration nor links."""
    removed: Mapping[str, Baseline] = field(default_factory=dict)
    """By ID, the rows of the baseline that the table no longer has."""
    is_renumbered: bool = False
    """Whether the IDs have shifted since the baseline, so that its rows were found by their names."""
    first_period: int = 0
    """It is 1 where the table numbers its weeks or days from 1. Starts are then shown in that way."""
    crash_faults: Sequence[Problem] = ()
    """What is wrong with the crash columns and the overhead. It stops only the search for variants."""

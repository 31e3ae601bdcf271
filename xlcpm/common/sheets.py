"""A sheet described as data. Reports say what a sheet holds once, and either host draws it.

Rows and columns count from 1, ranges are in A1 notation, and colours are `RRGGBB`.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from typing import Literal, NamedTuple

from xlcpm.common.shapes import Shape

RESULT_PREFIX = "CPM "
"""Begins the name of every result sheet. A copy that the user has named otherwise is theirs, stamp or no."""
STAMP_NAME = "_cpm_stamp"
"""The hidden name, scoped to the sheet, that holds `Sheet.stamp` as a string constant: `="result"`."""
BEFORE_DIGEST = "--"
"""Parts the stamp that a report gave from the digest that `typed_over` adds to it."""
TYPED_STAMP = "matrix-typed"
"""The stamp of a filled matrix that holds the only copy of marks which the user typed into it."""
KEPT_STAMP = "kept"
"""The stamp of a copy of a result that was typed on. It is the user's, but holds no input unless named."""
NAME_COMMENT = "Set by xlcpm on each run."
"""The comment on each of `Sheet.names`, by which a later run knows those that it should drop."""
MOST_DEPTH = 7
"""Excel nests row groups no deeper."""

Constant = str | int | float | bool | date | time | timedelta | None
"""A str is always text, whatever it looks like."""


def stamp_in_force(name: str, stamp: str | None) -> str | None:
    """The `SheetInfo.stamp` of a sheet that has this name, and this stamp stored with it."""
    return stamp if name.startswith(RESULT_PREFIX) or stamp == KEPT_STAMP else None


class Formula(NamedTuple):
    text: str
    """In English and without the leading `=`, as the file format stores it."""
    value: Constant = None
    """Its result, saved for viewers that do not calculate."""


Content = Constant | Formula


class Style(NamedTuple):
    bold: bool = False
    italic: bool = False
    size: float | None = None
    color: str | None = None
    fill: str | None = None
    number_format: str | None = None
    align: Literal["left", "center", "right"] | None = None
    vertical: Literal["top", "center", "bottom"] | None = None
    wrap: bool = False
    shrink: bool = False
    indent: int = 0
    rotation: int = 0
    border: str = ""
    """The sides that have a thin line: any of the letters `lrtb`."""
    border_color: str = "D9DEE5"


class Row(NamedTuple):
    """Cells from column A on. Rows of a long table should share one `styles` tuple: hosts rely on it."""

    values: Sequence[Content] = ()
    styles: Sequence[Style | None] = ()
    """May be shorter or longer than `values`."""
    height: float | None = None
    """In points."""
    depth: int = 0
    """How many row groups it lies in. A group folds into the row above it."""


class Column(NamedTuple):
    width: float | None = None
    """In characters."""
    style: Style | None = None
    """For the cells that no row describes."""
    hidden: bool = False


class Rule(NamedTuple):
    """Conditional formatting. The first rule to set a property of a cell wins."""

    cells: str
    formula: str
    """Written for the top left cell of `cells`."""
    style: Style


class DropDown(NamedTuple):
    cells: str
    choices: Sequence[str] | Formula
    """The entries, or a reference to them."""
    strict: bool = True
    """Whether Excel refuses other entries."""


class Series(NamedTuple):
    """Points of a chart. `x` and `y` are ranges of one column or row on the chart's own sheet."""

    name: str
    x: str
    y: str
    color: str
    marker: Literal["circle", "diamond", "square"] | None = "circle"
    marker_size: int = 7
    line: Literal["solid", "dashed"] | None = None


class Axis(NamedTuple):
    title: str
    low: float | None = None
    high: float | None = None
    number_format: str = "General"
    step: float | None = None
    """From one label of an axis of numbers to the next. None leaves it to the program that shows it."""


class Chart(NamedTuple):
    """A native chart. With columns or bars, the `x` of its series holds their labels. Several stack."""

    title: str
    x: Axis
    y: Axis
    series: Sequence[Series]
    anchor: str
    """The cell under its top left corner."""
    width: float = 480
    height: float = 300
    """In points."""
    kind: Literal["scatter", "columns", "bars"] = "scatter"
    right: Axis | None = None
    """Among columns, a series that has a `line` is drawn as one, against this axis."""


class Page(NamedTuple):
    """How a sheet prints."""

    landscape: bool = True
    pages_wide: int = 1
    pages_tall: int = 0
    """0 leaves the number free."""
    title_rows: tuple[int, int] | None = None
    """The first and last of the rows that repeat on every page."""
    title_columns: tuple[int, int] | None = None
    area: str | None = None
    breaks: Sequence[int] = ()
    """The rows after which a new page begins."""
    parts: Sequence[str] = ()
    """Ranges that print one after the other in place of `area`, where that would come out too small."""


@dataclass
class Sheet:
    name: str
    rows: list[Row] = field(default_factory=list)
    columns: list[Column] = field(default_factory=list)
    stamp: str | None = "result"
    """Stored with the sheet to mark it as xlcpm's, and read back as `SheetInfo.stamp`: up to 200 letters,
    digits and dashes. None for a sheet that belongs to the user, as in a template."""
    replaces_own: bool = False
    """Whether the user has agreed that it may take the place of their own sheet of this name."""
    freeze: str | None = None
    """The first cell that scrolls."""
    filter: str | None = None
    merged: list[str] = field(default_factory=list)
    rules: list[Rule] = field(default_factory=list)
    drop_downs: list[DropDown] = field(default_factory=list)
    names: dict[str, str] = field(default_factory=dict)
    """Names that hold on this sheet alone, each with its absolute range: `{"Duration": "$R$1:$R$16"}`."""
    book_names: dict[str, str] = field(default_factory=dict)
    """Names for ranges of this sheet that hold in the whole workbook."""
    shapes: list[Shape] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    page: Page = field(default_factory=Page)
    gridlines: bool = False
    tab_color: str | None = None
